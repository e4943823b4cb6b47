"""Joins by distance against spdep and exact enumeration."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist
from spatial_autocorrelation import frames
from spatial_autocorrelation.frames import AnalysisError
from support import coordinates, example, lattice, points, scattered
from support_structure import FROM_R


def test_each_class_matches_spdeps_join_counts():
    result = frames.categorycorrelogram(example("meuse"), "ffreq", breaks=[200.5, 600.5], permutations=0)
    order = [0, 3, 5, 1, 2, 4]  # spdep lists the joins within a category first
    for row, expected in enumerate(np.array(FROM_R["joins"])):
        assert np.transpose([result.observed[row], result.expected[row], result.z[row]])[order] == approx(expected[:6])
        assert result.table["z"][row] == approx(-expected[6, 2])
        assert result.table["excess"][row] == approx(1 - expected[6, 0] / expected[6, 1])


def test_the_tests_match_exact_enumeration_and_a_lone_site_has_none():
    kinds = np.array([0, 0, 1, 0, 1, 2, 1])
    layer = scattered(7, kind=list("aabab") + ["lone", "b"])
    result = frames.categorycorrelogram(layer, "kind", breaks=[500, 800], permutations=9999, alternative="positive")
    dealt, (first, second) = kinds[list(map(list, permutations(range(7))))], np.triu_indices(7, 1)
    lengths = pdist(coordinates(layer))
    for row in result.table.itertuples():
        same = (dealt[:, first] == dealt[:, second]) & (lengths > row.dist_from) & (lengths <= row.dist_to)
        every, of_b = same.sum(axis=1), (same & (dealt[:, first] == 1)).sum(axis=1)
        assert (row.same, row.z) == approx((every[0], (every[0] - every.mean()) / every.std()))
        assert row.p == approx((every >= every[0]).mean(), abs=0.02)
        assert result.by_category[1].p[row.Index] == approx((of_b >= of_b[0]).mean(), abs=0.02)
    assert np.isnan(result.by_category[2].p).all()


def test_stripes_are_alike_along_them_and_not_across():
    xy = lattice(12, 12)
    layer = points(xy, kind=xy[:, 0] % 2)
    table = frames.categorycorrelogram(layer, "kind", breaks=[1.2], directions=[0, 90], permutations=0).table
    assert list(table["same"]) == [132, 0]
    assert table["excess"][0] == approx(1)


def test_questions_with_no_answer_are_refused():
    with pytest.raises(AnalysisError, match="is constant"):
        frames.categorycorrelogram(scattered(10, kind="a"), "kind")
    with pytest.raises(AnalysisError, match="nothing to test"):
        frames.categorycorrelogram(scattered(10, kind=list("abcdefghij")), "kind")
