"""Multiple-test corrections, for a list of p-values or for a stream too long to keep."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...translation import tr
from ..arrays import Array, slices
from ..errors import AnalysisError
from ..options import GLOBAL_PERMUTATIONS, Correction, Significance
from ..progress import for_each_part
from .pvalues import smallest_p

UNORDERED_CORRECTIONS = (Correction.NONE, Correction.FDR, Correction.BONFERRONI, Correction.HOLM)
_SORTED_AT_ONCE = 130_000
_DROPPED_BITS = 6  # of a float32: rounds a p-value up by less than 1 part in 100,000
_LAST_BIN = np.float32(1).view(np.uint32) >> np.uint32(_DROPPED_BITS)
_WAITING = 3_000_000  # p-values, which are then counted together


def adjust(p: Array, correction: Correction) -> Array:
    """Adjusted p-values. NaN is not a test and stays NaN. The progressive correction follows the given order."""
    tested = ~np.isnan(p)
    result = np.full(len(p), np.nan)
    if correction == Correction.PROGRESSIVE:
        result[tested] = np.minimum(1, p[tested] * np.arange(1, tested.sum() + 1))
    else:
        levels, places, counts = np.unique(p[tested], return_inverse=True, return_counts=True)
        result[tested] = adjust_levels(levels, counts, correction)[places]
    return result


def adjust_levels(levels: Array, counts: Array, correction: Correction) -> Array:
    """Adjust ascending distinct p-values, each of which stands for ``counts`` tests.

    The p-value of rank i among m is multiplied by m / i (Benjamini and Hochberg 1995), by m − i + 1 (Holm 1979)
    or by m (Bonferroni). The results are then made to ascend.
    """
    total = counts.sum()
    up_to = np.cumsum(counts)
    if correction == Correction.FDR:
        levels = np.minimum.accumulate((levels * total / up_to)[::-1])[::-1]
    elif correction == Correction.HOLM:
        levels = np.maximum.accumulate(levels * (total - up_to + counts))
    elif correction == Correction.BONFERRONI:
        levels = bonferroni(levels, total)
    return np.minimum(levels, 1)


def bonferroni(p: Array, tests: int) -> Array:
    """min(1, m p) for m tests. Unlike Holm's or the false discovery rate, it needs no other test's p-value."""
    return np.minimum(p * tests, 1)


def passes(adjusted: Array, alpha: float) -> Array:
    """p at or below alpha, allowing for rounding: permutation p-values often land exactly on it."""
    return adjusted <= alpha * (1 + 1e-12)


def require_unordered(correction: Correction) -> None:
    """Refuses the progressive correction, for tests that come in no natural order."""
    if correction == Correction.PROGRESSIVE:
        raise AnalysisError(
            tr("Progressive Bonferroni needs ordered tests, such as distance classes. Choose another correction.")
        )


def usual_permutations(tests: int, significance: Significance) -> int:
    """999, or the fewest thousands with which one test alone can pass the correction."""
    factor = 1 if significance.correction == Correction.NONE else tests
    floor = smallest_p(GLOBAL_PERMUTATIONS, significance.alternative)
    return (GLOBAL_PERMUTATIONS + 1) * int(np.ceil(floor * factor / significance.alpha - 1e-9)) - 1


def resolution_warnings(tests: int, permutations: int, significance: Significance, passed: int) -> list[str]:
    """Warn if even the smallest possible p-value cannot pass the correction on its own."""
    floor = smallest_p(permutations, significance.alternative)
    correction = significance.correction
    factor = 1 if correction == Correction.NONE else tests
    if floor * factor <= significance.alpha * (1 + 1e-12) or (passed and correction == Correction.FDR):
        return []
    values = {
        "permutations": permutations,
        "floor": floor,
        "needed": int(np.ceil(floor * (permutations + 1) * factor / significance.alpha)) - 1,
    }
    if correction == Correction.FDR:
        consequence = tr(
            "the false discovery rate passes nothing unless {count:,} tests reach it together",
            count=int(np.ceil(floor * tests / significance.alpha)),
        )
    elif correction == Correction.PROGRESSIVE:
        consequence = tr("no class after number {count} can pass", count=int(significance.alpha / floor + 1e-9))
    else:
        consequence = tr("nothing can pass the correction ({correction})", correction=correction.label)
    return [
        tr(
            "Too few permutations: with {permutations:,} the smallest p-value is {floor:.2g}, so {consequence}. "
            "Use at least {needed:,}.",
            consequence=consequence,
            **values,
        )
    ]


class Tally:
    """Counts p-values as they stream past. A ``coarse`` tally rounds them up slightly, and has a fixed size."""

    def __init__(self, coarse: bool) -> None:
        self._coarse = coarse
        self._bins = np.zeros(0, np.int64)  # from p = 1 down, as far as any has come
        self._parts: list[tuple[Array, Array]] = []

    def condense(self, p: Array) -> tuple[Array, Array]:
        """The part of ``add`` that can run on any thread."""
        p = p[~np.isnan(p)]
        return (_LAST_BIN - _bin_of(p), np.zeros(0)) if self._coarse else np.unique(p, return_counts=True)

    def add(self, condensed: tuple[Array, Array]) -> None:
        self._parts.append(condensed)
        if self._coarse and sum(len(bins) for bins, _ in self._parts) > _WAITING:
            self._flush()

    def levels(self) -> tuple[Array, Array]:
        """The distinct p-values in ascending order, and how often each came."""
        if self._coarse:
            self._flush()
            used = np.flatnonzero(self._bins)[::-1]
            bits = ((_LAST_BIN - used) << _DROPPED_BITS).astype(np.uint32)
            return bits.view(np.float32).astype(float), self._bins[used]
        if len(self._parts) == 1:
            return self._parts[0]
        levels, places = np.unique(np.concatenate([part[0] for part in self._parts]), return_inverse=True)
        return levels, np.bincount(places, np.concatenate([part[1] for part in self._parts])).astype(np.int64)

    def adjuster(self, correction: Correction) -> Callable[[Array], Array]:
        """A function that adjusts any of the counted p-values against all of them."""
        if correction == Correction.NONE:
            return lambda p: p
        levels, counts = self.levels()
        adjusted = adjust_levels(levels, counts, correction)
        if not self._coarse:
            padded = np.append(adjusted, np.nan)  # NaN sorts last
            return partial(_looked_up, levels, padded)
        first = np.uint32(_LAST_BIN + 1 - len(self._bins))
        table = np.full(len(self._bins) + 1, np.nan, np.float32)  # NaN has a bin beyond the last
        table[_bin_of(levels) - first] = adjusted
        return lambda p: table.take(_bin_of(p) - first, mode="clip")

    def largest_passing(self, significance: Significance, otherwise: float) -> float:
        """The largest unadjusted p-value that passes the correction, or ``otherwise`` if none does."""
        levels, counts = self.levels()
        adjusted = adjust_levels(levels, counts, significance.correction)
        return levels[passes(adjusted, significance.alpha)].max(initial=otherwise)

    def _flush(self) -> None:
        if self._parts:
            counts = np.bincount(np.concatenate([part[0] for part in self._parts]))
            shorter, self._bins = sorted([counts, self._bins], key=len)
            self._bins[: len(shorter)] += shorter
        self._parts = []


def _looked_up(levels: Array, adjusted: Array, p: Array) -> Array:
    """Searching in ascending order stays in the processor's cache, which more than pays for the sort."""
    flat = p.ravel()
    found = np.empty(p.size)

    def look_up(part: slice) -> None:
        order = np.argsort(flat[part])
        found[part][order] = adjusted.take(np.searchsorted(levels, flat[part].take(order)))

    for_each_part(look_up, slices(p.size, _SORTED_AT_ONCE))
    return found.reshape(p.shape)


def _bin_of(p: Array) -> Array:
    return (p.astype(np.float32).view(np.uint32) + np.uint32(2**_DROPPED_BITS - 1)) >> np.uint32(_DROPPED_BITS)
