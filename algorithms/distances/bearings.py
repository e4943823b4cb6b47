"""Sorts the steps between points in a plane by their bearing, without computing the steps."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


class Bearings:
    """Bearings run from −90 to 90°, both ways. ``edges`` are those that divide them into arcs.

    A step passes to the right of an edge if its end lies further right than its start. So each point is ranked once
    across each edge, and a step then takes one comparison of short integers.
    """

    def __init__(self, points: Array, edges: Array) -> None:
        centred, angles = points - np.median(points, axis=0), np.radians(edges)
        self._ranks = np.empty((len(edges) + 1, len(points)), np.min_scalar_type(-len(points)))
        for ranks, axis in zip(self._ranks, [*zip(np.cos(angles), -np.sin(angles)), (0, -1)]):
            ranks[np.argsort(centred @ axis)] = np.arange(len(points))

    def arcs(self, starts: Array, ends: Array) -> Array:
        """For each start and end, how many edges the bearing exceeds."""
        first, second = self._ranks.take(starts, axis=1), self._ranks.take(ends, axis=1)
        always, never = second.min(axis=1) > first.max(axis=1), second.max(axis=1) < first.min(axis=1)
        arcs = np.full((len(starts), len(ends)), always[:-1].sum(), np.uint8)
        for edge in np.flatnonzero(~(always | never)[:-1]):
            arcs += (second[edge] > first[edge, :, None]).view(np.uint8)
        if not never[-1]:  # a step south is taken backward; the bytes wrap round as they should
            arcs += (second[-1] > first[-1, :, None]).view(np.uint8) * (np.uint8(len(first) - 1) - 2 * arcs)
        return arcs.astype(np.uint16)
