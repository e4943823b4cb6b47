"""The quick ways through large layers give what the long ways do."""

import numpy as np
import pytest
from pytest import approx
from spatial_autocorrelation.algorithms import band_choice, exploration
from spatial_autocorrelation.algorithms.distances.near_pairs import NearPairs, listed_if_near
from spatial_autocorrelation.algorithms.distances.pairs import Term, point_pairs
from spatial_autocorrelation.algorithms.distances.reference import Reference
from spatial_autocorrelation.algorithms.errors import AnalysisError
from spatial_autocorrelation.algorithms.grids.binned_sites import BinnedSites
from spatial_autocorrelation.algorithms.indicators.local_analysis import analyse_locally
from spatial_autocorrelation.algorithms.indicators.local_indicators import GetisOrd
from spatial_autocorrelation.algorithms.options import ClassRule, Correction, Significance
from spatial_autocorrelation.algorithms.progress import THREADS_VARIABLE, silent
from spatial_autocorrelation.algorithms.structure import reach, variogram
from spatial_autocorrelation.algorithms.structure.correlogram import correlogram
from spatial_autocorrelation.algorithms.structure.scale import find_scale
from support import LONLAT, lattice, random_fields, sample_of


@pytest.mark.parametrize("reference", [Reference(), LONLAT])
def test_listed_pairs_give_the_sums_of_the_blocks(reference):
    random = np.random.default_rng(0)
    xy = np.vstack([lattice(50, 42), lattice(3, 3)]) / 10  # pairs on the classes' limits, and coincident sites
    sample = sample_of(xy, reference, v=random.normal(size=len(xy)))
    step = float(sample.space.between(np.array(0), np.array(1)))
    blocks = point_pairs(sample, ClassRule(count=3, max_distance=3 * step))
    listed = listed_if_near(blocks)
    assert isinstance(listed, NearPairs)
    expected, found = (each.sums(list(Term), silent) for each in (blocks, listed))
    assert (found.pairs == expected.pairs).all()
    assert found.distances == approx(expected.distances)
    assert found.terms == approx(expected.terms)
    assert (listed.degrees(silent) == blocks.degrees(silent)).all()
    values = random.normal(size=(len(xy), 130))
    assert listed.products(values, values, silent) == approx(blocks.products(values, values, silent))


def test_classes_too_short_for_any_listed_pair_are_refused():
    xy = lattice(50, 42)
    with pytest.raises(AnalysisError, match="No pair of sites"):
        correlogram(sample_of(xy, v=xy[:, 0]), ClassRule(breaks=(0.2, 0.5)))


def test_the_reach_is_the_correlograms_whether_or_not_far_classes_are_permuted(monkeypatch):
    random = np.random.default_rng(1)
    xy = random.uniform(0, 1000, (150, 2))
    fields = [
        *random_fields(random, xy, 250, 6, nugget=0.2),
        *random_fields(random, xy, 150, 6, nugget=0.7),
        np.sin(xy[:, 0] / 25),
        xy[:, 0],
        (random.uniform(size=150) < 0.03).astype(float),
    ]
    asked = []

    def counted(data, significance, progress):
        asked.append(significance.permutations)
        return correlogram(data, significance=significance, progress=progress)

    monkeypatch.setattr(reach, "correlogram", counted)
    for values in fields:
        sample = sample_of(xy, v=values)
        whole = correlogram(sample, significance=Significance(seed=3, correction=Correction.PROGRESSIVE))
        quick = reach.reach_curve(sample, 3, 0.05, silent)
        assert quick.reach == whole.moran.reach
        assert quick.moran_i == approx(whole.moran.statistic)
    assert 0 < asked.count(None) < len(fields) / 2


def test_a_first_look_bounds_p_only_where_permutations_would_give_their_least(monkeypatch):
    monkeypatch.setattr(exploration, "_ALWAYS_PERMUTED_SITES", 100)
    monkeypatch.setattr(exploration, "THREADED_SIZE", 100)
    monkeypatch.setattr(exploration, "CURVE_SITES", 200)
    random = np.random.default_rng(2)
    xy = random.uniform(0, 1000, (600, 2))
    smooth = sample_of(xy, v=np.sin(xy[:, 0] / 100) + np.cos(xy[:, 1] / 100) + random.normal(0, 0.1, 600))
    looks = []
    for threads in "12":
        monkeypatch.setenv(THREADS_VARIABLE, threads)
        looks.append(exploration.explore(smooth))
    alone, threaded = looks
    assert threaded.is_p_bounded
    assert threaded.moran.p == approx(2 / (1 + threaded.moran.z_score**2))
    assert threaded.moran.p <= 0.002
    assert threaded.variogram.model == alone.variogram.model
    assert (threaded.correlogram.moran.p == alone.correlogram.moran.p).all()
    noise = exploration.explore(sample_of(xy, v=random.normal(size=600)))
    assert len(noise.moran.null) == 999
    assert noise.correlogram.permutations > 0  # without a range, the scale is read from it
    assert threaded.variogram.has_scale
    assert threaded.correlogram.permutations == 0


