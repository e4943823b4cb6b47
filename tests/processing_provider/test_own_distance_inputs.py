"""Networks and distance matrices as QGIS hands them over."""

import numpy as np
import pytest
from pytest import approx
from qgis_support import memory_layer, refusal, run

RANDOM = np.random.default_rng(0)
XY = RANDOM.uniform(0, 1000, (20, 2)) + (500_000, 5_000_000)


@pytest.fixture
def sites(project):
    rows = [(f"POINT({x} {y})", 100 + row, float(x + RANDOM.normal(0, 200))) for row, (x, y) in enumerate(XY)]
    return memory_layer("Point?crs=EPSG:32631&field=site:integer&field=v:double", rows)


@pytest.mark.parametrize(("form", "file"), [(0, "list.gpkg"), (0, "list.csv"), (1, "square.gpkg"), (1, "square.csv")])
def test_the_distance_matrices_of_qgis_are_read(sites, form, file, tmp_path):
    import processing

    ids = {"INPUT_FIELD": "site", "TARGET_FIELD": "site", "MATRIX_TYPE": form, "OUTPUT": str(tmp_path / file)}
    table = processing.run("qgis:distancematrix", {"INPUT": sites, "TARGET": sites, **ids})["OUTPUT"]
    given = run("mantel", INPUT=sites, FIELDS=["v"], DISTANCE_MATRIX=table, ID_FIELD="site")
    assert given["SLOPE"] == approx(run("mantel", INPUT=sites, FIELDS=["v"])["SLOPE"])


def test_kriging_says_why_it_takes_no_network(sites):
    lines = memory_layer("LineString?crs=EPSG:32631", [("LINESTRING(500000 5000000, 501000 5001000)",)])
    assert "negative variances" in refusal("kriging", INPUT=sites, FIELD="v", NETWORK=lines)


def test_the_record_has_no_rule_that_would_give_straight_neighbors(sites):
    lines = memory_layer("LineString?crs=EPSG:32631", [("LINESTRING(500000 5000000, 501000 5001000)",)])
    layer = run("lisa", INPUT=sites, FIELD="v", NETWORK=lines, SNAP_DISTANCE=1000)["OUTPUT"]
    record = layer.metadata().history()[-1]
    assert '"distances"' in record
    assert '"neighbors"' not in record
