"""Reads a whole table of a GeoPackage with SQL, several times faster than feature by feature through QGIS.

Whatever is unusual gives None, and is then left to QGIS.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from ...algorithms.progress import Progress
from ..sources import VectorSource

_ROWS = 250  # more at once would keep waking the garbage collector, which doubles the time
ENVELOPE_BYTES = (0, 32, 48, 48, 64)
# By a blob's first four bytes. GDAL's SQL can also store SpatiaLite's blobs here, which do not begin with GP.
_HEADER_BYTES = {
    b"GP\0" + bytes([flags]): 8 + ENVELOPE_BYTES[flags >> 1 & 7] for flags in range(32) if flags >> 1 & 7 < 5
}
_ISO_LAYOUTS = {"DATE": "????-??-??", "DATETIME": "????-??-??T??:??:??*"}
# SQLite lets a column hold anything, so its values are checked against its declared type.
_TYPES: dict[str, type] = {
    **dict.fromkeys(("INTEGER", "INT", "MEDIUMINT", "SMALLINT", "TINYINT"), int),
    **dict.fromkeys(("REAL", "DOUBLE", "FLOAT"), float),
    **dict.fromkeys(("TEXT", "DATE", "DATETIME"), str),
}
_TABLES = (
    "SELECT table_name, column_name, srs_id, type FROM gpkg_contents LEFT JOIN gpkg_geometry_columns "
    "USING (table_name, srs_id) JOIN sqlite_master ON name = table_name WHERE data_type IN ('features', 'attributes')"
)


@dataclass(frozen=True)
class PackageTable:
    """``uri`` opens the file for reading only. ``types`` are the columns' declared ones."""

    uri: str
    name: str
    key: str
    geometry: str
    srs_id: int
    types: dict[str, str]


def quoted(name: str) -> str:
    """SQL cannot take a name as a parameter, so every name in a statement goes through here."""
    return '"' + name.replace('"', '""') + '"'


def package_table(source: VectorSource) -> PackageTable | None:
    """The table that holds the source's rows as they are, though a filter or a selection may leave some out."""
    storage = source.storage
    path = storage.path
    if storage.provider != "ogr" or not source.is_as_stored or not path or not path.is_file():
        return None
    options = {name: value for name, value in storage.parts.items() if value and name != "path"}
    is_query = str(options.pop("subset", "")).lstrip().lower().startswith(("select", "with"))
    if path.suffix.lower() != ".gpkg" or is_query or set(options) - {"layerName"}:
        return None
    return describe_table(path.resolve().as_uri() + "?mode=ro", options.get("layerName"))


def longest_texts(table: PackageTable, names: Sequence[str]) -> dict[str, int]:
    """SQLite does not hold a column to its declared width."""
    present = [name for name in names if name in table.types]
    if not present:
        return {}
    lengths = ", ".join(f"coalesce(max(length({quoted(name)})), 0)" for name in present)
    try:
        with closing(sqlite3.connect(table.uri, uri=True)) as database:
            (longest,) = database.execute(f"SELECT {lengths} FROM {quoted(table.name)}")  # nosec B608
    except sqlite3.Error:
        return {}
    return dict(zip(present, longest))


def count_geometries(table: PackageTable) -> int | None:
    """How many rows have one, though it may be empty."""
    statement = f"SELECT count({quoted(table.geometry)}) FROM {quoted(table.name)}"  # nosec B608
    try:
        with closing(sqlite3.connect(table.uri, uri=True)) as database:
            return int(database.execute(statement).fetchone()[0])
    except sqlite3.Error:
        return None


def describe_table(uri: str, wanted: str | None) -> PackageTable | None:
    """Without a name, the package's only table of data."""
    try:
        with closing(sqlite3.connect(uri, uri=True)) as database:
            tables = [each for each in database.execute(_TABLES) if each[0] != "layer_styles"]
            ((name, geometry, srs_id, kind),) = (each for each in tables if wanted in (None, each[0]))
            columns = database.execute("SELECT name, upper(type), pk FROM pragma_table_info(?)", [name]).fetchall()
        ((key, key_type, _),) = (each for each in columns if each[2])
    except (sqlite3.Error, ValueError):
        return None
    types = {column: declared.split("(")[0] for column, declared, _ in columns}
    is_plain = kind == "table" and geometry and key_type == "INTEGER"
    return PackageTable(uri, name, key, geometry, srs_id, types) if is_plain else None


def read_package(
    table: PackageTable, names: Sequence[str], count: int, progress: Progress
) -> tuple[list[int], list[bytes], list[list[Any]]] | None:
    """The ids, the geometries as WKB, and the named columns."""
    if not all(table.types.get(name) in _TYPES for name in names):
        return None
    wanted = [_value_of(name, table.types[name]) for name in names]
    chosen = ", ".join([quoted(table.key), quoted(table.geometry), *wanted])
    ids: list[int] = []
    geometries: list[bytes] = []
    columns: list[list[Any]] = [[] for _ in names]
    try:
        with closing(sqlite3.connect(table.uri, uri=True)) as database:
            cursor = database.execute(f"SELECT {chosen} FROM {quoted(table.name)} ORDER BY 1")  # nosec B608
            size = 50  # the first batches are small, in case the geometries are huge
            while rows := cursor.fetchmany(size):
                progress(min(1, len(ids) / max(count, 1)))
                keys, blobs, *values = zip(*rows)
                ids += keys
                size = min(_ROWS, 2 * size)
                geometries += [blob[_HEADER_BYTES[blob[:4]] :] if blob else b"" for blob in blobs]
                for column, more in zip(columns, values):
                    column += more
    except (sqlite3.Error, LookupError, TypeError):
        return None
    fits = all(
        set(map(type, column)) <= {_TYPES[table.types[name]], type(None)} for name, column in zip(names, columns)
    )
    return (ids, geometries, columns) if fits and len(ids) == count else None


def _value_of(name: str, declared: str) -> str:
    """In SQL. A time is cut to whole seconds, as QGIS words it. One in another layout gives 0, which fits no date."""
    column = quoted(name)
    if declared not in _ISO_LAYOUTS:
        return column
    return f"CASE WHEN {column} NOT GLOB '{_ISO_LAYOUTS[declared]}' THEN 0 ELSE substr({column}, 1, 19) END"
