"""Correlograms against R, Legendre and Legendre's figures and exact enumeration."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from scipy.stats import norm
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.distances.pairs import point_pairs
from spatial_autocorrelation.algorithms.distances.reference import Reference
from spatial_autocorrelation.algorithms.options import ClassRule, NeighborRule, Significance
from spatial_autocorrelation.algorithms.progress import silent
from spatial_autocorrelation.algorithms.structure.class_products import class_products
from spatial_autocorrelation.algorithms.structure.correlogram import correlogram, in_steps
from spatial_autocorrelation.algorithms.structure.splines import binned_pairs, spline_curves
from support import LONLAT, R, coordinates, example, lattice, points, sample_of, scattered, species

TINY = scattered(7, v=[3.0, 1, 4, 1, 5, 9, 2], u=[2.0, 7, 1, 8, 2, 8, 1])
ORDERS = np.array(list(permutations(range(7))))
X, Y = (((TINY[name] - TINY[name].mean()) / TINY[name].std(ddof=0)).to_numpy() for name in "vu")


def exact_p(every):
    return min(1, 2 * min((every >= every[0] - 1e-12).mean(), (every <= every[0] + 1e-12).mean()))


@pytest.mark.parametrize("cumulative", [False, True])
def test_tests_by_class_match_exact_enumeration(cumulative):
    table = frames.correlogram(TINY, "v", breaks=[0, 500, 800], permutations=19_999, cumulative=cumulative).table
    distances, values = cdist(coordinates(TINY), coordinates(TINY)), TINY["v"].to_numpy()
    for row in table.itertuples():
        first, second = np.nonzero((distances > row.dist_from) & (distances <= row.dist_to))
        moran = (X[ORDERS[:, first]] * X[ORDERS[:, second]]).mean(axis=1)
        geary = ((X[ORDERS[:, first]] - X[ORDERS[:, second]]) ** 2).mean(axis=1) * 6 / 14
        assert (row.moran_i, row.moran_z) == approx((moran[0], (moran[0] - moran.mean()) / moran.std()))
        assert (row.geary_c, row.geary_z) == approx((geary[0], (geary[0] - 1) / geary.std()))
        assert (row.moran_p, row.geary_p) == approx((exact_p(moran), exact_p(geary)), abs=0.025)
        assert row.covariance == approx(np.cov(values[first], values[second], bias=True)[0, 1])


@pytest.mark.parametrize("directions", [(), (30,)])
def test_cross_correlogram_matches_exact_enumeration(directions):
    table = frames.crosscorrelogram(
        TINY, "v", "u", breaks=[0, 600, 1500], directions=directions, angle_tolerance=90, permutations=19_999
    ).table
    steps = coordinates(TINY) - coordinates(TINY)[:, None]
    lags = np.hypot(*steps.transpose(2, 0, 1)) * (
        np.sign(steps @ [np.sin(np.pi / 6), np.cos(np.pi / 6)]) if directions else 1
    )
    assert len(table) == (5 if directions else 3)
    assert table.loc[table["distance"] == 0, "cross_r"].item() == approx(np.corrcoef(X, Y)[0, 1])
    for row in table[table["distance"] != 0].itertuples():
        first, second = np.nonzero((lags > row.dist_from) & (lags < row.dist_to))
        every = (X[ORDERS[:, first]] * Y[ORDERS[:, second]]).mean(axis=1)
        assert (row.cross_r, row.z) == approx((every[0], (every[0] - every.mean()) / every.std()))
        assert row.p == approx(exact_p(every), abs=0.025)


def test_a_shifted_copy_peaks_at_the_signed_lag():
    noise = np.random.default_rng(0).normal(size=503)
    layer = points(lattice(500, 1), a=noise[3:], b=noise[:-3])  # b repeats a three steps to the east
    table = frames.crosscorrelogram(layer, "a", "b", breaks=range(7), directions=90, permutations=0).table
    assert table["distance"][table["cross_r"].idxmax()] == 3


def test_steps_along_the_neighbors_match_spdep():
    result = frames.correlogram(example("columbus"), "CRIME", steps=True, permutations=0)
    assert result.moran.statistic[:3] == approx(R["steps"]["moran"])
    assert result.moran.z[:3] == approx((np.array(R["steps"]["moran"]) + 1 / 48) / np.sqrt(R["steps"]["variance"]))


def test_legendres_nine_bumps():
    """Fig. 13.5a: peaks in classes 1, 5 and 9, a trough in class 3, and the last two classes on the edge."""
    xy = lattice(15, 15)
    result = frames.correlogram(points(xy, v=np.exp(-((xy % 5 - 2) ** 2).sum(axis=1) / 2)), "v", permutations=0)
    assert list(np.sign(result.moran.z[[0, 2, 4, 8]]) * result.moran.significant[[0, 2, 4, 8]]) == [1, -1, 1, 1]
    assert list(np.flatnonzero(result.details.table.unreliable)) == [14, 15]
    assert 2.48 < result.patch_size < 3.71
    assert result.moran.global_p == approx(16 * result.table["moran_p"].min(), abs=0)


def test_the_small_sample_correction_meets_cliff_and_ords_critical_value():
    layer, options = (
        points(lattice(5, 5), v=np.random.default_rng(0).normal(size=25)),
        {"breaks": [1.5], "permutations": 0, "alternative": "positive"},
    )
    plain, corrected = (
        frames.correlogram(layer, "v", small_sample=flag, **options).table.iloc[0] for flag in (False, True)
    )
    sd = (plain.moran_i + 1 / 24) / plain.moran_z
    assert 4 * (25 - 5) < 2 * plain.pairs <= 4 * (50 - 15 + 1)
    assert plain.moran_i == approx(norm.isf(corrected.moran_p) * sd - np.sqrt(10 * 0.05) / 24)


def test_cumulative_mode_picks_the_first_peak_of_z():
    meuse = example("meuse")
    result = frames.correlogram(meuse, "log_zinc", cumulative=True, permutations=0)
    z = [
        frames.moran(meuse, "log_zinc", distance=limit, row_standardize=False, permutations=0).z_score
        for limit in result.table["dist_to"]
    ]
    assert result.moran.z == approx(z)
    assert result.peak_distance == result.table["dist_to"][np.flatnonzero(np.diff(z) < 0)[0]]


def test_the_spline_of_many_fields_matches_rs_smooth_spline():
    result = frames.splinecorrelogram(example("mite"), species(), df=6, bootstraps=200)
    assert result.correlation == approx(R["spline"], abs=0.002)
    assert result.y_interval[0] < result.y_intercept < result.y_interval[1]
    assert result.x_interval[0] < result.x_intercept < result.x_interval[1]


def test_the_spline_envelope_covers_zero_on_random_data():
    envelope = frames.splinecorrelogram(scattered(100), "v", bootstraps=200).table
    assert ((envelope["lower"] < 0) & (envelope["upper"] > 0)).mean() > 0.9


@pytest.mark.parametrize(
    ("rule", "kind"),
    [
        (ClassRule(), "plane"),
        (ClassRule(breaks=(0.5, 1, 2, 9)), "plane"),
        (ClassRule(count=5, directions=(0, 60), angle_tolerance=40), "plane"),
        (ClassRule(count=5, directions=(0, 90), bandwidth=9), "plane"),
        (ClassRule(count=6, max_distance=2e6), "globe"),
        (ClassRule(), "steps"),
    ],
)
def test_the_forest_gives_the_same_sums_as_the_pairs(rule, kind):
    random = np.random.default_rng(0)
    xy = random.integers(0, 70, (520, 2))  # with tied distances and shared positions
    sample = sample_of(xy, LONLAT if kind == "globe" else Reference(), v=random.normal(size=520))
    pairs = point_pairs(in_steps(sample, NeighborRule(k=3)) if kind == "steps" else sample, rule)
    values = random.normal(size=(520, 130))
    assert np.abs(class_products(pairs, values, silent) - pairs.products(values, values, silent)).max() < 1e-9


def test_a_bootstrap_curve_is_that_of_the_resampled_sites():
    random = np.random.default_rng(0)
    xy, z = lattice(7, 7), random.normal(size=49)
    distances, similarity = cdist(xy, xy), np.outer(z, z)
    curves = spline_curves(binned_pairs(distances, similarity, 9, 0), 5, 1, 3, silent)
    drawn = np.ix_(*[np.random.default_rng([3]).integers(49, size=49)] * 2)
    resampled = np.where(distances[drawn] > 0, similarity[drawn], np.nan)
    expected = spline_curves(binned_pairs(distances[drawn], resampled, 9, 0), 5, 0, 3, silent)
    assert curves.values[1] == approx(expected.values[0], abs=1e-5)
    assert curves.means[1] == approx(np.nanmean(resampled), abs=1e-6)


def test_a_band_that_adds_no_pairs_is_no_peak():
    xy = lattice(30, 30)
    smooth = sample_of(xy, v=np.sin(xy / 6).sum(axis=1))
    curve = correlogram(smooth, ClassRule(breaks=(1, 1.3, 1.6, 1.9, 2.1, 2.2)), Significance(0), cumulative=True)
    assert curve.moran.z[0] == approx(curve.moran.z[1])
    assert curve.moran.z.argmax() == 4
    assert curve.peak_distance == 2.1
    assert curve.peaks_at_widest_band
