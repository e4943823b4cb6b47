"""Extra-Poisson variation: risks that differ from district to district, and whether a patch exceeds that."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from ..arrays import Array, ratio
from ..distances.own_space import OwnSpace
from ..distances.space import Space
from ..inference.pvalues import TIE_TOLERANCE
from ..neighbors.weights import link_matrix
from ..progress import Progress, silent
from .baseline import BinomialBaseline

CONTRASTED_NEIGHBORS = 4  # so near that few of the pairs straddle the edge of a patch
MOST_RESIDUAL = 3  # in sd: one district, however extreme, is no patch
MOST_MAPS = 999
LEAST_MAPS = 199
ENOUGH_EXCEEDING = 50  # maps, after which the p-value is known to about a seventh of itself
_MOST_SITE_MAPS = 10_000_000  # a larger layer gets fewer maps
_SITE_MAPS_AT_ONCE = 20_000
_REWEIGHTINGS = 3
_LEAST_RISK = 1e-100  # gamma draws of a huge variance underflow

Draw = Callable[[np.random.Generator, int], Array]


@dataclass(frozen=True)
class SimulatedTest:
    """A one-sided Monte Carlo test, and the number of maps that it drew."""

    p: float
    maps: int

    def passes(self, alpha: float) -> bool:
        """A statistic that no map reached passes also a level that is finer than so many maps can show."""
        return self.p <= max(alpha, 1 / (self.maps + 1))


@dataclass(frozen=True)
class PatchTest(SimulatedTest):
    """``region`` numbers the strongest. ``variance`` is that of the relative risks on the simulated maps."""

    region: int
    variance: float


def variation_test(cases: Array, baseline: BinomialBaseline, seed: int, progress: Progress = silent) -> SimulatedTest:
    """Potthoff and Whittinghill's (1966) test that all districts have one risk, wherever they lie.

    Its statistic Σ O(O − 1) / E is taken as Σ ((O − E)² − O) / E, which differs by the total alone.
    """
    expected = baseline.expected(baseline.exposure)

    def statistic(maps: Array) -> Array:
        return (((maps - expected) ** 2 - maps) / expected).sum(axis=1)

    return simulated_test(statistic, cases, baseline.simulate, seed, progress)


def patch_test(
    cases: Array,
    baseline: BinomialBaseline,
    space: Space,
    regions: sparse.csr_matrix,
    seed: int,
    progress: Progress = silent,
) -> PatchTest:
    """Whether the strongest region exceeds the strongest on maps whose risks differ as much, but at random.

    ``regions`` has a row of ones and zeros for each. The variance is estimated again on every simulated map, so the
    test allows for its error.
    """
    expected = baseline.expected(baseline.exposure)
    pairs = nearest_pairs(space)

    def scores(maps: Array) -> Array:
        return region_scores(maps, expected, extra_variance(maps, expected, pairs), regions)

    variance = float(extra_variance(cases[None], expected, pairs)[0])
    draw = partial(gamma_poisson_maps, baseline, variance)
    test = simulated_test(lambda maps: scores(maps).max(axis=1), cases, draw, seed, progress)
    return PatchTest(test.p, test.maps, int(scores(cases[None]).argmax()), variance)


def circles(space: Space, size: int) -> sparse.csr_matrix:
    """A region for each site: the ``size`` sites nearest to it, itself included."""
    n = len(space)
    if isinstance(space, OwnSpace):
        return link_matrix(n, space.nearest_links(size - 1)) + sparse.identity(n, format="csr")
    nearest = space.tree.query(space.points, size)[1]
    return sparse.csr_matrix((np.ones(n * size), nearest.ravel(), np.arange(n + 1) * size), shape=(n, n))


def nearest_pairs(space: Space) -> Array:
    """Each site paired with each of its nearest, every pair once, in the shape (2, pairs)."""
    n = len(space)
    if isinstance(space, OwnSpace):
        links = link_matrix(n, space.nearest_links(min(CONTRASTED_NEIGHBORS, n - 1)), both_ways=True)
        return np.array(sparse.triu(links).nonzero())
    nearest = space.tree.query(space.points, min(CONTRASTED_NEIGHBORS + 1, n))[1]
    sites = np.arange(n, dtype=np.int64)[:, None]
    keys = np.minimum(sites, nearest) * n + np.maximum(sites, nearest)
    return np.array(np.divmod(np.unique(keys[nearest != sites]), n))


def extra_variance(maps: Array, expected: Array, pairs: Array) -> Array:
    """For each of the ``maps``, of shape (maps, sites), the variance σ² of the relative risk among near districts.

    With R = O / E, each pair gives the unbiased ((R_i − R_j)² − R_i / E_i − R_j / E_j) / 2. These are averaged by their
    precision, 1 / (1 / E_i + 1 / E_j + 2σ²)². A patch changes only the pairs on its edge.
    """
    first, second = pairs
    risks = maps / expected
    noise = risks / expected
    contrasts = ((risks[:, first] - risks[:, second]) ** 2 - noise[:, first] - noise[:, second]) / 2
    poisson_variance = 1 / expected[first] + 1 / expected[second]
    variance = np.zeros(len(maps))
    for _ in range(_REWEIGHTINGS):
        precision = 1 / (poisson_variance + 2 * variance[:, None]) ** 2
        variance = np.maximum(np.einsum("mp,mp->m", precision, contrasts) / precision.sum(axis=1), 0)
    return variance


def gamma_poisson_maps(baseline: BinomialBaseline, variance: float, rng: np.random.Generator, maps: int) -> Array:
    """Cases of shape (maps, sites), where each site's relative risk is gamma with this variance. The total is kept."""
    if variance <= 0:
        return baseline.simulate(rng, maps)
    risks = np.maximum(rng.gamma(1 / variance, variance, (maps, len(baseline.exposure))), _LEAST_RISK)
    return np.array([rng.multinomial(round(baseline.total), each / each.sum()) for each in risks * baseline.exposure])


