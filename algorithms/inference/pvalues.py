"""The one rule that turns tails into a p-value."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import ndtr, stdtr

from ..arrays import Array, ratio
from ..options import Alternative

TIE_TOLERANCE = 1e-10


def p_from_tails(upper: Any, lower: Any, alternative: Alternative, alike_sign: Any = 1) -> Array:
    """``alike_sign`` is negative where positive autocorrelation makes the statistic small, as for Geary's c."""
    if alternative == Alternative.TWO_SIDED:
        return np.minimum(1.0, 2 * np.minimum(upper, lower))
    if alternative == Alternative.SMALLER_TAIL:
        return np.minimum(upper, lower)
    return np.where((np.asarray(alike_sign) > 0) == (alternative == Alternative.POSITIVE), upper, lower)


def cantelli_tails(z: Array) -> Array:
    """Upper limits, (2, variables), of the chances of a z at least and at most as large, in any distribution.

    The moments of I under randomisation are exact, so P(Z ≥ z) ≤ 1 / (1 + z²) for z > 0 holds for any values.
    """
    return 1 / (1 + np.maximum([z, -z], 0) ** 2)


def normal_p(z: Any, alternative: Alternative, alike_sign: Any = 1) -> Array:
    """The p-value of each z-score, from the standard normal distribution."""
    if alternative in (Alternative.TWO_SIDED, Alternative.SMALLER_TAIL):
        tail = ndtr(-np.abs(z))  # one call instead of two matters on large rasters
        return p_from_tails(tail, tail, alternative)
    return p_from_tails(ndtr(-z), ndtr(z), alternative, alike_sign)


def student_p(t: Any, degrees_of_freedom: float, alternative: Alternative = Alternative.TWO_SIDED) -> Array:
    """The p-value of each t, from Student's distribution."""
    return p_from_tails(stdtr(degrees_of_freedom, -t), stdtr(degrees_of_freedom, t), alternative)


def correlation_p(r: float, n: float, alternative: Alternative) -> float:
    """The t test of Pearson's r on a sample, or an effective sample, of size n."""
    return float(student_p(r * np.sqrt((n - 2) / max(1 - r * r, 1e-300)), n - 2, alternative))


def counted_p(at_least: Any, at_most: Any, draws: Array | int, alternative: Alternative, alike_sign: Any = 1) -> Array:
    """The Monte Carlo p-value. The observed value counts as a draw, so a tail is (count + 1) / (draws + 1)."""
    return p_from_tails((at_least + 1) / (draws + 1), (at_most + 1) / (draws + 1), alternative, alike_sign)


def permutation_p(observed: Any, null: Array, alternative: Alternative, alike_sign: Any = 1) -> Array:
    """``null`` has a row for each permutation. Ties, up to rounding, count in both tails."""
    tolerance = TIE_TOLERANCE * np.maximum(np.abs(observed), np.abs(null).mean(axis=0))
    at_least = (null >= observed - tolerance).sum(axis=0)
    at_most = (null <= observed + tolerance).sum(axis=0)
    return counted_p(at_least, at_most, len(null), alternative, alike_sign)


def familywise_p(observed: Array, null: Array, alternative: Alternative, alike_sign: int = 1) -> Array:
    """For each statistic, how often a row of ``null`` has any that is as extreme (Westfall and Young 1993).

    Statistics are compared by their own p-values, and at equal p-values by z. So the smallest result is one over the
    number of rows, however many statistics there are.
    """
    table = np.vstack([observed, null])
    spread = table.std(axis=0)
    varies = spread > TIE_TOLERANCE * np.abs(table).max(axis=0)
    z = ratio(table - table.mean(axis=0), np.where(varies, spread, 0.0), 0.0).round(7)
    at_least = np.empty(z.shape)
    at_most = np.empty(z.shape)
    for index, (ordered, column) in enumerate(zip(np.sort(z, axis=0).T, z.T)):
        at_least[:, index] = len(z) - np.searchsorted(ordered, column, "left")
        at_most[:, index] = np.searchsorted(ordered, column, "right")
    one_way = alternative in (Alternative.POSITIVE, Alternative.NEGATIVE)
    tails = alternative if one_way else Alternative.SMALLER_TAIL
    tie_breaker = p_from_tails(ndtr(-z / 10), ndtr(z / 10), tails, alike_sign)  # below 1, so it changes no other order
    ranks = p_from_tails(at_least, at_most, tails, alike_sign) + tie_breaker
    p = np.searchsorted(np.sort(ranks.min(axis=1)), ranks[0], "right") / len(z)
    return np.maximum(p / (2 if alternative == Alternative.SMALLER_TAIL else 1), 1 / len(z))


def smallest_p(permutations: int, alternative: Alternative) -> float:
    """The p-value of a statistic more extreme than every permutation. With no permutations there is no floor."""
    return float(counted_p(0, 0, permutations, alternative)) if permutations else 0.0


def z_score(observed: Any, expected: Any, variance: Any) -> Array:
    """NaN where the statistic cannot vary."""
    return ratio(observed - expected, np.sqrt(np.maximum(variance, 0)))
