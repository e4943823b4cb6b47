"""Times `ripley` against spatstat's `envelope`: 10,000 events in the gorilla sanctuary, 199 maps, the same distances.

spatstat simulates only a few maps, and its time is scaled up from those. It needs R with spatstat and sf.
"""

from __future__ import annotations

import resource
import subprocess
import tempfile
import time
from pathlib import Path

import geopandas
import harness
import numpy as np
from shapely.vectorized import contains
from spatial_autocorrelation import frames

EVENTS = 10_000
MAPS = 199
PEER_MAPS = 4
SANCTUARY = harness.ROOT / "examples" / "data" / "gorilla_sanctuary.gpkg"
PEER = """
suppressMessages({library(spatstat); library(sf)})
given <- commandArgs(TRUE)
xy <- read.table(given[1])
events <- ppp(xy[, 1], xy[, 2], window = as.owin(st_geometry(st_read(given[2], quiet = TRUE))))
took <- system.time(found <- envelope(
  events, Kest, nsim = as.integer(given[3]), fix.n = TRUE, correction = "translate", verbose = FALSE,
  r = seq(0, as.numeric(given[4]), length = 51)
))
cat(took[["elapsed"]], took[["user.self"]] + took[["sys.self"]], found$obs[-1])
"""


def main() -> None:
    boundary = geopandas.read_file(SANCTUARY)
    xy = np.random.default_rng(0).uniform(*boundary.total_bounds.reshape(2, 2), (3 * EVENTS, 2))
    xy = xy[contains(boundary.unary_union, *xy.T)][:EVENTS]
    events = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(*xy.T), crs=boundary.crs)
    start = np.array([time.perf_counter(), time.process_time()])
    columns = frames.ripley(events, boundary, permutations=MAPS).details.columns()
    ours = np.array([time.perf_counter(), time.process_time()]) - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(f"{folder}/xy.txt", xy)
        Path(folder, "peer.R").write_text(PEER)
        arguments = [f"{folder}/peer.R", f"{folder}/xy.txt", SANCTUARY, PEER_MAPS, columns["distance"][-1]]
        said = subprocess.run(["Rscript", *map(str, arguments)], capture_output=True, text=True, check=True).stdout
    numbers = np.array(said.split(), float)
    peer = numbers[:2] * (MAPS + 1) / (PEER_MAPS + 1)
    print(
        f"Up to {columns['distance'][-1]:g} m, K differs by at most {np.abs(columns['k'] / numbers[2:] - 1).max():.2%}."
    )
    print(f"ours: {ours[0]:.1f} s, {ours[1]:.1f} s of CPU, {megabytes:.0f} MB")
    print(f"spatstat, scaled from {PEER_MAPS} maps: {peer[0]:.0f} s, {peer[1]:.0f} s of CPU")
    print(f"ratio: {peer[0] / ours[0]:.1f}, and by CPU {peer[1] / ours[1]:.1f}")


if __name__ == "__main__":
    main()
