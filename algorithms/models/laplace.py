"""The likelihood of counts with a Gaussian random field, by Laplace's approximation, and its maximum."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from ..arrays import Array, dot
from ..progress import Progress
from .families import Counts
from .random_fields import BlockField, Covariance, Marginal, RandomField

VARIANCE, SHAPE, NUGGET = -3, -2, -1  # a point is the coefficients, then these
LEAST_WEIGHT = 1e-12
DIFFERENCED_TERMS = 30  # each costs an evaluation
_LONGEST_STEP, _REMEMBERED_STEPS = 1.5, 4
_VAGUE = 0.1  # information that keeps a parameter of which the data say nothing within about 3 of its value


@dataclass
class Mode:
    """The likeliest random effects u at a point. ``pull`` is Σ⁻¹u, which there equals observed less expected."""

    field: RandomField
    point: Array
    covariance: Covariance
    predictor: Array
    pull: Array
    weights: Array
    marginal: Marginal
    log_likelihood: float

    @cached_property
    def traces(self) -> tuple[Array, float, float]:
        return self.marginal.traces()

    @property
    def leverage(self) -> Array:
        """The variance of each site's effect given the data, times its weight."""
        return np.maximum(1 - self.traces[0] / self.weights, 0)


@dataclass(frozen=True)
class Uncertainty:
    """``changes`` has the derivative of the coefficients' ``information`` in each free parameter of the field."""

    covariance: Array
    given_field: Array
    information: Array
    changes: Array
    field_covariance: Array

    def errors(self, contrasts: Array) -> Array:
        """At most a quarter above those that take the field's parameters as known.

        For presence, all coefficients can grow together with the field's variance and fit as well. The full Hessian
        takes that for doubt about their signs, and so would hide the strongest effects.
        """
        full, given = (
            np.sqrt(((contrasts @ each) * contrasts).sum(axis=1)) for each in (self.covariance, self.given_field)
        )
        return np.minimum(full, 1.25 * given)

    def widening(self, contrasts: Array) -> Array:
        """What to multiply the errors by, as the field's parameters are both biased and uncertain.

        One Newton step towards the restricted likelihood's maximum takes out the bias. The uncertainty gives
        Satterthwaite's degrees of freedom ν, at which the 5% point of t is about 1 + 1.21 / ν times the normal one.
        Both are local approximations that run wild on a flat likelihood, so together they add at most a fifth.
        """
        inverse = np.linalg.inv(self.information)
        carried = contrasts @ inverse
        slopes = -((carried @ self.changes) * carried).sum(axis=2) / (carried * contrasts).sum(axis=1)
        step = self.field_covariance @ (self.changes * inverse).sum(axis=(1, 2)) / -2
        one_over_freedom = (slopes * (self.field_covariance @ slopes)).sum(axis=0) / 2
        return np.clip(np.exp(np.minimum(step @ slopes, 1) / 2) * (1 + 1.21 * one_over_freedom), 1, 1.2)


