"""Small parts of a large layer that show all its scales: pairs at every distance, and compact patches of sites."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, distinct, rising_order, sides, slices
from ..data.sample import Sample
from ..grids.grid import STRIP_CELLS, Grid
from ..progress import Progress, interruptible, ordered_map
from .own_space import OwnSpace
from .space import Space
from .sphere import local_axes

WHOLE_GRID_CELLS = 100_000  # a grid up to this size is probed as the points that it is
_SHORTEST_PAIRS = 30_000
_PAIRS_PER_SCALE = 6000
_PATCHES = 8
_PATCH_SITES = 150
_MOST_PATCH_SITES = 300


@dataclass(frozen=True)
class ProbePairs:
    """Pairs by ascending distance. ``first`` and ``second`` index ``sites`` and the columns of ``values``."""

    sites: Array
    values: Array
    first: Array
    second: Array
    distance: Array


@dataclass(frozen=True)
class Patch:
    """``places`` has east and north, and on a globe height too, so that straight distances are chords."""

    places: Array
    values: Array


def probe_pairs(data: Sample | Grid, rng: np.random.Generator, progress: Progress) -> ProbePairs:
    """About as many pairs at each doubling of the distance, and more of the shortest."""
    if isinstance(data, Grid) and data.n > WHOLE_GRID_CELLS:
        sites, ends = _distinct_ends(_cell_pairs(data, rng))
        values, valid = _cells_at(data, sites, progress)
        number_among_valid = np.cumsum(valid) - 1
        ends = number_among_valid[ends[:, valid[ends].all(axis=0)]]
        sites = sites[valid]
        values = values[:, valid]
        space = data.ruler.space(data.frame.centres(*np.divmod(sites, data.frame.width)))
    else:
        sample = data.as_sample(data.n, 0, progress) if isinstance(data, Grid) else data
        pairs = interruptible(lambda: sample.space.core[_site_pairs(sample.space.without_remote(), rng)], progress)
        sites, ends = _distinct_ends(pairs)
        values = sample.values[:, sites]
        space = sample.space.take(sites)
    first, second = _each_pair_once(ends, len(sites))
    distance = space.between(first, second)
    order = np.argsort(distance, kind="stable")[: np.isfinite(distance).sum()]  # pairs with no route come last
    return ProbePairs(sites, values, first[order], second[order], distance[order])


def _distinct_ends(pairs: Array) -> tuple[Array, Array]:
    """The sites that occur in (2, pairs), and the pairs as positions among those."""
    sites, ends = np.unique(pairs, return_inverse=True)
    return sites, ends.reshape(2, -1)


def _each_pair_once(ends: Array, n: int) -> tuple[Array, Array]:
    """The lower and the higher ends, without repeats and without a site paired with itself."""
    first, second = np.divmod(distinct(np.minimum(*ends) * n + np.maximum(*ends)), n)
    differ = first != second
    return first[differ], second[differ]


def probe_patches(data: Sample | Grid, width: float, rng: np.random.Generator, progress: Progress) -> list[Patch]:
    """A few patches that do not overlap, each about ``width`` across or as wide as its sites need. One variable."""
    if isinstance(data, Grid) and data.n > WHOLE_GRID_CELLS:
        groups = _cell_groups(data, width, rng, progress)
    else:
        sample = data.as_sample(data.n, 0, progress) if isinstance(data, Grid) else data
        sample = sample.take(sample.space.core)
        leaves = interruptible(lambda: _site_groups(sample.space, width, rng), progress)
        groups = [(sample.space.take(sites), sample.values[0, sites]) for sites in leaves]
    most = int(np.clip(_PATCHES * _PATCH_SITES // len(groups), _PATCH_SITES, _MOST_PATCH_SITES))
    chosen = [groups[number] for number in rng.permutation(len(groups))[:_PATCHES]]
    return [patch_of(space, values, rng.permutation(len(values))[:most]) for space, values in chosen]


def patch_of(space: Space, values: Array, sites: Array) -> Patch:
    """Some of the sites, placed about their own mean."""
    points = space.take(sites).points
    places = points if space.is_planar else points @ local_axes(points).T
    return Patch(places - places.mean(axis=0), values[sites])


def _site_pairs(space: Space, rng: np.random.Generator) -> Array:
    """Nearest neighbors among all the sites, then among a random quarter of them, and so on."""
    order = rng.permutation(len(space))
    size = len(space)
    found: list[list[Array]] = []
    while True:
        wanted = _PAIRS_PER_SCALE if found else _SHORTEST_PAIRS
        anchors = order[: min(size, wanted // 4)]
        count = min(size, 1 + wanted // len(anchors))
        found.append([np.repeat(anchors, count), _nearest_among(space, anchors, order[:size], count).ravel()])
        if count == size:
            return np.concatenate(found, axis=1)
        size = max(size // 4, min(size - 1, 70))


def _nearest_among(space: Space, anchors: Array, candidates: Array, count: int) -> Array:
    if isinstance(space, OwnSpace):
        return space.nearest_among(anchors, candidates, count)
    ranks = np.arange(1, count + 1)
    if len(candidates) == len(space):
        return space.tree.query(space.points[anchors], ranks)[1]
    return candidates[cKDTree(space.points[candidates], balanced_tree=False).query(space.points[anchors], ranks)[1]]


def _cell_pairs(grid: Grid, rng: np.random.Generator) -> Array:
    """Random cells, each with another at a random bearing. Many more are tried where few cells have data."""
    height = grid.frame.height
    width = grid.frame.width
    oversampling = min(30.0, height * width / grid.n)
    longest = np.hypot(height, width)
    count = int(_PAIRS_PER_SCALE * np.log2(longest))
    lengths = np.concatenate(
        [np.full(int(oversampling * _SHORTEST_PAIRS / 2), 1.1), longest ** rng.uniform(size=int(oversampling * count))]
    )
    starts = rng.integers((height, width), size=(len(lengths), 2)).T
    angles = rng.uniform(0, 2 * np.pi, len(lengths))
    ends = starts + np.rint(lengths * [np.cos(angles), np.sin(angles)]).astype(np.int64)
    inside = (ends >= 0).all(axis=0) & (ends[0] < height) & (ends[1] < width)
    return np.array([rows * width + columns for rows, columns in (starts[:, inside], ends[:, inside])])


def _cells_at(grid: Grid, cells: Array, progress: Progress) -> tuple[Array, Array]:
    """The values at ascending flat positions, and which of them are valid."""
    width = grid.frame.width

    def pick(rows: slice) -> tuple[Array, Array]:
        wanted = cells[slice(*np.searchsorted(cells, [rows.start * width, rows.stop * width]))] - rows.start * width
        if not len(wanted):
            return np.zeros((len(grid.names), 0)), np.zeros(0, bool)
        values, valid = grid.read(rows.start, rows.stop)
        return values.reshape(len(values), -1)[:, wanted], valid.ravel()[wanted]

    values, valid = zip(*ordered_map(pick, slices(grid.frame.height, STRIP_CELLS // width), progress))
    return np.concatenate(values, axis=1), np.concatenate(valid)


def _site_groups(space: Space, width: float, rng: np.random.Generator) -> list[Array]:
    """Halves the sites along their longer side while the halves stay wide enough, and follows only a few halves."""
    groups = []
    waiting = [np.arange(len(space))]
    while waiting:
        halves = []
        for sites in (waiting[number] for number in rng.permutation(len(waiting))[:_PATCHES]):
            points = space.points.take(sites, axis=0)
            lengths = sides(points)
            if len(sites) <= _MOST_PATCH_SITES or lengths.max() < 1.5 * width:
                groups.append(sites)
            else:
                halves += np.array_split(sites[rising_order(points[:, lengths.argmax()])], 2)
        waiting = halves
    return groups


def _cell_groups(grid: Grid, width: float, rng: np.random.Generator, progress: Progress) -> list[tuple[Space, Array]]:
    frame = grid.frame
    side = int(max(np.sqrt(_PATCH_SITES) + 1, width / grid.cell_sizes[1].min()))
    anchors = grid.gather(np.sort(rng.choice(grid.n, 4 * _PATCHES, replace=False)), progress)[1]
    corners = np.unique(np.column_stack(np.divmod(anchors, frame.width)) // side * side, axis=0)
    tiles = []
    for corner in corners:
        rows, columns = rng.integers(corner, np.minimum(corner + side, (frame.height, frame.width)), (2000, 2)).T
        tiles.append(np.unique(rows * frame.width + columns))
    cells = np.sort(np.concatenate(tiles))
    values, valid = _cells_at(grid, cells, progress)
    kept = [places[valid[places]] for places in (np.searchsorted(cells, tile) for tile in tiles)]
    kept = [places for places in kept if 2 * len(places) >= min(_PATCH_SITES, max(map(len, kept)))]
    return [(grid.ruler.space(frame.centres(*np.divmod(cells[at], frame.width))), values[0, at]) for at in kept]
