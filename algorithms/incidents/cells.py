"""Hexagons or squares over a study area, cut at its edge."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import MultiPolygon, Polygon, box

from ...translation import tr
from .. import limits
from ..arrays import Array, group_members
from ..data.containing import containing
from ..data.shapes import SHELL, Shapes
from ..errors import AnalysisError
from ..options import CellShape
from ..progress import Progress

_SLIVER = 1e-9  # of a cell's area


@dataclass(frozen=True)
class Lattice:
    """Cells whose centres are ``size`` apart, numbered by rows from the south-west. Hexagons point north."""

    shape: CellShape
    size: float
    origin: Array
    columns: int
    rows: int

    @classmethod
    def over(cls, bounds: Any, shape: CellShape, size: float, shift: float = 0.0) -> Lattice:
        low, high = np.reshape(bounds, (2, 2))
        steps = size * np.array([1, row_spacing(shape)])
        columns, rows = np.ceil((high - low) / steps) + 3
        _require_few_cells(columns * rows, limits.LATTICE_CELLS)
        return cls(shape, size, low - steps * (0.5 + shift), int(columns), int(rows))

    @property
    def cell_area(self) -> float:
        return self.size**2 * row_spacing(self.shape)

    @property
    def ring(self) -> Array:
        """A cell's corners around its centre, closed."""
        if self.shape == CellShape.SQUARE:
            return self.size / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
        corners = np.array([(0, -2), (1, -1), (1, 1), (0, 2), (-1, 1), (-1, -1), (0, -2)])
        return self.size * corners * (1 / 2, row_spacing(self.shape) / 3)

    def centres(self, numbers: Array) -> Array:
        rows, columns = np.divmod(numbers, self.columns)
        return self.origin + self.size * np.column_stack([columns + self._shift(rows), rows * row_spacing(self.shape)])

    def nearest(self, points: Array) -> Array:
        """The cell that holds each point. One beyond them all gets a cell on the rim, outside the area."""
        x, y = (points - self.origin).T / self.size
        spacing = row_spacing(self.shape)
        below = np.clip(np.floor(y / spacing), 0, self.rows - 2)
        rows = np.array([below, below + 1])
        shifts = self._shift(rows.astype(np.int64))
        columns = np.clip(np.floor(x - shifts + 0.5), 0, self.columns - 1)
        squares = (x - shifts - columns) ** 2 + (y - rows * spacing) ** 2
        numbers = (rows * self.columns + columns).astype(np.int64)
        return np.where(squares[1] <= squares[0], numbers[1], numbers[0])

    def _shift(self, rows: Array) -> Array:
        return (rows & 1) * (0.5 if self.shape == CellShape.HEXAGON else 0.0)


def row_spacing(shape: CellShape) -> float:
    """The distance between rows of cells, where that between neighboring centres is 1."""
    return float(np.sqrt(3) / 2) if shape == CellShape.HEXAGON else 1.0


@dataclass(frozen=True)
class Cells:
    """Those of a lattice that meet the study area, with the part of each that lies in it."""

    lattice: Lattice
    outline: Shapes
    numbers: Array
    shapes: Shapes
    areas: Array
    is_inner: Array

    def holding(self, points: Array, progress: Progress) -> Array:
        """Each point's cell, or -1 outside the study area."""
        cell_of = np.full(self.lattice.rows * self.lattice.columns, -1)
        cell_of[self.numbers] = np.arange(len(self.numbers))
        cells = cell_of[self.lattice.nearest(np.nan_to_num(points, nan=self.lattice.origin.min()))]
        unsure = np.flatnonzero((cells < 0) | ~self.is_inner[cells])
        inside = containing(self.outline, points[unsure], progress=progress) >= 0
        cells[unsure[~inside]] = -1
        on_edge = unsure[inside & (cells[unsure] < 0)]
        if len(on_edge):
            cells[on_edge] = cKDTree(self.lattice.centres(self.numbers)).query(points[on_edge])[1]
        return cells

    def occupied_by(self, event_cells: Array) -> tuple[Cells, Array]:
        """The cells that hold an event, and each event's cell among those."""
        kept, renumbered = np.unique(event_cells, return_inverse=True)
        if len(kept) < limits.LEAST_SITES:
            raise AnalysisError(
                tr(
                    "The events lie in too few cells to compare: {count}. Use smaller cells, or check the positions.",
                    count=len(kept),
                )
            )
        cells = replace(
            self,
            numbers=self.numbers[kept],
            shapes=self.shapes.take(kept),
            areas=self.areas[kept],
            is_inner=self.is_inner[kept],
        )
        return cells, renumbered


