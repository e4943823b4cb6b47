"""Tests of whether a neighborhood's Gi* changes, for values that are not counts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, fdtrc, stdtr

from ..arrays import Array, ratio

# A rule of thumb: the variance that sites share counts for this many degrees of freedom, since it does not fit all.
SHARED_DEGREES_OF_FREEDOM = 15
_LEAST_VARIANCE = 1e-6  # of a z-score, for values that never change


@dataclass(frozen=True)
class RegionLevels:
    """``levels`` has the shape (steps, regions), with NaN in gaps.

    ``usual_variance`` is that of a typical region over time, and ``correlation`` that of one step with the next.
    """

    levels: Array
    usual_variance: float
    correlation: float

    def shift_tails(self, is_later: Array) -> Array:
        """Student's t of the later steps' mean against the earlier steps', as its upper and its lower tail.

        The variance is the region's own about the two means, but no less than the usual one.
        """
        later_mean, later_squares, later_count = _summary(np.where(is_later, self.levels, np.nan))
        earlier_mean, earlier_squares, earlier_count = _summary(np.where(is_later, np.nan, self.levels))
        degrees_of_freedom = np.maximum(later_count + earlier_count - 2, 0)
        variance = np.maximum(ratio(later_squares + earlier_squares, degrees_of_freedom, 0.0), self.usual_variance)
        variance *= _serial_inflation(len(self.levels), self.correlation)[is_later.sum(axis=0)]
        precision = ratio(later_count * earlier_count, later_count + earlier_count, 0.0)
        t = (later_mean - earlier_mean) * np.sqrt(precision / variance)
        smaller = stdtr(degrees_of_freedom + SHARED_DEGREES_OF_FREEDOM, -np.abs(t))
        return np.where(t > 0, [smaller, 1 - smaller], [1 - smaller, smaller])

    def variation_p(self) -> Array:
        """Of the F test that the region varies more than is usual."""
        _, squares, count = _summary(self.levels)
        degrees_of_freedom = np.maximum(count - 1, 1)
        f = squares / degrees_of_freedom / self.usual_variance
        return np.asarray(fdtrc(degrees_of_freedom, SHARED_DEGREES_OF_FREEDOM, f))


def variances_over_time(levels: Array) -> Array:
    """For each column with two values or more, an estimate whose median is the variance."""
    _, squares, count = _summary(levels)
    quantiles = chdtri(np.arange(1, len(levels)), 0.5)
    return np.asarray(squares[count > 1] / quantiles[count[count > 1] - 2])


def usual_variance(variances: Array) -> float:
    """The median among the regions that vary at all."""
    varying = variances[variances > _LEAST_VARIANCE]
    return float(np.median(varying)) if len(varying) else _LEAST_VARIANCE


def _summary(levels: Array) -> tuple[Array, Array, Array]:
    """Each column's mean, its sum of squares about that, and its number of values."""
    is_known = np.isfinite(levels)
    count = is_known.sum(axis=0)
    deviations = np.where(is_known, levels, 0).astype(float, copy=False)
    mean = ratio(deviations.sum(axis=0), count, 0.0)
    deviations -= mean
    deviations *= is_known
    return mean, np.einsum("ij,ij->j", deviations, deviations), count


def _serial_inflation(length: int, correlation: float) -> Array:
    """By the number of later steps: how many times an AR(1) series widens the variance of t."""
    inflation = np.ones(length + 1)
    if not correlation:
        return inflation
    steps = np.arange(length)
    covariance = min(correlation, 0.99) ** np.abs(steps[:, None] - steps)
    within = np.diag(covariance.cumsum(axis=0).cumsum(axis=1))  # the variance of a sum of 1, 2… steps in a row
    later = steps[1:]
    earlier = length - later
    across = (within[-1] - within[later - 1] - within[earlier - 1]) / 2
    of_difference = within[later - 1] / later**2 + within[earlier - 1] / earlier**2 - 2 * across / (later * earlier)
    sample_variance = (length - within[-1] / length) / (length - 1)
    inflation[later] = np.maximum(of_difference / (1 / later + 1 / earlier) / sample_variance, 1)
    return inflation
