"""The cross-correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms.options import Correction
from ...translation import tr
from .. import groups
from ..groups.significance_tests import OR_NORMAL
from ..parameters import (
    Parameter,
)
from ..run import Run
from ..tool import Tool, Topic
from .families import INDEPENDENCE

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class CrossCorrelogram(Tool):
    tool_id = "crosscorrelogram"
    title = tr("Cross-correlogram")
    topic = Topic.SCALE
    keywords = tr("cross-correlation, correlogram, bivariate, two variables, lag, shift, direction")
    about = tr(
        "Shows how one field is correlated with another at each distance, starting from the same site.\n"
        "With a direction, lags are signed: a positive lag takes the second field ahead of the first along that "
        "direction."
    )
    numbers: ClassVar = {"R": tr("Correlation at lag 0"), **INDEPENDENCE}

    def declare(self) -> list[Parameter]:
        return [
            *groups.two_variables(tr("The field that is taken at a distance.")),
            *groups.classes(),
            *groups.measuring(units_matter=True),
            groups.detrending(),
            *groups.testing(OR_NORMAL, Correction.PROGRESSIVE, ordered=True),
            groups.class_table("cross_r, z, p, padj, p_indep"),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.models.trend import detrended
        from ...algorithms.structure.cross_correlogram import cross_correlogram
        from ...ui.reports.correlogram_reports import cross_findings
        from ..readers.inputs import read_sample
        from ..writers.vector import write_table

        sample = detrended(read_sample(run).data, run.count("TREND_DEGREE"), run.progress(20, 25))
        result = cross_correlogram(sample, groups.class_rule(run), groups.significance(run), run.progress(25, 95))
        write_table(outputs, "OUTPUT", result.columns())
        run.publish(R=result.r, P_INDEPENDENT=result.p_independent)
        return cross_findings(result, groups.significance(run))
