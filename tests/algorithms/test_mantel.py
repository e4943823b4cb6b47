"""Mantel statistics against vegan, Legendre and Legendre's Fig. 13.12 and exact enumeration."""

import tracemalloc
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.spatial.distance import cdist, pdist
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.distances.space import StepSpace
from spatial_autocorrelation.algorithms.options import Alternative, Significance
from spatial_autocorrelation.algorithms.structure import standard_matrix
from spatial_autocorrelation.algorithms.structure.dissimilarity import SiteMatrix
from spatial_autocorrelation.algorithms.structure.mantel import mantel_test
from spatial_autocorrelation.algorithms.structure.mantel_correlogram import mantel_correlogram
from spatial_autocorrelation.frames import AnalysisError
from support import R, coordinates, example, lattice, points, sample_of, scattered, species

# The lower triangles of S, in hundredths, and of D in Legendre and Legendre (1998), Fig. 13.12.
S = (
    "56 35 71 55 48 47 71 75 63 69 76 37 15 43 50 39 55 38 31 43 36 "
    "40 79 65 34 56 25 65 29 38 34 46 39 27 60 41 75 54 44 73 78 56 27 35 29"
)
D = "3 52 124 2231 25634 535545 5124362 43444412 134113655"
TINY = scattered(7, v=[3.0, 1, 4, 1, 5, 9, 2], u=[2.0, 7, 1, 8, 2, 8, 1])


def symmetric(lower):
    matrix = np.zeros((10, 10))
    matrix[np.tril_indices(10, -1)] = [float(entry) for entry in lower]
    return matrix + matrix.T


def test_legendres_figure_13_12():
    sample = sample_of(lattice(10, 1))
    sample = replace(sample, space=StepSpace(sample.space.coordinates, steps=symmetric(D.replace(" ", ""))))
    result = mantel_correlogram(sample, SiteMatrix(-symmetric(S.split()), "S"))
    assert result.tests.statistic == approx([0.53847, 0.42007, 0.10293, -0.30875, -0.40106, -0.42626], abs=6e-6)


def test_every_dissimilarity_and_the_partial_test_match_vegan():
    def r(**options):
        return frames.mantel(example("mite"), species(), permutations=0, **options).statistic

    soil = {"dissimilarity": "bray_curtis", "fields2": ["WatrCont", "SubsDens"]}
    found = {kind: r(dissimilarity=kind) for kind in ("euclidean", "standardized", "jaccard")}
    found.update(
        spearman=r(dissimilarity="bray_curtis", correlation="spearman"), soil=r(**soil), partial=r(partial=True, **soil)
    )
    assert found == approx(R["mantel"])


def every_order():
    return np.array([pdist(TINY["v"].to_numpy()[list(order), None]) for order in permutations(range(7))])


def correlations(rows, other):
    return (rows - rows.mean()) @ (other - other.mean()) / (len(other) * rows.std() * other.std())


def test_permutations_and_moments_match_exact_enumeration():
    rows, apart, second = every_order(), pdist(coordinates(TINY)), pdist(TINY[["u"]])
    simple, between = correlations(rows, apart), np.corrcoef(apart, second)[0, 1]
    partial = (correlations(rows, second) - simple * between) / np.sqrt((1 - simple**2) * (1 - between**2))
    for every, options in ((simple, {}), (partial, {"fields2": "u", "partial": True})):
        result = frames.mantel(TINY, "v", permutations=39_999, alternative="positive", **options)
        assert result.statistic == approx(every[0])
        assert result.p_permutation == approx((every >= every[0] - 1e-12).mean(), abs=0.01)
    assert frames.mantel(TINY, "v").z_score == approx(simple[0] / simple.std())


def test_the_correlograms_tests_match_exact_enumeration():
    rows, apart = every_order(), pdist(coordinates(TINY))
    table = frames.mantelcorrelogram(
        TINY, "v", breaks=[500, 800, 2000], permutations=39_999, alternative="positive"
    ).table
    for row in table.itertuples():
        every = -correlations(rows, 1.0 * ((apart > row.dist_from) & (apart <= row.dist_to)))
        assert (row.mantel_r, row.z) == approx((every[0], every[0] / every.std()))
        assert row.p == approx((every >= every[0] - 1e-12).mean(), abs=0.01)


def test_crossed_permutations_have_the_monte_carlo_error_of_independent_ones():
    layer = scattered(25, seed=2)
    matrices = [SiteMatrix(cdist(columns, columns), "") for columns in (layer[["v"]], coordinates(layer))]
    tests = [Significance(99, seed, Alternative.POSITIVE) for seed in range(400)]
    p = np.array([mantel_test(*matrices, significance=test).p for test in tests])
    chance = (100 * p.mean() - 1) / 99
    assert p.std() == approx(np.sqrt(99 * chance * (1 - chance)) / 100, rel=0.12)


def test_many_blocks_give_the_statistic_and_null_of_the_definition():
    layer = scattered(900)
    result = frames.mantelcorrelogram(
        layer, "v", breaks=[100, 400], directions=[0, 90], bandwidth=50, angle_tolerance=90
    )
    steps = np.abs([pdist(coordinates(layer)[:, [axis]]) for axis in (0, 1)])
    inside = (steps[0] <= 50) & (np.hypot(*steps) <= 100)
    assert result.table["mantel_r"][0] == approx(-np.corrcoef(inside, pdist(layer[["v"]]))[0, 1])
    assert result.table["p"].to_numpy() == approx(
        frames.mantelcorrelogram(
            layer, "v", breaks=[100, 400], directions=[0, 90], bandwidth=50, angle_tolerance=90, permutations=0
        ).table["p"],
        abs=0.12,
    )


def test_a_ready_matrix_is_matched_by_id():
    layer = scattered(12, name=[f"site {number}" for number in range(12)])
    matrix = pd.DataFrame(cdist(layer[["v"]], layer[["v"]]), layer["name"], layer["name"]).iloc[::-1]
    expected = frames.mantel(layer, "v").statistic
    assert frames.mantel(layer, matrix=matrix, id_field="name").statistic == approx(expected)
    assert frames.mantel(layer, matrix=5 - matrix, matrix_is_similarity=True, id_field="name").statistic == approx(
        expected
    )


def test_questions_with_no_answer_are_refused():
    with pytest.raises(AnalysisError, match="negative values in “v”"):
        frames.mantel(scattered(10), "v", dissimilarity="bray_curtis")
    with pytest.raises(AnalysisError, match="one class"):
        frames.mantelcorrelogram(scattered(10), "v", classes=1)
    with pytest.raises(AnalysisError, match="20,000 sites.*random sample"):
        frames.mantel(points(lattice(200, 100), v=np.arange(20_000)), "v")


@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_the_compact_matrices_of_many_sites_give_the_same_test(monkeypatch, correlation):
    options = {"dissimilarity": "bray_curtis", "fields2": "SubsDens", "partial": True, "correlation": correlation}
    exact = frames.mantel(example("mite"), species(), **options)
    monkeypatch.setattr(standard_matrix, "COMPACT_SITES", 10)
    compact = frames.mantel(example("mite"), species(), **options)
    assert compact.null == approx(exact.null, abs=1e-5)
    assert compact.statistic == approx(exact.statistic, abs=1e-5)


def test_a_matrix_that_is_quick_to_compute_is_never_held(monkeypatch):
    monkeypatch.setenv("SPATIAL_AUTOCORRELATION_THREADS", "1")
    layer = scattered(3000)
    tracemalloc.start()
    frames.mantel(layer, "v", permutations=3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 3000**2
