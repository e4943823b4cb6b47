"""The values that a conditional permutation deals out, held as histograms from which exact tails follow."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..arrays import Array
from ..neighbors.network import Neighborhoods, Network
from ..progress import Progress, silent
from .exact_sums import SumTails, work_per_step
from .value_grids import ValueGrid, value_grids


class ValuePool:
    """``glimpse`` has some of the n values, with the least and the most. ``counts`` are the numbers of draws.

    ``thrift`` divides the work and the memory that the tables may take, for a run that has many pools.
    """

    def __init__(self, n: int, glimpse: Array, counts: Array, thrift: float = 1.0) -> None:
        self._n, self._glimpse, self._counts, self._thrift = n, glimpse, counts, thrift
        self._tables: dict[int, SumTails] = {}
        self._lock = threading.Lock()
        self.strays, self.least = np.zeros(0), float(glimpse.min())

    @property
    def rounding(self) -> float | None:
        """The step to which the values are rounded, if they lie on no lattice."""
        return None if self._grids[0].is_lattice and not len(self.strays) else self._grids[0].step

    def start(self) -> None:
        """A lattice that fits the glimpse may not fit every value. Those that it missed then join the glimpse."""
        self._glimpse, self.strays = np.append(self._glimpse, self.strays), np.zeros(0)
        self._grids = value_grids(
            self._glimpse, lambda spread: self._thrift * work_per_step(self._n, self._counts, spread)
        )
        self._histograms = [np.zeros(grid.top + 1, np.int64) for grid in self._grids]

    def add(self, values: Array) -> None:
        found = [np.bincount(grid.codes(values).astype(np.int64)) for grid in self._grids]
        missed = [grid.strays(values) for grid in self._grids]
        with self._lock:
            for histogram, more in zip(self._histograms, found):
                histogram[: len(more)] += more
            self.strays = np.unique(np.concatenate([self.strays, *missed]))[:10_000]

    def tails(self, counts: Array, own: Array, sums_on: Callable[[ValueGrid], Array]) -> Array:
        """The chances of a sum at least and at most as large, each on the finest grid that holds that sum."""
        tails, pending = np.empty((2, len(counts))), np.ones(len(counts), bool)
        for number, grid in sorted(enumerate(self._grids), key=lambda both: (not both[1].partial, abs(both[1].step))):
            sums = sums_on(grid)
            chosen = pending & (sums < grid.top) if grid.partial else pending
            if not chosen.any():
                continue
            sites = slice(None) if chosen.all() else np.flatnonzero(chosen)
            left_out = grid.codes(own[sites]).astype(np.int64)
            found = self.table(number).tails(counts[sites], sums[sites].astype(np.int64), left_out)
            tails[:, sites] = found if grid.step > 0 else found[::-1]
            pending[sites] = False
        return tails

    def table(self, number: int = 0, progress: Progress = silent) -> SumTails:
        """Often no sum lies on a partial grid, so its table waits until one does."""
        with self._lock:
            if number not in self._tables:
                self._tables[number] = SumTails(self._histograms[number], self._counts, progress)
            return self._tables[number]


def fill_pools(
    pools: Sequence[ValuePool], network: Network, members: Callable[[Array], Iterable[Array]], progress: Progress
) -> None:
    """``members`` takes the values of some sites, and gives those that belong in each pool."""
    pending = list(pools)

    def add(neighborhoods: Neighborhoods) -> None:
        for pool, values in zip(pools, members(neighborhoods.values)):
            if pool in pending:
                pool.add(values)

    for _ in range(3):
        for pool in pending:
            progress(0)
            pool.start()
        list(network.map(add, progress))
        if not (pending := [pool for pool in pending if len(pool.strays)]):
            return
