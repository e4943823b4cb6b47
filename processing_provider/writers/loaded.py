"""Brings the project's layers up to date with what a run wrote. All of this belongs on the main thread."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsApplication, QgsDataProvider, QgsProcessingLayerPostProcessorInterface, QgsVectorLayer
from qgis.PyQt.QtCore import QMetaObject, QObject, Qt, QThread, pyqtSlot

from ...ui.styles import apply_style
from ..sources import Storage
from .places import Place, place_behind

Written = tuple[Place, str]  # with its style, which may be empty


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Processing ignores a file's stored style when it loads a result."""

    alive: list[Styler] = []  # noqa: RUF012 - QGIS does not keep the Python side alive

    def __init__(self, style: str) -> None:
        super().__init__()
        self._style = style
        self.alive.append(self)

    def postProcessLayer(self, layer: Any, _context: Any, _feedback: Any) -> None:
        apply_style(layer, self._style)
        self._style = ""


class _Errand(QObject):
    """Inside a model, older versions of QGIS finish a tool on the worker thread."""

    waiting: list[_Errand] = []  # noqa: RUF012 - keeps each alive until it has run

    def __init__(self, project: Any, written: Sequence[Written]) -> None:
        super().__init__()
        self._project, self._written = project, written
        self.waiting.append(self)
        self.moveToThread(QgsApplication.instance().thread())
        QMetaObject.invokeMethod(self, "run", Qt.ConnectionType.QueuedConnection)

    @pyqtSlot()
    def run(self) -> None:
        self.waiting.remove(self)
        refresh_layers(self._project, self._written)


def refresh_layers(project: Any, written: Sequence[Written]) -> None:
    """A loaded layer keeps reading the file that was replaced, and so would any layer opened on it later."""
    if project is None or not written:
        return
    if QThread.currentThread() != QgsApplication.instance().thread():
        _Errand(project, written)
        return
    for layer in project.mapLayers().values():
        shown = place_behind(Storage(layer.providerType(), layer.source()))
        for place, style in written:
            if shown is not None and place.overlaps(shown):
                _reopen(layer)
                if style and (shown.table or not place.table):
                    apply_style(layer, style)


def _reopen(layer: Any) -> None:
    if isinstance(layer, QgsVectorLayer):
        layer.removeSelection()
    layer.reload()
    layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
    layer.triggerRepaint()
