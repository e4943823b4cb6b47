"""Two closer looks at a variogram: its map over lags, and the pairs behind its classes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..distances.pairs import Pairs, PointPairs, Term
from ..distances.walker import PairBlock, walk
from ..grids.grid import Frame
from ..grids.lags import GridPairs
from ..options import DEFAULT_SEED
from ..progress import Progress, silent


@dataclass(frozen=True)
class VariogramMap:
    """Semivariance by lag east and north, in the sample's units, with lag 0 in the middle."""

    frame: Frame
    gamma: Array
    pairs: Array

    @property
    def reliable_gamma(self) -> Array:
        """Without the lags that have far fewer pairs than most, whose noise would set the colour scale."""
        return np.where(self.pairs >= min(100, self.pairs.max() / 20), self.gamma, np.nan)


def variogram_map(pairs: Pairs, most_sites: int | None = None, progress: Progress = silent) -> VariogramMap:
    """γ = Σ (x_i − x_j)² / 2N over the N pairs at each lag east and north (Cressie 1993), as (rows, columns).

    Rasters get a cell for each lag. Points get cells as wide as a class, from at most ``most_sites`` of them.
    """
    if isinstance(pairs, GridPairs):
        half = pairs.lag_tables([Term.SQUARED_DIFFERENCE], progress)
        counts, squares = (np.pad(table.astype(np.float32), ((len(table) - 1, 0), (0, 0))) for table in half)
        squares *= pairs.data.moments[0].sd ** 2
        width, height = pairs.cell_size
    else:
        counts, squares, width = _binned(_as_points(pairs), most_sites, progress)
        height = width
    # A pair counts at its lag and at the opposite one.
    counts = counts + counts[::-1, ::-1]
    squares = squares + squares[::-1, ::-1]
    rows, columns = counts.shape
    frame = Frame(rows, columns, -columns * width / 2, rows * height / 2, width, height)
    return VariogramMap(
        frame, np.divide(squares, 2 * counts, out=np.full_like(squares, np.nan), where=counts > 0), counts
    )


def scattergrams(pairs: Pairs, classes: int = 4, most_pairs: int = 400) -> list[tuple[float, float, Array]]:
    """For some of the classes, shortest first: the limits, and the values at both ends of m of its pairs, (2, m)."""
    data = pairs.data.as_sample(10_000, DEFAULT_SEED) if isinstance(pairs, GridPairs) else _as_points(pairs).data
    sample = data.thinned(10_000, DEFAULT_SEED)
    rng = np.random.default_rng(DEFAULT_SEED)
    bounds = pairs.classes.limits
    anchors = rng.permutation(sample.n)[:150]
    numbers = pairs.classes.numbers(sample.space.block(anchors, np.arange(sample.n)))
    numbers[np.arange(len(anchors)), anchors] = pairs.classes.count
    occupied = np.flatnonzero(np.bincount(numbers.ravel())[: pairs.classes.count])
    if not occupied.size:
        return []
    found: list[tuple[float, float, Array]] = []
    for number in np.unique(occupied[np.geomspace(1, len(occupied), classes).round().astype(int) - 1]):
        rows, others = np.nonzero(numbers == number)
        chosen = rng.choice(len(rows), min(len(rows), most_pairs), replace=False)
        ends = sample.values[0].take([anchors[rows[chosen]], others[chosen]])
        found.append((float(bounds[number]), float(bounds[number + 1]), ends))
    return found


def _as_points(pairs: Pairs) -> PointPairs:
    if not isinstance(pairs, PointPairs):
        raise TypeError("Expected the pairs of a sample")
    return pairs


def _binned(pairs: PointPairs, most_sites: int | None, progress: Progress) -> tuple[Array, Array, float]:
    sample = pairs.data.thinned(most_sites or pairs.data.n, DEFAULT_SEED)
    values = sample.values[0]
    max_distance = pairs.classes.max_distance
    half = int(np.clip(np.sqrt(sample.n) / 2, 3, min(50, max(3, pairs.classes.count))))
    side = 2 * half + 1
    width = max_distance / (half + 0.5)

    def totals(block: PairBlock) -> Array:
        near = block.distance <= max_distance
        east, north = (np.clip(np.rint(part[near] / width), -half, half).astype(int) for part in block.offsets())
        cells = (half - north) * side + half + east
        squares = np.subtract.outer(values[block.rows], values[block.columns])[near] ** 2
        return np.array([np.bincount(cells, weights, side * side) for weights in (None, squares)], float)

    summed: Any = sum(walk(sample.space, max_distance, totals, progress))
    return summed[0].reshape(side, side), summed[1].reshape(side, side), width
