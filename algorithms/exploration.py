"""A first look with no settings: checks, a scale picked from the correlogram, and the main statistics at it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..translation import tr
from .band_choice import MANY_SITES, band_limits, choose_band
from .connecting import connect
from .data.sample import Sample
from .distances.pairs import thinned_to_pairs
from .grids.grid import Grid
from .indicators.global_indicators import moran
from .indicators.global_results import GlobalResult
from .indicators.local_analysis import analyse_locally, shared_test
from .indicators.local_indicators import GetisOrd, LocalMoran
from .indicators.local_results import LocalBlock, LocalResult
from .inference.permutations import THREADED_SIZE
from .inference.pvalues import cantelli_tails
from .neighbors.network import Network
from .options import DEFAULT_SEED, GLOBAL_PERMUTATIONS, ClassRule, Correction, Significance
from .progress import Progress, alongside, silent
from .structure.correlogram import Correlogram, correlogram
from .structure.scale import Scale, find_scale, tested_classes
from .structure.trend_test import BroadTrend, broad_trend
from .structure.variogram import SAMPLED_CELLS, Variogram, usual_variogram, with_direction
from .value_checks import ValueChecks, check_values

# Limits that keep a first look quick.
CURVE_SITES = 6000
CURVE_PAIRS = 1_000_000
_ALWAYS_PERMUTED_SITES = 20_000

CURVE_CORRECTION = Correction.PROGRESSIVE
Receiver = Callable[[LocalBlock], None]


@dataclass(frozen=True)
class Exploration:
    """All that a first look finds. ``band`` is None if the usual neighbors were kept, and ``reason`` says why."""

    checks: ValueChecks
    trend: BroadTrend
    correlogram: Correlogram
    network: Network
    band: float | None
    reason: str
    moran: GlobalResult
    lisa: LocalResult
    hot_spots: LocalResult
    variogram: Variogram
    warnings: tuple[str, ...]

    @property
    def is_autocorrelated(self) -> bool:
        return self.moran.p <= self.lisa.significance.alpha

    @property
    def is_p_bounded(self) -> bool:
        """Whether Moran's p is an upper limit, found with no permutations."""
        return self.moran.p_permutation is not None and not len(self.moran.null)


def explore(
    data: Sample | Grid,
    seed: int = DEFAULT_SEED,
    progress: Progress = silent,
    receivers: tuple[Receiver | None, Receiver | None] = (None, None),
) -> Exploration:
    """``receivers`` are given the blocks of the LISA and of the hot spots."""
    data.moments[0].require_variation(data.names[0])
    sampling, checking, scaling, analysing, drawing_curves, trending = progress.split(2, 1, 1, 70, 25, 1)
    connecting, mapping, testing = analysing.split(10, 50, 15)
    sample = data if isinstance(data, Sample) else data.as_sample(SAMPLED_CELLS, seed, sampling)
    checks = check_values(data, sample, checking)

    # Steps that do not need each other run side by side. A raster's file has one reader at a time.
    is_large_layer = isinstance(data, Sample) and data.n >= THREADED_SIZE
    with ExitStack() as steps:
        limits = steps.enter_context(alongside(partial(band_limits, data), is_large_layer))
        scale = find_scale(data, seed, scaling)
        curves = steps.enter_context(alongside(partial(_curves, data, sample, scale, seed), is_large_layer))
        choice = choose_band(data, limits(progress.check_only), scale, progress.check_only)
        network = connect(data, choice.rule(data), connecting)
        overall_test = steps.enter_context(alongside(partial(_overall_test, network, seed), is_large_layer))
        lisa, hot_spots = _local_maps(network, seed, receivers, mapping)
        overall = overall_test(testing)
        curve, fitted = curves(drawing_curves)
    trend = fitted.trend or broad_trend(sample, seed, trending)

    warnings = [*network.warnings, *overall.warnings, *lisa.warnings]
    if fitted.fits:
        warnings += fitted.fits[0].warnings
    warnings += _shortcut_warnings(data.n, choice.band, curve, fitted)
    return Exploration(
        checks=checks,
        trend=trend,
        correlogram=curve,
        network=network,
        band=choice.band,
        reason=choice.reason,
        moran=overall,
        lisa=lisa,
        hot_spots=hot_spots,
        variogram=replace(fitted, trend=trend),
        warnings=tuple(warnings),
    )


def _local_maps(
    network: Network, seed: int, receivers: tuple[Receiver | None, Receiver | None], progress: Progress
) -> tuple[LocalResult, LocalResult]:
    """The LISA and the hot spots."""
    tabulating, clustering, spotting = progress.split(3, 4, 3)
    by_site = Significance(seed=seed, correction=Correction.FDR)
    test = shared_test(network, tabulating)
    lisa = analyse_locally(LocalMoran(network), by_site, clustering, receivers[0], test)
    return lisa, analyse_locally(GetisOrd(network), by_site, spotting, receivers[1], test)


def _overall_test(network: Network, seed: int, progress: Progress) -> GlobalResult:
    """Moran's I. Many sites are not permuted if Cantelli's bound is as small as any p that they could give."""
    n = network.data.n
    measuring, permuting = progress.split(1, 9)
    if n > _ALWAYS_PERMUTED_SITES:
        unpermuted = moran(network, Significance(seed=seed, permutations=0), measuring)
        if n > MANY_SITES:
            return unpermuted
        tail = float(cantelli_tails(np.array(unpermuted.z_score)).min())
        if tail <= 1 / (GLOBAL_PERMUTATIONS + 1):
            return replace(unpermuted, p_permutation=2 * tail)
    return moran(network, Significance(seed=seed, permutations=GLOBAL_PERMUTATIONS), permuting)


def _curves(
    data: Sample | Grid, sample: Sample, scale: Scale, seed: int, progress: Progress
) -> tuple[Correlogram, Variogram]:
    fitting, by_direction, by_distance = progress.split(10, 3, 10)
    fitted = with_direction(usual_variogram(data, scale, seed, fitting), data, by_direction)
    # Where the variogram gives the scale, the correlogram is only a figure, and no sentence rests on its tests.
    permutations = 0 if data.n > _ALWAYS_PERMUTED_SITES and fitted.has_scale else None
    significance = Significance(permutations, seed=seed, correction=CURVE_CORRECTION)
    return _quick_correlogram(sample, scale, significance, by_distance), fitted


def _quick_correlogram(sample: Sample, scale: Scale, significance: Significance, progress: Progress) -> Correlogram:
    some = sample.thinned(CURVE_SITES, significance.seed)
    classes = tested_classes(ClassRule(), scale, some.n)
    few = thinned_to_pairs(some, classes, CURVE_PAIRS)
    return correlogram(few, classes, significance, progress=progress)


def _shortcut_warnings(n: int, band: float | None, curve: Correlogram, fitted: Variogram) -> list[str]:
    warnings = []
    if band is not None:
        warnings.append(
            tr(
                "The scale was picked from the same data that were then tested, which makes the p-values optimistic. "
                "For a test to publish, choose the neighbors from what you know of the process."
            )
        )
    for name, used in ((tr("correlogram"), curve.pairs.data.n), (tr("variogram"), fitted.pairs.data.n)):
        if used < n:
            warnings.append(tr("The {name} uses a random sample of {count:,} sites.", name=name, count=used))
    return warnings
