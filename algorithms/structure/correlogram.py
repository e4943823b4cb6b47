"""Moran's I and Geary's c by distance class."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, ratio
from ..data.sample import Sample
from ..distances.class_rules import unused_class_settings
from ..distances.classes import ClassTable
from ..distances.near_pairs import listed_if_near
from ..distances.pairs import Pairs, PointPairs, Term, permutation_seconds
from ..grids.grid import Grid
from ..grids.lags import GridPairs, find_pairs
from ..grids.stencil import build_stencil
from ..inference.corrections import usual_permutations
from ..inference.jackknife import interval
from ..inference.moments import PairMatrix, cross_product_moments
from ..inference.pvalues import z_score
from ..linear_algebra import product
from ..neighbors.build import build_weights
from ..neighbors.graph import require_few_for_steps, step_space
from ..options import Alternative, ClassRule, Correction, NeighborRule, Significance
from ..progress import Progress, interruptible, silent
from .class_intervals import classes_left_out
from .class_products import class_products, permuted_batches
from .class_tests import ClassTests, judge_classes, trusted_classes
from .portmanteau import OdenQ, oden_q
from .scale import default_classes, find_scale
from .trend_test import BroadTrend
from .variogram import Variogram, usual_variogram

# Rule of thumb: a band that holds nearly every pair is of no use for hot spots, so bands stop at this share.
_CUMULATIVE_SHARE = 0.25


@dataclass(frozen=True)
class Correlogram:
    """Each interval has a row of lower limits and one of upper limits, for each class on its own; or NaN.

    ``with_range`` adds the ``variogram``, and ``with_trend`` the ``trend``. ``portmanteau`` is Oden's Q of Moran's I.
    """

    pairs: Pairs
    table: ClassTable
    moran: ClassTests
    geary: ClassTests
    moran_interval: Array
    geary_interval: Array
    covariance: Array
    permutations: int
    cumulative: bool
    warnings: tuple[str, ...]
    variogram: Variogram | None = None
    portmanteau: OdenQ | None = None
    trend: BroadTrend | None = None

    @property
    def has_trend(self) -> bool:
        return self.trend is not None and self.trend.is_strong

    @property
    def expected(self) -> float:
        return -1 / (self.pairs.data.n - 1)

    @property
    def patch_size(self) -> float | None:
        """From highs to lows: the first significantly negative trough of a curve that starts significantly positive."""
        if self.cumulative:
            return None
        sizes = []
        for _, rows in self.table.by_direction():
            rows = rows[~self.table.unreliable[rows]]
            values = self.moran.statistic[rows]
            is_low = (values < self.expected) & self.moran.significant[rows]
            troughs = np.flatnonzero(is_low[:-1] & (values[:-1] <= values[1:]))
            if len(troughs) and self.moran.significant[rows[0]] and values[0] > self.expected:
                sizes.append(float(self.table.distance[rows[troughs[0]]]))
        return min(sizes, default=None)

    @property
    def peak_distance(self) -> float | None:
        """In cumulative mode, the band at the first significant peak of Moran's z."""
        if not self.cumulative:
            return None
        peaks = []
        for _, rows in self.table.by_direction():
            # On a lattice a wider band may add no pairs. Its z is then the same, which is no peak.
            rows = rows[np.diff(self.table.pairs[rows], prepend=0) > 0]
            z = np.nan_to_num(self.moran.z[rows], nan=-np.inf)
            tops = rows[(z >= np.append(z[1:], -np.inf)) & (z > 0) & self.moran.significant[rows]]
            if len(tops):
                peaks.append((self.moran.z[tops[0]], float(self.table.upper[tops[0]])))
        return max(peaks)[1] if peaks else None

    @property
    def peaks_at_widest_band(self) -> bool:
        """Then z may still be rising, as it does with a trend."""
        return self.peak_distance is not None and bool(self.peak_distance >= self._widest_band)

    @property
    def _widest_band(self) -> float:
        """The last that adds pairs, in any direction."""
        return max(self.table.upper[rows[self.table.pairs[rows].argmax()]] for _, rows in self.table.by_direction())

    def columns(self) -> dict[str, Array]:
        columns = self.table.columns()
        for prefix, letter, tests in (("moran", "i", self.moran), ("geary", "c", self.geary)):
            for suffix, values in ((letter, tests.statistic), ("z", tests.z), ("p", tests.p), ("padj", tests.adjusted)):
                columns[f"{prefix}_{suffix}"] = values
        names = ("moran_low", "moran_high", "geary_low", "geary_high")
        intervals = dict(zip(names, [*self.moran_interval, *self.geary_interval]))
        return {**columns, "covariance": self.covariance, **intervals}


