"""Moran's I and Geary's c by distance."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms.options import Correction
from ...translation import tr
from .. import groups
from ..groups.significance_tests import OR_NORMAL
from ..parameters import (
    Parameter,
    advanced,
    flag,
)
from ..run import Run
from ..tool import RasterTwin, Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Correlogram(Tool):
    tool_id = "correlogram"
    title = tr("Correlogram")
    topic = Topic.SCALE
    keywords = tr("correlogram, Moran, Geary, distance, scale, patch size, incremental, distance band, direction")
    about = tr(
        "Shows up to what distance sites are alike, with Moran's I and Geary's c for each distance class.\n"
        "The first negative trough gives the patch size. In cumulative mode each class starts at 0, and the "
        "distance where z peaks is a good band for hot spots."
    )
    numbers: ClassVar = {
        "P_GLOBAL": tr("p-value of the whole Moran correlogram"),
        "REACH": tr("Distance up to which sites are significantly alike"),
        "PATCH_SIZE": tr("Patch size"),
        "PEAK_DISTANCE": tr("Distance where z first peaks, in cumulative mode"),
    }

    def declare(self) -> list[Parameter]:
        small_sample = tr("Cliff and Ord's correction of z and the normal test, at the chosen significance level.")
        steps = tr(
            "Counts distance in moves from neighbor to neighbor, like a chess piece. The next settings choose the "
            "neighbors."
        )
        return [
            *groups.one_variable(self.on_raster),
            *groups.classes(tr("the largest distance between sites, or a quarter of it in cumulative mode")),
            flag(
                "CUMULATIVE",
                tr("Cumulative: find the best distance band"),
                tr("Each class holds all pairs up to its limit."),
            ),
            *groups.measuring(self.on_raster, units_matter=True),
            groups.detrending(),
            *groups.testing(OR_NORMAL, Correction.PROGRESSIVE, ordered=True),
            *advanced(
                flag("SMALL_SAMPLE", tr("Small-sample correction"), small_sample),
                flag("STEPS", tr("Measure in steps along the neighbors"), steps),
                *groups.neighbors(self.on_raster, row_standardize=None),
            ),
            groups.class_table(
                "moran_i, moran_z, moran_p, moran_padj, geary_c, geary_z, geary_p, geary_padj, covariance"
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.structure.correlogram import correlogram, in_steps
        from ...ui.reports.correlogram_reports import correlogram_findings
        from ..readers.inputs import read_detrended
        from ..writers.vector import write_table

        data, significance = read_detrended(run), groups.significance(run)
        if run.flag("STEPS"):
            data = in_steps(data, groups.neighbor_rule(run), run.progress(25, 35))
        modes = run.flag("CUMULATIVE"), run.flag("SMALL_SAMPLE")
        result = correlogram(data, groups.class_rule(run), significance, *modes, run.progress(35, 95))
        write_table(outputs, "OUTPUT", result.columns())
        run.publish(
            P_GLOBAL=result.moran.global_p,
            REACH=result.moran.reach,
            PATCH_SIZE=result.patch_size,
            PEAK_DISTANCE=result.peak_distance,
        )
        return correlogram_findings(result, significance)


class RasterCorrelogram(RasterTwin, Correlogram):
    pass
