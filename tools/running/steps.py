"""From a job to the test of each site and step, whichever way the data hold their times."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...algorithms import limits
from ...algorithms.arrays import Array
from ...algorithms.baselines.strata import at_risk
from ...algorithms.change.case_steps import CaseSteps, paired_with_people
from ...algorithms.change.control_steps import ControlSteps
from ...algorithms.change.coverage import coverage_of, within_coverage
from ...algorithms.change.event_steps import EventSteps
from ...algorithms.change.histories import StepTest
from ...algorithms.change.intervals import events_into_steps, into_steps
from ...algorithms.change.ordering import level_doubts, order_of_bands
from ...algorithms.change.steps import Steps, steps_in_order, steps_of_names, steps_of_timeline
from ...algorithms.change.value_steps import ValueSteps
from ...algorithms.connecting import connect
from ...algorithms.data.doubts import doubts_among
from ...algorithms.data.sample import Features, Sample, make_sample
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.bands import Band, OpenRaster
from ...algorithms.grids.grid import Grid
from ...algorithms.grids.stencil import Stencil
from ...algorithms.incidents.counting import Counted
from ...algorithms.incidents.events import Events
from ...algorithms.neighbors.build import build_weights
from ...algorithms.progress import Progress, interruptible
from ...algorithms.structure.series import long_series
from ...translation import tr
from ..describing.baselines import CASE_FIELD, STRATA
from ..describing.incidents import AREA_POPULATION, COUNT_FIELD
from ..describing.times import END, RASTER_FILES, REFERENCE, SITE_FIELD, START, TIME_FIELD, TIME_STEP, TIME_WINDOW
from ..describing.variables import BANDS, FIELDS, OPTIONAL_FIELD, RASTER, measures_of
from .dating import read_dated
from .incidents import count_events, merged, read_events, read_labels
from .job import Job
from .reading import band_names, chosen_bands, grid_of, unweighted_rule
from .stacks import allow_open_files, stack_of_files

STRIP_VALUES = 1_200_000


@dataclass(frozen=True)
class Stepped:
    """``site_ids`` go by the rows of the sample's features, where a field names them."""

    test: StepTest
    counted: Counted | None = None
    site_ids: Array | None = None


def read_steps(job: Job, progress: Progress) -> Stepped:
    if job.tool.on_raster:
        return _from_bands(job, progress)
    time_field = job[TIME_FIELD]
    value_field = job[OPTIONAL_FIELD]
    if job[FIELDS] and not time_field and not value_field:
        return _from_fields(job, progress)
    if job[FIELDS] or not time_field:
        raise AnalysisError(
            tr(
                "Choose one of these: a field for each time (FIELDS); or a time field with a value field, for a row "
                "for each site and time; or a time field alone, for events."
            )
        )
    if value_field:
        return _from_rows(job, time_field, value_field, progress)
    return _from_events(job, time_field, progress)


def _from_bands(job: Job, progress: Progress) -> Stepped:
    reading, testing = progress.split(2, 3)
    opened, bands = _open_stack(job)
    times = [band.time for band in bands]
    ordering = order_of_bands(band_names(opened, bands), times)
    steps = steps_in_order(ordering).told(level_doubts(times))
    if job[RASTER_FILES] and ordering.timeline is None and not ordering.order_warnings:
        undated = tr("No dates were found in the files' names or metadata, so they stay in the order given.")
        steps = steps.told([undated])
    grid = grid_of(job, opened, bands, reading, allow_gaps=True)
    return Stepped(_of_values(job, grid, steps, testing))


def _open_stack(job: Job) -> tuple[OpenRaster, list[Band]]:
    if job[RASTER_FILES]:
        allow_open_files(len(job[RASTER_FILES]))
        opened = stack_of_files(job.open_rasters(RASTER_FILES), job[BANDS])
        return opened, list(opened.bands)
    if job[RASTER]:
        opened = job.open_raster(RASTER)
        return opened, chosen_bands(job, opened)
    raise AnalysisError(
        tr("Choose a raster with a band for each time (INPUT), or a raster file for each time (INPUTS).")
    )


def _from_fields(job: Job, progress: Progress) -> Stepped:
    reading, checking, testing = progress.split(3, 1, 6)
    steps = steps_of_names(job[FIELDS])
    features = job.features(job.field_names(FIELDS, SITE_FIELD) + _risk_fields(job), reading)
    features, fields = _with_people(job, features, job[FIELDS])
    sample = interruptible(partial(make_sample, features, fields, *measures_of(job), allow_gaps=True), checking)
    site_field = job[SITE_FIELD]
    ids = np.array(features.column(site_field), object) if site_field else None
    return Stepped(_of_values(job, sample, steps, testing), site_ids=ids)


