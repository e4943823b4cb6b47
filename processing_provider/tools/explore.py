"""From a layer to an answer, with no settings."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    layer_output,
    raster_output,
)
from ..run import Run
from ..tool import RasterTwin, Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Explore(Tool):
    tool_id = "explore"
    title = tr("Explore the spatial pattern")
    topic = Topic.START
    merges_by_default = True
    keywords = tr("explore, automatic, overview, Moran, LISA, hot spot, cluster, correlogram, variogram")
    about = tr(
        "Tells whether there is a pattern, at what scale and where, with nothing to set.\n"
        "It checks the data, picks neighbors from the correlogram, and gives Moran's I, the cluster and hot-spot maps "
        "and the variogram. The report says why each choice was made and what to run next."
    )
    numbers: ClassVar = {
        "STATISTIC": tr("Moran's I"),
        "Z_SCORE": tr("z-score"),
        "P_VALUE": tr("p-value"),
        "BAND_DISTANCE": tr("The distance band picked, if any"),
        "SIGNIFICANT": tr("Significant sites in the LISA map"),
        "RANGE": tr("Range of the variogram"),
    }

    def declare(self) -> list[Parameter]:
        output = raster_output if self.on_raster else layer_output
        return [
            *groups.one_variable(self.on_raster),
            *groups.measuring(self.on_raster),
            *advanced(groups.seed()),
            output("OUTPUT", tr("LISA clusters"), tr("As the LISA tool gives them.")),
            output("HOTSPOTS", tr("Hot spots"), tr("As the hot-spot tool gives them."), optional=True),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.exploration import explore
        from ...ui.reports.exploration_reports import exploration_findings
        from ..readers.inputs import read_input
        from ..writers.maps import LocalWriter

        found = read_input(run)
        lisa, hot_spots = LocalWriter(outputs, found), LocalWriter(outputs, found, "HOTSPOTS")
        result = explore(found.data, run.count("SEED"), run.progress(20, 80), (lisa.receive, hot_spots.receive))
        lisa.finish(result.lisa, run.progress(80, 88))
        hot_spots.finish(result.hot_spots, run.progress(88, 95))
        run.publish(
            STATISTIC=result.moran.statistic,
            Z_SCORE=result.moran.z_score,
            P_VALUE=result.moran.p,
            BAND_DISTANCE=result.band,
        )
        run.publish(SIGNIFICANT=result.lisa.significant, RANGE=result.variogram.range)
        return exploration_findings(result, (lisa.preview, hot_spots.preview))


class RasterExplore(RasterTwin, Explore):
    def group(self) -> str:
        return self.topic.value

    def groupId(self) -> str:
        return self.topic.name.lower()
