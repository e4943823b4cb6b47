"""The Mantel correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms import options
from ...algorithms.options import Correction
from ...translation import tr
from .. import groups
from ..groups.significance_tests import AS_NEEDED
from ..parameters import (
    Parameter,
)
from ..run import Run
from ..tool import RasterTwin, Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class MantelCorrelogram(Tool):
    tool_id = "mantelcorrelogram"
    title = tr("Mantel correlogram")
    topic = Topic.SCALE
    keywords = tr("Mantel, correlogram, multivariate, community, species, Bray-Curtis, genetic distance, scale")
    about = tr(
        "Shows up to what distance sites are alike in many variables at once, such as species counts.\n"
        "A positive value means that the sites in a distance class are more alike than the other pairs."
    )
    numbers: ClassVar = {
        "P_GLOBAL": tr("p-value of the whole correlogram"),
        "REACH": tr("Distance up to which sites are significantly alike"),
    }

    def declare(self) -> list[Parameter]:
        return [
            *groups.several_variables(self.on_raster, tr("The variables to compare the sites by."), optional=True),
            *groups.dissimilarity(),
            *groups.classes(),
            *groups.measuring(self.on_raster, units_matter=True),
            *([groups.sample_size(5000)] if self.on_raster else groups.ready_matrix()),
            *groups.testing(AS_NEEDED, Correction.PROGRESSIVE, ordered=True),
            groups.class_table("mantel_r, z, p, padj"),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.structure.mantel import mantel_correlogram
        from ...ui.reports.mantel_reports import mantel_correlogram_findings
        from ..readers.inputs import read_matrix
        from ..writers.vector import write_table

        (sample, matrix), significance = read_matrix(run), groups.significance(run)
        correlation = run.choice("CORRELATION", options.Correlation)
        result = mantel_correlogram(
            sample, matrix, groups.class_rule(run), correlation, significance, run.progress(30, 95)
        )
        write_table(outputs, "OUTPUT", result.columns())
        run.publish(P_GLOBAL=result.tests.global_p, REACH=result.tests.reach)
        return mantel_correlogram_findings(result, correlation, significance)


class RasterMantelCorrelogram(RasterTwin, MantelCorrelogram):
    pass
