"""Distances between sites, out of a table that may have gaps, and two values for a pair."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..errors import AnalysisError
from .codes import is_declared
from .doubts import Doubt
from .matrix import Rows, entries_of, with_both_halves
from .text import listing

# Headers of the column to take from a list that has several of numbers: QNEAT3's, and that of QGIS's own matrix.
_DISTANCE_HEADERS = ("total_cost", "distance")
_ROUNDING = 1e-3  # the two ways of a pair that differ by a smaller share are one distance
_MOST_ZEROS = 0.25  # of the pairs; more suggest that 0 stands for no route
_CODE_LEAP = 1000  # a repeated largest value that is so many times the next is a code for no route


def distances_in(rows: Rows, ids: Sequence[str], missing: Sequence[float] = ()) -> tuple[Array, list[str]]:
    """The distances among ``ids``, symmetric and infinite where a pair has none; and warnings.

    A pair with a value for each way gets their mean. Cells that hold a ``missing`` code are empty.
    """
    given = entries_of(rows, ids, _DISTANCE_HEADERS)
    given[is_declared(given, tuple(missing))] = np.nan
    _require_distances(given, ids)
    np.fill_diagonal(given, 0)
    both_ways = with_both_halves(given)
    distances = (both_ways + both_ways.T) / 2
    warnings = [*_asymmetry_warnings(both_ways, ids), *_code_doubts(distances)]
    distances[np.isnan(distances)] = np.inf
    return distances, warnings


def _require_distances(given: Array, ids: Sequence[str]) -> None:
    negative = np.argwhere(given < 0)
    if len(negative):
        first, second = negative[0]
        raise AnalysisError(
            tr(
                "The distance matrix has {value:g} for the pair {ids}, and a distance cannot be negative. If that "
                "stands for no route, give it as a missing-value code (MISSING_VALUES).",
                value=given[first, second],
                ids=listing([ids[first], ids[second]]),
            )
        )
    apart = given[~np.eye(len(given), dtype=bool)]
    apart = apart[apart > 0]
    if not len(apart):
        raise AnalysisError(tr("The distance matrix has no distance above 0 between these sites. Check the table."))
    if (np.diag(given) >= np.median(apart)).mean() > 0.5:
        raise AnalysisError(
            tr(
                "In the distance matrix, sites are as far from themselves as from the others. It must hold distances, "
                "not similarities or weights, and each column must be that of the id above it."
            )
        )


def _asymmetry_warnings(both_ways: Array, ids: Sequence[str]) -> list[str]:
    shares = ratio(both_ways - both_ways.T, both_ways, 0.0)
    count = int((shares > _ROUNDING).sum())
    if not count:
        return []
    first, second = divmod(int(shares.argmax()), len(shares))
    warning = tr(
        "Pairs whose distance differs between the two ways: {count:,}. Each got the mean of both. The most unequal is "
        "{ids}, with {one:g} and {other:g}.",
        count=count,
        ids=listing([ids[first], ids[second]]),
        one=both_ways[first, second],
        other=both_ways[second, first],
    )
    return [warning]


def _code_doubts(distances: Array) -> list[str]:
    """Routing programs write 0, or a huge number, where they find no route."""
    pairs = distances[~np.tri(len(distances), dtype=bool) & ~np.isnan(distances)]
    largest = pairs.max()
    others = pairs[(pairs > 0) & (pairs < largest)]
    if (pairs == 0).mean() > _MOST_ZEROS:
        code = 0.0
    elif len(others) and largest > _CODE_LEAP * others.max():
        code = largest
    else:
        return []
    doubt = tr(
        "Pairs that are {code:g} apart in the distance matrix: {count:,}. If that stands for no route, clear those "
        "cells.",
        code=code,
        count=int((pairs == code).sum()),
    )
    return [Doubt(doubt)]
