"""What a local analysis finds: for one run of sites, and over the whole map."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..data.sample import Sample
from ..inference.corrections import passes
from ..inference.permutations import THREADED_SIZE
from ..inference.pvalues import smallest_p
from ..lazy import lazy
from ..neighbors.network import Neighborhoods
from ..options import Alternative, Correction, Significance
from ..progress import ordered_map
from .local_indicators import NO_DATA, NO_NEIGHBORS, LocalIndicator, Scores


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

    @property
    def expected_by_chance(self) -> float:
        """How many sites would be significant with no pattern and no correction."""
        sides = 2 if self.significance.alternative == Alternative.SMALLER_TAIL else 1
        return self.significance.alpha * self.tests * sides

    def has_too_few_permutations(self, correction: Correction) -> bool:
        """Whether even the smallest p-value that the chosen number of permutations allows would fail."""
        floor = smallest_p(self.significance.permutations or 0, self.significance.alternative)
        is_familywise = correction in (Correction.BONFERRONI, Correction.HOLM)
        return is_familywise and floor * self.tests > self.significance.alpha

    def clearest(self, kinds: Sequence[int]) -> Array:
        """A layer's significant sites of these kinds, by rising p-value and then by falling |z|."""
        block = self.block
        if block is None:
            raise TypeError("A streamed raster keeps no sites")
        sites = np.flatnonzero(passes(block.adjusted, self.significance.alpha) & np.isin(block.kinds, kinds))
        return sites[np.lexsort([-np.abs(block.z[sites]), block.p[sites]])]

    def columns(self) -> dict[str, Array]:
        """The columns to add to a vector layer, with a row for each of its features."""
        sample = self.indicator.network.data
        block = self.block
        labels = self.indicator.classes
        if block is None or not isinstance(sample, Sample):
            raise TypeError("Only vector results have columns")
        *names, class_name = self.indicator.column_names
        numbers = {**dict(zip(names, (block.statistic, block.z, block.p, block.adjusted))), **block.extras}
        is_large = sample.n >= THREADED_SIZE
        *expanded, codes = ordered_map(sample.expand, [*numbers.values(), block.codes], threaded=is_large)
        codes = np.where(np.isnan(codes), NO_DATA, codes).astype(int)
        if labels is None:
            classes: Array = np.ma.masked_array(codes, (codes == NO_DATA) | (codes == NO_NEIGHBORS))
        else:
            classes = np.array([labels.get(code) for code in range(NO_DATA, NO_NEIGHBORS + 1)], object)[codes - NO_DATA]
        columns = list(zip(numbers, expanded))
        columns.insert(len(names), (class_name, classes))
        return dict(columns)
