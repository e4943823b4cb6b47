"""However a destination is spelt, nothing of the user's is lost, and what is on screen is the new result."""

import json
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis_support import bands, colours, columns, open_layer, refusal, run, write_raster
from support import scattered

SITES = scattered(40, name="Besançon").set_crs(32633).assign(w=lambda layer: layer.geometry.x).round({"v": 2, "w": 0})
IMAGE = np.random.default_rng(0).normal(size=(2, 12, 12)).round(2) + [
    np.zeros((12, 12)),
    np.tile(np.arange(12), (12, 1)),
]


@pytest.fixture
def package(tmp_path, project):
    SITES.to_file(path := tmp_path / "sites.gpkg")
    return path


def converted(package, name, *options):
    gdal.VectorTranslate(str(path := package.with_name(name)), str(package), options=list(options))
    return path


def table_uri(path, table, geometry="geom"):
    uri = QgsDataSourceUri()
    uri.setDatabase(str(path))
    uri.setDataSource("", table, geometry)
    return uri.uri()


def assert_protected(layer, *targets):
    for target in targets:
        assert "would overwrite an input" in refusal("lisa", INPUT=layer, FIELD="v", OUTPUT=target), target
    assert columns(layer)["v"] == approx(list(SITES["v"]))


def test_a_geopackage_table_under_any_spelling_or_behind_a_view(package):
    with closing(sqlite3.connect(package)) as database:
        database.executescript(
            "CREATE VIEW shown AS SELECT * FROM sites;"
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('shown', 'features', 32633);"
            "INSERT INTO gpkg_geometry_columns VALUES ('shown', 'geom', 'POINT', 32633, 0, 0)"
        )
    for source in (package, f"{package}|layerid=0", f"{package}|layername=sites", f"{package}|layername=shown"):
        assert_protected(
            source,
            f"ogr:dbname='{package}' table=sites (geom)",
            f"ogr:dbname={package} table=SITES",
            f"ogr://dbname='{package}' key='fid' table=\"sites\" (geom) sql=",
            f"ogr:dbname='{package}'",
            f"ogr:{package}",
            f"{package}|layername=sites",
        )


def test_a_spatialite_table_through_either_provider(package):
    path = converted(package, "soil.sqlite", "-f", "SQLite", "-dsco", "SPATIALITE=YES")
    uri = table_uri(path, "sites")
    for layer in (QgsVectorLayer(uri, "sites", "spatialite"), open_layer(path)):
        assert_protected(layer, f"spatialite:{uri}", f"spatialite://{uri}", f"ogr:{uri}", path)
    for provider in ("spatialite", "ogr"):
        run("lisa", INPUT=path, FIELD="v", OUTPUT=f"{provider}:{table_uri(path, f'by_{provider}')}")
    with closing(sqlite3.connect(path)) as database:
        for table in ("sites", "by_spatialite", "by_ogr"):
            assert database.execute(f"SELECT count(*) FROM {table}").fetchone() == (40,)


def test_the_sources_of_virtual_files_and_layers(package, tmp_path):
    (vrt := tmp_path / "sites.vrt").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="sites"><SrcDataSource>{package}</SrcDataSource></OGRVRTLayer>'
        "</OGRVRTDataSource>"
    )
    virtual = QgsVectorLayer(f"?layer=ogr:{package}:sites", "query", "virtual")
    for layer in (vrt, virtual):
        assert_protected(layer, package, f"ogr:{table_uri(package, 'sites')}")
    tile = write_raster(tmp_path / "tile.tif", IMAGE)
    gdal.BuildVRT(str(tmp_path / "inner.vrt"), [tile]).FlushCache()
    gdal.BuildVRT(str(tmp_path / "outer.vrt"), [str(tmp_path / "inner.vrt")]).FlushCache()
    assert "would overwrite an input" in refusal("rasterlisa", INPUT=tmp_path / "outer.vrt", OUTPUT=tile)
    assert bands(tile) == approx(IMAGE)


