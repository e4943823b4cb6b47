"""Our side of each job, in QGIS's own Python. Reading the data is not timed, on either side."""

from __future__ import annotations

import sys
from dataclasses import replace

import datasets
import numpy as np
from harness import report_best
from osgeo import gdal, ogr
from scipy.spatial.distance import cdist
from spatial_autocorrelation.algorithms import options as o
from spatial_autocorrelation.algorithms.allocator import reuse_freed_blocks
from spatial_autocorrelation.algorithms.blas import one_thread
from spatial_autocorrelation.algorithms.data.sample import Features, make_sample
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.algorithms.grids.grid import Frame, Raster, make_grid
from spatial_autocorrelation.algorithms.indicators import global_indicators, local_indicators
from spatial_autocorrelation.algorithms.indicators.local_analysis import analyse_locally
from spatial_autocorrelation.algorithms.models.autoregressive import fit_sar
from spatial_autocorrelation.algorithms.models.count_regression import count_regression
from spatial_autocorrelation.algorithms.models.design import make_design
from spatial_autocorrelation.algorithms.models.kriged_map import KrigedMap
from spatial_autocorrelation.algorithms.models.kriging_model import kriging
from spatial_autocorrelation.algorithms.neighbors.build import build_weights
from spatial_autocorrelation.algorithms.neighbors.graph import in_layer_order
from spatial_autocorrelation.algorithms.structure import dissimilarity, mantel
from spatial_autocorrelation.algorithms.structure.mantel_correlogram import mantel_correlogram as correlogram_of_matrix
from spatial_autocorrelation.algorithms.structure.variogram import variogram

SMALLER_TAIL = o.Significance(alternative=o.Alternative.SMALLER_TAIL, correction=o.Correction.FDR)


def polygons() -> Features:
    dataset = ogr.Open(str(datasets.polygons(100_000)))
    wkb, values = zip(*((bytes(row.GetGeometryRef().ExportToWkb()), row["v"]) for row in dataset.GetLayer()))
    return Features("polygons", Shapes.from_wkb(wkb), {"v": np.array(values)})


def points(n: int) -> Features:
    xy, columns = datasets.sites(n)
    return Features("points", Shapes.from_points(xy), columns)


def local(kind: str, decay: str = "0") -> None:
    weights = build_weights(make_sample(polygons(), ["v"]), o.NeighborRule(decay=o.Decay(int(decay))))
    indicator = getattr(local_indicators, kind)

    def answer(result: object) -> list[np.ndarray]:
        return [weights.data.expand(column) for column in (result.block.statistic, result.block.p)]

    report_best(lambda: analyse_locally(indicator(replace(weights)), SMALLER_TAIL), answer)


def moran() -> None:
    weights = build_weights(make_sample(polygons(), ["v"]))
    report_best(lambda: global_indicators.moran(replace(weights)), lambda result: [result.statistic, result.variance])


def queen() -> None:
    features = polygons()
    report_best(
        lambda: build_weights(make_sample(replace(features, shapes=replace(features.shapes)), [])),
        lambda weights: weights.data.expand(weights.count),
    )


def point_variogram(*directions: str) -> None:
    features, classes = (
        points(20_000),
        o.ClassRule(count=15, max_distance=47_000, directions=tuple(map(float, directions))),
    )
    report_best(lambda: variogram(make_sample(features, ["v"]), classes), lambda result: result.gamma)


def raster_variogram(side: str) -> None:
    values = gdal.Open(str(datasets.raster(int(side)))).ReadAsArray().astype(float)
    raster = Raster.from_array(np.where(values == -9999, np.nan, values), Frame(*values.shape, 0, 0, 10, 10))
    classes = o.ClassRule(count=15, max_distance=4.7001 * int(side))
    report_best(lambda: variogram(make_grid(raster), classes), lambda result: result.gamma)


def kriged_surface() -> None:
    features, rule = points(20_000), o.ModelRule(o.Shape.EXPONENTIAL, nugget=1.2, partial_sill=1, range=6000)
    frame = Frame(500, 500, 400_000, 5_100_000, 200, 200)
    with one_thread():
        report_best(
            lambda: list(KrigedMap(kriging(make_sample(features, ["v"]), rule, neighbors=32), frame).strips()),
            lambda strips: np.concatenate(strips, axis=1).ravel(),
        )


def mantel_correlogram() -> None:
    sample = make_sample(points(1000), ["v", "u"])
    matrix = dissimilarity.dissimilarities(sample, sample.names, o.Dissimilarity.EUCLIDEAN)
    classes = o.ClassRule(count=20, max_distance=120_000)
    report_best(lambda: correlogram_of_matrix(sample, matrix, classes), lambda result: result.tests.statistic)


def mantel_test() -> None:
    sample = make_sample(points(2000), ["v", "u"])
    matrices = (
        dissimilarity.dissimilarities(sample, sample.names, o.Dissimilarity.EUCLIDEAN),
        dissimilarity.geographic_distances(sample),
    )
    report_best(lambda: mantel.mantel_test(*matrices), lambda result: [result.statistic])


def sar() -> None:
    design = make_design(points(25_000), "v", ["u"])
    weights = build_weights(design.sample, o.NeighborRule(o.Neighbors.DELAUNAY))
    np.savetxt("links.csv", np.transpose(in_layer_order(weights).nonzero()) + 1, "%d", ",")
    report_best(
        lambda: fit_sar(design, weights.matrix), lambda fit: [fit.spatial_parameter, *fit.estimates, *fit.errors]
    )


def poisson_field() -> None:
    xy, random = datasets.sites(200)[0] / 1000, np.random.default_rng(0)
    field, u = random.multivariate_normal(np.zeros(200), np.exp(-cdist(xy, xy) / 13), 2, method="cholesky")
    columns = {"v": random.poisson(np.exp(1 + field + u / 2)), "u": u}
    np.savetxt("counts.csv", np.column_stack([xy, *columns.values()]), "%.17g", ",", header="x,y,v,u", comments="")
    design = make_design(Features("counts", Shapes.from_points(xy), columns), "v", ["u"], family=o.Family.POISSON)
    report_best(
        lambda: count_regression(design, build_weights(design.sample), o.RegressionModel.EXPONENTIAL, False).chosen,
        lambda fit: [fit.log_likelihood, *fit.estimates, *fit.errors],
    )


if __name__ == "__main__":
    reuse_freed_blocks()  # as every run does
    globals()[sys.argv[1]](*sys.argv[2:])
