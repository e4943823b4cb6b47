"""A shortcut to the nearest neighbors of many evenly spread sites, at a third of a k-d tree's cost.

The sites are cut into strips from north to south, and sorted from west to east within each. A site's candidates are a
short run of its own strip and of the two beside it. It is *settled* only if its k nearest candidates are clearly nearer
than the next, and than any site outside those runs. The tree takes the others, so the result is the same as the tree's.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import cKDTree

from ..arrays import Array, corners, ranges, sides, slices
from ..distances.space import Space
from ..distances.sphere import local_axes
from ..options import Metric
from ..progress import Progress, interruptible, ordered_map

LEAST_SITES = 20_000  # with fewer, the tree takes no time to speak of
MOST_NEIGHBORS = 40
_GROUP = 4  # successive sites share their candidates
_CANDIDATES_PER_TASK = 400_000
_PROBED_SITES = 4000
_PILOT_GROUPS = 200
_LEAST_SETTLED = 0.5  # of the pilot; with fewer, the shortcut would cost more than it saves
_NOWHERE = 1e15  # the position of the blanks between strips; its square is still finite in single precision
_GAP = 8  # between the keys of two strips, in strips' heights


@dataclass(frozen=True)
class _Strips:
    """One long line of all the strips, with blanks between them. Lengths are in units of a strip's height.

    ``sites`` is −1 at a blank. ``axes`` has east, south and any height, in single precision. The ``keys`` rise along
    the line: east, plus ``span`` for each strip before. ``run`` is the number of candidates from each strip.
    """

    sites: Array
    axes: Array
    keys: Array
    span: float
    run: int
    margin: float
    searched: slice


def settle_nearest(space: Space, table: Array, progress: Progress) -> Array:
    """Fills the rows of ``table``, (n, k), that it can settle, with rising neighbors. Gives the sites that are left."""
    n, k = table.shape
    is_left = np.ones(n, bool)
    strips = None
    if n >= LEAST_SITES and k <= MOST_NEIGHBORS and space.metric != Metric.ELLIPSOIDAL:
        strips = interruptible(lambda: _strips_if_even(space, k), progress)
    if strips is not None:
        firsts = np.arange(strips.searched.start, strips.searched.stop, _GROUP)

        def settle(part: slice) -> None:
            sites, neighbors = _settled(strips, firsts[part], k)
            _as_records(table).put(sites, _as_records(neighbors))
            is_left[sites] = False

        parts = slices(len(firsts), _CANDIDATES_PER_TASK // (3 * strips.run * _GROUP))
        list(ordered_map(settle, parts, progress))
    return np.flatnonzero(is_left)


def _as_records(rows: Array) -> Array:
    """Each row as one item, which numpy moves several times faster."""
    return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()


def _strips_if_even(space: Space, k: int) -> _Strips | None:
    """None if a pilot shows that too few sites would be settled, as in towns or along streets."""
    points = space.points if space.is_planar else space.points @ local_axes(space.points).T
    height = _strip_height(points, k)
    run = _run_length(k)
    if not sides(points)[1] * run < height * len(points):  # the blanks would outnumber the sites
        return None
    strips = _cut(points, height, run, space.slack)
    pilot = np.linspace(strips.searched.start, strips.searched.stop - 1, _PILOT_GROUPS).astype(np.int64)
    settled, _ = _settled(strips, pilot, k)
    return strips if len(settled) >= _LEAST_SETTLED * _PILOT_GROUPS * _GROUP else None


def _strip_height(points: Array, k: int) -> float:
    """The distance within which nine sites in ten have k others, scaled down from a random few of the sites."""
    probes = points[np.random.default_rng(0).choice(len(points), _PROBED_SITES, replace=False)]
    distances = cKDTree(probes).query(probes[: _PROBED_SITES // 8], [k + 1])[0]
    return float(np.quantile(distances, 0.9) * np.sqrt(_PROBED_SITES / len(points)))


def _run_length(k: int) -> int:
    """Enough to reach a strip's height on both sides of a group, nearly always, if the sites lie at random."""
    in_square = (k + 1.3 * np.sqrt(k)) / np.pi
    return _GROUP + int(2 * (in_square + 2.4 * np.sqrt(in_square)))


