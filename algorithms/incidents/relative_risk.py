"""Hot and cold spots of cases among their controls, and the relative risk around each site."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..baselines.baseline import HypergeometricBaseline
from ..indicators.local_analysis import analyse_locally
from ..options import Significance
from ..progress import Progress
from .controls import CaseLabels
from .counting import Counted
from .excess import Excess, neighborhood_sums
from .hot_spots import IncidentSpots
from .shared_labels import SharedLabels


@dataclass(frozen=True)
class RiskSpots(IncidentSpots):
    """``counts`` has each site's cases, and ``shares`` its part of all the events, cases and controls alike."""

    labels: CaseLabels
    controls: Array
    shared: SharedLabels

    @cached_property
    def near_cases(self) -> Array:
        return neighborhood_sums(self.counted.weights, self.counts)

    @cached_property
    def near_controls(self) -> Array:
        return neighborhood_sums(self.counted.weights, self.controls)

    @cached_property
    def relative_risk(self) -> Array:
        """Of each neighborhood against the rest of the map."""
        return odds_ratios(self.near_cases, self.near_controls, self.counts.sum(), self.controls.sum())

    def columns(self) -> dict[str, Array]:
        expand = self.counted.sample.expand
        return {
            **super().columns(),
            "test_count": expand(self.spots.indicator.network.data.values[0]),
            "controls": self._whole_column(self.controls),
            "near_ctrl": self._whole_column(self.near_controls),
            "rel_risk": expand(self.relative_risk),
        }


def risk_spots(counted: Counted, labels: CaseLabels, significance: Significance, progress: Progress) -> RiskSpots:
    """Against labels that are dealt over the events at random, while the events stay where they are."""
    n = counted.sample.n
    is_case = labels.of(counted.events)
    shared = counted.shared_labels(is_case)
    tested_cases = np.bincount(counted.sites, shared.weights * is_case, n)
    tested_events = np.bincount(counted.sites, shared.weights, n)
    baseline = HypergeometricBaseline(tested_events, tested_cases.sum(), counted.compared_with)
    excess = Excess(counted.with_counts(tested_cases, [tr("cases")]), baseline)
    cases = np.bincount(counted.sites[is_case], minlength=n)
    controls = np.bincount(counted.sites[~is_case], minlength=n)
    return RiskSpots(
        counted=counted,
        spots=analyse_locally(excess, significance, progress),
        counts=cases,
        shares=(cases + controls) / counted.events.n,
        tested=cases,
        labels=labels,
        controls=controls,
        shared=shared,
    )


def odds_ratios(cases: Array, controls: Array, all_cases: float, all_controls: float) -> Array:
    """The cases per control in each region, over those in the rest. It is NaN where either has no events.

    Unlike a ratio of shares, it does not depend on how many controls were sampled. Where one of the four counts is 0,
    both sides get one more event, split as all events are (Sweeting, Sutton and Lambert 2004).
    """
    table = np.array([cases, controls, all_cases - cases, all_controls - controls], float)
    is_defined = (table[:2].sum(axis=0) > 0) & (table[2:].sum(axis=0) > 0)
    share = all_cases / (all_cases + all_controls)
    table += np.outer([share, 1 - share, share, 1 - share], (table == 0).any(axis=0))
    return np.where(is_defined, table[0] * table[3] / (table[1] * table[2]), np.nan)
