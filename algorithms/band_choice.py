"""The neighbors of a first look: the distance at which clustering is clearest, kept small enough to be local."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..translation import tr
from .connecting import connect
from .data.sample import Sample
from .distances.near_pairs import NearPairs
from .distances.pairs import Pairs
from .grids.grid import Grid
from .lengths import band_text, length_text, rounded_up
from .neighbors.build import build_weights
from .neighbors.network import Network
from .neighbors.proximity import mean_count
from .options import ClassRule, Correction, NeighborRule, Significance
from .progress import Progress
from .structure.correlogram import Correlogram, correlogram

# Rules of thumb.
MOST_NEIGHBORS = 30  # and at most a fifth of the sites, for a local statistic to stay local
_CONNECTED_SHARE = 0.99  # of the sites have a neighbor in the shortest band, so that a few remote ones do not set it
_MOST_DISTORTION = 0.01  # beyond this or the next, one band would hold different cells in different places
_MOST_WIDTH_SPREAD = 0.2
_BANDS_TRIED = 8
_PROBED_SITES = 20_000


@dataclass(frozen=True)
class BandLimits:
    """The shortest band that gives nearly all sites a neighbor, and the widest that is local, or 0 if none is."""

    shortest: float
    widest: float

    @property
    def leave_a_choice(self) -> bool:
        return self.widest > self.shortest


@dataclass(frozen=True)
class BandChoice:
    """``band`` is None if the usual neighbors are kept. ``pairs`` are those that it was chosen from, if any."""

    band: float | None
    reason: str
    pairs: Pairs | None = None

    def network(self, data: Sample | Grid, progress: Progress) -> Network:
        """The usual nearest neighbors are here at most a quarter of the sites."""
        rule = NeighborRule(distance=self.band)
        if isinstance(data, Grid):
            return connect(data, rule, progress)
        if self.band is None and data.features.shapes.dimension < 2:
            rule = NeighborRule(k=max(1, min(rule.k, data.n // 4)))
        if self.band is not None and isinstance(self.pairs, NearPairs):
            return build_weights(data, rule, progress, self.pairs.within(self.band))
        return build_weights(data, rule, progress)


def band_limits(data: Sample | Grid) -> BandLimits:
    """Between these, a band is looked for."""
    if isinstance(data, Sample):
        return _limits_of_sites(data)
    shortest = float(data.cell_sizes.max())
    if _has_uneven_cells(data):
        return BandLimits(shortest, 0.0)
    return BandLimits(shortest, float(np.sqrt(min(MOST_NEIGHBORS, data.n / 5) * data.cell_sizes[1].prod() / np.pi)))


def cumulative_curve(data: Sample | Grid, limits: BandLimits, progress: Progress) -> Correlogram:
    """Moran's I within each of the bands that are tried. Clustering is clearest where its z first peaks."""
    shorter = np.linspace(limits.shortest, limits.widest, _BANDS_TRIED)[:-1]
    bands = ClassRule(breaks=(*shorter, rounded_up(limits.widest)))
    return correlogram(data, bands, Significance(0, correction=Correction.HOLM), cumulative=True, progress=progress)


def band_at(peak: float | None, data: Sample | Grid, limits: BandLimits, pairs: Pairs | None = None) -> BandChoice:
    """With its reason. ``peak`` is None if near sites are not clearly alike."""
    if peak is None:
        usual = tr("The usual neighbors were kept: those that touch for polygons and cells, else the nearest.")
        return BandChoice(None, f"{_why_no_band(data, limits)} {usual}")
    band = rounded_up(peak)  # so that the printed band is the one used
    unit = data.ruler.unit
    reason = tr(
        "The correlogram shows clustering most clearly within {band}. A band below {shortest} would leave sites "
        "without neighbors, and one above {widest} would no longer be local.",
        band=band_text(band, unit),
        shortest=band_text(limits.shortest, unit),
        widest=length_text(limits.widest, unit),
    )
    return BandChoice(band, reason, pairs)


def _why_no_band(data: Sample | Grid, limits: BandLimits) -> str:
    if isinstance(data, Grid) and _has_uneven_cells(data):
        return tr("Cells differ in size on the ground, so one distance would not suit them all.")
    if not limits.leave_a_choice:
        return tr("The sites are so few or so unevenly spread that no one distance suits them all.")
    return tr("The correlogram shows no clustering at short distances to take a scale from.")


def _has_uneven_cells(grid: Grid) -> bool:
    widths = grid.cell_sizes[:, 0]
    return bool(grid.ruler.distortion > _MOST_DISTORTION or np.ptp(widths) > _MOST_WIDTH_SPREAD * widths[1])


def _limits_of_sites(sample: Sample) -> BandLimits:
    space = sample.space.without_remote()
    rank = int(np.clip(sample.n // 5, 1, MOST_NEIGHBORS))
    probes = space.points[:: 1 + sample.n // _PROBED_SITES]
    nearest = space.least_distance(space.tree.query(probes, [2])[0][:, 0])
    some = probes if sample.n < _PROBED_SITES else probes[::5]  # a median needs fewer than a far quantile does
    widest = float(np.median(space.least_distance(space.tree.query(some, [rank + 1])[0])))
    connecting = float(np.sort(nearest)[int(np.ceil(_CONNECTED_SHARE * (len(nearest) - 1)))])
    shortest = max(connecting, widest / 100)
    is_crowded = mean_count(space, widest) > 3 * MOST_NEIGHBORS
    return BandLimits(shortest, 0.0 if is_crowded else widest)
