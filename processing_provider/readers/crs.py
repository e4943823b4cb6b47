"""A CRS as the statistics' ``Reference``.

It goes through GDAL alone: QGIS's CRS cache is not safe across threads, and some versions of pyproj crash in Qt's.
"""

from __future__ import annotations

import math
import struct
import weakref
from typing import Any

import numpy as np
from osgeo import gdal, ogr, osr

from ...algorithms.arrays import Array, slices
from ...algorithms.distances.reference import Reference, no_transform
from ...algorithms.errors import AnalysisError
from ...translation import tr
from ..compat import gdal_exceptions, quiet_gdal
from ..run import Run
from ..sources import Crs


def reference_of(crs: Crs, run: Run) -> Reference:
    if not crs.wkt:
        return Reference()
    with gdal_exceptions():
        system = osr.SpatialReference(crs.wkt)
        if system.IsGeocentric():
            raise AnalysisError(tr("The layer's CRS is geocentric. Reproject it to a geographic or projected CRS."))
        if not (system.IsGeographic() or system.IsProjected()):
            return Reference(crs.name, unit_size=system.GetLinearUnits(), wkt=crs.wkt)
        axes = system.GetSemiMajor(), system.GetSemiMinor()
        degrees = round(math.degrees(system.GetAngularUnits()), 12)
        if system.IsGeographic():
            return Reference(crs.name, True, degrees, axes, wkt=crs.wkt)
        metres = system.GetLinearUnits()

    running = weakref.ref(run)  # the panel keeps the data for its figures, and must not keep the run's layers open

    def unproject(xy: Array) -> Array:
        with quiet_gdal():
            return (
                _in_batches(xy, _to_globe(crs), running()) * degrees
            )  # one for each call, since threads cannot share it

    return Reference(crs.name, False, metres, axes, unproject, crs.wkt)


def reproject(xy: Array, origin: Reference, target: Reference, run: Run) -> Array:
    with quiet_gdal():
        transform = _transformation(osr.SpatialReference(origin.wkt), osr.SpatialReference(target.wkt))
        if transform is None:
            raise no_transform(origin.name, target.name)
        return _in_batches(xy, transform, run)


def _in_batches(xy: Array, transform: Any, run: Run | None) -> Array:
    parts = []
    for part in slices(len(xy), 100_000):
        if run is not None:
            run.check()
        parts.append(_transformed(xy[part], transform))
    return np.concatenate(parts)


def _transformation(origin: Any, target: Any) -> Any:
    for each in (origin, target):
        each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    try:
        return osr.CreateCoordinateTransformation(origin, target)
    except RuntimeError:
        return None


def _to_globe(crs: Crs) -> Any:
    system = osr.SpatialReference(crs.wkt)
    transform = _transformation(system, system.CloneGeogCS())
    if transform is None:
        raise AnalysisError(
            tr(
                "Positions in {crs} cannot be turned into longitudes and latitudes ({reason}), so no distance can be "
                "trusted. Reproject the layer, or assign it the right CRS.",
                crs=crs.name,
                reason=gdal.GetLastErrorMsg(),
            )
        )
    return transform


def _transformed(xy: Array, transform: Any) -> Array:
    """NaN for points that the projection cannot invert. A line carries all the points in one call."""
    line = ogr.CreateGeometryFromWkb(struct.pack("<BII", 1, ogr.wkbLineString, len(xy)) + xy.astype("<f8").tobytes())
    try:
        if not line.Transform(transform) and line.GetPointCount() == len(xy):
            return np.frombuffer(bytes(line.ExportToWkb(ogr.wkbNDR)), "<f8", offset=9).reshape(-1, 2)
    except RuntimeError:
        gdal.ErrorReset()
    lonlat = np.array([_one_point(x, y, transform) for x, y in xy.tolist()])
    return np.where(np.isfinite(lonlat), lonlat, np.nan)


def _one_point(x: float, y: float, transform: Any) -> tuple[float, ...]:
    try:
        return tuple(transform.TransformPoint(x, y)[:2])
    except RuntimeError:
        return math.nan, math.nan
