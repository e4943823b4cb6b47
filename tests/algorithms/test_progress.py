"""A progress bar splits by weights, never goes back, and notices a cancel."""

import threading

import pytest
from pytest import approx
from spatial_autocorrelation.algorithms.errors import CancelledError
from spatial_autocorrelation.algorithms.progress import THREADS_VARIABLE, Progress, alongside, silent


def test_parts_are_as_long_as_their_weights():
    shown = []
    first, second = Progress.shown_by(shown.append).split(1, 3)
    first(0.5)
    assert list(second.split_evenly(3)[1].over("ab")) == ["a", "b"]
    second(1)
    assert shown == approx([1 / 8, 1 / 2, 5 / 8, 1])


def test_a_check_or_an_earlier_part_leaves_the_bar_where_it_is():
    shown = []
    first, second = Progress.shown_by(shown.append).split(1, 1)
    second(0.5)
    first(1)
    second.check()
    second.check_only(1)
    assert shown == [0.75] * 4


def test_a_check_notices_a_cancel():
    def cancel(_):
        raise CancelledError

    with pytest.raises(CancelledError):
        Progress.shown_by(cancel).split(1, 2)[1].check()


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_step_alongside_gives_its_result_or_its_error(monkeypatch, threads):
    monkeypatch.setenv(THREADS_VARIABLE, threads)
    with alongside(lambda _: 7) as result:
        assert result(silent) == 7
    with alongside(lambda _: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result(silent)


def test_a_cancel_stops_the_step_alongside(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "2")
    stopped = threading.Event()

    def endless(progress):
        try:
            while not stopped.wait(0.001):
                progress.check()
        finally:
            stopped.set()

    def cancel(_):
        raise CancelledError

    with pytest.raises(CancelledError), alongside(endless) as result:
        result(Progress.shown_by(cancel))
    assert stopped.wait(60)
