"""One point for each feature."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, ratio
from ..distances.sphere import to_lonlat, unit_vectors
from .shapes import SHELL, Shapes


def centroids(shapes: Shapes, geographic: bool = False) -> Array:
    """Centres of area, else of length, else of the vertices, (features, 2). NaN for a feature with no geometry.

    The centre of area is Σ aᵢ (pᵢ + pᵢ₊₁) / (3 Σ aᵢ), where aᵢ is the cross product of successive vertices pᵢ and pᵢ₊₁.
    """
    if geographic:
        shapes = shapes.unwrapped(360.0)
    if len(shapes.vertices) == shapes.count and np.array_equal(shapes.owners, np.arange(shapes.count)):
        return shapes.vertices.astype(float)
    result = np.full((shapes.count, 2), np.nan)
    result[shapes.owners] = shapes.vertices[shapes.starts]
    if len(shapes.vertices) == np.isfinite(result[:, 0]).sum():
        return result
    # Measuring from a vertex of the feature keeps precision with large coordinates.
    local = shapes.vertices - result.take(shapes.vertex_owners, axis=0)
    first = shapes.segment_starts
    start = local.take(first, axis=0)
    end = local.take(first + 1, axis=0)
    owners = shapes.vertex_owners[first]
    paths = shapes.vertex_paths[first]
    areas = (start[:, 0] * end[:, 1] - end[:, 0] * start[:, 1]) * shapes.inner_sides[paths]
    lengths = np.sqrt((end[:, 0] - start[:, 0]) ** 2 + (end[:, 1] - start[:, 1]) ** 2)  # np.hypot is slower
    flat = np.bincount(owners, areas, shapes.count) <= 1e-12 * np.bincount(owners, lengths, shapes.count) ** 2
    offsets = _weighted_means((start + end) / 3, areas, owners, shapes.count)
    if flat.any():
        offsets[flat] = _weighted_means((start + end) / 2, lengths, owners, shapes.count)[flat]
        of_vertices = _weighted_means(local, np.ones(len(local)), shapes.vertex_owners, shapes.count)
        offsets = np.where(np.isnan(offsets), of_vertices, offsets)
    result += offsets
    if geographic:
        for row in _polar_features(shapes):
            result[row] = _polar_centroid(shapes.take(np.array([row])))
    return result


def _weighted_means(points: Array, weights: Array, owners: Array, count: int) -> Array:
    totals = np.bincount(owners, weights, count)
    return np.column_stack([ratio(np.bincount(owners, weights * axis, count), totals) for axis in points.T])


def _polar_features(shapes: Shapes) -> Array:
    """Polygons around a pole, whose centre in longitude and latitude would mean nothing."""
    if np.ptp(shapes.vertices[:, 0]) < 359.999:
        return np.zeros(0, int)
    low, high = shapes.path_bounds()
    is_open = np.abs(shapes.vertices[shapes.starts, 0] - shapes.vertices[shapes.starts + shapes.lengths - 1, 0]) > 180
    on_one_pole = (high[:, 1] > 89.999) != (low[:, 1] < -89.999)
    circles = high[:, 0] - low[:, 0] > 359.999
    return np.unique(shapes.owners[(shapes.kinds == SHELL) & circles & (is_open | on_one_pole)])


def _polar_centroid(shape: Shapes) -> Array:
    ring = unit_vectors(shape.paths(np.array([np.argmax(np.ptp(shape.path_bounds(), axis=0)[:, 0])])).vertices)
    moment = np.cross(ring[:-1], ring[1:]).sum(axis=0)
    pole = np.array([0.0, 0.0, np.sign(ring[:, 2].mean())])
    return to_lonlat(moment * np.sign(moment @ pole) if abs(moment[2]) > 1e-12 else pole)
