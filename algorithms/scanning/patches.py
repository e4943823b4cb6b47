"""Whether a scan's clusters exceed what risks that differ at random from district to district would give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Array, ranges, slices
from ..baselines.baseline import BinomialBaseline
from ..baselines.variation import (
    ENOUGH_EXCEEDING,
    SimulatedTest,
    extra_variance,
    gamma_poisson_maps,
    nearest_pairs,
    region_scores,
    variation_test,
)
from ..distances.space import Space
from ..inference.permutations import generator
from ..inference.pvalues import TIE_TOLERANCE
from ..options import ScanFor, ScanRule
from ..progress import Progress, ordered_map
from .windows import Circles

PATCH_GROWTH = 1.2  # in sites, from one circle to the next
# The circles of one size have about so many members in all, or on a large map hold each site so many times.
MEMBERS_OF_A_SIZE = 12_000
LEAST_OVERLAP = 4
_MAPS_AT_ONCE = 25
_STREAM = 1


@dataclass(frozen=True)
class Patches:
    """The z of each of the ``regions``, which allows for the ``variance`` of the risks, and the largest on drawn maps.

    ``variation`` tests whether the risks differ at all.
    """

    regions: sparse.csr_matrix
    centres: Array
    z: Array
    maxima: Array
    variance: float
    variation: SimulatedTest
    scan_for: ScanFor

    @property
    def p(self) -> float:
        """Of the strongest patch anywhere."""
        return self._p_of(_strength(self.z, self.scan_for).max(initial=-np.inf))

    @property
    def centre(self) -> int:
        """The site that the strongest patch lies about."""
        return int(self.centres[_strength(self.z, self.scan_for).argmax()]) if len(self.z) else 0

    def p_of_cluster(self, sites: Array, is_high: bool) -> float:
        """Of the strongest region that lies mostly in the cluster, or holds most of it and is up to twice its size."""
        shared = np.asarray(self.regions[:, sites].sum(axis=1)).ravel()
        sizes = np.diff(self.regions.indptr)
        is_same_place = (2 * shared > sizes) | ((2 * shared > len(sites)) & (sizes <= 2 * len(sites)))
        z = self.z[is_same_place]
        return self._p_of((z if is_high else -z).max(initial=-np.inf))

    def _p_of(self, strength: float) -> float:
        return (1 + np.count_nonzero(self.maxima >= strength - TIE_TOLERANCE)) / (1 + len(self.maxima))


def patches_of(
    cases: Array,
    baseline: BinomialBaseline,
    space: Space,
    circles: Circles,
    rule: ScanRule,
    progress: Progress,
) -> Patches:
    """The test of ``patch_test``, over circles of all sizes. Districts that expect no case take no part.

    It draws no more maps once enough have exceeded the strongest patch (Besag and Clifford 1991).
    """
    seed = rule.seed
    scan_for = rule.scan_for
    varying, drawing = progress.split(1, 5)
    regions, centres = _regions(circles, generator(seed, _STREAM))
    peopled = np.flatnonzero(baseline.exposure > 0)
    cases = cases[peopled]
    baseline = BinomialBaseline(baseline.exposure[peopled], float(cases.sum()), baseline.name)
    expected = baseline.expected(baseline.exposure)
    pairs = nearest_pairs(space.take(peopled))
    tested = regions[:, peopled]
    variance = float(extra_variance(cases[None], expected, pairs)[0])

    def z_of(counts: Array) -> Array:
        return region_scores(counts, expected, extra_variance(counts, expected, pairs), tested)

    def batch(part: slice) -> Array:
        drawn = gamma_poisson_maps(baseline, variance, generator(seed, _STREAM, part.stop), part.stop - part.start)
        return _strength(z_of(drawn), scan_for).max(axis=1, initial=-np.inf)

    variation = variation_test(cases, baseline, seed, varying)
    z = z_of(cases[None])[0]
    strongest = _strength(z, scan_for).max(initial=-np.inf)
    maxima = np.zeros(0)
    for more in ordered_map(batch, slices(rule.maps, _MAPS_AT_ONCE), drawing):
        maxima = np.append(maxima, more)
        if np.count_nonzero(maxima >= strongest) >= ENOUGH_EXCEEDING:
            break
    return Patches(regions, centres, z, maxima, variance, variation, scan_for)


def _strength(z: Array, scan_for: ScanFor) -> Array:
    if scan_for == ScanFor.BOTH:
        return np.abs(z)
    return z if scan_for == ScanFor.HIGH else -z


def _regions(circles: Circles, rng: np.random.Generator) -> tuple[sparse.csr_matrix, Array]:
    """A row of ones and zeros for each of a choice of the circles, and their centres. One site is no patch."""
    centres, ranks = np.nonzero(circles.thinned(PATCH_GROWTH).is_closed)
    sizes = ranks + 1
    n = len(circles.order)
    is_chosen = (sizes > 1) & (rng.random(n)[centres] * sizes < max(MEMBERS_OF_A_SIZE / n, LEAST_OVERLAP))
    centres = centres[is_chosen]
    sizes = sizes[is_chosen]
    members = circles.order[np.repeat(centres, sizes), ranges(np.zeros_like(sizes), sizes)]
    starts = np.append(0, np.cumsum(sizes))
    return sparse.csr_matrix((np.ones(len(members)), members, starts), shape=(len(sizes), n)), centres
