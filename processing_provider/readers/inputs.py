"""From a run's parameters to a sample or a grid, and on to its neighbors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ...algorithms.data.doubts import doubts_among
from ...algorithms.data.sample import Sample, make_sample
from ...algorithms.distances.reference import Ruler
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.grid import Grid, empty_grid, make_grid
from ...algorithms.grids.stencil import Stencil
from ...algorithms.indicators.rates import populated
from ...algorithms.models.trend import detrended
from ...algorithms.neighbors.build import build_weights
from ...algorithms.neighbors.weights import Weights
from ...algorithms.networks import connect
from ...algorithms.options import Dissimilarity, Metric, Units
from ...algorithms.progress import interruptible
from ...algorithms.structure.dissimilarity import SiteMatrix, dissimilarities, matrix_from_table, require_matrix_size
from ...algorithms.structure.series import Series, evenly_timed, long_series, wide_series
from ...translation import tr
from ..groups import neighbor_rule
from ..run import Run
from ..sources import Crs
from .bands import Placement
from .crs import reference_of
from .raster import read_raster
from .tables import read_table
from .vector import VectorInput, missing_values, read_vector

VARIABLES = ("FIELD", "FIELD2", "FIELDS", "POPULATION", "FIELDS2", "CONTROL_FIELDS")


@dataclass(frozen=True)
class SampleInput:
    data: Sample
    origin: VectorInput


@dataclass(frozen=True)
class GridInput:
    data: Grid
    origin: Placement


def measures(run: Run) -> tuple[Metric, Units]:
    return run.choice("METRIC", Metric), run.choice("UNITS", Units)


def read_sample(run: Run, categorical: bool = False, least: int = 4) -> SampleInput:
    """The fields that the tool's variable parameters name, in the order of ``VARIABLES``."""
    fields = [field for name in VARIABLES for field in run.fields(name)]
    vector = read_vector(run, fields, run.progress(0, 15))
    categories: Sequence[str] = fields if categorical else ()
    sample = interruptible(
        partial(make_sample, vector.features, fields, *measures(run), categories, least=least), run.progress(15, 20)
    )
    run.doubts += doubts_among(sample.warnings)
    return SampleInput(populated(sample) if run.text("POPULATION") else sample, vector)


def read_grid(run: Run, categorical: bool = False, allow_gaps: bool = False) -> GridInput:
    raster, placement = read_raster(run)
    grid = make_grid(raster, *measures(run), categorical, allow_gaps, run.progress(0, 20), missing_values(run))
    run.doubts += doubts_among(grid.warnings)
    return GridInput(grid, placement)


def read_input(run: Run, categorical: bool = False) -> SampleInput | GridInput:
    """Takes the first fifth of the progress bar."""
    return read_grid(run, categorical) if run.tool.on_raster else read_sample(run, categorical)


def weights_of(run: Run, sample: Sample) -> Weights:
    run.doubts += doubts_among(sample.warnings)
    return build_weights(sample, neighbor_rule(run), run.progress(20, 35))


def network_of(run: Run, data: Sample | Grid) -> Weights | Stencil:
    return connect(data, neighbor_rule(run), run.progress(20, 35))


def read_detrended(run: Run) -> Sample | Grid:
    degree, progress = run.count("TREND_DEGREE"), run.progress(20, 25)
    if run.tool.on_raster:
        return detrended(read_grid(run).data, degree, progress)
    return detrended(read_sample(run).data, degree, progress)


def read_matrix(run: Run) -> tuple[Sample, SiteMatrix]:
    """The sites, and their dissimilarities from the fields, the bands or a ready matrix."""
    kind, progress = run.choice("DISSIMILARITY", Dissimilarity), run.progress(20, 30)
    if run.tool.on_raster:
        grid = read_grid(run).data
        require_matrix_size(min(grid.n, run.count("SAMPLE_SIZE")))
        sample = grid.as_sample(run.count("SAMPLE_SIZE"), run.count("SEED"), progress)
        return sample, dissimilarities(sample, sample.names, kind, progress)
    sample, id_field = read_sample(run).data, run.text("ID_FIELD")
    if run.source("MATRIX") is None:
        return sample, dissimilarities(sample, run.fields("FIELDS"), kind, progress)
    if run.fields("FIELDS"):
        raise AnalysisError(tr("Both fields and a ready matrix are given. Clear one of them."))
    require_matrix_size(sample.n)
    rows = read_table(run, "MATRIX", sample.features.column(id_field) if id_field else ())
    return sample, matrix_from_table(sample, rows, id_field, run.flag("MATRIX_IS_SIMILARITY"), progress)


def read_series(run: Run) -> Series:
    if run.tool.on_raster:
        sample = read_grid(run, allow_gaps=True).data.as_sample(
            run.count("SAMPLE_SIZE"), run.count("SEED"), run.progress(20, 25)
        )
        return evenly_timed(sample, len(run.bands("BANDS2")))
    wide, time, values = run.fields("FIELDS"), run.text("TIME_FIELD"), [*run.fields("FIELD"), *run.fields("FIELD2")]
    if wide and not (time or values):
        features = read_vector(run, [*wide, *run.fields("FIELDS2")], run.progress(0, 20)).features
        return wide_series(features, wide, run.fields("FIELDS2"), *measures(run))
    if wide or run.fields("FIELDS2") or not (time and run.fields("FIELD")):
        raise AnalysisError(
            tr("Choose either a field for each time, or the long form's time and value fields, but not both.")
        )
    features = read_vector(run, [time, *values, *run.fields("SITE_FIELD")], run.progress(0, 20)).features
    return interruptible(
        partial(long_series, features, run.text("SITE_FIELD"), time, values, *measures(run)), run.progress(20, 25)
    )


def read_new_grid(run: Run) -> tuple[Placement, Ruler]:
    """An empty grid from EXTENT, CELL_SIZE and CRS."""
    crs, bounds = run.captured.extent or (Crs(), (0, 0, 0, 0))
    frame, ruler = empty_grid(bounds, run.number("CELL_SIZE"), reference_of(crs, run), *measures(run))
    return Placement(frame, crs.wkt), ruler
