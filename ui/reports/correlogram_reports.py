"""The correlogram's report, and the sentences that other correlograms share."""

from __future__ import annotations

from collections.abc import Sequence

from ...algorithms.arrays import Array
from ...algorithms.distances.classes import ClassTable
from ...algorithms.neighbors.network import Data
from ...algorithms.options import Alternative, Significance
from ...algorithms.structure.class_tests import ClassTests
from ...algorithms.structure.correlogram import Correlogram
from ...translation import tr
from ..figures import curves
from .frame import Findings, Part, Picture, Statement, number
from .wording import (
    class_table,
    correction_references,
    counted_p_text,
    data_method,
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
