"""Fits one of Keitt et al.'s (2002) models, or all that apply, and checks the residuals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..errors import AnalysisError
from ..neighbors.network import island_warnings
from ..neighbors.weights import Weights
from ..options import DEFAULT_SEED, Correction, RegressionModel, Significance
from ..progress import Progress, silent, stage
from ..structure.correlogram import Correlogram, correlogram
from .autoregressive import fit_car, fit_lag, fit_sar
from .correlated_errors import fit_distance_decay, fit_independent, fit_random_blocks, with_averaged_errors
from .design import Design, ModelFit
from .diagnostics import ResidualMoran, ScoreTest, lagrange_tests, residual_moran
from .nearest_errors import fit_nearest_errors

COMPARED_DENSE_SITES = 1500
AVERAGED_SITES = 500  # more settle the range and the nugget well enough
CLEARLY_BETTER = 4  # in AIC
CORRELOGRAM_SITES = 4000
MOST_LINKS = 5_000_000
_AUTOREGRESSIVE = {RegressionModel.LAG: fit_lag, RegressionModel.SAR: fit_sar, RegressionModel.CAR: fit_car}
_DENSE = (RegressionModel.EXPONENTIAL, RegressionModel.GAUSSIAN)


@dataclass(frozen=True)
class Regression:
    """``fits`` starts with OLS. ``chosen`` is the model asked for, or the one with the lowest AIC.

    Among spatial models, exponential errors are kept unless another is clearly better. The others reach less far, so
    choosing one of them by luck makes an unrelated, patchy predictor look significant.
    """

    design: Design
    weights: Weights
    fits: tuple[ModelFit, ...]
    chosen: ModelFit
    compared: bool
    morans: tuple[ResidualMoran, ...]
    lagrange: tuple[ScoreTest, ...]
    correlograms: tuple[Correlogram, ...]
    alpha: float
    warnings: tuple[str, ...]

    @property
    def residual_moran(self) -> ResidualMoran:
        return next(moran for fit, moran in zip(self.fits, self.morans) if fit is self.chosen)

    def likelihood_ratio(self, fit: ModelFit) -> tuple[float, float | None]:
        """Against OLS by the same kind of likelihood, with its p-value."""
        ratio = max(0.0, 2 * (fit.log_likelihood - fit_independent(self.design, fit.restricted).log_likelihood))
        return ratio, float(chdtrc(fit.spatial_count, ratio)) if fit.spatial_count else None

    def changed_conclusions(self) -> dict[str, list[RegressionModel]]:
        """For each term, the spatial models that disagree with OLS on whether, or in which direction, it matters."""
        verdicts = [np.sign(fit.estimates) * (fit.p <= self.alpha) for fit in self.fits]
        changes = {
            term: [fit.model for fit, verdict in zip(self.fits, verdicts) if verdict[index] != verdicts[0][index]]
            for index, term in enumerate(self.design.terms)
            if index
        }
        return {term: models for term, models in changes.items() if models}

    def coefficients(self) -> dict[str, Array]:
        """The chosen model's rows come first."""
        fits = [self.chosen, *(fit for fit in self.fits if self.compared and fit is not self.chosen)]
        parts = {"estimate": "estimates", "std_error": "errors", "statistic": "statistics", "p": "p"}
        return {
            "term": np.array(self.design.terms * len(fits), object),
            **{column: np.concatenate([getattr(fit, name) for fit in fits]) for column, name in parts.items()},
            "model": np.repeat(np.array([fit.model.name for fit in fits], object), len(self.design.terms)),
        }

    def columns(self) -> dict[str, Array]:
        expand, innovations = self.design.sample.expand, self.chosen.innovations
        return {
            "reg_fit": expand(self.chosen.fitted),
            "reg_res": expand(self.design.response - self.chosen.fitted),
            "reg_std": expand(innovations / np.sqrt((innovations**2).mean())),
        }


