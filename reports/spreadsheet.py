"""A report's table as CSV."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Numbers keep all their digits, and a missing one is an empty cell."""
    text = io.StringIO()
    lines = [header, *rows] if header else rows
    csv.writer(text, lineterminator="\n").writerows(map(_cell, line) for line in lines)
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return _as_text(value)
    if value is None or math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return str(int(value)) if isinstance(value, Integral) else repr(float(value))


def _as_text(text: str) -> str:
    """A spreadsheet would run a name such as “=A1” as a formula, but for an apostrophe before it."""
    is_formula = _FORMULA_START.match(text) and not _PLAIN_NUMBER.fullmatch(text)
    text = re.sub("\r\n?", "\n", text)
    return f"'{text}" if is_formula else text
