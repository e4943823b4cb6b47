"""A run's finding, warnings, figures and method, whichever tool made it."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QVBoxLayout

from ...translation import tr
from .figure_view import FigureView
from .journal import Journal, KnownRun
from .print_layout import open_layout
from .run_tab import RunTab
from .widgets import button, paragraph, row
from .wording import finding_paragraphs, method_statements


class FindingTab(RunTab):
    def __init__(self, iface: Any, journal: Journal) -> None:
        super().__init__(iface, journal)
        self._report = ""
        self.finding = paragraph()
        self.figures = FigureView()
        self.details = paragraph()
        self.report = button(tr("Open report"), tr("All the figures and tables, in your browser."), self._open_report)
        self.print = button(tr("Print layout"), tr("A page with the map, its finding and its method."), self._print)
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
        return super().is_busy or self.figures.drawing.is_busy

    def release(self) -> None:
        super().release()
        self.figures.drawing.release()

    def show_run(self, run: KnownRun | None) -> None:
        for widget in (self.report, self.print, self.details):
            widget.setVisible(run is not None)
        self.figures.set_figures(run.figures if run else ())
        if run is None:
            self.finding.setText(tr("Run any tool of Spatial Autocorrelation, and what it found appears here."))
            return
        self._report = run.report
        self.report.setEnabled(Path(run.report).is_file())
        self.print.setEnabled(self.layer is not None)
        self._show_texts(run)

    def _show_texts(self, run: KnownRun) -> None:
        record = run.record
        paragraphs = finding_paragraphs(record, self.layer)
        is_changed = len(paragraphs) > 1
        if run.has_lost_maps:
            paragraphs.append(tr("Its map was a temporary layer, and is empty now. Run the tool again, to a file."))
        doubts = "".join(f"<p><b>{escape(doubt)}</b></p>" for doubt in record.warnings[: record.doubts])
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


def _section(title: str, lines: list[str]) -> str:
    return f"<p><b>{escape(title)}</b><br>{'<br>'.join(map(escape, lines))}</p>" if lines else ""
