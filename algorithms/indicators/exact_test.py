"""The exact conditional permutation test of a sum over equally weighted neighbors. It needs only histograms."""

from __future__ import annotations

import threading
from functools import partial

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..data.sample import choose_sites
from ..inference.exact_sums import SumTails, work_per_step
from ..inference.value_grids import ValueGrid, value_grids
from ..neighbors.network import Neighborhoods, Network
from ..progress import Progress, stage
from .local_indicators import Scores

GLIMPSED_SITES = 200_000


class ExactTest:
    """Implements ``LocalTest``, for the network's last variable. ``counts`` are the numbers of neighbors that occur."""

    permutations = 0
    warnings: tuple[str, ...] = ()

    def __init__(self, network: Network, counts: Array, progress: Progress) -> None:
        n, moments = network.data.n, network.data.moments[-1]
        self._binary = network.binary
        sites = np.arange(n) if n <= GLIMPSED_SITES else choose_sites(n, GLIMPSED_SITES, 0)
        glimpse = np.append(network.gather(sites, stage(progress, 0, 0.2))[-1], [moments.least, moments.most])
        # A lattice that fits the glimpse may not fit every value. Those that it misses then join the glimpse.
        for _ in range(3):
            grids = value_grids(glimpse, partial(work_per_step, n, counts))
            histograms, strays = _histograms(network, grids, stage(progress, 0.2, 0.6))
            if not len(strays):
                break
            glimpse = np.append(glimpse, strays)
        self._grids, self._histograms, self._counts = grids, histograms, counts
        self._tables, self._lock = {0: SumTails(histograms[0], counts, stage(progress, 0.6, 1))}, threading.Lock()
        self.description = tr("Exact conditional permutation p-values")
        if not grids[0].is_lattice or len(strays):
            self.description += tr(", of the values rounded to {step:.2g} or finer", step=grids[0].step)

    def tails(self, neighborhoods: Neighborhoods, _scores: Scores) -> Array:
        """Each site is tested on the finest grid that holds its sum."""
        tails, pending = np.empty((2, len(neighborhoods.count))), np.ones(len(neighborhoods.count), bool)
        for number, grid in sorted(enumerate(self._grids), key=lambda both: (not both[1].partial, abs(both[1].step))):
            sums = neighborhoods.lag(lambda values, grid=grid: grid.codes(values[-1]))  # type: ignore[misc]
            if not self._binary:
                sums = np.rint(ratio(sums * neighborhoods.count, neighborhoods.weight_sum, 0.0))
            chosen = pending & (sums < grid.top) if grid.partial else pending
            if not chosen.any():
                continue
            sites = slice(None) if chosen.all() else np.flatnonzero(chosen)
            own = grid.codes(neighborhoods.values[-1][sites])
            found = self._table(number).tails(
                neighborhoods.count[sites], sums[sites].astype(np.int64), own.astype(np.int64)
            )
            tails[:, sites] = found if grid.step > 0 else found[::-1]
            pending[sites] = False
        return tails

    def _table(self, number: int) -> SumTails:
        """Often no sum lies on a partial grid, so its table waits until one does."""
        with self._lock:
            if number not in self._tables:
                self._tables[number] = SumTails(self._histograms[number], self._counts)
            return self._tables[number]


def _histograms(network: Network, grids: list[ValueGrid], progress: Progress) -> tuple[list[Array], Array]:
    def count(neighborhoods: Neighborhoods) -> tuple[list[Array], list[Array]]:
        values = neighborhoods.values[-1]
        histograms = [np.bincount(grid.codes(values).astype(np.int64), minlength=grid.top + 1) for grid in grids]
        return histograms, [grid.strays(values) for grid in grids]

    totals, strays = [np.zeros(grid.top + 1, np.int64) for grid in grids], np.zeros(0)
    for histograms, missed in network.map(count, progress):
        totals = [total + histogram for total, histogram in zip(totals, histograms)]
        strays = np.unique(np.concatenate([strays, *missed]))[:10_000]
    return totals, strays
