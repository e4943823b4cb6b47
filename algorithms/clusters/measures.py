"""Areas and lengths on the ground, whatever the CRS."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..data.shapes import Shapes
from ..distances.reference import Reference, Ruler
from ..incidents.plane import MapPlane, plane_for
from ..options import Metric, Units

_LONGEST_EDGE_METRES = 50_000  # longer ones are cut, so that they can bend on the equal-area plane


def ground_ruler(ruler: Ruler) -> Ruler:
    """The same ruler, unless it measures in degrees, which give no area."""
    if not (ruler.reference.geographic and ruler.metric == Metric.PLANAR):
        return ruler
    scale = ruler.scale * ruler.unit_metres
    return replace(ruler, metric=Metric.GREAT_CIRCLE, unit=Units.METRES.symbol, unit_metres=1.0, scale=scale)


def ground_areas(shapes: Shapes, ruler: Ruler) -> Array:
    """Each feature's area in the square of the ruler's unit, by the shoelace formula on an equal-area plane."""
    if not len(shapes.vertices):
        return np.zeros(shapes.count)
    plane = plane_for(ruler, shapes.vertices, _to_lonlat)
    if not isinstance(plane, MapPlane):
        shapes = shapes.unwrapped(ruler.reference.full_turn or np.inf)
        shapes = shapes.densified(_LONGEST_EDGE_METRES / (ruler.scale * ruler.unit_metres))
    flat = replace(shapes, vertices=plane.forward(shapes.vertices)).unwrapped(plane.limits[2] - plane.limits[0])
    return np.bincount(flat.owners, flat.signed_areas * flat.inner_sides, shapes.count)


def ground_lengths(shapes: Shapes, ruler: Ruler) -> Array:
    """The length of each feature's paths, in the ruler's unit."""
    first = shapes.segment_starts
    steps = ruler.space(shapes.vertices).between(first, first + 1)
    return np.bincount(shapes.vertex_owners[first], steps, shapes.count)


def _to_lonlat(xy: Array, origin: Reference, _target: Reference) -> Array:
    return origin.lonlat(xy)
