"""The modified correlogram against pandas, enumeration and Koenig and Knops's Fig. 1."""

from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import detrend
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.structure.matchings import distinct_matchings
from spatial_autocorrelation.frames import AnalysisError
from support import example, patchy, scattered
from support_structure import FROM_R

synchrony = partial(frames.synchrony, bootstraps=0)
YEARS = [f"y{year}" for year in range(1961, 1979)]


def random_series(sites, times, seed=0):
    values = np.random.default_rng(seed).normal(size=(times, sites))
    return scattered(sites, **{f"t{time}": row for time, row in enumerate(values)}), [
        f"t{time}" for time in range(times)
    ]


def mean_of_pairs(matrix):
    return np.nanmean(np.asarray(matrix)[np.triu_indices(len(matrix), 1)])


@pytest.mark.parametrize("sites", [5, 10, 50, 200])
def test_koenig_and_knops_figure_1_no_bias_on_random_series(sites):
    rows = pd.concat(
        synchrony(*random_series(sites, 10, seed), classes=1, trials=200, permutations=0).table for seed in range(12)
    )
    assert abs(rows["trial_mean"].mean()) < 0.05
    assert abs(rows["trial_mean"].mean()) < 1.96 * rows["trial_sd"].mean()


def test_every_set_is_used_once_when_few_exist():
    layer, times = random_series(6, 10)
    r, row = layer[times].T.corr().to_numpy(), synchrony(layer, times, classes=1).table.iloc[0]
    sets = np.array(
        [
            [r[pair] for pair in chosen]
            for chosen in combinations(combinations(range(6), 2), 3)
            if len(set(sum(chosen, ()))) == 6
        ]
    )
    means = sets.mean(axis=1)
    assert (row.trials, row.trial_mean, row.trial_sd) == approx((15, means.mean(), means.std(ddof=1)))
    assert row.z == approx(means.mean() / means.std(ddof=1))
    assert row.sign_p == approx((1 + ((sets > 0).sum(axis=1) <= 1).sum()) / 16)


@pytest.mark.parametrize(("sites", "share"), [(9, 0.4), (40, 0.1), (80, 0.5)])
def test_trials_use_each_site_once_leave_no_pair_out_and_never_repeat(sites, share):
    random = np.random.default_rng(0)
    first, second = np.nonzero(np.triu(random.uniform(size=(sites, sites)) < share, 1))
    sets = distinct_matchings(first, second, 300, random)
    assert len({frozenset(chosen.tolist()) for chosen in sets}) == len(sets) > 5
    for chosen in sets:
        used = [*first[chosen], *second[chosen]]
        assert len(set(used)) == len(used)
        assert (np.isin(first, used) | np.isin(second, used)).all()


def test_gaps_logs_and_trends_are_handled_site_by_site():
    wind = example("wind")
    assert synchrony(wind, YEARS, log=True, detrend=True).mean_r == approx(
        mean_of_pairs(np.corrcoef(detrend(np.log1p(wind[YEARS]))))
    )
    wind[YEARS] = wind[YEARS].mask(np.random.default_rng(0).uniform(size=(12, 18)) < 0.3)
    assert synchrony(wind, YEARS, min_overlap=9).mean_r == approx(mean_of_pairs(wind[YEARS].T.corr(min_periods=9)))


@pytest.mark.parametrize(
    ("site_field", "as_time"), [("station", lambda year: year), (None, lambda year: f"{year}-01-01")]
)
def test_long_form_equals_wide_form(site_field, as_time):
    wind = example("wind")
    long = pd.concat(
        wind[["station", "geometry"]].assign(time=as_time(int(name[1:])), speed=wind[name]) for name in YEARS
    ).sample(frac=1, random_state=0)
    pd.testing.assert_frame_equal(
        synchrony(long, "speed", time_field="time", site_field=site_field).table,
        synchrony(wind, YEARS).table,
    )
    with pytest.raises(AnalysisError, match="more than one row for time"):
        synchrony(pd.concat([long, long[:1]]), "speed", time_field="time", site_field=site_field)


def test_cross_correlation_is_two_tailed_and_pairs_each_site_with_itself():
    wind = example("wind")
    opposite = [f"minus_{name}" for name in YEARS]
    result = synchrony(wind.assign(**dict(zip(opposite, -wind[YEARS].to_numpy().T))), YEARS, opposite, breaks=[1, 5e5])
    assert list(result.table["pairs"]) == [12, 132]
    assert result.mean_r == approx(-np.corrcoef(wind[YEARS]).mean())
    assert result.table["mean_r"][0] == approx(-1)
    assert result.table["p"][1] < 0.001


def test_the_smooth_curve_is_rs_spline_of_the_uncentred_correlations():
    result = synchrony(example("wind"), YEARS, trials=20, bootstraps=99)
    curve, expected = result.curve, FROM_R["synchrony"]
    assert curve.correlation == approx(expected["curve"], abs=0.002)
    assert (curve.regional, result.mean_r) == approx([expected["mean"]] * 2)
    assert curve.regional_interval[0] < curve.regional < curve.regional_interval[1]
    assert curve.x_intercept is None


def test_synchrony_is_said_to_fall_with_distance_only_where_it_does():
    times, weather = list("abcdefghijkl"), np.random.default_rng(0).normal(size=12)
    for reach, falls in ((1, False), (500, True)):
        layer = patchy(40, 0, reach, times)
        layer[times] += weather
        result = synchrony(layer, times, trials=50)
        summary, curve = result.summary, result.curve
        assert "rise and fall together" in summary
        assert ("falls with distance" in summary) == falls
    assert np.interp(result.local_reach, curve.distance, curve.correlation) == approx(curve.regional)


def test_a_mix_of_the_two_forms_is_refused_with_both_remedies():
    with pytest.raises(AnalysisError, match="one form only.*wide form.*long form"):
        synchrony(example("wind"), YEARS, time_field="station")
