"""Kriging with leave-one-out cross-validation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Array, ratio, slices
from ..blas import LARGE_MATRIX, threads_for
from ..covariance.models import VariogramModel
from ..data.prediction_area import Bounds, in_degrees, untorn
from ..data.sample import Sample
from ..grids.grid import Frame
from ..linear_algebra import inverted, product
from ..progress import Progress, interruptible, ordered_map, silent
from ..structure.variogram import Variogram
from .drift import Drift
from .local_errors import local_error_covariances
from .local_kriging import LocalSystems
from .predictive import Predictive

Rivals = tuple[tuple[VariogramModel, float], ...]
_WILDEST_SLOPE = 2  # standard deviations of the field for one of a covariate; over all the sites it is at most 1
# Rules of thumb for cross-validation. The variances may be off by a factor of 2. Predictions are biased if their mean
# error exceeds both this share of the data's mean and so many of its own standard errors.
_MOST_VARIANCE_FACTOR = 2
_BIAS_IN_MEANS = 0.1
_BIAS_IN_ERRORS = 3
_NOTABLE_OFFSET = 0.08  # of a curve from its points; the eye takes a smaller one for a fit
_SAME_PLACE = 1e-6  # of the sites' extent; about what a change of CRS and back can move a point by


@dataclass(frozen=True)
class Kriging:
    """``merged`` has one site for each position, and ``places`` says which each of the sample's sites became.

    ``rivals`` are the models that best fit tried, each with its error in cross-validation, the chosen one first.
    The model is that of the values, or with ``is_log`` of their logarithms, less any ``drift``. On that scale,
    *estimates* have three rows: the prediction, its variance, and the Lagrange multipliers times the mean's terms.
    With ``is_presence`` the values are 0 and 1, so a prediction is a chance, and is held between them.
    """

    sample: Sample
    merged: Sample
    places: Array
    model: VariogramModel
    variogram: Variogram | None
    neighbors: int
    warnings: tuple[str, ...] = ()
    rivals: Rivals = ()
    drift: Drift | None = None
    is_log: bool = False
    is_presence: bool = False

    @property
    def is_global(self) -> bool:
        return not 0 < self.neighbors < self.merged.n

    @property
    def has_fitted_anisotropy(self) -> bool:
        """Whether the model's anisotropy won against models without one."""
        return self.model.ratio > 1 and any(model.structures and model.ratio == 1 for model, _ in self.rivals)

    @property
    def is_fitted_by_likelihood(self) -> bool:
        """Such a fit has no sum of squares."""
        return self.variogram is not None and bool(np.isnan(self.variogram.fits[0].error))

    @property
    def curve_offset(self) -> float:
        """By what share the model runs above the classes that it is drawn over, or 0 if that is not notable."""
        if self.variogram is None:
            return 0.0
        classes = self.variogram.overall
        offset = float(classes.pairs @ self.model.gamma(classes.distance) / (classes.pairs @ classes.gamma) - 1)
        return offset if abs(offset) >= _NOTABLE_OFFSET else 0.0

    def default_frame(self, bounds: Bounds | None, cell_size: float | None) -> Frame:
        """``cell_size`` is in the sample's units. By default the grid covers the sites, with a small margin."""
        if bounds is None:
            reference = self.sample.ruler.reference
            x, y = untorn(self.sample.xy[self.sample.space.core], reference).T
            margin = 0.02 * max(np.ptp(x), np.ptp(y))
            pole = 90 if in_degrees(reference) else np.inf
            bounds = (x.min() - margin, x.max() + margin, max(y.min() - margin, -pole), min(y.max() + margin, pole))
        return Frame.covering(bounds, None if cell_size is None else cell_size / self.sample.ruler.scale)

    def predict(self, xy: Array, progress: Progress = silent) -> Array:
        """Predictions and their variances, (2, m), at map coordinates, (m, 2). NaN where those or a covariate are."""
        return self.in_data_units(self.estimate(xy, progress))

    def estimate(self, xy: Array, progress: Progress = silent) -> Array:
        """The estimates, (3, m), at map coordinates, (m, 2)."""
        covariates = self.covariates_at(xy, progress)
        known = np.flatnonzero(np.isfinite(xy).all(axis=1) & np.isfinite(covariates).all(axis=0))
        return self.estimate_tiles(xy, covariates, known[:, None], progress)

    def is_at_site(self, xy: Array) -> Array:
        """Whether each of these map coordinates, (m, 2), is a site's, but for rounding."""
        located = np.isfinite(xy).all(axis=1)
        gaps = np.full(len(xy), np.inf)
        gaps[located] = self._local.tree.query(self._stretched(xy[located]))[0]
        return gaps <= _SAME_PLACE * np.ptp(self._points, axis=0).max()

    def covariates_at(self, xy: Array, progress: Progress) -> Array:
        return self.drift.covariates.at(xy, progress) if self.drift else np.zeros((0, len(xy)))

    def estimate_tiles(self, xy: Array, covariates: Array, tiles: Array, progress: Progress) -> Array:
        """Each row of ``tiles`` indexes places that lie close together. Places in none get NaN."""
        self._prepare(progress)
        terms = self._terms(covariates)
        result = np.full((3, len(xy)), np.nan)

        def piece(chosen: Array) -> Array:
            places = self._stretched(xy[chosen.ravel()])
            own = terms[chosen.ravel()]
            if self.is_global:
                estimates = self._from_all(places, own)
            else:
                by_tile = (each.reshape(*chosen.shape, each.shape[1]) for each in (places, own))
                estimates = self._local.at_tiles(*by_tile).reshape(3, -1)
            return self._restored(estimates, own)

        batches = [tiles[part] for part in self._batches(*tiles.shape)]
        for chosen, found in zip(batches, ordered_map(piece, batches, progress, not self._is_one_large_system)):
            result[:, chosen.ravel()] = found
        return result

    def error_covariances(self, xy: Array, covariates: Array) -> Array:
        """Of the errors at m places, (m, m), on the model's scale and without the places' own nugget."""
        places = self._stretched(xy)
        terms = self._terms(covariates)
        if not self.is_global:
            return self.model.sill * local_error_covariances(self._local, places, terms)
        gamma = self._unit_model.gamma
        right = np.vstack([gamma(cdist(self._points, places)), np.ones(len(places)), terms.T])
        with threads_for(self.merged.n):
            return self.model.sill * (product(right.T, product(self._inverse, right)) - gamma(cdist(places, places)))

    def search_radius_in_cells(self, frame: Frame) -> float:
        """How many cells the nearest sites usually lie within. Sites must be used locally."""
        rows, columns = (np.linspace(0, size - 1, 9) for size in (frame.height, frame.width))
        here, below = (self._stretched(frame.centres(rows[:, None] + step, columns + step)) for step in (0, 0.1))
        radii = self._local.tree.query(here, [self.neighbors])[0][:, 0]
        return float(np.median(radii / np.linalg.norm(below - here, axis=1)) * 0.1 * np.sqrt(2))

    def cross_validate(self, progress: Progress = silent) -> CrossValidation:
        return CrossValidation(self, self.left_out(np.arange(self.merged.n), progress))

    def left_out(self, sites: Array, progress: Progress = silent) -> Array:
        """The estimates, (3, m), of each of these m merged sites from all the others."""
        self._prepare(progress)
        if self.is_global:
            # Dubrule (1983): every left-out prediction follows from the one inverse.
            n = self.merged.n
            residuals = self._table[:, -1]
            variances = -1 / np.diag(self._inverse)[:n]
            multipliers = (self._inverse[:n, n:] * self._table[:, :-1]).sum(axis=1) * variances
            predictions = residuals + self._inverse[:n, :n] @ residuals * variances
            estimates = np.array([predictions, variances, multipliers])[:, sites]
        else:
            batches = [sites[part] for part in self._batches(len(sites), 1)]
            estimates = np.hstack(list(ordered_map(self._local.left_out, batches, progress)))
        return self._restored(estimates, self._table[sites, 1:-1])

    def in_data_units(self, estimates: Array) -> Array:
        """The prediction and its variance. From logarithms, the unbiased exp(y + σ²/2 − m) (Cressie 1993, 3.2.2).

        That assumes normal logarithms. Its variance is its square times the expected square of its relative error.
        """
        if self.is_presence:
            return np.array([np.clip(estimates[0], 0, 1), estimates[1]])
        if not self.is_log:
            return estimates[:2]
        logs, variances, multipliers = estimates
        with np.errstate(over="ignore", invalid="ignore"):
            means = np.exp(logs + variances / 2 - multipliers)
            relative = np.expm1(variances + 2 * multipliers) - 2 * np.expm1(multipliers)
            return np.array([means, means**2 * np.maximum(relative, 0)])

    def predictive(self, estimates: Array) -> Predictive:
        """It takes kriging's errors as normal on the model's scale."""
        means, variances = self.in_data_units(estimates)
        return Predictive(means, variances, estimates[0], np.sqrt(estimates[1]), self.is_log, self.is_presence)

    def on_model_scale(self, values: Array) -> Array:
        return np.log(values) if self.is_log else values

    @property
    def _is_one_large_system(self) -> bool:
        return self.is_global and self.merged.n >= LARGE_MATRIX

    def _prepare(self, progress: Progress) -> None:
        with threads_for(self.merged.n if self.is_global else 0):
            interruptible(lambda: self._inverse if self.is_global else self._local.tree, progress)

    def _batches(self, tiles: int, cells: int) -> list[slice]:
        if self.is_global:
            return slices(tiles, 1_000_000 // (self.merged.n * cells))
        return slices(tiles, 3_000_000 // (self.neighbors * (self.neighbors + 2 * cells)))

    def _from_all(self, places: Array, terms: Array) -> Array:
        n = self.merged.n
        right = np.vstack([self._semivariance(cdist(self._points, places)), np.ones(len(places)), terms.T])
        with threads_for(n):
            weights = product(self._inverse, right)
        right *= weights
        return np.array([self._table[:, -1] @ weights[:n], right.sum(axis=0), right[n:].sum(axis=0)])

    def _semivariance(self, distances: Array) -> Array:
        return self._unit_model.gamma(distances) * (distances > self.merged.space.slack)

    def _restored(self, estimates: Array, terms: Array) -> Array:
        """The systems are solved for the residuals, with a sill of 1."""
        residuals, variances, multipliers = estimates
        sill = self.model.sill
        return np.array([residuals + self._trend(terms), np.maximum(variances, 0) * sill, multipliers * sill])

    def _terms(self, covariates: Array) -> Array:
        return self.drift.terms(covariates) if self.drift else covariates.T

    def _trend(self, terms: Array) -> Array:
        return self._mean + terms @ (self.drift.effects if self.drift else np.zeros(0))

    def _stretched(self, xy: Array) -> Array:
        return self.sample.ruler.space(xy).points @ self._stretch

    @cached_property
    def _unit_model(self) -> VariogramModel:
        return self.model.scaled(1 / self.model.sill)

    @cached_property
    def _stretch(self) -> Array:
        return self.model.stretch(self.merged.space)

    @cached_property
    def _points(self) -> Array:
        return self.merged.space.points @ self._stretch

    @cached_property
    def _mean(self) -> float:
        return float(self.on_model_scale(self.merged.values[0]).mean())

    @cached_property
    def _table(self) -> Array:
        """For each site 1, the drift's terms and the residual."""
        terms = self._terms(self.drift.observed if self.drift else np.zeros((0, self.merged.n)))
        residuals = self.on_model_scale(self.merged.values[0]) - self._trend(terms)
        return np.column_stack([np.ones(len(terms)), terms, residuals])

    @cached_property
    def _local(self) -> LocalSystems:
        return LocalSystems(
            points=self._points,
            table=self._table,
            gamma=self._unit_model.gamma,
            neighbors=self.neighbors,
            slack=self.merged.space.slack,
            least_information=self.model.sill / (_WILDEST_SLOPE**2 * self.on_model_scale(self.merged.values[0]).var()),
        )

    @cached_property
    def _inverse(self) -> Array:
        n = self.merged.n
        terms = self._table[:, :-1]
        system = np.pad(self._semivariance(cdist(self._points, self._points)), (0, terms.shape[1]))
        system[:n, n:] = terms
        system[n:, :n] = terms.T
        return inverted(system)


@dataclass(frozen=True)
class CrossValidation:
    """An item for each merged site. All is in the data's units, except that z is on the model's scale."""

    kriging: Kriging
    estimates: Array

    @cached_property
    def predicted(self) -> Array:
        return self.kriging.in_data_units(self.estimates)[0]

    @cached_property
    def variance(self) -> Array:
        return self.kriging.in_data_units(self.estimates)[1]

    @property
    def errors(self) -> Array:
        return self.kriging.merged.values[0] - self.predicted

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    @property
    def z(self) -> Array:
        return self._z(self.kriging.merged.values[0], self.estimates)

    @property
    def mean_squared_z(self) -> float:
        """Near 1 if the standard errors are honest."""
        return float(np.nanmean(self.z**2))

    @property
    def has_honest_errors(self) -> bool:
        return 1 / _MOST_VARIANCE_FACTOR < self.mean_squared_z < _MOST_VARIANCE_FACTOR

    @property
    def is_biased_by_logarithm(self) -> bool:
        errors = self.errors
        by_chance = _BIAS_IN_ERRORS * errors.std() / np.sqrt(len(errors))
        negligible = _BIAS_IN_MEANS * self.kriging.merged.moments[0].mean
        return self.kriging.is_log and bool(abs(errors.mean()) > max(negligible, by_chance))

    def columns(self) -> dict[str, Array]:
        sample = self.kriging.sample
        places = self.kriging.places
        columns = {
            "cv_pred": self.predicted[places],
            "cv_var": self.variance[places],
            "cv_res": sample.values[0] - self.predicted[places],
            "cv_z": self._z(sample.values[0], self.estimates[:, places]),
        }
        return {name: sample.expand(values) for name, values in columns.items()}

    def _z(self, values: Array, estimates: Array) -> Array:
        return ratio(self.kriging.on_model_scale(values) - estimates[0], np.sqrt(estimates[1]))
