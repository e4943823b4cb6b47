"""A tool's description as a Python function."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..algorithms.data.text import listing
from ..algorithms.errors import AnalysisError
from ..algorithms.options import Neighbors
from ..algorithms.progress import Progress, silent
from ..tools.describing.outputs import REPORT
from ..tools.describing.settings import AUTOMATIC, Kind, Role, Setting
from ..tools.describing.tool import Tool
from ..tools.running.request import Request
from ..translation import tr
from .graphs import is_graph
from .job import FrameJob
from .rasters import rasters_among
from .results import AnalysisWarning, Result
from .signatures import help_of, is_switched, keyword_of, signature_of, takes_path

with warnings.catch_warnings():  # a notebook without ipywidgets gets a plain bar, and need not be told
    warnings.simplefilter("ignore")
    from tqdm.auto import tqdm

# Released functions took whole groups of keywords, also where a tool has no use for one. Scripts still pass them.
TOLERATED = {
    *("permutations", "seed", "alternative", "alpha", "correction", "id_field", "decay", "row_standardize"),
    *("directions", "angle_tolerance", "bandwidth", "fit_weights", "second_model"),
}
_DESCRIBED = (Kind.LAYER, Kind.POLYGONS, Kind.LINES, Kind.TABLE, Kind.RASTER, Kind.EXTENT, Kind.CRS)


def function_for(tool: Tool) -> Callable[..., Any]:
    signature = signature_of(tool)

    def function(*arguments: Any, **keywords: Any) -> Any:
        unknown = [keyword for keyword in keywords if keyword not in signature.parameters]
        if misspelt := [keyword for keyword in unknown if keyword not in TOLERATED]:
            raise TypeError(tr("This function takes no keyword {names}. Check the spelling.", names=listing(misspelt)))
        bound = signature.bind(*arguments, **{key: value for key, value in keywords.items() if key not in unknown})
        named = [setting.name for setting in tool.settings if bound.arguments.get(keyword_of(setting)) is not None]
        bound.apply_defaults()
        result = _run(tool, bound.arguments, named, unknown)
        for message in result.warnings:
            warnings.warn(message, AnalysisWarning, stacklevel=2)
        if not tool.returns_layer or result.layer is None:
            return result
        overlays = [result.outputs.get(output.name.lower()) for output in tool.outputs if output.is_overlay]
        layer = next((overlay for overlay in overlays if overlay is not None), result.layer)
        layer.attrs.update(summary=result.summary, warnings=result.warnings, values=result.values)
        return layer

    annotations = {name: parameter.annotation for name, parameter in signature.parameters.items()}
    function.__name__ = function.__qualname__ = tool.id
    function.__module__ = __name__.rpartition(".")[0]
    function.__doc__ = help_of(tool)
    function.__annotations__ = {**annotations, "return": signature.return_annotation}
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def _run(tool: Tool, arguments: dict[str, Any], named: list[str], unknown: list[str]) -> Result:
    given = {setting.name: arguments[keyword_of(setting)] for setting in tool.settings}
    values = {setting.name: _value(setting, given[setting.name]) for setting in tool.settings}
    chosen = [output for output in tool.outputs if takes_path(output) or is_switched(tool, output)]
    targets = {output.name: arguments[output.name.lower()] for output in chosen}
    with (
        _watcher(tool.title, arguments["progress"]) as progress,
        FrameJob(tool, Request(values, named, unknown), given, targets, progress) as job,
    ):
        result = job.result(job.run())
        if job.wants(REPORT):
            job.write_text(REPORT, [result.html])
    return result


def _value(setting: Setting, given: Any) -> Any:
    """In the form that a tool's steps take."""
    kind = setting.kind
    if given is None and setting.required:
        raise AnalysisError(tr("{name} cannot be None. {about}", name=keyword_of(setting), about=setting.about))
    if kind in (Kind.FIELDS, Kind.BANDS):
        return _as_list(given)
    if kind == Kind.RASTERS:
        return [_described(each) for each in rasters_among(given)]
    if given is None:
        return setting.default
    if kind == Kind.CHOICE:
        return Neighbors.FILE if is_graph(given) and setting.role == Role.NEIGHBORS else _option(setting, given)
    if kind in _DESCRIBED:
        return _described(given)
    if kind in (Kind.INTEGER, Kind.NUMBER, Kind.BAND):
        return _number(setting, given)
    return str(given) if kind in (Kind.FILE, Kind.TEXT) else given


def _described(given: Any) -> str:
    return str(given) if np.size(given) <= 4 and not hasattr(given, "columns") else type(given).__name__


def _as_list(given: Any) -> list[Any]:
    if given is None:
        return []
    return [given] if np.isscalar(given) else list(given)


def _option(setting: Setting, given: Any) -> Any:
    wanted = re.sub(r"[- ]", "_", given.upper()) if isinstance(given, str) else given
    if isinstance(wanted, (str, int, np.integer)):
        for option in type(setting.default):
            if wanted in (option.name, option.value):
                return option
    raise AnalysisError(
        tr(
            "{name} cannot be {value!r}. Choose one of {choices}.",
            name=keyword_of(setting),
            value=given,
            choices=listing([option.name.lower() for option in setting.options], 10),
        )
    )


def _number(setting: Setting, given: Any) -> float:
    """Only the least value is checked. A script may well ask for more than a dialog allows."""
    is_whole = setting.kind != Kind.NUMBER
    least = AUTOMATIC if setting.can_be_automatic else setting.least or 0
    if isinstance(given, (int, float, np.number)) and given >= least and not (is_whole and float(given) % 1):
        return int(given) if is_whole else float(given)
    raise AnalysisError(
        tr(
            "{name} cannot be {value!r}. Give {kind} of {least:g} or more.",
            name=keyword_of(setting),
            value=given,
            kind=tr("a whole number") if is_whole else tr("a number"),
            least=least,
        )
    )


@contextmanager
def _watcher(title: str, progress: bool | Callable[[float], None]) -> Iterator[Progress]:
    if callable(progress) or not progress:
        yield Progress.shown_by(progress) if callable(progress) else silent
        return
    with tqdm(total=100, desc=title, delay=2, leave=False, miniters=0, bar_format="{l_bar}{bar}| {elapsed}") as bar:
        yield Progress.shown_by(lambda share: None if bar.disable else bar.update(int(100 * share) - bar.n))
