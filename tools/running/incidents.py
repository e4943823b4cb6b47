"""From a job's events to the cells, areas or stretches that they are counted in, and back out to a layer of those."""

from __future__ import annotations

from typing import NamedTuple

from ...algorithms.arrays import Array
from ...algorithms.data.doubts import doubts_among
from ...algorithms.data.place_names import PlaceNames
from ...algorithms.data.sample import Features
from ...algorithms.errors import AnalysisError
from ...algorithms.incidents.along_streets import StretchRule, count_on_streets
from ...algorithms.incidents.areas import count_in_areas
from ...algorithms.incidents.controls import CaseLabels, label_cases
from ...algorithms.incidents.counting import Counted, count_in_cells
from ...algorithms.incidents.events import Events, events_of
from ...algorithms.incidents.hot_spots import IncidentSpots
from ...algorithms.incidents.relative_risk import RiskSpots
from ...algorithms.progress import Progress, interruptible
from ...reports.frame import Findings
from ...reports.incident_reports import incident_findings
from ...reports.looks import Look
from ...reports.risk_reports import risk_findings
from ...translation import tr
from ..describing.baselines import CASE_CATEGORY, CASE_FIELD
from ..describing.incidents import (
    AREA_BASELINE,
    AREA_NAMES,
    AREA_POPULATION,
    AREAS,
    BOUNDARY,
    CELL_SHAPE,
    CELL_SIZE,
    COUNT_FIELD,
    TRAFFIC,
)
from ..describing.streets import NETWORK
from ..describing.variables import ID_FIELD, MERGE, measures_of
from .job import Columns, Job
from .reading import unweighted_rule
from .streets import read_streets, snap_to_streets


class Recount(NamedTuple):
    """The size of the cells, if it is set, and the share of a cell by which they are moved."""

    size: float | None
    shift: float = 0.0


def read_events(job: Job, features: Features, progress: Progress) -> Events:
    events = interruptible(lambda: events_of(features, *measures_of(job), job[COUNT_FIELD]), progress)
    job.doubts += doubts_among(events.warnings)
    return events


def read_labels(job: Job, events: Events) -> tuple[Events, CaseLabels | None]:
    """Which events are cases, if a field tells. Those without a value in it are left out."""
    if not job[CASE_FIELD]:
        return events, None
    if job[AREA_POPULATION]:
        raise AnalysisError(
            tr("Cases are compared either with controls (CASE_FIELD) or with a population (POPULATION). Clear one.")
        )
    return label_cases(events, job[CASE_FIELD], job[CASE_CATEGORY])


def merged(job: Job, events: Events, labels: CaseLabels | None, steps: Array | int = 0) -> Events:
    """If that is asked for, one event for each position and step. A case and a control there both stay."""
    if not job[MERGE]:
        return events
    return events.once_each(steps if labels is None else 2 * steps + labels.of(events))


def count_events(
    job: Job,
    events: Events,
    progress: Progress,
    steps: int = 1,
    labels: CaseLabels | None = None,
    recount: Recount | None = None,
) -> Counted:
    """Along streets, in the user's areas, or else in cells. With ``labels``, cases are compared with controls."""
    return _count(job, events, progress, steps, labels, recount or Recount(job[CELL_SIZE])).against_controls(labels)


def _count(
    job: Job, events: Events, progress: Progress, steps: int, labels: CaseLabels | None, cells: Recount
) -> Counted:
    if job.get(NETWORK):
        return _count_on_streets(job, events, progress, steps, labels, cells)
    rule = unweighted_rule(job)
    if job[AREAS]:
        areas = job.other_layer(AREAS, job.field_names(AREA_POPULATION, ID_FIELD, AREA_NAMES))
        return count_in_areas(
            events, areas, job[AREA_POPULATION], job[AREA_BASELINE], measures_of(job), rule, job.reproject, progress
        )
    if job[AREA_POPULATION]:
        raise AnalysisError(tr("The population is a field of the areas, and none are given. Choose them (AREAS)."))
    return count_in_cells(
        events,
        boundary=job.other_layer(BOUNDARY) if job[BOUNDARY] else None,
        shape=job[CELL_SHAPE],
        size=cells.size,
        shift=cells.shift,
        measures=measures_of(job),
        rule=rule,
        reproject=job.reproject,
        progress=progress,
        steps=steps,
        labels=labels,
    )


def _count_on_streets(
    job: Job, events: Events, progress: Progress, steps: int, labels: CaseLabels | None, cells: Recount
) -> Counted:
    if job[AREAS] or job[AREA_POPULATION]:
        raise AnalysisError(
            tr(
                "Events are counted either along lines (NETWORK) or in areas (AREAS, POPULATION). Clear one. To weigh "
                "the lines, choose their traffic (TRAFFIC)."
            )
        )
    joining, snapping, counting = progress.split(2, 1, 1)
    traffic = None if labels else job.get(TRAFFIC)
    streets = read_streets(job, events.ruler, joining, [traffic] if traffic else [])
    snapped = snap_to_streets(job, streets, events.xy, snapping)
    boundary = job.other_layer(BOUNDARY) if job[BOUNDARY] else None
    rule = StretchRule(cells.size, traffic, boundary, unweighted_rule(job))
    return count_on_streets(events, snapped, rule, measures_of(job), job.reproject, counting, steps, labels)


def write_counted(job: Job, counted: Counted, columns: Columns, look: Look, progress: Progress) -> None:
    if not counted.in_areas:
        job.write_shapes("OUTPUT", counted.sample.features.shapes, columns, look, progress)
    else:
        job.write_layer("OUTPUT", columns, look, progress, source=AREAS)


def findings_of(result: IncidentSpots, names: PlaceNames | None) -> Findings:
    if not isinstance(result, RiskSpots):
        return incident_findings(result)
    return risk_findings(result, names or PlaceNames(result.counted.sample))
