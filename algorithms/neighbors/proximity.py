"""Nearest neighbors and distance bands."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..distances.own_space import OwnSpace
from ..distances.space import Space
from ..errors import AnalysisError
from ..lengths import length_text
from ..options import Metric
from ..progress import Progress, interruptible, ordered_map, silent
from .weights import link_matrix

LINKS_PER_TASK = 300_000


class _Neighbors(NamedTuple):
    """Some sites, how many neighbors each has, and those neighbors, which rise within each site."""

    sites: Array
    counts: Array
    targets: Array


def nearest(space: Space, k: int, progress: Progress = silent) -> sparse.csr_matrix:
    """Links, (n, n), from each site to its k nearest, and to all that tie with the k-th."""
    n = len(space)
    if not 1 <= k < n:
        raise AnalysisError(
            tr("{k} nearest neighbors cannot be found among {n} sites. Choose from 1 to {most}.", k=k, n=n, most=n - 2)
        )
    limits.require_within(n * k, limits.LINKS, tr("links"), tr("Use fewer nearest neighbors."))
    if isinstance(space, OwnSpace):
        return link_matrix(n, space.nearest_links(k, progress))
    return _nearest_by_tree(space, k, progress)


def _nearest_by_tree(space: Space, k: int, progress: Progress) -> sparse.csr_matrix:
    n = len(space)
    tree = interruptible(lambda: space.tree, progress)
    found: list[_Neighbors] = []
    pending = np.arange(n, dtype=np.int32)
    queried = min(n, k + 2)

    def search(sites: Array) -> tuple[_Neighbors, Array]:
        """The neighbors, and the sites whose ties may go on beyond those queried."""
        chords, others = tree.query(space.points.take(sites, axis=0), queried)
        ellipsoidal = space.metric == Metric.ELLIPSOIDAL
        distances = space.between(sites[:, None], others) if ellipsoidal else space.least_distance(chords)
        # Column k is the k-th neighbor, since the site finds itself too.
        radius = (np.sort(distances, axis=1) if ellipsoidal else distances)[:, k] + space.slack
        settled = (space.least_distance(chords[:, -1]) > radius) | (queried == n)
        is_link = (distances <= radius[:, None]) & (others != sites[:, None]) & settled[:, None]
        rising = np.sort(np.where(is_link, others.astype(np.int32), np.int32(n)), axis=1)
        return _Neighbors(sites[settled], is_link.sum(axis=1)[settled], rising[rising < n]), sites[~settled]

    while len(pending):
        limits.require_within(
            len(pending) * (queried // 2),
            limits.LINKS,
            tr("links"),
            tr("Many sites share a position and tie as nearest. Merge the coincident sites first."),
        )
        tasks = [pending[part] for part in slices(len(pending), LINKS_PER_TASK // queried)]
        links, unsettled = zip(*ordered_map(search, tasks, progress))
        found += links
        pending = np.concatenate(unsettled)
        queried = min(n, 2 * queried)
    return interruptible(lambda: _as_matrix(found), progress.check_only)


def _as_matrix(found: list[_Neighbors]) -> sparse.csr_matrix:
    """Each site is in one of the parts. Those with many ties were settled late, and go back to their places."""
    sites, counts, targets = (np.concatenate(parts) for parts in zip(*found))
    starts = np.concatenate([[0], np.cumsum(counts)])
    matrix = sparse.csr_matrix((np.ones(len(targets)), targets, starts), shape=(len(sites), len(sites)))
    return matrix if (np.diff(sites) > 0).all() else matrix[np.argsort(sites)]


def connecting_distance(space: Space, progress: Progress = silent) -> float:
    """The shortest band that leaves no site without a neighbor, other than remote ones."""
    space = space.without_remote()
    links = nearest(space, 1, progress).tocoo()
    return float(space.between(links.row, links.col).max(initial=0))


def mean_count(space: Space, distance: float) -> float:
    """An estimate of how many others lie within a distance of a site."""
    probes = space.points[np.random.default_rng(0).permutation(len(space))[:500]]
    return float(space.tree.query_ball_point(probes, distance + space.slack, return_length=True).mean()) - 1


def band(space: Space, distance: float, progress: Progress = silent) -> sparse.csr_matrix:
    """All sites within a distance, the limit included."""
    n = len(space)
    if isinstance(space, OwnSpace):
        return link_matrix(n, space.links_within(distance, progress))
    radius = distance + space.slack
    usual = interruptible(lambda: mean_count(space, distance), progress)
    limits.require_within(
        n * usual,
        limits.LINKS,
        tr("links"),
        tr(
            "A band of {distance} is too wide. Give a shorter distance, or use nearest neighbors.",
            distance=length_text(distance, space.unit),
        ),
    )

    def search(part: slice) -> sparse.csr_matrix:
        pairs = cKDTree(space.points[part]).sparse_distance_matrix(space.tree, radius, output_type="ndarray")
        rows = pairs["i"]
        columns = pairs["j"]
        keep = rows + part.start != columns
        if not space.is_planar:
            keep &= space.between(rows + part.start, columns) <= radius
        return sparse.csr_matrix((np.ones(keep.sum()), (rows[keep], columns[keep])), shape=(part.stop - part.start, n))

    parts = slices(n, int(LINKS_PER_TASK / (usual + 1)))
    return sparse.vstack(list(ordered_map(search, parts, progress)), format="csr")
