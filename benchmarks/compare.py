"""Runs each job on ours and on its peer, checks that the answers agree, and prints a Markdown table."""

from __future__ import annotations

import sys
from collections.abc import Callable

import datasets
import numpy as np
from harness import DATA, Measurement
from osgeo import gdal
from rows import FOUR, Row, ours, python_peer, r_peer, same, side_by_side
from whole_runs import WHOLE_RUNS
from without_blas import WITHOUT_BLAS


def local(job: str, mine: Measurement, peers: dict[str, Measurement], most: float) -> Row:
    """The statistics may differ by a constant factor, and the p-values by Monte Carlo error."""
    agree = all(
        np.corrcoef(mine.answer[0], theirs.answer[0])[0, 1] > 1 - 1e-9
        and np.abs(np.subtract(mine.answer[1], theirs.answer[1])).mean() < 0.01
        for theirs in peers.values()
    )
    fastest = min(peers, key=lambda name: peers[name].seconds)
    return Row(f"{job}, 100,000 polygons", mine, fastest, peers[fastest], most, agree)


def raster_variogram() -> Row:
    gdal.Translate(str(DATA / "raster_400.xyz"), str(datasets.raster(400)))
    theirs = r_peer("raster_variogram")
    agree = same(ours("raster_variogram", 400).answer, theirs.answer)
    return Row("Raster variogram, 4,096² cells", ours("raster_variogram", 4096), "gstat, 400² cells", theirs, 1, agree)


def poisson_field() -> Row:
    mine, theirs = ours("poisson_field"), r_peer("poisson_field")
    job = "Poisson regression with an exponential field, 200 sites"
    return Row(job, mine, "glmmTMB", theirs, 1 / 10, same(mine.answer, theirs.answer, 5e-3))


JOBS: dict[str, Callable[[], Row]] = {
    **WHOLE_RUNS,
    **WITHOUT_BLAS,
    "lisa": lambda: local(
        "LISA", ours("local", "LocalMoran"), {"pygeoda": python_peer("pygeoda_local", "local_moran")}, 1 / 100
    ),
    "gistar": lambda: local(
        "Gi*", ours("local", "GetisOrd"), {"pygeoda": python_peer("pygeoda_local", "local_gstar")}, 1 / 100
    ),
    "weighted": lambda: local(
        "LISA with inverse distance",
        ours("local", "LocalMoran", 1),
        {"esda": python_peer("esda_local", "moran")},
        1 / 5,
    ),
    "geary": lambda: local(
        "Local Geary",
        ours("local", "LocalGeary"),
        {"pygeoda": python_peer("pygeoda_local", "local_geary"), "esda": python_peer("esda_local", "geary")},
        1 / 5,
    ),
    "moran": lambda: side_by_side(
        "Moran's I, 100,000 polygons, 999 permutations", ours("moran"), "esda", python_peer("esda_moran"), 1 / 4
    ),
    "queen": lambda: side_by_side(
        "Queen neighbors, 100,000 polygons", ours("queen"), "pygeoda", python_peer("pygeoda_queen"), 1
    ),
    "variogram": lambda: side_by_side(
        "Variogram, 20,000 points", ours("point_variogram"), "gstat", r_peer("variogram"), 1 / 4
    ),
    "directions": lambda: side_by_side(
        "The same, four directions", ours("point_variogram", *FOUR), "gstat", r_peer("variogram", *FOUR), 1 / 8
    ),
    "rastervariogram": raster_variogram,
    "kriging": lambda: side_by_side(
        "Kriging, 20,000 points to 500² cells, 32 nearest", ours("kriged_surface"), "gstat", r_peer("kriging"), 1 / 4
    ),
    "mantelcorrelogram": lambda: side_by_side(
        "Mantel correlogram, 1,000 sites, 999 permutations",
        ours("mantel_correlogram"),
        "vegan",
        r_peer("mantel_correlogram"),
        1 / 100,
    ),
    "mantel": lambda: side_by_side(
        "Mantel test, 2,000 sites, 999 permutations", ours("mantel_test"), "scikit-bio", python_peer("skbio_mantel"), 1
    ),
    "sar": lambda: side_by_side("SAR error model, 25,000 points", ours("sar"), "spatialreg", r_peer("sar"), 1),
    "poisson": poisson_field,
}


def main(names: list[str]) -> int:
    DATA.mkdir(parents=True, exist_ok=True)
    for n in (1000, 2000, 10_000, 20_000, 25_000, 100_000, 1_000_000):
        datasets.points(n)
    for suffix in ("gpkg", "shp"):
        datasets.polygons(100_000, suffix)
    print("| job | ours | peer | theirs | ratio | target | met | answers agree |\n" + "|---" * 8 + "|")
    rows = []
    for name in names or JOBS:
        rows.append(JOBS[name]())
        print(rows[-1], flush=True)
    return int(not all(row.agree for row in rows))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
