"""Every kind of neighbors, against R, shapely and brute force."""

from itertools import permutations

import numpy as np
import pytest
from pyproj import Geod
from pytest import approx
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist
from shapely.affinity import rotate, translate
from shapely.geometry import GeometryCollection, LineString, MultiPolygon, Point, Polygon, box
from shapely.wkb import dumps
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.data.centroids import centroids
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.frames import AnalysisError, AnalysisWarning
from support import R, coordinates, dense_weights, example, lattice, link_set, points, scattered, shapes, squares

FAR = [box(900, 900, 901, 901), box(901, 900, 902, 901)]  # so that not every pair is linked


def undirected(layer, **options):
    return {(one, two) for one, two in link_set(frames.weights(layer, **options)) if one < two}


def random_tiling(seed):
    """Rectangles cut at random, so that nearly every junction is a T."""
    random, tiles = np.random.default_rng(seed), [(0, 0, 64, 64)]
    for _ in range(80):
        x1, y1, x2, y2 = tiles.pop(int(np.argmax([(t[2] - t[0]) * (t[3] - t[1]) * random.uniform() for t in tiles])))
        if x2 - x1 > y2 - y1:
            tiles += [(x1, y1, cut := int(random.integers(x1 + 1, x2)), y2), (cut, y1, x2, y2)]
        else:
            tiles += [(x1, y1, x2, cut := int(random.integers(y1 + 1, y2))), (x1, cut, x2, y2)]
    return [box(*tile) for tile in tiles]


@pytest.mark.parametrize("seed", range(4))
def test_t_junctions_match_shapely_also_when_turned_and_shrunk(seed):
    tiles = random_tiling(seed)
    touching = {
        (i, j): tiles[i].intersection(tiles[j])
        for i, j in permutations(range(len(tiles)), 2)
        if i < j and tiles[i].intersects(tiles[j])
    }
    rook = {pair for pair, common in touching.items() if common.length}
    turned = [translate(rotate(tile, 31, origin=(0, 0)), 5e5, 5e6) for tile in tiles]
    for version in (tiles, turned, [tile.buffer(-0.0005, join_style=2) for tile in turned]):
        assert undirected(shapes(version), neighbors="queen") == set(touching)
        assert undirected(shapes(version), neighbors="rook") == rook


def test_a_gap_wider_than_the_tolerance_parts_polygons():
    layer = shapes([box(0, 0, 100, 100), box(100.5, 0, 200, 100), *FAR], "EPSG:32633")
    assert undirected(layer) == {(2, 3)}
    assert undirected(layer, tolerance=0.6) == {(0, 1), (2, 3)}


def test_holes_multiparts_and_enclaves():
    ring = box(0, 0, 30, 30).difference(box(10, 10, 20, 20))
    layer = shapes(
        [ring, box(10, 10, 20, 20), MultiPolygon([box(30, 0, 40, 10), box(100, 0, 110, 10)]), box(110, 0, 120, 10)]
    )
    assert undirected(layer, neighbors="rook") == {(0, 1), (0, 2), (2, 3)}
    assert undirected(shapes([ring, box(12, 12, 18, 18), *FAR])) == {(2, 3)}


