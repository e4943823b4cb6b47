"""Run inside the QGIS desktop: install from the ZIP, follow the README, use the panel, open every dialog, unload.

It writes what it saw to $VISIT_FOLDER/seen.json. Windows are grabbed so that they are surely painted.
"""

import gc
import json
import os
import sys
import time
import traceback
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pyplugin_installer
from qgis import utils
from qgis.core import QgsApplication, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QDockWidget, QLabel, QMenu, QPushButton, QToolBar

FOLDER, DATA = Path(os.environ["VISIT_FOLDER"]), Path(os.environ["VISIT_DATA"])
PACKAGE = "spatial_autocorrelation"
window, seen = utils.iface.mainWindow(), {}


def settle(until=lambda: False, seconds=0.3):
    end = time.monotonic() + seconds
    while not until() and time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def our_widgets():
    menus = [menu.title() for menu in window.findChildren(QMenu) if "Autocorrelation" in menu.title()]
    return menus + [
        each.objectName()
        for each in window.findChildren((QToolBar, QDockWidget))
        if "Autocorrelation" in each.objectName()
    ]


def run_from_dialog(tool):
    import processing

    before = set(QgsProject.instance().mapLayers())
    dialog = processing.createAlgorithmDialog(f"autocorr:{tool}", {})
    dialog.show()
    dialog.runButton().click()
    started_in_background = QgsApplication.taskManager().countActiveTasks() > 0
    settle(dialog.wasExecuted, 120)
    settle()
    added = [each for name, each in QgsProject.instance().mapLayers().items() if name not in before]
    seen[tool] = {"background": started_in_background, "renderers": sorted(each.renderer().type() for each in added)}
    dialog.showLog()
    dialog.grab()
    dialog.close()


def read_message():
    box = QApplication.activeModalWidget()
    if box:
        seen["message"] = seen.get("message", "") + box.text()
        box.close()


def follow_the_readme(plugin):
    iface, bar = utils.iface, utils.iface.messageBar()
    bar.clearWidgets()
    next(action for action in plugin.menu.actions() if action.menu()).menu().actions()[0].trigger()
    settle()
    seen["banners"] = [item.text() for item in bar.items()]
    run_from_dialog("explore")
    seen["layers"] = [layer.name() for layer in QgsProject.instance().layerTreeRoot().layerOrder()]
    finding = next(item for item in bar.items() if item.findChildren(QPushButton))
    seen["finding"] = " ".join(label.text() for label in finding.findChildren(QLabel)).strip()
    buttons = {button.text(): button for button in finding.findChildren(QPushButton)}
    seen["buttons"] = list(buttons)
    buttons["Open panel"].click()
    plugin.panel.show_tab(plugin.panel.results)
    clusters = iface.activeLayer()
    clusters.selectByIds([next(clusters.getFeatures("TOWN = 'Weston'")).id()])
    bar.clearWidgets()
    for dock in window.findChildren(QDockWidget):
        if dock.windowTitle() in ("Results Viewer", "Browser"):
            dock.hide()
    settle()
    settle(lambda: not plugin.panel.is_busy and not iface.mapCanvas().isDrawing(), 60)
    page = plugin.panel.results.clusters
    seen["panel"] = [page.status.text(), page.site.text.text()]
    window.grab().save(str(FOLDER / "desktop.png"))  # for the manual
    window.grab()
    return clusters


def ask_the_chooser(plugin):
    """For cases in districts, while the active layer is a result."""

    def answer():
        chooser = QApplication.activeModalWidget()
        chooser.data.setCurrentIndex(1)
        (wanted,) = chooser.questions.findItems("more cases than the population", Qt.MatchFlag.MatchContains)
        chooser.questions.setCurrentItem(wanted)
        chooser.opener.click()

    QTimer.singleShot(0, answer)
    plugin.menu.actions()[0].trigger()
    gc.collect()
    (dialog,) = [each for each in QApplication.topLevelWidgets() if each.isVisible() and hasattr(each, "guide")]
    layer = dialog.guide.inputs.layer("INPUT")
    seen["chosen"] = [dialog.algorithm().name(), dialog.guide.answer.key, layer.name()]
    dialog.close()


