"""Which of a layer's fields a user is likely to analyse."""

from __future__ import annotations

import re
from typing import Any

_NO_MEASUREMENT = re.compile(
    r"(.*[_ ])?(f|o|g|object|poly|row|site|geo)?id_?\d*|cat|.*(code|fips)|shape_.*|perimeter"
    r"|(point_|decimal)?(x|y|lon|long|longitude|lat|latitude)|(x|y)_?coord|easting|northing",
    re.IGNORECASE,
)
_TIME = re.compile(r"(.*[_ ])?(date|datetime|time|timestamp|year)", re.IGNORECASE)


def likely_field(layer: Any) -> str:
    """The first that holds numbers and is no key, id or coordinate. Empty if there is none."""
    keys = layer.primaryKeyAttributes()
    numeric = [field.name() for index, field in enumerate(layer.fields()) if field.isNumeric() and index not in keys]
    return next((name for name in numeric if not _NO_MEASUREMENT.fullmatch(name)), "")


def likely_time_field(layer: Any) -> str:
    """The first that holds dates, or is named as if it did. Empty if there is none."""
    dated = [field.name() for field in layer.fields() if field.isDateOrTime() or _TIME.fullmatch(field.name())]
    return next(iter(dated), "")
