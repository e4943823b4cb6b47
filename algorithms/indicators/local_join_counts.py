"""Local join counts: where one category clusters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...translation import tr
from ..arrays import Array, group_members
from ..data.category import chosen_level
from ..errors import AnalysisError
from ..neighbors.network import Neighborhoods, Network
from ..options import Correction
from ..progress import Progress
from .local_indicators import COMMON_CLASSES, LocalIndicator, LocalTest, Scores
from .local_results import LocalResult

CLUSTER = 1
OTHER_CATEGORY = 8


class LocalJoinCount(LocalIndicator):
    """Anselin and Li's (2019) BB_i = x_i Σ_j w_ij x_j, where x is 1 in the category and the weights are 0 or 1.

    Only sites in the category are tested. If the other m − 1 of them are dealt at random over the other n − 1 sites,
    the number among k neighbors is hypergeometric, so its upper tail is exact.
    """

    name = tr("Local join count")
    column_names = ("jc_joins", "jc_z", "jc_p", "jc_padj", "jc_class")
    classes = {CLUSTER: "Cluster", OTHER_CATEGORY: "Other category", **COMMON_CLASSES}  # noqa: RUF012
    permutations = 0
    description = tr("Exact conditional p-values, from the hypergeometric distribution")
    warnings: tuple[str, ...] = ()

    def __init__(self, network: Network, category: str | None) -> None:
        name = network.data.names[0]
        self._choose(category, network.data.levels[name], name)
        super().__init__(network)

    def _choose(self, category: str | None, levels: Sequence[str], name: str) -> None:
        if len(levels) < 2:
            raise AnalysisError(
                tr(
                    "Every site has the same category in “{name}”. Add the sites where it is absent, or, for a layer "
                    "of events, use “Hot spots of incidents” (incidenthotspots).",
                    name=name,
                )
            )
        self._code = chosen_level(category, levels, name)
        self.category = levels[self._code]

    def own_test(self) -> LocalTest:
        return self

    def prepare(self, progress: Progress) -> None:
        def count(neighborhoods: Neighborhoods) -> tuple[float, float]:
            is_member = self.feature(neighborhoods.values)
            return is_member.sum(), is_member[neighborhoods.count > 0].sum()

        self.members, linked = np.sum(list(self.network.map(count, progress)), axis=0).astype(int).tolist()
        if self.members < 2 or not linked:
            raise AnalysisError(
                tr(
                    "No two sites in “{category}” can be neighbors, as there is only one or none has a neighbor. "
                    "Choose another category, or wider neighborhoods.",
                    category=self.category,
                )
            )

    def feature(self, values: Array, index: int = 0) -> Array:
        return (values[0] == self._code).astype(float)

    def scores(self, neighborhoods: Neighborhoods) -> Scores:
        own = self.feature(neighborhoods.values)
        joins = neighborhoods.lag(self.feature)
        z = np.where(own, self._conditional_z(neighborhoods, joins, self.members - 1, self.members - 1), np.nan)
        kind = np.where(own, CLUSTER, OTHER_CATEGORY).astype(np.int8)
        return Scores(own * joins, z, kind, own > 0, 1, joins)

    def classify(self, kind: Array, adjusted: Array, alpha: float) -> Array:
        return np.where(kind == OTHER_CATEGORY, kind, super().classify(kind, adjusted, alpha))

    def tails(self, neighborhoods: Neighborhoods, scores: Scores) -> Array:
        tails = np.full((2, len(scores.kind)), np.nan)
        inside = np.flatnonzero(scores.kind == CLUSTER)
        for count, places in group_members(neighborhoods.count[inside]):
            chances = self.chances(count)
            joins = np.rint(scores.observed[inside[places]]).astype(int)
            tails[:, inside[places]] = np.cumsum(chances[::-1])[::-1][joins], np.cumsum(chances)[joins]
        return np.clip(tails, 1e-300, 1)

    def smallest_usual_p(self, links: int) -> tuple[int, float]:
        """A usual number of neighbors, and the p-value of a site with so many, all of them in the category."""
        count = min(round(links / self.network.data.n), self.members - 1)
        return count, float(self.chances(count)[-1])

    def lacks_power(self, result: LocalResult) -> bool:
        """Whether nothing was found, and even a usual site amid only its own category could not pass alone."""
        _, smallest = self.smallest_usual_p(result.links)
        tests = 1 if result.significance.correction == Correction.NONE else result.tests
        return not result.significant and smallest * tests > result.significance.alpha

    def chances(self, count: int) -> Array:
        """Of 0 to ``count`` joins. Each follows from the one before, which keeps their precision among many sites."""
        alike = self.members - 1.0
        unlike = self.network.data.n - self.members
        least = max(0, count - unlike)
        most = min(count, self.members - 1)
        joins = np.arange(least, most)
        steps = np.log((alike - joins) * (count - joins) / ((joins + 1.0) * (unlike - count + joins + 1)))
        logs = np.append(0, np.cumsum(steps))
        chances = np.zeros(count + 1)
        chances[least : most + 1] = np.exp(logs - logs.max())
        return chances / chances.sum()
