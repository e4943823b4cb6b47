"""The clusters of a raster, collected strip by strip in bounded memory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, fields

import numpy as np
from scipy import ndimage

from .. import limits
from ..arrays import Array, distinct
from ..grids.grid import Grid
from .cell_outlines import CellLabels
from .grouping import evidence, strongest_first
from .listing import Clusters, Marks
from .rings import components

_AROUND = np.ones((3, 3), bool)  # cells touch along a side or at a corner


@dataclass(frozen=True)
class _Pieces:
    """An item for each piece of a cluster. ``peaks`` is the cell, counted row by row, with its smallest ``p``."""

    ids: Array
    kinds: Array
    sites: Array
    totals: Array
    strengths: Array
    p: Array
    adjusted: Array
    peaks: Array

    def take(self, chosen: Array) -> _Pieces:
        return _Pieces(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def followed_by(self, other: _Pieces) -> _Pieces:
        return _Pieces(*(np.append(getattr(self, each.name), getattr(other, each.name)) for each in fields(self)))

    def merged(self, labels: Array) -> _Pieces:
        """One piece for each label, which keeps the id of its first. All labels up to the highest occur."""
        if not len(labels):
            return self
        order = np.argsort(labels, kind="stable")
        sizes = np.bincount(labels)
        starts = np.cumsum(sizes) - sizes
        p = self.p[order]
        lowest = np.flatnonzero(p == np.repeat(np.minimum.reduceat(p, starts), sizes))
        clearest = order[lowest[np.searchsorted(lowest, starts)]]
        return _Pieces(
            ids=self.ids[order[starts]],
            kinds=self.kinds[clearest],
            sites=np.bincount(labels, self.sites).astype(np.int64),
            totals=np.bincount(labels, self.totals),
            strengths=np.bincount(labels, self.strengths),
            p=self.p[clearest],
            adjusted=self.adjusted[clearest],
            peaks=self.peaks[clearest],
        )


class CellGroups:
    """Give it the strips from north to south, then ``finish``.

    It holds only the clusters that reach the last row, the strongest of the others, and an image of their ids.
    That image has every ``step``-th row and column of a large raster.
    """

    def __init__(self, grid: Grid, outliers: Collection[int] = ()) -> None:
        frame = grid.frame
        self._grid = grid
        self._outliers = outliers
        self._step = int(np.ceil(np.sqrt(frame.height * frame.width / limits.OUTLINED_CELLS)))
        self._image = np.full((-(-frame.height // self._step), -(-frame.width // self._step)), -1, np.int64)
        whole = np.zeros(0, np.int64)
        real = np.zeros(0)
        self._open = self._closed = _Pieces(whole, whole, whole, real, real, real, real, whole)
        self._last_row = np.full(frame.width, -1)  # has places in the open pieces
        self._bottom = 0
        self._next_id = 0
        self._joined = [np.zeros((2, 0), np.int64)]  # pairs of ids that proved to be one cluster
        self._counts: Counter[int] = Counter()
        self._total = 0.0
        self._valued = 0

    def add(self, top: int, valid: Array, marks: Marks) -> None:
        """``valid`` is the strip's image of the cells that ``marks`` has an item for."""
        if top != self._bottom:
            self._last_row[:] = -1
        self._bottom = top + len(valid)
        self._total += float(np.nansum(marks.values))
        self._valued += int(np.isfinite(marks.values).sum())
        labels, new = self._label(top, valid, marks)
        shown = labels[-top % self._step :: self._step, :: self._step]
        self._image[-(-top // self._step) :][: len(shown)] = np.append(new.ids, -1)[shown]

        pieces = self._open.followed_by(new)
        first, second = self._meeting(labels, pieces.kinds)
        first, second = np.divmod(distinct(first * np.int64(len(pieces.ids)) + second), max(1, len(pieces.ids)))
        self._joined.append(pieces.ids[np.array([first, second])])
        groups = components(len(pieces.ids), first, second)
        merged = pieces.merged(groups)
        last_row = np.append(groups[len(self._open.ids) :], -1)[labels[-1]]
        is_open = np.isin(np.arange(len(merged.ids)), last_row)
        self._last_row = np.append(np.cumsum(is_open) - 1, -1)[last_row]
        self._open = merged.take(is_open)
        self._close(merged.take(~is_open))

    def finish(self) -> tuple[Clusters, CellLabels]:
        """The list, and where its clusters lie."""
        self._close(self._open)
        found = self._closed
        frame = self._grid.frame
        clusters = Clusters(
            kinds=found.kinds,
            sites=found.sites,
            means=found.totals / found.sites,
            adjusted=found.adjusted,
            peaks=frame.centres(*np.divmod(found.peaks, frame.width)),
            counts=self._counts,
            overall_mean=self._total / max(1, self._valued),
        )
        return clusters, CellLabels(self._grid, self._listed_image(), self._step, found.peaks)

    def _label(self, top: int, valid: Array, marks: Marks) -> tuple[Array, _Pieces]:
        """An image of the strip's pieces, with −1 elsewhere, and those pieces."""
        marked = np.flatnonzero(marks.kinds)
        cells = marked if valid.all() else np.flatnonzero(valid)[marked]
        kinds = marks.kinds[marked]
        own = np.zeros(len(marked), np.int32)
        count = 0
        lowest = int(kinds.min(initial=0))
        for kind in (np.flatnonzero(np.bincount(kinds.astype(np.int64) - lowest)) + lowest).tolist():
            of_kind = np.flatnonzero(kinds == kind)
            own_cells = cells.take(of_kind)
            image = np.zeros(valid.size, bool)
            image[own_cells] = True
            numbers, found = ndimage.label(image.reshape(valid.shape), _AROUND)
            own[of_kind] = numbers.take(own_cells) + (count - 1)
            count += found
        labels = np.full(valid.size, -1, np.int32)
        labels[cells] = own
        p = marks.p[marked]
        single = _Pieces(
            ids=own + np.int64(self._next_id),
            kinds=kinds,
            sites=np.ones(len(marked), np.int64),
            totals=marks.values[marked],
            strengths=evidence(p),
            p=p,
            adjusted=marks.adjusted[marked],
            peaks=cells + np.int64(top) * valid.shape[1],
        )
        self._next_id += count
        return labels.reshape(valid.shape), single.merged(own.astype(np.uint16) if count < 2**16 else own)

    def _meeting(self, labels: Array, kinds: Array) -> tuple[Array, Array]:
        """Pairs of pieces of one kind that touch across the strip's top, or round the globe. The open ones lead."""

        def placed(line: Array) -> Array:
            return np.where(line < 0, -1, line + len(self._open.ids))

        pairs = [_side_by_side(self._last_row, placed(labels[0]))]
        if self._grid.wraps:
            west = np.append(self._last_row[0], placed(labels[:, 0]))
            east = np.append(self._last_row[-1], placed(labels[:, -1]))
            pairs.append(_side_by_side(west, east))
        first, second = np.concatenate(pairs, axis=1)
        is_alike = kinds[first] == kinds[second]
        return first[is_alike], second[is_alike]

    def _close(self, finished: _Pieces) -> None:
        self._counts.update(finished.kinds.tolist())
        closed = self._closed.followed_by(finished)
        order = strongest_first(closed.kinds, closed.strengths, self._outliers)
        self._closed = closed.take(order[: limits.LISTED_CLUSTERS])

    def _listed_image(self) -> Array:
        """The image with each id replaced by its cluster's place in the list, or by −1."""
        joined = np.concatenate(self._joined, axis=1)
        ids = np.unique(np.concatenate([[-1], self._closed.ids, joined.ravel()]))
        groups = components(len(ids), *np.searchsorted(ids, joined))
        place_of_group = np.full(len(ids), -1, np.int32)
        place_of_group[groups[np.searchsorted(ids, self._closed.ids)]] = np.arange(len(self._closed.ids))
        nearest = np.minimum(np.searchsorted(ids, self._image), len(ids) - 1)
        return np.where(ids[nearest] == self._image, place_of_group[groups][nearest], -1)


def _side_by_side(one: Array, other: Array) -> Array:
    """The pairs of labels, (2, pairs), that touch between two adjacent lines of cells."""
    pairs = np.array([np.concatenate([one, one[1:], one[:-1]]), np.concatenate([other, other[:-1], other[1:]])])
    return pairs[:, (pairs >= 0).all(axis=0)]
