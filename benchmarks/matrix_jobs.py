"""Default runs that lean on matrix products, to be timed on a numpy with BLAS and on one without."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from typing import Any

import harness
import numpy as np
from maps import layer_of
from spatial_autocorrelation import frames


def sites(n: int, fields: int = 2) -> Any:
    """Patchy fields f0, f1… with noise, and counts that follow the first."""
    random = np.random.default_rng(0)
    xy = random.uniform(0, 10_000, (n, 2))
    waves = np.cos(xy @ random.normal(0, 1 / 600, (2, 60)) + random.uniform(0, 7, 60))
    values = waves @ random.normal(0, 30**-0.5, (60, fields)) + random.normal(0, 0.5, (n, fields))
    columns = {f"f{number}": column for number, column in enumerate(values.T)}
    return layer_of(xy, **columns, count=random.poisson(np.exp(values[:, 0])))


def names(count: int) -> list[str]:
    return [f"f{number}" for number in range(count)]


# For each, the number of sites and of fields, and the run, which gives a figure that both sides must agree on.
JOBS: dict[str, tuple[int, int, Callable[[Any], float]]] = {
    "kriging": (1000, 1, lambda layer: frames.kriging(layer, "f0").map_rmse),
    "local-kriging": (5000, 1, lambda layer: frames.kriging(layer, "f0").map_rmse),
    "eigenvectormaps": (1000, 20, lambda layer: len(frames.eigenvectormaps(layer, names(20)).table.columns)),
    "regression": (700, 2, lambda layer: frames.regression(layer, "f0", ["f1"]).aic),
    "large-regression": (10_000, 2, lambda layer: frames.regression(layer, "f0", ["f1"]).aic),
    "counts": (400, 2, lambda layer: frames.regression(layer, "count", ["f1"], family="poisson").aic),
    "moran": (50_000, 1, lambda layer: frames.moran(layer, "f0").p_permutation),
    "mantel": (2000, 2, lambda layer: frames.mantel(layer, names(2)).statistic),
    "mantelcorrelogram": (1000, 2, lambda layer: frames.mantelcorrelogram(layer, names(2)).table["p"].sum()),
    "correlogram": (3000, 1, lambda layer: frames.correlogram(layer, "f0").moran.p.sum()),
    "splinecorrelogram": (1500, 1, lambda layer: frames.splinecorrelogram(layer, ["f0"]).table["corr"].sum()),
    "variogram": (5000, 1, lambda layer: frames.variogram(layer, "f0").range),
    "correlationtest": (3000, 2, lambda layer: frames.correlationtest(layer, "f0", "f1").p_value),
    "synchrony": (500, 30, lambda layer: frames.synchrony(layer, names(30)).mean_r),
    "multispati": (10_000, 50, lambda layer: frames.multispati(layer, names(50)).statistic),
    "survey": (600, 1, lambda layer: frames.survey(layer, "f0").area_mean),
    "simulate": (2500, 1, lambda layer: frames.simulate(layer, range=2000).sum(numeric_only=True).sum()),
    "explore": (10_000, 1, lambda layer: frames.explore(layer, "f0").range),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    n, fields, job = JOBS[sys.argv[1]]
    layer = sites(n, fields)
    harness.report_best(lambda: job(layer), float)
