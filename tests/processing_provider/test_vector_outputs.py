"""Outputs are whole, styled and never at the input's expense."""

import shutil
import zipfile

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsFeatureSource, QgsGeometry
from qgis_support import colours, columns, memory_layer, open_layer, refusal, run
from spatial_autocorrelation import frames
from spatial_autocorrelation.processing_provider.compat import make_field
from spatial_autocorrelation.processing_provider.readers import vector
from support import ROOT, data_path, example

COLUMBUS = {"INPUT": data_path("columbus.gpkg"), "FIELD": "CRIME"}


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_each_format_holds_the_result_and_opens_styled(suffix, project, tmp_path):
    path = tmp_path / "déjà vu" / f"résultat 1.{suffix}"
    path.parent.mkdir()
    for _ in range(2):  # the second run replaces the first
        assert run("lisa", OUTPUT=path, **COLUMBUS)["OUTPUT"] == str(path)
    found, expected = columns(path), frames.lisa(example("columbus"), "CRIME")
    assert [float(value) for value in found["lisa_p"]] == approx(list(expected["lisa_p"]))
    assert [float(value) for value in found["POLYID"]] == list(expected["POLYID"])
    assert found["lisa_class"] == list(expected["lisa_class"])
    if suffix == "gpkg":
        assert open_layer(path).hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent
    if suffix != "csv":
        drawn = dict(zip(found["lisa_class"], colours(open_layer(path))))
        assert (drawn["High-High"], drawn["Low-Low"]) == ("#d7191c", "#2c5fb6")
    assert (
        len(
            columns(run("variogram", OUTPUT=path.with_name(f"table.{suffix}"), CLASSES=5, **COLUMBUS)["OUTPUT"])[
                "gamma"
            ]
        )
        == 5
    )


@pytest.mark.parametrize(
    ("tool", "data"),
    [
        ("hotspots", "awkward/nulls.geojson"),
        ("lisa", "awkward/nulls.geojson"),
        ("trendsurface", "awkward/grid.geojson"),
    ],
)
def test_every_feature_is_drawn_even_without_a_result(tool, data, project):
    drawn = colours(run(tool, INPUT=data_path(data), FIELD="v")["OUTPUT"])
    assert None not in drawn
    assert len(set(drawn)) >= 4


def test_a_rerun_keeps_the_earlier_columns_under_other_names(project, tmp_path):
    first = run("lisa", OUTPUT=tmp_path / "first.gpkg", **COLUMBUS)["OUTPUT"]
    second = columns(run("lisa", INPUT=first, FIELD="INC", OUTPUT=tmp_path / "second.shp")["OUTPUT"])
    assert second["lisa_i_1"] == approx(columns(first)["lisa_i"])
    assert second["lisa_i"] == approx(list(frames.lisa(example("columbus"), "INC")["lisa_i"]))


@pytest.mark.parametrize("ids", [[7] * 12, list(range(12, 0, -1)), [None, *range(11)]])
def test_a_fid_that_cannot_be_a_key_is_kept_as_a_column(ids, project, tmp_path):
    layer = memory_layer(
        "Point?crs=EPSG:32633&field=fid:integer&field=v:double",
        [(f"Point({x} 0)", fid, float(x)) for x, fid in enumerate(ids)],
    )
    found = columns(run("lisa", INPUT=layer, FIELD="v", K=2, OUTPUT=tmp_path / "out.gpkg")["OUTPUT"])
    assert (found["fid_1"], found["v"]) == (ids, list(range(12)))


def test_the_input_is_never_overwritten(project, tmp_path):
    source = shutil.copy(COLUMBUS["INPUT"], tmp_path)
    (tmp_path / "link.gpkg").symlink_to(source)
    for target in (source, tmp_path / "link.gpkg", f"ogr:dbname='{source}' table=\"columbus\" (geom)"):
        assert "would overwrite an input" in refusal("lisa", INPUT=source, FIELD="CRIME", OUTPUT=target)
    assert "would overwrite an input" in refusal("moran", INPUT=source, FIELD="CRIME", REPORT=source)
    assert "another output" in refusal("explore", OUTPUT=tmp_path / "a.gpkg", HOTSPOTS=tmp_path / "a.gpkg", **COLUMBUS)
    assert columns(source) == columns(COLUMBUS["INPUT"])


def test_a_new_table_in_the_inputs_geopackage_is_styled_and_keeps_the_rest(project, tmp_path):
    source = shutil.copy(COLUMBUS["INPUT"], tmp_path)
    results = run(
        "lisa", INPUT=open_layer(source), FIELD="CRIME", OUTPUT=f"ogr:dbname='{source}' table=\"clusters\" (geom)"
    )
    package = gdal.OpenEx(source)
    assert {package.GetLayer(index).GetName() for index in range(package.GetLayerCount())} == {
        "columbus",
        "clusters",
        "layer_styles",
    }
    assert "#d7191c" in colours(open_layer(results["OUTPUT"]))


def test_a_failed_run_leaves_the_old_output_and_an_unwritable_place_is_named(project, tmp_path):
    (old := tmp_path / "old.gpkg").write_bytes(b"earlier work")
    assert "No site has a neighbor" in refusal("lisa", OUTPUT=old, DISTANCE=0.001, **COLUMBUS)
    assert "Cannot write to" in refusal("lisa", OUTPUT=old, REPORT=tmp_path / "missing" / "report.html", **COLUMBUS)
    assert "cannot write “out.unknown”" in refusal("lisa", OUTPUT=tmp_path / "out.unknown", **COLUMBUS)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("old.gpkg", b"earlier work")]


