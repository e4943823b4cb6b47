"""The list of a map's clusters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..arrays import Array, ratio
from ..indicators.local_results import LocalBlock
from ..inference.corrections import passes
from ..neighbors.weights import Weights
from .grouping import group_sites, touching

CLEAR_EXCESS = 2  # standard deviations of a Poisson count; a rule of thumb that only picks the figures to quote


@dataclass(frozen=True)
class Marks:
    """For each site its class, which is 0 unless it is marked, its p-values, and the value that clusters average."""

    kinds: Array
    p: Array
    adjusted: Array
    values: Array
    z: Array | None = None


def marked_kinds(block: LocalBlock, alpha: float) -> Array:
    """Each site's class if it is significant, and else 0. Hot spots are 1 and cold spots −1, at any confidence."""
    return block.kinds * passes(block.adjusted, alpha)


def marks_of(block: LocalBlock, alpha: float) -> Marks:
    """Of a local indicator, with the values of its first variable. A raster's z-scores would be computed again."""
    z = block.z if isinstance(block.neighborhoods, Weights) else None
    return Marks(marked_kinds(block, alpha), block.p, block.adjusted, block.neighborhoods.values[0], z)


@dataclass(frozen=True)
class Clusters:
    """Each array has an item for each cluster, the strongest first. A raster lists only its strongest.

    ``adjusted`` is the smallest adjusted p-value, and ``peaks`` the position of the site that has it. ``counts`` has
    the number of clusters of each kind, listed or not. ``members`` are a layer's sites, the clearest first.
    """

    kinds: Array
    sites: Array
    means: Array
    adjusted: Array
    peaks: Array
    counts: Mapping[int, int]
    overall_mean: float
    members: Sequence[Array] = ()
    observed: Array | None = None
    expected: Array | None = None
    with_neighbors: Array | None = None  # (2, clusters): the observed and the expected count

    def __len__(self) -> int:
        return len(self.kinds)

    def compared(self, observed: Array, expected: Array, weights: Weights | None = None) -> Clusters:
        """With the sums of each site's own observed and expected counts, and with ``weights`` also the neighbors'."""
        sites, sizes = _end_to_end(self.members)
        own = replace(self, observed=_sums(observed, sites, sizes), expected=_sums(expected, sites, sizes))
        if weights is None or not len(self):
            return own
        rows = np.repeat(np.arange(len(self)), self.sites)
        held = sparse.csr_matrix((np.ones(len(sites)), (rows, sites)), shape=(len(self), len(observed)))
        around = (held + held @ weights.raw) != 0
        return replace(own, with_neighbors=np.array([around @ observed, around @ expected]))

    def rests_on_neighbors(self, index: int, direction: int) -> bool:
        """Whether a high (1) or low (−1) cluster's own figures do not show what its neighborhoods were marked for."""
        if self.observed is None or self.expected is None:
            return bool(direction * (self.means[index] - self.overall_mean) < 0)
        excess = direction * (self.observed[index] - self.expected[index])
        return bool(direction and excess < CLEAR_EXCESS * np.sqrt(self.expected[index]))

    def count_columns(self) -> dict[str, Array]:
        """``observed``, ``expected`` and ``ratio``, if there is a baseline."""
        if self.observed is None or self.expected is None:
            return {}
        return {"observed": self.observed, "expected": self.expected, "ratio": ratio(self.observed, self.expected)}

    def labels(self, n: int) -> Array:
        """For each of a layer's n sites the index of its cluster, or −1."""
        labels = np.full(n, -1, np.int64)
        if len(self.members):
            labels[np.concatenate(self.members)] = np.repeat(np.arange(len(self)), self.sites)
        return labels


def list_clusters(weights: Weights, marks: Marks, outliers: Collection[int] = ()) -> Clusters:
    """The clusters of a layer. Groups of the kinds that are ``outliers`` come last."""
    links = touching(weights, np.flatnonzero(marks.kinds))
    members = group_sites(marks.kinds, marks.p, links, outliers, marks.z)
    sites, sizes = _end_to_end(members)
    clearest = sites[np.cumsum(sizes) - sizes]
    return Clusters(
        kinds=marks.kinds[clearest],
        sites=sizes,
        means=_sums(marks.values, sites, sizes) / sizes,
        adjusted=marks.adjusted[clearest],
        peaks=weights.data.xy[clearest],
        counts=Counter(marks.kinds[clearest].tolist()),
        overall_mean=float(np.nanmean(marks.values)),
        members=members,
    )


def _end_to_end(members: Sequence[Array]) -> tuple[Array, Array]:
    """The sites of all the clusters, and how many each has."""
    return np.concatenate([np.zeros(0, np.int64), *members]), np.fromiter(map(len, members), np.int64, len(members))


def _sums(values: Array, sites: Array, sizes: Array) -> Array:
    return np.bincount(np.repeat(np.arange(len(sizes)), sizes), values[sites], len(sizes)).astype(float)
