"""The spline correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...translation import tr
from .. import groups
from ..parameters import (
    TABLES,
    Parameter,
    advanced,
    integer,
    layer_output,
    number,
)
from ..run import Run
from ..tool import Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class SplineCorrelogram(Tool):
    tool_id = "splinecorrelogram"
    title = tr("Spline correlogram")
    topic = Topic.SCALE
    keywords = tr("spline, correlogram, nonparametric covariance, ncf, bootstrap, correlation length, scale")
    about = tr(
        "Shows correlation as a smooth curve over distance, with a confidence envelope and no classes to choose.\n"
        "The curve first crosses 0 where sites are no more alike than any two in the area."
    )
    numbers: ClassVar = {
        "X_INTERCEPT": tr("Distance where the curve first crosses 0"),
        "Y_INTERCEPT": tr("Correlation at distance 0"),
        "P_STRUCTURE": tr("p-value that near sites are no more alike than far ones"),
    }

    def declare(self) -> list[Parameter]:
        return [
            *groups.several_variables(False, tr("One field; or three or more, over which the sites are correlated.")),
            groups.max_distance(tr("the largest distance between sites, or less if the pattern is fine")),
            *groups.measuring(units_matter=True),
            *advanced(
                number(
                    "DF",
                    tr("Degrees of freedom"),
                    tr("More let the curve bend more. If not set: the root of the number of sites, or fewer."),
                ),
                integer("BOOTSTRAPS", tr("Bootstrap samples"), tr("For the envelope. 0 gives none."), 999, most=99_999),
                groups.seed(),
                groups.alpha(),
            ),
            layer_output("OUTPUT", tr("Curve"), tr("distance, corr, and the envelope's lower and upper."), TABLES),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.structure.spline_correlogram import spline_correlogram
        from ...ui.reports.correlogram_reports import spline_findings
        from ..readers.inputs import read_sample
        from ..writers.vector import write_table

        significance, curve = groups.significance(run), (run.number("DF"), run.number("MAX_DISTANCE"))
        result = spline_correlogram(
            read_sample(run).data,
            *curve,
            run.count("BOOTSTRAPS"),
            significance.alpha,
            significance.seed,
            run.progress(20, 95),
        )
        write_table(outputs, "OUTPUT", result.columns())
        run.publish(X_INTERCEPT=result.x_intercept, Y_INTERCEPT=result.y_intercept, P_STRUCTURE=result.p_structure)
        return spline_findings(result, significance.seed)