def _from_rows(job: Job, time_field: str, value_field: str, progress: Progress) -> Stepped:
    reading, arranging, testing = progress.split(3, 1, 6)
    others = [value_field, *job.field_names(SITE_FIELD), *_risk_fields(job)]
    features, timeline = read_dated(job, time_field, others, reading)
    timeline = within_coverage(timeline, coverage_of(timeline, job[START], job[END]))
    features, fields = _with_people(job, features, [value_field])
    if job[TIME_STEP]:
        binned = into_steps(timeline, job[TIME_STEP], time_field)
        timeline = binned.timeline
        steps = binned.steps
        features = replace(features, cleaning=replace(features.cleaning, merge=True))
    else:
        timeline = timeline.without_vague()
        job.doubts += doubts_among(timeline.warnings)
        steps = steps_of_timeline(timeline, tr("One for each time in “{field}”", field=time_field))
        steps = steps.told(timeline.warnings)
    arrange = partial(long_series, features, job[SITE_FIELD], timeline, fields, *measures_of(job))
    series = interruptible(arrange, arranging)
    ids = np.array(series.site_names, object) if job[SITE_FIELD] else None
    return Stepped(_of_values(job, series.sample, steps, testing), site_ids=ids)


def _risk_fields(job: Job) -> list[str]:
    return job.field_names(AREA_POPULATION, STRATA) if job[AREA_POPULATION] else []


def _with_people(job: Job, features: Features, fields: list[str]) -> tuple[Features, list[str]]:
    """With a population, the fields are counts of cases, and a population for each comes after them."""
    population = job[AREA_POPULATION]
    if not population:
        return features, fields
    if population in fields:
        raise AnalysisError(
            tr("“{name}” is both the population and a field of cases. Choose it once.", name=population)
        )
    features, people = paired_with_people(at_risk(features, fields, population, job[STRATA]), fields, population)
    return features, [*fields, *people]


def _from_events(job: Job, time_field: str, progress: Progress) -> Stepped:
    reading, checking, counting, testing = progress.split(3, 1, 3, 3)
    features, timeline = read_dated(job, time_field, job.field_names(COUNT_FIELD, CASE_FIELD), reading)
    coverage = coverage_of(timeline, job[START], job[END])
    binned = events_into_steps(within_coverage(timeline, coverage), job[TIME_STEP], time_field, coverage)
    job.doubts += doubts_among(binned.steps.warnings)
    step_of_row = np.nan_to_num(binned.timeline.steps, nan=-1).astype(np.int64)

    events = _dated(read_events(job, features, checking), np.isfinite(timeline.steps))
    steps = binned.covered_steps(job[REFERENCE])
    events, labels = read_labels(job, events.keeping(np.isin(step_of_row[events.rows], steps.variables)))
    if labels is not None:
        steps = _with_both_kinds(steps, step_of_row[events.rows], labels.of(events))
        events = events.keeping(np.isin(step_of_row[events.rows], steps.variables))
    events = merged(job, events, labels, step_of_row[events.rows])

    counted = count_events(job, events, counting, len(steps), labels)
    event_steps = step_of_row[counted.events.rows]
    steps = steps.without(~np.isin(steps.variables, event_steps), tr("Steps left out for having no events: {{names}}."))
    lengths = (binned.lengths * binned.covered)[steps.variables]
    event_steps = np.searchsorted(steps.variables, event_steps)
    steps = replace(steps, variables=np.arange(len(steps)))
    return Stepped(_of_counts(job, counted, steps, event_steps, lengths, testing), counted)


def _with_both_kinds(steps: Steps, event_steps: Array, is_case: Array) -> Steps:
    has_both = np.isin(steps.variables, np.intersect1d(event_steps[is_case], event_steps[~is_case]))
    return steps.without(~has_both, tr("Steps left out for having no cases, or no controls: {{names}}."))


def _dated(events: Events, row_has_time: Array) -> Events:
    is_dated = row_has_time[events.rows]
    return events.keeping(is_dated, tr("Events left out for having no time: {count:,}.", count=(~is_dated).sum()))


def _of_counts(
    job: Job, counted: Counted, steps: Steps, event_steps: Array, lengths: Array, progress: Progress
) -> StepTest:
    """``event_steps`` has each counted event's step, and ``lengths`` each step's time on record."""
    _require_size(counted.sample.n, steps)
    if counted.labels is not None:
        is_case = counted.labels.of(counted.events)
        return ControlSteps(counted, is_case, event_steps, steps, job[TIME_WINDOW], job[REFERENCE])
    network = counted.with_counts(counted.by_step(event_steps), list(steps.labels))
    if counted.exposure is None:
        return ValueSteps(network, steps, job[TIME_WINDOW], job[REFERENCE], progress, lengths)
    return EventSteps(
        network,
        counted,
        counted.exposure,
        event_steps,
        lengths=lengths,
        steps=steps,
        window=job[TIME_WINDOW],
        reference=job[REFERENCE],
    )


def _of_values(job: Job, data: Sample | Grid, steps: Steps, progress: Progress) -> StepTest:
    linking, testing = progress.split(1, 1)
    job.doubts += doubts_among(data.warnings)
    if isinstance(data, Sample) and job[AREA_POPULATION]:
        _require_size(data.n, steps)
        return CaseSteps(build_weights(data, unweighted_rule(job), linking), steps, job[TIME_WINDOW], job[REFERENCE])
    network = connect(data, unweighted_rule(job), linking)
    if isinstance(network, Stencil):
        network = replace(network, strip_cells=STRIP_VALUES // len(steps))
    else:
        _require_size(data.n, steps)
    return ValueSteps(network, steps, job[TIME_WINDOW], job[REFERENCE], testing)


def _require_size(sites: int, steps: Steps) -> None:
    remedy = tr("Use longer steps or larger cells, or the raster tool.")
    limits.require_within(sites * len(steps), limits.SITE_STEPS, tr("sites × steps"), remedy)
