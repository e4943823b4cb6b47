"""Isolation by distance: how fast sites come to differ (Rousset 1997)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..arrays import Array, ratio
from ..progress import Progress
from .dissimilarity import SiteMatrix

LEAST_INTERVAL_SITES = 8  # a rule of thumb: with fewer, the jackknife has too little to go by


@dataclass(frozen=True)
class DistanceSlope:
    """The least-squares line of dissimilarity on distance, or on its natural logarithm.

    ``interval`` holds the slope of the whole population of sites with chance 1 − ``alpha``. It is None for few sites.
    """

    slope: float
    intercept: float
    interval: tuple[float, float] | None
    alpha: float
    is_logarithmic: bool


def distance_slope(
    dissimilarity: SiteMatrix, distance: SiteMatrix, is_logarithmic: bool, alpha: float, progress: Progress
) -> DistanceSlope:
    """Over all pairs. Pairs that share a site are not independent, so the jackknife leaves out one site at a time."""
    n = len(distance)
    origin = [float(matrix.at(np.array([0]), np.array([n - 1]))[0]) for matrix in (distance, dissimilarity)]
    by_site = _sums_by_site(distance, dissimilarity, origin, progress)
    totals = by_site.sum(axis=1) / 2
    means = totals / (n * (n - 1) / 2)
    slope = float(_slope(means))
    intercept = float(origin[1] + means[1] - slope * (origin[0] + means[0]))
    left_out = _slope((totals[:, None] - by_site) / ((n - 1) * (n - 2) / 2))
    half = float(stdtrit(n - 1, 1 - alpha / 2) * np.sqrt((n - 1) * left_out.var()))
    has_interval = n >= LEAST_INTERVAL_SITES and np.isfinite(half)
    interval = (slope - half, slope + half) if has_interval else None
    return DistanceSlope(slope, intercept, interval, alpha, is_logarithmic)


def _sums_by_site(distance: SiteMatrix, dissimilarity: SiteMatrix, origin: list[float], progress: Progress) -> Array:
    """Of x, y, x² and xy over each site's pairs, (4, n). They are taken from an origin among them, to keep digits."""
    sites = np.arange(len(distance))
    sums = np.empty((4, len(sites)))
    for rows, strip in dissimilarity.strips(progress):
        x = distance.block(sites[rows], sites) - origin[0]
        y = strip - origin[1]
        np.fill_diagonal(x[:, rows], 0)
        np.fill_diagonal(y[:, rows], 0)
        sums[:, rows] = [x.sum(axis=1), y.sum(axis=1), np.einsum("ij,ij->i", x, x), np.einsum("ij,ij->i", x, y)]
    return sums


def _slope(means: Array) -> Array:
    x, y, xx, xy = means
    return ratio(xy - x * y, xx - x**2)
