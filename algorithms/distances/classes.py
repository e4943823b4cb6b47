"""Distance and direction classes, and the sorting of pairs into them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...translation import tr, trn
from ..arrays import Array, ratio
from ..errors import AnalysisError
from ..lazy import lazy
from ..lengths import amount_text, length_text, readable_unit
from ..options import ClassRule
from ..phrases import phrased

FEW_PAIRS = 30  # a rule of thumb: with fewer, one or two pairs can decide a class's statistic
_LANES = 8  # copies of the totals, see ``Sorted._rows``
_MOST_COMPARED_BOUNDS = 40
_ANGLE_SLACK = 1e-5  # degrees; a pair on the edge of a sector belongs to it


@dataclass(frozen=True)
class Classes:
    """Classes (from, to], the first with 0.

    Totals have a *row* for each class of all directions together, then for each class of each direction.
    Sectors may overlap, so pairs are first sorted into *cells*: a class crossed with an arc that no sector's edge cuts.
    ``slack`` is the rounding error of a distance. Pairs longer than ``edge_distance`` join only sites on the edge.
    """

    limits: Array
    rule: ClassRule = ClassRule()
    slack: float = 0.0
    unit: str = ""
    edge_distance: float = np.inf
    few_pairs: int = FEW_PAIRS

    @property
    def count(self) -> int:
        return len(self.limits) - 1

    @property
    def max_distance(self) -> float:
        return float(self.limits[-1]) + self.slack

    @property
    def rows(self) -> int:
        return self.count * (1 + len(self.rule.directions))

    @property
    def cells(self) -> int:
        """Each arc has one extra cell, for pairs that are too far apart."""
        return (self.count + 1) * self._membership.shape[1]

    @property
    def shown(self) -> slice:
        """The rows the user asked for."""
        return slice(self.count if self.rule.directions else 0, self.rows)

    @property
    def description(self) -> str:
        size, unit = readable_unit(self.limits[-1], self.unit)
        text = trn(
            "{count} class with limits {limits} {unit}",
            "{count} classes with limits {limits} {unit}",
            self.count,
            limits=_listed(self.limits / size),
            unit=unit,
        )
        directions = ""
        if self.rule.directions:
            directions += tr(
                "; directions {directions}° clockwise from north, ± {tolerance:g}°",
                directions=_listed(np.array(self.rule.directions)),
                tolerance=self.rule.angle_tolerance,
            )
        if self.rule.directions and self.rule.bandwidth:
            directions += tr("; bandwidth {width} to each side", width=length_text(self.rule.bandwidth, self.unit))
        in_brackets = f" ({directions.removeprefix('; ')})" if directions else ""
        return phrased(text + directions, self._phrase() + in_brackets)

    def _phrase(self) -> str:
        widths = np.diff(self.limits)
        end = length_text(self.limits[-1], self.unit)
        if self.count == 1:
            return tr("one distance class, up to {end}", end=end)
        if np.allclose(widths, widths[0], rtol=1e-6, atol=0):
            width = length_text(widths[0], self.unit)
            return tr(
                "{count} distance classes, each {width} wide, up to {end}", count=self.count, width=width, end=end
            )
        size, unit = readable_unit(self.limits[-1], self.unit)
        limits = "; ".join(amount_text(round(limit / size, 9)) for limit in self.limits[1:])
        return tr(
            "{count} distance classes with upper limits of {limits} {unit}", count=self.count, limits=limits, unit=unit
        )

    def sort(self, distance: Array, offsets: Callable[[], tuple[Array, Array]], arcs: Array | None = None) -> Sorted:
        """With no bandwidth, a caller may give the ``arcs``: how many of the edges each pair's bearing exceeds."""
        classes = self.numbers(distance)
        if not self.rule.directions:
            return Sorted(self, [classes])
        if arcs is None:
            east, north = offsets()
            with np.errstate(divide="ignore", invalid="ignore"):
                slopes = east / north
            arcs = _rank(np.nan_to_num(slopes) if np.isnan(slopes.min()) else slopes, self._edge_slopes)
        if distance.min() <= self.slack:  # coincident sites belong to every direction
            arcs[distance <= self.slack] = len(self._edge_slopes) + 1
        if not self.rule.bandwidth:
            return Sorted(self, [arcs * np.uint16(self.count + 1) + classes])
        layers = [classes]
        for number, angle in enumerate(np.radians(self.rule.directions), 1):
            inside = np.abs(east * np.cos(angle) - north * np.sin(angle)) <= self.rule.bandwidth + self.slack
            inside &= self._sectors[number - 1][arcs]
            layers.append(np.where(inside, classes + np.uint16(number * (self.count + 1)), np.uint16(self.count)))
        return Sorted(self, layers)

    def merge(self, by_cell: Array) -> Array:
        """Totals by row from totals by cell, along the last axis."""
        by_arc = by_cell.reshape(*by_cell.shape[:-1], -1, self.count + 1)[..., :-1]
        return np.einsum("da,...ak->...dk", self._membership, by_arc).reshape(*by_cell.shape[:-1], self.rows)

    def cells_of(self, row: int) -> Array:
        """A mask of the cells that make up a row."""
        direction, number = divmod(row, self.count)
        return np.outer(self._membership[direction], np.arange(self.count + 1) == number).ravel() > 0

    def table(self, pairs: Array, distance_sums: Array, rows: slice | None = None) -> ClassTable:
        """The classes that hold pairs."""
        kept = np.arange(self.rows)[rows or self.shown]
        kept = kept[pairs[kept] > 0]
        if not len(kept):
            raise AnalysisError(
                tr(
                    "No pair of sites falls in any class up to {distance}. Raise the largest distance, "
                    "check the units, or widen the angle tolerance.",
                    distance=length_text(self.limits[-1], self.unit),
                )
            )
        direction, number = np.divmod(kept, self.count)
        azimuths = np.array([np.nan, *self.rule.directions])[direction]
        lower = self.limits[number]
        upper = self.limits[number + 1]
        mean = ratio(distance_sums, pairs)[kept]
        return ClassTable(self, kept, lower, upper, mean, np.round(pairs[kept]).astype(np.int64), azimuths)

    def numbers(self, distance: Array) -> Array:
        """The class of each distance, from 0. Those beyond the last class get ``count``."""
        if not self._evenly_spaced:
            return _rank(distance, self.limits[1:] + self.slack)
        widths = distance - self.slack
        widths *= self.count / self.limits[-1]
        if not widths.max(initial=0) < self.count:  # looking takes a fifth as long as capping
            np.minimum(widths, self.count, out=widths)
        return widths.astype(np.int32)

    @cached_property
    def _evenly_spaced(self) -> bool:
        even = np.array_equal(self.limits, np.linspace(0, self.limits[-1], self.count + 1))
        return even and 1e-15 * self.limits[-1] < self.slack < self.limits[1]

    @cached_property
    def edges(self) -> Array:
        """The bearings of the sectors' sides, from −90 to 90°."""
        half_angle = self.rule.angle_tolerance + _ANGLE_SLACK
        return np.unique((np.add.outer(self.rule.directions, [-half_angle, half_angle]) + 90) % 180 - 90)

    @cached_property
    def _edge_slopes(self) -> Array:
        return np.tan(np.radians(self.edges))

    @cached_property
    def _sectors(self) -> Array:
        """For each direction, which arcs it covers. The last arc stands for coincident sites."""
        bounds = np.concatenate([[-90], self.edges, [90]])
        away = np.abs((np.subtract.outer(self.rule.directions, (bounds[1:] + bounds[:-1]) / 2) + 90) % 180 - 90)
        return np.column_stack([away <= self.rule.angle_tolerance + _ANGLE_SLACK, np.ones(len(away), bool)])

    @cached_property
    def _membership(self) -> Array:
        if not self.rule.directions or self.rule.bandwidth:
            return np.eye(1 + len(self.rule.directions))
        return np.vstack([np.ones(self._sectors.shape[1]), self._sectors])


