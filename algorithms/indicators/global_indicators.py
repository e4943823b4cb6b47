"""Moran's I, Geary's c, Getis and Ord's General G and Hubert's Gamma, on any network."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, dot
from ..errors import AnalysisError
from ..inference.independence import Independence, fields_independence
from ..inference.jackknife import LEAST_SITES, Blocks, interval
from ..inference.moments import Moments, PairMatrix, bivariate_moments, cross_product_moments
from ..inference.permutations import permutation_null
from ..inference.pvalues import normal_p, permutation_p, z_score
from ..inference.ranks import normal_scores
from ..neighbors.network import Neighborhoods, Network, island_warnings, require_contrast
from ..neighbors.weights import Weights
from ..options import GLOBAL_PERMUTATIONS, Significance, Similarity
from ..progress import Progress, interruptible, silent, stage
from .intervals import block_sums, left_out

SCATTER_SITES = 100_000


@dataclass(frozen=True)
class WeightSums:
    """Cliff and Ord's S0, S1 and S2, with the counts."""

    n: int
    s0: float
    s1: float
    s2: float
    links: int
    islands: int

    @staticmethod
    def terms(neighborhoods: Neighborhoods) -> Array:
        """One run of sites' share, to be summed and passed to ``from_terms``."""
        rows = neighborhoods.scale * neighborhoods.weight_sum
        s1 = (neighborhoods.scale**2 * neighborhoods.square_sum).sum() + neighborhoods.reciprocal_sum.sum()
        s2 = ((rows + neighborhoods.column_sum) ** 2).sum()
        return np.array([rows.sum(), s1, s2, neighborhoods.count.sum(dtype=np.int64), (neighborhoods.count == 0).sum()])

    @classmethod
    def from_terms(cls, network: Network, terms: Array) -> WeightSums:
        require_contrast(network.data.n, terms[3], network.binary)
        return cls(network.data.n, float(terms[0]), float(terms[1]), float(terms[2]), int(terms[3]), int(terms[4]))

    @property
    def matrix(self) -> PairMatrix:
        return PairMatrix.from_sums(self.n, self.s0, self.s1 / 2, self.s2 / 4)


@dataclass(frozen=True)
class GlobalResult:
    """``variance``, ``z_score`` and ``p_value`` hold under randomisation; ``normality`` has the three under normality.

    ``alike_sign`` is negative if positive autocorrelation makes the statistic small. ``scatter`` has standardised
    values and their spatial lags. ``centred`` is Moran's I, for a statistic that does not tell alike from unlike.
    ``interval`` is the confidence interval of I or c; its limits are NaN where there are too few sites or values.
    """

    name: str
    statistic: float
    expected: float
    variance: float
    z_score: float
    p_value: float
    p_permutation: float | None
    n: int
    links: int
    islands: int
    null: Array
    alike_sign: int = 1
    normality: tuple[float, float, float] | None = None
    interval: tuple[float, float] | None = None
    scatter: Array | None = None
    independence: Independence | None = None
    centred: GlobalResult | None = None
    warnings: tuple[str, ...] = ()

    @property
    def p_independent(self) -> float | None:
        """For two variables: that they are unrelated, given each one's own autocorrelation."""
        return self.independence.p if self.independence else None

    @property
    def sense(self) -> int:
        """The name under which ``alike_sign`` was released."""
        return self.alike_sign

    @property
    def p(self) -> float:
        """The permutation p-value if there is one."""
        return self.p_value if self.p_permutation is None else self.p_permutation


@dataclass(frozen=True)
class _Form:
    """statistic = factor × (product × Σ w z z + Σ margin × (linear × z + square × z²) + constant × S0)."""

    name: str
    values: PairMatrix
    factor: Callable[[float], float]
    product: float = 1.0
    linear: float = 0.0
    square: float = 0.0
    constant: float = 0.0
    normal_variance: Callable[[WeightSums], float] | None = None

    def varying_part(self, products: float, margins: Array, z: Array) -> float:
        by_site = dot(margins, z * (self.linear + self.square * z)) if self.linear or self.square else 0.0
        return self.product * products + by_site


def moran(network: Network, significance: Significance = Significance(), progress: Progress = silent) -> GlobalResult:
    """Moran's (1950) I = (n / S0) Σ w_ij z_i z_j / Σ z_i², where z are deviations from the mean and S0 = Σ w_ij.

    The null hypothesis is that every arrangement of the values over the sites is as likely. It fails for rates of
    unequal populations, and a trend rejects it as patches do. The moments are Cliff and Ord's (1981).
    """

    def normal_variance(w: WeightSums) -> float:
        n = float(w.n)
        return (n * n * w.s1 - n * w.s2 + 3 * w.s0**2) / (w.s0**2 * (n * n - 1)) - 1 / (n - 1) ** 2

    products = PairMatrix.of_products(_moments(network))
    form = _Form(tr("Moran's I"), products, lambda s0: 1 / s0, normal_variance=normal_variance)
    return _evaluate(form, network, significance, progress)


