"""A network, cut into stretches of about one length."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ranges
from ..data.shapes import LINE, Shapes
from .network import StreetPlaces, Streets


@dataclass(frozen=True)
class Stretches:
    """Stretch i lies on chain ``chains[i]``, from measure ``bounds[i]`` to ``bounds[i + 1]``. Junctions end them."""

    streets: Streets
    chains: Array
    bounds: Array

    def __len__(self) -> int:
        return len(self.chains)

    @property
    def lengths(self) -> Array:
        return np.diff(self.bounds)

    @cached_property
    def middles(self) -> StreetPlaces:
        """For distances between the stretches, and for their positions."""
        return self.streets.at((self.bounds[:-1] + self.bounds[1:]) / 2)

    @property
    def rows(self) -> Array:
        """The row of the line layer that draws the middle of each."""
        return self.streets.rows[self.middles.edges]

    def containing(self, places: StreetPlaces) -> Array:
        """The stretch of each place. One at a junction goes to a stretch of the edge that it was snapped to."""
        chains = self.streets.chains[places.edges]
        counts = np.bincount(self.chains)
        lasts = np.cumsum(counts) - 1
        found = np.searchsorted(self.bounds, places.measures, "right") - 1
        return np.clip(found, (lasts - counts + 1)[chains], lasts[chains])

    def totals(self, per_length: Array) -> Array:
        """For each stretch, the sum of length times a finite value of each edge, such as ``traffic[streets.rows]``."""
        measures = np.union1d(self.bounds, self.streets.measures)
        pieces = self.streets.at((measures[:-1] + measures[1:]) / 2)
        return np.bincount(self.containing(pieces), np.diff(measures) * per_length[pieces.edges], len(self))

    def shapes(self) -> Shapes:
        """A line for each, in the sites' CRS."""
        streets = self.streets
        first_edges = np.searchsorted(streets.measures, self.bounds[:-1], "right") - 1
        last_edges = np.searchsorted(streets.measures, self.bounds[1:], "left") - 1
        counts = last_edges - first_edges + 2
        stops = np.cumsum(counts)
        # Each line takes the first node of every edge, and one more vertex. Then its two ends are put right.
        edges = np.minimum(ranges(first_edges, counts), len(streets.ends) - 1)
        vertices = streets.xy[streets.ends[edges, 0]]
        vertices[stops - counts] = StreetPlaces(
            streets, first_edges, self.bounds[:-1] - streets.measures[first_edges]
        ).xy
        vertices[stops - 1] = StreetPlaces(streets, last_edges, self.bounds[1:] - streets.measures[last_edges]).xy
        return Shapes(len(self), vertices, counts, np.arange(len(self)), np.full(len(self), LINE))


def cut(streets: Streets, length: float) -> Stretches:
    """Each chain in equal stretches, as near this length as may be. A shorter chain is one stretch.

    There are at most ``streets.total_length / length`` more stretches than chains: check that against a limit first.
    """
    chain_bounds = streets.measures[streets.chain_starts]
    chain_lengths = np.diff(chain_bounds)
    counts = np.maximum(np.round(chain_lengths / length), 1).astype(np.int64)
    chains = np.repeat(np.arange(len(counts)), counts)
    starts = chain_bounds[chains] + ranges(np.zeros_like(counts), counts) * (chain_lengths / counts)[chains]
    return Stretches(streets, chains, np.append(starts, streets.total_length))
