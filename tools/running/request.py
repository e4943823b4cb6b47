"""From what a caller asked to the values that a run takes, with a word on whatever was asked in vain."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...algorithms.data.codes import parse_codes
from ...algorithms.data.doubts import Doubt
from ...algorithms.data.text import listing
from ...algorithms.errors import AnalysisError
from ...translation import tr
from ..describing.settings import AUTOMATIC, Kind, Setting, SettingValues
from ..describing.tool import Tool

_TRUTHS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0"), False),
}


@dataclass(frozen=True)
class Request:
    """``values`` has each setting that the adapter offers. ``named`` has the names that the caller gave a value for.

    ``unknown`` has, as the caller spelt them, the names that are none of those settings.
    """

    values: Mapping[str, Any]
    named: Collection[str] = ()
    unknown: Collection[str] = ()


def settled(tool: Tool, request: Request) -> tuple[dict[str, Any], list[str]]:
    """The values to run with, and warnings."""
    for name, reason in (tool.refused or {}).items():
        if name in map(str.upper, request.unknown):
            raise AnalysisError(reason)
    offered = {setting.name: setting for setting in tool.settings if setting.name in request.values}
    values = {name: _parsed(setting, request.values[name]) for name, setting in offered.items()}
    warnings = _apply_presets(offered, values, request.named)
    return values, [*warnings, *_without_effect(offered, values), *_unknown_names(tool, request.unknown)]


def shown(setting: Setting, value: Any) -> str:
    """A value as a report lists it."""
    if setting.kind == Kind.CHOICE:
        labels = dict(zip(setting.options, setting.option_labels))
        return f"{labels.get(value, value.label)} ({int(value)})"
    if setting.kind == Kind.FLAG:
        return tr("yes") if value else tr("no")
    if value is None:
        return tr("not set")
    items = value if isinstance(value, (list, tuple)) else [value]
    return ", ".join(f"{item:.15g}" if isinstance(item, float) else str(item) for item in items) or tr("not set")


def _parsed(setting: Setting, given: Any) -> Any:
    if setting.kind == Kind.CODES:
        return parse_codes(given)
    if setting.kind == Kind.NUMBERS:
        return _numbers(given, setting.label)
    if setting.kind == Kind.FLAG:
        return _truth(given, setting.label)
    if setting.can_be_automatic and given == AUTOMATIC:
        return None
    return given


def _truth(given: Any, label: str) -> bool:
    """To Python and to Qt, a word such as “no” is true."""
    if not isinstance(given, str):
        return bool(given)
    word = given.strip().lower()
    if word not in _TRUTHS:
        raise AnalysisError(
            tr("{label}: “{text}” is neither true nor false. Give one of them.", label=label, text=given)
        )
    return _TRUTHS[word]


def _numbers(given: Any, label: str) -> tuple[float, ...]:
    """A list may be typed with commas, or with semicolons where the comma is the decimal mark."""
    typed = given if isinstance(given, str) else " ".join(map(str, np.ravel(() if given is None else given)))
    words = typed.replace(",", ".").replace(";", " ").split() if ";" in typed else re.split(r"[,\s]+", typed)
    try:
        return tuple(float(word) for word in words if word)
    except ValueError as error:
        raise AnalysisError(
            tr("{label}: “{text}” is not a list of numbers. Write it like “0, 45, 90.5”.", label=label, text=typed)
        ) from error


def _apply_presets(offered: Mapping[str, Setting], values: dict[str, Any], named: Collection[str]) -> list[str]:
    """A preset fills in what the caller left open. Returns a warning for each that replaced a named value.

    A model or a batch names every setting. There, one at its default counts as left open.
    """
    names_all = all(name in named for name, setting in offered.items() if setting.kind == Kind.CHOICE)
    warnings = []
    for choice in offered.values():
        preset = choice.presets.get(values[choice.name], {}) if choice.presets else {}
        left_open = [name for name in preset if name in offered and values[name] == offered[name].default]
        filled = {name: preset[name] for name in left_open if names_all or name not in named or values[name] is None}
        replaced = [offered[name] for name in filled if values[name] not in (None, filled[name]) and name in named]
        values.update(filled)
        if replaced:
            warnings.append(_replaced_warning(choice, replaced, values))
    return warnings


def _replaced_warning(choice: Setting, replaced: list[Setting], values: Mapping[str, Any]) -> str:
    changes = [f"{setting.label}: {shown(setting, values[setting.name])}" for setting in replaced]
    return tr(
        "“{preset}” replaced settings that were at their defaults. {changes}. To keep them, leave “{label}” alone.",
        preset=values[choice.name].label,
        changes=". ".join(changes),
        label=choice.label,
    )


def _without_effect(offered: Mapping[str, Setting], values: Mapping[str, Any]) -> list[str]:
    return [
        tr("“{label}” was set but not used, as {reason}.", label=setting.label, reason=setting.needs)
        for name, setting in offered.items()
        if setting.matters
        and values[name] not in (setting.default, (), [])
        and not setting.matters(SettingValues(values))
    ]


def _unknown_names(tool: Tool, unknown: Collection[str]) -> list[str]:
    in_python = {setting.name for setting in tool.settings if setting.python_only}
    elsewhere = [name for name in unknown if name in in_python]
    nowhere = [name for name in unknown if name not in in_python]
    warnings: list[str] = []
    if elsewhere:
        warnings.append(
            Doubt(tr("The run ignored {names}, which only the Python API takes.", names=listing(elsewhere)))
        )
    if nowhere:
        warnings.append(tr("This tool has no use for {names}.", names=listing(nowhere)))
    return warnings