def geary(network: Network, significance: Significance = Significance(), progress: Progress = silent) -> GlobalResult:
    """Geary's (1954) c = (n − 1) Σ w_ij (x_i − x_j)² / (2 S0 Σ z_i²), where z are deviations from the mean.

    It is 1 on average when every arrangement of the values is as likely, and lower where neighbors are alike. The
    moments are Cliff and Ord's (1981).
    """

    def normal_variance(w: WeightSums) -> float:
        return ((2 * w.s1 + w.s2) * (w.n - 1) - 4 * w.s0**2) / (2 * (w.n + 1) * w.s0**2)

    n = network.data.n
    form = _squared_differences(tr("Geary's c"), _moments(network), lambda s0: (n - 1) / (2 * n * s0))
    return _evaluate(replace(form, normal_variance=normal_variance), network, significance, progress)


def general_g(
    network: Network, significance: Significance = Significance(), progress: Progress = silent
) -> GlobalResult:
    """Getis and Ord's (1992) G = Σ w_ij x_i x_j / Σ x_i x_j, over pairs of different sites.

    The values must be amounts with a natural zero. It is tested against all their arrangements over the sites.
    """
    moments, name = _moments(network), network.data.names[0]
    if moments.least < 0:
        raise AnalysisError(
            tr(
                "General G needs amounts of 0 or more, but “{name}” has negative values, down to {least:g}. "
                "Use Moran's I or the hot-spot tool, which accept them.",
                name=name,
                least=moments.least,
            )
        )
    all_products = float(PairMatrix.of_products(moments, moments.mean / moments.sd).total)
    if all_products <= 1e-9 * moments.n:
        raise AnalysisError(
            tr("General G needs at least two values above 0 in “{name}”. Choose another variable.", name=name)
        )
    return _evaluate(_raw_products(tr("General G"), moments, 1 / all_products), network, significance, progress)


def gamma(
    weights: Weights,
    similarity: Similarity = Similarity.PRODUCT,
    significance: Significance = Significance(),
    progress: Progress = silent,
) -> GlobalResult:
    """Hubert et al.'s (1981) Γ = Σ w_ij s(x_i, x_j), for a similarity s of the values as they are.

    It is tested against all arrangements of the values over the sites, with Mantel's (1967) moments.
    """
    moments, name = _moments(weights), tr("Gamma")
    if similarity == Similarity.PRODUCT:
        # The products of raw values also grow where high values merely have many neighbors.
        result = _evaluate(_raw_products(name, moments, moments.sd**2), weights, significance, stage(progress, 0, 0.5))
        return replace(result, centred=moran(weights, significance, stage(progress, 0.5, 1)))
    if similarity == Similarity.SQUARED_DIFFERENCE:
        return _evaluate(_squared_differences(name, moments, lambda _: moments.sd**2), weights, significance, progress)
    centred, n = weights.values[0] - moments.mean, moments.n
    ordered = np.sort(centred)
    row_sums = ordered * (2 * np.arange(1, n + 1) - n) - 2 * np.cumsum(ordered)
    differences = PairMatrix.from_sums(n, row_sums.sum(), 2 * n * moments.sum2, dot(row_sums, row_sums))
    sums = WeightSums.from_terms(weights, WeightSums.terms(weights))

    def statistic(values: Array) -> float:
        return dot(weights.matrix.data, np.abs(values[weights.origins] - values[weights.raw.indices]))

    null, warnings = _null(weights, lambda: (centred, statistic), significance, progress)
    mean, variance = cross_product_moments(sums.matrix, differences)
    return tested(name, statistic(centred), float(mean), float(variance), null, sums, significance, -1, warnings)


def bivariate_moran(
    weights: Weights, significance: Significance = Significance(), progress: Progress = silent
) -> GlobalResult:
    """Wartenberg's (1985) I = Σ w_ij x_i y_j / S0, for standardised x and y.

    The permutations move a site's two values together, so their correlation at the same site is not mistaken for a
    spatial one. They destroy each variable's own autocorrelation, which ``independence`` keeps.
    """
    x, y = (_moments(weights, index).standardize(weights.values[index]) for index in (0, 1))
    sums = WeightSums.from_terms(weights, WeightSums.terms(weights))
    one_way = (weights.matrix - weights.matrix.T) / 2
    residual = (one_way.data**2).sum() - 2 * ((one_way @ np.ones(sums.n)) ** 2).sum() / sums.n
    mean, variance = bivariate_moments(sums.matrix, residual, x, y)

    def statistic(order: Array) -> float:
        return dot(x[order], weights.matrix @ y[order]) / sums.s0

    null, warnings = _null(weights, lambda: (np.arange(sums.n), statistic), significance, progress)
    moments = float(mean) / sums.s0, float(variance) / sums.s0**2
    result = tested(
        tr("Bivariate Moran's I"), statistic(np.arange(sums.n)), *moments, null, sums, significance, 1, warnings
    )
    lagged = (weights.matrix.T @ normal_scores(x))[:, None]
    independence = fields_independence(
        weights.data.space, lagged, normal_scores(y), significance, stage(progress, 1, 1)
    )
    return replace(result, scatter=np.array([x, weights.matrix @ y])[:, weights.count > 0], independence=independence)


