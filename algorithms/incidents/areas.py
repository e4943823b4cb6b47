"""Events counted in the user's own areas, and what those counts are compared with."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.containing import containing
from ..data.doubts import Doubt
from ..data.sample import Features, Sample, make_sample
from ..errors import AnalysisError
from ..neighbors.build import build_weights
from ..options import AreaBaseline, Metric, NeighborRule, Units
from ..progress import Progress
from .counting import Basis, Counted, doubt_if_many
from .events import Events
from .plane import Reproject, plane_for
from .study_area import require_polygons

# Rules of thumb. Areas are a grid if enough of them are whole cells; the study area's edge may cut the others.
WHOLE_CELL = 0.95  # of the largest one's area
LEAST_WHOLE_CELLS = 1 / 3


def count_in_areas(
    events: Events,
    areas: Features,
    population: str | None,
    baseline: AreaBaseline,
    measures: tuple[Metric, Units],
    rule: NeighborRule,
    reproject: Reproject,
    progress: Progress,
) -> Counted:
    """Gives each event to the polygon that holds it. Areas whose population is unknown go, with their events."""
    require_polygons(areas)
    areas = replace(areas, cleaning=replace(areas.cleaning, merge=False))
    sample = make_sample(areas, [population] if population else [], *measures)
    xy = reproject(events.xy, events.features.reference, areas.reference)
    period = 360 / (areas.reference.unit_size or 1.0) if areas.reference.geographic else None
    rows = np.sort(sample.rows)
    locating, linking = progress.split(1, 1)
    found = containing(areas.shapes.take(rows), xy, period, locating)
    outside = tr("Events left out for lying in none of the areas used: {count:,}.", count=(found < 0).sum())
    events = events.keeping(found >= 0, doubt_if_many(outside, found))
    sites = sample.site_of_row[rows[found[found >= 0]]]
    if population:
        _require_people(sample)
        sample = replace(sample, warnings=(*sample.warnings, *_unpeopled_warnings(sample, sites)))
    basis, exposure = _comparison(sample, baseline, reproject)
    method = ((tr("Counting"), tr("An event on a border, or where areas overlap, counts for the first of them")),)
    return Counted(events, sites, build_weights(sample, rule, linking), exposure, method, basis=basis)


def _comparison(sample: Sample, baseline: AreaBaseline, reproject: Reproject) -> tuple[Basis, Array | None]:
    """With the population if there is one. Else a grid is compared with its area, as cells are.

    Districts are not, unless that is asked for: they are mostly drawn small where people are many.
    """
    if sample.names:
        return Basis.POPULATION, sample.values[0]
    if baseline == AreaBaseline.COUNTS:
        return Basis.OTHER_AREAS, None
    sizes = _ground_areas(sample, reproject)
    is_grid = np.mean(sizes > WHOLE_CELL * sizes.max()) >= LEAST_WHOLE_CELLS
    if is_grid or baseline == AreaBaseline.AREA:
        return Basis.AREA, sizes
    return Basis.OTHER_AREAS, None


def _ground_areas(sample: Sample, reproject: Reproject) -> Array:
    """Each site's area, by the shoelace formula on an equal-area plane."""
    plane = plane_for(sample.ruler, sample.xy, reproject)
    shapes = replace(sample.shapes, vertices=plane.forward(sample.shapes.vertices))
    shapes = shapes.unwrapped(plane.limits[2] - plane.limits[0])
    return np.bincount(shapes.owners, shapes.signed_areas * shapes.inner_sides, sample.n).clip(min=0)


def _require_people(sample: Sample) -> None:
    name = sample.names[0]
    people = sample.values[0]
    if (people < 0).any():
        raise AnalysisError(
            tr(
                "The population “{name}” has negative values. Correct them, or list them as missing-value codes.",
                name=name,
            )
        )
    if not people.any():
        raise AnalysisError(tr("The population “{name}” is 0 in every area. Choose another field, or none.", name=name))


def _unpeopled_warnings(sample: Sample, sites: Array) -> list[str]:
    """``sites`` has each event's site."""
    unpeopled = sites[sample.values[0][sites] == 0]
    if not len(unpeopled):
        return []
    warning = tr(
        "Events in areas where “{name}” is 0: {count:,}, the most in {example}. They are counted, though none is "
        "expected there, so they can make the areas around look hot, and the others cold. Visitors to a park or a port "
        "do this. A neighborhood with no population at all is not tested.",
        name=sample.names[0],
        count=len(unpeopled),
        example=sample.features.row_name(int(sample.rows[np.bincount(unpeopled).argmax()])),
    )
    return [Doubt(warning)]
