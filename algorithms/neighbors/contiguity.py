"""Queen, rook and bishop neighbors.

Identical vertices and edges are matched by sorting. Only edges that have no identical twin on their other side go
on to geometric tests, which find T-junctions, gaps and overlaps.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import sparse

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..data.shapes import HOLE, SHELL, Shapes
from ..options import Neighbors
from ..progress import Progress, awaited, in_background, interruptible, silent
from .segments import compare, near_probes, smaller_tolerance, touching_boxes
from .tally import PairTally
from .weights import link_matrix

ROOK_TOLERANCES = 5  # a border must be this many tolerances long


@dataclass(frozen=True)
class Contiguity:
    """Shared borders are measured only if ``rook`` is called."""

    queen: sparse.csr_matrix
    rook: Callable[[], sparse.csr_matrix]
    overlapping_pairs: int

    def links(self, kind: Neighbors) -> sparse.csr_matrix:
        if kind == Neighbors.BISHOP:
            return self.queen - self.rook()
        return self.rook() if kind == Neighbors.ROOK else self.queen


def median_width(shapes: Shapes) -> float:
    """The median over features of the shorter side of the bounding box; for lines, of the longer side."""
    side_of = np.minimum if shapes.dimension == 2 else np.maximum
    return float(np.median(side_of(*shapes.feature_sizes().T)))


def find_contiguity(
    shapes: Shapes,
    tolerance: float,
    period: float | None = None,
    pole: float | None = None,
    progress: Progress = silent,
) -> Contiguity:
    """``tolerance`` is in map units. x repeats after ``period``, and all points with y = ±``pole`` are one."""
    n = shapes.count
    tolerance = max(tolerance, 1e-14 * float(np.abs(shapes.vertices).max()))
    shapes = shapes.unwrapped(period) if period else shapes
    sorting, searching, intersecting = progress.split(4, 5, 1)
    exact = interruptible(lambda: _match_exactly(shapes, pole), sorting)
    touching, crossing, lengths = _match_nearly(shapes, exact.loose, tolerance, period, searching)
    queen = awaited(exact.at_vertices, intersecting) + link_matrix(n, touching, both_ways=True)
    overlaps = np.zeros((2, 0), int)
    if shapes.dimension == 2:
        suspects = np.concatenate([crossing, _enclosure_suspects(shapes, queen, progress)], axis=1)
        overlaps = _overlapping(shapes, np.unique(np.sort(suspects, axis=0), axis=1), tolerance, intersecting)
    overlapping = link_matrix(n, overlaps, both_ways=True)
    pairs = (overlapping + exact.same_side).nnz // 2

    def rook() -> sparse.csr_matrix:
        border = (exact.shared_lengths() + lengths + lengths.T).tocoo()
        long = border.data > ROOK_TOLERANCES * tolerance
        return (link_matrix(n, np.array([border.row, border.col])[:, long], both_ways=True) + overlapping).sign()

    return Contiguity((queen + overlapping).sign(), rook, pairs)


@dataclass(frozen=True)
class _ExactMatches:
    """What identical vertices and edges show. All but ``loose`` give a matrix of features by features."""

    at_vertices: Future[sparse.csr_matrix]  # who shares a vertex; the search along edges need not wait for it
    shared_lengths: Callable[[], sparse.csr_matrix]
    loose: Array  # which segments lack a twin on their other side
    same_side: sparse.csr_matrix  # who lies on the same side of an edge, and so overlaps


def _match_exactly(shapes: Shapes, pole: float | None) -> _ExactMatches:
    n = shapes.count
    x, y = shapes.vertices.T + 0.0  # -0.0 becomes 0.0
    if pole:
        x = np.where(np.abs(y) >= pole, 0.0, x)
    corners = number_points(x, y)
    at_vertices = in_background(partial(_sharing, _incidence(n, shapes.vertex_owners, corners)))
    first = shapes.segment_starts
    start = corners[first]
    end = corners[first + 1]
    owners = shapes.vertex_owners[first]
    edges = np.unique(np.minimum(start, end) * len(corners) + np.maximum(start, end), return_inverse=True)[1]
    sides = shapes.inner_sides[shapes.vertex_paths[first]] * np.sign(end - start)
    on_left = np.bincount(edges, sides > 0)
    on_right = np.bincount(edges, sides < 0)
    has_twin = (on_left > 0) & (on_right > 0)
    crowded = (np.maximum(on_left, on_right) > 1)[edges] & (sides != 0)
    same_side = _sharing(_incidence(n, owners[crowded], 2 * edges[crowded] + (sides[crowded] > 0)))

    def shared_lengths() -> sparse.csr_matrix:
        roots = _incidence(n, owners, edges, np.sqrt(np.hypot(x[first + 1] - x[first], y[first + 1] - y[first])))
        return roots @ roots.T

    return _ExactMatches(at_vertices, shared_lengths, ~has_twin[edges], same_side)


def _incidence(n: int, features: Array, items: Array, amounts: Array | None = None) -> sparse.csr_matrix:
    """Which of n features holds which item. Features come in order, so the rows are ready as they are."""
    holders = np.bincount(items).astype(float)
    remedy = tr("Very many features share the same points. Delete the duplicate geometries first.")
    limits.require_within(holders[holders > 100] @ holders[holders > 100], limits.LINKS, tr("links"), remedy)
    rows = np.concatenate([[0], np.cumsum(np.bincount(features, minlength=n))])
    amounts = np.ones(len(items), bool) if amounts is None else amounts
    return sparse.csr_matrix((amounts, items, rows), shape=(n, len(holders)))


def _sharing(incidence: sparse.csr_matrix) -> sparse.csr_matrix:
    # The product is symmetric, so transposing it only sorts each row's neighbors.
    links = (incidence @ incidence.T).T.tocsr()
    links.data = links.indices != np.repeat(np.arange(links.shape[0], dtype=np.int32), np.diff(links.indptr))
    links.eliminate_zeros()
    return links.astype(float)


def number_points(x: Array, y: Array) -> Array:
    """Equal numbers for equal points. Sorting one mixed integer is several times faster than sorting by two keys."""
    mixed = x.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9) + y.view(np.uint64)
    order = np.argsort(mixed)
    x, y = np.column_stack([x, y]).take(order, axis=0).T
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.concatenate([[0], np.cumsum((x[1:] != x[:-1]) | (y[1:] != y[:-1]))])
    return numbers


def _match_nearly(
    shapes: Shapes, loose: Array, tolerance: float, period: float | None, progress: Progress
) -> tuple[Array, Array, Any]:
    """Pairs of features that touch, pairs whose borders cross, and the shared lengths, each stretch counted once."""
    segments, owners, loose = _candidate_segments(shapes, loose, tolerance, period)
    low = np.minimum(segments[:, :2], segments[:, 2:])
    high = np.maximum(segments[:, :2], segments[:, 2:])
    touching = PairTally(shapes.count, smaller_tolerance())
    crossing = PairTally(shapes.count, smaller_tolerance())
    for one, other in touching_boxes(low - tolerance, high + tolerance, np.flatnonzero(loose), progress):
        new = (owners[one] != owners[other]) & ((one < other) | ~loose[other])
        one = one[new]
        other = other[new]
        touches, crosses, shared = compare(segments[one], segments[other], tolerance)
        shared[(segments[one] == segments[other]).all(axis=1)] = 0  # already counted as an exact match
        pairs = np.array([owners[one], owners[other]])
        touching.add(pairs[:, touches], shared[touches])
        crossing.add(pairs[:, crosses], shared[crosses])
    return touching.pairs(), crossing.pairs(), touching.sums()


def _candidate_segments(
    shapes: Shapes, loose: Array, tolerance: float, period: float | None
) -> tuple[Array, Array, Array]:
    """The segments that a loose one may meet, as rows of (x1, y1, x2, y2), their features, and which are loose."""
    first = shapes.segment_starts
    if loose.any() and not period:  # whole paths are quicker to rule out than their segments
        low, high = shapes.path_bounds()
        paths = shapes.vertex_paths[first]
        is_near = np.zeros(len(low), bool)
        is_near[near_probes(low - tolerance, high + tolerance, np.unique(paths[loose]))] = True
        first = first[is_near[paths]]
        loose = loose[is_near[paths]]
    segments = np.column_stack([shapes.vertices.take(first, axis=0), shapes.vertices.take(first + 1, axis=0)])
    owners = shapes.vertex_owners[first]
    if period:  # those at the eastern seam are repeated one turn to the west
        seam = segments[:, 0::2].min() + period - tolerance
        beyond = np.flatnonzero(np.maximum(segments[:, 0], segments[:, 2]) >= seam)
        segments = np.concatenate([segments, segments[beyond] - [period, 0, period, 0]])
        owners = np.concatenate([owners, owners[beyond]])
        loose = np.concatenate([loose, loose[beyond]])
    return segments, owners, loose


def _enclosure_suspects(shapes: Shapes, queen: sparse.csr_matrix, progress: Progress) -> Array:
    """Features that touch no border, with those whose shells might hold them."""
    probes = np.flatnonzero((np.diff(queen.indptr) == 0)[shapes.owners])
    suspects = [np.zeros((2, 0), int)]
    if len(probes):
        low, high = shapes.path_bounds()
        for inner, outer in touching_boxes(low, high, probes, progress.check_only):
            inside = (low[inner] > low[outer]).all(axis=1) & (high[inner] < high[outer]).all(axis=1)
            inside &= shapes.owners[inner] != shapes.owners[outer]
            suspects.append(shapes.owners[np.array([inner[inside], outer[inside]])])
    return np.concatenate(suspects, axis=1)


def _overlapping(shapes: Shapes, suspects: Array, tolerance: float, progress: Progress) -> Array:
    """The pairs whose common area is too large to be a matter of tolerance."""
    if not suspects.size:
        return suspects
    area_of = cache(partial(filled_area, shapes))
    common = np.zeros(suspects.shape[1])
    for part in progress.over(slices(len(common), 50)):
        common[part] = [area_of(one).intersection(area_of(other)).area for one, other in suspects.T[part]]
    return suspects[:, common > (ROOK_TOLERANCES * tolerance) ** 2]


def filled_area(shapes: Shapes, feature: int) -> Any:
    """The union of a feature's polygons, as a valid shapely geometry."""
    from shapely.ops import unary_union

    parts: list[list[Array]] = []
    for path in range(*np.searchsorted(shapes.owners, [feature, feature + 1])):
        ring = shapes.vertices[shapes.starts[path] :][: shapes.lengths[path]]
        if shapes.kinds[path] == SHELL and len(ring) > 3:
            parts.append([ring])
        elif shapes.kinds[path] == HOLE and len(ring) > 3 and parts:
            parts[-1].append(ring)
    return unary_union([_without_holes(shell, holes) for shell, *holes in parts])


def _without_holes(shell: Array, holes: list[Array]) -> Any:
    from shapely.ops import unary_union

    return _filled(shell).difference(unary_union([*map(_filled, holes)])) if holes else _filled(shell)


def _filled(ring: Array) -> Any:
    """The area inside a ring, even one that crosses itself. Shapely has ``make_valid`` only from 1.8."""
    from shapely.geometry import LineString, Polygon
    from shapely.ops import polygonize, unary_union

    polygon = Polygon(ring)
    return polygon if polygon.is_valid else unary_union(list(polygonize([unary_union([LineString(ring)])])))
