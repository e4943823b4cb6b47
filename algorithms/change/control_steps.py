"""Cases at each site and step, against the controls of that step."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..baselines.baseline import HypergeometricBaseline
from ..incidents.counting import Counted
from ..incidents.excess import describe_test, neighborhood_sums
from ..neighbors.network import Neighborhoods
from ..options import StepReference
from .counts import pooled_excess_z, table_of_counts
from .steps import Steps
from .value_steps import StepScores


class ControlSteps:
    """The hypergeometric test of a neighborhood's cases among its events, in a step and ``window`` earlier ones.

    The first half of the network's variables are each step's cases, and the second half all its events. Against each
    step itself, a step's labels are dealt over its events. Against all steps, all labels are dealt over all events.
    """

    gaps = 0

    def __init__(
        self, counted: Counted, is_case: Array, event_steps: Array, steps: Steps, window: int, reference: StepReference
    ) -> None:
        self.steps = steps
        self.reference = reference
        self._window = window
        cases = counted.by_step(event_steps, is_case)
        events = counted.by_step(event_steps)
        names = [*steps.labels, *(tr("all events in {step}", step=label) for label in steps.labels)]
        self.network = counted.with_counts(np.vstack([cases, events]), names)
        variables = steps.variables
        self.table = table_of_counts(self.network.values, variables, np.ones(len(steps)), variables + len(steps))
        self.totals = cases.sum(axis=1)
        shares = self.totals / events.sum(axis=1)
        self.overall = np.log(np.maximum(self.totals, 0.5) / events.sum(axis=1))
        if reference == StepReference.ALL_STEPS:
            shares = np.full(len(steps), is_case.mean())
        self.expected = events * shares[:, None]
        self._ratios = ratio(neighborhood_sums(self.network, cases), neighborhood_sums(self.network, self.expected))

        weights = counted.shared_labels(is_case, event_steps // (window + 1)).weights
        self._tested_cases = counted.by_step(event_steps, weights * is_case)
        self._tested_events = counted.by_step(event_steps, weights)
        self.description = describe_test(self._baseline(slice(None)))

    def scores(self, neighborhoods: Neighborhoods) -> Iterator[StepScores]:
        islands = np.flatnonzero(neighborhoods.count == 0)
        for step in range(len(self.steps)):
            span = slice(max(0, step - self._window), step + 1)
            baseline = self._baseline(slice(None) if self.reference == StepReference.ALL_STEPS else span)
            cases = neighborhood_sums(self.network, self._tested_cases[span].sum(axis=0))
            events = neighborhood_sums(self.network, self._tested_events[span].sum(axis=0))
            z = baseline.z(cases, events)
            tails = baseline.tails(cases, events)
            trend_value = self._ratios[step].copy()
            z[islands] = trend_value[islands] = tails[:, islands] = np.nan
            yield StepScores(z, tails, trend_value)

    def pooled_z(self, levels: Array, sites: Array) -> Array:
        return pooled_excess_z(levels, neighborhood_sums(self.network, self.expected)[:, sites], self.table.dispersion)

    def _baseline(self, dealt: slice) -> HypergeometricBaseline:
        events = self._tested_events[dealt].sum(axis=0)
        return HypergeometricBaseline(events, self._tested_cases[dealt].sum(), tr("the other events"))
