"""The Python call that repeats a run."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..reports.frame import Command
from ..tools.describing.settings import Kind, Role, Setting, SettingValues
from ..tools.describing.tool import Tool
from ..tools.running.repeating import settings_to_repeat, without_secrets
from ..translation import tr
from .graphs import is_graph
from .signatures import keyword_of

_AS_GIVEN = (Kind.LAYER, Kind.POLYGONS, Kind.LINES, Kind.TABLE, Kind.RASTER, Kind.RASTERS, Kind.EXTENT, Kind.CRS)


def call_of(tool: Tool, values: SettingValues, given: Mapping[str, Any], targets: Mapping[str, Any]) -> Command:
    """A frame, an array or a graph cannot be written out, and stands there as a variable."""
    arguments = []
    variables = []
    for setting in settings_to_repeat(tool, values):
        keyword = keyword_of(setting)
        literal = _setting_literal(setting, values[setting], given[setting.name])
        arguments.append(f"{keyword}={literal or keyword}")
        if literal is None:
            variables.append(keyword)
    arguments += [f"{name.lower()}={_literal(target)}" for name, target in targets.items() if target is not None]
    package = __name__.partition(".")[0]
    text = f"from {package} import frames\n\nresult = frames.{tool.id}({', '.join(arguments)})"
    note = tr("First set these variables to the data that you gave: {names}.", names=", ".join(variables))
    return Command(text, [note] if variables else [])


def _setting_literal(setting: Setting, value: Any, given: Any) -> str | None:
    if setting.role == Role.NEIGHBORS and is_graph(given):
        return None
    if setting.kind == Kind.CHOICE:
        return repr(value.name.lower())
    return _literal(given if setting.kind in _AS_GIVEN else value)


def _literal(value: Any) -> str | None:
    if isinstance(value, (str, os.PathLike)):
        return repr(without_secrets(str(value)))
    if isinstance(value, np.generic):
        return repr(value.item())
    if isinstance(value, (int, float)):
        return repr(value) if np.isfinite(value) else f"float('{value}')"
    if isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.shape == (4,)):
        items = [_literal(item) for item in value]
        return None if None in items else f"[{', '.join(map(str, items))}]"
    return None