def choose_a_population():
    """It is a field of the areas if there are any, and else of the layer."""
    import processing

    counties, districts = str(DATA / "sids.gpkg"), str(DATA / "columbus.gpkg")
    dialog = processing.createAlgorithmDialog("autocorr:emerginghotspots", {"INPUT": counties, "POPULATION": "BIR74"})
    seen["population"] = [dialog.mainWidget().createProcessingParameters()["POPULATION"]]
    dialog.setParameters({"AREAS": districts, "POPULATION": "INC"})
    seen["population"].append(dialog.mainWidget().createProcessingParameters()["POPULATION"])
    areas = dialog.mainWidget().wrappers["AREAS"].wrappedWidget().findChild(QComboBox)
    QTest.keyClick(areas, Qt.Key.Key_Home)  # to the empty entry, which QGIS notices only if a user goes there
    dialog.setParameters({"POPULATION": "BIR74"})
    seen["population"].append(dialog.mainWidget().createProcessingParameters()["POPULATION"])
    dialog.close()


def open_dialogs_under_other_names():
    """QGIS's real dialog, moved to where QGIS 4.2 has it, and then to where no version does."""
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    lisa = QgsApplication.processingRegistry().algorithmById("autocorr:lisa")
    logged = []
    QgsApplication.messageLog().messageReceived.connect(lambda message, *_: logged.append(message))
    with patch.dict(sys.modules, {"processing.gui.AlgorithmDialog": None}):
        sys.modules["processing.gui.algorithm_widget"] = SimpleNamespace(AlgorithmWidget=AlgorithmDialog)
        dialog = lisa.createCustomParametersWidget(window)
        seen["under the new name"] = [dialog.guide.form.rows["X_FIELD"].isHidden(), *logged]
        dialog.close()
        sys.modules["processing.gui.algorithm_widget"] = None
        seen["under no name"] = [lisa.createCustomParametersWidget(window), *logged]


def visit():
    import processing

    window.resize(1366, 768)
    pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
    seen["widgets"] = our_widgets()
    seen["imported at start"] = [
        name for name in sys.modules if name.startswith((f"{PACKAGE}.ui", f"{PACKAGE}.algorithms.data"))
    ]
    clusters = follow_the_readme(utils.plugins[PACKAGE])
    ask_the_chooser(utils.plugins[PACKAGE])
    choose_a_population()
    open_dialogs_under_other_names()
    tools = QgsApplication.processingRegistry().providerById("autocorr").algorithms()
    seen["groups"] = sorted({tool.group() for tool in tools})
    seen["help pages"] = sum(Path(QUrl(tool.helpUrl()).toLocalFile()).name == f"{tool.name()}.html" for tool in tools)
    seen["dialogs"] = 0
    for tool in tools:
        dialog = processing.createAlgorithmDialog(tool.id(), {})
        dialog.resize(820, 640)
        dialog.show()
        QApplication.processEvents()
        seen["dialogs"] += hasattr(dialog, "guide") and not dialog.grab().isNull()
        dialog.close()
    raster = QgsRasterLayer(str(DATA / "meuse_dist.tif"), "distance to the river")
    raster.setCrs(clusters.crs())  # or QGIS would ask for a datum transformation
    utils.iface.setActiveLayer(QgsProject.instance().addMapLayer(raster))
    run_from_dialog("rasterhotspots")
    left_open = processing.createAlgorithmDialog("autocorr:moran", {"INPUT": clusters, "FIELD": "CMEDV"})
    left_open.show()
    utils.unloadPlugin(PACKAGE)
    settle()
    gc.collect()
    reader = QTimer(timeout=read_message)
    reader.start(300)
    left_open.runButton().click()
    settle(lambda: "message" in seen, 5)
    left_open.close()
    clusters.selectAll()
    seen["left"] = our_widgets() + [
        each.id() for each in QgsApplication.processingRegistry().providers() if each.id() == "autocorr"
    ]


def main():
    sys.excepthook = lambda *error: seen.setdefault("errors", []).append("".join(traceback.format_exception(*error)))
    try:
        visit()
    except Exception:  # noqa: BLE001 - reported to the test
        sys.excepthook(*sys.exc_info())
    (FOLDER / "seen.json").write_text(json.dumps(seen, default=repr))
    os._exit(0)  # a normal exit would ask to save the project


QTimer.singleShot(0, main)
