"""Where a dialog starts: on the user's own data, with what was last used on them while QGIS has been open."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject

from ...processing_provider.record import is_result
from ...tools.describing.settings import Role
from ...tools.describing.tool import Tool
from .inputs import Inputs

# These mean the same in every tool that has them.
_OF_THE_DATA = ("FIELD", "FIELDS", "POPULATION", "STRATA", "TIME_FIELD", "SITE_FIELD", "NAME_FIELD", "BAND", "BANDS")
_OF_READING = ("MISSING_VALUES", "X_FIELD", "Y_FIELD", "TABLE_CRS", "UNITS")
_OF_NEIGHBORS = ("NEIGHBORS", "K", "DISTANCE", "ORDER", "TOLERANCE", "WEIGHTS_FILE", "ID_FIELD", "FILE_VALUES")
_last_used: dict[str, dict[str, Any]] = {}  # by layer id, the latest last


def remember(tool: Tool, inputs: Inputs) -> None:
    """After a run that went well."""
    layer = inputs.layer(tool.name_of(Role.DATA))
    if layer is not None:
        earlier = _last_used.pop(layer.id(), {})
        if "FIELD" in inputs.settings and earlier.get("FIELD") != inputs.value("FIELD"):
            earlier.pop("POPULATION", None)  # it went with the other field
        used = {name: inputs.value(name) if inputs.holds_value(name) else None for name in _carried(tool, inputs)}
        _last_used[layer.id()] = {**earlier, **used}


def last_used(tool: Tool, inputs: Inputs, layer: Any) -> dict[str, Any]:
    """The values that this tool can take over. Those that were at their defaults are left out."""
    used = _last_used.get(layer.id(), {})
    return {name: used[name] for name in _carried(tool, inputs) if used.get(name) is not None}


def _carried(tool: Tool, inputs: Inputs) -> list[str]:
    """Neighbors that are an advanced setting are those of cells or of steps, and not the layer's own."""
    has_own_neighbors = "NEIGHBORS" in inputs.settings and not inputs.settings["NEIGHBORS"].is_advanced
    names = [*_OF_THE_DATA, *_OF_READING, *(_OF_NEIGHBORS if has_own_neighbors else ())]
    return [name for name in names if name in inputs.settings and inputs.source_of(name) == tool.name_of(Role.DATA)]


def starting_layer(offered: list[Any], active: Any) -> Any:
    """Of those on offer: the active one, the last one analysed, or the topmost. A result comes only after them all."""
    project = QgsProject.instance()
    analysed = [project.mapLayer(layer_id) for layer_id in reversed(_last_used)]
    in_tree = [node.layer() for node in project.layerTreeRoot().findLayers()]
    own = [layer for layer in (active, *analysed, *in_tree) if layer in offered and not is_result(layer)]
    return next(iter(own), None)
