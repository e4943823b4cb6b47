"""Distances along a network or from a matrix must give what the same distances give as straight lines."""

import inspect

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.spatial.distance import pdist, squareform
from scipy.stats import t
from shapely.geometry import LineString, Point
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.errors import AnalysisError

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")
CRS = "EPSG:32631"
ORIGIN = np.array([500_000, 5_000_000])
N = 40
RANDOM = np.random.default_rng(0)
ALONG = np.sort(RANDOM.uniform(0, 5000, N))
RIVER = LineString(ORIGIN + [(0, 0), (1600, 0), (1600, 100), (0, 100), (0, 200), (1600, 200)])
FIELDS = {
    "id": [f"s{site}" for site in range(N)],
    "v": 5 + np.sin(ALONG / 500) + RANDOM.normal(0, 0.3, N),
    "w": RANDOM.normal(5, 1, N),
    "kind": (np.sin(ALONG / 400) > 0).astype(int),
    "cases": RANDOM.poisson(9, N),
    "people": RANDOM.integers(500, 900, N),
}
APART = np.abs(ALONG[:, None] - ALONG)


def layer_at(points):
    return gpd.GeoDataFrame(FIELDS, geometry=list(points), crs=CRS)


def lines_of(*lines):
    return gpd.GeoDataFrame(geometry=list(lines), crs=CRS)


def table_of(distances):
    return pd.DataFrame(distances, FIELDS["id"], FIELDS["id"])


WINDING = layer_at(RIVER.interpolate(distance) for distance in ALONG)
STRAIGHTENED = layer_at(Point(ORIGIN + (distance, 0)) for distance in ALONG)
NETWORK = {"network": lines_of(RIVER)}
MATRIX = {"distance_matrix": table_of(APART), "id_field": "id"}
QUICK = {"permutations": 0}
CLASSED = {"classes": 5, **QUICK}
RUNS = {
    "bivariatelisa": ({"field": "v", "field2": "w"}, "lisa_i"),
    "bivariatemoran": ({"field": "v", "field2": "w", **QUICK}, "statistic"),
    "categorycorrelogram": ({"field": "kind", **CLASSED}, "z"),
    "correlogram": ({"field": "v", **CLASSED}, "moran_z"),
    "crosscorrelogram": ({"field": "v", "field2": "w", **CLASSED}, "cross_r"),
    "gamma": ({"field": "v", "neighbors": "band", **QUICK}, "statistic"),
    "geary": ({"field": "v", "decay": 1, **QUICK}, "statistic"),
    "generalg": ({"field": "v", "distance": 400, "decay": 3, **QUICK}, "statistic"),
    "hotspots": ({"field": "cases", "population": "people"}, "gi_z"),
    "joincounts": ({"field": "kind", **QUICK}, "z_score"),
    "lisa": ({"field": "v", "k": 3}, "lisa_z"),
    "localgeary": ({"fields": ["v", "w"]}, "geary_c"),
    "localjoincounts": ({"field": "kind"}, "jc_p"),
    "mantel": ({"fields": ["v"], "log_distance": True, **QUICK}, "slope_low"),
    "mantelcorrelogram": ({"fields": ["v", "w"], **CLASSED}, "mantel_r"),
    "moran": ({"field": "v", "predictors": ["w"], **QUICK}, "statistic"),
    "multispati": ({"fields": ["v", "w", "cases"], **QUICK}, "statistic"),
    "ratemoran": ({"field": "cases", "population": "people", **QUICK}, "statistic"),
    "regression": ({"field": "v", "predictors": ["w"], "model": "sar"}, "spatial_parameter"),
    "screen": ({"fields": ["v", "w"], "group_field": "kind", "k": 3}, "moran_i"),
    "splinecorrelogram": ({"fields": ["v"], "df": 5, "bootstraps": 0}, "corr"),
    "weights": ({"k": 3}, "distance"),
}


def figure(result, name):
    if isinstance(result, pd.DataFrame):
        return result[name].to_numpy(float)
    return result.values[name] if name in result.values else result.table[name].to_numpy(float)


def test_every_tool_that_takes_a_matrix_is_compared():
    functions = inspect.getmembers(frames, inspect.isfunction)
    assert {name for name, each in functions if "distance_matrix" in inspect.signature(each).parameters} == set(RUNS)


@pytest.mark.parametrize("tool", RUNS)
def test_a_winding_river_gives_what_it_would_if_straightened(tool, shared_tables):
    settings, name = RUNS[tool]
    run = getattr(frames, tool)
    expected = figure(run(STRAIGHTENED, **settings), name)
    assert figure(run(WINDING, **settings), name) != approx(expected, nan_ok=True)
    for distances, words in ((NETWORK, "along the lines"), (MATRIX, "of the distance matrix")):
        result = run(WINDING, **settings, **distances)
        assert figure(result, name) == approx(expected, nan_ok=True)
        assert words in (result.attrs["summary"] if isinstance(result, pd.DataFrame) else result.summary)


def test_a_network_in_degrees_is_moved_to_the_sites_and_the_other_way_round():
    expected = frames.moran(STRAIGHTENED, "v", **QUICK).statistic
    assert frames.moran(WINDING, "v", network=lines_of(RIVER).to_crs(4326), **QUICK).statistic == approx(expected)
    assert frames.moran(WINDING.to_crs(4326), "v", **NETWORK, **QUICK).statistic == approx(expected)


