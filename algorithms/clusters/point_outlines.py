"""The ground that a group of points stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import Voronoi, cKDTree

from ..arrays import Array, slices
from ..data.shapes import SHELL, Shapes
from ..distances.reference import Reference
from ..distances.sphere import nearby_longitudes
from ..progress import Progress, interruptible, silent
from .dissolving import dissolve, polygon_wkb

_SURROUNDING = 24  # positions around each member, which hold all that can cut its cell near the group
_FAR = 4  # in extents of the data: where four more points close the outer cells
_LEAST_COSINE = 0.05


def point_outlines(xy: Array, members: Sequence[Array], reference: Reference, progress: Progress = silent) -> Shapes:
    """For each group, the ground that is nearer to its points than to any other, out to a margin around their hull.

    The margin is half the usual distance from its points to the nearest other position. So an outline holds its own
    points and no others, and on a grid it has about a cell for each.
    """
    from shapely import wkb
    from shapely.geometry import LineString

    plane, origin, scale = _true_to_shape(xy, reference)
    positions, position_of = np.unique(plane.round(9), axis=0, return_inverse=True)
    held = [np.unique(position_of.ravel()[sites]) for sites in members]
    used = np.concatenate(held)
    distances, around = cKDTree(positions).query(positions[used], list(range(1, _SURROUNDING + 1)))
    gaps = np.split(np.minimum(distances[:, 1], 1.0), np.cumsum([len(own) for own in held])[:-1])

    tiling, merging, cutting = progress.split(2, 1, 2)
    cells = interruptible(lambda: _voronoi_cells(positions, np.unique(around[around < len(positions)]), used), tiling)
    groups = np.repeat(np.arange(len(held)), [len(own) for own in held])
    packed = dissolve(cells, groups, len(held), merging).to_wkb()[0]
    for part in cutting.over(slices(len(held), 50)):
        for group in range(part.start, part.stop):
            hull = LineString(np.tile(positions[held[group]], (2, 1))).convex_hull
            bounds = hull.buffer(float(np.median(gaps[group])) / 2, 4)
            packed[group] = polygon_wkb(wkb.loads(packed[group]).intersection(bounds) if packed[group] else bounds)
    outlines = Shapes.from_wkb(packed)
    vertices = outlines.vertices * scale + origin
    if reference.full_turn:
        vertices[:, 1] = vertices[:, 1].clip(-reference.full_turn / 4, reference.full_turn / 4)
    return replace(outlines, vertices=vertices)


def _true_to_shape(xy: Array, reference: Reference) -> tuple[Array, Array, Array]:
    """Positions within a unit square, with the origin and the scales of the two axes that lead back to the map."""
    stretch = np.ones(2)
    if reference.geographic:
        longitudes, latitudes = reference.lonlat(xy).T
        nearby = nearby_longitudes(longitudes)
        if np.ptp(nearby) < 180 < np.ptp(longitudes):  # the data straddle the antimeridian
            xy = np.column_stack([nearby / (reference.unit_size or 1.0), xy[:, 1]])
        stretch[0] = 1 / max(_LEAST_COSINE, np.cos(np.radians(np.median(np.abs(latitudes)))))
    origin = np.median(xy, axis=0)
    scale = stretch * (np.ptp(xy / stretch, axis=0).max() or 1.0)
    return (xy - origin) / scale, origin, scale


def _voronoi_cells(positions: Array, near: Array, wanted: Array) -> Shapes:
    """The cells of the ``wanted`` positions, among those that are ``near``, which include them and rise."""
    far = _FAR * np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]])
    diagram = Voronoi(np.vstack([positions[near], far]))
    regions = [diagram.regions[region] for region in diagram.point_region[np.searchsorted(near, wanted)]]
    sizes = np.array([len(region) for region in regions])
    owners = np.repeat(np.arange(len(wanted)), sizes)
    corners = diagram.vertices[np.concatenate(regions).astype(np.int64)]
    offsets = corners - positions[wanted][owners]
    corners = corners[np.lexsort([np.arctan2(offsets[:, 1], offsets[:, 0]), owners])]
    ends = np.cumsum(sizes)
    closed = np.insert(corners, ends, corners[ends - sizes], axis=0)
    return Shapes(len(wanted), closed, sizes + 1, np.arange(len(wanted)), np.full(len(wanted), SHELL))
