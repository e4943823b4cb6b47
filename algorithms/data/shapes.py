"""A layer's geometries as flat arrays.

Shapely 1 has no array functions, so WKB is unpacked here.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...translation import tr
from ..arrays import Array, ranges, slices
from ..errors import AnalysisError
from ..progress import Progress, silent

POINT, LINE, SHELL, HOLE = range(4)
_POINT_RECORD = np.dtype([("order", "u1"), ("type", "<u4"), ("xy", "<f8", 2)])
_ONE_RING = struct.pack("<BII", 1, 3, 1)
_ONE_PART = struct.pack("<BII", 1, 6, 1) + _ONE_RING
_ONE_RING_START = len(_ONE_RING) + 4  # the coordinates follow the header and their count
_ONE_PART_START = len(_ONE_PART) + 4
_WKB_POINT = 1
_WKB_LINE = 2
_WKB_POLYGON = 3
_WKB_TRIANGLE = 17
_WKB_COLLECTIONS = (4, 5, 6, 7, 15, 16)
_READERS = (struct.Struct(">I").unpack_from, struct.Struct("<I").unpack_from)


@dataclass(frozen=True)
class Shapes:
    """Paths of vertices. A path is a point, a line, a shell or a hole; a feature owns any number, in order."""

    count: int
    vertices: Array
    lengths: Array
    owners: Array
    kinds: Array

    @classmethod
    def from_points(cls, xy: Array) -> Shapes:
        rows = np.flatnonzero(np.isfinite(xy).all(axis=1))
        return cls(len(xy), xy[rows], np.ones(len(rows), int), rows, np.full(len(rows), POINT))

    @classmethod
    def from_wkb(cls, geometries: Sequence[bytes], progress: Progress = silent) -> Shapes:
        """Read straight-edged WKB, dropping Z and M. Empty bytes and non-finite coordinates give no paths."""
        if set(map(len, geometries)) == {_POINT_RECORD.itemsize}:
            records = np.frombuffer(b"".join(geometries), _POINT_RECORD)
            if (records["type"] == 1).all():
                return cls.from_points(records["xy"].astype(float))
        coordinates: list[bytes] = []
        labels: list[int] = []
        for part in progress.over(slices(len(geometries), 10_000)):
            for owner in range(part.start, part.stop):
                wkb = geometries[owner]
                if wkb.startswith(_ONE_RING):
                    start = _ONE_RING_START
                elif wkb.startswith(_ONE_PART):
                    start = _ONE_PART_START
                else:
                    start = 0
                if 0 < start < len(wkb):  # most polygons are one ring, which needs no walk through the parts
                    coordinates.append(wkb[start:])
                    labels.append(4 * owner + SHELL)
                elif wkb:
                    _unpack(wkb, 0, 4 * owner, coordinates, labels)
        vertices = np.frombuffer(b"".join(coordinates), "<f8").reshape(-1, 2)
        lengths = np.fromiter(map(len, coordinates), int, len(coordinates)) // 16
        owners, kinds = np.divmod(np.array(labels, int), 4)
        shapes = cls(len(geometries), vertices, lengths, owners, kinds)
        if np.isfinite(vertices).all():
            return shapes
        broken = shapes.vertex_owners[~np.isfinite(vertices).all(axis=1)]
        return shapes.paths(np.flatnonzero(~np.isin(owners, broken)))

    def to_wkb(self) -> tuple[list[bytes], int]:
        """Each feature's parts of the highest dimension, and their common WKB type. Empty bytes stand for none."""
        single = self.dimension + 1
        data = self.vertices.astype("<f8").tobytes()
        features: list[list[list[bytes]]] = [[] for _ in range(self.count)]
        for owner, kind, start, length in np.array([self.owners, self.kinds, self.starts, self.lengths]).T.tolist():
            vertex_count = b"" if kind == POINT else struct.pack("<I", length)
            path = vertex_count + data[16 * start : 16 * (start + length)]
            if kind == HOLE:
                features[owner][-1].append(path)
            elif kind == single - 1:
                features[owner].append([path])

        def packed(paths: list[bytes]) -> bytes:
            ring_count = struct.pack("<I", len(paths)) if single == _WKB_POLYGON else b""
            return struct.pack("<BI", 1, single) + ring_count + b"".join(paths)

        if max(map(len, features), default=0) < 2:
            return [packed(parts[0]) if parts else b"" for parts in features], single
        heads = [struct.pack("<BII", 1, single + 3, len(parts)) if parts else b"" for parts in features]
        return [head + b"".join(map(packed, parts)) for head, parts in zip(heads, features)], single + 3

    @property
    def dimension(self) -> int:
        """0 for points, 1 for lines, 2 for polygons: the highest in the layer."""
        return min(int(self.kinds.max(initial=0)), 2)

    @cached_property
    def starts(self) -> Array:
        return np.cumsum(self.lengths) - self.lengths

    @cached_property
    def vertex_paths(self) -> Array:
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    @cached_property
    def vertex_owners(self) -> Array:
        return np.repeat(self.owners, self.lengths)

    @cached_property
    def segment_starts(self) -> Array:
        """The vertices that are joined to the next one."""
        joined = np.ones(len(self.vertices), bool)
        joined[self.starts + self.lengths - 1] = False
        return np.flatnonzero(joined)

    @cached_property
    def signed_areas(self) -> Array:
        """Each path's area, positive if it runs anticlockwise."""
        x, y = (axis - np.repeat(axis[self.starts], self.lengths) for axis in self.vertices.T)
        return np.add.reduceat(x * np.roll(y, -1) - np.roll(x, -1) * y, self.starts) / 2

    @cached_property
    def inner_sides(self) -> Array:
        """For each path, 1 if its polygon lies to its left and -1 if to its right. 0 if it bounds no area."""
        return np.sign(self.signed_areas) * np.select([self.kinds == SHELL, self.kinds == HOLE], [1, -1])

    def path_bounds(self) -> tuple[Array, Array]:
        return self._path_bounds

    @cached_property
    def _path_bounds(self) -> tuple[Array, Array]:
        return _bounds_of_runs(self.vertices, self.vertices, self.starts)

    @property
    def located(self) -> Array:
        """The features that have a geometry."""
        return self.owners[self._first_paths]

    @property
    def _first_paths(self) -> Array:
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    def feature_bounds(self) -> tuple[Array, Array]:
        """The lower and the upper corner of each feature that has a geometry."""
        firsts = self._first_paths
        return self._path_bounds if len(firsts) == len(self.lengths) else _bounds_of_runs(*self._path_bounds, firsts)

    def feature_sizes(self) -> Array:
        """The width and height of each feature that has a geometry."""
        low, high = self.feature_bounds()
        return high - low

    def paths(self, chosen: Array) -> Shapes:
        vertices = self.vertices.take(ranges(self.starts[chosen], self.lengths[chosen]), axis=0)
        return Shapes(self.count, vertices, self.lengths[chosen], self.owners[chosen], self.kinds[chosen])

    def take(self, rows: Array) -> Shapes:
        """The given features, renumbered in that order."""
        per_feature = np.bincount(self.owners, minlength=self.count)
        chosen = ranges((np.cumsum(per_feature) - per_feature)[rows], per_feature[rows])
        return replace(self.paths(chosen), count=len(rows), owners=np.repeat(np.arange(len(rows)), per_feature[rows]))

    def densified(self, longest: float) -> Shapes:
        """With no edge longer than this, so that edges can bend when they move to another CRS."""
        steps = np.zeros(self.vertices.shape)
        steps[self.segment_starts] = np.diff(self.vertices, axis=0)[self.segment_starts]
        pieces = np.maximum(np.ceil(np.hypot(*steps.T) / longest), 1).astype(np.int64)
        shares = ranges(np.zeros_like(pieces), pieces) / np.repeat(pieces, pieces)
        vertices = np.repeat(self.vertices, pieces, axis=0) + shares[:, None] * np.repeat(steps, pieces, axis=0)
        return replace(self, vertices=vertices, lengths=np.add.reduceat(pieces, self.starts))

    def unwrapped(self, period: float) -> Shapes:
        """Shift x by whole periods so that no feature is torn at the antimeridian."""
        x = self.vertices[:, 0]
        if len(x) == self.count == len(self.lengths) or not len(x) or np.ptp(x) <= period / 2:
            return self
        steps = np.diff(x, prepend=x[0]) / period
        # An edge of exactly one period runs round the globe on purpose, as along a pole.
        turns = np.cumsum(np.where(np.isclose(np.abs(steps), 1, rtol=1e-9), 0, np.round(steps)))
        x = x - period * (turns - np.repeat(turns[self.starts], self.lengths))
        west = np.minimum.reduceat(x, self.starts)
        east = np.maximum.reduceat(x, self.starts)
        middles = (west + east) / 2
        anchors = np.zeros(self.count)
        widest_last = np.argsort(east - west, kind="stable")
        anchors[self.owners[widest_last]] = middles[widest_last]
        x = x - period * np.repeat(np.round((middles - anchors[self.owners]) / period), self.lengths)
        return replace(self, vertices=np.column_stack([x, self.vertices[:, 1]]))


