"""A local result: its scatterplot, linked to the map's selection, and its classes under another rule."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QLabel, QProgressDialog, QVBoxLayout, QWidget

from ...algorithms.arrays import Array
from ...algorithms.errors import AnalysisError, CancelledError
from ...algorithms.indicators.local_indicators import NOT_SIGNIFICANT, LocalMoran
from ...algorithms.inference.corrections import UNORDERED_CORRECTIONS, passes
from ...algorithms.options import Correction
from ...algorithms.progress import Progress
from ...processing_provider.record import Record
from ...tools.running.notes import HIGHEST_LEVEL
from ...translation import tr
from .background import Background
from .chart import Chart
from .plot import PLAIN, ScatterPlot
from .reading import AttributeReader, unfiltered
from .restyling import CLASSES, SIGNIFICANCE, Restyler, View, view_of
from .results import LayerResult, MarkingRule, indicator_of
from .saving import save_classes
from .site_view import SiteView
from .uncovering import uncover
from .widgets import button, export_button, icon_button, narrow, paragraph, row


class ClustersPage(QWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__()
        self._iface = iface
        self.layer: Any = None
        self.result: LayerResult | None = None
        self.alpha = QDoubleSpinBox()
        self.correction = narrow(QComboBox())
        self.map = narrow(QComboBox())
        self.plot = ScatterPlot()
        self.status = paragraph()
        self.site = SiteView(iface.mapCanvas())
        self.reading = Background(self)
        self._brushing = QTimer(self)
        self._brushing.setSingleShot(True)
        self._is_selecting = False
        self.reset = button(tr("Reset"), tr("Back to the run's classes, and to your own style."), self._reset)
        self.save = button(tr("Save these classes"), tr("Adds them to the layer as a new field."), self._save)
        self._fill_controls()
        self._lay_out()
        self._connect()

    def _fill_controls(self) -> None:
        self.alpha.setDecimals(4)
        self.alpha.setSingleStep(0.01)
        self.alpha.setKeyboardTracking(False)
        self.correction.addItems([correction.label for correction in UNORDERED_CORRECTIONS])
        self.map.addItem(tr("Classes"), CLASSES)
        self.map.addItem(tr("Significance"), SIGNIFICANCE)

    def _lay_out(self) -> None:
        iface = self._iface
        pick = icon_button(
            "/mActionSelectRectangle.svg", tr("Select on the map"), lambda: iface.actionSelect().trigger()
        )
        picture = export_button(self._drawn_charts)
        form = QFormLayout()
        column = QVBoxLayout(self)
        shown = row(self.map, QLabel(tr("level")), self.alpha)
        form.addRow(tr("Map"), shown)
        shown.setStretch(0, 1)
        form.addRow(tr("Correction"), self.correction)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(form)
        column.addLayout(row(self.reset, self.save, pick, picture))
        column.addWidget(self.plot, 3)
        column.addWidget(self.status)
        column.addWidget(self.site, 2)

    def _connect(self) -> None:
        for changed in (self.alpha.valueChanged, self.correction.currentIndexChanged, self.map.currentIndexChanged):
            changed.connect(self._restyle)
        self.plot.brushed.connect(self._brushed)
        self._brushing.timeout.connect(self._select)
        self.site.neighbors_found.connect(self._ring)
        self.reading.failed.connect(self.status.setText)

    def _drawn_charts(self) -> list[Chart]:
        return [self.plot] if self.site.chart.mark is None else [self.plot, self.site.chart]

    def show_layer(self, layer: Any) -> None:
        self.layer = layer
        self.result = None
        self._brushing.stop()
        self.reading.cancel()
        self.setEnabled(False)
        self.site.set_result(None, None)
        self.plot.title = self.plot.y_label = ""
        self.plot.set_points(np.zeros((2, 0)), is_moran=False)
        if (indicator := indicator_of(layer)) is not None:
            self.status.setText(tr("Reading the layer…"))
            whole = unfiltered(layer)
            read = partial(LayerResult.read, indicator, Record.of(layer), AttributeReader(layer, whole))
            self.reading.start(read, partial(self._take_result, whole))

    def show_style(self) -> None:
        """The controls and the points follow the map."""
        result = self.result
        layer = self.layer
        if result is None:
            return
        restyler = Restyler(layer, result)
        kind, rule = restyler.showing()
        self._view = view_of(result, kind, rule)
        self._set_controls(result, self._view)
        self._color_points(result, self._view, restyler.colors(self._view))
        passing = passes(result.adjusted(rule.correction), rule.alpha) & (self._view.codes != NOT_SIGNIFICANT)
        self._significant = int(passing[result.plotted].sum())
        self.show_selection(keep_brush=True)

    def _set_controls(self, result: LayerResult, view: View) -> None:
        rule = view.rule
        self.result = None  # so that setting the controls does not restyle the map
        highest = result.record.notes.get("highest_alpha", HIGHEST_LEVEL)
        self.alpha.setRange(min(0.0001, rule.alpha), max(highest, rule.alpha, result.own_rule.alpha))
        self.alpha.setDecimals(max(4, 1 - int(np.floor(np.log10(result.own_rule.alpha)))))
        self.alpha.setValue(rule.alpha)
        self.correction.setCurrentIndex(rule.correction)
        self.map.setCurrentIndex(self.map.findData(view.kind))
        self.result = result

    def _color_points(self, result: LayerResult, view: View, color_of: dict[int, str]) -> None:
        colors = np.full(len(result.plotted), PLAIN)
        for entry in view.legend:
            if entry.is_finding:
                colors[view.codes[result.plotted] == entry.code] = QColor(color_of[entry.code]).rgba()
        self.plot.set_colors(colors)

    def show_selection(self, keep_brush: bool = False) -> None:
        if self.result is None or self._is_selecting:
            return
        ids = self.layer.selectedFeatureIds()
        if not keep_brush:
            self.plot.brush = None
        self.plot.set_selected(np.isin(self.result.ids[self.result.plotted], np.array(ids, np.int64)))
        self._describe(ids)

    def _take_result(self, whole: Any, result: LayerResult) -> None:
        self._plot_points(result)
        self.site.set_result(whole, result)
        self._enable_controls(result)
        self.result = result
        self.show_style()

    def _plot_points(self, result: LayerResult) -> None:
        is_moran = result.indicator is LocalMoran
        names = result.variables
        if result.population:
            names = [f"{names[0]} / {result.population}"]
        self.plot.title = ", ".join(names)
        if "moran" in result.record.notes:
            moran = f"{result.record.notes['moran']:.3f}".replace("-", "−")
            self.plot.title = tr("{names}: Moran's I = {moran}", names=self.plot.title, moran=moran)
        self.plot.x_label = result.axes[0]
        self.plot.y_label = tr("z-score ({column})", column=result.axes[1])
        if is_moran:
            self.plot.x_label = tr("{name} (standard deviations)", name=names[0] if names else tr("Value"))
            self.plot.y_label = tr("{name} at the neighbors", name=names[-1] if names else tr("Value"))
        self.plot.set_points(np.array([result.columns[name][result.plotted] for name in result.axes]), is_moran)

    def _enable_controls(self, result: LayerResult) -> None:
        self.setEnabled(True)
        self.alpha.setEnabled(result.can_reclassify and result.labels is not None)
        self.alpha.setToolTip(tr("Hot spots have levels of their own.") if result.labels is None else "")
        for control in (self.correction, self.save):
            control.setEnabled(result.can_reclassify)
        for correction in UNORDERED_CORRECTIONS:
            self.correction.model().item(correction).setEnabled(result.allows(correction))

    def _restyle(self, *_: Any) -> None:
        if self.result is not None:
            rule = MarkingRule(self.alpha.value(), Correction(self.correction.currentIndex()))
            Restyler(self.layer, self.result).show(view_of(self.result, self.map.currentData(), rule))
            uncover(self._iface, self.layer)
            QgsProject.instance().setDirty(True)

    def _reset(self) -> None:
        if self.result is not None:
            Restyler(self.layer, self.result).reset()

    def _save(self) -> None:
        if self.result is None:
            return
        layer = self.layer
        bar = self._iface.messageBar()
        title = tr("Spatial Autocorrelation")
        dialog = QProgressDialog(tr("Saving the classes…"), tr("Cancel"), 0, 100, self)
        dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
        dialog.setMinimumDuration(300)

        def show(fraction: float) -> None:
            dialog.setValue(int(100 * fraction))
            if dialog.wasCanceled():
                raise CancelledError

        try:
            name = save_classes(layer, self.result, self._view.rule, Progress.shown_by(show))
            bar.pushSuccess(title, tr("The classes are in the new field “{name}”.", name=name))
        except AnalysisError as error:
            bar.pushWarning(title, str(error))
        except CancelledError:
            bar.pushInfo(title, tr("Cancelled. The layer is as it was."))
        finally:
            dialog.reset()
            dialog.deleteLater()

    def _brushed(self, selected: Array, is_done: bool) -> None:
        """The plot follows the mouse at once, and the map as often as it can be drawn."""
        if is_done:
            self._select()
        elif not self._brushing.isActive():
            self._brushing.start(min(40 + len(selected) // 100, 600))
        self._count()

    def _select(self) -> None:
        self._brushing.stop()
        if self.result is not None:
            ids = self.result.ids[self.result.plotted[self.plot.selected]].tolist()
            uncover(self._iface, self.layer)
            self._is_selecting = True
            try:
                self.layer.selectByIds(ids)
            finally:
                self._is_selecting = False
            self._describe(ids)

    def _ring(self, ids: list[int]) -> None:
        if self.result is not None:
            self.plot.neighbors = np.flatnonzero(np.isin(self.result.ids[self.result.plotted], ids))
            self.plot.update()

    def _describe(self, selected_ids: list[int]) -> None:
        self._count()
        if len(selected_ids) == 1:
            self.site.explain(selected_ids[0], self._view.rule)
        else:
            self.site.clear()

    def _count(self) -> None:
        if self.result is None:
            return
        counts = tr(
            "{significant:,} of {total:,} significant at {alpha:g}; {selected:,} selected.",
            significant=self._significant,
            total=len(self.result.plotted),
            alpha=self._view.rule.alpha,
            selected=int(self.plot.selected.sum()),
        )
        sentences = [counts]
        if not self.result.is_shown.all():
            sentences.append(tr("Filtered; the correction is for all {tests:,}.", tests=self.result.tests))
        if "alpha" not in self.result.record.notes:
            sentences.append(tr("No settings were stored, so the run's are inferred."))
        self.status.setText(" ".join(sentences))
