"""Where a pattern's events lie, and could have lain: a study area, areas with a population, or streets."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Union

import numpy as np
from scipy.spatial import ConvexHull
from shapely.geometry import Polygon

from ...translation import tr
from ..arrays import Array
from ..data.containing import containing
from ..data.doubts import Doubt
from ..data.sample import Features
from ..data.shapes import Shapes
from ..errors import AnalysisError
from ..incidents.counting import Counted, doubt_if_many
from ..incidents.events import Events
from ..incidents.plane import Plane, Reproject, plane_for
from ..incidents.study_area import hull_of, outliers_among, outline_in, united
from ..progress import Progress, interruptible
from ..streets.network import StreetPlaces
from .along_streets import EdgePieces, StreetGround, edge_pieces
from .junctions import junctions_of
from .pairs import OpenGround, Rings
from .scatter import Draw, Trapezoids, scatter, trapezoids_of
from .window import TranslationWeights, usual_distance

PIECES_ACROSS = 60  # a gradient is taken as even within a piece of this fraction of the region's width
STREET_SHARE = 1 / 8  # of the diagonal of the network's box: the usual longest distance along it
_SIMPLER_BY = 1e-3  # of the window's area over its perimeter: how far its outline may move


@dataclass(frozen=True)
class OpenRegion:
    """``xy`` has the events on the ``plane``, and ``window`` is a shapely geometry there.

    ``name`` is the boundary's, or None if the window is the events' widened hull.
    """

    events: Events
    plane: Plane
    xy: Array
    window: Any
    name: str | None

    @property
    def positions(self) -> Array:
        return self.xy

    @property
    def size(self) -> float:
        return float(self.window.area)

    @cached_property
    def outline(self) -> Shapes:
        return Shapes.from_wkb([self.window.simplify(_SIMPLER_BY * self.size / self.window.length).wkb])

    @property
    def usual_distance(self) -> float:
        return usual_distance(self.outline, self.size)

    def ground(self, rings: Rings, progress: Progress) -> OpenGround:
        return OpenGround(self.size, rings, TranslationWeights(self.outline, rings.distance, progress))

    def draw(self, masses: Array, tested: Array) -> Draw:
        """Scatters the ``tested`` events by the pieces' masses. If the window is their hull, its corners stay.

        Given those corners, the other events of an even spread over any convex area are evenly spread within the hull.
        """
        anywhere = scatter(self.pieces, masses, len(tested))
        if self.name is not None:
            return anywhere
        xy = self.xy[tested]
        corners = _corners(xy)

        def within_hull(rng: np.random.Generator) -> Array:
            positions = anywhere(rng)
            positions[corners] = xy[corners]
            return positions

        return within_hull

    @cached_property
    def pieces(self) -> Trapezoids:
        """Of the boundary, or else of the hull before it was widened."""
        outline = self.outline
        if self.name is None:
            outline = Shapes.from_wkb([Polygon(self.xy[_corners(self.xy)]).wkb])
        side = float(np.ptp(outline.vertices, axis=0).max()) / PIECES_ACROSS
        return trapezoids_of(outline.densified(side)).narrowed(side)


def _corners(xy: Array) -> Array:
    return ConvexHull(xy - xy[0]).vertices


@dataclass(frozen=True)
class StreetRegion:
    """``places`` has each event on its line, and ``at_junction`` tells those that were recorded at a junction."""

    events: Events
    plane: Plane
    places: StreetPlaces
    at_junction: Array

    @cached_property
    def xy(self) -> Array:
        return self.plane.forward(self.places.xy)

    @property
    def positions(self) -> Array:
        return np.column_stack([self.places.edges, self.places.offsets])

    @property
    def size(self) -> float:
        return self.places.streets.total_length

    @cached_property
    def nodes(self) -> Array:
        return self.plane.forward(self.places.streets.xy)

    @property
    def _diagonal(self) -> float:
        return float(np.hypot(*np.ptp(self.nodes, axis=0)))

    @property
    def usual_distance(self) -> float:
        return STREET_SHARE * self._diagonal

    def ground(self, rings: Rings, _progress: Progress) -> StreetGround:
        return StreetGround(self.places.streets, self.size, rings)

    def draw(self, masses: Array, tested: Array) -> Draw:
        """Scatters the ``tested`` events by the pieces' masses. Those ``at_junction`` go to distinct junctions."""
        anywhere = scatter(self.pieces, masses, len(tested))
        moved = np.flatnonzero(self.at_junction[tested])
        if not len(moved):
            return anywhere
        junctions = junctions_of(self.places.streets)
        log_chances = np.log(np.maximum(junctions.chances(self.pieces, masses), np.finfo(float).tiny))

        def also_at_junctions(rng: np.random.Generator) -> Array:
            positions = anywhere(rng)
            # Gumbel's noise ranks them as successive draws without replacement would.
            chosen = np.argsort(-log_chances - rng.gumbel(size=len(log_chances)))[: len(moved)]
            positions[rng.permutation(moved)] = junctions.positions[chosen]
            return positions

        return also_at_junctions

    @cached_property
    def pieces(self) -> EdgePieces:
        return edge_pieces(self.places.streets, self.nodes, self._diagonal / PIECES_ACROSS)


