"""The layer of clusters in QGIS."""

import numpy as np
import pytest
from qgis.core import QgsWkbTypes
from qgis_support import bands, columns, open_layer, run, write_raster
from scipy import ndimage
from support import data_path

pytestmark = pytest.mark.usefixtures("qgis_app")


def test_clusters_load_above_their_sites_with_labels(project):
    import processing

    parameters = {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74", "POPULATION": "BIR74"}
    processing.runAndLoadResults("autocorr:hotspots", {**parameters, "OUTPUT": "memory:", "CLUSTERS": "memory:"})
    clusters, sites = (node.layer() for node in project.layerTreeRoot().findLayers())
    assert clusters.labelsEnabled()
    assert {category.value() for category in clusters.renderer().categories()} == {"Hot spot", "Cold spot"}
    assert sum(columns(clusters)["sites"]) == sum(number is not None for number in columns(sites)["cluster"]) == 25


def test_a_rasters_clusters_are_polygons_in_its_crs(tmp_path):
    image = np.random.default_rng(0).normal(size=(30, 30))
    image[5:12, 5:12] += 4
    path = tmp_path / "values.tif"
    write_raster(path, image)
    found = run("rasterhotspots", INPUT=path, CLUSTERS=tmp_path / "clusters.gpkg", STABILITY=True)
    layer = open_layer(found["CLUSTERS"])
    first = next(layer.getFeatures())
    assert layer.crs().isValid()
    assert first.geometry().isGeosValid()
    assert first["area"] == pytest.approx(first.geometry().area())
    assert (first["class"], first["stability"]) == ("Hot spot", 1)
    groups = ndimage.label(bands(found["OUTPUT"])[0] >= 2, np.ones((3, 3)))[0]
    assert first["sites"] == (groups == groups[8, 8]).sum()


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_no_clusters_give_an_empty_layer_of_polygons(tmp_path, suffix):
    found = run("lisa", INPUT=data_path("sids.gpkg"), FIELD="rate", CLUSTERS=tmp_path / f"clusters.{suffix}")
    layer = open_layer(found["CLUSTERS"])
    assert layer.featureCount() == 0
    assert layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
