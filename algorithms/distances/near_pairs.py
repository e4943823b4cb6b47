"""Classes that reach only each site's nearest few. A block would be nearly all waste, so their pairs are listed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..progress import Progress, interruptible
from .pairs import ClassSums, PointPairs, Term, pair_terms
from .space import Space
from .walker import PairBlock

_LEAST_SITES = 5000  # with fewer, the blocks are quick enough
_MOST_PAIRS_PER_SITE = 40
_MOST_PAIRS = 4_000_000  # at about 60 bytes each


@dataclass(frozen=True)
class _PairList:
    """Each pair's two sites, its distance and its class. A class of ``count`` is beyond the last."""

    first: Array
    second: Array
    distance: Array
    number: Array


@dataclass(frozen=True)
class NearPairs(PointPairs):
    """Gives what ``PointPairs`` does, for classes with no directions."""

    def sums(self, terms: Sequence[Term], progress: Progress) -> ClassSums:
        pairs = interruptible(lambda: self._listed, progress)
        count = self.classes.count

        def total(weights: Array | None = None) -> Array:
            progress.check()
            return np.bincount(pairs.number, weights, count + 1)[:count].astype(float)

        variables = self.standardized if terms else np.zeros((0, 0))
        ends = [(z.take(pairs.first), z.take(pairs.second)) for z in variables]
        summed = [total(pair_terms(term, *values)) for term in terms for values in ends]
        return ClassSums(total(), total(pairs.distance), np.reshape(summed, (len(terms), len(variables), count)))

    def degrees(
        self, progress: Progress, share: Callable[[PairBlock], Array] | None = None, values: Array | None = None
    ) -> Array:
        if share is not None or values is not None:
            return super().degrees(progress, share, values)
        self.require_room_for_degrees()
        pairs = interruptible(lambda: self._listed, progress)
        cells = self.classes.cells
        size = self.data.n * cells
        counts = np.bincount(pairs.first * cells + pairs.number, minlength=size)
        counts += np.bincount(pairs.second * cells + pairs.number, minlength=size)
        return counts.reshape(-1, cells)[:, :-1].astype(float)

    @cached_property
    def _listed(self) -> _PairList:
        space = self.data.space
        ends = space.tree.query_pairs(self.classes.max_distance, output_type="ndarray")
        first, second = np.ascontiguousarray(ends.T, np.int64)
        distance = space.between(first, second)
        number = self.classes.numbers(distance) if len(distance) else first
        return _PairList(first, second, distance, number.astype(np.intp))


def listed_if_near(pairs: PointPairs) -> PointPairs:
    """The same pairs, as ``NearPairs`` where that is quicker."""
    n = pairs.data.n
    if type(pairs.data.space) is not Space or pairs.classes.rule.directions or n < _LEAST_SITES:
        return pairs
    if pairs.estimated_count > min(_MOST_PAIRS_PER_SITE * n, _MOST_PAIRS):
        return pairs
    return NearPairs(pairs.data, pairs.classes, pairs.warnings)
