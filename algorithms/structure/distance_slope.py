"""Isolation by distance: how fast sites come to differ (Rousset 1997)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..arrays import Array, ratio
from ..data.sample import Sample
from ..inference.jackknife import BLOCKS, Blocks
from ..progress import Progress
from .dissimilarity import SiteMatrix

LEAST_INTERVAL_SITES = BLOCKS


@dataclass(frozen=True)
class DistanceSlope:
    """The least-squares line of dissimilarity on distance, or on its natural logarithm.

    ``interval`` is for the mean slope of other surveys that are laid out like this one. It is None for few sites.
    """

    slope: float
    intercept: float
    interval: tuple[float, float] | None
    alpha: float
    is_logarithmic: bool


def distance_slope(
    sample: Sample,
    dissimilarity: SiteMatrix,
    distance: SiteMatrix,
    is_logarithmic: bool,
    alpha: float,
    progress: Progress,
) -> DistanceSlope:
    """Over all pairs. Pairs that share a site are not independent, and neither are sites that were sampled in clumps.

    So the interval is the wider of two jackknives: without each site, and without each compact block of sites.
    """
    n = sample.n
    blocks = Blocks(sample).labels(0, n) if n >= LEAST_INTERVAL_SITES else np.zeros(n, int)
    members = np.eye(BLOCKS)[blocks]
    origin = [float(matrix.at(np.array([0]), np.array([n - 1]))[0]) for matrix in (distance, dissimilarity)]
    sums = _sums(distance, dissimilarity, origin, members, progress)
    by_site = sums.sum(axis=2)
    totals = by_site.sum(axis=1) / 2
    slope = float(_slope(totals))
    count, x, y = totals[:3]
    intercept = float(origin[1] + y / count - slope * (origin[0] + x / count))
    if n < LEAST_INTERVAL_SITES:
        return DistanceSlope(slope, intercept, None, alpha, is_logarithmic)
    within_blocks = (sums * members).sum(axis=1) / 2
    by_block = by_site @ members - within_blocks
    half = float(np.max([_half_width(_slope(totals[:, None] - lost), alpha) for lost in (by_site, by_block)]))
    interval = (slope - half, slope + half) if np.isfinite(half) else None
    return DistanceSlope(slope, intercept, interval, alpha, is_logarithmic)


def _sums(
    distance: SiteMatrix, dissimilarity: SiteMatrix, origin: list[float], members: Array, progress: Progress
) -> Array:
    """Of 1, x, y, x² and xy over each site's pairs with each block, (5, n, blocks). The origin keeps their digits."""
    sites = np.arange(len(distance))
    sums = np.empty((5, *members.shape))
    sums[0] = members.sum(axis=0) - members
    for rows, strip in dissimilarity.strips(progress):
        x = distance.block(sites[rows], sites) - origin[0]
        y = strip - origin[1]
        np.fill_diagonal(x[:, rows], 0)
        np.fill_diagonal(y[:, rows], 0)
        sums[1:, rows] = [term @ members for term in (x, y, x * x, x * y)]
    return sums


def _half_width(left_out: Array, alpha: float) -> float:
    degrees_of_freedom = len(left_out) - 1
    return float(stdtrit(degrees_of_freedom, 1 - alpha / 2) * np.sqrt(degrees_of_freedom * left_out.var()))


def _slope(sums: Array) -> Array:
    count, x, y, xx, xy = sums
    return ratio(count * xy - x * y, count * xx - x**2)
