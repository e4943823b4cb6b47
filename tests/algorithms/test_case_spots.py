"""Cases against a population: scipy's binomial law, enumeration, and maps whose risks are known."""

from itertools import product

import numpy as np
import pandas
import pytest
from pytest import approx
from scipy import stats
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.baselines.baseline import BinomialBaseline
from spatial_autocorrelation.algorithms.baselines.variation import (
    extra_variance,
    gamma_poisson_maps,
    nearest_pairs,
    variation_test,
)
from spatial_autocorrelation.algorithms.distances.space import Space
from spatial_autocorrelation.algorithms.errors import AnalysisError
from support import example, points


def infant_deaths(layer=None, **options):
    return frames.hotspots(example("sids") if layer is None else layer, "SID74", population="BIR74", **options)


def districts(seed, spread=0.0, patch=1.0, lone=1.0):
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 1000, (100, 2))
    people = np.round(rng.lognormal(9, 0.7, 100))
    risk = rng.lognormal(0, spread, 100)
    risk[np.argsort(np.hypot(*(xy - 500).T))[:10]] *= patch
    risk[0] *= lone
    return points(xy, cases=rng.poisson(0.004 * people * risk), people=people)


def values_on(layer):
    return frames.hotspots(layer, "cases", population="people").attrs["values"]


def two_sided(observed, total, share):
    tails = stats.binom.sf(observed - 1, total, share), stats.binom.cdf(observed, total, share)
    return np.minimum(1, 2 * np.minimum(*tails))


@pytest.mark.parametrize("include_self", [True, False])
def test_neighborhoods_and_sites_alone_follow_the_binomial_law(include_self):
    found = infant_deaths(include_self=include_self)
    regions = np.array([found.intersects(each) for each in found.geometry]) - np.eye(100) * (not include_self)
    observed = regions @ found.SID74
    own_share = (found.BIR74 / found.BIR74.sum()).to_numpy()
    share = regions @ own_share
    assert found.gi_obs.to_numpy() == approx(observed)
    assert found.gi_exp.to_numpy() == approx(667 * share)
    assert found.gi_z.to_numpy() == approx((observed - 667 * share) / stats.binom.std(667, share))
    assert found.gi_p.to_numpy() == approx(two_sided(observed, 667, share))
    assert found.own_p.to_numpy() == approx(two_sided(found.SID74, 667, own_share))
    assert found.own_ratio.to_numpy() == approx(found.SID74 / (667 * own_share))
    assert f"with {found['own_obs'][found['cluster'].isin([1])].sum():.0f} cases against" in found.attrs["summary"]


def test_expected_cases_on_any_scale_serve_as_the_population():
    layer = example("sids")
    assert infant_deaths(layer.assign(BIR74=layer.BIR74 / 700)).gi_p.to_numpy() == approx(infant_deaths().gi_p)


def test_strata_explain_a_spot_that_is_only_age():
    layer = districts(0)
    old = layer.people * np.where(layer.geometry.x < 300, 0.5, 0.1)
    young = layer.assign(age="young", people=layer.people - old, risk=0.001)
    rows = pandas.concat([young, layer.assign(age="old", people=old, risk=0.01)], ignore_index=True)
    rows["cases"] = rows.people * rows.risk
    crude = frames.hotspots(rows, "cases", population="people", merge=True)
    allowed = frames.hotspots(rows, "cases", population="people", strata="age")
    assert crude.attrs["values"]["significant"] > 20
    assert allowed.own_ratio.to_numpy() == approx(1)
    assert "allowing for “age”, none of the 100 sites" in allowed.attrs["summary"]


def test_fractional_cases_lie_between_their_whole_neighbors():
    layer = example("sids")
    is_anson = layer.NAME == "Anson"
    runs = [infant_deaths(layer.assign(SID74=layer.SID74 + more * is_anson)) for more in (0, 0.5, 1)]
    p = [run.own_p[is_anson].item() for run in runs]
    assert p[0] > p[1] > p[2]
    assert not runs[1].attrs["warnings"]


def test_rates_given_as_cases_are_doubted_or_refused():
    layer = example("sids")
    assert "may hold rates" in infant_deaths(layer.assign(SID74=layer.rate)).attrs["warnings"][0]
    with pytest.raises(AnalysisError, match="less than one case"):
        infant_deaths(layer.assign(SID74=layer.SID74 / layer.BIR74))


