"""CPU time of Moran's I at 100,000 sites, with the nearest neighbors along 50,000 streets and in the plane."""

from __future__ import annotations

import time

import geopandas
import harness  # noqa: F401 - makes the checkout importable
import numpy as np
from shapely.geometry import LineString
from spatial_autocorrelation import frames

CRS = "EPSG:32631"
CORNERS = 159  # to a side
SITES = 100_000


def main() -> None:
    random = np.random.default_rng(0)
    grid = np.stack(np.meshgrid(np.arange(CORNERS), np.arange(CORNERS)), -1) * 100.0 + (500_000, 5_000_000)
    grid += random.normal(0, 10, grid.shape)
    starts = np.vstack([grid[:-1].reshape(-1, 2), grid[:, :-1].reshape(-1, 2)])
    ends = np.vstack([grid[1:].reshape(-1, 2), grid[:, 1:].reshape(-1, 2)])
    streets = geopandas.GeoDataFrame(geometry=[LineString(pair) for pair in zip(starts, ends)], crs=CRS)
    chosen = random.integers(len(starts), size=SITES)
    xy = starts[chosen] + random.random((SITES, 1)) * (ends - starts)[chosen] + random.normal(0, 5, (SITES, 2))
    sites = geopandas.GeoDataFrame({"v": xy[:, 0]}, geometry=geopandas.points_from_xy(*xy.T), crs=CRS)
    frames.moran(sites[:100], "v", progress=False)  # loads the libraries
    for decay in ("none", 1):
        seconds = []
        for network in (streets, None):
            start = time.process_time()
            frames.moran(sites, "v", network=network, decay=decay, progress=False)
            seconds.append(time.process_time() - start)
        along, plane = seconds
        print(f"decay {decay}: along streets {along:.1f} s, in the plane {plane:.1f} s, ratio {along / plane:.1f}")


if __name__ == "__main__":
    main()