@pytest.mark.parametrize(("wavelength", "noise"), [(12, 0.3), (25, 0.3), (200, 0.5), (25, 4)])
def test_a_band_from_some_blocks_is_about_as_clear_as_the_best(monkeypatch, wavelength, noise):
    random = np.random.default_rng(7)
    xy = random.uniform(0, 300, (24_000, 2))
    sample = sample_of(xy, v=np.sin(2 * np.pi * xy / wavelength).sum(axis=1) + random.normal(0, noise, len(xy)))
    monkeypatch.setattr(band_choice, "_PROBED_SITES", 6000)
    limits = band_choice.band_limits(sample, silent)
    band = band_choice.choose_band(sample, limits, find_scale(sample), silent).band
    bands = np.linspace(limits.shortest, limits.widest, 8)
    z = correlogram(sample, ClassRule(breaks=tuple(bands)), Significance(0), cumulative=True).moran.z
    assert np.interp(band, bands[-len(z) :], z) >= 0.97 * z.max()


def test_a_first_look_gives_the_hot_spots_that_their_own_test_does():
    xy = np.random.default_rng(6).uniform(0, 1000, (300, 2))
    look = exploration.explore(sample_of(xy, v=np.sin(xy[:, 0] / 100) + xy[:, 1] % 1))
    alone = analyse_locally(GetisOrd(look.network))
    assert look.hot_spots.significant > 0
    assert np.array_equal(look.hot_spots.block.p, alone.block.p, equal_nan=True)
    assert np.array_equal(look.hot_spots.block.codes, alone.block.codes)


@pytest.mark.parametrize("layout", ["even", "towns", "lattice", "repeats"])
def test_binned_sites_give_nearly_the_variogram_of_their_pairs(monkeypatch, layout):
    random = np.random.default_rng(4)
    xy = lattice(70, 70) * 14.0 if layout == "lattice" else random.uniform(0, 1000, (4900, 2))
    if layout == "towns":
        xy = xy[random.integers(20, size=len(xy))] + random.normal(0, 60, xy.shape)
    if layout == "repeats":
        xy[:1000] = xy[1000:2000]
    waves = random.normal(size=(2, 200)) / np.abs(random.normal(size=200)) * 3 / 150
    sample = sample_of(xy, v=np.cos(xy @ waves + random.uniform(0, 7, 200)).sum(axis=1) + random.normal(0, 5, len(xy)))
    scale = find_scale(sample)
    exact = variogram.variogram(sample, scale=scale, diagnose=False)
    monkeypatch.setattr(variogram, "AFFORDABLE_PAIRS", 10_000)
    binned = variogram._variogram_of_any_size(sample, scale, silent)
    assert isinstance(binned.pairs, BinnedSites)
    assert binned.table.pairs.sum() == approx(exact.table.pairs.sum(), rel=0.02)
    assert binned.gamma[1:] == approx(np.interp(binned.table.distance, exact.table.distance, exact.gamma)[1:], rel=0.03)
    assert binned.range == approx(exact.range, rel=0.03)


def test_bins_that_hold_a_site_each_give_the_exact_sums():
    xy = lattice(12, 9) * 2.0
    sample = sample_of(xy, v=np.random.default_rng(5).normal(size=len(xy)))
    exact = point_pairs(sample, ClassRule(count=8, max_distance=40))
    expected = exact.sums([Term.SQUARED_DIFFERENCE], silent)
    found = BinnedSites(sample, exact.classes).sums([Term.SQUARED_DIFFERENCE], silent)
    assert found.pairs.tolist() == expected.pairs.tolist()
    assert found.distances == approx(expected.distances)
    assert found.terms == approx(expected.terms)


@pytest.mark.parametrize(("affordable", "expected"), [(100_000, None), (50_000, 10_000)])
def test_on_the_globe_the_usual_range_takes_all_sites_or_far_fewer_pairs(monkeypatch, affordable, expected):
    monkeypatch.setattr(variogram, "AFFORDABLE_PAIRS", affordable)
    monkeypatch.setattr(variogram, "SAMPLED_PAIRS", 10_000)
    xy = np.random.default_rng(3).uniform(0, 1000, (450, 2))
    sample = sample_of(xy / 1000, LONLAT, v=xy[:, 0])
    found = variogram.usual_variogram(sample, find_scale(sample), 0, silent)
    if expected is None:
        assert found.pairs.data.n == 450
    else:
        assert found.table.pairs.sum() == approx(expected, rel=0.2)
