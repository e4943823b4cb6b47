"""The provider, with an algorithm for each tool's description."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QIcon

from ..tools.describing.catalogue import all_tools
from ..translation import tr
from .algorithm import ROOT, Algorithm, Desktop, icon_of


class Provider(QgsProcessingProvider):
    ended = pyqtSignal(object)  # a run's Notice, from any thread
    failed = pyqtSignal()  # also for a run that was cancelled

    def __init__(self, desktop: Desktop | None = None) -> None:
        super().__init__()
        self._desktop = desktop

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
        for tool in all_tools():
            self.addAlgorithm(Algorithm(tool, self._desktop))

    def withdraw(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self)
        stand_in = Provider()
        sip.transferto(stand_in, stand_in)  # never collected, as it must outlive the plugin's modules
        Algorithm.disable_all(stand_in)
