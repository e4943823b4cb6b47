"""Lays QGIS's own widgets out anew: the question, the first inputs, titled folds, and the outputs."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLabel, QPushButton, QToolButton, QVBoxLayout, QWidget

from ...tools.describing.tool import Tool
from ...translation import tr
from .openings import Opening
from .sections import Section, section_of

_INDENT = 18  # pixels


class Row(QWidget):
    """One input with its label. A check box is its own label."""

    def __init__(self, label: Any, widget: Any) -> None:
        super().__init__()
        self.widget = widget
        self._label = widget if isinstance(widget, QCheckBox) else label
        column = _column(self, spacing=2)
        if label is not None:
            label.setBuddy(widget)
            column.addWidget(label)
        column.addWidget(widget)

    @property
    def text(self) -> str:
        return self._label.text()

    def set_text(self, text: str) -> None:
        self._label.setText(text)


class Fold(QWidget):
    """QGIS's collapsible box shows all its children when it opens, and draws any that is shown while it is shut."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.header = QToolButton(text=title, checkable=True, autoRaise=True)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setStyleSheet(
            "QToolButton { border: none; font-weight: bold } :focus { text-decoration: underline }"
        )
        self._body = QWidget()
        _column(self._body).setContentsMargins(_INDENT, 0, 0, 6)
        column = _column(self, spacing=4)
        column.addWidget(self.header)
        column.addWidget(self._body)
        self.header.toggled.connect(self._follow_header)
        self._follow_header(False)

    def add(self, row: Row) -> None:
        self.rows.append(row)
        self._body.layout().addWidget(row)

    def _follow_header(self, is_open: bool) -> None:
        self.header.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self._body.setVisible(is_open)


class Form(QWidget):
    """``rows`` go by the names of the parameters and the outputs. ``elsewhere`` leads to another tool."""

    def __init__(self, tool: Tool, opening: Opening, wrappers: dict[str, Any]) -> None:
        super().__init__()
        page = wrappers[tool.outputs[-1].name].wrappedWidget().parentWidget()
        self.rows: dict[str, Row] = {}
        self.folds: list[Fold] = []
        self.answers = QComboBox()
        self.elsewhere = QPushButton(autoDefault=False)
        self._wrappers = wrappers
        _column(self)
        self._add_opening(tool, opening)
        self._add_folds(tool, opening)
        self._add_fold(tr("Results"), [output.name for output in tool.outputs]).header.setChecked(True)
        for emptied in page.findChildren(QgsCollapsibleGroupBoxBasic):
            emptied.hide()
        page.layout().insertWidget(0, self)

    def show_only(self, names: set[str]) -> None:
        """A fold with nothing to show goes too."""
        for name, row in self.rows.items():
            row.setVisible(name in names)
        for fold in self.folds:
            fold.setVisible(not all(row.isHidden() for row in fold.rows))

    def unfold(self, name: str) -> None:
        for fold in self.folds:
            if self.rows[name] in fold.rows:
                fold.header.setChecked(True)

    def _add_opening(self, tool: Tool, opening: Opening) -> None:
        if opening.answers:
            self.answers.addItems([answer.label for answer in opening.answers])
            self.answers.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self.layout().addWidget(Row(QLabel(opening.question), self.answers))
        for setting in tool.settings:
            if setting.name in opening.unfolded and setting.name in self._wrappers:
                self.layout().addWidget(self._row(setting.name))
        self.layout().addWidget(self.elsewhere)

    def _add_folds(self, tool: Tool, opening: Opening) -> None:
        folded = [each for each in tool.settings if each.name in self._wrappers.keys() - opening.unfolded]
        for section in Section:
            self._add_fold(section.value, [each.name for each in folded if section_of(each, tool) == section])

    def _add_fold(self, title: str, names: list[str]) -> Fold:
        fold = Fold(title)
        for name in names:
            fold.add(self._row(name))
        self.folds.append(fold)
        self.layout().addWidget(fold)
        return fold

    def _row(self, name: str) -> Row:
        wrapper = self._wrappers[name]
        self.rows[name] = Row(wrapper.wrappedLabel(), wrapper.wrappedWidget())
        return self.rows[name]


def _column(widget: QWidget, spacing: int = 6) -> QVBoxLayout:
    column = QVBoxLayout(widget)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(spacing)
    return column