def tested(
    name: str,
    statistic: float,
    expected: float,
    variance: float,
    null: Array,
    sums: WeightSums,
    significance: Significance,
    alike_sign: int,
    warnings: tuple[str, ...],
) -> GlobalResult:
    """Add the z-score and the p-values."""
    z = float(z_score(statistic, expected, variance))
    if np.isnan(z):
        raise AnalysisError(
            tr(
                "{name} is the same for every arrangement of these values on these neighbors, so there is nothing "
                "to test. Choose other neighbors, or a variable with more distinct values.",
                name=name,
            )
        )
    p = float(normal_p(z, significance.alternative, alike_sign))
    by_permutation = float(permutation_p(statistic, null, significance.alternative, alike_sign)) if len(null) else None
    warnings = (*island_warnings(sums.islands), *warnings)
    if sums.n < 30:
        warnings += (tr("With fewer than 30 sites the normal approximation is rough. Trust the permutation test."),)
    counts = sums.n, sums.links, sums.islands
    return GlobalResult(
        name, statistic, expected, variance, z, p, by_permutation, *counts, null, alike_sign, warnings=warnings
    )


def _moments(network: Network, index: int = 0) -> Moments:
    return network.data.moments[index].require_variation(network.data.names[index])


def _raw_products(name: str, moments: Moments, factor: float) -> _Form:
    shift = moments.mean / moments.sd
    return _Form(name, PairMatrix.of_products(moments, shift), lambda _: factor, linear=shift, constant=shift**2)


def _squared_differences(name: str, moments: Moments, factor: Callable[[float], float]) -> _Form:
    return _Form(name, PairMatrix.of_squared_differences(moments), factor, product=-2, square=1)


def _evaluate(form: _Form, network: Network, significance: Significance, progress: Progress) -> GlobalResult:
    moments = network.data.moments[0]
    stride = 1 + moments.n // SCATTER_SITES
    has_interval = form.normal_variance is not None and moments.n >= LEAST_SITES
    blocks = interruptible(lambda: Blocks(network.data), stage(progress, 0, 0)) if has_interval else None

    def measure(neighborhoods: Neighborhoods) -> tuple[Array, Array, Any]:
        z = moments.standardize(neighborhoods.values[0])
        lag = neighborhoods.scale * neighborhoods.lag(lambda values: moments.standardize(values[0]))
        part = form.varying_part(
            dot(z, lag), neighborhoods.scale * neighborhoods.weight_sum + neighborhoods.column_sum, z
        )
        shown = slice(-neighborhoods.first % stride, None, stride)
        points = np.array([z[shown], lag[shown]])[:, neighborhoods.count[shown] > 0]
        by_block = blocks and block_sums(blocks, neighborhoods, moments, z, lag, bool(form.square))
        return np.append(WeightSums.terms(neighborhoods), part), points, by_block

    def permutable() -> tuple[Array, Callable[[Array], float]]:
        whole = network.all_at_once()
        return moments.standardize(whole.values[0]), lambda z: form.varying_part(whole.quadratic(z), whole.margins, z)

    terms, scatter, by_block = zip(*network.map(measure, stage(progress, 0, 0.3)))
    totals = np.sum(terms, axis=0)
    sums = WeightSums.from_terms(network, totals)
    null, warnings = _null(network, permutable, significance, stage(progress, 0.3, 1))
    # The test runs on the part that varies, which keeps its precision when the values are far from 0.
    mean = sums.s0 * (2 * form.square - form.product / (sums.n - 1))
    variance = float(cross_product_moments(sums.matrix, form.values)[1])
    result = tested(
        form.name, totals[-1], mean, variance, null, sums, significance, int(np.sign(form.product)), warnings
    )
    factor, constant = form.factor(sums.s0), form.constant * sums.s0
    result = replace(
        result,
        statistic=float(factor * (result.statistic + constant)),
        expected=factor * (mean + constant),
        variance=factor**2 * variance,
        null=factor * (null + constant),
        scatter=np.concatenate(scatter, axis=1),
    )
    if form.normal_variance is None:
        return result
    low = high = np.nan
    if blocks:
        without = left_out(np.sum(by_block, axis=0), bool(form.square))
        low, high = interval(result.statistic, result.variance, without, significance.alpha).tolist()
    result = replace(result, interval=(max(low, 0.0) if form.square else low, high))
    variance = form.normal_variance(sums)
    z = float(z_score(result.statistic, result.expected, variance))
    return replace(result, normality=(variance, z, float(normal_p(z, significance.alternative, result.alike_sign))))


def _null(
    network: Network,
    permutable: Callable[[], tuple[Array, Callable[[Array], float]]],
    significance: Significance,
    progress: Progress,
) -> tuple[Array, tuple[str, ...]]:
    count, warnings = limits.affordable_permutations(
        significance.permutations, GLOBAL_PERMUTATIONS, network.seconds_per_permutation
    )
    return permutation_null(*permutable(), count, significance.seed, progress) if count else np.zeros(0), warnings
