"""What a column's name says of the coordinates in it."""

from __future__ import annotations

import re
import unicodedata

# The words for x, then those for y.
DEGREE_WORDS = (
    "longitude|long|lon|lng|longitud|longitudine|langengrad|laengengrad|lange|laenge|lengtegraad|долгота|经度|経度",
    "latitude|lat|latitud|latitudine|breitengrad|breite|breedtegraad|широта|纬度|緯度",
)
MAP_WORDS = ("x|easting|eastings|east|rechtswert|utm ?e", "y|northing|northings|north|hochwert|utm ?n")
GRID_WORDS = "eastings?|northings?|rechtswert|hochwert"
CENSUS_WORDS = ("gx|px", "gy|py")  # metres within a forest plot
_QUALIFIER = r"(?:decimal|dec|dd|deg|degrees?|wgs ?84|wgs|gps|geo|point|coord|coords|coordinate|utm|pos|m|\d+)"
_LENGTH_UNITS = "m|cm|mm|km|ft|feet|metres?|meters?"
_DEGREE_HINTS = "dd|deg|degrees?|wgs ?(?:84)?"


def is_called(name: str, words: str, loosely: bool) -> bool:
    """Strictly, as “Longitude (°)” or “decimalLongitude”. Loosely, with any other words, as “nest_lon”."""
    if loosely:
        return bool(re.search(rf"\b(?:{words})\b", _spaced(name)))
    return bool(re.fullmatch(rf"(?:{_QUALIFIER} ?){{0,3}}(?:{words})(?: ?{_QUALIFIER}){{0,3}}", _spaced(name)))


def says_degrees(name: str) -> bool:
    """As “lat”, “x_dd” or “Y (°)”."""
    words = "|".join([*DEGREE_WORDS, _DEGREE_HINTS])
    return "°" in name or is_called(name, f"(?:{words}){{1,2}}", loosely=True)


def says_lengths(name: str) -> bool:
    """As “x_m” or “Y (cm)”."""
    return is_called(name, _LENGTH_UNITS, loosely=True) or is_called(name, "|".join(CENSUS_WORDS), loosely=False)


def says_x_first(name: str) -> bool | None:
    """For a column of pairs: true for “lon_lat” or “XY”, false for “LatLng”, and None if the name does not tell."""
    for x, y in (DEGREE_WORDS, MAP_WORDS):
        if is_called(name, f"(?:{x}) ?(?:{y})", loosely=True):
            return True
        if is_called(name, f"(?:{y}) ?(?:{x})", loosely=True):
            return False
    return None


def _spaced(name: str) -> str:
    """Lower-case words without accents."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)).strip().lower()
