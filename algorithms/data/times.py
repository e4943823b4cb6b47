"""The one date parser: a time axis out of a column of numbers, dates, or dates written as text or as numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from ...translation import tr, trn
from ..arrays import Array
from ..errors import AnalysisError
from .clock import Clock, years_round_century
from .codes import is_declared
from .counted_dates import read_counts
from .doubts import Doubt
from .numbers import NotNumericError, numbers_among, to_numbers
from .periods import read_periods, with_lost_zeros
from .placeholder_dates import are_placeholders, is_code
from .text import label_of, listing
from .written_dates import AmbiguousDatesError, read_six_digits, read_written

_EPOCH_DAY = date(1970, 1, 1).toordinal()
_MOSTLY = 0.8  # of numbers that must be dates, for the others to be mistakes
_LONGEST_BLANK = 10  # characters of a word for no value, such as “no data”
_NAMED_YEAR = re.compile(r"year|yr|yy|jahr|jaar|ann[ée]e|a[ñn]n?o", re.IGNORECASE)
_WHOLE = re.compile(r"\d+(\.0+)?")


@dataclass(frozen=True)
class Timeline:
    """``steps`` has each row's step, or NaN. ``times`` and ``labels`` go by step.

    ``grain`` is numpy's code for the unit in which dates were given, and empty for plain numbers. ``dates`` are then
    the moments at which the steps begin. ``vague_months`` goes by row: 12 for a bare year and 1 for a bare month among
    finer dates, and else 0. Such a row stands at the start of its year or month.
    """

    steps: Array
    times: Array
    labels: Sequence[str]
    grain: str = ""
    vague_months: Array | None = None
    warnings: tuple[str, ...] = ()

    @property
    def dates(self) -> Array:
        starts = {
            "Y": lambda years: (years - 1970).astype("datetime64[Y]"),
            "3M": lambda quarters: (3 * (quarters - 1) - 12 * 1970).astype("datetime64[M]"),
            "M": lambda months: (months - 1 - 12 * 1970).astype("datetime64[M]"),
            "7D": lambda days: (days - _EPOCH_DAY).astype("datetime64[D]"),
            "D": lambda days: (days - _EPOCH_DAY).astype("datetime64[D]"),
            "s": lambda seconds: seconds,
        }
        return np.asarray(starts[self.grain](self.times.astype(np.int64)).astype("datetime64[s]"))

    @property
    def counts(self) -> Array:
        """The rows of each step."""
        return np.bincount(self.steps[np.isfinite(self.steps)].astype(np.int64), minlength=len(self.times))

    def by_row(self, by_step: Array) -> Array:
        """NaN for a row with no time."""
        return _by_row(by_step, np.nan_to_num(self.steps, nan=-1).astype(np.int64))

    def without(self, rows: Array, why: str) -> Timeline:
        """``rows`` says which lose their time, and ``why`` is the warning."""
        left = replace(self, steps=np.where(rows, np.nan, self.steps))
        is_kept = left.counts > 0
        return replace(
            self,
            steps=left.by_row(np.cumsum(is_kept) - 1),
            times=self.times[is_kept],
            labels=[label for label, kept in zip(self.labels, is_kept.tolist()) if kept],
            warnings=(*self.warnings, why),
        )

    def without_vague(self, months: Sequence[int] = (1, 12)) -> Timeline:
        """Leaves out the rows that give only a month (1) or a year (12)."""
        if self.vague_months is None:
            return self
        timeline = self
        for span in months:
            rows = (self.vague_months == span) & np.isfinite(timeline.steps)
            if rows.any():
                timeline = timeline.without(rows, _vague_warning(timeline, rows, span))
        return timeline


def read_times(
    column: Sequence[Any] | Array, field: str, missing_values: Sequence[float] = (), counts_are_dates: bool = True
) -> Timeline:
    """Without ``counts_are_dates``, a spreadsheet's serial days and seconds since 1970 stay plain numbers."""
    places, labels = _distinct_labels(column, missing_values)
    if not labels:
        return Timeline(np.full(len(places), np.nan), np.zeros(0), [])
    try:
        were_numbers = not any(isinstance(value, str) for value in column)
        clock, is_placeholder = _read_around_codes(labels, field, were_numbers, counts_are_dates)
    except AmbiguousDatesError as error:
        message = tr(
            "In “{field}”, {doubt} Write the dates like 2024-01-31, or use a date field.", field=field, doubt=error
        )
        raise AmbiguousDatesError(message) from None
    _require_read(labels, np.isnan(clock.times) & ~is_placeholder, clock, field)
    if clock.grain == "s":
        is_placeholder |= are_placeholders(clock.times)
    timeline = _timeline(replace(clock, times=np.where(is_placeholder, np.nan, clock.times)), labels, places)
    if not is_placeholder.any():
        return timeline
    doubt = trn(
        "In “{field}”, {values} stands for an unknown date. Rows left out for it: {rows:,}.",
        "In “{field}”, {values} stand for unknown dates. Rows left out for them: {rows:,}.",
        int(is_placeholder.sum()),
        field=field,
        values=listing([labels[at] for at in np.flatnonzero(is_placeholder)], 3),
        rows=int(np.nansum(_by_row(is_placeholder, places))),
    )
    return replace(timeline, warnings=(*timeline.warnings, Doubt(doubt)))


