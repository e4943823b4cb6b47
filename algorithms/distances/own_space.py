"""Sites whose distances are the user's own, and no straight lines."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..errors import AnalysisError
from ..progress import Progress, silent
from .space import Space

_LANDMARKS = 8
_CELLS_AT_ONCE = 1_000_000


def needs_plane(what: str) -> AnalysisError:
    """The error for something that only straight distances allow. ``what`` is the subject of a sentence."""
    return AnalysisError(
        tr(
            "{what} needs straight lines on a plane, which distances along a network or from a matrix are not. Leave "
            "it out, or clear NETWORK and DISTANCE_MATRIX.",
            what=what,
        )
    )


@dataclass(frozen=True)
class OwnSpace(Space, ABC):
    """Symmetric distances, which are infinite between sites that no route joins.

    ``points`` still say where the sites are on the map, but nothing of how far apart they are. So there is no tree to
    search, and there are no directions.
    """

    @property
    def tree(self) -> NoReturn:
        raise needs_plane(tr("This analysis"))

    def offsets(self, _first: Array, _second: Array, _distance: Array) -> NoReturn:
        raise needs_plane(tr("A direction"))

    @cached_property
    def core(self) -> Array:
        return np.arange(len(self))

    @cached_property
    def spacing(self) -> float:
        lengths = self.between(*self.nearest_links(1))
        return float(np.median(lengths)) if len(lengths) else 0.0

    @cached_property
    def largest(self) -> float:
        """The longest distance that is finite."""
        return max(float(np.max(strip, where=np.isfinite(strip), initial=0)) for _, strip in self._strips(silent))

    @cached_property
    def layout(self) -> Array:
        """Each site's distances from a few sites that lie far from each other."""
        sites = np.arange(len(self))
        columns = [bridged(self.block(sites[:1], sites)[0])]
        for _ in range(_LANDMARKS):
            farthest = np.min(columns, axis=0).argmax()
            columns.append(bridged(self.block(sites[[farthest]], sites)[0]))
        return np.column_stack(columns[1:])

    def least_distance(self, chord: Array) -> Array:
        return np.zeros_like(chord)

    @abstractmethod
    def nearest_links(self, k: int, progress: Progress = silent) -> Array:
        """(2, links): from each site to its k nearest and all that tie, or to as many as it can reach."""

    @abstractmethod
    def links_within(self, distance: float, progress: Progress = silent) -> Array:
        """(2, links): from each site to all others within the distance."""

    def nearest_among(self, sites: Array, candidates: Array, count: int) -> Array:
        """For each site, so many of the candidates that are nearest to it, in no order: (sites, count)."""
        blocks = (self.block(sites[part], candidates) for part in slices(len(sites), _CELLS_AT_ONCE // len(candidates)))
        return np.vstack([candidates[np.argpartition(block, count - 1, axis=1)[:, :count]] for block in blocks])

    def _strips(self, progress: Progress) -> Iterator[tuple[Array, Array]]:
        """A few sites at a time, with their distances to all. A site is infinitely far from itself here."""
        every = np.arange(len(self))
        for part in progress.over(slices(len(self), _CELLS_AT_ONCE // len(self))):
            strip = self.block(every[part], every)
            np.fill_diagonal(strip[:, part], np.inf)
            yield every[part], strip


@dataclass(frozen=True)
class MatrixSpace(OwnSpace):
    """All the distances are held. Site i has row and column ``index[i]`` of ``distances``; sites may share one."""

    distances: Array = field(default_factory=lambda: np.zeros((0, 0)))
    index: Array = field(default_factory=lambda: np.zeros(0, int))

    @cached_property
    def slack(self) -> float:
        return max(1e-10 * self.largest, 1e-50)

    @cached_property
    def unjoined_pairs(self) -> int:
        return sum(int(np.isinf(strip).sum()) - len(sites) for sites, strip in self._strips(silent)) // 2

    def take(self, sites: Array) -> MatrixSpace:
        return replace(self, coordinates=self.coordinates[sites], index=self.index[sites])

    def between(self, first: Array, second: Array) -> Array:
        return self.distances[self.index[first], self.index[second]]

    def block(self, rows: Array, columns: Array) -> Array:
        return self.between(rows[:, None], columns[None, :])

    def nearest_links(self, k: int, progress: Progress = silent) -> Array:
        links = Links()
        for sites, strip in self._strips(progress):
            radii = np.minimum(np.partition(strip, k - 1, axis=1)[:, k - 1], self.largest)
            rows, columns = np.nonzero(strip <= radii[:, None] + self.slack)
            links.add(sites[rows], columns)
        return links.all()

    def links_within(self, distance: float, progress: Progress = silent) -> Array:
        links = Links()
        for sites, strip in self._strips(progress):
            rows, columns = np.nonzero(strip <= distance + self.slack)
            links.add(sites[rows], columns)
        return links.all()


class Links:
    """Gathers links in batches, and refuses too many."""

    def __init__(self) -> None:
        self._batches = [np.zeros((2, 0), np.int32)]
        self._count = 0

    def add(self, origins: Array, targets: Array) -> None:
        self._count += len(origins)
        remedy = tr("Use a shorter band or fewer neighbors, and merge any sites that share a position.")
        limits.require_within(self._count, limits.LINKS, tr("links or more"), remedy)
        self._batches.append(np.array([origins, targets], np.int32))

    def all(self) -> Array:
        return np.concatenate(self._batches, axis=1)


def bridged(distances: Array) -> Array:
    """With twice the longest distance in place of an infinite one, for steps that only order sites by nearness."""
    is_joined = np.isfinite(distances)
    return np.where(is_joined, distances, 2 * np.max(distances, where=is_joined, initial=0) or 1.0)
