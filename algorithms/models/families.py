"""Counts and successes: their likelihood as a function of the linear predictor η."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, gammaln, xlogy

from ..arrays import Array
from ..options import Family

_FARTHEST = 200.0  # of η; its exponential can still be squared


@dataclass(frozen=True)
class Counts:
    """Poisson with mean exposure × exp(η), or binomial with ``exposure`` trials and log odds η.

    Both links are canonical, so the weight is at once the variance and minus the log-likelihood's second derivative
    (McCullagh and Nelder 1989).
    """

    family: Family
    observed: Array
    exposure: Array

    @property
    def is_binary(self) -> bool:
        return self.family == Family.BINOMIAL and bool((self.exposure == 1).all())

    @property
    def overall(self) -> float:
        """The η of all sites pooled."""
        cases, exposure = self.observed.sum(), self.exposure.sum()
        return float(np.log(cases / (exposure if self.family == Family.POISSON else exposure - cases)))

    @property
    def rough_predictor(self) -> Array:
        """Each site's own η, kept finite."""
        others = self.exposure if self.family == Family.POISSON else self.exposure - self.observed + 0.5
        return np.log((self.observed + 0.5) / others)

    def risk(self, predictor: Array) -> Array:
        """The rate for a unit of exposure, or the probability."""
        return (np.exp if self.family == Family.POISSON else expit)(np.clip(predictor, -_FARTHEST, _FARTHEST))

    def score(self, predictor: Array) -> Array:
        """Observed less expected."""
        if self.family == Family.POISSON:
            return self.observed - self.exposure * self.risk(predictor)
        # 1 − p would round to 0 long before p does.
        return self.observed * self.risk(-predictor) - (self.exposure - self.observed) * self.risk(predictor)

    def weight(self, predictor: Array) -> Array:
        return self.exposure * self.risk(predictor) * (1 if self.family == Family.POISSON else self.risk(-predictor))

    def weight_slope(self, predictor: Array) -> Array:
        """The derivative of the weight's logarithm."""
        return np.ones(len(predictor)) if self.family == Family.POISSON else 1 - 2 * self.risk(predictor)

    def log_likelihood(self, predictor: Array) -> float:
        if self.family == Family.POISSON:
            terms = self.observed * np.minimum(predictor, _FARTHEST) - self.exposure * self.risk(predictor)
        else:
            failures = self.exposure - self.observed
            terms = -self.observed * np.logaddexp(0, -predictor) - failures * np.logaddexp(0, predictor)
        return float((terms + self._constants).sum())

    @cached_property
    def rounding(self) -> float:
        """Log-likelihoods that differ by less cannot be told apart."""
        return 1e-10 + 1e-13 * float(self.observed.sum())

    @cached_property
    def _constants(self) -> Array:
        if self.family == Family.POISSON:
            return xlogy(self.observed, self.exposure) - gammaln(self.observed + 1)
        return gammaln(self.exposure + 1) - gammaln(self.observed + 1) - gammaln(self.exposure - self.observed + 1)
