"""Follows the active layer, and shows it on the page that suits it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox, QStackedWidget, QVBoxLayout, QWidget

from ...translation import tr
from .clusters_page import ClustersPage
from .results import can_explore, is_series
from .series_page import SeriesPage
from .widgets import narrow, paragraph


class ResultsTab(QWidget):
    """While another kind of layer is active, the last result stays. Nothing is read while the tab is hidden."""

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self.layer: Any = None
        self._is_current = False
        self.layers = narrow(QComboBox())
        self.pages = QStackedWidget()
        self.hint = paragraph()
        self.clusters = ClustersPage(iface)
        self.series = SeriesPage(iface)
        self.hint.setText(tr("Run Explore, LISA or a hot-spot tool on a vector layer, and its result appears here."))
        for page in (self.hint, self.clusters, self.series):
            self.pages.addWidget(page)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 0)  # on a small screen, every line counts
        column.setSpacing(4)
        column.addWidget(self.layers)
        column.addWidget(self.pages, 1)
        self._soon = QTimer(self)  # a run's layer gets its record and its style just after it is added
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._follow)
        self.layers.activated.connect(self._choose)
        for signal, slot in self._project_links():
            signal.connect(slot)

    @property
    def is_busy(self) -> bool:
        return self._soon.isActive() or any(each.is_busy for each in self._workers())

    def release(self) -> None:
        self._soon.stop()
        for signal, slot in self._project_links():
            signal.disconnect(slot)
        self._attach(None)
        for worker in self._workers():
            worker.release()

    def showEvent(self, _event: Any) -> None:
        self._reload_soon()

    def hideEvent(self, _event: Any) -> None:
        """Takes the marks off the map."""
        self.clusters.show_layer(None)

    def _workers(self) -> list[Any]:
        return [self.clusters.reading, self.clusters.site.finding, self.clusters.site.drawing, self.series.reading]

    def _project_links(self) -> list[tuple[Any, Any]]:
        project = QgsProject.instance()
        return [
            (self._iface.currentLayerChanged, self._follow_soon),
            (project.layersAdded, self._follow_soon),
            (project.layersWillBeRemoved, self._let_go),
        ]

    def _layer_links(self) -> list[tuple[Any, Any]]:
        layer = self.layer
        if layer is None:
            return []
        changes = (layer.dataChanged, layer.subsetStringChanged, layer.metadataChanged, layer.layerModified)
        return [
            (layer.selectionChanged, self._show_selection),
            (layer.rendererChanged, self._show_style),
            (layer.styleChanged, self._show_style),
            (layer.nameChanged, self._follow_soon),
            *((signal, self._reload_soon) for signal in (*changes, layer.updatedFields, layer.afterRollBack)),
        ]

    def _follow_soon(self, *_: Any) -> None:
        self._soon.start(30)

    def _reload_soon(self, *_: Any) -> None:
        self._is_current = False
        self._follow_soon()

    def _let_go(self, ids: list[str]) -> None:
        if self.layer is not None and self.layer.id() in ids:
            self._attach(None)
        self._follow_soon()

    def _choose(self, _index: int) -> None:
        if (layer := QgsProject.instance().mapLayer(self.layers.currentData())) is not None:
            self._iface.setActiveLayer(layer)

    def _follow(self) -> None:
        if not self.isVisible():
            return
        nodes = QgsProject.instance().layerTreeRoot().findLayers()
        results = [node.layer() for node in nodes if can_explore(node.layer())]
        preferred = [each for each in (self._iface.activeLayer(), self.layer) if any(each is one for one in results)]
        layer = next(iter([*preferred, *results]), None)
        self.layers.clear()
        for each in results:
            self.layers.addItem(each.name(), each.id())
        self.layers.setCurrentIndex(-1 if layer is None else self.layers.findData(layer.id()))
        self.layers.setVisible(layer is not None)
        if layer is not self.layer or not self._is_current:
            self._attach(layer)
        elif self.pages.currentWidget() is self.series:  # its layer of steps may have come or gone
            self.series.show_selection()

    def _attach(self, layer: Any) -> None:
        for signal, slot in self._layer_links():
            with suppress(TypeError):
                signal.disconnect(slot)
        self.layer = layer
        self._is_current = True
        page = self._page_for(layer)
        self.pages.setCurrentWidget(page)
        for each in (self.clusters, self.series):
            each.show_layer(layer if each is page else None)
        for signal, slot in self._layer_links():
            signal.connect(slot)

    def _page_for(self, layer: Any) -> QWidget:
        if layer is None:
            return self.hint
        return self.series if is_series(layer) else self.clusters

    def _show_selection(self, *_: Any) -> None:
        if self.isVisible():
            self.pages.currentWidget().show_selection()

    def _show_style(self) -> None:
        if self._is_current:
            self.clusters.show_style()
