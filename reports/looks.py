"""How an output should look, with no QGIS. The adapter to QGIS turns these into layer styles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Union

from .legends import SEQUENTIAL, Entry


@dataclass(frozen=True)
class Categorized:
    """A colour for each class, of a column or of a raster's codes. ``period`` names a start and an end column.

    ``rule`` gives the level and the correction, for the legend.
    """

    column: str
    legend: Sequence[Entry]
    period: tuple[str, str] | None = None
    rule: str = ""


@dataclass(frozen=True)
class Outlined:
    """An outline in the colour of each class, through which the sites show, and a ``label`` from that column."""

    column: str
    legend: Sequence[Entry]
    label: str


@dataclass(frozen=True)
class Diverging:
    """Blue to red around a column's mean, or around 0 if it is ``standardized``."""

    column: str
    standardized: bool = False


@dataclass(frozen=True)
class Ramp:
    """A continuous scale of colours for a raster's band, from ``low`` to ``high``."""

    low: float
    high: float
    colors: Sequence[str] = SEQUENTIAL
    band: int = 1


Look = Union[Categorized, Outlined, Diverging, Ramp]
