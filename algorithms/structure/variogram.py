"""The empirical variogram and its fitted models."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..covariance.anisotropy import fit_anisotropy, with_ellipse
from ..covariance.weighted_fit import ALL_SHAPES, EmpiricalVariogram, VariogramFit, fit_models
from ..data.sample import Sample
from ..distances.class_rules import unused_class_settings
from ..distances.classes import ClassTable
from ..distances.pairs import Pairs, Term, thinned_to_pairs
from ..distances.probes import probe_patches
from ..grids.binned_sites import binned_sites
from ..grids.grid import Grid
from ..grids.lags import find_pairs
from ..inference.permutations import generator
from ..lengths import band_text
from ..options import DEFAULT_SEED, ClassRule, Estimator, ModelRule, Shape
from ..progress import Progress, silent
from .direction_test import DirectionTest, direction_test
from .range_check import check_range
from .scale import (
    SPAN_IN_RANGES,
    STRUCTURE_LEVEL,
    Scale,
    find_scale,
    resolving_classes,
    wants_default_classes,
    with_close_pairs_apart,
)
from .trend_test import broad_trend
from .variogram_result import Variogram

DEFAULT_MAX_LAG = 0.5  # of the largest distance; beyond it, only the sites at the edges form pairs
AFFORDABLE_PAIRS = 60_000_000
SAMPLED_PAIRS = 20_000_000  # of a layer with more, for its range alone
AFFORDABLE_CELLS = 4_000_000
SAMPLED_CELLS = 200_000  # of a raster with more
_LEAST_CLASSES_IN_RANGE = 1.5  # with fewer, a single class would have to show both the nugget and the rise


def variogram(
    data: Sample | Grid,
    classes: ClassRule = ClassRule(),
    rule: ModelRule = ModelRule(),
    estimator: Estimator = Estimator.CLASSICAL,
    seed: int = DEFAULT_SEED,
    progress: Progress = silent,
    shapes: Sequence[Shape] = ALL_SHAPES,
    scale: Scale | None = None,
    diagnose: bool = True,
    of_residuals: bool = False,
    pairs: Pairs | None = None,
) -> Variogram:
    """γ(h) = Σ (x_i − x_j)² / 2N over the N pairs of a class, or Cressie and Hawkins's (1980) robust estimate.

    It assumes that the spread of a difference depends only on the lag, not on the place (Cressie 1993). The result's
    ``gamma`` has an item for each row of its ``table``. A caller that has found the ``scale``, or the classed
    ``pairs``, passes them. With ``diagnose``, the range gets its interval, and a trend and any anisotropy are
    tested too.
    """
    data.moments[0].require_variation(data.names[0])
    given_limit = classes.breaks[-1] if classes.breaks else classes.max_distance
    scaling, summing, fitting, checking, by_direction = progress.split(5, 83, 2, 5, 5)
    if scale is None:
        scale = find_scale(data, seed, scaling, max_distance=given_limit, of_residuals=of_residuals)
    if pairs is None:
        robust = estimator == Estimator.CRESSIE_HAWKINS
        pairs = find_pairs(data, _resolved(data, classes, scale), DEFAULT_MAX_LAG, seed, robust, progress.check_only)
    found = _semivariances(pairs, estimator, summing)
    structured = scale.p <= STRUCTURE_LEVEL
    fits = fit_models(found.overall, rule, shapes, structured, fitting) if found.overall.can_be_fitted else []
    anisotropy = fit_anisotropy(found.by_direction(), fits[0].model, rule.weights) if fits else None
    warnings = [*unused_class_settings(classes), *found.pairs.warnings, *found.table.warnings, *_fit_warnings(fits)]
    if structured and not wants_default_classes(data, classes):
        warnings += _coarse_class_warnings(found, scale)
    result = Variogram(
        pairs=found.pairs,
        table=found.table,
        gamma=found.gamma,
        overall=found.overall,
        fits=tuple(fits),
        anisotropy=anisotropy,
        estimator=estimator,
        scale=scale,
        trend=None,
        direction=None if structured else DirectionTest(1.0),
        warnings=tuple(warnings),
    )
    if diagnose:
        result = _with_range_checked(result, data, classes, rule, seed, checking)
        result = with_direction(result, data, by_direction)
    if anisotropy and (result.direction is None or result.direction.is_significant):
        return replace(result, warnings=(*result.warnings, *anisotropy.warnings))
    return result


def _with_range_checked(
    result: Variogram, data: Sample | Grid, classes: ClassRule, rule: ModelRule, seed: int, progress: Progress
) -> Variogram:
    """With the test of a trend and the range's interval. If all was left open, a rejected model is replaced."""
    if not result.is_structured:
        return result
    trending, checking = progress.split(1, 3)
    result = replace(result, trend=broad_trend(data, seed, trending))
    if result.has_trend or not result.fits or rule.range is not None or rule.anisotropy_ratio != 1:
        return result
    is_open = classes == ClassRule() and rule == ModelRule() and result.estimator == Estimator.CLASSICAL
    check = check_range(data, result.fits, result.overall.bounds.longest if is_open else 0, checking)
    if check is None or check.likelier is None:
        return replace(result, check=check)
    fits = (VariogramFit(check.likelier, np.nan, np.nan, ()), *result.fits)
    warnings = tuple(warning for warning in result.warnings if warning not in result.fits[0].warnings)
    return replace(result, check=check, fits=fits, warnings=warnings)


