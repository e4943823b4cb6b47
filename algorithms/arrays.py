"""Small array helpers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:
    Array = np.ndarray  # numpy 1.20 has no NDArray


def dot(first: Array, second: Array) -> float:
    """Inner product without BLAS, whose own threads would fight ours."""
    return float(np.einsum("i,i->", first, second))


def ratio(numerator: Any, denominator: Any, otherwise: float = np.nan) -> Array:
    """Divide where the denominator is positive."""
    result = np.full(np.broadcast(numerator, denominator).shape, otherwise)
    return np.divide(numerator, denominator, out=result, where=np.asarray(denominator) > 0)


def corners(points: Array) -> tuple[Array, Array]:
    """The least and the greatest of each column. One column at a time is ten times faster than all at once."""
    return np.array([axis.min() for axis in points.T]), np.array([axis.max() for axis in points.T])


def sides(points: Array) -> Array:
    """Those of the box around the points."""
    low, high = corners(points)
    return high - low


def distances_from(centre: Array, points: Array) -> Array:
    """Straight ones. Here too, one column at a time is much the faster."""
    return np.sqrt(sum((axis - middle) ** 2 for axis, middle in zip(points.T, centre)))


def distinct(values: Array) -> Array:
    """As ``np.unique``, which from numpy 2.3 hashes whole numbers, more slowly than it sorts them."""
    rising = np.sort(values)
    return rising[np.append(True, rising[1:] != rising[:-1])[: len(rising)]]


def ranges(starts: Array, lengths: Array) -> Array:
    """Concatenate ``arange(start, start + length)`` for each start."""
    ends = np.cumsum(lengths)
    return np.repeat(starts - (ends - lengths), lengths) + np.arange(ends[-1] if len(ends) else 0)


def slices(total: int, size: int) -> list[slice]:
    """Cut ``range(total)`` into pieces of at most ``size``."""
    size = max(1, size)
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]


def rising_order(keys: Array, *tie_breakers: Array) -> Array:
    """As ``np.lexsort`` with the keys last. Only items with equal keys go through that much slower sort."""
    order = np.argsort(keys)
    rising = keys.take(order)
    repeats = rising[1:] == rising[:-1]
    if repeats.any():
        places = np.flatnonzero(np.append(repeats, False) | np.append(False, repeats))
        tied = np.sort(order[places])
        order[places] = tied[np.lexsort([each[tied] for each in (*tie_breakers[::-1], keys)])]
    return order


def group_members(labels: Array) -> list[tuple[int, Array]]:
    """Each distinct small, non-negative label with the positions that hold it."""
    return list(zip(np.flatnonzero(np.bincount(labels)).tolist(), split_by_label(np.arange(len(labels)), labels)))


def split_by_label(items: Array, labels: Array) -> list[Array]:
    """The items of each small, non-negative label that occurs, in their order."""
    counts = np.bincount(labels)
    # numpy sorts 16 bits at a time by counting, which is much the quickest.
    digits = [(labels >> shift).astype(np.uint16) for shift in range(0, len(counts).bit_length() or 1, 16)]
    ordered = items.take(np.lexsort(digits))
    ends = np.cumsum(counts[counts > 0]).tolist()
    return [ordered[start:end] for start, end in zip([0, *ends], ends)]
