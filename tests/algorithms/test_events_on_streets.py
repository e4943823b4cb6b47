"""Hot spots of events along a network."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from shapely.geometry import LineString, MultiPoint, Point, box
from spatial_autocorrelation import frames
from support import points, shapes

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")

STOPS = np.array([0, 80, 250, 400, 480, 700, 850, 1000.0])
PATHS = [[(x, y) for y in STOPS] for x in STOPS] + [[(x, y) for x in STOPS] for y in STOPS]
GRID = shapes([LineString(path) for path in PATHS], cars=[100] * 3 + [300] + [100] * 8 + [None] + [100] * 3)


def on_grid(n, geocoded=0.0, seed=0):
    """Evenly spread, and then a share moved to the nearest crossing."""
    random = np.random.default_rng(seed)
    along = random.uniform(0, 1000, n)
    along = np.where(random.random(n) < geocoded, STOPS[np.abs(along[:, None] - STOPS).argmin(axis=1)], along)
    xy = np.column_stack([random.choice(STOPS, n), along])
    return np.where(random.random((n, 1)) < 0.5, xy, xy[:, ::-1])


def hot(stretches):
    return stretches[stretches["gi_bin"] > 1]


def test_stretches_tile_the_lines_and_their_counts_are_binomial_by_length():
    xy = on_grid(200)
    found = frames.incidenthotspots(points(xy), network=GRID, alternative="positive")
    assert found.length.sum() == approx(16_000)
    assert found["length"].tolist() == approx(found.length.tolist())
    assert found["expected"].tolist() == approx((200 * found.length / 16_000).tolist())
    held = [line.buffer(1e-6).intersection(MultiPoint(xy)) for line in found.geometry]
    assert found["count"].tolist() == [0 if each.is_empty else len(getattr(each, "geoms", [each])) for each in held]
    counts = found["near_count"].to_numpy(int)
    assert found["gi_p"].to_numpy() == approx(stats.binom.sf(counts - 1, 200, found["near_exp"] / 200))


def test_where_events_are_many_the_neighbors_are_the_stretches_that_touch():
    found = frames.incidenthotspots(points(on_grid(3000)), network=GRID, cell_size=100)
    touching = [found["count"][found.distance(line) < 1e-6].sum() for line in found.geometry]
    assert found["near_count"].tolist() == touching


@pytest.mark.parametrize("neighbors", [{}, {"neighbors": "band", "distance": 60}])
def test_a_spot_does_not_jump_to_a_line_that_is_near_but_not_joined(neighbors):
    banks = shapes([LineString([(0, y), (2000, y)]) for y in (0, 10)])
    random = np.random.default_rng(0)
    xy = np.column_stack([np.r_[random.uniform(0, 2000, 400), random.uniform(990, 1010, 40)], [10] * 200 + [0] * 240])
    found = frames.incidenthotspots(points(np.vstack([xy, [(500, 150)]])), network=banks, **neighbors)
    assert set(hot(found).centroid.y) == {0}
    assert "1 event was left out" in found.attrs["summary"] and "2 separate parts" in found.attrs["summary"]


def test_traffic_weighs_the_length_and_lines_without_it_are_left_out():
    xy = on_grid(300)
    found = frames.incidenthotspots(points(xy), network=GRID, traffic="cars")
    exposure = found.length * np.where((found.bounds[["minx", "maxx"]] == 400).all(axis=1), 3, 1)
    assert found.length.sum() == approx(15_000)
    assert found["expected"].tolist() == approx(((xy[:, 1] != 480).sum() * exposure / exposure.sum()).tolist())


def test_lines_far_beyond_the_events_are_doubted_and_a_boundary_leaves_them_out():
    xy = on_grid(800)
    west = points(xy[xy[:, 0] <= 480])
    assert any("far beyond" in each for each in frames.incidenthotspots(west, network=GRID).attrs["warnings"])
    assert not frames.incidenthotspots(west, shapes([box(-1, -1, 481, 1001)]), network=GRID)["gi_bin"].any()


@pytest.mark.parametrize("geocoded", [0.1, 0.5])
def test_events_geocoded_to_junctions_make_no_spot_but_a_bad_junction_does(geocoded):
    xy = on_grid(2000, geocoded)
    plain = frames.incidenthotspots(points(xy), network=GRID)
    assert not len(hot(plain))
    assert plain["expected"].sum() == approx(plain["test_count"].sum())
    assert "junctions were compared with each other" in plain.attrs["summary"]
    found = hot(frames.incidenthotspots(points(np.vstack([xy, [(400, 700)] * 50])), network=GRID))
    distances = found.distance(Point(400, 700))
    assert distances.min() < 1e-6 and distances.max() < 100


def test_degrees_give_the_spots_of_metres():
    xy = np.vstack([on_grid(1000), np.column_stack([np.full(30, 400), np.linspace(590, 610, 30)])])
    events = points(xy + 500_000, 32631)
    lines = GRID.translate(500_000, 500_000).set_crs(32631, allow_override=True).to_frame("geometry")
    found = hot(frames.incidenthotspots(events.to_crs(4326), network=lines)).to_crs(32631)
    assert found.distance(Point(500_400, 500_600)).between(0, 100).all() and len(found)


def test_cases_and_steps_follow_the_streets_too():
    xy = np.vstack([on_grid(1200, 0.3), np.column_stack([np.full(40, 400), np.linspace(590, 610, 40)])])
    random = np.random.default_rng(0)
    ill = np.r_[random.random(1200) < 0.2, [1] * 40]
    layer = points(xy, ill=ill, year=np.r_[random.integers(2017, 2021, 1200), [2020] * 40])
    of_cases = hot(frames.incidenthotspots(layer, network=GRID, case_field="ill"))
    assert of_cases.distance(Point(400, 600)).min() < 1e-6
    patterns = frames.emerginghotspots(layer, time_field="year", network=GRID).layer
    assert patterns["ehs_class"][patterns.distance(Point(400, 600)).idxmin()].startswith("New hot")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"areas": shapes([box(0, 0, 9, 9)])}, "Clear one"),
        ({"neighbors": "queen"}, "distance band"),
        ({"cell_size": 1e-4}, "stretches, and the limit"),
    ],
)
def test_refusals_name_the_remedy(options, words):
    with pytest.raises(frames.AnalysisError, match=words):
        frames.incidenthotspots(points(on_grid(50)), network=GRID, **options)
