"""The likelihood of counts with a random field by expectation propagation, for where Laplace's approximation fails.

With rare cases, or presence that the predictors nearly settle, Laplace's approximation rewards a huge variance that is
not there. This one matches each site's mean and variance, not its peak, and costs a few times as much.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, dot, slices
from .families import Counts
from .laplace import LEAST_WEIGHT, NUGGET, VARIANCE, Laplace, Mode

USUAL_VARIANCE = 4.0
_STEP = 0.2
_NODES = np.arange(-3.6, 3.7, _STEP)[:, None]  # their sinh is in standard deviations: dense within, and reaching far


class Propagation(Laplace):
    """Each site's likelihood gives way to a normal one that leaves the mean and variance of its η as they are.

    All sites are updated at once (Rasmussen and Williams 2006, section 3.6). A ``Mode`` then holds means.
    Such data hardly bound the variances, so each costs the log-likelihood 1 for every ``USUAL_VARIANCE``.
    """

    most_variance, least_gain, difference = 25.0, 1e-4, 0.05  # the integrals have fewer digits than a mode

    def mode(self, point: Array, near: Mode | None = None) -> Mode:
        if not point[[VARIANCE, NUGGET]].any():
            return super().mode(point, near)  # which is exact
        covariance, fixed = self._covariance(point, near), self.predictors @ point[:VARIANCE]
        state = near or super().mode(point)
        weights, pulled = state.weights, state.weights * state.predictor + state.pull
        damping, previous = 1.0, np.inf
        for _ in range(60):
            self._tick()
            marginal = covariance.marginal(weights)
            pull = marginal.times(pulled / weights - fixed)
            state = Mode(self.field, point, covariance, fixed + covariance.times(pull), pull, weights, marginal, 0.0)
            logs, new_weights, new_pull = _match(self.counts, state)
            spread = state.leverage / weights
            change = (np.abs(new_weights - weights) * spread + np.abs(new_pull - pull) * spread**0.5).max()
            if change < 5e-5 and np.isfinite(previous):
                break
            damping, previous = damping if change < previous else max(damping / 2, 0.1), change
            pulled = pulled + damping * (new_weights * state.predictor + new_pull - pulled)
            weights = weights + damping * (new_weights - weights)
        value = logs.sum() - (dot(pull, state.predictor - fixed) + marginal.log_determinant) / 2
        state.log_likelihood = value - self.penalty(state)
        return state

    def penalty(self, mode: Mode) -> float:
        return float(mode.covariance.variance + mode.covariance.nugget) / USUAL_VARIANCE

    def slopes(self, mode: Mode) -> tuple[Array, Array]:
        gradient, information = super().slopes(mode)
        for at in (VARIANCE, NUGGET):
            slope = self._unit * np.exp(mode.point[at]) / USUAL_VARIANCE
            gradient[at] -= slope
            information[at, at] += slope
        return gradient, information

    def _drift(self, mode: Mode) -> Array:
        """The likelihood is flat in the stand-ins, so their moving adds nothing to the gradient."""
        return np.zeros(len(mode.pull))


def shortfall(counts: Counts, mode: Mode) -> float:
    """About how far the true log-likelihood lies above Laplace's. Exact if the effects are independent."""
    return float(_match(counts, mode)[0].sum() - counts.log_likelihood(mode.predictor))


def _match(counts: Counts, state: Mode) -> Array:
    """For each site: its part of the log-likelihood, and the weight and the slope of its new stand-in.

    The site's true likelihood is integrated numerically over what the other sites say of its η: the cavity.
    """
    result = np.zeros((3, len(state.pull)))
    result[1] = LEAST_WEIGHT
    sites, leverage = np.flatnonzero(counts.exposure), state.leverage
    for part in slices(len(sites), 2000):
        at = sites[part]
        own = Counts(counts.family, counts.observed[at], counts.exposure[at])
        variance, kept = np.maximum(leverage[at] / state.weights[at], 1e-14), np.maximum(1 - leverage[at], 1e-14)
        offsets, cavity, pull = np.sinh(_NODES) * np.sqrt(variance), variance / kept, state.pull[at]
        nodes = state.predictor[at] + offsets
        logs = own.site_likelihoods(nodes) - pull * offsets - offsets**2 / (2 * cavity)
        shares = np.cosh(_NODES) * np.exp(logs - logs.max(axis=0))
        total, scores = shares.sum(axis=0), own.score(nodes)
        mean, slope, bend = ((shares * each).sum(axis=0) / total for each in (offsets, scores, own.weight(nodes)))
        spread, noise = ((shares * each**2).sum(axis=0) / total for each in (offsets - mean, scores - slope))
        # Two forms of the same step. Each loses its digits where the other keeps them.
        is_telling, spread = kept < 0.9, np.maximum(spread, 1e-300)
        weight = np.maximum(
            np.where(is_telling, 1 / spread - 1 / cavity, (bend - noise) * cavity / spread), LEAST_WEIGHT
        )
        slope = np.where(is_telling, pull + mean / cavity, slope)
        result[:, at] = logs.max(axis=0) + np.log(total * _STEP / np.sqrt(2 * np.pi)), weight, slope + weight * mean
    return result
