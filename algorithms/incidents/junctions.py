"""Crashes gather at all junctions, and geocoders put other events there. So junctions have a baseline of their own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ratio
from ..baselines.tails import binomial_tails
from ..streets.network import StreetPlaces
from ..streets.stretches import Stretches

LEAST_ARMS = 3
GATHERING_LEVEL = 0.005  # of the test of each band, of which there are several
# Rules of thumb for how far a junction's zone may reach along its arms.
WIDEST_ZONE_METRES = 50.0
WIDEST_ZONE_SHARE = 1 / 3  # of the median distance between junctions
_BANDS = 7  # each ends half as far from the junction as the one before
_FITTING_ROUNDS = 60


@dataclass(frozen=True)
class Gathering:
    """The events within ``radius`` of a junction, which ``is_near`` marks, are counted on its shortest stretch.

    ``sites`` has each event's stretch, and ``exposure`` each stretch's expected events, with those of its junctions.
    """

    radius: float
    is_near: Array
    sites: Array
    exposure: Array


@dataclass(frozen=True)
class _Arms:
    """The two ends of each chain. All arrays are (chains, 2), but ``bounds``, which has the chains' measures.

    ``reaches`` is how much of the chain is nearer to this junction than to another, and 0 at a dead end.
    """

    nodes: Array
    stretches: Array
    reaches: Array
    bounds: Array

    @classmethod
    def of(cls, stretches: Stretches, is_used: Array) -> _Arms:
        streets = stretches.streets
        counts = np.bincount(stretches.chains)
        stops = np.cumsum(counts)
        outermost = np.column_stack([stops - counts, stops - 1])
        bounds = streets.measures[streets.chain_starts]
        is_junction = (streets.degrees[streets.chain_ends] >= LEAST_ARMS) & is_used[outermost]
        reaches = ratio(np.diff(bounds), is_junction.sum(axis=1), 0.0)[:, None] * is_junction
        return cls(streets.chain_ends, outermost, reaches, bounds)

    def nearest(self, places: StreetPlaces) -> tuple[Array, Array]:
        """Each place's nearest junction along its chain, and the distance, which is infinite if there is none."""
        chains = places.streets.chains[places.edges]
        distances = np.abs(np.column_stack([self.bounds[chains], self.bounds[chains + 1]]) - places.measures[:, None])
        distances[self.reaches[chains] == 0] = np.inf
        return self.nodes[chains, distances.argmin(axis=1)], distances.min(axis=1)

    def lengths_beyond(self, stretches: Stretches, radius: float) -> Array:
        """Of each stretch, how much is farther than the radius from a junction."""
        zones = np.minimum(self.reaches, radius)
        starts = (self.bounds[:-1] + zones[:, 0])[stretches.chains]
        stops = (self.bounds[1:] - zones[:, 1])[stretches.chains]
        return (np.minimum(stretches.bounds[1:], stops) - np.maximum(stretches.bounds[:-1], starts)).clip(min=0)


def gathering_at_junctions(stretches: Stretches, traffic: Array, places: StreetPlaces) -> Gathering | None:
    """None unless the events are denser near junctions. ``traffic`` is by stretch, and 0 for one that is not used.

    The events near junctions are shared out among the junctions, and the others over the rest of the lines.
    """
    arms = _Arms.of(stretches, traffic > 0)
    if len(np.unique(arms.nodes[arms.reaches > 0])) < 2:
        return None
    nodes, distances = arms.nearest(places)
    radius = _zone_radius(stretches, traffic, arms, distances)
    if radius is None:
        return None
    is_near = distances <= radius
    between = traffic * arms.lengths_beyond(stretches, radius)
    hosts = _shortest_stretches(stretches, arms)
    counts = np.bincount(nodes[is_near], minlength=len(hosts))
    at_junctions = _fitted_mixture(counts, _draws_of_junctions(arms, traffic, radius, len(hosts)))
    exposure = (~is_near).sum() * between / between.sum() + np.bincount(hosts, at_junctions, len(stretches))
    return Gathering(radius, is_near, np.where(is_near, hosts[nodes], stretches.containing(places)), exposure)


def _zone_radius(stretches: Stretches, traffic: Array, arms: _Arms, distances: Array) -> float | None:
    """The outer edge of the farthest band around the junctions that has more events than the lines beyond it."""
    usual_gap = 2 * float(np.median(arms.reaches[arms.reaches > 0]))
    widest = min(WIDEST_ZONE_METRES / stretches.streets.ruler.unit_metres, WIDEST_ZONE_SHARE * usual_gap)
    radii = widest / 2.0 ** np.arange(_BANDS)
    events_beyond = np.array([*((distances > radius).sum() for radius in radii), len(distances)])
    exposure_beyond = np.array([(traffic * arms.lengths_beyond(stretches, radius)).sum() for radius in [*radii, 0]])
    band_shares = ratio(np.diff(exposure_beyond), exposure_beyond[1:], 1.0).clip(0, 1)
    p = binomial_tails(np.diff(events_beyond), events_beyond[1:], band_shares)[0]
    is_dense = p <= GATHERING_LEVEL
    return float(radii[is_dense.argmax()]) if is_dense.any() else None


def _shortest_stretches(stretches: Stretches, arms: _Arms) -> Array:
    """By node, the shortest stretch that ends there. It is 0 for a node that is no junction."""
    nodes = arms.nodes[arms.reaches > 0]
    ending = arms.stretches[arms.reaches > 0]
    order = np.argsort(stretches.lengths[ending], kind="stable")
    junctions, firsts = np.unique(nodes[order], return_index=True)
    hosts = np.zeros(len(stretches.streets.xy), np.int64)
    hosts[junctions] = ending[order][firsts]
    return hosts


def _draws_of_junctions(arms: _Arms, traffic: Array, radius: float, node_count: int) -> Array:
    """The ways in which a junction may draw events, of shape (ways, nodes), each times its traffic.

    All junctions draw alike; or by their arms beyond two, as crashes do; or by the length of line that is nearest to
    them, as from a geocoder; or by the length within their zone, as any line does.
    """
    is_arm = arms.reaches > 0
    nodes = arms.nodes[is_arm]
    reaches = arms.reaches[is_arm]
    arm_traffic = traffic[arms.stretches[is_arm]]
    arm_counts = np.bincount(nodes, minlength=node_count)
    mean_traffic = ratio(np.bincount(nodes, arm_traffic, node_count), arm_counts, 0.0)
    return np.array(
        [
            mean_traffic,
            mean_traffic * np.maximum(arm_counts - 2, 1),
            np.bincount(nodes, arm_traffic * reaches, node_count),
            np.bincount(nodes, arm_traffic * np.minimum(reaches, radius), node_count),
        ]
    )


def _fitted_mixture(counts: Array, ways: Array) -> Array:
    """The expected counts under the likeliest mixture of the ways, by the EM algorithm."""
    chances = ways / ways.sum(axis=1, keepdims=True)
    seen = chances[:, counts > 0]
    seen_counts = counts[counts > 0]
    totals = np.full(len(ways), counts.sum() / len(ways))
    for _ in range(_FITTING_ROUNDS):
        totals = totals * (seen @ (seen_counts / (totals @ seen)))
    return totals @ chances
