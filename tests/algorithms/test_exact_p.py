"""The default local p-values against enumeration, exact counting and the hypergeometric law."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import hypergeom
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.connecting import connect
from spatial_autocorrelation.algorithms.grids.grid import Raster, make_grid
from spatial_autocorrelation.algorithms.indicators import drawn_tests, exact_test
from spatial_autocorrelation.algorithms.indicators.local_analysis import analyse_locally
from spatial_autocorrelation.algorithms.indicators.local_indicators import GetisOrd, LocalGeary
from spatial_autocorrelation.algorithms.inference.exact_sums import SMALLEST_TAIL, SumTails
from support import coordinates, dense_weights, lattice, points, sample_of, scattered

VALUES = {
    "counts": lambda random, n: random.poisson(2, n),
    "standardised counts": lambda random, n: (random.poisson(2, n) - 2.1) / np.sqrt(1.9),
    "tenths in single precision": lambda random, n: (20 + random.integers(0, 30, n) / 10).astype("f4"),
    "thirds to six digits": lambda random, n: (random.integers(0, 9, n) / 3).round(6),
    "normal": lambda random, n: random.normal(size=n),
    "a long upper tail": lambda random, n: random.lognormal(0, 2.5, n),
    "a long lower tail": lambda random, n: -random.lognormal(0, 2.5, n),
    "rain": lambda random, n: random.gamma(0.5, size=n) * (random.uniform(size=n) < 0.4),
}


def counted_tails(values, k, total):
    """By counting the subsets with each sum, in whole numbers."""
    ways = np.zeros((k + 1, sum(values) + 1), object)
    ways[0, 0] = 1
    for value in values:
        ways[1:, value:] += ways[:-1, : ways.shape[1] - value].copy()
    return [part.sum() / comb(len(values), k) for part in (ways[k, total:], ways[k, : total + 1])]


@given(st.integers(4, 90), st.floats(0, 1), st.integers(1, 12), st.integers(0, 99))
def test_tails_equal_exact_counts_for_any_share_of_the_sites(n, share, top, seed):
    random, k = np.random.default_rng(seed), 1 + int(share * (n - 2))
    values = np.append(random.integers(0, top + 1, n - 1), top)
    others = np.sort(values[1:])
    sums = np.array([others[:k].sum(), values[1 : k + 1].sum(), others[-k:].sum()])
    found = SumTails(np.bincount(values), np.array([k])).tails(np.full(3, k), sums, np.full(3, values[0]))
    expected = np.transpose([counted_tails(others.tolist(), k, total) for total in sums])
    assert found == approx(np.maximum(expected, SMALLEST_TAIL), rel=1e-6, abs=1e-13)


@pytest.mark.parametrize(("n", "ones", "k"), [(10**8, 10**6, 8), (10**5, 30_000, 500), (2000, 700, 999), (500, 9, 400)])
def test_zeros_and_ones_follow_the_hypergeometric_law(n, ones, k):
    sums = np.arange(min(k, ones - 1) + 1)
    found = SumTails(np.array([n - ones, ones]), np.array([k])).tails(np.full(len(sums), k), sums, np.ones_like(sums))
    chances = hypergeom(n - 1, ones - 1, k).pmf(sums)
    expected = np.maximum([np.cumsum(chances[::-1])[::-1], np.cumsum(chances)], SMALLEST_TAIL)
    assert found == approx(expected, rel=1e-5, abs=2e-13)


@pytest.mark.parametrize("kind", VALUES)
def test_default_p_values_match_complete_enumeration(kind):
    values = VALUES[kind](np.random.default_rng(1), 45).astype(float)
    layer = scattered(45, v=values)
    links = dense_weights(frames.weights(layer, k=4), 45) > 0
    subsets, on_lattice = np.array(list(combinations(range(45), 4))).T.copy(), list(VALUES).index(kind) < 4
    sums, expected, tie = values[subsets].sum(axis=0), [], 1e-4 if on_lattice else 1e-13
    for site in range(45):
        every, observed = sums[(subsets != site).all(axis=0)], values[links[site]].sum()
        expected.append(min(1, 2 * min((every >= observed - tie).mean(), (every <= observed + tie).mean())))
    close = approx(expected, rel=1e-6 if on_lattice else 0.01)
    assert frames.lisa(layer, "v", k=4)["lisa_p"].to_numpy() == close
    assert frames.hotspots(layer, "v", k=4)["gi_p"].to_numpy() == close
    assert frames.bivariatelisa(layer.assign(u=np.arange(45) ** 2), "u", "v", k=4)["lisa_p"].to_numpy() == close


def test_hundreds_of_neighbors_agree_with_draws():
    layer = scattered(700)
    layer["v"] = np.exp(layer.v + layer.geometry.x / 3000)
    exact, drawn = (frames.hotspots(layer, "v", k=250, permutations=count)["gi_p"] for count in (None, 39_999))
    assert (np.abs(exact - drawn) < 5 * np.sqrt(2 * exact / 40_000) + 1e-4).all()


def test_a_lattice_that_the_glimpse_gets_wrong_is_mended(monkeypatch):
    image = np.zeros((60, 60))
    image[0, 0], image[30, 30:32], image[31, 30] = 6, 1, 2
    expected = local_p(GetisOrd, image)
    monkeypatch.setattr(exact_test, "GLIMPSED_SITES", 20)
    assert local_p(GetisOrd, image) == approx(expected)


def local_p(indicator, image):
    blocks = []
    analyse_locally(indicator(connect(make_grid(Raster.from_array(image)))), receive=blocks.append)
    return np.concatenate([block.p for block in blocks])


@cache
def raised_patch(n, height):
    layer = scattered(n, v=np.random.default_rng(0).normal(size=n))
    in_patch = np.hypot(*(coordinates(layer) - 500).T).argsort().argsort() < 25
    return layer.assign(v=layer["v"] + height * in_patch, in_patch=in_patch)


@pytest.mark.parametrize("options", [{}, {"decay": "inverse"}, {"decay": "inverse", "correction": "bonferroni"}])
def test_a_small_patch_among_many_sites_is_found_without_a_warning(options, recwarn):
    layer = raised_patch(20_000, 5)
    patch = layer["in_patch"]
    marked = frames.lisa(layer, "v", **options)["lisa_class"] == "High-High"
    assert marked[patch].sum() >= 18
    assert marked.sum() - marked[patch].sum() <= 8
    assert not [warning for warning in recwarn if warning.category is frames.AnalysisWarning]


def test_further_draws_reach_the_exact_tail():
    """Weights that differ in the sixth digit are drawn for, and must give what equal ones give exactly."""
    layer = raised_patch(3000, 1.6)
    exact = frames.hotspots(layer, "v")
    weights = connect(sample_of(coordinates(layer), v=layer["v"].to_numpy()))
    uneven = weights.raw.copy()
    uneven.data += np.random.default_rng(0).uniform(0, 1e-5, uneven.nnz)
    drawn = analyse_locally(GetisOrd(replace(weights, raw=uneven)))
    assert drawn.permutations > 100_000
    found = drawn.columns()
    assert (found["gi_bin"].data != exact["gi_bin"].to_numpy(int)).sum() <= 4 < (exact["gi_bin"] > 0).sum()
    assert np.abs(np.log(found["gi_p"] / exact["gi_p"])[exact["gi_p"] > 1e-5]).max() < np.log(2.5)


@pytest.mark.parametrize("pooled", [10**6, 8000])
def test_local_geary_finds_a_smooth_patch_and_not_an_outliers_neighbors(pooled, monkeypatch):
    monkeypatch.setattr(drawn_tests, "POOLED_SITES", pooled)
    image = np.random.default_rng(0).normal(size=(150, 150))
    image[50:56, 50:56], image[100, 100] = 0.3 + image[50:56, 50:56] / 100, 40
    p = local_p(LocalGeary, image).reshape(150, 150)
    assert p[51:55, 51:55].max() < 0.05 * 16 / 22_500
    assert p[99, 99] > 8 / 22_500  # at least the chance of drawing the outlier


def test_a_high_site_amid_low_neighbors_is_no_hot_spot():
    values = np.random.default_rng(0).uniform(10, 11, (20, 20))
    values[9:12, 9:12], values[10, 10] = 9, 40
    centre = frames.hotspots(points(lattice(20, 20), v=values.ravel()), "v").iloc[210]
    assert centre["gi_z"] > 0
    assert centre["gi_padj"] < 1e-6
    assert centre["gi_bin"] == 0


@pytest.mark.parametrize("kind", ["counts", "a long upper tail"])
def test_random_maps_seldom_get_a_hot_spot(kind):
    maps = (scattered(1200, seed, v=VALUES[kind](np.random.default_rng(seed), 1200)) for seed in range(12))
    assert sum((frames.hotspots(layer, "v")["gi_bin"].abs() >= 2).any() for layer in maps) <= 2
