"""A Shapefile is copied by way of a scratch GeoPackage or through QGIS's features, and either way gives one layer."""

import sqlite3
from contextlib import closing

import pytest
from osgeo import ogr, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeedback
from qgis_support import columns, open_layer, refusal, run
from spatial_autocorrelation.processing_provider.readers import shapefile
from spatial_autocorrelation.processing_provider.writers import vector

ROWS = 12
SHAPES = {
    "point": "POINT({x} {y})",
    "z": "POINT Z({x} {y} 3)",
    "m": "POINT M({x} {y} 4)",
    "zm": "POINT ZM({x} {y} 3 4)",
    "multipoint": "MULTIPOINT({x} {y}, {x}.5 {y})",
    "line": "LINESTRING Z({x} {y} 1, {x}.9 {y} 2)",
    "polygon": "POLYGON(({x} {y}, {x}.9 {y}, {x} {y}.9, {x} {y}),({x}.1 {y}.1, {x}.3 {y}.1, {x}.1 {y}.3, {x}.1 {y}.1))",
}
FIELDS = {
    "whole": (ogr.OFTInteger, [-7, 0, 123456789]),
    "long": (ogr.OFTInteger64, [2**53 + 1, -1]),
    "real": (ogr.OFTReal, [0.125, -3e5]),
    "day": (ogr.OFTDate, ["2020-02-29", "1066-10-14"]),
    "text": (ogr.OFTString, ["plain", ' it\'s "so"', "", "cafe"]),
}


def write_shapefile(path, shape="point", encoding="UTF-8", more=None, epsg=32633):
    """Each field's last rows are NULL, and so is one geometry."""
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(epsg or 32633)
    kind = ogr.CreateGeometryFromWkt(SHAPES[shape].format(x=0, y=0)).GetGeometryType()
    dataset = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path))
    layer = dataset.CreateLayer("in", crs if epsg else None, kind, [f"ENCODING={encoding}"])
    fields = {"v": (ogr.OFTReal, [row**2 % 7 for row in range(ROWS)]), **FIELDS, **(more or {})}
    for name, (field_type, _) in fields.items():
        layer.CreateField(ogr.FieldDefn(name, field_type))
    for row in range(ROWS):
        feature = ogr.Feature(layer.GetLayerDefn())
        for index, (_, values) in enumerate(fields.values()):
            if row < len(values):
                feature[index] = values[row]
        if row != 5:
            wkt = SHAPES[shape].format(x=500000 + row % 4 * 10, y=5000000 + row * 3)
            feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        layer.CreateFeature(feature)


def stored(path):
    """QGIS's writer makes a missing geometry an empty one, which a flag in its fourth byte says."""
    with closing(sqlite3.connect(path)) as database:
        tables = ("out", "gpkg_geometry_columns", "gpkg_ogr_contents", "pragma_table_info('out')")
        rows = [database.execute(f"SELECT * FROM {table}").fetchall() for table in tables]
        rows[0] = [(key, shape if shape and not shape[3] & 16 else None, *rest) for key, shape, *rest in rows[0]]
        return rows, database.execute("SELECT id FROM rtree_out_geom ORDER BY id").fetchall()


def swap(old, new):
    def change(path):
        table = path.with_suffix(".dbf")
        assert old in table.read_bytes()
        table.write_bytes(table.read_bytes().replace(old, new, 1))

    return change


def delete_a_record(path):
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    path.with_suffix(".dbf").write_bytes(table)


