"""Why one site is, or is not, marked: its neighbors on the map, and its place in its own null distribution."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsVectorLayerUtils
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...algorithms.inference.corrections import passes
from ...algorithms.lengths import amount_text
from ...algorithms.options import Correction
from ...reports.frame import p_text
from ...reports.legends import legend_of
from ...translation import tr, trn
from .background import Background
from .bars import Bars
from .highlight import Highlight
from .neighborhoods import Null, RunNeighbors
from .reading import Sites
from .results import INDICATORS, LayerResult, MarkingRule
from .widgets import paragraph


def feature_name(layer: Any, feature_id: int) -> str:
    """Where a layer has no names, QGIS offers a number or one of our classes."""
    name = QgsVectorLayerUtils.getFeatureDisplayString(layer, layer.getFeature(feature_id))
    is_name = any(map(str.isalpha, name)) and not any(
        each.column_names[-1] == layer.displayField() for each in INDICATORS
    )
    return str(name) if is_name else tr("Feature {id}", id=feature_id)


def verdict(result: LayerResult, row: int, rule: MarkingRule) -> str:
    code = result.classes(rule)[row]
    level = result.levels(rule)[0]
    label = next((entry.label for entry in legend_of(result.labels) if entry.code == code), "")
    p = result.p[row]
    adjusted = result.adjusted(rule.correction)[row]
    values = {
        "label": label,
        "p": p_text(p),
        "adjusted": p_text(adjusted).removeprefix("p ").removeprefix("= "),
        "level": level,
    }
    if np.isnan(p):
        return tr("{label}, so it was not tested.", label=label)
    if code and rule.correction == Correction.NONE:
        return tr("{label}. Chance seldom gives such neighbors: {p}, uncorrected.", **values)
    if code:
        return tr("{label}. Chance seldom gives such neighbors: {p}, and {adjusted} once corrected.", **values)
    if passes(adjusted, level):
        return tr("Not marked: the neighbors are unusual ({p}), but in the opposite sense to its class.", **values)
    if passes(p, level):
        return tr(
            "{label}: {p} would pass alone, but as one of {tests:,} tests it is {adjusted}, above {level:g}.",
            tests=result.tests,
            **values,
        )
    return tr("{label}: chance gives such neighbors too often ({p}, above {level:g}).", **values)


class SiteView(QWidget):
    """``neighbors_found`` gives their feature ids."""

    neighbors_found = pyqtSignal(object)

    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self.chart = Bars()
        self.text = paragraph(4)
        self.highlight = Highlight(canvas)
        self.finding = Background(self)
        self.drawing = Background(self)
        self.finding.failed.connect(self._cannot_find)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        layout.addWidget(self.chart, 1)
        self.set_result(None, None)

    def set_result(self, whole: Any, result: LayerResult | None) -> None:
        """``whole`` is the layer with no filter. The neighbors are found when a site is first chosen."""
        self._whole = whole
        self._result = result
        self._reason = ""
        self.neighborhoods: RunNeighbors | None = None
        self.finding.cancel()
        self.clear()

    def clear(self) -> None:
        self._chosen: tuple[int, MarkingRule] | None = None
        self.drawing.cancel()
        self.chart.clear()
        self.highlight.clear()
        self.neighbors_found.emit([])
        self.text.setText(tr("Select one site, here or on the map, to see its neighbors and why it has its class."))

    def explain(self, feature_id: int, rule: MarkingRule) -> None:
        self.clear()
        result = self._result
        if result is None or feature_id not in result.ids:
            return
        row = int(np.flatnonzero(result.ids == feature_id)[0])
        self._chosen = (feature_id, rule)
        self._verdict = verdict(result, row, rule)
        self.text.setText(f"{self._verdict} {self._reason}")
        if self.neighborhoods is not None:
            self._show_neighbors(self.neighborhoods, feature_id, is_tested=bool(np.isfinite(result.p[row])))
        elif not self._reason:
            self.text.setText(tr("{verdict} Finding the neighbors…", verdict=self._verdict))
            if not self.finding.is_busy:
                source = Sites(self._whole, result.settings)
                self.finding.start(partial(RunNeighbors.find, result, source), self._take_neighborhoods)

    def _show_neighbors(self, found: RunNeighbors, feature_id: int, is_tested: bool) -> None:
        site = found.site_of(feature_id)
        if site < 0:
            return
        neighbors = found.neighbors_of(site)
        if not len(neighbors):
            return
        ids = found.features_of(neighbors).tolist()
        self.highlight.show(self._whole, feature_id, ids)
        self.neighbors_found.emit(ids)
        if is_tested:
            self.drawing.start(lambda _: found.null(site), partial(self._show_null, feature_id, len(neighbors)))

    def _take_neighborhoods(self, found: RunNeighbors | None) -> None:
        self.neighborhoods = found
        if self._chosen is not None:
            self.explain(*self._chosen)

    def _cannot_find(self, reason: str) -> None:
        self._reason = reason
        self._take_neighborhoods(None)

    def _show_null(self, feature_id: int, neighbors: int, null: Null) -> None:
        self.chart.title = feature_name(self._whole, feature_id)
        self.chart.x_label = null.label
        self.chart.y_label = tr("By chance")
        self.chart.show_null(null.draws, null.observed)
        facts = trn(
            "With {count:,} neighbor it has {observed} (the line below), where chance gives about {usual}.",
            "With {count:,} neighbors it has {observed} (the line below), where chance gives about {usual}.",
            neighbors,
            observed=amount_text(null.observed),
            usual=amount_text(float(null.draws.mean())),
        )
        self.text.setText(f"{self._verdict} {facts}")
