"""Copies rows from one GeoPackage to another with SQL, several times faster than feature by feature through QGIS."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from ...algorithms.arrays import Array, corners
from ..readers.package import ENVELOPE_BYTES, PackageTable, describe_table, quoted
from .checks import write_failure
from .sql_rows import insert_columns

_SET_BOUNDS = "UPDATE main.gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?"
_TRIGGERS = "SELECT name, sql FROM main.sqlite_master WHERE type = 'trigger' AND tbl_name = ?"
_SET_COUNT = "UPDATE main.gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?"


def can_copy(source: PackageTable, path: Path, table: str) -> bool:
    """Each geometry names its CRS by a number, which must be the new table's too."""
    target = describe_table(path.resolve().as_uri(), table)
    return target is not None and target.srs_id == source.srs_id


def copy_rows(
    source: PackageTable,
    path: Path,
    table: str,
    kept: Mapping[str, str],
    added: Sequence[str],
    batches: Iterable[Sequence[Array]],
    vertices: Array,
    geometry_type: int,
) -> int:
    """Fill a new, empty table, and return how many rows it got. It gets none whose geometry is of another WKB type.

    ``kept`` gives each old column its new name. A batch has the added columns, and then the old rows' keys.
    Any spatial index stays empty.
    """
    try:
        with closing(sqlite3.connect(path.resolve().as_uri(), uri=True)) as database, database:
            database.execute("PRAGMA temp_store = MEMORY")
            database.execute("ATTACH ? AS origin", [source.uri])
            ((geometry,),) = database.execute("SELECT column_name FROM main.gpkg_geometry_columns")
            fresh = [f"c{number}" for number in range(len(added))]
            database.execute(f"CREATE TEMP TABLE added ({', '.join(fresh)}, old_key)")
            names = ", ".join(map(quoted, [geometry, *kept.values(), *added]))
            old = [f"old.{quoted(name)}" for name in (source.geometry, *kept)]
            values = ", ".join(old + [f"added.{name}" for name in fresh])
            copy = (
                f"INSERT INTO main.{quoted(table)} ({names}) SELECT {values} FROM temp.added CROSS JOIN "  # nosec B608
                f"origin.{quoted(source.name)} AS old ON old.{quoted(source.key)} = added.old_key "
                f"WHERE {_is_of_type(old[0], geometry_type)} ORDER BY added.rowid"
            )
            count = 0
            triggers = _drop_triggers(database, table)
            for batch in batches:
                insert_columns(database, "temp.added", batch)
                count += database.execute(copy).rowcount
                database.execute("DELETE FROM temp.added")
            for trigger in triggers:
                database.execute(trigger)
            bounds = np.concatenate(corners(vertices)).tolist()
            database.execute(_SET_BOUNDS, [*bounds, table])
            database.execute(_SET_COUNT, [count, table])
    except sqlite3.Error as error:
        raise write_failure(str(error)) from error
    return count


def _drop_triggers(database: sqlite3.Connection, table: str) -> list[str]:
    """They count and index the rows one by one. Returns the statements that make them again."""
    triggers = database.execute(_TRIGGERS, [table]).fetchall()
    for name, _ in triggers:
        database.execute(f"DROP TRIGGER main.{quoted(name)}")
    return [statement for _, statement in triggers]


def _is_of_type(blob: str, geometry_type: int) -> str:
    """In SQL. The WKB follows a header of 8 bytes and an envelope, and starts with its byte order and its type."""
    start = (b"\1" + geometry_type.to_bytes(4, "little")).hex()
    places = " OR ".join(f"substr({blob}, {9 + size}, 5) = x'{start}'" for size in sorted(set(ENVELOPE_BYTES)))
    return f"{blob} IS NULL OR substr({blob}, 1, 2) = CAST('GP' AS BLOB) AND ({places})"
