"""The list of a run's clusters. Choosing one zooms to it."""

from __future__ import annotations

from functools import partial
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QTreeWidget, QTreeWidgetItem, QVBoxLayout

from ...algorithms.options import Correction
from ...processing_provider.record import Record
from ...reports.map_legends import correction_text
from ...tools.describing.significance import ALPHA, CORRECTION
from ...translation import tr, trn
from .background import Background
from .cluster_list import Cluster, ClusterList, GroupedClusters, ListedClusters
from .highlight import Highlight
from .journal import Journal, KnownRun
from .outlines import outlines_of
from .reading import unfiltered
from .restyling import changed_rule
from .results import MarkingRule, indicator_of
from .run_tab import RunTab
from .uncovering import uncover
from .widgets import button, paragraph

MOST_LISTED = 1000
SURROUNDINGS = 1.6  # how much wider than a cluster the view is


class ClustersTab(RunTab):
    def __init__(self, iface: Any, journal: Journal) -> None:
        super().__init__(iface, journal)
        self.clusters: list[Cluster] = []
        self._shapes: Any = None  # the layer whose features the clusters name
        self.status = paragraph()
        self.list = QTreeWidget()
        self.list.setHeaderLabels([tr("No."), tr("Class"), tr("Sites"), tr("Places")])
        self.list.setRootIsDecorated(False)
        self.list.header().setMinimumSectionSize(20)
        self.whole = button(tr("Whole map"), tr("Zooms out to all the sites."), self._zoom_out)
        self.highlight = Highlight(iface.mapCanvas())
        self.reading = Background(self)
        self.reading.failed.connect(self.status.setText)
        self.list.itemSelectionChanged.connect(self._zoom_in)
        column = QVBoxLayout(self)
        column.addWidget(self.runs)
        column.addWidget(self.status)
        column.addWidget(self.list, 1)
        column.addWidget(self.whole)

    @property
    def is_busy(self) -> bool:
        return super().is_busy or self.reading.is_busy

    def release(self) -> None:
        super().release()
        self.reading.release()

    def hideEvent(self, _event: Any) -> None:
        self._clear()

    def show_run(self, run: KnownRun | None) -> None:
        self._clear()
        layer = self.layer
        self.whole.setEnabled(layer is not None)
        rule = None if layer is None else changed_rule(layer)
        outlines = None if layer is None else outlines_of(layer)
        source: ListedClusters | GroupedClusters
        if outlines is not None and rule is None and outlines.layer().isValid():
            self._shapes = unfiltered(outlines.layer())
            source = ListedClusters(self._shapes)
        elif indicator_of(layer) is not None:
            self._shapes = unfiltered(layer)
            source = GroupedClusters(self._shapes, rule)
        else:
            self.status.setText(
                tr("Clusters are listed for a run that maps them, while its layers are in the project.")
            )
            return
        self.status.setText(tr("Finding the clusters…"))
        self.reading.start(source.read, partial(self._show, _rule_words(rule, Record.of(layer))))

    def _let_go(self, ids: list[str]) -> None:
        self._clear()
        super()._let_go(ids)

    def _clear(self) -> None:
        self.reading.cancel()
        self.clusters = []
        self._shapes = None
        self.list.clear()
        self.highlight.clear()

    def _show(self, rule: str, found: ClusterList) -> None:
        self.clusters = list(found.clusters[:MOST_LISTED])
        self.list.addTopLevelItems([_item(cluster) for cluster in self.clusters])
        for column in range(3):
            self.list.resizeColumnToContents(column)
        self.list.setColumnHidden(3, not any(cluster.names for cluster in self.clusters))
        sentences = [rule, _count_words(len(found.clusters)), found.remark]
        self.status.setText(" ".join(filter(None, sentences)))

    def _zoom_in(self) -> None:
        chosen = self.list.selectedItems()
        if not chosen or not self.clusters or self.layer is None:
            return
        features = list(self.clusters[self.list.indexOfTopLevelItem(chosen[0])].features)
        canvas = self._iface.mapCanvas()
        uncover(self._iface, self.layer)
        canvas.zoomToFeatureIds(self._shapes, features)
        canvas.zoomByFactor(SURROUNDINGS)
        self.highlight.outline(self._shapes, features)

    def _zoom_out(self) -> None:
        if self.layer is not None:
            canvas = self._iface.mapCanvas()
            self.list.clearSelection()
            self.highlight.clear()
            canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(self.layer, self.layer.extent()))
            canvas.zoomByFactor(1.05)


def _item(cluster: Cluster) -> QTreeWidgetItem:
    sites = "" if cluster.sites is None else f"{int(cluster.sites):,}"
    item = QTreeWidgetItem([str(cluster.number), cluster.kind, sites, cluster.names])
    item.setTextAlignment(2, Qt.AlignmentFlag.AlignRight)
    item.setToolTip(3, f"<p>{escape(cluster.names)}</p>")
    return item


def _rule_words(rule: MarkingRule | None, record: Record | None) -> str:
    """The panel's rule, or else the run's, if it is known."""
    stored = {} if record is None else record.notes
    settings = {} if record is None else record.settings
    alpha = rule.alpha if rule else stored.get("alpha", settings.get(ALPHA.name))
    correction = rule.correction if rule else stored.get("correction", settings.get(CORRECTION.name))
    if alpha is None or correction is None:
        return ""
    return tr("At level {alpha:g} ({correction}).", alpha=alpha, correction=correction_text(Correction(correction)))


def _count_words(count: int) -> str:
    if not count:
        return tr("There is no cluster.")
    if count > MOST_LISTED:
        return tr("The strongest {most:,} of {count:,}. Click one to zoom to it.", most=MOST_LISTED, count=count)
    return trn(
        "{count:,} listed. Click it to zoom to it.",
        "{count:,} listed, the strongest first. Click one to zoom to it.",
        count,
    )
