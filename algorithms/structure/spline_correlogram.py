"""Bjørnstad and Falck's (2001) spline correlogram, with a bootstrap envelope."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from ...translation import tr
from .. import limits
from ..arrays import Array, group_members, ratio, slices
from ..data.sample import Sample
from ..distances.walker import largest_distance
from ..errors import AnalysisError
from ..inference.permutations import generator
from ..options import DEFAULT_SEED
from ..progress import Progress, interruptible, ordered_map, silent, stage
from .scale import Scale, find_scale

BINS = 400  # pairs are pooled this finely before smoothing
CURVE_POINTS = 300
_REACH_IN_RANGES, _RESOLVED_FREEDOM = 3, 14.0


@dataclass(frozen=True)
class SplineCorrelogram:
    """``x_intercept`` is where the curve first crosses 0. Intervals and the envelope are bootstrap percentiles.

    ``scale`` tests whether near sites are alike at all, which the envelope does not do at its level.
    """

    sample: Sample
    distance: Array
    correlation: Array
    envelope: Array
    x_intercept: float | None
    y_intercept: float
    x_interval: Array
    y_interval: Array
    degrees_of_freedom: float
    bootstraps: int
    alpha: float
    scale: Scale
    warnings: tuple[str, ...]

    @property
    def p_structure(self) -> float:
        return self.scale.p

    def columns(self) -> dict[str, Array]:
        return {
            "distance": self.distance,
            "corr": self.correlation,
            "lower": self.envelope[0],
            "upper": self.envelope[1],
        }


def spline_correlogram(
    sample: Sample,
    degrees_of_freedom: float | None = None,
    max_distance: float | None = None,
    bootstraps: int = 999,
    alpha: float = 0.05,
    seed: int = DEFAULT_SEED,
    progress: Progress = silent,
) -> SplineCorrelogram:
    """A cubic smoothing spline of each pair's similarity on its distance (Bjørnstad and Falck 2001).

    For one variable the similarity is the product of standardised values. For several it is the correlation between the
    two sites, less the mean of those. It assumes that similarity depends on distance alone. The envelope resamples
    sites.
    """
    n, freedom = sample.n, float(degrees_of_freedom or max(3, np.sqrt(sample.n)))
    limits.require_within(
        n, limits.SERIES_SITES, tr("sites"), tr("Take a random sample of them, or use the correlogram tool.")
    )
    similarity, warnings = _similarities(sample)
    distances = sample.space.matrix(stage(progress, 0, 0.05))
    reach = min(max_distance or largest_distance(sample.space.without_remote()), float(distances.max()))
    unlike = None if len(sample.names) == 1 else -np.nan_to_num(similarity)
    scale = find_scale(sample, seed, stage(progress, 0.05, 0.05), dissimilarity=unlike, reach=max_distance)
    if not (degrees_of_freedom or max_distance) and scale.p <= alpha:
        # A spline over the whole area would smooth away a range that spans only a few of its bends.
        resolved = max(_REACH_IN_RANGES * scale.range, 6 * scale.narrowest(30))
        if resolved < reach / 1.5 and scale.range < 5 * reach / freedom:
            reach, freedom = resolved, min(freedom, _RESOLVED_FREEDOM)
    bins, centres = interruptible(lambda: _binned(distances, similarity, reach + sample.space.slack), progress, 0.05)
    if not 2 < freedom < len(bins):
        raise AnalysisError(
            tr(
                "The degrees of freedom must be above 2 and below the number of distinct distances, {count}. "
                "Change them, or raise the largest distance.",
                count=len(bins),
            )
        )
    smoother, rng = _Smoother(centres / reach, freedom), generator(seed)
    curves = []
    for part in slices(1 + bootstraps, 100):
        watch = stage(progress, 0.1 + 0.9 * part.start / (1 + bootstraps), 0.1 + 0.9 * part.stop / (1 + bootstraps))
        copies = np.column_stack(
            [
                np.bincount(rng.integers(n, size=n), minlength=n) if trial else np.ones(n)
                for trial in range(part.start, part.stop)
            ]
        ).astype(float)
        totals = np.array(list(ordered_map(partial(_totals, copies=copies), bins, watch, n > 500)))
        for counts, sums in totals.transpose(2, 1, 0):
            watch(1)
            curves.append(smoother.fit(counts, sums))
    grid = np.linspace(0, reach, CURVE_POINTS)
    crossings = np.array([_first_crossing(grid, curve) for curve in curves])
    usable = [trial for trial in range(1, len(curves)) if np.isfinite(curves[trial][0])]
    envelope, x_interval, levels = np.full((2, CURVE_POINTS), np.nan), np.full(2, np.nan), [alpha / 2, 1 - alpha / 2]
    if usable:
        envelope = np.quantile(np.array(curves)[usable], levels, axis=0)
        x_interval = np.sort(crossings[usable])[np.rint(np.multiply(levels, len(usable) - 1)).astype(int)]
    x_intercept = float(crossings[0]) if np.isfinite(crossings[0]) else None
    return SplineCorrelogram(
        sample,
        grid,
        curves[0],
        envelope,
        x_intercept,
        float(curves[0][0]),
        x_interval,
        envelope[:, 0],
        freedom,
        len(usable),
        alpha,
        scale,
        warnings,
    )


class _Smoother:
    """A cubic smoothing spline on 0..1, whose penalty is tuned so that the smoother's trace is ``freedom``."""

    def __init__(self, positions: Array, freedom: float) -> None:
        breaks = np.linspace(0, 1, int(max(50, 2 * freedom)) + 1)
        knots = np.pad(breaks, 3, mode="edge")
        basis = BSpline(knots, np.eye(len(knots) - 4), 3)
        nodes = np.add.outer((breaks[1:] + breaks[:-1]) / 2, np.array([-1, 1]) * breaks[1] / np.sqrt(12)).ravel()
        curvature = basis(nodes, 2)  # two Gauss nodes an interval integrate its square exactly
        self._penalty = curvature.T @ curvature / (curvature**2).sum()
        self._at_data, self._at_grid = basis(positions), basis(np.linspace(0, 1, CURVE_POINTS))
        self._freedom = freedom

    def fit(self, counts: Array, sums: Array) -> Array:
        if np.count_nonzero(counts) <= 2:
            return np.full(CURVE_POINTS, np.nan)
        gram = (self._at_data.T * counts) @ self._at_data / counts.sum()
        roughness, vectors = linalg.eigh(self._penalty, gram + self._penalty)
        roughness = np.where(roughness < 1e-13, 0, np.minimum(roughness, 1))

        def shrinkage(log_penalty: float) -> Array:
            return 1 / (1 - roughness + np.exp(log_penalty) * roughness)

        def excess(log_penalty: float) -> float:
            return float((1 - roughness) @ shrinkage(log_penalty)) - self._freedom

        log_penalty = brentq(excess, -18, 60) if excess(-18) > 0 else -18
        return self._at_grid @ vectors @ (shrinkage(log_penalty) * (vectors.T @ (sums @ self._at_data))) / counts.sum()


