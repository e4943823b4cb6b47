"""A sparse weights matrix over a sample."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy import sparse

from ..arrays import Array, dot, ratio
from ..data.sample import Sample
from ..options import NeighborRule
from ..progress import Progress

Result = TypeVar("Result")


def link_matrix(n: int, pairs: Array, both_ways: bool = False) -> sparse.csr_matrix:
    """From a row of origins and a row of targets, a matrix of ones with nothing on the diagonal."""
    first, second = pairs
    apart = first != second
    matrix = sparse.csr_matrix((np.ones(apart.sum(), bool), (first[apart], second[apart])), shape=(n, n))
    return (matrix + matrix.T if both_ways else matrix).astype(float)


@dataclass(frozen=True)
class Weights:
    """Implements ``Network``, and is its own single run of ``Neighborhoods``."""

    data: Sample
    raw: sparse.csr_matrix
    row_standardize: bool = True
    description: str = ""
    warnings: tuple[str, ...] = ()
    rule: NeighborRule | None = None

    first = 0
    is_streamed = False

    @property
    def values(self) -> Array:
        return self.data.values

    @property
    def usual_count(self) -> float:
        return self.raw.nnz / self.data.n

    @property
    def seconds_per_permutation(self) -> float:
        return 1e-8 * self.data.n + 1e-9 * self.raw.nnz

    @cached_property
    def binary(self) -> bool:
        return bool((self.raw.data == 1).all())

    @cached_property
    def count(self) -> Array:
        return np.diff(self.raw.indptr)

    @cached_property
    def origins(self) -> Array:
        """The site each link starts from; ``raw.indices`` holds where it ends."""
        return np.repeat(np.arange(self.data.n, dtype=np.int32), self.count)

    @cached_property
    def weight_sum(self) -> Array:
        return self.count.astype(float) if self.binary else self.by_site(np.add, self.raw.data)

    @cached_property
    def square_sum(self) -> Array:
        return self.weight_sum if self.binary else self.by_site(np.add, self.raw.data**2)

    @cached_property
    def largest(self) -> Array:
        return np.ones(self.data.n) if self.binary else self.by_site(np.maximum, self.raw.data)

    @cached_property
    def scale(self) -> Array:
        return ratio(1.0, self.weight_sum, 0.0) if self.row_standardize else np.ones(self.data.n)

    @cached_property
    def matrix(self) -> sparse.csr_matrix:
        """The weights as used: row-standardised if that was asked for."""
        weights = self.raw.data * np.repeat(self.scale, self.count)
        return sparse.csr_matrix((weights, self.raw.indices, self.raw.indptr), shape=self.raw.shape)

    @cached_property
    def column_sum(self) -> Array:
        return self.raw.T @ self.scale

    @cached_property
    def reciprocal_sum(self) -> Array:
        if self.binary and self._is_symmetric():
            return self.scale * (self.raw @ self.scale)
        return self.matrix.multiply(self.matrix.T) @ np.ones(self.data.n)

    def _is_symmetric(self) -> bool:
        """Freivalds's check, of weights of 1: one-way links would pass it by a chance of 1 in 10⁹."""
        numbers = np.random.default_rng(0).integers(2**30, size=self.data.n).astype(float)
        return bool(np.array_equal(self.raw @ numbers, self.raw.T @ numbers))

    @cached_property
    def margins(self) -> Array:
        return self.scale * self.weight_sum + self.column_sum

    def lag(self, feature: Callable[[Array], Array]) -> Array:
        return self.raw @ feature(self.values)

    def weight_rows(self, sites: Array, k: int) -> Array:
        return np.sort(self.raw.data[self.raw.indptr[sites, None] + np.arange(k)], axis=1)[:, ::-1]

    def map(self, function: Callable[[Weights], Result], progress: Progress) -> Iterator[Result]:
        progress.check()
        yield function(self)

    def gather(self, sites: Array, _progress: Progress) -> Array:
        return self.values.take(sites, axis=1)

    def all_at_once(self) -> Weights:
        return self

    def quadratic(self, values: Array) -> float:
        return dot(values, self._folded @ values)

    def joins(self, codes: Array, categories: int) -> Array:
        pairs = codes[self.origins] * categories + codes[self.raw.indices]
        return np.bincount(pairs, self.matrix.data, categories**2).reshape(categories, categories)

    @cached_property
    def _folded(self) -> sparse.coo_matrix:
        """Both directions of each link in one triangle, which halves the work. Coordinates beat short rows."""
        return sparse.triu(self.matrix + self.matrix.T, format="coo")

    def by_site(self, operation: np.ufunc, per_link: Array) -> Array:
        """Reduces a value for each link to one for each site, which is 0 for an island."""
        result = np.zeros(self.data.n)
        linked = self.count > 0
        result[linked] = operation.reduceat(per_link, self.raw.indptr[:-1][linked])
        return result
