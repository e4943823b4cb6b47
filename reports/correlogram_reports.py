"""The correlogram's report, and the sentences that other correlograms share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.distances.classes import ClassTable
from ..algorithms.inference.jackknife import LEAST_SITES
from ..algorithms.lengths import length_text, readable_unit, typeable_length
from ..algorithms.neighbors.network import Data
from ..algorithms.options import Alternative, Significance
from ..algorithms.structure.class_intervals import MOST_CELLS
from ..algorithms.structure.class_tests import ClassTests
from ..algorithms.structure.correlogram import Correlogram
from ..algorithms.structure.variogram import Variogram
from ..translation import tr
from .figures import curves
from .frame import Findings, Part, Picture, Statement, Table
from .intervals import interval_note
from .scale_wording import range_text
from .structure_parts import windrose_pictures
from .whole_correlogram import trend_sentence, trend_warnings, whole_tests_table
from .wording import (
    class_table,
    correction_references,
    counted_p_text,
    data_method,
    significance_method,
)


def whole_p_text(tests: ClassTests) -> str:
    """The p-value of the whole correlogram, as it stands in a sentence."""
    return counted_p_text(tests.global_p, tests.permutations, Alternative.POSITIVE)


def reach_summary(subject: str, table: ClassTable, tests: ClassTests) -> str:
    """The sentence on how far apart sites are still alike in the ``subject``."""
    values = {"subject": subject, "p": whole_p_text(tests)}
    if not tests.is_significant:
        return tr("There is no clear evidence of autocorrelation in {subject} at these distances ({p}).", **values)
    if tests.reach is None:
        return tr(
            "The nearest sites are not significantly alike in {subject}, but the correlogram as a whole is not random "
            "({p}).",
            **values,
        )
    reach = length_text(tests.reach, table.classes.unit)
    if tests.reach >= table.upper.max():
        reach = tr("at least {distance}", distance=reach)
    where = tr(", in the direction where that is farthest") if len(table.by_direction()) > 1 else ""
    return tr(
        "Sites up to {reach} apart are significantly alike in {subject}{where} (whole correlogram: {p}).",
        reach=reach,
        where=where,
        **values,
    )


def correlogram_summary(result: Correlogram) -> str:
    """The reach and the patch size; in cumulative mode, the band where clustering is clearest."""
    name = f"“{result.pairs.data.names[0]}”"
    unit = result.table.classes.unit
    if result.peak_distance is not None:
        if result.peaks_at_widest_band:
            return tr(
                "Clustering of {name} is still getting clearer at {distance}, the widest band tried, so no band "
                "stands out. A trend does that.",
                name=name,
                distance=length_text(result.peak_distance, unit),
            )
        band = typeable_length(result.peak_distance, unit)
        if readable_unit(result.peak_distance, unit)[1] != unit:
            band = f"{length_text(result.peak_distance, unit)} ({band})"
        return tr(
            "Clustering of {name} is clearest within {band}, where z first peaks. That is a good distance band for hot "
            "spots.",
            name=name,
            band=band,
        )
    if result.cumulative:
        return tr("No distance band shows a significant peak of clustering in {name}.", name=name)
    text = reach_summary(name, result.table, result.moran)
    if result.has_trend:
        return f"{text} {trend_sentence(result)}"
    if result.variogram is not None and result.variogram.has_scale:
        text = _scale_summary(result, result.variogram)
    if result.patch_size is not None:
        text += " " + _patch_sentence(result, length_text(result.patch_size, unit))
    return text


def _patch_sentence(result: Correlogram, size: str) -> str:
    if len(result.table.by_direction()) > 1:
        return tr("In the direction where patches are narrowest, highs and lows lie about {size} apart.", size=size)
    return tr("Highs and lows lie about {size} apart, which is the patch size.", size=size)


def _scale_summary(result: Correlogram, fitted: Variogram) -> str:
    """The range that the other tools give, and how much of it the classes show."""
    scale = tr(
        "“{name}” is spatially dependent up to about {range}, the range of its variogram.",
        name=result.pairs.data.names[0],
        range=range_text(fitted),
    )
    reach = result.moran.reach or 0
    values = {"reach": length_text(reach, result.table.classes.unit), "p": whole_p_text(result.moran)}
    if reach < (fitted.longest_range or 0):
        shown = tr("The likeness is strong enough to be significant up to {reach} (whole correlogram: {p}).", **values)
    else:
        shown = tr("It is still significant in the class that ends at {reach} (whole correlogram: {p}).", **values)
    return f"{scale} {shown}"


def correlogram_picture(result: Correlogram, with_geary: bool = True) -> Picture:
    """Moran's I by distance, with Geary's c or, in cumulative mode, with its z."""
    table = result.table
    moran = result.moran
    geary = result.geary
    at = table.upper if result.cumulative else table.distance
    has_bars = len(table.by_direction()) == 1 and np.isfinite(result.moran_interval).any()

    def lines(tests: ClassTests, interval: Array) -> list[curves.Line]:
        spread = np.where(table.unreliable, np.nan, np.abs(interval - tests.statistic)) if has_bars else None
        return curves.lines_of(table, tests.statistic, tests.significant, at, spread)

    def draw() -> Any:
        shown = [curves.Panel(tr("Moran's I"), result.expected, lines(moran, result.moran_interval))]
        if result.cumulative:
            z = curves.lines_of(table, moran.z, moran.significant, at)
            shown.insert(0, curves.Panel(tr("z of Moran's I"), 0, z))
        elif with_geary:
            shown.append(curves.Panel(tr("Geary's c"), 1, lines(geary, result.geary_interval)))
        return curves.correlograms(shown, curves.distance_label(table.classes.unit))

    caption = tr("Correlogram. The dotted line is no autocorrelation; Moran's I lies above it where sites are alike.")
    bars = tr("The bars are confidence intervals for other maps of the same process; the marks test only this map.")
    return Picture(draw, " ".join([caption, bars]) if has_bars else caption)


def correlogram_findings(result: Correlogram, significance: Significance) -> Findings:
    """The curves, a table for each of I and c, and their confidence intervals."""
    parts: list[Part] = [correlogram_picture(result)]
    roses = [] if result.cumulative else windrose_pictures(result.table, result.moran, tr("Moran's I"), result.expected)
    parts += [*roses, whole_tests_table(result)]
    for name, tests in ((tr("Moran's I"), result.moran), (tr("Geary's c"), result.geary)):
        more = {tr("Covariance"): result.covariance} if tests is result.moran else {}
        note = tr("The whole correlogram: {p}. No class is marked unless that is significant.", p=whole_p_text(tests))
        parts.append(class_table(name, result.table, {**tests_columns(name, tests), **more}, note))
    parts.append(_interval_table(result, significance.alpha))
    data = result.pairs.data
    method = class_method(
        tr("Moran's I and Geary's c, with a weight of 1 for each pair in the class"),
        data,
        result.table,
        significance,
        result.permutations,
    )
    references = ["legendre", "cliff", "oden1984", *correction_references(significance)]
    if roses:
        references.append("oden1986")
    warnings = [*data.warnings, *trend_warnings(result), *result.warnings]
    return Findings(correlogram_summary(result), parts, warnings, method, references)


def _interval_table(result: Correlogram, alpha: float) -> Table:
    title = tr("Confidence intervals")
    if np.isnan(result.moran_interval).all():
        note = tr(
            "None: they need {least} or more sites, values that vary in more than one part of the map, and at most "
            "{most:,} cells.",
            least=LEAST_SITES,
            most=MOST_CELLS,
        )
        return Table(title, (), [], note)
    names = (tr("I, lower"), tr("I, upper"), tr("c, lower"), tr("c, upper"))
    limits = dict(zip(names, [*result.moran_interval, *result.geary_interval]))
    return class_table(title, result.table, limits, interval_note(alpha))


def tests_columns(name: str, tests: ClassTests) -> dict[str, Array]:
    """The statistic, under this heading, and its tests, as columns of a table of classes."""
    return {name: tests.statistic, "z": tests.z, "p": tests.p, tr("Adjusted p"): tests.adjusted}


def class_method(
    statistic: str, data: Data, table: ClassTable, significance: Significance, permutations: int
) -> Sequence[Statement]:
    """The statements of method that all correlograms make."""
    return [
        (tr("Statistic"), statistic),
        *data_method(data),
        (tr("Classes"), table.classes.description),
        significance_method(significance, permutations),
    ]