def _similarities(sample: Sample) -> tuple[Array, tuple[str, ...]]:
    if len(sample.names) == 1:
        z = sample.moments[0].require_variation(sample.names[0]).standardize(sample.values[0])
        return np.outer(z, z), ()
    varies = np.ptp(sample.values, axis=0) > 0
    if len(sample.names) < 3 or varies.sum() < limits.LEAST_SITES:
        raise AnalysisError(
            tr(
                "Correlating sites takes three or more fields that differ within a site. Choose more fields, or just "
                "one."
            )
        )
    centred = sample.values - sample.values.mean(axis=0)
    profiles = ratio(centred, np.linalg.norm(centred, axis=0) * varies)
    correlations, count = profiles.T @ profiles, int(varies.sum())
    correlations -= (np.nansum(correlations) - count) / (count * (count - 1))
    warning = tr("Sites left out for having the same value in every field: {count:,}.", count=sample.n - count)
    return correlations, () if varies.all() else (warning,)


def _binned(
    distances: Array, similarity: Array, reach: float
) -> tuple[list[tuple[sparse.csr_matrix, sparse.csr_matrix]], Array]:
    """For each bin that has pairs, matrices of ones and of similarities; and the bins' mean distances."""
    first, second = np.nonzero(np.triu((distances <= reach) & np.isfinite(similarity), 1))
    lengths, bins, centres = distances[first, second], [], []
    for _, members in group_members((lengths * (BINS / (reach or 1))).astype(int)):
        places = first[members], second[members]
        ones, values = (
            sparse.csr_matrix((data, places), distances.shape) for data in (np.ones(len(members)), similarity[places])
        )
        bins.append((ones, values))
        centres.append(lengths[members].mean())
    return bins, np.array(centres)


def _totals(matrices: tuple[sparse.csr_matrix, sparse.csr_matrix], copies: Array) -> list[Array]:
    """A bin's number of pairs and sum of similarities, when each site appears so many times."""
    return [np.einsum("ij,ij->j", copies, matrix @ copies) for matrix in matrices]


def _first_crossing(grid: Array, curve: Array) -> float:
    after = np.flatnonzero(curve * curve[0] < 0)
    if not len(after):
        return np.inf
    before, at = after[0] - 1, after[0]
    return float(grid[before] + (grid[at] - grid[before]) * curve[before] / (curve[before] - curve[at]))
