"""A raster's valid cells, read a strip of rows at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...translation import tr, trn
from .. import limits
from ..arrays import Array, slices
from ..data.checks import BandSigns, band_doubts, remote_cell_doubts
from ..data.codes import is_declared
from ..data.sample import Features, Sample, choose_sites
from ..data.shapes import Shapes
from ..data.text import label_of
from ..distances.reference import Reference, Ruler, choose_ruler
from ..distances.space import Space
from ..errors import AnalysisError
from ..inference.moments import Moments
from ..options import Metric, Units
from ..phrases import phrased
from ..progress import Progress, ordered_map, silent

STRIP_CELLS = 250_000


@dataclass(frozen=True)
class Frame:
    """Where a north-up grid lies. Cell sizes are positive and in map units. ``ruler`` gives a map of it its scale."""

    height: int
    width: int
    west: float = 0.0
    north: float = 0.0
    cell_width: float = 1.0
    cell_height: float = 1.0
    ruler: Ruler | None = field(default=None, compare=False, repr=False)

    def centres(self, rows: Array, columns: Array) -> Array:
        """The map coordinates, (cells, 2), of rows and columns that broadcast."""
        rows, columns = np.broadcast_arrays(rows, columns)
        x = self.west + (columns + 0.5) * self.cell_width
        y = self.north - (rows + 0.5) * self.cell_height
        return np.column_stack([x.ravel(), y.ravel()])

    @classmethod
    def covering(cls, bounds: Sequence[float], cell_size: float | None, usual_cells: int = 200) -> Frame:
        """Square cells over west, east, south and north; by default so many along the longer side."""
        west, east, south, north = bounds
        size = max(east - west, north - south) / usual_cells if cell_size is None else cell_size
        if not (size > 0 and east >= west and north >= south and np.isfinite(bounds).all()):
            raise AnalysisError(tr("The grid needs an extent and a cell size above 0. Give both."))
        height, width = (max(1.0, np.ceil(length / size - 1e-9)) for length in (north - south, east - west))
        limits.require_within(
            height * width, limits.OUTPUT_CELLS, tr("cells"), tr("Use larger cells, and check their units.")
        )
        return cls(int(height), int(width), west, north, size, size)

    def ground_sizes(self, ruler: Ruler, places: Array) -> Array:
        """The width and height on the ground of a cell at each place."""
        sizes = np.array([self.cell_width, self.cell_height])
        count = len(places)
        if ruler.metric == Metric.PLANAR:
            return np.tile(sizes * ruler.scale, (count, 1))
        space = ruler.space(np.concatenate([places + sign * step for step in np.diag(sizes) for sign in (-0.01, 0.01)]))
        sites = np.arange(4 * count).reshape(2, 2, count)
        return 50 * space.between(sites[:, 0], sites[:, 1]).T  # each step spans a fiftieth of a cell

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, east, south, north."""
        east = self.west + self.width * self.cell_width
        south = self.north - self.height * self.cell_height
        return self.west, east, south, self.north


@dataclass(frozen=True)
class Raster:
    """A raster as a reader found it.

    ``read(top, bottom)`` gives (band, row, column), NaN for no data, on any thread. ``scalings`` has the scale and
    offset that it has applied to each band, since a missing-value code belongs to the stored numbers.
    """

    name: str
    names: tuple[str, ...]
    frame: Frame
    read: Callable[[int, int], Array]
    reference: Reference = field(default_factory=Reference)
    scalings: tuple[tuple[float, float], ...] = ()
    warnings: tuple[str, ...] = ()

    def stored(self, band: int, values: Array) -> Array:
        """A band's values as the file holds them, before scale and offset."""
        scale, offset = self.scalings[band] if self.scalings else (1, 0)
        return values if (scale, offset) == (1, 0) else np.round((values - offset) / scale, 4)

    def without(self, codes: Sequence[float]) -> Raster:
        """With no data in the cells that hold one of the codes, as stored or as scaled."""

        def read(top: int, bottom: int) -> Array:
            values = self.read(top, bottom)
            stored = np.array([self.stored(band, image) for band, image in enumerate(values)])
            return np.where(is_declared(values, codes) | is_declared(stored, codes), np.nan, values)

        return replace(self, read=read) if codes else self

    @classmethod
    def from_array(cls, bands: Array, frame: Frame | None = None, reference: Reference | None = None) -> Raster:
        bands = np.asarray(bands, float).reshape(-1, *bands.shape[-2:])
        names = tuple(tr("band {number}", number=number + 1) for number in range(len(bands)))
        frame = frame or Frame(*bands.shape[1:])
        return cls(tr("array"), names, frame, lambda top, bottom: bands[:, top:bottom], reference or Reference())


