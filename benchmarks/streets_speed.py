"""Hot spots of 100,000 events on 50,000 streets, against the same events in the plane. Both run in qgis_process."""

from __future__ import annotations

import resource
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from harness import DATA, measure_tool
from maps import layer_of
from profiles import Profile
from street_maps import Town

EVENTS = 100_000
SIDE = 171  # junctions, which gives about 50,000 streets
CRS = 32631
REPEATS = 2


def write_inputs() -> None:
    random = np.random.default_rng(0)
    town = Town(Town.drawn(random, SIDE).blocks + (490_000, 5_000_000))
    events = layer_of(random.normal(town.geocoded(random, EVENTS, 0.1), 3))
    DATA.mkdir(parents=True, exist_ok=True)
    town.layer().set_crs(CRS).to_file(DATA / "streets.gpkg")
    events.set_crs(CRS, allow_override=True).to_file(DATA / "street_events.gpkg")


def best_run(profile: Any, **parameters: Any) -> tuple[float, float, float]:
    """The least wall seconds, CPU seconds and megabytes of a few runs."""
    runs = []
    for _ in range(REPEATS):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        with tempfile.TemporaryDirectory() as folder:
            files = {"INPUT": DATA / "street_events.gpkg", "OUTPUT": Path(folder, "spots.gpkg")}
            run = measure_tool(profile, "autocorr:incidenthotspots", **files, **parameters)
        runs.append((run.seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, run.megabytes))
    return tuple(np.min(runs, axis=0))


def main() -> None:
    write_inputs()
    with tempfile.TemporaryDirectory() as folder:
        profile = Profile(Path(folder))
        streets = best_run(profile, NETWORK=DATA / "streets.gpkg")
        plane = best_run(profile)
    for name, run in (("on streets", streets), ("in the plane", plane)):
        print(f"{name}: {run[0]:.1f} s, {run[1]:.1f} s of CPU, {run[2]:.0f} MB")
    print(f"ratio: {streets[0] / plane[0]:.2f}, and {streets[1] / plane[1]:.2f} in CPU time; the target is 3")


if __name__ == "__main__":
    main()
