"""Kulldorff's scan statistic."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..algorithms.options import ScanFor, ScanRule
from ..translation import tr
from .describing.baselines import CASE_FIELD, STRATA, cases_and_controls
from .describing.clusters import clusters_output
from .describing.families import SITES
from .describing.incidents import (
    AREA_BASELINE,
    AREA_POPULATION,
    AREAS,
    BOUNDARY,
    CELL_SHAPE,
    CELL_SIZE,
    COUNT_FIELD,
    TRAFFIC,
)
from .describing.outputs import Form, Output, Value
from .describing.settings import Setting, advanced, choice, flag, number, only_if
from .describing.significance import ALPHA, PERMUTATIONS, SEED, permutations
from .describing.streets import NETWORK, street_network
from .describing.times import END, START, TIME_FIELD, TIME_STEP
from .describing.tool import Tool, Topic
from .describing.variables import LAYER, NAME_FIELD, OPTIONAL_FIELD, measuring

if TYPE_CHECKING:
    from .running.job import Job, Outcome

MAX_SHARE = number(
    "MAX_SHARE",
    tr("Largest cluster, as a share"),
    tr("Of the population, the area or the events. 0.5 is half. A smaller share gives smaller, separate clusters."),
    ScanRule.max_share,
    most=1,
)
MAX_DISTANCE = number(
    "MAX_DISTANCE", tr("Largest radius (in the distance units)"), tr("If not set, only the share limits a circle.")
)
SCAN_FOR = choice("SCAN_FOR", tr("Look for clusters of"), tr("Looking for both makes each harder to find."), ScanFor)
RECENT = flag(
    "RECENT",
    tr("Only clusters that are still going on"),
    tr("For surveillance: only periods that reach the last time step are tried."),
)


def run(job: Job) -> Outcome:
    from ..algorithms.scanning.scan import scan
    from ..algorithms.scanning.subjects import Comparison
    from ..reports.scan_reports import scan_findings
    from ..reports.scan_summary import ScanWords
    from .running.job import Outcome
    from .running.scan_inputs import read_subject, subject_names
    from .running.scan_outputs import write_scan

    reading, scanning, writing = job.progress.split(2, 10, 2)
    rule = ScanRule(
        max_share=job[MAX_SHARE],
        max_distance=job[MAX_DISTANCE],
        scan_for=job[SCAN_FOR],
        only_recent=job[RECENT],
        maps=job[PERMUTATIONS] or 0,
        seed=job[SEED],
        alpha=job[ALPHA],
    )
    subject = read_subject(job, reading)
    result = scan(subject.model, subject.sample.space, rule, subject.comparison == Comparison.POPULATION, scanning)
    names = subject_names(job, subject)
    write_scan(job, subject, result, names, writing)
    strata = () if subject.placed else job[STRATA]
    return Outcome(result, scan_findings(ScanWords(subject, result, names, strata)), {"N": subject.sample.n})


def _cases() -> list[Setting]:
    about_layer = tr("Districts with cases and a population, or a point for each event, or a table with coordinates.")
    about_field = tr("The number of cases in each row, with a population or a time field. Leave empty for events.")
    about_population = tr("Those at risk, or the expected cases: a field of the layer, or for events one of the areas.")
    return [
        LAYER.worded(about=about_layer),
        OPTIONAL_FIELD.worded(tr("Cases (not for events)"), about_field),
        replace(AREA_POPULATION, label=tr("Population"), about=about_population, other_source=LAYER.name),
    ]


def _times() -> list[Setting]:
    about_time = tr("Looks for outbreaks: places that had more than their usual share of the events for a while.")
    about_step = tr("Such as “1 month” or “2 weeks”. If not set, it is the longest usual step that gives ten.")
    details = advanced(TIME_STEP.worded(tr("Time step"), about_step), RECENT, START, END)
    return [
        TIME_FIELD.worded(tr("Time field"), about_time),
        *only_if(lambda values: values[TIME_FIELD], tr("no time field is given"), *details),
    ]


def _counting() -> list[Setting]:
    in_cells = only_if(
        lambda values: not values[AREAS], tr("areas are given"), BOUNDARY, *advanced(CELL_SIZE, CELL_SHAPE)
    )
    unpeopled = only_if(
        lambda values: values[AREAS] and not values[AREA_POPULATION],
        tr("it is for events in areas without a population"),
        AREA_BASELINE.worded(about=tr("Automatic compares equal areas with their area, and refuses unequal ones.")),
    )
    lines = street_network(tr("Events are then counted on stretches of these lines. Circles stay round."))
    traffic = only_if(
        lambda values: values[NETWORK] and not values[CASE_FIELD],
        tr("it is for events on lines, without controls"),
        TRAFFIC,
    )
    return [*in_cells, *advanced(AREAS, *unpeopled, *lines, *traffic, COUNT_FIELD)]


TOOL = Tool(
    id="scan",
    title=tr("Scan for clusters (Kulldorff)"),
    topic=Topic.LOCAL,
    keywords=tr("scan statistic, Kulldorff, SaTScan, cluster, outbreak, disease, surveillance, space-time, controls"),
    about=tr(
        "Finds the places, and with dates the periods, that have the clearest excess of cases, and tests each.\n"
        "It tries circles of every size, and allows for having tried so many. Give cases with a population, or events: "
        "alone they are compared with the area, with a case field with their controls, and with times with their past."
    ),
    settings=[
        *_cases(),
        *cases_and_controls(),
        *_times(),
        *_counting(),
        *advanced(
            *only_if(
                lambda values: values[OPTIONAL_FIELD] and values[AREA_POPULATION],
                tr("strata need a field of cases, and a population"),
                STRATA,
            ),
            MAX_SHARE,
            MAX_DISTANCE,
            SCAN_FOR,
            replace(NAME_FIELD, source=AREAS.name, other_source=LAYER.name),
            permutations().worded(tr("Simulated maps"), tr("More give finer p-values.")),
            SEED,
            ALPHA,
        ),
        *measuring(),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Scan"),
            tr(
                "The features, or the cells, areas or stretches that hold the events, styled. Those in a significant "
                "cluster have its number in cluster, its ratio in scan_ratio, and its class in scan_class."
            ),
            Form.LAYER,
        ),
        clusters_output(
            tr(
                "The significant clusters, most likely first, or at least the three likeliest. With cluster, "
                "class, sites, area, mean (cases in a site), names, observed, expected, their ratio, llr "
                "(log-likelihood ratio), p, p_patch, radius, start and end."
            )
        ),
    ],
    values=[
        Value("STATISTIC", tr("The largest log-likelihood ratio")),
        Value("P_VALUE", tr("p-value of the most likely cluster")),
        Value("P_PATCH", tr("With a population: p-value of the strongest patch, among risks that differ at random")),
        Value("SIGNIFICANT", tr("Significant clusters")),
        SITES,
    ],
    run=run,
    positional=[OPTIONAL_FIELD, AREA_POPULATION],
)
