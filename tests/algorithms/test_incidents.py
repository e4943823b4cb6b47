"""Hot spots of events: how they are counted, and what chance is taken to be."""

import numpy as np
import pytest
from pyproj import Geod
from pytest import approx
from scipy import stats
from shapely.geometry import MultiPoint, Point, Polygon, box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.baselines.compound import baseline_of_events
from support import example, points, shapes, squares

FIELD = shapes([box(0, 0, 1000, 1000)])


def scatter(seed, n=400):
    return np.random.default_rng(seed).uniform(0, 1000, (n, 2))


def spots(layer):
    return layer[layer["gi_padj"] <= 0.05]


def warned(layer, words):
    return any(words in warning for warning in layer.attrs["warnings"])


@pytest.mark.parametrize(("seed", "shape", "size"), [(0, 0, None), (1, 0, 70), (2, 1, 70), (3, 1, 333), (4, 0, 333)])
def test_cells_tile_the_boundary_and_hold_the_events_that_shapely_finds_in_them(seed, shape, size):
    ring = Point(500, 500).buffer(600, 3).difference(box(400, 400, 620, 580))
    events = points(scatter(seed, 60))
    cells = frames.incidenthotspots(events, shapes([ring]), cell_shape=shape, cell_size=size)
    assert cells.area.sum() == approx(ring.area)
    assert cells["expected"].to_numpy() == approx(events.within(ring).sum() * cells.area.to_numpy() / ring.area)
    together = MultiPoint(scatter(seed, 60))
    found = [cell.intersection(together) for cell in cells.geometry]
    assert cells["count"].tolist() == [0 if each.is_empty else len(getattr(each, "geoms", [each])) for each in found]


@pytest.mark.parametrize(
    "where",
    [{"areas": shapes(squares(5, 5))}, {"boundary": shapes([box(0, 0, 500, 500)]), "cell_size": 100, "cell_shape": 1}],
)
def test_an_event_on_a_border_or_a_corner_counts_once(where):
    on_lines = [(x, y) for x in range(0, 501, 50) for y in range(0, 501, 50)]
    assert frames.incidenthotspots(points(on_lines), **where)["count"].sum() == len(on_lines)


@pytest.mark.parametrize(
    ("bounds", "crs"), [((5, 40, 30, 75), 4326), ((5, 40, 30, 75), 3857), ((170, -50, 190, -30), 4326)]
)
def test_whole_cells_are_equal_on_the_ground(bounds, crs):
    lonlat = np.random.default_rng(0).uniform(bounds[:2], bounds[2:], (500, 2))
    lonlat[:, 0] = (lonlat[:, 0] + 180) % 360 - 180
    cells = frames.incidenthotspots(points(lonlat, 4326).to_crs(crs)).to_crs(4326)
    areas = np.array([abs(Geod(ellps="WGS84").geometry_area_perimeter(cell)[0]) for cell in cells.geometry])
    whole = cells["expected"].to_numpy() > (1 - 1e-9) * cells["expected"].max()
    assert whole.sum() > 100 and cells["count"].sum() == 500
    assert areas[whole] == approx(areas[whole].mean(), rel=2e-3)


def test_p_is_binomial_in_the_neighborhood_s_share_of_the_population():
    people = np.random.default_rng(1).integers(100, 5000, 100)
    areas = shapes(squares(10, 10), people=people)
    found = frames.incidenthotspots(points(scatter(1)), areas=areas, population="people", alternative="positive")
    for site, near in enumerate(areas.intersects(area).to_numpy() for area in areas.geometry):
        count, share = found["count"][near].sum(), people[near].sum() / people.sum()
        assert found["gi_p"][site] == approx(stats.binom.sf(count - 1, 400, share))
        assert found["gi_z"][site] == approx((count - 400 * share) / np.sqrt(400 * share * (1 - share)))
        assert found["ratio"][site] == approx(count / (400 * share))


def test_events_at_one_position_fall_together_as_in_a_simulation():
    repeats, random = np.array([0, 200, 30, 0, 0, 8]), np.random.default_rng(0)
    sums = random.poisson(0.02 * repeats, (200_000, 6)) @ np.arange(6)
    counts = np.array([0, 3, 10, 20])
    upper, lower = baseline_of_events(np.ones(1), repeats).tails(counts, np.full(4, 0.02))
    assert upper == approx([(sums >= count).mean() for count in counts], abs=3e-3)
    assert lower == approx([(sums <= count).mean() for count in counts], abs=3e-3)


