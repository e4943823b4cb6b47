"""A spatial index that was packed at once is sound, holds what GDAL's would, and can be edited."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from osgeo import gdal, ogr, osr
from qgis_support import run
from spatial_autocorrelation.processing_provider.writers import vector

SHAPES = {
    ogr.wkbPoint: "POINT({x} {y})",
    ogr.wkbMultiLineString: "MULTILINESTRING(({x} {y}, {east} {y}), ({x} {north}, {x} {y}))",
    ogr.wkbCircularString: "CIRCULARSTRING({x} {y}, {east} {y}, {x} {north})",
}


def write_sites(path, count, kind=ogr.wkbPoint, key_step=1, odd=None):
    """``odd`` is the third row's geometry, as WKT. An empty text leaves it NULL."""
    dataset, crs = ogr.GetDriverByName("GPKG").CreateDataSource(str(path)), osr.SpatialReference()
    crs.ImportFromEPSG(32633)
    layer = dataset.CreateLayer("sites", crs, kind, ["SPATIAL_INDEX=NO"])
    layer.CreateField(ogr.FieldDefn("v", ogr.OFTReal))
    layer.StartTransaction()
    for row, (x, y, value) in enumerate(np.random.default_rng(1).uniform(-9000, 9000, (count, 3)).tolist()):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetFID(1 + row * key_step)
        feature["v"] = value
        wkt = odd if row == 2 and odd is not None else SHAPES[kind].format(x=x, y=y, east=x + 30, north=y + 20)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt) if wkt else None)
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path


def index_of(path):
    """Its boxes by key, after SQLite's own check of the tree."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT rtreecheck('rtree_out_geom')").fetchall() == [("ok",)]
        return np.array(database.execute("SELECT * FROM rtree_out_geom ORDER BY id").fetchall())


def schema_of(path):
    with closing(sqlite3.connect(path)) as database:
        statements = set(database.execute("SELECT name, sql FROM sqlite_master"))
        return statements, set(database.execute("SELECT * FROM gpkg_extensions"))


def assert_covers(path):
    dataset = ogr.Open(str(path))
    shapes = {row.GetFID(): row.GetGeometryRef().Clone() for row in dataset.GetLayer("out") if row.GetGeometryRef()}
    exact = np.array([[key, *shape.GetEnvelope()] for key, shape in sorted(shapes.items()) if not shape.IsEmpty()])
    margins = (index_of(path) - exact) * [1, -1, 1, -1, 1]
    assert not margins[:, 0].any()
    assert margins.min() >= 0 and margins.max() < 0.01


@pytest.mark.parametrize(
    ("sites", "is_packed"),
    [
        ({"count": 51}, True),  # a full root
        ({"count": 52, "kind": ogr.wkbMultiLineString}, True),
        ({"count": 2700, "key_step": 3, "odd": ""}, True),  # three levels
        ({"count": 60, "odd": "POINT EMPTY"}, False),
        ({"count": 60, "kind": ogr.wkbCircularString}, False),
    ],
)
def test_the_index_is_the_one_that_gdal_makes(sites, is_packed, project, tmp_path, monkeypatch):
    source = write_sites(tmp_path / "in.gpkg", **sites)
    packs, pack_index = [], vector.pack_index
    monkeypatch.setattr(vector, "pack_index", lambda *given, **named: packs.append(pack_index(*given, **named)))
    ours, gdals = tmp_path / "out.gpkg", tmp_path / "gdal" / "out.gpkg"
    run("lisa", INPUT=source, FIELD="v", OUTPUT=ours)
    gdals.parent.mkdir()
    monkeypatch.setattr(vector, "can_pack", lambda: False)
    run("lisa", INPUT=source, FIELD="v", OUTPUT=gdals)
    assert len(packs) == is_packed
    assert schema_of(ours) == schema_of(gdals)
    assert_covers(ours)
    assert_covers(gdals)


def test_the_index_and_the_count_follow_later_edits(project, tmp_path):
    path = tmp_path / "out.gpkg"
    run("lisa", INPUT=write_sites(tmp_path / "in.gpkg", 2700), FIELD="v", OUTPUT=path)
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
    dataset.ExecuteSQL("DELETE FROM out WHERE fid > 300")
    dataset.ExecuteSQL("INSERT INTO out (geom) SELECT geom FROM out")
    dataset.ExecuteSQL("UPDATE out SET geom = (SELECT geom FROM out WHERE fid = 1) WHERE fid BETWEEN 2 AND 99")
    del dataset
    assert_covers(path)
    dataset = ogr.Open(str(path))
    assert dataset.GetLayer("out").GetFeatureCount() == len(index_of(path)) == 600
