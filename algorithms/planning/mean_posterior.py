"""Generalised least squares under one or many covariance models, with the models weighed by their likelihoods."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import brentq
from scipy.spatial.distance import cdist, pdist
from scipy.special import softmax, stdtr

from ..arrays import Array
from ..covariance.functions import EXPONENTIAL
from ..covariance.models import VariogramModel
from ..linear_algebra import cholesky, symmetric_eigen
from ..progress import Progress

_RANGES = 9
_NUGGET_SHARES = (0.001, 0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95, 1.0)
_LEAST_NUGGET = 1e-8  # of the sill, which keeps a smooth model's matrix positive definite
_NORMAL_DEGREES = 1e9  # of freedom, at which Student's distribution is the normal
_DISTANCE_BINS = 5000
_LEAST_VARIANCE = 1e-12  # for standardised values; keeps rounding from making one negative


@dataclass(frozen=True)
class StudentMixture:
    """Each array has an item for each covariance model."""

    centres: Array
    scales: Array
    weights: Array
    degrees_of_freedom: float

    @property
    def mean(self) -> float:
        return float(self.weights @ self.centres)

    def below(self, value: float) -> float:
        return float(self.weights @ stdtr(self.degrees_of_freedom, (value - self.centres) / self.scales))

    def quantile(self, share: float) -> float:
        margin = 100 * self.scales.max()
        low = self.centres.min() - margin
        return float(brentq(lambda value: self.below(value) - share, low, self.centres.max() + margin))


@dataclass(frozen=True)
class Observations:
    """Each of the standardised ``values`` is the mean of so many ``counts``. The ``places`` fill the area."""

    points: Array
    values: Array
    counts: Array
    places: Array

    def area_covariances(self, covariance: Callable[[Array], Array]) -> tuple[Array, float]:
        """The mean covariance of each point with the places, and of the places with each other."""
        pairs, edges = self._among_places
        between = 2 * pairs @ covariance((edges[1:] + edges[:-1]) / 2)
        count = len(self.places)
        within_area = (between + count * covariance(np.zeros(1))[0]) / count**2
        return covariance(self._to_places).mean(axis=1), float(within_area)

    @cached_property
    def _to_places(self) -> Array:
        return cdist(self.points, self.places)

    @cached_property
    def _among_places(self) -> tuple[Array, Array]:
        return np.histogram(pdist(self.places), _DISTANCE_BINS)


@dataclass(frozen=True)
class _Fit:
    """Under one covariance matrix C. The variances are in C's scale, and ``squares`` is the residuals' r′C⁻¹r."""

    region_mean: float
    region_variance: float
    area_mean: float
    area_variance: float
    plain_variance: float
    squares: float
    log_determinant: float


@dataclass(frozen=True)
class MeanPosterior:
    """``excess`` is by how much the plain average exceeds the area's mean, with the spread that chance gives that."""

    region: StudentMixture
    area: StudentMixture
    excess: StudentMixture


def under_model(observed: Observations, model: VariogramModel) -> MeanPosterior:
    """With the model taken as true, for values of single sites."""

    def covariance(distances: Array) -> Array:
        return model.sill - model.gamma(distances)

    matrix = covariance(cdist(observed.points, observed.points))
    np.fill_diagonal(matrix, model.sill * (1 + _LEAST_NUGGET))
    to_area, within_area = observed.area_covariances(covariance)
    table = np.column_stack([np.ones(len(matrix)), observed.values, to_area])
    whitened = solve_triangular(cholesky(matrix), table, lower=True)
    plain_variance = matrix.mean() - 2 * to_area.mean() + within_area
    fit = _fit(whitened, within_area, plain_variance, log_determinant=0.0)
    return _posterior([fit], np.ones(1), np.ones(1), _NORMAL_DEGREES)


def under_any_range(observed: Observations, progress: Progress) -> MeanPosterior:
    """Over exponential models with any nugget, and with ranges from the sites' spacing to their extent."""
    distances = cdist(observed.points, observed.points)
    spacing = np.median(np.partition(distances, 1, axis=1)[:, 1])
    fits = []
    for practical_range in progress.over(np.geomspace(spacing, distances.max(), _RANGES).tolist()):
        fits += _with_each_nugget(observed, distances, practical_range)
    degrees = len(distances) - 1
    deviances = [degrees * np.log(fit.squares) + fit.log_determinant - np.log(fit.region_variance) for fit in fits]
    sills = np.array([fit.squares / degrees for fit in fits])
    return _posterior(fits, sills, softmax(-np.array(deviances) / 2), degrees)


def _with_each_nugget(observed: Observations, distances: Array, practical_range: float) -> list[_Fit]:
    """Rows are scaled so that their nuggets are equal. One eigendecomposition then serves every share of nugget."""

    def correlation(lengths: Array) -> Array:
        return EXPONENTIAL.correlation(lengths / practical_range)

    correlations = correlation(distances)
    to_area, within_area = observed.area_covariances(correlation)
    shares = observed.counts / observed.counts.sum()
    plain_pattern_variance = shares @ correlations @ shares - 2 * shares @ to_area + within_area
    precisions = observed.counts / np.median(observed.counts)
    scales = np.sqrt(precisions)[:, None]
    eigenvalues, vectors = symmetric_eigen(scales * correlations * scales.T)
    rotated = vectors.T @ (scales * np.column_stack([np.ones(len(shares)), observed.values, to_area]))
    fits = []
    for nugget_share in _NUGGET_SHARES:
        pattern_share = 1 - nugget_share
        variances = nugget_share + pattern_share * eigenvalues
        whitened = rotated * [1, 1, pattern_share] / np.sqrt(variances)[:, None]
        plain_variance = pattern_share * plain_pattern_variance + nugget_share / precisions.sum()
        fits.append(_fit(whitened, pattern_share * within_area, plain_variance, np.log(variances).sum()))
    return fits


def _fit(whitened: Array, within_area: float, plain_variance: float, log_determinant: float) -> _Fit:
    """The whitened columns are ones, the values, and each site's covariance with the area."""
    ones, values, to_area = whitened.T
    region_variance = 1 / (ones @ ones)
    region_mean = region_variance * (ones @ values)
    residuals = values - region_mean * ones
    area_variance = within_area - to_area @ to_area + region_variance * (1 - ones @ to_area) ** 2
    return _Fit(
        region_mean=region_mean,
        region_variance=region_variance,
        area_mean=region_mean + to_area @ residuals,
        area_variance=area_variance,
        plain_variance=plain_variance,
        squares=max(residuals @ residuals, _LEAST_VARIANCE),
        log_determinant=log_determinant,
    )


def _posterior(fits: list[_Fit], sills: Array, weights: Array, degrees: float) -> MeanPosterior:
    def mixture(centres: list[float], variances: list[float]) -> StudentMixture:
        scales = np.sqrt(sills * np.maximum(variances, _LEAST_VARIANCE))
        return StudentMixture(np.array(centres), scales, weights, degrees)

    # The best estimate's error is uncorrelated with its difference from any other (Hausman 1978).
    excess_variances = [fit.plain_variance - fit.area_variance for fit in fits]
    return MeanPosterior(
        region=mixture([fit.region_mean for fit in fits], [fit.region_variance for fit in fits]),
        area=mixture([fit.area_mean for fit in fits], [fit.area_variance for fit in fits]),
        excess=mixture([-fit.area_mean for fit in fits], excess_variances),
    )
