"""A tool's real dialog, worked by its labels."""

import time
from typing import ClassVar

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QApplication, QCheckBox, QComboBox, QLineEdit
from spatial_autocorrelation.tools.describing.settings import Kind
from spatial_autocorrelation.ui.desktop.form import Row


class Dialog:
    _open: ClassVar[list] = []

    def __init__(self, tool):
        self.window = (
            QgsApplication.processingRegistry().algorithmById(f"autocorr:{tool}").createCustomParametersWidget()
        )
        self.window.show()
        self.form = self.window.guide.form
        self.inputs = self.window.guide.inputs
        self._open.append(self.window)

    @classmethod
    def close_all(cls):
        while cls._open:
            if not sip.isdeleted(window := cls._open.pop()):
                sip.delete(window)

    @property
    def offered(self):
        """In view, or within a fold."""
        return {name for name, row in self.form.rows.items() if not row.isHidden()}

    @property
    def visible(self):
        return {name for name, row in self.form.rows.items() if row.isVisible()}

    @property
    def labels(self):
        return [row.text for name, row in self.form.rows.items() if row.isVisible() and name in self.inputs.settings]

    @property
    def passed(self):
        return {name: self.inputs.wrappers[name].parameterValue() for name in self.inputs.settings}

    def holds(self, name):
        return self.inputs.holds_value(name)

    def set(self, **parameters):
        self.window.setParameters(parameters)

    def row(self, label):
        (found,) = [row for row in self.form.findChildren(Row) if row.isVisible() and row.text.split(" [")[0] == label]
        return found

    def choose(self, path, item):
        """As a user would. A ``path`` is a label, after any fold's title and “▸”."""
        *titles, label = path.split(" ▸ ")
        for fold in self.form.folds:
            if fold.header.text() in titles and not fold.header.isChecked():
                QTest.mouseClick(fold.header, Qt.MouseButton.LeftButton)
        row = self.row(label)
        name = next((name for name, each in self.form.rows.items() if each is row), "")
        if name and self.inputs.settings[name].kind in (Kind.FIELDS, Kind.RASTERS):
            self.inputs.set(name, self._listed(item))  # their lists open as panels of their own
        elif isinstance(row.widget, QCheckBox):
            row.widget.setChecked({"ticked": True, "not ticked": False}[item])
        elif box := row.findChild(QComboBox):
            _pick(box, item)
        else:
            _type(row.findChild(QAbstractSpinBox) or row.findChild(QLineEdit), item)

    def _listed(self, text):
        """Such as “a, b”, or “a to d” for a run of fields."""
        if text == "(empty)":
            return []
        if " to " not in text:
            return text.split(", ")
        fields = self.inputs.layer("INPUT").fields().names()
        first, last = map(fields.index, text.split(" to "))
        return fields[first : last + 1]

    def run(self):
        """Presses Run, and gives the results once they are loaded."""
        ended = []
        self.window.algorithmFinished.connect(lambda _went_well, results: ended.append(results))
        QTest.mouseClick(self.window.runButton(), Qt.MouseButton.LeftButton)
        deadline = time.monotonic() + 120
        while not ended and time.monotonic() < deadline:
            QApplication.processEvents()
            time.sleep(0.005)
        return ended[0]


def _pick(box, item):
    """A layer's name is followed by its CRS."""
    texts = [box.itemText(index).split(" [")[0] for index in range(box.count())]
    index = texts.index("" if item == "(empty)" else item)
    box.setCurrentIndex(index)
    box.activated.emit(index)


def _type(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Tab)