@dataclass(frozen=True)
class _Coefficient:
    """I or c for each class, with its mean and variance under randomisation. ``null`` is (permutations, classes)."""

    value: Array
    mean: Array
    variance: Array
    alike_sign: int
    null: Array | None = None

    def tests(self, table: ClassTable, significance: Significance, progress: Progress) -> ClassTests:
        z = z_score(self.value, self.mean, self.variance)
        return judge_classes(table, self.value, z, self.null, significance, progress, self.alike_sign)

    def portmanteau(self, classes: Array, progress: Progress) -> OdenQ | None:
        """Oden's Q over a mask of the classes."""
        if self.null is None:
            return None
        return interruptible(partial(oden_q, self.value[classes], self.null[:, classes]), progress.check_only)


@dataclass(frozen=True)
class _ClassSums:
    """Sums of the standardised values over each class of the ``table``.

    ``pooling``, (classes, rows), adds the rows of the pairs' classes into those of the table. A site's degree is its
    number of pairs in a class. ``degrees``, (n, rows), is kept for the permutations, and is None for a raster.
    """

    table: ClassTable
    pooling: Array
    products: Array
    squared_differences: Array
    degrees: Array | None
    degree_squares: Array
    degree_values: Array

    @property
    def count(self) -> Array:
        return self.table.pairs.astype(float)

    def geary_factor(self, n: int) -> Array:
        return (n - 1) / (2 * n * self.count)


def in_steps(data: Sample | Grid, rule: NeighborRule, progress: Progress = silent) -> Sample:
    """The same sites, with distances counted in moves from neighbor to neighbor."""
    require_few_for_steps(data.n)
    linking, stepping = progress.split(3, 7)
    if isinstance(data, Grid):
        sample = data.as_sample(data.n, 0)
        links = build_stencil(data, rule).links()
    else:
        sample = data
        links = build_weights(data, rule, linking).raw
    return replace(sample, space=step_space(sample.space, links, stepping))