def _distinct_labels(column: Sequence[Any] | Array, missing_values: Sequence[float]) -> tuple[Array, list[str]]:
    """Each row's place among the labels, or -1 if it has no time; and the labels."""
    place_of: dict[str, int] = {}
    places = np.array([place_of.setdefault(label, len(place_of)) for label in map(label_of, column)], np.int64)
    labels = list(place_of)
    is_kept = np.array([len(label) > _LONGEST_BLANK or not _is_blank(label) for label in labels], bool)
    declared = set(missing_values) - {0}  # 0 is a code among values, but the first of many time axes
    if declared:
        is_kept &= ~is_declared(numbers_among(labels), declared)
    new_places = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
    return new_places[places], [label for label, kept in zip(labels, is_kept.tolist()) if kept]


def _is_blank(label: str) -> bool:
    if label[-1:].isdecimal():
        return False
    try:
        return label == "NaT" or bool(np.isnan(to_numbers([label], "")[0]))
    except AnalysisError:
        return False


def _read_around_codes(
    labels: Sequence[str], field: str, were_numbers: bool, counts_are_dates: bool
) -> tuple[Clock, Array]:
    """The times, and which labels are codes. 0 and 9999 are codes among dates, but times among plain numbers."""
    short_years = _short_years(labels, field)
    if short_years:
        return short_years, np.zeros(len(labels), bool)
    are_codes = np.array(list(map(is_code, labels)))
    if are_codes.any() and not are_codes.all():
        others = [label for label, code in zip(labels, are_codes.tolist()) if not code]
        clock = _read(others, field, were_numbers, counts_are_dates)
        if clock.grain:
            places = np.where(are_codes, -1, np.cumsum(~are_codes) - 1)
            vague_months = None if clock.vague_months is None else clock.vague_months[places]
            return replace(clock, times=_by_row(clock.times, places), vague_months=vague_months), are_codes
    return _read(labels, field, were_numbers, counts_are_dates), np.zeros(len(labels), bool)


def _read(labels: Sequence[str], field: str, were_numbers: bool, counts_are_dates: bool) -> Clock:
    labels = with_lost_zeros(labels, were_numbers)
    if all(map(_WHOLE.fullmatch, labels)):
        whole = [label.partition(".")[0] for label in labels]
        numbers = np.array(list(map(float, whole)))
        dates = read_six_digits(whole) or _dates_as_numbers(whole, are_whole=True)
    else:
        try:
            numbers = to_numbers(labels, field)
        except NotNumericError:
            return _dates_as_text(labels)
        dates = _dates_as_numbers(labels, are_whole=False)
    if dates is None and counts_are_dates:
        dates = read_counts(numbers, field)
    return dates or Clock(numbers, "")


def _short_years(labels: Sequence[str], field: str) -> Clock | None:
    """A field of years that runs from 95 to 6."""
    if not _NAMED_YEAR.search(field) or not all(label.isdecimal() and len(label) <= 2 for label in labels):
        return None
    years = years_round_century(np.array(list(map(int, labels))))
    if years is None:
        return None
    warning = tr(
        "The numbers in “{field}” were read as the years {first} to {last}.",
        field=field,
        first=years.min(),
        last=years.max(),
    )
    return Clock(years.astype(float), "Y", warnings=(warning,))


