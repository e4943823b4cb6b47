"""A run's finding, warnings, figures and method, whichever tool made it."""

from __future__ import annotations

from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QComboBox, QVBoxLayout, QWidget

from ...translation import tr
from .figure_view import FigureView
from .journal import Journal, KnownRun, record_of
from .print_layout import open_layout
from .uncovering import uncover
from .widgets import button, narrow, paragraph, row
from .wording import finding_paragraphs, method_statements


class FindingTab(QWidget):
    """It follows the latest run, and the active layer if that is a result. Nothing is drawn while it is hidden."""

    def __init__(self, iface: Any, journal: Journal) -> None:
        super().__init__()
        self._iface = iface
        self._journal = journal
        self._run = journal.latest or _run_of(iface.activeLayer())
        self._report = ""
        self.layer: Any = None
        self.runs = narrow(QComboBox())
        self.finding = paragraph()
        self.figures = FigureView()
        self.details = paragraph()
        self.report = button(tr("Open report"), tr("All the figures and tables, in your browser."), self._open_report)
        self.print = button(tr("Print layout"), tr("A page with the map, its finding and its method."), self._print)
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._refresh)
        self.runs.activated.connect(self._choose)
        self._lay_out()
        for signal, slot in self._project_links():
            signal.connect(slot)

    def _lay_out(self) -> None:
        for label in (self.finding, self.details):
            label.setTextFormat(Qt.TextFormat.RichText)
        column = QVBoxLayout(self)
        column.addWidget(self.runs)
        column.addLayout(row(self.report, self.print))
        column.addWidget(self.finding)
        column.addWidget(self.figures)
        column.addWidget(self.details)
        column.addStretch(1)

    @property
    def is_busy(self) -> bool:
        return self._soon.isActive() or self.figures.drawing.is_busy

    def release(self) -> None:
        self._soon.stop()
        for signal, slot in self._project_links():
            signal.disconnect(slot)
        self._attach(None)
        self.figures.drawing.release()

    def showEvent(self, _event: Any) -> None:
        self._refresh_soon()

    def _project_links(self) -> list[tuple[Any, Any]]:
        project = QgsProject.instance()
        changes = (project.layersAdded, project.readProject, project.layerTreeRoot().nameChanged)
        return [
            (self._journal.noted, self._follow_run),
            (self._iface.currentLayerChanged, self._follow_layer),
            (project.cleared, self._start_afresh),
            (project.layersWillBeRemoved, self._let_go),
            *((signal, self._refresh_soon) for signal in changes),
        ]

    def _follow_run(self, run: str) -> None:
        self._run = run or self._run
        self._refresh_soon()

    def _follow_layer(self, layer: Any) -> None:
        self._follow_run(_run_of(layer))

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
            uncover(self._iface, layer)
            self._iface.setActiveLayer(layer)
        self._follow_run(run.record.run)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        runs = self._journal.runs()
        root = QgsProject.instance().layerTreeRoot()
        on_screen = [_run_of(node.layer()) for node in root.findLayers() if node.isVisible()]
        by_id = {each.record.run: each for each in runs}
        run = next((by_id[each] for each in (self._run, *on_screen, *by_id) if each in by_id), None)
        self.runs.clear()
        for each in runs:
            self.runs.addItem(each.name, each.record.run)
        for widget in (self.runs, self.report, self.print, self.details):
            widget.setVisible(run is not None)
        self._attach(run.main_map(self._iface.activeLayer()) if run else None)
        self.figures.set_figures(run.figures if run else ())
        if run is None:
            self.finding.setText(tr("Run any tool of Spatial Autocorrelation, and what it found appears here."))
        else:
            self._show(run)

    def _attach(self, layer: Any) -> None:
        if self.layer is not None:
            for signal in (self.layer.rendererChanged, self.layer.metadataChanged):
                with suppress(TypeError):
                    signal.disconnect(self._refresh_soon)
        self.layer = layer
        if layer is not None:
            for signal in (layer.rendererChanged, layer.metadataChanged):
                signal.connect(self._refresh_soon)

    def _show(self, run: KnownRun) -> None:
        record = run.record
        self.runs.setCurrentIndex(self.runs.findData(record.run))
        self.runs.setToolTip(escape(run.name))
        self._report = run.report
        self.report.setEnabled(Path(run.report).is_file())
        self.print.setEnabled(self.layer is not None)
        paragraphs = finding_paragraphs(record, self.layer)
        doubts = "".join(f"<p><b>{escape(doubt)}</b></p>" for doubt in record.warnings[: record.doubts])
        is_changed = len(paragraphs) > 1
        if run.has_lost_maps:
            paragraphs.append(tr("Its map was a temporary layer, and is empty now. Run the tool again, to a file."))
        self.finding.setText("".join(f"<p>{escape(each)}</p>" for each in paragraphs) + doubts)
        self.figures.as_run.setVisible(is_changed)
        method_title = tr("Method, as run") if is_changed else tr("Method")
        warnings = _section(tr("Warnings"), record.warnings[record.doubts :])
        self.details.setText(warnings + _section(method_title, method_statements(record)))

    def _open_report(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._report))

    def _print(self) -> None:
        if self.layer is not None:
            open_layout(self._iface, self.layer)


def _run_of(layer: Any) -> str:
    record = record_of(layer)
    return record.run if record else ""


def _section(title: str, lines: list[str]) -> str:
    return f"<p><b>{escape(title)}</b><br>{'<br>'.join(map(escape, lines))}</p>" if lines else ""