def districts():
    edges = 1000 * np.linspace(0, 1, 9) ** 2
    spans = list(zip(edges, edges[1:]))
    return shapes([box(west, south, east, north) for west, east in spans for south, north in spans])


@pytest.mark.parametrize(("areas", "baseline"), [(districts(), None), (shapes(squares(10, 10)), "counts")])
def test_districts_without_a_population_are_the_gi_star_of_their_counts(areas, baseline):
    found = frames.incidenthotspots(points(scatter(2)), areas=areas, area_baseline=baseline)
    assert "the other areas' counts" in found.attrs["summary"]
    plain = frames.hotspots(areas.assign(count=found["count"]), "count")
    assert found[["gi_z", "gi_p"]].to_numpy() == approx(plain[["gi_z", "gi_p"]].to_numpy())
    assert warned(found, "No population is given")


def test_the_same_hexagons_give_the_same_spots_as_cells_and_as_areas():
    nests = example("gorilla_nests")
    cells = frames.incidenthotspots(nests, example("gorilla_sanctuary"), cell_size=300)
    areas = frames.incidenthotspots(nests, areas=cells[["geometry"]])
    assert areas["expected"].to_numpy() == approx(cells["expected"].to_numpy())
    assert np.mean(areas["gi_bin"] == cells["gi_bin"]) > 0.97  # cut cells may no longer touch
    assert all("an even spread over the study area" in each.attrs["summary"] for each in (cells, areas))


@pytest.mark.parametrize("west", [10, 175])
def test_districts_can_be_compared_with_their_area_on_the_ground(west):
    plots = [box(west + x, y, west + x + 1, y + 1) for x in range(8) for y in range(40, 70, 1)]
    plots[0] = plots[0].difference(box(west + 0.2, 40.2, west + 0.7, 40.7))
    lonlat = np.random.default_rng(0).uniform((west + 1, 40), (west + 8, 70), (300, 2))
    found = frames.incidenthotspots(points(lonlat, 4326), areas=shapes(plots, 4326), area_baseline="area")
    outlines = [[Polygon(ring) for ring in (plot.exterior, *plot.interiors)] for plot in plots]
    rings = [[abs(Geod(ellps="WGS84").geometry_area_perimeter(ring)[0]) for ring in each] for each in outlines]
    sizes = np.array([shell - sum(holes) for shell, *holes in rings])
    assert found["expected"].to_numpy() == approx(300 * sizes / sizes.sum(), rel=1e-3)


def test_an_area_with_no_population_keeps_its_events():
    people = np.where(np.arange(100) < 30, 0, 1000)
    found = frames.incidenthotspots(
        points(scatter(1)), areas=shapes(squares(10, 10), people=people), population="people"
    )
    assert found["count"].sum() == 400 and not found["expected"][:30].any()
    assert found["gi_p"].isna().tolist() == [True] * 20 + [False] * 80
    assert warned(found, f"“people” is 0: {found['count'][:30].sum()},") and not warned(found, "no value")


def test_ratio_is_the_neighborhood_s_and_own_ratio_the_cell_s():
    found = frames.incidenthotspots(points(scatter(1)), areas=shapes(squares(10, 10)))
    near = [found["count"][found.intersects(area)].sum() for area in found.geometry]
    assert found["near_count"].tolist() == near
    assert found["ratio"].tolist() == approx((near / found["near_exp"]).tolist())
    assert found["own_ratio"].tolist() == approx((found["count"] / 4).tolist())


def test_a_crowded_district_is_hot_only_if_it_has_more_than_its_people_explain():
    areas = shapes(squares(10, 10), people=np.where(np.arange(100) < 30, 5000, 1000))
    events = points(np.vstack([scatter(3, 500), scatter(4, 600) * (1, 0.3)]))
    assert len(spots(frames.incidenthotspots(events, areas=areas))) > 10
    assert not len(spots(frames.incidenthotspots(events, areas=areas, population="people")))


