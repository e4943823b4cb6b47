"""Tests a local indicator at every site, corrects over all of them, and classifies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...translation import tr, trn
from .. import limits
from ..arrays import Array
from ..inference.corrections import (
    UNORDERED_CORRECTIONS,
    Tally,
    adjust_levels,
    passes,
    require_unordered,
    resolution_warnings,
)
from ..inference.pvalues import normal_p, p_from_tails
from ..neighbors.network import Neighborhoods, Network, island_warnings, require_contrast
from ..options import Correction, Significance
from ..progress import Progress, ordered_map, silent
from .drawn_tests import DrawnTest, SequentialTest, seconds_for_draws
from .exact_test import ExactTest, survey_neighbors
from .global_indicators import scatter_sites
from .local_indicators import HOT_SPOT_LEVELS, NO_NEIGHBORS, LocalIndicator, LocalTest, Scores
from .local_results import LocalBlock, LocalResult

KEPT_SITES = 4_000_000  # more than this are read twice rather than kept, and their p-values tallied coarsely
REMEMBERED_SITES = 120_000_000  # whose p-value and class are still kept, in 5 bytes each; the rest are tested twice
MOST_SKEW = 0.5  # a rule of thumb, of a neighborhood's sum, for the normal approximation to hold


@dataclass(frozen=True)
class _Tested:
    """``kind`` is the class that each site gets if its p-value passes. ``scores`` is None if they were not kept."""

    neighborhoods: Neighborhoods
    scores: Scores | None
    p: Array
    kind: Array


def analyse_locally(
    indicator: LocalIndicator,
    significance: Significance = Significance(correction=Correction.FDR),
    progress: Progress = silent,
    receive: Callable[[LocalBlock], None] | None = None,
    test: LocalTest | None = None,
) -> LocalResult:
    """Test every site, correct over all the tests, and give each site its class.

    ``receive`` is given each block in order, which is how a raster is written without being held. A ``test``
    that is given replaces the one that would be chosen.
    """
    network = indicator.network
    require_unordered(significance.correction)
    preparing, drawing, rest = progress.split(1, 9, 10)
    indicator.prepare(preparing)
    test = test or indicator.own_test() or _choose_test(indicator, significance, drawing)
    analysis = _TwoPasses(indicator, test, significance)
    testing, classifying = rest.split(1, 1) if analysis.tests_twice else rest.split(4, 1)
    # A layer is a single run of sites, whose draws are made now and still report on their own part of the bar.
    analysis.test_all(testing if network.is_streamed else testing.check_only)
    require_contrast(network.data.n, analysis.links, network.binary)
    block = analysis.classify_all(receive, classifying)
    tests, passing = _count_passing(analysis.tally, significance.alpha)
    islands = analysis.class_counts[NO_NEIGHBORS]
    warnings = (
        *island_warnings(islands),
        *resolution_warnings(tests, significance.permutations or 0, significance, passing[significance.correction]),
        *(test.warnings if test else _skew_warnings(indicator, analysis.links / tests)),
    )
    return LocalResult(
        indicator=indicator,
        significance=significance,
        permutations=test.permutations if test else 0,
        test_description=test.description if test else tr("Normal approximation under randomisation"),
        tests=tests,
        links=analysis.links,
        islands=islands,
        class_counts=dict(analysis.class_counts),
        kind_counts=dict(analysis.kind_counts),
        passing=passing,
        scatter=np.concatenate(analysis.scatter, axis=1) if len(analysis.scatter[0]) else None,
        block=None if network.is_streamed else block,
        warnings=warnings,
    )


_Classified = tuple[LocalBlock, dict[int, int], dict[int, int]]  # with the counts of its classes and significant kinds


class _TwoPasses:
    """No site can be classified until all p-values are known. So one pass tests, and a second one classifies."""

    def __init__(self, indicator: LocalIndicator, test: LocalTest | None, significance: Significance) -> None:
        self._indicator = indicator
        self._test = test
        self._significance = significance
        self._network = indicator.network
        self._keeps_all = self._network.data.n <= KEPT_SITES or not self._network.is_streamed
        # Draws give few distinct p-values, which can be tallied exactly however many the sites are.
        self.tests_twice = not self._keeps_all and bool(test and test.permutations)
        self._is_coarse = not self._keeps_all and not self.tests_twice
        self._kept: list[_Tested] = []
        self._remembered: dict[int, tuple[Array, Array]] = {}
        self.tally = Tally(self._is_coarse)
        self.links = 0
        self.scatter: list[Array] = []
        self.class_counts: Counter[int] = Counter()
        self.kind_counts: Counter[int] = Counter()

    def test_all(self, progress: Progress) -> None:
        """Fills the tally of p-values, counts the links, and collects the scatterplot's points."""
        for found, condensed, points, links in self._network.map(self._first_pass, progress):
            if found:
                self._kept.append(found)
            self.tally.add(condensed)
            self.scatter.append(points)
            self.links += links

    def classify_all(self, receive: Callable[[LocalBlock], None] | None, progress: Progress) -> LocalBlock:
        """Counts the classes and adds them to the scatterplot. Gives the last block, which is a layer's only one."""
        for number, (block, classes, kinds) in enumerate(self._second_pass(progress)):
            self.class_counts.update(classes)
            self.kind_counts.update(kinds)
            if len(self.scatter[number]):
                shown = scatter_sites(block.neighborhoods, self._network.data.n)
                self.scatter[number] = np.vstack([self.scatter[number], block.codes[shown]])
            if receive:
                receive(block)
        return block

    def _first_pass(self, neighborhoods: Neighborhoods) -> tuple[_Tested | None, tuple[Array, Array], Array, int]:
        scores = _scores_of(self._indicator, neighborhoods)
        found = _test_sites(self._test, neighborhoods, scores, self._significance)
        if self._is_coarse and neighborhoods.first < REMEMBERED_SITES:
            self._remembered[neighborhoods.first] = found.p.astype(np.float32), found.kind
        shown = scatter_sites(neighborhoods, self._network.data.n)
        points = np.array([column[shown] for column in scores.extras.values()])
        links = int(neighborhoods.count.sum(dtype=np.int64))
        return found if self._keeps_all else None, self.tally.condense(found.p), points, links

    def _second_pass(self, progress: Progress) -> Iterator[_Classified]:
        classify = partial(self._classify, self.tally.adjuster(self._significance.correction))
        if self._keeps_all:
            return ordered_map(classify, self._kept, progress, self._network.is_streamed)
        return self._network.map(lambda neighborhoods: classify(self._tested_again(neighborhoods)), progress)

    def _tested_again(self, neighborhoods: Neighborhoods) -> _Tested:
        if neighborhoods.first in self._remembered:
            return _Tested(neighborhoods, None, *self._remembered.pop(neighborhoods.first))
        return _test_sites(self._test, neighborhoods, _scores_of(self._indicator, neighborhoods), self._significance)

    def _classify(self, adjuster: Callable[[Array], Array], found: _Tested) -> _Classified:
        alpha = self._significance.alpha
        adjusted = adjuster(found.p)
        codes = self._indicator.classify(found.kind, adjusted, alpha).astype(np.int8)
        codes[found.neighborhoods.count == 0] = NO_NEIGHBORS
        kinds = found.kind[passes(adjusted, alpha)]
        if found.scores is None:
            score = partial(_scores_of, self._indicator, found.neighborhoods)
        else:
            score = partial(_itself, found.scores)
        block = LocalBlock(found.neighborhoods, found.p, adjusted, codes, found.kind, score)
        return block, _counts(codes), _counts(kinds[kinds != 0])


