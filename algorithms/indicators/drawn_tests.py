"""Conditional permutation tests by random draws: a set number, or as many as the correction needs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..data.sample import Sample, choose_sites
from ..inference.conditional import DRAWS_PER_TABLE, ConditionalNull, LocalSums, dealt_table, draw_tables
from ..inference.corrections import adjust_levels, passes
from ..inference.permutations import generator
from ..inference.pvalues import p_from_tails
from ..neighbors.network import Neighborhoods
from ..options import LOCAL_PERMUTATIONS, Significance
from ..progress import Progress, ordered_map, silent, stage
from .local_indicators import LocalIndicator, Scores

ENOUGH_EXCEEDANCES = 20  # draws as extreme as the observed sum; the p-value is then known to about a fifth
POOLED_SITES = 4_000_000
_SCREENING_DRAWS = 499  # with the observed sum, a twentieth of the first round
_MOST_KEPT_NUMBERS = 30_000_000
_ROUND_SECONDS = 1200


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
        self._indicator, self.permutations, network = indicator, permutations, indicator.network
        self.description = tr("{count:,} conditional permutations, seed {seed}", count=permutations, seed=seed)
        # A raster's tiles already report progress and run on threads.
        self._progress, self._threaded = silent if network.is_streamed else progress, network.data.n > 2000
        self._threaded &= not network.is_streamed
        self._nulls = []
        for table in draw_tables(network.data.n, most, permutations, seed):
            self._nulls.append(ConditionalNull(table, indicator.features(network.gather(table, stage(progress, 0, 0)))))
            progress(0)

    def exceedances(self, sums: LocalSums) -> Array:
        """For each site, how many draws are at least and at most its sum."""
        exceedances, count = np.zeros((2, len(sums.count)), np.int64), len(self._nulls)
        for done, null in enumerate(self._nulls):
            exceedances += null.count_tails(
                sums, stage(self._progress, done / count, (done + 1) / count), self._threaded
            )
        return exceedances

    def tails(self, neighborhoods: Neighborhoods, scores: Scores) -> Array:
        tails = (self.exceedances(self._indicator.sums(neighborhoods, scores)) + 1) / (self.permutations + 1)
        return _shared_by_twins(tails, self._indicator, neighborhoods, scores)


class SequentialTest:
    """Implements ``LocalTest``. Draws go on for just the sites whose verdict is open (Besag and Clifford 1991)."""

    def __init__(self, indicator: LocalIndicator, most: int, significance: Significance, progress: Progress) -> None:
        self._indicator, self._significance = indicator, significance
        self.permutations = LOCAL_PERMUTATIONS
        self.warnings: tuple[str, ...] = ()
        self._first_exceedances: dict[int, Array] = {}
        sums, exceedances, alike_signs, settled = self._first_round(most, stage(progress, 0, 0.6))
        self._sites, self._tails = (
            sums.sites,
            self._draw_on(sums, exceedances, alike_signs, settled, stage(progress, 0.6, 1)),
        )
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

    def _first_round(self, most: int, progress: Progress) -> tuple[LocalSums, Array, Array, Array]:
        """The sums, counts and signs of the sites with few exceedances, and how many others have each p-value."""
        indicator, network, seed = self._indicator, self._indicator.network, self._significance.seed
        full, screen = DrawnTest(indicator, most, LOCAL_PERMUTATIONS, seed, progress), None
        if self._seconds(network.data.n, LOCAL_PERMUTATIONS, network.usual_count) > 20:
            screen = DrawnTest(indicator, most, _SCREENING_DRAWS, seed + 1, stage(progress, 0, 0))

        def count(neighborhoods: Neighborhoods) -> tuple[int, Array, LocalSums, Array, Array]:
            scores = indicator.scores(neighborhoods)
            sums, alike_signs = (
                indicator.sums(neighborhoods, scores),
                np.broadcast_to(scores.alike_sign, neighborhoods.count.shape),
            )
            exceedances = (screen or full).exceedances(sums)
            if screen:
                close = np.flatnonzero((exceedances.min(axis=0) < ENOUGH_EXCEEDANCES) & (neighborhoods.count > 0))
                exceedances = (exceedances + 1) * ((LOCAL_PERMUTATIONS + 1) // (_SCREENING_DRAWS + 1)) - 1
                exceedances[:, close] = full.exceedances(sums.take(close))
            ranks = np.rint(
                (LOCAL_PERMUTATIONS + 1) * self._p((exceedances + 1) / (LOCAL_PERMUTATIONS + 1), alike_signs)
            )
            few = np.flatnonzero(
                (exceedances.min(axis=0) < ENOUGH_EXCEEDANCES) & (neighborhoods.count > 0) & (alike_signs != 0)
            )
            tally = np.bincount(ranks[neighborhoods.count > 0].astype(int), minlength=LOCAL_PERMUTATIONS + 2)
            return (
                neighborhoods.first,
                exceedances.astype(np.uint16),
                sums.take(few).detached(),
                alike_signs[few],
                tally,
            )

        kept: list[tuple[LocalSums, Array, Array]] = []
        settled, room = np.zeros(LOCAL_PERMUTATIONS + 2, np.int64), _MOST_KEPT_NUMBERS
        for first, exceedances, sums, alike_signs, tally in network.map(count, progress):
            self._first_exceedances[first] = exceedances
            settled += tally
            # So many sites with few exceedances pass the false discovery rate as they are.
            room -= len(alike_signs) * (8 + indicator.feature_count + most * (not network.binary))
            if room > 0 or not kept:
                kept.append((sums, exceedances[:, sums.sites - first].astype(np.int64), alike_signs))
        parts, all_exceedances, all_signs = zip(*kept)
        exceedances, alike_signs = np.concatenate(all_exceedances, axis=1), np.concatenate(all_signs)
        ranks = np.rint((LOCAL_PERMUTATIONS + 1) * self._p((exceedances + 1) / (LOCAL_PERMUTATIONS + 1), alike_signs))
        return (
            LocalSums.joined(parts),
            exceedances,
            alike_signs,
            settled - np.bincount(ranks.astype(int), minlength=len(settled)),
        )

    def _draw_on(
        self, sums: LocalSums, exceedances: Array, alike_signs: Array, settled: Array, progress: Progress
    ) -> Array:
        draws, pool = np.full(len(alike_signs), LOCAL_PERMUTATIONS), None
        levels = self._indicator.levels(self._significance.alpha)
        # Enough for a p-value a few times below the strictest that any correction asks for.
        most = max(LOCAL_PERMUTATIONS, 4 * (settled.sum() + len(alike_signs)) / min(levels))
        while self.permutations < most:
            margin = 2 * np.sqrt(exceedances + 1)
            hopeful, sure = (
                self._adjusted(self._p(bound / (draws + 1), alike_signs), settled)
                for bound in (np.maximum(exceedances + 1 - margin, 0), exceedances + 1 + margin)
            )
            in_doubt = np.any([passes(hopeful, level) & ~passes(sure, level) for level in levels], axis=0)
            waiting = np.flatnonzero(in_doubt & (exceedances.min(axis=0) < ENOUGH_EXCEEDANCES))
            if not len(waiting):
                break
            more, part = 2 * (self.permutations + 1), sums.take(waiting)
            if self._seconds(len(waiting) + 100, more, part.count.mean()) > _ROUND_SECONDS:
                warning = tr(
                    "{count:,} sites may be significant, but telling would take hours of draws. Use the false "
                    "discovery rate, or a smaller area.",
                    count=len(waiting),
                )
                self.warnings = (warning,)
                break
            pool = pool or _Pool(self._indicator, self._significance.seed, stage(progress, 0, 0))
            watch = stage(progress, *np.log([self.permutations, min(most, self.permutations + more)]) / np.log(most))
            exceedances[:, waiting] += sum(pool.exceedances(part, more, self.permutations, watch))
            draws[waiting] += more
            self.permutations += more
        return (exceedances + 1) / (draws + 1)

    def _p(self, tails: Array, alike_signs: Array) -> Array:
        return np.where(
            alike_signs == 0, 1, p_from_tails(tails[0], tails[1], self._significance.alternative, alike_signs)
        )

    def _adjusted(self, p: Array, settled: Array) -> Array:
        every = np.concatenate([p, np.flatnonzero(settled) / (LOCAL_PERMUTATIONS + 1)])
        levels, places = np.unique(every, return_inverse=True)
        counts = np.bincount(places, np.concatenate([np.ones(len(p)), settled[settled > 0]]))
        return adjust_levels(levels, counts, self._significance.correction)[places[: len(p)]]

    def _seconds(self, sites: float, draws: float, neighbors: float) -> float:
        terms = self._indicator.feature_count * (1 if self._indicator.network.binary else neighbors)
        return sites * draws * (1e-9 + 5e-11 * terms)


class _Pool:
    """The features to draw from. Of a raster too large to hold, it has every rare value and a sample of the rest."""

    def __init__(self, indicator: LocalIndicator, seed: int, progress: Progress) -> None:
        network, self._seed, self._n = indicator.network, seed, indicator.network.data.n
        self._is_whole = self._n <= POOLED_SITES or not network.is_streamed
        sites = np.arange(self._n) if self._is_whole else choose_sites(self._n, POOLED_SITES // 2, seed)
        self._features, self._rare = indicator.features(network.gather(sites, progress)), 0
        if not self._is_whole:
            sizes = np.abs(self._features[0])
            limit = np.quantile(sizes, 1 - POOLED_SITES / 4 / self._n)
            strips = network.map(lambda neighborhoods: indicator.features(neighborhoods.values), progress)
            rare = np.concatenate([strip[:, np.abs(strip[0]) > limit] for strip in strips], axis=1)
            self._features, self._rare = np.hstack([rare, self._features[:, sizes <= limit]]), rare.shape[1]

    def exceedances(self, sums: LocalSums, draws: int, stream: int, progress: Progress) -> Iterator[Array]:
        width = int(sums.count.max()) + 1
        if not self._is_whole:  # no draw is then known to be the site itself, which is a small and safe error
            sums = replace(sums, sites=sums.sites + self._n)

        def count(part: slice) -> Array:
            table = self._table(part.stop - part.start, width, generator(self._seed, stream, part.start))
            return ConditionalNull(table, self._features.take(table, axis=1)).count_tails(sums)

        rows = min(DRAWS_PER_TABLE // (width * len(self._features)), 200_000_000 // len(sums.count))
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
        later = later[np.isclose(trait[later], trait[later - 1], rtol=1e-12, atol=1e-12 * (trait is scores.z))]
    firsts = np.arange(sample.n)
    firsts[later] = 0
    return tails[:, np.maximum.accumulate(firsts)]
