"""Tells the body of the sites from those that lie far outside it."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, distances_from

# How many times as far from the middle as all other sites a remote one lies. These are rules of thumb, which guard
# against one misplaced site setting the default distances.
LEAP = 5
LEAP_AMONG_FEW = 15  # a few sites leave wide gaps by chance
LEAP_OF_HEAP = 3  # for a position that has many more rows than the others have
LEAP_OF_PLACEHOLDER = 2

FEW_SITES = 20
LEAST_BODY = 5
MOST_HEAPS = 10  # more are a way of recording, such as by village, and no mishap
LONE_SHARE = 0.9  # of the rows in its surroundings, which a heap holds and a village on an island does not


def core_of(points: Array, coordinates: Array | None = None) -> Array:
    """The indices of the points that are not remote.

    Remote are a few points far from all the others and, given their ``coordinates``, any number that are parked.
    """
    parked = np.zeros(0, bool) if coordinates is None else is_parked(points, coordinates)
    if not parked.any():
        return _without_outliers(points)
    unparked = np.flatnonzero(~parked)
    return unparked[_without_outliers(points[unparked])]


def is_placeholder(coordinates: Array) -> Array:
    """One number written twice, as in 0, 0 or −1, −1 or 999, −999."""
    return np.abs(coordinates[:, 0]) == np.abs(coordinates[:, 1])


def is_parked(points: Array, coordinates: Array) -> Array:
    """Which points lie at a far placeholder, or heaped on one far and lone position, as failed geocoding leaves them.

    Each position counts once here, so that a heap of any size cannot pass for the body. A second town or an island
    group has many positions near each other, and is not parked.
    """
    keys = coordinates[:, 0] + np.pi * coordinates[:, 1]  # as good as sorting by both, and much faster
    if not is_placeholder(coordinates).any() and np.diff(np.sort(keys)).all():
        return np.zeros(len(points), bool)
    _, firsts, place_of_point, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    places = points[firsts]
    leaps = _leaps_of_suspects(places, counts, is_placeholder(coordinates[firsts]))
    others = places[leaps == 0]
    if len(others) < LEAST_BODY:
        return np.zeros(len(points), bool)
    body = others[_without_outliers(others)]
    is_far = _radii(places, body) > leaps * _radii(body, body).max()
    return (is_far & (leaps > 0))[place_of_point]


def lie_far_from(points: Array, others: Array) -> Array:
    """Which points lie beyond a leap from the body of the others."""
    body = others[core_of(others, others)]
    leap = LEAP if len(body) >= FEW_SITES else LEAP_AMONG_FEW
    return _radii(points, body) > leap * _radii(body, body).max()


def _leaps_of_suspects(places: Array, counts: Array, are_placeholders: Array) -> Array:
    """For each position, the leap beyond which it is parked, or 0 if it is no suspect."""
    leaps = np.zeros(len(places))
    if are_placeholders.sum() <= MOST_HEAPS:  # else they are a diagonal, of a grid or a transect
        leaps[are_placeholders] = LEAP_OF_PLACEHOLDER
    radii = _radii(places, places)
    is_ordinary = leaps == 0
    outlying = np.flatnonzero(is_ordinary & (counts > 1) & (radii > LEAP_OF_HEAP * np.median(radii)))
    for place in outlying[np.argsort(-counts[outlying], kind="stable")[:MOST_HEAPS]]:
        is_near = _radii(places, places[[place]]) < radii[place] / 2
        if counts[place] >= LONE_SHARE * counts[is_near & is_ordinary].sum():
            leaps[place] = _leap_of_heap(counts[place], counts)
    return leaps


def _leap_of_heap(count: int, counts: Array) -> float:
    """A station that was visited as often as the others must lie as far off as any single site."""
    if len(counts) < FEW_SITES:
        return LEAP_AMONG_FEW
    return LEAP_OF_HEAP if count > 2 * np.median(counts) else LEAP


def _without_outliers(points: Array) -> Array:
    """The indices of all but the few points, if any, that lie beyond a leap in the distance from the middle."""
    n = len(points)
    if n <= LEAST_BODY:
        return np.arange(n)
    radii = _radii(points, points)
    most = max(1, min(n // 8, max(5, n // 20)))
    outermost = np.sort(np.partition(radii, n - most - 1)[n - most - 1 :])
    leap = LEAP if n >= FEW_SITES else LEAP_AMONG_FEW
    is_leap = (outermost[1:] > leap * outermost[:-1]) & (outermost[:-1] > 0)
    return np.flatnonzero(radii <= outermost[is_leap.argmax()]) if is_leap.any() else np.arange(n)


def _radii(points: Array, body: Array) -> Array:
    """Each point's distance from the median of the body."""
    return distances_from(np.median(body[:: 1 + len(body) // 20_000], axis=0), points)
