"""Vector layers and tables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsLineString,
    QgsMultiLineString,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QDateTime, Qt

from ...algorithms.arrays import Array, slices
from ...algorithms.data.shapes import Shapes
from ...algorithms.errors import AnalysisError
from ...algorithms.progress import Progress, silent
from ...translation import tr
from ...ui.styles import apply_style
from ..compat import flush_failure, make_field
from ..readers.vector import BATCH, VectorInput, batches
from .attributes import kept_fields
from .checks import checked_write, write_failure
from .destinations import Destinations
from .geopackage import TIME_OPTIONS, add_spatial_index, copy_table, loadable_source, store_style
from .postgres import scratch_table, tables_behind

Columns = Mapping[str, Array]


@dataclass(frozen=True)
class _Layer:
    fields: QgsFields
    geometry_type: Any
    crs: QgsCoordinateReferenceSystem
    features: Callable[[Progress], Iterable[list[QgsFeature]]]
    style: str | None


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
            part = slice(done, done := done + len(batch))
            if [feature.id() for feature in batch] != origin.ids[part].tolist():
                raise _changed()
            for feature, added in zip(batch, _rows(columns, part)):
                attributes = feature.attributes()
                for index, convert in converters.items():
                    attributes[index] = convert(attributes[index])
                feature.setAttributes([*attributes, *added])
            yield batch
        if done != len(origin.ids):
            raise _changed()

    layer = _Layer(_fields(columns, kept), origin.source.geometry_type, origin.source.crs.qgis, features, style)
    _write(outputs, name, layer, progress)


def write_table(outputs: Destinations, name: str, columns: Columns) -> None:
    # With no geometry type, a Shapefile would be a lone .dbf and not the file asked for.
    is_shapefile = outputs.is_file(name) and outputs.path(name).suffix.lower() == ".shp"
    kind = QgsWkbTypes.Type.Point if is_shapefile else QgsWkbTypes.Type.NoGeometry
    layer = _Layer(
        _fields(columns), kind, QgsCoordinateReferenceSystem(), lambda watch: _new_features(columns, None, watch), None
    )
    _write(outputs, name, layer, outputs.run.progress(0, 0))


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
    packed, kind = shapes.to_wkb()
    geometries = [QgsGeometry() for _ in packed]
    for geometry, wkb in zip(geometries, packed):
        if wkb:
            geometry.fromWkb(wkb)
    features = partial(_new_features, columns, lambda row: geometries[rows[row]])
    _write(outputs, name, _Layer(_fields(columns), QgsWkbTypes.Type(kind), crs, features, style), progress)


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

    layer = _Layer(
        _fields(columns),
        QgsWkbTypes.Type.MultiLineString,
        origin.source.crs.qgis,
        lambda watch: _new_features(columns, geometry, watch),
        style,
    )
    _write(outputs, name, layer, progress)


def _fields(columns: Columns, fields: QgsFields | None = None) -> QgsFields:
    fields = QgsFields() if fields is None else fields
    for name, values in columns.items():
        fields.append(make_field(name, {"f": float, "O": str, "M": datetime}.get(values.dtype.kind, int)))
    return fields


def _rows(columns: Columns, part: slice) -> Iterator[tuple[Any, ...]]:
    def plain(values: Array) -> list[Any]:
        if values.dtype.kind == "M":
            # In local time, which the temporal controller's filter uses. UTC would show two steps in each frame.
            moments, places = np.unique(values.astype("datetime64[s]"), return_inverse=True)
            stamps = [QDateTime.fromString(str(moment), Qt.DateFormat.ISODate) for moment in moments]
            return [stamps[place] for place in places.tolist()]
        missing = values.dtype.kind == "f" and not np.isfinite(values).all()
        return (np.ma.masked_invalid(values) if missing else values).tolist()

    return zip(*(plain(values[part]) for values in columns.values()))


def _new_features(
    columns: Columns, geometry: Callable[[int], QgsGeometry] | None, progress: Progress
) -> Iterator[list[QgsFeature]]:
    total = len(next(iter(columns.values())))
    for part in slices(total, BATCH):
        progress(part.start / total)
        batch = [QgsFeature() for _ in range(part.start, part.stop)]
        for row, (feature, values) in enumerate(zip(batch, _rows(columns, part)), part.start):
            feature.setAttributes(list(values))
            if geometry:
                feature.setGeometry(geometry(row))
        yield batch


def _write(outputs: Destinations, name: str, layer: _Layer, progress: Progress) -> None:
    if not outputs.wants(name):
        return
    if layer.style:
        outputs.set_style(name, layer.style)
    if outputs.is_file(name):
        _write_file(outputs, name, layer, progress)
        if outputs.place(name).table:
            outputs.at_the_end(lambda: _add_to_package(outputs, name, layer.style))
    elif outputs.is_temporary(name):
        _write_sink(outputs, name, layer, progress)
    else:
        _rehearse(outputs, name, layer, progress)
        outputs.at_the_end(lambda: _write_sink(outputs, name, layer, silent))


def _write_file(outputs: Destinations, name: str, layer: _Layer, progress: Progress) -> None:
    path, place, chosen = outputs.path(name), outputs.place(name), outputs.options(name)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver = QgsVectorFileWriter.driverForExtension(path.suffix)
    if not driver:
        raise AnalysisError(
            tr("QGIS cannot write “{name}”. End the file's name in .gpkg, .shp, .geojson or .csv.", name=path.name)
        )
    # A dialog says “System” if no encoding was chosen, and that one cannot hold every letter.
    encoding = str(chosen.get("fileEncoding") or "System")
    options.fileEncoding = "UTF-8" if encoding == "System" else encoding
    options.layerName = table = str(chosen.get("layerName") or path.stem)
    own = [f"GEOMETRY_NAME={place.geometry_column}"] if place.geometry_column else []
    if driver == "GPKG":  # closing the file would build the index, which takes long and cannot be cancelled
        own += ["SPATIAL_INDEX=NO", *TIME_OPTIONS]
    options.datasourceOptions = _merged(
        QgsVectorFileWriter.defaultDatasetOptions(driver), chosen.get("datasourceOptions", ())
    )
    options.layerOptions = _merged(QgsVectorFileWriter.defaultLayerOptions(driver), chosen.get("layerOptions", ()), own)
    writer = QgsVectorFileWriter.create(
        str(path), layer.fields, layer.geometry_type, layer.crs, outputs.run.context.transformContext(), options
    )
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise write_failure(writer.errorMessage())
        _fill(writer, layer, progress)
        with checked_write():  # the last rows are written when the file is closed
            sip.delete(writer)
    finally:
        if not sip.isdeleted(writer):
            sip.delete(writer)  # closes the file, even while a traceback holds the wrapper
    if layer.style and driver == "GPKG":
        store_style(path, table, layer.style)
        outputs.meanwhile(lambda: add_spatial_index(path, table))
    elif layer.style and not place.table:
        outputs.save_style(name, layer.style)


def _merged(*groups: Iterable[str]) -> list[str]:
    """Of options with one name, the last."""
    return list({option.split("=")[0].upper(): option for group in groups for option in group}.values())


def _add_to_package(outputs: Destinations, name: str, style: str | None) -> None:
    package, table = Path(outputs.place(name).path or ""), outputs.place(name).table or ""
    copy_table(outputs.path(name), package, table)
    if style and package.suffix.lower() == ".gpkg":
        store_style(package, table, style)
    outputs.announce(name, loadable_source(package, table))


def _write_sink(outputs: Destinations, name: str, layer: _Layer, progress: Progress) -> None:
    run = outputs.run
    if outputs.is_appended(name):  # the mapping of fields looks their names up there, and else writes NULL
        run.context.expressionContext().setFields(layer.fields)
    run.results[name] = _send(
        partial(run.algorithm.parameterAsSink, run.parameters, name, run.context), layer, progress
    )
    if layer.style and outputs.is_temporary(name):
        apply_style(run.context.temporaryLayerStore().mapLayer(run.results[name]), layer.style)


def _rehearse(outputs: Destinations, name: str, layer: _Layer, progress: Progress) -> None:
    """Creating a sink drops the old table at once, so the server must first have accepted the new rows."""
    if outputs.is_appended(name) or outputs.place(name).provider != "postgres":
        return
    if tables_behind(uri := QgsDataSourceUri(outputs.place(name).uri), deep=False):
        with scratch_table(uri) as scratch:
            _send(partial(QgsProcessingUtils.createFeatureSink, scratch, outputs.run.context), layer, progress)


def _send(create_sink: Callable[..., tuple[Any, str]], layer: _Layer, progress: Progress) -> str:
    """Returns what Processing calls the destination."""
    try:
        sink, destination = create_sink(layer.fields, layer.geometry_type, layer.crs)
    except QgsProcessingException as error:
        raise write_failure(str(error)) from error
    if sink is None:
        raise write_failure(tr("the destination could not be created"))
    try:
        _fill(sink, layer, progress)
        if (reason := flush_failure(sink)) is not None:
            raise write_failure(reason)
    finally:
        sip.delete(sink)
    return destination


def _fill(sink: Any, layer: _Layer, progress: Progress) -> None:
    for batch in layer.features(progress):
        if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
            raise write_failure(sink.lastError() or tr("the destination rejected some rows"))


def _changed() -> AnalysisError:
    return AnalysisError(
        tr(
            "The layer changed while the tool ran, or gives its features in no fixed order. Save a copy and run on "
            "that."
        )
    )
