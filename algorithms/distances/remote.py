"""Tells the body of the sites from a few that lie far outside it."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def core_of(points: Array, coordinates: Array | None = None) -> Array:
    """The indices of the points that are not remote.

    A few points are remote if they lie over 5 times as far from the middle as all the others, or 15 times among under
    20. Points whose ``coordinates`` are 0, 0, where failed geocoding puts any number,
    need only lie twice as far.
    """
    core = np.arange(len(points))
    at_origin = (
        np.zeros(len(points), bool) if coordinates is None else (coordinates[:, 0] == 0) & (coordinates[:, 1] == 0)
    )
    if at_origin.any() and (~at_origin).sum() >= 5:
        radii = _radii(points, points[~at_origin])
        if radii[at_origin].min() > 2 * radii[~at_origin].max() > 0:
            core = core[~at_origin]
    n = len(core)
    if n < 6:
        return core
    kept = points if n == len(points) else points[core]
    radii, most = _radii(kept, kept), max(1, min(n // 8, max(5, n // 20)))
    outermost = np.sort(np.partition(radii, n - most - 1)[n - most - 1 :])
    leaps = (outermost[1:] > (5 if n >= 20 else 15) * outermost[:-1]) & (outermost[:-1] > 0)
    return core[radii <= outermost[leaps.argmax()]] if leaps.any() else core


def _radii(points: Array, body: Array) -> Array:
    offsets = points - np.median(body[:: 1 + len(body) // 20_000], axis=0)
    return np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
