"""Rasters that are more than a plain GeoTIFF, and masks across the edge of the map."""

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsRasterDataProvider, QgsRasterLayer
from qgis_support import bands, memory_layer, refusal, run, write_raster
from scipy.io import netcdf_file
from shapely.geometry import box

VALUES = np.random.default_rng(0).normal(size=(12, 36)) + np.sin(np.arange(36) / 3)
LONGITUDES = 5 + 10 * np.arange(36)


def moran(source, **parameters):
    results = run("rastermoran", INPUT=source, PERMUTATIONS=0, **parameters)
    return results["N"], results["STATISTIC"]


@pytest.mark.parametrize("west", [0, -180])
@pytest.mark.parametrize(
    ("crs", "area", "limits"),
    [
        (4326, box(-60, -70, 60, 70), (-60, 60)),
        (4326, box(150, -70, 250, 70), (150, 250)),
        (4326, box(-120, -70, 120, 70), (-120, 120)),
        (3832, box(0, -1e7, 11_131_949, 1e7), (150, 250)),  # Mercator, centred on 150° east
    ],
)
def test_a_mask_covers_its_longitudes_however_they_are_counted(west, crs, area, limits, project, tmp_path):
    inside = (west + LONGITUDES - limits[0]) % 360 < limits[1] - limits[0]
    whole, cut = (
        write_raster(tmp_path / f"{name}.tif", values, (west, 10, 0, 60, 0, -10), 4326)
        for name, values in (("whole", VALUES), ("cut", np.where(inside, VALUES, np.nan)))
    )
    assert moran(whole, MASK=memory_layer(f"Polygon?crs=EPSG:{crs}", [(area.wkt,)])) == approx(moran(cut))


@pytest.mark.parametrize("area", [box(-180, -90, 180, 90), box(-100, 0, 120, 80), box(14, 44, 16, 46)])
def test_a_mask_far_larger_than_the_rasters_crs_reaches(area, project, tmp_path):
    mask = memory_layer("Polygon?crs=EPSG:4326", [(area.wkt,), (box(100, -5, 110, 5).wkt,)])
    assert moran(write_raster(tmp_path / "a.tif", VALUES), MASK=mask)[0] == VALUES.size


def test_a_mask_that_cannot_be_transformed_is_refused(project, tmp_path):
    mask = memory_layer("Polygon?crs=EPSG:4326", [(box(0, 0, 50, 50).wkt,)])
    local = 'LOCAL_CS["plot",UNIT["metre",1],AXIS["x",EAST],AXIS["y",NORTH]]'
    path = write_raster(
        tmp_path / "a.tif", VALUES, (0, 1, 0, 12, 0, -1), prepare=lambda each: each.SetProjection(local)
    )
    assert "cannot transform" in refusal("rastermoran", INPUT=path, MASK=mask)


def test_a_netcdfs_degree_units_are_read(project, tmp_path):
    with netcdf_file(path := tmp_path / "a.nc", "w") as file:
        for name, centres, units in (
            ("lat", 59.75 - np.arange(12) / 2, "north"),
            ("lon", 100.25 + np.arange(36) / 2, "east"),
        ):
            file.createDimension(name, len(centres))
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = centres, f"degrees_{units}"
        file.createVariable("rain", "d", ("lat", "lon"))[:] = VALUES
    same = write_raster(tmp_path / "a.tif", VALUES, (100, 0.5, 0, 60, 0, -0.5), 4326)
    band = {"DISTANCE": 100, "UNITS": 1, "MASK": memory_layer("Polygon?crs=EPSG:3857", [(box(0, 0, 1.25e7, 1e7).wkt,)])}
    assert moran(path, **band) == approx(moran(same, **band))
    assert QgsRasterLayer(run("rasterhotspots", INPUT=path)["OUTPUT"]).crs().isGeographic()


def test_open_options_are_passed_on(project, tmp_path):
    path = write_raster(tmp_path / "a.tif", VALUES)
    gdal.Open(path, gdal.GA_Update).BuildOverviews("NEAREST", [2])
    assert moran(QgsRasterLayer(f"{path}|option:NUM_THREADS=2")) == moran(path)
    assert moran(QgsRasterLayer(f"{path}|option:OVERVIEW_LEVEL=0"))[0] == VALUES.size / 4


def test_a_virtual_raster_equals_its_formula(project, tmp_path):
    values = np.where(VALUES > 1.5, -9999, VALUES).astype("f4")
    path = write_raster(tmp_path / "a.tif", values, no_data=-9999)
    source, recipe = QgsRasterLayer(path), QgsRasterDataProvider.VirtualRasterParameters()
    part = QgsRasterDataProvider.VirtualRasterInputLayers()
    part.name, part.uri, part.provider = "a", path, "gdal"
    recipe.crs, recipe.extent, recipe.width, recipe.height = source.crs(), source.extent(), 36, 12
    recipe.formula, recipe.rInputLayers = '"a@1" * "a@1"', [part]
    layer = QgsRasterLayer(QgsRasterDataProvider.encodeVirtualRasterProviderUri(recipe), "square", "virtualraster")
    plain = write_raster(tmp_path / "b.tif", np.where(VALUES > 1.5, np.nan, values**2))
    found, expected = (
        run("rasterhotspots", INPUT=each, STATISTICS="TEMPORARY_OUTPUT")["STATISTICS"] for each in (layer, plain)
    )
    assert bands(found)[1] == approx(bands(expected)[1], nan_ok=True, abs=1e-5)
    assert "overwrite an input" in refusal("rasterhotspots", INPUT=layer, OUTPUT=path)


def test_qgis_4_is_told_of_geotiff(qgis_app):
    provider = qgis_app.processingRegistry().providerById("autocorr")
    assert provider.supportedOutputRasterLayerFormatAndExtensions() == [("GTiff", "tif"), ("GTiff", "tiff")]
