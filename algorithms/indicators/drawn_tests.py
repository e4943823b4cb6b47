"""Conditional permutation tests by random draws: a set number, or as many as the correction needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...translation import tr, trn
from .. import limits
from ..arrays import Array, slices
from ..data.sample import Sample, choose_sites
from ..inference.conditional import DRAWS_PER_TABLE, ConditionalNull, LocalSums, dealt_table, draw_tables
from ..inference.corrections import adjust_levels, passes
from ..inference.permutations import generator
from ..inference.pvalues import p_from_tails
from ..neighbors.network import Neighborhoods
from ..options import LOCAL_PERMUTATIONS, Significance
from ..progress import Progress, ordered_map, silent
from .local_indicators import LocalIndicator, Scores

ENOUGH_EXCEEDANCES = 20  # draws as extreme as the observed sum; the p-value is then known to about a fifth
POOLED_SITES = 4_000_000
_SCREENING_DRAWS = 499  # with the observed sum, a twentieth of the first round
_MOST_KEPT_NUMBERS = 30_000_000
_ROUND_SECONDS = 1200
_SCREENING_SECONDS = 20  # a first round that would take longer starts with a few draws for every site
_THREADED_SITES = 2000
_COMPARISONS_AT_ONCE = 200_000_000  # of a site's sum with a draw


def seconds_for_draws(draws: float, terms: float) -> float:
    """About how long it takes to compare so many drawn sums, each of so many terms, with the observed ones."""
    return draws * (1e-9 + 5e-11 * terms)


@dataclass(frozen=True)
class _OpenSites:
    """Sites that may need more draws. ``exceedances`` (2, sites) counts the draws at least and at most their sums."""

    sums: LocalSums
    exceedances: Array
    alike_signs: Array

    @staticmethod
    def joined(parts: Sequence[_OpenSites]) -> _OpenSites:
        return _OpenSites(
            LocalSums.joined([part.sums for part in parts]),
            np.concatenate([part.exceedances for part in parts], axis=1),
            np.concatenate([part.alike_signs for part in parts]),
        )


class DrawnTest:
    """Implements ``LocalTest``, with the same number of draws for every site."""

    warnings: tuple[str, ...] = ()

    def __init__(self, indicator: LocalIndicator, most: int, permutations: int, seed: int, progress: Progress) -> None:
        limits.require_within(
            permutations * (most + 1) * indicator.feature_count,
            limits.TABLE_DRAWS,
            tr("random draws held at once"),
            tr("One site has {count:,} neighbors. Use fewer neighbors or fewer permutations.", count=most),
        )
        self._indicator = indicator
        self.permutations = permutations
        network = indicator.network
        self.description = trn(
            "{count:,} conditional permutation, seed {seed}",
            "{count:,} conditional permutations, seed {seed}",
            permutations,
            seed=seed,
        )
        # A raster's tiles already report progress and run on threads.
        self._progress = silent if network.is_streamed else progress
        self._threaded = network.data.n > _THREADED_SITES and not network.is_streamed
        self._nulls = []
        for table in draw_tables(network.data.n, most, permutations, seed):
            drawn_values = network.gather(table, progress.check_only)
            self._nulls.append(ConditionalNull(table, indicator.features(drawn_values)))
            progress.check()

    def exceedances(self, sums: LocalSums) -> Array:
        """For each site, how many draws are at least and at most its sum."""
        exceedances = np.zeros((2, len(sums.count)), np.int64)
        for null, part in zip(self._nulls, self._progress.split_evenly(len(self._nulls))):
            exceedances += null.count_tails(sums, part, self._threaded)
        return exceedances

    def tails(self, neighborhoods: Neighborhoods, scores: Scores) -> Array:
        tails = (self.exceedances(self._indicator.sums(neighborhoods, scores)) + 1) / (self.permutations + 1)
        return _shared_by_twins(tails, self._indicator, neighborhoods, scores)


class SequentialTest:
    """Implements ``LocalTest``. Draws go on for just the sites whose verdict is open (Besag and Clifford 1991)."""

    def __init__(self, indicator: LocalIndicator, most: int, significance: Significance, progress: Progress) -> None:
        self._indicator = indicator
        self._significance = significance
        self.permutations = LOCAL_PERMUTATIONS
        self.warnings: tuple[str, ...] = ()
        self._first_exceedances: dict[int, Array] = {}
        first_round, later_rounds = progress.split(3, 2)
        open_sites, settled = self._first_round(most, first_round)
        self._sites = open_sites.sums.sites
        self._tails = self._later_rounds(open_sites, settled, later_rounds)
        self.description = tr(
            "Conditional permutations, up to {count:,} where a verdict was still open, seed {seed}",
            count=self.permutations,
            seed=significance.seed,
        )

    def tails(self, neighborhoods: Neighborhoods, scores: Scores) -> Array:
        tails = (self._first_exceedances[neighborhoods.first] + 1.0) / (LOCAL_PERMUTATIONS + 1)
        own = slice(
            *np.searchsorted(self._sites, [neighborhoods.first, neighborhoods.first + len(neighborhoods.count)])
        )
        tails[:, self._sites[own] - neighborhoods.first] = self._tails[:, own]
        return _shared_by_twins(tails, self._indicator, neighborhoods, scores)

    def _first_round(self, most: int, progress: Progress) -> tuple[_OpenSites, Array]:
        """The sites with few exceedances, and how many of the others have each possible p-value."""
        indicator = self._indicator
        network = indicator.network
        seed = self._significance.seed
        full = DrawnTest(indicator, most, LOCAL_PERMUTATIONS, seed, progress)
        screen = None
        if self._seconds(network.data.n, LOCAL_PERMUTATIONS, network.usual_count) > _SCREENING_SECONDS:
            screen = DrawnTest(indicator, most, _SCREENING_DRAWS, seed + 1, progress.check_only)

        kept: list[_OpenSites] = []
        p_counts = np.zeros(LOCAL_PERMUTATIONS + 2, np.int64)
        room = _MOST_KEPT_NUMBERS
        numbers_per_site = 8 + indicator.feature_count + (0 if network.binary else most)
        for first, exceedances, open_sites, counts in network.map(partial(self._first_draws, full, screen), progress):
            self._first_exceedances[first] = exceedances
            p_counts += counts
            # So many sites with few exceedances pass the false discovery rate as they are.
            room -= len(open_sites.alike_signs) * numbers_per_site
            if room > 0 or not kept:
                kept.append(open_sites)
        all_open = _OpenSites.joined(kept)
        return all_open, p_counts - self._p_counts(all_open.exceedances, all_open.alike_signs)

    def _first_draws(
        self, full: DrawnTest, screen: DrawnTest | None, neighborhoods: Neighborhoods
    ) -> tuple[int, Array, _OpenSites, Array]:
        """For one run of sites: where it starts, its exceedances, its open sites and the counts of its p-values."""
        scores = self._indicator.scores(neighborhoods)
        sums = self._indicator.sums(neighborhoods, scores)
        alike_signs = np.broadcast_to(scores.alike_sign, neighborhoods.count.shape)
        is_linked = neighborhoods.count > 0
        exceedances = (screen or full).exceedances(sums)
        if screen:
            close = np.flatnonzero(_has_few(exceedances) & is_linked)
            exceedances = (exceedances + 1) * ((LOCAL_PERMUTATIONS + 1) // (_SCREENING_DRAWS + 1)) - 1
            exceedances[:, close] = full.exceedances(sums.take(close))
        few = np.flatnonzero(_has_few(exceedances) & is_linked & (alike_signs != 0))
        open_sites = _OpenSites(sums.take(few).detached(), exceedances[:, few], alike_signs[few])
        p_counts = self._p_counts(exceedances, alike_signs, is_linked)
        return neighborhoods.first, exceedances.astype(np.uint16), open_sites, p_counts

    def _p_counts(self, exceedances: Array, alike_signs: Array, counted: Array | slice = slice(None)) -> Array:
        """Item r is how many of the sites have p = r / (draws + 1) after the first round."""
        p = self._p((exceedances + 1) / (LOCAL_PERMUTATIONS + 1), alike_signs)
        ranks = np.rint((LOCAL_PERMUTATIONS + 1) * p)
        return np.bincount(ranks[counted].astype(int), minlength=LOCAL_PERMUTATIONS + 2)

    def _later_rounds(self, sites: _OpenSites, settled: Array, progress: Progress) -> Array:
        """Triples the draws of the undecided sites until there are none. Gives the tails of all the open sites."""
        exceedances = sites.exceedances
        draws = np.full(len(sites.alike_signs), LOCAL_PERMUTATIONS)
        pool = None
        levels = self._indicator.levels(self._significance.alpha)
        # Enough for a p-value a few times below the strictest that any correction asks for.
        most = max(LOCAL_PERMUTATIONS, 4 * (settled.sum() + len(draws)) / min(levels))
        while self.permutations < most:
            waiting = self._undecided(sites, draws, settled, levels)
            if not len(waiting):
                break
            more = 2 * (self.permutations + 1)
            sums = sites.sums.take(waiting)
            if self._seconds(len(waiting) + 100, more, sums.count.mean()) > _ROUND_SECONDS:
                warning = trn(
                    "{count:,} site may be significant, but telling would take hours of draws. Use the false "
                    "discovery rate, or a smaller area.",
                    "{count:,} sites may be significant, but telling would take hours of draws. Use the false "
                    "discovery rate, or a smaller area.",
                    len(waiting),
                )
                self.warnings = (warning,)
                break
            pool = pool or _Pool(self._indicator, self._significance.seed, progress.check_only)
            # On a logarithmic scale of draws, every round is as long.
            start, end = np.log([self.permutations, min(most, self.permutations + more)])
            _, this_round, _ = progress.split(start, end - start, np.log(most) - end)
            exceedances[:, waiting] += sum(pool.exceedances(sums, more, self.permutations, this_round))
            draws[waiting] += more
            self.permutations += more
        return (exceedances + 1) / (draws + 1)

    def _undecided(self, sites: _OpenSites, draws: Array, settled: Array, levels: Sequence[float]) -> Array:
        """The sites whose verdict at some level would change if their counts were off by two standard errors."""
        counts = sites.exceedances + 1
        margin = 2 * np.sqrt(counts)
        lowest = self._adjusted(self._p(np.maximum(counts - margin, 0) / (draws + 1), sites.alike_signs), settled)
        highest = self._adjusted(self._p((counts + margin) / (draws + 1), sites.alike_signs), settled)
        in_doubt = np.any([passes(lowest, level) & ~passes(highest, level) for level in levels], axis=0)
        return np.flatnonzero(in_doubt & _has_few(sites.exceedances))

    def _p(self, tails: Array, alike_signs: Array) -> Array:
        return np.where(
            alike_signs == 0, 1, p_from_tails(tails[0], tails[1], self._significance.alternative, alike_signs)
        )

    def _adjusted(self, p: Array, settled: Array) -> Array:
        """The open sites' p-values, corrected together with those of the settled sites."""
        every = np.concatenate([p, np.flatnonzero(settled) / (LOCAL_PERMUTATIONS + 1)])
        levels, places = np.unique(every, return_inverse=True)
        counts = np.bincount(places, np.concatenate([np.ones(len(p)), settled[settled > 0]]))
        return adjust_levels(levels, counts, self._significance.correction)[places[: len(p)]]

    def _seconds(self, sites: float, draws: float, neighbors: float) -> float:
        terms = self._indicator.feature_count * (1 if self._indicator.network.binary else neighbors)
        return seconds_for_draws(sites * draws, terms)


