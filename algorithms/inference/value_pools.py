"""The values that a conditional permutation deals out, held as histograms from which exact tails follow."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from scipy.special import comb

from ...translation import tr
from ..arrays import Array, slices
from ..neighbors.network import Neighborhoods, Network
from ..progress import Progress, for_each_part, silent
from .exact_sums import CACHED_SITES, SMALLEST_TAIL, SumTails, work_per_step
from .ranked_values import KEPT_VALUES, ValueKeeper
from .split_pools import SplitPool, SumsOn, core_of_values
from .value_grids import ValueGrid, value_grids

# A site is in doubt if rounding could move this share of its smaller tail, or this much of any tail. The error that
# rounding usually makes is a fifth of that bound.
_DOUBTFUL_SHARE = 0.1
_DOUBTFUL_CHANCE = 0.01
_HARMLESS_ERROR = 5e-4  # over the number of values: a tenth of the tail that Bonferroni's 1% level asks for
_STANDARD_ERRORS = 3  # by which the draws must contradict a tail to replace it
_MOST_PASSES = 3  # over the values, each with the grids that the one before has mended
_PURE_HEAP = 0.99  # of the values that are rounded to a grid's origin, the share that must lie exactly there


class ValuePool:
    """``pilot`` has a sample of the n values, then the least and the most. ``counts`` are the numbers of draws.

    ``budget_divisor`` cuts the work and the memory that the tables may take, for a run that has many pools.
    ``has_drawn`` says whether draws have replaced a tail that rounding had spoilt.
    """

    def __init__(self, n: int, pilot: Array, counts: Array, budget_divisor: float = 1.0) -> None:
        self._n = n
        self._pilot = pilot
        self._counts = counts
        self._budget_divisor = budget_divisor
        self._tables: dict[int, SumTails] = {}
        self._lock = threading.Lock()
        self.off_lattice = np.zeros(0)
        self.least = float(pilot.min())
        self.has_drawn = False
        self._sample = pilot[:-2]
        self._split: SplitPool | None = None

    @property
    def rounding(self) -> float | None:
        """The step to which the values are rounded, if they lie on no lattice."""
        return None if self._grids[0].is_lattice and not len(self.off_lattice) else self._grids[0].step

    def start(self) -> None:
        """A lattice that fits the pilot sample may not fit every value. Those that it missed then join the sample."""
        self._pilot = np.append(self._pilot, self.off_lattice)
        self.off_lattice = np.zeros(0)
        self._grids = value_grids(
            self._pilot, lambda spread: self._budget_divisor * work_per_step(self._n, self._counts, spread)
        )
        self._histograms = [np.zeros(grid.top + 1, np.int64) for grid in self._grids]
        self._keeper: ValueKeeper | None = None
        if not self._grids[0].is_lattice:
            self._keeper = ValueKeeper(self._n, self._sample, KEPT_VALUES / self._budget_divisor)
        self._starts_at_heap = [_starts_at_heap(grid, self._pilot) for grid in self._grids]

    def add(self, values: Array) -> None:
        found = [np.bincount(grid.codes(values).astype(np.int64)) for grid in self._grids]
        missed = [grid.off_lattice(values) for grid in self._grids]
        if self._keeper:
            self._keeper.add(values)
        with self._lock:
            for histogram, more in zip(self._histograms, found):
                histogram[: len(more)] += more
            self.off_lattice = np.unique(np.concatenate([self.off_lattice, *missed]))[:10_000]

    def tails(self, counts: Array, own: Array, sums_on: SumsOn) -> Array:
        """The chances of a sum at least and at most as large, each on the finest grid that holds that sum.

        ``sums_on`` sums a grid's codes over each site's neighbors. Where rounding leaves a doubt, draws settle it.
        """
        tails = np.empty((2, len(counts)))
        is_pending = np.ones(len(counts), bool)
        doubted_steps = np.zeros(len(counts))  # the step of the site's grid, if its tails are in doubt

        def look_up(number: int, sums: Array, part: slice) -> None:
            grid = self._grids[number]
            chosen = is_pending[part] & (sums[part] < grid.top - 0.5) if grid.partial else is_pending[part]
            if not chosen.any():
                return
            sites = part if chosen.all() else part.start + np.flatnonzero(chosen)
            steps = np.rint(sums[sites]).astype(np.int64)
            left_out = grid.codes(own[sites]).astype(np.int64)
            found = self.table(number).tails(counts[sites], steps, left_out)
            tails[:, sites] = found if grid.step > 0 else found[::-1]
            if not grid.is_lattice:
                in_doubt = self._in_doubt(number, counts[sites], steps, left_out, found)
                doubted_steps[sites] = np.where(in_doubt, abs(grid.step), 0.0)
            is_pending[sites] = False

        for number, grid in sorted(enumerate(self._grids), key=lambda both: (not both[1].partial, abs(both[1].step))):
            for_each_part(partial(look_up, number, sums_on(grid)), slices(len(counts), CACHED_SITES))
        if doubted_steps.any():
            self._settle(tails, doubted_steps, counts, own, sums_on)
        return tails

    def _in_doubt(self, number: int, counts: Array, sums: Array, left_out: Array, tails: Array) -> Array:
        """Whether rounding to this grid could have moved each site's tails by enough to matter."""
        bound = self.table(number).chance_near(counts, sums, left_out)
        allowed = np.clip(_DOUBTFUL_SHARE * np.minimum(*tails), _HARMLESS_ERROR / self._n, _DOUBTFUL_CHANCE)
        sites = np.flatnonzero(bound > allowed)
        # A site's own neighbors are one of the possible draws, and a sum of nothing but zeros has no error.
        is_doubted = bound[sites] - 1 / comb(self._n, counts[sites]) > allowed[sites]
        if self._starts_at_heap[number]:
            is_doubted &= sums[sites] > 0
        in_doubt = np.zeros(len(counts), bool)
        in_doubt[sites] = is_doubted & (counts[sites] > 0) & (counts[sites] < self._n - 1)
        return in_doubt

    def _settle(self, tails: Array, doubted_steps: Array, counts: Array, own: Array, sums_on: SumsOn) -> None:
        """Replace the doubted tails that the split pool contradicts. The others are more precise as they are."""
        split = self._split_pool()
        if split is None:
            return
        sites = np.flatnonzero(doubted_steps)
        checked, errors, rounding = split.tails(counts[sites], own[sites], lambda grid: sums_on(grid)[sites])
        is_coarser = split.grid.step >= doubted_steps[sites]
        is_wrong = np.abs(checked - tails[:, sites]) > _STANDARD_ERRORS * errors + np.where(is_coarser, rounding, 0.0)
        tails[:, sites] = np.where(is_wrong, np.clip(checked, SMALLEST_TAIL, 1), tails[:, sites])
        if is_wrong.any():
            self.has_drawn = True

    def _split_pool(self) -> SplitPool | None:
        """Made when it is first needed. None if all the values lie on one scale, so that no grid would be finer."""
        with self._lock:
            if self._keeper:
                values = self._keeper.ranked()
                core = core_of_values(values)
                if core != slice(0, len(values.distinct)):
                    self._split = SplitPool(values, core, self._counts, self._budget_divisor)
                self._keeper = None
            return self._split

    def table(self, number: int = 0, progress: Progress = silent) -> SumTails:
        """Often no sum lies on a partial grid, so its table waits until one does."""
        with self._lock:
            if number not in self._tables:
                self._tables[number] = SumTails(self._histograms[number], self._counts, progress)
            return self._tables[number]