def _bounds_of_runs(low: Array, high: Array, firsts: Array) -> tuple[Array, Array]:
    """The boxes around the runs of boxes that begin at ``firsts``. One axis at a time is faster than both."""
    lows = [np.minimum.reduceat(axis, firsts) for axis in low.T]
    highs = [np.maximum.reduceat(axis, firsts) for axis in high.T]
    return np.column_stack(lows), np.column_stack(highs)


def _unpack(wkb: bytes, at: int, label: int, coordinates: list[bytes], labels: list[int]) -> int:
    """Append one geometry's paths and return where it ends. A path's label is 4 × its feature + its kind."""
    little_endian = wkb[at]
    read = _READERS[little_endian]
    (code,) = read(wkb, at + 1)
    extras, kind = divmod(code & 0xFFFF, 1000)
    width = 2 + (extras + 1) // 2 + (code >> 31) + (code >> 30 & 1)
    at += 5
    parts = 1
    if kind > _WKB_LINE:
        (parts,) = read(wkb, at)
        at += 4
    if kind in _WKB_COLLECTIONS:
        for _ in range(parts):
            at = _unpack(wkb, at, label, coordinates, labels)
        return at
    if kind not in (_WKB_POINT, _WKB_LINE, _WKB_POLYGON, _WKB_TRIANGLE):
        raise AnalysisError(tr("The layer holds curved geometries. Convert them to straight segments first."))
    for part in range(parts):
        length = 1
        if kind > _WKB_POINT:
            (length,) = read(wkb, at)
            at += 4
        path = wkb[at : at + 8 * width * length]
        at += len(path)
        if width > 2 or not little_endian:
            numbers = np.frombuffer(path, "<f8" if little_endian else ">f8")
            path = numbers.reshape(-1, width)[:, :2].astype("<f8").tobytes()
        if length:
            coordinates.append(path)
            labels.append(label + _path_kind(kind, part))
    return at


def _path_kind(wkb_type: int, part: int) -> int:
    if wkb_type == _WKB_POINT:
        return POINT
    if wkb_type == _WKB_LINE:
        return LINE
    return HOLE if part else SHELL
