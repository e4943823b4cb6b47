"""A tool's settings, and short ways to state one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from ...algorithms.options import Option
from ...translation import tr

AUTOMATIC = -1


class Kind(Enum):
    """What a setting holds. The comments say what a running tool gets; one that is not set is None, or empty."""

    LAYER = auto()  # something true; the job reads it
    POLYGONS = auto()  # likewise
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


@dataclass(frozen=True)
class Setting:
    """``name`` is the parameter's in QGIS, and in lower case the keyword's in Python.

    ``on_raster`` is True or False for a setting that only one twin has. If ``matters`` is false of all the settings'
    values while this one is not at its default, the run warns that it was not used, and ``needs`` says why.
    ``source`` names the layer that a field belongs to.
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
    least: float | None = None
    most: float | None = None
    options: tuple[Option, ...] = ()
    option_labels: tuple[str, ...] = ()
    file_filter: str = ""
    is_advanced: bool = False
    on_raster: bool | None = None
    python_only: bool = False
    matters: Callable[[Mapping[str, Any]], Any] | None = None
    needs: str = ""
    source: str = "INPUT"
    can_be_automatic: bool = False
    shown: Callable[[Mapping[str, Any], bool], bool] | None = None
    withheld: tuple[Option, ...] = ()
    presets: Mapping[Option, Mapping[str, Any]] | None = None

    @property
    def offered(self) -> dict[Option, str]:
        """A choice's options with their labels."""
        return {each: label for each, label in zip(self.options, self.option_labels) if each not in self.withheld}


def field(name: str, label: str, about: str, required: bool = True, source: str = "INPUT") -> Setting:
    return Setting(name, label, about, Kind.FIELD, required=required, on_raster=False, source=source)


def polygons(name: str, label: str, about: str) -> Setting:
    return Setting(name, label, about, Kind.POLYGONS)


def text(name: str, label: str, about: str) -> Setting:
    return Setting(name, label, about, Kind.TEXT)


def fields(name: str, label: str, about: str, required: bool = False) -> Setting:
    return Setting(name, label, about, Kind.FIELDS, required=required, on_raster=False)


def band(name: str, label: str, about: str, default: int | None = None) -> Setting:
    return Setting(name, label, about, Kind.BAND, default, on_raster=True)


def bands(name: str, label: str, about: str) -> Setting:
    return Setting(name, label, about, Kind.BANDS, on_raster=True)


def integer(
    name: str, label: str, about: str, default: int | None = None, least: int = 0, most: int = 2**31 - 1
) -> Setting:
    return Setting(name, label, about, Kind.INTEGER, default, least=least, most=most)


def number(
    name: str, label: str, about: str, default: float | None = None, least: float = 0, most: float | None = None
) -> Setting:
    return Setting(name, label, about, Kind.NUMBER, default, least=least, most=most)


def numbers(name: str, label: str, about: str) -> Setting:
    return Setting(name, label, about, Kind.NUMBERS)


def choice(name: str, label: str, about: str, options: Iterable[Option], default: Option | None = None) -> Setting:
    """By default the first option."""
    offered = tuple(options)
    labels = tuple(option.label for option in offered)
    return Setting(name, label, about, Kind.CHOICE, default or offered[0], options=offered, option_labels=labels)


def flag(name: str, label: str, about: str, default: bool = False) -> Setting:
    return Setting(name, label, about, Kind.FLAG, default)


def or_automatic(setting: Setting) -> Setting:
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


def only_if(matters: Callable[[Mapping[str, Any]], Any], needs: str, *settings: Setting) -> list[Setting]:
    return _changed(settings, matters=matters, needs=needs)


def _changed(settings: Iterable[Setting], **changes: Any) -> list[Setting]:
    """``replace`` would take a quarter of the plugin's start, for the thousand copies that the descriptions make."""
    copies = []
    for setting in settings:
        copies.append(object.__new__(Setting))
        vars(copies[-1]).update(vars(setting), **changes)
    return copies
