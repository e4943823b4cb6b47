"""Bounded weighted least squares for variogram models."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from scipy.optimize import least_squares

from ...translation import tr
from ..arrays import Array
from ..options import FitWeights, ModelRule, Shape
from ..progress import Progress, silent
from ..search import lowest_point
from .variogram_models import Structure, VariogramModel, check_rule, unit_curve

LONGEST_RANGE = 10  # times the longest lag
BOUNDED_SHAPES = (Shape.SPHERICAL, Shape.EXPONENTIAL, Shape.GAUSSIAN, Shape.NUGGET)
ALL_SHAPES = tuple(Shape)[1:]
# The classes' errors are far from independent, so a model that can bend more follows them by chance. Each shape's
# error is multiplied by its handicap, and it wins only when it is clearly better than the spherical and exponential.
HANDICAPS = {Shape.NUGGET: 1 - 1e-6, Shape.LINEAR: 0.95, Shape.GAUSSIAN: 2.0, Shape.HOLE_EFFECT: 4.0}


@dataclass(frozen=True)
class Curve:
    """An empirical variogram."""

    distance: Array
    gamma: Array
    pairs: Array

    def weights(self, scheme: FitWeights, model: VariogramModel | None = None) -> Array:
        """Square roots of the weights. A class of coincident sites must not get an infinite one."""
        if scheme == FitWeights.CRESSIE:
            scale = self.gamma if model is None else model.gamma(self.distance)
            return np.sqrt(self.pairs) / np.maximum(scale, 1e-6 * self.gamma.max())
        return np.sqrt(self.pairs) / np.maximum(self.distance, self.shortest / 2)

    @property
    def shortest(self) -> float:
        return float(self.distance[self.distance > 0].min())

    @property
    def range_bounds(self) -> tuple[float, float]:
        return self.shortest / 2, LONGEST_RANGE * float(self.distance.max())

    @property
    def can_be_fitted(self) -> bool:
        return len(self.gamma) >= 3 and bool(self.gamma.any())


@dataclass(frozen=True)
class Fit:
    """``error`` is the weighted sum of squares. ``score`` is that times the shape's handicap; the lowest is best."""

    model: VariogramModel
    error: float
    score: float
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Anisotropy:
    """A model for each direction, all with one nugget and sill, and the ellipse through their ranges."""

    directions: tuple[float, ...]
    models: tuple[VariogramModel, ...]
    ellipse: VariogramModel
    warnings: tuple[str, ...]


def fit_models(
    curve: Curve,
    rule: ModelRule,
    shapes: Sequence[Shape] = ALL_SHAPES,
    structured: bool = True,
    progress: Progress = silent,
) -> list[Fit]:
    """Fits of the shapes and of the one asked for, with the chosen fit first.

    Unless the data are ``structured``, the best fit is the nugget alone.
    """
    check_rule(rule)
    fits = {}
    for shape in dict.fromkeys([*shapes, rule.shape] if rule.shape else shapes):
        progress(1)
        fits[shape] = _fit(curve, rule, [] if shape == Shape.NUGGET else [shape])
    ranked = sorted(fits, key=lambda shape: fits[shape].score)
    # "Linear with sill" is valid only along a line, so it is never chosen unasked.
    best = next(shape for shape in ranked if shape != Shape.LINEAR_WITH_SILL)
    chosen = rule.shape or (best if structured else Shape.NUGGET)
    found = [fits[shape] for shape in sorted(ranked, key=lambda shape: shape != chosen)]
    if rule.second_shape not in (None, Shape.BEST_FIT, Shape.NUGGET) and found[0].model.structures:
        found.insert(0, _fit(curve, rule, [found[0].model.shape, Shape(rule.second_shape or 0)]))
    return found