@dataclass(frozen=True)
class Sorted:
    """The cell of each pair in a block. A bandwidth needs a layer of cells for each direction."""

    classes: Classes
    layers: list[Array]

    def total(self, weights: Array | None = None) -> Array:
        """Totals by cell."""
        totals = np.zeros(self.classes.cells)
        for row in self._rows:
            row.data = np.ones(len(row.indices), np.int32) if weights is None else weights.ravel()
            totals += row.toarray().reshape(_LANES, -1).sum(axis=0)
        return totals

    @lazy
    def _rows(self) -> list[sparse.csr_matrix]:
        """A sparse row sums its repeated entries as ``bincount`` would, but lets other threads run meanwhile.

        Successive pairs go to separate copies of the cells, so that one addition need not wait for the last.
        """
        lanes = np.arange(self.layers[0].shape[-1], dtype=np.int32) % _LANES * self.classes.cells
        rows = [sparse.csr_matrix((1, _LANES * self.classes.cells)) for _ in self.layers]
        for row, layer in zip(rows, self.layers):
            row.indices = (layer + lanes).ravel()
            row.indptr = np.array([0, layer.size], np.int32)
        return rows

    def counts_along(self, axis: int, weights: Array | None = None) -> Array:
        """For each site along one axis of the block, its pairs by row."""
        size = self.layers[0].shape[axis]
        cells = self.classes.cells
        starts = np.expand_dims(np.arange(size) * cells, 1 - axis)
        flat = None if weights is None else weights.ravel()
        counts = sum(np.bincount((layer + starts).ravel(), flat, size * cells) for layer in self.layers)
        return self.classes.merge(np.reshape(counts, (size, cells)))

    def mask(self, row: int, weights: Array | None = None) -> Array:
        """Ones, or the weights, for the pairs in a row."""
        mask = self.classes.cells_of(row).astype(float).take(self.layers[self._layer_of(row)])
        return mask if weights is None else mask * weights

    def sparse_mask(self, row: int, weights: Array | None = None) -> sparse.csr_matrix:
        """As ``mask``, for a row that holds few of the block's pairs."""
        height, width = self.layers[0].shape
        places, cells = self._classed_pairs[self._layer_of(row)]
        places = places[self.classes.cells_of(row).take(cells)]
        entries = np.ones(len(places)) if weights is None else weights.take(places)
        starts = np.searchsorted(places, np.arange(height + 1) * width)
        return sparse.csr_matrix((entries, places % width, starts), (height, width))

    def _layer_of(self, row: int) -> int:
        return row // self.classes.count if len(self.layers) > 1 else 0

    @lazy
    def _classed_pairs(self) -> list[tuple[Array, Array]]:
        """For each layer, the flat positions of the pairs in any class, and their cells."""
        is_class = np.arange(self.classes.cells) % (self.classes.count + 1) < self.classes.count
        found = [np.flatnonzero(is_class.take(layer)) for layer in self.layers]
        return [(places, layer.take(places)) for places, layer in zip(found, self.layers)]


