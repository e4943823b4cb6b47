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


def ranges(starts: Array, lengths: Array) -> Array:
    """Concatenate ``arange(start, start + length)`` for each start."""
    ends = np.cumsum(lengths)
    return np.repeat(starts - (ends - lengths), lengths) + np.arange(ends[-1] if len(ends) else 0)


def slices(total: int, size: int) -> list[slice]:
    """Cut ``range(total)`` into pieces of at most ``size``."""
    size = max(1, size)
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]


def group_members(labels: Array) -> list[tuple[int, Array]]:
    """Each distinct small, non-negative label with the positions that hold it."""
    counts = np.bincount(labels)
    order = np.argsort(labels.astype(np.uint16) if len(counts) <= 65536 else labels, kind="stable")
    used = np.flatnonzero(counts)
    ends = np.cumsum(counts[used]).tolist()
    return [(label, order[start:end]) for label, start, end in zip(used.tolist(), [0, *ends], ends)]
