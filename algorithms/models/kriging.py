"""Ordinary kriging with leave-one-out cross-validation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ...translation import tr
from .. import limits
from ..arrays import Array, ratio, slices
from ..data.sample import Sample
from ..distances.sphere import nearby_longitudes
from ..grids.grid import Frame
from ..progress import Progress, interruptible, ordered_map, silent
from ..structure.variogram import Variogram
from ..structure.variogram_models import VariogramModel

Rivals = tuple[tuple[VariogramModel, float], ...]


@dataclass(frozen=True)
class Kriging:
    """``merged`` has one site for each position, and ``places`` says which each of the sample's sites became.

    ``rivals`` are the models that best fit tried, each with its error in cross-validation, the chosen one first.
    """

    sample: Sample
    merged: Sample
    places: Array
    model: VariogramModel
    variogram: Variogram | None
    neighbors: int
    warnings: tuple[str, ...] = ()
    rivals: Rivals = ()

    @property
    def is_global(self) -> bool:
        return not 0 < self.neighbors < self.merged.n

    def default_frame(self, bounds: tuple[float, float, float, float] | None, cell_size: float | None) -> Frame:
        """``cell_size`` is in the sample's units. By default the grid covers the sites, with a small margin."""
        if bounds is None:
            x, y = self.sample.xy[self.sample.space.core].T
            reference = self.sample.ruler.reference
            in_degrees = reference.geographic and (reference.unit_size or 1) == 1
            if in_degrees and np.ptp(nearby_longitudes(x)) < np.ptp(x) - 1:
                x = nearby_longitudes(x)
            margin, pole = 0.02 * max(np.ptp(x), np.ptp(y)), 90 if in_degrees else np.inf
            bounds = (x.min() - margin, x.max() + margin, max(y.min() - margin, -pole), min(y.max() + margin, pole))
        return Frame.covering(bounds, None if cell_size is None else cell_size / self.sample.ruler.scale)

    def predict(self, xy: Array) -> Array:
        """Predictions and their variances at map coordinates, NaN where those are."""
        known, result = np.flatnonzero(np.isfinite(xy).all(axis=1)), np.full((2, len(xy)), np.nan)
        for part in self._batches(len(known)):
            result[:, known[part]] = self._predict_batch(xy[known[part]])
        return result

    def _predict_batch(self, xy: Array) -> Array:
        targets = self.sample.ruler.space(xy).points @ self._stretch
        if self.is_global:
            right = np.vstack([self._semivariance(cdist(self._points, targets)), np.ones(len(targets))])
            weights = self._inverse @ right
            return self._rescaled(self._values @ weights[:-1], (weights * right).sum(axis=0))
        return self._local(*self._tree.query(targets, np.arange(1, self.neighbors + 1)))

    def surface(self, frame: Frame, progress: Progress = silent) -> Iterator[Array]:
        """Prediction and standard error, as (2, rows, columns), for each strip from the north."""
        cells, size = frame.height * frame.width, self.merged.n if self.is_global else self.neighbors
        seconds = 1e-10 * size**2 + 2e-8 * size if self.is_global else 3e-8 * size**2 + 1e-10 * size**3
        limits.require_time(cells * seconds, tr("Use fewer points for each prediction, or larger cells."))
        self._prepare(progress)

        def piece(part: slice) -> Array:
            return self._predict_batch(frame.centres(*np.divmod(np.arange(part.start, part.stop), frame.width)))

        waiting = np.zeros((2, 0))
        for found in ordered_map(piece, self._batches(cells), progress, threaded=not self.is_global):
            waiting = np.hstack([waiting, [found[0], np.sqrt(found[1])]])
            if whole := waiting.shape[1] // frame.width * frame.width:
                yield waiting[:, :whole].reshape(2, -1, frame.width)
                waiting = waiting[:, whole:]

    def cross_validate(self, progress: Progress = silent) -> CrossValidation:
        return CrossValidation(self, *self.left_out(np.arange(self.merged.n), progress))

    def left_out(self, sites: Array, progress: Progress = silent) -> Array:
        """The prediction of each of these merged sites from all the others, and its variance."""
        self._prepare(progress)
        if self.is_global:
            # Dubrule (1983): every left-out prediction follows from the one inverse.
            diagonal = np.diag(self._inverse)[:-1]
            predictions = self._values - self._inverse[:-1, :-1] @ self._values / diagonal
            return self._rescaled(predictions, -1 / diagonal)[:, sites]
        ranks = np.arange(2, self.neighbors + 2)
        pieces = ordered_map(
            lambda part: self._local(*self._tree.query(self._points[sites[part]], ranks)),
            self._batches(len(sites)),
            progress,
        )
        return np.hstack(list(pieces))

    def _prepare(self, progress: Progress) -> None:
        interruptible(lambda: self._inverse if self.is_global else self._tree, progress)

    def _batches(self, count: int) -> list[slice]:
        return slices(count, 1_000_000 // self.merged.n if self.is_global else 300_000 // self.neighbors**2)

    def _local(self, distances: Array, sites: Array) -> Array:
        """By Cholesky factors of a constant less the semivariances; OpenBLAS's LU would start threads for each."""
        count, size = sites.shape
        squares = sum((axis[:, :, None] - axis[:, None, :]) ** 2 for axis in self._points.T[:, sites])
        among = self.model.gamma(np.sqrt(squares)) / self.model.sill
        level = np.maximum(1, 2 * among.max(axis=(1, 2)))[:, None]
        # Three more rows come out of the factorisation as forward solutions: of ones, covariances and values.
        systems, diagonal = np.zeros((count, size + 3, size + 3)), np.arange(size + 3)
        systems[:, :size, :size] = level[:, :, None] - among
        systems[:, size, :size] = 1
        systems[:, size + 1, :size] = level - self._semivariance(distances)
        systems[:, size + 2, :size] = self._values[sites]
        systems[:, diagonal, diagonal] = np.where(diagonal < size, level * (1 + 1e-13), 1e200)
        solved = np.linalg.cholesky(systems)[:, size:, :size]
        (ones, shared, plain), (_, explained, weighted), _ = np.einsum("cik,cjk->ijc", solved, solved)
        return self._rescaled(
            weighted + plain * (1 - shared) / ones, level[:, 0] - explained + (1 - shared) ** 2 / ones
        )

    def _semivariance(self, distances: Array) -> Array:
        return np.where(distances > self.merged.space.slack, self.model.gamma(distances) / self.model.sill, 0)

    def _rescaled(self, predictions: Array, variances: Array) -> Array:
        return np.array([predictions + self.merged.moments[0].mean, np.maximum(variances, 0) * self.model.sill])

    @cached_property
    def _stretch(self) -> Array:
        return self.model.stretch(self.merged.space)

    @cached_property
    def _points(self) -> Array:
        return self.merged.space.points @ self._stretch

    @cached_property
    def _values(self) -> Array:
        return self.merged.values[0] - self.merged.moments[0].mean

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self._points)

    @cached_property
    def _inverse(self) -> Array:
        system = np.pad(self._semivariance(cdist(self._points, self._points)), (0, 1), constant_values=1)
        system[-1, -1] = 0
        return np.linalg.inv(system)


@dataclass(frozen=True)
class CrossValidation:
    """An item for each merged site."""

    kriging: Kriging
    predicted: Array
    variance: Array

    @property
    def errors(self) -> Array:
        return self.kriging.merged.values[0] - self.predicted

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    @property
    def mean_squared_z(self) -> float:
        """Near 1 if the standard errors are honest."""
        return float(np.nanmean(ratio(self.errors**2, self.variance)))

    def columns(self) -> dict[str, Array]:
        sample, places = self.kriging.sample, self.kriging.places
        predicted, variance = self.predicted[places], self.variance[places]
        errors = sample.values[0] - predicted
        columns = {"cv_pred": predicted, "cv_var": variance, "cv_res": errors, "cv_z": ratio(errors, np.sqrt(variance))}
        return {name: sample.expand(values) for name, values in columns.items()}
