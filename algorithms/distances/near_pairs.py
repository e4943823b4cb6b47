"""Classes that reach only each site's nearest few. A block would be nearly all waste, so their pairs are listed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, group_members, slices
from ..progress import Progress, interruptible, ordered_map
from .pairs import ClassSums, PointPairs, Term, pair_terms
from .space import Space
from .walker import PairBlock

_LEAST_SITES = 2000  # with fewer, the blocks are quick enough
_MOST_PAIRS_PER_SITE = 100
_MOST_PAIRS = 4_000_000  # at about 50 bytes each
_LISTED_AT_ONCE = 100_000
# So many are multiplied at a time, so that their values stay in the processor's cache.
_PAIRS = 256
_COLUMNS = 128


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
        count = self.classes.count
        variables = self.standardized if terms else np.zeros((0, 0))

        def totals(pairs: _PairList) -> Array:
            ends = [(z.take(pairs.first), z.take(pairs.second)) for z in variables]
            summed = [pair_terms(term, *values) for term in terms for values in ends]
            return np.array([np.bincount(pairs.number, each, count + 1) for each in (None, pairs.distance, *summed)])

        parts = interruptible(lambda: self._listed, progress)
        found = sum(ordered_map(totals, parts, progress), np.zeros((2 + len(terms) * len(variables), count + 1)))
        return ClassSums(
            found[0, :count], found[1, :count], found[2:, :count].reshape(len(terms), len(variables), count)
        )

    def degrees(
        self, progress: Progress, share: Callable[[PairBlock], Array] | None = None, values: Array | None = None
    ) -> Array:
        if share is not None or values is not None:
            return super().degrees(progress, share, values)
        self.require_room_for_degrees()
        parts = interruptible(lambda: self._listed, progress)
        cells = self.classes.cells
        places = [ends * cells + pairs.number for pairs in parts for ends in (pairs.first, pairs.second)]
        counts = np.bincount(np.concatenate(places), minlength=self.data.n * cells)
        return counts.reshape(-1, cells)[:, :-1].astype(float)

    def products(
        self, first: Array, second: Array, progress: Progress, share: Callable[[PairBlock], Array] | None = None
    ) -> Array:
        if share is not None or first is not second:
            return super().products(first, second, progress, share)
        runs = interruptible(self._runs, progress)

        def sums(columns: slice) -> Array:
            values = np.ascontiguousarray(first[:, columns])
            totals = np.zeros((self.classes.rows, values.shape[1]))
            for number, one, other in runs:
                totals[number] += np.einsum("ij,ij->j", values.take(one, axis=0), values.take(other, axis=0))
            return totals.T

        return np.concatenate(list(ordered_map(sums, slices(first.shape[1], _COLUMNS), progress)))

    def _runs(self) -> list[tuple[int, Array, Array]]:
        """A few pairs of one class at a time: the class, and the sites at their two ends."""
        return [
            (number, pairs.first[members[part]], pairs.second[members[part]])
            for pairs in self._listed
            for number, members in group_members(pairs.number)
            if number < self.classes.count
            for part in slices(len(members), _PAIRS)
        ]

    @cached_property
    def _listed(self) -> list[_PairList]:
        """In parts, of which there is at least one."""
        space = self.data.space
        ends = space.tree.query_pairs(self.classes.max_distance, output_type="ndarray")

        def classed(part: slice) -> _PairList:
            first, second = np.ascontiguousarray(ends[part].T, np.int32)
            distance = space.between(first, second)
            number = self.classes.numbers(distance) if len(distance) else first
            return _PairList(first, second, distance, number.astype(np.int32))

        return list(ordered_map(classed, slices(max(1, len(ends)), _LISTED_AT_ONCE)))


def listed_if_near(pairs: PointPairs) -> PointPairs:
    """The same pairs, as ``NearPairs`` where that is quicker."""
    n = pairs.data.n
    if type(pairs.data.space) is not Space or pairs.classes.rule.directions or n < _LEAST_SITES:
        return pairs
    if pairs.estimated_count > min(_MOST_PAIRS_PER_SITE * n, _MOST_PAIRS):
        return pairs
    return NearPairs(pairs.data, pairs.classes, pairs.warnings)
