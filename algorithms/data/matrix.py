"""A ready site-by-site matrix, out of a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..errors import AnalysisError
from .numbers import to_numbers
from .text import identifier, label_of, listing, repeats

Rows = Sequence[Sequence[Any]]
_ROW_NUMBER_HEADERS = ("", "id", "fid", "objectid")  # as R, pandas, QGIS and ArcGIS head them
_FILLED_TRIANGLE = 0.4  # of the cells off the diagonal; with fewer, the zeros are taken to be real


def site_matrix(rows: Rows, ids: Sequence[str], similarity: bool = False) -> Array:
    """Dissimilarities among ``ids``, with a value for every pair."""
    matrix = _completed(entries_of(rows, ids), ids)
    diagonal = np.nan_to_num(np.diag(matrix))
    if not similarity and (diagonal > 1e-9 * np.nanmax(np.abs(matrix))).all():
        raise AnalysisError(
            tr("The matrix's diagonal is not zero, as a distance's would be. If it holds similarities, say so.")
        )
    matrix = -matrix if similarity else matrix
    np.fill_diagonal(matrix, 0)
    return matrix


def entries_of(rows: Rows, ids: Sequence[str], value_headers: Sequence[str] = ()) -> Array:
    """The table's values from each of ``ids`` to each, or NaN. It may hold other sites too.

    It is either square or triangular, with ids in its first row and column, or has three columns: id, id, value. Of
    several columns of numbers, the first that has one of the ``value_headers`` is taken.
    """
    rows = _without_margins(rows)
    if not rows:
        raise AnalysisError(tr("The matrix table is empty. Give a table with ids in its first row and column."))
    wanted = set(ids)
    is_list = len(rows) > max(map(len, rows)) + 1 and sum(identifier(cell) in wanted for cell in rows[0]) < 4
    names, matrix = _from_list(rows, wanted, value_headers) if is_list else _from_square(rows, wanted)
    place = {name: index for index, name in enumerate(names)}
    if absent := [name for name in ids if name not in place]:
        raise AnalysisError(
            tr(
                "The matrix has no entry for {ids}. Check its ids and the id field, or filter out those sites.",
                ids=listing(absent),
            )
        )
    order = [place[name] for name in ids]
    return matrix[np.ix_(order, order)]


def _without_margins(rows: Rows) -> Rows:
    """Drop blank rows and columns, and title lines above the header."""
    filled = [[index for index, cell in enumerate(row) if label_of(cell)] for row in rows]
    kept = [(row, cells) for row, cells in zip(rows, filled) if cells]
    while kept and len(kept[0][1]) == 1:
        del kept[0]
    used = sorted({index for _, cells in kept for index in cells})
    return [[row[index] for index in used if index <= cells[-1]] for row, cells in kept]


def _from_square(rows: Rows, ids: set[str]) -> tuple[list[str], Array]:
    header = [identifier(cell) for cell in rows[0]]
    body = rows[1:]
    width = max(map(len, rows))
    if len(header) == width - 1 and header[0] in ids:  # R writes no cell above the row names
        header.insert(0, "")
    if long := [row[0] for row in body if len(row) > len(header)]:
        raise AnalysisError(
            tr("The matrix has more values than ids in row {ids}. Check its delimiter.", ids=listing(long))
        )
    table = [[*row, *[None] * (len(header) - len(row))] for row in body]
    candidates = [index for index, name in enumerate(header) if not index or name not in ids][:10]
    key = max(candidates, key=lambda index: len(ids & {identifier(row[index]) for row in table}))
    table = [row for row in table if identifier(row[key]) in ids]
    names = [identifier(row[key]) for row in table]
    # Headers change case easily, and R puts an X before those that are numbers.
    spellings = {spelling.casefold(): name for name in names for spelling in (f"X{name}", name)}
    header = [name if name in ids else spellings.get(name.casefold(), "") for name in header]
    header[key] = ""
    if repeated := repeats(names) + repeats(filter(None, header)):
        raise AnalysisError(tr("The matrix repeats {ids}. Give each site one row and column.", ids=listing(repeated)))
    place = {name: index for index, name in enumerate(header)}
    table = [row for row, name in zip(table, names) if name in place]
    names = [name for name in names if name in place]
    cells = [row[place[name]] for row in table for name in names]
    return names, to_numbers(cells, tr("the matrix")).reshape(len(names), len(names))


def _from_list(rows: Rows, ids: set[str], value_headers: Sequence[str]) -> tuple[list[str], Array]:
    columns = list(zip_longest(*rows))
    hits = [sum(identifier(cell) in ids for cell in column) for column in columns]
    sides = sorted(range(len(columns)), key=lambda index: -hits[index])[:2]
    kept = [row for row in range(len(rows)) if all(identifier(columns[side][row]) in ids for side in sides)]
    if not kept:
        return [], np.zeros((0, 0))
    others = {index: [column[row] for row in kept] for index, column in enumerate(columns) if index not in sides}
    cells = others[_value_column(others, [label_of(column[0]).casefold() for column in columns], value_headers)]
    firsts, seconds = ([identifier(columns[side][row]) for row in kept] for side in sides)
    if repeated := repeats(f"{first} – {second}" for first, second in zip(firsts, seconds)):
        raise AnalysisError(tr("The matrix repeats the pair {ids}. List each pair once.", ids=listing(repeated)))
    place = {name: index for index, name in enumerate(dict.fromkeys(firsts + seconds))}
    matrix = np.full((len(place), len(place)), np.nan)
    values = to_numbers(cells, tr("the matrix"))
    matrix[[place[name] for name in firsts], [place[name] for name in seconds]] = values
    return list(place), matrix


def _value_column(others: Mapping[int, Sequence[Any]], headers: Sequence[str], value_headers: Sequence[str]) -> int:
    """Which of a list's columns, other than its ids, has the values."""
    numeric = [index for index, cells in others.items() if any(label_of(cell)[-1:].isdigit() for cell in cells)]
    if len(numeric) > 1 and numeric[0] == 0 and headers[0] in _ROW_NUMBER_HEADERS:
        del numeric[0]
    named = [index for header in value_headers for index in numeric if headers[index] == header]
    if len(numeric) != 1 and not named:
        raise AnalysisError(
            tr("A list of pairs needs two columns of ids and just one of numbers. Correct its columns.")
        )
    return (named or numeric)[0]


