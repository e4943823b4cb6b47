"""How good a kriged map is as a whole. Leave-one-out errors are those at the sites, which may lie in clusters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..data.zones import golden_lattice, square_areas
from ..progress import Progress, silent
from .kriged_map import KrigedMap
from .kriging import CrossValidation

_PLACES = 1500
_TRIES = (1, 8, 64)  # times the places, until a third of them lie on the map
BARELY_BETTER = 0.9  # of the mean's error; such a map explains under a fifth of the variance
SURE = 0.9


@dataclass(frozen=True)
class Exceedance:
    """The share of the map that is expected to lie above the threshold, and the share where that is ``SURE``."""

    threshold: float
    expected_share: float
    sure_share: float


@dataclass(frozen=True)
class MapAccuracy:
    """``rmse_of_mean`` is the error of taking the sites' mean everywhere."""

    rmse: float
    rmse_of_mean: float
    exceedance: Exceedance | None

    @property
    def barely_beats_mean(self) -> bool:
        return self.rmse > BARELY_BETTER * self.rmse_of_mean


def map_accuracy(
    grid: KrigedMap, check: CrossValidation, site_weights: Array, progress: Progress = silent
) -> MapAccuracy | None:
    """√(f × the mean kriging variance) at places spread over the map. None if none of them can be predicted.

    f is the mean squared z of cross-validation, under the declustering ``site_weights``, (n,). It corrects a model
    whose sill is off. The mean's squared error at a place is the map's plus (ẑ − mean)².
    """
    kriging = grid.kriging
    xy = _places_on(grid, progress.check_only)
    if not len(xy):
        return None
    found = kriging.predictive(kriging.estimate(xy, progress))
    areas = square_areas(xy, kriging.sample.ruler, grid.frame.cell_height / 100)
    squared_error = _variance_factor(check, site_weights) * np.average(found.variance, weights=areas)
    explained = np.average((found.mean - kriging.merged.moments[0].mean) ** 2, weights=areas)
    exceedance = None
    if grid.threshold is not None:
        chances = found.chance_above(grid.threshold)
        sure_share = float(np.average(chances >= SURE, weights=areas))
        exceedance = Exceedance(grid.threshold, float(np.average(chances, weights=areas)), sure_share)
    return MapAccuracy(float(np.sqrt(squared_error)), float(np.sqrt(squared_error + explained)), exceedance)


def _variance_factor(check: CrossValidation, site_weights: Array) -> float:
    """Half of the weight is spread equally, or a few outlying sites would decide it."""
    squares = check.z**2
    known = np.isfinite(squares)
    weights = site_weights + site_weights.mean()
    return float(np.average(squares[known], weights=weights[known])) if known.any() else 1.0


def _places_on(grid: KrigedMap, progress: Progress) -> Array:
    """In the mask, and with every covariate."""
    west, east, south, north = grid.frame.bounds
    for factor in _TRIES:
        count = factor * _PLACES
        xy = golden_lattice(np.arange(count), count) * (east - west, north - south) + (west, south)
        if grid.mask:
            xy = xy[grid.mask.holds(xy, progress)]
        if len(xy):
            xy = xy[np.isfinite(grid.kriging.covariates_at(xy, progress)).all(axis=0)]
        if 3 * len(xy) >= _PLACES:
            break
    return xy
