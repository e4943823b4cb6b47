"""Which regression models are fitted, and which of them is reported, for measurements and counts alike."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeVar

from ...translation import tr
from ..distances.own_space import OwnSpace, needs_plane
from ..errors import AnalysisError
from ..neighbors.network import island_warnings
from ..neighbors.weights import Weights
from ..options import RegressionModel
from ..progress import Progress
from .design import Design
from .model_fit import DISTANCE_MODELS, ModelFit

COMPARED_DENSE_SITES = 1500  # beyond it, a comparison's dense fits would take minutes
CLEARLY_BETTER = 4  # in AIC: the cost of a range and a variance
_AIC_ROUNDING = 1e-6  # for presence, a field of no variance is worse than none by the margin exactly
AnyFit = TypeVar("AnyFit", bound=ModelFit)


@dataclass(frozen=True)
class SelectionRule:
    """The first of the ``usual`` models that was fitted is kept, unless another has a clearly lower AIC.

    The other models' correlation dies out sooner, so choosing one by luck makes an unrelated, patchy predictor look
    significant. Only the ``unhandicapped`` win by any margin. With ``distrusts_warnings``, no fit with one wins.
    """

    usual: tuple[RegressionModel, ...]
    unhandicapped: tuple[RegressionModel, ...]
    distrusts_warnings: bool


FOR_MEASUREMENTS = SelectionRule(
    usual=(RegressionModel.EXPONENTIAL,),
    unhandicapped=(RegressionModel.OLS, RegressionModel.RANDOM_BLOCKS),
    distrusts_warnings=False,
)
# The plain GLM has no nugget either, so choosing it by luck would also ignore overdispersion.
FOR_COUNTS = SelectionRule(
    usual=(RegressionModel.EXPONENTIAL, RegressionModel.CAR, RegressionModel.OLS),
    unhandicapped=(RegressionModel.RANDOM_BLOCKS,),
    distrusts_warnings=True,
)


class Choice(Enum):
    """Why the reported model is the one."""

    ASKED_FOR = auto()
    LOWEST_AIC = auto()
    NONE_CLEARLY_BETTER = auto()
    DURBIN_PASSED_OVER = auto()
    UNRELIABLE_PASSED_OVER = auto()


def choose_model(fits: Sequence[AnyFit], rule: SelectionRule) -> AnyFit:
    """By AIC = 2 (parameters − log-likelihood). Durbin's model wins just when a predictor's lag happens to fit, so it
    is never chosen.
    """
    usual = next((fit for model in rule.usual for fit in fits if fit.model == model), None)
    candidates = [fit for fit in fits if fit.model != RegressionModel.DURBIN]
    if rule.distrusts_warnings:
        candidates = [fit for fit in candidates if fit is usual or not fit.warnings]
    lowest = min(candidates, key=lambda fit: fit.aic)
    if usual is None or lowest.model in rule.unhandicapped:
        return lowest
    return lowest if lowest.aic < usual.aic - CLEARLY_BETTER + _AIC_ROUNDING else usual


def reason_for(chosen: ModelFit, compared: Sequence[ModelFit]) -> Choice:
    """Why ``choose_model`` took this one of the compared fits."""
    lowest = min(compared, key=lambda fit: fit.aic)
    if lowest.aic >= chosen.aic:
        return Choice.LOWEST_AIC
    if lowest.aic >= chosen.aic - CLEARLY_BETTER:
        return Choice.NONE_CLEARLY_BETTER
    if lowest.model == RegressionModel.DURBIN:
        return Choice.DURBIN_PASSED_OVER
    return Choice.UNRELIABLE_PASSED_OVER


def is_large(design: Design) -> bool:
    """Whether a comparison must do without dense matrices."""
    return design.sample.n > COMPARED_DENSE_SITES


def models_to_fit(
    design: Design,
    weights: Weights,
    model: RegressionModel,
    offered: Sequence[RegressionModel],
    too_large: Sequence[RegressionModel],
    label: Callable[[RegressionModel], str],
) -> tuple[list[RegressionModel], list[str]]:
    """The spatial models that apply, and the warnings so far. A large layer's comparison leaves out ``too_large``."""
    warnings = [*design.warnings, *island_warnings(int((weights.count == 0).sum()))]
    on_plane = not isinstance(design.sample.space, OwnSpace)
    if model in DISTANCE_MODELS and not on_plane:
        raise needs_plane(tr("An exponential or Gaussian model (MODEL)"))
    if model != RegressionModel.COMPARE_ALL:
        if design.blocks is not None and model != RegressionModel.RANDOM_BLOCKS:
            warnings.append(tr("The block field was not used: it is for random blocks, or for comparing all models."))
        return [model] if model > RegressionModel.OLS else [], warnings
    left_out = [RegressionModel.RANDOM_BLOCKS] if design.blocks is None else []
    if not on_plane:
        left_out += DISTANCE_MODELS
        warnings.append(tr("The exponential and Gaussian models were left out, as they need straight distances."))
    elif is_large(design):
        left_out += too_large
        warning = tr(
            "Left out of the comparison, as there are over {count:,} sites: {models}.",
            count=COMPARED_DENSE_SITES,
            models="; ".join(map(label, too_large)),
        )
        warnings.append(warning)
    return [other for other in offered if other > RegressionModel.OLS and other not in left_out], warnings


def fit_each(
    models: Sequence[RegressionModel],
    fit_one: Callable[[RegressionModel, Progress], AnyFit],
    compared: bool,
    progress: Progress,
) -> tuple[list[AnyFit], list[str]]:
    """The fits and their warnings. A comparison goes on without a model that cannot be fitted."""
    fits = []
    warnings = []
    for model, fitting in zip(models, progress.split_evenly(len(models))):
        try:
            fits.append(fit_one(model, fitting))
        except AnalysisError as error:
            if not compared:
                raise
            warnings.append(tr("{model} was left out. {reason}", model=model.label, reason=error))
    warnings += [warning for fit in fits for warning in fit.warnings]
    return fits, warnings
