"""Asks what one has and wants to know, and opens the tool that answers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
)

from ...tools.describing.catalogue import all_tools
from ...tools.describing.tool import Tool
from ...translation import tr
from .dialog import open_tool
from .questions import QUESTIONS, Data, Question

# Where a tool's own question has other keys for the same data.
_ANSWERS_OVER_TIME = {Data.SERIES: "wide", Data.CASES: "long_cases"}


class Chooser(QDialog):
    def __init__(self, parent: Any, active_layer: Any) -> None:
        super().__init__(parent, windowTitle=tr("Which tool?"))
        self._tools = {tool.id: tool for tool in all_tools()}
        self._listed: dict[int, tuple[Question, Tool]] = {}  # by row
        self.data = QComboBox()
        self.data.addItems([each.value for each in Data])
        self.is_raster = QCheckBox(tr("They are in a raster"), checked=isinstance(active_layer, QgsRasterLayer))
        self.questions = QListWidget(wordWrap=True)
        self.about = QLabel(wordWrap=True, alignment=Qt.AlignmentFlag.AlignTop, textFormat=Qt.TextFormat.PlainText)
        self.about.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.opener = buttons.addButton(tr("Open the tool"), QDialogButtonBox.ButtonRole.AcceptRole)
        column = QVBoxLayout(self)
        asking = (QLabel(tr("I have")), self.data, self.is_raster, QLabel(tr("I want to know")), self.questions)
        for widget in (*asking, self.about, buttons):
            column.addWidget(widget)
        self.resize(640, 560)

        self.data.currentIndexChanged.connect(self._list_questions)
        self.is_raster.toggled.connect(self._list_questions)
        self.questions.currentRowChanged.connect(self._describe)
        self.questions.itemDoubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._list_questions()

    @property
    def chosen(self) -> tuple[Question, Tool] | None:
        return self._listed.get(self.questions.currentRow())

    def accept(self, *_: Any) -> None:
        if self.chosen is None:
            return
        question, tool = self.chosen
        data = list(Data)[self.data.currentIndex()]
        over_time = _ANSWERS_OVER_TIME.get(data) if question.tool == "emerginghotspots" else None
        super().accept()
        open_tool(tool.id, question.answer or over_time or data.name.lower(), unfolded=question.uses)

    def _list_questions(self, *_: Any) -> None:
        data = list(Data)[self.data.currentIndex()]
        self._listed.clear()
        self.questions.clear()
        for heading, questions in QUESTIONS.items():
            tools = [(each, each.tool_for(self._tools, self.is_raster.isChecked())) for each in questions]
            offered = [(question, tool) for question, tool in tools if tool and data in question.data]
            if offered:
                self.questions.addItem(_heading_item(heading))
            for question, tool in offered:
                self._listed[self.questions.count()] = (question, tool)
                self.questions.addItem(f"    {question.text}")
        self.questions.setCurrentRow(min(self._listed, default=-1))
        self._describe()

    def _describe(self, *_: Any) -> None:
        self.opener.setEnabled(self.chosen is not None)
        if self.chosen is None:
            self.about.setText(tr("No tool takes such data from a raster. Convert it to points or polygons first."))
            return
        question, tool = self.chosen
        text = f"{tool.title}. {tool.about.splitlines()[0]}"
        labels = [f"“{setting.label}”" for setting in tool.settings if setting.name in question.uses]
        self.about.setText(tr("{about} See {labels}.", about=text, labels=", ".join(labels)) if labels else text)


def _heading_item(heading: str) -> QListWidgetItem:
    item = QListWidgetItem(heading)
    item.setFlags(Qt.ItemFlag.NoItemFlags)
    item.setForeground(QApplication.palette().text())
    font = item.font()
    font.setBold(True)
    item.setFont(font)
    return item
