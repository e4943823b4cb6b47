"""From drawn lines to nodes and edges, in the lines' own coordinates."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import cKDTree

from ..arrays import Array
from ..data.shapes import Shapes
from .segments import SegmentIndex

_ROUNDING = 1e-3  # of the tolerance: vertices that are so near each other are one


@dataclass(frozen=True)
class Drawing:
    """Straight edges between nodes. ``ends`` is (edges, 2), and ``rows`` has the feature that drew each edge."""

    xy: Array
    ends: Array
    rows: Array

    def without_repeats(self) -> Drawing:
        """No edge from a node to itself, and only the first between any two nodes."""
        low = self.ends.min(axis=1).astype(np.int64)
        high = self.ends.max(axis=1)
        firsts = np.sort(np.unique(low * len(self.xy) + high, return_index=True)[1])
        kept = firsts[low[firsts] != high[firsts]]
        return Drawing(self.xy, self.ends[kept], self.rows[kept])

    def without_unused_nodes(self) -> Drawing:
        used, ends = np.unique(self.ends.ravel(), return_inverse=True)
        return Drawing(self.xy[used], ends.reshape(-1, 2), self.rows)

    def split(self, edges: Array, shares: Array, nodes: Array) -> Drawing:
        """Each of these edges is led through a node, at that share of its length."""
        every = np.arange(len(self.ends))
        owners = np.concatenate([every, edges, every])
        along = np.concatenate([np.full(len(every), -1.0), shares, np.full(len(every), 2.0)])
        order = np.lexsort([along, owners])
        stops = np.concatenate([self.ends[:, 0], nodes, self.ends[:, 1]])[order]
        owners = owners[order]
        steps = np.flatnonzero(owners[1:] == owners[:-1])
        return Drawing(self.xy, np.column_stack([stops[steps], stops[steps + 1]]), self.rows[owners[steps]])


def groups_of(count: int, pairs: Array) -> Array:
    """A label for each of so many things, shared by those that the ``pairs``, (pairs, 2), connect."""
    graph = sparse.coo_matrix((np.ones(len(pairs), bool), (pairs[:, 0], pairs[:, 1])), (count, count))
    return connected_components(graph, directed=False)[1]


def joined(lines: Shapes, tolerance: float) -> Drawing:
    """Lines join at shared vertices, and where an end is within the tolerance of a line."""
    positions, node_of_vertex = np.unique(lines.vertices[:, 0] + 1j * lines.vertices[:, 1], return_inverse=True)
    xy = np.column_stack([positions.real, positions.imag])
    twins = cKDTree(xy, balanced_tree=False).query_pairs(tolerance * _ROUNDING, output_type="ndarray")
    node_of_vertex = _leaders(len(xy), twins)[node_of_vertex]
    starts = lines.segment_starts
    ends = np.column_stack([node_of_vertex[starts], node_of_vertex[starts + 1]])
    drawing = Drawing(xy, ends, lines.vertex_owners[starts]).without_repeats()
    tips = np.unique(node_of_vertex[np.concatenate([lines.starts, lines.starts + lines.lengths - 1])])
    return _with_tips_joined(drawing, tips, tolerance).without_repeats().without_unused_nodes()


def _leaders(count: int, pairs: Array) -> Array:
    """For each node, the first of those that the pairs make one with it."""
    groups = groups_of(count, pairs)
    return np.unique(groups, return_index=True)[1][groups]


def _with_tips_joined(drawing: Drawing, tips: Array, tolerance: float) -> Drawing:
    """A tip becomes one with a node that is within the tolerance, and else splits the edge that it meets."""
    xy = drawing.xy
    index = SegmentIndex(xy[drawing.ends[:, 0]], xy[drawing.ends[:, 1]])
    chosen, edges, shares = index.within(xy[tips], tolerance)
    tips = tips[chosen]
    nearer_ends = drawing.ends[edges, (shares > 0.5).astype(int)]
    at_node = np.linalg.norm(xy[tips] - xy[nearer_ends], axis=1) <= tolerance
    leaders = _leaders(len(xy), np.column_stack([tips, nearer_ends])[at_node])
    split = drawing.split(edges[~at_node], shares[~at_node], tips[~at_node])
    return replace(split, ends=leaders[split.ends])


def in_chains(drawing: Drawing) -> tuple[Drawing, Array]:
    """The edges in order along each chain and pointing along it, and the chain of each.

    A chain runs from one junction or dead end to the next, however many features draw it.
    """
    is_junction = _junctions(drawing)
    # With a node of its own for each edge at a junction, the chains fall apart into simple paths.
    ends = drawing.ends.copy()
    is_cut = is_junction[ends]
    count = len(drawing.xy) + int(is_cut.sum())
    cuts = np.arange(len(drawing.xy), count)
    ends[is_cut] = cuts
    paths = groups_of(count, ends)
    origins = cuts[np.unique(paths[cuts], return_index=True)[1]]
    graph = sparse.csr_matrix((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), (count, count))
    steps = dijkstra(graph, directed=False, indices=origins, min_only=True)[ends]
    chains = np.unique(paths[ends[:, 0]], return_inverse=True)[1]
    order = np.lexsort([steps.min(axis=1), chains])
    pointed = np.where(steps[:, :1] < steps[:, 1:], drawing.ends, drawing.ends[:, ::-1])
    return Drawing(drawing.xy, pointed[order], drawing.rows[order]), chains[order]


def _junctions(drawing: Drawing) -> Array:
    """Which nodes end a chain. A ring that meets no other line gets one."""
    is_junction = np.bincount(drawing.ends.ravel(), minlength=len(drawing.xy)) != 2
    parts = groups_of(len(drawing.xy), drawing.ends)
    is_ring = np.bincount(parts, is_junction) == 0
    is_junction[np.unique(parts, return_index=True)[1][is_ring]] = True
    return is_junction
