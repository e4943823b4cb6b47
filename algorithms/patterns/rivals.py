"""Causes that can pass for clustering. Each is tested by a second envelope, which allows for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from ..arrays import Array, ratio
from .baselines import PointPattern
from .chance import Chance, Scattering
from .curves import Curves
from .gradient import fitted_gradient
from .regions import Districts

MUCH = 0.25  # of the excess of pairs; a rule of thumb, as a gradient fitted to mere clumps seldom gives more


class Cause(Enum):
    """What else can make events look clustered."""

    GRADIENT = auto()  # density changes broadly across the region
    WITHIN_AREAS = auto()  # people are not spread evenly within their areas
    REPEATS = auto()  # cases, or events near in time, share a position


@dataclass(frozen=True)
class Rival:
    """``curves`` allow for the cause. It accounts for a ``share`` of the excess pairs within the reach."""

    cause: Cause
    curves: Curves
    share: float

    @property
    def explains(self) -> bool:
        """Whether no clustering is left."""
        return self.curves.clustering is None

    @property
    def explains_much(self) -> bool:
        return self.explains or self.share > MUCH


def rival_of(
    pattern: PointPattern, chance: Chance, curves: Curves, simulate: Callable[[Chance], Array], rng: np.random.Generator
) -> Rival | None:
    """The other cause of clustering that this baseline leaves open, if the data show any sign of it."""
    if not isinstance(chance, Scattering):
        return _repeats(curves)
    if isinstance(pattern.baseline, Districts):
        districts = pattern.baseline
        if districts.at_centres:
            return None
        positions = districts.anywhere_in(districts.of_event[pattern.tested], rng)
        return _rival(Cause.WITHIN_AREAS, curves, replace(curves, observed=chance.sums_of(positions)))
    region = pattern.region
    gradient = fitted_gradient(region.xy[pattern.tested], region.pieces)
    if gradient is None:
        return None
    sloping = replace(chance, draw=region.draw(gradient.masses, pattern.tested))
    return _rival(Cause.GRADIENT, curves, replace(curves, simulated=simulate(sloping)))


def _repeats(curves: Curves) -> Rival | None:
    """If more pairs share a position than chance gives, the test without them."""
    p = (1 + np.sum(curves.simulated[:, 0] >= curves.observed[0])) / (1 + len(curves.simulated))
    if p > curves.alpha:
        return None
    is_apart = np.arange(len(curves.observed)) > 0
    apart = replace(curves, observed=curves.observed * is_apart, simulated=curves.simulated * is_apart)
    return _rival(Cause.REPEATS, curves, apart)


def _rival(cause: Cause, plain: Curves, allowing: Curves) -> Rival:
    ring = plain.clustering.ring if plain.clustering else -1
    before, after = ((each.within - each.expected_within)[ring] for each in (plain, allowing))
    return Rival(cause, allowing, float(np.clip(1 - ratio(after, before, 1.0), 0, 1)))
