"""The dates of a raster's bands, from the time axis of a NetCDF file (CF conventions, section 4.4)."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_SINCE = re.compile(
    r"\s*(second|minute|hour|day|month|year)s? since (\d+)-(\d+)-(\d+)(?:[ t]+(\d+):(\d+)(?::(\d+))?)?.*", re.IGNORECASE
)
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
_COMMON_MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
_MODEL_MONTHS = {"noleap": _COMMON_MONTHS, "365_day": _COMMON_MONTHS, "360_day": [30] * 12}
_DIMENSION = "NETCDF_DIM_"


def time_of_band(of_band: Mapping[str, str], of_file: Mapping[str, str]) -> str:
    """From GDAL's metadata, which a GeoTIFF made from such a file keeps too. Empty if there is no time axis."""
    for key, value in of_band.items():
        axis = key.removeprefix(_DIMENSION)
        units, calendar = of_file.get(f"{axis}#units", ""), of_file.get(f"{axis}#calendar", "")
        if key != axis and (date := cf_date(value, units, calendar) or value * (axis.lower() in ("time", "year"))):
            return date
    return ""


def cf_date(value: Any, units: str, calendar: str) -> str:
    """Empty unless the units are like “days since 1970-01-01”."""
    if not (since := _SINCE.fullmatch(units)):
        return ""
    unit, (year, month, day, hour, minute, second) = since[1].lower(), (int(each or 0) for each in since.groups()[1:])
    months = 12 * (year - 1970) + month - 1
    if unit not in _SECONDS:
        return str(np.datetime64(months + int(float(value) * (12 if unit == "year" else 1)), "M"))
    seconds = round(float(value) * _SECONDS[unit]) + 86400 * (day - 1) + 3600 * hour + 60 * minute + second
    if lengths := _MODEL_MONTHS.get(calendar.lower()):
        starts = 86400 * np.cumsum([0, *lengths])
        years, seconds = divmod(seconds + int(starts[month - 1]), int(starts[-1]))
        place = int(np.searchsorted(starts, seconds, "right")) - 1
        months = 12 * (year + years - 1970) + place
        # The days of a 30-day February are squeezed into a real one.
        seconds = int((seconds - starts[place]) * min(1, _COMMON_MONTHS[place] / lengths[place]))
    elif year == 1 and calendar.lower() != "proleptic_gregorian":
        seconds -= 2 * 86400  # the standard calendar is Julian that far back, and reanalyses count from there
    return short_date(np.datetime64(months, "M") + np.timedelta64(seconds, "s"))


def short_date(moment: Any) -> str:
    return str(np.datetime64(moment, "s")).removesuffix("T00:00:00")
