"""Inference, prediction and the first look."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..algorithms import exploration
from ..algorithms.data.centroids import centroids
from ..algorithms.data.positions import without_repeat_doubt
from ..algorithms.models.correlation import correlation_test
from ..algorithms.models.design import make_design
from ..algorithms.models.kriging_model import kriging as fit_kriging
from ..algorithms.models.regression import regression as fit_regression
from ..algorithms.models.simulation import CholeskyFields, Simulation, simulation_model
from ..algorithms.models.trend import trend_surface
from ..algorithms.neighbors.build import build_weights
from ..algorithms.options import DEFAULT_SEED, CorrelationMethod, ModelRule, RegressionModel, Shape
from .call import Call, names_of
from .results import Result, table_of, warn, with_columns


def correlationtest(
    layer: Any, field: str, field2: str, simulations: int = 999, anisotropic: bool = False, **keywords: Any
) -> Result:
    """Pearson's ``r`` with ``effective_n``, ``p_value`` and ``p_naive``, by a ``method``."""
    call = Call(layer, keywords)
    settings = (
        call.choice("method", CorrelationMethod),
        call.class_rule(),
        replace(call.significance(), permutations=simulations),
    )
    shape = call.choice("model", Shape, Shape.EXPONENTIAL)
    result = correlation_test(call.sample([field, field2]), *settings, shape, anisotropic)
    warn(result.data.warnings, result.warnings)
    return Result(result)


def regression(
    layer: Any,
    field: str,
    predictors: str | Sequence[str] = (),
    block_field: str | None = None,
    log: bool = False,
    **keywords: Any,
) -> Result:
    """The coefficients in ``table``, the residuals in ``layer``, and the fit, with its ``aic``, in ``chosen``."""
    call, predictors = Call(layer, keywords), names_of(predictors)
    settings = (
        call.choice("model", RegressionModel),
        call.take("fit_nugget", True),
        call.take("reml", False),
        call.take("alpha", 0.05),
    )
    rule, features = call.neighbor_rule(), call.features([field, *predictors, *names_of(block_field)])
    design = make_design(features, field, predictors, block_field, log, *call.measures)
    result = fit_regression(design, build_weights(design.sample, rule), *settings)
    warn(design.sample.warnings, result.weights.warnings, result.warnings)
    return Result(result, table_of(result.coefficients()), with_columns(layer, result.columns()))


def trendsurface(layer: Any, field: str, degree: int = 2, **keywords: Any) -> Any:
    """A copy of the layer with ``trend_fit`` and ``trend_res``."""
    result = trend_surface(Call(layer, keywords).sample([field]), degree)
    warn(result.sample.warnings, result.warnings)
    return with_columns(layer, result.columns())


def kriging(layer: Any, field: str, at: Any = None, max_points: int | None = None, **keywords: Any) -> Result:
    """Cross-validation in ``layer`` and ``rmse``.

    With a GeoDataFrame ``at``, ``table`` is its copy with ``prediction`` and ``std_error``.
    """
    call = Call(layer, keywords)
    rule, classes = call.model_rule(), call.class_rule()
    kriged = fit_kriging(call.sample([field]), rule, max_points, classes)
    warn(kriged.sample.warnings, kriged.warnings)
    check, table = kriged.cross_validate(), None
    if at is not None:
        targets = Call(at if at.crs == call.crs else at.to_crs(call.crs), {}).features([])
        predicted, variance = kriged.predict(centroids(targets.shapes, targets.reference.geographic))
        table = with_columns(at, {"prediction": predicted, "std_error": np.sqrt(variance)})
    return Result(check, table, with_columns(layer, check.columns()))


def simulate(layer: Any, count: int = 1, seed: int = DEFAULT_SEED, **keywords: Any) -> Any:
    """A copy of the layer with Gaussian fields ``sim_1`` and so on, for a ``model`` with a ``range``."""
    call = Call(layer, keywords)
    model = simulation_model(call.model_rule(ModelRule(Shape.EXPONENTIAL, 0.0, 1.0)))
    sample = call.sample([], least=1)
    warn(without_repeat_doubt(sample.warnings))
    fields = Simulation(model, CholeskyFields(model, sample.space), sample.ruler, seed).fields(count)
    return with_columns(layer, {f"sim_{index}": sample.expand(values) for index, values in enumerate(fields, 1)})


def explore(layer: Any, field: str, seed: int = DEFAULT_SEED, **keywords: Any) -> Result:
    """The LISA and hot-spot columns in ``layer``, with ``moran``, ``correlogram``, ``variogram``, ``band`` and
    ``reason``.
    """
    sample = Call(layer, {"merge": True, **keywords}).sample([field])
    result = exploration.explore(sample, seed)
    warn(sample.warnings, result.warnings)
    return Result(result, layer=with_columns(layer, {**result.lisa.columns(), **result.hot_spots.columns()}))
