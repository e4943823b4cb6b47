"""A spot is more than expected, and the user's question decides what is expected."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio
from .tails import binomial_tails, hypergeometric_tails


@dataclass(frozen=True)
class Baseline(ABC):
    """How ``total`` cases would fall on the sites by chance, given each site's ``exposure``, of shape (sites,).

    A region is any set of sites, and is given by its summed exposure. The methods take an array of regions.
    ``name`` completes the words “compared with”, as in “the population “BIR74””.
    """

    exposure: Array
    total: float
    name: str

    def share(self, region_exposure: Array) -> Array:
        return np.minimum(region_exposure / self.exposure.sum(), 1)

    def expected(self, region_exposure: Array) -> Array:
        return self.total * self.share(region_exposure)

    def z(self, observed: Array, region_exposure: Array) -> Array:
        """(observed − expected) / √variance, and 0 for a region whose count cannot vary."""
        return ratio(observed - self.expected(region_exposure), np.sqrt(self.variance(region_exposure)), 0.0)

    @abstractmethod
    def variance(self, region_exposure: Array) -> Array: ...

    @abstractmethod
    def tails(self, observed: Array, region_exposure: Array) -> Array:
        """The exact chances of at least and of at most so many cases, of shape (2, regions)."""

    @abstractmethod
    def simulate(self, rng: np.random.Generator, maps: int) -> Array:
        """The cases at each site on maps drawn by chance, of shape (maps, sites)."""


class BinomialBaseline(Baseline):
    """Each case falls on a site with a chance in proportion to its exposure: its area, length or expected cases.

    The count in a region with the share q of the exposure is binomial, with mean Nq and variance Nq(1 − q).
    """

    def variance(self, region_exposure: Array) -> Array:
        share = self.share(region_exposure)
        return self.total * share * (1 - share)

    def tails(self, observed: Array, region_exposure: Array) -> Array:
        return binomial_tails(observed, self.total, self.share(region_exposure))

    def simulate(self, rng: np.random.Generator, maps: int) -> Array:
        return rng.multinomial(round(self.total), self.exposure / self.exposure.sum(), maps)


class HypergeometricBaseline(Baseline):
    """The exposure counts all events, and the cases are a random choice of them: among controls, or among all times.

    Of M events, a region with the share q holds a hypergeometric count, with variance Nq(1 − q)(M − N) / (M − 1).
    """

    def variance(self, region_exposure: Array) -> Array:
        share = self.share(region_exposure)
        events = self.exposure.sum()
        return self.total * share * (1 - share) * (events - self.total) / max(events - 1, 1)

    def tails(self, observed: Array, region_exposure: Array) -> Array:
        """Events that count for a fraction are summed, and then rounded to a table that is possible."""
        events = np.rint(self.exposure.sum())
        cases = np.rint(self.total)
        drawn = np.minimum(np.rint(region_exposure), events)
        possible = np.clip(observed, drawn - (events - cases), np.minimum(drawn, cases))
        return hypergeometric_tails(possible, events, cases, drawn)

    def simulate(self, rng: np.random.Generator, maps: int) -> Array:
        return rng.multivariate_hypergeometric(self.exposure.astype(np.int64), round(self.total), maps)
