"""Settings for counting events."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.options import AreaBaseline, CellShape
from ...translation import tr
from .baselines import CASE_FIELD, cases_and_controls
from .settings import Setting, SettingValues, advanced, choice, for_vectors, number, only_if, optional_field, polygons
from .streets import NETWORK, street_network
from .variables import BAND, FIELDS, OPTIONAL_FIELD, input_layer

BOUNDARY = polygons(
    "BOUNDARY",
    tr("Study area"),
    tr("Where events could have been recorded. If not set, it is the events' convex hull, slightly widened."),
)
CELL_SIZE = number(
    "CELL_SIZE",
    tr("Cell size (in the distance units)"),
    tr(
        "From centre to centre, or the length of a stretch of street. If not set, it follows from the area and the "
        "number of events."
    ),
)
CELL_SHAPE = choice("CELL_SHAPE", tr("Cell shape"), tr("Either way, whole cells are equal on the ground."), CellShape)
AREAS = polygons("AREAS", tr("Or count in these areas"), tr("Districts or plots of your own, in place of cells."))
AREA_POPULATION = replace(
    optional_field(
        "POPULATION",
        tr("Population of the areas"),
        tr("Those at risk, or the effort, in each area. A spot is then an excess over the number to be expected."),
    ),
    source=AREAS.name,
)
AREA_BASELINE = choice(
    "AREA_BASELINE",
    tr("Without a population, compare areas with"),
    tr(
        "Automatic compares a grid of equal areas with their area, just as cells. Of unequal districts it compares the "
        "plain counts, since districts are mostly drawn small where people are many."
    ),
    AreaBaseline,
)
COUNT_FIELD = optional_field(
    "COUNT_FIELD",
    tr("Count field"),
    tr("For rows that stand for several events, such as the birds in a flock. If not set, each row is one event."),
)
TRAFFIC = replace(
    optional_field(
        "TRAFFIC",
        tr("Traffic on the lines"),
        tr("Vehicles, walkers or survey visits. Events are then expected in proportion to length times traffic."),
    ),
    source=NETWORK.name,
)
AREA_NAMES = replace(
    optional_field("NAME_FIELD", tr("Names of the areas"), tr("The finding and the clusters are named by this field.")),
    source=AREAS.name,
)


def values_not_events() -> list[Setting]:
    """The field may be left empty, so that the run itself can point to the tool for events."""
    about = tr("The values to analyse. For events that have no value, use “Hot spots of incidents”.")
    return [*input_layer(), OPTIONAL_FIELD.worded(about=about), BAND]


def counting(only_for_events: bool = False) -> list[Setting]:
    """``only_for_events`` is for a tool that also takes values."""
    why = tr("only events are counted, and in cells only if no areas are given")
    case_field, category = cases_and_controls()
    network, snapping = street_network(tr("Events are then counted on stretches of these lines, in place of cells."))
    settings = for_vectors(
        *only_if(_has_events, tr("only events are counted"), COUNT_FIELD, case_field),
        category,
        *only_if(lambda values: _has_events(values) and not values[AREAS], why, BOUNDARY, CELL_SIZE),
        *only_if(_has_cells, tr("only events are counted, and in cells only without areas or lines"), CELL_SHAPE),
        *only_if(_has_events, why, AREAS, AREA_POPULATION),
        *only_if(_has_unpeopled_areas, tr("it is for events in areas without a population"), *advanced(AREA_BASELINE)),
        *only_if(_has_events, tr("only events are counted"), network),
        *only_if(_has_lines_to_weigh, tr("it is for events on lines, without controls"), TRAFFIC),
        snapping,
    )
    if only_for_events:
        return [each.worded(tr("Events: {label}", label=each.label)) for each in settings]
    return settings


def _has_cells(values: SettingValues) -> bool:
    return _has_events(values) and not values[AREAS] and not values.get(NETWORK)


def _has_lines_to_weigh(values: SettingValues) -> bool:
    return _has_events(values) and bool(values[NETWORK]) and not values[CASE_FIELD]


def _has_unpeopled_areas(values: SettingValues) -> bool:
    return _has_events(values) and bool(values[AREAS]) and not values[AREA_POPULATION]


def _has_events(values: SettingValues) -> bool:
    return not (values.get(OPTIONAL_FIELD) or values.get(FIELDS))


def area_names() -> list[Setting]:
    return only_if(lambda values: values[AREAS], tr("no areas are given"), AREA_NAMES)