@pytest.mark.parametrize("id_field", [None, "POLYID"])
def test_saved_weights_give_the_same_statistic(id_field, project, tmp_path):
    rule = {"NEIGHBORS": 5, "DISTANCE": 0.5, "ID_FIELD": id_field}  # leaves islands
    saved = run("weights", INPUT=COLUMBUS["INPUT"], DECAY=1, GAL=tmp_path / "w.gal", GWT=tmp_path / "w.gwt", **rule)
    assert saved["ISLANDS"] > 0
    for kind, decay in (("GAL", 0), ("GWT", 1)):
        again = run("moran", NEIGHBORS=8, WEIGHTS_FILE=saved[kind], ID_FIELD=id_field, **COLUMBUS)
        direct = run("moran", DECAY=decay, **rule, **COLUMBUS)
        assert ("by row number" in again.pop("WARNINGS")) == (id_field is None)
        assert again == approx({name: direct[name] for name in again})


def test_links_over_the_antimeridian_are_cut_there(project):
    links = run("weights", INPUT=data_path("awkward/antimeridian.geojson"), OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    assert max(feature.geometry().length() for feature in links.getFeatures()) < 5
    assert max(feature.geometry().constGet().numGeometries() for feature in links.getFeatures()) == 2


@pytest.mark.parametrize("tool", ["explore", "variogram", "joincounts", "kriging", "trendsurface", "moran"])
def test_users_text_stays_text(tool, project, tmp_path):
    name = "$\\frac{a$ <b>{{7*7}}</b> 水"
    layer = memory_layer(
        "Point?crs=EPSG:32633&field=v:double", [(f"Point({x % 6} {x // 6})", float(x * x % 5)) for x in range(36)]
    )
    layer.dataProvider().renameAttributes({0: name})
    layer.updateFields()
    layer.setName("<script>alert(1)</script>")
    run(tool, INPUT=layer, FIELD=name, REPORT=tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "<b>" not in report
    own_script = (ROOT / "reports/saving.js").read_text("utf-8")
    assert "<script" not in report.replace(f"<script>\n{own_script}</script>", "", 1)
    assert "$\\frac{a$ &lt;b&gt;{{7*7}}&lt;/b&gt; 水" in report
    assert tool in ("joincounts", "trendsurface") or "$\\frac{a$ &lt;b&gt;" in "".join(
        part.split("</svg>")[0] for part in report.split("<svg")[1:]
    )


def test_a_layer_is_read_once_so_its_copy_holds_the_values_analysed(project):
    layer = open_layer(data_path("meuse.gpkg"))
    layer.addExpressionField("rand(0, 99)", make_field("luck", float))
    found = columns(run("lisa", INPUT=layer, FIELD="luck")["OUTPUT"])
    assert np.corrcoef(found["luck"], found["lisa_std"])[0, 1] == approx(1)


@pytest.mark.parametrize("name", ["out.shp", "out.gpkg"])
def test_a_layer_too_large_to_hold_is_copied_the_same(name, project, tmp_path, monkeypatch):
    example("boston").to_file(source := tmp_path / "boston.geojson")
    held = columns(run("lisa", INPUT=source, FIELD="CMEDV", OUTPUT=tmp_path / f"held_{name}")["OUTPUT"])
    monkeypatch.setattr(vector, "HELD_VALUES", 0)
    assert columns(run("lisa", INPUT=source, FIELD="CMEDV", OUTPUT=tmp_path / name)["OUTPUT"]) == held
    assert held["CMEDV"] == approx(list(example("boston")["CMEDV"]))


def test_rows_that_a_file_rejects_end_the_run(project, tmp_path):
    rows = [(f"Point({row} {row % 7})", row % 5) for row in range(200)]
    layer = memory_layer("Point?crs=EPSG:32633&field=v:double", rows)
    layer.dataProvider().changeGeometryValues({190: QgsGeometry.fromWkt("MultiPoint(3 3, 4 4)")})
    assert "could not be written" in refusal("lisa", INPUT=layer, FIELD="v", OUTPUT=tmp_path / "out.shp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_text_never_becomes_a_formula(suffix, project, tmp_path):
    texts = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "of:=1+1", "-2.5", "a=b"]
    rows = [(f"POINT({row} {row**2 % 5})", row, text) for row, text in enumerate(texts)]
    layer = memory_layer("Point?crs=EPSG:32633&field=v:double&field=-note:string", rows)
    path = run("lisa", INPUT=layer, FIELD="v", K=2, OUTPUT=tmp_path / f"out.{suffix}")["OUTPUT"]
    if suffix == "csv":
        assert columns(path)["'-note"] == [*(f"'{text}" for text in texts[:5]), *texts[5:]]
    else:
        with zipfile.ZipFile(path) as book:
            sheet = book.read("content.xml" if suffix == "ods" else "xl/worksheets/sheet1.xml")
        assert b"<f>" not in sheet and b"table:formula" not in sheet
        assert columns(path)["-note"][:4] == texts[:4]
