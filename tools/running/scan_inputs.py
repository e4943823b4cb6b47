"""From a job to what a scan looks at, whichever way the cases are given."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ...algorithms.baselines.counts import rate_doubts
from ...algorithms.baselines.strata import at_risk
from ...algorithms.change.coverage import coverage_of, within_coverage
from ...algorithms.change.intervals import events_into_steps
from ...algorithms.data.doubts import doubts_among
from ...algorithms.data.place_names import PlaceNames
from ...algorithms.data.sample import make_sample
from ...algorithms.errors import AnalysisError
from ...algorithms.incidents.controls import CaseLabels, label_cases
from ...algorithms.incidents.events import Events, events_of
from ...algorithms.indicators.rates import populated
from ...algorithms.progress import Progress, interruptible
from ...algorithms.scanning import subjects
from ...algorithms.scanning.dates import Dates
from ...algorithms.scanning.subjects import Placed, ScanSubject
from ...translation import tr
from ..describing.baselines import CASE_CATEGORY, CASE_FIELD, STRATA
from ..describing.incidents import AREA_POPULATION, AREAS, BOUNDARY, CELL_SIZE, COUNT_FIELD
from ..describing.streets import NETWORK
from ..describing.times import END, START, TIME_FIELD, TIME_STEP
from ..describing.variables import NAME_FIELD, OPTIONAL_FIELD, measures_of
from .dating import read_dated
from .incidents import count_events, merged, read_events
from .job import Job
from .naming import name_fields, site_names


def read_subject(job: Job, progress: Progress) -> ScanSubject:
    """Refuses settings that ask for two baselines at once."""
    _require_one_baseline(job)
    if job[TIME_FIELD]:
        return _dated(job, job.field_names(TIME_FIELD)[0], progress)
    if job[CASE_FIELD]:
        return _with_controls(job, job.field_names(CASE_FIELD)[0], progress)
    if job[OPTIONAL_FIELD]:
        return _in_districts(job, progress)
    reading, checking, counting = progress.split(3, 1, 3)
    events = read_events(job, job.features(job.field_names(COUNT_FIELD), reading), checking)
    return subjects.against_exposure(count_events(job, merged(job, events, None), counting))


def subject_names(job: Job, subject: ScanSubject) -> PlaceNames:
    """Single events are named only by a field that was chosen, since a “name” may well be a patient's."""
    sample = subject.sample
    if subject.counted is None:
        return site_names(job, sample) if _name_fields(job) else PlaceNames(sample)
    return PlaceNames(sample, job[NAME_FIELD] if job[AREAS] else None)


def _name_fields(job: Job) -> list[str]:
    if _is_counted(job):
        return []
    return name_fields(job) if job[OPTIONAL_FIELD] else job.field_names(NAME_FIELD)


def _is_counted(job: Job) -> bool:
    return bool(job[AREAS] or job[BOUNDARY] or job[NETWORK]) or job[CELL_SIZE] is not None


def _require_one_baseline(job: Job) -> None:
    comparisons = [each.name for each in (AREA_POPULATION, CASE_FIELD, TIME_FIELD) if job[each]]
    if len(comparisons) > 1:
        raise AnalysisError(
            tr(
                "A scan compares the cases with one thing: a population (POPULATION), controls (CASE_FIELD), or each "
                "place's own past (TIME_FIELD). {first} and {second} are both set. Clear one, or run it once for each.",
                first=comparisons[0],
                second=comparisons[1],
            )
        )
    if not job[OPTIONAL_FIELD]:
        if job[AREA_POPULATION] and not job[AREAS]:
            raise AnalysisError(
                tr("With a population, choose the field of cases (FIELD), or for events their areas (AREAS).")
            )
    elif job[COUNT_FIELD]:
        raise AnalysisError(tr("FIELD and COUNT_FIELD both say how many cases a row has. Clear one of them."))
    elif not (job[AREA_POPULATION] or job[TIME_FIELD]):
        raise AnalysisError(
            tr(
                "A field of cases needs their population (POPULATION), or their times (TIME_FIELD). If each row stands "
                "for several events, choose the field as COUNT_FIELD instead. For measured values, use “Hot spots”."
            )
        )
    elif job[AREA_POPULATION] and _is_counted(job):
        raise AnalysisError(
            tr(
                "With a field of cases and a population, the layer's own features are the districts. Clear the study "
                "area, the cell size, the areas and the streets, or to count events in areas, clear FIELD."
            )
        )


def _in_districts(job: Job, progress: Progress) -> ScanSubject:
    reading, checking = progress.split(3, 1)
    cases, population = job.field_names(OPTIONAL_FIELD, AREA_POPULATION)
    features = job.features(list(dict.fromkeys([cases, population, *job[STRATA], *_name_fields(job)])), reading)
    features = at_risk(features, [cases], population, job[STRATA])
    sample = interruptible(partial(make_sample, features, [cases, population], *measures_of(job)), checking)
    job.doubts += doubts_among(sample.warnings)
    sample = populated(sample)
    return subjects.against_population(replace(sample, warnings=(*sample.warnings, *rate_doubts(sample))))


def _with_controls(job: Job, field: str, progress: Progress) -> ScanSubject:
    reading, checking, placing = progress.split(3, 1, 3)
    features = job.features([field, *job.field_names(COUNT_FIELD), *_name_fields(job)], reading)
    events, labels = label_cases(read_events(job, features, checking), field, job[CASE_CATEGORY])
    return subjects.against_controls(_placed(job, merged(job, events, labels), placing, labels), labels)


def _dated(job: Job, field: str, progress: Progress) -> ScanSubject:
    reading, checking, placing = progress.split(3, 1, 3)
    counts = job[OPTIONAL_FIELD] or job[COUNT_FIELD]
    others = [*job.field_names(OPTIONAL_FIELD, COUNT_FIELD), *_name_fields(job)]
    features, timeline = read_dated(job, field, others, reading)
    coverage = coverage_of(timeline, job[START], job[END])
    dates = Dates.of(timeline, events_into_steps(within_coverage(timeline, coverage), job[TIME_STEP], field, coverage))
    job.doubts += doubts_among(dates.steps.warnings)

    events = interruptible(partial(events_of, features, *measures_of(job), counts), checking)
    job.doubts += doubts_among(events.warnings)
    has_time = dates.has_time(events.rows)
    events = events.keeping(has_time, tr("Events left out for having no time: {count:,}.", count=(~has_time).sum()))
    events = events.keeping(dates.row_steps[events.rows] >= 0)
    if not job[OPTIONAL_FIELD]:
        events = merged(job, events, None, dates.row_steps[events.rows])
    return subjects.against_own_past(_placed(job, events, placing), dates, job[OPTIONAL_FIELD] or "")


def _placed(job: Job, events: Events, progress: Progress, labels: CaseLabels | None = None) -> Placed:
    if _is_counted(job):
        return Placed.of_counted(count_events(job, events, progress, labels=labels))
    return interruptible(partial(subjects.at_their_positions, events, measures_of(job)), progress)
