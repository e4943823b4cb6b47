"""Which field names the places in a finding."""

from __future__ import annotations

from ...algorithms.data.place_names import PlaceNames, likely_name_fields
from ...algorithms.data.sample import Sample
from ...algorithms.neighbors.network import Data
from ..describing.variables import NAME_FIELD
from .job import Job


def name_fields(job: Job) -> list[str]:
    """Those to read: the one chosen, or else any that may hold names. None for a tool that names no places."""
    if NAME_FIELD not in job:
        return []
    return job.field_names(NAME_FIELD) or likely_name_fields(job.layer_fields())


def site_names(job: Job, sample: Sample) -> PlaceNames:
    """By the chosen field, by an obvious one, or by row."""
    chosen = job.get(NAME_FIELD)
    return PlaceNames(sample, chosen) if chosen else PlaceNames.among(sample, name_fields(job))


def area_names(job: Job, sample: Sample) -> PlaceNames:
    """Likewise for clusters, which a coarser field can name too."""
    return site_names(job, sample).for_areas(name_fields(job))


def place_names(job: Job, data: Data) -> PlaceNames | None:
    """A raster's cells have none."""
    return site_names(job, data) if isinstance(data, Sample) else None
