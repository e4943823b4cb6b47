"""Which of a regression's models predicts. One on neighbors cannot, since a new place has none."""

from __future__ import annotations

from dataclasses import replace

from ...translation import tr
from ..data.sample import choose_sites
from ..distances.own_space import OwnSpace, needs_plane
from ..options import DEFAULT_SEED, RegressionModel
from ..progress import Progress
from .correlated_errors import fit_distance_decay, fit_nearest_errors
from .count_models import CountFitter
from .count_regression import CountRegression, by_laplace_if_sound
from .design import Design
from .glm import finite_problem
from .model_fit import DISTANCE_MODELS, ModelFit
from .regression import Regression
from .selection import is_large
from .working_model import WorkingModel, of_measurements

FIELD_SITES = 1000  # of a large layer of counts, so many give the stand-in's range and variances
_STAND_IN = RegressionModel.EXPONENTIAL
_SELF_SUFFICIENT = (RegressionModel.OLS, RegressionModel.RANDOM_BLOCKS, *DISTANCE_MODELS)


def predicting_model(result: Regression, progress: Progress) -> tuple[RegressionModel, WorkingModel]:
    """The reported model if it can predict, and else the exponential one with the same predictors."""
    model = result.chosen.model if result.chosen.model in _SELF_SUFFICIENT else _STAND_IN
    if model in DISTANCE_MODELS and isinstance(result.design.sample.space, OwnSpace):
        raise needs_plane(tr("Predicting from a spatial model"))
    if isinstance(result, CountRegression):
        working = next((fit.working for fit in result.fits if fit.model == model), None)
        return model, working or _stand_in_for_counts(result, progress)
    fit = next((fit for fit in result.fits if fit.model == model), None)
    return model, of_measurements(result.design, fit or _stand_in_for_measurements(result.design, progress))


def _stand_in_for_measurements(design: Design, progress: Progress) -> ModelFit:
    if is_large(design):
        return fit_nearest_errors(design, progress)
    return fit_distance_decay(design, _STAND_IN, fit_nugget=True, restricted=False, progress=progress)


def _stand_in_for_counts(result: CountRegression, progress: Progress) -> WorkingModel:
    """A large layer keeps the CAR fit's coefficients and working response, and gets only its field from a sample."""
    design = result.design
    sites = choose_sites(design.sample.n, FIELD_SITES if is_large(design) else design.sample.n, DEFAULT_SEED)
    counts = result.counts.take(sites)
    some = replace(
        design,
        sample=design.sample.take(sites),
        response=design.response[sites],
        predictors=design.predictors[sites],
        counts=counts,
    )
    problem = finite_problem(some, counts, progress.check_only)
    fitted = by_laplace_if_sound(
        lambda method: CountFitter(some, problem, result.weights, True, method).working_model(_STAND_IN, progress)
    )
    if not is_large(design):
        return fitted
    return replace(result.chosen.working, variance=fitted.variance, nugget=fitted.nugget, scale=fitted.scale)