ACCENTS = {"name": (ogr.OFTString, ["café"])}
# How it is written, what then befalls its files and its layer, and whether SQL copies it.
CASES = {
    **{shape: ({"shape": shape}, None, None, True) for shape in SHAPES},
    "utf-8": ({"more": {**ACCENTS, "žába": FIELDS["whole"]}}, None, None, True),
    "ascii in a code page": ({"encoding": "CP1252"}, None, None, True),
    "rising fid": ({"more": {"fid": (ogr.OFTInteger, range(3, 99, 2))}}, None, None, True),
    "taken names": ({"more": dict.fromkeys(["fid", "geom", "lisa_i"], FIELDS["whole"])}, None, None, True),
    "no crs": ({"epsg": None}, None, None, True),
    "another crs": ({}, None, lambda layer: layer.setCrs(QgsCoordinateReferenceSystem("EPSG:25833")), True),
    "code page": ({"more": ACCENTS, "encoding": "CP1252"}, None, None, False),
    "name in a code page": ({"more": {"é": FIELDS["whole"]}, "encoding": "CP1252"}, None, None, False),
    "chosen encoding": ({"more": ACCENTS}, None, lambda layer: layer.setProviderEncoding("ISO-8859-1"), False),
    "broken utf-8": ({}, swap(b"cafe", b"caf\xe9"), None, False),
    "31 february": ({}, swap(b"20200229", b"20200231"), None, False),
    "year 0": ({}, swap(b"20200229", b"00000101"), None, False),
    "deleted record": ({}, delete_a_record, None, False),
    "filter": ({}, None, lambda layer: layer.setSubsetString("v > 0"), False),
    "edited": ({}, None, lambda layer: layer.startEditing(), False),
}


@pytest.mark.parametrize("case", CASES)
def test_both_routes_give_the_same_file(case, project, tmp_path, monkeypatch):
    written, change_files, change_layer, is_fast = CASES[case]
    write_shapefile(tmp_path / "in.shp", **written)
    if change_files:
        change_files(tmp_path / "in.shp")
    layer = open_layer(tmp_path / "in.shp")
    if change_layer:
        change_layer(layer)
    copied, copy_rows = [], vector.copy_rows
    monkeypatch.setattr(vector, "copy_rows", lambda *given: copied.append(copy_rows(*given)) or copied[-1])
    found = []
    for least in (ROWS + 1, 0):
        monkeypatch.setattr(shapefile, "LEAST_FEATURES", least)
        folder = tmp_path / str(least)
        folder.mkdir()
        results = run("lisa", INPUT=layer, FIELD="v", K=3, NEIGHBORS=4, OUTPUT=folder / "out.gpkg")
        found.append((stored(folder / "out.gpkg"), results["SUMMARY"], results["WARNINGS"]))
        assert [file.name for file in folder.iterdir()] == ["out.gpkg"]
    assert found[0] == found[1]
    assert copied == [ROWS] * is_fast


def test_numbers_keep_every_digit(project, tmp_path, monkeypatch):
    monkeypatch.setattr(shapefile, "LEAST_FEATURES", 0)
    write_shapefile(tmp_path / "in.shp", more={"x": (ogr.OFTReal, [100 / (row + 3) for row in range(ROWS)])})
    run("lisa", INPUT=tmp_path / "in.shp", FIELD="v", OUTPUT=tmp_path / "out.gpkg")
    assert columns(tmp_path / "out.gpkg")["x"] == columns(tmp_path / "in.shp")["x"]


def test_an_edit_saved_after_the_scratch_copy_is_noticed(project, tmp_path, monkeypatch):
    monkeypatch.setattr(shapefile, "LEAST_FEATURES", 0)
    write_shapefile(tmp_path / "in.shp")
    feedback, edits = QgsProcessingFeedback(), [swap(b"4.000000000000000", b"5.000000000000000")]
    feedback.progressChanged.connect(lambda done: done >= 30 and edits and edits.pop()(tmp_path / "in.shp"))
    given = {"feedback": feedback, "INPUT": tmp_path / "in.shp", "FIELD": "v", "OUTPUT": tmp_path / "out.gpkg"}
    assert "changed while the tool ran" in refusal("lisa", **given)


def test_a_cancel_leaves_no_scratch_file(project, tmp_path, monkeypatch):
    monkeypatch.setattr(shapefile, "LEAST_FEATURES", 0)
    write_shapefile(tmp_path / "in.shp")
    before = set(tmp_path.iterdir())
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    said = refusal("lisa", feedback=feedback, INPUT=tmp_path / "in.shp", FIELD="v", OUTPUT=tmp_path / "out.gpkg")
    assert "Cancelled" in said
    assert set(tmp_path.iterdir()) == before
