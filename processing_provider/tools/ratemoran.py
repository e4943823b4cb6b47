"""Moran's I for rates."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...algorithms import options
from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    choice,
    field,
)
from ..run import Run
from .families import GlobalTool

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class RateMoran(GlobalTool):
    tool_id = "ratemoran"
    title = tr("Moran's I for rates")
    keywords = tr("Moran, rate, disease, cases, population, Empirical Bayes, Oden, epidemiology, cluster")
    about = tr(
        "Tests whether a rate is clustered, allowing for the noisier rates of small populations.\n"
        "The Empirical Bayes index tests the spatial pattern alone. Oden's I*pop tests for any departure from one "
        "common risk, within regions or between neighbors, so it also responds to risks that differ at random."
    )
    references = ("assuncao", "oden1995")

    def variables(self) -> list[Parameter]:
        return [
            *groups.one_variable(label=tr("Cases"), about=tr("The number of cases or events, not a rate.")),
            field("POPULATION", tr("Population"), tr("The number at risk. Regions where it is 0 are left out.")),
            choice("METHOD", tr("Method"), tr("The Empirical Bayes index suits most studies."), options.RateMethod),
        ]

    def execute(self, run: Run, _outputs: Destinations) -> Findings:
        from ...algorithms.indicators.rates import rate_moran
        from ...ui.reports.global_reports import rate_readings
        from ..readers.inputs import read_sample, weights_of

        weights, method = weights_of(run, read_sample(run).data), run.choice("METHOD", options.RateMethod)
        result = rate_moran(weights, method, groups.significance(run), run.progress(35, 95))
        return self.conclude(
            run, result, weights, rate_readings(weights.data.names[0], weights.data.names[1], method), [tr("rate")]
        )
