"""Weights that fall with distance."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..options import Decay

KERNELS = (Decay.BISQUARE, Decay.GAUSSIAN)
JUST_BEYOND = 1.0000001  # as in GeoDa and PySAL, so that a neighbor at the very limit stays one
BEYOND_LONGEST = 1.5  # for neighbors that no distance chose, which must all keep a real weight


def decayed(distances: Array, decay: Decay, shortest: float, bandwidth: Array | float) -> Array:
    """1/d, 1/d², (1 − (d/h)²)² or exp(−(d/h)²/2), for a bandwidth h. In the first two, d is at least ``shortest``."""
    if decay not in KERNELS:
        return 1 / np.maximum(distances, shortest) ** int(decay)
    squares = (distances / np.maximum(bandwidth, shortest)) ** 2
    return np.maximum(1 - squares, 1e-7) ** 2 if decay == Decay.BISQUARE else np.exp(-squares / 2)