RANDOM_MAPS = {
    "no boundary": lambda seed: (points(scatter(seed, 150)), None, None),
    "a tenth of an event in a cell": lambda seed: (points(scatter(seed, 100)), FIELD, 34),
    "a ragged boundary": lambda seed: (
        points(scatter(seed, 500)),
        shapes([Polygon([(0, 0), (1000, 0), (520, 90), (1000, 1000), (480, 200), (0, 1000)])]),
        None,
    ),
    "repeated addresses": lambda seed: (
        points(np.repeat(scatter(seed, 150), np.random.default_rng(seed).geometric(0.4, 150), axis=0)),
        FIELD,
        None,
    ),
}


@pytest.mark.parametrize("kind", RANDOM_MAPS)
def test_random_events_seldom_show_a_spot(kind):
    maps = (RANDOM_MAPS[kind](seed) for seed in range(8))
    assert sum(bool(len(spots(frames.incidenthotspots(xy, edge, cell_size=size)))) for xy, edge, size in maps) <= 1


def test_a_small_cluster_is_found_where_it_is_and_the_sentence_counts_it():
    xy = np.vstack([scatter(5), np.random.default_rng(5).normal(300, 15, (40, 2))])
    found = frames.incidenthotspots(points(xy), FIELD)
    hot = spots(found)
    assert hot.contains(Point(300, 300)).any() and hot.distance(Point(300, 300)).max() < 150
    assert f"{len(hot)} lie in hot spots" in found.attrs["summary"]
    assert f"hold {hot['count'].sum() / 440:.0%} of the 440 events" in found.attrs["summary"]


@pytest.mark.parametrize("remote", [[(0, 0)], [(5e5, 5.004e6), (5.0001e5, 5.004e6)]])
def test_remote_points_set_neither_the_cells_nor_the_area(remote):
    xy = scatter(6) + (5e5, 5e6)
    plain, found = (frames.incidenthotspots(points(each, 32633)) for each in (xy, np.vstack([xy, remote])))
    assert found["gi_p"].to_numpy() == approx(plain["gi_p"].to_numpy())
    assert "far from all the others" in found.attrs["warnings"][0]


def test_two_towns_are_both_kept():
    found = frames.incidenthotspots(points(np.vstack([scatter(7, 300), scatter(8, 100) + 5000])))
    assert found["count"].sum() == 400


def test_multipoints_empty_rows_and_a_boundary_in_another_crs():
    nests, sanctuary = example("gorilla_nests"), example("gorilla_sanctuary")
    plain = frames.incidenthotspots(nests, sanctuary)
    grouped = shapes([MultiPoint(list(nests.geometry[:600])), None, *nests.geometry[600:]], nests.crs)
    found = frames.incidenthotspots(grouped, sanctuary.to_crs(4326))
    assert found["count"].tolist() == plain["count"].tolist() and found["count"].sum() == 647
    assert warned(found, "no geometry: 1")


@pytest.mark.parametrize(
    ("xy", "settings", "words"),
    [
        (scatter(0, 3), {}, "Too few events"),
        ([(x, x) for x in range(20)], {}, "span no area"),
        (scatter(0) + 5000, {"boundary": FIELD}, "outside the boundary: 400"),
        (scatter(0), {"boundary": points(scatter(1))}, "holds no polygons"),
        (scatter(0), {"cell_size": 0.01}, "Use larger cells"),
        (scatter(0), {"cell_size": 5000}, "Use smaller cells"),
        (scatter(0), {"population": "people"}, "none are given"),
        (scatter(0), {"areas": shapes(squares(10, 10), people=np.arange(-1, 99)), "population": "people"}, "negative"),
        (scatter(0), {"areas": shapes(squares(10, 10), people=np.zeros(100)), "population": "people"}, "0 in every"),
    ],
)
def test_what_cannot_be_counted_is_refused_with_a_remedy(xy, settings, words):
    with pytest.raises(frames.AnalysisError, match=words):
        frames.incidenthotspots(points(xy), **settings)


@pytest.mark.parametrize("tool", [frames.hotspots, frames.explore])
@pytest.mark.parametrize("field", [None, "one"])
def test_tools_for_values_point_to_the_tool_for_events(tool, field):
    with pytest.raises(frames.AnalysisError, match="incidenthotspots"):
        tool(points(scatter(0), one=np.ones(400)), field)
