"""Fills a GeoPackage's spatial index all at once, over ten times faster than SQLite inserts its boxes one by one.

The R-tree is packed by Sort-Tile-Recursive (Leutenegger, López and Edgington 1997), and stored in SQLite's own tables
for it, as GDAL also does from version 3.8. SQLite's ``rtree.c`` describes their layout.
"""

from __future__ import annotations

import math
import sqlite3
import struct
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.data.shapes import Shapes
from ..readers.package import quoted
from .checks import write_failure
from .sql_rows import insert_columns

_ROOT = 1
_HEADER = struct.Struct(">HH")  # the depth, which only the root states, and the number of cells
_CELL = np.dtype([("id", ">i8"), ("box", ">f4", 4)])
_KEY = "SELECT name FROM pragma_table_info(?) WHERE pk"


@dataclass(frozen=True)
class _Entries:
    """Features or nodes. ``boxes`` is (4, entries): west, east, south and north."""

    ids: Array
    boxes: Array


def can_pack() -> bool:
    """Some builds of SQLite have no R-trees, or guard their tables."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.execute("CREATE VIRTUAL TABLE probe USING rtree(id, low, high)")
            database.execute("DELETE FROM probe_node")
    except sqlite3.Error:
        return False
    return True


def pack_index(path: Path, table: str, shapes: Shapes) -> None:
    """The table's index must be empty. ``shapes`` are those of its rows, in the order of their keys."""
    try:
        with closing(sqlite3.connect(path.resolve().as_uri(), uri=True)) as database, database:
            ((geometry,),) = database.execute("SELECT column_name FROM gpkg_geometry_columns")
            keys = _keys(database, table, shapes.count)
            features = _Entries(keys[shapes.located], _rounded_outward(*shapes.feature_bounds()))
            _store_tree(database, f"rtree_{table}_{geometry}", features)
    except sqlite3.Error as error:
        raise write_failure(str(error)) from error


def _keys(database: sqlite3.Connection, table: str, count: int) -> Array:
    """Rising. They are read only if there are gaps between them."""
    ((key,),) = database.execute(_KEY, [table])
    rising = f"SELECT {quoted(key)} FROM {quoted(table)} ORDER BY 1"  # nosec B608
    ((first,),) = database.execute(f"{rising} LIMIT 1")
    ((last,),) = database.execute(f"{rising} DESC LIMIT 1")
    if last - first + 1 == count:
        return first + np.arange(count, dtype=np.int64)
    return np.fromiter((key for (key,) in database.execute(rising)), np.int64, count)


def _rounded_outward(low: Array, high: Array) -> Array:
    """The index holds single precision, and its boxes must still cover the features."""
    with np.errstate(over="ignore"):
        near_low = low.astype(np.float32)
        near_high = high.astype(np.float32)
        west, south = np.where(near_low > low, np.nextafter(near_low, np.float32(-np.inf)), near_low).T
        east, north = np.where(near_high < high, np.nextafter(near_high, np.float32(np.inf)), near_high).T
    return np.array([west, east, south, north])


def _store_tree(database: sqlite3.Connection, index: str, entries: _Entries) -> None:
    """Level by level, from the leaves to the root."""
    nodes = quoted(f"{index}_node")
    ((node_bytes,),) = database.execute(f"SELECT length(data) FROM {nodes}")  # nosec B608
    database.execute(f"DELETE FROM {nodes}")  # nosec B608
    capacity = (node_bytes - _HEADER.size) // _CELL.itemsize
    next_id = _ROOT + 1
    depth = 0
    while True:
        order = _tile_order(entries.boxes, capacity)
        tiled = _Entries(entries.ids[order], entries.boxes.take(order, axis=1))
        firsts = np.arange(0, len(order), capacity)
        is_root = len(firsts) == 1
        node_ids = np.array([_ROOT]) if is_root else next_id + np.arange(len(firsts))
        blobs = _node_blobs(tiled, capacity, node_bytes, depth if is_root else 0)
        database.executemany(f"INSERT INTO {nodes} VALUES (?, ?)", zip(node_ids.tolist(), blobs))  # nosec B608

        holders = np.empty(len(order), np.int64)
        holders[order] = node_ids[np.arange(len(order)) // capacity]
        lookup = quoted(f"{index}_parent" if depth else f"{index}_rowid")
        insert_columns(database, lookup, [entries.ids, holders])
        if is_root:
            return
        entries = _Entries(node_ids, _covering_boxes(tiled.boxes, firsts))
        next_id += len(node_ids)
        depth += 1


def _tile_order(boxes: Array, capacity: int) -> Array:
    """In strips from west to east, each a whole number of nodes, and within a strip from south to north."""
    west, east, south, north = boxes / 2
    order = np.argsort(west + east)
    middles = south + north
    strip_size = capacity * math.ceil(math.sqrt(len(order) / capacity))
    strips = np.split(order, range(strip_size, len(order), strip_size))
    return np.concatenate([strip[np.argsort(middles[strip])] for strip in strips])


def _covering_boxes(boxes: Array, firsts: Array) -> Array:
    ends = (np.minimum, np.maximum, np.minimum, np.maximum)
    return np.array([end.reduceat(sides, firsts) for end, sides in zip(ends, boxes)])


def _node_blobs(entries: _Entries, capacity: int, node_bytes: int, depth: int) -> list[bytes]:
    cells = np.empty(len(entries.ids), _CELL)
    cells["id"] = entries.ids
    cells["box"] = entries.boxes.T
    groups = np.split(cells, range(capacity, len(cells), capacity))
    return [(_HEADER.pack(depth, len(group)) + group.tobytes()).ljust(node_bytes, b"\0") for group in groups]
