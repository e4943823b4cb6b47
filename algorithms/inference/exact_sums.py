"""The exact distribution of a sum of whole numbers drawn without replacement, from their histogram alone.

With F the characteristic function of one draw from n values, Newton's identities give that of k draws:

    φ_k(t) = Σ_j c_j φ_(k−j)(t) F(jt),   c_1 = n / (n − k + 1),   c_(j+1) = −c_j (k − j) / (n − k + j + 1).

Its inverse FFT gives the tail T_k. With one value x left out of the pool, the tail is Σ_j d_j T_(k−j)(s − jx), where
d_0 = n / (n − k) and successive terms have the same ratio.
"""

from __future__ import annotations

from itertools import groupby

import numpy as np
from scipy import fft
from scipy.special import logsumexp

from ..arrays import Array, slices
from ..linear_algebra import product
from ..progress import Progress, ordered_map, silent

SMALLEST_TAIL = 1e-13  # the FFT's rounding hides anything below, so this stands as a bound
_NEGLIGIBLE = 1e-16
_TAIL_PRECISION = 1e-7
_HUGE_POOL = 4_000_000
_HUGE_POOL_PRECISION = 1e-5  # the correction rounds so many p-values by as much
CACHED_SITES = 50_000
_CACHED_TERMS = 20_000
_THREADED_SIZE = 30_000  # a shorter transform is over before a thread has started
_DAMPED = 45  # a frequency damped by exp(−45) is left out


