"""Run inside the QGIS desktop: install from the ZIP, open every dialog, run two, use the panel, unload.

It writes what it saw to $VISIT_FOLDER/seen.json, beside pictures.
"""

import gc
import json
import os
import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
from qgis import utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QMenu, QToolBar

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


def run_from_dialog(tool, layer, **parameters):
    import processing

    before = set(QgsProject.instance().mapLayers())
    dialog = processing.createAlgorithmDialog(f"autocorr:{tool}", {"INPUT": layer, **parameters})
    dialog.show()
    dialog.runButton().click()
    started_in_background = QgsApplication.taskManager().countActiveTasks() > 0
    settle(dialog.wasExecuted, 120)
    settle(seconds=1)
    added = [each for name, each in QgsProject.instance().mapLayers().items() if name not in before]
    seen[tool] = {"background": started_in_background, "renderers": sorted(each.renderer().type() for each in added)}
    dialog.showLog()
    dialog.grab().save(str(FOLDER / f"log-{tool}.png"))
    dialog.close()
    return added


def read_message():
    box = QApplication.activeModalWidget()
    seen["message"] = box and box.text()
    if box:
        box.close()


def visit():
    import processing

    window.resize(1280, 760)
    pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
    seen["widgets"] = our_widgets()
    seen["imported at start"] = [
        name for name in sys.modules if name.startswith((f"{PACKAGE}.ui", f"{PACKAGE}.algorithms.data"))
    ]
    raster = utils.iface.addRasterLayer(str(DATA / "meuse_dist.tif"), "distance to the river")
    run_from_dialog("rasterhotspots", raster)
    settle(seconds=1)
    window.grab().save(str(FOLDER / "raster.png"))
    columbus = utils.iface.addVectorLayer(str(DATA / "columbus.gpkg"), "columbus", "ogr")
    seen["dialogs"] = 0
    for tool in QgsApplication.processingRegistry().providerById("autocorr").algorithms():
        dialog = processing.createAlgorithmDialog(tool.id(), {})
        dialog.resize(820, 760)
        dialog.show()
        settle(seconds=0.05)
        seen["dialogs"] += dialog.grab().save(str(FOLDER / f"dialog-{tool.name()}.png"))
        dialog.close()
    QgsProject.instance().removeMapLayers([name for name in QgsProject.instance().mapLayers() if name != columbus.id()])
    QgsProject.instance().setCrs(columbus.crs())
    added = run_from_dialog("explore", columbus, FIELD="CRIME")
    clusters = next(layer for layer in added if "lisa_class" in layer.fields().names())
    for layer in added:
        QgsProject.instance().layerTreeRoot().findLayer(layer).setItemVisibilityChecked(layer is clusters)
    utils.iface.setActiveLayer(clusters)
    window.findChild(QToolBar, "SpatialAutocorrelationToolbar").actions()[-1].trigger()
    clusters.selectByExpression("lisa_std < -1.5")
    utils.iface.mapCanvas().setExtent(clusters.extent().buffered(0.2))
    utils.iface.mapCanvas().refresh()
    utils.iface.messageBar().clearWidgets()
    for dock in window.findChildren(QDockWidget):
        if dock.windowTitle() in ("Results Viewer", "Browser"):
            dock.hide()
    settle(seconds=2)
    seen["panel"] = utils.plugins[PACKAGE].panel.status.text()
    window.grab().save(str(FOLDER / "desktop.png"))
    left_open = processing.createAlgorithmDialog("autocorr:moran", {"INPUT": columbus, "FIELD": "CRIME"})
    left_open.show()
    utils.unloadPlugin(PACKAGE)
    settle()
    gc.collect()
    QTimer.singleShot(300, read_message)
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
    (FOLDER / "seen.json").write_text(json.dumps(seen))
    os._exit(0)  # a normal exit would ask to save the project


QTimer.singleShot(0, main)
