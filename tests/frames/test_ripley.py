"""Ripley's K as a whole: against spatstat, and on patterns whose truth is known."""

import json

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from shapely.geometry import LineString, MultiPolygon, Polygon, box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms import limits
from spatial_autocorrelation.algorithms.errors import AnalysisError
from support import ROOT, example, points, shapes, squares

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")
R = json.loads((ROOT / "tests/reference/patterns.json").read_text())
SQUARE = shapes([box(0, 0, 1000, 1000)])
CROSSINGS = range(0, 1001, 200)
STREETS = shapes(LineString([(a, b)[::turn] for b in CROSSINGS]) for a in CROSSINGS for turn in (1, -1))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def ripley(layer, boundary=SQUARE, permutations=99, **settings):
    return frames.ripley(layer, boundary, permutations=permutations, **settings)


def from_r(name):
    return points(np.column_stack([R[name]["x"], R[name]["y"]]))


def k_of(result):
    return result.details.columns()["k"]


def test_k_is_spatstats_in_a_window_with_a_hole_and_two_parts():
    body = Polygon([(0, 0), (100, 10), (90, 80), (40, 60), (0, 90)], [[(30, 20), (30, 45), (60, 25)]])
    window = shapes([MultiPolygon([body, Polygon([(110, 20), (140, 30), (120, 70)])])])
    result = ripley(from_r("holed"), window, 19, max_distance=40, classes=5)
    np.testing.assert_allclose(k_of(result), R["holed"]["k"], rtol=1e-3)


def test_k_along_a_network_is_spatstats():
    lines = shapes(LineString(np.reshape(ends, (2, 2))) for ends in R["network"]["lines"])
    result = ripley(from_r("network"), None, 19, network=lines, max_distance=0.5, classes=5)
    np.testing.assert_allclose(k_of(result), R["network"]["k"], rtol=1e-6)


def test_swedish_pines_are_regular_to_about_a_metre():
    plot = shapes([box(0, 0, 96, 100)])
    result = ripley(from_r("swedishpines"), plot, max_distance=22.55, classes=5)
    np.testing.assert_allclose(k_of(result), R["swedishpines"]["k"], rtol=1e-3)
    assert result.details.verdict == "regular"
    assert 7 < result.details.reach < 11  # decimetres


def test_a_gap_between_rounded_distances_does_not_end_the_reach():
    """Diggle (1983) fits the redwoods with clumps whose standard deviation is 4 or 5 hundredths of the plot."""
    redwoods = example("redwood")
    result = ripley(redwoods, redwoods.iloc[:1].set_geometry([box(0, -100, 100, 0)], crs=redwoods.crs))
    assert 8 < result.details.reach < 20


def test_degrees_give_the_k_of_metres():
    nests = example("gorilla_nests").iloc[:150]
    in_metres, in_degrees = (
        k_of(ripley(layer, example("gorilla_sanctuary"), 19, max_distance=800, classes=4))
        for layer in (nests, nests.to_crs(4326))
    )
    np.testing.assert_allclose(in_degrees, in_metres, rtol=0.01)


def test_clumps_are_clustered_at_their_own_scale(rng):
    xy = np.repeat(rng.uniform(50, 950, (40, 2)), 5, axis=0) + rng.normal(0, 10, (200, 2))
    result = ripley(points(xy))
    assert result.details.verdict == "clustered"
    assert 25 < result.details.reach < 50
    assert "could be the cause" not in result.summary


def test_twins_on_a_lattice_are_both_clustered_and_regular(rng):
    lattice = 50 + 100 * np.indices((10, 10)).reshape(2, -1).T
    result = ripley(points(np.repeat(lattice, 2, axis=0) + rng.normal(0, 3, (200, 2))))
    assert result.details.verdict == "both"
    assert "The clusters keep apart" in result.summary


def test_a_gradient_is_named_as_the_cause(rng):
    result = ripley(points(1000 * rng.random((300, 2)) ** (0.4, 1)))
    assert result.details.p_global <= 0.05 < result.details.p_adjusted
    assert "gradient of density could be the cause" in result.summary


def test_a_count_field_is_repeated_rows_which_alone_are_no_clustering(rng):
    xy = rng.uniform(0, 1000, (100, 2))
    counts = rng.geometric(0.4, 100)
    counted = ripley(points(xy, birds=counts), count_field="birds")
    np.testing.assert_allclose(k_of(counted), k_of(ripley(points(np.repeat(xy, counts, axis=0)))))
    assert counted.details.verdict == "random"
    assert "repeated events" in counted.summary


