"""A smoothing spline of the pairs' similarity on their distance, with bootstrap samples of the sites."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, ratio, slices
from ..inference.permutations import generator
from ..progress import Progress, ordered_map, stage
from .smoother import Smoother

BINS = 400  # pairs are pooled this finely before smoothing
CURVE_POINTS = 300
_RETUNED_SITES = 100  # with more, a bootstrap sample fills the bins much as the data do, and takes their penalty
_MOST_COPIES = 15  # so that a pair's copies fit in a byte; a site is drawn more often once in 10^14 times


@dataclass(frozen=True)
class BinnedPairs:
    """Pairs among ``n`` sites, sorted into the bins that have any. ``centres`` are those bins' mean distances."""

    n: int
    reach: float
    first: Array
    second: Array
    similarity: Array
    starts: Array
    centres: Array


@dataclass(frozen=True)
class SplineCurves:
    """``values`` has a row for the data, then one for each bootstrap sample that had enough distances.

    ``means`` has the mean similarity of the pairs for each row.
    """

    distance: Array
    values: Array
    means: Array

    def crossing(self, levels: Array | float, alpha: float, from_above: bool = False) -> tuple[float | None, Array]:
        """Where the curve first crosses a level, with the bootstrap's limits. A limit is infinite for “never”.

        If it must come ``from_above``, a curve that starts below the level gives 0.
        """
        heights = self.values - np.reshape(levels, (-1, 1))
        found = np.array(
            [0 if from_above and each[0] < 0 else _first_crossing(self.distance, each) for each in heights]
        )
        places = np.rint(np.array([alpha / 2, 1 - alpha / 2]) * (len(found) - 2)).astype(int)
        limits = np.sort(found[1:])[places] if len(found) > 1 else np.full(2, np.nan)
        return float(found[0]) if np.isfinite(found[0]) else None, limits


def usual_freedom(n: int) -> float:
    return max(3.0, float(np.sqrt(n)))


def percentiles(draws: Array, alpha: float) -> Array:
    """The lower and upper limits over the rows; NaN if there are none."""
    return (
        np.quantile(draws, [alpha / 2, 1 - alpha / 2], axis=0) if len(draws) else np.full((2, *draws.shape[1:]), np.nan)
    )


def binned_pairs(distances: Array, similarity: Array, reach: float, slack: float) -> BinnedPairs:
    """The pairs of different sites within reach that have a similarity."""
    is_used = np.triu((distances <= reach + slack) & np.isfinite(similarity), 1)
    lengths = distances[is_used]
    bins = (lengths * (BINS / (reach + slack or 1))).astype(np.uint16)
    order, counts = np.argsort(bins, kind="stable"), np.bincount(bins)
    first, second = (ends.astype(np.int32)[order] for ends in np.nonzero(is_used))
    starts, centres = np.append(0, np.cumsum(counts[counts > 0])), ratio(np.bincount(bins, lengths), counts)[counts > 0]
    return BinnedPairs(len(distances), reach, first, second, similarity[is_used][order], starts, centres)


def spline_curves(pairs: BinnedPairs, freedom: float, bootstraps: int, seed: int, progress: Progress) -> SplineCurves:
    """``freedom`` must lie between 2 and the number of bins. Two copies of one site are not a pair."""
    n, rng = pairs.n, generator(seed)
    smoother = Smoother(pairs.centres / pairs.reach, freedom, CURVE_POINTS)
    observed = np.array([[np.diff(pairs.starts)], [np.add.reduceat(pairs.similarity, pairs.starts[:-1])]])
    penalty = smoother.penalties(observed[0])

    def fitted(totals: Array) -> Array:
        """A row for each sample that has enough distances: its mean, then its curve."""
        counts, sums = totals[:, np.count_nonzero(totals[0], axis=1) > 2]
        penalties = smoother.penalties(counts) if n < _RETUNED_SITES else penalty
        return np.column_stack([sums.sum(axis=1) / counts.sum(axis=1), smoother.curves(counts, sums, penalties)])

    rows, bins = [fitted(observed)], [slice(*ends) for ends in zip(pairs.starts, pairs.starts[1:])]
    for part in slices(bootstraps, 1000):
        watch = stage(progress, part.start / bootstraps, part.stop / bootstraps)
        drawn = [np.bincount(rng.integers(n, size=n), minlength=n) for _ in range(part.start, part.stop)]
        copies = np.minimum(np.transpose(drawn), _MOST_COPIES).astype(np.uint8, order="C")
        totals = np.stack(list(ordered_map(partial(_totals, pairs, copies), bins, stage(watch, 0, 0.8), n > 500)), 2)
        batches = [totals[:, some] for some in slices(len(drawn), 200_000 // smoother.size)]
        rows += ordered_map(fitted, batches, stage(watch, 0.8, 1))
    table = np.vstack(rows)
    return SplineCurves(np.linspace(0, pairs.reach, CURVE_POINTS), table[:, 1:], table[:, 0])


def _totals(pairs: BinnedPairs, copies: Array, members: slice) -> Array:
    """A bin's number of pairs and sum of similarities, for each column of how often the sites appear."""
    first, second, totals = pairs.first[members], pairs.second[members], np.zeros((2, copies.shape[1]))
    similarity = pairs.similarity[members].astype(np.float32)
    for part in slices(len(first), 200_000 // copies.shape[1]):
        both = copies.take(first[part], axis=0)
        both *= copies.take(second[part], axis=0)
        dealt = both.astype(np.float32)
        totals[0] += dealt.sum(axis=0)
        totals[1] += np.einsum("p,pb->b", similarity[part], dealt)  # an old BLAS on a new processor is 3 times slower
    return totals


def _first_crossing(grid: Array, curve: Array) -> float:
    after = np.flatnonzero(curve * curve[0] < 0)
    if not len(after):
        return np.inf
    before, at = after[0] - 1, after[0]
    return float(grid[before] + (grid[at] - grid[before]) * curve[before] / (curve[before] - curve[at]))
