"""Shows other classes on the map without editing the layer, and keeps the user's own colours.

The renderer's expression starts with a comment that names its view and rule, so the panel can tell what it shows.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeatureRenderer,
    QgsReadWriteContext,
    QgsRendererCategory,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from ...algorithms.arrays import Array
from ...algorithms.indicators.local_indicators import NO_DATA, NOT_SIGNIFICANT
from ...algorithms.inference.corrections import passes
from ...algorithms.options import Correction
from ...processing_provider.compat import plain_value
from ...processing_provider.record import Record
from ...processing_provider.styles import class_renderer
from ...reports.legends import Entry, legend_of
from ...reports.map_legends import correction_text, counted_legend, rule_text
from ...translation import tr
from .expressions import Expressions
from .outlines import match_outlines
from .restating import restated_finding
from .results import LayerResult, MarkingRule

CLASSES = "classes"
SIGNIFICANCE = "significance"
OTHER = "other"
_PROPERTY = "spatial_autocorrelation/explorer"
_FINDING = f"{_PROPERTY}_finding"
_COUNT = re.compile(r" \([\d,]+\)")
_RULE = re.compile(r" \w+ (0\.\d+|[\d.]+e-\d+), [^,]+$")  # as ``rule_text`` words it
_COMMENT = re.compile(r"/\* (classes|significance), level ([\d.e-]+), correction ([0-3]) \*/")
_GREENS = {0.0001: "#00441b", 0.001: "#1b7f3b", 0.01: "#4bb062", 0.05: "#98d594", 1.0: "#d3eecd"}


@dataclass(frozen=True)
class View:
    """Each feature's code, their legend, and an expression that gives the legend's values."""

    kind: str
    rule: MarkingRule
    codes: Array
    legend: list[Entry]
    expression: str


def view_of(result: LayerResult, kind: str, rule: MarkingRule) -> View:
    """The map of significance if that is the ``kind``, and otherwise the map of classes."""
    if kind == SIGNIFICANCE:
        return _significance_view(result, rule)
    if rule == result.own_rule:
        expression = result.indicator.column_names[-1]
    else:
        expression = _comment(CLASSES, rule) + Expressions(result, rule).classes()
    return View(CLASSES, rule, result.classes(rule), legend_of(result.labels), expression)


def _significance_view(result: LayerResult, rule: MarkingRule) -> View:
    """A marked site's code is the rank of the strictest step that it passes."""
    loosest = result.levels(rule)[0]
    steps = [*(level for level in _GREENS if level < loosest), loosest]
    adjusted = result.adjusted(rule.correction)
    ranks = 1 + sum((~passes(adjusted, step)).astype(int) for step in steps)
    codes = np.where(result.classes(rule) == NOT_SIGNIFICANT, NOT_SIGNIFICANT, ranks)
    codes[np.isnan(result.p)] = NO_DATA
    expression = _comment(SIGNIFICANCE, rule) + Expressions(result, rule).ranks(steps)
    return View(SIGNIFICANCE, rule, codes, _significance_legend(steps, rule.correction), expression)


def _comment(kind: str, rule: MarkingRule) -> str:
    return f"/* {kind}, level {rule.alpha:.15g}, correction {int(rule.correction)} */ "


def _significance_legend(steps: list[float], correction: Correction) -> list[Entry]:
    def entry(rank: int, step: float) -> Entry:
        is_raw = correction == Correction.NONE
        label = tr("p ≤ {level:g}", level=step) if is_raw else tr("Adjusted p ≤ {level:g}", level=step)
        return Entry(rank, rank, label, next(color for level, color in _GREENS.items() if level >= step))

    usual = {each.code: each for each in legend_of(None)}
    untested = Entry(NO_DATA, None, tr("Not tested"), usual[NO_DATA].color)
    return [*(entry(rank, step) for rank, step in enumerate(steps, 1)), usual[NOT_SIGNIFICANT], untested]


