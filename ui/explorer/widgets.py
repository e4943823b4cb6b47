"""Small parts that the tabs share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QTabBar,
    QToolButton,
    QWidget,
)

from ...translation import tr
from .chart import Chart, export


def paragraph(lines: int = 1) -> QLabel:
    """Keeps room for so many lines, or the chart above it would jump while it is being dragged over."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    label.setWordWrap(True)
    label.setMinimumSize(100, lines * label.fontMetrics().lineSpacing() + 2)
    return label


def narrow(box: QComboBox) -> QComboBox:
    """A long item must not widen the panel."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(6)
    return box


class WheelGuard(QObject):
    """Passes the wheel on from a widget's boxes and tabs, so that it scrolls the page and changes no setting."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        for box in parent.findChildren((QComboBox, QAbstractSpinBox, QTabBar)):
            box.installEventFilter(self)
            if box.focusPolicy() == Qt.FocusPolicy.WheelFocus:
                box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def eventFilter(self, _box: Any, event: Any) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        event.ignore()
        return True


def button(text: str, tip: str, action: Callable[[], Any]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def icon_button(icon: str, tip: str, action: Callable[[], Any]) -> QToolButton:
    made = QToolButton()
    made.setIcon(QgsApplication.getThemeIcon(icon))
    made.setToolTip(tip)
    made.setAccessibleName(tip)
    made.clicked.connect(lambda: action())
    return made


def export_button(charts: Callable[[], Sequence[Chart]]) -> QToolButton:
    def ask() -> None:
        path, kind = QFileDialog.getSaveFileName(made, tr("Export the picture"), "", "PNG (*.png);;SVG (*.svg)")
        if path and Path(path).suffix.lower() not in (".png", ".svg"):
            path += f".{kind[:3].lower()}"
        if path and not export(charts(), path):
            reason = tr("{path} cannot be written. Choose a folder that you may write to.", path=path)
            QMessageBox.warning(made, tr("Export the picture"), reason)

    made = icon_button("/mActionSaveMapAsImage.svg", tr("Export the picture"), ask)
    return made


def row(*widgets: Any) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout
