"""Moran's I of many fields on one set of sites, and of their permutations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from ..arrays import Array, dot, slices
from ..indicators.global_results import WeightSums
from ..inference.moments import Moments, PairMatrix, cross_product_moments
from ..neighbors.weights import Weights
from .candidates import Candidate, Drawing

_COLUMNS = 64  # permuted at once, so that they stay in the processor's cache
_TABLE_VALUES = 4_000_000
_DRAWING_VALUES = 40_000_000  # permuted in one piece of work, which takes about a tenth of a second
_BLOCK = 64  # sites whose terms are summed in single precision; the blocks are summed in double
# Draws this close to the observed I count as ties, which can only raise a p-value. Rounding is far smaller.
_TIE_IN_SD = 1e-3
_TIE_IN_I = 1e-5


class SharedSites:
    """Implements ``Batch``. With z standardised, I = z′Uz, where U is the upper triangle of (W + W′) / S0."""

    is_permutable = True
    allows_threads = True

    def __init__(self, weights: Weights) -> None:
        sums = WeightSums.from_terms(weights, WeightSums.terms(weights))
        self._n = sums.n
        self._s0 = sums.s0
        self._pair_matrix = sums.matrix
        self._upper = sparse.triu(weights.matrix + weights.matrix.T, format="csr") / sums.s0
        self._scores: list[Array] = []
        self.candidates: list[Candidate] = []
        self.islands = sums.islands
        self.links = self._upper.nnz
        self.seconds_per_draw = 1e-9 * self._n + 3e-10 * self.links

    def moran(self, values: Array, moments: Moments) -> tuple[float, float]:
        """I, and its variance under randomisation (Cliff and Ord 1981)."""
        z = moments.standardize(values)
        _, variance = cross_product_moments(self._pair_matrix, PairMatrix.of_products(moments))
        return dot(z, self._upper @ z), float(variance) / self._s0**2

    def add(self, candidate: Candidate, scores: Array) -> None:
        """``scores`` are its standardised values."""
        self.candidates.append(candidate)
        self._scores.append(scores.astype(np.float32))

    def drawings(self, members: Array, draws: int) -> Iterator[Drawing]:
        columns = int(np.clip(_TABLE_VALUES // self._n, 1, _COLUMNS))
        for chunk in slices(len(members), columns):
            chosen = members[chunk]
            for part in slices(draws, _DRAWING_VALUES // (max(self._n, self.links // 4, 500) * len(chosen))):
                yield partial(self._draw, chosen, part.stop - part.start, columns)

    def _draw(self, members: Array, draws: int, columns: int, rng: np.random.Generator) -> tuple[Array, Array]:
        null = self._null(members, draws, columns, rng)
        observed = np.array([self.candidates[member].moran_i for member in members])
        sd = np.sqrt([self.candidates[member].variance for member in members])
        tolerance = _TIE_IN_SD * sd + _TIE_IN_I * (np.abs(observed) + 1 / self._n)
        at_least = (null >= observed - tolerance).sum(axis=0)
        at_most = (null <= observed + tolerance).sum(axis=0)
        return members, np.array([at_least, at_most])

    def _null(self, members: Array, draws: int, columns: int, rng: np.random.Generator) -> Array:
        """I under permutation, (draws, members).

        A shuffle costs more than a statistic, so each one reorders the rows of a whole table. Where the members are
        few, the table is filled with shuffled copies of them, as in ``permutation_null``.
        """
        n = self._n
        copies = max(1, min(columns // len(members), int(np.sqrt(draws))))
        scores = np.column_stack([self._scores[member] for member in members])
        table = np.hstack([scores, *(scores[rng.permutation(n)] for _ in range(copies - 1))])
        padded = -(-n // _BLOCK) * _BLOCK
        upper = self._upper.astype(np.float32)
        upper.resize(padded, padded)
        permuted = np.zeros((padded, table.shape[1]), np.float32)
        blocks = (-1, _BLOCK, table.shape[1])
        null = []
        for _ in range(-(-draws // copies)):
            table.take(rng.permutation(n), axis=0, out=permuted[:n], mode="clip")
            by_block = np.einsum("bij,bij->bj", permuted.reshape(blocks), (upper @ permuted).reshape(blocks))
            null.append(by_block.sum(axis=0, dtype=float))
        return np.reshape(null, (-1, len(members)))[:draws]
