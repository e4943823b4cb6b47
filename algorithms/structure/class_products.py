"""Sums of products over each class's pairs, for many columns of values at once.

Seen from one site, two sites that lie close together are nearly always in the same class. So each site is linked to a
near one, and the values are summed over the branches of that forest. A site's sums by class then need a term only for
each link that crosses a class's border: for 10,000 sites, about a tenth as many as there are pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Array, slices
from ..distances.classes import Classes
from ..distances.near_pairs import NearPairs
from ..distances.pairs import PointPairs
from ..distances.space import Space
from ..distances.walker import PairBlock
from ..inference.permutations import generator
from ..progress import Progress, interruptible, ordered_map

# So many are taken at a time, so that their sums stay in the processor's cache.
_SITES = 32
_COLUMNS = 128
_SHUFFLES = 16
_CANDIDATES = 40  # nearest sites, among which to look for an earlier one
_FEW_SITES = 500  # below this, the pairs are too few to be worth a forest
_MANY_CELLS = 600  # above this, nearly every link crosses a border of its own


def class_products(pairs: PointPairs, values: Array, progress: Progress) -> Array:
    """Σ values[i] × values[j] over the pairs of each shown row of the classes.

    ``values`` is (n, columns), and the result (columns, rows of the classes).
    """
    space = pairs.data.space
    classes = pairs.classes
    if isinstance(pairs, NearPairs) or len(space) < _FEW_SITES or classes.cells > _MANY_CELLS:
        return pairs.products(values, values, progress)
    branching, summing = progress.split(1, 19)
    longest_link = classes.max_distance / classes.count
    order, parents = interruptible(lambda: _forest(space, longest_link), progress.check_only)
    points = space.points[order]
    batches = slices(values.shape[1], _COLUMNS)
    branches = list(ordered_map(lambda batch: _branch_sums(values[order, batch], parents), batches, branching))
    rows_of_cell, merged = _shown_cells(classes)

    def products(part: slice) -> Array:
        own = order[part]
        near = _near_later_sites(space, points, part, classes.max_distance + longest_link)
        place = np.full(len(order) + 1, len(near))
        place[near] = np.arange(len(near))
        block = PairBlock(space, order[near], own)
        totals = np.zeros((classes.rows, values.shape[1]))
        for layer in classes.sort(block.distance, block.offsets).layers:
            cells = _each_pair_once(merged.take(layer), nowhere=classes.count)
            crossings, entered, left = _crossings(cells[:-1], cells[place[parents[near]]], near, len(order))
            if not len(entered):
                continue
            changes = sparse.csr_matrix((rows_of_cell[entered] - rows_of_cell[left]).T, dtype=float)
            for batch, sums in zip(batches, branches):
                by_border = (crossings @ sums).reshape(len(entered), len(own), -1)
                totals[:, batch] += changes @ np.einsum("bij,ij->bj", by_border, values[own, batch])
        return totals

    total: Any = sum(ordered_map(products, slices(len(order), _SITES), summing))
    return total.T


def permuted_batches(values: Array, count: int, seed: int, progress: Progress) -> Iterator[tuple[Array, Progress]]:
    """Permuted values as columns, in batches as large as memory allows, each with its part of the progress."""
    n = len(values)
    rng = generator(seed)
    sizes = [part.stop - part.start for part in slices(count, min(2000, 20_000_000 // n))]
    for size, batch_progress in zip(sizes, progress.split(*sizes)):
        permuted = np.empty((n, size), values.dtype)
        for columns in slices(size, _SHUFFLES):
            progress.check()
            permuted[:, columns] = np.transpose([rng.permutation(values) for _ in range(size)[columns]])
        yield permuted, batch_progress


def _shown_cells(classes: Classes) -> tuple[Array, Array]:
    """Which shown rows each cell belongs to, (cells, rows); and each cell's number after merging.

    Cells that no shown row uses are merged into one, so that links between them cost nothing.
    """
    rows_of_cell = np.zeros((classes.cells, classes.rows), np.int8)
    for row in range(classes.rows)[classes.shown]:
        rows_of_cell[:, row] = classes.cells_of(row)
    merged = np.where(rows_of_cell.any(axis=1), np.arange(classes.cells), classes.count)
    return rows_of_cell, merged.astype(np.int32)


def _near_later_sites(space: Space, points: Array, part: slice, radius: float) -> Array:
    """The places, from the part's first on, of the points within ``radius`` of its bounding box."""
    later = points[part.start :]
    gaps = np.maximum(0, np.maximum(points[part].min(axis=0) - later, later - points[part].max(axis=0)))
    least = space.least_distance(np.sqrt(np.einsum("ij,ij->i", gaps, gaps)))
    return part.start + np.flatnonzero(least <= radius)


def _each_pair_once(cells: Array, nowhere: int) -> Array:
    """Blanks the repeats among the columns' own sites, and adds a blank row for parents that are absent or far."""
    own = cells.shape[1]
    cells = np.vstack([cells, np.full((1, own), nowhere, np.int32)])
    cells[:own][~np.tri(own, k=-1, dtype=bool)] = nowhere
    return cells


def _forest(space: Space, longest_link: float) -> tuple[Array, Array]:
    """An order in which runs of sites are compact; and in it, the place of each one's nearest earlier site, or -1."""
    order = cKDTree(space.points, leafsize=8).indices
    points = space.points[order]
    chords, others = cKDTree(points).query(points, _CANDIDATES)
    usable = (others < np.arange(len(order))[:, None]) & (space.least_distance(chords) <= longest_link)
    nearest = others[np.arange(len(order)), usable.argmax(axis=1)]
    return order, np.where(usable.any(axis=1), nearest, -1)


def _branch_sums(values: Array, parents: Array) -> Array:
    """Each site's values become the sums over it and all that hang from it."""
    values = np.ascontiguousarray(values)
    sites = np.flatnonzero(parents >= 0)[::-1]
    for site, parent in zip(sites.tolist(), parents[sites].tolist()):
        values[parent] += values[site]
    return values


def _crossings(cells: Array, parents_cells: Array, sites: Array, n: int) -> tuple[sparse.csc_matrix, Array, Array]:
    """The links that cross a border, as seen from each column's site; and each border's higher and lower cell.

    The matrix has a row for each border and viewer, and a column for each site. It holds 1 where the link leads into
    the higher cell, and -1 where out of it.
    """
    viewers = cells.shape[1]
    places = np.flatnonzero(cells != parents_cells)
    entered = cells.take(places).astype(np.int64)
    left = parents_cells.take(places)
    # A border's two cells are packed into one integer, 16 bits each.
    borders, numbers = np.unique(np.maximum(entered, left) << 16 | np.minimum(entered, left), return_inverse=True)
    links, viewer = np.divmod(places, viewers)
    starts = np.append(0, np.cumsum(np.bincount(sites[links], minlength=n)))
    entries = np.where(entered > left, 1.0, -1.0), numbers * viewers + viewer, starts
    return sparse.csc_matrix(entries, (len(borders) * viewers, n)), borders >> 16, borders & 0xFFFF
