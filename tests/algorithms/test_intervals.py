"""Confidence intervals for I and c, against their definition and by simulation."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm, t
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.connecting import connect
from spatial_autocorrelation.algorithms.grids.grid import Raster, make_grid
from spatial_autocorrelation.algorithms.indicators.global_indicators import geary, moran
from spatial_autocorrelation.algorithms.inference import jackknife
from spatial_autocorrelation.algorithms.options import ClassRule, NeighborRule, Significance
from spatial_autocorrelation.algorithms.structure.correlogram import correlogram
from support import coordinates, patchy, patchy_image, random_fields, sample_of, scattered

NORMAL = Significance(0)


@pytest.mark.parametrize("statistic", [moran, geary])
def test_the_interval_covers_the_mean_of_patchy_maps_where_cliff_and_ords_does_not(statistic):
    sample = sample_of(coordinates(scattered(400)), v=np.arange(400) % 7)
    weights = connect(sample, NeighborRule())
    maps = random_fields(np.random.default_rng(0), sample.xy, 150, 100, nugget=0.2)
    results = [statistic(replace(weights, data=sample.with_values(values)), NORMAL) for values in maps]
    found, variance, low, high = np.transpose([(each.statistic, each.variance, *each.interval) for each in results])
    assert np.mean((low < found.mean()) & (found.mean() < high)) >= 0.87
    assert np.mean(np.abs(found - found.mean()) < 1.96 * np.sqrt(variance)) < 0.8
    assert np.median(high - low) < 1.5 * 2 * 1.96 * found.std()


def test_a_classes_interval_is_the_jackknife_of_the_blocks():
    layer, rule = patchy(520, 0, 200), ClassRule(breaks=(60, 150, 900))
    sample = sample_of(coordinates(layer), a=layer["a"].to_numpy())
    result, labels = correlogram(sample, rule, NORMAL, with_intervals=True), jackknife.Blocks(sample).labels(0, 520)
    without = [correlogram(sample.take(np.flatnonzero(labels != block)), rule, NORMAL) for block in range(8)]
    for name, expected in (("moran", -1 / 519), ("geary", 1)):
        tests, values = getattr(result, name), np.array([getattr(each, name).statistic for each in without])
        error = np.sqrt(7 / 8 * ((values - values.mean(axis=0)) ** 2).sum(axis=0))
        half = np.maximum(t.isf(0.025, 7) * error, norm.isf(0.025) * (tests.statistic - expected) / tests.z)
        assert getattr(result, f"{name}_interval") == approx(np.array([tests.statistic - half, tests.statistic + half]))


def test_a_grid_has_the_intervals_of_its_cells_as_points(monkeypatch):
    image = patchy_image(0, 24, 5)[0]
    image[:5, :9] = np.nan
    grid, rule = make_grid(Raster.from_array(image)), ClassRule(breaks=(1.5, 4, 9))
    cells, band = grid.as_sample(grid.n, 0), NeighborRule(distance=1.5)
    by_fft, by_pairs = (correlogram(data, rule, NORMAL, with_intervals=True) for data in (grid, cells))
    assert by_fft.geary_interval == approx(by_pairs.geary_interval)
    assert geary(connect(grid, band), NORMAL).interval == approx(geary(connect(cells, band), NORMAL).interval)
    monkeypatch.setattr(jackknife, "WHOLE_GRID_CELLS", 0)  # as a large grid, in bands
    monkeypatch.setattr(jackknife, "_compact_labels", lambda _: jackknife.Blocks(grid).labels(0, grid.n))
    assert geary(connect(grid, band), NORMAL).interval == approx(geary(connect(cells, band), NORMAL).interval)


@pytest.mark.parametrize("layer", [scattered(20), scattered(60, v=np.arange(60) == 0)])
def test_there_is_no_interval_where_blocks_cannot_be_left_out(layer):
    result = frames.moran(layer, "v")
    assert (result.ci_lower, result.ci_upper) == (None, None)
    assert frames.correlogram(layer, "v", permutations=0).table["moran_low"].isna().all()
