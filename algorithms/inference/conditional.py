"""Conditional permutations: a site keeps its value, and its neighbors are drawn from all the other sites.

One table of draws serves every site. Where a row of it holds the site itself, the row's next draw stands in.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, group_members, slices
from ..linear_algebra import product
from ..progress import Progress, ordered_map, silent
from .permutations import generator

DRAWS_PER_TABLE = 2_000_000
_FEW_SITES = 200  # whose numbers fit in a byte, and are quickest shuffled whole
_SITES_PER_PRODUCT = 192


@dataclass(frozen=True)
class LocalSums:
    """For ``sites`` in ascending order, the observed sum over neighbors of weight × (coefficients · features).

    Without ``coefficients`` there is one feature, taken as it is. ``weight_rows(sites, k)`` gives the weights of sites
    with k neighbors, largest first; without it all weights are 1.
    """

    sites: Array
    count: Array
    observed: Array
    tolerance: Array
    coefficients: Array | None = None
    weight_rows: Callable[[Array, int], Array] | None = None

    def take(self, places: Array) -> LocalSums:
        rows = self.weight_rows
        coefficients = self.coefficients
        return LocalSums(
            sites=self.sites[places],
            count=self.count[places],
            observed=self.observed[places],
            tolerance=self.tolerance[places],
            coefficients=None if coefficients is None else coefficients[:, places],
            weight_rows=rows and (lambda sites, k: rows(places[sites], k)),
        )

    def detached(self) -> LocalSums:
        """With a copy of the weights, so that the tile they came from can be dropped."""
        return LocalSums.joined([self])

    @staticmethod
    def joined(parts: Sequence[LocalSums]) -> LocalSums:
        names = ["sites", "count", "observed", "tolerance"]
        if parts[0].coefficients is not None:
            names.append("coefficients")
        sums = LocalSums(*(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names))  # type: ignore[arg-type]
        weights = np.zeros((len(sums.count), int(sums.count.max(initial=0))))
        first = 0
        for part in parts:
            if part.weight_rows is None:
                return sums
            for k, members in group_members(part.count):
                weights[first + members, :k] = part.weight_rows(members, k)
            first += len(part.count)
        return replace(sums, weight_rows=lambda sites, k: weights[sites, :k])


def draw_tables(n: int, most_neighbors: int, permutations: int, seed: int) -> Iterator[Array]:
    """Tables with ``permutations`` rows in all, each row of distinct sites, one more than any site needs."""
    width = most_neighbors + 1
    for part in slices(permutations, DRAWS_PER_TABLE // width):
        rng = generator(seed, part.start)
        rows = part.stop - part.start
        if width * width <= n:
            table = rng.integers(n, size=(rows, width))
            again = _has_repeats(table)
            while again.any():
                table[again] = rng.integers(n, size=(again.sum(), width))
                again = _has_repeats(table)
        elif n <= _FEW_SITES:
            table = rng.permuted(np.tile(np.arange(n, dtype=np.uint8), (rows, 1)), axis=1)[:, :width].astype(int)
        else:
            table = np.array([rng.choice(n, width, replace=False) for _ in range(rows)])
        yield table


def _has_repeats(table: Array) -> Array:
    return np.asarray((np.diff(np.sort(table), axis=1) == 0).any(axis=1))


def dealt_table(n: int, rows: int, width: int, rng: np.random.Generator) -> Array:
    """A table as above, by the quickest way for millions of rows: many rows are dealt from each shuffle."""
    if n > rows * width:
        return rng.choice(n, (rows, width), replace=False)
    per_shuffle = n // width
    shuffles = rng.permuted(np.tile(np.arange(n), (-(-rows // per_shuffle), 1)), axis=1)
    return shuffles[:, : per_shuffle * width].reshape(-1, width)[:rows]


class ConditionalNull:
    """One table of draws. ``features[f, r, m]`` is feature f of the site in row r and column m."""

    def __init__(self, table: Array, features: Array) -> None:
        self._table = table
        self._features = features
        self._sorted_sums: dict[int, Array] = {}

    @cached_property
    def _sums(self) -> Array:
        return np.cumsum(self._features, axis=2)

    def count_tails(self, sums: LocalSums, progress: Progress = silent, threaded: bool = False) -> Array:
        """For each site, how many draws are at least and at most the observed sum."""
        by_search = sums.coefficients is None and sums.weight_rows is None
        size = len(sums.count) if by_search else _SITES_PER_PRODUCT
        groups = [(k, sites) for k, sites in group_members(sums.count) if k]
        tasks = [(k, sites[part]) for k, sites in groups for part in slices(len(sites), size)]
        count = self._count_by_search if by_search else self._count_by_product
        tails = np.zeros((2, len(sums.count)), np.int64)
        for (_, sites), found in zip(tasks, ordered_map(lambda task: count(sums, *task), tasks, progress, threaded)):
            tails[:, sites] = found
        self._swap_own_draws(sums, tails)
        return tails

    def _count_by_search(self, sums: LocalSums, k: int, sites: Array) -> Array:
        """With equal weights and one feature, all sites with k neighbors share one sorted null distribution."""
        if k not in self._sorted_sums:
            self._sorted_sums[k] = np.sort(self._sums[0, :, k - 1])
        null = self._sorted_sums[k]
        observed = sums.observed[sites]
        tolerance = sums.tolerance[sites]
        below = np.searchsorted(null, observed - tolerance, "left")
        at_most = below.copy()
        tied = np.flatnonzero(null.take(below, mode="clip") <= observed + tolerance)
        at_most[tied] = np.searchsorted(null, observed[tied] + tolerance[tied], "right")
        return np.array([len(null) - below, at_most])

    def _count_by_product(self, sums: LocalSums, k: int, sites: Array) -> Array:
        """Each site has its own null distribution: the draws' features times its weights and coefficients."""
        left = self._coefficients(sums, sites)
        if sums.weight_rows is None:
            right = self._sums[:, :, k - 1].T
        else:
            left = (left[:, :, None] * sums.weight_rows(sites, k)[:, None, :]).reshape(len(sites), -1)
            right = self._features[:, :, :k].transpose(1, 0, 2).reshape(len(self._table), -1)
        # One more term makes the product itself the distance from the observed sum, in units of the tolerance.
        left = np.vstack([left.T, -sums.observed[sites]]) / sums.tolerance[sites]
        right = np.column_stack([right, np.ones(len(right))])
        tails = np.zeros((2, len(sites)), np.int64)
        # A block fits the cache and is too small for BLAS to start threads of its own. Hits add up in bytes.
        height = max(64, min(400, 260_000 // left.size))
        for stretch in slices(len(right), 255 * height):
            draws = right[stretch]
            exceedances = np.zeros((2, height, len(sites)), np.uint8)
            for part in slices(len(draws), height):
                excess = product(draws[part], left)
                exceedances[0, : len(excess)] += (excess >= -1).view(np.uint8)
                exceedances[1, : len(excess)] += (excess <= 1).view(np.uint8)
            tails += exceedances.sum(axis=1, dtype=np.int32)
        return tails

    def _swap_own_draws(self, sums: LocalSums, tails: Array) -> None:
        """Mends ``tails`` for the rows in which a site drew itself, where the row's next draw stands in."""
        if not len(sums.sites):
            return
        before = sums.sites[0] - 1
        is_tested = np.zeros(sums.sites[-1] - before + 2, bool)
        is_tested[sums.sites - before] = True
        rows, columns = np.nonzero(is_tested.take(self._table - before, mode="clip"))
        sites = np.searchsorted(sums.sites, self._table[rows, columns])
        used = columns < sums.count[sites]
        rows = rows[used]
        columns = columns[used]
        sites = sites[used]
        for k, members in group_members(sums.count[sites]):
            for part in slices(len(members), 1_000_000 // (k * len(self._features))):
                cells = members[part]
                self._recount(sums, tails, k, rows[cells], columns[cells], sites[cells])

    def _recount(self, sums: LocalSums, tails: Array, k: int, rows: Array, columns: Array, sites: Array) -> None:
        """Each of these sites, with k neighbors, is itself in the table at its row and column."""
        if sums.weight_rows is None:
            drawn = self._sums[:, rows, k - 1]
            own_weight = np.ones(len(sites))
        else:
            weights = sums.weight_rows(sites, k)
            drawn = (self._features[:, rows, :k] * weights).sum(axis=2)
            own_weight = weights[np.arange(len(sites)), columns]
        swapped = drawn + own_weight * (self._features[:, rows, k] - self._features[:, rows, columns])
        low = sums.observed[sites] - sums.tolerance[sites]
        high = sums.observed[sites] + sums.tolerance[sites]
        for sign, totals in ((-1, drawn), (1, swapped)):
            total = (self._coefficients(sums, sites).T * totals).sum(axis=0)
            tails[0] += sign * np.bincount(sites[total >= low], minlength=tails.shape[1])
            tails[1] += sign * np.bincount(sites[total <= high], minlength=tails.shape[1])

    @staticmethod
    def _coefficients(sums: LocalSums, sites: Array) -> Array:
        return np.ones((len(sites), 1)) if sums.coefficients is None else sums.coefficients[:, sites].T
