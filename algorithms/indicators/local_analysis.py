"""Tests a local indicator at every site, corrects over all of them, and classifies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..data.sample import Sample
from ..inference.corrections import (
    UNORDERED_CORRECTIONS,
    Tally,
    adjust_levels,
    passes,
    require_unordered,
    resolution_warnings,
)
from ..inference.pvalues import normal_p, p_from_tails
from ..lazy import lazy
from ..neighbors.network import Neighborhoods, Network, island_warnings, require_contrast
from ..options import Correction, Significance
from ..progress import Progress, ordered_map, silent, stage
from .drawn_tests import DrawnTest, SequentialTest
from .exact_test import ExactTest
from .global_indicators import SCATTER_SITES
from .local_indicators import NO_DATA, NO_NEIGHBORS, LocalIndicator, LocalTest, Scores

KEPT_SITES = 4_000_000  # more than this are read twice rather than kept, and their p-values tallied coarsely
REMEMBERED_SITES = 120_000_000  # whose p-value and class are still kept, in 5 bytes each; the rest are tested twice
MOST_SKEW = 0.5  # of a neighborhood's sum, for the normal approximation to hold


@dataclass(frozen=True)
class _Tested:
    """``kind`` is the class that each site gets if its p-value passes. ``scores`` is None if they were not kept."""

    neighborhoods: Neighborhoods
    scores: Scores | None
    p: Array
    kind: Array


@dataclass(frozen=True)
class LocalBlock:
    """The results of one run of sites. Islands have NaN. ``kinds`` are the classes before any test.

    A large raster's statistics are computed again only if they are asked for.
    """

    neighborhoods: Neighborhoods
    p: Array
    adjusted: Array
    codes: Array
    kinds: Array
    score: Callable[[], Scores]

    @lazy
    def _scores(self) -> Scores:
        return self.score()

    @property
    def statistic(self) -> Array:
        return self._scores.statistic

    @property
    def z(self) -> Array:
        return self._scores.z

    @property
    def extras(self) -> Mapping[str, Array]:
        return self._scores.extras


@dataclass(frozen=True)
class LocalResult:
    """``block`` is None for a streamed raster.

    ``class_counts`` are those of the map, and ``kind_counts`` those of the sites that pass the significance level.
    They differ for hot spots, whose classes have levels of their own. ``passing`` counts the p-values that pass under
    each correction.

    ``scatter`` has the standardised value, lag and class of some sites, for indicators that have a Moran scatterplot.
    """

    indicator: LocalIndicator
    significance: Significance
    permutations: int
    test_description: str
    tests: int
    links: int
    islands: int
    class_counts: Mapping[int, int]
    kind_counts: Mapping[int, int]
    passing: Mapping[Correction, int]
    scatter: Array | None
    block: LocalBlock | None
    warnings: tuple[str, ...]

    @property
    def significant(self) -> int:
        return sum(self.kind_counts.values())

    def columns(self) -> dict[str, Array]:
        """The columns to add to a vector layer, with a row for each of its features."""
        sample, block, labels = self.indicator.network.data, self.block, self.indicator.classes
        if block is None or not isinstance(sample, Sample):
            raise TypeError("Only vector results have columns")
        *names, class_name = self.indicator.column_names
        numbers = zip(names, (block.statistic, block.z, block.p, block.adjusted))
        codes = sample.expand(block.codes, NO_DATA).astype(int)
        if labels is None:
            classes: Array = np.ma.masked_array(codes, (codes == NO_DATA) | (codes == NO_NEIGHBORS))
        else:
            classes = np.array([labels.get(code) for code in range(NO_DATA, NO_NEIGHBORS + 1)], object)[codes - NO_DATA]
        extras = {name: sample.expand(values) for name, values in block.extras.items()}
        return {**{name: sample.expand(values) for name, values in numbers}, class_name: classes, **extras}


def analyse_locally(
    indicator: LocalIndicator,
    significance: Significance = Significance(correction=Correction.FDR),
    progress: Progress = silent,
    receive: Callable[[LocalBlock], None] | None = None,
) -> LocalResult:
    """``receive`` is given each block in order, which is how a raster is written without being held."""
    network, n = indicator.network, indicator.network.data.n
    require_unordered(significance.correction)
    indicator.prepare(stage(progress, 0, 0.05))
    test = indicator.own_test() or _choose_test(indicator, significance, stage(progress, 0.05, 0.5))
    keep = n <= KEPT_SITES or not network.is_streamed
    is_coarse = not keep and not (test and test.permutations)
    tally, middle = Tally(is_coarse), 0.9 if keep or is_coarse else 0.75
    remembered: dict[int, tuple[Array, Array]] = {}

    def shown(neighborhoods: Neighborhoods) -> slice:
        stride = 1 + n // SCATTER_SITES
        return slice(-neighborhoods.first % stride, None, stride)

    def first_pass(neighborhoods: Neighborhoods) -> tuple[_Tested | None, tuple[Array, Array], Array, int]:
        scores = _scores_of(indicator, neighborhoods)
        found = _test_sites(test, neighborhoods, scores, significance)
        if is_coarse and neighborhoods.first < REMEMBERED_SITES:
            remembered[neighborhoods.first] = found.p.astype(np.float32), found.kind
        dots = np.array([column[shown(neighborhoods)] for column in scores.extras.values()])
        return found if keep else None, tally.condense(found.p), dots, int(neighborhoods.count.sum(dtype=np.int64))

    kept, scatter, links = [], [], 0
    for found, condensed, dots, count in network.map(first_pass, stage(progress, 0.5 * network.is_streamed, middle)):
        kept += [found] if found else []
        tally.add(condensed)
        scatter.append(dots)
        links += count
    require_contrast(n, links, network.binary)
    adjuster, (levels, counts) = tally.adjuster(significance.correction), tally.levels()

    def finish(found: _Tested) -> tuple[LocalBlock, dict[int, int], dict[int, int]]:
        neighborhoods, scores, adjusted = found.neighborhoods, found.scores, adjuster(found.p)
        codes = indicator.classify(found.kind, adjusted, significance.alpha).astype(np.int8)
        codes[neighborhoods.count == 0] = NO_NEIGHBORS
        kinds = found.kind[passes(adjusted, significance.alpha)]
        score = partial(_scores_of, indicator, neighborhoods) if scores is None else partial(_itself, scores)
        block = LocalBlock(neighborhoods, found.p, adjusted, codes, found.kind, score)
        return block, _counts(codes), _counts(kinds[kinds != 0])

    def second_pass(neighborhoods: Neighborhoods) -> tuple[LocalBlock, dict[int, int], dict[int, int]]:
        if neighborhoods.first in remembered:
            return finish(_Tested(neighborhoods, None, *remembered.pop(neighborhoods.first)))
        return finish(_test_sites(test, neighborhoods, _scores_of(indicator, neighborhoods), significance))

    rest = stage(progress, middle, 1)
    blocks = ordered_map(finish, kept, rest, network.is_streamed) if keep else network.map(second_pass, rest)
    class_counts: Counter[int] = Counter()
    kind_counts: Counter[int] = Counter()
    for number, (block, classes, kinds) in enumerate(blocks):
        class_counts.update(classes)
        kind_counts.update(kinds)
        if len(scatter[number]):
            scatter[number] = np.vstack([scatter[number], block.codes[shown(block.neighborhoods)]])
        if receive:
            receive(block)
    passing = {
        correction: int(counts[passes(adjust_levels(levels, counts, correction), significance.alpha)].sum())
        for correction in UNORDERED_CORRECTIONS
    }
    tests, islands = int(counts.sum()), class_counts[NO_NEIGHBORS]
    warnings = (
        *island_warnings(islands),
        *resolution_warnings(tests, significance.permutations or 0, significance, passing[significance.correction]),
        *(test.warnings if test else _skew_warnings(indicator, links / tests)),
    )
    return LocalResult(
        indicator=indicator,
        significance=significance,
        permutations=test.permutations if test else 0,
        test_description=test.description if test else tr("Normal approximation under randomisation"),
        tests=tests,
        links=links,
        islands=islands,
        class_counts=dict(class_counts),
        kind_counts=dict(kind_counts),
        passing=passing,
        scatter=np.concatenate(scatter, axis=1) if len(scatter[0]) else None,
        block=None if network.is_streamed else block,
        warnings=warnings,
    )


def _choose_test(indicator: LocalIndicator, significance: Significance, progress: Progress) -> LocalTest | None:
    """None stands for the normal approximation, which is used only on request."""
    network, permutations = indicator.network, significance.permutations
    if permutations == 0:
        return None
    counts, equal_weights = _neighbor_counts(network, stage(progress, 0, 0.1))
    require_contrast(network.data.n, counts[-1], binary=False)
    rest = stage(progress, 0.1, 1)
    if permutations is not None:
        terms = indicator.feature_count * (1 if network.binary else network.usual_count)
        seconds = 0.0 if terms == 1 else permutations * network.data.n * (1e-9 + 5e-11 * terms)
        limits.require_time(seconds, tr("Use fewer permutations, or leave their number empty."))
        return DrawnTest(indicator, int(counts[-1]), permutations, significance.seed, rest)
    if equal_weights and indicator.feature_count == 1:
        return ExactTest(network, counts, rest)
    return SequentialTest(indicator, int(counts[-1]), significance, rest)


def _neighbor_counts(network: Network, progress: Progress) -> tuple[Array, bool]:
    """The numbers of neighbors that occur, and whether each site weights all its neighbors alike."""

    def survey(neighborhoods: Neighborhoods) -> tuple[Array, bool]:
        equal = network.binary or np.allclose(
            neighborhoods.count * neighborhoods.square_sum, neighborhoods.weight_sum**2, rtol=1e-13, atol=0
        )
        return np.flatnonzero(np.bincount(neighborhoods.count)), equal

    counts, equal = zip(*network.map(survey, progress))
    return np.unique(np.concatenate(counts)), all(equal)


def _scores_of(indicator: LocalIndicator, neighborhoods: Neighborhoods) -> Scores:
    scores, islands = indicator.scores(neighborhoods), np.flatnonzero(neighborhoods.count == 0)
    for column in (scores.statistic, scores.z, *scores.extras.values()):
        column[islands] = np.nan
    return scores


def _itself(scores: Scores) -> Scores:
    """In place of a lambda, with which a result could not be pickled."""
    return scores


def _test_sites(
    test: LocalTest | None, neighborhoods: Neighborhoods, scores: Scores, significance: Significance
) -> _Tested:
    if test is None:
        p = normal_p(scores.z, significance.alternative, scores.alike_sign if np.isscalar(scores.alike_sign) else 1)
        kind = scores.kind
    else:
        upper, lower = test.tails(neighborhoods, scores)
        p = p_from_tails(upper, lower, significance.alternative, scores.alike_sign)
        # A very high site amid significantly low neighbors has a positive Gi*, and is no hot spot.
        kind = scores.kind * ((upper < lower) == scores.large)
    if not np.isscalar(scores.alike_sign):
        p[scores.alike_sign == 0] = 1
    p[neighborhoods.count == 0] = np.nan
    return _Tested(neighborhoods, scores, p, kind)


def _counts(codes: Array) -> dict[int, int]:
    return {code - 3: int(count) for code, count in enumerate(np.bincount(codes + 3)) if count}


def _skew_warnings(indicator: LocalIndicator, neighbors: float) -> list[str]:
    skewness = indicator.moments[-1].skewness
    if indicator.feature_count > 1:
        return [tr("Local Geary's distribution is skewed, so normal p-values are rough. Leave the permutations empty.")]
    warning = tr(
        "The values are too skewed (skewness {skewness:.2g}) for the normal approximation with about {count:.0f} "
        "neighbors, so the p-values are unreliable. Leave the number of permutations empty, for exact ones.",
        skewness=skewness,
        count=neighbors,
    )
    return [warning] if abs(skewness) / np.sqrt(neighbors + 1) > MOST_SKEW else []
