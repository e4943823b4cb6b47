"""A GeoPackage is read and copied with SQL or through QGIS's features, and either way gives the same layer."""

import sqlite3
from contextlib import closing
from itertools import count

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from osgeo import gdal, ogr, osr
from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis_support import columns, open_layer, run
from spatial_autocorrelation.algorithms.progress import silent
from spatial_autocorrelation.processing_provider.readers import package, vector

ROWS = 12
SHAPES = {
    "POINT": "POINT({x} {y})",
    "POINT Z": "POINT Z({x} {y} 3)",
    "MULTIPOINT": "MULTIPOINT({x} {y})",
    "POLYGON": "POLYGON(({x} {y}, {x}.9 {y}, {x} {y}.9, {x} {y}))",
    "MULTIPOLYGON": "MULTIPOLYGON((({x} {y}, {x}.9 {y}, {x} {y}.9, {x} {y})))",
}
# The declared type, and the one that every other row holds.
GEOMETRIES = [(kind, kind) for kind in SHAPES] + [("MULTIPOINT", "POINT"), ("MULTIPOLYGON", "POLYGON")]
GEOMETRIES += [("POINT", "POINT Z"), ("POINT Z", "POINT"), ("POINT", "SPATIALITE")]
TIMES = ["2020-02-29T12:30:00" + end for end in ("", "Z", ".120Z", "+02:00")] + ["2020/02/29 12:30:00", "2020-02-29"]
VALUES = {
    "DATETIME": st.sampled_from([*TIMES, "junk"]),
    "DATE": st.sampled_from(["2020-02-29", "2020/02/29", "1066-10-14", ""]),
    "TEXT(5)": st.text("až'\" \n", max_size=9),
    "TEXT": st.text("až'\" \n", max_size=300),
    "MEDIUMINT": st.integers(-(2**31) + 1, 2**31 - 1),
    "INTEGER": st.integers(-(2**62), 2**62),
    "REAL": st.floats(allow_nan=False),
    "BOOLEAN": st.integers(0, 1),
}
COLUMN = st.sampled_from(list(VALUES)).flatmap(
    lambda kind: st.tuples(st.just(kind), st.lists(VALUES[kind], min_size=1, max_size=5))
)


def write_package(path, geometries=("POINT", "POINT"), column=("TEXT", [])):
    dataset, crs = ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), osr.SpatialReference()
    crs.ImportFromEPSG(32633)
    declared = ogr.CreateGeometryFromWkt(SHAPES[geometries[0]].format(x=0, y=0)).GetGeometryType()
    layer = dataset.CreateLayer("sites", crs, declared, ["SPATIAL_INDEX=NO"])
    layer.CreateField(ogr.FieldDefn("v", ogr.OFTReal))
    for row in range(ROWS):
        feature, shape = ogr.Feature(layer.GetLayerDefn()), SHAPES.get(geometries[row % 2], SHAPES["POINT"])
        feature["v"] = row**2 % 7
        feature.SetGeometry(ogr.CreateGeometryFromWkt(shape.format(x=500000 + row % 4 * 10, y=5000000 + row * 3)))
        layer.CreateFeature(feature)
    if "SPATIALITE" in geometries:
        dataset.ExecuteSQL("UPDATE sites SET geom = MakePoint(ST_X(geom), ST_Y(geom), 32633) WHERE fid = 3")
    del layer, dataset
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"ALTER TABLE sites ADD COLUMN a {column[0]}")
        database.executemany("UPDATE sites SET a = ? WHERE fid = ?", zip(column[1], count(1)))
    return path


def as_qgis_shows(source):
    layer = open_layer(source)
    fields = [(field.name(), field.type(), field.length()) for field in layer.fields()]
    return fields, columns(layer), [feature.geometry().asWkt() for feature in layer.getFeatures()], layer.wkbType()


