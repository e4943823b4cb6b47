"""A pattern with what it is compared with, and the distances and the chance that follow from those."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Union

import numpy as np
from scipy.spatial import cKDTree

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..errors import AnalysisError
from ..incidents.controls import CaseLabels
from ..incidents.events import places_of
from ..incidents.lines import lie_on_lines
from ..incidents.plane import MapPlane
from ..incidents.stacks import surplus_of_stacks
from ..progress import Progress
from .alignment import stand_in_rows
from .chance import Chance, Labelling, Redating, Scattering
from .dates import EventTimes
from .pairs import Ground
from .regions import Districts, OpenRegion, Region, StreetRegion
from .rounding import Rounding, rounding_of
from .scatter import scatter

USUAL_PAIRS = 5_000_000  # the default largest distance takes in no more, to be quick; 1,000 neighbors at 10,000 events
USUAL_NEIGHBORS = 10  # but it may always take in so many for each event
STREET_COST = 10  # a route takes about as long to find as so many straight distances
LEAST_POSITIONS = 5
MOST_STRETCH = 0.1
_SHORTER = 0.9
_MOST_SHORTENINGS = 60
_PROBES = 500

Baseline = Union[Districts, CaseLabels, EventTimes, None]  # None is an even spread over the region


@dataclass(frozen=True)
class PointPattern:
    """The events in their region, and what they are compared with."""

    region: Region
    baseline: Baseline = None

    @property
    def is_placed(self) -> bool:
        """Whether chance moves the events, rather than their labels or times."""
        return self.baseline is None or isinstance(self.baseline, Districts)

    @property
    def on_streets(self) -> bool:
        return isinstance(self.region, StreetRegion)

    @cached_property
    def is_case(self) -> Array:
        """Which events K is of: the cases, or all."""
        events = self.region.events
        return self.baseline.of(events) if isinstance(self.baseline, CaseLabels) else np.ones(events.n, bool)

    @cached_property
    def lag(self) -> float:
        """The longest time between two events that are near in time. 0 if the events have no times."""
        if not isinstance(self.baseline, EventTimes):
            return 0.0
        return self.baseline.lag_for(self.baseline.of_row[self.region.events.rows])

    @cached_property
    def _places(self) -> tuple[Array, Array]:
        """The first event at each position, and how many are there."""
        return np.unique(places_of(self.region.xy), return_index=True, return_counts=True)[1:]

    @property
    def place_sizes(self) -> Array:
        return self._places[1]

    @cached_property
    def surplus(self) -> Array:
        """For each position, the events of a stack beyond a busy address's. They are not tested."""
        return surplus_of_stacks(self.place_sizes) if self.fall_together else np.zeros_like(self.place_sizes)

    @cached_property
    def rounding(self) -> Rounding | None:
        region = self.region
        events = region.events
        keeps_axes = isinstance(region.plane, MapPlane) or events.features.reference.geographic
        if not (self.is_placed and isinstance(region, OpenRegion) and keeps_axes) or self._at_centres:
            return None
        return rounding_of(events.xy, region.plane.forward)

    @property
    def _at_centres(self) -> bool:
        return isinstance(self.baseline, Districts) and self.baseline.at_centres

    @cached_property
    def fall_together(self) -> bool:
        """Whether chance moves the events of one position as one: if some repeat, and not just through rounding."""
        if not self.is_placed or self._at_centres or self.place_sizes.max() == 1:
            return False
        return not (self.rounding and self.rounding.explains(self.place_sizes, self.region.size))

    @cached_property
    def overlooks_lines(self) -> bool:
        """Whether the events lie on lines, though chance is taken to spread them over an area."""
        if not self.is_placed or self.on_streets or self._at_centres:
            return False
        positions = self.region.xy[self._places[0]]
        return stand_in_rows(positions, max(self.rounding.steps) if self.rounding else 0) or lie_on_lines(positions)

    @property
    def is_distorted(self) -> bool:
        """Whether the equal-area plane stretches distances much, north or south of its middle."""
        plane = self.region.plane
        if isinstance(plane, MapPlane) or self.on_streets:
            return False
        sines = np.quantile(self.region.xy[:, 1], [0.02, 0.5, 0.98]) / plane.limits[3]
        cosines = np.sqrt(np.maximum(1 - sines**2, 1e-12))
        return bool(np.abs(cosines / cosines[1] - 1).max() > MOST_STRETCH)

    @property
    def tested(self) -> Array:
        """The events whose pairs are counted: one at each position if they fall together."""
        return self._places[0] if self.fall_together else np.flatnonzero(self.is_case)

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self.region.xy[self.tested], balanced_tree=False)

    def work_within(self, distance: float) -> float:
        """About how many pairs are so near in a straight line. Along streets each counts for more."""
        probes = self._tree.data[:: 1 + self._tree.n // _PROBES]
        neighbors = self._tree.query_ball_point(probes, distance, return_length=True).mean() - 1
        is_routed = self.on_streets and not isinstance(self.baseline, EventTimes)
        return float(self._tree.n * neighbors / 2 * (STREET_COST if is_routed else 1))

    def usual_distance(self) -> float:
        """The region's, or less among many events. It has two significant digits."""
        distance = self.region.usual_distance
        most = max(USUAL_PAIRS, USUAL_NEIGHBORS * self._tree.n / 2)
        for _ in range(_MOST_SHORTENINGS):
            if self.work_within(distance) <= most:
                break
            distance *= _SHORTER
        return float(f"{distance:.2g}")

    def require_room(self, distance: float) -> None:
        """Refuses a distance that takes in too many pairs."""
        most = limits.DATED_PAIRS if isinstance(self.baseline, EventTimes) else limits.NEAR_PAIRS
        remedy = tr("Use a shorter largest distance (MAX_DISTANCE), or merge the rows at one position (MERGE).")
        limits.require_within(self.work_within(distance), most, tr("pairs of events"), remedy)

    def chance(self, ground: Ground, rng: np.random.Generator, progress: Progress) -> Chance:
        """``rng`` places events that have only their area's position."""
        region = self.region
        baseline = self.baseline
        if isinstance(baseline, CaseLabels):
            return Labelling(ground, region.positions, self.is_case)
        if isinstance(baseline, EventTimes):
            return Redating(ground, region.positions, baseline.of_row[region.events.rows], self.lag, progress)
        positions = region.positions[self.tested]
        _require_positions(len(positions))
        sizes = self.place_sizes - self.surplus if self.fall_together else None
        if baseline is None:
            return Scattering(ground, positions, sizes, region.draw(region.pieces.sizes, self.tested), self.rounding)
        if baseline.at_centres:
            positions = baseline.anywhere_in(baseline.of_event, rng)
        by_population = scatter(baseline.pieces, baseline.masses, len(positions))
        return Scattering(ground, positions, sizes, by_population, self.rounding)


def _require_positions(count: int) -> None:
    if count < LEAST_POSITIONS:
        raise AnalysisError(
            tr(
                "Too few distinct positions: the events have {count}, and at least {least} are needed. Check their "
                "coordinates.",
                count=count,
                least=LEAST_POSITIONS,
            )
        )
