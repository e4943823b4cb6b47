"""What the reports of structure functions share: the map of the values, their transform and the windrose."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..algorithms.data.sample import Sample
from ..algorithms.distances.classes import ClassTable
from ..algorithms.grids.grid import Grid
from ..algorithms.options import Values
from ..algorithms.structure.class_tests import ClassTests
from ..translation import tr
from .figures import value_maps, windrose
from .figures.preview import Preview
from .frame import Findings, Picture

MOST_MAPPED_FIELDS = 4


def with_value_map(findings: Findings, data: Sample | Grid, where: Sample | Sequence[Preview]) -> Findings:
    """With the map under the first figure. Legendre and Legendre (1998, 13.1.2) read no structure function without."""
    names = data.names

    def draw() -> Any:
        if not data.levels:
            return value_maps.field_maps(where, names)
        return value_maps.category_map(where if isinstance(where, Sample) else where[0], data.levels[names[0]])

    subject = tr("The categories that were analysed.") if data.levels else tr("The values that were analysed.")
    advice = tr("Read the curve with the map: unlike patterns, such as a slope and a step, can give the same curve.")
    first, *rest = findings.parts
    return replace(findings, parts=[first, Picture(draw, f"{subject} {advice}", can_lead=False), *rest])


def with_transform_named(findings: Findings, names: Sequence[str], kind: Values) -> Findings:
    """With a row of method, and a sentence unless the finding has the transformed variables' ``names`` in it."""
    if kind == Values.AS_THEY_ARE or not names:
        return findings
    if kind == Values.LOGARITHMS:
        sentence = tr("This is for the logarithms of the values.")
        method = tr("Natural logarithms; with zeros, log(1 + x / c), where c is the amount added")
    else:
        sentence = tr("This is for the ranks of the values.")
        method = tr("Ranks within each variable; equal values share their middle rank")
    is_named = all(name in findings.summary for name in names)
    summary = findings.summary if is_named else f"{findings.summary} {sentence}"
    return replace(findings, summary=summary, method=[*findings.method, (tr("Values"), method)])


def with_sill_warning(findings: Findings, kind: Values) -> Findings:
    """A variogram's numbers can be passed on one by one, and then nothing says what they are of."""
    if kind == Values.AS_THEY_ARE:
        return findings
    if kind == Values.LOGARITHMS:
        warning = tr(
            "The nugget and the sills are those of the logarithms, not of the values. To krige with them, tick “Krige "
            "the logarithm” (LOG), which needs values above 0."
        )
    else:
        warning = tr("The nugget and the sills are those of the ranks. Do not krige the values with them.")
    return replace(findings, warnings=[*findings.warnings, warning])


def windrose_pictures(table: ClassTable, tests: ClassTests, name: str, expected: float = 0.0) -> list[Picture]:
    """One picture if there are two or more directions, and else none. ``name`` is the statistic's."""
    if len(table.by_direction()) < 2:
        return []
    caption = tr(
        "Windrose, after Oden and Sokal. Each ring is a distance class, and north is up. Red is alike and blue unlike. "
        "Full segments are significant, small ones are not, and grey ones have too few pairs or only edge sites. Red "
        "reaches farthest along the direction in which the pattern is stretched."
    )
    return [Picture(lambda: windrose.windrose(table, tests, name, expected), caption)]
