"""A smoothing spline of the pairs' similarity on their distance, with bootstrap samples of the sites."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from ..arrays import Array, ratio, slices
from ..inference.permutations import generator
from ..progress import Progress, ordered_map, stage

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
    counts, sums = np.diff(pairs.starts).astype(float), np.add.reduceat(pairs.similarity, pairs.starts[:-1])
    smoother = _Smoother(pairs.centres / pairs.reach, freedom)
    smoother.tune(counts)
    curves, means = [smoother.fit(counts, sums)], [sums.sum() / counts.sum()]
    bins = [slice(*ends) for ends in zip(pairs.starts, pairs.starts[1:])]
    for part in slices(bootstraps, 1000):
        watch = stage(progress, part.start / bootstraps, part.stop / bootstraps)
        drawn = [np.bincount(rng.integers(n, size=n), minlength=n) for _ in range(part.start, part.stop)]
        copies = np.minimum(np.transpose(drawn), _MOST_COPIES).astype(np.uint8, order="C")
        totals = np.array(list(ordered_map(partial(_totals, pairs, copies), bins, stage(watch, 0, 0.9), n > 500)))
        for counts, sums in totals.transpose(2, 1, 0):
            watch(1)
            if np.count_nonzero(counts) > 2:
                if n < _RETUNED_SITES:
                    smoother.tune(counts)
                curves.append(smoother.fit(counts, sums))
                means.append(sums.sum() / counts.sum())
    return SplineCurves(np.linspace(0, pairs.reach, CURVE_POINTS), np.array(curves), np.array(means))


class _Smoother:
    """A cubic smoothing spline on 0..1."""

    def __init__(self, positions: Array, freedom: float) -> None:
        breaks = np.linspace(0, 1, int(max(50, 2 * freedom)) + 1)
        knots = np.pad(breaks, 3, mode="edge")
        basis = BSpline(knots, np.eye(len(knots) - 4), 3)
        nodes = np.add.outer((breaks[1:] + breaks[:-1]) / 2, np.array([-1, 1]) * breaks[1] / np.sqrt(12)).ravel()
        curvature = basis(nodes, 2)  # two Gauss nodes an interval integrate its square exactly
        self._curvature = curvature.T @ curvature / (curvature**2).sum()
        self._at_data, self._at_grid = basis(positions), basis(np.linspace(0, 1, CURVE_POINTS))
        self._freedom = freedom

    def tune(self, counts: Array) -> None:
        """Sets the penalty so that, with these counts, the smoother's trace is the degrees of freedom."""
        gram = (self._at_data.T * counts) @ self._at_data / counts.sum()
        # With few distances many eigenvalues are equal, and the default driver now and then fails to converge.
        roughness, self._vectors = linalg.eigh(self._curvature, gram + self._curvature, driver="gv")
        roughness = np.where(roughness < 1e-13, 0, np.minimum(roughness, 1))

        def excess(log_penalty: float) -> float:
            return float(((1 - roughness) / (1 - roughness + np.exp(log_penalty) * roughness)).sum()) - self._freedom

        # In the basis of these vectors the penalty is diagonal, so a large one costs no precision.
        self._penalty = np.diag(np.exp(brentq(excess, -18, 60) if excess(-18) > 0 else -18) * roughness)
        self._turned = self._at_data @ self._vectors

    def fit(self, counts: Array, sums: Array) -> Array:
        weighted = self._turned * np.sqrt(counts / counts.sum())[:, None]
        solved = np.linalg.solve(weighted.T @ weighted + self._penalty, sums @ self._turned / counts.sum())
        return self._at_grid @ (self._vectors @ solved)


def _totals(pairs: BinnedPairs, copies: Array, members: slice) -> Array:
    """A bin's number of pairs and sum of similarities, for each column of how often the sites appear."""
    first, second, totals = pairs.first[members], pairs.second[members], np.zeros((2, copies.shape[1]))
    weights = np.array([np.ones(len(first)), pairs.similarity[members]], np.float32)
    for part in slices(len(first), 120_000 // copies.shape[1]):
        both = copies.take(first[part], axis=0)
        both *= copies.take(second[part], axis=0)
        dealt = both.astype(np.float32)
        totals += [row[part] @ dealt for row in weights]
    return totals


def _first_crossing(grid: Array, curve: Array) -> float:
    after = np.flatnonzero(curve * curve[0] < 0)
    if not len(after):
        return np.inf
    before, at = after[0] - 1, after[0]
    return float(grid[before] + (grid[at] - grid[before]) * curve[before] / (curve[before] - curve[at]))
