"""Confidence intervals for Moran's I and Geary's c, by leaving out one part of the map at a time.

Cliff and Ord's interval (Legendre and Legendre 1998, eq. 13.4) uses the variance under randomisation. That holds only
where there is no pattern: on patchy maps the statistics vary far more. So it is the least width here. Beyond it, the
width comes from the jackknife over compact blocks, which assumes that patches are smaller than a block.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import ndtri, stdtrit

from ..arrays import Array, corners, group_members, ratio, rising_order, sides
from ..data.sample import Sample
from ..distances.probes import WHOLE_GRID_CELLS
from ..grids.grid import Grid
from ..neighbors.network import Data

BLOCKS = 8
LEAST_SITES = 3 * BLOCKS


class Blocks:
    """Equally many sites each. Those of a large grid are bands from north to south, which need no reading."""

    def __init__(self, data: Data) -> None:
        self.starts = np.arange(BLOCKS + 1, dtype=np.int64) * data.n // BLOCKS
        if isinstance(data, Grid) and data.n <= WHOLE_GRID_CELLS:
            data = data.as_sample(data.n, 0)
        self._labels = _compact_labels(data.space.layout) if isinstance(data, Sample) else None

    def labels(self, first: int, count: int) -> Array:
        """Of a run of sites."""
        if self._labels is None:
            return np.searchsorted(self.starts, np.arange(first, first + count), "right") - 1
        return self._labels[first : first + count]

    def members(self, first: int, count: int) -> list[tuple[int, Any]]:
        """Each block, with an index of its sites within a run."""
        if self._labels is None:
            ends = np.clip(self.starts - first, 0, count)
            return [(block, slice(*ends[block : block + 2])) for block in np.flatnonzero(np.diff(ends)).tolist()]
        return group_members(self.labels(first, count))


def interval(statistic: Any, null_variance: Any, left_out: Array, alpha: float) -> Array:
    """The lower and upper limits. ``left_out`` has a row for each block: the statistic without it, or NaN.

    With B blocks, the jackknife's standard error is √((B − 1) × the variance of those rows). It is multiplied by
    Student's quantile on B − 1 degrees of freedom.
    """
    spread = np.sqrt((BLOCKS - 1) * left_out.var(axis=0))
    half = np.maximum(null_half_width(null_variance, alpha), stdtrit(BLOCKS - 1, 1 - alpha / 2) * spread)
    return np.array([statistic - half, statistic + half])


def null_half_width(null_variance: Any, alpha: float) -> Array:
    """Half of Cliff and Ord's interval: the normal quantile times the sd under randomisation."""
    return np.asarray(ndtri(1 - alpha / 2) * np.sqrt(np.maximum(null_variance, 0)))


def variance_of_rest(count: Any, total: Any, squares: Any) -> Array:
    """Of standardised values, from their sums. 0 where only rounding is left."""
    variance = ratio(squares, count) - ratio(total, count) ** 2
    return np.where(variance > 1e-12, variance, 0.0)


def _compact_labels(points: Array) -> Array:
    """Halves the sites along their longest side, again and again."""
    points = np.round((points - corners(points)[0]) / (sides(points).max() or 1), 9)
    groups = [np.arange(len(points))]
    while len(groups) < BLOCKS:
        axes = (sides(points.take(sites, axis=0)).round(7).argmax() for sites in groups)
        ordered = (sites[rising_order(points[sites, axis])] for sites, axis in zip(groups, axes))
        groups = [half for sites in ordered for half in np.array_split(sites, 2)]
    labels = np.empty(len(points), np.int64)
    for block, sites in enumerate(groups):
        labels[sites] = block
    return labels
