"""The power of Moran's I against a Gaussian random field, from the moments of a quadratic form (Cliff and Ord 1981)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..linear_algebra import product

USUAL_POWER = 0.8  # 4 times in 5 (Cohen 1988)
_LEAST_SKEWNESS = 1e-6  # below this, a distribution is taken as normal


@dataclass(frozen=True)
class Window:
    """Some sites that lie together: their weights, and the pattern's correlations among them. Both are (m, m)."""

    weights: Array
    correlations: Array


class MoranPower:
    """How often I exceeds its critical value c, on maps that are partly a pattern and partly noise.

    I > c just when the form x′Ax is above 0, with A = M(W − cI)M, where M takes out the mean. If x has the covariance
    C, the form's k-th cumulant is 2^(k − 1) (k − 1)! tr((AC)^k). The first three give its tail.

    The map is taken as so many independent ``copies`` of the ``windows``. The test rejects at the one-sided ``level``
    of I's distribution for normal values, or else above a given ``critical_z``.
    """

    def __init__(self, windows: Sequence[Window], copies: float, level: float, critical_z: float | None = None) -> None:
        sites = copies * sum(len(window.weights) for window in windows)
        denominators = [_centred(np.eye(len(window.weights)), sites) for window in windows]
        numerators = [_centred((window.weights + window.weights.T) / 2, sites) for window in windows]
        critical = _critical_ratio(numerators, denominators, copies, level, critical_z)
        traces = [
            _mixed_traces(numerator - critical * denominator, window.correlations)
            for numerator, denominator, window in zip(numerators, denominators, windows)
        ]
        self._traces = copies * np.sum(traces, axis=0)

    def at(self, share: float) -> float:
        """The power, where the pattern makes up this share of the variance."""
        of_pattern = np.arange(4)
        first, second, third = (
            self._traces[order - 1] @ (share**of_pattern * (1 - share) ** np.maximum(order - of_pattern, 0))
            for order in (1, 2, 3)
        )
        sd = np.sqrt(2 * second)
        return _upper_tail(-first / sd, 8 * third / sd**3)


def _centred(matrix: Array, sites: float) -> Array:
    """MXM for a symmetric X, where M takes out the mean of all the map's ``sites``."""
    sums = matrix.sum(axis=0) / sites
    return matrix - sums - sums[:, None] + sums.sum() / sites


def _critical_ratio(
    numerators: list[Array], denominators: list[Array], copies: float, level: float, critical_z: float | None
) -> float:
    """Of the two quadratic forms, from the moments of their ratio for independent values."""
    denominator_trace = sum(map(np.trace, denominators))
    expected = sum(map(np.trace, numerators)) / denominator_trace
    deviations = [numerator - expected * denominator for numerator, denominator in zip(numerators, denominators)]
    degrees = copies * denominator_trace
    variance = 2 * copies * sum((each**2).sum() for each in deviations) / (degrees * (degrees + 2))
    if critical_z is None:
        cubes = copies * sum((product(each, each) * each).sum() for each in deviations)
        third_moment = 8 * cubes / (degrees * (degrees + 2) * (degrees + 4))
        critical_z = _upper_quantile(level, third_moment / variance**1.5)
    return float(expected + critical_z * np.sqrt(variance))


def _mixed_traces(form: Array, correlations: Array) -> Array:
    """(3, 4). Row k − 1 has the terms of tr((A + AR)^k), by the number of times that R occurs in them."""
    mixed = product(form, correlations)
    form_squared = product(form, form)
    mixed_squared = product(mixed, mixed)
    cubes = [
        (form_squared * form).sum(),
        3 * (form_squared * mixed).sum(),
        3 * (mixed_squared * form).sum(),
        (mixed_squared * mixed.T).sum(),
    ]
    squares = [np.trace(form_squared), 2 * (form * mixed).sum(), np.trace(mixed_squared), 0]
    return np.array([[np.trace(form), np.trace(mixed), 0, 0], squares, cubes])


def _upper_tail(z: float, skewness: float) -> float:
    """Of a standardised gamma distribution, by Wilson and Hilferty's (1931) cube root."""
    if abs(skewness) > _LEAST_SKEWNESS:
        z = 6 / skewness * (np.cbrt(1 + skewness * z / 2) - 1) + skewness / 6
    return float(ndtr(-z))


def _upper_quantile(tail: float, skewness: float) -> float:
    """The inverse of ``_upper_tail``."""
    z = -ndtri(tail)
    if abs(skewness) > _LEAST_SKEWNESS:
        z = 2 / skewness * ((1 + skewness * z / 6 - skewness**2 / 36) ** 3 - 1)
    return float(z)
