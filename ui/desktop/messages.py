"""Tells of a run that has ended: its finding in the message bar, and its name in the Results Viewer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from processing.core.ProcessingResults import resultsList
from qgis.core import Qgis, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from ...processing_provider.record import Record
from ...translation import tr, trn
from ..explorer.journal import KnownRun
from ..explorer.print_layout import open_layout
from ..explorer.restyling import changed_rule


class Messenger:
    """Only the latest finding is shown, so that a batch does not pile them up.

    It leaves the bar when it is no longer of what is on screen. The panel keeps it.
    """

    def __init__(self, iface: Any, show_panel: Callable[[], None]) -> None:
        self._iface = iface
        self._show_panel = show_panel
        self._item: Any = None
        self._titles: dict[str, str] = {}
        self._links: list[tuple[Any, Any]] = []
        resultsList.resultAdded.connect(self._name_reports)

    def tell(self, run: KnownRun, is_panel_open: bool) -> None:
        self.withdraw()
        if run.report:
            self._titles[run.report] = run.name
            self._name_reports()
        bar = self._iface.messageBar()
        body = QWidget()
        row = QHBoxLayout(body)
        self._buttons = QVBoxLayout()
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(_label(run.record), 1)
        row.addLayout(self._buttons)
        self._buttons.setSpacing(2)
        self._item = bar.createMessage(body)
        self._item.layout().setStretchFactor(body, 1)
        sip.transferto(body, self._item)
        self._add_buttons(run, is_panel_open)
        self._watch(run)
        bar.pushWidget(self._item, Qgis.MessageLevel.Warning if run.record.doubts else Qgis.MessageLevel.Info, 0)

    def withdraw(self) -> None:
        for owner, connection in self._links:
            if not sip.isdeleted(owner):
                QObject.disconnect(connection)
        self._links = []
        if self._item is not None and not sip.isdeleted(self._item):
            self._iface.messageBar().popWidget(self._item)
        self._item = None

    def release(self) -> None:
        resultsList.resultAdded.disconnect(self._name_reports)
        self.withdraw()

    def _watch(self, run: KnownRun) -> None:
        project = QgsProject.instance()
        self._links = [(project, project.cleared.connect(self.withdraw))]
        for layer in run.layers:
            self._links.append((layer, layer.rendererChanged.connect(partial(self._withdraw_if_changed, layer))))
        if (layer := run.main_map()) is not None:
            self._links.append((layer, layer.willBeDeleted.connect(self.withdraw)))

    def _withdraw_if_changed(self, layer: Any) -> None:
        if changed_rule(layer) is not None:
            self.withdraw()

    def _add_buttons(self, run: KnownRun, is_panel_open: bool) -> None:
        report = QUrl.fromLocalFile(run.report)
        if run.report:
            self._add_button(tr("Open report"), partial(QDesktopServices.openUrl, report))
        if not is_panel_open:
            self._add_button(tr("Open panel"), self._explore)
        if (layer := run.main_map()) is not None:
            self._add_button(tr("Print layout"), partial(open_layout, self._iface, layer))

    def _explore(self) -> None:
        self._show_panel()
        self.withdraw()  # it covers a part of the map

    def _add_button(self, text: str, action: Callable[[], Any]) -> None:
        button = QPushButton(text)
        button.clicked.connect(lambda: action())
        self._buttons.addWidget(button)

    def _name_reports(self) -> None:
        listed = [each for each in resultsList.getResults() if each.filename in self._titles]
        for result in reversed(listed):  # a rerun to one file is listed again
            result.name = self._titles.pop(result.filename, result.name)
        if listed:
            resultsList.resultAdded.emit()


class _Paragraph(QLabel):
    def resizeEvent(self, _event: Any) -> None:
        """The bar would leave room for the text as if it were much narrower."""
        self.setMinimumHeight(0)
        self.setFixedHeight(self.heightForWidth(self.width()))


def _label(record: Record) -> QLabel:
    """The bar's own text shows one line, and a finding takes two or three."""
    doubts = record.warnings[: min(record.doubts, 1)]
    parts = [escape(record.summary), *(f"<b>{escape(doubt)}</b>" for doubt in doubts)]
    if others := len(record.warnings) - len(doubts):
        parts.append(
            trn("See {count:,} warning in the log or report.", "See {count:,} warnings in the log or report.", others)
        )
    label = _Paragraph(" ".join(parts))
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    label.setStyleSheet("color: #222222; background: transparent")  # the bar is light in every theme
    label.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return label
