"""The dock, with tabs for a run's finding, its clusters, a local result's sites, and the variogram."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QDockWidget, QFrame, QScrollArea, QTabWidget

from ...translation import tr
from .clusters_tab import ClustersTab
from .finding_tab import FindingTab
from .journal import Journal
from .results import can_explore
from .results_tab import ResultsTab
from .variogram_tab import VariogramTab
from .widgets import WheelGuard


class ExplorerPanel(QDockWidget):
    """``opened`` says whether the user has opened or closed it. It is silent when QGIS closes."""

    opened = pyqtSignal(bool)

    def __init__(self, iface: Any, journal: Journal) -> None:
        super().__init__(tr("Spatial explorer"), iface.mainWindow())
        self.setObjectName("SpatialAutocorrelationExplorer")
        self.finding = FindingTab(iface, journal)
        self.clusters = ClustersTab(iface, journal)
        self.results = ResultsTab(iface)
        self.variogram = VariogramTab(iface)
        self.tabs = QTabWidget()
        self._pages: dict[Any, QScrollArea] = {}
        titles: dict[Any, str] = {
            self.finding: tr("Finding"),
            self.clusters: tr("Clusters"),
            self.results: tr("Sites"),
            self.variogram: tr("Variogram"),
        }
        for tab, title in titles.items():
            scrolled = QScrollArea()  # or a small screen could not show the whole window
            scrolled.setWidget(tab)
            scrolled.setWidgetResizable(True)
            scrolled.setFrameShape(QFrame.Shape.NoFrame)
            scrolled.setMinimumWidth(tab.minimumSizeHint().width() + 20)
            self.tabs.addTab(scrolled, title)
            self._pages[tab] = scrolled
        self.setWidget(self.tabs)
        self._wheel_guard = WheelGuard(self)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.opened.emit(True)

    def closeEvent(self, event: Any) -> None:
        super().closeEvent(event)
        self.opened.emit(False)

    def show_tab(self, tab: Any) -> None:
        self.tabs.setCurrentWidget(self._pages[tab])

    def turn_to_run(self, layer: Any) -> None:
        """To a tab that shows the run which has just ended. ``layer`` is its map, if it has one."""
        is_local = self.tabs.currentWidget() in (self._pages[self.results], self._pages[self.clusters])
        if not (is_local and can_explore(layer)):
            self.show_tab(self.finding)
            self._pages[self.finding].verticalScrollBar().setValue(0)

    @property
    def is_busy(self) -> bool:
        return any(tab.is_busy for tab in self._pages)

    def release(self) -> None:
        """Let go of the project and its layers."""
        for tab in self._pages:
            tab.release()