@dataclass(frozen=True)
class Grid:
    """Valid cells are numbered row by row from the north-west, which is the order of a sample's sites."""

    raster: Raster
    ruler: Ruler
    row_starts: Array
    moments: tuple[Moments, ...]
    outline: Array
    levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    level_values: Array | None = None
    allow_gaps: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def n(self) -> int:
        return int(self.row_starts[-1])

    @property
    def names(self) -> tuple[str, ...]:
        return self.raster.names

    @property
    def frame(self) -> Frame:
        return self.raster.frame

    @property
    def description(self) -> str:
        size = {"width": self.frame.width, "height": self.frame.height}
        values = {"n": self.n, "name": self.raster.name, **size}
        return phrased(
            tr("{n:,} of {width:,} × {height:,} cells in “{name}”", **values),
            tr("the {n:,} cells with data in the raster “{name}” ({width:,} × {height:,} cells)", **values),
        )

    @cached_property
    def wraps(self) -> bool:
        """Whether the last column lies next to the first."""
        west, east, south, north = self.frame.bounds
        period = self.ruler.reference.period(np.array([west, south]), np.array([east, north]))
        return period is not None and abs(east - west - period) < 0.05 * self.frame.cell_width and self.frame.width > 2

    @cached_property
    def cell_sizes(self) -> Array:
        """The ground width and height of a cell in the first, middle and last rows that hold data."""
        rows = self.outline[[0, -1], 1]
        return self.frame.ground_sizes(
            self.ruler, np.column_stack([np.full(3, self.outline[:, 0].mean()), np.linspace(rows[0], rows[1], 3)])
        )

    @property
    def outline_space(self) -> Space:
        return self.ruler.space(self.outline)

    def read(self, top: int, bottom: int) -> tuple[Array, Array]:
        """The values of some rows, and which cells are valid."""
        values, valid = _read(self.raster, top, bottom, self.allow_gaps)
        if self.level_values is not None:
            values = np.searchsorted(self.level_values, values).astype(float)
        return values, valid

    def gather(self, sites: Array, progress: Progress = silent) -> tuple[Array, Array]:
        """The values and the flat positions of valid cells, given by ascending number."""

        def pick(rows: slice) -> tuple[Array, Array]:
            wanted = sites[slice(*np.searchsorted(sites, self.row_starts[[rows.start, rows.stop]]))]
            if not len(wanted):
                return np.zeros((len(self.names), 0)), wanted
            values, valid = self.read(rows.start, rows.stop)
            cells = np.flatnonzero(valid)[wanted - self.row_starts[rows.start]]
            return values.reshape(len(values), -1)[:, cells], cells + rows.start * self.frame.width

        values, cells = zip(*ordered_map(pick, _strips(self.raster), progress))
        return np.concatenate(values, axis=1), np.concatenate(cells)

    def as_sample(self, most: int, seed: int, progress: Progress = silent) -> Sample:
        """The valid cells as points, or a random sample of them. The sample's rows are flat cell positions."""
        values, cells = self.gather(np.arange(self.n) if self.n <= most else choose_sites(self.n, most, seed), progress)
        xy = self.frame.centres(*np.divmod(cells, self.frame.width))
        warnings = self.warnings
        if self.n > most:
            warnings += (
                tr(
                    "Not all pairs of cells can be used here, so a random sample of {count:,} of the {n:,} valid "
                    "cells was analysed (seed {seed}).",
                    count=most,
                    n=self.n,
                    seed=seed,
                ),
            )
        shapes = replace(Shapes.from_points(xy[:0]), count=self.frame.height * self.frame.width)
        features = Features(self.raster.name, shapes, {}, self.ruler.reference)
        return Sample(features, self.names, values, cells, xy, self.ruler, self.ruler.space(xy), self.levels, warnings)