class Laplace:
    """ℓ = log p(y | η) − u′Σ⁻¹u / 2 − log |I + WΣ| / 2, at the u that maximises the first two terms, with η = Xβ + u.

    It is what glmmTMB maximises (Kristensen et al. 2016), here with the gradient in closed form. A variance v is
    searched as log(1 + v / unit), which reaches 0 exactly, and is a logarithm where v is large.
    """

    most_variance, least_gain, difference = 400.0, 1e-6, 0.003  # the last in standard errors

    def __init__(
        self, counts: Counts, predictors: Array, field: RandomField | None, has_nugget: bool, progress: Progress
    ) -> None:
        self.counts, self.predictors, self._progress = counts, predictors, progress
        self.field: RandomField = field or BlockField(np.arange(len(predictors)))
        self._unit = min(0.2, 2 * len(predictors) ** 0.5 / counts.weight(np.full(1, counts.overall)).sum())
        most, free = self.coordinate(self.most_variance), np.full(predictors.shape[1], np.inf)
        self.lowest = np.array([*-free, 0, self.field.bounds[0], 0])
        self.highest = np.array([*free, most * (field is not None), self.field.bounds[1], most * has_nugget])
        self._evaluations = 0

    def coordinate(self, variance: float) -> float:
        return float(np.log1p(variance / self._unit))

    def mode(self, point: Array, near: Mode | None = None) -> Mode:
        """By Newton's method, whose first step is taken from the mode at a point nearby."""
        covariance, counts, fixed = self._covariance(point, near), self.counts, self.predictors @ point[:VARIANCE]

        def height(pull: Array, effects: Array) -> float:
            return counts.log_likelihood(fixed + effects) - dot(pull, effects) / 2

        start = near.predictor if near else counts.rough_predictor
        weights = self._weights(start)
        pull = covariance.marginal(weights).times(start - fixed + counts.score(start) / weights)
        states = [(pull, covariance.times(pull)), (0 * pull, 0 * pull)]
        pull, effects = max(states, key=lambda state: height(*state))
        value = height(pull, effects)
        for _ in range(100):
            self._tick()
            weights = self._weights(fixed + effects)
            marginal = covariance.marginal(weights)
            step = marginal.times((counts.score(fixed + effects) - pull) / weights)
            shift = covariance.times(step)
            if np.abs(shift).max() < 1e-6:
                break
            for _ in range(40):
                if (moved := height(pull + step, effects + shift)) >= value - counts.rounding:
                    break
                step, shift = step / 2, shift / 2
            pull, effects, value = pull + step, effects + shift, moved
        value -= marginal.log_determinant / 2
        return Mode(self.field, point, covariance, fixed + effects + shift, pull + step, weights, marginal, value)

    def slopes(self, mode: Mode) -> tuple[Array, Array]:
        """The gradient, and the average information, which is near minus the Hessian and never indefinite."""
        diagonal, by_variance, by_shape = mode.traces
        covariance, times = mode.covariance, mode.marginal.times
        drift = self._drift(mode)
        scales = np.array([covariance.variance + self._unit, 1, covariance.nugget + self._unit])
        changes = covariance.slopes_times(mode.pull) * scales
        by_field = (mode.pull / 2 + drift) @ changes - scales * [by_variance, by_shape, diagonal.sum()] / 2
        weighted = times(np.column_stack([self.predictors, changes]))
        information = linalg.block_diag(
            self.predictors.T @ weighted[:, :VARIANCE], changes.T @ weighted[:, VARIANCE:] / 2 + 0.01 * np.eye(3)
        )
        return np.append((mode.pull + drift) @ self.predictors, by_field), information

    def penalty(self, mode: Mode) -> float:
        """What was taken off the mode's log-likelihood."""
        return 0.0

    def eagerness(self, mode: Mode) -> float:
        """The score of the field's variance, standardised."""
        gradient, information = self.slopes(mode)
        return float(gradient[VARIANCE] / np.sqrt(information[VARIANCE, VARIANCE]))

    def climb(self, mode: Mode, watch: Callable[[Mode], None] = lambda _: None) -> tuple[Mode, bool]:
        """To the nearest maximum, and whether it was reached. Recent steps correct the information, as in BFGS."""
        history: list[tuple[Array, Array]] = []
        gradient, information = self.slopes(mode)
        for _ in range(100):
            for moved, change in history[-_REMEMBERED_STEPS:]:
                expected = information @ moved
                if moved @ change > 0.02 * (moved @ expected) > 0:
                    information += np.outer(change, change) / (moved @ change)
                    information -= np.outer(expected, expected) / (moved @ expected)
            step = self._step(mode.point, gradient, information)
            if (gain := step @ gradient) < self.least_gain + 1e-8 * len(mode.pull) + self.counts.rounding:
                return mode, True
            step /= max(1, np.abs(step[VARIANCE:]).max() / _LONGEST_STEP)
            for _ in range(8):
                trial = self.mode(np.clip(mode.point + step, self.lowest, self.highest), mode)
                if trial.log_likelihood > mode.log_likelihood - self.least_gain / 10 - self.counts.rounding:
                    break
                step /= 3
            else:
                if not history:
                    return mode, bool(gain < 0.01)
                history, (gradient, information) = [], self.slopes(mode)
                continue
            watch(trial)
            previous, (gradient, information) = gradient, self.slopes(trial)
            history.append((trial.point - mode.point, previous - gradient))
            mode = trial
        return mode, bool(gain < 0.01)

    def uncertainty(self, mode: Mode) -> Uncertainty:
        """From the Hessian over the coefficients and all else that is off its bounds, by differencing the gradient."""
        (gradient, information), terms = self.slopes(mode), self.predictors.shape[1]
        is_free = (self.lowest < mode.point) & (mode.point < self.highest)
        is_free[SHAPE] &= mode.point[VARIANCE] > 0
        hessian, changes, own = information.copy(), [], information[:terms, :terms]
        differenced = np.flatnonzero(is_free)[0 if terms <= DIFFERENCED_TERMS else terms :]
        for at in differenced if mode.point[[VARIANCE, NUGGET]].any() else ():
            step = np.zeros(len(gradient))
            step[at] = self.difference / np.sqrt(information[at, at] + (at >= terms))
            moved_gradient, moved_information = self.slopes(self.mode(mode.point + step, mode))
            hessian[at] = hessian[:, at] = (gradient - moved_gradient) / step[at]
            changes += [(moved_information[:terms, :terms] - own) / step[at]] if at >= terms else []
        # A flat or saddle-shaped likelihood says nothing of how the field's parameters bear on the coefficients.
        choices = [hessian[np.ix_(is_free, is_free)], hessian[:terms, :terms]]
        full, given = (
            next((each for each in choices[first:] if np.linalg.eigvalsh(each)[0] > 0), own) for first in (0, 1)
        )
        of_field = information[np.ix_(is_free, is_free)][terms:, terms:] + _VAGUE * np.eye(len(changes))
        return Uncertainty(
            np.linalg.inv(full)[:terms, :terms],
            np.linalg.inv(given),
            own,
            np.reshape(changes, (-1, terms, terms)),
            np.linalg.inv(of_field),
        )

    def is_at_most_variance(self, mode: Mode) -> bool:
        return bool((mode.point[[VARIANCE, NUGGET]] >= self.coordinate(self.most_variance)).any())

    def _covariance(self, point: Array, near: Mode | None) -> Covariance:
        is_same = near is not None and near.field is self.field and near.point[SHAPE] == point[SHAPE]
        correlation = near.covariance.correlation if near and is_same else self.field.at(point[SHAPE])
        return Covariance(correlation, *self._unit * np.expm1(point[[VARIANCE, NUGGET]]))

    def _drift(self, mode: Mode) -> Array:
        """The mode moves with the point, the weights with the mode, and the determinant with the weights."""
        direct = -mode.leverage * self.counts.weight_slope(mode.predictor) / 2
        return direct - mode.marginal.times(mode.covariance.times(direct))

    def _tick(self) -> None:
        self._evaluations += 1
        self._progress(1 - 0.985**self._evaluations)

    def _step(self, point: Array, gradient: Array, information: Array) -> Array:
        """Newton's, along the coordinates that no bound holds."""
        is_free, directions = self.lowest < self.highest, gradient
        while True:
            is_free &= ~(((point <= self.lowest) & (directions < 0)) | ((point >= self.highest) & (directions > 0)))
            is_free[SHAPE] &= point[VARIANCE] > 0
            step = np.zeros(len(point))
            step[is_free] = np.linalg.solve(information[np.ix_(is_free, is_free)], gradient[is_free])
            if not (((point <= self.lowest) & (step < 0)) | ((point >= self.highest) & (step > 0))).any():
                return step
            directions = step

    def _weights(self, predictor: Array) -> Array:
        return np.maximum(self.counts.weight(predictor), LEAST_WEIGHT)
