"""The lag, Durbin, SAR and CAR models by maximum likelihood, with sparse weights throughout."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev
from scipy import linalg, sparse

from ...translation import tr
from ..arrays import Array, dot, slices
from ..data.text import listing
from ..errors import AnalysisError
from ..least_squares import gaussian_log_likelihood, independent_columns, least_squares, r_factor
from ..options import DEFAULT_SEED, RegressionModel
from ..progress import Progress, interruptible, ordered_map, silent
from .design import Design
from .log_determinant import ConcentratedLikelihood, Maximum, factorize, maximize
from .model_fit import ModelFit, bound_warning, convergence_warning

EXACT_TRACE_SITES = 2500
TRACE_PROBES = 64


def fit_lag(design: Design, weights: sparse.csr_matrix, progress: Progress = silent) -> ModelFit:
    """y = ρWy + Xβ + ε, by maximum likelihood (Ord 1975). X is (n, k), and the ``weights`` W are (n, n)."""
    return _fit_lagged(RegressionModel.LAG, design, weights, [], progress)


def fit_durbin(design: Design, weights: sparse.csr_matrix, progress: Progress = silent) -> ModelFit:
    """y = ρWy + Xβ + WXθ + ε (LeSage and Pace 2009), for X of (n, k) and W of (n, n).

    The intercept is lagged too, unless rows sum to 1.
    """
    x = design.predictors
    count = len(design.terms)
    is_standardized = np.isin((weights @ x[:, 0]).round(9), (0, 1)).all()
    offered = np.arange(int(is_standardized), count)
    if len(x) < count + len(offered) + 3:
        raise AnalysisError(
            tr("The Durbin model doubles the terms, and there are too few sites. Use fewer predictors.")
        )
    kept = independent_columns(np.hstack([x, weights @ x[:, offered]]))[count:]
    lagged = [int(offered[column - count]) for column in kept]
    fit = _fit_lagged(RegressionModel.DURBIN, design, weights, lagged, progress)
    dropped = [design.terms[term] for term in offered if term and term not in lagged]
    if dropped:
        warning = tr("The Durbin model has no lag of {terms}, as the other terms imply it.", terms=listing(dropped))
        return replace(fit, warnings=(*fit.warnings, warning))
    return fit


@dataclass(frozen=True)
class _Traces:
    """tr A, tr A² and tr A′A, for A = W(I − ρW)⁻¹."""

    plain: float
    square: float
    gram: float

    def rho_information(self, n: int) -> float:
        """Net of the variance, from Ord's (1975) information matrix."""
        return self.square + self.gram - 2 * self.plain**2 / n


def _fit_lagged(
    model: RegressionModel, design: Design, weights: sparse.csr_matrix, lagged_terms: list[int], progress: Progress
) -> ModelFit:
    x = np.hstack([design.predictors, weights @ design.predictors[:, lagged_terms]])
    y = design.response
    n = len(y)
    lagged = weights @ y
    searching, tracing = progress.split(4, 1)
    best = maximize(weights, _lag_likelihood(x, y, lagged), searching)
    fit = _as_fit(model, replace(design, predictors=x), np.column_stack([x, y - best.rho * lagged]), best)
    factors = interruptible(lambda: factorize(weights, best.rho), tracing)

    def spread(values: Array) -> Array:
        """A = W(I − ρW)⁻¹, times the values."""
        return weights @ factors.solve(values)

    traces = _traces(spread, n, tracing)
    covariance = _lag_covariance(fit, x, spread(x @ fit.estimates), traces)
    errors = np.sqrt(covariance.diagonal())
    row_sums = spread(np.ones(n))
    multipliers = np.array([[traces.plain / n, traces.square / n], [row_sums.mean(), spread(row_sums).mean()]])
    return replace(
        fit,
        errors=errors[:-1],
        spatial_error=float(errors[-1]),
        impacts=_impacts(np.append(fit.estimates, best.rho), covariance, len(design.terms), lagged_terms, multipliers),
        fitted=fit.fitted + best.rho * lagged,
        added_terms=tuple(f"lag({design.terms[term]})" for term in lagged_terms),
    )


