"""Points out of a table's coordinate columns."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..distances.reference import WGS84, Reference, fits_degrees
from ..errors import AnalysisError
from .codes import is_declared
from .doubts import Doubt
from .numbers import NotNumericError, to_numbers
from .sample import Features
from .shapes import Shapes
from .text import label_of, listing

_DEGREE_WORDS = (
    "longitude|long|lon|lng|longitud|longitudine|langengrad|laengengrad|lange|laenge|lengtegraad|долгота|经度|経度",
    "latitude|lat|latitud|latitudine|breitengrad|breite|breedtegraad|широта|纬度|緯度",
)
_MAP_WORDS = ("x|easting|eastings|east|rechtswert|utm ?e", "y|northing|northings|north|hochwert|utm ?n")
_QUALIFIER = r"(?:decimal|dec|dd|deg|degrees?|wgs ?84|wgs|gps|geo|point|coord|coords|coordinate|utm|pos|m|\d+)"
_ANGLE = re.compile(
    r"(?P<before>[NSEW]?)\s*(?P<sign>[-−+]?)(?P<degrees>\d+(?:[.,]\d+)?)\s*[°º:d]?\s*"
    r"(?:(?<=\D)(?P<minutes>\d+(?:[.,]\d+)?)\s*['′’:]?\s*)?"
    r"(?:(?<=\D)(?P<seconds>\d+(?:[.,]\d+)?)\s*(?:\"|″|”|'')?\s*)?(?P<after>[NSEW]?)"
)


@dataclass(frozen=True)
class Placing:
    """How a table is put on the map. What is None is worked out from the table."""

    x_field: str | None = None
    y_field: str | None = None
    reference: Reference | None = None

    @property
    def unused_warnings(self) -> tuple[str, ...]:
        """For a layer that has geometries of its own."""
        warning = tr("A CRS for a table was given but not used, as the layer has geometries. Assign its CRS instead.")
        return () if self.reference is None else (warning,)

    def fields(self, names: Sequence[str]) -> tuple[str, str]:
        if self.x_field and self.y_field:
            if self.x_field == self.y_field:
                raise AnalysisError(tr("The x and y fields are both “{name}”. Choose two fields.", name=self.x_field))
            return self.x_field, self.y_field
        is_projected = self.reference is not None and not self.reference.geographic
        kinds = (_MAP_WORDS, _DEGREE_WORDS) if is_projected else (_DEGREE_WORDS, _MAP_WORDS)
        for loosely, words in [(loosely, words) for loosely in (False, True) for words in kinds]:
            xs, ys = (
                [given] if given else [name for name in names if _is_called(name, axis, loosely)]
                for given, axis in zip((self.x_field, self.y_field), words)
            )
            if len(xs) == len(ys) == 1 and xs != ys:
                return xs[0], ys[0]
            if xs and ys:
                raise AnalysisError(
                    tr(
                        "Several fields could hold the coordinates: {names}. Choose the x and y fields (X_FIELD, "
                        "Y_FIELD).",
                        names=listing([*xs, *ys], 8),
                    )
                )
        raise AnalysisError(
            tr(
                "The layer has no geometries, and none of its fields ({names}) are named like coordinates. Choose the "
                "x and y fields (X_FIELD, Y_FIELD).",
                names=listing(names, 12),
            )
        )


def placed(table: Features, x_field: str, y_field: str, reference: Reference | None) -> Features:
    """The table with a point for each row. With no ``reference``, the numbers must be degrees."""
    xy = np.column_stack([_coordinates(table.column(name), name) for name in (x_field, y_field)])
    coded = is_declared(xy, table.cleaning.missing_values) & (xy != 0)
    xy[coded.all(axis=1) | (coded & (xy < -360)).any(axis=1)] = np.nan  # alone, -99 may be a real longitude
    names, warnings = {"x": x_field, "y": y_field}, table.warnings
    if reference is None:
        reference, says_degrees = WGS84, _is_called(x_field, _DEGREE_WORDS[0], True)
        _require_degrees(xy, names)
        if says_degrees:
            warnings += (tr("“{x}” and “{y}” were taken as longitude and latitude in WGS 84.", **names),)
        else:
            warning = tr(
                "“{x}” and “{y}” are small enough to be degrees, and were taken as longitude and latitude in WGS 84. "
                "If they are metres or feet, choose a projected CRS for the table (TABLE_CRS).",
                **names,
            )
            warnings += (Doubt(warning),)
    return replace(table, shapes=Shapes.from_points(xy), reference=reference, warnings=warnings)


def _require_degrees(xy: Array, names: dict[str, str]) -> None:
    located = np.isfinite(xy).all(axis=1)
    unfit = np.flatnonzero(located & ~fits_degrees(xy))
    if not len(unfit):
        return
    first = {"row": unfit[0] + 1, "first": xy[unfit[0], 0], "second": xy[unfit[0], 1]}
    if len(unfit) < located.sum() / 2 or fits_degrees(xy[located, ::-1]).all():
        raise AnalysisError(
            tr(
                "Row {row} has {first:.8g} in “{x}” and {second:.8g} in “{y}”, which is no longitude and latitude. "
                "Correct it if the two are swapped or mistyped. If they are not degrees, choose the table's CRS "
                "(TABLE_CRS).",
                **first,
                **names,
            )
        )
    raise AnalysisError(
        tr(
            "The coordinates in “{x}” and “{y}”, such as ({first:.8g}, {second:.8g}), are not degrees. Choose the "
            "table's CRS (TABLE_CRS).",
            **first,
            **names,
        )
    )


def _is_called(name: str, words: str, loosely: bool) -> bool:
    """Strictly, as “Longitude (°)” or “decimalLongitude”. Loosely, with any other words, as “nest_lon”."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    spaced = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)).strip().lower()
    if loosely:
        return bool(re.search(rf"\b(?:{words})\b", spaced))
    return bool(re.fullmatch(rf"(?:{_QUALIFIER} ?){{0,3}}(?:{words})(?: ?{_QUALIFIER}){{0,3}}", spaced))


def _coordinates(column: Sequence[Any] | Array, field: str) -> Array:
    try:
        return to_numbers(column, field)
    except NotNumericError:
        return to_numbers([_in_decimals(label_of(value)) for value in column], field)


def _in_decimals(text: str) -> str:
    """Degrees, minutes and seconds, or degrees with a compass letter, as a number. Other text stays as it is."""
    angle = _ANGLE.fullmatch(text)
    if not angle:
        return text
    parts = [float((angle[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")]
    if max(parts[1:]) > 60:
        return text
    is_negative = angle["sign"] in ("-", "−") or (angle["before"] or angle["after"]) in ("S", "W")
    return f"{(-1 if is_negative else 1) * (parts[0] + parts[1] / 60 + parts[2] / 3600):.12f}"
