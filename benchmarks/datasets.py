"""Seeded data for the benchmarks, made once."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from harness import DATA
from osgeo import gdal, ogr, osr
from scipy.spatial import Voronoi

ORIGIN, SIDE = np.array([400_000.0, 5_000_000.0]), 100_000.0
gdal.UseExceptions()


def surface(x: np.ndarray, y: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Patches a few kilometres wide, with as much noise."""
    return 20 + np.sin(x / 1700 + np.cos(y / 2900)) + np.cos(y / 1300) + random.normal(size=np.broadcast(x, y).shape)


def sites(n: int) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    random = np.random.default_rng(n)
    xy = ORIGIN + SIDE * random.uniform(size=(n, 2))
    predictor = surface(xy[:, 1], xy[:, 0], random)
    return xy, {"v": surface(*xy.T, random) + predictor / 2, "u": predictor}


def points(n: int, suffix: str = "gpkg") -> Path:
    path = DATA / f"points_{n}.{suffix}"
    if not path.exists():
        xy, columns = sites(n)
        np.savetxt(
            path.with_suffix(".csv"),
            np.column_stack([xy, *columns.values()]),
            "%.17g",
            ",",
            header="x,y,v,u",
            comments="",
        )
        _write(path, [f"POINT({x!r} {y!r})" for x, y in xy.tolist()], columns, ogr.wkbPoint)
    return path


def events(n: int) -> Path:
    """A fifth of them gather in 50 places."""
    path = DATA / f"events_{n}.gpkg"
    if not path.exists():
        random = np.random.default_rng(n)
        xy = ORIGIN + SIDE * random.uniform(size=(n, 2))
        xy[::5] = random.choice(xy[:50], len(xy[::5])) + random.normal(0, 800, xy[::5].shape)
        _write(path, [f"POINT({x!r} {y!r})" for x, y in xy.tolist()], {}, ogr.wkbPoint)
    return path


def polygons(n: int, suffix: str = "gpkg") -> Path:
    """Voronoi cells, closed at the edge by mirrored sites."""
    path = DATA / f"polygons_{n}.{suffix}"
    if not path.exists():
        xy, columns = sites(n)
        unit = (xy - ORIGIN) / SIDE
        mirrors = [
            np.where(np.arange(2) == axis, 2 * edge - unit, unit)[np.abs(unit[:, axis] - edge) < 0.1]
            for axis in (0, 1)
            for edge in (0, 1)
        ]
        cells = Voronoi(np.concatenate([unit, *mirrors]))
        corners = [f"{x!r} {y!r}" for x, y in (ORIGIN + SIDE * cells.vertices).tolist()]
        rings = (cells.regions[region] for region in cells.point_region[:n])
        _write(
            path,
            [f"POLYGON(({','.join(corners[at] for at in [*ring, ring[0]])}))" for ring in rings],
            columns,
            ogr.wkbPolygon,
        )
    return path


def raster(side: int, bands: int = 1) -> Path:
    path = DATA / (f"raster_{side}.tif" if bands == 1 else f"stack_{side}_{bands}.tif")
    if not path.exists():
        random = np.random.default_rng(side)
        dataset = gdal.GetDriverByName("GTiff").Create(
            str(path), side, side, bands, gdal.GDT_Float32, ["TILED=YES", "COMPRESS=DEFLATE"]
        )
        dataset.SetGeoTransform((ORIGIN[0], 10, 0, ORIGIN[1], 0, -10))
        dataset.SetSpatialRef(_crs())
        dataset.GetRasterBand(1).SetNoDataValue(-9999)
        for top in range(0, side, 256):
            y, x = np.ogrid[top : min(side, top + 256), :side]
            steps = [surface(10.0 * x, 10.0 * y, random) for _ in range(bands)]
            is_hole = random.uniform(size=steps[0].shape) < 0.02
            for number, values in enumerate(steps, 1):
                dataset.GetRasterBand(number).WriteArray(np.where(is_hole, -9999, values), 0, top)
    return path


def _crs() -> osr.SpatialReference:
    system = osr.SpatialReference()
    system.ImportFromEPSG(32633)
    return system


def _write(path: Path, geometries: list[str], columns: dict[str, np.ndarray], kind: int) -> None:
    dataset = ogr.GetDriverByName("GPKG" if path.suffix == ".gpkg" else "ESRI Shapefile").CreateDataSource(str(path))
    layer = dataset.CreateLayer(path.stem, _crs(), kind)
    for name in columns:
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTReal))
    layer.StartTransaction()
    for wkt, *values in zip(geometries, *(column.tolist() for column in columns.values())):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkt(wkt))
        for index, value in enumerate(values):
            feature.SetField(index, value)
        layer.CreateFeature(feature)
    layer.CommitTransaction()