def _lag_likelihood(x: Array, y: Array, lagged: Array) -> ConcentratedLikelihood:
    """The residuals at any ρ follow from those of y and of Wy on X."""
    of_response = least_squares(x, y).residuals
    of_lag = least_squares(x, lagged).residuals

    def likelihood(rho: float, log_determinant: float) -> float:
        residuals = of_response - rho * of_lag
        return gaussian_log_likelihood(dot(residuals, residuals), len(y)) + log_determinant

    return likelihood


def _lag_covariance(fit: ModelFit, x: Array, spread_mean: Array, traces: _Traces) -> Array:
    """Of β and then ρ, given AXβ. Ord's (1975) information matrix is inverted by blocks, which is safe at any scale."""
    n = len(x)
    variance = dot(fit.innovations, fit.innovations) / n
    spillover = least_squares(x, spread_mean)
    rho_variance = 1 / (traces.rho_information(n) + spillover.rss / variance)
    with_rho = np.append(-spillover.estimates, 1)
    return linalg.block_diag(variance * spillover.unscaled, 0) + rho_variance * np.outer(with_rho, with_rho)


def _impacts(estimates: Array, covariance: Array, count: int, lagged_terms: list[int], multipliers: Array) -> Array:
    """A term's effects are (I − ρW)⁻¹(βI + θW) = βI + (ρβ + θ)A, with A = W(I − ρW)⁻¹ (LeSage and Pace 2009).

    ``estimates`` ends with ρ. ``multipliers`` has A's mean diagonal and then its mean row sum, each with its derivative
    in ρ, for standard errors by the delta method.
    """
    rho = estimates[-1]
    own = np.eye(count, len(estimates))
    of_lag = np.zeros((count, len(estimates)))
    of_lag[lagged_terms, count + np.arange(len(lagged_terms))] = 1
    passed_on = rho * own + of_lag

    def effect_and_gradient(multiplier: float, derivative: float) -> tuple[Array, Array]:
        gradient = own + multiplier * passed_on
        effect = gradient @ estimates
        gradient[:, -1] = (multiplier * own + derivative * passed_on) @ estimates
        return effect, gradient

    direct, direct_gradient = effect_and_gradient(*multipliers[0])
    total, total_gradient = effect_and_gradient(*multipliers[1])
    effects = [direct, total - direct, total]
    gradients = [direct_gradient, total_gradient - direct_gradient, total_gradient]
    errors = [np.sqrt(np.maximum(((each @ covariance) * each).sum(axis=1), 0)) for each in gradients]
    return np.array([*effects, *errors])[:, 1:]


def fit_sar(design: Design, weights: sparse.csr_matrix, progress: Progress = silent) -> ModelFit:
    """y = Xβ + ε with ε = ρWε + u, by maximum likelihood (Ord 1975). X is (n, k), and the ``weights`` W are (n, n)."""
    table = design.table
    lagged = weights @ design.table
    own, of_lag = np.hsplit(r_factor(np.hstack([table, lagged])), 2)

    def likelihood(rho: float, log_determinant: float) -> float:
        rss = r_factor(own - rho * of_lag)[-1, -1] ** 2
        return gaussian_log_likelihood(rss, len(table)) + log_determinant

    searching, tracing = progress.split(4, 1)
    best = maximize(weights, likelihood, searching)
    factors = interruptible(lambda: factorize(weights, best.rho), tracing)
    traces = _traces(lambda probes: weights @ factors.solve(probes), len(table), tracing)
    # From Ord's (1975) information matrix, as for the lag model. The likelihood's curvature gives a tenth more or less.
    error = float(traces.rho_information(len(table)) ** -0.5)
    return replace(_as_fit(RegressionModel.SAR, design, table - best.rho * lagged, best), spatial_error=error)


