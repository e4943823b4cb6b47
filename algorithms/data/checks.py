"""Signs that a variable is no measurement, or that a site is misplaced."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..distances.remote import core_of
from .codes import Extremes, code_doubts
from .doubts import Doubt

_ID_NAME = re.compile(r"(.*[_ ])?(f|o|g|object|poly|row|site)?id_?|cat", re.IGNORECASE)
LEAST_COUNTED = 8  # fewer whole numbers can run on by chance


def counts_rows(values: Array) -> bool:
    """Whether whole numbers only rise or only fall, mostly by 1: a row number, of which some rows may be gone."""
    if len(values) < LEAST_COUNTED or values[0] == values[1]:
        return False
    direction = np.sign(values[1] - values[0])
    if (np.diff(values[:LEAST_COUNTED]) * direction < 1).any():
        return False
    steps = np.diff(values) * direction
    return bool((steps >= 1).all() and (values % 1 == 0).all() and np.mean(steps == 1) >= 0.5)


def names_rows(values: Array, name: str) -> bool:
    """Whether a field is called an id and holds whole numbers. A dialog offers the first field unasked."""
    return bool(_ID_NAME.fullmatch(name) and (values % 1 == 0).all() and len(np.unique(values)) > len(values) / 2 > 0)


def row_number_doubt(name: str) -> str:
    """The warning for a variable that ``counts_rows`` or ``names_rows``."""
    warning = tr(
        "“{name}” looks like a row number, not a measurement. Any pattern in it shows only the order in which the "
        "data were stored. Choose the field or band that holds the values.",
        name=name,
    )
    return Doubt(warning)


@dataclass(frozen=True)
class BandSigns:
    """What the checks need to know of one strip of a raster's band."""

    extremes: Extremes
    counts_cells: bool

    @classmethod
    def of(cls, values: Array, are_categories: bool) -> BandSigns:
        known = values if np.isfinite(values).all() else values[np.isfinite(values)]
        return cls(Extremes.of(known, are_categories), counts_rows(known))


def band_doubts(names: Sequence[str], strips: Sequence[Sequence[BandSigns]]) -> list[str]:
    """Warnings of missing-value codes, and of bands that only number their cells. Each strip lists every band."""
    bands = list(zip(names, zip(*strips)))
    doubts = code_doubts([(name, reduce(add, (each.extremes for each in signs))) for name, signs in bands])
    for name, signs in bands:
        counted = [each.counts_cells for each in signs if each.extremes.count >= LEAST_COUNTED]
        if counted and all(counted):
            doubts.append(row_number_doubt(name))
    return doubts


def remote_cell_doubts(outline: Array) -> list[str]:
    """``outline`` has the centres of the first and the last valid cell in each row."""
    cells = np.unique(outline, axis=0)
    remote = np.setdiff1d(np.arange(len(cells)), core_of(cells))
    return [remote_doubt(remote, cells[remote], lambda _: tr("the cell"))] if len(remote) else []


class RemoteDoubt(Doubt):
    """Of sites that lie far from the rest in a straight line, which says nothing of other distances."""


def remote_doubt(rows: Array, xy: Array, names: Callable[[int], str]) -> str:
    """``rows`` are the remote rows of the layer, and ``xy`` their map coordinates."""
    warning = tr(
        "Remote from all the other sites: {shown}. Failed geocoding and swapped coordinates do this. Such a site "
        "is still analysed, but sets no default distance or extent. Correct it, or leave it out.",
        shown=rows_at(rows, xy, names),
    )
    return RemoteDoubt(warning)


def rows_at(rows: Array, xy: Array, names: Callable[[int], str]) -> str:
    """The first few rows with their coordinates, for a message."""
    named = []
    for index in np.argsort(rows)[:3]:
        x, y = xy[index]
        named.append(tr("{feature} at ({x:.8g}, {y:.8g})", feature=names(int(rows[index])), x=x, y=y))
    shown = "; ".join(named)
    return shown if len(rows) <= 3 else tr("{shown} and {count:,} more", shown=shown, count=len(rows) - 3)
