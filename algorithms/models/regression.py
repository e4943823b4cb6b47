"""Fits one of Keitt et al.'s (2002) models, or all that apply, and checks the residuals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..neighbors.weights import Weights
from ..options import DEFAULT_SEED, Correction, RegressionModel, Significance
from ..progress import Progress, silent
from ..structure.correlogram import Correlogram, correlogram
from .autoregressive import fit_car, fit_durbin, fit_lag, fit_sar, symmetry_warning
from .correlated_errors import (
    fit_distance_decay,
    fit_independent,
    fit_nearest_errors,
    fit_random_blocks,
    with_averaged_errors,
)
from .design import MOST_LINKS, Design, Square
from .diagnostics import ResidualMoran, ScoreTest, lagrange_tests, residual_moran
from .model_fit import DISTANCE_MODELS, ModelFit
from .regression_checks import HIGH_INFLATION, Collinearity, FitChecks, collinearity, fit_checks
from .residual_curve import ResidualCurve, residual_curve
from .selection import FOR_MEASUREMENTS, Choice, choose_model, fit_each, is_large, models_to_fit, reason_for

AVERAGED_SITES = 500  # more settle the range and the nugget well enough
CORRELOGRAM_SITES = 4000
STRONG_EVIDENCE = 5  # a p so many times under the significance level, as 0.01 is under 0.05
_SMALL_COUNT = 10  # counts with a lower median are too skewed for normal errors
_AUTOREGRESSIVE = {
    RegressionModel.LAG: fit_lag,
    RegressionModel.SAR: fit_sar,
    RegressionModel.CAR: fit_car,
    RegressionModel.DURBIN: fit_durbin,
}
_RESTRICTABLE = (*DISTANCE_MODELS, RegressionModel.RANDOM_BLOCKS)


@dataclass(frozen=True)
class TurningPoint:
    """Where the parabola in a predictor is highest or lowest."""

    term: str
    value: float
    is_peak: bool
    is_within_data: bool


@dataclass(frozen=True)
class Regression:
    """``fits`` starts with OLS. ``chosen`` is the model asked for, or the one that ``choose_model`` picks."""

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
    collinearity: Collinearity
    checks: FitChecks | None = None
    curve: ResidualCurve | None = None

    @property
    def reported_fits(self) -> list[ModelFit]:
        """The chosen model comes first."""
        return [self.chosen, *(fit for fit in self.fits if self.compared and fit is not self.chosen)]

    @property
    def choice(self) -> Choice:
        return reason_for(self.chosen, self.fits) if self.compared else Choice.ASKED_FOR

    def terms_of(self, fit: ModelFit) -> tuple[str, ...]:
        return (*self.design.terms, *fit.added_terms)

    @property
    def residual_moran(self) -> ResidualMoran:
        return next(moran for fit, moran in zip(self.fits, self.morans) if fit is self.chosen)

    @property
    def leaves_autocorrelation(self) -> bool:
        return self.is_significant(self.residual_moran.p)

    def is_significant(self, p: float) -> bool:
        return bool(p <= self.alpha)

    def is_strongly_significant(self, p: float) -> bool:
        return bool(p <= self.alpha / STRONG_EVIDENCE)

    def significant_terms(self, fit: ModelFit) -> list[str]:
        """The intercept is never among them."""
        return [term for term, p in zip(self.terms_of(fit)[1:], fit.p[1:]) if self.is_significant(p)]

    def spillover_terms(self) -> list[str]:
        """Those with a significant indirect impact. A lagged term may only cancel the spread of the response."""
        return [term for term, p in zip(self.design.terms[1:], self.chosen.p_indirect) if self.is_significant(p)]

    def collinear_terms(self) -> list[str]:
        """Never dummies, whose inflation is high whenever their base category is rare."""
        inflated = 1 + np.flatnonzero(self.collinearity.inflation > HIGH_INFLATION)
        return [self.design.terms[term] for term in inflated.tolist() if not self.design.is_dummy(term)]

    def turning_points(self) -> list[TurningPoint]:
        """Of the significant squares. There are none in Durbin's model, whose lags would move them."""
        if self.chosen.added_terms:
            return []
        curved = [square for square in self.design.squares if self.is_significant(self.chosen.p[square.squared])]
        return [_turning_point(self.design, self.chosen, square) for square in curved]

    def likelihood_ratio(self, fit: ModelFit) -> tuple[float, float | None]:
        """Against OLS by the same kind of likelihood, with its p-value."""
        ratio = max(0.0, 2 * (fit.log_likelihood - fit_independent(self.design, fit.restricted).log_likelihood))
        return ratio, float(chdtrc(fit.spatial_count + len(fit.added_terms), ratio)) if fit.spatial_count else None

    def changed_conclusions(self) -> dict[str, list[RegressionModel]]:
        """For each term, the spatial models that disagree with OLS on whether, or in which direction, it matters."""
        verdicts = [np.where(fit.p <= self.alpha, np.sign(fit.estimates), 0) for fit in self.fits]
        changes = {
            term: [fit.model for fit, verdict in zip(self.fits, verdicts) if verdict[index] != verdicts[0][index]]
            for index, term in enumerate(self.design.terms)
            if index
        }
        return {term: models for term, models in changes.items() if models}

    def coefficients(self) -> dict[str, Array]:
        """A row for each term of each reported model."""
        fits = self.reported_fits
        return {
            "term": np.array([term for fit in fits for term in self.terms_of(fit)], object),
            "estimate": np.concatenate([fit.estimates for fit in fits]),
            "std_error": np.concatenate([fit.errors for fit in fits]),
            "statistic": np.concatenate([fit.statistics for fit in fits]),
            "p": np.concatenate([fit.p for fit in fits]),
            "model": np.array([fit.model.name for fit in fits for _ in fit.estimates], object),
        }

    def impacts(self) -> dict[str, Array]:
        """Of the chosen model, and any others with a lag."""
        fits = [fit for fit in self.reported_fits if fit is self.chosen or fit.impacts is not None]
        terms = self.design.terms[1:]
        table = np.hstack([_impacts_of(fit) for fit in fits]) + 0.0  # which turns −0 into 0
        return {
            "term": np.array(terms * len(fits), object),
            **dict(zip(("direct", "indirect", "total", "se_direct", "se_indir", "se_total"), table)),
            "model": np.array([fit.model.name for fit in fits for _ in terms], object),
        }

    def columns(self) -> dict[str, Array]:
        expand = self.design.sample.expand
        innovations = self.chosen.innovations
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

    The lag model adds ρWy, and Durbin's WXθ as well. SAR has ε = ρWε + u, and CAR the covariance σ²(I − ρW)⁻¹. The
    others give ε a correlation that falls with distance, or is constant within blocks. X is (n, k), and W (n, n).
    """
    compared = model == RegressionModel.COMPARE_ALL
    fitting, correlating, smoothing = progress.split(17, 1, 2)
    fits, warnings = _fit_all(design, weights, model, fit_nugget, restricted, fitting)
    chosen = choose_model(fits, FOR_MEASUREMENTS) if compared else fits[-1]
    if chosen.model != RegressionModel.CAR:
        warnings = [warning for warning in warnings if warning != symmetry_warning()]
    shown = fits[:1] if chosen is fits[0] else [fits[0], chosen]
    return Regression(
        design=design,
        weights=weights,
        fits=tuple(fits),
        chosen=chosen,
        compared=compared,
        morans=tuple(residual_moran(fit.whitened, weights.matrix) for fit in fits),
        lagrange=lagrange_tests(design.predictors, design.response, weights.matrix),
        correlograms=tuple(residual_correlogram(design, fit, alpha, correlating) for fit in shown),
        alpha=alpha,
        warnings=(*warnings, *_family_advice(design)),
        collinearity=collinearity(design.predictors),
        checks=fit_checks(design, chosen),
        curve=residual_curve(design, weights, fits[0].innovations, chosen, smoothing),
    )


def _fit_all(
    design: Design, weights: Weights, model: RegressionModel, fit_nugget: bool, restricted: bool, progress: Progress
) -> tuple[list[ModelFit], list[str]]:
    """OLS and then the spatial models, and the warnings."""
    compared = model == RegressionModel.COMPARE_ALL
    too_large = [RegressionModel.GAUSSIAN] if fit_nugget else list(DISTANCE_MODELS)
    offered = [other for other in RegressionModel if other != RegressionModel.DURBIN or len(design.terms) > 1]
    models, warnings = models_to_fit(design, weights, model, offered, too_large, lambda other: other.label)
    if restricted and model not in _RESTRICTABLE:
        restricted = False
        warnings.append(
            tr(
                "REML was not used. It applies to a single exponential, Gaussian or block model; AICs are compared by "
                "ML only."
            )
        )

    def fit_one(other: RegressionModel, watch: Progress) -> ModelFit:
        if compared and other in DISTANCE_MODELS:
            return _fit_for_comparison(design, other, fit_nugget, watch)
        return fit_model(design, weights, other, fit_nugget, restricted, watch)

    spatial, fit_warnings = fit_each(models, fit_one, compared, progress)
    return [fit_independent(design), *spatial], warnings + fit_warnings


def fit_model(
    design: Design,
    weights: Weights,
    model: RegressionModel,
    fit_nugget: bool = False,
    restricted: bool = False,
    progress: Progress = silent,
) -> ModelFit:
    """One model. Where the sites are too many for a dense matrix, exponential errors take Vecchia's likelihood."""
    if model in _AUTOREGRESSIVE:
        limits.require_within(weights.raw.nnz, MOST_LINKS, tr("links"), tr("Use contiguity or fewer neighbors."))
        return _AUTOREGRESSIVE[model](design, weights.matrix, progress)
    has_approximation = model == RegressionModel.EXPONENTIAL and fit_nugget and not restricted
    if has_approximation and design.sample.n > limits.DENSE_REGRESSION_SITES:
        return fit_nearest_errors(design, progress)
    if model in DISTANCE_MODELS:
        return fit_distance_decay(design, model, fit_nugget, restricted, progress)
    if model == RegressionModel.RANDOM_BLOCKS:
        return fit_random_blocks(design, restricted, progress)
    return fit_independent(design)


