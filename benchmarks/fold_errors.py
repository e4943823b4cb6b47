"""How near each kind of folds comes to a map's true error, for several sampling designs and models.

Seeded. Run with /usr/bin/python3. An argument sets the number of maps.
"""

from __future__ import annotations

import sys
import warnings
from typing import Any

import geopandas
import harness  # noqa: F401 - makes the checkout importable
import numpy as np
from maps import SIDE, Random, fields, layer_of, scatter
from scipy.spatial.distance import cdist
from shapely.geometry import box
from spatial_autocorrelation import frames

SITES, PLACES, FOLDS = 200, 400, 5
SQUARE = geopandas.GeoDataFrame(geometry=[box(0, 0, SIDE, SIDE)])
PLOTS = (np.argwhere(np.ones((5, 5))) + 0.5) * SIDE / 5
KINDS = {
    "default": {"area": SQUARE},
    "default, with no area": {},
    "blocks": {"area": SQUARE, "method": "blocks", "field": "v"},
}


def clusters(random: Random, count: int, spread: float) -> Any:
    xy = scatter(random, count)[np.arange(SITES) % count] + random.normal(0, spread, (SITES, 2))
    return SIDE - np.abs(SIDE - np.abs(xy))


DESIGNS = {
    "random": lambda random: scatter(random, SITES),
    "40 loose clusters": lambda random: clusters(random, 40, 25),
    "20 tight clusters": lambda random: clusters(random, 20, 10),
    "8 clusters": lambda random: clusters(random, 8, 30),
    "25 plots on a grid": lambda random: np.repeat(PLOTS, 8, axis=0) + random.normal(0, 5, (SITES, 2)),
    "one corner": lambda random: scatter(random, SITES) * 0.4,
}


def kriged(known: Any, values: Any, wanted: Any) -> Any:
    """Around the sample's mean, with a covariance that is only roughly right."""
    among, beside = (np.exp(-cdist(each[:, :2], known[:, :2]) / 100) for each in (known, wanted))
    return values.mean() + beside @ np.linalg.solve(among + 0.2 * np.eye(len(known)), values - values.mean())


def learned(known: Any, values: Any, wanted: Any) -> Any:
    """The mean of the five sites with the most similar covariates, which like a forest can memorise places."""
    return values[np.argsort(cdist(wanted[:, 2:], known[:, 2:]), axis=1)[:, :5]].mean(axis=1)


def ratios(random: Random, design: Any) -> Any:
    """For each model, each kind of folds' root mean square error over the map's."""
    xy = np.vstack([design(random), scatter(random, PLACES)])
    *covariates, rest = fields(random, xy, random.uniform(200, 600), 5)
    truth = (covariates[0] + np.abs(covariates[1])) / 2 + rest + random.normal(0, 0.3, len(xy))
    table = np.column_stack([xy, *covariates])
    known, values, layer = table[:SITES], truth[:SITES], layer_of(xy[:SITES], v=truth[:SITES])
    splits = [random.permutation(SITES) % FOLDS]
    splits += [frames.folds(layer, folds=FOLDS, **options)["fold"].to_numpy(int) for options in KINDS.values()]

    def estimate(model: Any, folds: Any) -> float:
        tests = (folds == fold for fold in set(folds))
        return np.sqrt(
            sum(((model(known[~out], values[~out], known[out]) - values[out]) ** 2).sum() for out in tests) / SITES
        )

    return [
        np.array([estimate(model, folds) for folds in splits])
        / np.sqrt(np.mean((model(known, values, table[SITES:]) - truth[SITES:]) ** 2))
        for model in (kriged, learned)
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", frames.AnalysisWarning)
    print("| " + " | ".join(["sites", "model", "random folds", *KINDS]) + " |\n" + "|---" * (3 + len(KINDS)) + "|")
    for name, design in DESIGNS.items():
        seeds = ([*name.encode(), number] for number in range(int(sys.argv[1]) if sys.argv[1:] else 30))
        misses = np.array([ratios(np.random.default_rng(seed), design) for seed in seeds]) - 1
        for model, own in zip(("kriging", "nearest in covariates"), misses.swapaxes(0, 1)):
            cells = [f"{np.abs(each).mean():.0%} ({each.mean():+.0%})".replace("-", "−") for each in own.T]
            print("| " + " | ".join([name, model, *cells]) + " |", flush=True)
