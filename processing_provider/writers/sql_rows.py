"""Inserts arrays into a table of SQLite, many rows to a statement, which takes half as long as one to each."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence

import numpy as np

from ...algorithms.arrays import Array, slices

_MOST_PARAMETERS = 999  # of one statement, before SQLite 3.32


def insert_columns(database: sqlite3.Connection, table: str, columns: Sequence[Array]) -> None:
    """``table`` is already quoted. Masked values and numbers that are not finite become NULL."""
    width = len(columns)
    row = f"({', '.join('?' * width)})"
    rows_at_once = max(1, _MOST_PARAMETERS // width)
    for batch in slices(len(columns[0]), 100 * rows_at_once):
        values = [None] * ((batch.stop - batch.start) * width)
        for place, column in enumerate(columns):
            values[place::width] = _with_nan(column[batch]).tolist()
        for part in slices(len(values), rows_at_once * width):
            rows = ", ".join([row] * ((part.stop - part.start) // width))
            database.execute(f"INSERT INTO {table} VALUES {rows}", values[part])  # nosec B608


def _with_nan(values: Array) -> Array:
    """SQLite stores NaN as NULL, and Python passes it on several times faster than None."""
    if values.dtype.kind == "f":
        return np.where(np.isinf(values), np.nan, np.ma.filled(values, np.nan))
    return np.ma.filled(values.astype(object), np.nan) if np.ma.is_masked(values) else values