def cells_over(area: Any, shape: CellShape, size: float, progress: Progress, shift: float = 0.0) -> Cells:
    """The cells that meet a shapely polygon, moved by ``shift`` of a cell. Only those near its edge need cutting."""
    lattice = Lattice.over(area.bounds, shape, size, shift)
    outline = Shapes.from_wkb([area.wkb])
    _require_few_cells(area.area / lattice.cell_area, limits.INCIDENT_CELLS)
    centres = lattice.centres(np.arange(lattice.rows * lattice.columns))
    # No corner is over 0.71 sizes from its centre, and no point of the edge over 0.25 from one of these.
    edge = cKDTree(outline.densified(size / 2).vertices)
    is_near = np.isfinite(edge.query(centres, distance_upper_bound=size)[0])
    locating, cutting = progress.split(1, 4)
    inner = np.flatnonzero(~is_near & (containing(outline, centres, progress=locating) >= 0))
    cut = _cut_cells(area, lattice, np.flatnonzero(is_near), cutting)
    if len(inner) + len(cut) < 2 * limits.LEAST_SITES:
        raise AnalysisError(
            tr(
                "Only {count} cells meet the study area. Use smaller ones, or leave their size empty.",
                count=len(inner) + len(cut),
            )
        )
    ring = lattice.ring
    parts = Shapes.from_wkb([each.wkb for each in cut.values()])
    shapes = Shapes(
        len(inner) + len(cut),
        np.concatenate([(centres[inner, None] + ring).reshape(-1, 2), parts.vertices]),
        np.append(np.full(len(inner), len(ring)), parts.lengths),
        np.append(np.arange(len(inner)), len(inner) + parts.owners),
        np.append(np.full(len(inner), SHELL), parts.kinds),
    )
    numbers = np.append(inner, list(cut)).astype(np.int64)
    areas = np.append(np.full(len(inner), lattice.cell_area), [each.area for each in cut.values()])
    order = np.argsort(numbers)
    return Cells(lattice, outline, numbers[order], shapes.take(order), areas[order], order < len(inner))


def _require_few_cells(count: float, limit: int) -> None:
    limits.require_within(count, limit, tr("cells"), tr("Use larger cells, and check their units."))


def _cut_cells(area: Any, lattice: Lattice, numbers: Array, progress: Progress) -> dict[int, Any]:
    """A row's band is cut out first, so that each cell meets only a little of a detailed boundary."""
    cut = {}
    west, _, east, _ = area.bounds
    size = lattice.size
    for _, places in progress.over(group_members(numbers // lattice.columns)):
        centres = lattice.centres(numbers[places])
        band = _polygons(area.intersection(box(west - size, centres[0, 1] - size, east + size, centres[0, 1] + size)))
        for number, centre in zip(numbers[places].tolist(), centres):
            piece = Polygon(centre + lattice.ring).intersection(band)
            if piece.area > _SLIVER * lattice.cell_area:
                cut[number] = _polygons(piece)
    return cut


def _polygons(geometry: Any) -> Any:
    """Without the lines and points that an intersection leaves where borders touch."""
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    return MultiPolygon([part for part in getattr(geometry, "geoms", ()) if part.geom_type == "Polygon"])
