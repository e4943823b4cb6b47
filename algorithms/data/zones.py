"""Polygons whose means are wanted, and the nodes that stand for each."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from ..arrays import Array, ranges
from ..distances.reference import Ruler
from ..errors import AnalysisError
from ..grids.grid import Frame
from .containing import containing
from .prediction_area import Reproject
from .sample import Features
from .shapes import SHELL, Shapes

_GOLDEN = (np.sqrt(5) - 1) / 2
_STEPS_ACROSS = 200
_MOST_TRIED = 1_000_000


def golden_lattice(numbers: Array, counts: Array | int) -> Array:
    """Points ``numbers``, (m,), of lattices of ``counts`` points in the unit square: (m, 2).

    Unlike a grid, it stays even when it is stretched, and does not fall on sites that were laid out in a grid.
    """
    return np.column_stack([(numbers + 0.5) / counts, (0.5 + (numbers - (counts - 1) / 2) * _GOLDEN + 0.01) % 1])


def square_areas(xy: Array, ruler: Ruler, step: float) -> Array:
    """The area on the ground, (m,), of a square of the map with this side at each place."""
    return Frame(1, 1, cell_width=step, cell_height=step).ground_sizes(ruler, xy).prod(axis=1)


@dataclass(frozen=True)
class Zone:
    """The rings of one feature, in the sites' CRS. Each of its parts is a feature of ``parts``."""

    parts: Shapes
    ruler: Ruler

    @property
    def map_area(self) -> float:
        sizes = np.abs(self.parts.signed_areas)
        return float(np.where(self.parts.kinds == SHELL, sizes, -sizes).sum())

    @property
    def ground_area(self) -> float:
        """Roughly, in the distance units."""
        return float(self._ground(self.parts.vertices.mean(axis=0, keepdims=True))[0]) * self.map_area

    def count_inside(self, xy: Array) -> int:
        return int((containing(self.parts, xy, self.ruler.reference.full_turn) >= 0).sum())

    def nodes(self, count: int) -> tuple[Array, Array]:
        """About so many places, (m, 2), evenly over it, and the ground that each stands for, (m,)."""
        low, high = (corner[self.parts.kinds == SHELL] for corner in self.parts.path_bounds())
        boxes = (high - low).prod(axis=1)
        density = min(count / self.map_area, _MOST_TRIED / boxes.sum())
        tried = np.ceil(density * boxes).astype(np.int64)
        part = np.repeat(np.arange(len(tried)), tried)
        xy = low[part] + golden_lattice(ranges(np.zeros_like(tried), tried), tried[part]) * (high - low)[part]
        inside = containing(self.parts, xy) == part
        if not inside.any():  # a sliver is as good as its outline
            return self.parts.vertices, np.ones(len(self.parts.vertices))
        part = part[inside]
        return xy[inside], boxes[part] / tried[part] * self._ground(xy[inside])

    def _ground(self, xy: Array) -> Array:
        step = float(np.sqrt(self.map_area)) / 10
        return square_areas(xy, self.ruler, step) / step**2


@dataclass(frozen=True)
class Zones:
    """``each`` has an item for each feature. It is None for one with no area where the sites' CRS reaches."""

    name: str
    each: list[Zone | None]
    warnings: tuple[str, ...] = ()


def make_zones(polygons: Features, ruler: Ruler, reproject: Reproject) -> Zones:
    """Long edges are cut up first, so that they bend as they move to the sites' CRS."""
    reference = ruler.reference
    rings = polygons.shapes.paths(np.flatnonzero(polygons.shapes.kinds >= SHELL))
    each: list[Zone | None] = []
    if len(rings.lengths) and np.ptp(rings.vertices, axis=0).all():
        if polygons.reference.full_turn:
            rings = rings.unwrapped(polygons.reference.full_turn)
        rings = rings.densified(np.ptp(rings.vertices, axis=0).max() / _STEPS_ACROSS)
        rings = replace(rings, vertices=reproject(rings.vertices, polygons.reference, reference))
        each = [_zone(rings.take(np.array([row])), ruler) for row in range(rings.count)]
    if not any(each):
        raise AnalysisError(
            tr(
                "“{name}” has no polygons where the sites' CRS reaches. Choose a polygon layer, and check its "
                "selection and its CRS.",
                name=polygons.name,
            )
        )
    return Zones(polygons.name, each, polygons.warnings)


def _zone(rings: Shapes, ruler: Ruler) -> Zone | None:
    if not len(rings.lengths) or not np.isfinite(rings.vertices).all():
        return None
    if ruler.reference.full_turn:
        rings = rings.unwrapped(ruler.reference.full_turn)
    part_of_ring = np.cumsum(rings.kinds == SHELL) - 1
    zone = Zone(replace(rings, count=int(part_of_ring[-1]) + 1, owners=part_of_ring), ruler)
    return zone if zone.map_area > 0 else None