def fit_car(design: Design, weights: sparse.csr_matrix, progress: Progress = silent) -> ModelFit:
    """y = Xβ + ε, where ε has the covariance σ²(I − ρW)⁻¹ (Keitt et al. 2002). X is (n, k), and W (n, n)."""
    asymmetric = abs(weights - weights.T).max() > 1e-12 * weights.max()
    weights = ((weights + weights.T) / 2).tocsr()
    basis, factor = np.linalg.qr(design.table)
    coupling = basis.T @ (weights @ basis)
    n = len(basis)

    def reduced(rho: float) -> Array:
        """A small table with the cross-products that the whitened one has."""
        return linalg.cholesky(np.eye(len(coupling)) - rho * coupling) @ factor

    def likelihood(rho: float, log_determinant: float) -> float:
        return gaussian_log_likelihood(reduced(rho)[-1, -1] ** 2, n) + log_determinant / 2

    searching, whitening = progress.split(9, 1)
    best = maximize(weights, likelihood, searching)
    fit = _as_fit(RegressionModel.CAR, design, reduced(best.rho), best)
    whitened = _times_root(sparse.identity(n) - best.rho * weights, design.table, whitening)
    return replace(fit, whitened=whitened, warnings=(*fit.warnings, symmetry_warning()) if asymmetric else fit.warnings)


def symmetry_warning() -> str:
    """It matters only if CAR is the model that is reported."""
    return tr(
        "CAR needs symmetric weights, and these are not, as with row standardisation or nearest neighbors. "
        "Each pair was given the mean of its two weights."
    )


def _as_fit(model: RegressionModel, design: Design, whitened: Array, best: Maximum) -> ModelFit:
    fit = least_squares(whitened[:, :-1], whitened[:, -1])
    warnings = []
    if best.on_bound:
        warnings.append(bound_warning(model.label, "ρ"))
    if not best.converged:
        warnings.append(convergence_warning(model.label))
    return ModelFit(
        model=model,
        estimates=fit.estimates,
        errors=fit.errors(fit.rss / len(design.response)),
        degrees_of_freedom=None,
        log_likelihood=best.log_likelihood,
        spatial_count=1,
        fitted=design.predictors @ fit.estimates,
        whitened=whitened,
        spatial_parameter=best.rho,
        spatial_error=best.error,
        warnings=tuple(warnings),
    )


def _traces(apply: Callable[[Array], Array], n: int, progress: Progress) -> _Traces:
    """On large layers, Hutchinson's estimate from a fixed set of random probes."""
    exact = n <= EXACT_TRACE_SITES

    def share(part: slice) -> list[float]:
        width = part.stop - part.start
        rng = np.random.default_rng([DEFAULT_SEED, part.start])
        probes = np.eye(n, width, -part.start) if exact else rng.choice([-1, 1], (n, width)) / np.sqrt(TRACE_PROBES)
        once = apply(probes)
        return [(probes * once).sum(), (probes * apply(once)).sum(), (once * once).sum()]

    parts = slices(n, 200) if exact else slices(TRACE_PROBES, 4)
    return _Traces(*np.sum(list(ordered_map(share, parts, progress, threaded=False)), axis=0))


def _times_root(matrix: sparse.csr_matrix, table: Array, progress: Progress, degree: int = 1200) -> Array:
    """The symmetric square root of a positive definite matrix, times a table, by a Chebyshev series."""
    top = float(abs(matrix).sum(axis=1).max())
    coefficients: Array = chebyshev.chebinterpolate(np.vectorize(lambda t: ((t + 1) * top / 2) ** 0.5), degree)
    coefficients = chebyshev.chebtrim(coefficients, 1e-11)
    scaled = (matrix * (2 / top) - sparse.identity(len(table))).tocsr()
    before = table
    current = scaled @ table
    total = coefficients[0] * before
    for done, coefficient in enumerate(coefficients[1:]):
        progress(done / len(coefficients))
        total += coefficient * current
        before, current = current, 2 * (scaled @ current) - before
    return total
