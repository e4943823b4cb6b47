"""The two-dimensional periodogram."""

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
    raster_output,
)
from ..run import Run
from ..tool import Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Periodogram(Tool):
    tool_id = "periodogram"
    title = tr("Periodogram of a raster")
    topic = Topic.RASTER
    on_raster = True
    keywords = tr("periodogram, spectrum, spectral, Fourier, wavelength, stripes, banding, direction, raster")
    about = tr(
        "Finds repeating patterns in a raster, such as dunes, stripes or planting rows, with their wavelength and "
        "direction.\n"
        "The direction is the one across the crests. By default a plane is removed first, since a trend would swamp "
        "the waves."
    )
    numbers: ClassVar = {
        "WAVELENGTH": tr("Wavelength of the strongest wave"),
        "DIRECTION": tr("Its direction"),
        "SHARE": tr("Its share of the variance"),
        "P_VALUE": tr("Its p-value against white noise"),
        "P_BACKGROUND": tr("p-value of the wave that stands out most, against the smooth spectrum around it"),
        "REPEAT_WAVELENGTH": tr("Wavelength of that wave, if it is significant"),
        "REPEAT_DIRECTION": tr("Its direction"),
    }

    def declare(self) -> list[Parameter]:
        return [
            *groups.one_variable(on_raster=True),
            *groups.measuring(on_raster=True, units_matter=True),
            groups.detrending(1),
            *advanced(
                integer("PEAKS", tr("Waves to list"), tr("The strongest local peaks of the periodogram."), 10, 1),
                groups.alpha(),
            ),
            layer_output("OUTPUT", tr("Strongest waves"), tr("rank, wavelength, direction, share, p."), TABLES),
            raster_output(
                "PERIODOGRAM",
                tr("Periodogram"),
                tr("The share of the variance by frequency east and north. It has no CRS."),
                optional=True,
                by_default=False,
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.models.trend import detrended
        from ...algorithms.structure.periodogram import periodogram
        from ...ui.reports.periodogram_reports import periodogram_findings
        from ...ui.styles import ramp_style
        from ..readers.inputs import read_grid
        from ..writers.raster import write_image
        from ..writers.vector import write_table

        grid = detrended(read_grid(run).data, run.count("TREND_DEGREE"), run.progress(20, 40))
        result = periodogram(grid, run.count("PEAKS"), run.progress(40, 90))
        write_table(outputs, "OUTPUT", result.columns())
        write_image(
            outputs,
            "PERIODOGRAM",
            result.frame,
            {"share of variance": result.power},
            ramp_style(0, result.share[-1] / 2),
        )
        run.publish(
            WAVELENGTH=result.wavelength[0], DIRECTION=result.direction[0], SHARE=result.share[0], P_VALUE=result.p[0]
        )
        alpha = run.amount("ALPHA")
        wavelength, direction = result.repeat_at(alpha) or (None, None)
        run.publish(P_BACKGROUND=result.p_background, REPEAT_WAVELENGTH=wavelength, REPEAT_DIRECTION=direction)
        return periodogram_findings(result, alpha)