def make_grid(
    raster: Raster,
    metric: Metric = Metric.AUTOMATIC,
    units: Units = Units.METRES,
    categorical: bool = False,
    allow_gaps: bool = False,
    progress: Progress = silent,
    missing_values: Sequence[float] = (),
) -> Grid:
    """One pass over the raster. A cell is valid if all bands have data there, or any band with ``allow_gaps``."""
    raster = raster.without(missing_values)
    strips = []
    categories = np.zeros(0)
    for strip in ordered_map(partial(_summarize, raster, categorical, allow_gaps), _strips(raster), progress):
        strips.append(strip)
        categories = np.union1d(categories, strip.categories)
        require_few_categories(len(categories), raster.names[0])
    row_starts = np.concatenate([[0], np.cumsum(np.concatenate([strip.row_counts for strip in strips]))])
    n = int(row_starts[-1])
    _require_cells(n)
    outline = np.concatenate([strip.outline for strip in strips])
    ruler = choose_ruler(raster.reference, outline, metric, units)
    raster = replace(raster, frame=replace(raster.frame, ruler=ruler))
    doubts = band_doubts(raster.names, [strip.signs for strip in strips])
    warnings = [*raster.warnings, *ruler.warnings, *doubts, *remote_cell_doubts(outline)]
    missing = raster.frame.height * raster.frame.width - n
    if missing:
        warnings.append(tr("Cells left out for having no data or lying outside the mask: {count:,}.", count=missing))
    moments_by_band = zip(*(strip.moments for strip in strips if strip.moments))
    return Grid(
        raster,
        ruler,
        row_starts,
        tuple(Moments.merged(band) for band in moments_by_band),
        outline,
        {raster.names[0]: tuple(map(label_of, categories.tolist()))} if categorical else {},
        categories if categorical else None,
        allow_gaps,
        tuple(warnings),
    )


@dataclass(frozen=True)
class _StripSummary:
    """``outline`` has the centres of each row's first and last valid cell. The lists have an item for each band."""

    row_counts: Array
    outline: Array
    moments: list[Moments]
    signs: list[BandSigns]
    categories: Array


def _summarize(raster: Raster, categorical: bool, allow_gaps: bool, rows: slice) -> _StripSummary:
    values, valid = _read(raster, rows.start, rows.stop, allow_gaps)
    used = np.flatnonzero(valid.any(axis=1))
    ends = np.column_stack([valid[used].argmax(axis=1), raster.frame.width - 1 - valid[used, ::-1].argmax(axis=1)])
    kept = select_valid(values, valid)
    return _StripSummary(
        row_counts=valid.sum(axis=1),
        outline=raster.frame.centres(rows.start + used[:, None], ends),
        moments=[Moments.of(band) for band in kept] if kept.size and not allow_gaps else [],
        signs=[BandSigns.of(raster.stored(index, band), categorical) for index, band in enumerate(kept)],
        categories=np.unique(kept) if categorical else np.zeros(0),
    )


def _require_cells(n: int) -> None:
    if n < limits.LEAST_SITES:
        raise AnalysisError(
            trn(
                "Too few cells: {count} has data, and at least {least} are needed. Check the band, NoData and the"
                " mask.",
                "Too few cells: {count} have data, and at least {least} are needed. Check the band, NoData and "
                "the mask.",
                n,
                least=limits.LEAST_SITES,
            )
        )


def empty_grid(
    bounds: Sequence[float], cell_size: float | None, reference: Reference, metric: Metric, units: Units
) -> tuple[Frame, Ruler]:
    """A frame over west, east, south and north, with ``cell_size`` in ``units``."""
    corners = np.array([[x, y] for x in bounds[:2] for y in bounds[2:]], float)
    ruler = choose_ruler(reference, corners, metric, units)
    frame = Frame.covering(bounds, None if cell_size is None else cell_size / ruler.scale)
    return replace(frame, ruler=ruler), ruler


def require_few_categories(count: int, name: str) -> None:
    """Raises if a variable has too many distinct values to be categories."""
    remedy = tr("“{name}” seems to hold measurements. Group them into classes, or use Moran's I.", name=name)
    limits.require_within(count, limits.CATEGORIES, tr("categories"), remedy)


def select_valid(image: Array, valid: Array) -> Array:
    """The valid cells of the last two axes, in order."""
    flat = image.reshape(*image.shape[:-2], -1)
    return flat if valid.all() else flat.compress(valid.ravel(), axis=-1)


def _read(raster: Raster, top: int, bottom: int, allow_gaps: bool) -> tuple[Array, Array]:
    values = raster.read(top, bottom)
    known: Any = np.isfinite(values)
    if allow_gaps:
        return np.where(known, values, np.nan), known.any(axis=0)
    return values, known[0] if len(known) == 1 else known.all(axis=0)


def _strips(raster: Raster) -> list[slice]:
    return slices(raster.frame.height, STRIP_CELLS // (raster.frame.width * len(raster.names)))