def _fit(curve: Curve, rule: ModelRule, shapes: list[Shape]) -> Fit:
    model, settled = _solve(curve, rule, shapes, curve.weights(rule.weights)), True
    if rule.weights == FitWeights.CRESSIE:
        for _ in range(30):  # the weights depend on the fit
            before, model = model.gamma(curve.distance), _solve(curve, rule, shapes, curve.weights(rule.weights, model))
            if settled := np.allclose(before, model.gamma(curve.distance), rtol=1e-5, atol=0):
                break
    weights = curve.weights(rule.weights, model)
    error = float((((curve.gamma - model.gamma(curve.distance)) * weights) ** 2).sum())
    handicap = HANDICAPS.get(model.shape, 1.0) if model.partial_sill or not shapes else 1.0
    score = (error + 1e-14 * ((curve.gamma * weights) ** 2).sum()) * handicap
    warnings = [] if settled else [tr("The fit with Cressie's weights did not settle. Try the other weights.")]
    for part in model.structures if rule.range is None else ():
        if part.shape == Shape.LINEAR or part.range > curve.distance.max():
            warnings.append(
                tr(
                    "The variogram does not level off within the classes, so its sill and range are not determined. "
                    "The data may have a trend: remove it, or raise the largest distance."
                )
            )
        elif part.range <= curve.shortest or not part.sill:
            warnings.append(tr("The fit found no structure beyond the first class, so its range is not determined."))
    return Fit(model, error, float(score), tuple(dict.fromkeys(warnings)))


def _solve(curve: Curve, rule: ModelRule, shapes: list[Shape], weights: Array) -> VariogramModel:
    """Search the ranges; for given ranges the nugget and sills are a non-negative linear fit."""
    weights = weights / np.linalg.norm(weights * curve.gamma)
    given = np.array([rule.nugget, rule.partial_sill, None][: 1 + len(shapes)], float)
    fixed = np.array([rule.range, None][: len(shapes)], float)
    fixed[np.isnan(fixed) & (np.array(shapes) == Shape.LINEAR)] = curve.distance.max()
    searched, longest = np.isnan(fixed), curve.distance.max()

    def linear_fits(log_ranges: Array) -> tuple[Array, Array, Array]:
        ranges = np.tile(fixed, (len(log_ranges), 1))
        ranges[:, searched] = longest * np.exp(log_ranges)
        curves = [unit_curve(shape, curve.distance / reach[:, None]) for shape, reach in zip(shapes, ranges.T)]
        columns = np.stack([np.ones((len(ranges), len(weights))), *curves], axis=2) * weights[:, None]
        return (*_non_negative_fits(columns, curve.gamma * weights, given), ranges)

    def cost(log_ranges: Array) -> Array:
        """Where the range falls among the first classes, many fit equally well. The longest of those is taken."""
        return (linear_fits(log_ranges)[0] + 1e-20) * (1 - 1e-7 * log_ranges.sum(axis=1))

    best, count = np.zeros(0), int(searched.sum())
    bounds = np.log(np.array(curve.range_bounds) / longest)
    if count == 1:
        best = _lowest_on_line(cost, *bounds)
    elif count:
        grid = np.linspace(bounds[0], bounds[1], 30)
        starts = np.array(list(product(grid, repeat=count)))
        best = lowest_point(cost, starts, np.full(count, grid[1] - grid[0]), bounds, halvings=22)
    _, ((nugget, *sills),), (ranges,) = (found.tolist() for found in linear_fits(best[None]))
    structures = tuple(map(Structure, shapes, sills, ranges))
    nugget *= nugget > 1e-12 * sum(sills)  # rounding's dust would be printed
    return VariogramModel(nugget, structures, rule.anisotropy_ratio, rule.anisotropy_axis)


def _lowest_on_line(cost: Callable[[Array], Array], low: float, high: float) -> Array:
    """By ever finer grids around the best point, since many points cost little more than one."""
    for count in (200, 91, 91, 91, 91):
        grid = np.linspace(low, high, count)
        best = int(np.argmin(cost(grid[:, None])))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, count - 1)]
    return grid[best : best + 1]


