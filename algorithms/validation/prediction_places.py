"""Places spread evenly over the ground on which a model will predict."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull

from ...translation import tr
from ..arrays import Array
from ..data.prediction_area import PredictionArea, untorn
from ..data.sample import Sample
from ..data.zones import square_areas
from ..errors import AnalysisError
from ..progress import Progress

PLACES = 2000
_LEAST_PLACES = 100
_MOST_TRIED = 8_000_000
_THINNEST = 1e-7  # a hull's width over its length; anything thinner is a line
_STEPS = 1.324717957244746 ** -np.arange(1.0, 3)  # multiples of these fill a square evenly, and match no lattice


def prediction_places(sample: Sample, area: PredictionArea | None, progress: Progress, most: int = PLACES) -> Array:
    """(m, 2), in the sites' CRS. With no ``area``, they fill the convex hull of the sites that are not remote."""
    if area:
        places = _in_area(area, most, progress)
    else:
        places = _in_hull(untorn(sample.xy[sample.space.core], sample.ruler.reference), most)
    # Equal steps on the map may cover unequal ground, so the places are drawn again by the ground that each stands for.
    step = float(np.ptp(places, axis=0).max()) / 1e4
    ground = square_areas(places, sample.ruler, step)
    count = int(np.clip(ground.sum() / ground.max(), _LEAST_PLACES, most))
    return places[np.searchsorted(np.cumsum(ground), (np.arange(count) + 0.5) / count * ground.sum())]


def _in_area(area: PredictionArea, most: int, progress: Progress) -> Array:
    west, east, south, north = area.bounds
    places = np.zeros((0, 2))
    tried = 0
    while len(places) < most and tried < _MOST_TRIED:
        batch = int(np.clip(tried, most, 500_000))
        xy = _evenly(tried, tried + batch) * (east - west, north - south) + (west, south)
        places = np.vstack([places, xy[area.holds(xy, progress)]])
        tried = tried + batch
    if len(places) < _LEAST_PLACES:
        raise AnalysisError(
            tr(
                "The polygons of “{name}” cover almost none of their extent. Remove stray parts, or buffer them.",
                name=area.name,
            )
        )
    return places[:most]


def _in_hull(xy: Array, most: int) -> Array:
    """The hull is filled along its own axes, so that a transect takes no longer than a square."""
    centre = xy.mean(axis=0)
    axes = np.linalg.eigh((xy - centre).T @ (xy - centre))[1]
    turned = (xy - centre) @ axes
    low = turned.min(axis=0)
    sides = np.ptp(turned, axis=0)
    tried = _evenly(0, 4 * most)
    if sides.min() > _THINNEST * sides.max():
        for *normal, offset in ConvexHull((turned - low) / sides).equations:
            tried = tried[tried @ normal + offset <= 0]
    return (tried[:most] * sides + low) @ axes.T + centre


def _evenly(start: int, stop: int) -> Array:
    return (0.5 + np.arange(start, stop)[:, None] * _STEPS) % 1
