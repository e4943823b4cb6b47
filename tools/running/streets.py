"""From a job to its network of streets or rivers, and to the places of its points on that."""

from __future__ import annotations

from collections.abc import Sequence

from ...algorithms.arrays import Array
from ...algorithms.data.doubts import doubts_among
from ...algorithms.distances.reference import Ruler
from ...algorithms.progress import Progress
from ...algorithms.streets.network import Streets, make_streets
from ...algorithms.streets.snapping import Snapped, snap
from ..describing.streets import NETWORK, SNAP_DISTANCE
from .job import Job


def read_streets(job: Job, ruler: Ruler, progress: Progress, fields: Sequence[str] = ()) -> Streets:
    """The lines of NETWORK, in the CRS and the unit of the sites' ``ruler``. Their ``features`` have these fields."""
    return make_streets(job.other_layer(NETWORK, fields), ruler, job.reproject, progress)


def snap_to_streets(job: Job, streets: Streets, xy: Array, progress: Progress) -> Snapped:
    """Within SNAP_DISTANCE. The caller keeps only the points that are ``kept``, and passes on the ``warnings``."""
    snapped = snap(streets, xy, job[SNAP_DISTANCE], progress)
    job.doubts += doubts_among(snapped.warnings)
    return snapped
