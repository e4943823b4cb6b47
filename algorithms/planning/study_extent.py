"""The size and the rough shape of the ground that a survey is to cover."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import ConvexHull

from ...translation import tr
from ..arrays import Array
from ..data.prediction_area import PredictionArea, Reproject
from ..data.sample import Sample
from ..distances.space import Space
from ..distances.sphere import local_axes
from ..errors import AnalysisError
from ..grids.grid import Frame
from ..progress import Progress
from ..validation.prediction_places import prediction_places

_THINNEST = 1e-6  # a hull's width over its length; anything thinner is a line
_LATTICE_SIDES = (200, 1500)  # the finer one is for polygons that fill little of their extent
_ENOUGH_CELLS = 2000
_CENSUS_SHARE = 0.5  # of their hull, as a rule of thumb; a coast or a border leaves out the rest


@dataclass(frozen=True)
class StudyExtent:
    """``places`` are spread evenly over it. ``length`` is along its longest axis. A transect has no ``area``.

    It ``is_census`` if it is the pilot's own districts. They are small where people crowd, but miss no ground.
    """

    places: Space
    area: float
    length: float
    is_given: bool
    is_census: bool = False

    @property
    def width(self) -> float:
        """Of the rectangle with the same length and area."""
        return self.area / self.length

    def sites_at(self, spacing: float) -> int:
        """In a square grid, or in a single row if the ground is narrower than the spacing."""
        return max(1, round(max(self.area / spacing**2, self.length / spacing)))

    def spacing_for(self, sites: int) -> float:
        return max(float(np.sqrt(self.area / sites)), self.length / sites)


def study_extent(sample: Sample, polygons: PredictionArea | None, progress: Progress) -> StudyExtent:
    """The polygons, or else the convex hull of the sites that are not remote."""
    if polygons is None and not np.ptp(sample.xy[sample.space.core], axis=0).any():
        raise AnalysisError(tr("The sites all lie at one position. Give the study area as polygons (MASK)."))
    places = sample.ruler.space(prediction_places(sample, polygons, progress))
    outline = _along_own_axes(places if polygons else sample.space.without_remote())
    area = _polygon_area(sample, polygons, progress) if polygons else _hull_area(outline)
    # An evenly filled rectangle is √12 standard deviations long, however it is turned.
    length = np.sqrt(12) * _along_own_axes(places)[:, 1].std()
    return StudyExtent(places, area, float(length), polygons is not None)


def pilot_extent(sample: Sample, reproject: Reproject, progress: Progress) -> StudyExtent:
    """The pilot's own districts if they fill the ground, and else its convex hull."""
    shapes = sample.shapes
    if shapes.dimension < 2 or shapes.signed_areas @ shapes.inner_sides <= _CENSUS_SHARE * _hull_area(shapes.vertices):
        return study_extent(sample, None, progress)
    districts = PredictionArea(replace(sample.features, shapes=shapes), sample.ruler.reference, reproject)
    return replace(study_extent(sample, districts, progress), is_census=True)


def _along_own_axes(space: Space) -> Array:
    """Planar coordinates, (n, 2), across and along the longest axis."""
    points = space.points if space.is_planar else space.points @ local_axes(space.points)[:2].T
    centred = points - points.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1]


def _hull_area(points: Array) -> float:
    sides = np.ptp(points, axis=0)
    if sides.min() <= _THINNEST * sides.max():
        return 0.0
    return float(ConvexHull(points / sides).volume * sides.prod())


def _polygon_area(sample: Sample, polygons: PredictionArea, progress: Progress) -> float:
    """By the cells of a lattice, so that it is the area on the ground, and overlaps count once."""
    west, east, south, north = polygons.bounds
    for side in _LATTICE_SIDES:
        steps = np.array([east - west, north - south]) / side
        centres = (np.mgrid[:side, :side].reshape(2, -1).T + 0.5) * steps + (west, south)
        held = centres[polygons.holds(centres, progress)]
        if len(held) >= _ENOUGH_CELLS:
            break
    cell = Frame(1, 1, cell_width=steps[0], cell_height=steps[1])
    return float(cell.ground_sizes(sample.ruler, held).prod(axis=1).sum())
