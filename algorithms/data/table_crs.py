"""Whether a table's coordinates are degrees or lengths on a plane, when nobody has said."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..distances.reference import WGS84, Reference, fits_degrees
from ..distances.remote import core_of
from ..errors import AnalysisError
from .axis_names import GRID_WORDS, is_called, says_degrees, says_lengths
from .parked_rows import off_globe_codes
from .shapes import Shapes

PLANE = Reference(is_surely_planar=True)
# Wider spreads that fit into degrees are maps of the world, with longitudes from −180 or from 0.
WIDEST_CENTRED_PLOT = 200
WIDEST_CORNERED_PLOT = 330
LEAST_FIT = 0.95  # if so many can be degrees, the others are typing errors, and will be named
WIDEST_SWAPPED = 20  # degrees; a wider spread that fits only when swapped is as likely a local grid


def are_degrees(xy: Array, fields: Sequence[str]) -> bool:
    """By the columns' names, or else by the body of the points."""
    if any(map(says_degrees, fields)):
        return True
    if all(map(says_lengths, fields)):
        return False
    body = body_of(xy)
    if not len(body):
        return True
    if _is_plot(body) or _is_local_grid(body, fields):
        return False
    are_swapped_degrees = fits_degrees(body[:, ::-1]).all() and np.ptp(body, axis=0).max() < WIDEST_SWAPPED
    is_mostly_fit = fits_degrees(body).mean() > LEAST_FIT
    return bool(is_mostly_fit or are_swapped_degrees)


def body_of(xy: Array) -> Array:
    """Without the missing, parked and remote points, which say nothing of the others."""
    located = xy[np.isfinite(xy).all(axis=1)]
    return located[core_of(located, located)] if len(located) else located


def _is_plot(xy: Array) -> bool:
    """A plot is measured from its corner or its centre. Few surveys in degrees have theirs at 0° 0°."""
    low = xy.min(axis=0)
    high = xy.max(axis=0)
    width = (high - low).max()
    share = np.clip(8 / len(xy), 0.15, 0.4)  # few points stay farther from the edges
    steps = np.array([_smallest_step(axis) for axis in xy.T])  # quadrats may be numbered from 1
    margins = np.maximum(share * np.maximum(high - low, width / 3), steps)
    is_from_corner = width <= WIDEST_CORNERED_PLOT and (np.abs(low) <= margins).all()
    is_from_centre = width <= WIDEST_CENTRED_PLOT and (np.abs(low + high) <= margins).all()
    return bool(is_from_corner or is_from_centre)


def _is_local_grid(xy: Array, fields: Sequence[str]) -> bool:
    """Some put a local survey's degrees under “Easting” and “Northing”, but hardly those of a whole continent."""
    has_grid_names = all(is_called(name, GRID_WORDS, loosely=True) for name in fields)
    return has_grid_names and bool(np.ptp(xy, axis=0).max() > WIDEST_SWAPPED)


def _smallest_step(values: Array) -> float:
    steps = np.diff(np.unique(values))
    return float(steps.min()) if len(steps) else 0.0


def require_degrees(shapes: Shapes, columns: str) -> None:
    """``columns`` names the fields, in quotes."""
    xy = shapes.vertices
    unfit = np.flatnonzero(~fits_degrees(xy) & ~off_globe_codes(xy, WGS84))
    if not len(unfit):
        return
    x, y = xy[unfit[0]]
    if len(unfit) < len(xy) / 2 or fits_degrees(xy[:, ::-1]).all():
        raise AnalysisError(
            tr(
                "Row {row} has ({x:.8g}, {y:.8g}) in {columns}, which is no longitude and latitude. Correct it if the "
                "two are swapped or mistyped. If they are not degrees, choose the table's CRS (TABLE_CRS).",
                row=shapes.vertex_owners[unfit[0]] + 1,
                x=x,
                y=y,
                columns=columns,
            )
        )
    raise AnalysisError(
        tr(
            "The coordinates in {columns}, such as ({x:.8g}, {y:.8g}), are not degrees. Choose the table's CRS "
            "(TABLE_CRS).",
            x=x,
            y=y,
            columns=columns,
        )
    )
