"""The parts of Ripley's K, against geometry, brute force and simulation."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from shapely.affinity import translate
from shapely.geometry import MultiPolygon, Point, Polygon, box
from spatial_autocorrelation.algorithms.data.containing import containing
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.algorithms.patterns.alignment import stand_in_rows
from spatial_autocorrelation.algorithms.patterns.envelope import global_envelope
from spatial_autocorrelation.algorithms.patterns.gradient import fitted_gradient
from spatial_autocorrelation.algorithms.patterns.pairs import OpenGround, Rings, ring_sums
from spatial_autocorrelation.algorithms.patterns.rounding import rounding_of
from spatial_autocorrelation.algorithms.patterns.scatter import scatter, trapezoids_of
from spatial_autocorrelation.algorithms.patterns.window import TranslationWeights, usual_distance

HOLED = Point(50, 50).buffer(50).difference(Polygon([(30, 20), (30, 65), (70, 25)])).union(box(110, 0, 125, 70))
PLOTS = MultiPolygon([box(3000 * i, 1700 * (i % 3), 3000 * i + 90, 1700 * (i % 3) + 60) for i in range(8)])


def shapes_of(*geometries):
    return Shapes.from_wkb([each.wkb for each in geometries])


@pytest.mark.parametrize("window", [HOLED, PLOTS])
def test_translation_weights_are_those_of_exact_overlaps(window):
    shifts = np.random.default_rng(0).uniform(-28, 28, (25, 2))
    exact = [window.area / window.intersection(translate(window, *shift)).area for shift in shifts]
    np.testing.assert_allclose(TranslationWeights(shapes_of(window), 40)(*shifts.T), exact, rtol=0.01)


def test_the_usual_distance_is_a_quarter_of_a_square_and_stays_within_scattered_plots():
    assert usual_distance(shapes_of(box(0, 0, 100, 100)), 1e4) == pytest.approx(25, abs=0.6)
    assert 15 < usual_distance(shapes_of(PLOTS), PLOTS.area) < 22


@pytest.mark.parametrize("distance", [3, 20, 300])
def test_every_pair_is_counted_once_with_ties_and_repeats(distance):
    rng = np.random.default_rng(0)
    xy = rng.integers(0, 60, (500, 2)) + 5e6
    sizes = rng.integers(1, 4, 500)
    rings = Rings(distance, 12)
    ground = OpenGround(1.0, rings, lambda dx, _dy: np.ones(len(dx)))
    products = np.outer(sizes, sizes)[np.triu_indices(500, 1)]
    expected = [products[pdist(xy) <= radius].sum() for radius in rings.radii]
    np.testing.assert_array_equal(ring_sums(ground, xy, sizes).cumsum(), expected)


@pytest.mark.parametrize("window", [HOLED, Polygon([(0, 0), (100, 0), (30, 100)])])
def test_random_positions_are_even_over_any_polygon(window):
    pieces = trapezoids_of(shapes_of(window)).narrowed(30)
    assert pieces.sizes.sum() == pytest.approx(window.area)
    xy = scatter(pieces, pieces.sizes, 40_000)(np.random.default_rng(0))
    assert (containing(shapes_of(window), xy) == 0).all()
    for right, top in ((40, 100), (200, 30), (70, 60)):
        share = window.intersection(box(0, 0, right, top)).area / window.area
        assert (xy < (right, top)).all(axis=1).mean() == pytest.approx(share, abs=0.008)


def test_the_envelope_is_exact_and_agrees_with_its_p_value():
    curves = np.random.default_rng(0).poisson(np.linspace(0.1, 30, 25), (100, 25)).cumsum(axis=1)
    rejected = 0
    for chosen, curve in enumerate(curves):
        envelope = global_envelope(curve, np.delete(curves, chosen, axis=0), 0.05)
        leaves = ((curve > envelope.upper + 1e-6) | (curve < envelope.lower - 1e-6)).any()
        assert leaves == (envelope.p <= 0.05)
        rejected += leaves
    assert rejected == 5


def test_a_gradient_is_recovered_and_none_is_found_in_an_even_spread():
    rng = np.random.default_rng(0)
    pieces = trapezoids_of(shapes_of(box(0, 0, 1, 1)).densified(0.03)).narrowed(0.03)
    true = np.exp(2 * pieces.centres[:, 0]) * pieces.sizes
    fitted = fitted_gradient(scatter(pieces, true, 20_000)(rng), pieces)
    assert np.abs(fitted.masses - true / true.sum()).sum() < 0.03
    assert fitted_gradient(rng.random((500, 2)), pieces) is None


def test_sparse_events_on_lines_stand_in_rows_and_scattered_or_rounded_ones_do_not():
    xy = np.random.default_rng(0).uniform(0, 1000, (150, 2))
    assert stand_in_rows(np.column_stack([xy[:, 0], xy[:, 1].round(-2)]))
    assert not stand_in_rows(xy)
    assert not stand_in_rows(np.unique(xy.round(-2), axis=0), grid_step=100)


def test_rounding_is_found_only_on_a_grid():
    xy = np.random.default_rng(0).uniform(50, 51, (200, 2))
    assert rounding_of(xy, lambda same: same) is None
    np.testing.assert_allclose(rounding_of(xy.round(2), lambda same: same)(xy), xy.round(2))
