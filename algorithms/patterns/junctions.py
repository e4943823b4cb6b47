"""Events that were recorded at their nearest junction. Chance puts as many there, or the blocks would be a pattern."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from ..arrays import Array
from ..streets.network import StreetPlaces, Streets
from .along_streets import EdgePieces

# Rules of thumb. An event is at a junction within so many metres, and within this share of the length for each one.
JUNCTION_METRES = 1.0
JUNCTION_SHARE = 0.005
HEAPING_LEVEL = 0.001  # of the test that junctions hold no more events than their length of line would


@dataclass(frozen=True)
class Junctions:
    """The nodes where three or more edges meet, rising. Each has one position, at the end of one of its edges."""

    streets: Streets
    nodes: Array
    positions: Array

    def chances(self, pieces: EdgePieces, masses: Array) -> Array:
        """Each junction's mass: half that of each chain of edges that it ends."""
        of_chain = np.bincount(self.streets.chains[pieces.edges], masses)
        return np.bincount(self.streets.chain_ends.ravel(), np.repeat(of_chain / 2, 2), len(self.streets.xy))[
            self.nodes
        ]


def junctions_of(streets: Streets) -> Junctions:
    """Dead ends and bends are none."""
    nodes, firsts = np.unique(streets.ends.ravel(), return_index=True)
    is_junction = streets.degrees[nodes] > 2
    edges, sides = np.divmod(firsts[is_junction], 2)
    return Junctions(streets, nodes[is_junction], np.column_stack([edges, sides * streets.lengths[edges]]))


def moved_to_junctions(places: StreetPlaces) -> tuple[StreetPlaces, Array]:
    """If events heap at junctions: the places with those exactly on them, and which they are. Else none moves."""
    streets = places.streets
    junctions = junctions_of(streets)
    length_each = streets.total_length / max(len(junctions.nodes), 1)
    tolerance = min(JUNCTION_METRES / streets.ruler.unit_metres, JUNCTION_SHARE * length_each)
    to_end = streets.lengths[places.edges] - places.offsets
    nearest = streets.ends[places.edges, (to_end < places.offsets).astype(np.int64)]
    is_at = (np.minimum(places.offsets, to_end) <= tolerance) & (streets.degrees[nearest] > 2)
    share = tolerance * streets.degrees[junctions.nodes].sum() / streets.total_length
    if not is_at.any() or bdtrc(is_at.sum() - 1, len(places), share) > HEAPING_LEVEL:
        return places, np.zeros(len(places), bool)
    positions = np.column_stack([places.edges, places.offsets])
    positions[is_at] = junctions.positions[np.searchsorted(junctions.nodes, nearest[is_at])]
    return StreetPlaces(streets, positions[:, 0].astype(np.int64), positions[:, 1]), is_at
