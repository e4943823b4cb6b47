"""Bivariate Moran's I."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
)
from ..run import Run
from .families import INDEPENDENCE, GlobalTool

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class BivariateMoran(GlobalTool):
    tool_id = "bivariatemoran"
    title = tr("Bivariate Moran's I")
    keywords = tr("Moran, bivariate, two variables, cross-correlation, spatial lag")
    about = tr(
        "Tests whether one field is related to a second field at the neighbors.\n"
        "Two patchy fields often give a large value though unrelated, so the finding rests on a test that allows for "
        "each one's own autocorrelation. To test their correlation at the same sites, use the correlation test."
    )
    references = ("wartenberg",)
    numbers: ClassVar = {**GlobalTool.numbers, **INDEPENDENCE}

    def variables(self) -> list[Parameter]:
        return groups.two_variables(tr("The field that is taken at the neighbors."))

    def execute(self, run: Run, _outputs: Destinations) -> Findings:
        from ...algorithms.indicators.global_indicators import bivariate_moran
        from ...ui.reports.global_reports import bivariate_readings
        from ..readers.inputs import read_sample, weights_of

        weights = weights_of(run, read_sample(run).data)
        result = bivariate_moran(weights, groups.significance(run), run.progress(35, 95))
        run.publish(P_INDEPENDENT=result.p_independent)
        return self.conclude(run, result, weights, bivariate_readings(*weights.data.names))
