"""The neighbors of a first look: the distance at which clustering is clearest, kept small enough to be local."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..translation import tr
from .arrays import corners
from .data.sample import Sample
from .distances.reference import MOST_DISTORTION
from .grids.grid import Grid
from .lengths import band_text, rounded_up
from .neighbors.proximity import mean_count
from .options import ClassRule, Correction, NeighborRule, Significance
from .progress import Progress, interruptible
from .structure.correlogram import correlogram
from .structure.scale import STRICT_LEVEL, Scale

# Rules of thumb.
MOST_NEIGHBORS = 30  # and at most a fifth of the sites, for a local statistic to stay local
_CONNECTED_SHARE = 0.99  # of the sites have a neighbor in the shortest band, so that a few remote ones do not set it
_MOST_WIDTH_SPREAD = 0.2  # beyond this, one band would hold different cells in different places
_BANDS_TRIED = 8
_BY_BAND = Significance(permutations=0, correction=Correction.HOLM)

# Limits that keep the choice quick.
MANY_SITES = 200_000  # with more, the band comes from the range, and Moran's I is not permuted
_PROBED_SITES = 20_000
_BLOCK_BANDS = 6  # a block's side, so that most of its sites keep all their neighbors
_CLEAR_Z = 20  # in every band, for a part of the sites to show the peak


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
    """``band`` is None if the usual neighbors are kept."""

    band: float | None
    reason: str

    def rule(self, data: Sample | Grid) -> NeighborRule:
        """The usual nearest neighbors are here at most a quarter of the sites."""
        if self.band is None and isinstance(data, Sample) and data.features.shapes.dimension < 2:
            return NeighborRule(k=max(1, min(NeighborRule.k, data.n // 4)))
        return NeighborRule(distance=self.band)


def band_limits(data: Sample | Grid, progress: Progress) -> BandLimits:
    """Between these, a band is looked for."""
    if isinstance(data, Sample):
        return interruptible(partial(_limits_of_sites, data), progress)
    shortest = float(data.cell_sizes.max())
    if _has_uneven_cells(data):
        return BandLimits(shortest, 0.0)
    return BandLimits(shortest, float(np.sqrt(min(MOST_NEIGHBORS, data.n / 5) * data.cell_sizes[1].prod() / np.pi)))


def choose_band(data: Sample | Grid, limits: BandLimits, scale: Scale, progress: Progress) -> BandChoice:
    """With its reason."""
    has_choice = limits.leave_a_choice and scale.p <= STRICT_LEVEL
    peak = _clearest_band(data, limits, scale, progress) if has_choice else None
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
        widest=band_text(limits.widest, unit),
    )
    return BandChoice(band, reason)


def _clearest_band(data: Sample | Grid, limits: BandLimits, scale: Scale, progress: Progress) -> float | None:
    """Where the z of the cumulative correlogram first peaks. None if near sites are not clearly alike."""
    if data.n > MANY_SITES:
        return float(np.clip(scale.range / 2, limits.shortest, limits.widest))
    bands = ClassRule(breaks=tuple(np.linspace(limits.shortest, limits.widest, _BANDS_TRIED)))
    curve_of = partial(correlogram, classes=bands, significance=_BY_BAND, cumulative=True, progress=progress)
    if isinstance(data, Sample) and data.n > 2 * _PROBED_SITES:
        part = _some_blocks(data, _BLOCK_BANDS * limits.widest)
        # Values that hardly vary, such as rare presences, may not vary at all in a part.
        if part.n >= _PROBED_SITES / 2 and not part.moments[0].is_constant:
            curve = curve_of(part)
            if np.nanmin(curve.moran.z) >= _CLEAR_Z:
                return curve.peak_distance
    return curve_of(data).peak_distance


def _some_blocks(sample: Sample, side: float) -> Sample:
    """The sites in random squares all over the map. Unlike a random sample, they keep their near neighbors."""
    points = sample.space.points
    cells = np.floor((points - corners(points)[0]) / side)
    blocks = np.unique(cells @ (cells.max() + 1) ** np.arange(cells.shape[1]), return_inverse=True)[1]
    is_chosen = np.random.default_rng(0).uniform(size=blocks.max() + 1) < _PROBED_SITES / sample.n
    return sample.take(np.flatnonzero(is_chosen[blocks]))


def _why_no_band(data: Sample | Grid, limits: BandLimits) -> str:
    if isinstance(data, Grid) and _has_uneven_cells(data):
        return tr("Cells differ in size on the ground, so one distance would not suit them all.")
    if not limits.leave_a_choice:
        return tr("The sites are so few or so unevenly spread that no one distance suits them all.")
    return tr("The correlogram shows no clustering at short distances to take a scale from.")


def _has_uneven_cells(grid: Grid) -> bool:
    widths = grid.cell_sizes[:, 0]
    return bool(grid.ruler.distortion > MOST_DISTORTION or np.ptp(widths) > _MOST_WIDTH_SPREAD * widths[1])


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