def region_scores(maps: Array, expected: Array, variance: Array, regions: sparse.csr_matrix) -> Array:
    """z = Σ √w_i r_i / √Σ w_i over each region, in the shape (maps, regions). ``variance`` has a σ² for each map.

    A district's risk has the precision w = 1 / (1 / E + σ²). Its residual r = √w (R − R̄) is capped, and R̄ is the mean
    by precision, so that one city does not set it.
    """
    precision = 1 / (1 / expected + variance[:, None])
    risks = maps / expected
    mean_risk = np.average(risks, axis=1, weights=precision)[:, None]
    root = np.sqrt(precision)
    residuals = np.clip(root * (risks - mean_risk), -MOST_RESIDUAL, MOST_RESIDUAL)
    return ratio(regions @ (root * residuals).T, np.sqrt(regions @ precision.T), -np.inf).T


def simulated_test(
    statistic: Callable[[Array], Array], cases: Array, draw: Draw, seed: int, progress: Progress = silent
) -> SimulatedTest:
    """How often a drawn map's statistic is as large. It stops once enough are (Besag and Clifford 1991)."""
    observed = float(statistic(cases[None])[0])
    threshold = observed - TIE_TOLERANCE * max(abs(observed), 1)
    most = int(np.clip(_MOST_SITE_MAPS // len(cases), LEAST_MAPS, MOST_MAPS))
    at_once = max(1, _SITE_MAPS_AT_ONCE // len(cases))
    rng = np.random.default_rng(seed)
    exceeding: list[int] = []
    for done in progress.over(range(0, most, at_once)):
        drawn = statistic(draw(rng, min(at_once, most - done)))
        exceeding += (done + np.flatnonzero(drawn >= threshold)).tolist()
        if len(exceeding) >= ENOUGH_EXCEEDING:
            maps = exceeding[ENOUGH_EXCEEDING - 1] + 1
            return SimulatedTest(ENOUGH_EXCEEDING / maps, maps)
    return SimulatedTest((len(exceeding) + 1) / (most + 1), most)
