"""A time axis out of a column of numbers, dates, or dates written as numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..errors import AnalysisError
from .codes import is_declared
from .numbers import NotNumericError, numbers_among, to_categories, to_numbers
from .text import listing

_YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
_MOSTLY = 0.8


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


def _moment(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0) -> float:
    return (datetime(year, month, day, 0, minute, second) - datetime(1970, 1, 1)).total_seconds() + 3600 * hour


def _week(year: int, week: int) -> float:
    """Week 0, and a week 53 that the ISO calendar lacks, occur in other countings."""
    if week > 53:
        raise ValueError(week)
    return date.fromisocalendar(year, 1, 1).toordinal() + 7 * week


_quarter, _month = _of_year(4), _of_year(12)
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
    (_YEAR + r"[-_./](?P<month>\d\d?)[-_./](?P<day>\d\d?)", _moment),
    (r"(?P<day>\d\d?)\.(?P<month>\d\d?)\." + _YEAR, _moment),
)


def read_times(
    column: Sequence[Any] | Array, field: str, missing_values: Sequence[float] = ()
) -> tuple[Array, Array, Sequence[str]]:
    """Each row's step (NaN if it has none), each step's place on the time axis, and its label."""
    codes, labels = to_categories(column)
    if (declared := np.flatnonzero(is_declared(numbers_among(labels), set(missing_values) - {0}))).size:
        return read_times([None if gone else time for time, gone in zip(column, np.isin(codes, declared))], field)
    clock = _calendar(_padded(labels, column, field), field) if labels else None
    clock = _plain(labels, field) if clock is None else clock
    known = np.flatnonzero(np.isfinite(clock))
    times, firsts, places = np.unique(clock[known], return_index=True, return_inverse=True)
    step_of = np.full(len(labels) + 1, np.nan)
    step_of[known] = places
    return step_of[np.where(np.isnan(codes), -1, codes).astype(int)], times, [labels[at] for at in known[firsts]]


def _padded(labels: Sequence[str], column: Sequence[Any] | Array, field: str) -> Sequence[str]:
    """Stored as a number, the month 2019.10 has lost its last 0."""
    parts = [re.fullmatch(_YEAR + r"[.,](0[1-9]|1[0-2]?|[2-9])", label) for label in labels]
    fractions = {part[2] for part in parts if part}
    if not all(parts):
        return labels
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


def _calendar(labels: Sequence[str], field: str) -> Array | None:
    """None unless the labels spell dates in one way."""
    for pattern, count in _FORMS:
        matches = [re.fullmatch(pattern, label.lower()) for label in labels]
        if not all(matches):
            continue
        clock = np.array([_counted(count, match) for match in matches])
        if np.isfinite(clock).all():
            return clock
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


def _counted(count: Callable[..., float], match: Any) -> float:
    try:
        return count(**{name: int(text) for name, text in match.groupdict().items() if text})
    except ValueError:
        return np.nan


def _plain(labels: Sequence[str], field: str) -> Array:
    try:
        return to_numbers(labels, field)
    except NotNumericError:
        try:
            return np.array(labels, "datetime64[s]").astype(float)
        except ValueError as error:
            raise AnalysisError(
                tr(
                    "The times in “{field}”, such as {examples}, cannot be put in order. Use numbers, a date field, "
                    "or text like 2024-01-31.",
                    field=field,
                    examples=listing(labels[:2]),
                )
            ) from error
