"""From a job to its pattern of events, with their region and their baseline."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...algorithms.errors import AnalysisError
from ...algorithms.incidents.areas import count_in_areas
from ...algorithms.incidents.controls import label_cases
from ...algorithms.incidents.events import Events
from ...algorithms.incidents.plane import plane_for
from ...algorithms.options import AreaBaseline, NeighborRule
from ...algorithms.patterns.baselines import Baseline, PointPattern
from ...algorithms.patterns.dates import dated_events
from ...algorithms.patterns.junctions import moved_to_junctions
from ...algorithms.patterns.regions import StreetRegion, open_region, peopled_region
from ...algorithms.progress import Progress
from ...translation import tr
from ..describing.baselines import CASE_CATEGORY, CASE_FIELD
from ..describing.incidents import AREA_POPULATION, AREAS, BOUNDARY, COUNT_FIELD
from ..describing.streets import NETWORK
from ..describing.times import TIME_FIELD, TIME_LAG
from ..describing.variables import MERGE, measures_of
from .dating import read_dated
from .incidents import read_events
from .job import Job
from .streets import read_streets, snap_to_streets


def read_pattern(job: Job, progress: Progress) -> PointPattern:
    """Areas without a population are just the study area."""
    reading, placing = progress.split(1, 1)
    events, baseline = _events_and_baseline(job, reading)
    if job[NETWORK]:
        return PointPattern(_street_region(job, events, placing), baseline)
    if baseline is None and job[AREA_POPULATION]:
        return _peopled_pattern(job, events, placing)
    outline = AREAS if baseline is None and job[AREAS] else BOUNDARY
    boundary = job.other_layer(outline) if job[outline] else None
    return PointPattern(open_region(events, boundary, job.reproject, placing), baseline)


def _events_and_baseline(job: Job, progress: Progress) -> tuple[Events, Baseline]:
    """Merging keeps one event of each time, or one case and one control, at a position."""
    reading, checking = progress.split(3, 1)
    if time_field := job[TIME_FIELD]:
        features, timeline = read_dated(job, time_field, job.field_names(COUNT_FIELD), reading)
        events, times = dated_events(read_events(job, features, checking), timeline, time_field, job[TIME_LAG])
        return events.once_each(timeline.steps[events.rows].astype(np.int64)) if job[MERGE] else events, times
    events = read_events(job, job.features(job.field_names(CASE_FIELD, COUNT_FIELD), reading), checking)
    if case_field := job[CASE_FIELD]:
        events, labels = label_cases(events, case_field, job[CASE_CATEGORY])
        return events.once_each(labels.of(events)) if job[MERGE] else events, labels
    return events.once_each() if job[MERGE] else events, None


def _street_region(job: Job, events: Events, progress: Progress) -> StreetRegion:
    joining, snapping = progress.split(1, 1)
    streets = read_streets(job, events.ruler, joining)
    snapped = snap_to_streets(job, streets, events.xy, snapping)
    events = events.keeping(np.isin(np.arange(events.n), snapped.kept))
    events = replace(events, warnings=(*events.warnings, *snapped.warnings))
    return StreetRegion(events, plane_for(events.ruler, streets.xy, job.reproject), *moved_to_junctions(snapped.places))


def _peopled_pattern(job: Job, events: Events, progress: Progress) -> PointPattern:
    if not job[AREAS]:
        raise AnalysisError(tr("The population is a field of the areas, and none are given. Choose them (AREAS)."))
    counting, cutting = progress.split(1, 1)
    counted = count_in_areas(
        events,
        areas=job.other_layer(AREAS, job.field_names(AREA_POPULATION)),
        population=job[AREA_POPULATION],
        baseline=AreaBaseline.COUNTS,
        measures=measures_of(job),
        rule=NeighborRule(),
        reproject=job.reproject,
        progress=counting,
    )
    return PointPattern(*peopled_region(counted, job.reproject, cutting))
