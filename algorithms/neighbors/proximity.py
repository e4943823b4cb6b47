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
from ..progress import Progress, awaited, in_background, interruptible, ordered_map, silent
from .sweep import settle_nearest
from .weights import link_matrix

_LINKS_PER_TASK = 50_000
_LINKS_PER_STRIP = 400_000
_MOST_STRIPS = 32


class _Found(NamedTuple):
    """The sites whose ties may go on beyond those queried, and the links that ties add to the k of the others."""

    unsettled: Array
    tied_sites: Array
    tied_targets: Array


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
    sweeping, searching = progress.split(1, 1)
    tree = in_background(lambda: space.tree)
    table = np.empty((n, k), np.int32)
    pending = settle_nearest(space, table, sweeping)
    awaited(tree, searching)
    ties = _nearest_by_tree(space, table, pending, searching)
    return interruptible(lambda: _as_matrix(table, ties), progress.check_only)


def _nearest_by_tree(space: Space, table: Array, pending: Array, progress: Progress) -> list[_Found]:
    """Fills the ``pending`` rows of ``table``, (n, k), with each site's first k neighbors in rising order."""
    n, k = table.shape
    found: list[_Found] = []
    queried = min(n, k + 2)

    def search(sites: Array) -> _Found:
        chords, others = space.tree.query(space.points.take(sites, axis=0), queried)
        ellipsoidal = space.metric == Metric.ELLIPSOIDAL
        distances = space.between(sites[:, None], others) if ellipsoidal else space.least_distance(chords)
        # Column k is the k-th neighbor, since the site finds itself too.
        radius = (np.sort(distances, axis=1) if ellipsoidal else distances)[:, k] + space.slack
        settled = (space.least_distance(chords[:, -1]) > radius) | (queried == n)
        is_link = (distances <= radius[:, None]) & (others != sites[:, None]) & settled[:, None]
        rising = np.sort(np.where(is_link, others.astype(np.int32), np.int32(n)), axis=1)
        table[sites] = rising[:, :k]
        rows, columns = np.nonzero(rising[:, k:] < n)
        return _Found(sites[~settled], sites[rows], rising[rows, k + columns])

    while len(pending):
        limits.require_within(
            len(pending) * (queried // 2),
            limits.LINKS,
            tr("links"),
            tr("Many sites share a position and tie as nearest. Merge the coincident sites first."),
        )
        tasks = [pending[part] for part in slices(len(pending), _LINKS_PER_TASK // queried)]
        parts = list(ordered_map(search, tasks, progress))
        found += parts
        pending = np.concatenate([part.unsettled for part in parts])
        queried = min(n, 2 * queried)
    return found


def _as_matrix(table: Array, ties: list[_Found]) -> sparse.csr_matrix:
    """Each site's row of the table, and then its ties."""
    n, k = table.shape
    targets = table.ravel()
    starts = np.arange(n + 1) * k
    if any(len(part.tied_sites) for part in ties):
        sites = np.concatenate([part.tied_sites for part in ties])
        targets = np.insert(targets, (sites + 1) * k, np.concatenate([part.tied_targets for part in ties]))
        starts[1:] += np.cumsum(np.bincount(sites, minlength=n))
    return sparse.csr_matrix((np.ones(len(targets)), targets, starts), shape=(n, n))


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

    def search(strip: tuple[slice, Array]) -> sparse.csr_matrix:
        """The strip's rows, from the pairs among the sites in and near it."""
        own, near = strip
        tree = space.tree if len(near) == n else cKDTree(space.points.take(near, axis=0), balanced_tree=False)
        ends = tree.query_pairs(radius, output_type="ndarray").T.astype(np.int32, order="C")
        if not space.is_planar:
            ends = ends[:, space.between(*near[ends]) <= radius]
        rows = _both_ways(len(near), ends)[slice(*np.searchsorted(near, [own.start, own.stop]))]
        return sparse.csr_matrix((rows.data, near.take(rows.indices), rows.indptr), (rows.shape[0], n))

    strips = _strips(space, radius, min(_MOST_STRIPS, 1 + int(n * usual / _LINKS_PER_STRIP)))
    links = sparse.vstack(list(ordered_map(search, strips, progress)), format="csr")
    return sparse.csr_matrix((np.ones(links.nnz), links.indices, links.indptr), (n, n))


def _strips(space: Space, radius: float, count: int) -> list[tuple[slice, Array]]:
    """At most so many runs of sites, each with the sites that lie within ``radius`` north or south of it.

    Sites run from north to south. If the band is so wide that the strips would mostly overlap, there are fewer.
    """
    n = len(space)
    north = space.points[:, -1].copy()
    strips = []
    for own in slices(n, -(-n // count)):
        is_near = (north >= north[own].min() - radius) & (north <= north[own].max() + radius)
        strips.append((own, np.flatnonzero(is_near).astype(np.int32)))
    return strips if sum(len(near) for _, near in strips) <= 1.5 * n else _strips(space, radius, count // 2)


def _both_ways(n: int, ends: Array) -> sparse.csr_matrix:
    """Links from the ends of distinct pairs, (2, pairs). Transposing sorts the rows, far faster than sorting does."""
    first, second = ends
    by_pair = sparse.csr_matrix((second, first, np.arange(len(first) + 1, dtype=np.int32)), (len(first), n))
    by_first = by_pair.tocsc()
    unsorted = sparse.csr_matrix((np.ones(len(first), bool), by_first.data, by_first.indptr), (n, n))
    backward = unsorted.T.tocsr()
    return backward + backward.T
