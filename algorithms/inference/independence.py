"""Are two things related, given that each is autocorrelated? Moran spectral randomisation (Wagner and Dray 2015).

A map is a sum of spatial eigenvectors, from broad to fine. Giving those random signs makes another map with the same
autocorrelation at every scale, and no relation to anything else.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Array
from ..data.sample import choose_sites
from ..distances.own_space import OwnSpace, bridged
from ..distances.space import Space
from ..linear_algebra import product, symmetric_eigen
from ..options import GLOBAL_PERMUTATIONS, Significance
from ..progress import Progress, interruptible
from .permutations import generator
from .pvalues import familywise_p

MOST_SITES = 1500


@dataclass(frozen=True)
class Independence:
    """``adjusted`` has a p-value for each statistic that allows for all of them, and ``signs`` their directions."""

    adjusted: Array
    signs: Array
    sites: int
    draws: int = GLOBAL_PERMUTATIONS

    @property
    def p(self) -> float:
        return float(self.adjusted.min())


def fields_independence(
    space: Space, lagged: Array, scores: Array, significance: Significance, progress: Progress
) -> Independence:
    """Tests the sum of products of ``scores`` with each column of ``lagged``.

    New signs also make rare values look normal, so a plain permutation test must agree.

    ``scores`` has the shape (sites,), and ``lagged`` (sites, statistics).
    """
    sites, vectors = _eigenvectors(space, significance.seed, progress)
    lagged = lagged[sites] - lagged[sites].mean(axis=0)
    scores = scores[sites] - scores[sites].mean()
    rng = generator(significance.seed, 1)
    observed = scores @ lagged
    flipped = product(_signs(len(sites), rng), product(vectors.T, lagged) * (scores @ vectors)[:, None])
    shuffled = product(rng.permuted(np.tile(scores, (GLOBAL_PERMUTATIONS, 1)), axis=1), lagged)
    adjusted = np.max([familywise_p(observed, null, significance.alternative) for null in (flipped, shuffled)], axis=0)
    return Independence(adjusted, np.sign(observed), len(sites))


def matrices_independence(
    space: Space, first: Array, second: Array, control: Array | None, significance: Significance, progress: Progress
) -> Independence:
    """Tests the sum of products of two site-by-site matrices, each less what the ``control`` explains."""
    sites, vectors = _eigenvectors(space, significance.seed, progress)
    apart = ~np.eye(len(sites), dtype=bool)

    def centred(matrix: Array) -> Array:
        block = matrix[np.ix_(sites, sites)]
        return (block - block[apart].mean()) * apart

    def in_eigenbasis(matrix: Array) -> Array:
        block = centred(matrix)
        if control is not None:
            fixed = centred(control)
            block -= fixed * (block * fixed).sum() / (fixed**2).sum()
        return interruptible(lambda: product(product(vectors.T, block), vectors), progress)

    products = in_eigenbasis(first) * in_eigenbasis(second)
    signs = _signs(len(sites), generator(significance.seed, 1))
    signs[:, 0] = 1  # the constant
    observed = products.sum(keepdims=True)[0]
    null = np.einsum("di,di->d", product(signs, products), signs)[:, None]
    return Independence(
        familywise_p(observed, null, significance.alternative), np.sign(observed - null.mean()), len(sites)
    )


def _eigenvectors(space: Space, seed: int, progress: Progress) -> tuple[Array, Array]:
    """Some sites, with the eigenvectors of their doubly centred distances. The first is the constant."""
    sites = choose_sites(len(space), MOST_SITES, seed)
    if isinstance(space, OwnSpace):
        distances = bridged(space.take(sites).matrix(progress.check_only))
    else:
        distances = cdist(space.points[sites], space.points[sites])
    distances /= distances.max() or 1
    # The tiny ramp settles the vectors of a regular grid, whose eigenvalues come in equal pairs.
    kernel = np.diag(1e-5 * generator(0).uniform(size=len(sites))) - distances
    kernel -= kernel.mean(axis=0)
    kernel -= kernel.mean(axis=1, keepdims=True) + 1
    vectors = interruptible(lambda: symmetric_eigen(kernel)[1], progress)
    return sites, vectors


def _signs(count: int, rng: np.random.Generator) -> Array:
    return rng.choice([-1.0, 1.0], (GLOBAL_PERMUTATIONS, count))
