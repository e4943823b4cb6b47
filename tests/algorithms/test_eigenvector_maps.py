"""Eigenvector maps against vegan, and on maps whose truth is known."""

import numpy as np
import pytest
from pytest import approx
from spatial_autocorrelation import frames
from spatial_autocorrelation.frames import AnalysisError
from support import example, lattice, points, random_fields, scattered, species
from support_structure import FROM_R

VEGAN = FROM_R["mem"]
HABITAT = ["SubsDens", "WatrCont", "Substrate", "Shrub", "Topo"]


def fractions(result):
    return [result.pure_environment, result.pure_space, result.shared, result.partition.unexplained]


def test_the_detrended_mites_match_vegan():
    result = frames.eigenvectormaps(example("mite"), species(), HABITAT, transform="hellinger", trend_degree=1)
    scales = result.details.scales()
    assert (result.threshold, result.adjusted_r_squared) == approx((VEGAN["threshold"], VEGAN["adjusted"]))
    assert scales["moran_i"] == approx(VEGAN["moran"])
    assert list(result.kept + 1) == VEGAN["kept"]
    assert scales["adj_r2"][result.kept] == approx(VEGAN["so_far"])
    assert result.kept_p == approx(VEGAN["kept_p"], abs=0.012)
    assert result.kept_share == approx(VEGAN["so_far"][-1])
    assert fractions(result) == approx(VEGAN["detrended_habitat"])
    assert abs(np.corrcoef(result.layer["mem_fit"], VEGAN["axis"])[0, 1]) == approx(1)
    assert result.layer[[f"mem_{number}" for number in VEGAN["kept"]]].cov().to_numpy() == approx(np.eye(8) * 70 / 69)


def test_without_selection_the_partition_and_the_tests_match_vegan():
    mites, options = example("mite"), {"transform": "hellinger", "select": False}
    assert fractions(frames.eigenvectormaps(mites, species(), HABITAT, **options)) == approx(VEGAN["habitat"])
    mites[species()] = mites[species()].to_numpy()[np.arange(1, 71) * 31 % 70]
    result = frames.eigenvectormaps(mites, species(), "SubsDens", permutations=19_999, **options)
    assert {name: result.values[name] for name in VEGAN["weak"]} == approx(VEGAN["weak"], abs=0.015)


@pytest.mark.parametrize(("wavelength", "found", "absent"), [(50, "Broad", "Fine"), (8, "Fine", "Broad")])
def test_a_wave_is_found_at_its_own_scale(wavelength, found, absent):
    wave = np.sin(2 * np.pi * np.arange(100) / wavelength)
    layer = points(lattice(100, 1), v=wave + np.random.default_rng(1).normal(0, 0.3, 100))
    result = frames.eigenvectormaps(layer, "v", permutations=199)
    assert found in result.summary
    assert absent not in result.summary
    assert getattr(result, found.lower()).reach == approx(wavelength / 4, rel=0.15)
    assert np.corrcoef(result.layer[f"mem_{found.lower()}"], wave)[0, 1] > 0.95


def test_nothing_is_selected_from_noise():
    result = frames.eigenvectormaps(scattered(60, u=np.arange(60) % 7), "v", "u", permutations=99)
    assert (result.selected, result.pure_space, result.shared) == approx((0, 0, 0), abs=1e-12)
    assert result.summary.count("no clear evidence") == 2
    assert not result.layer["mem_fit"].any()


def test_an_unrelated_predictor_that_varies_between_plots_passes_only_the_permutation_test():
    passed = []
    for seed in range(15):
        random = np.random.default_rng(seed)
        xy = np.repeat(random.uniform(0, 1000, (12, 2)), 6, axis=0) + random.normal(0, 3, (72, 2))
        layer = points(xy, **dict(zip("abcx", random_fields(random, xy, 60, 4))))
        result = frames.eigenvectormaps(layer, list("abc"), "x", permutations=39)
        passed.append([result.p_environment <= 0.05, "The environment alone explains" in result.summary])
    by_permutation, claimed = np.sum(passed, axis=0)
    assert claimed <= 2 < 6 <= by_permutation


def test_a_predictors_own_trend_does_not_pass_for_space():
    layer = points(lattice(10, 8), x=lattice(10, 8)[:, 0] + np.random.default_rng(0).normal(size=80))
    layer["v"] = layer["x"] + np.random.default_rng(1).normal(0, 0.3, 80)
    result = frames.eigenvectormaps(layer, "v", "x", trend_degree=1, permutations=99)
    assert result.p_space > 0.05 >= result.p_independent
    assert result.pure_environment + result.shared > 0.85


def test_a_grids_equal_eigenvalues_give_the_same_vectors_wherever_it_lies():
    values = np.random.default_rng(0).normal(size=49)
    one, other = (
        frames.eigenvectormaps(points(xy, v=values), "v", select=False, permutations=19).layer.filter(like="mem_")
        for xy in (lattice(7, 7), 0.1 * lattice(7, 7) + 12.3)
    )
    assert one.to_numpy() == approx(other.to_numpy(), abs=1e-6)


@pytest.mark.parametrize(
    ("layer", "options", "message"),
    [
        (scattered(30), {"predictors": "v"}, "cannot explain itself"),
        (scattered(30), {"transform": "hellinger"}, "two or more"),
        (scattered(30), {"permutations": 9}, "at least 19"),
        (scattered(30), {"distance": 0.001}, "can show no pattern"),
        (scattered(30, v=np.ones(30)), {}, "constant"),
        (scattered(30, u=[f"kind {site % 26}" for site in range(30)]), {"predictors": "u"}, "fewer predictors"),
        (points(np.zeros((9, 2)), v=np.arange(9) % 4), {}, "share one position"),
        (points(lattice(9, 9), v=lattice(9, 9)[:, 0]), {"trend_degree": 1}, "exactly a trend"),
        (scattered(3001), {}, "3,001 sites.*random sample"),
    ],
)
def test_questions_with_no_answer_are_refused(layer, options, message):
    with pytest.raises(AnalysisError, match=message):
        frames.eigenvectormaps(layer, "v", **options)


def test_what_would_mislead_is_warned_of():
    assert "“LCIL” holds" in frames.eigenvectormaps(example("mite"), species(), permutations=19).warnings[0]
    xy = np.vstack([lattice(5, 5) + [corner, 0] for corner in (0, 30, 60, 90)])
    result = frames.eigenvectormaps(points(xy, v=np.sin(xy[:, 1])), "v", permutations=19)
    assert any("The widest gap between the sites, 26" in warning for warning in result.warnings)