def test_rounded_coordinates_are_no_pattern_but_a_plantation_is(rng):
    assert ripley(points(50 * np.round(rng.uniform(0, 20, (250, 2))))).details.verdict == "random"
    assert ripley(points(50 + 100 * np.indices((10, 10)).reshape(2, -1).T)).details.verdict == "regular"


def test_without_a_boundary_the_simulated_maps_have_the_observed_hull(rng):
    pattern = ripley(points(rng.uniform(0, 1000, (25, 2))), None, 19).details.pattern
    region = pattern.region
    drawn = region.draw(region.pieces.sizes, pattern.tested)(rng)
    assert points(drawn).unary_union.convex_hull.equals(points(region.xy).unary_union.convex_hull)


@pytest.mark.parametrize(("extra", "verdict"), [(0, "random"), (20, "clustered")])
def test_cases_are_compared_with_their_controls(rng, extra, verdict):
    xy = np.vstack([rng.normal(400, 120, (300, 2)), rng.normal(700, 8, (extra, 2))])
    result = ripley(points(xy, ill=np.r_[rng.random(300) < 0.2, [1] * extra]), case_field="ill")
    assert result.details.verdict == verdict
    assert "the other events (“0” in “ill”)" in result.summary


def test_a_case_that_is_recorded_twice_is_named_as_the_cause(rng):
    xy = rng.uniform(0, 1000, (400, 2))
    layer = points(np.vstack([xy, xy[:15]]), ill=np.r_[np.arange(400) < 50, [1] * 15])
    assert "repeated positions could be the cause" in ripley(layer, case_field="ill").summary


def test_k_in_time_is_of_the_pairs_near_in_time_and_finds_an_outbreak(rng):
    xy = np.vstack([rng.normal(400, 120, (200, 2)), rng.normal(700, 8, (12, 2))])
    days = np.r_[rng.integers(0, 365, 200), rng.integers(100, 104, 12)]
    layer = points(xy, day=(np.datetime64("2021-01-01") + days).astype(str))
    vast = shapes([box(-1e6, -1e6, 1e6, 1e6)])  # so that no pair needs a correction
    result = ripley(layer, vast, time_field="day", max_distance=100, classes=4)
    apart = pdist(xy)[pdist(days[:, None]) <= 7]
    np.testing.assert_allclose(k_of(result), [4e12 * np.mean(apart <= r) for r in (25, 50, 75, 100)], rtol=1e-3)
    assert "within 7 days of each other are clustered" in result.summary


@pytest.mark.parametrize(("spread", "words"), [(0, "cannot be told from random"), (8, "where people live")])
def test_events_that_follow_the_population_at_centres_or_in_villages(rng, spread, words):
    people = rng.lognormal(8, 1, 25)
    areas = shapes(squares(5, 5, 200), people=people)
    centres = np.column_stack([areas.centroid.x, areas.centroid.y])
    xy = centres[rng.choice(25, 150, p=people / people.sum())] + rng.normal(0, spread, (150, 2))
    assert words in ripley(points(xy), None, areas=areas, population="people").summary


def test_streets_and_their_junctions_make_no_pattern_and_are_asked_for(rng):
    xy = np.column_stack([rng.choice(CROSSINGS, 200), rng.uniform(0, 1000, 200)])
    xy[:60, 1] = 200 * np.round(xy[:60, 1] / 200)
    xy[::2] = xy[::2, ::-1]
    result = ripley(points(xy), None, 39, network=STREETS)
    assert result.details.verdict == "random"
    assert result.details.pattern.region.at_junction[:60].mean() > 0.85  # the four corners are only bends
    assert any("NETWORK" in warning for warning in ripley(points(xy), permutations=19).warnings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"permutations": 9}, "at least 19 simulated maps"),
        ({"max_distance": 0}, "above 0"),
        ({"classes": 501}, "limit is 500"),
        ({"time_field": "same"}, "same"),
        ({"population": "same"}, "AREAS"),
    ],
)
def test_refusals_name_their_cause(rng, settings, words):
    with pytest.raises(AnalysisError, match=words):
        ripley(points(rng.uniform(0, 1000, (30, 2)), same=np.full(30, 5)), **settings)


def test_too_many_pairs_are_refused(rng, monkeypatch):
    monkeypatch.setattr(limits, "NEAR_PAIRS", 1000)
    with pytest.raises(AnalysisError, match="shorter largest distance"):
        ripley(points(rng.uniform(0, 1000, (50, 2))), max_distance=2000)
