"""The panel, among QGIS's own canvas, layer tree and message bar. test_desktop.py has it in the whole desktop."""

import time
from functools import partial

import pytest
from qgis.core import QgsApplication, QgsLayerTreeModel, QgsProcessingOutputLayerDefinition, QgsProject, QgsSettings
from qgis.gui import QgsLayerTreeView, QgsMapCanvas, QgsMessageBar
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication, QMainWindow, QMenu
from spatial_autocorrelation.plugin import PANEL_IS_OPEN, Plugin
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


@pytest.fixture
def desktop(project):
    """The plugin, as it answers the ends of runs in a window of QGIS's widgets."""
    window = Window(project)
    window.mainWindow = lambda: window
    window.addTabifiedDockWidget = lambda area, dock, *_: window.addDockWidget(area, dock)
    window.pluginMenu = lambda menu=QMenu(window): menu
    window.addToolBar = partial(QMainWindow.addToolBar, window)
    window.layouts = []
    window.openLayoutDesigner = window.layouts.append
    window.resize(900, 560)  # what a screen of 768 lines leaves below QGIS's toolbars
    window.show()
    plugin = start_plugin(window)
    yield plugin
    stop_plugin(plugin)
    QgsSettings().remove(PANEL_IS_OPEN)
    sip.delete(window)


def start_plugin(window):
    plugin = Plugin(window)
    plugin.provider = QgsApplication.processingRegistry().providerById("autocorr")
    plugin.initGui()
    return plugin


def stop_plugin(plugin):
    """The provider stays, for the other tests."""
    plugin.provider.ended.disconnect(plugin._tell_soon)
    plugin.provider.failed.disconnect(plugin._withdraw_soon)
    plugin.provider = None
    plugin.unload()


def run_and_load(tool, outputs=("OUTPUT",), **parameters):
    """As from a dialog."""
    import processing

    for name in outputs:
        target = str(parameters.get(name, "TEMPORARY_OUTPUT"))
        parameters[name] = QgsProcessingOutputLayerDefinition(target, QgsProject.instance())
    found = processing.runAndLoadResults(f"autocorr:{tool}" if isinstance(tool, str) else tool, parameters)
    QApplication.processEvents()
    return found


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
