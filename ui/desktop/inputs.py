"""The values in a dialog's widgets, which are QGIS's own."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingFeatureSourceDefinition, QgsProject
from qgis.PyQt.QtCore import Q_ARG, QMetaObject
from qgis.PyQt.QtWidgets import QComboBox

from ...processing_provider.parameters import is_given, value_of
from ...tools.describing.settings import AUTOMATIC, Kind, SettingValues
from ...tools.describing.tool import Tool

_READ_AS_IN_A_RUN = (Kind.CHOICE, Kind.INTEGER, Kind.NUMBER, Kind.FLAG, Kind.FIELD, Kind.FIELDS, Kind.BAND, Kind.BANDS)


class Inputs:
    """``wrappers`` hold the widgets, by their parameters' names."""

    def __init__(self, tool: Tool, algorithm: Any, wrappers: dict[str, Any]) -> None:
        self.wrappers = wrappers
        self.settings = {setting.name: setting for setting in tool.settings if setting.name in wrappers}
        self._algorithm = algorithm
        self._listed: dict[str, str] = {}  # the layers that we gave to lists of fields
        self._context = QgsProcessingContext()
        self._context.setProject(QgsProject.instance())

    def values(self) -> SettingValues:
        return SettingValues({name: self.value(name) for name in self.settings})

    def value(self, name: str) -> Any:
        """A layer or a text stays as its widget gives it. None if there is none."""
        setting = self.settings[name]
        given = self.wrappers[name].parameterValue()
        if setting.kind not in _READ_AS_IN_A_RUN:
            is_empty = not is_given(given) or (setting.kind == Kind.CRS and not self._crs(name).isValid())
            return None if is_empty else given
        value = value_of(setting, self._algorithm, {name: given}, self._context)
        return None if setting.can_be_automatic and value == AUTOMATIC else value

    def holds_value(self, name: str) -> bool:
        """Whether it differs from the default."""
        return self.value(name) not in (self.settings[name].default, None, [])

    def set(self, name: str, value: Any) -> None:
        is_option = self.settings[name].kind == Kind.CHOICE
        self.wrappers[name].setParameterValue(int(value) if is_option else value, self._context)

    def clear(self, name: str) -> None:
        setting = self.settings[name]
        self.set(name, setting.default)
        if setting.kind in (Kind.FIELDS, Kind.BANDS, Kind.RASTERS):
            self.set(name, [])

    def source_of(self, name: str) -> str:
        """The layer that a field now belongs to, by its setting's name."""
        setting = self.settings[name]
        return setting.other_source if setting.other_source and not self.holds_value(setting.source) else setting.source

    def box(self, name: str) -> Any:
        """The list of a choice, of fields or of layers."""
        return combo_box_in(self.wrappers[name].wrappedWidget())

    def list_fields(self, name: str, layer: Any) -> None:
        """Has a list show this layer's fields, unless it does already.

        PyQt may know the list only as a QComboBox, so its slot is called by name. After a ``sip.cast``, PyQt would miss
        that the widget is deleted, and could crash in a later dialog.
        """
        box = self.box(name)
        if layer is None or not box.inherits("QgsFieldComboBox"):
            return
        if box.count() <= 1 or self._listed.get(name) != layer.id():
            self._listed[name] = layer.id()
            QMetaObject.invokeMethod(box, "setLayer", Q_ARG("QgsMapLayer*", layer))

    def layer(self, name: str) -> Any:
        """The vector or raster layer that a setting holds, or None."""
        value = self.value(name) if name in self.settings else None
        source = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        if source is None or self.settings[name].kind == Kind.RASTERS:
            return None
        is_raster = self.settings[name].kind == Kind.RASTER
        read = self._algorithm.parameterAsRasterLayer if is_raster else self._algorithm.parameterAsVectorLayer
        return read({name: source}, name, self._context)

    def _crs(self, name: str) -> Any:
        return self._algorithm.parameterAsCrs({name: self.wrappers[name].parameterValue()}, name, self._context)


def combo_box_in(widget: Any) -> Any:
    return widget if isinstance(widget, QComboBox) else widget.findChild(QComboBox)


def withhold(widget: Any, options: Iterable[int]) -> None:
    """Options keep their numbers for the sake of saved models, so a list has some that this tool refuses."""
    for option in options:
        box = combo_box_in(widget)
        box.removeItem(box.findData(int(option)))