def _count_passing(tally: Tally, alpha: float) -> tuple[int, dict[Correction, int]]:
    """The number of tests, and how many of them pass under each correction."""
    levels, counts = tally.levels()
    passing = {
        correction: int(counts[passes(adjust_levels(levels, counts, correction), alpha)].sum())
        for correction in UNORDERED_CORRECTIONS
    }
    return int(counts.sum()), passing


def shared_test(network: Network, progress: Progress) -> ExactTest:
    """For several indicators of one variable on equal weights, since their neighbor sums have the same tails."""
    surveying, tabulating = progress.split(1, 3)
    return ExactTest(network, survey_neighbors(network, surveying), tabulating)


def _choose_test(indicator: LocalIndicator, significance: Significance, progress: Progress) -> LocalTest | None:
    """None stands for the normal approximation, which is used only on request."""
    network = indicator.network
    permutations = significance.permutations
    if permutations == 0:
        return None
    surveying, rest = progress.split(1, 9)
    survey = survey_neighbors(network, surveying)
    most = int(survey.counts[-1])
    if permutations is not None:
        terms = indicator.feature_count * (1 if network.binary else network.usual_count)
        seconds = 0.0 if terms == 1 else seconds_for_draws(permutations * network.data.n, terms)
        limits.require_time(seconds, tr("Use fewer permutations, or leave their number empty."))
        return DrawnTest(indicator, most, permutations, significance.seed, rest)
    if survey.has_equal_weights and indicator.feature_count == 1:
        return ExactTest(network, survey, rest)
    return SequentialTest(indicator, most, significance, rest)


def _scores_of(indicator: LocalIndicator, neighborhoods: Neighborhoods) -> Scores:
    scores = indicator.scores(neighborhoods)
    islands = np.flatnonzero(neighborhoods.count == 0)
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
    lowest = -len(HOT_SPOT_LEVELS)  # the coldest class
    return {code + lowest: int(count) for code, count in enumerate(np.bincount(codes - lowest)) if count}


def _skew_warnings(indicator: LocalIndicator, neighbors: float) -> list[str]:
    skewness = indicator.moments[-1].skewness
    if indicator.feature_count > 1:
        return [tr("Local Geary's distribution is skewed, so normal p-values are rough. Leave the permutations empty.")]
    warning = trn(
        "The values are too skewed (skewness {skewness:.2g}) for the normal approximation with about "
        "{count} neighbor, so the p-values are unreliable. Leave the number of permutations empty, for "
        "exact ones.",
        "The values are too skewed (skewness {skewness:.2g}) for the normal approximation with about "
        "{count} neighbors, so the p-values are unreliable. Leave the number of permutations empty, for "
        "exact ones.",
        round(neighbors),
        skewness=skewness,
    )
    return [warning] if abs(skewness) / np.sqrt(neighbors + 1) > MOST_SKEW else []
