"""What each tool calls its clusters."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ..algorithms.indicators.local_indicators import GetisOrd, LocalGeary, LocalIndicator
from ..algorithms.indicators.local_join_counts import CLUSTER, OTHER_CATEGORY, LocalJoinCount
from ..translation import tr
from .legends import DIVERGING, Entry, legend_of
from .pattern_legend import pattern_legend, pattern_name


@dataclass(frozen=True)
class ClusterClasses:
    """``legend`` has the kinds of marked site. Those with no ``phrases`` are outliers, which no finding names.

    A phrase follows “Cluster 1”, and has a place for its {sites}. ``directions`` is 1 for a kind whose values should
    be high, and −1 for low. ``has_mean`` is False where the values are codes.
    """

    legend: Sequence[Entry]
    phrases: Mapping[int, str]
    directions: Mapping[int, int] = field(default_factory=dict)
    has_mean: bool = True

    @property
    def outliers(self) -> list[int]:
        return [entry.code for entry in self.legend if entry.code not in self.phrases]

    def entry(self, kind: int) -> Entry:
        """The legend's, for a kind."""
        return next(entry for entry in self.legend if entry.code == kind)


# The values of the class column are public, so they are not translated.
SPOTS = ClusterClasses(
    [Entry(1, "Hot spot", tr("Hot spot"), DIVERGING[-1]), Entry(-1, "Cold spot", tr("Cold spot"), DIVERGING[0])],
    {1: tr("is a hot spot of {{sites}}"), -1: tr("is a cold spot of {{sites}}")},
    {1: 1, -1: -1},
)


def classes_of(indicator: LocalIndicator) -> ClusterClasses:
    """Those of a local indicator."""
    if isinstance(indicator, GetisOrd):
        return SPOTS
    legend = [entry for entry in legend_of(indicator.classes) if entry.is_finding and entry.code != OTHER_CATEGORY]
    if isinstance(indicator, LocalJoinCount):
        return ClusterClasses(legend, {CLUSTER: tr("has {{sites}}")}, has_mean=False)
    phrases = {1: tr("has high values at {{sites}}"), 2: tr("has low values at {{sites}}")}
    if isinstance(indicator, LocalGeary):
        phrases.update({3: tr("has middling values at {{sites}}"), 5: tr("has alike values at {{sites}}")})
    elif len(indicator.network.data.names) == 2:
        phrases = {1: tr("has both high at {{sites}}"), 2: tr("has both low at {{sites}}")}
    return ClusterClasses(legend, phrases, {1: 1, 2: -1})


def pattern_classes(patterns: Collection[int]) -> ClusterClasses:
    """Those of emerging hot spots, for the codes of some patterns."""
    return ClusterClasses(pattern_legend(patterns), {code: _pattern_phrase(code) for code in patterns})


def _pattern_phrase(code: int) -> str:
    pattern = pattern_name(code).lower()
    if code > 0:
        return tr("is a hot spot ({pattern}) of {{sites}}", pattern=pattern)
    return tr("is a cold spot ({pattern}) of {{sites}}", pattern=pattern)
