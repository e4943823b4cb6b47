"""The log-likelihood ratio of a window, and the counts that a window needs to reach a given one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from ..arrays import Array
from ..options import ScanFor

_ROOT_STEP = 0.01  # of the table of bounds, in √E; the root of a count varies by 0.5
_MOST_ROWS = 200_000


@dataclass(frozen=True)
class ScanLikelihood:
    """Kulldorff's (1997) log-likelihood ratio of one risk inside a window and another outside, against one risk.

    With c cases inside, E expected and C in all, it is c ln(c / E) + (C − c) ln((C − c) / (C − E)). If there are
    ``controls``, the Bernoulli model adds the same two terms for them.
    """

    cases: float
    controls: float = 0
    scan_for: ScanFor = ScanFor.HIGH

    def score(self, observed: Array, expected: Array) -> Array:
        """0 for a window that departs from its expectation on a side that is not looked for."""
        score = _divergence(observed, expected, self.cases)
        if self.controls:
            expected_controls = expected / self.cases * self.controls
            controls = np.clip(expected + expected_controls - observed, 0, self.controls)
            score += _divergence(controls, expected_controls, self.controls)
        if self.scan_for == ScanFor.BOTH:
            return score
        is_sought = observed > expected if self.scan_for == ScanFor.HIGH else observed < expected
        return np.where(is_sought, score, 0.0)


def _divergence(observed: Array, expected: Array, total: float) -> Array:
    return rel_entr(observed, expected) + rel_entr(np.maximum(total - observed, 0), total - expected)


class CountBounds:
    """For each expectation, the whole counts between which no window can score ``floor``.

    The score rises as the count moves away from the expectation. So a table over √E, read on its cautious side, lets
    a comparison of integers stand in for the logarithms.
    """

    def __init__(self, likelihood: ScanLikelihood, floor: float, dtype: np.dtype) -> None:
        root = np.sqrt(likelihood.cases)
        rows = min(int(root / _ROOT_STEP), _MOST_ROWS)
        self._rows_per_root = rows / root
        expected = np.minimum((np.arange(rows + 2) / self._rows_per_root) ** 2, likelihood.cases)
        self._most = _last_short_of(likelihood, floor, expected, 1).astype(dtype)
        self._least = _last_short_of(likelihood, floor, expected, -1).astype(dtype)

    def most(self, expected: Array) -> Array:
        """A high window must hold more cases than this."""
        return self._most[self._row(expected)]

    def least(self, expected: Array) -> Array:
        """A low window must hold fewer cases than this."""
        return self._least[self._row(expected) + 1]

    def _row(self, expected: Array) -> Array:
        return (np.sqrt(expected) * self._rows_per_root).astype(np.intp)


def _last_short_of(likelihood: ScanLikelihood, floor: float, expected: Array, side: int) -> Array:
    """The farthest count above (``side`` 1) or below (−1) each expectation that scores under ``floor``."""
    short = np.floor(expected) if side > 0 else np.ceil(expected)
    enough = np.full(len(expected), likelihood.cases + 1 if side > 0 else -1.0)
    while (is_open := np.abs(enough - short) > 1).any():
        middle = np.where(is_open, (short + enough) // 2, short)
        is_short = likelihood.score(middle, expected) < floor
        enough = np.where(is_open & ~is_short, middle, enough)
        short = np.where(is_short, middle, short)
    return short
