"""What a tool writes, and the figures that it returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

REPORT = "REPORT"  # the output that every tool has


class Form(Enum):
    LAYER = auto()  # a copy of the input with more columns
    SHAPES = auto()  # a layer that is no copy of the input, such as the cells that events fall in
    TABLE = auto()
    LINES = auto()
    RASTER = auto()
    FILE = auto()


class Need(Enum):
    ALWAYS = auto()
    BY_DEFAULT = auto()
    ON_REQUEST = auto()


@dataclass(frozen=True)
class Output:
    """``on_raster`` is True or False for an output that only one twin has.

    It is written ``only_with`` the setting of that name, if it names one. A layer is then a copy of that setting's.
    One that ``is_overlay`` is stacked above the others. One that ``is_extra`` is made in Python only on request.
    """

    name: str
    label: str
    about: str
    form: Form
    need: Need = Need.ALWAYS
    file_filter: str = ""
    on_raster: bool | None = None
    only_with: str = ""
    is_overlay: bool = False
    is_extra: bool = False


@dataclass(frozen=True)
class Value:
    """A number or a word that a run returns: given by it, or by ``get``, or its result's attribute of that name.

    ``on_raster`` is True or False for a value that only one twin has.
    """

    name: str
    label: str
    get: Callable[[Any], Any] | None = None
    is_text: bool = False
    on_raster: bool | None = None

    def of(self, details: Any, given: Mapping[str, Any]) -> Any:
        """As the plain value that models and JSON accept, with None for one that is not finite."""
        if self.name in given:
            value = given[self.name]
        else:
            value = self.get(details) if self.get else getattr(details, self.name.lower())
        value = value.item() if hasattr(value, "item") else value
        return None if isinstance(value, float) and not abs(value) < float("inf") else value
