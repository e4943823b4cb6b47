"""The largest score on each of many maps, exactly, with few logarithms.

The circles about a batch of centres grow together, a site at a time, on all maps at once. The maps lie along the
contiguous axis, in the smallest integers that hold them. Only the few counts beyond ``CountBounds`` are scored.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..arrays import Array, slices
from ..options import ScanFor
from ..progress import Progress, ordered_map, silent
from .likelihood import CountBounds, ScanLikelihood
from .windows import Circles, Windows

_COUNTS_AT_ONCE = 200_000  # over a batch's centres, steps and maps: what stays in a core's cache
_CIRCLES_AT_ONCE = 1_000_000
_RANKS_SCORED_AT_ONCE = 16
_PILOT_CENTRES = 50
_PILOT_MAPS = 9
_LOWEST_FLOOR = 0.5


def largest_scores(maps: Array, windows: Windows, likelihood: ScanLikelihood, progress: Progress = silent) -> Array:
    """``maps`` has whole counts, in the shape (maps, sites, steps). The result has a score for each map.

    A pilot guesses a floor that most maxima pass. The maps that stay under it are searched again, with a lower one.
    """
    counts = _by_site(maps, likelihood.cases)
    pilot = replace(windows, circles=windows.circles.about(slice(None, None, 1 + len(counts) // _PILOT_CENTRES)))
    pilot = replace(pilot, circles=pilot.circles.thinned())
    floor = float(np.median(_search(counts[..., :_PILOT_MAPS].copy(), pilot, likelihood, 0, progress.check_only)))
    maxima = _search(counts, windows, likelihood, floor, progress)
    while len(pending := np.flatnonzero(maxima < floor)):
        floor = floor / 2 if floor > _LOWEST_FLOOR else 0
        maxima[pending] = _search(counts.take(pending, axis=2), windows, likelihood, floor, progress.check_only)
    return maxima


def count_type(total: float) -> np.dtype:
    """The smallest integers that hold any window's count."""
    return np.min_scalar_type(int(total))


def _by_site(maps: Array, total: float) -> Array:
    """In the shape (sites, steps, maps). Several steps become running totals that begin with 0."""
    counts = np.ascontiguousarray(maps.transpose(1, 2, 0), count_type(total))
    sites, steps, count = counts.shape
    if steps == 1:
        return counts
    running = np.zeros((sites, steps + 1, count), counts.dtype)
    for step in range(steps):
        np.add(running[:, step], counts[:, step], out=running[:, step + 1])
    return running


def _search(counts: Array, windows: Windows, likelihood: ScanLikelihood, floor: float, progress: Progress) -> Array:
    """Each map's largest score if that reaches the floor, and else something less."""
    bounds = CountBounds(likelihood, floor, counts.dtype)
    centres, ranks = windows.circles.order.shape
    columns = max(counts.shape[1], len(windows.periods) // 4) * counts.shape[2]
    parts = slices(centres, min(_COUNTS_AT_ONCE // columns, _CIRCLES_AT_ONCE // max(ranks, 1)))
    batches = [replace(windows, circles=windows.circles.about(part)) for part in parts]
    search = partial(_search_batch, counts, likelihood, bounds)
    return np.max(list(ordered_map(search, batches, progress)), axis=0)


def _search_batch(counts: Array, likelihood: ScanLikelihood, bounds: CountBounds, windows: Windows) -> Array:
    maxima = np.zeros(counts.shape[2])
    candidates = _candidates(counts, likelihood, bounds, windows)
    while group := list(islice(candidates, _RANKS_SCORED_AT_ONCE)):
        on_map, observed, expected = map(np.concatenate, zip(*group))
        scores = likelihood.score(observed.astype(float), expected)
        is_better = scores > maxima[on_map]
        np.maximum.at(maxima, on_map[is_better], scores[is_better])
    return maxima


def _candidates(
    counts: Array, likelihood: ScanLikelihood, bounds: CountBounds, windows: Windows
) -> Iterator[tuple[Array, Array, Array]]:
    """For each rank, the counts that lie beyond their bounds: their maps, themselves, and their expectations."""
    circle_expected = likelihood.cases * np.cumsum(windows.shares[windows.circles.order.T], axis=0)
    for rank, centres, inside in _grown(counts, windows.circles):
        observed = inside if counts.shape[1] == 1 else windows.periods.sums(inside)
        expected = circle_expected[rank, centres, None] * windows.periods.shares
        found = np.flatnonzero(_is_beyond(observed, expected, bounds, likelihood.scan_for))
        window, on_map = np.divmod(found, counts.shape[2])
        yield on_map, observed.take(found), expected.take(window)


def _grown(counts: Array, circles: Circles) -> Iterator[tuple[int, Array | slice, Array]]:
    """Each rank at which circles close, their centres, and their counts in the shape (centres, steps, maps)."""
    inside = np.zeros((len(circles.order), *counts.shape[1:]), counts.dtype)
    entering = np.empty_like(inside)
    closing = circles.is_closed.sum(axis=0).tolist()
    for rank, sites in enumerate(circles.order.T.astype(np.intp, order="C")):
        inside += counts.take(sites, axis=0, out=entering, mode="clip")
        if closing[rank] == len(inside):
            yield rank, slice(None), inside
        elif closing[rank]:
            centres = np.flatnonzero(circles.is_closed[:, rank])
            yield rank, centres, inside[centres]


def _is_beyond(observed: Array, expected: Array, bounds: CountBounds, scan_for: ScanFor) -> Array:
    if scan_for == ScanFor.LOW:
        return observed < bounds.least(expected)[..., None]
    is_beyond = observed > bounds.most(expected)[..., None]
    if scan_for == ScanFor.BOTH:
        is_beyond |= observed < bounds.least(expected)[..., None]
    return is_beyond