def _has_few(exceedances: Array) -> Array:
    return exceedances.min(axis=0) < ENOUGH_EXCEEDANCES


class _Pool:
    """The features to draw from. Of a raster too large to hold, it has every rare value and a sample of the rest."""

    def __init__(self, indicator: LocalIndicator, seed: int, progress: Progress) -> None:
        network = indicator.network
        self._seed = seed
        self._n = indicator.network.data.n
        self._is_whole = self._n <= POOLED_SITES or not network.is_streamed
        sites = np.arange(self._n) if self._is_whole else choose_sites(self._n, POOLED_SITES // 2, seed)
        self._features = indicator.features(network.gather(sites, progress))
        self._rare = 0
        if not self._is_whole:
            sizes = np.abs(self._features[0])
            limit = np.quantile(sizes, 1 - POOLED_SITES / 4 / self._n)
            strips = network.map(lambda neighborhoods: indicator.features(neighborhoods.values), progress)
            rare = np.concatenate([strip[:, np.abs(strip[0]) > limit] for strip in strips], axis=1)
            self._features = np.hstack([rare, self._features[:, sizes <= limit]])
            self._rare = rare.shape[1]

    def exceedances(self, sums: LocalSums, draws: int, stream: int, progress: Progress) -> Iterator[Array]:
        width = int(sums.count.max()) + 1
        if not self._is_whole:  # no draw is then known to be the site itself, which is a small and safe error
            sums = replace(sums, sites=sums.sites + self._n)

        def count(part: slice) -> Array:
            table = self._table(part.stop - part.start, width, generator(self._seed, stream, part.start))
            return ConditionalNull(table, self._features.take(table, axis=1)).count_tails(sums)

        rows = min(DRAWS_PER_TABLE // (width * len(self._features)), _COMPARISONS_AT_ONCE // len(sums.count))
        return ordered_map(count, slices(draws, rows), progress)

    def _table(self, rows: int, width: int, rng: np.random.Generator) -> Array:
        if self._is_whole:
            return dealt_table(self._n, rows, width, rng)
        table: Array = rng.integers(self._n, size=(rows, width))
        common = rng.integers(self._rare, self._features.shape[1], size=table.shape)
        return np.where(table < self._rare, table, common)


def _shared_by_twins(tails: Array, indicator: LocalIndicator, neighborhoods: Neighborhoods, scores: Scores) -> Array:
    """Sites that nothing but their row tells apart share one p-value, so that the rows' order cannot matter."""
    sample = indicator.network.data
    if not isinstance(sample, Sample):
        return tails
    later = 1 + np.flatnonzero((np.diff(sample.xy[:, 0]) == 0) & (np.diff(sample.values[0]) == 0))
    for trait in (sample.xy[:, 1], *sample.values, neighborhoods.count, neighborhoods.square_sum, scores.z):
        near_zero = 1e-12 if trait is scores.z else 0.0
        later = later[np.isclose(trait[later], trait[later - 1], rtol=1e-12, atol=near_zero)]
    firsts = np.arange(sample.n)
    firsts[later] = 0
    return tails[:, np.maximum.accumulate(firsts)]
