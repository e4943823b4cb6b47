"""Surges: steps in which a place has more events than its own past would give it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, ratio
from ..neighbors.network import Neighborhoods
from ..neighbors.weights import Weights
from .counts import CountTable, RegionCounts
from .seasons import MONTHS, MonthCycle

ALONE = -1
WITH_NEIGHBORS = -2
PARTNERS = 6  # the nearest neighbors that a site is paired with, as a surge may lie across a border
LISTED_SURGES = 10
_LEAST_Z = 2  # a smaller excess passes no correction, and is not worth its exact tail


@dataclass(frozen=True)
class Surges:
    """The strongest surge of each site. ``p`` allows for the steps and regions that it was chosen from.

    ``partner`` is the site that it was counted with, or ``ALONE``, or ``WITH_NEIGHBORS``.
    """

    p: Array
    step: Array
    observed: Array
    expected: Array
    partner: Array


@dataclass(frozen=True)
class Surge:
    """``site`` counts through all the data, ``cell`` is a raster's row and column, and ``p`` is adjusted."""

    site: int
    xy: Array
    cell: Array | None
    step: int
    observed: float
    expected: float
    partner: int
    raw_p: float
    p: float


def surges_of(table: CountTable, neighborhoods: Neighborhoods, cycle: MonthCycle | None, is_seasonal: Array) -> Surges:
    """Test each step against the earlier ones, for each site alone, with one near neighbor, and with all its neighbors.

    A site that ``is_seasonal`` is compared only with the same time of earlier years. Each of the three kinds of region
    has an equal part of the level, by Bonferroni's inequality.
    """
    alone = table.alone(neighborhoods)
    steps, sites = alone.observed.shape
    phases = np.zeros(steps, np.int64) if cycle is None else cycle.phases
    # A site shares in its neighbors' surge only if it has more than usual itself.
    own_excesses = _against_past(alone, phases, is_seasonal)
    takes_part = np.array([count * past_weight > past * weight for count, past, weight, past_weight in own_excesses])
    best = Surges(
        np.ones(sites), np.zeros(sites, np.int16), np.zeros(sites), np.zeros(sites), np.full(sites, ALONE, np.int32)
    )
    for regions, partners, tries in _regions(table, neighborhoods, alone):
        for step, (count, past, weight, past_weight) in enumerate(_against_past(regions, phases, is_seasonal)):
            p = _excess_p(regions, count, past, weight, past_weight) * tries * (steps - 1)
            better = np.flatnonzero((p < best.p) & takes_part[step])
            best.p[better] = p[better]
            best.step[better] = step
            best.observed[better] = count[better]
            best.expected[better] = past[better] * weight[better] / past_weight[better]
            best.partner[better] = partners[better]
    return best


def strongest_apart(surges: Sequence[Surge], are_near: Array) -> list[Surge]:
    """The strongest first, without those next to a stronger one of the same step. ``are_near`` is (surges, surges)."""
    order = sorted(range(len(surges)), key=lambda at: (surges[at].raw_p, surges[at].site))
    kept = []
    for rank, at in enumerate(order):
        is_echo = any(are_near[at, other] and surges[other].step == surges[at].step for other in order[:rank])
        if not is_echo:
            kept.append(surges[at])
    return kept[:LISTED_SURGES]


def _regions(
    table: CountTable, neighborhoods: Neighborhoods, alone: RegionCounts
) -> Iterator[tuple[RegionCounts, Array, int]]:
    """Each with its sites' partners, and the factor that its p-values take."""
    sites = len(neighborhoods.count)
    kinds = 3 if isinstance(neighborhoods, Weights) else 2
    yield alone, np.full(sites, ALONE), kinds
    if isinstance(neighborhoods, Weights):
        for partners in _nearest_neighbors(neighborhoods):
            yield alone.joined(partners), partners, kinds * PARTNERS
    yield table.around(neighborhoods), np.full(sites, WITH_NEIGHBORS), kinds


def _nearest_neighbors(weights: Weights) -> Array:
    """The nearest other sites, of shape (partners, sites)."""
    xy = weights.data.xy
    nearest = cKDTree(xy).query(xy, min(PARTNERS + 1, len(xy)))[1].T
    # Where sites share a position, a site need not come first among its own nearest.
    return np.where(nearest[1:] == np.arange(len(xy)), nearest[0], nearest[1:])


def _against_past(regions: RegionCounts, phases: Array, is_seasonal: Array) -> Iterator[tuple[Array, ...]]:
    """For each step: its counts, the sums of the earlier ones, its weights, and the sums of the earlier ones."""
    seasonal = np.flatnonzero(is_seasonal)
    past = np.zeros((2, len(is_seasonal)))
    past_by_phase = np.zeros((MONTHS, 2, len(seasonal)))
    for step, phase in enumerate(phases):
        now = np.array([regions.observed[step], regions.weights[step]], float)
        compared = past.copy()
        compared[:, seasonal] = past_by_phase[phase]
        yield now[0], compared[0], now[1], compared[1]
        past += now
        past_by_phase[phase] += now[:, seasonal]


def _excess_p(regions: RegionCounts, count: Array, past: Array, weight: Array, past_weight: Array) -> Array:
    total = count + past
    total_weight = weight + past_weight
    chance = ratio(weight, total_weight, 1.0)
    variance = total * chance * (1 - chance) * np.minimum(regions.dispersion, 1)
    if regions.is_exact:
        variance *= 1 - ratio(total, total_weight, 0.0)
    at = np.flatnonzero((count - total * chance > _LEAST_Z * np.sqrt(np.maximum(variance, 0))) & (past_weight > 0))
    p = np.ones(len(count))
    p[at] = regions.take(at).tails(count[at], total[at], weight[at], total_weight[at])[0]
    return p
