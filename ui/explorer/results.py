"""Which result a layer holds, its columns, and its classes under another level or correction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from qgis.core import QgsVectorLayer

from ...algorithms.arrays import Array
from ...algorithms.data.numbers import to_numbers
from ...algorithms.indicators.local_indicators import (
    GEARY_CLASSES,
    HOT_SPOT_LEVELS,
    MULTIVARIATE_GEARY_CLASSES,
    NO_DATA,
    NOT_SIGNIFICANT,
    GetisOrd,
    LocalGeary,
    LocalIndicator,
    LocalMoran,
    quadrants,
)
from ...algorithms.indicators.local_join_counts import CLUSTER, LocalJoinCount
from ...algorithms.indicators.site_classes import hot_spot_kinds, site_classes
from ...algorithms.inference.corrections import UNORDERED_CORRECTIONS, adjust, bonferroni, passes
from ...algorithms.options import Correction
from ...algorithms.progress import Progress
from ...processing_provider.record import Record
from ...tools.describing.settings import SettingValues
from ...tools.describing.variables import FIELD, FIELD2, FIELDS, POPULATION
from .reading import AttributeReader

INDICATORS: tuple[type[LocalIndicator], ...] = (LocalMoran, GetisOrd, LocalGeary, LocalJoinCount)
MORAN_AXES = ("lisa_std", "lisa_lag")
OWN_RATIO = "own_ratio"
_USUAL_LEVELS = (0.05, 0.01, 0.1, 0.001)  # tried in this order on a layer with no record


def indicator_of(layer: Any) -> type[LocalIndicator] | None:
    """A layer may have inherited other results' columns. Its own are those in its record, or else the last."""
    if not (isinstance(layer, QgsVectorLayer) and layer.isValid() and layer.isSpatial()):
        return None
    record = Record.of(layer)
    names = [name for name in layer.fields().names() if record is None or name in record.columns]
    found = [each for each in INDICATORS if {*_columns(each), each.column_names[-1]} <= set(names)]
    return max(found, key=lambda each: names.index(each.column_names[-1]), default=None)


def _columns(indicator: type[LocalIndicator]) -> list[str]:
    return [*indicator.column_names[:4], *(MORAN_AXES if indicator is LocalMoran else ())]


@dataclass(frozen=True)
class MarkingRule:
    """The level and the correction that decide which sites are marked."""

    alpha: float
    correction: Correction


