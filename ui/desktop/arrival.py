"""Turns the desktop to a run that has just ended."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QDockWidget

from ..explorer.journal import KnownRun
from ..explorer.uncovering import bring_into_view


def present(iface: Any, run: KnownRun) -> None:
    """Makes the run's map the active layer, if it has one."""
    if (layer := run.main_map()) is not None:
        iface.setActiveLayer(layer)
        for each in run.layers:  # on a small screen, there is room for one legend
            QgsProject.instance().layerTreeRoot().findLayer(each.id()).setExpanded(each is layer)
        bring_into_view(iface.mapCanvas(), layer)


def come_forward(window: Any, panel: QDockWidget) -> None:
    """The Results Viewer opens itself after each run. It goes behind the panel, which needs the whole height."""
    viewer = window.findChild(QDockWidget, "ResultsViewer")
    is_docked = viewer is not None and not (viewer.isHidden() or viewer.isFloating() or panel.isFloating())
    panel.show()
    if is_docked and window.dockWidgetArea(viewer) == window.dockWidgetArea(panel):
        window.tabifyDockWidget(panel, viewer)
    panel.raise_()
