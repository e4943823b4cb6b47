"""From a job to a sample or a grid, and on to its neighbors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...algorithms.baselines.strata import at_risk
from ...algorithms.connecting import connect
from ...algorithms.data.doubts import doubts_among
from ...algorithms.data.sample import Sample, make_sample
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.bands import Band, OpenRaster, raster_of
from ...algorithms.grids.grid import Grid, make_grid
from ...algorithms.grids.stencil import Stencil
from ...algorithms.indicators.rates import populated
from ...algorithms.limits import LEAST_SITES
from ...algorithms.neighbors.build import build_weights
from ...algorithms.neighbors.weights import Weights
from ...algorithms.options import FileValues, NeighborRule
from ...algorithms.progress import Progress, interruptible
from ...algorithms.structure.trend import detrended
from ...algorithms.structure.value_transforms import with_values_as
from ...translation import tr
from ..describing.baselines import STRATA
from ..describing.neighborhoods import NEIGHBORS, neighbor_rule_of
from ..describing.own_distances import has_own_distances
from ..describing.settings import Role
from ..describing.significance import SEED
from ..describing.variables import (
    BAND,
    BANDS,
    FIELD,
    MASK,
    MISSING_VALUES,
    OPTIONAL_FIELD,
    POPULATION,
    RASTER,
    SAMPLE_SIZE,
    TREND_DEGREE,
    VALUES,
    measures_of,
)
from .job import Job
from .naming import name_fields
from .own_distances import with_own_distances


def read_sample(
    job: Job, progress: Progress, categorical: bool = False, least: int = LEAST_SITES, also: Sequence[str] = ()
) -> Sample:
    """With the fields that the tool analyses, in the order in which their settings are described.

    Its features ``also`` have these columns, and any that name the places.
    """
    reading, checking, measuring = progress.split(3, 1, 4 * has_own_distances(job))
    fields = job.field_names(*job.tool.with_role(Role.VARIABLE, Role.POPULATION, Role.COMPARED))
    columns = list(dict.fromkeys([*fields, *also, *name_fields(job)]))
    population = job.get(POPULATION)
    if population:
        features = job.features([*columns, *job.get(STRATA)], reading)
        features = at_risk(features, [job[FIELD]], population, job.get(STRATA))
    else:
        features = job.features(columns, reading)
    categories = fields if categorical else ()
    sample = interruptible(partial(make_sample, features, fields, *measures_of(job), categories, least=least), checking)
    job.doubts += doubts_among(sample.warnings)
    return with_own_distances(job, populated(sample) if population else sample, measuring, least)


def chosen_bands(job: Job, opened: OpenRaster, unless_named: Sequence[int] = ()) -> list[Band]:
    """If the tool takes several bands and none are named: all, but for alpha and those ``unless_named``."""
    if BANDS not in job:
        return [opened.band(job[BAND] or 1)]
    every = [band.number for band in opened.bands if not band.is_alpha and band.number not in unless_named]
    return [opened.band(number) for number in job[BANDS] or every]


def band_names(opened: OpenRaster, bands: Sequence[Band]) -> list[str]:
    """Without the raster's own name before each."""
    return [name.removeprefix(f"{opened.name}, ") for name in raster_of(opened, bands, None).names]


def read_grid(job: Job, progress: Progress, categorical: bool = False) -> Grid:
    opened = job.open_raster(RASTER)
    return grid_of(job, opened, chosen_bands(job, opened), progress, categorical)


def grid_of(
    job: Job,
    opened: OpenRaster,
    bands: Sequence[Band],
    progress: Progress,
    categorical: bool = False,
    allow_gaps: bool = False,
) -> Grid:
    raster = raster_of(opened, bands, job.mask(MASK, opened) if job[MASK] else None)
    grid = make_grid(raster, *measures_of(job), categorical, allow_gaps, progress, job[MISSING_VALUES])
    job.doubts += doubts_among(grid.warnings)
    return grid


def sampled_cells(job: Job, grid: Grid, progress: Progress) -> Sample:
    """For a statistic that compares every pair of sites."""
    return grid.as_sample(job[SAMPLE_SIZE], job[SEED], progress)


def read_data(job: Job, progress: Progress, categorical: bool = False) -> Sample | Grid:
    return read_grid(job, progress, categorical) if job.tool.on_raster else read_sample(job, progress, categorical)


def read_detrended(job: Job, progress: Progress) -> Sample | Grid:
    """Any transform comes first, so the trend is that of the logarithms or the ranks."""
    reading, transforming, detrending = progress.split(4, 2 if job[VALUES] else 0, 1)
    data = with_values_as(read_data(job, reading), job[VALUES], progress=transforming)
    return detrended(data, job[TREND_DEGREE], detrending)


def _advice_on_events() -> str:
    return tr(
        "If each feature is an event, such as a crime, a case or a sighting, use “Hot spots of incidents” "
        "(incidenthotspots), which needs no field."
    )


def require_field(job: Job) -> None:
    """For a tool whose field may be left empty, so that the run can point to the tool for events."""
    if not job[OPTIONAL_FIELD]:
        advice = _advice_on_events()
        raise AnalysisError(tr("No field is chosen. Choose the one that holds the values. {advice}", advice=advice))


def read_values_not_events(job: Job, progress: Progress, also: Sequence[str] = ()) -> Sample | Grid:
    """For the tools that people try first on a layer of events, which has nothing to analyse but its positions."""
    if job.tool.on_raster:
        return read_grid(job, progress)
    require_field(job)
    sample = read_sample(job, progress, also=also)
    try:
        sample.moments[0].require_variation(sample.names[0])
    except AnalysisError as error:
        raise AnalysisError(f"{error} {_advice_on_events()}") from None
    return sample


def neighbor_rule(job: Job) -> NeighborRule:
    return replace(neighbor_rule_of(job), links=job.given_links())


def unweighted_rule(job: Job) -> NeighborRule:
    """For tools that count, in which every neighbor weighs 1 whatever a file or a graph says."""
    rule = neighbor_rule(job) if NEIGHBORS in job else NeighborRule()
    links = None if rule.links is None else (rule.links != 0).astype(float)
    return replace(rule, row_standardize=False, file_values=FileValues.IGNORED, links=links)


def weights_of(job: Job, sample: Sample, progress: Progress) -> Weights:
    job.doubts += doubts_among(sample.warnings)
    return build_weights(sample, neighbor_rule(job), progress)


def read_weights(job: Job, progress: Progress) -> Weights:
    reading, linking = progress.split(4, 3)
    return weights_of(job, read_sample(job, reading), linking)


def read_network(job: Job, progress: Progress, categorical: bool = False) -> Weights | Stencil:
    """A layer with its weights, or a raster with its stencil."""
    reading, linking = progress.split(4, 3)
    return connect(read_data(job, reading, categorical), neighbor_rule(job), linking)