def test_a_style_that_is_another_files_is_kept_and_our_own_is_renewed(package, tmp_path):
    shapefile, style = converted(package, "soil.shp"), tmp_path / "soil.qml"
    run("lisa", INPUT=shapefile, FIELD="v", OUTPUT=tmp_path / "soil.geojson")
    assert not style.exists()
    open_layer(shapefile).saveDefaultStyle()
    before = style.read_text()
    for _ in range(2):
        run("kriging", INPUT=shapefile, FIELD="w", CELL_SIZE=200, OUTPUT=tmp_path / "soil.tif")
    assert style.read_text() == before
    assert "singlebandpseudocolor" in (tmp_path / "soil.tif.qml").read_text()
    run("lisa", INPUT=shapefile, FIELD="v", OUTPUT=tmp_path / "own.shp")
    (tmp_path / "own.csv").touch()
    run("hotspots", INPUT=shapefile, FIELD="v", OUTPUT=tmp_path / "own.shp")
    assert open_layer(tmp_path / "own.shp").renderer().classAttribute() == "gi_bin"


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", "out.geojson", "table"])
def test_a_rerun_updates_the_loaded_layer_and_its_legend(name, package, project, tmp_path):
    import processing

    target = f"ogr:{table_uri(package, 'out')}" if name == "table" else str(tmp_path / name)
    for tool, field in (("lisa", "v"), ("hotspots", "w")):
        processing.runAndLoadResults(f"autocorr:{tool}", {"INPUT": str(package), "FIELD": field, "OUTPUT": target})
        shown = [(columns(layer), colours(layer)) for layer in project.mapLayers().values()]
    expected = run("hotspots", INPUT=package, FIELD="w")["OUTPUT"]
    assert shown
    for table, drawn in shown:
        assert table["gi_z"] == approx(columns(expected)["gi_z"])
        assert drawn == colours(expected)


def test_a_rerun_updates_a_loaded_raster(project, tmp_path):
    source, target = write_raster(tmp_path / "in.tif", IMAGE), tmp_path / "out.tif"
    layer = project.addMapLayer(QgsRasterLayer(run("rasterhotspots", INPUT=source, OUTPUT=target)["OUTPUT"]))
    before = layer.dataProvider().block(1, layer.extent(), 12, 12).value(5, 11)
    run("rasterhotspots", INPUT=source, BAND=2, OUTPUT=target)
    assert layer.dataProvider().block(1, layer.extent(), 12, 12).value(5, 11) == bands(target)[0, 5, 11] != before


