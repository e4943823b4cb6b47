"""A tool's settings, and short ways to state one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Generic, Optional, TypeVar, overload

from ...algorithms.options import Option
from ...translation import tr

AUTOMATIC = -1
Held = TypeVar("Held")
Chosen = TypeVar("Chosen", bound=Option)


class Kind(Enum):
    """What a setting holds. The comments say what a running tool gets; one that is not set is None, or empty."""

    LAYER = auto()  # something true; the job reads it
    POLYGONS = auto()  # likewise
    LINES = auto()  # likewise
    TABLE = auto()  # likewise
    RASTER = auto()  # likewise
    RASTERS = auto()  # a list of their names; the job reads them
    EXTENT = auto()  # likewise
    CRS = auto()  # likewise
    FIELD = auto()  # a name
    FIELDS = auto()  # a list of names
    BAND = auto()  # a number from 1
    BANDS = auto()  # a list of those
    INTEGER = auto()
    NUMBER = auto()
    NUMBERS = auto()  # a tuple
    CODES = auto()  # a tuple of missing-value codes
    CHOICE = auto()  # one of the options
    FLAG = auto()
    FILE = auto()  # a path, as text
    TEXT = auto()


class Role(Enum):
    """What a setting is for, where code that serves every tool must know."""

    DATA = auto()  # the layer or rasters that are analysed
    VARIABLE = auto()  # their fields or bands that are analysed, and that name the outputs
    POPULATION = auto()  # the field that the first variable is a rate of
    COMPARED = auto()  # further fields of the same sites
    ID = auto()  # the field that names the rows
    X = auto()  # the fields and the CRS that place a table's rows
    Y = auto()
    TABLE_CRS = auto()
    MASK = auto()  # polygons that limit the cells
    PLACES = auto()  # a layer or a table to predict at
    GRID = auto()  # whatever else shapes a new raster, and so asks for one
    GRID_CRS = auto()
    NEIGHBORS = auto()  # the choice that in Python also takes a graph


@dataclass(frozen=True)
class Setting(Generic[Held]):
    """``name`` is the parameter's in QGIS, and in lower case the keyword's in Python. ``job[setting]`` is its value.

    ``on_raster`` is True or False for a setting that only one twin has. If ``matters`` is false of all the settings'
    values while this one is not at its default, the run warns that it was not used, and ``needs`` says why.
    ``source`` names the layer that a field belongs to, and ``other_source`` the one in its place if that is not set.
    A number that ``can_be_automatic`` takes ``AUTOMATIC`` for not set.
    A dialog hides a setting while ``shown`` is false of the values and of whether the sites are areas, and leaves out
    the ``withheld`` options. Each of a choice's ``presets`` gives values for other settings that are at their defaults.
    """

    name: str
    label: str
    about: str
    kind: Kind
    default: Any = None
    required: bool = False
    role: Role | None = None
    least: float | None = None
    most: float | None = None
    options: tuple[Option, ...] = ()
    option_labels: tuple[str, ...] = ()
    file_filter: str = ""
    is_advanced: bool = False
    on_raster: bool | None = None
    python_only: bool = False
    matters: Callable[[SettingValues], Any] | None = None
    needs: str = ""
    source: str = "INPUT"
    other_source: str = ""
    can_be_automatic: bool = False
    shown: Callable[[SettingValues, bool], bool] | None = None
    withheld: tuple[Option, ...] = ()
    presets: Mapping[Option, Mapping[str, Any]] | None = None

    @property
    def offered(self) -> dict[Option, str]:
        """A choice's options with their labels."""
        return {each: label for each, label in zip(self.options, self.option_labels) if each not in self.withheld}

    def worded(self, label: str = "", about: str = "") -> Setting[Held]:
        """A shared setting in one tool's own words."""
        return replace(self, label=label or self.label, about=about or self.about)


class SettingValues:
    """The values of one run's settings. A setting is found by its name, however it is worded."""

    def __init__(self, by_name: Mapping[str, Any]) -> None:
        self.by_name = by_name

    def __getitem__(self, setting: Setting[Held]) -> Held:
        """Fails at once if the tool has no such setting."""
        return self.by_name[setting.name]

    def __contains__(self, setting: Setting) -> bool:
        return setting.name in self.by_name

    def get(self, setting: Setting[Held]) -> Held:
        """For a setting that only some tools have. In the others it is at its default."""
        return self.by_name.get(setting.name, _EMPTY.get(setting.kind, setting.default))


_EMPTY: dict[Kind, Any] = {Kind.FIELDS: [], Kind.BANDS: [], Kind.RASTERS: [], Kind.NUMBERS: (), Kind.CODES: ()}
Name = Optional[str]  # of a field, or of something that the job reads; None if it is not set
_MOST_INTEGER = 2**31 - 1


