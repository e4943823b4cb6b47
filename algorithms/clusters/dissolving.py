"""The union of each group of polygons.

Edges that two polygons of a group share cancel, and the rest are its outline. That is many times faster than a
geometric union, which is left for groups whose polygons overlap or meet between their vertices.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array, slices
from ..data.shapes import SHELL, Shapes
from ..neighbors.contiguity import filled_area, number_points
from ..progress import Progress, silent
from .rings import Edges, components, polygons_of


def dissolve(shapes: Shapes, groups: Array, count: int, progress: Progress = silent) -> Shapes:
    """``groups`` has a rising number below ``count`` for each feature. The result has a feature for each group."""
    from shapely import wkb

    grouped = replace(shapes, count=count, owners=groups[shapes.owners])
    grouped = grouped.paths(np.flatnonzero(grouped.kinds >= SHELL))
    if not len(grouped.vertices):
        return grouped
    edges = _outer_edges(grouped)
    packed = _packed(edges, count)
    for part in progress.over(slices(count, 50)):
        for group in range(part.start, part.stop):
            if not packed[group] or not wkb.loads(packed[group]).is_valid:
                packed[group] = polygon_wkb(filled_area(grouped, group))
    return Shapes.from_wkb(packed)


def polygon_wkb(geometry: Any) -> bytes:
    """Of a shapely geometry's polygons, or empty if it has none."""
    if geometry.geom_type == "GeometryCollection":
        geometry = geometry.buffer(0)
    return bytes(geometry.wkb) if geometry.area > 0 else b""


def _outer_edges(grouped: Shapes) -> Edges:
    """Those that no other polygon of the same feature runs along in the other direction."""
    x, y = grouped.vertices.T + 0.0  # -0.0 becomes 0.0
    numbers = number_points(x, y)
    corners = np.empty((numbers.max() + 1, 2))
    corners[numbers] = grouped.vertices

    first = grouped.segment_starts
    sides = grouped.inner_sides[grouped.vertex_paths[first]]
    is_edge = (numbers[first] != numbers[first + 1]) & (sides != 0)
    first = first[is_edge]
    is_reversed = sides[is_edge] < 0
    starts = numbers[first + is_reversed]
    ends = numbers[first + ~is_reversed]
    owners = grouped.vertex_owners[first]
    polygons = (np.cumsum(grouped.kinds == SHELL) - 1)[grouped.vertex_paths[first]]

    one, other = _twins(starts, ends, owners, len(corners))
    faces = components(len(grouped.kinds), polygons[one], polygons[other])[polygons]
    is_outer = np.ones(len(first), bool)
    is_outer[one] = False
    is_outer[other] = False
    return Edges(corners, starts[is_outer], ends[is_outer], faces[is_outer], owners[is_outer])


def _twins(starts: Array, ends: Array, owners: Array, corners: int) -> tuple[Array, Array]:
    """The pairs of opposite edges of one owner. Edges come by rising owner, and none is in two pairs."""
    keys = np.minimum(starts, ends) * corners + np.maximum(starts, ends)
    order = np.argsort(keys, kind="stable")
    one = order[:-1]
    other = order[1:]
    is_twin = (starts[one] == ends[other]) & (ends[one] == starts[other]) & (owners[one] == owners[other])
    is_twin[1:] &= ~is_twin[:-1]
    return one[is_twin], other[is_twin]


def _packed(edges: Edges, count: int) -> list[bytes]:
    """Each feature's WKB. It is empty where a face has not exactly one shell, as overlaps can bring about."""
    if not len(edges.starts):
        return [b""] * count
    rings = polygons_of(edges, count)
    faces = np.bincount(edges.owners[np.unique(edges.faces, return_index=True)[1]], minlength=count)
    is_sound = np.bincount(rings.owners[rings.kinds == SHELL], minlength=count) == faces
    is_sound[rings.owners[rings.lengths < 4]] = False
    opens = np.diff(rings.owners, prepend=-1) > 0
    is_sound[rings.owners[opens & (rings.kinds != SHELL)]] = False
    return rings.paths(np.flatnonzero(is_sound[rings.owners])).to_wkb()[0]
