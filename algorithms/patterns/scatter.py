"""Random positions in polygons."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, ranges
from ..data.shapes import Shapes

Draw = Callable[[np.random.Generator], Array]  # gives the positions of one simulated map


class Pieces(Protocol):
    """The ground, cut up so that a point can be drawn evenly in each piece."""

    @property
    def sizes(self) -> Array:
        """Each piece's area or length."""

    @property
    def centres(self) -> Array:
        """On the plane, (pieces, 2)."""

    def within(self, chosen: Array, rng: np.random.Generator) -> Array:
        """A random position in each chosen piece."""


def scatter(pieces: Pieces, masses: Array, count: int) -> Draw:
    """Draws so many independent positions. Each piece is chosen in proportion to its mass."""
    cumulative = np.cumsum(masses)

    def draw(rng: np.random.Generator) -> Array:
        return pieces.within(np.searchsorted(cumulative[:-1], rng.random(count) * cumulative[-1], "right"), rng)

    return draw


@dataclass(frozen=True)
class Trapezoids:
    """With level bases, in order of their ``owners``. Each other array is (2, count): at the bottom and at the top."""

    owners: Array
    y: Array
    west: Array
    width: Array

    @property
    def sizes(self) -> Array:
        return self.width.mean(axis=0) * (self.y[1] - self.y[0])

    @property
    def centres(self) -> Array:
        return np.column_stack([(self.west + self.width / 2).mean(axis=0), self.y.mean(axis=0)])

    def within(self, chosen: Array, rng: np.random.Generator) -> Array:
        bottom, top = self.width[:, chosen]
        height = rng.random(len(chosen))
        # The density is linear in the height: a mix of two triangles, of which one is the other's mirror image.
        is_mirrored = rng.random(len(chosen)) * (bottom + top) > bottom + (top - bottom) * height
        height[is_mirrored] = 1 - height[is_mirrored]
        y, west, width = (_between(ends[:, chosen], height) for ends in (self.y, self.west, self.width))
        return np.column_stack([west + width * rng.random(len(chosen)), y])

    def narrowed(self, widest: float) -> Trapezoids:
        """Cut from base to base, into parts no wider than this."""
        parts = np.maximum(np.ceil(self.width.max(axis=0) / widest), 1).astype(np.int64)
        whole = np.repeat(np.arange(len(parts)), parts)
        width = (self.width / parts)[:, whole]
        west = self.west[:, whole] + width * ranges(np.zeros_like(parts), parts)
        return Trapezoids(self.owners[whole], self.y[:, whole], west, width)


def _between(ends: Array, share: Array) -> Array:
    return ends[0] + (ends[1] - ends[0]) * share


def trapezoids_of(polygons: Shapes) -> Trapezoids:
    """Cuts each feature at the level of each of its vertices. Holes and parts follow the even-odd rule."""
    x, y = polygons.vertices.T
    heights, ranks = np.unique(y, return_inverse=True)
    keys, levels = np.unique(polygons.vertex_owners * np.int64(len(heights)) + ranks, return_inverse=True)
    level_y = heights[keys % len(heights)]
    starts = polygons.segment_starts
    counts = np.abs(levels[starts + 1] - levels[starts])
    limits.require_within(counts.sum(), limits.TRAPEZOID_SIDES, tr("pieces of outline"), tr("Simplify the polygons."))
    slabs = ranges(np.minimum(levels[starts], levels[starts + 1]), counts)
    edges = np.repeat(starts, counts)
    slab_y = np.array([level_y[slabs], level_y[slabs + 1]])
    side_x = x[edges] + (x[edges + 1] - x[edges]) * (slab_y - y[edges]) / (y[edges + 1] - y[edges])
    order = np.lexsort((side_x.sum(axis=0), slabs))
    western = order[::2]
    width = np.maximum(side_x[:, order[1::2]] - side_x[:, western], 0)
    return Trapezoids(keys[slabs[western]] // len(heights), slab_y[:, western], side_x[:, western], width)
