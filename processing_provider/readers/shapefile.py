"""Has GDAL turn a large Shapefile into a scratch GeoPackage, which is then read and copied with SQL.

That is several times faster than to pass through QGIS's features. Whatever QGIS might read otherwise gives None.
"""

from __future__ import annotations

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from osgeo import gdal, ogr

from ...algorithms.errors import CancelledError
from ...algorithms.progress import Progress
from ..compat import quiet_gdal
from ..sources import Crs, VectorSource
from .package import PackageTable, describe_table, quoted

LEAST_FEATURES = 10_000  # fewer take no time either way
_TABLE = "features"
# The names are too long for a Shapefile's fields, so none collides.
_LAYER_OPTIONS = ["FID=scratch_feature_id", "GEOMETRY_NAME=scratch_geometry", "SPATIAL_INDEX=NO"]
_POINTS = (ogr.wkbPoint, ogr.wkbMultiPoint)
_SHOWN_AS_MULTI = (ogr.wkbLineString, ogr.wkbPolygon)


def is_large_shapefile(source: VectorSource) -> bool:
    """And one that is taken whole, with no options."""
    storage = source.storage
    if storage.provider != "ogr" or not source.is_whole_file or source.count < LEAST_FEATURES:
        return False
    path = storage.path
    options = {name for name, value in storage.parts.items() if value}
    return bool(path and path.suffix.lower() == ".shp" and path.is_file() and options <= {"path", "layerName"})


def as_package(source: VectorSource, scratch: Path, progress: Progress) -> PackageTable | None:
    """A table in the new file ``scratch``, whose keys are the features' ids."""
    is_translated = _translate(source, scratch, progress)
    progress.check()
    table = describe_table(scratch.resolve().as_uri() + "?mode=ro", _TABLE) if is_translated else None
    if table and _is_as_in_qgis(table, source):
        return table
    with suppress(OSError):
        scratch.unlink()  # the output may need the room
    return None


def _is_as_in_qgis(table: PackageTable, source: VectorSource) -> bool:
    if list(table.types) != [table.key, table.geometry, *source.fields.names()]:
        return False
    try:
        with closing(sqlite3.connect(table.uri, uri=True)) as database:
            return _has_plain_text(database, table, source.encoding) and _has_real_dates(database, table)
    except sqlite3.Error:  # as for text that is not UTF-8
        return False


def _translate(source: VectorSource, scratch: Path, progress: Progress) -> bool:
    """Whether every feature arrived, with no error. Text keeps its bytes."""

    def goes_on(fraction: float, *_: object) -> bool:
        try:
            progress(fraction)
        except CancelledError:
            return False
        return True

    gdal.ErrorReset()
    try:
        with quiet_gdal():
            shapefile = gdal.OpenEx(str(source.storage.path), gdal.OF_VECTOR, ["ESRI Shapefile"], ["ENCODING="])
            kind = ogr.GT_Flatten(shapefile.GetLayer(0).GetGeomType()) if shapefile else None
            if kind not in (*_POINTS, *_SHOWN_AS_MULTI):
                return False
            options = gdal.VectorTranslateOptions(
                ["-preserve_fid", "-gt", "unlimited", "-a_srs", _definition(source.crs)],
                format="GPKG",
                layerName=_TABLE,
                geometryType="PROMOTE_TO_MULTI" if kind in _SHOWN_AS_MULTI else None,
                layerCreationOptions=_LAYER_OPTIONS,
                callback=goes_on,
            )
            package = gdal.VectorTranslate(str(scratch), shapefile, options=options)
            is_whole = package is not None and package.GetLayer(0).GetFeatureCount() == source.count
            del package
    except RuntimeError:
        return False
    return is_whole and gdal.GetLastErrorType() < gdal.CE_Failure


def _definition(crs: Crs) -> str:
    """As QGIS gives it to GDAL, so that the output knows it by the same number."""
    return crs.name if crs.name.startswith(("EPSG:", "ESRI:")) else crs.wkt or "None"


def _has_plain_text(database: sqlite3.Connection, table: PackageTable, encoding: str) -> bool:
    """ASCII, or valid UTF-8 if QGIS reads it as that."""
    for column in _columns_of(table, "TEXT"):
        unusual = database.execute(f"SELECT {column} FROM {_TABLE} WHERE {column} GLOB '*[^ -~]*'")  # nosec B608
        if not all(encoding.upper() == "UTF-8" or text.isascii() for (text,) in unusual):
            return False
    return True


def _has_real_dates(database: sqlite3.Connection, table: PackageTable) -> bool:
    """GDAL passes on 31 February and the year 0, which QGIS makes NULL."""
    for column in _columns_of(table, "DATE"):
        is_unreal = f"date({column}, '+0 days') IS NOT {column} OR {column} < '0001-01-01'"
        if database.execute(f"SELECT 1 FROM {_TABLE} WHERE {is_unreal}").fetchone():  # nosec B608
            return False
    return True


def _columns_of(table: PackageTable, declared: str) -> list[str]:
    return [quoted(name) for name, kind in table.types.items() if kind == declared]
