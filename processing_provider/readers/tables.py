"""Tables with no geometry: text files, which are decoded here since QGIS reads only some, and spreadsheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFeatureRequest, QgsFields, QgsGeometry, QgsPoint, QgsWkbTypes
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...algorithms.data.columns import matching_name
from ...algorithms.data.coordinates import FIRST_ROWS
from ...algorithms.data.delimited import line_with_stray_quote, split_table
from ...algorithms.data.doubts import Doubt
from ...algorithms.data.matrix import Rows
from ...algorithms.data.shapes import Shapes
from ...algorithms.data.table import named_columns
from ...algorithms.data.text import decode, label_of, listing, read_bytes
from ...translation import tr, trn
from ..compat import make_field, open_dataset, plain_value
from ..run import Run
from ..sources import Crs, VectorSource, text_file

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def read_table(run: Run, source: VectorSource, expected_words: Sequence[Any]) -> Rows:
    """All cells of a table, header included."""
    path = source.storage.path
    if text := text_file(path):
        return split_table(decode(read_bytes(text), map(label_of, expected_words)))
    keys = source.keys if path and path.suffix.lower() == ".gpkg" else ()
    kept = [index for index in range(source.fields.count()) if index not in keys]
    rows = [] if _lacks_header(source) else [[source.fields[index].name() for index in kept]]
    features = iter(source.features(QgsFeatureRequest()))
    while batch := list(islice(features, 500)):
        run.check()
        rows += [[plain_value(feature[index]) for index in kept] for feature in batch]
    return rows


def reread(run: Run, source: VectorSource, wanted: Sequence[str]) -> VectorSource:
    """The source as we read it, where QGIS may have missed its encoding, its delimiter, its header or some rows."""
    is_text = source.storage.provider == "ogr" and text_file(source.storage.path)
    # GDAL makes geometries of a column named WKT, but gives them no CRS.
    is_bare_wkt = is_text and not source.crs.wkt and _has_straight_wkt(source)
    is_ours_to_read = is_text or _lacks_header(source)
    if not ((source.is_table or is_bare_wkt) and source.is_whole_file and (is_ours_to_read or _is_workbook(source))):
        return source
    rows = read_table(run, source, wanted)
    columns = named_columns(rows)
    count = len(next(iter(columns.values())))
    if not is_ours_to_read and count == sum(any(map(label_of, row)) for row in rows[1:]):
        return source  # with no footer to drop, the sheet keeps its own field types
    # The user may have chosen the fields under the names that QGIS gave them.
    if not all(matching_name(each, columns) for each in wanted) and set(wanted) <= set(source.fields.names()):
        return source
    fields = QgsFields()
    for title, cells in columns.items():
        kind = _common_type(cells)
        columns[title] = [None if cell is None else kind(cell) for cell in cells]
        fields.append(make_field(title, kind))

    def features(_request: QgsFeatureRequest) -> Iterator[QgsFeature]:
        for number, row in enumerate(zip(*columns.values()), 1):
            feature = QgsFeature(number)
            feature.setAttributes(list(row))
            yield feature

    return replace(source, fields=fields, geometry_type=QgsWkbTypes.Type.NoGeometry, count=count, features=features)


def first_rows(source: VectorSource) -> dict[str, list[Any]]:
    rows = [feature.attributes() for feature in islice(source.features(QgsFeatureRequest()), FIRST_ROWS)]
    return {name: list(map(plain_value, cells)) for name, cells in zip(source.fields.names(), zip(*rows))}


def with_shapes(source: VectorSource, shapes: Shapes, crs: Crs) -> VectorSource:
    if shapes.dimension == 0 and np.diff(shapes.owners).all():
        return _with_points(source, shapes, crs)
    geometries, kind = shapes.to_wkb()

    def features(request: QgsFeatureRequest) -> Iterator[QgsFeature]:
        for row, feature in enumerate(source.features(request)):
            geometry = QgsGeometry()
            if row < len(geometries) and geometries[row]:
                geometry.fromWkb(geometries[row])
            feature.setGeometry(geometry)
            yield feature

    return replace(source, geometry_type=QgsWkbTypes.Type(kind), crs=crs, features=features)


def _with_points(source: VectorSource, points: Shapes, crs: Crs) -> VectorSource:
    def features(request: QgsFeatureRequest) -> Iterator[QgsFeature]:
        place_of = dict(zip(points.owners.tolist(), points.vertices.tolist()))
        for row, feature in enumerate(source.features(request)):
            feature.setGeometry(QgsGeometry(QgsPoint(*place_of[row])) if row in place_of else QgsGeometry())
            yield feature

    return replace(source, geometry_type=QgsWkbTypes.Type.Point, crs=crs, features=features)


def lost_rows(source: VectorSource) -> tuple[str, ...]:
    """A warning if QGIS has read a text file and missed rows, through a stray quote or unreadable coordinates."""
    path = source.storage.path
    is_delimited = source.storage.provider == "delimitedtext"
    if not path or not path.is_file() or not (is_delimited or text_file(path)):
        return ()
    text = decode(read_bytes(path))
    settings = QUrlQuery(QUrl(source.storage.uri))
    header = int(settings.queryItemValue("skipLines") or 0) + (settings.queryItemValue("useHeader").lower() != "no")
    skipped = len(split_table(text)) - header - source.count
    if skipped <= 0:
        return ()
    line = line_with_stray_quote(text)
    if line:
        doubt = tr(
            "“{name}” has a quote with no partner, in the row “{line}”. QGIS runs rows together from there, so some "
            "may be missing. Remove the quote, or choose the file itself as the input, with no selection or filter.",
            name=path.name,
            line=" ".join(line.split())[:80],
        )
        return (Doubt(doubt),)
    warning = trn(
        "QGIS skipped about {count:,} row of “{name}” when loading it, probably for unreadable "
        "coordinates. Check the layer's decimal separator.",
        "QGIS skipped about {count:,} rows of “{name}” when loading it, probably for unreadable "
        "coordinates. Check the layer's decimal separator.",
        skipped,
        name=path.name,
    )
    return (warning,) if is_delimited and not source.limits else ()


def other_sheets_advice(source: VectorSource) -> str:
    """QGIS opens a workbook's first sheet, which may hold only notes. Empty for any other source."""
    workbook = open_dataset(str(source.storage.path)) if _is_workbook(source) else None
    if workbook is None or workbook.GetLayerCount() < 2:
        return ""
    sheets = [workbook.GetLayer(index).GetName() for index in range(workbook.GetLayerCount())]
    return tr(
        "The workbook has the sheets {sheets}. If the data are on another one, add that sheet as a layer, or put "
        "“|layername=” and its name after the file's.",
        sheets=listing(sheets, 8),
    )


def _is_workbook(source: VectorSource) -> bool:
    path = source.storage.path
    return bool(path and path.suffix.lower() in _WORKBOOKS)


def _has_straight_wkt(source: VectorSource) -> bool:
    has_column = "wkt" in map(str.lower, source.fields.names())
    return has_column and not QgsWkbTypes.isCurvedType(source.geometry_type)


def _lacks_header(source: VectorSource) -> bool:
    """A spreadsheet whose header GDAL did not recognise has it among its rows."""
    names = [name for index, name in enumerate(source.fields.names()) if index not in source.keys]
    return names == [f"Field{number}" for number in range(1, len(names) + 1)]


def _common_type(cells: Sequence[object]) -> type:
    """The narrowest of int, float and str that holds every cell that is not empty."""
    kinds = set(map(type, cells)) - {type(None)}
    if kinds == {int}:
        return int
    return float if kinds and kinds <= {int, float} else str
