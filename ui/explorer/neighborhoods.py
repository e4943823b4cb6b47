"""The neighbors that a run used, found again from its layer, and what chance would have put in their place."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.baselines.compound import baseline_of_events
from ...algorithms.errors import AnalysisError
from ...algorithms.incidents.excess import Excess
from ...algorithms.indicators.case_spots import CaseExcess
from ...algorithms.indicators.local_indicators import GetisOrd, LocalGeary, LocalIndicator, LocalMoran
from ...algorithms.indicators.local_join_counts import LocalJoinCount
from ...algorithms.indicators.merged_join_counts import MergedJoinCount, local_join_count
from ...algorithms.indicators.rates import standardized_rates
from ...algorithms.inference.conditional import draw_tables
from ...algorithms.neighbors.build import build_weights
from ...algorithms.neighbors.weights import Weights, link_matrix
from ...algorithms.options import DEFAULT_SEED, NeighborRule, Option
from ...algorithms.progress import Progress
from ...tools.hotspots import INCLUDE_SELF
from ...translation import tr
from .reading import Sites
from .results import MORAN_AXES, LayerResult

DRAWS = 9999
LEAST_DRAWS = 199
MOST_TERMS = 2_000_000  # draws times neighbors, so that the picture comes at once


@dataclass(frozen=True)
class Null:
    """``draws`` are what chance gives in place of ``observed``."""

    label: str
    observed: float
    draws: Array


@dataclass(frozen=True)
class RunNeighbors:
    """``ids`` are the features' ids by row, and ``sites`` their sites, or −1."""

    result: LayerResult
    weights: Weights
    ids: Array
    sites: Array

    @classmethod
    def find(cls, result: LayerResult, source: Sites, progress: Progress) -> RunNeighbors:
        """Refuses unless they give the layer's own z-scores. A layer with no record is tried with the defaults."""
        notes = result.record.notes
        if "distances" in notes:
            raise AnalysisError(tr("The neighbors cannot be shown, since the layer does not hold the run's distances."))
        names = _columns_analysed(result)
        if result.population:
            sample, ids = source.read_cases(names[0], result.population, progress)
        else:
            sample, ids = source.read(names, progress, categorical="category" in notes)
        weights = _with_toggled_links(build_weights(sample, _rule(notes.get("neighbors", {})), progress), notes)
        if result.population and not result.is_of_cases:
            weights = standardized_rates(weights)
        found = cls(result, weights, ids, sample.site_of_row)
        if not found._gives_stored_z(progress):
            raise _unknown(result)
        return found

    def site_of(self, feature_id: int) -> int:
        return int(self.sites[self.ids == feature_id].max(initial=-1))

    def neighbors_of(self, site: int) -> Array:
        return self.weights.raw[site].indices

    def features_of(self, sites: Array) -> Array:
        return self.ids[np.isin(self.sites, sites)]

    def null(self, site: int) -> Null:
        """Drawn only for the picture. The p-values are the run's."""
        if "repeats" in self.result.record.notes:
            return self._null_of_events(site)
        if self.result.is_of_cases:
            return self._null_of_cases(site)
        if "category" in self.result.record.notes and isinstance(indicator := self._indicator(), MergedJoinCount):
            return self._null_of_merged_rows(indicator, site)
        n = self.weights.data.n
        row = self.weights.raw[site]
        label, terms = self._terms(site)
        is_count = "category" in self.result.record.notes
        weights = row.data if is_count else row.data / row.data.sum()
        count = min(DRAWS, max(LEAST_DRAWS, MOST_TERMS // row.nnz))
        draws = []
        for table in draw_tables(n, row.nnz, count, DEFAULT_SEED):
            drawn = table[:, :-1]
            spare = table[:, -1:]  # stands in where the site has drawn itself
            draws.append(terms[np.where(drawn == site, spare, drawn)] @ weights)
        return Null(label, float(terms[row.indices] @ weights), np.concatenate(draws))

    def _null_of_events(self, site: int) -> Null:
        """Each position, with all its events, falls in the neighborhood with its share of the expected events."""
        values = self.weights.data.values
        observed, expected = values[:, [site, *self.neighbors_of(site)]].sum(axis=1)
        share = min(expected / values[1].sum(), 1)
        rng = np.random.default_rng(DEFAULT_SEED)
        events = [size * rng.binomial(places, share, DRAWS) for size, places in self.result.record.notes["repeats"]]
        return Null(tr("Events here and at the neighbors"), observed, np.sum(events, axis=0))

    def _null_of_cases(self, site: int) -> Null:
        """Each case falls in the neighborhood with its share of the population."""
        excess = CaseExcess(self.weights, self.result.settings.get(INCLUDE_SELF))
        share = excess.baseline.share(excess.exposure)[site]
        draws = np.random.default_rng(DEFAULT_SEED).binomial(round(excess.baseline.total), share, DRAWS)
        label = tr("Cases here and at the neighbors") if excess.include_self else tr("Cases at the neighbors")
        return Null(label, float(excess.observed[site]), draws)

    def _null_of_merged_rows(self, indicator: MergedJoinCount, site: int) -> Null:
        """The cases of the other sites are dealt over their rows."""
        rows, cases, near_rows = (int(each[site]) for each in indicator.urns())
        draws = np.random.default_rng(DEFAULT_SEED).hypergeometric(cases, rows - cases, near_rows, DRAWS)
        label = tr("Neighbors in “{category}”", category=indicator.category)
        return Null(label, float(indicator.cases[self.neighbors_of(site)].sum()), draws)

    def _terms(self, site: int) -> tuple[str, Array]:
        """The name of what is summed over this site's neighbors, and what each site would add to it."""
        sample = self.weights.data
        notes = self.result.record.notes
        if "category" in notes:
            return tr("Neighbors in “{category}”", category=notes["category"]), self._members()
        if self.result.indicator is LocalGeary:
            values = np.array([moments.standardize(each) for moments, each in zip(sample.moments, sample.values)])
            return tr("Mean squared difference, in sd"), ((values - values[:, [site]]) ** 2).mean(axis=0)
        return tr("Neighbors' mean of {name}", name=sample.names[-1]), sample.values[-1]

    def _members(self) -> Array:
        sample = self.weights.data
        is_member = np.array(sample.levels[sample.names[0]]) == self.result.record.notes["category"]
        return is_member[sample.values[0].astype(int)].astype(float)

    def _gives_stored_z(self, progress: Progress) -> bool:
        is_used = self.sites >= 0
        order = np.argsort(self.result.ids)
        places = np.searchsorted(self.result.ids, self.ids[is_used], sorter=order).clip(max=len(order) - 1)
        stored = self.result.z[order[places]]
        again = self._z(progress)[self.sites[is_used]]
        is_tested = np.isfinite(stored)
        return np.allclose(again[is_tested], stored[is_tested], rtol=1e-6, atol=1e-6)

    def _z(self, progress: Progress) -> Array:
        weights = self.weights
        notes = self.result.record.notes
        if "repeats" in notes:
            sizes, places = np.transpose(notes["repeats"])
            repeats = np.bincount(sizes, places)
            return Excess(weights, baseline_of_events(weights.values[1], repeats)).scores(weights).z
        indicator = self._indicator()
        indicator.prepare(progress)
        return indicator.scores(weights).z

    def _indicator(self) -> LocalIndicator:
        if self.result.is_of_cases:
            return CaseExcess(self.weights, self.result.settings.get(INCLUDE_SELF))
        if self.result.indicator is GetisOrd:
            return GetisOrd(self.weights, self.result.settings.get(INCLUDE_SELF))
        if self.result.indicator is LocalJoinCount:
            return local_join_count(self.weights, self.result.record.notes.get("category"))
        return self.result.indicator(self.weights)


def _columns_analysed(result: LayerResult) -> list[str]:
    """The variables, and then the expected events, if the run had any."""
    names = result.variables
    if "test_count" in result.record.columns:
        names = ["test_count"]  # the events, with any stack cut down
    if not names and result.indicator is LocalMoran:
        names = [MORAN_AXES[0]]  # the standardised values give the same z-scores
    if not names or "cases" in result.record.notes:
        raise _unknown(result)
    if "repeats" in result.record.notes:
        return [*names, "expected"]
    return names


def _with_toggled_links(weights: Weights, notes: dict[str, Any]) -> Weights:
    """The record lists the pairs whose link is the opposite of the rule's."""
    n = weights.data.n
    pairs = np.reshape(notes.get("toggled", []), (-1, 2))
    if not len(pairs) or pairs.max() >= n:
        return weights
    toggled = link_matrix(n, pairs.T, both_ways=True)
    return replace(weights, raw=(weights.raw != toggled).astype(float))


def _rule(stored: dict[str, Any]) -> NeighborRule:
    given = {each.name: stored.get(each.name, each.default) for each in fields(NeighborRule)}
    for name, usual in vars(NeighborRule()).items():
        if isinstance(usual, Option):
            given[name] = type(usual)(given[name])
    return NeighborRule(**given)


def _unknown(result: LayerResult) -> AnalysisError:
    if "neighbors" in result.record.notes:
        return AnalysisError(tr("The layer no longer gives the neighbors of its run. Run the tool again to see them."))
    return AnalysisError(tr("This layer does not say which neighbors were used, so they cannot be shown."))
