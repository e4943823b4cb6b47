"""The one walk over all pairs of sites. It holds a small block of pairs at a time, and skips far blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, slices
from ..lazy import lazy
from ..options import Metric
from ..progress import Progress, interruptible, ordered_map, silent
from .space import Space, StepSpace

Result = TypeVar("Result")
BLOCK_SITES = 640
_NOT_A_PAIR = 1e150


@dataclass(frozen=True)
class PairBlock:
    """Each unordered pair of sites comes in exactly one block. Other entries lie beyond any reach."""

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
    reach: float,
    visit: Callable[[PairBlock], Result],
    progress: Progress = silent,
) -> Iterator[Result]:
    """Visit, in a fixed order, every block that may hold a pair within reach."""
    groups = interruptible(lambda: _compact_groups(space.points), progress)
    low, high = (np.array([pick(space.points[group], axis=0) for group in groups]) for pick in (np.min, np.max))
    tasks = []
    for first in range(len(groups)):
        gaps = np.maximum(0, np.maximum(low[first:] - high[first], low[first] - high[first:]))
        near = first + np.flatnonzero(space.least_distance(np.linalg.norm(gaps, axis=1)) <= reach)
        tasks += [(first, near[part]) for part in slices(len(near), 4)]

    def within_reach(group: int, of: int) -> Array:
        points = space.points.take(groups[group], axis=0)
        gaps = np.maximum(0, np.maximum(low[of] - points, points - high[of]))
        near = space.least_distance(np.sqrt(np.einsum("ij,ij->i", gaps, gaps))) <= reach
        return groups[group] if near.all() else groups[group][near]

    def run(task: tuple[int, Array]) -> list[Result]:
        sides = ((within_reach(task[0], second), within_reach(second, task[0])) for second in task[1])
        return [visit(PairBlock(space, rows, columns)) for rows, columns in sides if len(rows) and len(columns)]

    for results in ordered_map(run, tasks, progress):
        yield from results


def sampled_distances(space: Space, most: int) -> Array:
    """The distances of all pairs among at most so many sites."""
    sites = np.sort(np.random.default_rng(0).permutation(len(space))[:most])
    return space.block(sites, sites)[~np.tri(len(sites), dtype=bool)]


def pairs_within(space: Space, reach: float) -> float:
    """An estimate of the number of pairs within reach."""
    return float((sampled_distances(space, 600) <= reach).mean()) * len(space) * (len(space) - 1) / 2


def largest_distance(space: Space, progress: Progress = silent) -> float:
    if isinstance(space, StepSpace):
        return float(np.max(np.asarray(space.steps), where=np.isfinite(np.asarray(space.steps)), initial=0))
    points, end = space.points, 0
    for _ in range(3):
        chords = np.linalg.norm(points - points[end], axis=1)
        start, end = end, int(chords.argmax())
    # Both ends of a longer pair must lie far enough from the middle of this one.
    radii = np.linalg.norm(points - (points[start] + points[end]) / 2, axis=1)
    margin = 0.99 if space.metric == Metric.ELLIPSOIDAL else 1 - 1e-9
    ends = space.take(np.flatnonzero(radii + radii.max() >= margin * chords[end]))
    if len(ends) * len(ends) * space.seconds_per_pair > 4:
        # A ring or the whole globe: nearly every site has a nearly longest pair, so a close upper bound will do.
        return float(space.between(np.array(start), np.array(end))) * max(1.01, 2 * radii.max() / chords[end])
    sites = np.arange(len(ends))
    return float(max(ordered_map(lambda part: ends.block(sites[part], sites).max(), slices(len(ends), 50), progress)))


def _compact_groups(points: Array) -> list[Array]:
    tree = cKDTree(points, leafsize=BLOCK_SITES)
    groups, nodes = [], [tree.tree]
    while nodes:
        node = nodes.pop()
        if node.lesser is None:
            groups += [node.indices[part] for part in slices(node.children, BLOCK_SITES)]
        else:
            nodes += [node.greater, node.lesser]
    return groups
