"""Does the variogram depend on direction, and if so, through its range or through its sill?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import chdtrc, expit, logit

from ..arrays import Array, ratio
from ..covariance.bounds import NUGGET_LOGIT_BOUNDS
from ..covariance.fit import CovarianceFit, fit_covariance
from ..covariance.functions import CorrelationFunction, PoweredExponential, with_nugget
from ..covariance.patches import FieldPatch, PatchLikelihood, restricted_profile
from ..distances.probes import Patch
from ..inference.ranks import normal_scores
from ..least_squares import independent_columns
from ..linear_algebra import inverted, product
from ..progress import Progress
from ..search import compass_search

LEVEL = 0.05
_LEAST_SITES = 20
_FITTED_SITES = 400
_NEAR_SITES = 12
_MOST_RATIO = 10  # beyond it, patches are as good as stripes
_LOG_RATIO_SD = 0.7  # of a normal prior, since a few sites that pass the test tend to overstate the ratio
_CLEARLY_LIKELIER = 4  # in log-likelihood; stripes have one more parameter
_AnisotropicModel = Callable[[CorrelationFunction, FieldPatch, Array], Array]


@dataclass(frozen=True)
class DirectionTest:
    """``stripes`` is the bearing along them, if the anisotropy is zonal (Legendre and Legendre 1998, 13.1.3).

    Where ``p`` is significant, the likeliest geometric anisotropy has a range ``ratio`` times longer along the bearing
    ``axis`` than across it. Sites that are too few, or all on one line, are not ``tested``.
    """

    p: float
    stripes: float | None = None
    ratio: float = 1.0
    axis: float = 0.0
    tested: bool = True

    @property
    def is_significant(self) -> bool:
        return self.p <= LEVEL


def direction_test(patches: Sequence[Patch], directions: Sequence[float], progress: Progress) -> DirectionTest:
    """Rao's score test of an isotropic field, on normal scores, with a plane as each patch's mean.

    The alternative stretches distances by 1 + a cos 2θ + b sin 2θ. With U, (2,), the score of a and b, and I, (2, 2),
    their information, U′I⁻¹U is χ². With two directions only their contrast is tested. Stripes are
    looked for only if directions are given.
    """
    fields = _fields(patches)
    if not fields:
        return DirectionTest(1.0, tested=False)
    some = fields[: 1 + int(np.searchsorted(np.cumsum([len(field.table) for field in fields]), _FITTED_SITES))]
    fits = [fit_covariance(PatchLikelihood(PoweredExponential(power), some, progress)) for power in (1, 1.5, 2)]
    fit = max(fits, key=lambda fit: fit.log_likelihood)
    score, information, inflation = _scores(fields, fit, progress)
    contrasts = _contrasts(directions)
    along = contrasts @ score
    statistic = along @ np.linalg.pinv(contrasts @ information @ contrasts.T, 1e-9) @ along / inflation
    p = float(chdtrc(len(contrasts), max(statistic, 0)))
    if p > LEVEL:
        return DirectionTest(p)
    stretch = np.linalg.pinv(information, 1e-9) @ score
    axis = float(np.arctan2(-stretch[1], -stretch[0]) / 2)
    geometric, stretched = _likeliest(_stretched, some, fit, axis, progress)
    found = DirectionTest(p, ratio=float(np.exp(stretched[3])), axis=_bearing(stretched[0]))
    if not directions:  # the search for stripes takes longer than all the rest
        return found
    zonal, striped = _likeliest(_striped, some, fit, axis, progress)
    return replace(found, stripes=_bearing(striped[0])) if zonal > geometric + _CLEARLY_LIKELIER else found


def _contrasts(directions: Sequence[float]) -> Array:
    """What the directions can show of a and b: (2, 2) for none or three or more, and (1, 2) for two."""
    angles = np.radians(sorted({angle % 180 for angle in directions}))
    if len(angles) != 2:
        return np.eye(2)
    return np.diff([np.cos(2 * angles), np.sin(2 * angles)]).T


def _fields(patches: Sequence[Patch]) -> list[FieldPatch]:
    scores = normal_scores(np.concatenate([patch.values for patch in patches]))
    fields = []
    for patch, values in zip(patches, np.split(scores, np.cumsum([len(patch.values) for patch in patches]))):
        plane = np.column_stack([np.ones(len(values)), patch.places[:, :2] / (np.abs(patch.places).max() or 1)])
        if len(values) >= _LEAST_SITES and np.ptp(values) and len(independent_columns(plane)) == 3:
            fields.append(FieldPatch(patch.places, np.column_stack([plane, values])))
    return fields


def _scores(fields: Sequence[FieldPatch], fit: CovarianceFit, progress: Progress) -> tuple[Array, Array, float]:
    """The scores of a and b and their information, both net of the isotropic parameters.

    Last comes how much more than that the sites' shares of the scores vary. They do along the borders of presences.
    """
    score = np.zeros(5)
    information = np.zeros((5, 5))
    spread = 0.0
    for field in fields:
        progress.check()
        correlation = fit.correlation(field.distances)
        inverse = _restricted_precision(correlation, field.table[:, :-1])
        residuals = inverse @ field.table[:, -1] / np.sqrt(fit.variance)
        changes = _derivatives(field, fit, correlation)
        products = np.array([product(inverse, change) for change in changes])
        score += [(residuals @ change @ residuals - np.trace(part)) / 2 for change, part in zip(changes, products)]
        information += np.einsum("aij,bji->ab", products, products) / 2
        shares = (residuals * (np.array(changes[:2]) @ residuals) - np.einsum("aii->ai", products[:2])) / 2
        spread += _variance_of_sum(shares, field.distances)
    net = information[:2, 2:] @ np.linalg.pinv(information[2:, 2:], 1e-12)
    inflation = max(1.0, float(ratio(spread, np.trace(information[:2, :2]), 1.0)))
    return score[:2] - net @ score[2:], information[:2, :2] - net @ information[2:, :2], inflation


def _restricted_precision(correlation: Array, terms: Array) -> Array:
    """R⁻¹ − R⁻¹X(X′R⁻¹X)⁻¹X′R⁻¹."""
    inverse = inverted(correlation)
    weighted = inverse @ terms
    return inverse - weighted @ np.linalg.solve(terms.T @ weighted, weighted.T)


def _derivatives(field: FieldPatch, fit: CovarianceFit, correlation: Array) -> list[Array]:
    """Of the covariance matrix: in a and b, the scale of distances, the nugget and the variance."""
    by_distance = (fit.correlation(field.distances * 1.001) - correlation) / 0.001
    east, north = (np.subtract.outer(axis, axis) for axis in field.places.T[:2])
    squares = east**2 + north**2
    cosines = ratio(north**2 - east**2, squares, 0.0)
    sines = ratio(2 * east * north, squares, 0.0)
    return [by_distance * cosines, by_distance * sines, by_distance, np.eye(len(correlation)), correlation]


def _variance_of_sum(shares: Array, distances: Array) -> float:
    """Of the sites' ``shares`` of both scores, (2, n), allowing for those of near sites being alike."""
    centred = shares - shares.mean(axis=1, keepdims=True)
    bandwidth = np.median(np.sort(distances, axis=1)[:, _NEAR_SITES])
    kernel = np.exp(-((distances / bandwidth) ** 2))
    return float(((centred @ kernel) * centred).sum() / (1 - kernel.mean()))


