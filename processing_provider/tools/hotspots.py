"""Getis-Ord Gi* and Gi."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    flag,
)
from ..run import Run
from ..tool import RasterTwin
from .families import LocalTool

if TYPE_CHECKING:
    from ...algorithms.indicators.local_indicators import LocalIndicator
    from ...algorithms.neighbors.network import Network


class HotSpots(LocalTool):
    tool_id = "hotspots"
    title = tr("Hot spots (Getis-Ord Gi*)")
    keywords = tr("hot spot, hotspot, cold spot, Getis, Ord, Gi*, cluster")
    about = tr(
        "Maps the neighborhoods whose values are unusually high or low.\n"
        "The classes are 90, 95 and 99% confidence on the adjusted p-value. The p-values are exact, so they "
        "hold for counts and skewed values too. To choose a distance band, run the correlogram in cumulative mode."
    )
    references = ("getis", "ord")
    row_standardize = False
    output_label = tr("Hot spots")
    columns_help = tr("gi_mean (the neighborhood's weighted mean), gi_z, gi_p, gi_padj and gi_bin (−3 to 3)")
    codes_help = tr(
        "−3 to −1 cold spots at 99, 95 and 90% confidence, 0 not significant, 1 to 3 hot spots at 90, 95 and 99%"
    )

    def variables(self) -> list[Parameter]:
        about = tr("On gives Gi*, in which a site is part of its own neighborhood. Off gives Gi.")
        return [
            *groups.one_variable(self.on_raster),
            *advanced(flag("INCLUDE_SELF", tr("Include the site itself"), about, True)),
        ]

    def indicator(self, run: Run, network: Network) -> LocalIndicator:
        from ...algorithms.indicators.local_indicators import GetisOrd

        return GetisOrd(network, run.flag("INCLUDE_SELF"))


class RasterHotSpots(RasterTwin, HotSpots):
    pass
