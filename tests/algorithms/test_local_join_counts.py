"""Local join counts, against the hypergeometric law."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from spatial_autocorrelation import frames
from support import coordinates, dense_weights, scattered


@given(st.integers(0, 999), st.integers(2, 58), st.sampled_from([{"k": 3}, {"k": 40}, {"distance": 300}]))
def test_joins_and_p(seed, members, rule):
    is_member = np.random.default_rng(seed).permutation(60) < members
    layer, rule = (
        scattered(60, seed, present=is_member.astype(int)),
        {"neighbors": "nearest" if "k" in rule else "band", **rule},
    )
    links, found = (
        dense_weights(frames.weights(layer, **rule), 60) > 0,
        frames.localjoincounts(layer, "present", **rule),
    )
    tested, joins = is_member & links.any(axis=1), (links & is_member).sum(axis=1)
    assert found["jc_joins"][tested].tolist() == joins[tested].tolist()
    expected = stats.hypergeom.sf(joins - 1, 59, members - 1, links.sum(axis=1))
    assert found["jc_p"].to_numpy() == approx(np.where(tested, expected, np.nan), nan_ok=True)
    assert set(found["jc_class"][~is_member]) <= {"Other category", "No neighbors"}


def test_a_patch_is_found_and_scattered_presences_seldom_are():
    maps = [scattered(300, seed, present=np.random.default_rng([seed, 1]).random(300) < 0.15) for seed in range(20)]
    assert sum((frames.localjoincounts(layer, "present")["jc_class"] == "Cluster").any() for layer in maps) <= 2
    in_patch = np.hypot(*(coordinates(maps[0]) - 500).T) < 180
    found = frames.localjoincounts(maps[0].assign(cover=np.where(in_patch, "Bog", "wood")), "cover", "bog")
    clustered = (found["jc_class"] == "Cluster").to_numpy()
    assert clustered.sum() > in_patch.sum() / 2 and not clustered[~in_patch].any()
    assert f"is “Bog”, {clustered.sum()} lie in clusters" in found.attrs["summary"]


def test_too_few_neighbors_to_find_anything_is_told():
    found = frames.localjoincounts(scattered(300, present=np.arange(300) % 2), "present", neighbors=4, k=3)
    assert any("Use more neighbors" in warning for warning in found.attrs["warnings"])


@pytest.mark.parametrize(
    ("values", "category", "words"),
    [
        (["a", "b", "c"] * 10, None, "one of “a”, “b”"),
        (["a", "b", "c"] * 10, "d", "one of “a”, “b”"),
        ([1] * 30, None, "incidenthotspots"),
        ([1] + [0] * 29, None, "only one"),
    ],
)
def test_refusals(values, category, words):
    with pytest.raises(frames.AnalysisError, match=words):
        frames.localjoincounts(scattered(30, kind=values), "kind", category)