def _cut(points: Array, height: float, run: int, slack: float) -> _Strips:
    low, high = corners(points)
    east = (points[:, 0] - low[0]) / height
    south = (high[1] - points[:, 1]) / height
    up = [(points[:, 2] - low[2]) / height] if points.shape[1] == 3 else []
    span = np.ceil(east.max()) + _GAP
    strip = south.astype(np.int32) + 1  # the first and the last strip are empty
    keys = strip * span + east
    order = np.argsort(keys)

    # Each strip has blanks before and after it, so that no run reaches from one into the next.
    sizes = np.append(np.bincount(strip), 0)
    blanks = run + 2 * _GROUP
    ends = np.cumsum(sizes + blanks)
    places = np.empty(len(points), np.int64)
    places[order] = ranges(ends - sizes, sizes)
    line_keys = np.repeat(np.arange(len(sizes) + 1) * span - _GAP / 2, np.append(sizes, 0) + blanks)
    line_keys[places] = keys
    sites = np.full(len(line_keys), -1, np.int32)
    sites[places] = np.arange(len(points), dtype=np.int32)
    axes = np.full((points.shape[1], len(line_keys)), _NOWHERE, np.float32)
    for axis, positions in zip(axes, [east, south, *up]):
        axis[places] = positions
    rounding = 4 * np.finfo(np.float32).eps * (high - low).max()
    searched = slice(ends[1] - sizes[1], ends[-2])
    return _Strips(sites, axes, line_keys, span, run, (rounding + 2 * slack) / height, searched)


def _settled(strips: _Strips, firsts: Array, k: int) -> tuple[Array, Array]:
    """The settled sites among the groups that start at these places, and their neighbors, (sites, k)."""
    places = firsts + np.arange(_GROUP)[:, None]
    shifts = strips.span * np.array([[-1], [0], [1]])
    starts = np.searchsorted(strips.keys, strips.keys[places[_GROUP // 2]] + shifts) - strips.run // 2
    np.clip(starts, 1, len(strips.keys) - strips.run - 1, out=starts)
    columns, kth, following = _ranked_candidates(strips, places, starts, k)
    sites = strips.sites[places]
    is_settled = (kth + strips.margin < np.minimum(following, _cleared(strips, places, starts, shifts))) & (sites >= 0)

    candidates = _runs(strips.sites, starts, strips.run)
    columns += np.arange(0, candidates.size, candidates.shape[1], dtype=np.int32)[:, None]
    neighbors = candidates.take(columns).reshape(-1, k)
    neighbors.sort(axis=1)
    chosen = np.flatnonzero(is_settled)
    return sites.take(chosen), neighbors.take(chosen, axis=0)


def _runs(line: Array, starts: Array, length: int) -> Array:
    """For each group, its three runs end to end. ``starts`` is (3, groups)."""
    return sliding_window_view(line, length)[starts.T].reshape(starts.shape[1], -1)


def _ranked_candidates(strips: _Strips, places: Array, starts: Array, k: int) -> tuple[Array, Array, Array]:
    """The columns of each site's k nearest candidates, the most that they lie away, and the least that the next does.

    Positive floats sort as their bits do. So each candidate's column goes in the last bits of its squared distance,
    and one sort of whole numbers ranks both. The site itself comes first.
    """
    squares, *others = (_runs(axis, starts, strips.run) - axis[places][..., None] for axis in strips.axes)
    squares *= squares
    for steps in others:
        squares += np.square(steps, out=steps)
    last_bits = np.int32(2 ** squares.shape[-1].bit_length() - 1)
    ranked = squares.view(np.int32)
    ranked &= ~last_bits
    ranked |= np.arange(squares.shape[-1], dtype=np.int32)
    ranked.sort(axis=-1)

    kth = np.sqrt((ranked[..., k] | last_bits).view(np.float32))
    following = np.sqrt((ranked[..., k + 1] & ~last_bits).view(np.float32))
    # Where another site is as good as at the same position, either could have come first.
    following[np.sqrt(squares[..., 1]) <= strips.margin] = 0
    return ranked[..., 1 : k + 1] & last_bits, kth, following


def _cleared(strips: _Strips, places: Array, starts: Array, shifts: Array) -> Array:
    """The distance from each site within which every other site is one of its candidates."""
    own = strips.keys[places]
    before = strips.keys[starts - 1] - shifts
    after = strips.keys[starts + strips.run] - shifts
    sideways = np.maximum(np.minimum(own - before[:, None], after[:, None] - own), 0)
    to_north = strips.axes[1][places] - (np.floor(own / strips.span) - 1)
    to_strips = np.array([to_north, np.zeros_like(to_north), 1 - to_north])
    within_strips = np.sqrt((sideways**2 + to_strips**2).min(axis=0))
    return np.minimum(within_strips, 1 + np.minimum(to_north, 1 - to_north))
