"""Permutation tests of many variables, with only as many draws as each one's verdict needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..indicators.drawn_tests import ENOUGH_EXCEEDANCES
from ..inference.corrections import adjust, passes
from ..inference.permutations import generator
from ..inference.pvalues import cantelli_tails, p_from_tails
from ..options import GLOBAL_PERMUTATIONS, Significance
from ..progress import Progress, ordered_map
from .candidates import Batch, Drawing

EARLY_ROUNDS = (49, 99, 199, 499, GLOBAL_PERMUTATIONS)  # draws so far
EARLY_EXCEEDANCES = 10  # Besag and Clifford's (1991) h, for a variable whose verdict is not in doubt
_GROWTH = 1.5  # of the draws, from each later round to the next
_ROUND_SECONDS = 1200


@dataclass(frozen=True)
class ManyTests:
    """An item for each candidate. One with no ``draws`` has Cantelli's bound for its p, unless it ``is_normal``.

    ``is_alike`` is true where I lies in its upper tail. ``unresolved`` counts the verdicts that there was no time for.
    """

    p: Array
    is_alike: Array
    draws: Array
    is_normal: Array
    unresolved: int


def permutation_tests(batches: Sequence[Batch], significance: Significance, progress: Progress) -> ManyTests:
    """Tests each candidate's I against all arrangements of its values over its sites.

    With no number of permutations given, a candidate is drawn for until enough draws are as extreme as its own I
    (Besag and Clifford 1991), and beyond the usual number only while its verdict under the correction is in doubt.
    """
    counts = _Counts(batches, significance)
    unresolved = 0
    if significance.permutations is None:
        unresolved = _draw_as_needed(counts, progress)
    elif significance.permutations:
        everyone = np.arange(len(counts.draws))
        remedy = tr("Use fewer permutations, or leave their number empty.")
        limits.require_time(counts.seconds(everyone, significance.permutations), remedy)
        counts.draw_up_to(everyone, significance.permutations, progress)
    upper, lower = counts.tails()
    return ManyTests(counts.p(), upper < lower, counts.draws, counts.is_normal, unresolved)


def _draw_as_needed(counts: _Counts, progress: Progress) -> int:
    """Gives the number of verdicts that there was no time to settle."""
    rounds = list(EARLY_ROUNDS)
    # Enough for a p-value of half the strictest that any correction asks for.
    most = int(4 * len(counts.draws) / counts.significance.alpha)
    while rounds[-1] < most:
        rounds.append(min(most, int(_GROWTH * rounds[-1])))
    for total, part in zip(rounds, progress.split_evenly(len(rounds))):
        is_waiting = counts.in_doubt()
        if total <= GLOBAL_PERMUTATIONS:
            is_waiting |= counts.is_coarse()
        waiting = np.flatnonzero(is_waiting & ~counts.is_normal)
        seconds = counts.seconds(waiting, total)
        if total > GLOBAL_PERMUTATIONS and seconds > _ROUND_SECONDS:
            return len(waiting)
        limits.require_time(seconds, tr("Screen fewer variables at a time, or use fewer neighbors."))
        counts.draw_up_to(waiting, total, part)
    return 0


class _Counts:
    """For each candidate, its draws so far, and how many of them were at least and at most its own I."""

    def __init__(self, batches: Sequence[Batch], significance: Significance) -> None:
        sizes = [len(batch.candidates) for batch in batches]
        z = np.array([candidate.z for batch in batches for candidate in batch.candidates])
        self.significance = significance
        self._batches = batches
        self._starts = np.cumsum([0, *sizes])
        self._seconds_per_draw = np.repeat([batch.seconds_per_draw for batch in batches], sizes)
        self._exceedances = np.zeros((2, len(z)), np.int64)
        self.draws = np.zeros(len(z), np.int64)
        self.is_normal = np.full(len(z), significance.permutations == 0)
        if significance.permutations is None:
            self.is_normal = ~np.repeat([batch.is_permutable for batch in batches], sizes)
        self._undrawn_tails = np.where(self.is_normal, ndtr([-z, z]), cantelli_tails(z))

    def tails(self, standard_errors: float = 0.0) -> Array:
        """The upper and the lower tails, or what they would be if the counts were off by so many standard errors."""
        counts = self._exceedances + 1
        drawn = np.maximum(counts + standard_errors * np.sqrt(counts), 0) / (self.draws + 1)
        undrawn = self._undrawn_tails
        if standard_errors < 0:  # a bound sets no lower limit
            undrawn = np.where(self.is_normal | (undrawn == 1), undrawn, 0.0)
        return np.where(self.draws > 0, drawn, undrawn)

    def p(self, standard_errors: float = 0.0) -> Array:
        upper, lower = self.tails(standard_errors)
        return p_from_tails(upper, lower, self.significance.alternative)

    def in_doubt(self) -> Array:
        """Whether more draws may well change the verdict."""
        could_pass = self._passes(self.p(standard_errors=-2))
        must_pass = self._passes(self.p(standard_errors=2))
        return could_pass & ~must_pass & (self._exceedances.min(axis=0) < ENOUGH_EXCEEDANCES)

    def is_coarse(self) -> Array:
        """Whether the usual number of permutations would give a notably finer p-value."""
        is_bounded = (self.draws == 0) & (self._undrawn_tails.min(axis=0) <= 1 / (GLOBAL_PERMUTATIONS + 1))
        return ~is_bounded & (self._exceedances.min(axis=0) < EARLY_EXCEEDANCES)

    def seconds(self, chosen: Array, total: int) -> float:
        """About how long it takes to bring these candidates to so many draws."""
        return float((self._seconds_per_draw[chosen] * (total - self.draws[chosen])).sum())

    def draw_up_to(self, chosen: Array, total: int, progress: Progress) -> None:
        """Each piece of work has its own seed, so threads change nothing."""
        pieces = self._drawings(chosen, total)

        def run(number: int) -> tuple[Array, Array]:
            start, drawing = pieces[number]
            members, exceedances = drawing(generator(self.significance.seed, total, number))
            return start + members, exceedances

        threaded = all(batch.allows_threads for batch in self._batches)
        for candidates, exceedances in ordered_map(run, range(len(pieces)), progress, threaded):
            self._exceedances[:, candidates] += exceedances
        self.draws[chosen] = total

    def _drawings(self, chosen: Array, total: int) -> list[tuple[int, Drawing]]:
        """Each with the place of its batch's first candidate."""
        pieces = []
        by_batch = np.split(chosen, np.searchsorted(chosen, self._starts[1:-1]))
        for batch, start, own in zip(self._batches, self._starts, by_batch):
            for done in np.unique(self.draws[own]).tolist():
                members = own[self.draws[own] == done] - start
                pieces += [(start, drawing) for drawing in batch.drawings(members, total - done)]
        return pieces

    def _passes(self, p: Array) -> Array:
        return passes(adjust(p, self.significance.correction), self.significance.alpha)
