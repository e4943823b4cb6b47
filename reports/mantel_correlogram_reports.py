"""The Mantel correlogram's report."""

from __future__ import annotations

from ..algorithms.options import Correlation, Significance
from ..algorithms.phrases import phrased
from ..algorithms.structure.mantel_correlogram import MantelCorrelogram
from ..translation import tr
from .correlogram_reports import class_method, reach_summary, tests_columns
from .figures import curves
from .frame import Findings, Part, Picture
from .structure_parts import windrose_pictures
from .wording import (
    class_table,
    correction_references,
)


def mantel_correlogram_findings(
    result: MantelCorrelogram, correlation: Correlation, significance: Significance
) -> Findings:
    """The curve and its table, with a sentence on the reach."""
    table = result.table
    tests = result.tests
    data = result.pairs.data
    panel = curves.Panel(tr("Mantel r"), 0, curves.lines_of(table, tests.statistic, tests.significant))
    caption = tr("Mantel correlogram. Above 0, the sites of a class are more alike than the other pairs.")
    parts: list[Part] = [
        Picture(lambda: curves.correlograms([panel], curves.distance_label(table.classes.unit)), caption),
        *windrose_pictures(table, tests, tr("Mantel r")),
        class_table(tr("Classes"), table, tests_columns(tr("Mantel r"), tests)),
    ]
    values = {"correlation": correlation.label, "matrix": result.description}
    statistic = phrased(
        tr("{correlation} correlation of class membership with {matrix}, sign reversed", **values),
        tr(
            "{matrix}. Each class's statistic was the {correlation} correlation between the dissimilarities and "
            "membership of that class, with its sign reversed so that positive values mean similarity",
            **values,
        ),
    )
    method = class_method(statistic, data, table, significance, result.permutations)
    references = ["oden1986", "legendre", *correction_references(significance)]
    return Findings(
        reach_summary(tr("the variables compared"), table, tests),
        parts,
        [*data.warnings, *result.warnings],
        method,
        references,
    )
