"""Reports on whole-map statistics."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..algorithms.indicators.global_results import GlobalResult, NullHypothesis
from ..algorithms.inference.jackknife import LEAST_SITES, null_half_width
from ..algorithms.neighbors.network import Network
from ..algorithms.options import Alternative, Significance
from ..translation import tr, trn
from .figures import scatter
from .frame import Findings, Part, Picture, Table, number
from .intervals import interval_note, limits_table
from .wording import (
    counted_p_text,
    independence_method,
    network_method,
    network_warnings,
    p_bound_text,
    significance_method,
)

_HYPOTHESES = {
    NullHypothesis.RANDOMISATION: tr("Randomisation"),
    NullHypothesis.INDEPENDENT_ERRORS: tr("Independent, normal errors"),
    NullHypothesis.COMMON_RISK: tr("One common risk"),
}


def verdict(
    result: GlobalResult,
    significance: Significance,
    name: str,
    readings: Sequence[str] = (),
    is_p_bounded: bool = False,
) -> str:
    """``readings`` replace the sentences for a positive, a negative and no finding."""
    positive, negative, neither = readings or (
        tr("“{name}” is spatially clustered: neighbors are more alike than chance would make them", name=name),
        tr("“{name}” is spatially dispersed: neighbors differ more than chance would make them", name=name),
        tr("There is no clear evidence of a spatial pattern in “{name}” among these neighbors", name=name),
    )
    if result.centred:
        return tr(
            "{verdict} {statistic} = {value}, expected {expected}, {p}; it also reflects which sites have many "
            "neighbors.",
            verdict=verdict(result.centred, significance, name),
            statistic=result.name,
            value=number(result.statistic),
            expected=number(result.expected),
            p=counted_p_text(result.p, len(result.null), significance.alternative),
        )
    reading = {1: positive, -1: negative, 0: neither}[result.direction(significance.alpha)]
    if result.independence:
        return tr(
            "{reading}, allowing for each one's own autocorrelation ({statistic} = {value}, {p}).",
            reading=reading,
            statistic=result.name,
            value=number(result.statistic),
            p=counted_p_text(result.independence.p, result.independence.draws, Alternative.POSITIVE),
        )
    return tr(
        "{reading} ({statistic} = {value}, expected {expected}, z = {z}, {p}).",
        reading=reading,
        statistic=result.name,
        value=number(result.statistic),
        expected=number(result.expected),
        z=number(round(result.z_score, 2)),
        p=p_bound_text(result.p)
        if is_p_bounded
        else counted_p_text(result.p, len(result.null), significance.alternative),
    )


def high_low_readings(name: str) -> tuple[str, str, str]:
    """General G's sentences for a positive, a negative and no finding."""
    return (
        tr("High values of “{name}” lie together more than chance would put them", name=name),
        tr(
            "High values of “{name}” lie together less than chance would put them, as when the low ones cluster",
            name=name,
        ),
        tr("There is no clear evidence that high values of “{name}” lie together", name=name),
    )


def bivariate_readings(first: str, second: str) -> tuple[str, str, str]:
    """The sentences for a positive, a negative and no relation between two fields."""
    return (
        tr("Where “{first}” is high, “{second}” tends to be high at the neighbors", first=first, second=second),
        tr("Where “{first}” is high, “{second}” tends to be low at the neighbors", first=first, second=second),
        tr(
            "There is no clear evidence that “{first}” is related to “{second}” at the neighbors",
            first=first,
            second=second,
        ),
    )


def global_findings(
    result: GlobalResult,
    network: Network,
    significance: Significance,
    references: Sequence[str],
    readings: Sequence[str] = (),
    names: Sequence[str] = (),
) -> Findings:
    """The report on one statistic. ``readings`` are as for ``verdict``, and ``names`` replace the variables'."""
    names = names or network.data.names
    parts: list[Part] = [*_pictures(result, names), _tests_table(result)]
    method = [
        (tr("Statistic"), result.name),
        *network_method(network),
        significance_method(significance, len(result.null), _how_tested(result, significance.seed)),
    ]
    if result.independence:
        method.append(independence_method(result.independence))
        references = [*references, "wagner"]
    if result.interval:
        parts.append(_interval_table(result, result.interval, significance.alpha))
    return Findings(
        verdict(result, significance, names[0], readings),
        parts,
        [*network_warnings(network), *result.warnings],
        method,
        [*references, "cliff"],
    )


