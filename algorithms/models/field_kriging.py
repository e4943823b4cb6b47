"""Simple kriging of a regression's spatial part: over distance, or within blocks.

With V the sites' covariance matrix and c their covariances with a place, the weights are λ = V⁻¹c.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from ..arrays import Array
from ..covariance.functions import PoweredExponential
from ..distances.space import Space
from ..linear_algebra import cholesky
from .working_model import WorkingModel

DENSE_SITES = 1500  # beyond it, a place is predicted from its nearest sites
NEAREST_SITES = 48
_JITTER = 1e-12  # of the field's variance; keeps a smooth field with no nugget solvable


@dataclass(frozen=True)
class Carried:
    """What the sites say of m places: λ′X, (m, k); λ′ times the residuals, (m,); and the variance explained, λ′c."""

    predictors: Array
    residuals: Array
    explained: Array

    @classmethod
    def of(cls, table: Array, explained: Array) -> Carried:
        return cls(table[:, :-1], table[:, -1], explained)


class FieldKriging(Protocol):
    """``entries`` is how many numbers one place takes in memory, and ``seconds`` roughly how long."""

    entries: int
    seconds: float

    def at(self, points: Array, blocks: Array) -> Carried:
        """``points`` is (m, 2 or 3). ``blocks``, (m,), has codes, and NaN for a block that is new or not known."""


def _table(model: WorkingModel) -> Array:
    return np.column_stack([model.predictors, model.residuals])


class WithinBlocks:
    """A block's effect is its weighted mean residual, shrunk towards 0. With no variance, nothing is carried."""

    seconds = 1e-7

    def __init__(self, model: WorkingModel, blocks: Array) -> None:
        weights = 1 / (model.noise + model.nugget)
        totals = np.append(np.bincount(blocks, weights), 0)  # the last stands for any new block
        sums = np.column_stack([np.bincount(blocks, weights * column, len(totals)) for column in _table(model).T])
        shrinking = model.variance / (1 + model.variance * totals)
        self._carried = shrinking[:, None] * sums
        self._explained = model.variance * shrinking * totals
        self.entries = sums.shape[1]

    def at(self, points: Array, blocks: Array) -> Carried:
        codes = np.nan_to_num(blocks, nan=-1).astype(np.int64)
        return Carried.of(self._carried[codes], self._explained[codes])


class _OverDistance:
    def __init__(self, model: WorkingModel, space: Space, function: PoweredExponential) -> None:
        self._space = space
        self._function = function
        self._variance = model.variance
        self._range = (model.scale or 1.0) * function.range_over_scale
        self._own_variances = model.noise + model.nugget + _JITTER * model.variance
        self._table = _table(model)

    def _covariances(self, distances: Array) -> Array:
        return self._variance * self._function.correlation(distances / self._range)


class FromAllSites(_OverDistance):
    """Exact, by one Cholesky factor."""

    def __init__(self, model: WorkingModel, space: Space, function: PoweredExponential) -> None:
        super().__init__(model, space, function)
        among = self._covariances(cdist(space.points, space.points)) + np.diag(self._own_variances)
        self._factor = cholesky(among)
        self._whitened = linalg.solve_triangular(self._factor, self._table, lower=True)
        self.entries = len(space)
        self.seconds = 1e-10 * len(space) ** 2 + 2e-8 * len(space)

    def at(self, points: Array, blocks: Array) -> Carried:
        away = self._covariances(cdist(points, self._space.points))
        whitened = linalg.solve_triangular(self._factor, away.T, lower=True, check_finite=False)
        return Carried.of(whitened.T @ self._whitened, (whitened**2).sum(axis=0))


class FromNearestSites(_OverDistance):
    """Each place has its own small system."""

    entries = 3 * NEAREST_SITES**2
    seconds = 1e-4

    def at(self, points: Array, blocks: Array) -> Carried:
        distances, nearest = self._space.tree.query(points, NEAREST_SITES)
        squares = sum((axis[:, :, None] - axis[:, None]) ** 2 for axis in self._space.points.T[:, nearest])
        among = self._covariances(np.sqrt(squares))
        diagonal = np.arange(NEAREST_SITES)
        among[:, diagonal, diagonal] += self._own_variances[nearest]
        away = self._covariances(distances)
        weights = np.linalg.solve(among, away[..., None])[..., 0]
        return Carried.of(np.einsum("mi,mik->mk", weights, self._table[nearest]), (weights * away).sum(axis=1))


def over_distance(model: WorkingModel, space: Space, function: PoweredExponential) -> FieldKriging:
    """From all the sites, unless they are too many."""
    kriging = FromAllSites if len(space) <= DENSE_SITES else FromNearestSites
    return kriging(model, space, function)
