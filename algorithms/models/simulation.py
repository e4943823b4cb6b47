"""Unconditional Gaussian fields with mean 0 and a given variogram."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

import numpy as np
from scipy import fft
from scipy.spatial.distance import cdist

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..covariance.models import VariogramModel, given_model, require_valid_in_plane
from ..distances.reference import MOST_DISTORTION, Ruler
from ..distances.space import Space
from ..errors import AnalysisError
from ..grids.grid import Frame
from ..linear_algebra import cholesky, product
from ..options import Metric, ModelRule, Shape
from ..progress import Progress, interruptible, silent, thread_count

EXACT_CELLS = 3000
# Shares of the embedding's spectrum that is negative: as good as exact, and worth a warning.
_NEGLIGIBLE = 1e-6
_NOTABLE = 1e-4


class FieldSimulator(Protocol):
    """Draws Gaussian fields with a given variogram, ``batch`` of them at a time."""

    warnings: tuple[str, ...]
    method: str
    batch: int
    seconds_per_field: float

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """A row for each field, and a column for each site or cell."""


class CholeskyFields:
    """Lz, for independent normal z and the covariance matrix LL′, (n, n). It is exact at any sites."""

    warnings: tuple[str, ...] = ()
    method = tr("Cholesky factor of the covariance matrix (exact)")
    batch = 100

    def __init__(self, model: VariogramModel, space: Space, progress: Progress = silent) -> None:
        n = len(space)
        limits.require_within(
            n, limits.SIMULATED_SITES, tr("sites"), tr("Take a sample of the sites, or work on a projected grid.")
        )
        points = space.points @ model.stretch(space)
        covariance = np.empty((n, n))
        for part in slices(n, 200):
            progress.check()
            covariance[part] = model.sill - model.gamma(cdist(points[part], points))
        np.fill_diagonal(covariance, model.sill * (1 + 1e-9))  # smooth models are singular to rounding otherwise
        self._root = interruptible(lambda: cholesky(covariance).T, progress)
        self.seconds_per_field = 1e-10 * n * n

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        return product(rng.standard_normal((count, len(self._root))), self._root)


class CirculantFields:
    """On a planar grid, by circulant embedding (Dietrich and Newsam 1997). ``error`` is 0 if it is exact."""

    method = tr("Circulant embedding")
    batch = 2

    def __init__(
        self, model: VariogramModel, shape: tuple[int, int], cell_size: Array, progress: Progress = silent
    ) -> None:
        self._shape = shape
        self.error = np.inf
        stretch = model.stretch(Space(np.zeros((1, 2))))
        most = max(4_000_000, min(limits.FFT_CELLS // 2, 16 * shape[0] * shape[1]))
        limits.require_within(
            4 * shape[0] * shape[1], limits.FFT_CELLS, tr("padded cells"), tr("Use larger cells or a smaller extent.")
        )
        padding = 0.0
        while self.error > _NEGLIGIBLE:
            padded = [
                fft.next_fast_len(int(max(2 * size, padding / step))) for size, step in zip(shape, cell_size[::-1])
            ]
            if padding and padded[0] * padded[1] > most:
                break
            spectrum = interruptible(partial(_spectrum, model, stretch, padded, cell_size), progress)
            self.error = float(-spectrum[spectrum < 0].sum() / spectrum.sum())
            padding = 1.5 * min(np.multiply(padded, cell_size[::-1]))
        self._amplitudes = np.sqrt(np.maximum(spectrum, 0) / (spectrum.size * (1 + self.error)))
        self.seconds_per_field = 3e-8 * spectrum.size
        warning = tr(
            "The range is too long for an exact simulation on this grid. Covariances are off by up to {share:.2%} of "
            "the sill.",
            share=2 * self.error,
        )
        self.warnings: tuple[str, ...] = (warning,) if self.error > _NOTABLE else ()

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        height, width = self._shape
        fields: list[Array] = []
        while len(fields) < count:
            noise = rng.standard_normal((*self._amplitudes.shape, 2)).view(complex)[..., 0]
            noise *= self._amplitudes
            rows = fft.fft(noise, axis=1, overwrite_x=True, workers=thread_count())[:, :width]
            both = fft.fft(rows, axis=0, workers=thread_count())[:height]
            fields += [both.real.ravel(), both.imag.ravel()]
        return np.array(fields[:count])


def simulation_model(rule: ModelRule) -> VariogramModel:
    """The rule's model, which must be given whole and have a sill."""
    require_valid_in_plane(rule.shape, bounded=True)
    require_valid_in_plane(rule.second_shape, bounded=True)
    model = None if rule.shape == Shape.BEST_FIT else given_model(rule)
    if model is None or not model.sill:
        raise AnalysisError(
            tr("A simulation has no data to fit a model to. Choose the model, and give its range and a sill above 0.")
        )
    return model


def grid_simulator(model: VariogramModel, frame: Frame, ruler: Ruler, progress: Progress = silent) -> FieldSimulator:
    """Circulant embedding where the cells are evenly spaced on the ground and it is exact or the only way."""
    cells = frame.height * frame.width
    top_middle_bottom = frame.centres(np.array([0, frame.height // 2, frame.height - 1]), np.array(frame.width // 2))
    sizes = frame.ground_sizes(ruler, top_middle_bottom)
    is_nearly_even = np.abs(sizes / sizes[1] - 1).max() <= MOST_DISTORTION
    if ruler.metric == Metric.PLANAR or (cells > EXACT_CELLS and is_nearly_even):
        simulator = CirculantFields(model, (frame.height, frame.width), sizes[1], progress)
        if simulator.error <= _NEGLIGIBLE or cells > EXACT_CELLS:
            return simulator
    remedy = tr("The cells of this grid differ in size on the ground. Use a local projected CRS, or fewer cells.")
    limits.require_within(cells, limits.SIMULATED_SITES, tr("cells"), remedy)
    centres = frame.centres(np.arange(frame.height)[:, None], np.arange(frame.width))
    return CholeskyFields(model, ruler.space(centres), progress)


def simulate(
    simulator: FieldSimulator, count: int, rng: np.random.Generator, progress: Progress = silent
) -> Iterator[Array]:
    """The fields, one at a time. Each has an item for each site or cell."""
    limits.require_time(count * simulator.seconds_per_field, tr("Simulate fewer fields, or use larger cells."))
    for part in slices(count, simulator.batch):
        yield from interruptible(partial(simulator.draw, rng, part.stop - part.start), progress, part.start / count)


@dataclass(frozen=True)
class Simulation:
    """Notes the mean and variance of each field that it hands out."""

    model: VariogramModel
    simulator: FieldSimulator
    ruler: Ruler
    seed: int
    moments: list[tuple[float, float]] = field(default_factory=list)

    @property
    def mean_variance(self) -> float:
        return float(np.mean(self.moments, axis=0)[1])

    def fields(self, count: int, progress: Progress = silent) -> Iterator[Array]:
        for values in simulate(self.simulator, count, np.random.default_rng(self.seed), progress):
            self.moments.append((float(values.mean()), float(values.var())))
            yield values


def _spectrum(model: VariogramModel, stretch: Array, padded: list[int], cell_size: Array) -> Array:
    north = -fft.fftfreq(padded[0], 1 / padded[0])[:, None] * cell_size[1]
    east = fft.fftfreq(padded[1], 1 / padded[1]) * cell_size[0]
    covariance = model.sill - model.gamma(np.hypot(*(row[0] * east + row[1] * north for row in stretch)))
    covariance[0, 0] = model.sill
    return fft.fft2(covariance, workers=thread_count()).real
