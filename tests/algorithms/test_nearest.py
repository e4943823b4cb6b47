"""Nearest neighbors and bands of many sites, against all their distances."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spatial_autocorrelation.algorithms.arrays import rising_order, split_by_label
from spatial_autocorrelation.algorithms.distances.space import Space
from spatial_autocorrelation.algorithms.distances.sphere import EARTH_RADIUS
from spatial_autocorrelation.algorithms.neighbors import proximity, sweep
from spatial_autocorrelation.algorithms.neighbors.proximity import band, nearest
from spatial_autocorrelation.algorithms.options import Metric
from spatial_autocorrelation.algorithms.progress import silent
from support import lattice

N = 71**2
RANDOM = np.random.default_rng(0)
EVEN = RANDOM.uniform(0, 1000, (N, 2))
GLOBE = {"metric": Metric.GREAT_CIRCLE, "axes": (EARTH_RADIUS, EARTH_RADIUS)}
SPACES = {
    "even": Space(EVEN + 5e6),
    "with a lake": Space(np.vstack([EVEN, EVEN[::2] + 0.4])[np.hypot(*(np.vstack([EVEN, EVEN[::2]]) - 500).T) > 200]),
    "lattice": Space(lattice(71, 71) * 0.1 + 3e5),
    "nearly a lattice": Space(lattice(71, 71) + RANDOM.normal(0, 1e-6, (N, 2))),
    "rounded, with repeats": Space(np.round(EVEN / 4)),
    "towns": Space(EVEN[RANDOM.integers(30, size=N)] + RANDOM.standard_t(3, (N, 2)) * 20),
    "one remote": Space(np.vstack([EVEN, [[1e5, 500]]])),
    "transect": Space(EVEN * [0, 1]),
    "heaps": Space(np.repeat(EVEN[: N // 10 + 1], 10, axis=0)),
    "across the antimeridian": Space(EVEN / 100 + [175, 60], **GLOBE),
    "around a pole": Space(np.column_stack([EVEN[:, 0] * 0.36, 90 - np.sqrt(EVEN[:, 1]) / 5]), **GLOBE),
}


@pytest.fixture(autouse=True)
def _sweep_few_sites(monkeypatch):
    monkeypatch.setattr(sweep, "LEAST_SITES", 4000)


@pytest.mark.parametrize("k", [1, 8, 25])
@pytest.mark.parametrize("layout", SPACES)
def test_the_sweep_gives_the_trees_neighbors_and_both_the_nearest(layout, k, monkeypatch):
    space = SPACES[layout]
    monkeypatch.setattr(sweep, "_LEAST_SETTLED", 0)  # even where it would not pay
    swept = nearest(space, k)
    monkeypatch.setattr(sweep, "LEAST_SITES", np.inf)
    by_tree = nearest(space, k)
    assert np.array_equal(swept.indptr, by_tree.indptr)
    assert np.array_equal(swept.indices, by_tree.indices)
    assert swept.has_canonical_format

    sites = np.arange(0, len(space), 100)
    distances = space.block(sites, np.arange(len(space)))
    distances[np.arange(len(sites)), sites] = np.inf
    kth = np.partition(distances, k - 1, axis=1)[:, [k - 1]]
    assert np.array_equal(swept[sites].toarray(), distances <= kth + space.slack)


@pytest.mark.parametrize(
    ("layout", "least", "most"),
    [("even", 0.9, 1), ("lattice", 0.9, 1), ("across the antimeridian", 0.8, 1), ("heaps", 0, 0), ("transect", 0, 0)],
)
def test_the_sweep_settles_even_sites_and_leaves_others_alone(layout, least, most):
    n = len(SPACES[layout])
    left = sweep.settle_nearest(SPACES[layout], np.empty((n, 8), np.int32), silent)
    assert least <= 1 - len(left) / n <= most


@pytest.mark.parametrize(("layout", "distance"), [("rounded, with repeats", 7), ("around a pole", 20_000), ("even", 0)])
@pytest.mark.parametrize("is_sorted", [True, False])
def test_a_band_holds_the_pairs_within_it_in_rising_order(layout, distance, is_sorted, monkeypatch):
    monkeypatch.setattr(proximity, "_LINKS_PER_STRIP", 50)
    space = SPACES[layout]
    space = space.take(np.argsort(-space.coordinates[:1000, 1]) if is_sorted else np.arange(1000))
    links = band(space, distance)
    assert np.array_equal(links.toarray(), (space.matrix() <= distance) & ~np.eye(len(space), dtype=bool))
    assert links.has_canonical_format


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), max_size=40))
def test_the_rising_order_is_lexsorts(rows):
    columns = np.array(rows, float).reshape(-1, 3).T
    assert np.array_equal(rising_order(*columns), np.lexsort(columns[::-1]))


def test_items_are_split_by_labels_of_any_size():
    labels = np.array([70_000, 3, 65_539, 3, 70_000])
    assert [items.tolist() for items in split_by_label(np.arange(5), labels)] == [[1, 3], [2], [0, 4]]
