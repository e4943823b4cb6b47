"""Counted events with their sites' neighbors, and how they are counted in cells."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry import box

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..data.containing import containing
from ..data.doubts import Doubt
from ..data.sample import Features, Sample, make_sample
from ..data.shapes import Shapes
from ..distances.space import Space
from ..errors import AnalysisError
from ..lengths import typeable_length
from ..neighbors.build import build_weights
from ..neighbors.proximity import band
from ..neighbors.weights import Weights
from ..options import CellShape, Metric, NeighborRule, Neighbors, Units
from ..progress import Progress, interruptible
from .cells import Cells, Lattice, cells_over, row_spacing
from .controls import CaseLabels
from .enough import nearest_with_enough, wanted_share
from .events import Events, places_of
from .junctions import Gathering
from .lines import lie_on_lines
from .plane import Plane, Reproject, plane_for
from .shared_labels import SharedLabels, shared_labels
from .stacks import surplus_of_stacks
from .study_area import hull_of, inhabited_area, outliers_among, outline_in, united

# Rules of thumb for the default cells: fine enough to place a spot, and coarse enough to hold events.
EVENTS_PER_CELL = 2
EVENTS_PER_RARER = 4  # cases and controls get the cells of so many events for each one of the rarer kind
LEAST_CELLS = 40
CELLS_PER_ROOT = 15  # at most, times the square root of the number of events
WIDEST_RADIUS = 6  # of a neighborhood, in cells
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


def count_in_cells(
    events: Events,
    boundary: Features | None,
    shape: CellShape,
    size: float | None,
    measures: tuple[Metric, Units],
    rule: NeighborRule,
    reproject: Reproject,
    progress: Progress,
    steps: int = 1,
    labels: CaseLabels | None = None,
    shift: float = 0.0,
) -> Counted:
    """The defaults follow from the number of events in a step and the area alone, never from their pattern.

    With ``labels``, they follow from where the events are, never from which are cases, and empty cells are left out.
    """
    reference = events.features.reference
    outline = None if boundary is None else outline_in(boundary, reference, reproject)
    plane = plane_for(events.ruler, events.xy if outline is None else outline.vertices, reproject)
    points = plane.forward(events.xy)
    outlining, cutting, locating, linking = progress.split(1, 5, 1, 3)
    if outline is None:
        area, inside = _derived_area(points, events, plane)
    else:
        area = _given_area(outline, plane, outlining)
        inside = points if size is not None else points[containing(Shapes.from_wkb([area.wkb]), points) >= 0]
    if labels is None:
        size, why = _cell_size(area.area, events_in_a_test(places_of(inside), steps), shape, size, plane.unit)
    else:
        size, why = _cell_size_for_cases(area.area, inside, labels.rarer(events) / steps, shape, size, plane.unit)
    cells = cells_over(area, shape, size, cutting, shift)
    found = cells.holding(points, locating)
    events = events.keeping(found >= 0, _why_left_out(events, found, has_boundary=outline is not None))
    found = found[found >= 0]
    if labels is not None:
        cells, found = cells.occupied_by(found)
    sample = make_sample(Features(tr("cells"), plane.back(cells.shapes), {}, reference), [], *measures)
    sample = replace(sample, warnings=())  # of the cells they would only repeat what was said of the events
    sites = sample.site_of_row[found]
    if not is_left_to_us(rule):
        weights = build_weights(sample, rule, linking)
    elif labels is None:
        weights = _cell_neighbors(sample, cells, plane, events_in_a_test(events.places, steps), linking)
    else:
        weights = _neighbors_for_cases(sample, cells, sites, labels.rarer(events) / steps)
    where = tr("The convex hull of the events, slightly widened") if boundary is None else f"“{boundary.name}”"
    method = ((tr("Study area"), where), (tr("Cells"), why))
    return Counted(events, sites, weights, cells.areas[sample.rows], method, size, boundary is None)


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


def _derived_area(points: Array, events: Events, plane: Plane) -> tuple[Any, Array]:
    """The hull of all the points but the outlying ones, and the points that it was made of."""
    inside = points[~outliers_among(points, events.xy)]
    area = hull_of(inside)
    if np.isfinite(plane.limits).all():
        area = area.intersection(box(*plane.limits))
    return area, inside


def _given_area(outline: Shapes, plane: Plane, progress: Progress) -> Any:
    area = interruptible(lambda: united(replace(outline, vertices=plane.forward(outline.vertices))), progress)
    if not area.area:
        raise AnalysisError(tr("The boundary encloses no area. Check its polygons."))
    return area


def _why_left_out(events: Events, found: Array, has_boundary: bool) -> str:
    """``found`` has each event's cell, or −1."""
    count = (found < 0).sum()
    if has_boundary:
        return doubt_if_many(tr("Events left out for lying outside the boundary: {count:,}.", count=count), found)
    return Doubt(
        tr(
            "Events left out for lying far from all the others: {count:,}, such as {example}. Failed geocoding "
            "does this. Correct them, or give a boundary that holds them.",
            count=count,
            example=events.features.row_name(int(events.rows[np.argmax(found < 0)])),
        )
    )


