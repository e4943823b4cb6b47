"""The likelihood of a Gaussian random field on a few patches of sites, which are taken as independent.

Classes of pairs hide how much their means depend on each other. The likelihood does not, so tests rest on it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit, softmax

from ..arrays import Array
from ..least_squares import r_factor
from ..linear_algebra import cholesky, symmetric_eigen
from ..progress import Progress
from .bounds import RangeBounds
from .dense import whiten_by_factor
from .fit import ProfileValue, Resolution, SearchPlan
from .functions import CorrelationFunction, with_nugget

_RESOLUTION = Resolution(log_range_step=0.6, logit_step=1.2, halvings=2)  # to about 15% of the range
_AVERAGED_RANGES = 11
_AVERAGED_NUGGET_SHARES = (0.001, 0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95)


@dataclass(frozen=True)
class FieldPatch:
    """``places`` is (n, 2 or 3). ``table`` is (n, k + 1): a column for each term of the mean, then the values."""

    places: Array
    table: Array

    @cached_property
    def distances(self) -> Array:
        return cdist(self.places, self.places)

    @property
    def spacing(self) -> float:
        """The usual distance to the nearest site."""
        nearest = np.sort(self.distances, axis=1)[:, 1]
        return max(float(np.median(nearest)), float(self.distances.max()) / 1000)

    @property
    def degrees_of_freedom(self) -> int:
        sites, columns = self.table.shape
        return sites - min(sites, columns) + 1


def restricted_profile(patches: Sequence[FieldPatch], correlations: Iterable[Array]) -> ProfileValue:
    """ℓ = −(ν log(RSS / ν) + Σ log |R| + Σ log |X′R⁻¹X|) / 2, less a constant, with ν degrees of freedom in all.

    Each patch has its own mean, and its own correlation matrix R, (n, n). They share one variance.
    """
    rss = 1e-300
    log_determinants = 0.0
    for patch, correlation in zip(patches, correlations):
        whitened = whiten_by_factor(cholesky(correlation), patch.table)
        pivots = np.abs(np.diag(r_factor(whitened.table)))
        rss += pivots[-1] ** 2
        log_determinants += whitened.log_determinant + 2 * np.log(pivots[:-1]).sum()
    degrees_of_freedom = sum(patch.degrees_of_freedom for patch in patches)
    variance = float(rss / degrees_of_freedom)
    return ProfileValue(float(-(degrees_of_freedom * np.log(variance) + log_determinants) / 2), variance)


class PatchLikelihood:
    """The restricted likelihood of all the patches together."""

    def __init__(self, function: CorrelationFunction, patches: Sequence[FieldPatch], progress: Progress) -> None:
        self.function = function
        self.bounds = RangeBounds(patches[0].spacing, max(float(patch.distances.max()) for patch in patches))
        low, high = self.bounds.logs
        ranges = np.exp(np.linspace(low + 1.5, high - 2, 4))  # from about two spacings to a patch's width
        self.plan = SearchPlan(ranges, expit([-3.0, 0.0]), _RESOLUTION)
        self._patches = patches
        self._progress = progress

        @lru_cache(4)  # a step of the search tries three ranges, each with several nuggets
        def correlations_at(practical_range: float) -> list[Array]:
            return [function.correlation(patch.distances / practical_range) for patch in patches]

        self._correlations_at = correlations_at

    def profile(self, practical_range: float, nugget_share: float) -> ProfileValue:
        self._progress(0)
        correlations = (with_nugget(each, nugget_share) for each in self._correlations_at(practical_range))
        return restricted_profile(self._patches, correlations)


def plausible_fits(patch: FieldPatch, function: CorrelationFunction, progress: Progress) -> tuple[Array, Array]:
    """For each of g pairs of a range and a nugget: the whitened table's R factor, (g, k + 1, k + 1), and the pair's
    share of the restricted likelihood, (g,).

    A few hundred sites seldom settle the range. An average over the pairs allows for that, as the best fit does not.
    """
    factors = []
    log_likelihoods = []
    for practical_range in np.geomspace(patch.spacing, 5 * patch.distances.max(), _AVERAGED_RANGES):
        progress.check()
        eigenvalues, vectors = symmetric_eigen(function.correlation(patch.distances / practical_range))
        rotated = vectors.T @ patch.table
        for nugget_share in _AVERAGED_NUGGET_SHARES:
            variances = nugget_share + (1 - nugget_share) * eigenvalues
            factor = r_factor(rotated / np.sqrt(variances)[:, None])
            log_squares = 2 * np.log(np.abs(np.diag(factor)) + 1e-300)
            deviance = patch.degrees_of_freedom * log_squares[-1] + log_squares[:-1].sum() + np.log(variances).sum()
            factors.append(factor)
            log_likelihoods.append(-deviance / 2)
    return np.array(factors), softmax(log_likelihoods)