def _how_tested(result: GlobalResult, seed: int) -> str:
    """Empty for plain permutations, and for their normal approximation."""
    if result.hypothesis == NullHypothesis.RANDOMISATION:
        return ""
    if not len(result.null):
        return tr("Normal approximation; null hypothesis: {name}", name=_HYPOTHESES[result.hypothesis])
    values = {"seed": seed}
    if result.hypothesis == NullHypothesis.COMMON_RISK:
        return trn(
            "{count:,} map simulated with one common risk, seed {seed}",
            "{count:,} maps simulated with one common risk, seed {seed}",
            len(result.null),
            **values,
        )
    return trn(
        "{count:,} permutation of the residuals, fitted again, seed {seed}",
        "{count:,} permutations of the residuals, each fitted again, seed {seed}",
        len(result.null),
        **values,
    )


def _draws_name(result: GlobalResult) -> str:
    return tr("Simulated maps") if result.hypothesis == NullHypothesis.COMMON_RISK else tr("Permutations")


def _pictures(result: GlobalResult, names: Sequence[str]) -> list[Picture]:
    pictures = []
    if result.scatter is not None:
        caption = tr(
            "Moran scatterplot: each site against its neighbors. A rising line means that like values lie together."
        )
        pictures.append(Picture(lambda: scatter.moran_scatterplot(result.scatter, names[0], names[-1]), caption))
    # For two fields the rearrangements lose their autocorrelation, and the picture would overstate the evidence.
    if result.p_permutation is not None and not result.independence:
        caption = trn(
            "The statistic for {count:,} random rearrangement of the data, and as observed.",
            "The statistic for {count:,} random rearrangements of the data, and as observed.",
            len(result.null),
        )
        if result.hypothesis == NullHypothesis.COMMON_RISK:
            caption = tr("The statistic on maps simulated with one common risk, and as observed.")
        draw = partial(scatter.null_distribution, result.null, result.statistic, result.name, _draws_name(result))
        pictures.append(Picture(draw, caption))
    return pictures


def _tests_table(result: GlobalResult) -> Table:
    tests = [(_HYPOTHESES[result.hypothesis], result.expected, result.variance, result.z_score, result.p_value)]
    if result.normality and result.hypothesis == NullHypothesis.RANDOMISATION:
        tests.append((tr("Normality"), result.expected, *result.normality))
    if result.p_permutation is not None:
        tests.append(
            (_draws_name(result), float(result.null.mean()), float(result.null.var()), np.nan, result.p_permutation)
        )
    if result.independence:
        tests.append(
            (tr("Unrelated fields, each with its autocorrelation"), np.nan, np.nan, np.nan, result.independence.p)
        )
    header = (tr("Null hypothesis"), tr("Expected"), tr("Variance"), "z", "p")
    note = trn(
        "{n:,} sites, {links:,} directed links, {count:,} island.",
        "{n:,} sites, {links:,} directed links, {count:,} islands.",
        result.islands,
        n=result.n,
        links=result.links,
    )
    return Table(f"{result.name} = {number(result.statistic)}", header, tests, note)


def _interval_table(result: GlobalResult, interval: tuple[float, float], alpha: float) -> Table:
    half = float(null_half_width(result.variance, alpha))
    lower = result.statistic - half
    if result.alike_sign < 0:  # Geary's c cannot be negative
        lower = max(lower, 0.0)
    rows = [
        (tr("Allowing for the pattern"), result.statistic, *interval),
        (tr("Cliff and Ord's, which assumes none"), result.statistic, lower, result.statistic + half),
    ]
    lacking = tr(
        "The first interval needs {least} or more sites, and values that vary in more than one part of the map.",
        least=LEAST_SITES,
    )
    return limits_table(
        tr("Confidence interval"), rows, alpha, lacking if np.isnan(interval[1]) else interval_note(alpha)
    )
