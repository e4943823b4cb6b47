"""Regression against spatialreg, nlme and Keitt et al.'s Table 4."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms import limits
from spatial_autocorrelation.algorithms.models import autoregressive, log_determinant
from spatial_autocorrelation.algorithms.models.regression import fit_model
from spatial_autocorrelation.algorithms.structure.trend import trend_surface
from spatial_autocorrelation.frames import AnalysisError, AnalysisWarning
from support import R, coordinates, dense_weights, example, patchy, sample_of, scattered

HABITAT = ["WatrCont", "SubsDens", "Substrate", "Shrub", "Topo"]


def assert_matches(fit, expected, rel=1e-4):
    assert fit.estimates == approx(expected["estimates"], rel=rel)
    assert fit.errors == approx(expected["errors"], rel=rel)
    assert (fit.log_likelihood, fit.aic) == approx((expected["likelihood"], expected["aic"]), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "model", "nugget", "reach", "ratio", "t"),
    [
        ("TVEL", "exponential", False, 6.09, 37.81, (-0.95, 1.65)),
        ("TVEL", "gaussian", True, 0.81, 30.52, (-1.68, 2.57)),
        ("LCIL", "gaussian", True, 2.35, 8.05, (3.87, -1.61)),
    ],
)
def test_keitt_table_4(name, model, nugget, reach, ratio, t):
    result = frames.regression(example("mite"), name, HABITAT, log=True, model=model, fit_nugget=nugget, reml=True)
    assert (result.chosen.spatial_parameter, result.likelihood_ratio(result.chosen)[0]) == approx(
        (reach, ratio), abs=0.01
    )
    assert result.chosen.statistics[1:3] == approx(t, abs=0.01)


def test_keitt_table_4_independence_and_a_range_that_collapses():
    with pytest.warns(AnalysisWarning, match="range ended on a bound"):
        result = frames.regression(
            example("mite"), "ONOV", HABITAT, log=True, model="exponential", fit_nugget=False, reml=True
        )
    assert result.fits[0].statistics[1:3] == approx([-4.65, 0.34], abs=0.01)


def test_lagrange_tests_and_impacts_match_r():
    result = frames.regression(example("columbus"), "CRIME", ["INC", "HOVAL"], model="lag")
    assert [test.statistic for test in result.lagrange] == approx(R["lagrange"])
    assert result.chosen.impacts[:3] == approx(
        np.array([R["lag"][kind] for kind in ("direct", "indirect", "total")]), rel=1e-5
    )
    assert result.chosen.spatial_error == approx(R["lag"]["rho_error"], rel=1e-5)


def test_sar_with_one_way_links_and_dummies_matches_spatialreg():
    result, expected = (
        frames.regression(example("meuse"), "log_zinc", ["dist", "ffreq"], model="sar", k=6),
        R["nearest_sar"],
    )
    assert list(result.table["term"]) == ["(Intercept)", "dist", "ffreq: 2", "ffreq: 3"]
    assert result.chosen.estimates == approx(expected["estimates"], rel=1e-5)
    assert (result.chosen.spatial_parameter, result.chosen.spatial_error, result.chosen.log_likelihood) == approx(
        (expected["rho"], expected["rho_error"], expected["likelihood"]), rel=1e-5
    )


@pytest.mark.parametrize("method", ["ML", "REML"])
def test_random_blocks_match_nlme(method):
    result = frames.regression(
        example("meuse"), "log_zinc", ["dist", "elev"], "ffreq", model="random_blocks", reml=method == "REML"
    )
    assert_matches(result.chosen, R[f"blocks_{method}"])


def test_exponential_errors_by_ml_match_nlme():
    meuse = example("meuse")
    result = frames.regression(
        meuse.assign(root=meuse["dist"] ** 0.5), "log_zinc", "root", model="exponential", fit_nugget=True
    )
    assert_matches(result.chosen, R["exponential_ml"], rel=1e-3)


@pytest.mark.parametrize("rho", [-0.5, 0.0, 0.6, 0.97])
@pytest.mark.parametrize("model", ["lag", "sar", "car"])
def test_the_sparse_search_finds_what_the_eigenvalues_do(model, rho, monkeypatch):
    layer = scattered(400, x=np.random.default_rng(1).normal(size=400))
    w = sparse.csc_matrix(dense_weights(frames.weights(layer, neighbors="delaunay"), 400))
    layer["y"] = layer["x"] + spsolve(sparse.identity(400, format="csc") - rho * w, layer["v"].to_numpy())
    result = frames.regression(layer, "y", "x", model=model, neighbors="delaunay")
    monkeypatch.setattr(log_determinant, "DENSE_SITES", 0)
    monkeypatch.setattr(autoregressive, "EXACT_TRACE_SITES", 0)
    dense, found = result.chosen, fit_model(result.design, result.weights, result.chosen.model)
    assert (found.spatial_parameter, found.log_likelihood) == approx(
        (dense.spatial_parameter, dense.log_likelihood), abs=1e-4
    )
    assert (*found.errors, found.spatial_error) == approx((*dense.errors, dense.spatial_error), rel=0.05)
    assert not found.warnings[1:]


def test_car_residuals_are_whitened_by_the_symmetric_root():
    columbus = example("columbus")
    result = frames.regression(columbus, "CRIME", "INC", model="car", row_standardize=False)
    values, vectors = np.linalg.eigh(
        np.eye(49)
        - result.chosen.spatial_parameter * dense_weights(frames.weights(columbus, row_standardize=False), 49)
    )
    whitened = vectors * np.sqrt(values) @ vectors.T @ result.layer["reg_res"]
    assert result.layer["reg_std"].to_numpy() == approx(whitened / np.sqrt(np.mean(whitened**2)), abs=1e-6)


def test_compare_all_uses_ml_and_says_what_changes():
    with pytest.warns(AnalysisWarning, match="REML was not used"):
        result = frames.regression(example("mite"), "TVEL", HABITAT, log=True, reml=True)
    assert [fit.model for fit in result.fits] == [1, 2, 3, 4, 5, 6, 8]
    assert not any(fit.restricted for fit in result.fits)
    assert result.chosen.model == 5
    assert 0 < result.chosen.aic - min(fit.aic for fit in result.fits) < 4
    assert 5 in result.changed_conclusions()["WatrCont"]


def test_a_clearly_better_model_replaces_exponential_errors():
    layer = scattered(200, x=np.random.default_rng(1).normal(size=200))
    w = dense_weights(frames.weights(layer), 200)
    result = frames.regression(layer.assign(y=np.linalg.solve(np.eye(200) - 0.7 * w, 3 * layer.x + layer.v)), "y", "x")
    assert result.chosen.model.name == "LAG"
    assert result.chosen.aic == min(fit.aic for fit in result.fits)


def test_comparing_widens_the_errors_for_the_uncertain_range_and_nugget():
    layer = patchy(60, 0, 500, names="yx")
    layer["y"] += layer["v"] / 2
    alone = frames.regression(layer, "y", "x", model="exponential").chosen
    compared = frames.regression(layer, "y", "x").fits[4]
    assert compared.estimates == approx(alone.estimates)
    assert 1 < compared.errors[1] / alone.errors[1] < 1.5


def test_exponential_errors_from_the_nearest_sites_come_close_to_the_dense_fit(monkeypatch):
    layer = patchy(500, 0, 300, names="yx")
    layer["y"] += layer["v"] / 2
    dense = frames.regression(layer, "y", "x", model="exponential").chosen
    monkeypatch.setattr(limits, "DENSE_REGRESSION_SITES", 100)
    with pytest.warns(AnalysisWarning, match="24 nearest"):
        near = frames.regression(layer, "y", "x", model="exponential").chosen
    assert (np.abs(near.estimates - dense.estimates) < 0.2 * dense.errors).all()
    assert near.errors == approx(dense.errors, rel=0.1)
    assert near.log_likelihood == approx(dense.log_likelihood, abs=2)


def test_faults_are_named():
    columbus = example("columbus")
    with pytest.raises(AnalysisError, match="“sum” is collinear with “INC”, “HOVAL”:"):
        frames.regression(
            columbus.assign(sum=columbus.INC + 2 * columbus.HOVAL), "CRIME", ["INC", "CP", "HOVAL", "sum"]
        )
    with pytest.raises(AnalysisError, match="“INC” holds “oops”"):
        frames.regression(columbus.assign(INC=["oops", *map(str, columbus.INC[1:])]), "CRIME", "INC")
    with pytest.raises(AnalysisError, match="limit is 3,000"):
        frames.regression(scattered(3001), "v", model="gaussian")


def test_trend_surface_tests_match_r():
    result = trend_surface(sample_of(coordinates(meuse := example("meuse")), v=meuse["log_zinc"].to_numpy()))
    assert (result.f, result.adjusted_r_squared) == approx((R["trend"]["f"], R["trend"]["adjusted"]))
    assert result.steps[1].f == approx(R["trend"]["added_f"])


@pytest.mark.parametrize("model", ["compare_all", "car"])
def test_cars_weights_are_mentioned_only_when_it_is_the_model(model):
    result = frames.regression(example("meuse"), "log_zinc", ["elev"], model=model)
    assert "CAR" in [fit.model.name for fit in result.fits]
    assert (result.chosen.model.name == "CAR") == (model == "car")
    assert any("CAR needs symmetric" in warning for warning in result.warnings) == (model == "car")