def with_both_halves(matrix: Array) -> Array:
    """A pair that has a value for one way only gets it for the other too."""
    apart = ~np.eye(len(matrix), dtype=bool)
    has_pair_twice = np.nan_to_num(matrix * matrix.T)[apart].any()
    if not has_pair_twice and (np.nan_to_num(matrix) != 0)[apart].mean() > _FILLED_TRIANGLE:
        # One triangle is padded with zeros, as GenAlEx and many scripts write it.
        matrix = np.where((matrix == 0) & (np.nan_to_num(matrix.T) != 0), np.nan, matrix)
    return np.where(np.isnan(matrix), matrix.T, matrix)


def _completed(matrix: Array, ids: Sequence[str]) -> Array:
    """Fill each half from the other, and refuse gaps and contradictions."""
    matrix = with_both_halves(matrix)
    gaps = np.argwhere(np.isnan(matrix) & ~np.eye(len(matrix), dtype=bool))
    if gaps.size:
        raise AnalysisError(
            tr(
                "The matrix has no value for the pair {ids}. Fill it in, or filter out one of the sites.",
                ids=listing([ids[site] for site in gaps[0]]),
            )
        )
    clashes = np.argwhere(np.abs(matrix - matrix.T) > 1e-6 * np.nanmax(np.abs(matrix)))
    if clashes.size:
        first, second = clashes[0]
        raise AnalysisError(
            tr(
                "The matrix is not symmetric: the pair {ids} has both {one:g} and {other:g}. Clear one triangle.",
                ids=listing([ids[first], ids[second]]),
                one=matrix[first, second],
                other=matrix[second, first],
            )
        )
    return (matrix + matrix.T) / 2
