"""Cases at each site and step, against one risk for the whole population."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..baselines.baseline import BinomialBaseline
from ..data.doubts import Doubt
from ..data.sample import Features
from ..errors import AnalysisError
from ..incidents.excess import neighborhood_sums
from ..neighbors.network import Neighborhoods, require_contrast
from ..neighbors.weights import Weights
from ..options import StepReference
from .counts import pooled_excess_z, table_of_counts
from .steps import Steps
from .value_steps import StepScores


class CaseSteps:
    """The binomial test of a neighborhood's cases, in a step and ``window`` earlier ones, by its share of the people.

    The first half of the network's variables are the cases of each time, and the second half their populations.
    Against each step itself, a step's cases are dealt over its people. Against all steps, all cases are dealt over
    the people of all steps.
    """

    def __init__(self, network: Weights, steps: Steps, window: int, reference: StepReference) -> None:
        require_contrast(network.data.n, network.count.sum(), binary=True)
        has_none = ~(np.nansum(network.values[steps.variables], axis=1) > 0)
        self.network = network
        self.steps = steps.without(has_none, tr("Steps left out for having no cases: {{names}}."))
        self.description = tr("Exact binomial p-values")
        self.reference = reference
        self._window = window
        variables = self.steps.variables
        people_variables = variables + len(network.values) // 2
        self.table = table_of_counts(network.values, variables, np.ones(len(variables)), people_variables)
        self._is_known = np.isfinite(network.values[variables])
        self.gaps = int((~self._is_known).sum())
        cases = np.nan_to_num(network.values[variables])
        people = np.nan_to_num(network.values[people_variables])
        self.totals = cases.sum(axis=1)
        risks = self.totals / people.sum(axis=1)
        self.overall = np.log(risks)
        if reference == StepReference.ALL_STEPS:
            risks = np.full(len(risks), cases.sum() / people.sum())
        self.expected: Array | None = people * risks[:, None]
        self._expected_by_step = self.expected.sum(axis=1)
        self._observed_around = neighborhood_sums(network, cases)
        self._expected_around = neighborhood_sums(network, self.expected)

    def scores(self, neighborhoods: Neighborhoods) -> Iterator[StepScores]:
        for step in range(len(self.steps)):
            span = slice(max(0, step - self._window), step + 1)
            dealt = slice(None) if self.reference == StepReference.ALL_STEPS else span
            baseline = BinomialBaseline(self._expected_by_step[dealt], self.totals[dealt].sum(), tr("the population"))
            observed = self._observed_around[span].sum(axis=0)
            expected = self._expected_around[span].sum(axis=0)
            z = baseline.z(observed, expected)
            tails = baseline.tails(observed, expected)
            trend_value = ratio(self._observed_around[step], self._expected_around[step])
            untested = np.flatnonzero(~self._is_known[step] | (neighborhoods.count == 0))
            z[untested] = trend_value[untested] = tails[:, untested] = np.nan
            yield StepScores(z, tails, trend_value)

    def pooled_z(self, levels: Array, sites: Array) -> Array:
        return pooled_excess_z(levels, self._expected_around[:, sites], self.table.dispersion)


def paired_with_people(features: Features, cases: Sequence[str], population: str) -> tuple[Features, list[str]]:
    """The features with a population for each field of cases, and those columns' names.

    A count and its population are either both known or both missing, so that their sums cover the same rows.
    """
    people = _counts(features, population)
    columns = {}
    names = []
    stranded = 0.0
    for field in cases:
        counts = _counts(features, field)
        stranded += np.nansum(counts[~(people > 0)])
        is_known = np.isfinite(counts) & (people > 0)
        names.append(tr("{population} for {cases}", population=population, cases=field))
        columns[field] = np.where(is_known, counts, np.nan)
        columns[names[-1]] = np.where(is_known, people, np.nan)
    doubt = tr(
        "Cases left out, as their population “{name}” is 0 or missing: {count:,.6g}.", name=population, count=stranded
    )
    paired = replace(
        features,
        columns={**features.columns, **columns},
        counts=(*features.counts, *names),
        warnings=(*features.warnings, Doubt(doubt)) if stranded else features.warnings,
    )
    return paired, names


def _counts(features: Features, field: str) -> Array:
    counts = features.numbers(field)
    if (counts < 0).any():
        raise AnalysisError(
            tr(
                "Counts cannot be negative, and “{field}” is in {row}. Correct it, or list it as a missing-value code.",
                field=field,
                row=features.row_name(int(np.argmax(counts < 0))),
            )
        )
    return counts
