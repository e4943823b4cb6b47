"""Ripley's K: at what distances events cluster or keep apart."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..translation import tr
from .describing.baselines import CASE_CATEGORY, CASE_FIELD
from .describing.distance_classes import CLASSES, MAX_DISTANCE, max_distance
from .describing.incidents import AREA_POPULATION, AREAS, BOUNDARY, COUNT_FIELD
from .describing.outputs import Form, Output, Value
from .describing.settings import Setting, SettingValues, advanced, only_if
from .describing.significance import ALPHA, SEED, permutations, significance_of
from .describing.streets import NETWORK, street_network
from .describing.times import TIME_FIELD, TIME_LAG
from .describing.tool import Tool, Topic
from .describing.variables import LAYER, UNITS

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.patterns.ripley import ripley
    from ..reports.ripley_reports import ripley_findings
    from .running.job import Outcome
    from .running.patterns import read_pattern

    reading, testing = job.progress.split(1, 12)
    result = ripley(read_pattern(job, reading), job[MAX_DISTANCE], job[CLASSES], significance_of(job), testing)
    job.write_table("OUTPUT", result.columns())
    return Outcome(result, ripley_findings(result))


def _takes_areas(values: SettingValues) -> bool:
    return not (values[NETWORK] or values[CASE_FIELD] or values[TIME_FIELD])


def _baselines() -> list[Setting]:
    """Of several, the events' own past comes first, then controls, then streets, then a population."""
    network, snapping = street_network(tr("Distances run along them, and chance spreads the events along them."))
    time = TIME_FIELD.worded(
        about=tr("Asks whether events that are near in time are also near in space, as by contagion.")
    )
    areas = AREAS.worded(tr("Areas with a population"), tr("Districts, which together are the study area."))
    people = AREA_POPULATION.worded(about=tr("Those at risk in each area. Chance then spreads the events as they are."))
    return [
        *only_if(
            lambda values: not (values[NETWORK] or (values[AREAS] and _takes_areas(values))),
            tr("the streets or the areas are the study area"),
            BOUNDARY,
        ),
        network,
        *only_if(lambda values: not values[TIME_FIELD], tr("the times of all the events are tested"), CASE_FIELD),
        *only_if(lambda values: values[CASE_FIELD], tr("no field tells cases from controls"), CASE_CATEGORY),
        time,
        *advanced(
            *only_if(lambda values: values[TIME_FIELD], tr("no time field is given"), TIME_LAG),
            *only_if(_takes_areas, tr("streets, controls or times are the baseline"), areas, people),
            COUNT_FIELD,
        ),
        snapping,
    ]


def _distances_and_test() -> list[Setting]:
    return advanced(
        max_distance(tr("about a quarter of the study area's width, or less among many events")),
        CLASSES.worded(tr("Number of distances"), tr("Equal steps up to the largest distance. If not set, 50.")),
        UNITS,
        permutations(tr("If not set: 999, or 199 among many events.")).worded(tr("Simulated maps")),
        SEED,
        ALPHA,
    )


_EVENTS = tr("A point for each tree, nest, case or crime, or a table of their coordinates. No field is needed.")
TOOL = Tool(
    id="ripley",
    title=tr("Ripley's K: clustering of events by distance"),
    topic=Topic.SCALE,
    keywords=tr(
        "Ripley, K function, L function, pair correlation, point pattern, multi-distance, envelope, events, regular, "
        "dispersed, case-control, space-time, Knox, network"
    ),
    about=tr(
        "Tests whether events cluster or keep apart, and up to what distance.\n"
        "Give the study area if you have it. In place of an even spread, the events can be compared with streets, "
        "controls, a population or their own past. One test covers all the distances."
    ),
    settings=[LAYER.worded(tr("Events"), _EVENTS), *_baselines(), *_distances_and_test()],
    outputs=[
        Output(
            "OUTPUT",
            tr("Ripley's K by distance"),
            tr(
                "distance, k, l = √(k/π) − distance, and g, the pair correlation. lower and upper are the global "
                "envelope of l, and expected is l by chance."
            ),
            Form.TABLE,
        )
    ],
    values=[
        Value("P_GLOBAL", tr("p-value of the whole curve")),
        Value("REACH", tr("Distance up to which events cluster, or else keep apart")),
        Value("VERDICT", tr("clustered, regular, both or random"), is_text=True),
        Value("P_ADJUSTED", tr("p-value after allowing for a rival cause of clustering, such as a gradient")),
        Value("N", tr("Events, or cases, used")),
    ],
    run=run,
    positional=[BOUNDARY],
)