@pytest.mark.parametrize(
    ("options", "words"),
    [({"decay": 1}, "decay"), ({"permutations": 99}, "permutations"), ({"rule": "arcgis"}, "ArcGIS")],
)
def test_a_setting_that_the_exact_test_cannot_use_is_named(options, words):
    found = infant_deaths(**options)
    assert found.gi_p.to_numpy() == approx(infant_deaths().gi_p)
    assert [words in warning for warning in found.attrs["warnings"]] == [True]


def test_an_island_is_still_tested_alone():
    found = infant_deaths(distance=35_000)
    islands = found[found.gi_p.isna()]
    assert len(islands) and islands.gi_ratio.isna().all() and islands.own_padj.notna().all()


def test_the_variation_test_agrees_with_enumeration():
    people = np.array([1.0, 2, 3, 4])
    cases = np.array([3.0, 0, 4, 1])
    maps = np.array([each for each in product(range(9), repeat=4) if sum(each) == 8])
    as_extreme = (maps * (maps - 1) / people).sum(axis=1) >= (cases * (cases - 1) / people).sum() - 1e-9
    exact = stats.multinomial.pmf(maps[as_extreme], 8, people / 10).sum()
    simulated = [variation_test(cases, BinomialBaseline(people, 8, ""), seed).p for seed in range(20)]
    assert np.mean(simulated) == approx(exact, rel=0.1)


@pytest.mark.parametrize("variance", [0, 0.04, 0.3])
def test_the_variance_of_gamma_risks_is_recovered(variance):
    rng = np.random.default_rng(0)
    baseline = BinomialBaseline(rng.lognormal(0, 1, 1000), 10_000, "")
    maps = gamma_poisson_maps(baseline, variance, rng, 30)
    pairs = nearest_pairs(Space(rng.random((1000, 2))))
    assert (maps.sum(axis=1) == 10_000).all()
    found = extra_variance(maps, baseline.expected(baseline.exposure), pairs)
    assert found.mean() == approx(variance, rel=0.06, abs=0.003)


def test_scattered_risks_and_one_district_are_no_patch_but_a_doubled_risk_is():
    scattered = [values_on(districts(seed, spread=0.2)) for seed in range(15)]
    assert all(each["p_variation"] <= 0.05 for each in scattered)
    assert sum(each["p_patch"] <= 0.05 for each in scattered) <= 2
    assert values_on(districts(0, lone=10))["p_patch"] > 0.05
    assert all(values_on(districts(seed, spread=0.2, patch=2))["p_patch"] <= 0.05 for seed in range(3))


def test_lisa_points_to_hot_spots_only_when_rates_differ():
    assert "Hot spots" in frames.lisa(example("sids"), "SID74", "BIR74").attrs["summary"]
    assert "Hot spots" not in frames.lisa(districts(0), "cases", "people").attrs["summary"]


def test_places_are_named_by_the_field_chosen_or_an_obvious_one_or_their_row():
    layer = example("sids").rename(columns={"NAME": "label"})
    assert "“Anson” (15 against 3.2 expected)" in infant_deaths(layer, name_field="label").attrs["summary"]
    assert "“Anson”" in infant_deaths(layer.assign(county=layer.label)).attrs["summary"]
    assert "row 85 " in infant_deaths(layer.assign(name="North Carolina")).attrs["summary"]
    assert "row 85 " in infant_deaths(layer.assign(label=None), name_field="label").attrs["summary"]


@pytest.mark.parametrize(
    ("tool", "arguments", "p"),
    [
        ("lisa", ["CRIME"], "lisa_p"),
        ("hotspots", ["CRIME"], "gi_p"),
        ("localgeary", ["CRIME"], "geary_p"),
        ("bivariatelisa", ["CRIME", "INC"], "lisa_p"),
        ("localjoincounts", ["CP"], "jc_p"),
    ],
)
def test_each_local_tool_names_its_clearest_site(tool, arguments, p):
    layer = example("columbus").assign(label=[f"ward {number}" for number in range(49)])
    found = getattr(frames, tool)(layer, *arguments, name_field="label", correction="none")
    assert any(f": “{label}”" in found.attrs["summary"] for label in found.label[found[p] == found[p].min()])


def test_explore_tells_counts_from_measurements():
    layer = districts(0).assign(households=7, pop_note="none")
    layer["found"] = layer.cases
    layer["age"] = np.random.default_rng(0).integers(30, 50, 100)
    assert "with “people” as the population" in frames.explore(layer, "found").summary
    assert "with a population" in frames.explore(layer.drop(columns="people"), "cases").summary
    assert "population" not in frames.explore(layer, "age").summary
