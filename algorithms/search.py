"""A search for the lowest point of a function that takes the same steps under every version of scipy."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np

from .arrays import Array


def lowest_point(cost: Callable[[Array], Array], starts: Array, steps: Array, bounds: Array, halvings: int) -> Array:
    """From the best of ``starts``, move to the best point a step away. When none is better, halve the steps.

    ``cost`` takes a row for each point. ``bounds`` has the lowest and the highest value of each coordinate.
    """
    size = len(steps)
    moves = np.vstack([np.eye(size), -np.eye(size)])
    if size == 2:  # diagonal moves follow a valley
        moves = np.vstack([moves, list(product((1, -1), repeat=2))])
    costs = cost(starts)
    point, lowest, scale = starts[np.argmin(costs)], costs.min(), 1.0
    for _ in range(5000):
        nearby = np.clip(point + moves * steps * scale, *bounds)
        costs = cost(nearby)
        if costs.min() < lowest:
            point, lowest = nearby[np.argmin(costs)], costs.min()
        elif (scale := scale / 2) < 0.5**halvings:
            break
    return point
