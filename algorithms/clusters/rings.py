"""From the loose edges around some areas to polygons, without a loop over the edges."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from ..arrays import Array
from ..data.shapes import HOLE, SHELL, Shapes


@dataclass(frozen=True)
class Edges:
    """Each edge has its area on its left, and as many edges end at a corner as start there.

    ``starts`` and ``ends`` are rows of ``corners``. ``faces`` numbers the areas, each of which is in one piece, and
    ``owners`` the features that they belong to.
    """

    corners: Array
    starts: Array
    ends: Array
    faces: Array
    owners: Array


def components(n: int, first: Array, second: Array) -> Array:
    """For each of n items, the number of the group that these pairs join it to."""
    graph = sparse.csr_matrix((np.ones(len(first), bool), (first, second)), shape=(n, n))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def polygons_of(edges: Edges, count: int) -> Shapes:
    """``count`` features, with a polygon for each face. No ring touches itself, as valid polygons require."""
    following = _following(edges)
    rings = components(len(following), np.arange(len(following)), following)
    firsts = np.unique(rings, return_index=True)[1]
    lengths = np.bincount(rings)
    walk = _walk(following, rings, firsts)
    closed = np.insert(walk, np.cumsum(lengths), firsts)
    vertices = edges.corners[edges.starts[closed]]
    loose = Shapes(count, vertices, lengths + 1, edges.owners[firsts], np.full(len(firsts), SHELL))
    is_hole = loose.signed_areas < 0
    order = np.lexsort([is_hole, edges.faces[firsts], loose.owners])
    return replace(loose, kinds=np.where(is_hole, HOLE, SHELL)).paths(order)


def _following(edges: Edges) -> Array:
    """The edge after each. Where a face meets itself at a corner, the ring turns around the gap and not the face."""
    faces = edges.faces.astype(np.int64) * len(edges.corners)
    arriving = np.argsort(faces + edges.ends, kind="stable")
    leaving = np.argsort(faces + edges.starts, kind="stable")
    following = np.empty(len(arriving), np.int64)
    following[arriving] = leaving

    junctions = (faces + edges.starts)[leaving]
    repeats = junctions[1:] == junctions[:-1]
    pinched = np.flatnonzero(np.append(repeats, False) | np.append(False, repeats))
    if len(pinched):
        arrivals, departures = _sharpest_right(edges, arriving[pinched], leaving[pinched], junctions[pinched])
        following[arrivals] = departures
    return following


def _sharpest_right(edges: Edges, arriving: Array, leaving: Array, junctions: Array) -> tuple[Array, Array]:
    """Pairs the edges that arrive at each junction with those that leave it next in the anticlockwise direction."""
    back = _headings(edges.corners[edges.starts[arriving]] - edges.corners[edges.ends[arriving]])
    onward = _headings(edges.corners[edges.ends[leaving]] - edges.corners[edges.starts[leaving]])
    _, firsts, junction = np.unique(junctions, return_index=True, return_inverse=True)
    origin = back[firsts][junction]
    arrivals = np.lexsort([(back - origin) % (2 * np.pi), junction])
    departures = np.lexsort([(onward - origin) % (2 * np.pi), junction])
    return arriving[arrivals], leaving[departures]


def _headings(steps: Array) -> Array:
    return np.arctan2(steps[:, 1], steps[:, 0])


def _walk(following: Array, rings: Array, firsts: Array) -> Array:
    """All edges, ring after ring. Each ring's last edge is led to the next ring, so that one search walks them all."""
    n = len(following)
    onward = np.where(following == firsts[rings], np.roll(firsts, -1)[rings], following)
    chain = sparse.csr_matrix((np.ones(n), onward, np.arange(n + 1)), shape=(n, n))
    return breadth_first_order(chain, int(firsts[0]), return_predecessors=False)
