"""A tool's description as a Python signature, with its help."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from inspect import Parameter, Signature
from typing import Any

from ..tools.describing.outputs import Form, Output
from ..tools.describing.settings import Kind, Role, Setting
from ..tools.describing.tool import Tool
from ..translation import tr

_TYPES = {
    Kind.LAYER: "GeoDataFrame | DataFrame",
    Kind.POLYGONS: "GeoDataFrame",
    Kind.LINES: "GeoDataFrame",
    Kind.TABLE: "DataFrame",
    Kind.RASTER: "str | PathLike | DataArray",
    Kind.RASTERS: "str | PathLike | DataArray | Sequence[str | PathLike | DataArray]",
    Kind.TEXT: "str | float",
    Kind.EXTENT: "Sequence[float] | GeoDataFrame",
    Kind.CRS: "str | int | CRS",
    Kind.FIELD: "str",
    Kind.FIELDS: "str | Sequence[str]",
    Kind.BAND: "int",
    Kind.BANDS: "int | Sequence[int]",
    Kind.INTEGER: "int",
    Kind.NUMBER: "float",
    Kind.NUMBERS: "float | Sequence[float]",
    Kind.CODES: "float | Sequence[float]",
    Kind.FLAG: "bool",
    Kind.FILE: "str | PathLike",
}


@dataclass(frozen=True)
class Argument:
    keyword: str
    annotation: str
    default: Any
    about: str


def keyword_of(setting: Setting) -> str:
    if setting.role == Role.DATA and setting.kind != Kind.RASTERS:
        return "raster" if setting.kind == Kind.RASTER else "layer"
    return setting.name.lower()


def takes_path(output: Output) -> bool:
    """Tables and layers are returned, and pandas can save them."""
    return output.form in (Form.RASTER, Form.FILE)


def is_switched(tool: Tool, output: Output) -> bool:
    """Whether a keyword says if the output is made. A function that returns a layer then returns that one."""
    return output.is_extra or (output.is_overlay and (tool.returns_layer or tool.on_raster))


def arguments_of(tool: Tool) -> list[Argument]:
    """The input, then the other positional settings, then the keywords."""
    order = [tool.name_of(Role.DATA), *(setting.name for setting in tool.positional)]
    settings = sorted(tool.settings, key=lambda each: order.index(each.name) if each.name in order else len(order))
    progress = tr("True shows a bar once a run has taken two seconds. A function is given the share that is done.")
    return [
        *map(_from_setting, settings),
        *map(_from_output, filter(takes_path, tool.outputs)),
        *(_from_switch(tool, output) for output in tool.outputs if is_switched(tool, output)),
        Argument("progress", "bool | Callable[[float], None]", True, progress),
    ]


def signature_of(tool: Tool) -> Signature:
    parameters = [
        Parameter(
            argument.keyword,
            Parameter.POSITIONAL_OR_KEYWORD if place <= len(tool.positional) else Parameter.KEYWORD_ONLY,
            default=argument.default,
            annotation=argument.annotation,
        )
        for place, argument in enumerate(arguments_of(tool))
    ]
    return Signature(parameters, return_annotation=_return_type(tool))


def help_of(tool: Tool) -> str:
    """In numpy's style, which editors and Jupyter know."""

    def wrapped(text: str, indent: str = "") -> str:
        return textwrap.fill(text, 112, initial_indent=indent, subsequent_indent=indent)

    lines = ["\n\n".join(map(wrapped, tool.about.split("\n"))), "", "Parameters", "----------"]
    for argument in arguments_of(tool):
        lines += [argument.keyword, wrapped(argument.about, "    ")]
    returned = [f"{output.name.lower()}: {output.about}" for output in tool.outputs if output.form != Form.FILE]
    returned += [f"{value.name.lower()}: {value.label}." for value in tool.values]
    if _return_type(tool) == "GeoDataFrame":
        whole = tr("A copy of the layer with more columns. Its attrs hold the summary, warnings and values.")
    else:
        whole = tr("With summary, warnings and figures. Its outputs and values are:")
    lines += ["", "Returns", "-------", _return_type(tool), *(wrapped(line, "    ") for line in [whole, *returned])]
    return "\n".join(lines)


def _return_type(tool: Tool) -> str:
    if not tool.returns_layer or tool.on_raster:
        return "Result"
    needs_layer = any(setting.required for setting in tool.with_role(Role.DATA))
    return "GeoDataFrame" if needs_layer else "GeoDataFrame | Result"


def _from_setting(setting: Setting) -> Argument:
    keyword = keyword_of(setting)
    about = f"{setting.label}. {setting.about}"
    if setting.kind == Kind.EXTENT:
        about += " " + tr("Give (west, south, east, north), as total_bounds does, or a layer.")
    if setting.kind != Kind.CHOICE:
        annotation = _TYPES[setting.kind] + ("" if setting.required or setting.default is not None else " | None")
        return Argument(keyword, annotation, Parameter.empty if setting.required else setting.default, about)
    labels = {repr(option.name.lower()): label for option, label in setting.offered.items()}
    annotation = f"Literal[{', '.join(labels)}] | int"
    about += " " + "; ".join(f"{name}: {label}" for name, label in labels.items()) + "."
    if setting.role == Role.NEIGHBORS:
        annotation += " | Graph | W | spmatrix"
        about += " " + tr("Or a libpysal graph or weights object, or a scipy sparse matrix in the layer's row order.")
    return Argument(keyword, annotation, setting.default.name.lower(), about)


def _from_switch(tool: Tool, output: Output) -> Argument:
    if output.is_extra:
        about = tr("True adds these to the outputs. {about}", about=output.about)
        return Argument(output.name.lower(), "bool", False, about)
    if tool.on_raster:
        return Argument(
            output.name.lower(), "bool", True, tr("False leaves them out of the outputs. {about}", about=output.about)
        )
    about = tr("True returns these in place of the sites. {about}", about=output.about)
    return Argument(output.name.lower(), "bool", False, about)


def _from_output(output: Output) -> Argument:
    if output.form == Form.FILE:
        return Argument(
            output.name.lower(), "str | PathLike | None", None, tr("A file to write. {about}", about=output.about)
        )
    about = tr("A GeoTIFF to stream it to, True for a DataArray, or False for neither. {about}", about=output.about)
    return Argument(output.name.lower(), "str | PathLike | bool | None", None, about)
