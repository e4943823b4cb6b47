"""What a scan compares the cases with: each site's expectation, and maps drawn by chance."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..baselines.baseline import Baseline, BinomialBaseline, HypergeometricBaseline
from .maxima import count_type

_SHUFFLED_PER_CELL = 8  # events; of more in each cell of the table, drawing its counts is faster than shuffling


@dataclass(frozen=True)
class ScanModel:
    """``cases`` has the shape (sites, steps). The ``baseline`` spreads them over the sites.

    With several steps, each site and each step keeps its total, and the dates are shuffled (Kulldorff et al. 2005).
    """

    cases: Array
    baseline: Baseline

    @classmethod
    def in_time(cls, cases: Array, name: str = "") -> ScanModel:
        """The space-time permutation model, in which a site's exposure is its own total."""
        return cls(cases, BinomialBaseline(cases.sum(axis=1).astype(float), float(cases.sum()), name))

    @property
    def steps(self) -> int:
        return self.cases.shape[1]

    @property
    def controls(self) -> float:
        """Their number in the Bernoulli model, and 0 in the others."""
        baseline = self.baseline
        return float(baseline.exposure.sum() - baseline.total) if isinstance(baseline, HypergeometricBaseline) else 0

    def pooled(self, pool_of_site: Array) -> ScanModel:
        """With the cases and the exposure of each pool's sites summed."""
        cases = np.column_stack([np.bincount(pool_of_site, step) for step in self.cases.T])
        return ScanModel(cases, replace(self.baseline, exposure=np.bincount(pool_of_site, self.baseline.exposure)))

    def simulate(self, rng: np.random.Generator, maps: int) -> Array:
        """Whole counts, in the shape (maps, sites, steps)."""
        dtype = count_type(round(self.baseline.total))
        if self.steps == 1:
            return self.baseline.simulate(rng, maps).astype(dtype)[:, :, None]
        is_sparse = self.baseline.total <= _SHUFFLED_PER_CELL * self.cases.size
        draw = self._shuffled if is_sparse else self._dealt
        return np.array([draw(rng).astype(dtype) for _ in range(maps)])

    @cached_property
    def _events(self) -> Array:
        """Each event's site and step, (2, events)."""
        cells = np.repeat(np.arange(self.cases.size), self.cases.ravel().astype(np.int64))
        return np.array(np.divmod(cells, self.steps))

    def _shuffled(self, rng: np.random.Generator) -> Array:
        sites, steps = self._events
        cells = sites * self.steps + rng.permutation(steps)
        return np.bincount(cells, minlength=self.cases.size).reshape(self.cases.shape)

    def _dealt(self, rng: np.random.Generator) -> Array:
        """The same law: each step in turn draws its events from those that the sites have left."""
        left = self.cases.sum(axis=1).astype(np.int64)
        table = np.empty(self.cases.shape, np.int64)
        for step, total in enumerate(self.cases.sum(axis=0).tolist()):
            table[:, step] = rng.multivariate_hypergeometric(left, int(total))
            left -= table[:, step]
        return table
