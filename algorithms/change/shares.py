"""The table of places by steps for cases and controls, in which a region's share of cases is compared with its own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio
from .counts import CountTable, RegionCounts, table_of_counts

LEAST_NARROWING = 0.5  # a rule of thumb; below it, the scaled binomial's tails are thinner than the hypergeometric's
_FITTING_ROUNDS = 8


@dataclass(frozen=True)
class ShareTable(CountTable):
    """The odds of a case are a region's level × its step's ``odds``, so that nothing changes.

    The cases are among the events that they are compared with, so their variance is narrowed by the share of controls.
    ``design_effects`` has, for each site, the sum over its events of how much a shared label widens it.
    """

    odds: Array
    design_effects: Array

    def _regions(self, summed: Callable[[Callable[[Array], Array]], Array], is_relative: bool) -> RegionCounts:
        cases = summed(lambda values: values[self.cases])
        events = summed(lambda values: values[self.people])
        chances = _fitted_chances(cases, events, self.odds if is_relative else np.ones(len(cases)))
        expected = events * chances
        narrowing = ratio((expected * (1 - chances)).sum(axis=0), expected.sum(axis=0), 1.0)
        widening = ratio(summed(lambda _: self.design_effects[None])[0], events.sum(axis=0), 1.0)
        dispersion = np.maximum(narrowing, LEAST_NARROWING) * widening
        if self.dispersion > 1:
            dispersion = np.maximum(dispersion, self._dispersions(summed))
        return RegionCounts(cases, expected, dispersion, is_exact=False)


def table_of_shares(values: Array, design_effects: Array) -> ShareTable:
    """The first half of the ``values``, (variables, sites), are each step's cases, and the second half its events."""
    steps = np.arange(len(values) // 2)
    table = table_of_counts(values, steps, np.ones(len(steps)), steps + len(steps))
    cases, events = np.split(values.sum(axis=1), 2)
    return ShareTable(**vars(table), odds=(cases + 0.5) / (events - cases + 0.5), design_effects=design_effects)


def _fitted_chances(cases: Array, events: Array, odds: Array) -> Array:
    """Of a case, by step and region, so that each region expects the cases that it has."""
    total_cases = cases.sum(axis=0)
    total_odds = (total_cases + 0.5) / (events.sum(axis=0) - total_cases + 0.5)
    levels = total_odds / odds.mean()
    for _ in range(_FITTING_ROUNDS):
        local_odds = np.outer(odds, levels)
        chances = local_odds / (1 + local_odds)
        expected = (events * chances).sum(axis=0)
        levels = levels * ratio(total_odds * (events.sum(axis=0) - expected), expected, 1.0)
    return chances
