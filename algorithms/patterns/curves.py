"""Reads a verdict and a scale from the pairs of an observed pattern and of simulated ones."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, ratio
from .envelope import Envelope, global_envelope
from .pairs import Rings

SMOOTHING = 0.2  # the pair correlation at a distance takes the pairs within this share of it, to either side
WEAK_CORRELATION = 1.5  # a rule of thumb: above it, clustering goes on even if the clumps are too few to show that


@dataclass(frozen=True)
class Departure:
    """Clustering or regularity. Within ``reach``, which ends that ``ring``, lie ``ratio`` times the pairs of chance.

    If it ``goes_on``, the pair correlation has not come back to 1 by the largest distance.
    """

    ring: int
    reach: float
    ratio: float
    goes_on: bool


@dataclass(frozen=True)
class Curves:
    """The corrected pairs in each ring: ``observed``, and a row for each ``simulated`` map.

    The test and the table use every ``stride``-th ring; the scale is read from them all. ``n`` counts the events.
    """

    rings: Rings
    stride: int
    observed: Array
    simulated: Array
    n: int
    alpha: float

    @property
    def steps(self) -> slice:
        """The rings that end a step of the table."""
        return slice(self.stride, None, self.stride)

    @cached_property
    def within(self) -> Array:
        return np.cumsum(self.observed)

    @cached_property
    def simulated_within(self) -> Array:
        return np.cumsum(self.simulated, axis=1)

    @cached_property
    def expected_within(self) -> Array:
        return self.simulated_within.mean(axis=0)

    @cached_property
    def envelope(self) -> Envelope:
        return global_envelope(self.within[self.steps], self.simulated_within[:, self.steps], self.alpha)

    @cached_property
    def pair_correlation(self) -> Array:
        """The pairs at about each distance, over their mean in the simulated maps. Ring 0 is left out."""
        return ratio(self._around(self.within), self._around(self.expected_within))

    def _around(self, within: Array) -> Array:
        rings = np.arange(self.rings.count + 1)
        half = np.maximum(np.rint(SMOOTHING * rings), 1).astype(np.int64)
        return within[..., np.minimum(rings + half, self.rings.count)] - within[..., np.maximum(rings - half, 0)]

    @cached_property
    def clump_sizes(self) -> Array:
        """One more than the most neighbors that an event has beyond chance, at or below each distance."""
        return 1 + np.maximum.accumulate(np.maximum(2 * (self.within - self.expected_within) / self.n, 0))

    @cached_property
    def clustering(self) -> Departure | None:
        return self._departure(1, self.envelope.is_above)

    @cached_property
    def regularity(self) -> Departure | None:
        """Beyond clustering it must pass a wider bound: K varies m times as much if events come in clumps of m."""
        envelope = self.envelope
        follows_clustering = np.cumsum(envelope.is_above) > 0
        is_clear = envelope.departure < -self.clump_sizes[self.steps]
        return self._departure(-1, envelope.is_below & (is_clear | ~follows_clustering))

    def _lasts(self, holds: Array) -> Array:
        """Whether it holds from each ring on, for a fifth of its distance. Rounded positions leave narrower gaps."""
        rings = np.arange(len(holds))
        ends = np.minimum(np.rint((1 + SMOOTHING) * rings).astype(np.int64), self.rings.count)
        failures = np.append(0, np.cumsum(~holds))
        return failures[ends + 1] == failures[rings]

    def _departure(self, sign: int, is_outside: Array) -> Departure | None:
        """From where the pair correlation departs most clearly, until it stays within a standard error of 1.

        The error is that of the simulated maps, times the clumps' size where the clustering is weak.
        """
        if not is_outside.any():
            return None
        excess = self._around(self.within - self.expected_within)
        error = np.maximum(self._around(self.simulated_within).std(axis=0), 1)
        z = sign * excess / error
        furthest = self.stride * (1 + int(np.argmax(np.abs(self.envelope.departure) * is_outside)))
        clearest = 1 + int(np.argmax(z[1 : furthest + 1]))
        is_weak = (sign > 0) & (self.pair_correlation <= WEAK_CORRELATION)
        has_faded = self._lasts(z <= np.where(is_weak, self.clump_sizes, 1))[clearest:]
        end = clearest + int(has_faded.argmax()) if has_faded.any() else self.rings.count
        share = float(ratio(self.within[end], self.expected_within[end], np.inf))
        return Departure(end, float(self.rings.radii[end]), share, not has_faded.any())
