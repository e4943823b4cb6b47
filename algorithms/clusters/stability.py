"""Which clusters are still found under other reasonable choices of neighbors, or of cells."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..connecting import connect
from ..errors import AnalysisError
from ..grids.stencil import Stencil
from ..grids.strips import Strip
from ..indicators.local_analysis import analyse_locally
from ..indicators.local_indicators import LocalIndicator
from ..indicators.local_results import LocalBlock, LocalResult
from ..neighbors.network import Network
from ..neighbors.weights import Weights
from ..options import NeighborRule, Neighbors, Significance
from ..progress import Progress
from .listing import marked_kinds

# Rules of thumb for what an analyst might as well have chosen.
OTHER_CHOICES = 6
COUNT_FACTORS = (2 / 3, 1, 4 / 3, 2, 1 / 2, 5 / 3)  # times the usual number of neighbors, the likeliest first
OTHER_CELLS = ((1, 0.5), (1, 0.25), (0.7, 0), (0.85, 0.25), (1.2, 0.5), (1.4, 0))  # factor of size, shift in cells
FEWEST_NEIGHBORS = 4
MOST_ADJACENT = 12  # with more neighbors than this, the adjacent sites alone answer another question


@dataclass(frozen=True)
class Rerun:
    """One choice in words, the class that it gives each site that is followed, and its count of each class."""

    choice: str
    kinds: Array
    counts: Mapping[int, int]


@dataclass(frozen=True)
class Stability:
    """Shares of all the choices, of which the run's own is the first. ``of_cells`` says that the cells were varied.

    ``of_sites``: those that give a marked site its class, or another site any. ``of_clusters``: those that give at
    least one of a cluster's sites its class.
    """

    choices: Sequence[str]
    counts: Sequence[Mapping[int, int]]
    of_sites: Array
    of_clusters: Array
    of_cells: bool = False

    def count_range(self, kind: int) -> tuple[int, int]:
        """The fewest and the most sites that any choice marks as this kind."""
        counts = [each.get(kind, 0) for each in self.counts]
        return min(counts), max(counts)

    def tiers(self, clusters: int) -> tuple[Array, Array, Array]:
        """Of the first so many clusters, those that every choice finds, that most do, and the others."""
        shares = self.of_clusters[:clusters]
        return np.flatnonzero(shares == 1), np.flatnonzero((shares > 0.5) & (shares < 1)), np.flatnonzero(shares <= 0.5)


def stability_of(own: Rerun, others: Iterable[Rerun], labels: Array, clusters: int) -> Stability:
    """``labels`` has the index of each followed site's cluster, or −1."""
    choices = []
    counts = []
    sites = np.zeros(len(labels))
    found = np.zeros(clusters)
    for rerun in (own, *others):
        agrees = np.where(own.kinds == 0, rerun.kinds != 0, rerun.kinds == own.kinds)
        sites += agrees
        found += np.bincount(labels[agrees & (labels >= 0)], minlength=clusters) > 0
        choices.append(rerun.choice)
        counts.append(rerun.counts)
    return Stability(choices, counts, sites / len(choices), found / len(choices))


def rerun_of(result: LocalResult) -> Rerun:
    """Of a layer, all of whose sites are followed."""
    if result.block is None:
        raise TypeError("A streamed raster keeps no sites")
    kinds = marked_kinds(result.block, result.significance.alpha)
    return Rerun(result.indicator.network.description, kinds, Counter(result.kind_counts))


def with_other_neighbors(
    network: Weights | Stencil,
    rule: NeighborRule,
    indicator_for: Callable[[Network], LocalIndicator],
    significance: Significance,
    progress: Progress,
    cells: Array | None = None,
) -> Iterator[Rerun]:
    """The same test under each other choice. Of a raster, only these rising ``cells`` are followed."""
    parts = progress.split_evenly(OTHER_CHOICES)
    for other, part in zip(_other_networks(network, rule, progress.check_only), parts):
        if cells is None:
            yield rerun_of(analyse_locally(indicator_for(other), significance, part))
        else:
            yield _rerun_of_cells(indicator_for(other), significance, cells, part)


def _rerun_of_cells(indicator: LocalIndicator, significance: Significance, cells: Array, progress: Progress) -> Rerun:
    kinds = np.zeros(len(cells), np.int8)

    def receive(block: LocalBlock) -> None:
        if isinstance(strip := block.neighborhoods, Strip):
            image = strip.place(marked_kinds(block, significance.alpha), 0)
            first = np.int64(strip.top) * image.shape[1]
            within = slice(*np.searchsorted(cells, [first, first + image.size]))
            kinds[within] = image.ravel()[cells[within] - first]

    result = analyse_locally(indicator, significance, progress, receive)
    return Rerun(indicator.network.description, kinds, result.kind_counts)


def _other_networks(network: Weights | Stencil, rule: NeighborRule, progress: Progress) -> Iterator[Weights | Stencil]:
    """Each differs from the run's own and from the earlier ones. A rule that the data cannot take is passed over."""
    plain = replace(rule, k=NeighborRule.k, distance=None, weights_file=None, links=None, order=1)
    rules = _layer_rules(network, plain) if isinstance(network, Weights) else _raster_rules(network, plain)
    seen = {_fingerprint(network)}
    for other_rule in rules:
        try:
            other = connect(network.data, other_rule, progress)
        except AnalysisError:
            continue
        if _fingerprint(other) not in seen:
            seen.add(_fingerprint(other))
            yield other
        if len(seen) > OTHER_CHOICES:
            return


def _fingerprint(network: Weights | Stencil) -> tuple[float, int]:
    if isinstance(network, Stencil):
        return network.usual_count, 0
    return network.raw.nnz, int((network.origins.astype(np.int64) * network.raw.indices % 1_000_003).sum())


def _layer_rules(weights: Weights, plain: NeighborRule) -> list[NeighborRule]:
    """Adjacent sites, from half to twice as many nearest, and a band that holds about as many."""
    usual = max(FEWEST_NEIGHBORS + 2, round(weights.usual_count))
    space = weights.data.space
    counts = [max(FEWEST_NEIGHBORS, round(usual * factor)) for factor in COUNT_FACTORS]
    nearest = [replace(plain, kind=Neighbors.NEAREST, k=k) for k in counts if k < len(space) / 2]
    probes = space.points[:: 1 + len(space) // 5000]
    reach = float(np.median(space.tree.query(probes, [min(usual + 1, len(space))])[0]))
    band = replace(plain, kind=Neighbors.BAND, distance=float(f"{1.05 * reach:.3g}"))
    adjacent = [Neighbors.QUEEN, Neighbors.ROOK] if weights.data.features.shapes.dimension == 2 else []
    adjacent = [*adjacent, Neighbors.DELAUNAY] if usual <= MOST_ADJACENT else []
    return [*(replace(plain, kind=kind) for kind in adjacent), *nearest[:3], band, *nearest[3:]]


def _raster_rules(stencil: Stencil, plain: NeighborRule) -> list[NeighborRule]:
    """Squares and diamonds of cells that reach about as far as the run's own neighbors, one step less, and one more."""
    steps = max(1, round((np.sqrt(stencil.usual_count + 1) - 1) / 2))
    orders = sorted({max(1, min(steps - 1, round(0.75 * steps))), steps, max(steps + 1, round(1.4 * steps))})
    return [replace(plain, kind=kind, order=order) for order in orders for kind in (Neighbors.QUEEN, Neighbors.ROOK)]
