"""Rows that failed geocoding has parked at one far position, as against real places that lie far apart."""

import numpy as np
import pytest
from pytest import approx
from shapely.geometry import box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.distances.remote import core_of
from support import lattice, points, shapes

RANDOM = np.random.default_rng(0)
CITY = RANDOM.uniform(0, 0.1, (200, 2)) + (-87.7, 41.8)
TOWN = RANDOM.uniform(0, 1000, (200, 2)) + (5e5, 4e6)


def with_heaps(xy, count, *positions):
    return np.vstack([xy, *(np.tile(position, (count, 1)) for position in positions)])


@pytest.fixture(scope="module")
def clean_events():
    return frames.incidenthotspots(points(CITY, 4326))


@pytest.mark.parametrize("count", [2, 17, 50, 300])
@pytest.mark.parametrize("position", [(-1, -1), (0, 0), (999, 999), (-999, -99)])
def test_placeholders_are_left_out_of_events(position, count, clean_events, shared_tables):
    found = frames.incidenthotspots(points(with_heaps(CITY, count, position), 4326))
    assert list(found["gi_p"]) == approx(list(clean_events["gi_p"]))
    assert f"unknown position: {count}, namely row 201 (index 200) at {position}" in found.attrs["warnings"][0]


@pytest.mark.parametrize(
    ("xy", "crs", "positions"),
    [
        (CITY, 4326, [(-98.58, 39.83)]),
        (CITY, 4326, [(-87.3, 41.85)]),
        (CITY, 4326, [(-1, -1), (0, 0), (-91.69, 36.62)]),
        (TOWN, 32633, [(-9999, -9999)]),
        (TOWN, 32633, [(166021.44, 0)]),
    ],
)
def test_any_far_heap_sets_no_cells_and_no_band(xy, crs, positions):
    clean, layer = points(xy, crs), points(with_heaps(xy, 50, *positions), crs)
    expected, found = (frames.incidenthotspots(each) for each in (clean, layer))
    assert found["count"].sum() == 200
    assert found.attrs["values"]["cell_size_used"] == expected.attrs["values"]["cell_size_used"]
    assert "left out for lying far from all the others" in found.attrs["warnings"][0]
    bands = [frames.weights(each, neighbors="band").weights.description for each in (clean, layer)]
    assert bands[0] == bands[1]


def test_a_heap_is_found_among_repeated_addresses_and_beside_strays():
    addresses = np.repeat(TOWN[:60], 10, axis=0)
    swapped = TOWN[:2, ::-1]
    xy = with_heaps(np.vstack([addresses, swapped]), 15, (4e5, 4e6))
    assert list(core_of(xy, xy)) == list(range(600))


def test_null_island_is_left_out_even_amid_the_events():
    continent = RANDOM.uniform(-30, 30, (200, 2))
    assert frames.incidenthotspots(points(with_heaps(continent, 20, (0, 0)), 4326))["count"].sum() == 200


def test_a_code_off_the_globe_is_no_site():
    values = RANDOM.normal(size=220)
    found = frames.moran(points(with_heaps(CITY, 20, (999, 999)), 4326, v=values), "v")
    assert found.statistic == approx(frames.moran(points(CITY, 4326, v=values[:200]), "v").statistic)
    assert "unknown position: 20" in found.warnings[0]


@pytest.mark.parametrize(
    "xy",
    [
        np.vstack([TOWN, TOWN[:40] + 1e5]),
        np.vstack([TOWN, np.repeat(TOWN[:4] + 1e5, 15, axis=0)]),
        np.repeat(np.vstack([TOWN, TOWN[:30] + 1e5, TOWN[:30] - 2e5]), 3, axis=0),
        with_heaps(TOWN, 100, TOWN[0]),
        np.repeat(lattice(8, 8), 3, axis=0),
        np.repeat(np.arange(30.0) ** 1.5, 2).reshape(-1, 2),
    ],
    ids=["two towns", "villages on an island", "island group", "a busy address", "quadrats", "diagonal transect"],
)
def test_real_places_are_not_parked(xy):
    assert len(core_of(xy, xy)) == len(xy)


def test_a_far_heap_counts_in_an_area_that_holds_it():
    mainland = [box(5e5 + 200 * step, 4e6, 5e5 + 200 * (step + 1), 4e6 + 1000) for step in range(5)]
    areas = shapes([*mainland, box(5.5e5, 4e6, 5.51e5, 4.001e6)]).set_crs(32633, allow_override=True)
    found = frames.incidenthotspots(points(with_heaps(TOWN, 30, (550500, 4000500)), 32633), areas=areas)
    assert found["count"].iloc[-1] == 30


@pytest.mark.parametrize(("west", "events"), [(-87.7, 270), (-0.05, 300)])
def test_a_longitude_of_zero_is_unknown_except_near_greenwich(west, events):
    xy = np.random.default_rng(0).uniform(0, 0.1, (300, 2)) + (west, 51.4)
    xy[:30, 0] = 0
    assert frames.incidenthotspots(points(xy, 4326))["count"].sum() == events
