"""From a job's sample to the same sites, with any distances of the user's own."""

from __future__ import annotations

from ...algorithms.data.sample import Sample
from ...algorithms.distances.own_distances import along_streets, from_table, require_few_for_matrix
from ...algorithms.distances.own_space import needs_plane
from ...algorithms.errors import AnalysisError
from ...algorithms.limits import LEAST_SITES
from ...algorithms.progress import Progress
from ...translation import tr
from ..describing.distance_classes import CLASSES, DIRECTIONS
from ..describing.neighborhoods import NEIGHBORS
from ..describing.own_distances import DISTANCE_MATRIX, has_own_distances
from ..describing.streets import NETWORK
from ..describing.variables import ID_FIELD, TREND_DEGREE, UNITS
from .job import Job
from .streets import read_streets, snap_to_streets


def with_own_distances(
    job: Job, sample: Sample, progress: Progress, least: int = LEAST_SITES, has_correlogram: bool = False
) -> Sample:
    """The sample itself if none are given. Otherwise the finding will end by saying which distances were used.

    A tool with neighbors needs only near pairs, unless it also ``has_correlogram``.
    """
    if not has_own_distances(job):
        return sample
    if job[NETWORK] and job[DISTANCE_MATRIX]:
        raise AnalysisError(tr("Both a network and a distance matrix are given. Clear one of them."))
    if job.get(DIRECTIONS):
        raise needs_plane(tr("A direction (DIRECTIONS)"))
    if job.get(TREND_DEGREE):
        raise needs_plane(tr("A trend surface (TREND_DEGREE)"))
    if job[DISTANCE_MATRIX]:
        return _from_matrix(job, sample, progress)
    all_pairs = has_correlogram or CLASSES in job or NEIGHBORS not in job
    return _along_network(job, sample, all_pairs, least, progress)


def _along_network(job: Job, sample: Sample, all_pairs: bool, least: int, progress: Progress) -> Sample:
    building, snapping, routing = progress.split(2, 1, 3)
    streets = read_streets(job, sample.ruler, building)
    snapped = snap_to_streets(job, streets, sample.xy, snapping)
    job.remarks.append(tr("Distances are measured along the lines of “{name}”.", name=streets.features.name))
    return along_streets(sample, snapped, all_pairs, least, routing)


def _from_matrix(job: Job, sample: Sample, progress: Progress) -> Sample:
    id_field = job[ID_FIELD]
    if not id_field:
        raise AnalysisError(tr("A distance matrix is matched to the sites by id. Choose the id field (ID_FIELD)."))
    require_few_for_matrix(sample.n)
    rows = job.table(DISTANCE_MATRIX, sample.features.column(id_field))
    job.remarks.append(tr("Distances are those of the distance matrix."))
    return from_table(sample, rows, id_field, job[UNITS], progress)
