"""The windows of a scan: circles about each site, and the periods that make cylinders of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, slices
from ..distances.space import Space
from ..progress import Progress, ordered_map, silent

TIED = 1e-9  # distances that differ by less than this share are equal, as on a lattice
RADIUS_GROWTH = 1.1  # in sites, from one circle to the next, where not all can be tried
FINE_PERIOD = 16  # steps; a longer period begins and ends on a coarser grid, of at least 8 to its length
_DISTANCES_AT_ONCE = 500_000


@dataclass(frozen=True)
class Circles:
    """``order[i]`` has the sites by their distance from site i, as far as the widest circle of any site reaches.

    ``is_closed[i, k]`` says whether the first k + 1 of them are a circle. Sites at one distance enter together.
    """

    order: Array
    is_closed: Array

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.is_closed))

    def about(self, centres: slice | Array) -> Circles:
        """Those of some centres, without the ranks that none of them reaches."""
        is_closed = self.is_closed[centres]
        width = np.flatnonzero(is_closed.any(axis=0)).max(initial=-1) + 1
        return Circles(self.order[centres, :width], is_closed[:, :width])

    def thinned(self, growth: float = RADIUS_GROWTH) -> Circles:
        """About each centre, only the widest circle of each class of sizes. The classes grow by this factor."""
        size_class = (np.log(np.arange(self.order.shape[1]) + 1) / np.log(growth)).astype(int)
        is_kept = np.zeros_like(self.is_closed)
        for kept, is_closed in zip(is_kept, self.is_closed):
            ranks = np.flatnonzero(is_closed)
            kept[ranks[np.diff(size_class[ranks], append=-1) != 0]] = True
        return replace(self, is_closed=is_kept)


def circles_of(
    space: Space, exposure: Array, max_share: float, max_distance: float | None = None, progress: Progress = silent
) -> Circles:
    """Every circle about a site that holds some of the exposure, but no more than ``max_share`` and never all."""
    n = len(space)
    sites = np.arange(n)
    most_exposure = exposure.sum() * min(max_share * (1 + TIED), 1 - TIED)
    order = np.empty((n, n), np.min_scalar_type(n))
    is_closed = np.empty((n, n), bool)

    def fill(centres: slice) -> None:
        distances = space.block(sites[centres], sites)
        nearest = np.argsort(distances, axis=1)
        distances = np.take_along_axis(distances, nearest, axis=1)
        tolerance = TIED * distances + 10 * space.slack
        held = np.cumsum(exposure[nearest], axis=1)
        closes = (np.diff(distances, axis=1, append=np.inf) > tolerance) & (held > 0) & (held <= most_exposure)
        if max_distance is not None:
            closes &= distances <= max_distance + tolerance
        order[centres] = nearest
        is_closed[centres] = closes

    list(ordered_map(fill, slices(n, _DISTANCES_AT_ONCE // n), progress))
    return Circles(order, is_closed).about(slice(None))


@dataclass(frozen=True)
class Periods:
    """Runs of time steps, from ``firsts`` up to but not including ``ends``, and each one's ``shares`` of the cases.

    A scan in space alone has one step, and so one period.
    """

    firsts: Array
    ends: Array
    shares: Array

    def __len__(self) -> int:
        return len(self.firsts)

    def sums(self, running: Array) -> Array:
        """Turns running totals, (circles, steps + 1, …), into the periods' totals, (circles, periods, …)."""
        sums = running.take(self.ends, axis=1)
        sums -= running.take(self.firsts, axis=1)
        return sums


def periods_of(step_totals: Array, only_recent: bool = False) -> Periods:
    """Those of up to half the steps that hold any case. With ``only_recent``, those that reach the last step."""
    steps = len(step_totals)
    spans = []
    for length in range(1, max(1, steps // 2) + 1):
        grid = 2 ** (length // FINE_PERIOD).bit_length()
        if only_recent:
            spans.append((steps - length, steps))
        elif not length % grid:
            spans += [(end - length, end) for end in range(steps, length - 1, -grid)]
    firsts, ends = np.array(spans).T
    running = np.append(0, np.cumsum(step_totals))
    shares = (running[ends] - running[firsts]) / running[-1]
    return Periods(firsts[shares > 0], ends[shares > 0], shares[shares > 0])


@dataclass(frozen=True)
class Windows:
    """Each circle during each period. ``shares`` has each site's part of the exposure."""

    circles: Circles
    periods: Periods
    shares: Array

    @property
    def count(self) -> int:
        return self.circles.count * len(self.periods)
