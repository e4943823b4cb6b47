"""Progress, cancelling and threads."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeVar

from .errors import CancelledError

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS_VARIABLE = "SPATIAL_AUTOCORRELATION_THREADS"
MOST_THREADS = 8  # each thread holds a tile, so this bounds memory
POLL_SECONDS = 0.1
_WORKER = "autocorrelation worker"


@dataclass
class _Bar:
    """``show`` is given the share of the whole that is done, which never falls. It cancels the work by raising."""

    show: Callable[[float], None]
    done: float = 0.0

    def advance_to(self, done: float) -> None:
        self.done = max(self.done, done)
        self.show(self.done)


@dataclass(frozen=True)
class Progress:
    """A part of a progress bar. Whatever reports on it also notices a cancel.

    >>> fitting, testing = progress.split(1, 4)  # the test takes about four times as long as the fit
    >>> for batch in testing.over(batches): ...
    """

    _bar: _Bar
    _start: float = 0.0
    _end: float = 1.0

    @classmethod
    def shown_by(cls, show: Callable[[float], None]) -> Progress:
        """A whole bar. ``show`` takes the share that is done, and raises to cancel."""
        return cls(_Bar(show))

    def __call__(self, fraction: float) -> None:
        """Reports that this fraction of the part is done."""
        self._bar.advance_to(self._at(min(fraction, 1.0)))

    def check(self) -> None:
        """Raises if the work has been cancelled."""
        self._bar.advance_to(0.0)

    @property
    def check_only(self) -> Progress:
        """For a step that is too short for a share of the bar, or whose length is not known."""
        return Progress(self._bar, 0.0, 0.0)

    def split(self, *weights: float) -> list[Progress]:
        """Consecutive parts, as long as their weights."""
        total = sum(weights) or 1
        edges = [self._at(edge / total) for edge in accumulate(weights, initial=0)]
        return [Progress(self._bar, start, end) for start, end in zip(edges, edges[1:])]

    def split_evenly(self, count: int) -> list[Progress]:
        return self.split(*[1] * count)

    def over(self, items: Sequence[Item]) -> Iterator[Item]:
        """The items, with a report before each."""
        for done, item in enumerate(items):
            self(done / len(items))
            yield item

    def _at(self, fraction: float) -> float:
        return self._start + (self._end - self._start) * fraction


silent = Progress.shown_by(lambda _: None)  # for a caller who does not watch


def thread_count() -> int:
    """As the environment variable says, or else one for each core."""
    chosen = os.environ.get(THREADS_VARIABLE, "")
    return max(1, int(chosen)) if chosen.isdecimal() else min(os.cpu_count() or 1, MOST_THREADS)


def ordered_map(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress = silent,
    threaded: bool = True,
    most_threads: int | None = None,
) -> Iterator[Result]:
    """Map on threads and yield in order, so that sums come out the same at any thread count.

    ``most_threads`` is for items that each take much memory.
    """
    if not threaded:
        yield from map(function, progress.over(items))
        return
    threads = thread_count() if most_threads is None else max(1, min(thread_count(), most_threads))
    pool = ThreadPoolExecutor(threads, _WORKER)
    pending: deque[Future[Result]] = deque()
    try:
        for done in range(len(items)):
            while len(pending) < 2 * threads and done + len(pending) < len(items):
                pending.append(pool.submit(function, items[done + len(pending)]))
            yield awaited(pending.popleft(), progress, done / len(items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def for_each_part(fill: Callable[[slice], None], parts: Sequence[slice]) -> None:
    """Several parts go to threads, unless this is a worker's thread already."""
    is_worker = threading.current_thread().name.startswith(_WORKER)
    list(ordered_map(fill, parts, threaded=len(parts) > 1 and not is_worker))


def interruptible(function: Callable[[], Result], progress: Progress, fraction: float = 0.0) -> Result:
    """Run one long library call so that a cancel need not wait for it. Its result is then dropped.

    The call must release the interpreter, as numpy.linalg does and scipy.linalg does not.
    """
    return awaited(in_background(function), progress, fraction)


def in_background(function: Callable[[], Result]) -> Future[Result]:
    """On a thread that does not keep QGIS from closing."""
    future: Future[Result] = Future()

    def work() -> None:
        try:
            future.set_result(function())
        except Exception as error:  # noqa: BLE001 - raised again in the caller's thread
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future


@contextmanager
def alongside(step: Callable[[Progress], Result], threaded: bool = True) -> Iterator[Callable[[Progress], Result]]:
    """Runs a step while the block does other work. The block is given a function that waits for its result.

    The step is cancelled if the block ends first. If it is not ``threaded``, it runs when its result is asked for.
    """
    if not threaded or thread_count() == 1:
        yield step
        return
    has_ended = threading.Event()

    def stop_if_ended(_: float) -> None:
        if has_ended.is_set():
            raise CancelledError

    bar = _Bar(stop_if_ended)
    future = in_background(lambda: step(Progress(bar)))

    def result(progress: Progress) -> Result:
        while not wait([future], POLL_SECONDS).done:
            progress(bar.done)
        return awaited(future, progress, 1.0)

    try:
        yield result
    finally:
        has_ended.set()


def awaited(future: Future[Result], progress: Progress, fraction: float = 0.0) -> Result:
    """The future's result, with checks for a cancel until it comes."""
    progress(fraction)
    while not future.done() and not wait([future], POLL_SECONDS).done:
        progress.check()
    return future.result()