def doubt_if_many(warning: str, found: Array) -> str:
    """A warning of events left out, which are −1 in ``found``."""
    return Doubt(warning) if np.mean(found < 0) > _DOUBTFUL_LOSS else warning


def _cell_size(area: float, events: float, shape: CellShape, given: float | None, unit: str) -> tuple[float, str]:
    if given is not None and given <= 0:
        raise AnalysisError(tr("The cell size must be above 0. Leave it empty to have one chosen."))
    count = default_site_count(events)
    size = given or float(f"{np.sqrt(area / count / row_spacing(shape)):.2g}")
    text = tr("{shape} of equal area, {size} across", shape=shape.label, size=typeable_length(size, unit))
    why = tr(
        "{cells}: fine enough to place a spot, and with counts of {mean:.3g} on average. The size follows from "
        "the area and the number of events alone, so choosing it makes no spot",
        cells=text,
        mean=events * size**2 * row_spacing(shape) / area,
    )
    return size, text if given else why


def _cell_size_for_cases(
    area: float, points: Array, rarer: float, shape: CellShape, given: float | None, unit: str
) -> tuple[float, str]:
    """Cases and controls crowd into towns, so the cells are sized for the land that they live on."""
    size, _ = _cell_size(inhabited_area(points, area), EVENTS_PER_RARER * rarer, shape, given, unit)
    text = tr(
        "{shape} of equal area, {size} across. Those without events are left out. Which events are cases has no say "
        "in the cells or their neighbors",
        shape=shape.label,
        size=typeable_length(size, unit),
    )
    return size, text


def _neighbors_for_cases(sample: Sample, cells: Cells, sites: Array, rarer: float) -> Weights:
    lattice = cells.lattice
    share = wanted_share(rarer)
    centres = lattice.centres(cells.numbers[sample.rows])
    links = nearest_with_enough(centres, np.bincount(sites), share, _touching_radius(lattice.shape) * lattice.size)
    description = tr(
        "The cells that touch, and as many of the next nearest as it takes to hold {count:,.0f} events",
        count=np.ceil(share * len(sites)),
    )
    return Weights(sample, links, False, description)


def _touching_radius(shape: CellShape) -> float:
    return 1.01 if shape == CellShape.HEXAGON else 1.5


def _cell_neighbors(sample: Sample, cells: Cells, plane: Plane, events: float, progress: Progress) -> Weights:
    lattice = cells.lattice
    area = cells.areas.sum()
    wanted = np.sqrt(area * wanted_share(events) / np.pi) / lattice.size
    radius = max(min(wanted, _widest_radius(sample.n, lattice.shape)), _touching_radius(lattice.shape))
    links = band(Space(lattice.centres(cells.numbers[sample.rows])), radius * lattice.size, progress)
    touching_cells = 6 if lattice.shape == CellShape.HEXAGON else 8
    if np.diff(links.indptr).max() <= touching_cells:
        description = tr("The cells that touch, as the smallest neighborhood is the sharpest")
    else:
        description = tr(
            "The cells within {distance}, as fewer would hold too few events to test",
            distance=typeable_length(radius * lattice.size, plane.unit),
        )
    return Weights(sample, links, False, description)


def _widest_radius(count: int, shape: CellShape) -> float:
    """In cells. Among very many, it is what keeps their links within the limit."""
    side = 4 * WIDEST_RADIUS + 1
    centres = Lattice(shape, 1.0, np.zeros(2), side, side).centres(np.arange(side**2))
    from_middle = np.sort(np.hypot(*(centres - centres[side**2 // 2]).T).round(9))[1:]
    most_neighbors = limits.LINKS // count
    if np.sum(from_middle <= WIDEST_RADIUS) <= most_neighbors:
        return WIDEST_RADIUS
    too_far = from_middle[most_neighbors]
    return float(too_far + from_middle[from_middle < too_far].max(initial=0)) / 2
