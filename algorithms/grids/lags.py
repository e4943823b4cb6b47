"""Sums over all pairs of a grid's cells, lag by lag, by FFT with the validity mask (Marcotte 1996)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import fft

from ...translation import tr
from .. import limits
from ..arrays import Array, dot, slices
from ..data.sample import Sample
from ..distances.classes import Classes, Sorted
from ..distances.pairs import ClassSums, PointPairs, Term, make_classes, point_pairs
from ..distances.reference import MOST_DISTORTION
from ..distances.space import USUAL_PAIR_SECONDS
from ..distances.walker import pairs_within
from ..options import ClassRule, Metric
from ..progress import Progress, interruptible, ordered_map, silent, thread_count
from .grid import Grid

SAMPLED_PAIRS = 400_000_000
_PROBED_CELLS = 20_000  # a grid of no more is quick to take whole, as points
_NARROW_DEGREES = 15  # a rule of thumb, against measuring along a parallel that curves away from the great circle


@dataclass(frozen=True)
class GridPairs:
    """Implements ``Pairs``. Lag tables have a row for each lag southward and a column for each lag west to east."""

    data: Grid
    classes: Classes
    warnings: tuple[str, ...] = ()
    fft_cells: int = limits.FFT_CELLS
    _tables: dict[tuple[Term, ...], list[Array]] = field(default_factory=dict, compare=False)

    @cached_property
    def cell_size(self) -> Array:
        return self.data.cell_sizes[1]

    @cached_property
    def longest_lags(self) -> tuple[int, int]:
        """The longest lags, in rows and in columns."""
        frame = self.data.frame
        across, down = self.classes.max_distance / self.cell_size
        return int(min(frame.height - 1, down)), int(min(frame.width - 1, across))

    @property
    def strip_height(self) -> int:
        """The most rows whose transform fits the limit; below 1 if none does."""
        down, across = self.longest_lags
        frame = self.data.frame
        room = self.fft_cells // (frame.width + across)
        if frame.height + down <= min(room, 4 * max(down, 512)):
            return frame.height
        height = min(room - 2 * down, 2 * max(down, 512))
        return height if 2 * height >= down else 0

    def lag_tables(self, terms: Sequence[Term], progress: Progress) -> list[Array]:
        """The number of pairs at each lag, then each term's sum for each variable.

        With m the mask, z the values (0 off the mask) and ⋆ cross-correlation, the pairs are m ⋆ m, the products z ⋆ z,
        and the squared differences z² ⋆ m + m ⋆ z² − 2 z ⋆ z (Marcotte 1996). For ``longest_lags`` of r rows and
        c columns, each table is (r + 1, 2c + 1).
        """
        if tuple(terms) not in self._tables:
            parts = slices(self.data.frame.height, self.strip_height)
            tables: Any = None
            for part, transforming in zip(parts, progress.split_evenly(len(parts))):
                found = self._strip_tables(part, terms, transforming)
                tables = found if tables is None else [np.add(one, two, out=one) for one, two in zip(tables, found)]
            np.rint(tables[0], out=tables[0])
            tables[0][0, : self.longest_lags[1] + 1] = (
                0  # a cell with itself, and the mirror image of the lags eastward
            )
            for table in tables[1:]:
                table[tables[0] == 0] = 0
            self._tables[tuple(terms)] = tables
        return self._tables[tuple(terms)]

    def sums(self, terms: Sequence[Term], progress: Progress) -> ClassSums:
        transforming, classing = progress.split(4, 1)
        counts, *tables = self.lag_tables(terms, transforming)

        def totals(rows: slice) -> Array:
            distance, cells = self._sorted(rows)
            weights = (counts[rows], counts[rows] * distance, *(table[rows] for table in tables))
            return np.array([cells.total(weight) for weight in weights])

        by_cell: Any = sum(ordered_map(totals, self._lag_rows, classing))
        merged = self.classes.merge(by_cell)
        return ClassSums(merged[0], merged[1], merged[2:].reshape(len(terms), -1, self.classes.rows))

    def site_sums(self, left: Array, right: Array, progress: Progress) -> tuple[Array, Array]:
        sorted_rows = ordered_map(lambda rows: self._sorted(rows)[1].layers, self._lag_rows, progress.check_only)
        layers = [np.concatenate(parts).astype(np.uint16) for parts in zip(*sorted_rows)]
        totals = np.zeros((2, len(left)))
        parts = slices(self.data.frame.height, self.strip_height)
        for part, summing in zip(parts, progress.split(*(part.stop - part.start for part in parts))):
            totals += self._strip_site_sums(part, layers, left, right, summing)
        return totals[0], totals[1]

    def _strip_site_sums(
        self, part: slice, layers: list[Array], left: Array, right: Array, progress: Progress
    ) -> Array:
        down, across = self.longest_lags
        frame = self.data.frame
        top = max(0, part.start - down)
        image, valid = interruptible(lambda: self._standardized(top, min(frame.height, part.stop + down)), progress)
        own = slice(part.start - top, part.stop - top)
        shape = self._padded(max(own.stop, len(valid) - own.start) + down)
        mask = interruptible(lambda: forward_transform(valid, shape), progress)

        def spread(by_row: Array) -> Array:
            """For each cell, the sum over its pairs of their rows' coefficients."""
            by_cell = sum(by_row[row] * self.classes.cells_of(row) for row in np.flatnonzero(by_row).tolist())
            kernel = np.zeros((down + 1, shape[1]))
            kernel[:, np.arange(-across, across + 1)] = sum(np.take(by_cell, layer, mode="clip") for layer in layers)
            kernel[0, 0] = kernel[0, shape[1] - across :] = 0
            # Twice the real part adds the mirror image of this half of the kernel.
            sums = backward_transform(mask * (2 * forward_transform(kernel, shape).real), shape, own.stop)
            return (sums[own, : frame.width] * valid[own]).ravel()

        def sums_of(one: Array, other: Array) -> tuple[float, float]:
            first = spread(one)
            second = first if np.array_equal(one, other) else spread(other)
            return float((first * second).sum()), dot(first, image[0, own].ravel())

        coefficients = progress.over(list(zip(left, right)))
        return np.transpose([interruptible(partial(sums_of, *both), progress.check_only) for both in coefficients])

    @property
    def _lag_rows(self) -> list[slice]:
        return slices(self.longest_lags[0] + 1, 100_000 // (2 * self.longest_lags[1] + 1))

    def _sorted(self, rows: slice) -> tuple[Array, Sorted]:
        east = np.arange(-self.longest_lags[1], self.longest_lags[1] + 1) * self.cell_size[0]
        north = -np.arange(rows.start, rows.stop)[:, None] * self.cell_size[1]
        distance = np.sqrt(east**2 + north**2)
        return distance, self.classes.sort(distance, lambda: (east, north))

    def _standardized(self, top: int, bottom: int) -> tuple[Array, Array]:
        values, valid = self.data.read(top, bottom)
        variables = zip(self.data.names, self.data.moments, values)
        images = [moments.require_variation(name).standardize(image) for name, moments, image in variables]
        return np.where(valid, images, 0), valid

    def _padded(self, rows: int) -> tuple[int, int]:
        return fft.next_fast_len(rows, real=True), fft.next_fast_len(
            self.data.frame.width + self.longest_lags[1], real=True
        )

    def _strip_tables(self, part: slice, terms: Sequence[Term], progress: Progress) -> list[Array]:
        """For the pairs whose northern cell lies in this strip."""
        down, across = self.longest_lags
        height = part.stop - part.start
        reading, transforming = progress.split(1, 1)
        bottom = min(self.data.frame.height, part.stop + down)
        images, valid = interruptible(lambda: self._standardized(part.start, bottom), reading)
        shape = self._padded(height + down)

        def spectra(image: Array) -> tuple[Array, Array]:
            """Of the strip alone, where pairs start, and with the rows below it, where they end."""
            whole = interruptible(lambda: forward_transform(image, shape), transforming)
            if len(image) == height:
                return whole, whole
            return interruptible(lambda: forward_transform(image[:height], shape), transforming), whole

        def correlate(head: Array, tail: Array) -> Array:
            lags = np.arange(-across, across + 1)
            return interruptible(
                lambda: backward_transform(head.conj() * tail, shape, down + 1).take(lags, axis=1), transforming
            )

        mask = spectra(valid)
        tables: dict[Term | None, list[Array]] = {None: [correlate(*mask)], **{term: [] for term in terms}}
        for image in images:
            products = correlate(*spectra(image))
            if Term.PRODUCT in terms:
                tables[Term.PRODUCT].append(products)
            if Term.SQUARED_DIFFERENCE in terms:
                squares = spectra(image * image)
                both_ends = correlate(squares[0], mask[1]) + correlate(mask[0], squares[1])
                tables[Term.SQUARED_DIFFERENCE].append(np.maximum(both_ends - 2 * products, 0))
        return [table for group in tables.values() for table in group]


def find_pairs(
    data: Sample | Grid,
    rule: ClassRule = ClassRule(),
    default_share: float = 1.0,
    seed: int = 0,
    as_points: bool = False,
    progress: Progress = silent,
) -> PointPairs | GridPairs:
    """All pairs by class. A grid goes by FFT if it can, else as points, sampled if there are too many."""
    if isinstance(data, Sample):
        return point_pairs(data, rule, default_share, progress)
    sizes = data.cell_sizes
    planar = data.ruler.metric == Metric.PLANAR
    uneven = float(np.abs(sizes / sizes[1] - 1).max()) if sizes.all() else np.inf
    is_nearly_planar = data.ruler.reference.geographic and uneven <= MOST_DISTORTION and _is_narrow(data)
    if planar or (is_nearly_planar and data.n > _PROBED_CELLS):
        classes = make_classes(
            rule,
            data.n,
            data.outline_space,
            sizes[1].min(),
            default_share,
            lambda: data.as_sample(3000, seed).space,
            progress,
        )
        warning = tr(
            "Distances were measured with the cell size at the middle latitude, which is off by up to {share:.2%}.",
            share=uneven,
        )
        pairs = GridPairs(data, classes, () if planar else (warning,))
        if not as_points and pairs.strip_height > 0:
            return pairs
    return _cells_as_points(data, rule, default_share, seed, progress)


def _cells_as_points(data: Grid, rule: ClassRule, default_share: float, seed: int, progress: Progress) -> PointPairs:
    """All the cells, or a random sample whose classes hold about ``SAMPLED_PAIRS``."""
    probing, sampling = progress.split(3, 7)
    probe = data.as_sample(_PROBED_CELLS, seed, probing)
    ends = replace(probe.space, coordinates=np.concatenate([probe.space.coordinates, data.outline_space.coordinates]))
    classes = make_classes(rule, data.n, ends, data.cell_sizes[1].min(), default_share, lambda: probe.space, progress)
    if probe.n == data.n:
        return PointPairs(probe, classes)
    share = max(1e-4, 2 * pairs_within(probe.space, classes.max_distance) / probe.n**2)
    most = int(np.sqrt(2 * SAMPLED_PAIRS / share * USUAL_PAIR_SECONDS / probe.space.seconds_per_pair))
    return PointPairs(data.as_sample(most, seed, sampling), classes)


def _is_narrow(grid: Grid) -> bool:
    """Whether a parallel is as good as a great circle across the grid, and the widest row is among those measured."""
    return bool(np.ptp(grid.ruler.reference.lonlat(grid.outline), axis=0).max() < _NARROW_DEGREES)


def forward_transform(image: Array, shape: tuple[int, int]) -> Array:
    rows = fft.rfft(image.astype(float, copy=False), shape[1], axis=1, workers=thread_count())
    return fft.fft(rows, shape[0], axis=0, overwrite_x=True, workers=thread_count())


def backward_transform(spectrum: Array, shape: tuple[int, int], rows: int | None = None) -> Array:
    columns = fft.ifft(spectrum, axis=0, overwrite_x=True, workers=thread_count())
    return fft.irfft(columns[:rows], shape[1], axis=1, workers=thread_count())
