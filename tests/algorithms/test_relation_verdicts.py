"""What the tests of a relation, and kriging, conclude by default, on maps whose truth is known."""

import numpy as np
import pytest
from pytest import approx
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.grids.grid import Raster, make_grid
from spatial_autocorrelation.algorithms.models.correlation import correlation_test
from support import coordinates, example, lattice, patchy, patchy_image, points, random_fields, scattered

TESTS = {
    "bivariatemoran": lambda layer: frames.bivariatemoran(layer, "a", "b", permutations=0),
    "crosscorrelogram": lambda layer: frames.crosscorrelogram(layer, "a", "b", classes=6, permutations=0),
    "mantel": lambda layer: frames.mantel(layer, ["a", "c"], ["b", "d"], permutations=0),
}


@pytest.mark.parametrize("name", TESTS)
def test_independent_patchy_fields_are_not_related_and_related_ones_are(name):
    results = [TESTS[name](patchy(80, seed, 500, names="abcd")) for seed in range(30)]
    assert sum(result.p <= 0.05 for result in results) >= 5
    assert sum(result.p_independent <= 0.05 for result in results) <= 4
    layer = patchy(250, 0, 200, names="abcd")
    assert TESTS[name](layer.assign(b=layer.a + layer.b / 2)).p_independent <= 0.01


def test_a_shifted_copy_is_related_at_its_signed_lag_alone():
    noise = np.random.default_rng(0).normal(size=303)
    layer = points(lattice(300, 1), a=noise[3:], b=noise[:-3])
    table = frames.crosscorrelogram(layer, "a", "b", breaks=range(7), directions=90, permutations=0).table
    assert list(table["distance"][table["p_indep"] <= 0.01]) == [3]


def test_the_effective_size_of_a_raster_with_a_short_range_is_the_theorys():
    lags = np.hypot(*np.mgrid[-30:31, -30:31])
    expected = 200**2 / (np.exp(-3 * lags / 6) ** 2).sum()
    grid = make_grid(Raster.from_array(patchy_image(0, 200, 6, count=2)))
    assert correlation_test(grid).effective_n == approx(expected, rel=0.1)


def test_the_effective_size_of_samples_in_plots_is_near_the_number_of_plots():
    random = np.random.default_rng(0)
    xy = np.repeat(random.uniform(0, 1000, (30, 2)), 10, axis=0) + random.normal(0, 0.5, (300, 2))
    a, b = random_fields(random, xy, 40, count=2)
    assert 25 < frames.correlationtest(points(xy, a=a, b=b), "a", "b").effective_n < 50


def test_default_kriging_of_a_smooth_surface_stays_within_the_data():
    for seed in range(4):
        layer = scattered(50, seed)
        x, y = coordinates(layer).T
        layer["v"] += 100 + 10 * np.sin(x / 200) + 10 * np.cos(y / 200)
        result = frames.kriging(layer, "v", points(lattice(21, 21) * 50))
        assert result.table["prediction"].between(70, 130).all()
        assert result.rmse <= frames.kriging(layer, "v", model="spherical").rmse


def test_default_kriging_uses_all_of_a_few_points_and_does_as_well_as_gstat():
    result = frames.kriging(example("meuse"), "log_zinc")
    assert result.kriging.is_global
    assert result.rmse <= 0.3918  # gstat 2.1.0's automatic spherical fit
    assert frames.kriging(scattered(1001), "v", model="nugget", nugget=1).kriging.neighbors == 32


def test_a_weak_pattern_is_not_kriged_with_the_nugget_although_a_local_mean_predicts_as_well():
    layer = scattered(1500)
    layer["v"] += np.sin(coordinates(layer)[:, 0] / 200) / 2
    assert frames.kriging(layer, "v").kriging.model.structures
