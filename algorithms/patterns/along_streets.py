"""Streets or rivers as the ground of a pattern. A position is an edge and an offset along it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ranges
from ..streets.network import StreetPlaces, Streets
from ..streets.routes import Routes
from .pairs import NearPairs, Rings


@dataclass
class StreetGround:
    """Shortest routes, with no correction for the network's ends (Okabe and Yamada 2001)."""

    streets: Streets
    size: float
    rings: Rings

    def pairs(self, positions: Array) -> Iterator[NearPairs]:
        places = StreetPlaces(self.streets, positions[:, 0].astype(np.int64), positions[:, 1])
        every = np.arange(len(places))
        for first, second, distances in Routes.among(places).within(self.rings.farthest):
            once = first < second
            entries = first[once].astype(np.int64) * len(places) + second[once]
            yield NearPairs(every, every, entries, self.rings.of(distances[once]), np.ones(len(entries)))


@dataclass(frozen=True)
class EdgePieces:
    """Each starts at an offset along an edge."""

    edges: Array
    offsets: Array
    sizes: Array
    centres: Array

    def within(self, chosen: Array, rng: np.random.Generator) -> Array:
        offsets = self.offsets[chosen] + rng.random(len(chosen)) * self.sizes[chosen]
        return np.column_stack([self.edges[chosen], offsets])


def edge_pieces(streets: Streets, nodes: Array, longest: float) -> EdgePieces:
    """The edges in parts no longer than this. ``nodes`` has the network's nodes on the plane."""
    counts = np.maximum(np.ceil(streets.lengths / longest), 1).astype(np.int64)
    edges = np.repeat(np.arange(len(counts)), counts)
    numbers = ranges(np.zeros_like(counts), counts)
    sizes = (streets.lengths / counts)[edges]
    first, second = nodes[streets.ends[edges].T]
    centres = first + (second - first) * ((numbers + 0.5) / counts[edges])[:, None]
    return EdgePieces(edges, numbers * sizes, sizes, centres)