@dataclass(frozen=True)
class ClassTable:
    """The columns that all class tables share. ``rows`` index totals by row."""

    classes: Classes
    rows: Array
    lower: Array
    upper: Array
    distance: Array
    pairs: Array
    direction: Array

    @property
    def unreliable(self) -> Array:
        """Classes with few pairs, or so long that they join only sites on the edge of the area."""
        return (self.pairs < self.classes.few_pairs) | (self.lower >= self.classes.edge_distance)

    @property
    def warnings(self) -> list[str]:
        empty = len(range(self.classes.rows)[self.classes.shown]) - len(self.rows)
        warnings = [tr("Classes left out for holding no pairs: {count}.", count=empty)] if empty > 0 else []
        if self.unreliable.any():
            warnings.append(
                tr(
                    "Classes with fewer than {few} pairs, or with only sites on the edge of the area: {count}. "
                    "They are grey in the figure and should not be interpreted.",
                    few=self.classes.few_pairs,
                    count=int(self.unreliable.sum()),
                )
            )
        return warnings

    def require_contrast(self, n: int) -> None:
        """A class that holds every pair of the n sites has the same statistic however the values are arranged."""
        if (self.pairs == n * (n - 1) // 2).all():
            raise AnalysisError(
                tr(
                    "Every pair of sites falls in one class, so near cannot be compared with far. The class reaches "
                    "{limit}, and the sites are {mean} apart on average. Check the units of the largest distance or "
                    "the class limits, or use more classes.",
                    limit=length_text(self.upper[0], self.classes.unit),
                    mean=length_text(self.distance[0], self.classes.unit),
                )
            )

    def columns(self) -> dict[str, Array]:
        shared = {"dist_from": self.lower, "dist_to": self.upper, "distance": self.distance}
        return {**shared, "pairs": self.pairs, "direction": self.direction}

    def by_direction(self) -> list[tuple[float | None, Array]]:
        """Each direction (None for all together) with the positions of its classes."""
        if np.isnan(self.direction).all():
            return [(None, np.arange(len(self.rows)))]
        return [(float(angle), np.flatnonzero(self.direction == angle)) for angle in np.unique(self.direction)]


def _rank(values: Array, bounds: Array) -> Array:
    """How many bounds lie below each value. A compact block spans few, and comparing with those beats searching."""
    first, last = np.searchsorted(bounds, [values.min(), values.max()])
    if last - first > _MOST_COMPARED_BOUNDS:
        return np.searchsorted(bounds, values).astype(np.uint16)
    ranks = np.full(values.shape, first, np.uint8 if last < 256 else np.uint16)
    for bound in bounds[first:last]:
        ranks += (values > bound).view(np.uint8)
    return ranks.astype(np.uint16)


def _listed(numbers: Array) -> str:
    return ", ".join(f"{number:.6g}" for number in numbers)