def _fit_for_comparison(design: Design, model: RegressionModel, fit_nugget: bool, progress: Progress) -> ModelFit:
    if is_large(design):
        return fit_nearest_errors(design, progress)
    fit = fit_distance_decay(design, model, fit_nugget, restricted=False, progress=progress)
    averaged = fit_nugget and design.sample.n <= AVERAGED_SITES
    return with_averaged_errors(design, fit, progress.check_only) if averaged else fit


def _family_advice(design: Design) -> list[str]:
    values = design.response
    name = design.response_name
    if np.isin(values, (0, 1)).all():
        return [tr("“{name}” holds only 0 and 1. The binomial family suits that better than the normal.", name=name)]
    if values.min() == 0 and (values % 1 == 0).all() and np.median(values) < _SMALL_COUNT:
        return [
            tr("“{name}” looks like small counts. The Poisson family suits those better than the normal.", name=name)
        ]
    return []


def residual_correlogram(design: Design, fit: ModelFit, alpha: float, progress: Progress) -> Correlogram:
    """Moran's I of the fit's innovations by distance, at some of the sites if there are many."""
    residuals = design.sample.with_values(fit.innovations, [fit.label]).thinned(CORRELOGRAM_SITES, DEFAULT_SEED)
    return correlogram(
        residuals, significance=Significance(0, alpha=alpha, correction=Correction.PROGRESSIVE), progress=progress
    )


def _impacts_of(fit: ModelFit) -> Array:
    """Without a lag, a coefficient is the direct and the total impact, and the indirect one is 0."""
    if fit.impacts is not None:
        return fit.impacts
    shares = [1, 0, 1]
    return np.vstack([np.outer(shares, fit.estimates[1:]), np.outer(shares, fit.errors[1:])])


def _turning_point(design: Design, fit: ModelFit, square: Square) -> TurningPoint:
    slope = fit.estimates[square.linear]
    curvature = fit.estimates[square.squared]
    value = square.centre - slope / (2 * curvature)
    known = design.predictors[:, square.linear]
    is_within_data = bool(known.min() < value < known.max())
    return TurningPoint(design.terms[square.linear], value, bool(curvature < 0), is_within_data)
