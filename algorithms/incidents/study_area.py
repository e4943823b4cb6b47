"""Where events could have happened: the user's boundary, or an area derived from the events. Both are on a plane."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, cKDTree
from shapely import wkb
from shapely.geometry import Polygon
from shapely.ops import unary_union

from ...translation import tr
from ..arrays import Array
from ..data.sample import Features
from ..data.shapes import Shapes
from ..distances.reference import Reference
from ..distances.remote import core_of
from ..errors import AnalysisError
from .events import places_of
from .plane import Reproject

# Rules of thumb, so that a few misplaced events do not stretch the hull over empty land.
OUTLIER_SHARE = 0.02  # of the events, at most, at each end
OUTLIER_GAP = 0.3  # of the length of the rest
_LEAST_POINTS = 30  # among fewer, wide gaps are usual
LEAST_INHABITED = 0.04  # of the study area, so that cells stay large enough to see
_DENSITY_NEIGHBORS = 10
_DENSITY_PROBES = 2000


def require_polygons(layer: Features) -> None:
    """Refuses a layer of points or lines."""
    if layer.shapes.dimension < 2:
        raise AnalysisError(tr("“{name}” holds no polygons. Choose a polygon layer, or none.", name=layer.name))


def outline_in(boundary: Features, reference: Reference, reproject: Reproject) -> Shapes:
    """A layer's polygons in another CRS, with edges short enough to bend."""
    require_polygons(boundary)
    shapes = boundary.shapes
    shapes = shapes.unwrapped(360) if boundary.reference.geographic else shapes
    shapes = shapes.densified(float(np.ptp(shapes.vertices, axis=0).max()) / 200 or 1.0)
    moved = reproject(shapes.vertices, boundary.reference, reference)
    if not np.isfinite(moved).all():
        raise AnalysisError(
            tr(
                "“{name}” lies partly where the events' CRS does not reach. Clip it to their region.",
                name=boundary.name,
            )
        )
    return replace(shapes, vertices=moved)


def united(shapes: Shapes) -> Any:
    """One shapely geometry for all the polygons. Invalid ones are mended first."""
    polygons = [wkb.loads(each) for each in shapes.to_wkb()[0] if each]
    return unary_union([each if each.is_valid else _mended(each) for each in polygons])


def _mended(polygon: Any) -> Any:
    """A zero buffer keeps only the loops of one sense, so each part is taken both ways round."""
    parts = getattr(polygon, "geoms", [polygon])
    turned = [Polygon(part.exterior.coords[::-1], part.interiors) for part in parts]
    return unary_union([each.buffer(0) for each in [*parts, *turned]])


def hull_of(points: Array) -> Any:
    """The convex hull, widened to make up for what a hull of random points misses (Ripley and Rasson 1977)."""
    try:
        corners = points[ConvexHull(points - points[0]).vertices]
    except RuntimeError:  # scipy 1.5 does not export Qhull's own error
        raise AnalysisError(
            tr("The events lie at one place or on one line, so they span no area. Give a boundary, or areas.")
        ) from None
    centre = np.array(Polygon(corners).centroid.coords[0])
    return Polygon(centre + (corners - centre) / np.sqrt(max(0.5, 1 - len(corners) / len(points))))


def inhabited_area(points: Array, whole: float) -> float:
    """The area that the positions would fill if all lay as densely as the median one, and at most the ``whole``."""
    positions = points[np.unique(places_of(points), return_index=True)[1]]
    if len(positions) <= _DENSITY_NEIGHBORS:
        return whole
    probes = positions[:: 1 + len(positions) // _DENSITY_PROBES]
    radius = np.median(cKDTree(positions).query(probes, _DENSITY_NEIGHBORS + 1)[0][:, -1])
    return float(np.clip(np.pi * radius**2 * len(positions) / _DENSITY_NEIGHBORS, LEAST_INHABITED * whole, whole))


def outliers_among(points: Array, coordinates: Array) -> Array:
    """Which points are remote, or among a few that a wide, empty gap parts from the rest in some direction."""
    is_outlier = np.ones(len(points), bool)
    is_outlier[core_of(points, coordinates)] = False
    body = points[~is_outlier]
    most = max(1, int(OUTLIER_SHARE * len(body)))
    if len(body) < _LEAST_POINTS:
        return is_outlier
    for angle in np.radians([0, 45, 90, 135]):
        heading = np.array([np.cos(angle), np.sin(angle)])
        ends = np.partition(body @ heading, [most, len(body) - most - 1])
        low = np.sort(ends[: most + 1])
        high = np.sort(ends[-most - 1 :])
        along = points @ heading
        for sign, outer, far_end in ((1, high, low[-1]), (-1, -low[::-1], -high[0])):
            gaps = np.diff(outer) > OUTLIER_GAP * (outer[:-1] - far_end)
            if gaps.any() and outer[0] > far_end:
                is_outlier |= sign * along > (outer[gaps.argmax()] + outer[gaps.argmax() + 1]) / 2
    return is_outlier