def correlogram(
    data: Sample | Grid,
    classes: ClassRule = ClassRule(),
    significance: Significance = Significance(correction=Correction.PROGRESSIVE),
    cumulative: bool = False,
    small_sample: bool = False,
    progress: Progress = silent,
    with_intervals: bool = False,
) -> Correlogram:
    """Moran's I and Geary's c with w_ij = 1 for the pairs in each class (Legendre and Legendre 1998, 13.1.1).

    For the N pairs of a class, and z standardised by the sd with divisor n: I = Σ z_i z_j / N, and
    c = (n − 1) Σ (z_i − z_j)² / 2nN. Each array of the result has an entry for each row of its table.

    Reading it as a function of distance assumes the same mean and variance everywhere, so remove a trend first. The
    tests take every arrangement of the values as equally likely.
    """
    data.moments[0].require_variation(data.names[0])
    choosing, computing = progress.split(1, 19)
    pairs = _classed_pairs(data, classes, cumulative, significance.seed, choosing)
    permutations, warnings = permutation_count(pairs, significance)
    if permutations and isinstance(pairs, GridPairs):
        pairs = PointPairs(pairs.data.as_sample(data.n, 0), pairs.classes)
    summing, leaving_out, permuting = computing.split(3, 2 if with_intervals else 0, 14 if permutations else 0)

    sums = _class_sums(pairs, cumulative, summing)
    table = sums.table
    left_out = classes_left_out(pairs, sums.pooling, leaving_out) if with_intervals else None
    moran, geary = _coefficients(pairs, sums, small_sample, significance)
    if permutations and isinstance(pairs, PointPairs) and sums.degrees is not None:
        products, squares = _null_sums(pairs, sums.degrees, permutations, significance.seed, permuting)
        moran = replace(moran, null=products @ sums.pooling.T / sums.count)
        geary = replace(geary, null=sums.geary_factor(pairs.data.n) * (squares @ sums.pooling.T))
    moran_tests = moran.tests(table, significance, progress)
    geary_tests = geary.tests(table, significance, progress)
    moran_interval, geary_interval = _intervals(moran, geary, left_out, significance.alpha)
    class_means = ratio(sums.degree_values, 2 * sums.count)

    warnings += (*unused_class_settings(classes), *pairs.warnings, *table.warnings, *moran_tests.warnings)
    return Correlogram(
        pairs=pairs,
        table=table,
        moran=moran_tests,
        geary=geary_tests,
        moran_interval=moran_interval,
        geary_interval=geary_interval,
        covariance=pairs.data.moments[0].sd ** 2 * (moran.value - class_means**2),
        permutations=permutations,
        cumulative=cumulative,
        warnings=(*warnings, *_option_warnings(small_sample, permutations, cumulative)),
        portmanteau=moran.portmanteau(trusted_classes(table, moran_tests.p), progress),
    )


def with_range(
    result: Correlogram, data: Sample | Grid, seed: int, of_residuals: bool, progress: Progress
) -> Correlogram:
    """With the usual variogram, if near sites are alike. A reach grows with the number of sites; a range does not."""
    if result.cumulative or result.moran.reach is None:
        return result
    scaling, fitting = progress.split(1, 4)
    scale = find_scale(data, seed, scaling, of_residuals=of_residuals)
    return replace(result, variogram=usual_variogram(data, scale, seed, fitting))


def _classed_pairs(
    data: Sample | Grid, classes: ClassRule, cumulative: bool, seed: int, progress: Progress
) -> PointPairs | GridPairs:
    share = _CUMULATIVE_SHARE if cumulative else 1.0
    resolved = default_classes(data, classes, share, seed, progress)
    pairs = find_pairs(data, resolved, share, seed, progress=progress.check_only)
    remedy = tr("Use fewer classes or directions.")
    limits.require_within(pairs.classes.rows, limits.POOLED_CLASSES, tr("classes over all directions"), remedy)
    return listed_if_near(pairs) if isinstance(pairs, PointPairs) else pairs


def permutation_count(pairs: Pairs, significance: Significance) -> tuple[int, tuple[str, ...]]:
    """How many permutations there is time for, with any warnings."""
    if isinstance(pairs, PointPairs):
        seconds = pairs.seconds_per_permutation
    else:
        seconds = permutation_seconds(pairs.data.n**2 / 2, pairs.classes)
    usual = usual_permutations(pairs.classes.count, significance)
    return limits.affordable_permutations(significance.permutations, usual, seconds, pairs.classes.rows)


