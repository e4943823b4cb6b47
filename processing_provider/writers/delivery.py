"""Takes a new vector layer to its destination: a file, a table in a GeoPackage, memory or a database."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsVectorFileWriter,
)
from qgis.PyQt import sip

from ...algorithms.errors import AnalysisError
from ...algorithms.progress import Progress, silent
from ...translation import tr
from ..compat import flush_failure
from ..styles import apply_style
from .checks import checked_write, write_failure
from .destinations import Destinations
from .formulas import FORMULA_STARTS, cells_as_text, headers_as_text
from .geopackage import TIME_OPTIONS, add_spatial_index, store_style
from .postgres import scratch_table, tables_behind

_THREAD_SAFE_DRIVERS = ("GPKG", "ESRI Shapefile")


@dataclass(frozen=True)
class NewLayer:
    """``fill_package`` fills an empty table of a GeoPackage in place of ``features``, or returns False.

    ``pack_index`` then fills that table's empty spatial index, faster than GDAL would.
    """

    fields: QgsFields
    geometry_type: Any
    crs: QgsCoordinateReferenceSystem
    features: Callable[[Progress], Iterable[list[QgsFeature]]]
    style: str | None
    fill_package: Callable[[Path, str, Progress], bool] | None = None
    pack_index: Callable[[Path, str], None] | None = None


def deliver(outputs: Destinations, name: str, layer: NewLayer, progress: Progress) -> None:
    if not outputs.wants(name):
        return
    if layer.style:
        outputs.set_style(name, layer.style)
    if formula := FORMULA_STARTS.get(outputs.suffix(name)):
        layer = _without_formulas(layer, formula, has_own_header=not outputs.is_appended(name))
    if outputs.is_file(name):
        _write_file(outputs, name, layer, progress)
    elif outputs.is_temporary(name):
        _write_sink(outputs, name, layer, progress)
    else:
        _rehearse(outputs, name, layer, progress)
        outputs.at_the_end(lambda: _write_sink(outputs, name, layer, silent))


def _without_formulas(layer: NewLayer, formula: re.Pattern[str], has_own_header: bool) -> NewLayer:
    fields = headers_as_text(layer.fields, formula) if has_own_header else layer.fields
    return replace(layer, fields=fields, features=lambda watch: cells_as_text(layer.features(watch), fields, formula))


def _write_file(outputs: Destinations, name: str, layer: NewLayer, progress: Progress) -> None:
    path = outputs.path(name)
    table = outputs.table(name)
    options = _writer_options(outputs, name)
    is_package = options.driverName == "GPKG"
    is_filled = False
    if layer.fill_package and is_package and not outputs.options(name).get("layerOptions"):
        _save(outputs, path, replace(layer, features=lambda _: ()), options, progress)
        if layer.style and layer.pack_index:
            add_spatial_index(path, table)
        is_filled = layer.fill_package(path, table, progress)
    if not is_filled:
        _save(outputs, path, layer, options, progress)
    if layer.style and is_package:
        store_style(path, table, layer.style)
        make_index = layer.pack_index if is_filled and layer.pack_index else add_spatial_index
        outputs.meanwhile(partial(make_index, path, table))
    elif layer.style and not outputs.place(name).table:
        outputs.save_style(name, layer.style)


def _writer_options(outputs: Destinations, name: str) -> Any:
    """QGIS's defaults, then the user's choices, then what we need."""
    place = outputs.place(name)
    chosen = outputs.options(name)
    driver = _driver_for(outputs.path(name))
    for_dataset = ["SPATIALITE=YES"] if place.provider == "spatialite" else []
    for_layer = [f"GEOMETRY_NAME={place.geometry_column}"] if place.geometry_column else []
    if driver == "GPKG":  # closing the file would build the index, which takes long and cannot be cancelled
        for_layer += ["SPATIAL_INDEX=NO", *TIME_OPTIONS]
    if place.provider == "spatialite":
        for_layer += ["FORMAT=SPATIALITE", "LAUNDER=NO"]

    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    options.layerName = outputs.table(name)
    # A dialog says “System” if no encoding was chosen, and that one cannot hold every letter.
    encoding = str(chosen.get("fileEncoding") or "System")
    options.fileEncoding = "UTF-8" if encoding == "System" else encoding
    options.datasourceOptions = _merged(
        QgsVectorFileWriter.defaultDatasetOptions(driver), chosen.get("datasourceOptions", ()), for_dataset
    )
    options.layerOptions = _merged(
        QgsVectorFileWriter.defaultLayerOptions(driver), chosen.get("layerOptions", ()), for_layer
    )
    return options


def _driver_for(path: Path) -> str:
    if path.suffix == ".mif":  # by its ending alone, QGIS would write a TAB file
        return "MapInfo MIF"
    driver = str(QgsVectorFileWriter.driverForExtension(path.suffix))
    if not driver:
        raise AnalysisError(
            tr("QGIS cannot write “{name}”. End the file's name in .gpkg, .shp, .geojson or .csv.", name=path.name)
        )
    return driver


def _save(outputs: Destinations, path: Path, layer: NewLayer, options: Any, progress: Progress) -> None:
    writer = QgsVectorFileWriter.create(
        str(path), layer.fields, layer.geometry_type, layer.crs, outputs.run.context.transformContext(), options
    )
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            raise write_failure(writer.errorMessage())
        fill = _fill_meanwhile if options.driverName in _THREAD_SAFE_DRIVERS else _fill
        fill(writer, layer, progress)
        with checked_write():  # the last rows are written when the file is closed
            sip.delete(writer)
    finally:
        if not sip.isdeleted(writer):
            sip.delete(writer)  # closes the file, even while a traceback holds the wrapper


def _merged(*groups: Iterable[str]) -> list[str]:
    """Of options with one name, the last."""
    return list({option.split("=")[0].upper(): option for group in groups for option in group}.values())


def _write_sink(outputs: Destinations, name: str, layer: NewLayer, progress: Progress) -> None:
    run = outputs.run
    if outputs.is_appended(name):  # the mapping of fields looks their names up there, and else writes NULL
        run.context.expressionContext().setFields(layer.fields)
    run.results[name] = _send(
        partial(run.algorithm.parameterAsSink, run.parameters, name, run.context), layer, progress
    )
    if layer.style and outputs.is_temporary(name):
        apply_style(run.context.temporaryLayerStore().mapLayer(run.results[name]), layer.style)


def _rehearse(outputs: Destinations, name: str, layer: NewLayer, progress: Progress) -> None:
    """Creating a sink drops the old table at once, so the server must first have accepted the new rows."""
    if outputs.is_appended(name) or outputs.place(name).provider != "postgres":
        return
    if tables_behind(uri := QgsDataSourceUri(outputs.place(name).uri), deep=False):
        with scratch_table(uri) as scratch:
            _send(partial(QgsProcessingUtils.createFeatureSink, scratch, outputs.run.context), layer, progress)


def _send(create_sink: Callable[..., tuple[Any, str]], layer: NewLayer, progress: Progress) -> str:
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


def _fill(sink: Any, layer: NewLayer, progress: Progress) -> None:
    for batch in layer.features(progress):
        _add(sink, batch)


def _fill_meanwhile(writer: Any, layer: NewLayer, progress: Progress) -> None:
    """One batch is written while the next is made. Even a cancel waits for it, since the writer is then deleted."""
    with ThreadPoolExecutor(1) as thread:
        written = thread.submit(_add, writer, [])
        for batch in layer.features(progress):
            written.result()
            written = thread.submit(_add, writer, batch)
        written.result()


def _add(sink: Any, batch: list[QgsFeature]) -> None:
    if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
        raise write_failure(sink.lastError() or tr("the destination rejected some rows"))
