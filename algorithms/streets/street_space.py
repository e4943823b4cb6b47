"""Sites on a network, with distances that are found when they are asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array
from ..distances.own_space import Links, OwnSpace
from ..progress import Progress, silent
from .routes import Routes

_DETOUR = 1.5  # a usual ratio of a route to the straight line; only the speed depends on it


@dataclass(frozen=True)
class StreetSpace(OwnSpace):
    """For neighbors among any number of sites. Searches start near a site, and widen until they succeed."""

    places: Any = None  # StreetPlaces; a field after those with defaults must have one

    @cached_property
    def slack(self) -> float:
        streets = self.places.streets
        return 1e-13 * (streets.total_length + float(np.abs(streets.points).max()))

    @cached_property
    def _routes(self) -> Routes:
        return Routes.among(self.places)

    def take(self, sites: Array) -> StreetSpace:
        return replace(self, coordinates=self.coordinates[sites], places=self.places.take(sites))

    def block(self, rows: Array, columns: Array) -> Array:
        return self._routes.rows(rows)[:, columns]

    def between(self, first: Array, second: Array) -> Array:
        n = len(self)
        keys = np.asarray(first, np.int64) * n + second
        wanted, positions = np.unique(keys.ravel(), return_inverse=True)
        starts, ends = np.divmod(wanted, n)
        parts = self.places.parts
        points = self.places.points
        guesses = np.linalg.norm(points[starts] - points[ends], axis=1)
        distances = np.where(starts == ends, 0.0, np.inf)
        is_open = (starts != ends) & (parts[starts] == parts[ends])
        limit = self._first_limit(guesses)
        while is_open.any():
            sources = np.unique(starts[is_open & (guesses <= limit)])
            for origins, targets, lengths in self._routes.within(limit, sources):
                found = origins.astype(np.int64) * n + targets
                at = np.minimum(np.searchsorted(wanted, found), len(wanted) - 1)
                is_wanted = wanted[at] == found
                distances[at[is_wanted]] = lengths[is_wanted]
            is_open &= np.isinf(distances)
            limit *= 2
        return distances[positions].reshape(keys.shape)

    def links_within(self, distance: float, progress: Progress = silent) -> Array:
        links = Links()
        for origins, targets, _ in self._routes.within(distance + self.slack, progress=progress):
            links.add(origins, targets)
        return links.all()

    def nearest_links(self, k: int, progress: Progress = silent) -> Array:
        parts = self.places.parts
        points = self.places.points
        wanted = np.minimum(k, np.bincount(parts)[parts] - 1)
        guesses = cKDTree(points, balanced_tree=False).query(points, [k + 1])[0][:, 0]
        links = Links()
        is_open = wanted > 0
        limit = self._first_limit(guesses)
        while is_open.any():
            sources = np.flatnonzero(is_open & (guesses <= limit))
            for origins, targets, lengths in self._routes.within(limit, sources, progress.check_only):
                radii = _kth_lengths(origins, lengths, wanted[origins]) + self.slack
                is_link = (lengths <= radii) & (radii <= limit)
                links.add(origins[is_link], targets[is_link])
                is_open[origins[is_link]] = False
            progress(1 - is_open.mean())
            limit *= 2
        return links.all()

    def _first_limit(self, straight: Array) -> float:
        """Short enough for the densest places, where a wide search would find very many sites."""
        apart = straight[straight > self.slack]
        return _DETOUR * float(np.quantile(apart, 0.25)) if len(apart) else 4 * self.slack


def _kth_lengths(origins: Array, lengths: Array, ranks: Array) -> Array:
    """For each link, the length of its origin's link of that rank from 1; infinite if the origin has too few."""
    order = np.lexsort([lengths, origins])
    ordered_origins = origins[order]
    positions = np.searchsorted(ordered_origins, origins) + ranks - 1
    has_enough = positions < np.searchsorted(ordered_origins, origins, "right")
    return np.where(has_enough, lengths[order][np.where(has_enough, positions, 0)], np.inf)
