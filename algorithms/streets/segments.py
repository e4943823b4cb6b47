"""Which straight segments lie near a point, in two or three dimensions."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, ranges, slices
from ..progress import Progress, silent

_MARKS_PER_SEGMENT = 3
_FIRST_CANDIDATES = 4
_CANDIDATES_AT_ONCE = 200_000


class SegmentIndex:
    """A tree of marks along the segments, their ends included, at most ``step`` apart.

    A segment at distance d from a point has a mark within √(d² + step² / 4) of it, so searches are exact.
    """

    def __init__(self, starts: Array, ends: Array) -> None:
        self._starts = starts
        self._spans = ends - starts
        lengths = np.linalg.norm(self._spans, axis=1)
        self._squares = lengths**2
        self._step = float(lengths.mean()) / _MARKS_PER_SEGMENT
        gaps = np.maximum(np.ceil(lengths / self._step), 1).astype(np.int64)
        self._owners = np.repeat(np.arange(len(starts)), gaps + 1)
        shares = ranges(np.zeros_like(gaps), gaps + 1) / gaps[self._owners]
        marks = starts[self._owners] + shares[:, None] * self._spans[self._owners]
        self._tree = cKDTree(marks, balanced_tree=False, compact_nodes=False)

    def project(self, points: Array, segments: Array) -> tuple[Array, Array]:
        """The share of each segment at which it is nearest to its point, and the distance between them."""
        spans = self._spans.take(segments, axis=0)
        offsets = points - self._starts.take(segments, axis=0)
        shares = np.clip(np.einsum("...i,...i->...", offsets, spans) / self._squares[segments], 0, 1)
        offsets -= shares[..., None] * spans
        return shares, np.sqrt(np.einsum("...i,...i->...", offsets, offsets))

    def within(self, points: Array, distance: float) -> tuple[Array, Array, Array]:
        """Each point and segment that are so near each other, and the share of the segment at which they are."""
        radius = np.hypot(distance, self._step / 2) * (1 + 1e-9)
        near = cKDTree(points, balanced_tree=False).sparse_distance_matrix(self._tree, radius, output_type="ndarray")
        keys = np.unique(near["i"].astype(np.int64) * len(self._starts) + self._owners[near["j"]])
        chosen, segments = np.divmod(keys, len(self._starts))
        shares, gaps = self.project(points[chosen], segments)
        is_near = gaps <= distance
        return chosen[is_near], segments[is_near], shares[is_near]

    def nearest(self, points: Array, progress: Progress = silent) -> Array:
        """The nearest segment to each point."""
        nearest = np.zeros(len(points), np.int64)
        unsure = np.arange(len(points))
        count = _FIRST_CANDIDATES
        while len(unsure):
            count = min(count, self._tree.n)
            is_sure = np.zeros(len(unsure), bool)
            for part in progress.over(slices(len(unsure), _CANDIDATES_AT_ONCE // count)):
                nearest[unsure[part]], is_sure[part] = self._best_of(points[unsure[part]], count)
            unsure = unsure[~is_sure]
            count *= 3
        return nearest

    def _best_of(self, points: Array, count: int) -> tuple[Array, Array]:
        """The nearest of the segments that own the nearest marks, and whether no other can be nearer."""
        to_marks, marks = self._tree.query(points, count)
        candidates = self._owners[marks]
        gaps = self.project(points[:, None], candidates)[1]
        best = gaps.argmin(axis=1)
        rows = np.arange(len(points))
        is_sure = to_marks[:, -1] >= np.hypot(gaps[rows, best], self._step / 2)
        return candidates[rows, best], is_sure | (count == self._tree.n)
