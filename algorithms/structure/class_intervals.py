"""Moran's I and Geary's c of each class without each block of the map, for their confidence intervals."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Array, ratio
from ..distances.pairs import PointPairs, Term
from ..grids.grid import make_grid
from ..grids.lags import GridPairs
from ..inference.jackknife import BLOCKS, LEAST_SITES, Blocks, variance_of_rest
from ..progress import Progress, stage
from .class_products import class_products

MOST_CELLS = 1_000_000  # each block costs a grid as much as the correlogram itself


def classes_left_out(pairs: PointPairs | GridPairs, pooling: Array, progress: Progress) -> tuple[Array, Array] | None:
    """Each has a row for each block, and a column for each row of ``pooling``. None if the size is out of bounds."""
    n = pairs.data.n
    if n < LEAST_SITES or (isinstance(pairs, GridPairs) and n > MOST_CELLS):
        return None
    labels = Blocks(pairs.data).labels(0, n)
    sums = (
        _point_sums(pairs, labels, progress) if isinstance(pairs, PointPairs) else _grid_sums(pairs, labels, progress)
    )
    (count, products, differences), sites = sums @ pooling.T, (n - np.bincount(labels))[:, None]
    return ratio(products, count.round()), (sites - 1) / (2 * sites) * ratio(differences, count.round())


def _point_sums(pairs: PointPairs, labels: Array, progress: Progress) -> Array:
    """Pairs, products and squared differences, by block and row, of the values standardised without the block."""
    kept, z = 1.0 * (labels[:, None] != np.arange(BLOCKS)), pairs.standardized[0]
    count, total = kept.sum(axis=0), z @ kept
    variance = variance_of_rest(count, total, z**2 @ kept)
    rest = ratio(kept * (z[:, None] - total / count), np.sqrt(variance), 0.0)
    columns = np.hstack([kept * (variance > 0), rest, rest**2, kept + rest**2])
    ones, products, squares, both = np.split(class_products(pairs, columns, progress), 4)
    return np.array([ones, products, both - ones - squares - 2 * products])


def _grid_sums(pairs: GridPairs, labels: Array, progress: Progress) -> Array:
    grid, sums = pairs.data, np.zeros((3, BLOCKS, pairs.classes.rows))

    def without(block: int, top: int, bottom: int) -> Array:
        values, valid = grid.read(top, bottom)
        kept = valid.copy()
        kept[valid] = labels[grid.row_starts[top] : grid.row_starts[bottom]] != block
        return np.where(kept, values, np.nan)

    for block in range(BLOCKS):
        watch = stage(progress, block / BLOCKS, (block + 1) / BLOCKS)
        raster = replace(grid.raster, read=partial(without, block))
        rest = replace(
            make_grid(raster, grid.ruler.metric, progress=stage(watch, 0, 0)), ruler=grid.ruler, outline=grid.outline
        )
        if not rest.moments[0].is_constant:
            found = GridPairs(rest, pairs.classes).sums([Term.PRODUCT, Term.SQUARED_DIFFERENCE], watch)
            sums[:, block] = found.pairs, *found.terms[:, 0]
    return sums
