"""Touching marked sites of one class, as groups from the strongest down."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Array, group_members
from ..neighbors.contiguity import number_points
from ..neighbors.weights import Weights, link_matrix
from .rings import components

# A rule of thumb. In a plane a site has six natural neighbors on average, and on a square grid eight with the ties.
NATURAL_NEIGHBORS = 6
MOST_TOUCHING = 8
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
    ties = np.zeros(len(marked)) if z is None else -np.abs(z[marked])
    marked = marked[np.lexsort([ties, p[marked]])]
    first, second = _links_among(sparse.csr_matrix(links), marked)
    is_alike = kinds[marked[first]] == kinds[marked[second]]
    labels = components(len(marked), first[is_alike], second[is_alike])
    groups = [marked[places] for _, places in group_members(labels)]
    clearest = np.array([sites[0] for sites in groups])
    order = strongest_first(kinds[clearest], np.bincount(labels, evidence(p[marked])), outliers)
    return [groups[index] for index in order]


def touching(weights: Weights, marked: Array) -> sparse.csr_matrix:
    """Which of the ``marked`` sites touch: shapes that share a vertex, and neighbors that lie next to each other.

    In a wide neighborhood only the nearest are next to a site, or a long band would join clusters that lie apart.
    """
    sample = weights.data
    pairs = marked[_links_among(weights.raw, marked)]
    is_wide = weights.count[marked] > MOST_TOUCHING
    if is_wide.any() and weights.usual_count > MOST_TOUCHING + 1:
        reach = np.full(sample.n, np.inf)
        reach[marked[is_wide]] = _natural_reach(weights, marked[is_wide])
        steps = sample.space.points[pairs[0]] - sample.space.points[pairs[1]]
        pairs = pairs[:, np.linalg.norm(steps, axis=1) <= reach[pairs[0]]]
    links = link_matrix(sample.n, pairs)
    return links + _sharing_vertices(weights, marked) if sample.features.shapes.dimension and len(marked) else links


def _links_among(links: sparse.csr_matrix, sites: Array) -> Array:
    """A row of origins and a row of targets, as places among these sites."""
    return np.array(links[sites][:, sites].nonzero())


def _natural_reach(weights: Weights, sites: Array) -> Array:
    """How far away the last of each site's natural neighbors is. Sites at one position count as one."""
    points = weights.data.space.points
    positions = np.unique(points, axis=0)
    return _TIED * cKDTree(positions).query(points[sites], [NATURAL_NEIGHBORS + 1])[0][:, 0]


def _sharing_vertices(weights: Weights, marked: Array) -> sparse.csr_matrix:
    sample = weights.data
    shapes = sample.features.shapes.take(sample.rows[marked])
    x, y = shapes.vertices.T + 0.0  # -0.0 becomes 0.0
    incidence = sparse.csr_matrix((np.ones(len(x), bool), (shapes.vertex_owners, number_points(x, y))))
    return link_matrix(sample.n, marked[np.array((incidence @ incidence.T).nonzero())])