def test_duplicates_overlaps_and_enclosed_polygons_are_neighbors_and_warned_of():
    layer = shapes(
        [box(0, 0, 10, 10), box(0, 0, 10, 10), box(10, 2, 20, 8), box(19, 3, 30, 7), box(22, 4, 24, 6), *FAR]
    )
    with pytest.warns(AnalysisWarning, match="overlap or are duplicates: 3"):
        assert undirected(layer, neighbors="rook") == {(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (5, 6)}


def test_polygons_cut_at_or_spanning_the_antimeridian():
    row = [box(x, 0, x + 2, 2) for x in range(175, 185, 2)]
    spanning = Polygon([(179, 0), (-179, 0), (-179, 2), (179, 2)])
    cut = MultiPolygon([box(179, 0, 180, 2), box(-180, 0, -179, 2)])
    for middle in (spanning, cut):
        layer = shapes([*row[:2], middle, *(translate(each, -360) for each in row[3:])], "EPSG:4326")
        result = frames.weights(layer, neighbors="rook", units="kilometres")
        assert undirected(layer, neighbors="rook") == {(0, 1), (1, 2), (2, 3), (3, 4)}
        assert result.table["distance"].to_numpy() == approx(222.36, abs=0.01)
    halves = shapes([box(170, 0, 180, 5), box(-180, 1, -170, 4), box(0, 0, 5, 5)], "EPSG:4326")
    assert undirected(halves, neighbors="rook") == undirected(halves.to_crs(3857), neighbors="rook") == {(0, 1)}


def test_polygons_meet_at_a_pole_and_a_cap_is_centred_on_it():
    sectors = [box(x, 80, x + 90, 90) for x in range(-180, 180, 90)]
    assert undirected(shapes([*sectors, box(0, 0, 1, 1)], "EPSG:4326"), neighbors="bishop") == {(0, 2), (1, 3)}
    cap = Polygon([*((x, -70) for x in range(-180, 181, 10)), (180, -90), (-180, -90)])
    assert centroids(Shapes.from_wkb([cap.wkb]), geographic=True)[0, 1] == approx(-90)


def test_centroids_match_shapely_for_any_geometry_and_byte_order():
    holed = Polygon([(0, 0, 1), (9, 0, 2), (9, 7, 3), (0, 5, 4)], [[(1, 1, 0), (3, 1, 0), (3, 3, 0)]])
    line = LineString([(0, 0), (4, 0), (4, 9)])
    geometries = [
        holed,
        line,
        Point(1, 2).union(Point(5, 5)),
        GeometryCollection([line, box(5, 5, 6, 6)]),
        *example("sids").geometry,
    ]
    expected = np.array([geometry.centroid.coords[0] for geometry in geometries])
    for big_endian in (False, True):
        assert centroids(Shapes.from_wkb([dumps(each, big_endian=big_endian) for each in geometries])) == approx(
            expected
        )


def test_lines_touch_and_points_do_not():
    lines = [
        LineString([(0, 0), (10, 0)]),
        LineString([(5, 0), (5, 5)]),
        LineString([(0, 4), (9, 3)]),
        LineString([(20, 0), (30, 0)]),
    ]
    assert undirected(shapes(lines), neighbors="queen") == {(0, 1), (1, 2)}
    with pytest.raises(AnalysisError, match="Points have no borders"):
        frames.weights(scattered(9), neighbors="rook")


@pytest.mark.parametrize("kind", ["delaunay", "gabriel"])
def test_triangulations_match_spdep(kind):
    assert link_set(frames.weights(example("meuse"), neighbors=kind)) == set(map(tuple, R[kind]))


@pytest.mark.parametrize("kind", ["delaunay", "gabriel"])
@pytest.mark.parametrize("angle", [0, 0.3])
def test_triangulations_of_a_lattice_and_a_transect_are_not_arbitrary(kind, angle):
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    for width, height in ((7, 6), (6, 1)):
        layer = points(lattice(width, height) @ turn * 0.1 + [5e5, 5e6])
        assert undirected(layer, neighbors=kind) == undirected(shapes(squares(width, height)), neighbors="rook")


def test_triangulation_covers_the_globe_and_keeps_coincident_points():
    random = np.random.default_rng(0)
    lonlat = np.column_stack([random.uniform(-180, 180, 50), np.degrees(np.arcsin(random.uniform(-1, 1, 50)))])
    links = undirected(points(lonlat, "EPSG:4326"), neighbors="delaunay")
    assert len(links) == 3 * 50 - 6  # Euler's formula
    doubled = undirected(points([*lonlat, lonlat[0]], "EPSG:4326"), neighbors="delaunay")
    assert doubled - links == {(0, 50), *((two, 50) for one, two in links if one == 0)}


@pytest.mark.parametrize(
    ("metric", "globe"), [("great_circle", Geod(a=6371008.8, f=0)), ("ellipsoidal", Geod(ellps="WGS84"))]
)
def test_neighbors_on_the_globe_match_geodesics(metric, globe):
    random = np.random.default_rng(1)
    lonlat = np.column_stack([random.uniform(-180, 180, 150), random.uniform(-90, 90, 150)])
    distances = (
        globe.inv(*np.repeat(lonlat, 150, axis=0).T, *np.tile(lonlat, (150, 1)).T)[2].reshape(150, 150) / 1609.344
    )
    np.fill_diagonal(distances, np.inf)
    layer, options = points(lonlat, "EPSG:4326"), {"metric": metric, "units": "miles"}
    band = frames.weights(layer, distance=2000, **options)
    assert link_set(band) == set(zip(*np.nonzero(distances <= 2000)))
    assert band.table["distance"].to_numpy() == approx(distances[distances <= 2000])
    assert link_set(frames.weights(layer, k=5, **options)) == set(
        zip(*np.nonzero(distances <= np.sort(distances)[:, [4]]))
    )


def test_the_default_band_just_leaves_no_island():
    layer = scattered(80)
    result = frames.weights(layer, neighbors="band")
    assert len(result.islands) == 0
    assert result.lengths.max() == approx(np.sort(cdist(coordinates(layer), coordinates(layer)))[:, 1].max())


def test_decay_gives_coincident_points_the_weight_of_the_shortest_link():
    with pytest.warns(AnalysisWarning, match="share a position"):
        result = frames.weights(
            points([(0, 0), (0, 0), (2, 0), (6, 0)]), distance=4, decay="inverse_squared", row_standardize=False
        )
    assert list(result.table["weight"]) == [1 / 4] * 6 + [1 / 16] * 2


def test_a_band_that_makes_too_many_links_is_refused():
    layer = points([*np.random.default_rng(0).uniform(size=(20_000, 2)), (500, 500)])
    with pytest.raises(AnalysisError, match="links.*too wide"):
        frames.weights(layer, neighbors="band", distance=2)


def test_a_setting_that_the_chosen_neighbors_ignore_is_warned_of():
    with pytest.warns(AnalysisWarning, match="“Nearest neighbors” was given but not used"):
        frames.weights(example("columbus"), neighbors="rook", k=4)


def test_columbus_up_to_order_two_gives_what_spdeps_nblag_cumul_does():
    found = frames.moran(example("columbus"), "CRIME", order=2)
    assert (found.links, found.statistic) == (652, approx(0.300779607316))


@pytest.mark.parametrize("kind", ["rook", "delaunay"])
def test_higher_orders_are_the_short_paths(kind):
    first, third = (dense_weights(frames.weights(example("columbus"), neighbors=kind, order=n), 49) for n in (1, 3))
    steps = shortest_path(first, unweighted=True)
    assert np.array_equal(third > 0, (steps > 0) & (steps <= 3))


@pytest.mark.parametrize(
    ("decay", "kernel"), [("bisquare", lambda u: (1 - u**2) ** 2), ("gaussian", lambda u: np.exp(-(u**2) / 2))]
)
def test_kernels_follow_their_formulas_with_a_fixed_or_an_adaptive_bandwidth(decay, kernel):
    layer = scattered(60)
    distances = cdist(coordinates(layer), coordinates(layer))
    for rule, width in (({"distance": 300}, 300), ({"k": 6}, np.sort(distances, axis=1)[:, 6:7])):
        expected = kernel(distances / width) * (distances > 0) * (distances <= width)
        found = frames.weights(layer, decay=decay, row_standardize=False, **rule)
        assert dense_weights(found, 60) == approx(expected, abs=1e-6)
