"""Whole calls of the Python API, from a GeoDataFrame to the result."""

from __future__ import annotations

import sys
import warnings
from typing import Any

import geopandas
import numpy as np
from harness import ROOT, report_best
from maps import layer_of
from spatial_autocorrelation import frames


def points(n: int) -> Any:
    table = np.loadtxt(f"points_{n}.csv", delimiter=",", skiprows=1)
    return layer_of(table[:, :2], v=table[:, 2])


def lisa() -> None:
    layer = geopandas.read_file("polygons_100000.gpkg")
    report_best(lambda: frames.lisa(layer, "v"), lambda result: result["lisa_p"].to_numpy() / 2)


def lisa_of_points(n: str) -> None:
    layer = points(int(n))
    report_best(lambda: frames.lisa(layer, "v"), lambda result: result["lisa_i"].to_numpy()[:10_000])


def explore(n: str) -> None:
    layer = points(int(n))
    report_best(lambda: frames.explore(layer, "v"), lambda result: result.p_anisotropy)


def correlogram() -> None:
    layer = points(10_000)
    report_best(lambda: frames.correlogram(layer, "v", classes=26), lambda result: result.moran.statistic)


def spline() -> None:
    layer = points(2000)
    report_best(
        lambda: frames.splinecorrelogram(layer, "v", max_distance=200_000),
        lambda result: result.table["corr"].to_numpy(),
    )


def mites() -> None:
    layer = geopandas.read_file(ROOT / "examples/data/mite.gpkg")
    report_best(lambda: frames.splinecorrelogram(layer, "LRUG"), lambda result: result.table["corr"].to_numpy())


def meuse() -> None:
    layer = geopandas.read_file(ROOT / "examples/data/meuse.gpkg")
    report_best(lambda: frames.regression(layer, "log_zinc", ["elev"]), lambda result: result.chosen.estimates)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    globals()[sys.argv[1]](*sys.argv[2:])
