"""The outlines of a raster's clusters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..data.shapes import Shapes
from ..grids.grid import Grid
from .measures import ground_areas, ground_ruler
from .outlines import Outlines
from .rings import Edges, components, polygons_of

# A cell's sides, anticlockwise on the map. Each has the step to the cell beyond it, then its first and last corner.
_SIDES = (((1, 0), (1, 0), (1, 1)), ((0, 1), (1, 1), (0, 1)), ((-1, 0), (0, 1), (0, 0)), ((0, -1), (0, 0), (1, 0)))


@dataclass(frozen=True)
class CellLabels:
    """``image`` has the index of the cluster, or −1, in every ``step``-th row and column of the grid.

    ``peaks`` has a cell of each cluster, counted row by row, which stands for one that the image misses.
    """

    grid: Grid
    image: Array
    step: int
    peaks: Array

    @cached_property
    def probes(self) -> tuple[Array, Array]:
        """Rising cells that sample every cluster, and the index of each one's cluster."""
        rows, columns = np.nonzero(self.image >= 0)
        cells = np.append((rows * np.int64(self.grid.frame.width) + columns) * self.step, self.peaks)
        order = np.argsort(cells)
        return cells[order], np.append(self.image[rows, columns], np.arange(len(self.peaks)))[order]

    def outlines(self, sites: Array) -> Outlines:
        """``sites`` counts each cluster's cells, so that its area is right even if its outline is coarse."""
        ruler = ground_ruler(self.grid.ruler)
        count = len(self.peaks)
        if not count:
            return Outlines(Shapes.from_points(np.zeros((0, 2))), np.zeros(0), ruler.unit)
        frame = self.grid.frame
        rows, columns = np.nonzero(self.image >= 0)
        owners = self.image[rows, columns]
        missed = np.flatnonzero(np.bincount(owners, minlength=count) == 0)
        peak_rows, peak_columns = np.divmod(self.peaks[missed], frame.width)
        owners = np.append(owners, missed)
        rows = np.append(rows, peak_rows // self.step)
        columns = np.append(columns, peak_columns // self.step)

        shapes = polygons_of(self._edges(rows, columns, owners), count)
        heights = np.minimum(self.step, frame.height - rows * self.step)
        widths = np.minimum(self.step, frame.width - columns * self.step)
        return Outlines(shapes, ground_areas(shapes, ruler) * sites / np.bincount(owners, heights * widths), ruler.unit)

    def _edges(self, rows: Array, columns: Array, owners: Array) -> Edges:
        """The sides of these cells of the image that face no other cell of their cluster."""
        padded = np.pad(self.image, 1, constant_values=-1)
        faces = self._faces(rows, columns, owners)
        width = np.int64(self.image.shape[1] + 1)
        cells = []
        starts = []
        ends = []
        for beyond, start, end in _SIDES:
            outer = np.flatnonzero(padded[rows + 1 + beyond[0], columns + 1 + beyond[1]] != owners)
            cells.append(outer)
            starts.append((rows[outer] + start[0]) * width + columns[outer] + start[1])
            ends.append((rows[outer] + end[0]) * width + columns[outer] + end[1])
        used, first = np.unique(np.concatenate(starts), return_inverse=True)
        last = np.searchsorted(used, np.concatenate(ends))
        bounded = np.concatenate(cells)
        return Edges(self._corners(*np.divmod(used, width)), first, last, faces[bounded], owners[bounded])

    def _faces(self, rows: Array, columns: Array, owners: Array) -> Array:
        """The same number for the cells of a cluster that are joined by their sides."""
        in_image = np.flatnonzero(self.image[rows, columns] == owners)
        numbers = np.zeros(self.image.shape, np.int32)
        numbers[rows[in_image], columns[in_image]] = in_image
        across = (self.image[:, 1:] == self.image[:, :-1]) & (self.image[:, 1:] >= 0)
        down = (self.image[1:] == self.image[:-1]) & (self.image[1:] >= 0)
        first = np.append(numbers[:, 1:][across], numbers[1:][down])
        second = np.append(numbers[:, :-1][across], numbers[:-1][down])
        return components(len(owners), first, second)

    def _corners(self, rows: Array, columns: Array) -> Array:
        frame = self.grid.frame
        x = frame.west + np.minimum(columns * self.step, frame.width) * frame.cell_width
        y = frame.north - np.minimum(rows * self.step, frame.height) * frame.cell_height
        return np.column_stack([x, y])
