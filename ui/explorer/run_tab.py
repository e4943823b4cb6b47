"""What the tabs about a whole run share: the choice of the run, and of its map."""

from __future__ import annotations

from contextlib import suppress
from html import escape
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox, QWidget

from ...processing_provider.writers.run_groups import put_away_others
from .journal import Journal, KnownRun, record_of
from .uncovering import bring_into_view, uncover
from .widgets import narrow


class RunTab(QWidget):
    """It follows the latest run, and the active layer if that is a result. Nothing is read while it is hidden.

    A subclass lays out ``runs`` with its own widgets, and fills those in ``show_run``. ``layer`` is the run's map.
    """

    def __init__(self, iface: Any, journal: Journal) -> None:
        super().__init__()
        self._iface = iface
        self._journal = journal
        self._run = journal.latest or _run_of(iface.activeLayer())
        self.layer: Any = None
        self.runs = narrow(QComboBox())
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._refresh)
        self.runs.activated.connect(self._choose)
        for signal, slot in self._project_links():
            signal.connect(slot)

    @property
    def is_busy(self) -> bool:
        return bool(self._soon.isActive())

    def show_run(self, run: KnownRun | None) -> None:
        raise NotImplementedError

    def release(self) -> None:
        self._soon.stop()
        for signal, slot in self._project_links():
            signal.disconnect(slot)
        self._attach(None)

    def showEvent(self, _event: Any) -> None:
        self._refresh_soon()

    def _project_links(self) -> list[tuple[Any, Any]]:
        project = QgsProject.instance()
        changes = (project.layersAdded, project.readProject, project.layerTreeRoot().nameChanged)
        return [
            (self._journal.turned, self._follow_run),
            (self._iface.currentLayerChanged, self._follow_layer),
            (project.cleared, self._start_afresh),
            (project.layersWillBeRemoved, self._let_go),
            *((signal, self._refresh_soon) for signal in changes),
        ]

    def _layer_signals(self) -> list[Any]:
        layer = self.layer
        return [] if layer is None else [layer.rendererChanged, layer.metadataChanged, layer.dataChanged]

    def _follow_run(self, run: str) -> None:
        self._run = run or self._run
        self._refresh_soon()

    def _follow_layer(self, layer: Any) -> None:
        if run := _run_of(layer):
            self._follow_run(run)

    def _start_afresh(self) -> None:
        self._run = ""
        self._refresh_soon()

    def _let_go(self, ids: list[str]) -> None:
        if self.layer is not None and self.layer.id() in ids:
            self._attach(None)
        self._refresh_soon()

    def _refresh_soon(self, *_: Any) -> None:
        self._soon.start(30)

    def _choose(self, _index: int) -> None:
        run = self._journal.find(self.runs.currentData())
        if run is None:
            return
        if (layer := run.main_map()) is not None:
            put_away_others(QgsProject.instance().layerTreeRoot(), [run.record.run])
            uncover(self._iface, layer)
            bring_into_view(self._iface.mapCanvas(), layer)
            self._iface.setActiveLayer(layer)
        self._journal.turned.emit(run.record.run)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        known = {each.record.run: each for each in self._journal.runs()}
        nodes = QgsProject.instance().layerTreeRoot().findLayers()
        on_screen = [_run_of(node.layer()) for node in nodes if node.isVisible()]
        run = next((known[each] for each in (self._run, *on_screen, *known) if each in known), None)
        self.runs.clear()
        for each in known.values():
            self.runs.addItem(each.name, each.record.run)
        self.runs.setVisible(run is not None)
        if run is not None:
            self.runs.setCurrentIndex(self.runs.findData(run.record.run))
            self.runs.setToolTip(f"<p>{escape(run.name)}</p>")
        self._attach(run.main_map(self._iface.activeLayer()) if run else None)
        self.show_run(run)

    def _attach(self, layer: Any) -> None:
        for signal in self._layer_signals():
            with suppress(TypeError):
                signal.disconnect(self._refresh_soon)
        self.layer = layer
        for signal in self._layer_signals():
            signal.connect(self._refresh_soon)


def _run_of(layer: Any) -> str:
    record = record_of(layer)
    return record.run if record else ""