@dataclass(frozen=True)
class LayerResult:
    """Arrays have a row for each feature, also for those that a filter hides. ``record`` is blank if there is none."""

    indicator: type[LocalIndicator]
    record: Record
    ids: Array
    is_shown: Array
    columns: dict[str, Array]
    codes: Array

    @classmethod
    def read(
        cls, indicator: type[LocalIndicator], record: Record | None, table: AttributeReader, progress: Progress
    ) -> LayerResult:
        blank = cls(indicator, record or Record("", ""), np.zeros(0), np.zeros(0), {}, np.zeros(0))
        plotted = [OWN_RATIO] if blank.is_of_cases else blank.variables[:1]
        own = [name for name in plotted if name in table.numeric]
        class_column = indicator.column_names[-1]
        ids, raw = table.read([*_columns(indicator), *own, class_column], progress)
        classes = raw.pop(class_column)
        labels = blank.labels
        if labels is None:
            codes = np.nan_to_num(to_numbers(classes, class_column), nan=NO_DATA).astype(int)
        else:
            by_label = {label: code for code, label in labels.items()}
            codes = np.array([by_label.get(label, NO_DATA) for label in classes], int)
        columns = {name: to_numbers(column, name) for name, column in raw.items()}
        return replace(blank, ids=ids, is_shown=table.shown(ids, progress), columns=columns, codes=codes)

    @property
    def labels(self) -> dict[int, str] | None:
        if self.indicator is LocalGeary:
            return GEARY_CLASSES if len(self.variables) == 1 else {**GEARY_CLASSES, **MULTIVARIATE_GEARY_CLASSES}
        return None if self.indicator.classes is None else dict(self.indicator.classes)

    @property
    def settings(self) -> SettingValues:
        """The run's. Those that the record lacks are at their defaults."""
        return SettingValues(self.record.settings)

    @property
    def variables(self) -> list[str]:
        """The columns that were analysed."""
        settings = self.settings
        named = [settings.get(FIELD), settings.get(FIELD2), *(settings.get(FIELDS) or ())]
        if any(named):
            return [name for name in named if name]
        return ["count"] if "count" in self.record.columns else []

    @property
    def population(self) -> str | None:
        """The column that the cases were compared with, in LISA of rates and in hot spots of cases."""
        return self.settings.get(POPULATION) if self.indicator is LocalMoran or self.is_of_cases else None

    @property
    def is_of_cases(self) -> bool:
        """Whether these are hot spots of cases against a population."""
        is_of_events = self.record.tool == "incidenthotspots"
        return self.indicator is GetisOrd and OWN_RATIO in self.record.columns and not is_of_events

    @property
    def z(self) -> Array:
        return self.columns[self.indicator.column_names[1]]

    @property
    def p(self) -> Array:
        return self.columns[self.indicator.column_names[2]]

    @cached_property
    def axes(self) -> Sequence[str]:
        """The columns to plot."""
        if self.indicator is LocalMoran:
            return MORAN_AXES
        if OWN_RATIO in self.columns:
            return OWN_RATIO, self.indicator.column_names[1]
        own = [name for name in self.variables if name in self.columns and len(self.variables) == 1]
        statistic, z = self.indicator.column_names[:2]
        is_amount = own and self.indicator in (GetisOrd, LocalGeary)
        return own[0] if is_amount else statistic, z

    @cached_property
    def plotted(self) -> Array:
        known = np.isfinite([self.p, *(self.columns[name] for name in self.axes)]).all(axis=0)
        return np.flatnonzero(known & self.is_shown)

    @property
    def tests(self) -> int:
        return int(self.record.notes.get("tests", np.isfinite(self.p).sum()))

    @cached_property
    def own_rule(self) -> MarkingRule:
        """The run's. Without a record, it is inferred from the layer's columns."""
        notes = self.record.notes
        if "alpha" in notes:
            return MarkingRule(notes["alpha"], Correction(notes["correction"]))
        return MarkingRule(self._inferred_level(), self._inferred_correction())

    def _inferred_correction(self) -> Correction:
        def misfit(correction: Correction) -> float:
            return float(np.nansum(np.abs(adjust(self.p, correction) - self._stored_adjusted)))

        return min(UNORDERED_CORRECTIONS, key=misfit)

    def _inferred_level(self) -> float:
        """A usual level that marks just the marked sites, or else the least of four decimals that does."""
        if self.labels is None:  # the classes of hot spots do not depend on it
            return _USUAL_LEVELS[0]
        is_marked = np.isfinite(self.p) & (self.codes != NOT_SIGNIFICANT)
        for alpha in _USUAL_LEVELS:
            if (passes(self._stored_adjusted, alpha) == is_marked).all():
                return alpha
        largest = self._stored_adjusted[is_marked].max(initial=1e-4)
        return float(np.ceil(1e4 * largest) / 1e4)

    @property
    def can_reclassify(self) -> bool:
        """Local Geary's columns do not tell which class a site would get."""
        return self.indicator is not LocalGeary

    def allows(self, correction: Correction) -> bool:
        """Two of the corrections need every test's p-value once, which merged or deleted rows do not give."""
        is_whole = self.tests == int(np.isfinite(self.p).sum())
        return is_whole or correction in (self.own_rule.correction, Correction.NONE, Correction.BONFERRONI)

    def adjusted(self, correction: Correction) -> Array:
        """The p-values under a correction that the layer ``allows``."""
        if correction == self.own_rule.correction:
            return self._stored_adjusted
        if correction == Correction.BONFERRONI:
            return bonferroni(self.p, self.tests)
        return adjust(self.p, correction)

    def levels(self, rule: MarkingRule) -> Sequence[float]:
        """Those that decide the map, the loosest first."""
        return HOT_SPOT_LEVELS if self.labels is None else (rule.alpha,)

    def classes(self, rule: MarkingRule) -> Array:
        """The codes that a run with this rule would give. Sites that were not tested keep theirs."""
        if rule == self.own_rule:
            return self.codes
        kinds = np.where(self.is_contrary, NOT_SIGNIFICANT, self._kinds())
        classes = site_classes(kinds, self.adjusted(rule.correction), self.levels(rule))
        return np.where(np.isnan(self.p), self.codes, classes)

    def _kinds(self) -> Array:
        """The class that each site gets if it is significant."""
        if self.indicator is LocalMoran:
            return quadrants(*(self.columns[name] for name in MORAN_AXES))
        if self.indicator is GetisOrd:
            return hot_spot_kinds(self.z)
        return np.full(len(self.ids), CLUSTER)

    @cached_property
    def is_contrary(self) -> Array:
        """Sites whose neighbors are unusual the other way than their class would say. They are never marked."""
        listed = np.reshape(self.record.notes.get("contrary", []), (-1, 2))
        contrary = (self.codes == NOT_SIGNIFICANT) & passes(self._stored_adjusted, self.levels(self.own_rule)[0])
        order = np.argsort(self.z)
        ordered = self.z[order]
        for p, z in listed.tolist():  # a Shapefile rounds both
            alike = order[slice(*np.searchsorted(ordered, [z - 1e-9, z + 1e-9]))]
            contrary[alike[np.abs(self.p[alike] - p) <= 1e-9 * p + 1e-15]] = True
        return contrary

    @property
    def _stored_adjusted(self) -> Array:
        return self.columns[self.indicator.column_names[3]]


def is_series(layer: Any) -> bool:
    """Whether it is the map, or the steps, of an emerging hot-spot analysis."""
    record = Record.of(layer) if isinstance(layer, QgsVectorLayer) and layer.isValid() else None
    return record is not None and site_column(record) in layer.fields().names()


def site_column(record: Record) -> str | None:
    if "ehs_site" in record.columns:
        return "ehs_site"
    return "site" if {"site", "step", "gi_z"} <= set(record.columns) else None


def can_explore(layer: Any) -> bool:
    return is_series(layer) or indicator_of(layer) is not None
