"""At which scales a community varies, and how much of that is environment or space."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..errors import AnalysisError
from ..inference.corrections import passes
from ..options import GLOBAL_PERMUTATIONS, Significance
from ..progress import Progress, silent, stage
from ..structure.eigenvectors import Eigenvectors, reaches, smooth_waves, spatial_eigenvectors
from .community import Community
from .redundancy import (
    added_basis,
    adjusted,
    adjusted_share,
    forward_selection,
    permutation_test,
    sign_test,
    sum_of_squares,
)


@dataclass(frozen=True)
class Pattern:
    """The broad vectors or the fine ones. ``p`` tests all of them, with the others held.

    The rest is of those ``kept``: their part of the adjusted R²; the first axis of what they fit, as ``scores`` at the
    sites and ``loadings`` of the fields; and the distance at which the scores' correlogram falls to 0.
    """

    vectors: Array
    p: float
    kept: Array
    share: float
    scores: Array
    loadings: Array
    reach: float


@dataclass(frozen=True)
class Partition:
    """Fractions of the adjusted R², for the vectors that were kept (Borcard et al. 1992, Peres-Neto et al. 2006).

    ``p_space`` tests all the vectors, since those chosen for their fit would pass too easily. ``p_environment`` is by
    permutation, and ``p_independent`` also allows for the autocorrelation that the kept vectors leave.
    """

    pure_environment: float
    shared: float
    pure_space: float
    p_environment: float
    p_independent: float
    p_space: float

    @property
    def unexplained(self) -> float:
        return 1 - self.pure_environment - self.shared - self.pure_space


@dataclass(frozen=True)
class EigenvectorMaps:
    """``gains`` has each vector's R². ``kept`` has vectors as chosen, with ``kept_p`` and ``kept_reach``."""

    community: Community
    eigenvectors: Eigenvectors
    gains: Array
    p_global: float
    kept: Array
    kept_p: Array
    kept_reach: Array
    scores: Array
    broad: Pattern
    fine: Pattern
    partition: Partition | None
    permutations: int
    is_selected: bool

    @property
    def adjusted_r_squared(self) -> float:
        """Of all the vectors."""
        return float(adjusted(self.gains.sum(), len(self.gains), self.community.sample.n))

    @property
    def kept_share(self) -> float:
        return self.broad.share + self.fine.share

    def columns(self) -> dict[str, Array]:
        sample, vectors = self.community.sample, self.eigenvectors.positive
        found = {"mem_fit": self.scores, "mem_broad": self.broad.scores, "mem_fine": self.fine.scores}
        found.update({f"mem_{index + 1}": vectors[:, index] * np.sqrt(sample.n) for index in np.sort(self.kept)})
        return {name: sample.expand(values) for name, values in found.items()}

    def scales(self) -> dict[str, Array]:
        """A row for each vector."""
        steps = np.arange(1, len(self.kept) + 1)
        so_far = adjusted(np.cumsum(self.gains[self.kept]), steps, self.community.sample.n)
        of_kept = np.full((4, len(self.gains)), np.nan)
        of_kept[:, self.kept] = steps, so_far, self.kept_p, self.kept_reach
        return {
            "vector": np.arange(1, len(self.gains) + 1),
            "scale": np.array(["broad"] * len(self.broad.vectors) + ["fine"] * len(self.fine.vectors), object),
            "moran_i": self.eigenvectors.morans,
            "r2": self.gains,
            **dict(zip(("step", "adj_r2", "p", "reach"), of_kept)),
        }