def _non_negative_fits(columns: Array, target: Array, given: Array) -> tuple[Array, Array]:
    """For each matrix of columns, the least squared error and its amounts, of which those not NaN are ``given``.

    Every subset of the few columns is tried. Of equal fits the first is kept, which favours the nugget.
    """
    amounts = np.tile(np.nan_to_num(given), (len(columns), 1))
    rest, free = target - columns @ amounts[0], np.flatnonzero(np.isnan(given)).tolist()
    errors = (rest**2).sum(axis=1)
    for subset in (list(chosen) for size in (1, 2, 3) for chosen in combinations(free, size)):
        lengths = np.linalg.norm(columns[..., subset], axis=1)
        units = columns[..., subset] / lengths[:, None]
        gram = units.transpose(0, 2, 1) @ units
        distinct = np.linalg.det(gram) > 1e-10
        gram[~distinct] = np.eye(len(subset))
        solved = np.linalg.solve(gram, units.transpose(0, 2, 1) @ rest[..., None])
        error = ((rest - (units @ solved)[..., 0]) ** 2).sum(axis=1)
        better = distinct & (solved >= 0).all(axis=(1, 2)) & (error < errors * (1 - 1e-10) - 1e-24)
        errors[better], amounts[np.ix_(better, free)] = error[better], 0
        amounts[np.ix_(better, subset)] = (solved[..., 0] / lengths)[better]
    return errors, amounts


def fit_anisotropy(curves: dict[float, Curve], overall: VariogramModel, scheme: FitWeights) -> Anisotropy | None:
    """Geometric anisotropy: directions share a nugget and sills, and each has its own stretch of the ranges."""
    curves = {angle: curve for angle, curve in curves.items() if curve.can_be_fitted}
    if not curves or not overall.partial_sill:
        return None
    low, high = np.log(np.array([curve.range_bounds for curve in curves.values()]).T / overall.range)
    weights = [curve.weights(scheme, overall) for curve in curves.values()]
    size = np.linalg.norm(np.concatenate(weights)) * overall.sill

    def model_of(guess: Array, log_factor: float) -> VariogramModel:
        rise = 1 if overall.shape == Shape.LINEAR else guess[1]
        parts = (Structure(s.shape, s.sill * rise, s.range * float(np.exp(log_factor))) for s in overall.structures)
        return VariogramModel(float(guess[0] * overall.sill), tuple(parts))

    def residuals(guess: Array) -> Array:
        fitted = (
            model_of(guess, factor).gamma(curve.distance) - curve.gamma
            for factor, curve in zip(guess[2:], curves.values())
        )
        return np.concatenate([misfit * weight for misfit, weight in zip(fitted, weights)]) / size

    start = np.concatenate([[overall.nugget / overall.sill + 1e-3, 1], np.clip(0, low + 1e-6, high - 1e-6)])
    found = least_squares(residuals, start, bounds=([0, 0, *low], [np.inf, np.inf, *high]), gtol=1e-12).x
    models = tuple(model_of(found, factor) for factor in found[2:])
    major, ratio, axis = _ellipse(np.array(list(curves)), found[2:])
    warnings = []
    if open_ended := [
        f"{angle:g}°" for (angle, curve), m in zip(curves.items(), models) if m.range > curve.distance.max()
    ]:
        warnings.append(
            tr(
                "The range along {directions} lies beyond the classes, so it and the anisotropy ratio are rough. "
                "A trend in that direction looks the same.",
                directions=", ".join(open_ended),
            )
        )
    if len({angle % 180 for angle in curves}) < 3:
        warnings.append(tr("Finding the anisotropy axis takes three or more directions. Try 0, 45, 90, 135."))
    return Anisotropy(tuple(curves), models, replace(model_of(found, major), ratio=ratio, axis=axis), tuple(warnings))


def _ellipse(angles: Array, log_ranges: Array) -> tuple[float, float, float]:
    """Log of the major semi-axis, the ratio of the axes and the major's azimuth."""
    start = np.array([log_ranges.max(), np.ptp(log_ranges), np.radians(angles[log_ranges.argmax()])])

    def residuals(guess: Array) -> Array:
        turn = np.radians(angles) - guess[2]
        return guess[0] - np.log(np.hypot(np.cos(turn), np.exp(guess[1]) * np.sin(turn))) - log_ranges

    if len(set(angles % 180)) >= 3 and start[1] > 1e-9:
        start = least_squares(residuals, start, bounds=([-np.inf, 0, -np.inf], [start[0] + 0.7, np.inf, np.inf])).x
    return float(start[0]), float(np.exp(start[1])), float(np.degrees(start[2]) % 180)
