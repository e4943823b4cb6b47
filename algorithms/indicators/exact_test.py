"""The exact conditional permutation test of a sum over equally weighted neighbors. It needs only histograms."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio
from ..data.sample import choose_sites
from ..inference.value_grids import ValueGrid
from ..inference.value_pools import ValuePool, describe_pools, fill_pools
from ..neighbors.network import Neighborhoods, Network, require_contrast
from ..progress import Progress
from .local_indicators import Scores

PILOT_SITES = 200_000  # whose values choose the grids, before all values are counted on them


@dataclass(frozen=True)
class NeighborSurvey:
    """The numbers of neighbors that occur, whether each site weights its own alike, and some of the last variable."""

    counts: Array
    has_equal_weights: bool
    pilot: Array


def survey_neighbors(network: Network, progress: Progress) -> NeighborSurvey:
    """In one pass, since each pass over a large raster reads it again."""
    n = network.data.n
    chosen = np.arange(n) if n <= PILOT_SITES else choose_sites(n, PILOT_SITES, 0)

    def survey(neighborhoods: Neighborhoods) -> tuple[Array, bool, Array]:
        count = neighborhoods.count
        equal = network.binary or np.allclose(
            count * neighborhoods.square_sum, neighborhoods.weight_sum**2, rtol=1e-13, atol=0
        )
        first, last = np.searchsorted(chosen, [neighborhoods.first, neighborhoods.first + len(count)])
        pilot = neighborhoods.values[-1].take(chosen[first:last] - neighborhoods.first)
        return np.flatnonzero(np.bincount(count)), equal, pilot

    counts, equal, pilot = zip(*network.map(survey, progress))
    found = NeighborSurvey(np.unique(np.concatenate(counts)), all(equal), np.concatenate(pilot))
    require_contrast(n, found.counts[-1], binary=False)
    return found


class ExactTest:
    """Implements ``LocalTest``, for the network's last variable."""

    permutations = 0
    warnings: tuple[str, ...] = ()

    def __init__(self, network: Network, survey: NeighborSurvey, progress: Progress) -> None:
        n = network.data.n
        moments = network.data.moments[-1]
        self._binary = network.binary
        self._is_streamed = network.is_streamed
        self._kept: Array | None = None
        counting, tabulating = progress.split(1, 1)
        self._pool = ValuePool(n, np.append(survey.pilot, [moments.least, moments.most]), survey.counts)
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
