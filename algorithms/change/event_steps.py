"""Counts of events at each site and step, against events that fall at random."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, ratio
from ..baselines.compound import CompoundBaseline, baseline_of_events
from ..incidents.counting import Counted
from ..incidents.excess import describe_test, neighborhood_sums
from ..neighbors.network import Neighborhoods
from ..neighbors.weights import Weights
from ..options import StepReference
from .counts import pooled_excess_z, table_of_counts
from .steps import Steps
from .value_steps import StepScores

_WHOLE = np.ones(1)  # an exposure of which any region's is its share


class EventSteps:
    """The test of ``Excess``, on the events of a step and of ``window`` earlier ones.

    Against each step itself, those events are dealt over the sites. Against all steps, all events are dealt over the
    sites and over time, where ``lengths`` are the steps'. ``event_steps`` has each event's step.

    The trend is taken of the observed over the expected number, since z grows with the number of events alone.
    """

    gaps = 0

    def __init__(
        self,
        network: Weights,
        counted: Counted,
        exposure: Array,
        event_steps: Array,
        steps: Steps,
        lengths: Array,
        window: int,
        reference: StepReference,
    ) -> None:
        self.network = network
        self.steps = steps
        self.reference = reference
        self.totals = np.bincount(event_steps)
        self.overall = np.log(self.totals / lengths)
        self.table = table_of_counts(network.values, steps.variables, lengths)
        self._shares = np.minimum(neighborhood_sums(network, exposure) / exposure.sum(), 1)
        self._spans = [slice(max(0, step - window), step + 1) for step in range(len(steps))]
        if reference == StepReference.ALL_STEPS:
            self._totals = counted.events.n * lengths / lengths.sum()
            self._parts = [lengths[span].sum() / lengths.sum() for span in self._spans]
            repeats = [counted.repeats(steps=event_steps // (window + 1))] * len(steps)
        else:
            self._totals = self.totals
            self._parts = [1.0] * len(steps)
            order = np.argsort(event_steps)
            ends = np.append(0, np.cumsum(self._totals))
            repeats = [counted.repeats(order[ends[span.start] : ends[span.stop]]) for span in self._spans]
        self.expected = np.outer(self._totals, exposure / exposure.sum())
        self._baselines = [baseline_of_events(_WHOLE, each) for each in repeats]
        compound = [each for each in self._baselines if isinstance(each, CompoundBaseline)]
        self.description = describe_test((compound or self._baselines)[0])

    def scores(self, neighborhoods: Neighborhoods) -> Iterator[StepScores]:
        observed = neighborhood_sums(self.network, neighborhoods.values)
        islands = np.flatnonzero(neighborhoods.count == 0)
        for step, (span, part, baseline) in enumerate(zip(self._spans, self._parts, self._baselines)):
            pooled = observed[span].sum(axis=0)
            shares = self._shares * part
            z = baseline.z(pooled, shares)
            tails = np.where(shares > 0, baseline.tails(pooled, shares), 1)
            trend_value = ratio(observed[step], self._shares * self._totals[step], 0.0)
            z[islands] = trend_value[islands] = tails[:, islands] = np.nan
            yield StepScores(z, tails, trend_value)

    def pooled_z(self, levels: Array, sites: Array) -> Array:
        return pooled_excess_z(levels, np.outer(self._totals, self._shares[sites]), self.table.dispersion)
