"""Structure functions. Each result has the tool's class table in ``table``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..algorithms.data.sample import Sample
from ..algorithms.errors import AnalysisError
from ..algorithms.models.trend import detrended
from ..algorithms.options import DEFAULT_SEED, Correction, Correlation, Dissimilarity, Estimator
from ..algorithms.structure import correlogram as correlograms
from ..algorithms.structure import series
from ..algorithms.structure.cross_correlogram import cross_correlogram
from ..algorithms.structure.dissimilarity import SiteMatrix, comparison_matrices, dissimilarities, matrix_from_table
from ..algorithms.structure.mantel import mantel_correlogram, mantel_test
from ..algorithms.structure.spline_correlogram import spline_correlogram
from ..algorithms.structure.synchrony import synchrony as find_synchrony
from ..algorithms.structure.variogram import variogram as find_variogram
from ..translation import tr
from .call import Call, names_of
from .results import Result, table_of, warn


def variogram(layer: Any, field: str, trend_degree: int = 0, **keywords: Any) -> Result:
    """The variogram. ``model`` has the ``nugget``, ``partial_sill`` and ``range`` of the fit."""
    call = Call(layer, keywords)
    settings = (
        call.class_rule(),
        call.model_rule(),
        call.choice("estimator", Estimator),
        call.take("seed", DEFAULT_SEED),
    )
    sample = detrended(call.sample([field]), trend_degree)
    return _tabled(sample, find_variogram(sample, *settings))


def correlogram(
    layer: Any,
    field: str,
    cumulative: bool = False,
    small_sample: bool = False,
    steps: bool = False,
    trend_degree: int = 0,
    **keywords: Any,
) -> Result:
    """Moran's I and Geary's c by class, with ``patch_size`` and ``peak_distance``."""
    call = Call(layer, keywords)
    settings, rule = (
        (call.class_rule(), call.significance(Correction.PROGRESSIVE)),
        call.neighbor_rule() if steps else None,
    )
    sample = detrended(call.sample([field]), trend_degree)
    sample = correlograms.in_steps(sample, rule) if rule else sample
    return _tabled(sample, correlograms.correlogram(sample, *settings, cumulative, small_sample))


def crosscorrelogram(layer: Any, field: str, field2: str, trend_degree: int = 0, **keywords: Any) -> Result:
    """The correlation of ``field`` with ``field2`` at each lag; ``r`` is that at lag 0."""
    call = Call(layer, keywords)
    settings = call.class_rule(), call.significance(Correction.PROGRESSIVE)
    sample = detrended(call.sample([field, field2]), trend_degree)
    return _tabled(sample, cross_correlogram(sample, *settings))


def mantelcorrelogram(layer: Any, fields: str | Sequence[str] | None = None, **keywords: Any) -> Result:
    """The Mantel correlogram of some columns, or of a square DataFrame ``matrix`` labelled by ``id_field``."""
    call = Call(layer, keywords)
    rule, settings = (
        call.class_rule(),
        (call.choice("correlation", Correlation), call.significance(Correction.PROGRESSIVE)),
    )
    sample, matrix = _matrix(call, names_of(fields), [])
    return _tabled(sample, mantel_correlogram(sample, matrix, rule, *settings))


def mantel(
    layer: Any,
    fields: str | Sequence[str] | None = None,
    fields2: str | Sequence[str] | None = None,
    control_fields: str | Sequence[str] | None = None,
    partial: bool = False,
    **keywords: Any,
) -> Result:
    """The Mantel test against distance or ``fields2``, with ``statistic`` and ``p_permutation``."""
    call, second, control = Call(layer, keywords), names_of(fields2), names_of(control_fields)
    kind = call.choice("dissimilarity2", Dissimilarity, Dissimilarity.STANDARDIZED)
    settings = call.choice("correlation", Correlation), call.significance()
    sample, matrix = _matrix(call, names_of(fields), [*second, *control])
    result = mantel_test(
        matrix,
        *comparison_matrices(sample, second, control, partial, kind),
        *settings,
        space=sample.space if second else None,
    )
    warn(sample.warnings, result.warnings)
    return Result(result)


def splinecorrelogram(
    layer: Any,
    fields: str | Sequence[str],
    df: float | None = None,
    max_distance: float | None = None,
    bootstraps: int = 999,
    **keywords: Any,
) -> Result:
    """The spline correlogram, with ``x_intercept`` and ``y_intercept``."""
    call = Call(layer, keywords)
    significance, sample = call.significance(), call.sample(names_of(fields))
    return _tabled(
        sample, spline_correlogram(sample, df, max_distance, bootstraps, significance.alpha, significance.seed)
    )


def synchrony(
    layer: Any,
    fields: str | Sequence[str],
    fields2: str | Sequence[str] | None = None,
    time_field: str | None = None,
    site_field: str | None = None,
    **keywords: Any,
) -> Result:
    """The modified correlogram, with ``mean_r``.

    ``fields`` has a column for each time or, with ``time_field``, just one.
    """
    call, first, second = Call(layer, keywords), names_of(fields), names_of(fields2)
    preparation = call.take("log", False), call.take("detrend", False), call.take("min_overlap", 5)
    settings = call.class_rule(), call.take("trials", 1000), *preparation, call.significance(Correction.HOLM)
    features = call.features([*first, *second, *names_of(time_field), *names_of(site_field)])
    if time_field is None:
        found = series.wide_series(features, first, second, *call.measures)
    elif len(first) == 1 and len(second) <= 1:
        found = series.long_series(features, site_field, time_field, [*first, *second], *call.measures)
    else:
        raise AnalysisError(tr("In long form each series is one column. Give one, or leave out the time field."))
    return _tabled(found.sample, find_synchrony(found, *settings))


def _tabled(sample: Sample, result: Any) -> Result:
    warn(sample.warnings, result.warnings)
    return Result(result, table_of(result.columns()))


def _matrix(call: Call, fields: list[str], others: list[str]) -> tuple[Sample, SiteMatrix]:
    kind, table, similarity = (
        call.choice("dissimilarity", Dissimilarity),
        call.take("matrix"),
        call.take("matrix_is_similarity", False),
    )
    sample = call.sample([*fields, *others])
    if table is None:
        return sample, dissimilarities(sample, fields, kind)
    if fields:
        raise AnalysisError(tr("Both fields and a ready matrix are given. Clear one of them."))
    return sample, matrix_from_table(
        sample, [["id", *table.columns], *table.itertuples(name=None)], call.id_field, similarity
    )
