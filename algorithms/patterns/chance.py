"""What chance does under each baseline. Each gives the observed pairs by ring, and those of a simulated map."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

import numpy as np

from ..arrays import Array, slices
from ..progress import Progress, silent
from .pairs import Ground, ring_sums
from .rounding import Rounding
from .scatter import Draw

_PAIRS_AT_ONCE = 100_000


def _pairs_among(count: Array | int) -> float:
    return float(np.sum(count * (count - 1.0)) / 2)


@dataclass(frozen=True)
class Scattering:
    """The positions are drawn anew.

    ``sizes`` has the events at each position, which move together, or is None if each event stands alone.
    """

    ground: Ground
    positions: Array
    sizes: Array | None
    draw: Draw
    rounding: Rounding | None = None

    @property
    def n(self) -> int:
        return len(self.positions) if self.sizes is None else int(self.sizes.sum())

    @property
    def all_pairs(self) -> float:
        return _pairs_among(self.n)

    def observed(self, progress: Progress) -> Array:
        return self.sums_of(self.positions, progress)

    def simulated(self, rng: np.random.Generator, progress: Progress) -> Array:
        positions = self.draw(rng)
        return self.sums_of(self.rounding(positions) if self.rounding else positions, progress)

    def sums_of(self, positions: Array, progress: Progress = silent) -> Array:
        sums = ring_sums(self.ground, positions, self.sizes, progress)
        if self.sizes is not None:
            sums[0] = _pairs_among(self.sizes)
        return sums


@dataclass(frozen=True)
class Labelling:
    """The events stay, and as many as there are cases are picked at random (Diggle and Chetwynd 1991)."""

    ground: Ground
    positions: Array
    is_case: Array

    @property
    def n(self) -> int:
        return int(self.is_case.sum())

    @property
    def all_pairs(self) -> float:
        return _pairs_among(self.n)

    def observed(self, progress: Progress) -> Array:
        return ring_sums(self.ground, self.positions[self.is_case], progress=progress)

    def simulated(self, rng: np.random.Generator, progress: Progress) -> Array:
        picked = rng.choice(len(self.positions), self.n, replace=False)
        return ring_sums(self.ground, self.positions[picked], progress=progress)


class Redating:
    """The events stay, and their times are shuffled. Only pairs within ``lag`` count (Diggle et al. 1995)."""

    def __init__(self, ground: Ground, positions: Array, times: Array, lag: float, progress: Progress) -> None:
        self.ground = ground
        self.n = len(times)
        self.all_pairs = pairs_near_in_time(np.sort(times), lag)
        self._times = times
        self._lag = lag
        batches = []
        for pairs in ground.pairs(positions):
            progress.check()
            first, second = pairs.members()
            batches.append(
                (first.astype(np.int32), second.astype(np.int32), pairs.rings.astype(np.int16), pairs.weights)
            )
        self._first, self._second, self._rings, self._weights = map(np.concatenate, zip(*batches))

    def observed(self, progress: Progress) -> Array:
        return self._sums_of(self._times, progress)

    def simulated(self, rng: np.random.Generator, progress: Progress) -> Array:
        return self._sums_of(rng.permutation(self._times), progress)

    def _sums_of(self, times: Array, progress: Progress) -> Array:
        sums = np.zeros(self.ground.rings.count + 1)
        for part in slices(len(self._first), _PAIRS_AT_ONCE):
            progress.check()
            is_near = np.abs(times.take(self._first[part]) - times.take(self._second[part])) <= self._lag
            sums += np.bincount(self._rings[part][is_near], self._weights[part][is_near], len(sums))
        return sums


def pairs_near_in_time(times: Array, lag: float) -> float:
    """How many pairs of the rising ``times`` are at most ``lag`` apart."""
    return float((np.searchsorted(times, times + lag, "right") - np.arange(1, len(times) + 1)).sum())


Chance = Union[Scattering, Labelling, Redating]
