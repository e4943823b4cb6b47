"""Times `screen` on 1,000 fields at 5,000 sites, against esda's Moran in a loop with 999 permutations.

    /usr/bin/python3 benchmarks/screen_speed.py PYTHON_WITH_ESDA

esda is timed on 20 fields, without its neighbors, and scaled to 1,000. It gives no reach and no clusters, so the maps
with patterns are timed both without those and with the default.
"""

from __future__ import annotations

import json
import resource
import subprocess
import sys
import time
import warnings
from typing import Any

import harness  # noqa: F401 - makes the checkout importable
import numpy as np
from maps import Random, layer_of, scatter
from spatial_autocorrelation import frames

SITES = 5000
FIELDS = 1000
PEER_FIELDS = 20
# Patterned fields, the map's seed, and patterns to describe. Noise takes longest when a field lands near the threshold.
RUNS = [(0, 0, None), (0, 1, None), (0, 2, None), (3, 3, 0), (3, 3, None), (300, 4, 0), (300, 4, None)]
PEER = f"""
import json, time, esda, libpysal, numpy
random = numpy.random.default_rng(0)
weights = libpysal.weights.KNN.from_array(random.uniform(size=({SITES}, 2)), k=8)
values = random.normal(size=({PEER_FIELDS}, {SITES}))
esda.Moran(values[0], weights, permutations=9)
wall, cpu = time.perf_counter(), time.process_time()
for field in values:
    esda.Moran(field, weights, permutations=999)
print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu]))
"""


def layer_with(random: Random, patterned: int) -> Any:
    """Noise, of which some fields also have waves that explain from 5% to 80% of their variance."""
    xy = scatter(random, SITES)
    values = random.normal(size=(FIELDS, SITES))
    for field in values[:patterned]:
        waves = np.cos(xy @ random.normal(0, 0.02, (2, 30)) + random.uniform(0, 2 * np.pi, 30)).sum(axis=1)
        share = random.uniform(0.05, 0.8)
        field += np.sqrt(share / (1 - share)) * waves / waves.std()
    return layer_of(xy, **{f"f{number}": field for number, field in enumerate(values)})


def main() -> None:
    warnings.simplefilter("ignore", frames.AnalysisWarning)
    timed = subprocess.run([sys.argv[1], "-c", PEER], capture_output=True, text=True, check=True)
    peer_wall, peer_cpu = np.array(json.loads(timed.stdout)) * FIELDS / PEER_FIELDS
    print(f"esda, scaled from {PEER_FIELDS} fields: {peer_wall:.0f} s, {peer_cpu:.0f} s of CPU\n")
    print("| patterned | described | found | seconds | times faster | CPU seconds | by CPU |\n" + "|---" * 7 + "|")
    for patterned, seed, described in RUNS:
        layer = layer_with(np.random.default_rng(seed), patterned)
        started = np.array([time.perf_counter(), time.process_time()])
        result = frames.screen(layer, described=described, progress=False)
        wall, cpu = np.array([time.perf_counter(), time.process_time()]) - started
        counts = f"{patterned} | {result.table['high'].count()} | {result.significant}"
        print(f"| {counts} | {wall:.1f} | {peer_wall / wall:.0f} | {cpu:.1f} | {peer_cpu / cpu:.0f} |", flush=True)
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
