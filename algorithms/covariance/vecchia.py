"""The likelihood of more sites than a dense matrix can hold, by Vecchia's (1988) approximation.

The sites are put in random order, and each is conditioned on its nearest among the earlier ones.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist
from scipy.special import expit

from ..arrays import Array, slices
from ..distances.space import Space
from ..inference.permutations import generator
from ..linear_algebra import cholesky
from ..options import DEFAULT_SEED
from ..progress import Progress, ordered_map
from .bounds import RangeBounds
from .dense import Whitened, whiten_by_factor
from .fit import CovarianceFit, ProfileValue, Resolution, SearchPlan
from .functions import CorrelationFunction, with_nugget

NEAREST = 24
EXACT_SITES = 200  # the first so many are conditioned on all before them
FITTED_SITES = 3000  # the range and nugget come from the earliest half of so many, and a random half of the rest
_RESOLUTION = Resolution(log_range_step=1.0, logit_step=1.0, halvings=3)  # to about 13% of the range


@dataclass(frozen=True)
class _ConditioningSets:
    """``sites`` has a row for each of m sites: its nearest earlier sites, then itself. ``distances`` are among them."""

    sites: Array
    distances: Array

    @classmethod
    def of(cls, sites: Array, points: Array) -> _ConditioningSets:
        squares = sum((axis[:, :, None] - axis[:, None, :]) ** 2 for axis in points.T[:, sites])
        return cls(sites, np.sqrt(squares))

    def whiten(self, table: Array, correlations: Array) -> Whitened:
        """Each site's row less its prediction from the others, over that prediction's standard deviation."""
        factors = np.linalg.cholesky(correlations)
        weights = np.zeros(self.sites.shape)  # the last row of each factor's inverse, by back substitution
        weights[:, -1] = 1 / factors[:, -1, -1]
        for at in reversed(range(NEAREST)):
            weights[:, at] = -np.einsum("si,si->s", weights[:, at + 1 :], factors[:, at + 1 :, at]) / factors[:, at, at]
        rows = sum(weights[:, at, None] * table[self.sites[:, at]] for at in range(NEAREST + 1))
        return Whitened(np.asarray(rows), 2 * float(np.log(factors[:, -1, -1]).sum()))


class VecchiaLikelihood:
    """Π p(y_i | its nearest earlier sites), for a ``table``, (n, k + 1): the mean's terms, then the values."""

    def __init__(self, function: CorrelationFunction, space: Space, table: Array, progress: Progress) -> None:
        rng = generator(DEFAULT_SEED)
        self.function = function
        conditioning, self._searching, self._whitening = progress.split(1, 6, 3)
        self._order = rng.permutation(len(table))
        self._points = space.points[self._order]
        self._table = table[self._order]
        self._members = _conditioning_sites(self._points, conditioning)
        self._fitted = _ConditioningSets.of(_fitted_rows(self._members, rng), self._points)
        self._exact_distances = cdist(self._points[:EXACT_SITES], self._points[:EXACT_SITES])
        width = float(self._exact_distances.max()) or 1.0
        spacing = max(space.spacing, width / 20_000)  # most sites may coincide
        self.bounds = RangeBounds(spacing, width, function.range_over_scale)
        # Scale parameters from about half the spacing to a little over the width.
        ranges = function.range_over_scale * np.geomspace(np.e / 5 * spacing, 10 / np.e**2 * width, 6)
        self.plan = SearchPlan(ranges, expit([-2.0, 0.5]), _RESOLUTION)

    def profile(self, practical_range: float, nugget_share: float) -> ProfileValue:
        self._searching(0.5)  # the number of evaluations is not known
        first = self._whiten_first(practical_range, nugget_share)
        later = self._whiten_later(self._fitted, practical_range, nugget_share)
        table = np.vstack([first.table, later.table])
        is_present = np.abs(table).max(axis=0) > 0  # a rare category may be missing from these sites
        is_present[-1] = True
        return Whitened(table[:, is_present], first.log_determinant + later.log_determinant).profile()

    def whiten(self, fit: CovarianceFit) -> Whitened:
        """All the sites, in their own order."""

        def whiten_part(part: slice) -> Whitened:
            sets = _ConditioningSets.of(self._members[part], self._points)
            return self._whiten_later(sets, fit.range, fit.nugget_share)

        later = ordered_map(whiten_part, slices(len(self._members), 2000), self._whitening)
        pieces = [self._whiten_first(fit.range, fit.nugget_share), *later]
        table = np.vstack([piece.table for piece in pieces])
        return Whitened(table[np.argsort(self._order)], sum(piece.log_determinant for piece in pieces))

    def _whiten_first(self, practical_range: float, nugget_share: float) -> Whitened:
        correlation = with_nugget(self.function.correlation(self._exact_distances / practical_range), nugget_share)
        return whiten_by_factor(cholesky(correlation), self._table[:EXACT_SITES])

    def _whiten_later(self, sets: _ConditioningSets, practical_range: float, nugget_share: float) -> Whitened:
        correlations = with_nugget(self.function.correlation(sets.distances / practical_range), nugget_share)
        return sets.whiten(self._table, correlations)


def _fitted_rows(members: Array, rng: np.random.Generator) -> Array:
    """Early sites lie far from their neighbors, and show the range. Later ones show the nugget."""
    half = FITTED_SITES // 2
    later = half + rng.permutation(max(0, len(members) - half))[:half]
    return np.vstack([members[:half], members[later]])


def _conditioning_sites(points: Array, progress: Progress) -> Array:
    """(n − EXACT_SITES, NEAREST + 1). Sites come in growing blocks, so that few trees are built."""
    blocks = []
    start = EXACT_SITES
    while start < len(points):
        progress(start / len(points))
        end = min(len(points), int(1.15 * start))
        blocks.append(_nearest_earlier(points, start, end))
        start = end
    return np.vstack(blocks)


def _nearest_earlier(points: Array, start: int, end: int) -> Array:
    block = points[start:end]
    own = np.arange(start, end)[:, None]
    distances_before, sites_before = cKDTree(points[:start], balanced_tree=False).query(block, NEAREST)
    distances_within, sites_within = cKDTree(block, balanced_tree=False).query(block, NEAREST // 2)
    sites = np.hstack([sites_before, sites_within + start])
    distances = np.where(sites < own, np.hstack([distances_before, distances_within]), np.inf)
    nearest = np.take_along_axis(sites, np.argsort(distances, axis=1)[:, :NEAREST], axis=1)
    return np.hstack([nearest, own])
