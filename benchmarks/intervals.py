"""How often the 95% confidence intervals of I and c hold the statistic's mean over maps of one process.

Seeded. Run with /usr/bin/python3.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import harness  # noqa: F401 - makes the checkout importable
import numpy as np
from maps import SHAPES, fields, layer_of, scatter
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.connecting import connect
from spatial_autocorrelation.algorithms.indicators.global_indicators import geary, moran
from spatial_autocorrelation.algorithms.options import ClassRule, NeighborRule, Significance
from spatial_autocorrelation.algorithms.structure.correlogram import correlogram

MAPS, NORMAL = 100, Significance(0)
PROCESSES = ((150, 0), (150, 300), (150, 1000), (400, 150))  # sites, and the range in an area 1,000 wide


def covered(statistic: Any, low: Any, high: Any) -> str:
    known, mean = np.isfinite(low), np.mean(statistic, axis=0)
    return f"{np.mean(((low <= mean) & (mean <= high))[known]):.0%}"


def shares(n: int, reach: float, shape: str) -> list[str]:
    random = np.random.default_rng([n, reach])
    layer = layer_of(scatter(random, n), a=random.normal(size=n))
    sample = frames.correlogram(layer, "a", permutations=0).pairs.data
    maps = (1.0 * SHAPES[shape](values) for values in fields(random, sample.xy, reach, MAPS, 0.3))
    samples, weights = (
        [sample.with_values(values) for values in maps if np.ptp(values)],
        connect(sample, NeighborRule()),
    )
    found = []
    for statistic in (moran, geary):
        results = [statistic(replace(weights, data=each), NORMAL) for each in samples]
        value, variance, low, high = np.transpose([(each.statistic, each.variance, *each.interval) for each in results])
        found += [covered(value, low, high), covered(value, value - 1.96 * variance**0.5, value + 1.96 * variance**0.5)]
    curves = [correlogram(each, ClassRule(count=8, max_distance=800), NORMAL, with_intervals=True) for each in samples]
    by_class = np.array([(each.moran.statistic, *each.moran_interval) for each in curves])
    return [*found, covered(*by_class.transpose(1, 0, 2))]


if __name__ == "__main__":
    for n, reach in PROCESSES:
        columns = map(", ".join, zip(*(shares(n, reach, shape) for shape in SHAPES)))
        print(f"| {n} | {reach / 1000:g} | " + " | ".join(columns) + " |", flush=True)
