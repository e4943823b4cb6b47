"""The provider, and the list of its tools."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ..translation import tr
from .tool import ROOT, Tool, icon_of
from .tools.bivariatelisa import BivariateLisa
from .tools.bivariatemoran import BivariateMoran
from .tools.correlationtest import CorrelationTest, RasterCorrelationTest
from .tools.correlogram import Correlogram, RasterCorrelogram
from .tools.crosscorrelogram import CrossCorrelogram
from .tools.explore import Explore, RasterExplore
from .tools.gamma import Gamma
from .tools.geary import Geary, RasterGeary
from .tools.generalg import GeneralG, RasterGeneralG
from .tools.hotspots import HotSpots, RasterHotSpots
from .tools.joincounts import JoinCounts, RasterJoinCounts
from .tools.kriging import Kriging
from .tools.lisa import Lisa, RasterLisa
from .tools.localgeary import LocalGeary, RasterLocalGeary
from .tools.mantel import Mantel
from .tools.mantelcorrelogram import MantelCorrelogram, RasterMantelCorrelogram
from .tools.moran import Moran, RasterMoran
from .tools.multispati import Multispati
from .tools.periodogram import Periodogram
from .tools.ratemoran import RateMoran
from .tools.regression import Regression
from .tools.simulate import Simulate
from .tools.splinecorrelogram import SplineCorrelogram
from .tools.synchrony import RasterSynchrony, Synchrony
from .tools.trendsurface import TrendSurface
from .tools.variogram import RasterVariogram, Variogram
from .tools.weights import NeighborWeights

TOOLS = (
    BivariateLisa,
    BivariateMoran,
    CorrelationTest,
    RasterCorrelationTest,
    Correlogram,
    RasterCorrelogram,
    CrossCorrelogram,
    Explore,
    RasterExplore,
    Gamma,
    Geary,
    RasterGeary,
    GeneralG,
    RasterGeneralG,
    HotSpots,
    RasterHotSpots,
    JoinCounts,
    RasterJoinCounts,
    Kriging,
    Lisa,
    RasterLisa,
    LocalGeary,
    RasterLocalGeary,
    Mantel,
    MantelCorrelogram,
    RasterMantelCorrelogram,
    Moran,
    RasterMoran,
    Multispati,
    Periodogram,
    RateMoran,
    Regression,
    Simulate,
    SplineCorrelogram,
    Synchrony,
    RasterSynchrony,
    TrendSurface,
    Variogram,
    RasterVariogram,
    NeighborWeights,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "autocorr"

    def name(self) -> str:
        return tr("Spatial Autocorrelation")

    def icon(self) -> QIcon:
        return icon_of("plugin")

    def svgIconPath(self) -> str:
        return str(ROOT / "icons" / "plugin.svg")

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks instead."""
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def loadAlgorithms(self) -> None:
        for tool in TOOLS:
            self.addAlgorithm(tool())

    def withdraw(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self)
        stand_in = Provider()
        sip.transferto(stand_in, stand_in)  # never collected, as it must outlive the plugin's modules
        Tool.disable_all(stand_in)
