"""Brings the project's layers up to date with what a run wrote. The project belongs to the main thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from qgis.core import QgsApplication, QgsDataProvider, QgsProcessingLayerPostProcessorInterface, QgsVectorLayer
from qgis.PyQt.QtCore import QMetaObject, QObject, Qt, QThread, pyqtSlot

from ..record import Record
from ..sources import Storage
from ..styles import apply_style
from .places import Place, place_behind
from .run_groups import put_away_others, put_in_group, run_of


@dataclass(frozen=True)
class Dress:
    """What a layer gets beside its data. The style may be empty. ``stack`` has the run's records, from the top down."""

    style: str
    record: Record
    stack: Sequence[Record]

    def put_on(self, layer: Any) -> None:
        if self.style:
            apply_style(layer, self.style)
        before = Record.of(layer)
        if before and before.run != self.record.run and _is_named_by(before, layer):  # its file now holds another run
            layer.setName(self.record.title)
        layer.setMetadata(self.record.metadata())

    def put_in_group(self, root: Any, layer: Any) -> None:
        put_in_group(root, layer, self.stack, self.record.output)


def _is_named_by(record: Record, layer: Any) -> bool:
    return layer.name() == record.title or layer.name().startswith(f"{record.title} (")


Written = tuple[Place, Optional[Dress]]


class Dresser(QgsProcessingLayerPostProcessorInterface):
    """Processing ignores a file's stored style when it loads a result, and puts it wherever the active layer is."""

    alive: list[Dresser] = []  # noqa: RUF012 - QGIS does not keep the Python side alive

    def __init__(self, dress: Dress) -> None:
        super().__init__()
        self._dress: Dress | None = dress
        self.alive.append(self)

    def postProcessLayer(self, layer: Any, context: Any, _feedback: Any) -> None:
        dress = self._dress
        self._dress = None
        if dress is None:
            return
        dress.put_on(layer)
        if context.project() is None:
            return
        root = context.project().layerTreeRoot()
        dress.put_in_group(root, layer)
        if layer.isSpatial():
            put_away_others(root, {dress.record.run, *_runs_loaded_by(context)})


def _runs_loaded_by(context: Any) -> set[str]:
    """The steps of a model arrive together."""
    sources = set(context.layersToLoadOnCompletion())
    layers = [each for each in context.project().mapLayers().values() if {each.id(), each.source()} & sources]
    return {record.run for record in map(Record.of, layers) if record}


class _Errand(QObject):
    """Inside a model, older versions of QGIS finish a tool on the worker thread."""

    waiting: list[_Errand] = []  # noqa: RUF012 - keeps each alive until it has run

    def __init__(self, project: Any, written: Sequence[Written]) -> None:
        super().__init__()
        self._project = project
        self._written = written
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
        for place, dress in written:
            if shown is not None and place.overlaps(shown):
                _reopen(layer)
                if dress and (shown.table or not place.table):
                    dress.put_on(layer)
                    _follow_its_run(project.layerTreeRoot(), layer, dress)


def _follow_its_run(root: Any, layer: Any, dress: Dress) -> None:
    """It must not stay under the name of the run that it has replaced."""
    node = root.findLayer(layer.id())
    if node is not None and run_of(node.parent()):
        dress.put_in_group(root, layer)


def loadable_source(container: Path, table: str) -> str:
    """While a package's layer is open, QGIS 3.22 keeps its old list of tables under that spelling of the path."""
    spellings = [f"{container.parent}/{'./' * detours}{container.name}|layername={table}" for detours in range(20)]
    options = QgsVectorLayer.LayerOptions(False)
    return next(
        (source for source in spellings if QgsVectorLayer(source, table, "ogr", options).isValid()), spellings[0]
    )


def _reopen(layer: Any) -> None:
    if isinstance(layer, QgsVectorLayer):
        layer.removeSelection()
    layer.reload()
    layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
    layer.triggerRepaint()
