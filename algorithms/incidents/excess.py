"""Whether a neighborhood holds more or fewer events or cases than its baseline would give it by chance."""

from __future__ import annotations

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..baselines.baseline import Baseline, HypergeometricBaseline
from ..baselines.compound import CompoundBaseline
from ..indicators.local_indicators import GetisOrd, LocalTest, Scores
from ..indicators.site_classes import hot_spot_kinds
from ..neighbors.network import Neighborhoods
from ..neighbors.weights import Weights


class Excess(GetisOrd):
    """Getis and Ord's (1992) G*_i, the share of all events that lie at site i or its neighbors, against a baseline.

    The baseline gives the law of the neighborhood's count, and z = (count − expected) / √variance. The weights are 0
    or 1. Without the site itself, the neighborhood is its neighbors. One with no exposure is not tested.
    """

    permutations = 0
    warnings: tuple[str, ...] = ()

    def __init__(self, weights: Weights, baseline: Baseline, include_self: bool = True) -> None:
        self.network = weights
        self.weights = weights
        self.baseline = baseline
        self.include_self = include_self
        self.name = tr("Getis-Ord Gi* of events")
        self.description = describe_test(baseline)
        self.observed = neighborhood_sums(weights, weights.values[0], include_self)
        self.exposure = neighborhood_sums(weights, baseline.exposure, include_self)

    @property
    def expected(self) -> Array:
        return self.baseline.expected(self.exposure)

    def own_test(self) -> LocalTest:
        return self

    def scores(self, neighborhoods: Neighborhoods) -> Scores:
        z = self.baseline.z(self.observed, self.exposure)
        mean = ratio(self.observed, neighborhoods.count + self.include_self)
        return Scores(mean, np.where(self.exposure > 0, z, np.nan), hot_spot_kinds(z), z > 0, 1, self.observed)

    def tails(self, _neighborhoods: Neighborhoods, _scores: Scores) -> Array:
        return np.where(self.exposure > 0, self.baseline.tails(self.observed, self.exposure), np.nan)


def describe_test(baseline: Baseline) -> str:
    """The name of the baseline's test, for the report."""
    if isinstance(baseline, CompoundBaseline):
        return tr("Compound Poisson p-values, in which the events at one position fall together")
    if isinstance(baseline, HypergeometricBaseline):
        return tr("Hypergeometric p-values, as in Fisher's exact test")
    return tr("Exact binomial p-values")


def neighborhood_sums(weights: Weights, values: Array, include_self: bool = True) -> Array:
    """For each site, the sum of its neighbors' values and its own. The sites run along the last axis."""
    around = (weights.raw @ values.T).T
    return values + around if include_self else around
