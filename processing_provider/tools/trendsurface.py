"""The polynomial trend surface."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    integer,
    layer_output,
)
from ..run import Run
from ..tool import Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class TrendSurface(Tool):
    tool_id = "trendsurface"
    title = tr("Trend surface")
    topic = Topic.MODELS
    keywords = tr("trend surface, polynomial, gradient, detrend, residuals")
    about = tr(
        "Fits a smooth surface to the broad pattern, and gives what is left as residuals.\n"
        "Degree 1 is a plane, and 2 can have one hill or hollow. The report tests whether each degree adds anything."
    )
    numbers: ClassVar = {
        "R_SQUARED": tr("R²"),
        "ADJUSTED_R_SQUARED": tr("Adjusted R²"),
        "F": tr("F"),
        "P_VALUE": tr("p-value of F"),
        "P_SPATIAL": tr("p-value that allows for patchy residuals"),
    }

    def declare(self) -> list[Parameter]:
        return [
            *groups.one_variable(),
            integer("DEGREE", tr("Degree"), tr("The highest power of the coordinates."), 2, 1, 6),
            *advanced(groups.alpha()),
            layer_output(
                "OUTPUT",
                tr("Trend and residuals"),
                tr("The input's features with trend_fit and trend_res, coloured by the residual."),
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.models.trend import trend_surface
        from ...algorithms.models.trend_test import trend_p
        from ...ui.reports.model_reports import trend_findings
        from ..readers.inputs import read_sample
        from ..writers.maps import write_diverging

        found = read_sample(run)
        result = trend_surface(found.data, run.count("DEGREE"), progress=run.progress(20, 85))
        write_diverging(outputs, "OUTPUT", found.origin, result.columns(), "trend_res")
        run.publish(**{name: getattr(result, name.lower()) for name in self.numbers if name != "P_SPATIAL"})
        run.publish(P_SPATIAL=(p_spatial := trend_p(result, run.progress(98, 98))))
        return trend_findings(result, p_spatial, run.amount("ALPHA"))
