"""The reach of the usual correlogram, without permuting the far classes, which seldom bear on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ..arrays import Array
from ..data.sample import Sample
from ..distances.classes import ClassTable
from ..distances.near_pairs import listed_if_near
from ..distances.pairs import PointPairs
from ..grids.grid import Grid
from ..inference.pvalues import permutation_p
from ..options import Correction, Significance
from ..progress import Progress
from .class_products import class_products, permuted_batches
from .class_tests import correct_classes
from .correlogram import Correlogram, correlogram, permutation_count


@dataclass(frozen=True)
class ReachCurve:
    """Moran's I in each class of the ``table``, and the distance up to which sites are significantly alike."""

    table: ClassTable
    moran_i: Array
    reach: float | None


def reach_curve(data: Sample | Grid, seed: int, alpha: float, progress: Progress) -> ReachCurve:
    """What ``correlogram`` gives with no settings, from the same permutations.

    Classes are tested up to the first whose sites are not alike. The rest follow only if that leaves the reach open.
    """
    significance = Significance(seed=seed, alpha=alpha, correction=Correction.PROGRESSIVE)
    summing, testing_near, testing_all = progress.split(2, 3, 5)
    if isinstance(data, Sample):
        untested = correlogram(data, significance=replace(significance, permutations=0), progress=summing)
        if settled := _from_near_classes(untested, significance, testing_near):
            return settled
    whole = correlogram(data, significance=significance, progress=testing_all)
    return ReachCurve(whole.table, whole.moran.statistic, whole.moran.reach)


def _from_near_classes(curve: Correlogram, significance: Significance, progress: Progress) -> ReachCurve | None:
    """None if the far classes could change the reach."""
    z = curve.moran.z
    permutations, _ = permutation_count(curve.pairs, significance)
    if not permutations or not (z[:-1] <= 0).any():
        return None
    near = int(np.argmax(z <= 0)) + 1
    p = np.ones(len(z))
    null = _near_null(curve, near, permutations, significance.seed, progress)
    p[:near] = permutation_p(curve.moran.statistic[:near], null, significance.alternative)
    p[np.isnan(z)] = np.nan

    def reach(p: Array, global_p: float | None) -> float | None:
        return correct_classes(curve.table, curve.moran.statistic, z, p, significance, global_p=global_p).reach

    # The whole correlogram's p-value lies between 0 and Bonferroni's bound, which None stands for. A far class does the
    # most for the reach by being significant alone.
    shortest = reach(p, None)
    with_far_class = (np.where(np.arange(len(p)) == far, 0.0, p) for far in range(near, len(p)) if z[far] > 0)
    if any(reach(each, 0.0) != shortest for each in (p, *with_far_class)):
        return None
    return ReachCurve(curve.table, curve.moran.statistic, shortest)


def _near_null(curve: Correlogram, near: int, permutations: int, seed: int, progress: Progress) -> Array:
    """Moran's I under permutation in the first classes of the table, (permutations, near)."""
    rows = curve.table.rows[:near]
    classes = curve.table.classes
    pairs = PointPairs(cast(Sample, curve.pairs.data), replace(classes, limits=classes.limits[: rows[-1] + 2]))
    listed = listed_if_near(pairs)
    batches = permuted_batches(pairs.standardized[0], permutations, seed, progress)
    products = np.concatenate([class_products(listed, permuted, summing) for permuted, summing in batches])
    return products[:, rows] / curve.table.pairs[:near]
