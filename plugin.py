"""Registers the provider and, in the desktop, the menu, the toolbar and the explorer panel."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from .translation import tr, use_language

MENU_TOOLS = ("explore", "moran", "lisa", "hotspots", "correlogram", "variogram", "regression", "rasterexplore")
EXAMPLES = Path(__file__).parent / "examples" / "data"


class Plugin:
    def __init__(self, iface: Any) -> None:
        use_language(QgsApplication.locale())  # before any module translates its labels
        self.iface = iface
        self.provider: Any = None
        self.menu: Any = None
        self.toolbar: Any = None
        self.panel: Any = None
        self.messenger: Any = None

    def initProcessing(self) -> None:
        from .processing_provider.algorithm import Desktop
        from .processing_provider.provider import Provider

        if self.provider is None:
            self.provider = Provider(
                Desktop(_page_url, _tool_dialog, f"{__package__}.ui.desktop.other_dialogs.Adjusted")
            )
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        from qgis.PyQt.QtWidgets import QMenu

        from .processing_provider.algorithm import icon_of

        self.initProcessing()
        self.menu = QMenu(tr("Spatial Autocorrelation"), self.iface.mainWindow())
        self.menu.setIcon(icon_of("plugin"))
        chooser = self.menu.addAction(icon_of("plugin"), tr("Which tool?"))
        chooser.triggered.connect(self._choose_tool)
        self.menu.addSeparator()
        actions = []
        for tool in map(self.provider.algorithm, MENU_TOOLS):
            actions.append(self.menu.addAction(tool.icon(), tool.displayName() + "…"))
            actions[-1].triggered.connect(partial(self._open_tool, tool.id()))
        self.menu.addSeparator()
        explorer = self.menu.addAction(icon_of("global"), tr("Explorer panel"))
        explorer.triggered.connect(self.show_panel)
        self._add_examples(self.menu.addMenu(tr("Open an example")))
        self.menu.addAction(tr("Manual")).triggered.connect(self._open_manual)
        self.provider.ended.connect(self._tell_soon)
        self.iface.pluginMenu().addMenu(self.menu)
        self.toolbar = self.iface.addToolBar(tr("Spatial Autocorrelation"))
        self.toolbar.setObjectName("SpatialAutocorrelationToolbar")
        self.toolbar.addActions([chooser, actions[0], actions[MENU_TOOLS.index("lisa")], explorer])

    def show_panel(self) -> None:
        if self.panel is None:
            try:
                from .ui.explorer.panel import ExplorerPanel
            except ImportError as error:
                from .processing_provider.libraries import missing_library

                self.iface.messageBar().pushCritical(tr("Spatial Autocorrelation"), missing_library(error))
                return
            self.panel = ExplorerPanel(self.iface)
            self.iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel, [], True)
        self.panel.show()
        self.panel.raise_()

    def unload(self) -> None:
        if self.messenger is not None:
            self.messenger.release()
        if self.panel is not None:
            self.panel.release()
            self.iface.removeDockWidget(self.panel)
        if self.menu is not None:
            self.iface.pluginMenu().removeAction(self.menu.menuAction())
            self.iface.mainWindow().removeToolBar(self.toolbar)
        for widget in (self.panel, self.toolbar, self.menu):
            if widget is not None:
                widget.setParent(None)
                widget.deleteLater()
        if self.provider is not None:
            self.provider.withdraw()
        self.provider = self.menu = self.toolbar = self.panel = self.messenger = None

    def _tell_soon(self, notice: Any) -> None:
        QTimer.singleShot(0, partial(self._tell, notice))  # Processing loads the results first

    def _tell(self, notice: Any) -> None:
        if self.provider is not None:
            from .ui.desktop.messages import Messenger

            self.messenger = self.messenger or Messenger(self.iface, self.show_panel)
            self.messenger.tell(notice, self.panel is not None and self.panel.toggleViewAction().isChecked())

    def _add_examples(self, menu: Any) -> None:
        for title, names in examples().items():
            paths = [EXAMPLES / name for name in names]
            if all(path.exists() for path in paths):
                menu.addAction(title).triggered.connect(partial(self._open_example, paths))

    def _open_example(self, paths: list[Path], _checked: bool = False) -> None:
        from .ui.desktop.examples import open_example

        open_example(self.iface, paths)

    def _choose_tool(self) -> None:
        from .ui.desktop.chooser import Chooser

        chooser = Chooser(self.iface.mainWindow(), self.iface.activeLayer())
        chooser.exec()
        chooser.deleteLater()

    def _open_manual(self) -> None:
        QDesktopServices.openUrl(QUrl(_page_url()))

    def _open_tool(self, tool_id: str, _checked: bool = False) -> None:
        import processing

        processing.execAlgorithmDialog(tool_id)


def examples() -> dict[str, tuple[str, ...]]:
    """The files of each example, by its title. The first is the layer to analyse."""
    return {
        tr("House values in Boston"): ("boston.gpkg",),
        tr("Metals in the Meuse floodplain"): ("meuse.gpkg", "meuse_dist.tif"),
        tr("Infant deaths in North Carolina"): ("sids.gpkg",),
        tr("Gorilla nests in Kagwene"): ("gorilla_nests.gpkg", "gorilla_sanctuary.gpkg"),
        tr("Mites in a peat bog"): ("mite.gpkg",),
        tr("Wind at Irish stations"): ("wind.gpkg",),
    }


def _page_url(tool_id: str = "") -> str:
    from .ui.desktop.help import page_url

    return page_url(tool_id)


def _tool_dialog(algorithm: Any, tool: Any, parent: Any) -> Any:
    from .ui.desktop.dialog import tool_dialog

    return tool_dialog(algorithm, tool, parent)
