"""The report of a first look: what was found, why each choice was made, and what to run next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..algorithms.baselines.counts import CountSigns
from ..algorithms.data.place_names import PlaceNames
from ..algorithms.exploration import CURVE_CORRECTION, Exploration
from ..algorithms.grids.grid import Grid
from ..algorithms.options import Significance
from ..algorithms.structure.trend_test import BroadTrend
from ..algorithms.value_checks import ValueChecks
from ..translation import tr
from .cluster_reports import ClusterView, strongest_sentences, with_cluster_tables
from .correlogram_reports import correlogram_picture, correlogram_summary
from .figures import scatter
from .figures.preview import Preview
from .frame import Bullets, Findings, Part, Picture, Statement, number
from .global_reports import verdict
from .local_reports import class_picture, local_summary
from .places import marked_places
from .scale_wording import scale_summary, variogram_summary
from .variogram_reports import curve_picture
from .wording import network_method, sentences, significance_method


def exploration_findings(
    result: Exploration,
    previews: Sequence[Preview | None],
    places: PlaceNames | None = None,
    counts: CountSigns | None = None,
    clusters: ClusterView | None = None,
) -> Findings:
    """The maps, the checks, the scale and the next steps. ``previews`` are those of the LISA and the hot spots."""
    data = result.network.data
    name = data.names[0]
    overall = verdict(result.moran, result.lisa.significance, name, is_p_bounded=result.is_p_bounded)
    why = [
        result.reason,
        tr("Neighbors: {description}.", description=result.network.description),
        tr(
            "Every site is tested, so some would pass by luck. The maps control the false discovery rate: on average "
            "at most 1 in 20 marked sites is a false alarm."
        ),
    ]
    where = [sentences(local_summary(each), marked_places(each, places)) for each in (result.lisa, result.hot_spots)]
    on_counts = _count_advice(counts, name)
    parts: list[Part] = [
        class_picture(result.lisa, previews[0]),
        class_picture(result.hot_spots, previews[1]),
        Bullets(tr("Where?"), where),
        Bullets(tr("Why these neighbors?"), why),
        Bullets(tr("The data"), _checks(result)),
        Picture(lambda: scatter.histogram(result.checks.sample.values[0], name, tr("Sites")), tr("The values.")),
        Bullets(tr("At what scale?"), _scale(result)),
        correlogram_picture(result.correlogram, with_geary=False),
        curve_picture(result.variogram),
        Bullets(tr("What to run next"), [*filter(None, [on_counts]), *_next_steps(result)]),
    ]
    references = ["moran", "cliff", "anselin1995", "ord", "benjamini", "legendre"]
    scale = scale_summary(result.variogram) if result.is_autocorrelated and result.variogram.has_scale else ""
    marked = sentences(local_summary(result.lisa), strongest_sentences(clusters)) if clusters else where[0]
    summary = sentences(overall, marked, scale, on_counts if counts and counts.are_clear else "")
    findings = Findings(summary, parts, [*data.warnings, *result.warnings], _method(result), references)
    return with_cluster_tables(findings, clusters) if clusters else findings


def _scale(result: Exploration) -> list[str]:
    """One scale: the variogram's range, or where it has none, the correlogram's reach."""
    if result.variogram.has_scale:
        return [variogram_summary(result.variogram)]
    return [correlogram_summary(result.correlogram), variogram_summary(result.variogram)]


def _method(result: Exploration) -> list[Statement]:
    lisa = result.lisa
    how = tr("An upper limit of p under randomisation, by Cantelli's inequality") if result.is_p_bounded else ""
    _, global_test = significance_method(Significance(seed=lisa.significance.seed), len(result.moran.null), how)
    _, local_tests = significance_method(lisa.significance, lisa.permutations, lisa.test_description)
    curve = result.correlogram
    _, class_tests = significance_method(replace(lisa.significance, correction=CURVE_CORRECTION), curve.permutations)
    return [
        *network_method(result.network),
        (tr("Global test"), global_test),
        (tr("Local tests"), local_tests),
        (tr("Correlogram"), curve.table.classes.description),
        (tr("Correlogram's tests"), class_tests),
    ]


def _checks(result: Exploration) -> list[str]:
    return [
        _skewness_text(result.checks),
        _outlier_text(result.checks),
        _trend_text(result.trend),
        _island_text(result.moran.islands),
        tr("Distances: {description}.", description=result.network.data.ruler.description),
    ]


def _skewness_text(checks: ValueChecks) -> str:
    skewness = number(round(checks.skewness, 2))
    if not checks.is_skewed:
        return tr("The values are not strongly skewed (skewness {skewness}).", skewness=skewness)
    return tr(
        "The values are strongly skewed (skewness {skewness}), so a few extreme ones weigh heavily.", skewness=skewness
    )


def _outlier_text(checks: ValueChecks) -> str:
    if not checks.outliers:
        return tr("There are no far outliers.")
    return tr(
        "Far outliers, over three interquartile ranges beyond the quartiles: {outliers:,}. The farthest is "
        "{farthest}. Check that they are real.",
        outliers=checks.outliers,
        farthest=number(checks.farthest),
    )


def _trend_text(trend: BroadTrend) -> str:
    if not trend.is_strong:
        return tr(
            "There is no clear evidence of a strong trend across the area (a plane explains {share:.0%}).",
            share=trend.share,
        )
    return tr(
        "A broad trend across the area explains {share:.0%} of the variance, and by itself makes neighbors alike.",
        share=trend.share,
    )


def _island_text(islands: int) -> str:
    if not islands:
        return tr("Every site has a neighbor.")
    return tr("Sites with no neighbors: {islands:,}.", islands=islands)


def _count_advice(counts: CountSigns | None, name: str) -> str:
    if counts is None:
        return ""
    if counts.population:
        return tr(
            "“{name}” looks like counts that grow with “{population}”, so these maps partly show where that is large. "
            "To find raised rates, run “Hot spots” (hotspots) with “{population}” as the population.",
            name=name,
            population=counts.population,
        )
    return tr(
        "If “{name}” counts cases among unequal populations, these maps partly show where people live. To find raised "
        "rates, run “Hot spots” (hotspots) with a population. “Moran's I for rates” tests whether they cluster.",
        name=name,
    )


def _next_steps(result: Exploration) -> list[str]:
    return [*_steps_for_values(result), *_steps_for_pattern(result)]


def _steps_for_values(result: Exploration) -> list[str]:
    checks = result.checks
    least = result.network.data.moments[0].least
    steps = []
    if checks.is_binary:
        steps.append(tr("The values are of two kinds. “Join counts” tests whether those cluster."))
    elif checks.logarithm_helps:
        how = tr("the logarithm of the values") if least > 0 else tr("log(value + 1)")
        steps.append(tr("Run this again on {how}, so that the largest values weigh less.", how=how))
    elif checks.is_skewed:
        steps.append(
            tr("Check the extreme values. If they are real, run this again on ranks, so that they weigh less.")
        )
    return steps


def _steps_for_pattern(result: Exploration) -> list[str]:
    is_raster = isinstance(result.network.data, Grid)
    steps = []
    if result.trend.is_strong:
        steps.append(tr("Run “Correlogram” with a trend of degree 1 removed, to see whether patches remain."))
    if result.is_autocorrelated:
        if result.variogram.direction and result.variogram.direction.is_significant:
            steps.append(tr("Run “Variogram” with the directions 0, 45, 90, 135, to see the curve in each."))
        steps.append(
            tr(
                "Ordinary tests are too generous on these data. To relate them to another variable, use “Correlation "
                "test” or “Spatial regression”."
            )
        )
        if not is_raster:
            steps.append(tr("To predict between the sites, use “Kriging”."))
    else:
        steps.append(
            tr(
                "A pattern may exist at another scale or in one direction. Try “Correlogram” with a shorter largest "
                "distance, or with directions."
            )
        )
    return steps
