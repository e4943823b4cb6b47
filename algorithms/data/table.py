"""A table's header and columns, out of the cells of a text file or a sheet."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ...translation import tr
from ..errors import AnalysisError
from .columns import free_name
from .matrix import Rows
from .text import label_of


def named_columns(rows: Rows) -> dict[str, list[Any]]:
    """Titles above the header, blank rows and blank columns are dropped."""
    widths = [sum(label_of(cell) != "" for cell in row) for row in rows[:200]]
    usual = Counter(filter(None, widths)).most_common(1)[0][0] if any(widths) else 0
    if not usual:
        raise AnalysisError(tr("The table is empty. Check the file."))
    # R writes no name above its row names, so a header can be one short.
    start = next(index for index, width in enumerate(widths) if width >= max(min(usual, 2), usual - 1))
    header = [label_of(cell) for cell in rows[start]]
    body = [row for row in rows[start + 1 :] if any(cell not in (None, "") for cell in row) and row != rows[start]]
    if body and all(len(row) == len(header) + 1 for row in body) and any(label_of(row[-1]) for row in body):
        header.insert(0, "")
    for number, row in enumerate(body, 1):
        if len(row) > len(header) and any(map(label_of, row[len(header) :])):
            raise AnalysisError(
                tr(
                    "Row {row} of the table has more cells than its header: “{text}”. If a value holds the delimiter, "
                    "as with a decimal comma, put it in quotes or save the table with semicolons.",
                    row=number,
                    text=" | ".join(map(label_of, row))[:80],
                )
            )
    columns: dict[str, list[Any]] = {}
    for index, name in enumerate(header):
        cells = [row[index] if index < len(row) and row[index] != "" else None for row in body]
        if name or any(cell is not None for cell in cells):
            name = name or f"field_{index + 1}"
            columns[free_name(name, set(columns)) if name in columns else name] = cells
    return columns
