"""The near pairs of a pattern, summed by distance. Observed and simulated patterns all come through here."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array, slices
from ..progress import Progress, silent
from .window import TranslationWeights

_SLACK = 1e-6  # of a ring's width: a distance that passes a limit only by rounding is within it
_BLOCK_ROWS = 48


@dataclass(frozen=True)
class Rings:
    """Equal steps of distance. Ring k holds the pairs above k − 1 widths and up to k; ring 0 those at one position."""

    distance: float
    count: int

    @property
    def radii(self) -> Array:
        """The outer radius of each ring, from ring 0."""
        return np.arange(self.count + 1) * self.distance / self.count

    @property
    def farthest(self) -> float:
        return self.distance * (1 + _SLACK / 2 / self.count)

    def of(self, distances: Array) -> Array:
        return (distances * (self.count / self.distance) + (1 - _SLACK)).astype(np.intp)


@dataclass(frozen=True)
class NearPairs:
    """Entries of a table of positions, ``rows`` by ``columns``, with each pair's ring and edge correction."""

    rows: Array
    columns: Array
    entries: Array
    rings: Array
    weights: Array

    def members(self) -> tuple[Array, Array]:
        """The first and the second position of each pair."""
        row, column = np.divmod(self.entries, len(self.columns))
        return self.rows[row], self.columns[column]


class Ground(Protocol):
    """Where events lie, and how distances are measured there. ``size`` is its area or its length."""

    size: float
    rings: Rings

    def pairs(self, positions: Array) -> Iterator[NearPairs]:
        """Each unordered pair within the last ring, once."""


def ring_sums(ground: Ground, positions: Array, sizes: Array | None = None, progress: Progress = silent) -> Array:
    """The corrected number of pairs in each ring. ``sizes`` has the number of events at each position, if not one."""
    sums = np.zeros(ground.rings.count + 1)
    for pairs in ground.pairs(positions):
        progress.check()
        weights = pairs.weights
        if sizes is not None:
            first, second = pairs.members()
            weights = weights * sizes[first] * sizes[second]
        sums += np.bincount(pairs.rings, weights, len(sums))
    return sums


@dataclass
class OpenGround:
    """A polygon on a plane, with straight distances and the translation correction. Positions are x and y.

    Unlike the walk over a sample's pairs, this builds no tree and takes small blocks, as every map is a new one.
    """

    size: float
    rings: Rings
    correction: TranslationWeights

    def pairs(self, positions: Array) -> Iterator[NearPairs]:
        farthest = self.rings.farthest
        x, y = positions.T.copy()
        for rows, columns in _blocks(x, y, farthest):
            dx = x[columns] - x[rows, None]
            dy = y[columns] - y[rows, None]
            squares = dx * dx
            squares += dy * dy
            is_near = squares <= farthest**2
            is_near[:, : len(rows)] &= _LATER[: len(rows), : len(rows)]
            entries = np.flatnonzero(is_near)
            rings = self.rings.of(np.sqrt(squares.take(entries)))
            yield NearPairs(rows, columns, entries, rings, self.correction(dx.take(entries), dy.take(entries)))


_LATER = ~np.tri(_BLOCK_ROWS, dtype=bool)


def _blocks(x: Array, y: Array, distance: float) -> Iterator[tuple[Array, Array]]:
    """A few points of one strip, with themselves and those that may be near: east in that strip, and in the next."""
    strips = np.floor((y - y.min()) / distance)
    order = np.lexsort((x, strips))
    members = np.split(order, np.flatnonzero(np.diff(strips[order])) + 1)
    for strip, above in zip(members, [*members[1:], order[:0]]):
        along = x[strip]
        along_above = x[above]
        for part in slices(len(strip), _BLOCK_ROWS):
            west = along[part.start] - distance
            east = along[part.stop - 1] + distance
            beside = strip[part.start : along.searchsorted(east, "right")]
            over = above[along_above.searchsorted(west) : along_above.searchsorted(east, "right")]
            yield strip[part], np.concatenate([beside, over])
