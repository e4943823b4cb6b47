"""Events counted in cells, whose size and neighbors are chosen for them."""

from __future__ import annotations

from dataclasses import replace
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
from ..options import CellShape, Metric, NeighborRule, Units
from ..phrases import phrased
from ..progress import Progress, interruptible
from .cells import Cells, Lattice, cells_over, row_spacing
from .controls import CaseLabels
from .counting import LEAST_CELLS, Counted, default_site_count, doubt_if_many, events_in_a_test, is_left_to_us
from .enough import crowded_area, nearest_with_enough, wanted_share
from .events import Events, places_of
from .plane import Plane, Reproject, plane_for
from .study_area import hull_of, outliers_among, outline_in, united

# Rules of thumb.
CELLS_IN_A_CROWD = 7  # a hexagon and those that touch it, in a neighborhood where cases and controls are dense
VISIBLE_CELLS = 5000  # over the study area; cases and controls get more only if the events are very many
WIDEST_RADIUS = 6  # of a neighborhood, in cells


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


def _size_of(cell_area: float, shape: CellShape, given: float | None) -> float:
    if given is not None and given <= 0:
        raise AnalysisError(tr("The cell size must be above 0. Leave it empty to have one chosen."))
    return given or float(f"{np.sqrt(cell_area / row_spacing(shape)):.2g}")


def _cell_size(area: float, events: float, shape: CellShape, given: float | None, unit: str) -> tuple[float, str]:
    size = _size_of(area / default_site_count(events), shape, given)
    text = tr("{shape} of equal area, {size} across", shape=shape.label, size=typeable_length(size, unit))
    why = tr(
        "{cells}: fine enough to place a spot, and with counts of {mean:.3g} on average. The size follows from "
        "the area and the number of events alone, so choosing it makes no spot",
        cells=text,
        mean=events * size**2 * row_spacing(shape) / area,
    )
    return size, text if given else phrased(why, text[0].lower() + text[1:])


def _cell_size_for_cases(
    area: float, points: Array, rarer: float, shape: CellShape, given: float | None, unit: str
) -> tuple[float, str]:
    """Cases and controls crowd into towns, so the cells are sized for a neighborhood there."""
    usual_count = default_site_count(len(points))
    wanted = crowded_area(points, wanted_share(rarer)) / CELLS_IN_A_CROWD
    cell_area = np.clip(wanted, area / max(usual_count, VISIBLE_CELLS), area / LEAST_CELLS)
    size = _size_of(cell_area, shape, given)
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
