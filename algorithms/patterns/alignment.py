"""A sign of lines among events that are too sparse to form chains: near neighbors stand in a row."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array

# Rules of thumb, tried on the maps of benchmarks/designs_patterns.py.
STRAIGHT = 0.25  # the sine of the angle between the directions to a position's two nearest others
ROWS_IN_THE_OPEN = 0.22  # scattered positions have 16% so straight, and those of stretched clumps more
MARGIN = 1.2  # over the root of the number of positions
LEAST_GRID_STEPS = 4  # to the nearest position; rounding to a coarser grid makes rows by itself
_PROBES = 2000


def stand_in_rows(positions: Array, grid_step: float = 0.0) -> bool:
    """Whether far more of the distinct ``positions`` are in line with their two nearest than in the open."""
    probes = positions[:: 1 + len(positions) // _PROBES]
    distances, nearest = cKDTree(positions, balanced_tree=False).query(probes, [2, 3])
    if np.median(distances[:, 0]) < LEAST_GRID_STEPS * grid_step:
        return False
    first, second = positions[nearest.T] - probes
    cross = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
    is_straight = np.abs(cross) < STRAIGHT * distances.prod(axis=1)
    return bool(is_straight.mean() > ROWS_IN_THE_OPEN + MARGIN / np.sqrt(len(probes)))
