"""The most likely cluster of the observed map, and the runners-up that share no site with a better one."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, slices
from ..progress import Progress, ordered_map, silent
from .likelihood import ScanLikelihood
from .windows import Windows

_LEAST_SCORE = 1e-9  # less is rounding
_CENTRES_AT_ONCE = 50


@dataclass(frozen=True)
class ScoredWindow:
    """A circle's ``sites``, from its centre outward, in the steps from ``first`` up to but not including ``end``."""

    sites: Array
    first: int
    end: int
    observed: float
    expected: float
    llr: float


@dataclass(frozen=True)
class _Records:
    """The circles about one centre that score more than any smaller one: their sizes, scores and best periods."""

    sizes: Array
    scores: Array
    periods: Array


def ranked_windows(
    cases: Array, windows: Windows, likelihood: ScanLikelihood, progress: Progress = silent
) -> Iterator[ScoredWindow]:
    """By falling score, each the best of all the windows that are left. ``cases`` has the shape (sites, steps)."""
    records = _all_records(cases, windows, likelihood, progress)
    is_taken = np.zeros(len(cases), bool)
    waiting = [_entry(each, centre, len(each.sizes) - 1) for centre, each in enumerate(records) if len(each.sizes)]
    heapq.heapify(waiting)
    while waiting:
        _, size, centre, index = heapq.heappop(waiting)
        sites = windows.circles.order[centre, :size].astype(np.int64)
        overlap = np.flatnonzero(is_taken[sites])
        if not len(overlap):
            is_taken[sites] = True
            yield _window(cases, windows, likelihood, sites, int(records[centre].periods[index]))
        elif smaller := int(np.searchsorted(records[centre].sizes, overlap[0], "right")):
            heapq.heappush(waiting, _entry(records[centre], centre, smaller - 1))


def _entry(records: _Records, centre: int, index: int) -> tuple[float, int, int, int]:
    """Of equal scores, the smaller circle comes first."""
    return -round(float(records.scores[index]), 9), int(records.sizes[index]), centre, index


def _all_records(cases: Array, windows: Windows, likelihood: ScanLikelihood, progress: Progress) -> list[_Records]:
    running = np.pad(np.cumsum(cases, axis=1, dtype=float), ((0, 0), (1, 0)))

    def batch(part: slice) -> list[_Records]:
        return [_records(running, windows, likelihood, centre) for centre in range(part.start, part.stop)]

    batches = ordered_map(batch, slices(len(cases), _CENTRES_AT_ONCE), progress)
    return [records for each in batches for records in each]


def _records(running: Array, windows: Windows, likelihood: ScanLikelihood, centre: int) -> _Records:
    ranks = np.flatnonzero(windows.circles.is_closed[centre])
    sites = windows.circles.order[centre, : ranks.max(initial=-1) + 1]
    observed = windows.periods.sums(np.cumsum(running.take(sites, axis=0), axis=0)[ranks])
    expected = likelihood.cases * np.cumsum(windows.shares[sites])[ranks, None] * windows.periods.shares
    scores = likelihood.score(observed, expected)
    best = scores.max(axis=1)
    is_record = best > np.maximum.accumulate(np.append(_LEAST_SCORE, best))[:-1]
    return _Records(ranks[is_record] + 1, best[is_record], scores[is_record].argmax(axis=1))


def _window(cases: Array, windows: Windows, likelihood: ScanLikelihood, sites: Array, period: int) -> ScoredWindow:
    first = int(windows.periods.firsts[period])
    end = int(windows.periods.ends[period])
    observed = cases[sites, first:end].sum()
    expected = likelihood.cases * windows.shares[sites].sum() * windows.periods.shares[period]
    return ScoredWindow(
        sites, first, end, float(observed), float(expected), float(likelihood.score(observed, expected))
    )
