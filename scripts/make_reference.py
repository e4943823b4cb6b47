#!/usr/bin/python3
"""Writes docs/tools.md, docs/choosing.md and the Python API's stub for editors, from the tools' descriptions."""

from __future__ import annotations

import importlib.util
import sys
import textwrap
from importlib import import_module
from inspect import Parameter
from pathlib import Path
from typing import Any

from build_zip import PACKAGE, ROOT

HEADER = ["| parameter | label | default | meaning |", "|---|---|---|---|"]
STUB_IMPORTS = """# Written by scripts/make_reference.py from the tools' descriptions, for editors. Do not edit.

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Literal

from geopandas import GeoDataFrame
from libpysal.graph import Graph
from libpysal.weights import W
from pandas import DataFrame
from pyproj import CRS
from scipy.sparse import spmatrix
from xarray import DataArray

from ..algorithms.errors import AnalysisError as AnalysisError
from .results import AnalysisWarning as AnalysisWarning
from .results import Result as Result
"""


def tool_reference(described: Any) -> str:
    """A parameter that reads the same in three or more tools is described once, at the end. A twin repeats nothing."""
    tools = sorted(described, key=lambda tool: (list(type(tool.topic)).index(tool.topic), tool.on_raster, tool.id))
    rows = {tool.id: [*map(_setting_row, tool.settings), *map(_output_row, tool.outputs[:-1])] for tool in tools}
    inherited = {tool.id: [row for row in rows[tool.id] if row in rows.get(tool.twin_of, ())] for tool in tools}
    common = _common_rows([row for tool in tools if not tool.on_raster for row in rows[tool.id]])
    of_rasters = [row for tool in tools if tool.on_raster for row in rows[tool.id] if row not in inherited[tool.id]]
    common_to_rasters = _common_rows([row for row in of_rasters if row not in common])
    lines = [
        "# Tool reference",
        "",
        "Written by `scripts/make_reference.py` from the tools' descriptions. A tool's full id is `autocorr:` and its "
        "name here.",
        "Every tool also takes `REPORT`, an HTML file. It returns `SUMMARY`, the report's first sentences, and "
        "`WARNINGS`, one on each line.",
    ]
    for tool in tools:
        own, lists = rows[tool.id], []
        for title, elsewhere in (
            (f"[As in {tool.twin_of}](#{tool.twin_of})", inherited[tool.id]),
            ("[Shared by raster tools](#shared-by-raster-tools)", common_to_rasters),
            ("[Shared parameters](#shared-parameters)", common),
        ):
            if names := ", ".join(f"`{_name_in(row)}`" for row in own if row in elsewhere):
                lists.append(f"{title}: {names}.")
            own = [row for row in own if row not in elsewhere]
        twin = f"As [`{tool.twin_of}`](#{tool.twin_of}), on the cells that have data."
        about = twin if tool.twin_of else tool.about.replace("\n", " ")
        lines += ["", f"## {tool.id}", "", f"**{tool.title}.** {about}", ""]
        lines += [*HEADER, *own, ""] if own else []
        lines += lists
        if not tool.twin_of:
            lines += ["", "Returns " + "; ".join(f"`{value.name}` {value.label}" for value in tool.values) + "."]
    lines += ["", "## Shared parameters", "", *HEADER, *common]
    return "\n".join([*lines, "", "## Shared by raster tools", "", *HEADER, *common_to_rasters, ""])


def _common_rows(rows: list[str]) -> list[str]:
    """For each name, its most frequent row, if three or more tools have that."""
    common = {_name_in(row): row for row in sorted(dict.fromkeys(rows), key=rows.count) if rows.count(row) >= 3}
    return sorted(common.values())


def _name_in(row: str) -> str:
    return row.split("`")[1]


def _setting_row(setting: Any) -> str:
    about, default = setting.about, int(setting.default) if setting.options else setting.default
    if setting.options:
        about += " " + "; ".join(f"{int(option)} {label}" for option, label in setting.offered.items()) + "."
    shown = "" if default is None else str(default).lower().removesuffix(".0")
    return f"| `{setting.name}` | {setting.label} | {shown} | {about}{' In Python only.' * setting.python_only} |"


def _output_row(output: Any) -> str:
    return f"| `{output.name}` | {output.label} |  | {output.about} |"


def choosing_page(described: Any, questions: Any) -> str:
    tools = {tool.id: tool for tool in described}
    lines = [
        "# Choosing a tool",
        "",
        "If unsure, run [`explore`](tools.md#explore). It needs only a layer and a field, and says what to run next.",
        "In QGIS, **Plugins ▸ Spatial Autocorrelation ▸ Which tool?** asks these questions and opens the tool.",
        "Tools marked ▦ have a raster twin, whose id begins with `raster`.",
    ]
    for heading, asked in questions.items():
        lines += ["", f"## {heading}", "", "| question | tool |", "|---|---|"]
        lines += [f"| {question.text} | {_tool_cell(question, tools)} |" for question in asked]
    return "\n".join([*lines, ""])


def _tool_cell(question: Any, tools: Any) -> str:
    cell = f"[`{question.tool}`](tools.md#{question.tool})"
    if question.tool_for(tools, on_raster=True):
        cell += " ▦" if question.tool_for(tools, on_raster=False) else ", for rasters"
    if question.uses:
        cell += "; see " + ", ".join(f"`{name}`" for name in question.uses)
    return f"{cell}; [tutorial](tutorials/{question.tutorial}.md)" if question.tutorial else cell


def stub(tools: Any, signatures: Any) -> str:
    parts = [STUB_IMPORTS]
    for tool in tools:
        signature, lines = signatures.signature_of(tool), []
        for parameter in signature.parameters.values():
            lines += ["*"] * (parameter.kind == Parameter.KEYWORD_ONLY and "*" not in lines)
            default = "" if parameter.default is Parameter.empty else f" = {parameter.default!r}"
            lines.append(f"{parameter.name}: {parameter.annotation}{default}")
        arguments = "".join(f"    {line},\n" for line in lines)
        about = textwrap.indent(f'"""{signatures.help_of(tool)}\n"""', "    ")
        parts.append(f"def {tool.id}(\n{arguments}) -> {signature.return_annotation}:\n{about}\n")
    return "\n".join(parts)


def generated() -> dict[Path, str]:
    if PACKAGE not in sys.modules:  # the checkout's folder can have any name
        spec: Any = importlib.util.spec_from_file_location(PACKAGE, ROOT / "__init__.py")
        sys.modules[PACKAGE] = importlib.util.module_from_spec(spec)
    tools = import_module(f"{PACKAGE}.tools.describing.catalogue").all_tools()
    return {
        ROOT / "docs/tools.md": tool_reference(tools),
        ROOT / "docs/choosing.md": choosing_page(tools, import_module(f"{PACKAGE}.ui.desktop.questions").QUESTIONS),
        ROOT / "frames/__init__.pyi": stub(tools, import_module(f"{PACKAGE}.frames.signatures")),
    }


def write_all() -> None:
    for path, text in generated().items():
        path.write_text(text, "utf-8")


if __name__ == "__main__":
    write_all()
