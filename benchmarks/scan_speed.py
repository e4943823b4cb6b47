"""Times the whole scan tool on 3,000 districts with 999 maps, against cumulative sums over every circle in numpy."""

from __future__ import annotations

import resource
import time
from collections.abc import Callable
from typing import Any

import harness  # noqa: F401 - makes the checkout importable
import numpy as np
from maps import layer_of, scatter
from scipy.spatial.distance import cdist
from spatial_autocorrelation import frames

DISTRICTS = 3000
MAPS = 999


def plain_maxima(xy: Any, people: Any, maps: Any) -> Any:
    """Each map's largest score. All maps go at once, and only circles with an excess are scored."""
    total = maps[0].sum()
    maxima = np.zeros(len(maps))
    x_log_x = np.arange(total + 1) * np.log(np.maximum(np.arange(total + 1), 1))
    own_part = x_log_x + x_log_x[::-1]  # a table of what depends on the count alone saves the logarithms
    for order in np.argsort(cdist(xy, xy), axis=1):
        expected = total * np.cumsum(people[order]) / people.sum()
        expected = expected[expected <= total / 2]
        inside = np.cumsum(maps[:, order[: len(expected)]], axis=1)
        scores = own_part[inside] - inside * np.log(expected / (total - expected)) - total * np.log(total - expected)
        maxima = np.maximum(maxima, np.where(inside > expected, scores, 0).max(axis=1))
    return maxima


def timed(work: Callable[[], Any]) -> tuple[Any, float, float]:
    """The result, and the seconds on the clock and of the processor."""
    wall = time.perf_counter()
    processor = time.process_time()
    return work(), time.perf_counter() - wall, time.process_time() - processor


def main() -> None:
    random = np.random.default_rng(0)
    xy = scatter(random, DISTRICTS)
    people = np.ceil(random.lognormal(9, 0.7, DISTRICTS))
    risk = np.ones(DISTRICTS)
    risk[np.argsort(cdist(xy[:1], xy)[0])[:30]] = 1.5  # with a cluster, no test can stop early
    cases = random.poisson(0.002 * people * risk)
    layer = layer_of(xy, cases=cases, people=people)
    result, wall, processor = timed(lambda: frames.scan(layer, "cases", "people", permutations=MAPS))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    maps = np.vstack([cases, random.multinomial(cases.sum(), people / people.sum(), MAPS)])
    maxima, plain_wall, plain_processor = timed(lambda: plain_maxima(xy, people, maps))
    print(f"ours:  {wall:.1f} s, {processor:.1f} s of CPU, {megabytes:.0f} MB, score {result.statistic:.6f}")
    print(f"numpy: {plain_wall:.1f} s, {plain_processor:.1f} s of CPU, score {maxima[0]:.6f}")
    print(f"ratio: {plain_wall / wall:.1f} by the clock, {plain_processor / processor:.1f} by CPU")


if __name__ == "__main__":
    main()
