"""Ripley's K, L and the pair correlation, with one global test."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, ratio
from ..errors import AnalysisError
from ..inference.permutations import generator, monte_carlo
from ..lengths import length_text
from ..options import Significance
from ..progress import Progress, silent
from .baselines import PointPattern
from .chance import Chance
from .curves import Curves, Departure
from .pairs import Rings
from .rivals import Cause, Rival, rival_of

USUAL_STEPS = 50
LEAST_RINGS = 200  # the scale is read from so many, however few steps the table has
MANY_MAPS = 999
FEW_MAPS = 199  # where a map has more than QUICK_PAIRS, and for a second test
QUICK_PAIRS = 100_000
PAIR_SECONDS = 3e-8  # roughly, on one core
EVENT_SECONDS = 2e-6
MAP_SECONDS = 5e-4
_PAIRS_IN_A_CALL = 20  # with fewer than so many times THREADED_SIZE pairs in a map, threads only queue


@dataclass(frozen=True)
class Ripley:
    """``k_of_pair`` is what one pair adds to K. ``rival`` is another cause of any clustering, with its own test."""

    pattern: PointPattern
    curves: Curves
    k_of_pair: float
    rival: Rival | None
    significance: Significance

    @property
    def n(self) -> int:
        return int(self.pattern.is_case.sum())

    @property
    def maps(self) -> int:
        return len(self.curves.simulated)

    @property
    def p_global(self) -> float:
        return self.curves.envelope.p

    @property
    def p_adjusted(self) -> float:
        return self.rival.curves.envelope.p if self.rival else self.p_global

    @property
    def clustering(self) -> Departure | None:
        """Where a gradient gives much of the excess, it is what is left beyond the gradient, if any is."""
        found = self.curves.clustering
        if self.rival and self.rival.cause == Cause.GRADIENT and self.rival.explains_much:
            return self.rival.curves.clustering or found
        return found

    @property
    def regularity(self) -> Departure | None:
        return self.curves.regularity

    @property
    def verdict(self) -> str:
        """One of clustered, regular, both and random. It is for scripts, and so is not translated."""
        if self.clustering:
            return "both" if self.regularity else "clustered"
        return "regular" if self.regularity else "random"

    @property
    def reach(self) -> float | None:
        """Of the clustering, or else of the regularity."""
        departure = self.clustering or self.regularity
        return departure.reach if departure else None

    @property
    def distances(self) -> Array:
        return self.curves.rings.radii[self.curves.steps]

    def l_of(self, pairs: Array) -> Array:
        """√(K/π) − distance, from the pairs within each step. Along streets, K by chance stands for π distance²."""
        if self.pattern.on_streets:
            return self.distances * (np.sqrt(ratio(pairs, self.curves.expected_within[self.curves.steps], 1.0)) - 1)
        return np.sqrt(pairs * self.k_of_pair / np.pi) - self.distances

    def columns(self) -> dict[str, Array]:
        """``lower``, ``upper`` and ``expected`` are on the scale of ``l``."""
        curves = self.curves
        within = curves.within[curves.steps]
        return {
            "distance": self.distances,
            "k": within * self.k_of_pair,
            "l": self.l_of(within),
            "g": curves.pair_correlation[curves.steps],
            "lower": self.l_of(curves.envelope.lower),
            "upper": self.l_of(curves.envelope.upper),
            "expected": self.l_of(curves.expected_within[curves.steps]),
        }


def ripley(
    pattern: PointPattern,
    distance: float | None,
    steps: int | None,
    significance: Significance,
    progress: Progress = silent,
) -> Ripley:
    """K(r) = |W| / (n (n − 1)) × Σ over ordered pairs within r of |W| / |W ∩ (W + xᵢ − xⱼ)| (Ripley 1977, Ohser 1983).

    It is taken at equal ``steps`` up to ``distance``, in the observed pattern and in maps simulated from its baseline.
    """
    rings, stride = _rings(pattern, distance, steps or USUAL_STEPS)
    work = pattern.work_within(rings.distance)
    maps = _map_count(significance, work, len(pattern.tested), rings.count)
    correcting, testing, retesting = progress.split(1, 20, 8)
    ground = pattern.region.ground(rings, correcting)
    rng = generator(significance.seed, 0, 1)
    chance = pattern.chance(ground, rng, progress.check_only)

    def simulate(model: Chance, count: int, part: Progress) -> Array:
        size = 1 + int(work) // _PAIRS_IN_A_CALL
        return monte_carlo(lambda each: model.simulated(each, part.check_only), size, count, significance.seed, part)

    observed = chance.observed(progress.check_only)
    curves = Curves(rings, stride, observed, simulate(chance, maps, testing), chance.n, significance.alpha)
    _require_near_pairs(pattern, curves)
    rival = None
    if curves.clustering:
        fewer = min(maps, max(FEW_MAPS, _least_maps(significance)))
        rival = rival_of(pattern, chance, curves, lambda model: simulate(model, fewer, retesting), rng)
    return Ripley(pattern, curves, ground.size / chance.all_pairs, rival, significance)


def _rings(pattern: PointPattern, distance: float | None, steps: int) -> tuple[Rings, int]:
    """The rings, and how many of them make a step."""
    if distance is not None and not 0 < distance < math.inf:
        raise AnalysisError(tr("The largest distance must be above 0. Leave it empty to have one chosen."))
    limits.require_within(steps, limits.CLASSES, tr("distance classes"), tr("Use fewer."))
    distance = distance or pattern.usual_distance()
    _require_far_pairs(pattern, distance / steps)
    pattern.require_room(distance)
    stride = math.ceil(LEAST_RINGS / steps)
    return Rings(distance, steps * stride), stride


def _require_far_pairs(pattern: PointPattern, step: float) -> None:
    region = pattern.region
    span = float(np.hypot(*np.ptp(region.xy, axis=0)))
    if 0 < span <= step and step > region.usual_distance:
        raise AnalysisError(
            tr(
                "Every pair of sites falls in one class: the first step is {step}, and the events span {span}. Check "
                "the units of the largest distance, or leave it empty.",
                step=length_text(step, region.plane.unit),
                span=length_text(span, region.plane.unit),
            )
        )


def _require_near_pairs(pattern: PointPattern, curves: Curves) -> None:
    if not (curves.observed.any() or curves.simulated.any()):
        raise AnalysisError(
            tr(
                "No pair of sites falls in any class: none is within {distance}, here or in a simulated map. Use a "
                "longer largest distance, and check the units.",
                distance=length_text(curves.rings.distance, pattern.region.plane.unit),
            )
        )


def _least_maps(significance: Significance) -> int:
    return math.ceil(1 / significance.alpha - 1 - 1e-9)


def _map_count(significance: Significance, pairs: float, events: int, rings: int) -> int:
    least = _least_maps(significance)
    maps = significance.permutations
    if maps is None:
        maps = max(MANY_MAPS if pairs <= QUICK_PAIRS else FEW_MAPS, least)
    if maps < least:
        raise AnalysisError(
            tr(
                "A test at the level {alpha:g} needs at least {least:,} simulated maps. Ask for more (PERMUTATIONS), "
                "or leave their number empty.",
                alpha=significance.alpha,
                least=least,
            )
        )
    remedy = tr("Use fewer simulated maps, or a shorter largest distance.")
    limits.require_room_for_null(maps, rings, remedy)
    limits.require_time(maps * (MAP_SECONDS + events * EVENT_SECONDS + pairs * PAIR_SECONDS), remedy)
    return maps
