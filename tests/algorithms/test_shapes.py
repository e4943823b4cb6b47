"""Points in polygons, and geometries written back, against GEOS."""

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import LineString, MultiPoint, MultiPolygon, Point, Polygon, box
from spatial_autocorrelation.algorithms.data.containing import containing
from spatial_autocorrelation.algorithms.data.shapes import Shapes


def shapes_of(geometries):
    return Shapes.from_wkb([b"" if each is None else each.wkb for each in geometries])


def star(random):
    angles = np.sort(random.uniform(0, 2 * np.pi, 12))
    rim = random.uniform(1, 4, (12, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    centre = random.uniform(0, 20, 2)
    return Polygon(centre + rim).buffer(0).difference(Point(*centre).buffer(0.5, 2))


@pytest.mark.parametrize("seed", range(3))
def test_each_point_gets_the_first_polygon_that_holds_it(seed):
    random = np.random.default_rng(seed)
    polygons = [star(random) for _ in range(15)] + [MultiPolygon([box(0, 0, 2, 2), box(18, 18, 20, 20)])]
    xy = random.uniform(-2, 22, (600, 2))
    expected = [next((at for at, each in enumerate(polygons) if each.intersects(Point(*p))), -1) for p in xy]
    assert containing(shapes_of(polygons), xy).tolist() == expected


def test_a_point_on_any_border_belongs_to_one_polygon():
    squares = [box(x, y, x + 2, y + 2) for x in (0, 2, 4) for y in (0, 2)]
    xy = np.mgrid[-1:8, -1:6].reshape(2, -1).T.astype(float)
    expected = [next((at for at, each in enumerate(squares) if each.intersects(Point(*p))), -1) for p in xy]
    assert containing(shapes_of(squares), xy).tolist() == expected


def test_longitudes_repeat():
    torn = Polygon([(170, 0), (-170, 0), (-170, 10), (170, 10)])
    xy = np.array([(175, 5), (-175, 5), (185, 5), (0, 5), (np.nan, np.nan)])
    assert containing(shapes_of([torn]), xy, period=360).tolist() == [0, 0, 0, -1, -1]


@pytest.mark.parametrize(
    "geometries",
    [
        [Point(1, 2), None],
        [MultiPoint([(0, 0), (1, 1)]), Point(3, 4)],
        [LineString([(0, 0), (1, 2), (3, 1)])],
        [box(0, 0, 9, 9).difference(box(1, 1, 2, 2)), None, MultiPolygon([box(0, 0, 1, 1), box(3, 3, 4, 4)])],
    ],
)
def test_geometries_come_back_from_arrays_also_with_more_vertices(geometries):
    for shapes in (shapes_of(geometries), shapes_of(geometries).densified(0.3)):
        for written, original in zip(shapes.to_wkb()[0], geometries):
            assert wkb.loads(written).hausdorff_distance(original) < 1e-12 if original else not written
    assert np.hypot(*np.diff(shapes.vertices, axis=0)[shapes.segment_starts].T).max(initial=0) <= 0.3 + 1e-12
