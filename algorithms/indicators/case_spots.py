"""Hot spots of cases against a population: of each neighborhood, of each site alone, and beyond random variation."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...translation import tr
from ..arrays import Array
from ..baselines.baseline import BinomialBaseline
from ..baselines.variation import PatchTest, SimulatedTest, circles, patch_test, variation_test
from ..clusters.listing import Clusters
from ..data.sample import Sample
from ..errors import AnalysisError
from ..incidents.excess import Excess
from ..inference.corrections import adjust, passes
from ..inference.pvalues import p_from_tails
from ..neighbors.weights import Weights
from ..options import Significance
from ..progress import Progress, silent
from .local_analysis import analyse_locally
from .local_results import LocalResult

WIDE_PATCH = 25  # sites, and at most a quarter of all: a slight excess shows only over more than the usual neighbors


def population_baseline(sample: Sample) -> BinomialBaseline:
    """The sample holds cases, then a population or expected cases, which are above 0."""
    cases, population = sample.values
    return BinomialBaseline(population, float(cases.sum()), tr("the population “{name}”", name=sample.names[1]))


class CaseExcess(Excess):
    """Of cases against their population.

    Under one common risk, a neighborhood with the share q of the population holds a binomial count O of the N cases,
    and z = (O − Nq) / √(Nq(1 − q)).
    """

    baseline: BinomialBaseline

    def __init__(self, weights: Weights, include_self: bool = True) -> None:
        super().__init__(weights, population_baseline(weights.data), include_self)
        self.name = tr("Getis-Ord Gi* of cases") if include_self else tr("Getis-Ord Gi of cases")

    @property
    def regions(self) -> sparse.csr_matrix:
        """A row for each neighborhood, with ones at its sites."""
        links = self.weights.raw
        return links + sparse.identity(links.shape[0], format="csr") if self.include_self else links


@dataclass(frozen=True)
class OwnTests:
    """Each site's own cases against those expected. ``raised`` has the sites with too many, the clearest first."""

    observed: Array
    expected: Array
    p: Array
    adjusted: Array
    raised: Array


@dataclass(frozen=True)
class CaseSpots:
    """``variation`` tests whether the rates differ at all, and ``patch`` whether a neighborhood exceeds that."""

    weights: Weights
    excess: CaseExcess
    spots: LocalResult
    own: OwnTests
    variation: SimulatedTest
    patch: PatchTest
    patch_sites: Array

    @property
    def rates_differ(self) -> bool:
        return self.variation.passes(self.spots.significance.alpha)

    @property
    def has_patch(self) -> bool:
        return self.patch.passes(self.spots.significance.alpha)

    @property
    def patch_centre(self) -> int:
        return self.patch.region % self.weights.data.n

    def cluster_at_patch(self, clusters: Clusters) -> int | None:
        """The index of the hot spot that has the most sites in the strongest patch, if any has one."""
        labels = clusters.labels(self.weights.data.n)[self.patch_sites]
        labels = labels[labels >= 0]
        hot = labels[clusters.kinds[labels] > 0]
        return int(np.bincount(hot).argmax()) if len(hot) else None

    def columns(self) -> dict[str, Array]:
        """The columns beyond those of any hot-spot map, with a row for each feature."""
        observed = np.where(self.weights.count > 0, self.excess.observed, np.nan)
        expected = np.where(self.weights.count > 0, self.excess.expected, np.nan)
        by_site = {
            "gi_obs": observed,
            "gi_exp": expected,
            "gi_ratio": observed / expected,
            "own_obs": self.own.observed,
            "own_exp": self.own.expected,
            "own_ratio": self.own.observed / self.own.expected,
            "own_p": self.own.p,
            "own_padj": self.own.adjusted,
        }
        return {name: self.weights.data.expand(values) for name, values in by_site.items()}


def case_hot_spots(
    weights: Weights, significance: Significance, include_self: bool = True, progress: Progress = silent
) -> CaseSpots:
    """The sample holds cases, then population. The sites' tests are exact, whatever the number of permutations."""
    sample = weights.data
    cases = sample.values[0]
    _require_a_case(cases, sample.names[0])
    mapping, varying, patching = progress.split(1, 2, 7)
    excess = CaseExcess(weights, include_self)
    spots = analyse_locally(excess, replace(significance, permutations=None), mapping)
    own = _own_tests(cases, excess.baseline, significance)
    variation = variation_test(cases, excess.baseline, significance.seed, varying)
    patches = _patches(weights, excess)
    patch = patch_test(cases, excess.baseline, sample.space, patches, significance.seed, patching)
    return CaseSpots(weights, excess, spots, own, variation, patch, patches[patch.region].indices)


def _patches(weights: Weights, excess: CaseExcess) -> sparse.csr_matrix:
    """Each site's neighborhood, which is empty for an island, and then a wider circle around each site."""
    sample = weights.data
    neighborhoods = sparse.diags((weights.count > 0).astype(float)) @ excess.regions
    wide = circles(sample.space, int(np.clip(sample.n // 4, 2, WIDE_PATCH)))
    return sparse.vstack([neighborhoods, wide], format="csr")


def _own_tests(cases: Array, baseline: BinomialBaseline, significance: Significance) -> OwnTests:
    upper, lower = baseline.tails(cases, baseline.exposure)
    p = p_from_tails(upper, lower, significance.alternative)
    adjusted = adjust(p, significance.correction)
    expected = baseline.expected(baseline.exposure)
    raised = np.flatnonzero(passes(adjusted, significance.alpha) & (cases > expected))
    return OwnTests(cases, expected, p, adjusted, raised[np.lexsort([-cases[raised], p[raised]])])


def _require_a_case(cases: Array, name: str) -> None:
    if cases.sum() < 1:
        raise AnalysisError(
            tr("“{name}” adds up to less than one case. Choose the field of counts, not of rates.", name=name)
        )
