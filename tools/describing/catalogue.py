"""Finds the tools, and reads their descriptions without loading numpy, scipy or matplotlib.

QGIS must start quickly, and list the tools even where a library is missing. So a tool's file is first read with its
heavy imports left out, which only its ``run`` function needs. It is imported in the usual way when the tool runs.
"""

from __future__ import annotations

import builtins
import importlib.util
import pkgutil
from functools import cache
from pathlib import Path
from typing import Any

from .tool import Tool

_TOOLS = __name__.rsplit(".", 2)[0]
_PLUGIN = _TOOLS.rsplit(".", 1)[0]
_LIGHT = (
    *(f"{_PLUGIN}.{name}" for name in ("translation", "algorithms.options", "algorithms.errors", "tools.describing")),
    *("__future__", "collections", "dataclasses", "functools", "typing"),
)


@cache
def all_tools() -> tuple[Tool, ...]:
    """Every tool and raster twin, to list and describe. To run one, take ``runnable(tool)``."""
    files = sorted(module.name for module in pkgutil.iter_modules([str(Path(__file__).parents[1])]) if not module.ispkg)
    return tuple(variant for name in files for variant in _described(name).variants())


def runnable(tool: Tool) -> Tool:
    # QGIS notes what goes through ``__import__``, so as to forget it when the plugin is upgraded.
    whole: Tool = __import__(tool.run.__module__, fromlist=["TOOL"]).TOOL
    return next(variant for variant in whole.variants() if variant.id == tool.id)


class _NotLoaded:
    """Stands for a heavy module, and for anything in it."""

    def __getattr__(self, name: str) -> _NotLoaded:
        return self

    def __call__(self, *_arguments: Any, **_keywords: Any) -> None:
        raise ImportError("A tool's description may use only tools/describing, the options and tr. Move this into run.")


def _light_import(name: str, scope: Any = None, local: Any = None, fromlist: Any = (), level: int = 0) -> Any:
    is_light = importlib.util.resolve_name("." * level + name, _TOOLS).startswith(_LIGHT)
    return builtins.__import__(name, scope, local, fromlist, level) if is_light else _NotLoaded()


def _described(name: str) -> Tool:
    spec: Any = importlib.util.find_spec(f"{_TOOLS}.{name}")
    module = importlib.util.module_from_spec(spec)
    vars(module)["__builtins__"] = {**vars(builtins), "__import__": _light_import}
    spec.loader.exec_module(module)
    tool: Tool = module.TOOL
    return tool
