"""Sums over the pairs in each class."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..data.sample import Sample
from ..errors import AnalysisError
from ..inference.permutations import generator
from ..lengths import length_text
from ..neighbors.network import Data
from ..options import DEFAULT_SEED, ClassRule
from ..progress import Progress, interruptible, silent
from .bearings import Bearings
from .class_rules import checked_directions, class_limits, require_few_classes
from .classes import Classes, Sorted
from .space import USUAL_PAIR_SECONDS, Space, StepSpace
from .walker import PairBlock, largest_distance, pairs_within, sampled_distances, walk

Result = TypeVar("Result")
_THIN_SHARE = 0.06  # of a block's pairs; a class with fewer is multiplied faster as a sparse matrix


class Term(Enum):
    """What is summed for a pair of standardised values."""

    SQUARED_DIFFERENCE = 0
    PRODUCT = 1
    ROOT_DIFFERENCE = 2


@dataclass(frozen=True)
class ClassSums:
    """Totals by row of the classes. ``terms[t, v]`` is for term t of variable v."""

    pairs: Array
    distances: Array
    terms: Array


class Pairs(Protocol):
    """All pairs of a sample's sites, or of a grid's cells."""

    @property
    def data(self) -> Data: ...
    @property
    def classes(self) -> Classes: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...

    def sums(self, terms: Sequence[Term], progress: Progress) -> ClassSums: ...

    def site_sums(self, left: Array, right: Array, progress: Progress) -> tuple[Array, Array]:
        """Let d be a site's number of pairs in each row of the classes, and z its first standardised value.

        For each row l of ``left`` and r of ``right``: the sums over sites of (l · d)(r · d) and of (l · d) z.
        """


@dataclass(frozen=True)
class PointPairs:
    """Implements ``Pairs`` by walking over blocks of pairs, none of which is kept."""

    data: Sample
    classes: Classes
    warnings: tuple[str, ...] = ()

    @cached_property
    def estimated_count(self) -> float:
        return pairs_within(self.data.space, self.classes.max_distance)

    @cached_property
    def standardized(self) -> Array:
        variables = zip(self.data.names, self.data.moments, self.data.values)
        return np.array([moments.require_variation(name).standardize(values) for name, moments, values in variables])

    @cached_property
    def _bearings(self) -> Bearings | None:
        space = self.data.space
        rule = self.classes.rule
        has_arcs = space.is_planar and rule.directions and not rule.bandwidth
        return Bearings(space.points, self.classes.edges) if has_arcs else None

    @property
    def seconds_per_permutation(self) -> float:
        return permutation_seconds(self.estimated_count, self.classes) + 1e-8 * self.data.n * self.classes.rows

    def visit(self, function: Callable[[PairBlock, Sorted], Result], progress: Progress) -> Iterator[Result]:
        """Applies a function to each block and its pairs' classes, in a fixed order."""
        bearings = interruptible(lambda: self._bearings, progress)

        def sort_and_visit(block: PairBlock) -> Result:
            arcs = bearings.arcs(block.rows, block.columns) if bearings else None
            return function(block, self.classes.sort(block.distance, block.offsets, arcs))

        return walk(self.data.space, self.classes.max_distance, sort_and_visit, progress)

    def sums(self, terms: Sequence[Term], progress: Progress) -> ClassSums:
        variables = self.standardized if terms else np.zeros((0, 0))

        def totals(block: PairBlock, cells: Sorted) -> Array:
            ends = [(z[block.rows, None], z[block.columns]) for z in variables]
            summed = [cells.total(pair_terms(term, *values)) for term in terms for values in ends]
            return np.array([cells.total(), cells.total(block.distance), *summed])

        by_cell: Any = sum(self.visit(totals, progress))
        merged = self.classes.merge(by_cell)
        return ClassSums(merged[0], merged[1], merged[2:].reshape(len(terms), len(variables), self.classes.rows))

    def degrees(
        self, progress: Progress, share: Callable[[PairBlock], Array] | None = None, values: Array | None = None
    ) -> Array:
        """Each site's number of pairs in each row. ``share`` says how much of a pair goes to the row's site.

        With ``values`` too, each pair counts as much as the value at its other end.
        """
        self.require_room_for_degrees()

        def counts(block: PairBlock, cells: Sorted) -> list[tuple[Array, Array]]:
            own: Any = None
            other: Any = None
            if share is not None:
                own = share(block)
                other = 1 - own
            if values is not None:
                own = own * values[block.columns]
                other = other * values[block.rows, None]
            return [(block.rows, cells.counts_along(0, own)), (block.columns, cells.counts_along(1, other))]

        degrees = np.zeros((self.data.n, self.classes.rows))
        for found in self.visit(counts, progress):
            for sites, count in found:
                degrees[sites] += count
        return degrees

    def require_room_for_degrees(self) -> None:
        """Raises if a count for each site and row would not fit in memory."""
        remedy = tr("Use fewer classes or directions.")
        limits.require_within(
            self.data.n * self.classes.rows, limits.SITE_CLASSES, tr("counts by site and class"), remedy
        )

    def site_sums(self, left: Array, right: Array, progress: Progress) -> tuple[Array, Array]:
        degrees = self.degrees(progress)
        return ((left @ (degrees.T @ degrees)) * right).sum(axis=1), left @ (self.standardized[0] @ degrees)

    def permuted(
        self, evaluate: Callable[[Array, Progress], Array], count: int, seed: int, progress: Progress
    ) -> Array:
        """Call ``evaluate`` on batches of permutations, a column each. It returns a row for each."""
        n = self.data.n
        rng = generator(seed)
        sizes = [batch.stop - batch.start for batch in slices(count, min(2000, 10_000_000 // n))]
        results = []
        for size, evaluating in zip(sizes, progress.split(*sizes)):
            results.append(evaluate(np.column_stack([rng.permutation(n) for _ in range(size)]), evaluating))
        return np.concatenate(results)

    def products(
        self, first: Array, second: Array, progress: Progress, share: Callable[[PairBlock], Array] | None = None
    ) -> Array:
        """For each column of values and each shown row, the sum over pairs of first[i] × second[j].

        With ``share``, each pair counts by that share from the row's site, and by the rest from the column's.
        """
        shape = (self.classes.rows, first.shape[1])

        def sums(block: PairBlock, cells: Sorted) -> Array:
            totals = np.zeros(shape)
            ahead = None if share is None else share(block)
            sides = [(first[block.rows], second[block.columns], ahead)]
            if ahead is not None:
                sides.append((second[block.rows], first[block.columns], 1 - ahead))
            counts = self.classes.merge(cells.total())
            for row in np.flatnonzero(counts).tolist():
                if row >= self.classes.shown.start:
                    is_thin = counts[row] < _THIN_SHARE * block.distance.size
                    for at_rows, at_columns, weights in sides:
                        links = cells.sparse_mask(row, weights) if is_thin else cells.mask(row, weights)
                        totals[row] += np.einsum("ij,ij->j", at_rows, links @ at_columns)
            return totals

        return sum(self.visit(sums, progress), np.zeros(shape)).T


def point_pairs(
    sample: Sample, rule: ClassRule = ClassRule(), default_share: float = 1.0, progress: Progress = silent
) -> PointPairs:
    """A sample's pairs by class. By default the classes end at ``default_share`` of the largest distance."""
    space = sample.space
    classes = make_classes(rule, sample.n, space, space.spacing, default_share, lambda: space, progress)
    pairs = PointPairs(sample, classes)
    limits.require_within(
        pairs.estimated_count,
        limits.PAIRS * USUAL_PAIR_SECONDS / space.seconds_per_pair,
        tr("pairs"),
        tr("Give a shorter largest distance, or take a random sample of the features."),
    )
    return pairs


def thinned_to_pairs(sample: Sample, rule: ClassRule, most: float, default_share: float = 1.0) -> Sample:
    """The sample, or a random part of it whose classes hold about so many pairs."""
    if sample.n**2 / 2 <= most:
        return sample
    core = sample.space.without_remote()
    given = rule.breaks[-1] if rule.breaks else rule.max_distance
    max_distance = given or default_share * largest_distance(core)
    pairs = max(1.0, pairs_within(sample.space, max_distance)) * sample.space.seconds_per_pair / USUAL_PAIR_SECONDS
    return sample.thinned(int(sample.n * np.sqrt(most / pairs)), DEFAULT_SEED)


def make_classes(
    rule: ClassRule,
    n: int,
    outline: Space,
    spacing: float,
    default_share: float,
    sites: Callable[[], Space],
    progress: Progress,
) -> Classes:
    """``outline`` holds the outermost of the n sites, and ``sites`` gives a fair sample of them."""
    largest = largest_distance(outline.without_remote(), progress.check_only)
    if isinstance(outline, StepSpace) and not rule.breaks and rule.count is None:
        rule = replace(rule, breaks=tuple(range(int(min(largest, rule.max_distance or limits.CLASSES)) + 1)))
    rule = replace(rule, directions=checked_directions(rule))
    bounds = class_limits(
        rule, n, lambda: default_share * largest, lambda: sampled_distances(sites(), 3000), outline.slack
    )
    require_few_classes(len(bounds) - 1)
    if len(bounds) > 2 and bounds[1] >= largest:
        _require_shorter_first_class(bounds[1], outline, progress)
    # A pair this long has both ends within a cell's diagonal, twice over, of the convex hull.
    return Classes(bounds, rule, outline.slack, outline.unit, edge_distance=largest - 2 * np.sqrt(2) * spacing)


def _require_shorter_first_class(width: float, outline: Space, progress: Progress) -> None:
    """Several classes were asked for, and the first would take every pair. That is mostly a slip in units."""
    largest = largest_distance(outline, progress.check_only)  # with the remote sites
    if width >= largest:
        raise AnalysisError(
            tr(
                "Every pair of sites falls in one class: the first reaches {width}, and no two sites are more than "
                "{largest} apart. Check the units of the largest distance or the class limits, or leave them empty.",
                width=length_text(width, outline.unit),
                largest=length_text(largest, outline.unit),
            )
        )


def permutation_seconds(pairs: float, classes: Classes) -> float:
    """A rough time for one permutation over so many pairs, on one core."""
    return 4e-10 * pairs * max(1, len(classes.rule.directions) / 2)


def pair_terms(term: Term, first: Array, second: Array) -> Array:
    """For the values at the two ends of pairs, in arrays that broadcast."""
    if term == Term.PRODUCT:
        return first * second
    difference = first - second
    if term == Term.SQUARED_DIFFERENCE:
        return np.square(difference, out=difference)
    return np.sqrt(np.abs(difference, out=difference), out=difference)
