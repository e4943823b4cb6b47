"""An emerging hot spot's history, from the run's layer of steps."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsExpression, QgsProject
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...algorithms.arrays import Array
from ...algorithms.data.numbers import to_numbers
from ...algorithms.lengths import amount_text
from ...processing_provider.compat import plain_value
from ...processing_provider.record import Record
from ...reports.frame import p_text
from ...reports.legends import legend_of
from ...tools.describing.settings import SettingValues
from ...tools.describing.variables import FIELD, FIELDS
from ...translation import tr, trn
from .background import Background
from .bars import Bars
from .reading import AttributeReader, unfiltered
from .results import site_column
from .widgets import button, export_button, paragraph, row

_COLUMNS = ("step", "label", "value", "gi_z", "gi_bin")


class SeriesPage(QWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__()
        self.layer: Any = None
        self.scores = Bars()
        self.values = Bars()
        self.status = paragraph(4)
        self.reading = Background(self)
        pick = button(tr("Select on the map"), "", lambda: iface.actionSelect().trigger())
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.scores, 1)
        column.addWidget(self.values, 1)
        column.addWidget(self.status)
        column.addLayout(row(pick, export_button(lambda: [self.scores, self.values])))
        self.reading.failed.connect(self.status.setText)

    def show_layer(self, layer: Any) -> None:
        self.layer = layer
        self.show_selection()

    def show_selection(self) -> None:
        self.reading.cancel()
        self.scores.clear()
        self.values.clear()
        layer = self.layer
        record = None if self.layer is None else Record.of(self.layer)
        if record is None:
            return
        self.status.setText(tr("Select a site on the map to see its history."))
        is_steps = site_column(record) == "site"
        # In the layer of steps, a click selects all the steps of a site.
        if not layer.selectedFeatureCount() or (layer.selectedFeatureCount() > 1 and not is_steps):
            return
        feature = next(layer.getSelectedFeatures())
        steps = layer if is_steps else _steps_of(record)
        if steps is None:
            self.status.setText(tr("Add this run's layer “Hot spots of each step” to the project, to see histories."))
            return
        site = plain_value(feature[site_column(record)])
        own = {name: plain_value(feature[name]) for name in record.columns if name in layer.fields().names()}
        where = f'"site" = {QgsExpression.quotedValue(site)}'
        if not set(_COLUMNS) <= set(steps.fields().names()):
            self.status.setText(tr("The layer of steps has lost some of its fields. Run the tool again."))
            return
        table = AttributeReader(steps, unfiltered(steps))
        self.reading.start(partial(table.read, _COLUMNS, where=where), partial(self._show, site, own, record))

    def _show(self, site: Any, own: dict[str, Any], record: Record, found: tuple[Array, dict[str, Any]]) -> None:
        _, columns = found
        order = to_numbers(columns["step"], "step").argsort()
        values, z, bins = (to_numbers(columns[name], name)[order] for name in _COLUMNS[2:])
        names = [str(columns["label"][index]) for index in order]
        known = {entry.code: entry.color for entry in legend_of(None) if entry.is_finding}
        colors = [known.get(code, "") for code in bins.tolist()]
        title = tr("Site {site}", site=site)
        self.scores.title = f"{title}: {own['ehs_class']}" if own.get("ehs_class") else title
        self.scores.y_label = tr("Gi* z-score")
        self.scores.show_series(names, z, colors)
        self.values.title = tr("At the site itself")
        self.values.y_label = _value_name(SettingValues(record.settings))
        self.values.show_series(names, values, colors)
        counts = {"hot": int((bins > 0).sum()), "cold": int((bins < 0).sum())}
        text = trn(
            "Of {count:,} step, {hot:,} hot (red) and {cold:,} cold (blue), at 90% confidence or more.",
            "Of {count:,} steps, {hot:,} hot (red) and {cold:,} cold (blue), at 90% confidence or more.",
            len(names),
            **counts,
        )
        if own.get("ehs_trend") is not None and own.get("ehs_p") is not None:
            text += " " + tr(
                "Trend: Mann-Kendall z = {z}, {p}.", z=amount_text(own["ehs_trend"]), p=p_text(own["ehs_p"])
            )
        self.status.setText(text)


def _value_name(settings: SettingValues) -> str:
    if settings.get(FIELD):
        return settings.get(FIELD)
    return tr("Value") if settings.get(FIELDS) else tr("Events")


def _steps_of(record: Record) -> Any:
    for layer in QgsProject.instance().mapLayers().values():
        other = Record.of(layer)
        if other and other.run == record.run and site_column(other) == "site":
            return layer
    return None
