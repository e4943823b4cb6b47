"""Positions in one column, and coordinates that have no CRS."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from shapely.geometry import Point
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.data.coordinates import Placing
from spatial_autocorrelation.algorithms.data.doubts import doubts_among
from spatial_autocorrelation.frames import AnalysisError
from spatial_autocorrelation.frames.layers import features_of
from support import lattice, points, shapes, squares

RANDOM = np.random.default_rng(0)
UNIT = RANDOM.uniform(0, 1, (60, 2))
CHICAGO = (UNIT / 10 + (-87.7, 41.8)).round(5)
SEATTLE = CHICAGO + (-35, 6)
V = UNIT[:, 0] + RANDOM.normal(0, 0.3, 60)


def written(form, xy=CHICAGO):
    return [form.format(x=x, y=y, west=-x) for x, y in xy.tolist()]


def read(**columns):
    return features_of(pd.DataFrame(columns), [])


@pytest.mark.parametrize(
    ("name", "form", "xy", "is_assumed"),
    [
        ("Location", "({y}, {x})", CHICAGO, True),
        ("where", "{y},{x}", CHICAGO, True),
        ("where", "{y} {x}", CHICAGO, True),
        ("Location 1", "12 Main St\nChicago, IL 60601\n({y}, {x})", CHICAGO, True),
        ("Location", "({y}, {x})", SEATTLE, False),
        ("Location", "[{x}, {y}]", SEATTLE, False),
        ("lon_lat", "{x}; {y}", CHICAGO, False),
        ("LatLng", "{y}, {x}", CHICAGO, False),
        ("where", "{y}° N, {west}° W", CHICAGO, False),
        ("where", "W{west} N{y}", CHICAGO, False),
        ("where", "{y}/{x}", CHICAGO, True),
        ("where", "geo:{y},{x}", CHICAGO, True),
        ("gps", "{y} {x} 181.5 4.0", CHICAGO, True),
        ("where", "lon: {x}, lat: {y}", CHICAGO, False),
        ("where", "{{'latitude': '{y}', 'longitude': '{x}'}}", CHICAGO, False),
        (".geo", '{{"type":"Point","coordinates":[{x},{y}]}}', CHICAGO, False),
        ("where", "Point({x}, {y})", CHICAGO, False),
        ("the_geom", "POINT ({x} {y})", CHICAGO, False),
        ("anything", "SRID=4326;Point Z ({x} {y} 12)", CHICAGO, False),
    ],
)
def test_a_position_in_one_column(name, form, xy, is_assumed):
    found = read(depth="1,5", size="3, 4", stems="(1.5, 2.5, 3.5)", **{name: [None, *written(form, xy), "unknown"]})
    assert found.shapes.vertices == approx(xy)
    assert list(found.shapes.owners) == list(range(1, 61))
    assert found.reference.geographic
    assert ("latitude, then longitude was assumed" in " ".join(doubts_among(found.warnings))) == is_assumed


def test_decimal_commas_minutes_tuples_and_geometries():
    european = [text.replace(".", ",") for text in written("{y}; {x}")]
    for column in (european, list(map(tuple, CHICAGO[:, ::-1])), list(map(Point, CHICAGO.tolist()))):
        assert read(where=column).shapes.vertices == approx(CHICAGO)
    assert read(where=["41°30'18\"N 87°15'W"] * 3).shapes.vertices[0] == approx([-87.25, 41.505])


def test_parked_pairs_do_not_choose_the_order():
    found = frames.incidenthotspots(pd.DataFrame({"at": [*written("({y}, {x})"), *["(999, 999)", "(0, 0)"] * 8]}))
    assert found["count"].sum() == 60
    assert found.total_bounds == approx([-87.7, 41.8, -87.6, 41.9], abs=0.05)


def test_polygons_as_wkt_keep_their_borders():
    cells = squares(6, 10)
    found = frames.moran(pd.DataFrame({"outline": [cell.wkt for cell in cells], "v": V}), "v")
    assert found.statistic == approx(frames.moran(shapes(cells, v=V), "v").statistic)


def test_of_several_columns_of_positions_one_is_chosen():
    table = pd.DataFrame({"start": written("({y}, {x})"), "end": written("({y}, {x})", SEATTLE)})
    with pytest.raises(AnalysisError, match="“start”, “end”.*X_FIELD"):
        features_of(table, [])
    assert features_of(table, [], Placing("end")).shapes.vertices == approx(SEATTLE)


@pytest.mark.parametrize(("form", "broken"), [("({y}, {x})", "(41.8)"), ("POINT ({x} {y})", "POINT (41.8")])
def test_a_broken_position_is_named(form, broken):
    with pytest.raises(AnalysisError, match="Row 61 has “.*41.8.*” in “at”"):
        read(at=[*written(form), broken])


@pytest.mark.parametrize(
    ("xy", "names", "is_doubted"),
    [
        (UNIT * 50, "xy", True),
        (UNIT * 20 - 10, "xy", True),
        (UNIT * (80, 2), "xy", True),
        (UNIT * (300, 50), "xy", True),
        (lattice(10, 6) * 5.0 + 5, "xy", True),
        (UNIT * 100, "xy", False),
        (UNIT * 500 + 1000, "xy", False),
        (UNIT * 10 + 30, ("gx", "gy"), False),
        (UNIT * 60 + 15, ("Easting", "Northing"), True),
        (UNIT * 10 + 30, ("x_m", "Y (m)"), False),
    ],
)
def test_a_plot_is_measured_on_a_plane(xy, names, is_doubted):
    table = pd.DataFrame({names[0]: xy[:, 0], names[1]: xy[:, 1], "v": V})
    found = frames.moran(table, "v")
    assert found.statistic == approx(frames.moran(points(xy, v=V), "v").statistic)
    (warning,) = found.warnings
    assert "on a plane with no CRS" in warning
    assert ("If they are degrees" in warning) == is_doubted
    assert frames.incidenthotspots(table).crs is None


@pytest.mark.parametrize(
    "xy", [CHICAGO, UNIT * (360, 140) - (180, 60), UNIT * (40, 35) + (-10, 35), np.vstack([UNIT + 11, [(0, 0)] * 9])]
)
def test_x_and_y_that_are_no_plot_are_taken_as_degrees_with_a_doubt(xy):
    found = read(x=xy[:, 0], y=xy[:, 1])
    assert found.reference.geographic
    assert "taken as longitude and latitude" in doubts_among(found.warnings)[0]


def test_names_and_a_chosen_crs_overrule_the_look_of_a_plot():
    x, y = UNIT.T * 50
    assert read(lon=x, lat=y).reference.geographic
    assert frames.moran(pd.DataFrame({"x": x, "y": y, "v": V}), "v", table_crs=32633).warnings == []


def test_swapped_or_mistyped_degrees_are_not_taken_for_a_plane():
    for xy in (SEATTLE[:, ::-1], np.vstack([CHICAGO, (-87.6, 418.2)])):
        with pytest.raises(AnalysisError, match="swapped or mistyped"):
            read(x=xy[:, 0], y=xy[:, 1])


@pytest.mark.parametrize("xy", [CHICAGO, UNIT * 500])
def test_a_row_of_totals_is_no_site(xy):
    table = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "v": V})
    found = frames.moran(pd.concat([table, table.sum().round(3).to_frame().T]), "v")
    assert found.statistic == approx(frames.moran(table, "v").statistic)
    assert "totals" in " ".join(found.warnings)


def test_spaces_around_a_columns_name_do_not_matter():
    layer = points(UNIT * 500, v=V)
    assert frames.moran(layer.rename(columns={"v": "v\u00a0"}), "v").statistic == frames.moran(layer, "v").statistic


def test_positions_are_found_below_many_rows_that_have_none():
    assert read(at=[None] * 900 + written("({y}, {x})")).shapes.vertices == approx(CHICAGO)


def test_wkt_is_preferred_to_pairs():
    assert read(a=written("({y}, {x})", SEATTLE), b=written("POINT ({x} {y})")).shapes.vertices == approx(CHICAGO)


@pytest.mark.parametrize("form", ["lat {y} N, lon {west} W", "lat: 41,8; lon: -87,6", "lat 41°48', lon -87°36'"])
def test_a_labelled_position_is_never_read_in_part(form):
    with pytest.raises(AnalysisError, match="X_FIELD"):
        read(at=written(form))


def test_an_order_that_puts_a_city_in_antarctica_is_not_assumed():
    found = read(at=written("[{x}, {y}]"))
    assert found.shapes.vertices == approx(CHICAGO)
    assert "“lat_lon”" in doubts_among(found.warnings)[0]
    assert read(lat_lon=written("[{x}, {y}]")).shapes.vertices == approx(CHICAGO[:, ::-1])
