"""Vector layers and tables."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsLineString,
    QgsMultiLineString,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDateTime, Qt

from ...algorithms.arrays import Array, slices
from ...algorithms.data.shapes import Shapes
from ...algorithms.errors import AnalysisError
from ...algorithms.progress import Progress, interruptible
from ...translation import tr
from ..compat import make_field
from ..readers.package import count_geometries
from ..readers.vector import BATCH, VectorInput, batches
from .attributes import kept_fields
from .delivery import NewLayer, deliver
from .destinations import Destinations
from .package_copy import can_copy, copy_rows
from .package_index import can_pack, pack_index

Columns = Mapping[str, Array]
_SQL_BATCH = 10_000
_LONGEST_GAP_MINUTES = 24 * 60  # Samoa skipped a whole day


def copy_with_columns(
    outputs: Destinations, name: str, origin: VectorInput, columns: Columns, style: str | None, progress: Progress
) -> None:
    """Every input feature in order, with all its attributes, and the new columns."""
    if not outputs.wants(name):
        return
    kept, converters = kept_fields(outputs, name, origin, list(columns))

    def features(watch: Progress) -> Iterator[list[QgsFeature]]:
        done = 0
        for batch in batches(origin.source, QgsFeatureRequest(), watch):
            part = slice(done, done + len(batch))
            done = part.stop
            if [feature.id() for feature in batch] != origin.ids[part].tolist():
                raise _changed()
            for feature, added in zip(batch, _rows(columns, part)):
                attributes = feature.attributes()
                for index, convert in converters.items():
                    attributes[index] = convert(attributes[index])
                feature.setAttributes([*attributes, *added])
            yield batch
        if done != len(origin.ids) or not origin.is_unchanged(outputs.run.progress.check_only):
            raise _changed()

    source = origin.source
    renamed = dict(zip(origin.source.fields.names(), kept.names()))
    layer = NewLayer(_fields(columns, kept), source.geometry_type, source.crs.qgis, features, style)
    has_times = any(values.dtype.kind == "M" for values in columns.values())
    if origin.package and not converters and not has_times:
        layer = replace(layer, fill_package=partial(_fill_package, origin, renamed, columns))
        if _knows_every_box(origin) and can_pack():
            layer = replace(layer, pack_index=partial(pack_index, shapes=origin.features.shapes))
    deliver(outputs, name, layer, progress)


def _knows_every_box(origin: VectorInput) -> bool:
    """A curve bulges beyond its vertices, and a geometry with a broken coordinate has none."""
    shapes = origin.features.shapes
    located = len(shapes.located)
    if not (origin.package and origin.source.is_straight and located):
        return False
    return located == shapes.count or located == count_geometries(origin.package)


def _fill_package(
    origin: VectorInput, renamed: dict[str, str], columns: Columns, path: Path, table: str, progress: Progress
) -> bool:
    package = origin.package
    total = len(origin.ids)
    if package is None or not set(renamed) <= set(package.types) or not can_copy(package, path, table):
        return False

    arrays = [*columns.values(), origin.ids]
    parts = ([values[part] for values in arrays] for part in progress.over(slices(total, _SQL_BATCH)))
    vertices = origin.features.shapes.vertices
    geometry_type = _iso_number(origin.source.geometry_type)
    copied = copy_rows(package, path, table, renamed, list(columns), parts, vertices, geometry_type)
    # If not, the feature route converts the odd geometries, or finds that the layer has changed.
    return copied == total and origin.is_unchanged(progress.check_only)


def _iso_number(geometry_type: Any) -> int:
    """QGIS has two numbers for some types with heights, and a GeoPackage uses ISO's."""
    flat = int(QgsWkbTypes.flatType(geometry_type))
    return flat + 1000 * QgsWkbTypes.hasZ(geometry_type) + 2000 * QgsWkbTypes.hasM(geometry_type)


def write_table(outputs: Destinations, name: str, columns: Columns) -> None:
    # With no geometry type, a Shapefile would be a lone .dbf and not the file asked for.
    is_shapefile = outputs.is_file(name) and outputs.path(name).suffix.lower() == ".shp"
    kind = QgsWkbTypes.Type.Point if is_shapefile else QgsWkbTypes.Type.NoGeometry
    layer = NewLayer(
        _fields(columns), kind, QgsCoordinateReferenceSystem(), lambda watch: _new_features(columns, None, watch), None
    )
    deliver(outputs, name, layer, outputs.run.progress.check_only)


