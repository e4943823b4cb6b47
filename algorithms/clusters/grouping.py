"""Touching marked sites of one class, as groups from the strongest down."""

from __future__ import annotations

from collections.abc import Collection
from functools import reduce

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Array, group_members, rising_order, slices, split_by_label
from ..distances.space import Space
from ..neighbors.contiguity import number_points
from ..neighbors.kinds import resolve_kind
from ..neighbors.weights import Weights, link_matrix
from ..options import Neighbors
from ..progress import ordered_map

# A rule of thumb. In a plane a site has six natural neighbors on average, and on a square grid eight with the ties.
NATURAL_NEIGHBORS = 6
MOST_TOUCHING = 8
_LINKS_PER_TASK = 100_000
_SMALLEST_P = 1e-300
_TIED = 1.05  # cells that a projection or the study area's edge has shifted still count as equally far


def evidence(p: Array) -> Array:
    """−ln p. A cluster's strength is the sum over its sites, so it grows with both its size and its contrast."""
    return -np.log(np.maximum(p, _SMALLEST_P, dtype=float))


def strongest_first(kinds: Array, strengths: Array, outliers: Collection[int] = ()) -> Array:
    """The order of some groups. Those of the kinds that are ``outliers`` come after all the others."""
    return np.lexsort([-strengths, np.isin(kinds, list(outliers))])


def group_sites(
    kinds: Array, p: Array, links: sparse.spmatrix, outliers: Collection[int] = (), z: Array | None = None
) -> list[Array]:
    """The sites of each group, the strongest group first. Within it they go by rising p, and then by falling |z|.

    ``kinds`` has each site's class, which is 0 unless it is marked. Sites touch if ``links`` joins them either way.
    """
    marked = np.flatnonzero(kinds)
    if not len(marked):
        return []
    labels = _components_of_alike(sparse.csr_matrix(links), kinds, marked)
    by_clarity = rising_order(p[marked]) if z is None else rising_order(p[marked], -np.abs(z[marked]))
    sites = marked[by_clarity]
    labels = _numbered_as_met(labels[by_clarity])  # so that of two equally strong groups the clearer comes first
    kind_of_group = np.zeros(labels.max() + 1, kinds.dtype)
    kind_of_group[labels] = kinds[sites]
    order = strongest_first(kind_of_group, np.bincount(labels, evidence(p[sites])), outliers)
    return split_by_label(sites, np.argsort(order)[labels])


def _numbered_as_met(labels: Array) -> Array:
    """The same groups, numbered in the order of their first items."""
    firsts = np.empty(labels.max() + 1, np.int64)
    firsts[labels[::-1]] = np.arange(len(labels))[::-1]  # of repeated places, the last assignment stays
    return np.argsort(np.argsort(firsts))[labels]


def _components_of_alike(links: sparse.csr_matrix, kinds: Array, marked: Array) -> Array:
    """For each of the ``marked`` sites, the number of the group that links between sites of one kind join it to."""
    rows = sparse.csr_matrix((links.data != 0, links.indices, links.indptr), links.shape)[marked]
    place = np.zeros(len(kinds), np.int32)
    place[marked] = np.arange(len(marked))
    is_alike = kinds.take(rows.indices) == np.repeat(kinds[marked], np.diff(rows.indptr))
    alike = np.flatnonzero(is_alike & rows.data)
    targets = place.take(rows.indices.take(alike))
    graph = sparse.csr_matrix((np.ones(len(alike)), targets, np.searchsorted(alike, rows.indptr)), (len(marked),) * 2)
    return connected_components(graph, directed=False)[1]


def touching(weights: Weights, marked: Array) -> sparse.csr_matrix:
    """Links between the ``marked`` sites that touch: shapes that share a vertex, and neighbors next to each other.

    Links to other sites may be left in.
    """
    links = weights.raw
    if (weights.count[marked] > MOST_TOUCHING).any() and weights.usual_count > MOST_TOUCHING + 1:
        links = _natural_links(weights, marked)
    elif _are_queen_neighbors(weights):
        return links
    if weights.data.features.shapes.dimension and len(marked):
        return abs(links) + _sharing_vertices(weights, marked)
    return links


def _are_queen_neighbors(weights: Weights) -> bool:
    """Then all shapes that share a vertex are linked already."""
    rule = weights.rule
    if rule is None or rule.links is not None or type(weights.data.space) is not Space:
        return False
    return weights.binary and resolve_kind(rule, weights.data.features.shapes.dimension == 2) == Neighbors.QUEEN


def _natural_links(weights: Weights, marked: Array) -> sparse.csr_matrix:
    """In a wide neighborhood only the nearest are next to a site, or a long band would join clusters that lie apart."""
    raw = weights.raw
    axes = weights.data.space.points.T.copy()
    is_repeat = _repeats_a_position(weights.data.space.points)

    def natural(sites: Array) -> Array:
        """Of sites that have equally many neighbors."""
        places = raw.indptr[sites, None] + np.arange(weights.count[sites[0]])
        others = raw.indices.take(places)
        squares = reduce(np.add, ((axis.take(others) - axis[sites, None]) ** 2 for axis in axes))
        is_natural = np.ones(others.shape, bool) if weights.binary else raw.data.take(places) != 0
        if others.shape[1] > MOST_TOUCHING:
            to_positions = np.where((squares == 0) | is_repeat.take(others), np.inf, squares)
            to_positions.partition(NATURAL_NEIGHBORS - 1, axis=1)
            is_natural &= squares <= _TIED**2 * to_positions[:, [NATURAL_NEIGHBORS - 1]]
        kept = np.flatnonzero(is_natural)
        return np.array([sites.take(kept // max(1, others.shape[1])), others.take(kept)])

    tasks = [
        marked[members[part]]
        for count, members in group_members(weights.count[marked])
        for part in slices(len(members), _LINKS_PER_TASK // (count + 1))
    ]
    return link_matrix(len(is_repeat), np.concatenate(list(ordered_map(natural, tasks)), axis=1))


def _repeats_a_position(points: Array) -> Array:
    """True for all but one of the sites at each position."""
    order = rising_order(*points.T)
    is_repeat = np.zeros(len(points), bool)
    is_repeat[order[1:]] = reduce(np.logical_and, (np.diff(axis.take(order)) == 0 for axis in points.T))
    return is_repeat


def _sharing_vertices(weights: Weights, marked: Array) -> sparse.csr_matrix:
    sample = weights.data
    shapes = sample.features.shapes.take(sample.rows[marked])
    x, y = shapes.vertices.T + 0.0  # -0.0 becomes 0.0
    incidence = sparse.csr_matrix((np.ones(len(x), bool), (shapes.vertex_owners, number_points(x, y))))
    return link_matrix(sample.n, marked[np.array((incidence @ incidence.T).nonzero())])
