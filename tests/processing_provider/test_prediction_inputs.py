"""Kriging and folds in QGIS, with covariates and areas that have a CRS of their own."""

import json

import numpy as np
import pytest
from pyproj import Transformer
from pytest import approx
from qgis_support import bands, colours, columns, memory_layer, open_layer, refusal, run, write_raster
from shapely.geometry import Point, Polygon
from support import ROOT, data_path

GSTAT = json.loads((ROOT / "tests/reference/kriging.json").read_text())
GIVEN = {"MODEL": 2, "NUGGET": 0.06, "PARTIAL_SILL": 0.2, "RANGE": 900}
ORIGIN = np.array([5e5, 5e6])
TRIANGLE = ORIGIN + [(0, 0), (1000, 0), (0, 990)]
TO_DEGREES = Transformer.from_crs(32633, 4326, always_xy=True).transform


def sites(xy, values):
    rows = [(f"POINT({x} {y})", value) for (x, y), value in zip(xy.tolist(), values)]
    return memory_layer("Point?crs=EPSG:32633&field=v:double", rows)


def in_degrees(corners):
    return memory_layer("Polygon?crs=EPSG:4326", [(Polygon(zip(*TO_DEGREES(*corners.T))).wkt,)])


@pytest.mark.parametrize("neighbors", [0, 16])
def test_external_drift_matches_gstat(neighbors, project):
    found = run(
        "kriging",
        INPUT=data_path("meuse.gpkg"),
        FIELD="log_zinc",
        COVARIATES=[data_path("meuse_dist.tif")],
        MAX_POINTS=neighbors,
        EXTENT="179290,179530,330370,330610",
        CELL_SIZE=40,
        STANDARD_ERROR="TEMPORARY_OUTPUT",
        CROSS_VALIDATION="TEMPORARY_OUTPUT",
        **GIVEN,
    )
    cells, left_out = (GSTAT["drift"][str(neighbors)][part] for part in ("cells", "left_out"))
    assert bands(found["OUTPUT"]).ravel() == approx(cells["prediction"])
    assert bands(found["STANDARD_ERROR"]).ravel() ** 2 == approx(cells["variance"])
    table = columns(found["CROSS_VALIDATION"])
    assert table["cv_pred"] + table["cv_var"] == approx(left_out["prediction"] + left_out["variance"])


def test_a_mask_and_a_covariate_in_degrees_line_up_with_projected_points(project, tmp_path):
    random = np.random.default_rng(0)
    image = random.uniform(1, 2, (12, 16))
    image[9, 3] = -1
    raster = write_raster(tmp_path / "soil.tif", image, (14.999, 0.001, 0, 45.164, 0, -0.001), 4326, no_data=-1)

    def soil(xy):
        longitude, latitude = TO_DEGREES(*xy.T)
        return image[((45.164 - latitude) / 0.001).astype(int), ((longitude - 14.999) / 0.001).astype(int)]

    xy = ORIGIN + random.uniform(0, 1000, (200, 2))
    layer = sites(xy, (10 * soil(xy) + random.normal(0, 1e-3, 200)).tolist())
    found = run(
        "kriging", INPUT=layer, FIELD="v", COVARIATES=[raster], MASK=in_degrees(TRIANGLE), CELL_SIZE=50, **GIVEN
    )
    predicted = bands(found["OUTPUT"])[0]
    centres = TRIANGLE[2] + (np.argwhere(np.ones(predicted.shape))[:, ::-1] + 0.5) * (50, -50)
    inside = np.array([Polygon(TRIANGLE).contains(Point(centre)) for centre in centres])
    expected = np.where(inside & (soil(centres) > 0), 10 * soil(centres), np.nan)
    assert predicted.ravel() == approx(expected, abs=0.01, nan_ok=True)
    assert f"{(inside & np.isnan(expected)).sum()} cells of {inside.sum()} have no prediction" in found["WARNINGS"]
    assert f"{(soil(xy) < 0).sum()} points were left out for having no value in “soil”" in found["WARNINGS"]
    away = {"MASK": in_degrees(TRIANGLE + 5000), "EXTENT": layer, "CELL_SIZE": 50}
    assert "No cell's centre lies in" in refusal("kriging", INPUT=layer, FIELD="v", **away, **GIVEN)


def test_the_summary_gives_the_share_of_negative_cells(project):
    xy = ORIGIN + np.random.default_rng(0).uniform(0, 1000, (60, 2))
    layer, smooth = sites(xy, np.maximum(xy[:, 0] - 500_600, 0).tolist()), {**GIVEN, "MODEL": 3, "NUGGET": 1e-3}
    found = run("kriging", INPUT=layer, FIELD="v", CELL_SIZE=25, **smooth)
    assert f"negative in {(bands(found['OUTPUT']) < 0).mean():.0%} of its cells" in found["SUMMARY"]


def test_folds_are_whole_numbers_with_a_colour_each_and_follow_the_area(project, tmp_path):
    xy = ORIGIN + np.random.default_rng(0).uniform(0, 400, (80, 2))
    layer = sites(xy, [None, *range(79)])
    near, far = (
        run("folds", INPUT=layer, FIELD="v", FOLDS=4, OUTPUT=tmp_path / f"{name}.gpkg", AREA=area)
        for name, area in (("near", None), ("far", in_degrees(TRIANGLE)))
    )
    assert near["P_RANDOM"] > 0.05 > far["P_RANDOM"]
    assert far["MISMATCH"] < far["RANDOM_MISMATCH"]
    missing, *folds = columns(far["OUTPUT"])["fold"]
    assert (missing, set(map(repr, folds))) == (None, set("1234"))
    drawn = colours(open_layer(far["OUTPUT"]))[1:]
    assert len(set(drawn)) == len(set(zip(drawn, folds))) == 4