def _class_sums(pairs: PointPairs | GridPairs, cumulative: bool, progress: Progress) -> _ClassSums:
    by_pair, by_site = progress.split_evenly(2)
    classes = pairs.classes
    per_direction = np.tri(classes.count) if cumulative else np.eye(classes.count)
    pooling = np.kron(np.eye(classes.rows // classes.count), per_direction)
    sums = pairs.sums([Term.PRODUCT, Term.SQUARED_DIFFERENCE], by_pair)
    table = classes.table(pooling @ sums.pairs, pooling @ sums.distances)
    table.require_contrast(pairs.data.n)
    if cumulative:
        table = replace(table, lower=np.zeros(len(table.rows)))
    pooling = pooling[table.rows]

    degrees = None
    if isinstance(pairs, PointPairs):
        degrees = pairs.degrees(by_site)
        pooled = degrees @ pooling.T
        degree_squares = (pooled**2).sum(axis=0)
        degree_values = pairs.standardized[0] @ pooled
    else:
        degree_squares, degree_values = pairs.site_sums(pooling, pooling, by_site)
    products = pooling @ sums.terms[0, 0]
    squared_differences = pooling @ sums.terms[1, 0]
    return _ClassSums(table, pooling, products, squared_differences, degrees, degree_squares, degree_values)


def _coefficients(
    pairs: Pairs, sums: _ClassSums, small_sample: bool, significance: Significance
) -> tuple[_Coefficient, _Coefficient]:
    """Moran's I and Geary's c, with their moments."""
    moments = pairs.data.moments[0]
    n = moments.n
    links = 2 * sums.count
    geary_factor = sums.geary_factor(n)
    moran = sums.products / sums.count
    geary = geary_factor * sums.squared_differences

    weights = PairMatrix.from_sums(n, links, links, sums.degree_squares)
    _, product_variance = cross_product_moments(weights, PairMatrix.of_products(moments))
    _, difference_variance = cross_product_moments(weights, PairMatrix.of_squared_differences(moments))
    moran_mean = np.full(len(links), -1 / (n - 1))
    geary_mean = np.ones(len(links))
    if small_sample:
        shift = _cliff_ord_factor(n, links, significance) / (n - 1)
        moran_mean = -shift
        geary_mean = np.where(geary > 1, 1 - shift, 1.0)
    return (
        _Coefficient(moran, moran_mean, product_variance / links**2, alike_sign=1),
        _Coefficient(geary, geary_mean, difference_variance * (geary_factor / 2) ** 2, alike_sign=-1),
    )


def _intervals(
    moran: _Coefficient, geary: _Coefficient, left_out: tuple[Array, Array] | None, alpha: float
) -> tuple[Array, Array]:
    """The jackknife's limits for I and for c, each (2, classes); NaN without its estimates."""
    if left_out is None:
        unknown = np.full((2, len(moran.value)), np.nan)
        return unknown, unknown
    moran_interval = interval(moran.value, moran.variance, left_out[0], alpha)
    geary_interval = interval(geary.value, geary.variance, left_out[1], alpha)
    return moran_interval, np.maximum(geary_interval, 0)


def _option_warnings(small_sample: bool, permutations: int, cumulative: bool) -> list[str]:
    warnings = []
    if small_sample and permutations:
        warnings.append(
            tr("The small-sample correction changed z, but not the p-values, which come from permutations.")
        )
    if cumulative:
        warnings.append(
            tr("A distance picked from this curve is tuned to the data, so later p-values at it are optimistic.")
        )
    return warnings


def _null_sums(pairs: PointPairs, degrees: Array, count: int, seed: int, progress: Progress) -> tuple[Array, Array]:
    """Sums of products and of squared differences, each (permutations, rows)."""
    products = []
    squares = []
    for permuted, batch_progress in permuted_batches(pairs.standardized[0], count, seed, progress):
        products.append(class_products(pairs, permuted, batch_progress))
        # Σ (z_i − z_j)² = Σ degree_i z_i² − 2 Σ z_i z_j
        squares.append(product(np.square(permuted, out=permuted).T, degrees) - 2 * products[-1])
    return np.concatenate(products), np.concatenate(squares)


def _cliff_ord_factor(n: int, links: Array, significance: Significance) -> Array:
    """Cliff and Ord's (1981) k, as Legendre and Legendre (1998, section 13.1.1) give it."""
    alpha = significance.alpha / (2 if significance.alternative == Alternative.TWO_SIDED else 1)
    applies = (4 * (n - np.sqrt(n)) < links) & (links <= 4 * (2 * n - 3 * np.sqrt(n) + 1))
    return np.where(applies, np.sqrt(10 * alpha), 1.0)
