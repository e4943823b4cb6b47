"""Kriging with covariates and logarithms, and by tiles, against gstat, one system for each cell, and simulation."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist
from shapely.geometry import box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.errors import AnalysisError
from spatial_autocorrelation.algorithms.grids.grid import Frame
from spatial_autocorrelation.algorithms.models.drift import Covariates
from spatial_autocorrelation.algorithms.models.kriged_map import KrigedMap
from spatial_autocorrelation.algorithms.models.kriging_model import kriging
from spatial_autocorrelation.algorithms.options import ClassRule, ModelRule, Shape
from spatial_autocorrelation.frames import AnalysisWarning
from support import LONLAT, MEUSE_BREAKS, ROOT, coordinates, example, lattice, points, random_fields, sample_of, shapes

GSTAT = json.loads((ROOT / "tests/reference/kriging.json").read_text())
RULE = ModelRule(Shape.EXPONENTIAL, nugget=0.06, partial_sill=0.2, range=900)
FRAME = Frame(23, 31, -100, 1100, 40, 50)
CENTRES = FRAME.centres(np.arange(23)[:, None], np.arange(31))


def covariates(*functions):
    return Covariates(tuple("abc"[: len(functions)]), lambda xy, _: np.array([each(*xy.T) for each in functions]))


def waves(x, y):
    return np.sin(x / 37) + np.cos(y / 23)


def surface(kriged, frame=FRAME):
    return np.concatenate(list(KrigedMap(kriged, frame).strips()), axis=1).reshape(2, -1)


def by_the_textbook(xy, values, places, neighbors, terms):
    """A bordered system of semivariances for each place."""

    def gamma(distance):
        return (0.26 - 0.2 * np.exp(-distance / 300)) * (distance > 0)

    found = []
    for place, away in zip(places, cdist(places, xy)):
        near = np.argsort(away)[:neighbors]
        border = terms(xy[near])
        system = np.block([[gamma(cdist(xy[near], xy[near])), border], [border.T, np.zeros((border.shape[1],) * 2)]])
        right = np.append(gamma(away[near]), terms(place[None]))
        weights = np.linalg.solve(system, right)
        found.append([weights[:neighbors] @ values[near], np.sqrt(weights @ right)])
    return np.transpose(found)


@pytest.mark.parametrize(("neighbors", "has_drift"), [(1, False), (12, False), (32, True), (90, False)])
def test_tiles_give_what_a_system_for_each_cell_gives(neighbors, has_drift):
    random = np.random.default_rng(0)
    xy = np.vstack([random.uniform(0, 600, (100, 2)), random.normal(850, 8, (300, 2))])
    values = random.normal(size=len(xy))
    kriged = kriging(sample_of(xy, v=values), RULE, neighbors, covariates=covariates(waves) if has_drift else None)
    expected = by_the_textbook(
        xy, values, CENTRES[::5], neighbors, lambda at: np.vander(waves(*at.T), 1 + has_drift, increasing=True)
    )
    assert surface(kriged)[:, ::5] == approx(expected, abs=1e-8)


def test_a_cell_on_a_site_gets_its_value_though_the_nearest_sites_tie():
    xy, values = lattice(12, 12) * 80, np.random.default_rng(0).normal(size=(12, 12))
    found = surface(kriging(sample_of(xy, v=values.ravel()), RULE, 10), Frame(45, 45, -10, 890, 20, 20))
    assert found.reshape(2, 45, 45)[:, ::-4, ::4] == approx(np.array([values, 0 * values]), abs=1e-5)


def test_tiles_on_the_globe_give_what_single_places_do():
    random = np.random.default_rng(0)
    lonlat = random.uniform((170, 70), (190, 88), (150, 2))
    rule, frame = ModelRule(Shape.SPHERICAL, 0.1, 1, 5e5), Frame(20, 20, 170, 90, 1, 1)
    kriged = kriging(sample_of((lonlat + [180, 0]) % 360 - [180, 0], LONLAT, v=random.normal(size=150)), rule, 16)
    values, variances = kriged.predict(frame.centres(np.arange(20)[:, None], np.arange(20)))
    assert surface(kriged, frame) == approx(np.array([values, np.sqrt(variances)]))


def test_the_variogram_is_that_of_the_residuals():
    meuse = example("meuse")
    river = dict(zip(map(tuple, coordinates(meuse)), GSTAT["river"]))
    drift = Covariates(("river",), lambda xy, _: np.array([[river[tuple(place)] for place in xy]]))
    sample, classes = sample_of(coordinates(meuse), v=meuse["log_zinc"].to_numpy()), ClassRule(tuple(MEUSE_BREAKS))
    kriged = kriging(sample, ModelRule(Shape.SPHERICAL), classes=classes, covariates=drift)
    assert kriged.variogram.gamma == approx(GSTAT["residual_variogram"])


def test_the_residuals_of_rare_counts_show_no_false_structure():
    """Their zeros differ only by the fitted slope, which is smooth."""
    random, found = np.random.default_rng(0), []
    for _ in range(6):
        xy, counts = random.uniform(0, 200, (100, 2)), random.poisson(0.15, 100)
        kriged = kriging(sample_of(xy, v=counts), ModelRule(Shape.EXPONENTIAL), covariates=covariates(waves))
        found += [kriged.variogram.is_structured, frames.variogram(points(xy, v=counts), "v", 1).is_structured]
    assert sum(found) <= 2


def test_a_covariate_that_is_constant_among_the_nearest_sites_keeps_its_overall_slope():
    random = np.random.default_rng(0)
    xy, strip = random.uniform(0, 1000, (300, 2)), covariates(lambda x, y: 1.0 * (y > 900))
    xy = xy[(xy[:, 1] < 890) | (xy[:, 0] > 500)]
    values = 5 * (xy[:, 1] > 900) + random.normal(0, 0.1, len(xy))
    predicted, _ = kriging(sample_of(xy, v=values), RULE, 8, covariates=strip).predict(np.array([[9, 950], [9, 850]]))
    assert predicted == approx([5, 0], abs=0.2)


@pytest.mark.parametrize(("neighbors", "has_drift"), [(0, False), (0, True), (5, False), (5, True)])
def test_the_way_back_from_logarithms_is_unbiased_and_its_error_honest(neighbors, has_drift):
    """The prediction's logarithm is linear in the data's, so its moments follow exactly from the weights."""
    xy, place = np.random.default_rng(0).uniform(0, 1000, (8, 2)), np.array([[1100.0, 500]])
    everywhere, drift = np.vstack([xy, place]), covariates(waves) if has_drift else None

    def predict(logs):
        return kriging(sample_of(xy, v=np.exp(logs)), RULE, neighbors, covariates=drift, log=True).predict(place)[:, 0]

    logs = np.random.default_rng(1).normal(size=8)
    value, variance = predict(logs)
    weights = np.log([predict(logs + step)[0] / value for step in np.eye(8)])
    mean = 3 + has_drift * waves(*everywhere.T) / 2
    covariance = 0.2 * np.exp(-cdist(everywhere, everywhere) / 300) + 0.06 * np.eye(9)
    offset, error = np.log(value) - weights @ logs, np.append(-weights, 1)
    expected_prediction = np.exp(offset + weights @ mean[:8] + weights @ covariance[:8, :8] @ weights / 2)
    assert expected_prediction == approx(np.exp(mean[8] + 0.26 / 2))
    centre, spread = error @ mean - offset, error @ covariance @ error  # of the logarithm of truth over prediction
    assert variance / value**2 == approx(np.exp(2 * centre + 2 * spread) - 2 * np.exp(centre + spread / 2) + 1)


def test_cross_validation_of_logarithms_is_prediction_without_the_site():
    random = np.random.default_rng(0)
    xy = random.uniform(0, 1000, (30, 2))
    values = np.exp(random_fields(random, xy, 900)[0])
    for neighbors in (0, 10):
        options = {"rule": RULE, "neighbors": neighbors, "covariates": covariates(waves), "log": True}
        columns = kriging(sample_of(xy, v=values), **options).cross_validate().columns()
        alone = kriging(sample_of(xy[1:], v=values[1:]), **options).predict(xy[:1])[:, 0]
        assert (columns["cv_pred"][0], columns["cv_var"][0]) == approx(tuple(alone))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"log": True}, "1 value of “v” is 0 or less"),
        ({"covariates": covariates(lambda x, y: 0 * x)}, "“a” is constant"),
        ({"covariates": covariates(waves, lambda x, y: 1 - 2 * waves(x, y))}, "“b” is constant or follows"),
        ({"covariates": covariates(lambda x, y: np.where(x + y > 9, np.nan, x))}, "Too few points have a value in “a”"),
        ({"covariates": covariates(lambda x, y: 1.0 * (x + y == 0))}, "rest on a single point"),
        ({"covariates": covariates(lambda x, y: x + 5 * y)}, "give the field exactly"),
    ],
)
def test_what_cannot_be_kriged_is_refused_with_its_cause(options, cause):
    with pytest.raises(AnalysisError, match=cause):
        kriging(sample_of(lattice(5, 5) * 100, v=np.arange(25.0)), RULE, **options)


def test_negative_predictions_are_counted_only_where_no_point_is_negative():
    xy = np.random.default_rng(0).uniform(0, 1000, (60, 2))
    rain, mask = np.maximum(xy[:, 0] - 600, 0), shapes([box(0, 0, 500, 1000)])
    places = points(lattice(10, 20) * 50 + 25)
    options = {"model": "gaussian", "nugget": 10, "partial_sill": 1e4, "range": 500, "mask": mask, "cell_size": 50}
    with pytest.warns(AnalysisWarning):
        dry, shifted = (
            frames.kriging(points(xy, v=rain + shift), "v", places, output=False, standard_error=False, **options)
            for shift in (0, -1)
        )
    assert f"negative at {(dry.table['prediction'] < 0).sum()} places" in " ".join(dry.warnings)
    assert "negative" not in shifted.summary + " ".join(shifted.warnings)


@pytest.mark.parametrize(("units", "label", "metres"), [("metres", "1 km", 1000), ("feet", "2,000 ft", 609.6)])
def test_the_reports_map_shows_the_sites_and_a_true_scale(units, label, metres):
    xy = lattice(4, 4) * 1000 + [5e5, 5e6]
    layer = points(xy, 32633, v=np.random.default_rng(0).normal(size=16))
    axes = frames.kriging(layer, "v", model="nugget", nugget=1, units=units).figures[0].axes[0]
    sites = axes.lines[0]
    (bar,) = axes.findobj(lambda part: part.get_gid() == "scale-bar")
    assert sorted(sites.get_xydata().tolist()) == sorted(xy.tolist())
    assert (axes.texts[0].get_text().strip(), np.ptp(bar.get_xdata())) == (label, approx(metres))
