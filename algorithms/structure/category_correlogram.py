"""Join counts by distance class: up to what distance do sites share a category?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, ratio
from ..data.sample import Sample
from ..distances.class_rules import unused_class_settings
from ..distances.classes import ClassTable, Sorted
from ..distances.pairs import PointPairs, point_pairs
from ..distances.walker import PairBlock
from ..errors import AnalysisError
from ..indicators.join_counts import category_count, join_matrices
from ..inference.corrections import usual_permutations
from ..inference.moments import PairMatrix, cross_product_moments
from ..inference.pvalues import z_score
from ..options import ClassRule, Correction, Significance
from ..progress import Progress, silent
from .class_products import class_products, permuted_batches
from .class_tests import ClassTests, judge_classes
from .scale import default_classes

_SCALE_CATEGORIES = 3  # the commonest, whose scale the default classes resolve


@dataclass(frozen=True)
class CategoryCorrelogram:
    """``observed``, ``expected`` and ``z`` have a row for each class, and a column for each of ``joins``.

    ``tests`` are of all pairs that share a category, and ``by_category`` of those within each one.
    """

    pairs: PointPairs
    table: ClassTable
    sizes: dict[str, int]
    joins: tuple[str, ...]
    is_alike: Array
    observed: Array
    expected: Array
    z: Array
    tests: ClassTests
    by_category: tuple[ClassTests, ...]
    permutations: int
    warnings: tuple[str, ...]

    def columns(self) -> dict[str, Array]:
        same = self.observed[:, self.is_alike].sum(axis=1)
        expected = self.expected[:, self.is_alike].sum(axis=1)
        tests = {"excess": self.tests.statistic, "z": self.tests.z, "p": self.tests.p, "padj": self.tests.adjusted}
        return {**self.table.columns(), "same": same, "expected": expected, **tests}

    def join_columns(self) -> dict[str, Array]:
        """A row for each class and each two categories. Only joins within a category have p-values."""
        p, adjusted = np.full((2, *self.z.shape), np.nan)
        p[:, self.is_alike] = np.transpose([tests.p for tests in self.by_category])
        adjusted[:, self.is_alike] = np.transpose([tests.adjusted for tests in self.by_category])
        figures = {"observed": self.observed, "expected": self.expected, "z": self.z, "p": p, "padj": adjusted}
        return {
            **{name: np.repeat(column, len(self.joins)) for name, column in self.table.columns().items()},
            "join": np.tile(np.array(self.joins, object), len(self.z)),
            **{name: values.ravel() for name, values in figures.items()},
        }


@dataclass(frozen=True)
class _Joins:
    """As in ``CategoryCorrelogram``. ``like_z``, (classes,), is that of all joins within a category together."""

    is_alike: Array
    observed: Array
    expected: Array
    z: Array
    like_z: Array


def category_correlogram(
    sample: Sample,
    classes: ClassRule = ClassRule(),
    significance: Significance = Significance(correction=Correction.PROGRESSIVE),
    progress: Progress = silent,
) -> CategoryCorrelogram:
    """Cliff and Ord's (1981) join counts, with a weight of 1 for the pairs in each class.

    The excess is (same − expected) / (pairs − expected), where “same” counts the pairs that share a category: 1 if all
    do, and 0 by chance. The tests keep each category's size, and take every arrangement as equally likely.
    """
    choosing, counting, joining, permuting = progress.split(1, 1, 4, 14)
    levels = sample.levels[sample.names[0]]
    count = category_count(sample)
    codes = sample.values[0].astype(np.int64)
    sizes = np.bincount(codes, minlength=count)
    first, second = np.triu_indices(count)

    pairs = _classed_pairs(sample, codes, sizes, classes, significance.seed, choosing)
    sums = pairs.sums([], counting)
    table = pairs.classes.table(sums.pairs, sums.distances)
    table.require_contrast(sample.n)
    joins = _joins(pairs, table, codes, sizes, joining)
    permutations, warnings = _permutation_count(pairs, count, significance)
    null = _null_joins(pairs, codes, count, permutations, significance.seed, permuting)[..., table.rows]

    tests, *by_category = (
        judge_classes(table, excess, z, null_excess, significance, progress)
        for excess, z, null_excess in _excesses(joins, null, table, sizes)
    )
    return CategoryCorrelogram(
        pairs=pairs,
        table=table,
        sizes=dict(zip(levels, sizes.tolist())),
        joins=tuple(f"{levels[one]}:{levels[other]}" for one, other in zip(first, second)),
        is_alike=joins.is_alike,
        observed=joins.observed,
        expected=joins.expected,
        z=joins.z,
        tests=tests,
        by_category=tuple(by_category),
        permutations=permutations,
        warnings=(*warnings, *unused_class_settings(classes), *table.warnings, *tests.warnings),
    )


def _classed_pairs(
    sample: Sample, codes: Array, sizes: Array, classes: ClassRule, seed: int, progress: Progress
) -> PointPairs:
    """Default classes resolve the scale of the commonest categories' indicators."""
    levels = sample.levels[sample.names[0]]
    commonest = np.argsort(-sizes, kind="stable")[: min(len(sizes) - 1, _SCALE_CATEGORIES)]
    indicators = sample.with_values((codes == commonest[:, None]).astype(float), [levels[code] for code in commonest])
    return point_pairs(sample, default_classes(indicators, classes, 1.0, seed, progress), progress=progress)


