"""The plan of a survey, against the matrix definitions and simulated maps."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from shapely.geometry import box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.errors import AnalysisError
from support import dense_weights, example, lattice, points, random_fields, scattered, shapes

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")
MODEL = "nugget 0.3; exponential sill 0.7 range 300"
SQUARE = shapes([box(0, 0, 1000, 1000)])


def covariance(first, second):
    distances = cdist(first, second)
    return 0.7 * np.exp(-distances / 100) + 0.3 * (distances == 0)


def kriging_weights(sites, targets):
    system = np.block([[covariance(sites, sites), np.ones((len(sites), 1))], [np.ones(len(sites)), 0]])
    return np.linalg.solve(system, np.vstack([targets, np.ones(targets.shape[1])]))[:-1]


def test_the_pilots_worth_and_means_follow_their_definitions():
    random = np.random.default_rng(1)
    xy = random.uniform(0, 1000, (60, 2))
    values = 5 + random_fields(random, xy, 300, nugget=0.3)[0]
    found = frames.survey(points(xy, v=values), "v", variogram=MODEL, mask=SQUARE, spacings=[200])
    matrix = covariance(xy, xy)
    weights = np.linalg.solve(matrix, np.ones(60))
    assert found.effective_n == approx(60**2 / matrix.sum())
    assert found.mean == approx(weights @ values / weights.sum())
    assert found.mean_upper - found.mean == approx(1.959964 / np.sqrt(weights.sum()))

    ground = (lattice(40, 40) + 0.5) * 25
    to_area = covariance(xy, ground).mean(axis=1)
    block = kriging_weights(xy, to_area[:, None])[:, 0]
    variance = block @ matrix @ block - 2 * block @ to_area + 0.7 * np.exp(-cdist(ground, ground) / 100).mean()
    assert found.area_mean == approx(block @ values, abs=0.005)
    assert found.area_mean_upper - found.area_mean == approx(1.96 * np.sqrt(variance), rel=0.02)


@pytest.mark.parametrize("side", [5, 8, 10])
def test_a_grids_error_and_power_are_those_of_simulated_surveys(side):
    spacing = 1000 / side
    row = frames.survey(mask=SQUARE, variogram=MODEL, spacings=[spacing]).table.iloc[0]
    assert row["sites"] == side**2
    random = np.random.default_rng(side)
    xy = (lattice(side, side) + 0.5) * spacing
    places = random.uniform(0, 1000, (300, 2))
    maps = random_fields(random, np.vstack([xy, places]), 300, 2000, 0.3)
    errors = maps[:, : side**2] @ kriging_weights(xy, covariance(xy, places)) - maps[:, side**2 :]
    assert row["std_error"] == approx(np.sqrt((errors**2).mean()), rel=0.02)

    weights = dense_weights(frames.weights(points(xy)), side**2)
    critical = np.quantile(morans(weights, random.normal(size=(20000, side**2))), 0.975)
    assert row["power"] == approx((morans(weights, maps[:, : side**2]) > critical).mean(), abs=0.04)


def morans(weights, maps):
    """Up to a constant factor."""
    centred = maps - maps.mean(axis=1, keepdims=True)
    return ((centred @ weights) * centred).sum(axis=1) / (centred**2).sum(axis=1)


def test_larger_plots_are_the_model_with_less_nugget():
    usual = frames.survey(mask=SQUARE, variogram=MODEL).table
    pooled = frames.survey(mask=SQUARE, variogram=MODEL.replace("0.3", "0.075")).table
    assert usual["error_x4"].to_numpy() == approx(pooled["std_error"].to_numpy())
    assert usual["power_x4"].to_numpy() == approx(pooled["power"].to_numpy())
    assert usual["std_error"].is_monotonic_increasing


def test_a_transect_gets_one_row_of_plots():
    found = frames.survey(points(lattice(101, 1) * 10), variogram=MODEL, spacings=[20, 50])
    assert list(found.table["sites"]) == [50, 20]
    assert found.mean is None


def test_crowding_into_high_values_is_named_and_allowed_for():
    random = np.random.default_rng(2)
    ground = (lattice(30, 30) + 0.5) * 1000 / 30
    values = random_fields(random, ground, 300)[0]
    sites = random.choice(900, 120, replace=False, p=np.exp(1.5 * values) / np.exp(1.5 * values).sum())
    found = frames.survey(points(ground[sites], v=values[sites]), "v", mask=SQUARE, spacings=[200])
    assert "crowd into the high values" in found.summary
    assert ("by more than these sites can tell" in found.summary) == (found.area_mean_lower == values[sites].min())
    assert found.area_mean_lower < values.mean() < found.area_mean < values[sites].mean()


def test_many_independent_sites_give_the_usual_interval():
    layer = scattered(900)
    found = frames.survey(layer, "v", model="nugget", spacings=[200])
    assert found.pilot_mean.cells < 900
    assert found.area_mean == approx(layer["v"].mean(), abs=0.01)
    assert found.area_mean_upper - found.area_mean == approx(1.96 / 30, rel=0.15)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "Give the sites of a pilot"),
        ({"mask": SQUARE}, "no variogram to plan with"),
        ({"mask": SQUARE, "variogram": "linear sill 1 range 5"}, "not a valid covariance"),
        ({"mask": SQUARE, "variogram": MODEL, "spacings": [0]}, "above 0"),
        ({"mask": SQUARE, "variogram": MODEL, "spacings": [1e-9]}, "check its units"),
    ],
)
def test_what_cannot_be_planned_is_refused(settings, message):
    with pytest.raises(AnalysisError, match=message):
        frames.survey(**settings)


def test_the_text_overrides_other_settings_with_a_word():
    found = frames.survey(example("meuse"), variogram=MODEL, range=5, spacings=[200])
    assert found.independent_spacing == 300
    assert any("Range" in warning and "given as text" in warning for warning in found.warnings)


def test_without_a_sill_the_pilots_worth_is_not_claimed_and_the_spread_is_the_areas():
    random = np.random.default_rng(2)
    xy = random.uniform(0, 1000, (200, 2))
    values = xy[:, 0] / 100 + random.normal(size=200)
    found = frames.survey(points(xy, v=values), "v")
    assert np.sqrt(found.model.sill) > 1.5 * values.std()
    assert found.spread == approx(values.std(), rel=0.3)
    assert "worth about" not in found.summary
    assert any("sill is extrapolated" in warning for warning in found.warnings)


def test_the_spread_is_that_of_simulated_fields_about_their_own_means():
    random = np.random.default_rng(3)
    fields = random_fields(random, random.uniform(0, 1000, (300, 2)), 3000, nugget=0.3, count=600)
    found = frames.survey(variogram="nugget 0.3; exponential sill 0.7 range 3000", mask=SQUARE, spacings=[200])
    assert found.spread == approx(np.sqrt(np.var(fields, axis=1, ddof=1).mean()), rel=0.03)


@pytest.mark.parametrize(("crs", "name", "field"), [(26986, "boston", "CMEDV"), (4326, "sids", "BIR74")])
def test_the_mean_of_districts_that_fill_the_area_is_known(crs, name, field):
    districts = example(name)
    found = frames.survey(districts.to_crs(crs), field)
    weighted = np.average(districts[field], weights=districts.to_crs(5070).area)
    assert found.area_mean_lower == found.area_mean_upper == approx(weighted, rel=1e-4)
    assert "weighted by its area" in found.summary
