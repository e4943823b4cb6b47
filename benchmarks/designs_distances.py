"""Claims that rest on distances along a river, and the interval of Mantel's slope. See designs.py."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import geopandas
import numpy as np
from designs import Design, frames, print_rows
from maps import Random
from scipy.spatial.distance import cdist, pdist
from shapely.geometry import LineString

CRS = "EPSG:32631"
ORIGIN = np.array([500_000.0, 5_000_000.0])
BENDS = [(x, 100 * row) for row in range(10) for x in ((0, 1000), (1000, 0))[row % 2]]
RIVER = LineString(ORIGIN + BENDS)
LINES = geopandas.GeoDataFrame(geometry=[RIVER], crs=CRS)
LOCI = [f"locus{number}" for number in range(10)]


def river_sites(random: Random, reach: float) -> Any:
    """80 sites, placed with errors of 5 m. Two fields are correlated along the river, with this practical range."""
    along = random.uniform(0, RIVER.length, 80)
    correlation = np.exp(-3 * np.abs(along[:, None] - along) / reach) + 1e-9 * np.eye(80)
    v, w = (np.linalg.cholesky(correlation) @ random.normal(size=(80, 2))).T
    xy = np.array([RIVER.interpolate(distance).coords[0] for distance in along]) + random.normal(0, 5, (80, 2))
    return geopandas.GeoDataFrame({"v": v, "w": w}, geometry=geopandas.points_from_xy(*xy.T), crs=CRS)


def along_river(tool: Callable[..., Any], fields: list[Any], p: str, reach: float, random: Random) -> bool:
    return tool(river_sites(random, reach), *fields, network=LINES).values[p] <= 0.05


def survey(random: Random, xy: Any, count: int, clumps: int) -> Any:
    """So many of the places, at random or in clumps."""
    chosen = random.choice(len(xy), clumps or count, replace=False)
    return np.argsort(cdist(xy, xy[chosen]).min(axis=1))[:count] if clumps else chosen


def slope_is_covered(count: int, clumps: int, random: Random) -> bool:
    """The truth is the mean slope of many such surveys of one landscape."""
    xy = random.uniform(0, 1000, (1500, 2))
    waves = random.normal(0, 1 / 400, (len(LOCI), 2, 30))
    loci = np.cos(xy @ waves + random.uniform(0, 7, (len(LOCI), 1, 30))).sum(axis=2).T / 4
    loci += random.normal(0, 0.5, loci.shape)
    surveys = [survey(random, xy, count, clumps) for _ in range(200)]
    truth = np.mean([np.polyfit(np.log(pdist(xy[sites])), pdist(loci[sites]), 1)[0] for sites in surveys])
    chosen = survey(random, xy, count, clumps)
    points = geopandas.points_from_xy(*(ORIGIN + xy[chosen]).T)
    layer = geopandas.GeoDataFrame(dict(zip(LOCI, loci[chosen].T)), geometry=points, crs=CRS)
    values = frames.mantel(layer, LOCI, dissimilarity="euclidean", log_distance=True, permutations=0).values
    return values["slope_low"] <= truth <= values["slope_high"]


NOISE = "noise at 80 sites on a winding river"
PATCHES = "patches of 600 m along that river"
TESTS = {
    "`moran` finds a pattern": (frames.moran, ["v"], "p_permutation"),
    "`correlogram` finds one": (frames.correlogram, ["v"], "p_global"),
    "`mantelcorrelogram` finds one": (frames.mantelcorrelogram, [["v", "w"]], "p_global"),
}
RELATED = partial(along_river, frames.mantel, [["v"], ["w"]], "p_independent", 3000)
COVERED = "the slope's 95% interval holds the mean of such surveys"
DESIGNS = [
    *(Design(NOISE, claim, False, 100, partial(along_river, *test, 1e-3)) for claim, test in TESTS.items()),
    *(Design(PATCHES, claim, True, 20, partial(along_river, *test, 600)) for claim, test in TESTS.items()),
    Design("two unrelated fields with patches of 3 km along it", "`mantel` relates them", False, 100, RELATED),
    Design("10 random sites", COVERED, True, 100, partial(slope_is_covered, 10, 0)),
    Design("40 random sites", COVERED, True, 100, partial(slope_is_covered, 40, 0)),
    Design("40 sites in 5 clumps", COVERED, True, 100, partial(slope_is_covered, 40, 5)),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