def _dates_as_text(labels: Sequence[str]) -> Clock:
    """The reading that leaves the fewest labels unread, so that those are the ones at fault."""
    readings = []
    for clock in read_periods(labels, must_all_fit=False):
        if not clock.unread:
            return clock
        readings.append(clock)
    written = read_written(labels)
    if not written.unread:
        return written
    return min([*readings, written, Clock(numbers_among(labels), "")], key=lambda clock: clock.unread)


def _dates_as_numbers(labels: Sequence[str], are_whole: bool) -> Clock | None:
    """Such as 2019, 2019.4, 201912 or 20191231. None for numbers that spell no dates."""
    for clock in read_periods(labels, must_all_fit=True):
        # Weeks would go on past 13. One stray ending is rather a mistake, or stands for a year's total.
        wrong_endings = {label[-2:] for label, time in zip(labels, clock.times) if np.isnan(time)}
        is_mistake = len(wrong_endings) == 1 and clock.grain != "3M" and _is_mostly_read(clock)
        if not wrong_endings or is_mistake:
            return clock
    if not are_whole:
        return None
    if set(map(len, labels)) == {7, 8}:  # 01022019 has lost its first 0
        labels = [label.zfill(8) for label in labels]
    clock = read_written(labels)
    is_date = _is_mostly_read(clock) and clock.grain != "Y"
    return clock if is_date or not clock.unread else None


def _is_mostly_read(clock: Clock) -> bool:
    return bool(np.isfinite(clock.times).mean() >= _MOSTLY)


def _require_read(labels: Sequence[str], is_unread: Array, clock: Clock, field: str) -> None:
    if not is_unread.any():
        return
    values = listing([labels[at] for at in np.flatnonzero(is_unread).tolist()], 3)
    if clock.grain and not is_unread.all():
        message = trn(
            "“{field}” holds dates, but {values} is none, or is not written like the others. Correct it, or filter out "
            "those rows.",
            "“{field}” holds dates, but {values} are none, or are not written like the others. Correct them, or filter "
            "out those rows.",
            is_unread.sum(),
            field=field,
            values=values,
        )
    else:
        message = tr(
            "In “{field}”, {values} cannot be read as a time. Use numbers, a date field, or text like 2024-01-31.",
            field=field,
            values=values,
        )
    raise AnalysisError(message)


def _timeline(clock: Clock, labels: Sequence[str], places: Array) -> Timeline:
    known = np.flatnonzero(np.isfinite(clock.times))
    if clock.vague_months is not None:  # so that a full date names the step that it shares with a bare year
        known = known[np.argsort(clock.vague_months[known], kind="stable")]
    times, firsts, steps = np.unique(clock.times[known], return_index=True, return_inverse=True)
    step_of_label = np.full(len(labels), np.nan)
    step_of_label[known] = steps
    if clock.is_count:
        moments = np.datetime_as_string(times.astype(np.int64).astype("datetime64[s]")).tolist()
        names = [moment.removesuffix("T00:00:00") for moment in moments]
    else:
        names = [labels[at] for at in known[firsts].tolist()]
    vague_months = None if clock.vague_months is None else _by_row(clock.vague_months, places)
    return Timeline(_by_row(step_of_label, places), times, names, clock.grain, vague_months, clock.warnings)


def _by_row(values: Array, places: Array) -> Array:
    """NaN where the place is -1."""
    return np.asarray(np.append(values.astype(float), np.nan)[places])


def _vague_warning(timeline: Timeline, rows: Array, months: int) -> Doubt:
    start = str(timeline.dates[int(timeline.steps[rows][0])])
    if months == 12:
        warning = tr(
            "Rows left out for giving only a year, such as {example}, among finer dates: {count:,}. Time steps of a "
            "year would keep them.",
            example=start[:4],
            count=rows.sum(),
        )
    else:
        warning = tr(
            "Rows left out for giving only a month, such as {example}, among full dates: {count:,}. Time steps of a "
            "month would keep them.",
            example=start[:7],
            count=rows.sum(),
        )
    return Doubt(warning)
