"""The profile likelihood of the range, and the confidence interval that it gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit, logit

from ..arrays import Array
from ..linear_algebra import cholesky
from .bounds import NUGGET_LOGIT_BOUNDS
from .dense import whiten_by_factor
from .functions import CorrelationFunction, with_nugget
from .patches import FieldPatch, PatchLikelihood

INTERVAL_DEVIANCE = 3.84  # the 95% point of χ² with one degree of freedom
_RANGE_STEP = 1.3
_LOGIT_STEP = 0.8
_LEAST_GAIN = 0.05  # in log-likelihood, for another step of the nugget
_HOPELESS_DEVIANCE = 8  # well past the limits, since the spherical model's likelihood has several peaks
_NEAREST_IN_SPACINGS = 0.02  # the close pairs of a nested survey lie far nearer than its usual spacing
_FARTHEST_IN_WIDTHS = 3  # a patch cannot tell longer ranges apart


@dataclass(frozen=True)
class RangeProfile:
    """The log-likelihood at each of the rising ``ranges``, with the nugget that suits it best.

    ``at_start`` is that of the range from which the profile set out.
    """

    ranges: Array
    log_likelihoods: Array
    at_start: float

    @property
    def highest(self) -> float:
        return float(self.log_likelihoods.max())


def range_profile(likelihood: PatchLikelihood, start: float, nugget_share: float, dispersion: float) -> RangeProfile:
    """Steps away from the range ``start`` both ways, until the likelihood has fallen far below its best."""
    lowest = _NEAREST_IN_SPACINGS * likelihood.bounds.shortest
    highest = _FARTHEST_IN_WIDTHS * likelihood.bounds.longest
    start = float(np.clip(start, lowest, highest))
    found = {start: _best_nugget(likelihood, start, float(logit(np.clip(nugget_share, 0.02, 0.9))))}
    for step in (1 / _RANGE_STEP, _RANGE_STEP):
        at = start
        while lowest <= at * step <= highest:
            found[at * step] = _best_nugget(likelihood, at * step, found[at][1])
            at *= step
            is_hopeless = 2 * (max(found.values())[0] - found[at][0]) > _HOPELESS_DEVIANCE * dispersion
            if is_hopeless and 2 * (found[start][0] - found[at][0]) > INTERVAL_DEVIANCE * dispersion:
                break
    ranges = sorted(found)
    return RangeProfile(np.array(ranges), np.array([found[at][0] for at in ranges]), found[start][0])


def _best_nugget(likelihood: PatchLikelihood, practical_range: float, start: float) -> tuple[float, float]:
    """The highest log-likelihood at this range, and the logit of the nugget's share there."""

    @cache
    def value_at(steps: int) -> float:
        share = expit(np.clip(start + steps * _LOGIT_STEP, *NUGGET_LOGIT_BOUNDS))
        # Rounded, so that the libraries' last digits do not steer the search.
        return round(likelihood.profile(practical_range, share).log_likelihood, 6)

    middle = 0
    while True:
        below, here, above = (value_at(middle + step) for step in (-1, 0, 1))
        if max(below, above) <= here + _LEAST_GAIN:
            break
        middle += 1 if above > below else -1
    curvature = 2 * here - below - above
    if here < max(below, above) or curvature <= 0:
        return here, start + middle * _LOGIT_STEP
    shift = (above - below) / (2 * curvature)  # to the top of the parabola through the three
    return here + curvature * shift**2 / 2, start + (middle + shift) * _LOGIT_STEP


def range_limits(profiles: Sequence[RangeProfile], best: float, dispersion: float) -> tuple[float, float]:
    """The least and the greatest range whose log-likelihood, in some profile, is not significantly under ``best``.

    An open end is 0 or infinite.
    """
    ends = []
    for profile in profiles:
        roots = np.sqrt(2 * np.maximum(best - profile.log_likelihoods, 0) / (dispersion * INTERVAL_DEVIANCE))
        inside = np.flatnonzero(roots <= 1)
        if len(inside):
            ends.append(_crossing(profile.ranges, roots, inside[0], inside[0] - 1))
            ends.append(_crossing(profile.ranges, roots, inside[-1], inside[-1] + 1))
    return min(ends), max(ends)


def _crossing(ranges: Array, roots: Array, inside: int, outside: int) -> float:
    """Where the root of the deviance, which is about straight in the range's logarithm, passes 1."""
    if outside < 0:
        return 0.0
    if outside == len(ranges):
        return np.inf
    both = [inside, outside]
    return float(np.exp(np.interp(1, roots[both], np.log(ranges[both]))))


def dispersion_of(
    patches: Sequence[FieldPatch], function: CorrelationFunction, practical_range: float, nugget_share: float
) -> float:
    """What deviances are divided by: √((κ − 1) / 2) for the kurtosis κ of the whitened residuals, and at least 1.

    With heavy tails, an estimated variance varies (κ − 1) / 2 times more than the normal likelihood supposes. The range
    suffers less, and the root is a rule of thumb from simulations of lognormal values and of presences.
    """
    residuals = []
    for patch in patches:
        correlation = with_nugget(function.correlation(patch.distances / practical_range), nugget_share)
        table = whiten_by_factor(cholesky(correlation), patch.table).table
        terms = table[:, :-1]
        values = table[:, -1]
        residuals.append(values - terms @ np.linalg.lstsq(terms, values, rcond=None)[0])
    squares = np.concatenate(residuals) ** 2
    return max(1.0, float(squares.std() / squares.mean() / np.sqrt(2)))
