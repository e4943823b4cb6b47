"""What the adapters share when they write the command that repeats a run."""

from __future__ import annotations

import re
from typing import Any

from ..describing.settings import Setting, SettingValues
from ..describing.tool import Tool

_GUARDED_NAME = (
    r"(?:\w*password|passwd|pwd|\w*token|\w*secret\w*|api_?key|key(?==[^'])|sig|[\w-]*signature|[\w-]*credential)"
)
_SECRETS = (
    # In an address's query, then in a database's connection string, and then before a host.
    re.compile(rf"(?i)(?:(?<=[?&])|(?<=%3F)|(?<=%26)){_GUARDED_NAME}(?:=|%3D)[^&\s|']*&?"),
    re.compile(r"""(?i)\b(?:password|passwd|pwd)\s*=\s*(?:'(?:\\.|[^'\\])*'|"[^"]*"|\{[^}]*\}|\S+)\s?"""),
    re.compile(r"(?<=://)[^/\s:@]*:[^/\s]*@"),
    re.compile(r"(?i)(?:(?<=^OCI:)|(?<=^ODBC:))[^/@]*/.*(?=@)"),
)


def without_secrets(source: str) -> str:
    """A layer's source without any password or token, since reports are passed around."""
    for secret in _SECRETS:
        source = secret.sub("", source)
    return source


def is_set(setting: Setting, value: Any) -> bool:
    """Whether a value is other than the setting's default."""
    return value not in (setting.default, None, (), [])


def settings_to_repeat(tool: Tool, values: SettingValues) -> list[Setting]:
    """Those that are not at their defaults, and those that a chosen preset would otherwise change."""
    offered = [setting for setting in tool.settings if setting in values]
    presets = [setting.presets.get(values[setting], {}) for setting in offered if setting.presets]
    in_presets = {name for preset in presets for name in preset}
    return [
        setting
        for setting in offered
        if is_set(setting, values[setting]) or (setting.name in in_presets and values[setting] is not None)
    ]