class Restyler:
    """Switches a layer between views. The style of each view that it leaves is kept, and comes back with it."""

    def __init__(self, layer: Any, result: LayerResult) -> None:
        self._layer = layer
        self._result = result

    def showing(self) -> tuple[str, MarkingRule]:
        """What the layer's renderer shows. ``OTHER`` is a style of the user's own."""
        renderer = self._layer.renderer()
        column = self._result.indicator.column_names[-1]
        text = renderer.classAttribute() if isinstance(renderer, QgsCategorizedSymbolRenderer) else ""
        if found := _COMMENT.match(text):
            return found[1], MarkingRule(float(found[2]), Correction(int(found[3])))
        released = self._layer.customProperty(_PROPERTY)  # where earlier releases kept the rule
        if released and f'THEN "{column}"' in text:
            return CLASSES, MarkingRule(float(released[0]), Correction(int(released[1])))
        return CLASSES if text.strip('"') == column else OTHER, self._result.own_rule

    def colors(self, view: View) -> dict[int, str]:
        """By code, as the map has them."""
        own = _categories_of(self._layer.renderer()) if self.showing()[0] == view.kind else {}
        return {
            entry.code: own[_key(entry.value)].symbol().color().name() if _key(entry.value) in own else entry.color
            for entry in view.legend
        }

    def show(self, view: View) -> None:
        layer = self._layer
        kind = self.showing()[0]
        if kind != view.kind:
            self._put_aside(kind, layer.renderer())
        before = layer.renderer().clone() if kind == view.kind else self._take_back(view.kind)
        layer.setCustomProperty(_FINDING, [_rule_key(view.rule), restated_finding(self._result, view.rule)])
        self._use(self._renderer_for(view, before))
        match_outlines(layer, view.rule == self._result.own_rule)

    def _renderer_for(self, view: View, before: Any) -> Any:
        """It has the classes that occur. The others are put aside, so that they come back as the user left them."""
        dimension = int(getattr(self._layer.geometryType(), "value", self._layer.geometryType()))
        usual = class_renderer(view.expression, view.legend, dimension, len(view.codes))
        categories = _categories_of(usual)
        own = {**_categories_of(self._take_back(f"{view.kind}_known")), **_categories_of(before)}
        categories.update(own)
        self._put_aside(f"{view.kind}_known", QgsCategorizedSymbolRenderer("", list(categories.values())))
        renderer = before if isinstance(before, QgsCategorizedSymbolRenderer) else usual
        renderer.setClassAttribute(view.expression)
        renderer.deleteAllCategories()
        legend = view.legend
        if view.kind == CLASSES:
            legend = [_as_named(entry, categories[_key(entry.value)].label()) for entry in legend]
        rule = rule_text(self._result.levels(view.rule)[0], view.rule.correction)
        for entry in counted_legend(legend, _counts(view), rule):
            category = categories[_key(entry.value)]
            category.setLabel(entry.label)
            renderer.addCategory(category)
        return renderer

    def reset(self) -> None:
        """Back to the run's classes, in whatever style the layer had before."""
        if self.showing()[0] != OTHER:
            self.show(view_of(self._result, CLASSES, self._result.own_rule))
            if (own := self._take_back(OTHER)) is not None:
                self._put_aside(CLASSES, self._layer.renderer())
                self._use(own)
        self._layer.removeCustomProperty(_PROPERTY)

    def _use(self, renderer: Any) -> None:
        self._layer.setRenderer(renderer)
        self._layer.triggerRepaint()

    def _put_aside(self, kind: str, renderer: Any) -> None:
        """In the layer's properties, so that it is saved with the project."""
        document = QDomDocument()
        document.appendChild(renderer.save(document, QgsReadWriteContext()))
        self._layer.setCustomProperty(f"{_PROPERTY}_{kind}", document.toString())

    def _take_back(self, kind: str) -> Any:
        document = QDomDocument()
        document.setContent(str(self._layer.customProperty(f"{_PROPERTY}_{kind}") or ""))
        self._layer.removeCustomProperty(f"{_PROPERTY}_{kind}")
        element = document.documentElement()
        return None if element.isNull() else QgsFeatureRenderer.load(element, QgsReadWriteContext())


def _key(value: Any) -> str:
    """A category's value is text once it has been saved, and empty for NULL."""
    plain = plain_value(value)
    return "" if plain is None else str(plain)


def _categories_of(renderer: Any) -> dict[str, Any]:
    categories = renderer.categories() if isinstance(renderer, QgsCategorizedSymbolRenderer) else []
    return {_key(each.value()): QgsRendererCategory(each) for each in categories if each.symbol()}


def _counts(view: View) -> Counter[Any]:
    counts: Counter[Any] = Counter()
    for entry in view.legend:
        counts[entry.value] += int((view.codes == entry.code).sum())
    return counts


def _as_named(entry: Entry, label: str) -> Entry:
    """With the name that the user has given its class in the legend, if any."""
    name = _COUNT.sub("", label)
    return entry if name.startswith(entry.label) else replace(entry, label=_RULE.sub("", name))


def _rule_key(rule: MarkingRule) -> str:
    return f"{rule.alpha:.15g} {int(rule.correction)}"


def changed_rule(layer: Any) -> MarkingRule | None:
    """The rule that the panel has put on the map, or None if the map has the run's classes."""
    renderer = layer.renderer() if isinstance(layer, QgsVectorLayer) else None
    found = isinstance(renderer, QgsCategorizedSymbolRenderer) and _COMMENT.match(renderer.classAttribute())
    if not found:
        return None
    rule = MarkingRule(float(found[2]), Correction(int(found[3])))
    notes = getattr(Record.of(layer), "notes", {})
    return None if (rule.alpha, rule.correction) == (notes.get("alpha"), notes.get("correction")) else rule


def changed_finding(layer: Any) -> str:
    """What the map shows under the panel's rule. Empty if it has the run's classes."""
    rule = changed_rule(layer)
    if rule is None:
        return ""
    key, finding = layer.customProperty(_FINDING) or ("", "")
    if key == _rule_key(rule):
        return str(finding)
    correction = correction_text(rule.correction)
    return tr("The map shows the classes at level {alpha:g} ({correction}).", alpha=rule.alpha, correction=correction)
