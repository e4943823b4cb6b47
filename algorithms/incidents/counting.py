"""Counted events with their sites' neighbors, whether the sites are cells, areas or stretches of street."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.doubts import Doubt
from ..data.sample import Sample
from ..neighbors.weights import Weights
from ..options import NeighborRule, Neighbors
from .controls import CaseLabels
from .events import Events
from .junctions import Gathering
from .lines import lie_on_lines
from .shared_labels import SharedLabels, shared_labels
from .stacks import surplus_of_stacks

# Rules of thumb for the default cells: fine enough to place a spot, and coarse enough to hold events.
EVENTS_PER_CELL = 2
LEAST_CELLS = 40
CELLS_PER_ROOT = 15  # at most, times the square root of the number of events
_DOUBTFUL_LOSS = 0.2  # a rule of thumb: if a larger share of the events is left out, the layers may not match
_DOUBTFUL_OVERRUN = 0.2  # a rule of thumb, of the share of a network that lies beyond the events
# Rules of thumb for telling events that were given their area's centre from stacks.
MOST_SHARING = 0.2  # positions that share their area with an earlier one, over the number that chance would give
MOST_STACKED = 0.1  # of the areas; if more of them have a stack, that is how positions were recorded
FEW_STACKS = 3
_WEIGHTING: dict[str, Any] = {"row_standardize": True, "file_values": NeighborRule.file_values}


class Basis(Enum):
    """What a neighborhood's events are compared with."""

    AREA = auto()
    POPULATION = auto()
    OTHER_AREAS = auto()  # their plain counts
    CONTROLS = auto()
    LENGTH = auto()  # of streets or rivers, times any traffic


@dataclass(frozen=True)
class OnStreets:
    """How events were put on the lines of the layer ``name``. ``lengths`` go by site.

    ``too_far`` events lay beyond the ``tolerance``. ``overrun`` is the share of the exposure far from all events.
    """

    name: str
    traffic: str | None
    parts: int
    too_far: int
    tolerance: float
    lengths: Array
    overrun: float
    gathering: Gathering | None

    @property
    def overruns_events(self) -> bool:
        return self.overrun > _DOUBTFUL_OVERRUN


