"""Join counts."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms.options import Correction
from ...translation import tr
from .. import groups
from ..groups.significance_tests import OR_NORMAL
from ..parameters import (
    TABLES,
    Parameter,
    layer_output,
)
from ..run import Run
from ..tool import RasterTwin, Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class JoinCounts(Tool):
    tool_id = "joincounts"
    title = tr("Join counts")
    topic = Topic.GLOBAL
    keywords = tr("join count, categories, classes, binary, presence, absence, land cover, cluster")
    about = tr(
        "Tests whether categories cluster, by counting the neighbors of each pair of categories.\n"
        "Clustering shows as more joins within a category, and fewer between unlike ones, than expected."
    )
    numbers: ClassVar = {
        "UNLIKE_JOINS": tr("Joins between unlike categories"),
        "EXPECTED": tr("Their expected number"),
        "Z_SCORE": tr("Their z-score"),
        "P_VALUE": tr("Their p-value"),
    }

    def declare(self) -> list[Parameter]:
        return [
            *groups.one_variable(self.on_raster, about=tr("Two or more categories, as text or as codes.")),
            *groups.neighborhood(self.on_raster, row_standardize=False),
            *groups.testing(OR_NORMAL, Correction.HOLM),
            layer_output(
                "OUTPUT", tr("Table of joins"), tr("join, observed, expected, variance, z, p, padj, p_normal."), TABLES
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.indicators.join_counts import join_counts
        from ...ui.reports.global_reports import join_count_findings
        from ..readers.inputs import network_of, read_input
        from ..writers.vector import write_table

        network, significance = network_of(run, read_input(run, categorical=True).data), groups.significance(run)
        result = join_counts(network, significance, run.progress(35, 95))
        write_table(outputs, "OUTPUT", result.columns())
        run.publish(
            UNLIKE_JOINS=result.observed[-1], EXPECTED=result.expected[-1], Z_SCORE=result.z[-1], P_VALUE=result.p[-1]
        )
        return join_count_findings(result, network, significance)


class RasterJoinCounts(RasterTwin, JoinCounts):
    pass
