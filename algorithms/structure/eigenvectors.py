"""Distance-based Moran's eigenvector maps: the patterns that a layout of sites can show, from broad to fine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..blas import threads_for
from ..data.sample import Sample
from ..distances.pairs import point_pairs
from ..errors import AnalysisError
from ..inference.permutations import generator
from ..lengths import length_text
from ..linear_algebra import symmetric_eigen
from ..options import ClassRule
from ..progress import Progress, interruptible, silent

_EQUAL = 1e-9  # of the largest eigenvalue
_COARSE_IN_SPACINGS = 10  # rule of thumb: a threshold this far above the usual spacing hides the fine patterns
_REACH_CLASSES = 24


@dataclass(frozen=True)
class Eigenvectors:
    """``positive`` has those with positive ``eigenvalues`` as columns of length 1, from broad to fine."""

    threshold: float
    positive: Array
    eigenvalues: Array
    weight_sum: float
    warnings: tuple[str, ...]

    @property
    def count(self) -> int:
        return len(self.eigenvalues)

    @property
    def morans(self) -> Array:
        """Moran's I of each eigenvector: n λ / Σ w."""
        return self.eigenvalues * len(self.positive) / self.weight_sum


def spatial_eigenvectors(sample: Sample, threshold: float | None = None, progress: Progress = silent) -> Eigenvectors:
    """Those of the doubly centred weights 1 − (d/4t)² between different sites up to t apart (Dray et al. 2006).

    By default t is the longest edge of the minimum spanning tree, the least that joins all the sites. The vectors
    are (n, count).
    """
    remedy = tr("Take a random sample of the sites, or use the spatial components tool (MULTISPATI).")
    limits.require_within(sample.n, limits.EIGENVECTOR_SITES, tr("sites"), remedy)
    measuring, solving = progress.split(1, 9)
    space = sample.space
    distances = space.matrix(measuring)
    edges = _spanning_edges(distances)
    if edges.max() <= space.slack:
        raise AnalysisError(tr("All sites share one position, so there is no pattern to find. Check the geometries."))
    truncation = threshold or float(edges.max())
    weights = np.where(distances <= truncation + space.slack, 1 - (distances / (4 * truncation)) ** 2, 0)
    np.fill_diagonal(weights, 0)
    weight_sum = float(weights.sum())
    values, basis = _positive_eigenvectors(weights, solving)
    shown = length_text(truncation, space.unit)
    if not len(values):
        raise AnalysisError(
            tr(
                "With neighbors up to {distance} apart, these sites can show no pattern: nearly all or none of them "
                "are neighbors. Use more sites, leave out remote ones, or set another neighbor distance.",
                distance=shown,
            )
        )
    warnings = []
    if not threshold and truncation > _COARSE_IN_SPACINGS * np.median(edges[edges > space.slack]):
        warnings.append(
            tr(
                "The widest gap between the sites, {distance}, is far above their usual spacing, and patterns finer "
                "than it are mostly missed. Set a shorter neighbor distance, or analyse each group of sites alone.",
                distance=shown,
            )
        )
    return Eigenvectors(truncation, basis, values, weight_sum, tuple(warnings))


def _positive_eigenvectors(weights: Array, progress: Progress) -> tuple[Array, Array]:
    """The positive eigenvalues of the doubly centred weights, largest first, and their vectors."""
    values, basis = _centred_eigenvectors(weights, progress)
    tolerance = _EQUAL * float(np.abs(values).max())
    count = int((values > tolerance).sum())
    values = values[::-1][:count]
    basis = np.ascontiguousarray(basis[:, ::-1][:, :count])
    if count:
        _make_unique(basis, values, tolerance)
    return values, basis


def _centred_eigenvectors(matrix: Array, progress: Progress) -> tuple[Array, Array]:
    """Centres the rows and columns in place. Gives the eigenvalues, smallest first, and their vectors."""
    matrix -= matrix.mean(axis=0)
    matrix -= matrix.mean(axis=1, keepdims=True)
    with threads_for(len(matrix)):
        return interruptible(lambda: symmetric_eigen(matrix), progress)


def smooth_waves(sample: Sample, progress: Progress) -> Array:
    """All eigenvectors of the doubly centred distances. A patchy field's parts in these are nearly independent."""
    measuring, solving = progress.split(1, 9)
    values, basis = _centred_eigenvectors(sample.space.matrix(measuring), solving)
    _make_unique(basis, -values, 1e-13 * float(np.abs(values).max()))
    return basis


def reaches(sample: Sample, patterns: Array, threshold: float, progress: Progress) -> Array:
    """For each centred column, the distance at which its correlogram first falls to 0. NaN if it never does."""
    longest = 2 * float(sample.space.block(np.zeros(1, int), np.arange(sample.n)).max())
    breaks = np.geomspace(min(threshold, longest) / 2, longest, _REACH_CLASSES)
    pairs = point_pairs(sample, ClassRule(breaks=tuple(breaks)))
    counting, multiplying = progress.split(1, 9)
    sums = pairs.sums([], counting)
    used = sums.pairs > 0
    lags = np.append(0, sums.distances[used] / sums.pairs[used])
    curves = pairs.products(patterns, patterns, multiplying)[:, used] / sums.pairs[used]
    found = np.full(len(curves), np.nan)
    for index, curve in enumerate(np.column_stack([(patterns**2).mean(axis=0), curves])):
        negative = np.flatnonzero(curve < 0)
        if len(negative):
            around = [negative[0], negative[0] - 1]
            found[index] = np.interp(0, curve[around], lags[around])
    return found


def _spanning_edges(distances: Array) -> Array:
    """Their lengths, by Prim's method. scipy's would take a distance of 0 for no link."""
    gaps = distances[0].copy()
    is_outside = np.arange(len(distances)) > 0
    edges = np.empty(len(distances) - 1)
    for step in range(len(edges)):
        site = int(np.where(is_outside, gaps, np.inf).argmin())
        edges[step] = gaps[site]
        is_outside[site] = False
        np.minimum(gaps, distances[site], out=gaps)
    return edges


def _make_unique(basis: Array, values: Array, tolerance: float) -> None:
    """Fixes what LAPACK leaves open: each vector's sign, and the mix of those that share an eigenvalue."""
    rng = generator(0)
    for group in np.split(np.arange(len(values)), 1 + np.flatnonzero(np.diff(values) < -tolerance)):
        rotation, upper = np.linalg.qr(basis[:, group].T @ rng.normal(size=(len(basis), len(group))))
        basis[:, group] = basis[:, group] @ (rotation * np.copysign(1, np.diag(upper)))
