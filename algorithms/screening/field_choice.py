"""Which of a layer's fields hold measurements, where the user has chosen none."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real

import numpy as np

from ..arrays import Array
from ..data.axis_names import CENSUS_WORDS, DEGREE_WORDS, MAP_WORDS, is_called
from ..data.centroids import centroids
from ..data.checks import LEAST_COUNTED, counts_rows, names_rows
from ..data.sample import Features
from ..errors import AnalysisError

# Rules of thumb: position explains these shares of a coordinate's variance, in any CRS and in the layer's own.
NAMED_R_SQUARED = 0.8
UNNAMED_R_SQUARED = 0.999
_ID_WORDS = r"(?:f|o|g|u|object|poly|geo|row|site|plot)?id\d*|\w*fips\w*|code|zip|zipcode|postcode"
_AXIS_WORDS = "|".join(
    [*DEGREE_WORDS, *MAP_WORDS, *CENSUS_WORDS, "[xy](?:k?m|coord|shift)|coords? ?x[12]|intptl(?:at|on)"]
)
_YEAR = re.compile(r"(19|20)\d\d")  # “y_1990” is a year's values


@dataclass(frozen=True)
class FieldChoice:
    """The values of the fields to screen, by name, and the names of those that were passed over."""

    measurements: dict[str, Array] = field(default_factory=dict)
    ids: list[str] = field(default_factory=list)
    coordinates: list[str] = field(default_factory=list)
    not_numeric: list[str] = field(default_factory=list)


def choose_fields(features: Features, names: Sequence[str]) -> FieldChoice:
    """Sorts these fields into measurements, ids, coordinates and the rest."""
    choice = FieldChoice()
    xy = centroids(features.shapes, False)
    for name in names:
        values = _numbers(features, name)
        if values is None:
            choice.not_numeric.append(name)
        elif _is_coordinate(name, values, xy):
            choice.coordinates.append(name)
        elif _is_id(name, values[np.isfinite(values)]):
            choice.ids.append(name)
        else:
            choice.measurements[name] = values
    return choice


def _numbers(features: Features, name: str) -> Array | None:
    first = next((cell for cell in features.column(name) if cell is not None), None)
    if not isinstance(first, (Real, Decimal, np.bool_, str)):  # dates and geometries are slow to refuse
        return None
    try:
        return features.numbers(name)
    except AnalysisError:
        return None


def _is_id(name: str, known: Array) -> bool:
    """Whole numbers that are called an id or a code, or that number the rows in any order."""
    if not len(known) or (known != np.rint(known)).any():
        return False
    if is_called(name, _ID_WORDS, loosely=True) or names_rows(known, name) or counts_rows(known):
        return True
    runs_on = np.ptp(known) + 1 == len(known) >= LEAST_COUNTED
    is_internal = name.endswith("_")  # as ArcInfo named its row numbers
    return bool((runs_on or is_internal) and len(np.unique(known)) == len(known))


def _is_coordinate(name: str, values: Array, xy: Array) -> bool:
    """A plane over the map; or nearly one, and called like a coordinate. Alone, a name may mislead, as “y” does."""
    known = np.isfinite(values) & np.isfinite(xy[:, 0])
    if known.sum() < LEAST_COUNTED or not np.ptp(values[known]):
        return False
    positions = np.array([axis[known] - axis[known].mean() for axis in xy.T]).T
    deviations = values[known] - values[known].mean()
    products = deviations @ positions
    explained = products @ np.linalg.pinv(positions.T @ positions) @ products
    r_squared = explained / (deviations @ deviations)
    if r_squared < NAMED_R_SQUARED:
        return False
    return bool(
        r_squared >= UNNAMED_R_SQUARED or (is_called(name, _AXIS_WORDS, loosely=True) and not _YEAR.search(name))
    )
