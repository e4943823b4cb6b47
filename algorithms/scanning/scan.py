"""Kulldorff's scan statistic: the most likely clusters, ranked among the most likely ones of simulated maps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..baselines.baseline import BinomialBaseline
from ..distances.space import Space
from ..errors import AnalysisError
from ..inference.permutations import generator
from ..inference.pvalues import TIE_TOLERANCE
from ..options import ScanRule
from ..progress import Progress, interruptible, ordered_map, silent
from .likelihood import ScanLikelihood
from .maxima import largest_scores
from .models import ScanModel
from .patches import Patches, patches_of
from .pooling import pools_of
from .ranking import ScoredWindow, ranked_windows
from .windows import Windows, circles_of, periods_of

LEAST_CASES = 2
LEAST_LISTED = 3  # clusters, whether or not they are significant
MOST_LISTED = 200
# Rules of thumb. Counts in a table of places by steps, or by cases and controls, come in bunches if Pearson's X² is
# so many times its degrees of freedom, and so many standard errors above them.
BUNCHED_RATIO = 1.3
BUNCHED_ERRORS = 4
_COUNTS_HELD = 60_000_000  # sites × steps × maps
_MAPS_SEARCHED = 1000
_MAPS_DRAWN = 25
_SECONDS_EACH = 4e-10  # for a window on a map, or for adding a site's step to a circle


@dataclass(frozen=True)
class ScanCluster(ScoredWindow):
    """``p_patch`` is NaN without a population. A cluster ``is_patch`` unless risks that differ at random explain it."""

    p: float
    p_patch: float
    is_significant: bool
    is_patch: bool

    @property
    def is_high(self) -> bool:
        return self.observed > self.expected

    @property
    def ratio(self) -> float:
        return self.observed / self.expected


@dataclass(frozen=True)
class ScanResult:
    """The ``clusters``, most likely first, and the ``maxima`` of the simulated maps.

    If the sites were pooled, ``pools`` is less than their number. ``is_thinned`` says that not every radius was tried.
    ``patch_centre`` is the site in the middle of the strongest patch, if there are ``patches``.
    """

    model: ScanModel
    rule: ScanRule
    clusters: list[ScanCluster]
    maxima: Array
    windows: int
    pools: int
    is_thinned: bool
    patches: Patches | None
    patch_centre: int

    @property
    def statistic(self) -> float:
        return self.clusters[0].llr if self.clusters else 0.0

    @property
    def p_value(self) -> float:
        return self.clusters[0].p if self.clusters else 1.0

    @property
    def p_patch(self) -> float | None:
        return self.patches.p if self.patches else None

    @property
    def significant(self) -> int:
        return sum(cluster.is_significant for cluster in self.clusters)

    @property
    def risks_vary(self) -> bool:
        """Whether the districts' risks differ by more than chance, so that a cluster must also be a patch."""
        return self.patches is not None and self.patches.variation.passes(self.rule.alpha)

    @property
    def cluster_of_site(self) -> Array:
        """Each site's significant cluster, from 1, and else 0."""
        numbers = np.zeros(len(self.model.cases), np.int64)
        for number, cluster in enumerate(self.clusters[: self.significant], 1):
            numbers[cluster.sites] = number
        return numbers

    @property
    def is_bunched(self) -> bool:
        """Whether, away from the first cluster, the events of a place share their step or their kind too often."""
        table = self.model.cases
        if self.model.controls:
            table = np.column_stack([table, self.model.baseline.exposure - table[:, 0]])
        if not self.significant or table.shape[1] == 1:
            return False
        table = np.delete(table, self.clusters[0].sites, axis=0)
        table = table[table.any(axis=1)][:, table.any(axis=0)]
        if min(table.shape) < 2:
            return False
        expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
        degrees = (table.shape[0] - 1) * (table.shape[1] - 1)
        dispersion = ((table - expected) ** 2 / expected).sum() / degrees
        return bool(dispersion > max(BUNCHED_RATIO, 1 + BUNCHED_ERRORS * np.sqrt(2 / degrees)))


def scan(
    model: ScanModel, space: Space, rule: ScanRule, has_districts: bool = False, progress: Progress = silent
) -> ScanResult:
    """The windows with the largest likelihood ratios (Kulldorff 1997), each tested against every map's largest.

    So the p-values allow for all the windows that were tried. With ``has_districts``, the sites have populations, and
    the clusters are also tested as patches.
    """
    _require_cases(model)
    preparing, ranking, drawing, patching = progress.split(2, 1, 8, 3 if has_districts else 0)
    pool_of_site, centres = _pools(model, space, has_districts, progress.check_only)
    pooled = model.pooled(pool_of_site)
    space = space.take(centres)
    every_window = _windows(pooled, space, rule, preparing)
    is_thinned = model.steps > 1 and every_window.count > limits.SCAN_CYLINDERS
    windows = replace(every_window, circles=every_window.circles.thinned()) if is_thinned else every_window
    _require_time(windows, model.steps, rule.maps)

    likelihood = ScanLikelihood(model.baseline.total, model.controls, rule.scan_for)
    ranked = list(islice(ranked_windows(pooled.cases, windows, likelihood, ranking), MOST_LISTED))
    maxima = _null_maxima(pooled, windows, replace(likelihood, cases=round(likelihood.cases)), rule, drawing)
    patches = _patches(pooled, space, windows, rule, patching) if has_districts else None
    clusters = [
        replace(cluster, sites=_sites_of_pools(cluster.sites, pool_of_site, centres))
        for cluster in _tested(ranked, maxima, patches, rule.alpha)
    ]
    patch_centre = int(centres[patches.centre]) if patches else -1
    return ScanResult(model, rule, clusters, maxima, windows.count, len(centres), is_thinned, patches, patch_centre)


