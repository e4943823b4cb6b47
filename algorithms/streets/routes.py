"""Shortest distances along the lines, by Dijkstra's method."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..progress import Progress, silent
from .network import StreetPlaces

TOUCHING = 1e-100  # the distance between two points at one place, since a sparse matrix would drop a zero
_SOURCES_AT_ONCE = 128
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Routes:
    """A graph whose first ``count`` nodes are the places, and whose others are the junctions."""

    count: int
    graph: sparse.csr_matrix
    points: Array

    @classmethod
    def among(cls, places: StreetPlaces) -> Routes:
        streets = places.streets
        junctions, chain_ends = np.unique(streets.chain_ends.ravel(), return_inverse=True)
        chain_ends = chain_ends.reshape(-1, 2) + len(places)
        chain_bounds = streets.measures[streets.chain_starts]
        every_chain = np.arange(len(chain_ends))
        nodes = np.concatenate([chain_ends[:, 0], np.arange(len(places)), chain_ends[:, 1]])
        chains = np.concatenate([every_chain, streets.chains[places.edges], every_chain])
        measures = np.concatenate([chain_bounds[:-1], places.measures, chain_bounds[1:]])
        order = np.lexsort([measures, chains])
        steps = np.flatnonzero(np.diff(chains[order]) == 0)
        first = order[steps]
        second = order[steps + 1]
        lengths = np.maximum(measures[second] - measures[first], TOUCHING)
        points = np.vstack([places.points, streets.points[junctions]])
        return cls(len(places), _shortest_links(nodes[first], nodes[second], lengths, len(points)), points)

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self.points, balanced_tree=False)

    def rows(self, sources: Array) -> Array:
        """The distances from some places to all, (sources, places). Infinite where no route leads."""
        parts = slices(len(sources), _CELLS_AT_ONCE // len(self.points))
        return np.vstack([dijkstra(self.graph, indices=sources[part])[:, : self.count].copy() for part in parts])

    def within(
        self, limit: float, sources: Array | None = None, progress: Progress = silent
    ) -> Iterator[tuple[Array, Array, Array]]:
        """Batches of (source, other place, distance), for all pairs within the limit. A source is in only one batch."""
        sources = np.arange(self.count) if sources is None else sources
        for group in progress.over(_compact_groups(self.points, sources)):
            # A route is never shorter than the straight line, so only the nodes nearby can be on one.
            centre = self.points[group].mean(axis=0)
            radius = np.linalg.norm(self.points[group] - centre, axis=1).max() + limit
            nearby = np.union1d(np.array(self._tree.query_ball_point(centre, radius * (1 + 1e-6)), np.int64), group)
            graph = self.graph[nearby][:, nearby]
            targets = nearby[nearby < self.count]
            for part in slices(len(group), _CELLS_AT_ONCE // len(nearby)):
                starts = np.searchsorted(nearby, group[part])
                distances = dijkstra(graph, indices=starts, limit=limit)[:, : len(targets)]
                distances[np.arange(len(starts)), starts] = np.inf
                rows, columns = np.nonzero(np.isfinite(distances))
                yield group[part][rows], targets[columns], distances[rows, columns]


def _shortest_links(first: Array, second: Array, lengths: Array, count: int) -> sparse.csr_matrix:
    """Both ways. Of two chains between the same junctions, only the shorter matters."""
    keys = np.concatenate([first.astype(np.int64) * count + second, second.astype(np.int64) * count + first])
    lengths = np.tile(lengths, 2)
    order = np.argsort(lengths)
    keys, shortest = np.unique(keys[order], return_index=True)
    starts, ends = np.divmod(keys, count)
    return sparse.csr_matrix(
        (lengths[order][shortest], (starts.astype(np.int32), ends.astype(np.int32))), (count, count)
    )


def _compact_groups(points: Array, chosen: Array) -> list[Array]:
    """Halves the chosen points across their longer side until the groups are small."""
    if len(chosen) <= _SOURCES_AT_ONCE:
        return [chosen] if len(chosen) else []
    positions = points[chosen]
    half = len(chosen) // 2
    order = chosen[np.argpartition(positions[:, np.ptp(positions, axis=0).argmax()], half)]
    return _compact_groups(points, order[:half]) + _compact_groups(points, order[half:])


def pairs_within(places: StreetPlaces, limit: float, progress: Progress = silent) -> sparse.csr_matrix:
    """The distances up to the limit, both ways, with no diagonal. Points at one place are `TOUCHING` apart.

    To sum over pairs without holding them, iterate over ``Routes.among(places).within(limit)``.
    """
    batches = []
    total = 0
    for first, second, distances in Routes.among(places).within(limit, progress=progress):
        total += len(first)
        limits.require_within(total, limits.LINKS, tr("pairs of neighbors or more"), tr("Use a shorter distance."))
        batches.append((first.astype(np.int32), second.astype(np.int32), distances))
    first, second, distances = map(np.concatenate, zip(*batches))
    return sparse.csr_matrix((distances, (first, second)), (len(places), len(places)))


def distance_matrix(places: StreetPlaces, progress: Progress = silent) -> Array:
    """All the distances, (n, n) and symmetric. Infinite between parts that do not join. The caller limits n."""
    routes = Routes.among(places)
    matrix = np.empty((len(places), len(places)))
    for part in progress.over(slices(len(places), _CELLS_AT_ONCE // 8 // len(routes.points))):
        matrix[part] = routes.rows(np.arange(part.start, part.stop))
        # The two ways add the same lengths in another order, and so differ by rounding.
        square = matrix[part, part]
        matrix[part, part] = np.minimum(square, square.T)
        matrix[part, : part.start] = matrix[: part.start, part].T
    return matrix