@dataclass(frozen=True)
class Counted:
    """``sites`` has the site of each event. ``exposure`` is what each site has of the basis, or None if unknown.

    With ``labels``, the events are cases and controls, and the exposure is their number. With ``streets``, the sites
    are stretches of line, and ``cell_size`` is their usual length.
    """

    events: Events
    sites: Array
    weights: Weights
    exposure: Array | None
    method: tuple[tuple[str, str], ...] = ()
    cell_size: float | None = None
    is_derived: bool = False
    basis: Basis = Basis.AREA
    labels: CaseLabels | None = None
    streets: OnStreets | None = None

    @property
    def sample(self) -> Sample:
        return self.weights.data

    @property
    def in_cells(self) -> bool:
        return self.cell_size is not None and self.streets is None

    @property
    def in_areas(self) -> bool:
        """Whether the sites are the user's own features, rather than cells or stretches."""
        return self.cell_size is None

    def with_counts(self, counts: Array, names: list[str]) -> Weights:
        sample = self.sample.with_values(counts.astype(float), names)
        return replace(self.weights, data=replace(sample, warnings=(*self.events.warnings, *sample.warnings)))

    def against_controls(self, labels: CaseLabels | None) -> Counted:
        if labels is None:
            return self
        events = np.bincount(self.sites, minlength=self.sample.n).astype(float)
        return replace(self, exposure=events, basis=Basis.CONTROLS, labels=labels, is_derived=False)

    def by_step(self, event_steps: Array, weights: Array | None = None) -> Array:
        """The events' number, or their summed weights, of shape (steps, sites)."""
        n = self.sample.n
        return np.bincount(event_steps * n + self.sites, weights, (event_steps.max() + 1) * n).reshape(-1, n)

    def shared_labels(self, is_case: Array, steps: Array | int = 0) -> SharedLabels:
        """How far the events at one position, and in one step, are cases together."""
        if self.at_centres:
            return SharedLabels.none(self.events.n)
        return shared_labels(self.events.places + steps * np.int64(self.events.n), is_case)

    @property
    def compared_with(self) -> str:
        """The baseline in words, which complete “compared with”."""
        if self.labels is not None:
            return self.labels.compared_with
        if self.streets is not None and self.streets.traffic:
            return tr("the length of the lines times “{name}”", name=self.streets.traffic)
        if self.streets is not None:
            return tr("an even spread along the lines")
        if self.basis == Basis.POPULATION:
            return tr("the population “{name}”", name=self.sample.names[0])
        if self.basis == Basis.OTHER_AREAS:
            return tr("the other areas' counts, whatever their size")
        return tr("an even spread over the study area")

    @cached_property
    def site_of_place(self) -> Array:
        return self.sites[self.events.first_at_place]

    @cached_property
    def at_centres(self) -> bool:
        """Whether the events have just their area's position, as cases often do. Then a position is no address.

        Addresses would often share an area, and centres never do.
        """
        n = self.sample.n
        places = len(self.site_of_place)
        sharing = places - len(np.unique(self.site_of_place))
        sharing_by_chance = places - n * (1 - np.exp(-places / n))
        return self.in_areas and bool(sharing <= MOST_SHARING * sharing_by_chance)

    @property
    def fall_together(self) -> bool:
        """Whether chance moves the events of one position as one. In districts, every event stands alone."""
        return self.basis in (Basis.AREA, Basis.LENGTH) and not self.at_centres

    @cached_property
    def at_junction(self) -> Array:
        """For each event, whether it is compared among junctions. A junction is no address, and makes no stack."""
        gathering = None if self.streets is None else self.streets.gathering
        return np.zeros(self.events.n, bool) if gathering is None else gathering.is_near

    @cached_property
    def address_sizes(self) -> Array:
        """The number of events at each position, and 0 at a junction."""
        return np.where(self.at_junction[self.events.first_at_place], 0, self.events.place_sizes)

    @cached_property
    def surplus(self) -> Array:
        """For each position that is a stack, its events beyond a busy address's, and 0 for the others."""
        surplus = surplus_of_stacks(self.address_sizes)
        stacked_sites = len(np.unique(self.site_of_place[surplus > 0]))
        are_usual = self.in_areas and stacked_sites > max(FEW_STACKS, MOST_STACKED * self.sample.n)
        return np.zeros_like(surplus) if self.at_centres or are_usual else surplus

    @cached_property
    def overlooks_lines(self) -> bool:
        """Whether the events lie on lines, though chance is taken to spread them over an area."""
        if not self.fall_together or self.streets is not None:
            return False
        return lie_on_lines(self.events.ruler.space(self.events.xy[self.events.first_at_place]).points)

    def repeats(self, chosen: Array | slice = slice(None), steps: Array | int = 0) -> Array:
        """How many places have 0, 1, 2… of the chosen events, in one step."""
        if not self.fall_together:
            return np.array([0, len(self.sites[chosen])])
        keys = self.events.places[chosen] + steps * np.int64(self.events.n)
        at_junction = self.at_junction[chosen]
        return _repeats_of(np.unique(keys[~at_junction], return_counts=True)[1], int(at_junction.sum()))

    def tested_repeats(self) -> Array:
        """As ``repeats``, of all events but the stacks' surplus."""
        sizes = self.address_sizes - self.surplus
        if not self.fall_together:
            return np.array([0, sizes.sum()])
        return _repeats_of(sizes[sizes > 0], int(self.at_junction.sum()))


def _repeats_of(sizes: Array, at_junctions: int) -> Array:
    """From the addresses' sizes. The events at junctions are taken to come in batches as often as those do."""
    total = sizes.sum() + at_junctions
    repeats = np.bincount(sizes, minlength=2) * total // max(sizes.sum(), 1)
    repeats[1] += total - repeats @ np.arange(len(repeats))
    return repeats


def is_left_to_us(rule: NeighborRule) -> bool:
    """Whether the user said nothing of the neighbors."""
    return rule.kind == Neighbors.AUTOMATIC and replace(rule, **_WEIGHTING) == NeighborRule()


def default_site_count(events: float) -> float:
    """How many cells or stretches suit a test of so many events."""
    return float(max(LEAST_CELLS, min(events / EVENTS_PER_CELL, CELLS_PER_ROOT * np.sqrt(events))))


def events_in_a_test(places: Array, steps: int) -> float:
    """A step's events on average, or without steps all but the stacks' surplus. ``places`` has each one's position."""
    if steps > 1:
        return len(places) / steps
    return len(places) - int(surplus_of_stacks(np.bincount(places)).sum())


def doubt_if_many(warning: str, found: Array) -> str:
    """A warning of events left out, which are −1 in ``found``."""
    return Doubt(warning) if np.mean(found < 0) > _DOUBTFUL_LOSS else warning
