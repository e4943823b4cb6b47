"""The shapes of groups of sites, against shapely's union and pyproj's geodesic areas."""

import numpy as np
import pytest
from pyproj import Geod
from shapely import wkb
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import unary_union
from spatial_autocorrelation.algorithms.clusters import dissolving
from spatial_autocorrelation.algorithms.clusters.outlines import outline_groups
from spatial_autocorrelation.algorithms.data.sample import Features, make_sample
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.algorithms.distances.reference import WGS84, Reference
from spatial_autocorrelation.algorithms.options import Metric
from support import lattice, squares


def outlined(geometries, groups, reference=Reference(), metric=Metric.AUTOMATIC):
    """``groups`` have rows of the layer."""
    features = Features("test", Shapes.from_wkb([each.wkb for each in geometries]), {}, reference)
    sample = make_sample(features, [], metric)
    outlines = outline_groups(sample, [sample.site_of_row[rows] for rows in groups])
    return outlines, [wkb.loads(each) for each in outlines.shapes.to_wkb()[0]]


@pytest.mark.parametrize("share", [0.3, 0.6, 0.85])
def test_cancelled_edges_give_the_union_with_its_holes_and_pinches(share, monkeypatch):
    monkeypatch.delattr(dissolving, "filled_area")  # a clean map needs no geometric union
    random = np.random.default_rng(0)
    cells = [Polygon(cell.exterior.coords[:: random.choice([1, -1])]) for cell in squares(20, 20)]
    groups = [np.flatnonzero(random.random(400) < share) for _ in range(3)]
    outlines, shapes = outlined(cells, groups)
    for rows, shape, area in zip(groups, shapes, outlines.areas):
        assert shape.is_valid
        assert shape.equals(unary_union([cells[row] for row in rows]))
        assert area == pytest.approx(len(rows) * 100**2)


def test_polygons_that_overlap_or_meet_between_vertices_are_united():
    ring = box(20, 0, 26, 6).difference(box(22, 2, 24, 4))
    layer = [box(0, 0, 2, 2), box(2, 1, 4, 3), box(10, 0, 12, 2), box(11, 1, 13, 3), ring, box(22, 2, 24, 4)]
    layer += [box(30, 0, 32, 2), box(30, 0, 32, 2), box(32, 0, 34, 2)]
    outlines, shapes = outlined(layer, [[0, 1], [2, 3], [4, 5], [6, 7, 8], [4]])
    assert outlines.areas == pytest.approx([8, 7, 36, 8, 32])
    assert all(shape.is_valid for shape in shapes)


@pytest.mark.parametrize("metric", [Metric.AUTOMATIC, Metric.PLANAR])
def test_areas_in_degrees_are_those_on_the_ellipsoid(metric):
    layer = [box(10, 0, 11, 1), box(10, 70, 11, 71), box(179, 40, 180, 41), box(-180, 40, -179, 41), box(0, 0, 1, 1)]
    outlines, _ = outlined(layer, [[0], [1], [2, 3]], WGS84, metric)
    true = [abs(Geod(ellps="WGS84").geometry_area_perimeter(each)[0]) for each in layer]
    assert outlines.unit == "m"
    assert outlines.areas == pytest.approx([true[0], true[1], true[2] + true[3]], rel=2e-4)


def test_an_outline_of_points_holds_its_own_and_no_others():
    xy = np.random.default_rng(1).uniform(0, 1000, (400, 2))
    radius = np.hypot(*(xy - 500).T)
    groups = [
        np.flatnonzero((radius > 200) & (radius < 350)),
        np.flatnonzero(radius < 100),
        np.array([xy[:, 0].argmax()]),
    ]
    layer = [Point(*each) for each in xy]
    for rows, shape in zip(groups, outlined(layer, groups)[1]):
        assert [row for row, point in enumerate(layer) if shape.contains(point)] == rows.tolist()


def test_points_on_a_grid_or_a_transect_stand_for_about_a_cell_each():
    grid = lattice(10, 10)
    block = np.flatnonzero((grid < 4).all(axis=1))
    assert outlined([Point(*each) for each in grid * 10], [block])[0].areas == pytest.approx([1600], rel=0.02)
    transect = [Point(10 * step, 0) for step in range(20)]
    assert outlined(transect, [np.arange(10)])[0].areas == pytest.approx([1000], rel=0.03)


def test_lines_are_collected_and_have_a_length():
    layer = [LineString([(step * 100, 0), (step * 100 + 100, 0)]) for step in range(6)]
    outlines, shapes = outlined(layer, [[0, 1, 2], [5]])
    assert outlines.lengths == pytest.approx([300, 100])
    assert [shape.length for shape in shapes] == [300, 100]
    assert np.isnan(outlines.areas).all()
