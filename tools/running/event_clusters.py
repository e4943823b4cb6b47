"""The clusters of counted events, and how they fare in other cells."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from scipy.spatial import cKDTree

from ...algorithms.clusters.stability import OTHER_CELLS, Rerun, rerun_of, stability_of
from ...algorithms.data.place_names import PlaceNames
from ...algorithms.errors import AnalysisError
from ...algorithms.incidents.counting import Counted
from ...algorithms.incidents.events import Events
from ...algorithms.incidents.hot_spots import IncidentSpots, incident_hot_spots
from ...algorithms.incidents.relative_risk import risk_spots
from ...algorithms.lengths import length_text
from ...algorithms.progress import Progress, silent
from ...reports.cluster_reports import ClusterView
from ...translation import tr
from ..describing.clusters import STABILITY
from ..describing.incidents import AREA_NAMES, AREAS
from ..describing.significance import significance_of
from ..describing.variables import ID_FIELD
from .clusters import CELLS, layer_clusters, with_stability, write_cluster_layer
from .incidents import Recount, count_events
from .job import Job

EVENTS = (tr("event"), tr("events"))


def spots_among(job: Job, counted: Counted, progress: Progress) -> IncidentSpots:
    """Of cases among controls if the events are labelled, and else of all events."""
    if counted.labels is None:
        return incident_hot_spots(counted, significance_of(job), progress)
    return risk_spots(counted, counted.labels, significance_of(job), progress)


def event_clusters(job: Job, result: IncidentSpots, events: Events, progress: Progress) -> ClusterView:
    """Also writes their layer. ``events`` are those that were given to be counted."""
    counted = result.counted
    weights = counted.weights
    testing, writing = progress.split(30 if job[STABILITY] else 0, 1)
    view = as_counted(job, layer_clusters(result.spots, weights, result.counts, None), counted)
    view = replace(view, clusters=view.clusters.compared(result.tested, result.tested.sum() * result.shares))
    if counted.in_areas:
        view = with_stability(
            job,
            view,
            result.spots,
            weights,
            lambda other: spots_among(job, replace(counted, weights=other), silent).spots.indicator,
            testing,
        )
    elif job[STABILITY]:
        own = replace(rerun_of(result.spots), choice=_choice_text(counted, 0))
        labels = view.clusters.labels(counted.sample.n)
        stability = stability_of(own, _in_other_cells(job, counted, events, testing), labels, len(view.clusters))
        view = replace(view, stability=replace(stability, of_cells=True))
    write_cluster_layer(job, view, writing, source=AREAS if counted.in_areas else None)
    return view


def as_counted(job: Job, view: ClusterView, counted: Counted) -> ClusterView:
    """In the words for cells, stretches or areas. Only areas have names or rows that the user knows."""
    view = view if counted.labels else replace(view, counted=EVENTS)
    if counted.streets is not None:
        return replace(view, names=None, noun=(tr("stretch"), tr("stretches")))
    if not counted.in_areas:
        return replace(view, names=None, noun=CELLS)
    chosen = job.get(AREA_NAMES)
    sample = counted.sample
    names = PlaceNames(sample, chosen) if chosen else PlaceNames.among(sample, job.field_names(ID_FIELD))
    return replace(view, names=names, noun=(tr("area"), tr("areas")))


def _in_other_cells(job: Job, counted: Counted, events: Events, progress: Progress) -> Iterator[Rerun]:
    """Each of the run's own cells takes the class of the other cell that is nearest to its centre."""
    sample = counted.sample
    choices = OTHER_CELLS if counted.streets is None else [(factor, 0) for factor, _ in OTHER_CELLS if factor != 1]
    for (factor, shift), part in zip(choices, progress.split_evenly(len(choices))):
        counting, testing = part.split(1, 1)
        recount = Recount(factor * (counted.cell_size or 0), shift)
        try:
            other = count_events(job, events, counting, labels=counted.labels, recount=recount)
            spots = spots_among(job, other, testing).spots
        except AnalysisError:  # such as too few cells, or too many
            continue
        nearest = cKDTree(sample.ruler.space(other.sample.xy).points).query(sample.space.points)[1]
        kinds = rerun_of(spots).kinds[nearest]
        yield Rerun(_choice_text(other, shift), kinds, Counter(kinds.tolist()))


def _choice_text(counted: Counted, shift: float) -> str:
    size = length_text(counted.cell_size or 0, counted.sample.space.unit)
    return tr("{size}, moved by {shift:.0%} of a cell", size=size, shift=shift) if shift else size
