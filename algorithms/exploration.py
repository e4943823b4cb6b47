"""A first look with no settings: checks, a scale picked from the correlogram, and the main statistics at it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..translation import tr
from .connecting import connect
from .data.sample import Sample
from .distances.pairs import thinned_to_pairs
from .grids.grid import Grid
from .indicators.global_indicators import moran
from .indicators.global_results import GlobalResult
from .indicators.local_analysis import analyse_locally
from .indicators.local_indicators import GetisOrd, LocalMoran
from .indicators.local_results import LocalBlock, LocalResult
from .inference.permutations import THREADED_SIZE
from .inference.pvalues import cantelli_tails
from .lengths import band_text, length_text, rounded_up
from .neighbors.network import Network
from .neighbors.proximity import mean_count
from .options import DEFAULT_SEED, GLOBAL_PERMUTATIONS, ClassRule, Correction, NeighborRule, Significance
from .progress import Progress, alongside, interruptible, silent
from .structure.correlogram import Correlogram, correlogram
from .structure.scale import STRICT_LEVEL, Scale, find_scale, tested_classes
from .structure.trend_test import BroadTrend, broad_trend
from .structure.variogram import SAMPLED_CELLS, Variogram, usual_variogram, with_direction
from .value_checks import ValueChecks, check_values

# Limits that keep a first look quick.
CURVE_SITES = 6000
CURVE_PAIRS = 1_000_000
_ALWAYS_PERMUTED_SITES = 20_000
_MANY_SITES = 200_000  # with more, Moran's I is not permuted, and the band comes from the range

# Rules of thumb for the band.
MOST_NEIGHBORS = 30  # and at most a fifth of the sites, for a local statistic to stay local
_CONNECTED_SHARE = 0.99  # of the sites have a neighbor in the shortest band, so that a few remote ones do not set it
_MOST_DISTORTION = 0.01  # beyond this or the next, one band would hold different cells in different places
_MOST_WIDTH_SPREAD = 0.2
_BANDS_TRIED = 8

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
    connecting, testing, clustering, spotting = analysing.split(10, 15, 25, 25)
    sample = data if isinstance(data, Sample) else data.as_sample(SAMPLED_CELLS, seed, sampling)
    checks = check_values(data, sample, checking)
    scale = find_scale(data, seed, scaling)

    # The curves need no neighbors, so they are made meanwhile. A raster's file has one reader at a time.
    is_large_layer = isinstance(data, Sample) and data.n >= THREADED_SIZE
    with alongside(partial(_curves, data, sample, scale, seed), is_large_layer) as curves:
        band, reason = interruptible(lambda: _pick_band(data, scale), progress.check_only)
        network = connect(data, _neighbor_rule(data, band), connecting)
        overall = _overall_test(network, seed, testing)
        by_site = Significance(seed=seed, correction=Correction.FDR)
        lisa = analyse_locally(LocalMoran(network), by_site, clustering, receivers[0])
        hot_spots = analyse_locally(GetisOrd(network), by_site, spotting, receivers[1])
        curve, fitted = curves(drawing_curves)
    trend = fitted.trend or broad_trend(sample, seed, trending)

    warnings = [*network.warnings, *overall.warnings, *lisa.warnings]
    if fitted.fits:
        warnings += fitted.fits[0].warnings
    warnings += _shortcut_warnings(data.n, band, curve, fitted)
    return Exploration(
        checks=checks,
        trend=trend,
        correlogram=curve,
        network=network,
        band=band,
        reason=reason,
        moran=overall,
        lisa=lisa,
        hot_spots=hot_spots,
        variogram=replace(fitted, trend=trend),
        warnings=tuple(warnings),
    )


def _overall_test(network: Network, seed: int, progress: Progress) -> GlobalResult:
    """Moran's I. Many sites are not permuted if Cantelli's bound is as small as any p that they could give."""
    n = network.data.n
    measuring, permuting = progress.split(1, 9)
    if n > _ALWAYS_PERMUTED_SITES:
        unpermuted = moran(network, Significance(seed=seed, permutations=0), measuring)
        if n > _MANY_SITES:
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
    return _quick_correlogram(sample, scale, seed, by_distance), fitted


def _quick_correlogram(sample: Sample, scale: Scale, seed: int, progress: Progress) -> Correlogram:
    some = sample.thinned(CURVE_SITES, seed)
    classes = tested_classes(ClassRule(), scale, some.n)
    few = thinned_to_pairs(some, classes, CURVE_PAIRS)
    return correlogram(few, classes, Significance(seed=seed, correction=Correction.PROGRESSIVE), progress=progress)


def _neighbor_rule(data: Sample | Grid, band: float | None) -> NeighborRule:
    """The band, or the usual neighbors. The nearest are then at most a quarter of the sites."""
    rule = NeighborRule(distance=band)
    if band is None and isinstance(data, Sample) and data.features.shapes.dimension < 2:
        return NeighborRule(k=max(1, min(rule.k, data.n // 4)))
    return rule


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


def _pick_band(data: Sample | Grid, scale: Scale) -> tuple[float | None, str]:
    """The distance at which clustering is clearest, kept small enough to be local; None for the usual neighbors."""
    usual = tr("The usual neighbors were kept: those that touch for polygons and cells, else the nearest.")
    if isinstance(data, Grid):
        if _has_uneven_cells(data):
            return None, tr(
                "Cells differ in size on the ground, so one distance would not suit them all. {usual}", usual=usual
            )
        shortest = float(data.cell_sizes.max())
        widest = float(np.sqrt(min(MOST_NEIGHBORS, data.n / 5) * data.cell_sizes[1].prod() / np.pi))
    else:
        shortest, widest = _band_limits(data)
    if widest <= shortest:
        return None, tr(
            "The sites are so few or so unevenly spread that no one distance suits them all. {usual}", usual=usual
        )
    peak = _clearest_band(data, scale, shortest, widest)
    if peak is None:
        return None, tr(
            "The correlogram shows no clustering at short distances to take a scale from. {usual}", usual=usual
        )
    band = rounded_up(peak)  # so that the printed band is the one used
    unit = data.ruler.unit
    return band, tr(
        "The correlogram shows clustering most clearly within {band}. A band below {shortest} would leave sites "
        "without neighbors, and one above {widest} would no longer be local.",
        band=band_text(band, unit),
        shortest=band_text(shortest, unit),
        widest=length_text(widest, unit),
    )


def _has_uneven_cells(grid: Grid) -> bool:
    widths = grid.cell_sizes[:, 0]
    return bool(grid.ruler.distortion > _MOST_DISTORTION or np.ptp(widths) > _MOST_WIDTH_SPREAD * widths[1])


def _clearest_band(data: Sample | Grid, scale: Scale, shortest: float, widest: float) -> float | None:
    """Where the z of the cumulative correlogram first peaks. None if near sites are not clearly alike."""
    if scale.p > STRICT_LEVEL:
        return None
    if data.n > _MANY_SITES:
        return float(np.clip(scale.range / 2, shortest, widest))
    bands = ClassRule(breaks=tuple(np.linspace(shortest, widest, _BANDS_TRIED)))
    return correlogram(data, bands, Significance(0, correction=Correction.HOLM), cumulative=True).peak_distance


def _band_limits(sample: Sample) -> tuple[float, float]:
    """The shortest band that gives nearly all sites a neighbor, and the widest that is local, or 0 if none is."""
    space = sample.space.without_remote()
    rank = int(np.clip(sample.n // 5, 1, MOST_NEIGHBORS))
    probes = space.points[:: 1 + sample.n // 20_000]
    nearest, farthest = space.least_distance(space.tree.query(probes, [2, rank + 1])[0]).T
    widest = float(np.median(farthest))
    connecting = float(np.sort(nearest)[int(np.ceil(_CONNECTED_SHARE * (len(nearest) - 1)))])
    shortest = max(connecting, widest / 100)
    is_crowded = mean_count(space, widest) > 3 * MOST_NEIGHBORS
    return shortest, 0.0 if is_crowded else widest