def with_direction(result: Variogram, data: Sample | Grid, progress: Progress) -> Variogram:
    """With the test of anisotropy, among the directions of the classes or else all round."""
    directions = result.table.classes.rule.directions
    if not result.is_structured or len({angle % 180 for angle in directions}) == 1:
        return result
    patches = probe_patches(data, SPAN_IN_RANGES * result.scale.range, generator(DEFAULT_SEED), progress)
    test = direction_test(patches, directions, progress)
    model = result.model
    if directions or test.ratio == 1 or model is None or not model.partial_sill or model.ratio != 1:
        return replace(result, direction=test)
    lags = np.linspace(0, min(model.range, result.overall.bounds.longest), 20)
    return replace(result, direction=test, stretched=with_ellipse(model, test.ratio, test.axis, lags))


@dataclass(frozen=True)
class _Semivariances:
    """``gamma`` has an item for each row of the ``table``. The ``overall`` classes end at ``limits``."""

    pairs: Pairs
    table: ClassTable
    gamma: Array
    overall: EmpiricalVariogram
    limits: Array

    def by_direction(self) -> dict[float, EmpiricalVariogram]:
        return {
            direction: EmpiricalVariogram(self.table.distance[rows], self.gamma[rows], self.table.pairs[rows])
            for direction, rows in self.table.by_direction()
            if direction is not None
        }


def _resolved(data: Sample | Grid, classes: ClassRule, scale: Scale) -> ClassRule:
    if wants_default_classes(data, classes):
        resolving = resolving_classes(classes, scale, data.n, DEFAULT_MAX_LAG)
        return with_close_pairs_apart(resolving, scale, data.n, DEFAULT_MAX_LAG)
    return classes


def _semivariances(pairs: Pairs, estimator: Estimator, progress: Progress) -> _Semivariances:
    robust = estimator == Estimator.CRESSIE_HAWKINS
    sums = pairs.sums([Term.ROOT_DIFFERENCE if robust else Term.SQUARED_DIFFERENCE], progress)
    mean = ratio(sums.terms[0, 0], sums.pairs)
    # Cressie and Hawkins's (1980) bias correction, with the two terms that gstat uses.
    mean_square = mean**4 / (0.457 + ratio(0.494, sums.pairs)) if robust else mean
    gamma = mean_square / 2 * pairs.data.moments[0].sd ** 2
    table = pairs.classes.table(sums.pairs, sums.distances)
    together = pairs.classes.table(sums.pairs, sums.distances, slice(0, pairs.classes.count))
    overall = EmpiricalVariogram(together.distance, gamma[together.rows], together.pairs)
    return _Semivariances(pairs, table, gamma[table.rows], overall, together.upper)


def _fit_warnings(fits: Sequence[VariogramFit]) -> Sequence[str]:
    if fits:
        return fits[0].warnings
    return [tr("No model was fitted: that takes three or more classes with pairs. Use more classes.")]


def _coarse_class_warnings(found: _Semivariances, scale: Scale) -> list[str]:
    if not scale.range < _LEAST_CLASSES_IN_RANGE * found.limits[0]:
        return []
    warning = tr(
        "Most of the dependence lies within the first class or two, so these classes cannot show its range or the "
        "nugget. Clear the class settings, or give a largest distance of about {distance}.",
        distance=band_text(SPAN_IN_RANGES * scale.range, found.table.classes.unit, digits=2),
    )
    return [warning]


def affordable_variogram(
    data: Sample | Grid,
    scale: Scale,
    classes: ClassRule = ClassRule(),
    rule: ModelRule = ModelRule(),
    shapes: Sequence[Shape] = ALL_SHAPES,
    progress: Progress = silent,
) -> Variogram:
    """With no tests of trend or direction, and of a random sample of the sites if all their pairs would take long."""
    if isinstance(data, Sample):
        data = thinned_to_pairs(data, _resolved(data, classes, scale), AFFORDABLE_PAIRS, DEFAULT_MAX_LAG)
    return variogram(data, classes, rule, progress=progress, shapes=shapes, scale=scale, diagnose=False)


def usual_variogram(data: Sample | Grid, scale: Scale, seed: int, progress: Progress) -> Variogram:
    """What ``variogram`` finds with no settings, short of a direction. Whatever states a scale takes it from here."""
    sampling, fitting, checking = progress.split(1, 5, 4)
    if isinstance(data, Sample):
        fitted = _variogram_of_any_size(data, scale, fitting)
    else:
        used = data.as_sample(SAMPLED_CELLS, seed, sampling) if data.n > AFFORDABLE_CELLS else data
        fitted = affordable_variogram(used, scale, progress=fitting)
    return _with_range_checked(fitted, data, ClassRule(), ModelRule(), seed, checking)


def _variogram_of_any_size(sample: Sample, scale: Scale, progress: Progress) -> Variogram:
    """Of all pairs if they are few, as in ``variogram``. Else of all sites in bins, or failing that of some sites."""
    classes = _resolved(sample, ClassRule(), scale)
    pairs = None
    if thinned_to_pairs(sample, classes, AFFORDABLE_PAIRS, DEFAULT_MAX_LAG).n < sample.n:
        pairs = binned_sites(sample, classes, DEFAULT_MAX_LAG, progress.check_only)
        if pairs is None:
            sample = thinned_to_pairs(sample, classes, SAMPLED_PAIRS, DEFAULT_MAX_LAG)
    return variogram(sample, progress=progress, scale=scale, diagnose=False, pairs=pairs)
