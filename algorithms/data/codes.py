"""Numbers that stand for a missing value: those that the user declares, and those that look like it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from ...translation import tr, trn
from ..arrays import Array
from ..errors import AnalysisError
from .doubts import Doubt
from .heaps import MOST_CODES, end_counts, far_heaps, only_ends
from .text import listing

HUGE = 1e20  # from here up lie the fill values of floating-point formats, such as 1e20, 9.97e36 and 3.4e38
_LIMITS = {sign * (2**bits - less) for bits in (15, 16, 31, 32, 63, 64) for less in (0, 1, 2) for sign in (1, -1)}
_ROUNDED = {float(np.float32(-111_111_111 * digit)) for digit in range(2, 10)}  # the census's, in single precision
_LONG_CODE = re.compile(r"-([1-9])\1{2,}|-9{2,}[5-8]|-?([6-9])\2{3,}|9{3,}[78]|-?9{3,}\.9+|-99\.9+|-999\.25")
_LONG_CODE_GAP = 0.02  # in ranges of the other values; a rule of thumb, as are the gaps below
_HIGHEST_SURE_CODE = -77  # from here down, any code is suspect among values that are never negative
# Short codes are often real values. Each must lie this many ranges of the other values away, if it occurs once.
_SHORT_CODES: dict[float, float] = {-99: 0.4, 255: 0.4, 999: 0.4, -128: 0.4, -127: 0.4, 99.9: 1, 99.99: 1}
_SHORT_CODES |= dict.fromkeys((-9, -77, -88, -97, -98, 99, 127, 254, 777, 888, 997, 998), 2)


def parse_codes(given: Any) -> tuple[float, ...]:
    """From a number, a sequence, or text with commas, or with semicolons where the comma is the decimal mark."""
    typed = given if isinstance(given, str) else " ".join(map(str, np.ravel(() if given is None else given)))
    text = typed.replace("−", "-").replace("–", "-").strip("[]() ")
    words = text.replace(",", ".").replace(";", " ").split() if ";" in text else text.replace(",", " ").split()
    try:
        return tuple(float(word) for word in words if word.lower() not in ("na", "n/a", "nan", "null", "none"))
    except ValueError as error:
        raise AnalysisError(
            tr("The missing values “{text}” are not a list of numbers. Write them like “-9999, -888”.", text=typed)
        ) from error


def is_declared(values: Array, codes: Iterable[float]) -> Array:
    """A code also matches its rounding to single precision, and a huge one need only be typed to three digits."""
    found = np.zeros(values.shape, bool)
    for code in codes:
        if abs(code) >= HUGE:
            found |= np.abs(values / code - 1) < 2e-3
        else:
            found |= (values == code) | (values == float(np.float32(code)))
    return found


@dataclass(frozen=True)
class Extremes:
    """How often the least and the greatest of ``count`` values occur. Among categories, every value is a heap."""

    ends: Counter[float]
    count: int
    are_categories: bool = False

    @classmethod
    def of(cls, values: Array, are_categories: bool = False) -> Extremes:
        """``values`` are finite."""
        return cls(end_counts(values), values.size, are_categories)

    def __add__(self, other: Extremes) -> Extremes:
        return Extremes(only_ends(self.ends + other.ends), self.count + other.count, self.are_categories)

    @property
    def suspects(self) -> dict[float, int]:
        """The well-known codes, and the heaps of any number, that stand apart from the other values."""
        found = self._known_codes()
        if not self.are_categories:
            found += far_heaps({value: times for value, times in self.ends.items() if value not in found})
        return {code: self.ends[code] for code in sorted(found)}

    def _known_codes(self) -> list[float]:
        rest = sorted(self.ends)
        codes: list[float] = []
        for end in (0, -1):
            while rest and len(codes) < MOST_CODES and _gap_needed(rest[end]):
                codes.append(rest.pop(end))
        low = min(rest, default=np.inf)
        high = max(rest, default=-np.inf)
        return [code for code in codes if self._stands_apart(code, low, high)]

    def _stands_apart(self, code: float, low: float, high: float) -> bool:
        """``low`` and ``high`` bound the other values."""
        times = self.ends[code]
        gap = max(low - code, code - high)
        spread = high - low
        needed = _gap_needed(code)
        is_short = needed > _LONG_CODE_GAP
        if spread <= 0:  # a mask of 0 and 255 is no fault
            return not is_short
        if code <= _HIGHEST_SURE_CODE and low >= 0:
            return True
        is_heap = needed < 1 and gap > 1 and times >= 5 + self.count * min(0.05, 4 / spread)
        if times > 1:  # a real extreme seldom repeats
            needed /= 4
        return is_heap or gap > needed * spread


def _suspects_of_each(variables: Sequence[Extremes]) -> list[dict[float, int]]:
    """A band that holds nothing but one value is judged beside all the others."""
    found = [extremes.suspects for extremes in variables]
    constant = [number for number, extremes in enumerate(variables) if len(extremes.ends) == 1]
    overall = reduce(add, variables).suspects if constant else {}
    for number in constant:
        found[number].update({code: times for code, times in variables[number].ends.items() if code in overall})
    return found


def code_doubts(variables: Sequence[tuple[str, Extremes]]) -> list[str]:
    """One warning for all the variables that hold a likely code."""
    of_each = _suspects_of_each([extremes for _, extremes in variables])
    found = [(name, suspects) for (name, _), suspects in zip(variables, of_each) if suspects]
    totals: Counter[str] = Counter()
    for _, suspects in found:
        for code, times in suspects.items():
            totals[_spelt(code)] += times
    if not found:
        return []
    counted = [
        tr("{code} once", code=code) if times == 1 else tr("{code} {times:,} times", code=code, times=times)
        for code, times in totals.items()
    ]
    warning = trn(
        "{names} holds {counted}. That looks like a code for missing data, but was used as a real value, "
        "which can decide the result. To leave it out, enter “{codes}” under “Missing-value codes” "
        "(MISSING_VALUES).",
        "{names} hold {counted}. That looks like a code for missing data, but was used as a real value, "
        "which can decide the result. To leave it out, enter “{codes}” under “Missing-value codes” "
        "(MISSING_VALUES).",
        len(found),
        names=listing([name for name, _ in found], 3),
        counted=", ".join(counted),
        codes=", ".join(totals),
    )
    return [Doubt(warning)]


def _spelt(value: float) -> str:
    """Without the digits that single precision or a band's scale has added."""
    return str(int(value)) if value == round(value) and abs(value) < HUGE else f"{value:.7g}"


def _gap_needed(value: float) -> float:
    """How far from the other values, in ranges of those, this one would be suspect. 0 if it is like no code."""
    if abs(value) >= 0.999 * HUGE or value in _LIMITS or value in _ROUNDED or _LONG_CODE.fullmatch(_spelt(value)):
        return _LONG_CODE_GAP
    return _SHORT_CODES.get(float(_spelt(value)), 0)