Region = Union[OpenRegion, StreetRegion]


@dataclass(frozen=True)
class Districts:
    """Areas with a population. ``masses`` has each piece's people, and ``of_event`` each event's area."""

    field: str
    pieces: Trapezoids
    masses: Array
    of_event: Array
    at_centres: bool

    def anywhere_in(self, areas: Array, rng: np.random.Generator) -> Array:
        """A random position in each of these areas."""
        ends = np.append(0, np.cumsum(self.pieces.sizes))
        first = np.searchsorted(self.pieces.owners, areas, "left")
        stop = np.searchsorted(self.pieces.owners, areas, "right")
        drawn = ends[first] + rng.random(len(areas)) * (ends[stop] - ends[first])
        return self.pieces.within(np.clip(np.searchsorted(ends, drawn, "right") - 1, first, stop - 1), rng)


def open_region(events: Events, boundary: Features | None, reproject: Reproject, progress: Progress) -> OpenRegion:
    """Leaves out the events outside the boundary, or without one those far from all the others."""
    if boundary is None:
        plane = plane_for(events.ruler, events.xy, reproject)
        xy = plane.forward(events.xy)
        found = np.where(outliers_among(xy, events.xy), -1, 0)
        window = hull_of(xy[found >= 0])
        far = tr(
            "Events left out for lying far from all the others: {count:,}. To keep them, give a study area.",
            count=(found < 0).sum(),
        )
        why: str = Doubt(far)
    else:
        outline = outline_in(boundary, events.features.reference, reproject)
        plane = plane_for(events.ruler, outline.vertices, reproject)
        xy = plane.forward(events.xy)
        window = _window(replace(outline, vertices=plane.forward(outline.vertices)), progress)
        found = containing(Shapes.from_wkb([window.wkb]), xy, progress=progress)
        why = doubt_if_many(
            tr("Events left out for lying outside the boundary: {count:,}.", count=(found < 0).sum()), found
        )
    events = events.keeping(found >= 0, why)
    return OpenRegion(events, plane, xy[found >= 0], window, None if boundary is None else boundary.name)


def _window(polygons: Shapes, progress: Progress) -> Any:
    window = interruptible(lambda: united(polygons), progress)
    if not window.area:
        raise AnalysisError(tr("The boundary encloses no area. Check its polygons."))
    return window


def peopled_region(counted: Counted, reproject: Reproject, progress: Progress) -> tuple[OpenRegion, Districts]:
    """The areas that the events were counted in, as one window, and where their people live."""
    sample = counted.sample
    events = replace(counted.events, warnings=(*counted.events.warnings, *sample.warnings))
    outline = outline_in(replace(sample.features, shapes=sample.shapes), events.features.reference, reproject)
    plane = plane_for(events.ruler, outline.vertices, reproject)
    on_plane = replace(outline, vertices=plane.forward(outline.vertices))
    window = _window(on_plane, progress)
    pieces = interruptible(lambda: trapezoids_of(on_plane), progress)
    areas = np.bincount(pieces.owners, pieces.sizes, sample.n)
    masses = pieces.sizes * (sample.values[0] / np.where(areas > 0, areas, np.inf))[pieces.owners]
    if counted.at_centres:
        warning = tr("The events seem to have only their area's position, so each was placed at random in its area.")
        events = replace(events, warnings=(*events.warnings, warning))
    region = OpenRegion(events, plane, plane.forward(events.xy), window, sample.features.name)
    return region, Districts(sample.names[0], pieces, masses, counted.sites, counted.at_centres)