def test_polygons_get_their_nearest_and_keep_shared_borders_only_with_a_decay():
    discs = WINDING.set_geometry(WINDING.buffer(150))
    assert frames.moran(discs, "v", **MATRIX, **QUICK).statistic == approx(frames.moran(STRAIGHTENED, "v").statistic)
    with pytest.raises(AnalysisError, match="make no use of distances"):
        frames.moran(discs, "v", neighbors="queen", **MATRIX)
    links = frames.weights(discs, neighbors="queen", decay=1, row_standardize=False, id_field="id", **NETWORK).table
    sites = [links[end].str[1:].astype(int) for end in ("from_id", "to_id")]
    assert links["weight"].to_numpy() == approx(1 / APART[sites[0], sites[1]])


def test_sites_far_from_the_lines_are_left_out_and_parts_are_never_neighbors():
    two = lines_of(*(LineString(ORIGIN + [(0, y), (1600, y)]) for y in (0, 100)))
    result = frames.weights(WINDING, k=20, network=two, snap_distance=60)
    y = WINDING.geometry.y - ORIGIN[1]
    lower = (y < 50).sum()
    upper = y.between(50, 160).sum()
    assert result.values["n"] == lower + upper
    assert result.values["links"] == lower * (lower - 1) + upper * (upper - 1)
    assert "2 separate parts" in result.warnings[0] + result.warnings[1]
    classes = frames.correlogram(WINDING, "v", network=two, snap_distance=60).table
    assert 2 * classes["pairs"].sum() <= result.values["links"]
    with pytest.raises(AnalysisError, match="needs a distance for every pair"):
        frames.mantel(WINDING, ["v"], network=two, snap_distance=60)


def test_a_remote_site_that_is_left_out_is_not_said_to_be_analysed():
    moved = WINDING.set_geometry([Point(ORIGIN + 90_000), *WINDING.geometry[1:]], crs=CRS)
    (warning,) = frames.moran(moved, "v", **NETWORK, **QUICK).warnings
    assert "too far from the lines" in warning


def long_form(distances):
    return table_of(distances).stack().rename_axis(["InputID", "TargetID"]).rename("Distance").reset_index()


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (table_of(np.tril(APART)), ""),
        (table_of(np.where(np.tri(N), np.nan, APART)), ""),
        (long_form(APART).query("InputID != TargetID"), ""),
        (long_form(APART).rename(columns={"Distance": "total_cost"}).assign(entry_cost=1.5), ""),
        (table_of(APART + 7 * np.eye(N)), ""),  # a trip within a district takes time too
        (table_of(APART * np.where(np.tri(N), 0.8, 1.2)), "differs between the two ways: 780"),
        (long_form(APART).query("Distance < 2500"), "Pairs with no distance"),
        (table_of(np.where(APART < 2500, APART, np.inf)), "Pairs with no distance"),
        (table_of(np.where(APART < 2500, APART, 1e9)), "If that stands for no route"),
    ],
)
def test_tables_of_every_form_give_the_same_neighbors(table, warning):
    result = frames.weights(WINDING, k=3, distance_matrix=table, id_field="id")
    expected = frames.weights(STRAIGHTENED, k=3)
    assert result.table["distance"].to_numpy() == approx(expected.table["distance"])
    added = [each for each in result.warnings if each not in expected.warnings]
    assert [warning in each for each in added] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("tool", "settings", "cause"),
    [
        ("correlogram", {**NETWORK, "directions": [0]}, "A direction"),
        ("correlogram", {**MATRIX, "trend_degree": 1}, "A trend surface"),
        ("moran", {**NETWORK, "neighbors": "delaunay"}, "A triangulation"),
        ("moran", {**NETWORK, **MATRIX}, "Clear one"),
        ("moran", {"distance_matrix": table_of(APART)}, "Choose the id field"),
        ("moran", {**MATRIX, "id_field": "people"}, "has no entry for"),
        ("moran", {**MATRIX, "distance_matrix": table_of(-APART)}, "cannot be negative"),
        ("moran", {**MATRIX, "distance_matrix": table_of(1 / (1 + APART))}, "not similarities"),
        ("regression", {**NETWORK, "model": "exponential"}, "An exponential"),
        ("regression", {**NETWORK, "model": "sar", "at": WINDING}, "Predicting"),
        ("kriging", NETWORK, "negative variances"),
        ("variogram", MATRIX, "negative variances"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(tool, settings, cause):
    with pytest.raises(AnalysisError, match=cause):
        getattr(frames, tool)(WINDING, "v", **settings)


def test_the_slope_and_its_interval_are_those_of_refitting_without_sites_and_blocks():

    differences = squareform(pdist(FIELDS["v"][:, None]))

    def line(sites):
        pairs = np.ix_(sites, sites)
        return np.polyfit(np.log(squareform(APART[pairs])), squareform(differences[pairs]), 1)

    slope, intercept = line(np.arange(N))
    half = 0
    for groups in (N, 8):  # along a river, compact blocks are runs of sites
        left_out = [line(np.delete(np.arange(N), run))[0] for run in np.split(np.arange(N), groups)]
        half = max(half, t.ppf(0.975, groups - 1) * np.sqrt((groups - 1) * np.var(left_out)))
    result = frames.mantel(WINDING, matrix=table_of(differences), log_distance=True, **MATRIX)
    found = [result.values[name] for name in ("slope", "intercept", "slope_low", "slope_high")]
    assert found == approx([slope, intercept, slope - half, slope + half])
    assert f"The slope is {slope:.3g} per unit of ln distance" in result.summary


def test_sites_at_one_place_have_a_log_distance():
    twice = pd.concat([WINDING, WINDING[:2]], ignore_index=True)
    result = frames.mantel(twice, ["v"], log_distance=True, **MATRIX)
    assert np.isfinite(result.values["slope"])
    assert any("no logarithm: 2." in warning for warning in result.warnings)