def write_shapes(
    outputs: Destinations,
    name: str,
    shapes: Shapes,
    rows: Array,
    crs: QgsCoordinateReferenceSystem,
    columns: Columns,
    style: str,
    progress: Progress,
) -> None:
    packed, kind = interruptible(shapes.to_wkb, progress)

    def geometry(row: int) -> QgsGeometry:
        made = QgsGeometry()
        if wkb := packed[rows[row]]:
            made.fromWkb(wkb)
        return made

    features = partial(_new_features, columns, geometry)
    deliver(outputs, name, NewLayer(_fields(columns), QgsWkbTypes.Type(kind), crs, features, style), progress)


def write_links(
    outputs: Destinations, name: str, origin: VectorInput, ends: Array, columns: Columns, style: str, progress: Progress
) -> None:
    """``ends`` has x1, y1, x2, y2 for each link. In degrees, a link over the antimeridian is cut in two there."""
    geographic = origin.features.reference.geographic

    def geometry(row: int) -> QgsGeometry:
        x1, y1, x2, y2 = ends[row].tolist()
        pieces = [([x1, x2], [y1, y2])]
        if geographic and abs(x2 - x1) > 180:
            turn = 360 if x1 > x2 else -360
            edge = (180 if min(x1, x2) < 0 else 360) - (360 if turn < 0 else 0)
            y = y1 + (y2 - y1) * (edge - x1) / ((x2 + turn - x1) or 1)
            pieces = [([x1, edge], [y1, y]), ([edge - turn, x2], [y, y2])]
        lines = QgsMultiLineString()
        for xs, ys in pieces:
            lines.addGeometry(QgsLineString([float(x) for x in xs], ys))
        return QgsGeometry(lines)

    layer = NewLayer(
        _fields(columns),
        QgsWkbTypes.Type.MultiLineString,
        origin.source.crs.qgis,
        lambda watch: _new_features(columns, geometry, watch),
        style,
    )
    deliver(outputs, name, layer, progress)


def _fields(columns: Columns, fields: QgsFields | None = None) -> QgsFields:
    fields = QgsFields() if fields is None else fields
    for name, values in columns.items():
        fields.append(make_field(name, {"f": float, "O": str, "M": datetime}.get(values.dtype.kind, int)))
    return fields


def _rows(columns: Columns, part: slice) -> Iterator[tuple[Any, ...]]:
    def plain(values: Array) -> list[Any]:
        if values.dtype.kind == "M":
            moments, places = np.unique(values.astype("datetime64[s]"), return_inverse=True)
            stamps = [_local_time(moment) for moment in moments]
            return [stamps[place] for place in places.tolist()]
        missing = values.dtype.kind == "f" and not np.isfinite(values).all()
        return (np.ma.masked_invalid(values) if missing else values).tolist()

    return zip(*(plain(values[part]) for values in columns.values()))


def _local_time(moment: np.datetime64) -> QDateTime:
    """The temporal controller's filter uses local time. UTC would show two steps in each frame.

    A time that daylight saving skips would count as NULL, and show in every frame. It becomes the time the gap ends.
    """
    later = moment.astype("datetime64[m]") + np.arange(1, _LONGEST_GAP_MINUTES + 1)
    stamps = (QDateTime.fromString(str(each), Qt.DateFormat.ISODate) for each in chain([moment], later))
    return next((stamp for stamp in stamps if stamp.isValid()), QDateTime())


def _new_features(
    columns: Columns, geometry: Callable[[int], QgsGeometry] | None, progress: Progress
) -> Iterator[list[QgsFeature]]:
    total = len(next(iter(columns.values())))
    for part in progress.over(slices(total, BATCH)):
        batch = [QgsFeature() for _ in range(part.start, part.stop)]
        for row, (feature, values) in enumerate(zip(batch, _rows(columns, part)), part.start):
            feature.setAttributes(list(values))
            if geometry:
                feature.setGeometry(geometry(row))
        yield batch


def _changed() -> AnalysisError:
    return AnalysisError(
        tr(
            "The layer changed while the tool ran, or gives its features in no fixed order. Run the tool again, or "
            "save a copy and run on that."
        )
    )
