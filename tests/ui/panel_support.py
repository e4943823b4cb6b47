"""The panel, among QGIS's own canvas, layer tree and message bar. test_desktop.py has it in the whole desktop."""

import time

import pytest
from qgis.core import QgsLayerTreeModel
from qgis.gui import QgsLayerTreeView, QgsMapCanvas, QgsMessageBar
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication, QMainWindow
from spatial_autocorrelation.ui.explorer.journal import Journal
from spatial_autocorrelation.ui.explorer.panel import ExplorerPanel


class Window(QMainWindow):
    def __init__(self, project):
        super().__init__()
        canvas, bar, tree = QgsMapCanvas(self), QgsMessageBar(self), QgsLayerTreeView(self)
        tree.setModel(QgsLayerTreeModel(project.layerTreeRoot(), tree))
        self.mainWindow, self.mapCanvas, self.messageBar = (lambda: None), (lambda: canvas), (lambda: bar)
        self.activeLayer, self.setActiveLayer = tree.currentLayer, tree.setCurrentLayer
        self.currentLayerChanged = tree.currentLayerChanged


@pytest.fixture
def panel(project):
    window = Window(project)
    journal = Journal()
    panel = ExplorerPanel(window, journal)
    panel.journal = journal
    panel.show_tab(panel.results)
    panel.desktop = window
    panel.resize(420, 760)
    panel.show()
    yield panel
    panel.release()
    journal.release()
    sip.delete(panel)
    sip.delete(window)


def settle(panel):
    end = time.monotonic() + 60
    while panel.is_busy:
        assert time.monotonic() < end
        QApplication.processEvents()
        time.sleep(0.002)


def activate(panel, project, layer):
    """Returns the page that shows it."""
    project.addMapLayer(layer)
    panel.desktop.setActiveLayer(layer)
    settle(panel)
    return panel.results.pages.currentWidget()


def mouse(chart, kind, x, y, modifier=Qt.KeyboardModifier.NoModifier):
    """At a place in the chart's own coordinates."""
    left, where = Qt.MouseButton.LeftButton, QPointF(chart.place(x, y).toPoint())
    kinds = {
        "press": QEvent.Type.MouseButtonPress,
        "move": QEvent.Type.MouseMove,
        "release": QEvent.Type.MouseButtonRelease,
    }
    QApplication.sendEvent(chart, QMouseEvent(kinds[kind], where, left, left, modifier))


def drag(chart, start, end, modifier=Qt.KeyboardModifier.NoModifier):
    mouse(chart, "press", *start, modifier)
    mouse(chart, "release", *end, modifier)
