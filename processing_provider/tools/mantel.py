"""The simple and partial Mantel tests."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms import options
from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    choice,
    field,
    flag,
)
from ..run import Run
from ..tool import Tool, Topic
from .families import INDEPENDENCE, GlobalTool

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Mantel(Tool):
    tool_id = "mantel"
    title = tr("Mantel test")
    topic = Topic.SCALE
    keywords = tr(
        "Mantel, partial, isolation by distance, distance decay, dissimilarity, genetic distance, multivariate"
    )
    about = tr(
        "Tests whether sites differ more the farther apart they are, or the more they differ in a second set of "
        "fields.\n"
        "The partial test holds distance, or a third set of fields, fixed. With second fields, the finding allows for "
        "the autocorrelation of both sets."
    )
    numbers: ClassVar = {
        "STATISTIC": tr("Mantel r"),
        **{name: GlobalTool.numbers[name] for name in ("Z_SCORE", "P_VALUE", "P_PERMUTATION", "N")},
        **INDEPENDENCE,
    }

    def declare(self) -> list[Parameter]:
        second = tr("For the second fields and the control fields.")
        return [
            *groups.several_variables(False, tr("The variables to compare the sites by."), optional=True),
            *groups.dissimilarity(),
            field(
                "FIELDS2",
                tr("Second fields, instead of distance"),
                tr("Such as environmental variables."),
                optional=True,
                several=True,
            ),
            flag("PARTIAL", tr("Hold distance fixed (partial test)"), tr("Needs second fields.")),
            *advanced(
                field(
                    "CONTROL_FIELDS",
                    tr("Fields to hold fixed"),
                    tr("A partial test that holds these fixed, not distance."),
                    optional=True,
                    several=True,
                ),
                choice(
                    "DISSIMILARITY2",
                    tr("Second dissimilarity"),
                    second,
                    options.Dissimilarity,
                    options.Dissimilarity.STANDARDIZED,
                ),
            ),
            *groups.ready_matrix(),
            *groups.measuring(),
            *groups.testing(),
        ]

    def execute(self, run: Run, _outputs: Destinations) -> Findings:
        from ...algorithms.structure.dissimilarity import comparison_matrices
        from ...algorithms.structure.mantel import mantel_test
        from ...ui.reports.mantel_reports import mantel_findings
        from ..readers.inputs import read_matrix

        (sample, matrix), significance = read_matrix(run), groups.significance(run)
        kind, correlation = (
            run.choice("DISSIMILARITY2", options.Dissimilarity),
            run.choice("CORRELATION", options.Correlation),
        )
        others = comparison_matrices(
            sample, run.fields("FIELDS2"), run.fields("CONTROL_FIELDS"), run.flag("PARTIAL"), kind, run.progress(30, 40)
        )
        result = mantel_test(
            matrix,
            *others,
            correlation,
            significance,
            run.progress(40, 95),
            sample.space if run.fields("FIELDS2") else None,
        )
        run.publish(**{name: getattr(result, name.lower()) for name in self.numbers})
        return mantel_findings(result, sample, correlation, significance)
