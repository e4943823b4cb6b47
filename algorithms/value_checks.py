"""What a first look should know of the values: their shape, their outliers and what would tame them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array, slices
from .data.sample import Sample
from .grids.grid import STRIP_CELLS, Grid, select_valid
from .inference.moments import Moments
from .progress import Progress, ordered_map


@dataclass(frozen=True)
class ValueChecks:
    """``outliers`` lie over three interquartile ranges beyond the quartiles, and ``farthest`` is the worst of them.

    ``is_binary`` and ``logarithm_helps`` are judged without the outliers. ``sample`` has all sites, or some cells.
    """

    sample: Sample
    skewness: float
    outliers: int
    farthest: float
    is_binary: bool
    logarithm_helps: bool

    @property
    def is_skewed(self) -> bool:
        return abs(self.skewness) > 1


def check_values(data: Sample | Grid, sample: Sample, progress: Progress) -> ValueChecks:
    values, moments = sample.values[0], data.moments[0]
    middle, reach = _fences(values)

    def count(values: Array) -> int:
        return int((np.abs(values - middle) > reach).sum())

    farthest, outliers = max(moments.least, moments.most, key=lambda value: abs(value - middle)), count(values)
    if isinstance(data, Grid) and sample.n < data.n and abs(farthest - middle) > reach:
        strips = slices(data.frame.height, STRIP_CELLS // data.frame.width)
        outliers = sum(
            ordered_map(lambda rows: count(select_valid(*data.read(rows.start, rows.stop))), strips, progress)
        )
    usual = values[np.abs(values - middle) <= reach]
    is_binary = len(np.unique(usual)) <= 2
    helps = not is_binary and moments.least >= 0 and moments.skewness > 1 and Moments.of(usual).skewness > 0.5
    return ValueChecks(sample, moments.skewness, outliers, farthest, is_binary, helps)


def _fences(values: Array) -> tuple[float, float]:
    """The middle of the quartiles, and how far from it outliers begin.

    Where most values are equal, as in presences and rare counts, the quartiles are too. Quantiles farther out stand in.
    """
    ordered, rank = np.sort(values), len(values) // 4
    while rank and ordered[rank] == ordered[-1 - rank]:
        rank //= 2
    low, high = ordered[rank], ordered[-1 - rank]
    if not rank and len(distinct := np.unique(values)) > 2:  # so few differ that the nearest sets the spread
        usual = np.median(values)
        low, high = usual, distinct[np.argsort(np.abs(distinct - usual))[1]]
    return float(low + high) / 2, 3.5 * float(abs(high - low))
