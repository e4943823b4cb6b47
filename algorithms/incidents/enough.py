"""Neighborhoods that grow until they hold enough to test. No label, and no tested count, decides how far."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from .. import limits
from ..arrays import Array
from ..neighbors.weights import link_matrix
from ..progress import Progress

# Rules of thumb.
EVENTS_PER_NEIGHBORHOOD = 10  # expected by chance; with far fewer, no neighborhood could be significantly cold
WIDEST_SHARE = 0.1  # of the exposure, in one neighborhood
MOST_RINGS = 12  # of stretches around a stretch
_FIRST_TRIED = 32  # nearest sites
_ROUNDING = 1 + 1e-6


def wanted_share(events: float) -> float:
    """The share of all exposure that a neighborhood should have, if a test deals out so many events."""
    return min(EVENTS_PER_NEIGHBORHOOD / events, WIDEST_SHARE)


def nearest_with_enough(centres: Array, exposure: Array, share: float, least_radius: float) -> sparse.csr_matrix:
    """Links each site to those in the smallest circle that has this share of the exposure, and at least one other."""
    n = len(centres)
    tree = cKDTree(centres)
    most = min(n, limits.LINKS // n)
    pairs = []
    unfinished = np.arange(n)
    count = _FIRST_TRIED
    while len(unfinished):
        count = min(count, most)
        distances, nearest = tree.query(centres[unfinished], count)
        too_few = (np.cumsum(exposure[nearest], axis=1) < share * exposure.sum()).sum(axis=1)
        radii = np.maximum(distances[np.arange(len(unfinished)), too_few.clip(1, count - 1)], least_radius)
        is_inside = distances <= radii[:, None] * _ROUNDING
        is_done = ~is_inside[:, -1] | (count == most)
        rows, columns = np.nonzero(is_inside & is_done[:, None])
        pairs.append([unfinished[rows], nearest[rows, columns]])
        unfinished = unfinished[~is_done]
        count *= 4
    return link_matrix(n, np.concatenate(pairs, axis=1))


def rings_with_enough(
    touching: sparse.csr_matrix, exposure: Array, share: float, progress: Progress
) -> sparse.csr_matrix:
    """Links each site to those that touch it, and to ring after ring beyond, until they have this share."""
    n = len(exposure)
    step = (touching + sparse.identity(n, format="csr")).astype(bool)
    reached = step
    growing = np.arange(n)
    pairs = []
    links = 0
    for ring in range(1, MOST_RINGS + 1):
        progress.check()
        must_stop = ring == MOST_RINGS or 2 * (links + reached.nnz) > limits.LINKS / 2
        is_done = (reached @ exposure >= share * exposure.sum()) | must_stop
        done = reached[is_done].tocoo()
        pairs.append([growing[is_done][done.row], done.col])
        links += done.nnz
        growing = growing[~is_done]
        if not len(growing):
            break
        reached = reached[~is_done] @ step
    return link_matrix(n, np.concatenate(pairs, axis=1))