def _joins(pairs: PointPairs, table: ClassTable, codes: Array, sizes: Array, progress: Progress) -> _Joins:
    """The join counts, with their moments for sampling without replacement."""
    by_pair, by_site = progress.split_evenly(2)
    first, second = np.triu_indices(len(sizes))
    is_alike = first == second
    directed = _directed_joins(pairs, codes, len(sizes), by_pair)[..., table.rows]
    observed = (directed[first, second] + np.where(is_alike[:, None], 0, directed[second, first])).T
    unlike = table.pairs - observed[:, is_alike].sum(axis=1)

    links = 2.0 * table.pairs[:, None]
    degrees = pairs.degrees(by_site)[:, table.rows]
    weights = PairMatrix.from_sums(len(codes), links, links, (degrees**2).sum(axis=0)[:, None])
    # These count each pair both ways, and their last column is of all unlike joins.
    mean, variance = cross_product_moments(weights, join_matrices(sizes))
    z = z_score(np.column_stack([observed, unlike]), mean / 2, variance / 4)
    if np.isnan(z[:, -1]).all():
        raise AnalysisError(
            tr(
                "The like pairs in each class are the same for every arrangement of these categories, so there is "
                "nothing to test. Use more classes, or a field whose categories each hold several sites."
            )
        )
    return _Joins(is_alike, observed, expected=mean[:, :-1] / 2, z=z[:, :-1], like_z=-z[:, -1])


def _excesses(
    joins: _Joins, null: Array, table: ClassTable, sizes: Array
) -> Iterator[tuple[Array, Array, Array | None]]:
    """The excess of like pairs, its z and its permuted values: for all categories together, then for each."""
    groups = [slice(None), *(slice(code, code + 1) for code in range(len(sizes)))]
    for categories, z in zip(groups, [joins.like_z, *joins.z.T[joins.is_alike]]):
        observed = joins.observed[:, joins.is_alike][:, categories].sum(axis=1)
        expected = joins.expected[:, joins.is_alike][:, categories].sum(axis=1)
        # If these sites paired only within their category, they would hold their own share of the pairs.
        most = table.pairs.astype(float) * sizes[categories].sum() / sizes.sum()
        scale = ratio(1.0, most - expected)
        null_excess = (null[:, categories].sum(axis=1) - expected) * scale if len(null) else None
        yield (observed - expected) * scale, z, null_excess


def _permutation_count(pairs: PointPairs, categories: int, significance: Significance) -> tuple[int, tuple[str, ...]]:
    usual = usual_permutations(pairs.classes.count, significance)
    seconds = pairs.seconds_per_permutation * categories
    statistics = pairs.classes.rows * categories
    return limits.affordable_permutations(significance.permutations, usual, seconds, statistics)


def _directed_joins(pairs: PointPairs, codes: Array, count: int, progress: Progress) -> Array:
    """Pairs by the category of one end, that of the other, and the row of the classes. Each is counted once."""
    cells = pairs.classes.cells
    limits.require_within(count**2 * cells, 5e6, tr("counts"), tr("Use fewer classes, directions or categories."))

    def joins(block: PairBlock, found: Sorted) -> Array:
        starts = np.add.outer(codes[block.rows] * count, codes[block.columns]) * cells
        return np.sum([np.bincount((starts + layer).ravel(), minlength=count**2 * cells) for layer in found.layers], 0)

    return pairs.classes.merge(np.reshape(sum(pairs.visit(joins, progress)), (count, count, cells)))


def _null_joins(pairs: PointPairs, codes: Array, count: int, permutations: int, seed: int, progress: Progress) -> Array:
    """Joins within a category, by permutation, category and row of the classes."""
    found = [np.zeros((0, count, pairs.classes.rows))]
    for permuted, batch_progress in permuted_batches(codes, permutations, seed, progress):
        by_category = [
            class_products(pairs, (permuted == code).astype(float), summing)
            for code, summing in enumerate(batch_progress.split_evenly(count))
        ]
        found.append(np.stack(by_category, axis=1))
    return np.concatenate(found)