def eigenvector_maps(
    community: Community,
    select: bool = True,
    threshold: float | None = None,
    broad_count: int | None = None,
    significance: Significance = Significance(),
    progress: Progress = silent,
) -> EigenvectorMaps:
    """A redundancy analysis of the fields on the spatial eigenvectors with positive eigenvalues (Dray et al. 2006).

    They are tested together, and only then selected (Blanchet et al. 2008). By default the first quarter are broad: in
    a plane, their waves are at least twice as long as the finest. The tests take residuals as interchangeable.
    """
    sample, table, trend, seed = community.sample, community.table, community.trend, significance.seed
    count = _permutation_count(significance, sample.n)
    eigenvectors = spatial_eigenvectors(sample, threshold, stage(progress, 0, 0.35))
    vectors, numbers = eigenvectors.positive, np.arange(eigenvectors.count)
    if trend.shape[1] + community.environment.shape[1] + len(numbers) >= sample.n:
        raise AnalysisError(
            tr(
                "{n:,} sites are too few for the eigenvectors ({count:,}) together with the predictors and the trend. "
                "Use fewer predictors, or a lower degree.",
                n=sample.n,
                count=len(numbers),
            )
        )

    def test(held: Array, added: Array, start: float) -> float:
        watch = stage(progress, start, start + 0.1)
        fixed = np.column_stack([trend, added_basis(trend, held, watch)])
        return permutation_test(table, fixed, added_basis(fixed, added, watch), count, seed, watch)

    p_global = test(vectors[:, :0], vectors, 0.35)
    gains = ((vectors.T @ table) ** 2).sum(axis=1) / sum_of_squares(table)
    kept, kept_p = numbers[: 0 if select else None], np.full(0 if select else len(numbers), np.nan)
    if select and passes(np.array(p_global), significance.alpha):
        kept, kept_p = forward_selection(table, vectors, significance.alpha, count, seed, stage(progress, 0.45, 0.55))
    groups = np.split(numbers, [broad_count or -(-len(numbers) // 4)])
    members = [np.intersect1d(group, kept) for group in groups]
    axes = [_first_axis(table, vectors[:, each]) for each in members]
    measured = np.column_stack([*(scores for scores, _ in axes), vectors[:, kept]])
    reach = reaches(sample, measured, eigenvectors.threshold, stage(progress, 0.55, 0.6))
    by_chance = (1 - gains[kept].sum()) / (sample.n - 1 - len(kept))
    broad, fine = (
        Pattern(
            vectors=groups[side],
            p=test(vectors[:, groups[1 - side]], vectors[:, groups[side]], 0.6 + 0.1 * side),
            kept=members[side],
            share=float((gains[members[side]] - by_chance).sum()),
            scores=axes[side][0],
            loadings=axes[side][1],
            reach=float(reach[side]),
        )
        for side in (0, 1)
    )
    partition = None
    if community.predictors:
        p_space = test(community.environment, vectors, 0.8)
        partition = _partition(community, eigenvectors, kept, p_space, count, seed, stage(progress, 0.9, 1))
    scores = _first_axis(table, vectors[:, kept])[0]
    return EigenvectorMaps(
        community, eigenvectors, gains, p_global, kept, kept_p, reach[2:], scores, broad, fine, partition, count, select
    )


def _partition(
    community: Community,
    eigenvectors: Eigenvectors,
    kept: Array,
    p_space: float,
    count: int,
    seed: int,
    progress: Progress,
) -> Partition:
    table, environment, space = community.table, community.environment, eigenvectors.positive[:, kept]
    watch = stage(progress, 0, 0)
    together = np.column_stack([space, added_basis(space, environment, watch)])
    by_environment, by_space, by_both = (adjusted_share(table, basis) for basis in (environment, space, together))
    held = np.column_stack([community.trend, added_basis(community.trend, space, watch)])
    added = added_basis(held, environment, watch)
    p = permutation_test(table, held, added, count, seed, stage(progress, 0, 0.7))
    waves = smooth_waves(community.sample, stage(progress, 0.7, 0.7))
    return Partition(
        pure_environment=by_both - by_space,
        shared=by_environment + by_space - by_both,
        pure_space=by_both - by_environment,
        p_environment=p,
        # New signs make rare values look normal, so the permutation test must agree.
        p_independent=max(p, sign_test(table, held, environment, waves, count, seed, stage(progress, 0.7, 1))),
        p_space=p_space,
    )


def _first_axis(table: Array, vectors: Array) -> tuple[Array, Array]:
    """Of the values that the vectors fit, turned so that the leading field rises with it. All 0 with no vectors."""
    if not vectors.shape[1]:
        return np.zeros(len(table)), np.zeros(table.shape[1])
    coefficients = vectors.T @ table
    loadings = np.linalg.svd(coefficients, full_matrices=False)[2][0]
    loadings = loadings * np.sign(loadings[np.abs(loadings).argmax()])
    return vectors @ (coefficients @ loadings), loadings


def _permutation_count(significance: Significance, n: int) -> int:
    count = GLOBAL_PERMUTATIONS if significance.permutations is None else significance.permutations
    if not passes(np.array(1 / (count + 1)), significance.alpha):
        raise AnalysisError(
            tr(
                "Too few permutations for a significance level of {alpha:g}: nothing could pass. Use at least "
                "{needed:,}.",
                alpha=significance.alpha,
                needed=int(np.ceil(1 / significance.alpha)) - 1,
            )
        )
    limits.require_within(count, limits.TABLE_DRAWS // n, tr("permutations"), tr("Use fewer permutations."))
    return count
