"""Registers the provider and, in the desktop, the menu, the toolbar and the explorer panel."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsSettings
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from .translation import tr, use_language

MENU_TOOLS = ("explore", "moran", "lisa", "hotspots", "correlogram", "variogram", "regression", "rasterexplore")
EXAMPLES = Path(__file__).parent / "examples" / "data"
PANEL_IS_OPEN = "spatial_autocorrelation/panel_is_open"


class Plugin:
    def __init__(self, iface: Any) -> None:
        use_language(QgsApplication.locale())  # before any module translates its labels
        self.iface = iface
        self.provider: Any = None
        self.menu: Any = None
        self.toolbar: Any = None
        self.panel: Any = None
        self.messenger: Any = None
        self.journal: Any = None
        self.rasters: Any = None
        self._run_without_map = ""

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
        self.provider.failed.connect(self._withdraw_soon)
        self.rasters = _RasterWatcher()
        QgsProject.instance().layersAdded.connect(self._look_for_map_soon)
        self.iface.pluginMenu().addMenu(self.menu)
        self.toolbar = self.iface.addToolBar(tr("Spatial Autocorrelation"))
        self.toolbar.setObjectName("SpatialAutocorrelationToolbar")
        self.toolbar.addActions([chooser, actions[0], actions[MENU_TOOLS.index("lisa")], explorer])
        if QgsSettings().value(PANEL_IS_OPEN, False, bool):
            self.show_panel()

    def show_panel(self) -> None:
        if self.panel is None:
            try:
                from .ui.explorer.panel import ExplorerPanel
            except ImportError as error:
                from .processing_provider.libraries import missing_library

                self.iface.messageBar().pushCritical(tr("Spatial Autocorrelation"), missing_library(error))
                return
            self.panel = ExplorerPanel(self.iface, self._journal())
            self.panel.opened.connect(lambda is_open: QgsSettings().setValue(PANEL_IS_OPEN, is_open))
            self.iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel, [], True)
        from .ui.desktop.arrival import come_forward

        come_forward(self.iface.mainWindow(), self.panel)

    def unload(self) -> None:
        if self.messenger is not None:
            self.messenger.release()
        if self.panel is not None:
            self.panel.release()
            self.iface.removeDockWidget(self.panel)
        for helper in (self.journal, self.rasters):
            if helper is not None:
                helper.release()
        if self.menu is not None:
            QgsProject.instance().layersAdded.disconnect(self._look_for_map_soon)
            self.iface.pluginMenu().removeAction(self.menu.menuAction())
            self.iface.mainWindow().removeToolBar(self.toolbar)
        for widget in (self.panel, self.toolbar, self.menu):
            if widget is not None:
                widget.setParent(None)
                widget.deleteLater()
        if self.provider is not None:
            self.provider.withdraw()
        self.provider = self.menu = self.toolbar = self.panel = self.messenger = self.journal = self.rasters = None

    def _tell_soon(self, notice: Any) -> None:
        QTimer.singleShot(0, partial(self._tell, notice))  # Processing loads the results first

    def _tell(self, notice: Any) -> None:
        if self.provider is not None:
            self._journal().note(notice)
            self._present(self.journal.find(notice.record.run))

    def _look_for_map_soon(self, _layers: Any) -> None:
        if self._run_without_map:
            QTimer.singleShot(0, self._look_for_map)

    def _look_for_map(self) -> None:
        """A model or a batch loads its results some time after the run has ended."""
        run = self.journal.find(self._run_without_map) if self.journal is not None else None
        if run is not None and run.main_map() is not None:
            self._present(run)

    def _present(self, run: Any) -> None:
        from .ui.desktop.arrival import come_forward, present
        from .ui.desktop.messages import Messenger

        self._run_without_map = run.record.run if run.main_map() is None else ""
        present(self.iface, run)
        self.journal.turned.emit(run.record.run)
        is_panel_open = self.panel is not None and self.panel.toggleViewAction().isChecked()
        self.messenger = self.messenger or Messenger(self.iface, self.show_panel)
        self.messenger.tell(run, is_panel_open)
        if is_panel_open:
            self.panel.turn_to_run(run.main_map())
            come_forward(self.iface.mainWindow(), self.panel)

    def _withdraw_soon(self) -> None:
        QTimer.singleShot(0, self._withdraw)  # after the finding of any earlier step of a model

    def _withdraw(self) -> None:
        """Or the last finding would pass for that of the run that failed."""
        if self.messenger is not None:
            self.messenger.withdraw()

    def _journal(self) -> Any:
        from .ui.explorer.journal import Journal

        self.journal = self.journal or Journal()
        return self.journal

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


class _RasterWatcher(QObject):
    """Keeps the headings of our rasters' legends true, also of files that are opened later."""

    def __init__(self) -> None:
        super().__init__()
        self._soon = QTimer(self)  # a layer gets its place in the tree, its record and its style just after it is added
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._head_legends)
        QgsProject.instance().layersAdded.connect(self._watch)
        self._watch(list(QgsProject.instance().mapLayers().values()))

    def release(self) -> None:
        sip.delete(self)  # with its connections

    def _watch(self, layers: list[Any]) -> None:
        for layer in layers:
            if isinstance(layer, QgsRasterLayer):
                layer.rendererChanged.connect(self._soon.start)
                self._soon.start()

    def _head_legends(self) -> None:
        from .processing_provider.record import is_result

        for layer in QgsProject.instance().mapLayers().values():
            if isinstance(layer, QgsRasterLayer) and is_result(layer):
                from .ui.desktop.band_headings import head_legend

                head_legend(layer)


def _page_url(tool_id: str = "") -> str:
    from .ui.desktop.help import page_url

    return page_url(tool_id)


def _tool_dialog(algorithm: Any, tool: Any, parent: Any) -> Any:
    from .ui.desktop.dialog import tool_dialog

    return tool_dialog(algorithm, tool, parent)
