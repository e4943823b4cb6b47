"""The variogram of more sites than can be paired one by one: they are binned on a fine grid, and paired by FFT."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..arrays import Array, corners, ratio, sides
from ..data.sample import Sample
from ..distances.pairs import ClassSums, PointPairs, Term, make_classes
from ..distances.space import Space
from ..options import ClassRule
from ..progress import Progress, interruptible, ordered_map
from .lags import backward_transform, forward_transform

BINS_PER_CLASS = 2.5  # across the narrowest; not whole, so that no lag along an axis lies on a class's limit
MOST_BINS = 4_000_000
_ROUNDING = 1e-6  # of the transform, which must not push a lattice's pairs over a class's limit


@dataclass(frozen=True)
class BinnedSites(PointPairs):
    """Sums squared differences over all pairs, lag by lag between their bins.

    With m the number of sites in each bin, s the sum of their values, q that of the squares and ⋆ cross-correlation,
    the pairs at each lag are m ⋆ m, and their squared differences q ⋆ m + m ⋆ q − 2 s ⋆ s (Marcotte 1996).
    The same formula for the coordinates gives each lag's root mean square distance, by which it is classed. That of
    the bins' centres would be biased for a lattice, and for sites that share a position.
    """

    @property
    def bin_size(self) -> float:
        return float(np.diff(self.classes.limits).min()) / BINS_PER_CLASS

    @property
    def longest_lag(self) -> int:
        return int(self.classes.max_distance / self.bin_size)

    @property
    def least_shape(self) -> Array:
        """Of the transform, in bins: wide enough that no lag wraps round, or meets its own mirror image."""
        spans = np.floor(sides(self.data.space.points) / self.bin_size)
        return np.maximum(spans, self.longest_lag) + self.longest_lag + 1

    def sums(self, terms: Sequence[Term], progress: Progress) -> ClassSums:
        if list(terms) != [Term.SQUARED_DIFFERENCE] or len(self.data.names) > 1:
            return super().sums(terms, progress)
        pairs, squared_distances, squares = self._lag_tables(progress)
        distances = self.bin_size * np.sqrt(ratio(squared_distances, pairs, 0.0))
        numbers = self.classes.numbers(distances * (1 - _ROUNDING))

        def by_class(table: Array) -> Array:
            return np.bincount(numbers, table, self.classes.count + 1)[: self.classes.count]

        return ClassSums(by_class(pairs), by_class(pairs * distances), by_class(squares)[None, None])

    def _lag_tables(self, progress: Progress) -> Array:
        """(3, lags): the number of pairs, and their sums of squared distances in bins, and of squared differences."""
        points = self.data.space.points
        x, y = ((points - corners(points)[0]) / self.bin_size).T
        z = self.standardized[0]
        height, width = (fft.next_fast_len(int(side), real=True) for side in self.least_shape)
        bins = x.astype(np.int64) * width + y.astype(np.int64)

        def spectrum(weights: Array | None) -> Array:
            return forward_transform(np.bincount(bins, weights, height * width).reshape(-1, width), (height, width))

        def at_lags(power: Array) -> Array:
            table = backward_transform(power.astype(complex), (height, width), self.longest_lag + 1)
            table = table.take(np.arange(-self.longest_lag, self.longest_lag + 1), axis=1)
            table[0] /= 2  # this row alone has its pairs both ways
            return table.ravel()

        counts = interruptible(lambda: spectrum(None), progress)

        def squared_differences(variables: Sequence[Array]) -> Array:
            power = _real_product(spectrum(np.square(variables).sum(axis=0)), counts)
            for sums in map(spectrum, variables):
                power -= _real_product(sums, sums)
            return np.maximum(at_lags(2 * power), 0)

        squares = list(ordered_map(squared_differences, [(x, y), (z,)], progress))
        pairs = np.rint(2 * at_lags(_real_product(counts, counts))) / 2
        pairs[self.longest_lag] -= self.data.n / 2  # each site with itself
        return np.array([pairs, *squares]) * (pairs > 0)


def _real_product(first: Array, second: Array) -> Array:
    """The spectrum of a cross-correlation, averaged with its mirror image."""
    return first.real * second.real + first.imag * second.imag


def binned_sites(sample: Sample, rule: ClassRule, default_share: float, progress: Progress) -> BinnedSites | None:
    """None off the plane, with directions, and where bins fine enough for the classes would be too many."""
    space = sample.space
    if type(space) is not Space or not space.is_planar or rule.directions:
        return None
    classes = make_classes(rule, sample.n, space, space.spacing, default_share, lambda: space, progress)
    pairs = BinnedSites(sample, classes)
    return pairs if pairs.least_shape.prod() <= MOST_BINS else None
