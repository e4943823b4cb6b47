"""A tool's real dialog, worked by its labels."""

from typing import ClassVar

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox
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

    def choose(self, label, item):
        widget = self.row(label).widget
        box = widget if isinstance(widget, QComboBox) else widget.findChild(QComboBox)
        index = box.findText(item, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0, item
        box.setCurrentIndex(index)
        box.activated.emit(index)
