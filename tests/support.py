"""Data, R's figures and small builders for the tests. Nothing here needs QGIS."""

import json
import shutil
import tempfile
from functools import cache
from pathlib import Path

import geopandas
import numpy as np
from scipy.spatial.distance import cdist
from shapely.geometry import box
from spatial_autocorrelation.algorithms.data.sample import Features, make_sample
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.algorithms.distances.reference import Reference

ROOT = Path(__file__).resolve().parents[1]
R = json.loads((ROOT / "tests/reference/figures.json").read_text())
MEUSE_BREAKS = [0, *(150 * step + 0.5 for step in range(1, 11))]
LONLAT = Reference("WGS 84", geographic=True, unit_size=1.0)


@cache
def _copies():
    """QGIS rewrites the header of a GeoPackage that it opens, so the tests work on copies."""
    folder = tempfile.TemporaryDirectory()
    for original in ("examples/data", "tests/data"):
        shutil.copytree(ROOT / original, folder.name, dirs_exist_ok=True)
    return folder


def data_path(name):
    return str(Path(_copies().name) / name)


@cache
def _read(name):
    return geopandas.read_file(data_path(f"{name}.gpkg"))


def example(name):
    return _read(name).copy()


def species():
    return list(_read("mite").columns[:35])


def points(xy, crs=None, **columns):
    xy = np.asarray(xy, float)
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(xy[:, 0], xy[:, 1]), crs=crs)


def shapes(geometries, crs=None, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(geometries), crs=crs)


def squares(width, height, size=100.0):
    return [box(x * size, y * size, (x + 1) * size, (y + 1) * size) for y in range(height) for x in range(width)]


def lattice(width, height):
    return np.array([(x, y) for y in range(height) for x in range(width)], float)


def scattered(n, seed=0, **columns):
    """Random points with a random column ``v``."""
    random = np.random.default_rng(seed)
    return points(random.uniform(0, 1000, (n, 2)), **{"v": random.normal(size=n), **columns})


def random_fields(random, xy, reach, count=1, nugget=0.0):
    """Gaussian, with variance 1 and an exponential variogram of this practical range. A row for each."""
    covariance = (1 - nugget) * np.exp(-3 * cdist(xy, xy) / reach) + (nugget + 1e-9) * np.eye(len(xy))
    return random.normal(size=(count, len(xy))) @ np.linalg.cholesky(covariance).T


def patchy(n, seed, reach, names="ab", stretch=(1, 1)):
    """Random points with noise in ``v``, and independent patchy fields."""
    layer = scattered(n, seed)
    fields = random_fields(np.random.default_rng([seed, 1]), coordinates(layer) * stretch, reach, len(names))
    return layer.assign(**dict(zip(names, fields)))


def patchy_image(seed, side, reach, count=1):
    """The same on a grid, with the range in cells."""
    size = side + 4 * reach
    lags = np.minimum(np.arange(size), size - np.arange(size))
    spectrum = np.maximum(np.fft.rfft2(np.exp(-3 * np.hypot(lags[:, None], lags) / reach)).real, 0)
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=(count, size, size)))
    return np.fft.irfft2(np.sqrt(spectrum) * noise, (size, size))[:, :side, :side]


def coordinates(layer):
    return np.array([point.coords[0] for point in layer.geometry])


def sample_of(xy, reference=Reference(), **columns):
    return make_sample(Features("test", Shapes.from_points(np.asarray(xy, float)), columns, reference), list(columns))


def link_set(result):
    return set(zip(result.table["from_id"], result.table["to_id"]))


def dense_weights(result, n):
    matrix = np.zeros((n, n))
    matrix[result.table["from_id"], result.table["to_id"]] = result.table["weight"]
    return matrix
