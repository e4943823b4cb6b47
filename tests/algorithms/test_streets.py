"""Networks of lines, against GEOS and against distances worked out by hand."""

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import LineString, MultiLineString, Point
from spatial_autocorrelation.algorithms.data.sample import Features
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.algorithms.distances.reference import WGS84, Reference, choose_ruler
from spatial_autocorrelation.algorithms.errors import AnalysisError
from spatial_autocorrelation.algorithms.options import Metric, Units
from spatial_autocorrelation.algorithms.streets.network import make_streets
from spatial_autocorrelation.algorithms.streets.routes import distance_matrix, pairs_within
from spatial_autocorrelation.algorithms.streets.snapping import snap
from spatial_autocorrelation.algorithms.streets.stretches import cut

METRES = Reference(unit_size=1.0, is_surely_planar=True)


def streets_of(lines, reference=METRES):
    shapes = Shapes.from_wkb([LineString(line).wkb for line in lines])
    ruler = choose_ruler(reference, shapes.vertices, Metric.AUTOMATIC, Units.METRES)
    return make_streets(Features("lines", shapes, {}, reference), ruler, lambda xy, *_: xy)


def along(lines, xy, reference=METRES):
    return distance_matrix(snap(streets_of(lines, reference), np.array(xy, float)).places)


def town(size=8):
    ticks = np.arange(size) * 100.0
    return [[(x, y) for y in ticks] for x in ticks] + [[(x, y) for x in ticks] for y in ticks]


@pytest.mark.parametrize(
    ("other", "distance"),
    [
        ([(500, -300), (500, 300)], np.inf),  # a bridge
        ([(500, 0), (500, 300)], 800),
        ([(500, 0.4), (500, 300)], 800),  # stops short
        ([(500, -0.4), (500, 300)], 800),  # overshoots
        ([(500, 5), (500, 300)], np.inf),
    ],
)
def test_an_end_joins_a_line_and_a_crossing_does_not(other, distance):
    found = along([[(0, 0), (1000, 0)], other], [(0, 0), (500, 300)])[0, 1]
    assert found == pytest.approx(distance, abs=0.5)


def test_repeated_and_overlapping_lines_count_once():
    streets = streets_of([[(0, 0), (100, 0)], [(100, 0), (0, 0)], [(50, 0), (150, 0)], [(0, 0.1), (100, 0.1)]])
    assert streets.total_length == pytest.approx(150)
    assert not streets.warnings


def test_rings_and_parallel_chains_take_the_shorter_way():
    ring = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    assert along([ring], [(10, 0), (0, 10), (100, 50), (10, 0)])[0] == pytest.approx([0, 20, 140, 0])
    spurs = [[(-50, 0), (0, 0)], [(100, 0), (150, 0)]]
    assert along([ring, *spurs], [(-50, 0), (150, 0)])[0, 1] == pytest.approx(200)


def test_distances_in_a_grid_of_streets_are_those_of_a_taxi():
    random = np.random.default_rng(0)
    xy = np.column_stack([random.integers(0, 8, 300) * 100, random.uniform(0, 700, 300)])
    xy[150:] = xy[150:, ::-1]
    xy[1] = xy[0]
    places = snap(streets_of(town()), xy).places
    matrix = distance_matrix(places)
    assert np.array_equal(matrix, matrix.T)
    assert matrix[:150, 150:] == pytest.approx(np.abs(xy[:150, None] - xy[150:]).sum(axis=2))
    near = pairs_within(places, 180).toarray()
    assert np.array_equal(near > 0, (matrix <= 180) & ~np.eye(300, dtype=bool))
    assert near[near > 0] == pytest.approx(matrix[near > 0])


def test_degrees_are_measured_on_the_globe_and_across_the_antimeridian():
    lines = [[(179, 0), (180, 0)], [(-180, 0), (-179, 0)], [(179.5, 0), (179.5, 1)]]
    assert along(lines, [(-179.2, 0), (179.5, 0.7)], WGS84)[0, 1] == pytest.approx(2 * 111_195.08)


def test_points_go_to_the_nearest_line_or_are_left_out():
    random = np.random.default_rng(1)
    lines = [random.uniform(0, 1000, 2) + random.normal(0, size, (4, 2)) for size in random.choice([3, 200], 40)]
    xy = random.uniform(-500, 1500, (300, 2))
    snapped = snap(streets_of(lines), xy, 50)
    drawn = MultiLineString(lines)
    gaps = np.array([drawn.distance(Point(point)) for point in xy])
    assert snapped.gaps == pytest.approx(gaps, abs=1e-6)
    assert np.linalg.norm(snapped.places.xy - xy[gaps <= 50], axis=1) == pytest.approx(gaps[gaps <= 50])
    assert "parts that do not join" in snapped.warnings[0]
    assert f"{(gaps > 50).sum()} of 300" in snapped.warnings[1]
    with pytest.raises(AnalysisError, match="No point is within"):
        snap(streets_of(lines), xy + 1e5)


def test_stretches_cover_the_lines_and_random_places_fill_them_by_length():
    lines = [
        [(0, 0), (130, 0), (130, 70)],
        [(130, 300), (130, 70)],
        [(60, 0), (60, -10)],
        [(500, 0), (500, 90), (590, 0), (500, 0)],
    ]
    streets = streets_of(lines)
    stretches = cut(streets, 50)
    drawn = [wkb.loads(each) for each in stretches.shapes().to_wkb()[0]]
    assert [line.length for line in drawn] == pytest.approx(stretches.lengths)
    assert stretches.lengths.sum() == pytest.approx(MultiLineString(lines).length)
    assert all(
        LineString(lines[row]).distance(Point(xy)) < 1e-9 for row, xy in zip(stretches.rows, stretches.middles.xy)
    )
    traffic = np.array([1.0, 3, 2, 0.5])[streets.rows]
    places = streets.random_places(20_000, np.random.default_rng(2), traffic)
    found = stretches.containing(places)
    assert all(drawn[at].distance(Point(xy)) < 1e-9 for at, xy in zip(found[:200], places.xy))
    expected = 20_000 * stretches.totals(traffic) / (streets.lengths * traffic).sum()
    assert np.abs((np.bincount(found) - expected) / np.sqrt(expected)).max() < 3.5
