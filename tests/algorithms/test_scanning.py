"""The scan statistic, against a loop over every window."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from spatial_autocorrelation.algorithms import limits
from spatial_autocorrelation.algorithms.baselines.baseline import BinomialBaseline, HypergeometricBaseline
from spatial_autocorrelation.algorithms.distances.space import Space
from spatial_autocorrelation.algorithms.options import ScanFor, ScanRule
from spatial_autocorrelation.algorithms.scanning.likelihood import ScanLikelihood
from spatial_autocorrelation.algorithms.scanning.maxima import largest_scores
from spatial_autocorrelation.algorithms.scanning.models import ScanModel
from spatial_autocorrelation.algorithms.scanning.pooling import pools_of
from spatial_autocorrelation.algorithms.scanning.scan import scan
from spatial_autocorrelation.algorithms.scanning.windows import Windows, circles_of, periods_of

LATTICE = np.mgrid[:4, :4].reshape(2, -1).T * 0.1 + 500_000


def log_likelihood(*counts):
    return sum(count * math.log(count / sum(counts)) for count in counts if count)


def every_window(xy, model, cases, rule):
    """(score, sites, first step, end), by the formulas of Kulldorff (1997) and Kulldorff et al. (2005)."""
    exposure = model.baseline.exposure
    total = cases.sum()
    steps = cases.shape[1]
    spans = [(a, b) for a, b in itertools.combinations(range(steps + 1), 2) if b - a <= max(1, steps // 2)]
    circles = {tuple(np.flatnonzero(row <= radius)) for row in cdist(xy, xy).round(6) for radius in row}
    for sites, (first, end) in itertools.product(map(list, circles), spans):
        n = exposure[sites].sum()
        if n > rule.max_share * exposure.sum() or (rule.only_recent and end < steps):
            continue
        c = cases[sites, first:end].sum()
        expected = n / exposure.sum() * cases[:, first:end].sum()
        if rule.scan_for == (ScanFor.LOW if c > expected else ScanFor.HIGH):
            continue
        if model.controls:
            outside = log_likelihood(total - c, model.controls - (n - c))
            score = log_likelihood(c, n - c) + outside - log_likelihood(total, model.controls)
        else:
            score = sum(o * math.log(o / e) for o, e in ((c, expected), (total - c, total - expected)) if o)
        yield score, sites, first, end


def model_of(kind, rng, n=16):
    if kind == "dated":
        return ScanModel.in_time(rng.poisson(1.5, (n, 5)) + np.eye(n, 5, dtype=int))
    people = rng.integers(1, 7, n)
    if kind == "controls":
        cases = rng.binomial(people, 0.4)
        return ScanModel(cases[:, None], HypergeometricBaseline(people * 1.0, float(cases.sum()), ""))
    cases = rng.poisson(people * {"rare": 0.3, "common": 1500}[kind])
    return ScanModel(cases[:, None], BinomialBaseline(people * 1.0, float(cases.sum()), ""))


@pytest.mark.parametrize("scan_for", ScanFor)
@pytest.mark.parametrize("kind", ["rare", "common", "controls", "dated"])
def test_the_maxima_of_simulated_maps_are_exact_and_tied_sites_enter_together(kind, scan_for):
    rng = np.random.default_rng(1)
    model = model_of(kind, rng)
    exposure = model.baseline.exposure
    maps = model.simulate(rng, 6 if kind == "dated" else 25)
    circles = circles_of(Space(LATTICE), exposure, 0.5)
    windows = Windows(circles, periods_of(model.cases.sum(axis=0)), exposure / exposure.sum())
    found = largest_scores(maps, windows, ScanLikelihood(model.baseline.total, model.controls, scan_for))
    rule = ScanRule(scan_for=scan_for)
    assert found == approx([max(every_window(LATTICE, model, each.astype(int), rule))[0] for each in maps], abs=1e-8)


@pytest.mark.parametrize(
    ("kind", "recent"), [("common", False), ("controls", False), ("dated", False), ("dated", True)]
)
def test_each_runner_up_is_the_best_window_that_shares_no_site_with_a_better_one(kind, recent):
    rng = np.random.default_rng(2)
    xy = rng.random((25, 2))
    model = model_of(kind, rng, 25)
    rule = ScanRule(max_share=0.3, only_recent=recent, maps=19)
    result = scan(model, Space(xy), rule)
    left = list(every_window(xy, model, model.cases, rule))
    assert len(result.clusters) >= 3
    for cluster in result.clusters:
        assert cluster.llr == approx(max(left)[0])
        assert cluster.observed == model.cases[cluster.sites, cluster.first : cluster.end].sum()
        assert cluster.p == (1 + (result.maxima >= cluster.llr - 1e-9).sum()) / 20
        left = [each for each in left if not set(each[1]) & set(cluster.sites)]


@pytest.mark.parametrize("mean", [2, 50])
def test_shuffled_dates_keep_both_margins_and_vary_as_the_hypergeometric_law_says(mean):
    rng = np.random.default_rng(3)
    table = rng.poisson(mean, (5, 4))
    maps = ScanModel.in_time(table).simulate(rng, 2000).astype(int)
    assert (maps.sum(axis=1) == table.sum(axis=0)).all()
    assert (maps.sum(axis=2) == table.sum(axis=1)).all()
    law = HypergeometricBaseline(table.sum(axis=1), table[:, 1].sum(), "")
    assert maps[:, :, 1].var(axis=0) == approx(law.variance(law.exposure), rel=0.15)


def test_no_circle_is_wider_than_the_largest_radius():
    circles = circles_of(Space(LATTICE), np.ones(16), 0.5, 0.1)
    assert [np.flatnonzero(circles.is_closed[site]).tolist() for site in (0, 5)] == [[0, 2], [0, 4]]


def test_long_series_have_every_short_period_and_few_long_ones():
    periods = periods_of(np.ones(365))
    lengths = periods.ends - periods.firsts
    assert np.bincount(lengths)[1:16].tolist() == list(range(365, 350, -1))
    assert 160 < lengths.max() <= 182
    assert len(periods) < 8000


def test_pools_hold_near_points_and_leave_a_remote_one_alone():
    xy = np.vstack([np.random.default_rng(4).random((500, 2)), [[40, 40]]])
    pools, centres = pools_of(xy, 100)
    assert (pools[centres] == np.arange(100)).all()
    assert np.hypot(*(xy - xy[centres][pools]).T).max() < 0.15
    assert len(pools_of(np.repeat(xy[:5], 3, axis=0), 10)[1]) == 5


def test_too_many_sites_are_scanned_as_pools_and_too_many_cylinders_are_thinned(monkeypatch):
    monkeypatch.setattr(limits, "SCAN_DATED_SITES", 40)
    rng = np.random.default_rng(5)
    xy = rng.random((400, 2))
    table = rng.multinomial(2, [1 / 4] * 4, 400)
    table[np.hypot(*(xy - 0.5).T) < 0.2, 2] += 3
    rule = ScanRule(maps=19)
    pools, centres = pools_of(xy, 40)
    pooled = ScanModel.in_time(np.array([table[pools == pool].sum(axis=0) for pool in range(40)]))
    windows = list(every_window(xy[centres], pooled, pooled.cases, rule))
    score, best_pools, _, _ = max(windows)

    full = scan(ScanModel.in_time(table), Space(xy), rule)
    assert full.statistic == approx(score)
    assert sorted(full.clusters[0].sites) == np.flatnonzero(np.isin(pools, best_pools)).tolist()

    monkeypatch.setattr(limits, "SCAN_CYLINDERS", 100)
    thinned = scan(ScanModel.in_time(table), Space(xy), rule)
    first = thinned.clusters[0]
    assert thinned.windows < full.windows
    assert min(abs(first.llr - each[0]) for each in windows) < 1e-9
    assert (first.first, first.end, first.p) == (2, 3, 0.05)
