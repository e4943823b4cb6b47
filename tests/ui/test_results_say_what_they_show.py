"""Names, the stored record, and the looks of outputs."""

import json
import re

import pytest
from qgis.core import QgsCoordinateTransform, QgsProcessingOutputLayerDefinition, QgsRasterLayer
from qgis_support import columns, open_layer, run
from spatial_autocorrelation.processing_provider.record import PREFIX, Record
from support import data_path

COLUMBUS = {"INPUT": data_path("columbus.gpkg"), "FIELD": "CRIME"}
MEUSE = {"INPUT": data_path("meuse.gpkg"), "FIELD": "zinc"}


@pytest.mark.parametrize("name", ["a.gpkg", "a.gpkg|layername=it's", "a.shp", "a.geojson"])
def test_a_reopened_file_has_its_latest_run(name, project, tmp_path):
    for field in ("INC", "CRIME"):
        found = run("lisa", **{**COLUMBUS, "FIELD": field}, ALPHA=0.02, OUTPUT=f"{tmp_path}/{name}")
    layer = open_layer(found["OUTPUT"])
    layer.loadDefaultMetadata()  # as the desktop does
    record = Record.of(layer)
    assert (record.tool, record.settings["FIELD"], record.settings["ALPHA"]) == ("lisa", "CRIME", 0.02)
    assert record.values["SIGNIFICANT"] == found["SIGNIFICANT"]
    assert layer.metadata().title() == "LISA clusters: CRIME"
    assert layer.metadata().abstract().startswith(found["SUMMARY"])


def test_a_raster_has_its_record_and_a_strangers_qmd_is_kept(project, tmp_path):
    (tmp_path / "b.qmd").write_text("# A Quarto document")
    for name in ("a.tif", "b.tif"):
        found = run("kriging", **MEUSE, MODEL=1, CELL_SIZE=500, OUTPUT=tmp_path / name)
    layer = QgsRasterLayer(str(tmp_path / "a.tif"))
    layer.loadDefaultMetadata()
    assert Record.of(layer).summary == found["SUMMARY"]
    assert (tmp_path / "b.qmd").read_text() == "# A Quarto document"


def test_a_record_of_a_later_version_or_a_damaged_one_is_not_read(project):
    layer = run("lisa", **COLUMBUS)["OUTPUT"]
    metadata = layer.metadata()
    stored = json.loads(metadata.history()[0].removeprefix(PREFIX))
    for change, is_read in (({"more": 1}, True), ({"version": 2}, False), ({"settings": []}, False)):
        metadata.setHistory([PREFIX + json.dumps({**stored, **change})])
        layer.setMetadata(metadata)
        assert (Record.of(layer) is not None) == is_read


def test_layers_are_named_for_the_field_and_stacked_as_described(project):
    import processing

    loaded = {name: QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project) for name in ("OUTPUT", "HOTSPOTS")}
    processing.runAndLoadResults("autocorr:explore", {**COLUMBUS, **loaded})
    names = [node.name() for node in project.layerTreeRoot().findLayers()]
    assert names == ["LISA clusters: CRIME", "Hot spots: CRIME"]


def test_the_variogram_map_lies_over_the_data(project, tmp_path):
    picture = QgsRasterLayer(run("variogram", **MEUSE, VARIOGRAM_MAP=tmp_path / "a.tif")["VARIOGRAM_MAP"])
    sites = open_layer(MEUSE["INPUT"])
    box = QgsCoordinateTransform(picture.crs(), sites.crs(), project).transformBoundingBox(picture.extent())
    assert box.center().distance(sites.extent().center()) < 200
    assert box.width() == pytest.approx(picture.extent().width(), rel=0.01)


@pytest.mark.parametrize(
    ("tool", "rule", "same"),
    [
        ("lisa", 1, {"ALTERNATIVE": 3, "CORRECTION": 0, "PERMUTATIONS": 999}),
        ("lisa", 2, {"ALTERNATIVE": 3, "CORRECTION": 0, "PERMUTATIONS": 499}),
        ("hotspots", 2, {"CORRECTION": 0, "PERMUTATIONS": 0}),
    ],
)
def test_a_rule_stands_for_the_settings_in_the_manual(tool, rule, same, project):
    assert columns(run(tool, **COLUMBUS, RULE=rule)["OUTPUT"]) == columns(run(tool, **COLUMBUS, **same)["OUTPUT"])


def test_a_typed_k_is_used_on_polygons(project):
    assert run("moran", **COLUMBUS, K=4)["LINKS"] == 4 * 49


def test_a_layer_is_renamed_when_its_file_gets_another_field(project, tmp_path):
    import processing

    layer = project.addMapLayer(open_layer(run("lisa", **COLUMBUS, OUTPUT=tmp_path / "a.gpkg")["OUTPUT"]))
    layer.setName("LISA clusters: CRIME")
    processing.run("autocorr:lisa", {**COLUMBUS, "FIELD": "INC", "OUTPUT": str(tmp_path / "a.gpkg")})
    assert layer.name() == "LISA clusters: INC"


@pytest.mark.parametrize("data", [MEUSE, {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74"}])
def test_a_printed_band_can_be_typed_back(data, project, undrawn, tmp_path):
    run("moran", **data, NEIGHBORS=5, REPORT=tmp_path / "a.html")
    band = re.search(r"([\d.]+) m\)?, the shortest band", (tmp_path / "a.html").read_text("utf-8"))[1]
    assert run("moran", **data, DISTANCE=float(band))["ISLANDS"] == 0
    assert run("moran", **data, DISTANCE=0.999 * float(band))["ISLANDS"] > 0


def test_one_site_is_singular(project):
    assert "4 lie in clusters of high “CRIME”, 1 in a cluster of low" in run("lisa", **COLUMBUS)["SUMMARY"]
