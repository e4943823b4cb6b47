"""What the methods paragraph needs to know of a run, beside its findings."""

from __future__ import annotations

from typing import Any

from ...algorithms.options import Option
from ...reports.methods import Chosen, Origin
from ...reports.places import joined
from ...translation import tr
from ..describing import distance_classes, neighborhoods, significance, variables, variogram_models
from ..describing.settings import Kind, Role, Setting, SettingValues
from ..describing.tool import Tool
from .repeating import is_set, without_secrets
from .request import shown

_MOST_NAMED = 8
_PLACING = (Role.DATA, Role.POPULATION, Role.ID, Role.X, Role.Y, Role.TABLE_CRS)
# The findings' own rows give these as they were resolved.
_IN_ROWS = {
    *(
        each.name
        for module in (neighborhoods, significance)
        for each in vars(module).values()
        if isinstance(each, Setting)
    ),
    *(each.name for each in vars(distance_classes).values() if isinstance(each, Setting)),
    *(each.name for each in (variables.UNITS, variables.METRIC, variables.VALUES, variables.NAME_FIELD)),
    variogram_models.VARIOGRAM.name,
}


def origin_of(tool: Tool, values: SettingValues, data_name: str, version: str) -> Origin:
    """``data_name`` stands for what was analysed where no field does."""
    offered = [setting for setting in tool.settings if setting in values]
    chosen = [
        Chosen(setting.name, setting.label, _value_text(setting, values[setting]), is_set(setting, values[setting]))
        for setting in offered
        if _is_worth_stating(setting, values)
    ]
    subject = _quoted(_fields(offered, values, Role.VARIABLE) or ([data_name] if data_name else []))
    if population := _fields(offered, values, Role.POPULATION):
        subject = tr("{cases} per {population}", cases=subject, population=_quoted(population))
    return Origin(tool.twin_of or tool.id, tool.title, subject, chosen, version)


def _is_worth_stating(setting: Setting, values: SettingValues) -> bool:
    if setting.name in _IN_ROWS or setting.role in _PLACING:
        return False
    if setting.role == Role.VARIABLE and setting.kind != Kind.BAND:
        return False
    if setting.matters and not setting.matters(values):
        return False
    value = values[setting]
    return is_set(setting, value) or isinstance(value, Option) or bool(value)


def _fields(settings: list[Setting], values: SettingValues, role: Role) -> list[str]:
    names = []
    for setting in settings:
        if setting.role == role and setting.kind == Kind.FIELDS:
            names += values[setting]
        elif setting.role == role and setting.kind == Kind.FIELD and values[setting]:
            names.append(values[setting])
    return names


def _quoted(names: list[str]) -> str:
    quoted = [tr("“{name}”", name=name) for name in names]
    if len(quoted) > _MOST_NAMED:
        return tr("{count:,} variables ({first}, …, {last})", count=len(quoted), first=quoted[0], last=quoted[-1])
    return joined(quoted) if quoted else tr("the data")


def _value_text(setting: Setting, value: Any) -> str:
    if setting.kind == Kind.CHOICE:
        return str(dict(zip(setting.options, setting.option_labels)).get(value, value.label))
    if setting.kind in (Kind.FIELDS, Kind.RASTERS):
        return _quoted([without_secrets(str(name)) for name in value])
    text = without_secrets(shown(setting, value))
    is_name = setting.kind in (Kind.FIELD, Kind.LAYER, Kind.POLYGONS, Kind.LINES, Kind.TABLE, Kind.RASTER, Kind.TEXT)
    return _quoted([text]) if is_name else text
