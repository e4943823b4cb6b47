"""Random maps whose truth is known, for the calibration. Each function takes a generator."""

from __future__ import annotations

from typing import Any

import geopandas
import numpy as np
from scipy import fft
from scipy.spatial.distance import cdist

Random = np.random.Generator
SIDE = 1000
SHAPES = {
    "normal": lambda values: values + 10,
    "skewed": np.exp,
    "rare counts": lambda values: np.digitize(values, [1.3, 2.6]),
}


def scatter(random: Random, n: int) -> Any:
    return random.uniform(0, SIDE, (n, 2))


def plots(random: Random, n: int) -> Any:
    """Ten sites to a plot, a few metres apart."""
    return np.repeat(scatter(random, n // 10), 10, axis=0) + random.normal(0, 3, (n, 2))


def fields(random: Random, xy: Any, reach: float, count: int = 1, nugget: float = 0.0) -> Any:
    """Independent Gaussian fields with an exponential variogram of this practical range; white noise if it is 0."""
    noise = random.normal(size=(count, len(xy)))
    if not reach:
        return noise
    covariance = (1 - nugget) * np.exp(-3 * cdist(xy, xy) / reach) + (nugget + 1e-9) * np.eye(len(xy))
    return noise @ np.linalg.cholesky(covariance).T


def images(random: Random, side: int, reach: int, count: int = 1) -> Any:
    """The same on a grid, with the range in cells."""
    if not reach:
        return random.normal(size=(count, side, side))
    size = fft.next_fast_len(side + 4 * reach)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    spectrum = np.maximum(fft.rfft2(np.exp(-3 * np.hypot(lags[:, None], lags) / reach)).real, 0)
    noise = fft.rfft2(random.normal(size=(count, size, size)))
    return fft.irfft2(np.sqrt(spectrum) * noise, (size, size))[:, :side, :side]


def layer_of(xy: Any, **columns: Any) -> Any:
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(*xy.T))