def describe_pools(pools: Sequence[ValuePool]) -> str:
    """The test that these pools have made, for the report."""
    if any(pool.has_drawn for pool in pools):
        return tr("Conditional permutation p-values, partly from random draws, since the values lie on several scales")
    description = tr("Exact conditional permutation p-values")
    if step := max(pool.rounding or 0 for pool in pools):
        description += tr(", of the values rounded to {step:.2g} or finer", step=step)
    return description


def _starts_at_heap(grid: ValueGrid, values: Array) -> bool:
    """Whether the values that are rounded to the grid's origin really lie there, as the zeros of rainfall do."""
    return bool(np.mean(values[np.abs(values - grid.origin) <= abs(grid.step) / 2] == grid.origin) >= _PURE_HEAP)


def fill_pools(
    pools: Sequence[ValuePool], network: Network, members: Callable[[Array], Iterable[Array]], progress: Progress
) -> None:
    """``members`` takes the values of some sites, and gives those that belong in each pool."""
    pending = list(pools)

    def add(neighborhoods: Neighborhoods) -> None:
        for pool, values in zip(pools, members(neighborhoods.values)):
            if pool in pending:
                pool.add(values)

    for _ in range(_MOST_PASSES):
        for pool in pending:
            progress.check()
            pool.start()
        list(network.map(add, progress))
        pending = [pool for pool in pending if len(pool.off_lattice)]
        if not pending:
            return
