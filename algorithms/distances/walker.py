"""The one walk over all pairs of sites. It holds a small block of pairs at a time, and skips far blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, distances_from, slices
from ..lazy import lazy
from ..options import Metric
from ..progress import Progress, interruptible, ordered_map, silent
from .own_space import OwnSpace
from .space import Space, StepSpace

Result = TypeVar("Result")
BLOCK_SITES = 640
_NOT_A_PAIR = 1e150


@dataclass(frozen=True)
class PairBlock:
    """Each unordered pair of sites comes in exactly one block. Other entries are longer than any class."""

    space: Space
    rows: Array
    columns: Array

    @lazy
    def distance(self) -> Array:
        distance = self.space.block(self.rows, self.columns)
        if self.rows is self.columns:
            distance[np.tri(len(self.rows), dtype=bool)] = _NOT_A_PAIR
        return distance

    def offsets(self) -> tuple[Array, Array]:
        """East and north from the row's site to the column's."""
        return self.space.offsets(self.rows[:, None], self.columns[None, :], self.distance)


def walk(
    space: Space,
    max_distance: float,
    visit: Callable[[PairBlock], Result],
    progress: Progress = silent,
) -> Iterator[Result]:
    """Visit, in a fixed order, every block that may hold a pair within ``max_distance``."""
    groups = interruptible(lambda: _compact_groups(space.points), progress)
    low = np.array([space.points[group].min(axis=0) for group in groups])
    high = np.array([space.points[group].max(axis=0) for group in groups])
    tasks = []
    for first in range(len(groups)):
        gaps = np.maximum(0, np.maximum(low[first:] - high[first], low[first] - high[first:]))
        near = first + np.flatnonzero(space.least_distance(np.linalg.norm(gaps, axis=1)) <= max_distance)
        tasks += [(first, near[part]) for part in slices(len(near), 4)]

    def sites_near(group: int, of: int) -> Array:
        """The sites of one group that lie near enough to the box of another."""
        points = space.points.take(groups[group], axis=0)
        gaps = np.maximum(0, np.maximum(low[of] - points, points - high[of]))
        near = space.least_distance(np.sqrt(np.einsum("ij,ij->i", gaps, gaps))) <= max_distance
        return groups[group] if near.all() else groups[group][near]

    def run(task: tuple[int, Array]) -> list[Result]:
        group, others = task
        sides = ((sites_near(group, other), sites_near(other, group)) for other in others)
        return [visit(PairBlock(space, rows, columns)) for rows, columns in sides if len(rows) and len(columns)]

    for results in ordered_map(run, tasks, progress):
        yield from results


def sampled_distances(space: Space, most: int) -> Array:
    """The distances of all pairs among at most so many sites."""
    sites = np.sort(np.random.default_rng(0).permutation(len(space))[:most])
    return space.block(sites, sites)[~np.tri(len(sites), dtype=bool)]


def pairs_within(space: Space, max_distance: float) -> float:
    """An estimate of the number of pairs within ``max_distance``."""
    return float((sampled_distances(space, 600) <= max_distance).mean()) * len(space) * (len(space) - 1) / 2


def largest_distance(space: Space, progress: Progress = silent) -> float:
    """The distance between the two farthest sites, or a close upper bound where that would be slow to find."""
    if isinstance(space, OwnSpace):
        return space.largest
    if isinstance(space, StepSpace):
        return float(np.max(np.asarray(space.steps), where=np.isfinite(np.asarray(space.steps)), initial=0))
    points = space.points
    start, end, chord = _long_pair(points)
    # Both ends of a longer pair must lie far enough from the middle of this one.
    radii = distances_from((points[start] + points[end]) / 2, points)
    margin = 0.99 if space.metric == Metric.ELLIPSOIDAL else 1 - 1e-9
    ends = space.take(np.flatnonzero(radii + radii.max() >= margin * chord))
    if len(ends) * len(ends) * space.seconds_per_pair > 4:
        # A ring or the whole globe: nearly every site has a nearly longest pair, so a close upper bound will do.
        return float(space.between(np.array(start), np.array(end))) * max(1.01, 2 * radii.max() / chord)
    sites = np.arange(len(ends))
    return float(max(ordered_map(lambda part: ends.block(sites[part], sites).max(), slices(len(ends), 50), progress)))


def _long_pair(points: Array) -> tuple[int, int, float]:
    """Two points that are nearly the farthest apart, found by going to the farthest point in turn, and their chord."""
    end = 0
    for _ in range(3):
        start = end
        chords = distances_from(points[start], points)
        end = int(chords.argmax())
    return start, end, chords[end]


def _compact_groups(points: Array) -> list[Array]:
    """The leaves of a k-d tree, each of at most ``BLOCK_SITES`` points."""
    tree = cKDTree(points, leafsize=BLOCK_SITES)
    groups = []
    nodes = [tree.tree]
    while nodes:
        node = nodes.pop()
        if node.lesser is None:
            groups += [node.indices[part] for part in slices(node.children, BLOCK_SITES)]
        else:
            nodes += [node.greater, node.lesser]
    return groups
