"""Pools near sites, where there are too many to try every circle."""

from __future__ import annotations

import heapq

import numpy as np

from ..arrays import Array, group_members


def pools_of(points: Array, count: int) -> tuple[Array, Array]:
    """Each point's pool, and each pool's most central point. There are at most ``count`` pools.

    The pool with the largest sum of squares about its mean is cut across its longer side, again and again. So pools are
    small where points are dense, and a remote point stays alone. Only the positions decide, so a test stays exact.
    """
    pool_of_point = np.zeros(len(points), np.int64)
    waiting = [(-_scatter(points), 0, np.arange(len(points)))]
    for new_pool in range(1, count):
        if not waiting[0][0]:
            break
        _, pool, members = heapq.heappop(waiting)
        along = points[members, np.ptp(points[members], axis=0).argmax()]
        is_beyond = along > np.clip(along.mean(), along.min(), np.nextafter(along.max(), -np.inf))
        pool_of_point[members[is_beyond]] = new_pool
        for number, half in ((pool, members[~is_beyond]), (new_pool, members[is_beyond])):
            heapq.heappush(waiting, (-_scatter(points[half]), number, half))
    centres = [members[_squares(points[members]).argmin()] for _, members in group_members(pool_of_point)]
    return pool_of_point, np.array(centres)


def _squares(points: Array) -> Array:
    """Each point's squared distance from their mean, which is exactly 0 if they coincide."""
    offsets = points - points[0]
    return ((offsets - offsets.mean(axis=0)) ** 2).sum(axis=1)


def _scatter(points: Array) -> float:
    return float(_squares(points).sum())
