"""Nested, anisotropic variogram models, after Legendre and Legendre (1998)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..distances.space import Space
from ..distances.sphere import local_axes
from ..errors import AnalysisError
from ..lengths import amount_text, length_text
from ..options import LEAST_SMOOTHNESS, MOST_SMOOTHNESS, ModelRule, Shape
from ..phrases import phrased
from .functions import CorrelationFunction, function_of

_SMOOTH_MATERN = 2  # from this smoothness on, it is nearly as ill-conditioned as the Gaussian model


@dataclass(frozen=True)
class Structure:
    """For a linear structure, which has no sill, ``sill`` is the rise over the distance ``range``."""

    shape: Shape
    sill: float
    range: float
    smoothness: float = ModelRule.smoothness  # of a Matérn structure

    def __post_init__(self) -> None:
        if self.shape != Shape.MATERN:  # so that structures that are the same compare equal
            object.__setattr__(self, "smoothness", ModelRule.smoothness)

    @property
    def function(self) -> CorrelationFunction:
        return function_of(self.shape, self.smoothness)

    @property
    def label(self) -> str:
        if self.shape == Shape.MATERN:
            return tr("Matérn (smoothness {smoothness:g})", smoothness=self.smoothness)
        return self.shape.label

    @property
    def is_smooth(self) -> bool:
        """Whether kriging with it and no nugget gives nearly singular systems."""
        if self.shape == Shape.MATERN:
            return self.smoothness >= _SMOOTH_MATERN
        return self.shape in (Shape.GAUSSIAN, Shape.HOLE_EFFECT)


@dataclass(frozen=True)
class VariogramModel:
    """γ(h) = nugget + Σ sill × (1 − correlation(h / range)) over the nested structures.

    Ranges hold along ``axis`` (degrees clockwise from north), and are ``ratio`` times shorter across it.
    """

    nugget: float
    structures: tuple[Structure, ...] = ()
    ratio: float = 1.0
    axis: float = 0.0

    @property
    def shape(self) -> Shape:
        return self.structures[0].shape if self.structures else Shape.NUGGET

    @property
    def partial_sill(self) -> float:
        return self.structures[0].sill if self.structures else 0.0

    @property
    def range(self) -> float:
        return self.structures[0].range if self.structures else 0.0

    @property
    def sill(self) -> float:
        return self.nugget + sum(structure.sill for structure in self.structures)

    @property
    def name(self) -> str:
        return " + ".join(structure.label for structure in self.structures) or Shape.NUGGET.label

    @property
    def key(self) -> str:
        """The name for scripts, which is never translated."""
        return " + ".join(part.shape.key for part in self.structures) or "nugget"

    def describe(self, unit: str) -> str:
        parts = [tr("nugget {nugget}", nugget=amount_text(self.nugget, 4))]
        for part in self.structures:
            if part.shape == Shape.LINEAR:
                parts.append(tr("linear with slope {slope:.4g} per {unit}", slope=part.sill / part.range, unit=unit))
            else:
                parts.append(
                    tr(
                        "{shape} with partial sill {sill} and range {range}",
                        shape=part.label,
                        sill=amount_text(part.sill, 4),
                        range=length_text(part.range, unit),
                    )
                )
        if self.ratio != 1:
            parts.append(tr("anisotropy ratio {ratio:.3g} along {axis:.0f}°", ratio=self.ratio, axis=self.axis))
        return phrased("; ".join(parts), self._phrase(unit))

    def _phrase(self, unit: str) -> str:
        parts = [tr("a nugget of {nugget}", nugget=amount_text(self.nugget, 4))]
        for part in self.structures:
            sizes = tr(
                "partial sill {sill}, range {range}",
                sill=amount_text(part.sill, 4),
                range=length_text(part.range, unit),
            )
            if part.shape == Shape.LINEAR:
                sizes = tr("slope {slope:.4g} per {unit}", slope=part.sill / part.range, unit=unit)
            shape = part.label if part.label.startswith(("Gauss", "Matérn")) else part.label.lower()
            parts.append(tr("one {shape} structure ({sizes})", shape=shape, sizes=sizes))
        phrase = tr("{first} and {last}", first=", ".join(parts[:-1]), last=parts[-1]) if self.structures else parts[0]
        if self.ratio == 1:
            return phrase
        return tr(
            "{model}, with an anisotropy ratio of {ratio:.3g} along {axis:.0f}°",
            model=phrase,
            ratio=self.ratio,
            axis=self.axis,
        )

    def gamma(self, distance: Array) -> Array:
        """The semivariance of two distinct observations, which is the nugget at distance 0."""
        total = np.full(np.shape(distance), self.nugget, float)
        for structure in self.structures:
            total += structure.sill * structure.function.semivariance(distance / structure.range)
        return total

    def as_rule(self) -> ModelRule:
        """The rule that gives this model, of at most two structures, and leaves nothing to fit."""
        if not self.structures:
            return ModelRule(Shape.NUGGET, self.nugget)
        rule = ModelRule(self.shape, self.nugget, self.partial_sill, self.range)
        rule = replace(rule, anisotropy_ratio=self.ratio, anisotropy_axis=self.axis)
        for second in self.structures[1:]:
            rule = replace(rule, second_shape=second.shape, second_partial_sill=second.sill, second_range=second.range)
        for structure in self.structures:
            if structure.shape == Shape.MATERN:
                rule = replace(rule, smoothness=structure.smoothness)
        return rule

    def scaled(self, factor: float) -> VariogramModel:
        """With every semivariance multiplied."""
        structures = tuple(replace(part, sill=part.sill * factor) for part in self.structures)
        return replace(self, nugget=self.nugget * factor, structures=structures)

    def stretch(self, space: Space) -> Array:
        """The linear map of a space's points after which straight distances feed ``gamma``.

        On a globe these are chords, for which a model that is valid in three dimensions stays valid.
        """
        east, north = np.eye(2) if space.is_planar else local_axes(space.points)[:2]
        across = np.cos(np.radians(self.axis)) * east - np.sin(np.radians(self.axis)) * north
        return np.eye(len(across)) + (self.ratio - 1) * np.outer(across, across)


def check_rule(rule: ModelRule) -> None:
    """Refuses parameters that no model can have."""
    if not LEAST_SMOOTHNESS <= rule.smoothness <= MOST_SMOOTHNESS:
        raise AnalysisError(
            tr(
                "The smoothness must lie between {least:g} and {most:g}. Usual ones are 0.5, 1.5 and 2.5.",
                least=LEAST_SMOOTHNESS,
                most=MOST_SMOOTHNESS,
            )
        )
    settable = (rule.nugget, rule.partial_sill, rule.range, rule.second_partial_sill, rule.second_range)
    amounts = [amount for amount in settable if amount is not None]
    no_range = (rule.range == 0 and rule.shape != Shape.NUGGET) or (
        rule.second_range == 0 and rule.has_second_structure
    )
    if not all(0 <= amount < np.inf for amount in amounts) or no_range or not 1 <= rule.anisotropy_ratio < np.inf:
        raise AnalysisError(
            tr(
                "The nugget and partial sill must be 0 or more, the range above 0, and the anisotropy ratio 1 or "
                "more. Correct them."
            )
        )


def given_model(rule: ModelRule) -> VariogramModel | None:
    """The model, if the rule leaves nothing to fit."""
    check_rule(rule)
    if rule.shape == Shape.NUGGET and rule.nugget is not None:
        return VariogramModel(rule.nugget)
    if rule.shape == Shape.BEST_FIT or rule.nugget is None or rule.partial_sill is None or rule.range is None:
        return None
    structures = [Structure(rule.shape, rule.partial_sill, rule.range, rule.smoothness)]
    if rule.second_shape and rule.has_second_structure:
        if rule.second_partial_sill is None or rule.second_range is None:
            return None
        structures.append(Structure(rule.second_shape, rule.second_partial_sill, rule.second_range, rule.smoothness))
    return VariogramModel(rule.nugget, tuple(structures), rule.anisotropy_ratio, rule.anisotropy_axis)


def require_valid_in_plane(shape: Shape | None, bounded: bool = False) -> None:
    """Refuses a shape that is valid only along a line, and if it must be ``bounded``, one with no sill."""
    if shape and (shape == Shape.LINEAR_WITH_SILL or (bounded and shape == Shape.LINEAR)):
        raise AnalysisError(
            tr(
                "The model “{shape}” is not a valid covariance in two dimensions. Choose the spherical model, which "
                "is close to it.",
                shape=shape.label,
            )
        )
