"""A few words that tell a run from an earlier one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...algorithms.options import Correction
from ...translation import tr
from .catalogue import all_tools
from .neighborhoods import DISTANCE, NEIGHBORS, ORDER, K
from .settings import Kind, Role, Setting
from .significance import ALPHA, CORRECTION, SEED

MOST_DIFFERENCES = 2
MOST_LETTERS = 30


def differences(tool_id: str, settings: Mapping[str, Any], earlier: Mapping[str, Any]) -> list[str]:
    """Such as “selection” and “4 nearest”. A selection is always named, since its map is only a part of the data."""
    words = []
    described = [setting for tool in all_tools() if tool.id == tool_id for setting in tool.settings]
    for setting in described:
        value = settings.get(setting.name)
        if setting.role == Role.DATA:
            words += _data_words(value, earlier.get(setting.name))
        elif earlier and value != earlier.get(setting.name, setting.default) and value not in (None, [], ()):
            words.append(_setting_words(setting, value))
    short = [each for each in words if 0 < len(each) <= MOST_LETTERS]
    return short[:MOST_DIFFERENCES]


def _data_words(source: Any, earlier: Any) -> list[str]:
    """A layer is stored as its name, and then its selection and filters, with semicolons between."""
    if not isinstance(source, str):
        return []
    name, *limits = source.split("; ")
    if tr("selected features only") in limits:
        return [tr("selection")]
    if not isinstance(earlier, str) or source == earlier:
        return []
    if limits:
        return [limits[0] if len(limits[0]) <= MOST_LETTERS else tr("filtered")]
    return [tr("all features") if name == earlier.split("; ")[0] else name]


def _setting_words(setting: Setting, value: Any) -> str:
    """Empty for a setting that has no short form, or that the title already names."""
    phrases = {
        K.name: tr("{value} nearest", value=value),
        DISTANCE.name: tr("within {value}", value=_plain(value)),
        ORDER.name: tr("order {value}", value=value),
        ALPHA.name: tr("level {value}", value=_plain(value)),
        SEED.name: tr("seed {value}", value=value),
    }
    if setting.name in phrases:
        return phrases[setting.name]
    if setting.kind == Kind.CHOICE:
        return _choice_words(setting, value)
    if setting.kind in (Kind.INTEGER, Kind.NUMBER):
        return f"{setting.label.split(' (')[0].lower()} {_plain(value)}"
    return setting.label.lower() if setting.kind == Kind.FLAG and value else ""


def _choice_words(setting: Setting, value: int) -> str:
    if setting.name == CORRECTION.name and value == Correction.NONE:
        return tr("no correction")
    if setting.name == NEIGHBORS.name and value == setting.default:
        return tr("automatic neighbors")
    label = next((label for option, label in zip(setting.options, setting.option_labels) if option == value), "")
    return label.split(":")[0].split(" (")[0]


def _plain(value: Any) -> str:
    return f"{value:.7g}" if isinstance(value, float) else str(value)
