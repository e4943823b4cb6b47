"""Settings for counting events, and for tests that count their neighbors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...algorithms.options import CellShape
from ...translation import tr
from .neighborhoods import neighbors
from .settings import Setting, choice, field, for_vectors, number, only_if, polygons
from .variables import measuring, one_variable


def values_not_events() -> list[Setting]:
    """The field may be left empty, so that the run itself can point to the tool for events."""
    about = tr("The values to analyse. For events that have no value, use “Hot spots of incidents”.")
    return [replace(each, about=about, required=False) if each.name == "FIELD" else each for each in one_variable()]


def counting(only_for_events: bool = False) -> list[Setting]:
    """``only_for_events`` is for a tool that also takes values."""
    boundary = polygons(
        "BOUNDARY",
        tr("Study area"),
        tr("Where events could have been recorded. If not set, it is the events' convex hull, slightly widened."),
    )
    size = number(
        "CELL_SIZE",
        tr("Cell size (in the distance units)"),
        tr("From centre to centre. If not set, it follows from the area and the number of events."),
    )
    shape = choice("CELL_SHAPE", tr("Cell shape"), tr("Either way, whole cells are equal on the ground."), CellShape)
    population = field(
        "POPULATION",
        tr("Population of the areas"),
        tr("Those at risk, or the effort, in each area. A spot is then an excess over the number to be expected."),
        required=False,
        source="AREAS",
    )
    areas = polygons("AREAS", tr("Or count in these areas"), tr("Districts or plots of your own, in place of cells."))
    why = tr("only events are counted, and in cells only if no areas are given")
    settings = for_vectors(
        *only_if(lambda values: _has_events(values) and not values["AREAS"], why, boundary, size, shape),
        *only_if(_has_events, why, areas, population),
    )
    if only_for_events:
        return [replace(each, label=tr("Events: {label}", label=each.label)) for each in settings]
    return settings


def _has_events(values: Mapping[str, Any]) -> bool:
    return not (values.get("FIELD") or values.get("FIELDS"))


def unweighted_neighborhood() -> list[Setting]:
    """Exact p-values of counts need every neighbor to weigh the same, so there is no decay to choose."""
    return [*(each for each in neighbors() if each.name != "FILE_VALUES"), *measuring(units_matter=True)]