class SumTails:
    """``histogram[v]`` of the values equal v. ``counts`` are the numbers of draws that will be asked about."""

    def __init__(self, histogram: Array, counts: Array, progress: Progress = silent) -> None:
        self._n = int(histogram.sum())
        self._total = int(histogram @ np.arange(len(histogram)))
        needed = needed_counts(self._n, counts)
        lowest, highest = _supports(histogram, needed)
        # One flat table holds P(sum ≤ s) for every count, from two 0s before its lowest sum to two 1s at its end.
        lengths, self._shift = np.zeros((2, needed[-1] + 1), np.int64)
        lengths[needed] = highest - lowest + 1
        ends = np.cumsum(lengths + 3)
        self._first = ends - lengths - 2
        self._last = ends - 1
        self._shift[needed] = self._first[needed] + 1 - lowest
        self._table = np.zeros(int(ends[-1]))
        self._table[self._last] = 1
        for _, alike in groupby(needed.tolist(), lambda count: max(count, 15).bit_length()):
            self._fill(histogram, list(alike), progress)

    def _fill(self, histogram: Array, counts: list[int], progress: Progress) -> None:
        """Tabulate some ascending counts. An inverse FFT gives the chance of each sum, modulo its period."""
        starts = self._first[counts] + 1
        ends = self._last[counts]
        size = fft.next_fast_len(int((ends - starts).max()), real=True)
        half = fft.rfft(np.bincount(np.arange(len(histogram)) % size, histogram, size) / self._n)
        whole = np.concatenate([half, half[size - len(half) : 0 : -1].conj()])
        # |φ_k| is at most about exp(−k (1 − k/n) (1 − |F|)), so with many draws only a few frequencies are left.
        undamped = np.flatnonzero(counts[0] * (1 - counts[0] / self._n) * (1 - np.abs(half)) < _DAMPED)
        spectra = _characteristic(whole, undamped, self._n, counts, progress)

        def tabulate(row: int) -> None:
            length = ends[row] - starts[row]
            spectrum = np.zeros(len(half), complex)
            spectrum[undamped] = spectra[row]
            stride = next(each for each in range(min(size // length, 64), 0, -1) if size % each == 0)
            chances = fft.irfft(spectrum[::stride], size // stride)
            chances = np.roll(chances, int(self._shift[counts[row]] - starts[row]))[:length]
            self._table[starts[row] : ends[row]] = _cumulative(chances)

        list(ordered_map(tabulate, range(len(counts)), progress.check_only, size >= _THREADED_SIZE))

    def tails(self, counts: Array, sums: Array, left_out: Array | None) -> Array:
        """The chances of a sum at least and at most as large, from ``counts`` of the values other than ``left_out``.

        With no value left out, the counts one lower must have been named too.
        """
        counts, sums, mirrored = self._fewer_draws(counts, sums, left_out)
        found = np.empty((2, len(counts)))
        for part in slices(len(counts), CACHED_SITES):
            if left_out is None:
                found[:, part] = self._of_all_values(counts[part], sums[part])
            else:
                found[:, part] = self._summed(counts[part], sums[part], left_out[part])
        found[:, mirrored] = found[::-1, mirrored]
        return np.clip(found, SMALLEST_TAIL, 1, out=found)

    def chance_near(self, counts: Array, sums: Array, left_out: Array | None = None) -> Array:
        """The chance of a sum so near to each that rounding may have put it on the wrong side.

        Each value's rounding error has a variance of 1/12, so the difference of two sums of k has an sd of √(k/6)
        steps. Near is within √k steps, which is 2.4 sd.
        """
        margins = np.ceil(np.sqrt(np.arange(counts.max(initial=0) + 1))).astype(np.int64).take(counts)
        counts, sums, _ = self._fewer_draws(counts, sums, left_out)
        places = sums + self._shift.take(counts)
        first = self._first.take(counts)
        last = self._last.take(counts)
        up_to = self._table.take(np.clip(places + margins, first, last))
        return up_to - self._table.take(np.clip(places - margins - 1, first, last))

    def _fewer_draws(self, counts: Array, sums: Array, left_out: Array | None) -> tuple[Array, Array, Array]:
        """Drawing most of the values is the same as drawing the rest, for which the series converge.

        Gives the counts and the sums, and the places where they are now those of the rest.
        """
        counts = counts.astype(np.int64)
        size = self._n if left_out is None else self._n - 1
        mirrored = np.flatnonzero(counts > (self._n - 1) // 2)
        if len(mirrored):
            sums = sums.copy()
            counts[mirrored] = size - counts[mirrored]
            sums[mirrored] = self._total - sums[mirrored] - (0 if left_out is None else left_out[mirrored])
        return counts, sums, mirrored

    def _summed(self, counts: Array, sums: Array, left_out: Array) -> tuple[Array, Array]:
        """Each site takes terms for as long as they matter to its smaller tail."""
        n = self._n
        possible = np.arange(len(self._shift))
        precision = _TAIL_PRECISION if n < _HUGE_POOL else _HUGE_POOL_PRECISION
        factors = (n / (n - possible)).take(counts)
        ratios = -possible / (n - possible + 1)
        upper, lower = (factors * tail for tail in self._of_all_values(counts, sums))
        sites: Array | slice = slice(None)
        while True:
            factors = factors * ratios.take(counts)
            least = np.maximum(precision * np.minimum(upper[sites], lower[sites]), 2 * _NEGLIGIBLE)
            matters = np.abs(factors) > least
            if not matters.all():
                kept = np.flatnonzero(matters)
                sites = kept if isinstance(sites, slice) else sites[kept]
                factors = factors[kept]
                counts = counts[kept]
                sums = sums[kept]
            if not len(counts):
                return upper, lower
            counts = counts - 1
            sums = sums - left_out[sites]
            above, below = self._of_all_values(counts, sums)
            upper[sites] += factors * above
            lower[sites] += factors * below

    def _of_all_values(self, counts: Array, sums: Array) -> tuple[Array, Array]:
        places = sums + self._shift.take(counts)
        np.minimum(np.maximum(places, self._first.take(counts), out=places), self._last.take(counts), out=places)
        return 1 - self._table.take(places - 1), self._table.take(places)


def needed_counts(n: int, counts: Array) -> Array:
    """The numbers of draws whose distributions the tails for ``counts`` are made of."""
    needed = {0}
    for count in np.unique(np.minimum(counts, n - 1 - counts)).tolist():
        needed.update(range(count + 1 - len(_series(n / (n - count), n, count)), count + 1))
    return np.array(sorted(needed))


def work_per_step(n: int, counts: Array, spread: float) -> float:
    """About how many table entries each step of the histogram costs. ``spread`` is its sd over its length."""
    needed = needed_counts(n, counts)
    widths = np.minimum(needed, 3 + 17 * spread * np.sqrt(needed))
    undamped = int(needed[needed <= 2 * _DAMPED].max())
    products = undamped * len(_series(1.0, n, undamped)) * widths[needed == undamped][0]
    return float(widths.sum() + products / 16 + 1)


def _series(first: float, n: int, count: int) -> list[float]:
    """The alternating coefficients from ``first`` on, for as long as they matter."""
    terms = [first]
    for remaining in range(count, 0, -1):
        term = -terms[-1] * remaining / (n - remaining + 1)
        if abs(term) < _NEGLIGIBLE:
            break
        terms.append(term)
    return terms


def _characteristic(single: Array, frequencies: Array, n: int, counts: list[int], progress: Progress) -> Array:
    """φ_k at the frequencies, with a row for each count. ``single`` is F over a whole period."""
    most = counts[-1]
    found = np.empty((len(counts), len(frequencies)), complex)
    series = [np.array(_series(n / (n - drawn), n, drawn)) for drawn in range(most)]
    depth = max(map(len, series), default=1)
    for part in progress.over(slices(len(frequencies), _CACHED_TERMS // depth)):
        multiples = single.take(np.outer(np.arange(1, depth + 1), frequencies[part]) % len(single))
        descending = np.ones((most + 1, part.stop - part.start), complex)  # φ_k is in row most − k
        for row, factors in zip(range(most, 0, -1), series):
            terms = descending[row : row + len(factors)] * multiples[: len(factors)]
            descending[row - 1] = product(factors, terms.view(float)).view(complex)
        found[:, part] = descending[most - np.array(counts)]
    return found


def _supports(histogram: Array, counts: Array) -> tuple[Array, Array]:
    """The lowest and highest sums whose chance is not negligible.

    These are Chernoff's bounds, which hold without replacement too (Hoeffding 1963).
    """
    top = len(histogram) - 1
    width = 1 + len(histogram) // 2048
    shares = np.bincount(np.arange(top + 1) // width, histogram) / histogram.sum()
    starts = np.flatnonzero(shares) * width
    rates = np.geomspace(0.02, 2000, 40) / max(top, 1)

    def bound(values: Array) -> Array:
        growth = logsumexp(np.outer(rates, values), axis=1, b=shares[shares > 0])
        return np.ceil(((np.outer(counts, growth) - np.log(_NEGLIGIBLE)) / rates).min(axis=1)).astype(np.int64)

    return np.maximum(-bound(-starts), 0), np.minimum(bound(starts + width - 1), counts * top)


def _cumulative(chances: Array) -> Array:
    """Each tail is summed from its own end, or small chances would be lost against the total."""
    at_most = np.cumsum(chances)
    middle = int(np.argmax(at_most > 0.5))
    at_most[middle:-1] = 1 - np.cumsum(chances[:middle:-1])[::-1]
    at_most[-1] = 1
    return at_most
