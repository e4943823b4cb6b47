"""Reports on correlograms of one or two variables."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.distances.classes import ClassTable
from ...algorithms.neighbors.network import Data
from ...algorithms.options import Alternative, Significance
from ...algorithms.structure.class_tests import ClassTests
from ...algorithms.structure.correlogram import Correlogram
from ...algorithms.structure.cross_correlogram import CrossCorrelogram
from ...algorithms.structure.spline_correlogram import SplineCorrelogram
from ...translation import tr
from ..figures import curves
from .frame import Findings, Part, Picture, Statement, Table, number
from .wording import (
    class_table,
    correction_references,
    counted_p_text,
    data_method,
    independence_method,
    number_table,
    significance_method,
)


def whole_p_text(tests: ClassTests) -> str:
    return counted_p_text(tests.global_p, tests.permutations, Alternative.POSITIVE)


def reach_summary(subject: str, table: ClassTable, tests: ClassTests) -> str:
    values = {"subject": subject, "unit": table.classes.unit, "p": whole_p_text(tests)}
    if not tests.is_significant:
        return tr("There is no clear evidence of autocorrelation in {subject} at these distances ({p}).", **values)
    if tests.reach is None:
        return tr(
            "The nearest sites are not significantly alike in {subject}, but the correlogram as a whole is not random "
            "({p}).",
            **values,
        )
    reach = number(tests.reach)
    if tests.reach >= table.upper.max():
        reach = tr("at least {distance}", distance=reach)
    where = tr(", in the direction where that is farthest") if len(table.by_direction()) > 1 else ""
    return tr(
        "Sites up to {reach} {unit} apart are significantly alike in {subject}{where} (whole correlogram: {p}).",
        reach=reach,
        where=where,
        **values,
    )


def correlogram_summary(result: Correlogram) -> str:
    name, unit = f"“{result.pairs.data.names[0]}”", result.table.classes.unit
    if result.peak_distance is not None:
        values = {"name": name, "distance": number(result.peak_distance), "unit": unit}
        if result.peak_distance >= result.table.upper.max():
            return tr(
                "Clustering of {name} is still getting clearer at {distance} {unit}, the widest band tried, so no "
                "band stands out. A trend does that.",
                **values,
            )
        return tr(
            "Clustering of {name} is clearest within {distance} {unit}, where z first peaks. That is a good distance "
            "band for hot spots.",
            **values,
        )
    if result.cumulative:
        return tr("No distance band shows a significant peak of clustering in {name}.", name=name)
    text = reach_summary(name, result.table, result.moran)
    if result.patch_size is not None:
        text += " " + tr(
            "Highs and lows lie about {size} {unit} apart, which is the patch size.",
            size=number(result.patch_size),
            unit=unit,
        )
    return text


def correlogram_picture(result: Correlogram, with_geary: bool = True) -> Picture:
    table, moran, geary = result.table, result.moran, result.geary
    at = table.upper if result.cumulative else table.distance
    shown = [
        curves.Panel(tr("Moran's I"), result.expected, curves.lines_of(table, moran.statistic, moran.significant, at))
    ]
    if result.cumulative:
        shown.insert(0, curves.Panel(tr("z of Moran's I"), 0, curves.lines_of(table, moran.z, moran.significant, at)))
    elif with_geary:
        shown.append(curves.Panel(tr("Geary's c"), 1, curves.lines_of(table, geary.statistic, geary.significant)))
    caption = tr("Correlogram. The dotted line is no autocorrelation; Moran's I lies above it where sites are alike.")
    return Picture(lambda: curves.correlograms(shown, curves.distance_label(table.classes.unit)), caption)


def correlogram_findings(result: Correlogram, significance: Significance) -> Findings:
    parts: list[Part] = [correlogram_picture(result)]
    for name, tests in ((tr("Moran's I"), result.moran), (tr("Geary's c"), result.geary)):
        extra = {tr("Covariance"): result.covariance} if tests is result.moran else {}
        note = tr("The whole correlogram: {p}. No class is marked unless that is significant.", p=whole_p_text(tests))
        parts.append(class_table(name, result.table, {**tests_columns(name, tests), **extra}, note))
    data = result.pairs.data
    method = class_method(
        tr("Moran's I and Geary's c, with a weight of 1 for each pair in the class"),
        data,
        result.table,
        significance,
        result.permutations,
    )
    references = ["legendre", "cliff", "oden1984", *correction_references(significance)]
    return Findings(correlogram_summary(result), parts, [*data.warnings, *result.warnings], method, references)


def cross_findings(result: CrossCorrelogram, significance: Significance) -> Findings:
    sample, unit, columns = result.sample, result.sample.space.unit, result.columns()
    names = {"first": sample.names[0], "second": sample.names[1]}
    marks = [p <= significance.alpha for p in result.curves_p_independent]
    lines = [
        line
        for curve, marked in zip(result.curves, marks)
        for line in curves.lines_of(curve.table, curve.tests.statistic, marked, curve.sign * curve.table.distance)
    ]
    at_zero = result.independence.adjusted[:1] <= significance.alpha
    lines.append(curves.Line(lines[0].name, np.zeros(1), np.array([result.r]), at_zero, np.zeros(1, bool)))
    caption = tr(
        "Cross-correlogram. With a direction, a positive lag takes “{second}” ahead of “{first}” along it.", **names
    )
    picture = Picture(
        lambda: curves.correlograms([curves.Panel(tr("Cross-correlation"), 0, lines)], tr("Lag ({unit})", unit=unit)),
        caption,
    )
    headers = (
        tr("From ({unit})", unit=unit),
        tr("To ({unit})", unit=unit),
        tr("Mean lag ({unit})", unit=unit),
        tr("Pairs"),
        tr("Direction (°)"),
        "r",
        "z",
        "p",
        tr("Adjusted p"),
        tr("p of independence"),
    )
    note = tr(
        "p and the adjusted p take the sites as interchangeable, so patchy fields pass them though unrelated. The last "
        "column allows for each field's autocorrelation and for all the lags; the finding and the figure rest on it."
    )
    method = class_method(
        tr("Mean product of the standardised values"), sample, result.curves[0].table, significance, result.permutations
    )
    parts: list[Part] = [picture, number_table(tr("Lags"), dict(zip(headers, columns.values())), note)]
    return Findings(
        _cross_summary(result, marks, significance.alpha),
        parts,
        [*sample.warnings, *result.warnings],
        [*method, independence_method(result.independence)],
        ["legendre", "wagner", *correction_references(significance)],
    )


def _cross_summary(result: CrossCorrelogram, marks: list[Array], alpha: float) -> str:
    sample = result.sample
    values = {"first": sample.names[0], "second": sample.names[1], "r": number(result.r)}
    values["p"] = counted_p_text(result.p_independent, result.independence.draws, Alternative.POSITIVE)
    if result.p_independent > alpha:
        return tr(
            "There is no clear evidence that “{first}” and “{second}” are related at any lag, given each one's own "
            "autocorrelation ({p}). At the same site they correlate by {r}.",
            **values,
        )
    summary = tr(
        "“{first}” and “{second}” are related, even given each one's own autocorrelation ({p}). At the same site they "
        "correlate by {r}.",
        **values,
    )
    found = [
        (abs(curve.tests.statistic[row]), curve.tests.statistic[row], curve.sign * curve.table.distance[row])
        for curve, marked in zip(result.curves, marks)
        for row in np.flatnonzero(marked)
    ]
    if not found:
        return summary
    _, r, lag = max(found)
    apart = tr(
        "Apart, the strongest significant correlation is {r}, at a lag of {lag} {unit}.",
        r=number(r),
        lag=number(lag),
        unit=sample.space.unit,
    )
    return f"{summary} {apart}"


def spline_findings(result: SplineCorrelogram, seed: int) -> Findings:
    sample, unit = result.sample, result.sample.space.unit
    values = {"start": number(result.y_intercept), "unit": unit}
    values["p"] = counted_p_text(result.scale.p, result.scale.permutations, Alternative.POSITIVE)
    if result.scale.p > result.alpha:
        summary = tr("There is no clear evidence that near sites are alike ({p}).", **values)
    elif result.y_intercept <= 0:
        summary = tr("Near sites are alike ({p}), but the curve is too rough to tell how far.", **values)
    elif result.x_intercept is None:
        summary = tr(
            "Near sites are alike ({p}). Their correlation is {start} at distance 0, and does not cross 0 within "
            "{distance} {unit}.",
            distance=number(result.distance[-1]),
            **values,
        )
    else:
        summary = tr(
            "Near sites are alike ({p}). Their correlation is {start} at distance 0, and first crosses 0 at "
            "{distance} {unit}.",
            distance=number(result.x_intercept),
            **values,
        )
    level = f"{1 - result.alpha:.0%}"
    rows = [
        (tr("Correlation at distance 0"), result.y_intercept, *result.y_interval),
        (
            tr("First crossing of 0 ({unit})", unit=unit),
            result.x_intercept,
            *(tr("none") if np.isinf(end) else end for end in result.x_interval),
        ),
    ]
    parts: list[Part] = [
        Picture(
            lambda: curves.spline_curve(result),
            tr("Spline correlogram with its pointwise {level} bootstrap envelope.", level=level),
        ),
        Table(
            tr("Intercepts"),
            ("", tr("Estimate"), tr("Lower {level} limit", level=level), tr("Upper {level} limit", level=level)),
            rows,
        ),
    ]
    similarity = (
        tr("Products of standardised values")
        if len(sample.names) == 1
        else tr("Correlations between sites over the fields, less their mean")
    )
    method = [
        (
            tr("Statistic"),
            tr(
                "{similarity}, smoothed by a cubic spline with {freedom:.3g} degrees of freedom",
                similarity=similarity,
                freedom=result.degrees_of_freedom,
            ),
        ),
        *data_method(sample),
        (
            tr("Envelope"),
            tr("{count:,} bootstrap samples of the sites, seed {seed}", count=result.bootstraps, seed=seed),
        ),
    ]
    return Findings(summary, parts, [*sample.warnings, *result.warnings], method, ["bjornstad"])


def tests_columns(name: str, tests: ClassTests) -> dict[str, Array]:
    return {name: tests.statistic, "z": tests.z, "p": tests.p, tr("Adjusted p"): tests.adjusted}


def class_method(
    statistic: str, data: Data, table: ClassTable, significance: Significance, permutations: int
) -> Sequence[Statement]:
    return [
        (tr("Statistic"), statistic),
        *data_method(data),
        (tr("Classes"), table.classes.description),
        significance_method(significance, permutations),
    ]