def test_a_target_with_unsaved_edits_is_refused(package, project, tmp_path):
    layer = project.addMapLayer(open_layer(converted(package, "edited.gpkg")))
    layer.startEditing()
    layer.deleteFeature(1)
    assert "unsaved edits" in refusal("lisa", INPUT=package, FIELD="v", OUTPUT=tmp_path / "edited.gpkg")
    layer.rollBack()


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", "out.geojson", "out.sqlite", "out.csv", None])
def test_json_and_names_that_differ_in_case(name, project, tmp_path):
    extras = {"name": "a", "NAME": "b", "style": {"size": [1, 2]}, "tags": ["x", "y"], "ogc_fid": 7}
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [n % 5, n // 5]},
            "properties": {"v": n % 7, **extras},
        }
        for n in range(20)
    ]
    (source := tmp_path / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    found = columns(run("lisa", INPUT=source, FIELD="v", OUTPUT=tmp_path / name if name else "memory:")["OUTPUT"])
    assert (found["name"], found["name_1" if name else "NAME"]) == (["a"] * 20, ["b"] * 20)
    for field in ("style", "tags"):
        value = found[field][19]
        assert (json.loads(value) if isinstance(value, str) else value) == extras[field]


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", None])
def test_a_new_feature_that_is_not_saved_yet(name, package, tmp_path):
    layer = open_layer(package)
    layer.startEditing()
    feature = next(layer.getFeatures())
    feature["fid"], feature["v"] = "Autogenerate", 2.5
    layer.addFeature(feature)
    found = columns(run("lisa", INPUT=layer, FIELD="v", OUTPUT=tmp_path / name if name else "memory:")["OUTPUT"])
    assert sorted(found["v"]) == approx(sorted([*SITES["v"], 2.5]))
    layer.rollBack()


def test_apostrophes_and_the_geometry_columns_name(package, tmp_path):
    (folder := tmp_path / "Côte d'Or").mkdir()
    path = folder / "l'eau.gpkg"
    run("lisa", INPUT=package, FIELD="v", OUTPUT=path)
    run("lisa", INPUT=package, FIELD="v", OUTPUT=f"ogr:{table_uri(path, 'escaped', 'the_geom')}")
    run("lisa", INPUT=package, FIELD="v", OUTPUT=f"ogr:dbname='{path}' table=\"typed\" (shape)")
    dataset = gdal.OpenEx(str(path))
    tables = [dataset.GetLayerByName(name) for name in ("l'eau", "escaped", "typed")]
    assert [(len(table), table.GetGeometryColumn()) for table in tables] == [
        (40, "geom"),
        (40, "the_geom"),
        (40, "shape"),
    ]


def test_the_chosen_encoding(package, tmp_path):
    for name, data in (("out.shp", "out.dbf"), ("out.csv", "out.csv")):
        target = QgsProcessingOutputLayerDefinition(str(tmp_path / name))
        target.createOptions = {"fileEncoding": "windows-1252"}
        run("lisa", INPUT=package, FIELD="v", OUTPUT=target)
        assert "Besançon".encode("cp1252") in (tmp_path / data).read_bytes()
    assert columns(tmp_path / "out.shp")["name"][0] == "Besançon"


def test_a_table_joins_the_geopackage_of_the_input_raster(project, tmp_path):
    path = str(tmp_path / "dem.gpkg")
    gdal.Translate(path, write_raster(tmp_path / "in.tif", IMAGE[1]), outputType=gdal.GDT_Float32).FlushCache()
    table = run("rastervariogram", INPUT=path, CLASSES=4, OUTPUT=f"ogr:{table_uri(path, 'classes', '')}")["OUTPUT"]
    assert len(columns(table)["gamma"]) == 4
    assert "overwrite an input" in refusal("rastervariogram", INPUT=path, OUTPUT=f"ogr:{table_uri(path, 'dem', '')}")
    assert bands(path)[0] == approx(IMAGE[1], abs=1e-5)


def test_a_rerun_over_a_geodatabase_keeps_its_other_tables(package, tmp_path):
    path = tmp_path / "work.gdb"
    for field in ("v", "w", "v"):
        found = columns(run("lisa", INPUT=package, FIELD=field, OUTPUT=path)["OUTPUT"])["lisa_i"]
        assert found == approx(columns(run("lisa", INPUT=package, FIELD=field)["OUTPUT"])["lisa_i"])
        if field == "w":
            gdal.VectorTranslate(str(path), str(package), accessMode="update", layerName="roads")
    assert len(columns(f"{path}|layername=roads")["v"]) == 40


def test_a_locked_target_is_found_before_the_computation(package, tmp_path, monkeypatch):
    def as_on_windows(path, _target):
        raise PermissionError(13, "it is being used by another process", str(path))

    feedback, other = QgsProcessingFeedback(), converted(package, "other.gpkg")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert "Cannot replace other.gpkg" in refusal("lisa", feedback=feedback, INPUT=package, FIELD="v", OUTPUT=other)
    monkeypatch.setenv("SQLITE_BUSY_TIMEOUT", "10")
    code = "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('BEGIN IMMEDIATE'); input('locked\\n')"
    with subprocess.Popen([sys.executable, "-c", code, other], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        message = refusal("lisa", feedback=feedback, INPUT=package, FIELD="v", OUTPUT=f"ogr:{table_uri(other, 'new')}")
        writer.communicate(b"\n")
    assert "locked" in message
    assert feedback.progress() == 0


def test_outputs_are_staged_in_a_folder_with_the_usual_permissions(package, tmp_path):
    feedback, modes = QgsProcessingFeedback(), set()
    feedback.progressChanged.connect(
        lambda _: modes.update(path.stat().st_mode for path in tmp_path.glob(".autocorr-*"))
    )
    run("lisa", feedback, INPUT=package, FIELD="v", OUTPUT=tmp_path / "out.gpkg")
    (usual := tmp_path / "usual").mkdir()
    assert set(map(stat.S_IMODE, modes)) == {stat.S_IMODE(usual.stat().st_mode)}
