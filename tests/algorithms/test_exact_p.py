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
from scipy.ndimage import minimum_filter
from scipy.stats import hypergeom
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.connecting import connect
from spatial_autocorrelation.algorithms.grids.grid import Raster, make_grid
from spatial_autocorrelation.algorithms.indicators import drawn_tests, exact_test
from spatial_autocorrelation.algorithms.indicators.local_analysis import analyse_locally
from spatial_autocorrelation.algorithms.indicators.local_indicators import GetisOrd, LocalGeary
from spatial_autocorrelation.algorithms.inference import value_pools
from spatial_autocorrelation.algorithms.inference.exact_sums import SMALLEST_TAIL, SumTails
from spatial_autocorrelation.algorithms.options import NeighborRule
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

SEVERAL_SCALES = {
    "an outlier at each end": lambda random, n: np.r_[1e6, -8e5, random.normal(size=n - 2)],
    "outliers of every size": lambda random, n: np.r_[1e3, -1e5, 1e7, -1e9, 1e11, random.normal(size=n - 5)],
    "counts between two codes": lambda random, n: np.r_[999_999, -99_999, random.poisson(2, n - 2)],
    "two heavy tails": lambda random, n: random.standard_cauchy(n) ** 3,
    "three far groups": lambda random, n: random.normal(size=n) + random.choice([-1e6, 0, 0, 0, 0, 1e6], n),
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


@pytest.mark.filterwarnings("ignore:.*code for missing data")
@pytest.mark.parametrize("kind", SEVERAL_SCALES)
def test_values_on_several_scales_match_complete_enumeration(kind):
    values = SEVERAL_SCALES[kind](np.random.default_rng(1), 45).astype(float)
    layer = scattered(45, v=values)
    links = dense_weights(frames.weights(layer, k=4), 45) > 0
    subsets = np.array(list(combinations(range(45), 4))).T.copy()
    sums, expected = np.sort(values[subsets], axis=0).sum(axis=0), []
    for site in range(45):
        every, observed = sums[(subsets != site).all(axis=0)], np.sort(values[links[site]]).sum()
        expected.append(min(1, 2 * min((every >= observed).mean(), (every <= observed).mean())))
    close = approx(expected, rel=0.05, abs=0.002)
    assert frames.lisa(layer, "v", k=4)["lisa_p"].to_numpy() == close
    assert frames.hotspots(layer, "v", k=4)["gi_p"].to_numpy() == close
    assert frames.bivariatelisa(layer.assign(u=np.arange(45) ** 2), "u", "v", k=4)["lisa_p"].to_numpy() == close


@pytest.mark.parametrize(
    ("size", "order", "kept"), [(1e6, 1, 10**6), (1e6, 1, 5000), (1e12, 3, 10**6), (3e38, 3, 10**6)]
)
def test_two_outliers_in_a_raster_change_its_tails_only_by_the_chance_of_drawing_them(
    size, order, kept, monkeypatch, shared_tables
):
    """Draws without an outlier are those of the raster without the two cells. One with it lies beyond any other."""
    monkeypatch.setattr(value_pools, "KEPT_VALUES", kept)
    image = np.random.default_rng(0).normal(size=(100, 100)) + np.sin(np.arange(100) / 9)
    image[[20, 70], 10] = np.nan
    rule, k = NeighborRule(order=order), (2 * order + 1) ** 2 - 1
    is_ordinary = np.isfinite(image)
    clean = np.full(image.shape, np.nan)
    clean[is_ordinary] = local_p(GetisOrd, image, rule)
    image[[20, 70], 10] = size, -0.8 * size
    found = local_p(GetisOrd, image, rule).reshape(image.shape)
    neither, one, both = hypergeom(9999, 2, k).pmf([0, 1, 2])
    is_whole = minimum_filter(is_ordinary, 2 * order + 1, mode="constant")
    assert found[is_whole] == approx(neither * clean[is_whole] + one + both, rel=0.05)
    assert found[20, 11] < 2.1 * k / 9999


@pytest.mark.filterwarnings("ignore:.*code for missing data")
@pytest.mark.parametrize(("tool", "column", "size"), [("localgeary", "geary_p", 1e8), ("lisa", "lisa_p", 1e12)])
def test_outliers_do_not_make_ties_of_drawn_sums(tool, column, size):
    """Once an outlier lies beyond any sum of the other values, its size changes no count of draws."""
    counts = np.random.default_rng(0).poisson(4, 398)
    layers = [scattered(400, v=np.r_[each, -0.7 * each, counts]) for each in (1e3, size)]
    mild, extreme = (getattr(frames, tool)(layer, "v", k=4, permutations=999)[column] for layer in layers)
    links = dense_weights(frames.weights(layers[0], k=4), 400) + np.eye(400)
    is_apart = ~links[:, :2].any(axis=1)
    assert list(extreme[is_apart]) == approx(list(mild[is_apart]))


def test_the_report_says_when_draws_have_helped():
    image = np.random.default_rng(0).normal(size=(30, 30))
    descriptions = []
    for outlier in (3, 1e6):
        image[0, :2] = outlier, -outlier
        descriptions.append(analyse_locally(GetisOrd(connect(make_grid(Raster.from_array(image))))).test_description)
    assert descriptions[0].startswith("Exact")
    assert "random draws" in descriptions[1]


def test_hundreds_of_neighbors_agree_with_draws():
    layer = scattered(700)
    layer["v"] = np.exp(layer.v + layer.geometry.x / 3000)
    exact, drawn = (frames.hotspots(layer, "v", k=250, permutations=count)["gi_p"] for count in (None, 39_999))
    assert (np.abs(exact - drawn) < 5 * np.sqrt(2 * exact / 40_000) + 1e-4).all()


def test_a_lattice_that_the_pilot_sample_gets_wrong_is_mended(monkeypatch):
    image = np.zeros((60, 60))
    image[0, 0], image[30, 30:32], image[31, 30] = 6, 1, 2
    expected = local_p(GetisOrd, image)
    monkeypatch.setattr(exact_test, "PILOT_SITES", 20)
    assert local_p(GetisOrd, image) == approx(expected)


def local_p(indicator, image, rule=NeighborRule()):
    blocks = []
    analyse_locally(indicator(connect(make_grid(Raster.from_array(image)), rule)), receive=blocks.append)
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
