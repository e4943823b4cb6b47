"""The exact conditional permutation test of a sum over equally weighted neighbors. It needs only histograms."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, ratio
from ..data.sample import choose_sites
from ..inference.value_grids import ValueGrid
from ..inference.value_pools import ValuePool, describe_pools, fill_pools
from ..neighbors.network import Neighborhoods, Network
from ..progress import Progress
from .local_indicators import Scores

PILOT_SITES = 200_000  # whose values choose the grids, before all values are counted on them


class ExactTest:
    """Implements ``LocalTest``, for the network's last variable. ``counts`` are the numbers of neighbors that occur."""

    permutations = 0
    warnings: tuple[str, ...] = ()

    def __init__(self, network: Network, counts: Array, progress: Progress) -> None:
        n = network.data.n
        moments = network.data.moments[-1]
        self._binary = network.binary
        self._is_streamed = network.is_streamed
        self._kept: Array | None = None
        sampling, counting, tabulating = progress.split(1, 2, 2)
        sites = np.arange(n) if n <= PILOT_SITES else choose_sites(n, PILOT_SITES, 0)
        pilot = np.append(network.gather(sites, sampling)[-1], [moments.least, moments.most])
        self._pool = ValuePool(n, pilot, counts)
        fill_pools([self._pool], network, lambda values: values[-1:], counting)
        self._pool.table(progress=tabulating)

    @property
    def description(self) -> str:
        return describe_pools([self._pool])

    def tails(self, neighborhoods: Neighborhoods, _scores: Scores) -> Array:
        """A layer is a single run of sites, whose tails are kept for the next indicator."""
        if self._is_streamed:
            return self._tails(neighborhoods)
        if self._kept is None:
            self._kept = self._tails(neighborhoods)
        return self._kept

    def _tails(self, neighborhoods: Neighborhoods) -> Array:
        def sums_on(grid: ValueGrid) -> Array:
            sums = neighborhoods.lag(lambda values: grid.codes(values[-1]))
            return sums if self._binary else ratio(sums * neighborhoods.count, neighborhoods.weight_sum, 0.0)

        return self._pool.tails(neighborhoods.count, neighborhoods.values[-1], sums_on)