def source(name: str, label: str, about: str, kind: Kind, role: Role | None = None) -> Setting[Name]:
    """A layer, a table, a raster, an extent or a CRS."""
    return Setting(name, label, about, kind, role=role)


def polygons(name: str, label: str, about: str, role: Role | None = None) -> Setting[Name]:
    return source(name, label, about, Kind.POLYGONS, role)


def rasters(name: str, label: str, about: str, role: Role | None = None) -> Setting[list[str]]:
    return Setting(name, label, about, Kind.RASTERS, role=role)


def field(name: str, label: str, about: str, role: Role | None = None) -> Setting[str]:
    return Setting(name, label, about, Kind.FIELD, required=True, role=role, on_raster=False)


def optional_field(name: str, label: str, about: str, role: Role | None = None) -> Setting[Name]:
    return Setting(name, label, about, Kind.FIELD, role=role, on_raster=False)


def fields(name: str, label: str, about: str, role: Role | None = None) -> Setting[list[str]]:
    return Setting(name, label, about, Kind.FIELDS, role=role, on_raster=False)


def band(
    name: str, label: str, about: str, default: int | None = None, role: Role | None = None
) -> Setting[int | None]:
    return Setting(name, label, about, Kind.BAND, default, role=role, on_raster=True)


def bands(name: str, label: str, about: str) -> Setting[list[int]]:
    return Setting(name, label, about, Kind.BANDS, on_raster=True)


def text(name: str, label: str, about: str) -> Setting[str | None]:
    return Setting(name, label, about, Kind.TEXT)


def file(name: str, label: str, about: str, file_filter: str) -> Setting[str | None]:
    return Setting(name, label, about, Kind.FILE, file_filter=file_filter)


@overload
def integer(name: str, label: str, about: str, default: int, least: int = ..., most: int = ...) -> Setting[int]: ...
@overload
def integer(name: str, label: str, about: str, *, least: int = ..., most: int = ...) -> Setting[int | None]: ...
def integer(
    name: str, label: str, about: str, default: int | None = None, least: int = 0, most: int = _MOST_INTEGER
) -> Setting:
    return Setting(name, label, about, Kind.INTEGER, default, least=least, most=most)


@overload
def number(
    name: str, label: str, about: str, default: float, least: float = ..., most: float = ...
) -> Setting[float]: ...
@overload
def number(name: str, label: str, about: str, *, least: float = ..., most: float = ...) -> Setting[float | None]: ...
def number(
    name: str, label: str, about: str, default: float | None = None, least: float = 0, most: float | None = None
) -> Setting:
    return Setting(name, label, about, Kind.NUMBER, default, least=least, most=most)


def numbers(name: str, label: str, about: str, kind: Kind = Kind.NUMBERS) -> Setting[tuple[float, ...]]:
    return Setting(name, label, about, kind)


def choice(
    name: str, label: str, about: str, options: Iterable[Chosen], default: Chosen | None = None
) -> Setting[Chosen]:
    """By default the first option."""
    offered = tuple(options)
    labels = tuple(option.label for option in offered)
    return Setting(name, label, about, Kind.CHOICE, default or offered[0], options=offered, option_labels=labels)


def flag(name: str, label: str, about: str, default: bool = False) -> Setting[bool]:
    return Setting(name, label, about, Kind.FLAG, default)


def or_automatic(setting: Setting[Held]) -> Setting[Held]:
    """Gives an open number a default in QGIS, for models and scripts that pass every default on."""
    return replace(setting, about=tr("{about} −1 is the same as not set.", about=setting.about), can_be_automatic=True)


def advanced(*settings: Setting) -> list[Setting]:
    return _changed(settings, is_advanced=True)


def for_vectors(*settings: Setting) -> list[Setting]:
    return _changed(settings, on_raster=False)


def for_rasters(*settings: Setting) -> list[Setting]:
    return _changed(settings, on_raster=True)


def in_python_only(*settings: Setting) -> list[Setting]:
    return _changed(settings, python_only=True)


def only_if(matters: Callable[[SettingValues], Any], needs: str, *settings: Setting) -> list[Setting]:
    return _changed(settings, matters=matters, needs=needs)


def _changed(settings: Iterable[Setting], **changes: Any) -> list[Setting]:
    """``replace`` would take a quarter of the plugin's start, for the thousand copies that the descriptions make."""
    copies = []
    for setting in settings:
        copies.append(object.__new__(Setting))
        vars(copies[-1]).update(vars(setting), **changes)
    return copies