def _likeliest(
    model: _AnisotropicModel, fields: Sequence[FieldPatch], fit: CovarianceFit, axis: float, progress: Progress
) -> tuple[float, Array]:
    """Fits ``_stretched`` or ``_striped``, from the isotropic ``fit``. Gives the log-likelihood and the point."""
    log_range = float(np.log(fit.range))
    log_range_bounds = log_range + np.array([-4.0, 3.0])
    if model is _stretched:
        own_start = [1.0]
        shrinkage = 1 / (2 * _LOG_RATIO_SD**2)
        own_bounds = [np.log([1, _MOST_RATIO])]
    else:
        own_start = [0.0, log_range]
        shrinkage = 0.0
        own_bounds = [np.array([-2.0, 8.0]), log_range_bounds]

    def cost(points: Array) -> Array:
        progress.check()
        profiles = [restricted_profile(fields, [model(fit.function, each, at) for each in fields]) for at in points]
        return np.array([-profile.log_likelihood for profile in profiles])

    angles = axis + np.radians(np.arange(-16, 17, 4))
    starts = np.array([[angle, log_range, logit(fit.nugget_share), *own_start] for angle in angles])
    steps = np.array([0.04, 0.6, 1.2, 0.8, 0.6])[: starts.shape[1]]
    bounds = np.transpose([(-np.inf, np.inf), log_range_bounds, NUGGET_LOGIT_BOUNDS, *own_bounds])
    point = compass_search(lambda at: cost(at) + shrinkage * at[:, 3] ** 2, starts, steps, bounds, halvings=2).point
    return -float(cost(point[None])[0]), point


def _bearing(angle: float) -> float:
    return float(np.degrees(angle) % 180)


def _stretched(function: CorrelationFunction, field: FieldPatch, point: Array) -> Array:
    """The correlation matrix under geometric anisotropy."""
    angle, log_range, nugget_logit, log_ratio = point
    places = _turned(field, angle) / np.exp(log_range)
    places[:, 0] /= np.exp(log_ratio)
    return with_nugget(function.correlation(cdist(places, places)), expit(nugget_logit))


def _striped(function: CorrelationFunction, field: FieldPatch, point: Array) -> Array:
    """The correlation matrix of stripes, which vary only across the axis, plus round patches."""
    angle, log_stripe_range, nugget_logit, stripe_logit, log_patch_range = point
    across = _turned(field, angle)[:, 1] / np.exp(log_stripe_range)
    stripes = function.correlation(np.abs(np.subtract.outer(across, across)))
    patches = function.correlation(field.distances / np.exp(log_patch_range))
    share = expit(stripe_logit)
    return with_nugget(share * stripes + (1 - share) * patches, expit(nugget_logit))


def _turned(field: FieldPatch, angle: float) -> Array:
    """The places, along the bearing and across it."""
    rotation = np.array([[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]])
    along, across = rotation @ field.places.T[:2]
    return np.column_stack([along, across, field.places[:, 2:]])
