"""Makes a tool's dialog start on the user's data, and show only what applies or holds a value."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer, QgsWkbTypes

from ...tools.describing.settings import Kind, Role, Setting
from ...tools.describing.tool import Tool
from ...translation import tr
from .fields import likely_field, likely_time_field
from .form import Form
from .inputs import Inputs, withhold
from .openings import Answer, opening_of
from .relevance import Situation, answer_for
from .starting import last_used, starting_layer

_GUESSES = {"FIELD": likely_field, "TIME_FIELD": likely_time_field}


class Guide:
    """Nothing that is hidden holds a value, since QGIS takes each value straight from its widget.

    So when a choice makes a value idle, that value is set aside, and it returns when it applies again.
    """

    def __init__(self, tool: Tool, inputs: Inputs, active_layer: Any) -> None:
        self.inputs = inputs
        self.opening = opening_of(tool)
        self.form = Form(tool, self.opening, inputs.wrappers)
        self._tool = tool
        self._data = tool.name_of(Role.DATA)
        self._active_layer = active_layer
        self._layer_id = ""
        self._applying: set[str] = set()
        self._holding: set[str] = set()
        self._set_aside: dict[str, Any] = {}
        self._suggested: dict[str, Any] = {}  # by us, and not by the user
        self._is_filling = False
        for setting in inputs.settings.values():
            self._trim_options(setting)
        with self._filling():
            self._start_on_users_data()
            self._follow_layer()
        for setting in inputs.settings.values():
            inputs.wrappers[setting.name].widgetValueHasChanged.connect(partial(self._changed, setting))
        self.form.answers.currentIndexChanged.connect(self._answered)

    @property
    def answer(self) -> Answer | None:
        return self.opening.answers[self.form.answers.currentIndex()] if self.opening.answers else None

    def choose_answer(self, key: str) -> None:
        """As the user would. A key that this tool lacks changes nothing."""
        keys = [answer.key for answer in self.opening.answers]
        if key in keys:
            self.form.answers.setCurrentIndex(keys.index(key))

    def _trim_options(self, setting: Setting) -> None:
        if setting.kind == Kind.CHOICE:
            box = self.inputs.box(setting.name)
            withhold(box, setting.withheld)
            if box.itemText(0) not in setting.option_labels:
                box.removeItem(0)  # “Not selected”: the setting is optional only for the sake of saved models

    @contextmanager
    def _filling(self, typed_in: str = "") -> Iterator[None]:
        """Our own changes to the widgets are not the user's. After them, the form is brought up to date."""
        self._is_filling = True
        try:
            yield
            self._list_other_sources()
            self._update_form(typed_in)
        finally:
            self._is_filling = False

    def _changed(self, setting: Setting, _wrapper: Any = None) -> None:
        if self._is_filling:
            return
        with self._filling(typed_in=setting.name):
            self._set_aside.pop(setting.name, None)
            self._follow_layer()
            self._follow_presets(setting)
            self._follow_values(setting.name)
            if setting.kind == Kind.CHOICE:
                self._swap_idle_values(setting.name)

    def _answered(self, _index: int) -> None:
        if not self._is_filling:
            with self._filling():
                self._swap_idle_values()
                if not self.inputs.layer(self._data):
                    self._start_on_users_data()
                self._follow_layer()
                self._guess_fields()

    def _start_on_users_data(self) -> None:
        """QGIS starts on the active layer, which after a run is its result."""
        setting = self.inputs.settings.get(self._data)
        if setting and setting.kind != Kind.RASTERS and self._situation().is_needed(setting):
            kind = QgsRasterLayer if setting.kind == Kind.RASTER else QgsVectorLayer
            offered = [each for each in QgsProject.instance().mapLayers().values() if isinstance(each, kind)]
            if (layer := starting_layer(offered, self._active_layer)) is not None:
                self.inputs.set(self._data, layer)

    def _follow_layer(self) -> None:
        """What we suggested for the last layer makes way for what suits this one."""
        layer = self.inputs.layer(self._data)
        if layer is None or layer.id() == self._layer_id:
            return
        self._layer_id = layer.id()
        self._set_aside.clear()
        self._list_other_sources()
        self._drop_first_fields()
        for name in self._still_suggested():
            self.inputs.clear(name)
        self._suggested = last_used(self._tool, self.inputs, layer)
        for name, value in self._suggested.items():
            self.inputs.set(name, value)
        self._take_answer(set(self._suggested))
        self._drop_idle_suggestions()
        self._guess_fields()

    def _drop_first_fields(self) -> None:
        """QGIS offers a new layer's first field wherever one is required, and that is mostly its key."""
        for name, setting in self.inputs.settings.items():
            if setting.kind == Kind.FIELD and setting.required and self.inputs.box(name).currentIndex() <= 0:
                self.inputs.box(name).setCurrentIndex(-1)

    def _guess_fields(self) -> None:
        layer = self.inputs.layer(self._data)
        situation = self._situation()
        for name, guess in _GUESSES.items():
            is_open = name in self.inputs.settings and not self.inputs.holds_value(name)
            if is_open and layer and situation.is_needed(self.inputs.settings[name]) and (field := guess(layer)):
                self._suggested[name] = field
                self.inputs.set(name, field)

    def _still_suggested(self) -> set[str]:
        return {name for name, value in self._suggested.items() if self.inputs.value(name) == value}

    def _follow_values(self, changed: str) -> None:
        """Values that come from the history, or from a script, bring their answer with them."""
        self._suggested.pop(changed, None)
        if self.answer and changed in self.opening.answered and self.inputs.holds_value(changed):
            held = set(filter(self.inputs.holds_value, self.inputs.settings))
            self._take_answer(held - self._still_suggested())
            self._drop_idle_suggestions()

    def _take_answer(self, given: set[str]) -> None:
        if self.answer:
            self.choose_answer(answer_for(self.opening, given, self.answer).key)

    def _drop_idle_suggestions(self) -> None:
        situation = self._situation()
        for name in self._still_suggested():
            if not situation.applies(self.inputs.settings[name]):
                self.inputs.clear(name)

    def _list_other_sources(self) -> None:
        """QGIS lists the fields of one layer only, and none while that is not set."""
        for field in self.inputs.settings.values():
            source = self.inputs.source_of(field.name)
            if source != field.source:
                self.inputs.list_fields(field.name, self.inputs.layer(source))

    def _follow_presets(self, changed: Setting) -> None:
        """A preset shows its values in their own widgets, and is dropped when one of those is changed."""
        settings = self.inputs.settings
        for choice in settings.values():
            presets = choice.presets or {}
            chosen = presets.get(self.inputs.value(choice.name), {}) if presets else {}
            if choice is changed:
                for name in {name for preset in presets.values() for name in preset} & settings.keys():
                    self.inputs.set(name, chosen.get(name, settings[name].default))
            elif changed.name in chosen and self.inputs.value(changed.name) != chosen[changed.name]:
                self.inputs.clear(choice.name)

    def _swap_idle_values(self, chosen: str = "") -> None:
        """Brings back all that was set aside, and then sets aside what the choice leaves idle."""
        returned = set(self._set_aside)
        for name in returned:
            self.inputs.set(name, self._set_aside.pop(name))
        candidates = (self._applying | returned) - {chosen}
        holds_value = self.inputs.holds_value
        while idle := [name for name in candidates - self._applying_in(self._situation()) if holds_value(name)]:
            # Those of another answer go first, since the others may be idle only because of them.
            name = min(idle, key=lambda name: (self.answer is None or name in self.answer.names, name))
            self._set_aside[name] = self.inputs.value(name)
            self.inputs.clear(name)
            candidates.remove(name)

    def _update_form(self, typed_in: str) -> None:
        situation = self._situation()
        self._applying = self._applying_in(situation)
        holding = set(filter(self.inputs.holds_value, self.inputs.settings))
        in_use = {typed_in} if typed_in and not self.form.rows[typed_in].isHidden() else set()
        self.form.show_only(self._applying | holding | in_use | self._outputs_on_offer(holding))
        for name in holding - self._holding:
            self.form.unfold(name)
        self._holding = holding
        for name, setting in self.inputs.settings.items():
            label = situation.label(setting)
            is_optional = setting.default is None and not situation.is_needed(setting)
            self.form.rows[name].set_text(tr("{label} [optional]", label=label) if is_optional else label)

    def _outputs_on_offer(self, holding: set[str]) -> set[str]:
        if self.answer and self.answer.other_tool:
            return set()
        return {output.name for output in self._tool.outputs if output.only_with in ("", *holding)}

    def _applying_in(self, situation: Situation) -> set[str]:
        return {name for name, setting in self.inputs.settings.items() if situation.applies(setting)}

    def _situation(self) -> Situation:
        settings = self.inputs.settings
        given = [name for name, each in settings.items() if each.kind == Kind.LAYER and self.inputs.holds_value(name)]
        layers = [self.inputs.layer(name) for name in given]
        sites = self.inputs.layer(self._data)
        is_polygons = (
            isinstance(sites, QgsVectorLayer) and sites.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
        )
        return Situation(
            self.opening,
            self.answer,
            self.inputs.values(),
            has_areas=self._tool.on_raster or is_polygons,
            has_table=any(layer is None or not layer.isSpatial() for layer in layers),
        )
