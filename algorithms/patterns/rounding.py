"""Coordinates that were rounded to a grid. Simulated maps are rounded alike, or the grid would pass for a pattern."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import pdtrc

from ..arrays import Array

LEAST_LEVELS = 6  # distinct values of a coordinate; fewer may be evenly spaced by design, as transects are
MOST_LEVELS = 20_000  # across the events; a finer grid changes nothing
REPEAT_LEVEL = 0.01  # of the test that rounding alone made the repeated positions
_TOLERANCE = 1e-3  # of a step


@dataclass(frozen=True)
class Rounding:
    """The values that x and y can take, on the plane."""

    x: Array
    y: Array

    def __call__(self, xy: Array) -> Array:
        return np.column_stack([_nearest(self.x, xy[:, 0]), _nearest(self.y, xy[:, 1])])

    @property
    def steps(self) -> tuple[float, float]:
        return float(np.median(np.diff(self.x))), float(np.median(np.diff(self.y)))

    def explains(self, sizes: Array, area: float) -> bool:
        """Whether events that are spread evenly would share a cell as often. ``sizes`` has the events at each place."""
        n = float(sizes.sum())
        shared = (sizes * (sizes - 1.0)).sum() / 2
        expected = n * (n - 1) / 2 * np.prod(self.steps) / area
        return bool(not shared or pdtrc(shared - 1, expected) > REPEAT_LEVEL)


def _nearest(levels: Array, values: Array) -> Array:
    return levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, values)]


def rounding_of(xy: Array, to_plane: Callable[[Array], Array]) -> Rounding | None:
    """The grid that the layer's own coordinates lie on, if any. ``to_plane`` must move each axis on its own."""
    x, y = (_levels(values) for values in xy.T)
    if x is None or y is None:
        return None
    on_plane_x = to_plane(np.column_stack([x, np.full(len(x), xy[0, 1])]))[:, 0]
    on_plane_y = to_plane(np.column_stack([np.full(len(y), xy[0, 0]), y]))[:, 1]
    return Rounding(np.unique(on_plane_x), np.unique(on_plane_y))


def _levels(values: Array) -> Array | None:
    """Evenly spaced values that include all of these, and run on to both sides as far again."""
    distinct = np.unique(values)
    if len(distinct) < LEAST_LEVELS:
        return None
    span = distinct[-1] - distinct[0]
    count = np.rint(span / np.diff(distinct).min())
    if count > MOST_LEVELS:
        return None
    places = (distinct - distinct[0]) / span * count
    if np.abs(places - np.rint(places)).max() > _TOLERANCE:
        return None
    return distinct[0] + np.arange(-count, 2 * count + 1) * span / count
