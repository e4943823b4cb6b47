"""Sites, and the distances and directions between them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ..arrays import Array, slices
from ..options import Metric
from ..progress import Progress, ordered_map, silent
from .remote import core_of
from .sphere import arc_of_chord, geocentric

# Rough times to measure and class one pair. Limits on pairs are stated for the first.
USUAL_PAIR_SECONDS = 1e-8
_GEODESIC_PAIR_SECONDS = 1e-6


@dataclass(frozen=True)
class Space:
    """Planar coordinates in ``unit``, or longitudes and latitudes on a globe whose ``axes`` are in ``unit``."""

    coordinates: Array
    metric: Metric = Metric.PLANAR
    unit: str = ""
    axes: tuple[float, float] = (1.0, 1.0)

    def __len__(self) -> int:
        return len(self.coordinates)

    @property
    def is_planar(self) -> bool:
        return self.metric == Metric.PLANAR

    @property
    def seconds_per_pair(self) -> float:
        return _GEODESIC_PAIR_SECONDS if self.metric == Metric.ELLIPSOIDAL else USUAL_PAIR_SECONDS

    @cached_property
    def points(self) -> Array:
        """Cartesian points whose straight distances never exceed the real ones: the plane, or 3-D for a globe."""
        return self.coordinates if self.is_planar else geocentric(self.coordinates, self.axes)

    @cached_property
    def tree(self) -> cKDTree:
        return cKDTree(self.points, balanced_tree=False)

    @cached_property
    def slack(self) -> float:
        """Distances that differ by less than this differ only through rounding of the coordinates."""
        return 1e-14 * float(np.abs(self.coordinates).max()) if self.is_planar else 1e-13 * self.axes[0]

    @cached_property
    def spacing(self) -> float:
        """The median distance to the nearest other site."""
        probes = self.points[:: max(1, len(self) // 5000)]
        return float(np.median(self.tree.query(probes, 2)[0][:, 1]))

    @cached_property
    def core(self) -> Array:
        """The sites that are not remote. Default bands, classes and extents come from these alone."""
        return core_of(self.points, self.coordinates)

    @cached_property
    def layout(self) -> Array:
        """Coordinates in which near sites lie close together, for cutting the sites into compact groups."""
        return self.points

    def without_remote(self) -> Space:
        return self if len(self.core) == len(self) else self.take(self.core)

    def take(self, sites: Array) -> Space:
        return replace(self, coordinates=self.coordinates[sites])

    def least_distance(self, chord: Array) -> Array:
        """The distance across a chord; on an ellipsoid, a lower bound of it."""
        return arc_of_chord(chord, self.axes[0]) if self.metric == Metric.GREAT_CIRCLE else chord

    def between(self, first: Array, second: Array) -> Array:
        """Distances between sites, for index arrays that broadcast."""
        if self.metric == Metric.ELLIPSOIDAL:
            start, end = np.broadcast_arrays(self.coordinates[first], self.coordinates[second])
            distances = self._geod.inv(*start.reshape(-1, 2).T.copy(), *end.reshape(-1, 2).T.copy())[2]
            return np.asarray(distances).reshape(start.shape[:-1])
        squares = np.square(self.points.take(first, axis=0) - self.points.take(second, axis=0))
        return self.least_distance(np.sqrt(reduce(np.add, np.moveaxis(squares, -1, 0))))

    def block(self, rows: Array, columns: Array) -> Array:
        """The matrix of distances from some sites to others."""
        if self.metric == Metric.ELLIPSOIDAL:
            return self.between(rows[:, None], columns[None, :])
        return self.least_distance(cdist(self.points.take(rows, axis=0), self.points.take(columns, axis=0)))

    def matrix(self, progress: Progress = silent) -> Array:
        """All the distances, (n, n)."""
        sites = np.arange(len(self))
        result = np.empty((len(self), len(self)))
        parts = slices(len(self), 200_000 // len(self))
        for part, rows in zip(parts, ordered_map(lambda part: self.block(sites[part], sites), parts, progress)):
            result[part] = rows
        return result

    def offsets(self, first: Array, second: Array, distance: Array) -> tuple[Array, Array]:
        """East and north parts of each step. On a globe the bearing is taken halfway, so it is the same both ways."""
        if self.is_planar:
            x, y = self.points.T
            return x[second] - x[first], y[second] - y[first]
        x1, y1, z1 = self.points.T[:, first]
        x2, y2, z2 = self.points.T[:, second]
        east = 2 * (x1 * y2 - y1 * x2)
        north = (z2 - z1) * np.sqrt((x1 + x2) ** 2 + (y1 + y2) ** 2 + (z1 + z2) ** 2)
        north[(east == 0) & (north == 0)] = 1  # straight over a pole
        scale = distance / np.sqrt(east**2 + north**2)
        return east * scale, north * scale

    @cached_property
    def _geod(self) -> Any:
        from pyproj import Geod

        return Geod(a=self.axes[0], b=self.axes[1])


@dataclass(frozen=True)
class StepSpace(Space):
    """Distances counted in steps along a neighbor graph. Unconnected sites are infinitely far apart."""

    steps: Array | None = None

    @cached_property
    def slack(self) -> float:
        return 1e-9

    @cached_property
    def spacing(self) -> float:
        return 1 / np.sqrt(2)  # a border one step wide, see `edge_distance`

    @cached_property
    def core(self) -> Array:
        return np.arange(len(self))

    def least_distance(self, chord: Array) -> Array:
        return np.zeros_like(chord)

    def block(self, rows: Array, columns: Array) -> Array:
        return np.asarray(self.steps)[np.ix_(rows, columns)].astype(float)
