"""Hot and cold spots among counted events."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...translation import tr
from ..arrays import Array, ratio
from ..baselines.compound import baseline_of_events
from ..indicators.local_analysis import analyse_locally
from ..indicators.local_indicators import GetisOrd
from ..indicators.local_results import LocalResult
from ..inference.corrections import passes
from ..options import Significance
from ..progress import Progress
from .counting import Basis, Counted
from .excess import Excess, neighborhood_sums

MOST_SPOTS = 0.4  # of the sites, as a rule of thumb; with more, the finding is that the density varies at all


@dataclass(frozen=True)
class IncidentSpots:
    """``counts`` has all of each site's events, and ``tested`` those that are left when stacks are cut down.

    ``shares`` is the part of all events that chance would give each site.
    """

    counted: Counted
    spots: LocalResult
    counts: Array
    shares: Array
    tested: Array

    @property
    def is_hot(self) -> Array:
        block = self.spots.block
        if block is None:
            raise TypeError("Counted events are never streamed")
        return passes(block.adjusted, self.spots.significance.alpha) & (block.kinds > 0)

    @property
    def is_widespread(self) -> bool:
        """Whether so many cells are significant that they single out no place."""
        return (
            self.counted.basis in (Basis.AREA, Basis.LENGTH) and self.spots.significant > MOST_SPOTS * self.spots.tests
        )

    def columns(self) -> dict[str, Array]:
        expand = self.counted.sample.expand
        streets = self.counted.streets
        expected = self.tested.sum() * self.shares
        near_count = neighborhood_sums(self.counted.weights, self.tested)
        near_expected = neighborhood_sums(self.counted.weights, expected)
        return {
            "count": self._whole_column(self.counts),
            "expected": expand(expected),
            "ratio": expand(ratio(near_count, near_expected)),
            **self.spots.columns(),
            "near_count": self._whole_column(near_count),
            "near_exp": expand(near_expected),
            "own_ratio": expand(ratio(self.tested, expected)),
            "test_count": self._whole_column(self.tested),
            **({} if streets is None else {"length": expand(streets.lengths)}),
        }

    def _whole_column(self, counts: Array) -> Array:
        return np.ma.masked_less(self.counted.sample.expand(counts, -1).astype(np.int64), 0)


def incident_hot_spots(counted: Counted, significance: Significance, progress: Progress) -> IncidentSpots:
    """Against events that fall at random where the exposure is known, and else as Gi* of the areas' counts."""
    n = counted.sample.n
    counts = np.bincount(counted.sites, minlength=n)
    tested = counts - np.bincount(counted.site_of_place, counted.surplus, n).astype(np.int64)
    weights = counted.with_counts(tested, [tr("events")])
    exposure = counted.exposure
    if exposure is None:
        indicator = GetisOrd(weights)
        shares = np.full(n, 1 / n)
    else:
        indicator = Excess(weights, baseline_of_events(exposure, counted.tested_repeats(), counted.compared_with))
        shares = exposure / exposure.sum()
    return IncidentSpots(counted, analyse_locally(indicator, significance, progress), counts, shares, tested)