def regression(
    design: Design,
    weights: Weights,
    model: RegressionModel = RegressionModel.COMPARE_ALL,
    fit_nugget: bool = True,
    restricted: bool = False,
    alpha: float = 0.05,
    progress: Progress = silent,
) -> Regression:
    """y = Xβ + ε by maximum likelihood, with normal errors that are independent or spatial (Keitt et al. 2002).

    The lag model adds ρWy. SAR has ε = ρWε + u, and CAR the covariance σ²(I − ρW)⁻¹. The others give ε a correlation
    that falls with distance, or is constant within blocks.
    """
    compared, fits = model == RegressionModel.COMPARE_ALL, [fit_independent(design)]
    warnings = [*design.warnings, *island_warnings(int((weights.count == 0).sum()))]
    models = [other for other in RegressionModel if other > RegressionModel.OLS and (compared or other == model)]
    if restricted and model < RegressionModel.EXPONENTIAL:
        restricted = False
        warnings.append(
            tr(
                "REML was not used. It applies to a single exponential, Gaussian or block model; AICs are compared by "
                "ML only."
            )
        )
    if design.blocks is not None and not compared and model != RegressionModel.RANDOM_BLOCKS:
        warnings.append(tr("The block field was not used: it is for random blocks, or for comparing all models."))
    if compared and design.blocks is None:
        models.remove(RegressionModel.RANDOM_BLOCKS)
    if compared and design.sample.n > COMPARED_DENSE_SITES:
        left_out = [RegressionModel.GAUSSIAN] if fit_nugget else _DENSE
        models = [other for other in models if other not in left_out]
        warning = tr(
            "Left out of the comparison, as there are over {count:,} sites: {models}.",
            count=COMPARED_DENSE_SITES,
            models="; ".join(other.label for other in left_out),
        )
        warnings.append(warning)
    for done, other in enumerate(models):
        try:
            watch = stage(progress, 0.9 * done / len(models), 0.9 * (done + 1) / len(models))
            if compared and other in _DENSE:
                fits.append(_fit_for_comparison(design, other, fit_nugget, watch))
            else:
                fits.append(fit_model(design, weights, other, fit_nugget, restricted, watch))
        except AnalysisError as error:
            if not compared:
                raise
            warnings.append(tr("{model} was left out. {reason}", model=other.label, reason=error))
    chosen = _best(fits) if compared else fits[-1]
    warnings += [warning for fit in fits for warning in fit.warnings]
    morans = tuple(residual_moran(fit.whitened, weights.matrix) for fit in fits)
    lagrange = lagrange_tests(design.predictors, design.response, weights.matrix)
    shown = fits[:1] if chosen is fits[0] else [fits[0], chosen]
    correlograms = tuple(_residual_correlogram(design, fit, alpha, stage(progress, 0.9, 1)) for fit in shown)
    return Regression(
        design, weights, tuple(fits), chosen, compared, morans, lagrange, correlograms, alpha, tuple(warnings)
    )


def fit_model(
    design: Design,
    weights: Weights,
    model: RegressionModel,
    fit_nugget: bool = False,
    restricted: bool = False,
    progress: Progress = silent,
) -> ModelFit:
    if model in _AUTOREGRESSIVE:
        limits.require_within(weights.raw.nnz, MOST_LINKS, tr("links"), tr("Use contiguity or fewer neighbors."))
        return _AUTOREGRESSIVE[model](design, weights.matrix, progress)
    if (
        model == RegressionModel.EXPONENTIAL
        and design.sample.n > limits.DENSE_REGRESSION_SITES
        and fit_nugget
        and not restricted
    ):
        return fit_nearest_errors(design, progress)
    if model in _DENSE:
        return fit_distance_decay(design, model, fit_nugget, restricted, progress)
    if model == RegressionModel.RANDOM_BLOCKS:
        return fit_random_blocks(design, restricted, progress)
    return fit_independent(design)


def _fit_for_comparison(design: Design, model: RegressionModel, fit_nugget: bool, progress: Progress) -> ModelFit:
    if design.sample.n > COMPARED_DENSE_SITES:
        return fit_nearest_errors(design, progress)
    fit = fit_distance_decay(design, model, fit_nugget, restricted=False, progress=progress)
    averaged = fit_nugget and design.sample.n <= AVERAGED_SITES
    return with_averaged_errors(design, fit, stage(progress, 1, 1)) if averaged else fit


def _best(fits: list[ModelFit]) -> ModelFit:
    lowest = min(fits, key=lambda fit: fit.aic)
    if lowest.model in (RegressionModel.OLS, RegressionModel.RANDOM_BLOCKS):
        return lowest
    return min(fits, key=lambda fit: fit.aic - CLEARLY_BETTER * (fit.model == RegressionModel.EXPONENTIAL))


def _residual_correlogram(design: Design, fit: ModelFit, alpha: float, progress: Progress) -> Correlogram:
    residuals = design.sample.with_values(fit.innovations, [fit.model.label]).thinned(CORRELOGRAM_SITES, DEFAULT_SEED)
    return correlogram(
        residuals, significance=Significance(0, alpha=alpha, correction=Correction.PROGRESSIVE), progress=progress
    )
