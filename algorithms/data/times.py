"""A time axis out of a column of numbers, dates, or dates written as numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import takewhile
from typing import Any

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..errors import AnalysisError
from .codes import is_declared
from .numbers import NotNumericError, numbers_among, to_categories, to_numbers
from .text import listing

_YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
_ISO = _YEAR + r"-\d\d-\d\d"
_OFFSET = re.compile(r"(?<=:\d\d)(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$")
_EPOCH = datetime(1970, 1, 1)
_MOSTLY = 0.8
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = "(?:" + "|".join(_MONTHS) + ")[a-z]*"
_Clock = tuple[Array, str]  # each label's time, and the grain


@dataclass(frozen=True)
class Timeline:
    """``steps`` has each row's step, or NaN. The rest go by step: its place on the time axis, and its label.

    ``grain`` is numpy's code for the unit in which dates were given, and empty for plain numbers. ``dates`` are then
    the moments at which the steps begin.
    """

    steps: Array
    times: Array
    labels: Sequence[str]
    grain: str = ""

    @property
    def dates(self) -> Array:
        starts = {
            "Y": lambda years: (years - 1970).astype("datetime64[Y]"),
            "3M": lambda quarters: (3 * (quarters - 1) - 12 * 1970).astype("datetime64[M]"),
            "M": lambda months: (months - 1 - 12 * 1970).astype("datetime64[M]"),
            "7D": lambda days: (days - _EPOCH.toordinal()).astype("datetime64[D]"),
            "D": lambda days: (days - _EPOCH.toordinal()).astype("datetime64[D]"),
            "s": lambda seconds: seconds,
        }
        return np.asarray(starts[self.grain](self.times.astype(np.int64)).astype("datetime64[s]"))


def _of_year(per_year: int) -> Callable[..., float]:
    def count(year: int, part: int) -> float:
        if not 1 <= part <= per_year:
            raise ValueError(part)
        return year * per_year + part

    return count


def _day_of_year(year: int, day: int) -> float:
    number = date(year, 1, 1).toordinal() + day - 1
    if date.fromordinal(number).year != year:
        raise ValueError(day)
    return number


def _moment(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0, half: str = "") -> float:
    hour = hour % 12 + 12 * (half == "p") if half else hour
    return (datetime(year, month, day, 0, minute, second) - _EPOCH).total_seconds() + 3600 * hour


def _week(year: int, week: int) -> float:
    """Week 0, and a week 53 that the ISO calendar lacks, occur in other countings."""
    if week > 53:
        raise ValueError(week)
    return date.fromisocalendar(year, 1, 1).toordinal() + 7 * (week - 1)


_quarter, _month = _of_year(4), _of_year(12)
_GRAINS = {_quarter: "3M", _month: "M", _week: "7D", _day_of_year: "D", _moment: "s"}
_CLOCK = (
    r"(?:,?[t ]+(?P<hour>[01]?\d|2[0-4]):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?(?: ?(?P<half>[ap])m)?"
    r"(?: ?z|\+00(?::?00)?)?)?"
)
_DAY_FIRST = r"(?P<day>\d\d?)[-/](?P<month>\d\d?)[-/]" + _YEAR + _CLOCK
_MONTH_FIRST = r"(?P<month>\d\d?)[-/](?P<day>\d\d?)[-/]" + _YEAR + _CLOCK
# The first form that fits all the times is taken, so quarters come before months, and months before weeks.
_FORMS: tuple[tuple[str, Callable[..., float]], ...] = (
    (_YEAR + r"(?:[-_./, ]?q|[-_./,]?)(?P<part>\d)", _quarter),
    (r"q(?P<part>\d)[-_./ ]?" + _YEAR, _quarter),
    (_YEAR + r"(?:(?:[-_./, ]|-?m)|(?=\d\d$))(?P<part>\d\d?)", _month),
    (r"(?P<part>\d\d?)[-./]" + _YEAR, _month),
    (_YEAR + r"(?:-?w|(?=\d\d$)-?|-)(?P<week>\d\d?)", _week),
    (_YEAR + r"-?(?P<day>\d{3})", _day_of_year),
    (
        _YEAR + r"(?P<month>\d\d)(?P<day>\d\d)(?:[t_ ]?(?P<hour>[01]\d|2[0-4])(?P<minute>\d\d)?(?P<second>\d\d)?)?",
        _moment,
    ),
    (_YEAR + r"[-_./](?P<month>\d\d?)[-_./](?P<day>\d\d?)" + _CLOCK, _moment),
    (r"(?P<day>\d\d?)\.(?P<month>\d\d?)\." + _YEAR + _CLOCK, _moment),
    (rf"(?P<day>\d\d?)[-. ]*(?P<month>{_MONTH_NAME})[-., ]*" + _YEAR + _CLOCK, _moment),
    (rf"(?P<month>{_MONTH_NAME})[-. ]+(?P<day>\d\d?)[-, ]+" + _YEAR + _CLOCK, _moment),
    (rf"(?P<part>{_MONTH_NAME})[-_., ]*" + _YEAR, _month),
    (_YEAR + rf"[-_. ]*(?P<part>{_MONTH_NAME})", _month),
)


def read_times(column: Sequence[Any] | Array, field: str, missing_values: Sequence[float] = ()) -> Timeline:
    codes, labels = to_categories(column)
    missing = set(missing_values) - {0}
    if missing and (declared := np.flatnonzero(is_declared(numbers_among(labels), missing))).size:
        return read_times([None if gone else time for time, gone in zip(column, np.isin(codes, declared))], field)
    clock, grain = _iso(labels) or _slashed(labels, field) or _calendar(labels, column, field) or _plain(labels, field)
    known = np.flatnonzero(np.isfinite(clock))
    times, firsts, places = np.unique(clock[known], return_index=True, return_inverse=True)
    step_of = np.full(len(labels) + 1, np.nan)
    step_of[known] = places
    steps = step_of[np.where(np.isnan(codes), -1, codes).astype(int)]
    return Timeline(steps, times, [labels[at] for at in known[firsts].tolist()], grain)


def _iso(labels: Sequence[str]) -> _Clock | None:
    """The quick way for what a date field gives. An offset from UTC is dropped, as steps follow the local calendar."""
    if not labels or not re.match(_ISO, labels[0]):
        return None
    try:
        local = [_OFFSET.sub("", label) if len(label) > 16 else label for label in labels]
        return (np.array(local, "datetime64[ms]").astype(float) / 1000, "s") if min(map(len, local)) >= 10 else None
    except ValueError:
        return None


def _slashed(labels: Sequence[str], field: str) -> _Clock | None:
    """Day or month first, whichever makes dates of them all."""
    readings = [_spelt(labels, pattern, _moment) for pattern in (_DAY_FIRST, _MONTH_FIRST)]
    whole = [clock for clock in readings if clock is not None and np.isfinite(clock).all()]
    if len(whole) == 2 and (differs := whole[0] != whole[1]).any():
        raise AnalysisError(
            tr(
                "In “{field}”, {example} could have the day or the month first. Write the dates like 2024-01-31, or "
                "use a date field.",
                field=field,
                example=listing([labels[differs.argmax()]]),
            )
        )
    return (whole[0], "s") if whole else None


def _padded(labels: Sequence[str], column: Sequence[Any] | Array, field: str) -> Sequence[str]:
    """Stored as a number, the month 2019.10 has lost its last 0."""
    if (parts := _matches(_YEAR + r"[.,](0[1-9]|1[0-2]?|[2-9])", labels)) is None:
        return labels
    fractions = {part[2] for part in parts}
    if any(fraction[0] == "0" for fraction in fractions) and not fractions & set("23456789"):
        return [label.ljust(7, "0") for label in labels]
    if fractions & {"11", "12"} and "1" in fractions and not any(isinstance(value, str) for value in column):
        raise AnalysisError(
            tr(
                "In “{field}”, a number such as 2019.1 could be January or October. Write the months as 201901, or "
                "use a date field.",
                field=field,
            )
        )
    return labels


def _calendar(labels: Sequence[str], column: Sequence[Any] | Array, field: str) -> _Clock | None:
    """None unless the labels spell dates in one way."""
    labels = _padded(labels, column, field)
    for pattern, count in _FORMS:
        if (clock := _spelt(labels, pattern, count)) is None:
            continue
        if np.isfinite(clock).all():
            return clock, _GRAINS[count]
        # Weeks would go on past 13. One stray ending is rather a mistake, or stands for a year's total.
        wrong = [label for label, time in zip(labels, clock) if np.isnan(time)]
        if np.isfinite(clock).mean() >= _MOSTLY and len({label[-2:] for label in wrong}) == 1 and count is not _quarter:
            raise AnalysisError(
                tr(
                    "“{field}” holds dates, but {values} is none. Correct it, or filter out those rows.",
                    field=field,
                    values=listing(wrong, 3),
                )
            )
    return None


def _matches(pattern: str, labels: Sequence[str]) -> list[Any] | None:
    """None as soon as one label does not fit."""
    found = list(takewhile(bool, map(re.compile(pattern).fullmatch, map(str.lower, labels))))
    return found if found and len(found) == len(labels) else None


def _spelt(labels: Sequence[str], pattern: str, count: Callable[..., float]) -> Array | None:
    matches = _matches(pattern, labels)
    return None if matches is None else np.array([_counted(count, match) for match in matches])


def _counted(count: Callable[..., float], match: Any) -> float:
    try:
        return count(**{name: _part_of_date(name, text) for name, text in match.groupdict().items() if text})
    except ValueError:
        return np.nan


def _part_of_date(name: str, text: str) -> int | str:
    if name == "half":
        return text
    return int(text) if text.isdecimal() else _MONTHS.index(text[:3]) + 1


def _plain(labels: Sequence[str], field: str) -> _Clock:
    try:
        return to_numbers(labels, field), "Y" if _matches(_YEAR, labels) else ""
    except NotNumericError:
        try:
            return np.array(labels, "datetime64[s]").astype(float), "s"
        except ValueError as error:
            raise AnalysisError(
                tr(
                    "The times in “{field}”, such as {examples}, cannot be put in order. Use numbers, a date field, "
                    "or text like 2024-01-31.",
                    field=field,
                    examples=listing(labels[:2]),
                )
            ) from error