def _require_cases(model: ScanModel) -> None:
    if model.baseline.total < LEAST_CASES:
        raise AnalysisError(
            tr(
                "There are only {count:.3g} cases in all, and at least {least} are needed. Choose a field that holds "
                "numbers of cases, not rates.",
                count=model.baseline.total,
                least=LEAST_CASES,
            )
        )
    remedy = tr("Choose a field that holds numbers of cases, not amounts.")
    limits.require_within(model.baseline.total, limits.SCAN_CASES, tr("cases"), remedy)


def _pools(model: ScanModel, space: Space, has_districts: bool, progress: Progress) -> tuple[Array, Array]:
    most = limits.SCAN_SITES if model.steps == 1 else limits.SCAN_DATED_SITES
    if has_districts:
        most = limits.SCAN_DISTRICTS
    if len(space) <= most:
        return np.arange(len(space)), np.arange(len(space))
    return interruptible(lambda: pools_of(space.points, most), progress)


def _windows(model: ScanModel, space: Space, rule: ScanRule, progress: Progress) -> Windows:
    exposure = model.baseline.exposure
    circles = circles_of(space, exposure, rule.max_share, rule.max_distance, progress)
    if not circles.count:
        raise AnalysisError(
            tr(
                "No circle is small enough: every place alone holds more than {share:g}% of the whole. Raise the "
                "largest share (MAX_SHARE).",
                share=100 * rule.max_share,
            )
        )
    periods = periods_of(model.cases.sum(axis=0), rule.only_recent)
    if not len(periods):
        raise AnalysisError(tr("The later half of the time steps holds no events. Check END, or turn RECENT off."))
    return Windows(circles, periods, exposure / exposure.sum())


def _require_time(windows: Windows, steps: int, maps: int) -> None:
    work = windows.count + windows.circles.order.size * steps
    remedy = tr("Use fewer simulated maps, longer time steps, or a smaller largest radius (MAX_DISTANCE).")
    limits.require_time(maps * max(work * _SECONDS_EACH, limits.LEAST_PERMUTATION_SECONDS), remedy)


def _null_maxima(
    model: ScanModel, windows: Windows, likelihood: ScanLikelihood, rule: ScanRule, progress: Progress
) -> Array:
    at_once = min(_MAPS_SEARCHED, _COUNTS_HELD // model.cases.size)
    rounds = slices(rule.maps, at_once)
    maxima = []
    for maps, part in zip(rounds, progress.split_evenly(len(rounds))):
        drawing, searching = part.split(1, 5)
        maxima.append(largest_scores(_drawn(model, maps, rule.seed, drawing), windows, likelihood, searching))
    return np.concatenate(maxima)


def _drawn(model: ScanModel, maps: slice, seed: int, progress: Progress) -> Array:
    def batch(part: slice) -> Array:
        return model.simulate(generator(seed, 0, maps.start + part.stop), part.stop - part.start)

    return np.concatenate(list(ordered_map(batch, slices(maps.stop - maps.start, _MAPS_DRAWN), progress)))


def _patches(model: ScanModel, space: Space, windows: Windows, rule: ScanRule, progress: Progress) -> Patches | None:
    """None if too few districts have people, or too few cases lie in those."""
    cases = model.cases[:, 0]
    is_peopled = model.baseline.exposure > 0
    if is_peopled.sum() < limits.LEAST_SITES or cases[is_peopled].sum() < LEAST_CASES:
        return None
    baseline = BinomialBaseline(model.baseline.exposure, model.baseline.total, model.baseline.name)
    return patches_of(cases, baseline, space, windows.circles, rule, progress)


def _tested(ranked: list[ScoredWindow], maxima: Array, patches: Patches | None, alpha: float) -> Iterator[ScanCluster]:
    risks_vary = patches is not None and patches.variation.passes(alpha)
    for index, window in enumerate(ranked):
        exceeding = np.count_nonzero(maxima >= window.llr - TIE_TOLERANCE * max(window.llr, 1))
        p = (1 + int(exceeding)) / (1 + len(maxima))
        if p > alpha and index >= LEAST_LISTED:
            return
        p_patch = patches.p_of_cluster(window.sites, window.observed > window.expected) if patches else np.nan
        is_patch = p <= alpha and not (risks_vary and p_patch > alpha)
        yield ScanCluster(**vars(window), p=p, p_patch=p_patch, is_significant=p <= alpha, is_patch=is_patch)


def _sites_of_pools(pools: Array, pool_of_site: Array, centres: Array) -> Array:
    """In the order of the pools, and with the circle's centre first."""
    rank = np.full(len(centres), len(pools))
    rank[pools] = np.arange(len(pools))
    site_ranks = rank[pool_of_site]
    site_ranks[centres[pools[0]]] = -1
    sites = np.flatnonzero(site_ranks < len(pools))
    return sites[np.argsort(site_ranks[sites], kind="stable")]
