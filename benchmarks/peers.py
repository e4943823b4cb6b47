"""The Python peers' side of each job, at their fastest settings and on both cores. Compiling is not timed."""

from __future__ import annotations

import sys
import warnings
from typing import Any

import numpy as np
from harness import report_best


def geoda() -> tuple[Any, Any]:
    import pygeoda

    return pygeoda, pygeoda.open("polygons_100000.shp")


def pygeoda_local(name: str) -> None:
    pygeoda, layer = geoda()
    weights, values = pygeoda.queen_weights(layer), layer.GetRealCol("v")
    settings = {"permutations": 9999, "permutation_method": "lookup-table", "cpu_threads": 2}
    report_best(
        lambda: getattr(pygeoda, name)(weights, values, **settings),
        lambda result: [result.lisa_values(), result.lisa_pvalues()],
    )


def pygeoda_whole() -> None:
    import geopandas
    import pygeoda

    frame = geopandas.read_file("polygons_100000.gpkg")

    def work() -> Any:
        settings = {"permutations": 9999, "permutation_method": "lookup-table", "cpu_threads": 2}
        result = pygeoda.local_moran(pygeoda.queen_weights(pygeoda.open(frame)), frame["v"].tolist(), **settings)
        result.lisa_fdr(0.05)
        result.lisa_clusters()
        return result

    report_best(work, lambda result: result.lisa_pvalues())


def pygeoda_queen() -> None:
    pygeoda, layer = geoda()
    report_best(
        lambda: pygeoda.queen_weights(layer),
        lambda weights: [len(weights.get_neighbors(row)) for row in range(layer.num_obs)],
    )


def pysal(inverse_distance: bool = False) -> tuple[np.ndarray, Any]:
    import geopandas
    from libpysal.weights import Queen, W

    layer = geopandas.read_file("polygons_100000.gpkg")
    weights, xy = Queen.from_dataframe(layer, use_index=False), layer.centroid.get_coordinates().to_numpy()
    if inverse_distance:
        inverse = {
            row: (1 / np.linalg.norm(xy[others] - xy[row], axis=1)).tolist()
            for row, others in weights.neighbors.items()
        }
        weights = W(weights.neighbors, inverse)
    weights.transform = "r"
    return layer["v"].to_numpy(), weights


def esda_moran() -> None:
    import esda

    values, weights = pysal()
    report_best(lambda: esda.Moran(values, weights, permutations=999), lambda result: [result.I, result.VI_rand])


def esda_local(name: str) -> None:
    import esda

    values, weights = pysal(inverse_distance=name == "moran")

    def work(permutations: int = 9999) -> Any:
        settings = {"permutations": permutations, "n_jobs": 2, "keep_simulations": False, "seed": 1}
        return (
            esda.Moran_Local(values, weights, **settings)
            if name == "moran"
            else esda.Geary_Local(weights, **settings).fit(values)
        )

    work(9)
    report_best(work, lambda result: [result.Is if name == "moran" else result.localG, result.p_sim])


def skbio_mantel() -> None:
    from scipy.spatial.distance import pdist
    from skbio.stats.distance import DistanceMatrix, mantel

    table = np.loadtxt("points_2000.csv", delimiter=",", skiprows=1)
    matrices = DistanceMatrix(pdist(table[:, 2:])), DistanceMatrix(pdist(table[:, :2]))
    report_best(lambda: mantel(*matrices, permutations=999), lambda result: [float(result[0])])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    globals()[sys.argv[1]](*sys.argv[2:])