def as_stored(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(f"SELECT length(geom), a FROM {path.stem}").fetchall()


@settings(max_examples=8)
@given(geometries=st.sampled_from(GEOMETRIES), column=COLUMN)
@example(geometries=("POINT", "POINT"), column=("DATETIME", TIMES))
@example(geometries=("POINT", "SPATIALITE"), column=("DATETIME", TIMES[:4]))
@example(geometries=("MULTIPOLYGON", "POLYGON"), column=("TEXT(5)", ["far too long"]))
def test_every_route_gives_the_same_layer(geometries, column, qgis_app, shared_tables, tmp_path_factory):
    folder = tmp_path_factory.mktemp("routes")
    path = write_package(folder / "in.gpkg", geometries, column)
    layers = {route: open_layer(path) for route in ("whole", "filtered", "edited")}
    layers["filtered"].setSubsetString("v >= 0")
    layers["edited"].startEditing()  # only this one is copied feature by feature
    for route, layer in layers.items():
        run("lisa", INPUT=layer, FIELD="v", K=3, NEIGHBORS=4, OUTPUT=folder / f"{route}.gpkg")
    whole, filtered, edited = (as_qgis_shows(folder / f"{route}.gpkg") for route in layers)
    assert whole == filtered == edited
    assert whole[1]["a"] == columns(path)["a"] and None not in whole[1]["lisa_i"]
    assert as_stored(folder / "whole.gpkg") == as_stored(folder / "filtered.gpkg")


@settings(max_examples=12)
@given(column=COLUMN)
@example(column=("DATETIME", TIMES[:4]))
def test_sql_reads_what_qgis_reads_or_declines(column, qgis_app, tmp_path_factory):
    layer = open_layer(write_package(tmp_path_factory.mktemp("read") / "in.gpkg", column=column))
    table = package.describe_table(f"file:{layer.source()}", None)
    rows = package.read_package(table, ["a"], ROWS, silent)
    assert rows[2] == [columns(layer)["a"]] if rows else column[0] in ("DATETIME", "DATE", "BOOLEAN")


def analysed(source):
    return [(feature["v"], feature.geometry().asWkt()) for feature in open_layer(source).getFeatures()]


def run_with_edit(source, statement, output):
    feedback, edits = QgsProcessingFeedback(), [statement]

    def edit(percent):
        if percent >= 30 and edits:
            gdal.OpenEx(str(source), gdal.OF_VECTOR | gdal.OF_UPDATE).ExecuteSQL(edits.pop(), dialect="SQLite")

    feedback.progressChanged.connect(edit)
    return {"feedback": feedback, "INPUT": source, "FIELD": "v", "OUTPUT": output}


@pytest.mark.parametrize("source", ["in.gpkg", "sites.shp"])
@pytest.mark.parametrize("output", ["out.gpkg", "out.geojson"])
@pytest.mark.parametrize("change", ["v = -777", "{geometry} = (SELECT {geometry} FROM sites WHERE v = 4 LIMIT 1)"])
def test_an_edit_saved_meanwhile_never_stands_beside_the_old_statistics(
    source, output, change, project, tmp_path, monkeypatch
):
    monkeypatch.setattr(vector, "HELD_VALUES", 0)
    gdal.VectorTranslate(str(tmp_path / source), str(write_package(tmp_path / "first.gpkg")))
    statement = f"UPDATE sites SET {change} WHERE v = 1".format(geometry="geom" if "gpkg" in source else "geometry")
    try:
        found = run("lisa", **run_with_edit(tmp_path / source, statement, tmp_path / output))["OUTPUT"]
    except QgsProcessingException as error:
        assert "changed while the tool ran" in str(error) and not (tmp_path / output).exists()
    else:  # a newer GDAL still has so small a Shapefile in its buffer
        assert analysed(found) == analysed(tmp_path / "first.gpkg") != analysed(tmp_path / source)


def test_an_edit_to_another_field_is_no_obstacle(project, tmp_path):
    source = write_package(tmp_path / "in.gpkg")
    found = run("lisa", **run_with_edit(source, "UPDATE sites SET a = 'new'", tmp_path / "out.gpkg"))
    assert set(columns(found["OUTPUT"])["a"]) == {"new"}
