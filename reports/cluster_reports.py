"""Names the strongest cluster, lists them all, and says which survive other choices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.clusters.listing import Clusters
from ..algorithms.clusters.stability import Stability
from ..algorithms.data.place_names import PlaceNames
from ..algorithms.data.sample import Sample
from ..algorithms.data.text import listing
from ..algorithms.grids.grid import Grid
from ..algorithms.lengths import amount_text
from ..translation import tr, trn
from .cluster_classes import ClusterClasses
from .figures.maps import number_places
from .frame import Findings, Part, Picture, Statement, Table
from .places import joined, part_of_map, position_text
from .wording import sentences

MOST_ROWS = 20
MOST_NUMBERS = 5  # of clusters, in one phrase
_LISTED_NAMES = 4


@dataclass(frozen=True)
class ClusterView:
    """A map's clusters, with what it takes to word them.

    Without ``names``, places are given by their coordinates. ``subject`` is what the means are of, in words, and
    ``counted`` what is observed and expected. That and the ``noun`` for a site have a singular and a plural.
    ``period`` follows the figures.
    """

    clusters: Clusters
    classes: ClusterClasses
    data: Sample | Grid
    names: PlaceNames | None = None
    subject: str = ""
    counted: tuple[str, str] = (tr("case"), tr("cases"))
    noun: tuple[str, str] = (tr("site"), tr("sites"))
    period: str = ""
    stability: Stability | None = None

    @property
    def count(self) -> int:
        """Of the clusters proper, which come before any outliers."""
        return sum(self.clusters.counts.get(kind, 0) for kind in self.classes.phrases)

    def sites_text(self, count: int) -> str:
        """Such as “12 cells”."""
        return f"{count:,} {self.noun[count != 1]}"


def with_clusters(findings: Findings, view: ClusterView) -> Findings:
    """The findings with the sentences on the clusters after their own, and the tables."""
    summary = sentences(findings.summary, strongest_sentences(view), stability_sentences(view))
    return with_cluster_tables(replace(findings, summary=summary), view)


def with_cluster_tables(findings: Findings, view: ClusterView) -> Findings:
    """The first part is the map, which gets the clusters' numbers. The tables follow it."""
    picture, *others = findings.parts
    tables: list[Part] = []
    method = list(findings.method)
    if len(view.clusters):
        picture = _numbered(picture, view)
        tables.append(_cluster_table(view))
        method.append(_method())
    if view.stability:
        tables.append(_choices_table(view, view.stability))
    return replace(findings, parts=[picture, *tables, *others], method=method)


def strongest_sentences(view: ClusterView, also: int | None = None) -> str:
    """On the strongest cluster, the strongest high one, and the one whose index is ``also``."""
    if not view.count:
        return ""
    kinds = view.clusters.kinds.tolist()
    high = next((index for index, kind in enumerate(kinds) if view.classes.directions.get(kind) == 1), 0)
    return sentences(*(_cluster_sentence(view, index) for index in sorted({0, high, also or 0})))


def _cluster_sentence(view: ClusterView, index: int) -> str:
    clusters = view.clusters
    if index:
        name = tr("Cluster {number}", number=index + 1)
    else:
        name = trn("Cluster 1, the only one,", "Cluster 1, the strongest of {count:,},", view.count)
    what = view.classes.phrases[int(clusters.kinds[index])].format(sites=view.sites_text(int(clusters.sites[index])))
    return tr(
        "{name} {what} {where}{amount}.", name=name, what=what, where=_where(view, index), amount=_amount(view, index)
    )


def _where(view: ClusterView, index: int) -> str:
    """By the name of its clearest site, or else by the part of the map and that site's row or position."""
    clusters = view.clusters
    names = view.names
    peak = clusters.peaks[index]
    place = (
        names.of(int(clusters.members[index][0])) if names else f"({position_text(peak, view.data.ruler.reference)})"
    )
    near = trn("at {place}", "around {place}", int(clusters.sites[index]), place=place)
    if names and names.field:
        return near if clusters.sites[index] > 1 else f"({place})"
    return tr("{part}, {near}", part=part_of_map(view.data, peak), near=near)


def _amount(view: ClusterView, index: int) -> str:
    """A site can lie in a hot spot for its neighbors' sake, and then its own figures would seem to deny it."""
    clusters = view.clusters
    if clusters.observed is not None and clusters.expected is not None:
        own = clusters.observed[index]
        usual = clusters.expected[index]
        values = {"own": cases_text(own), "usual": cases_text(usual), "counted": view.counted[cases_text(own) != "1"]}
        amount = tr("{own} {counted} against {usual} expected", **values)
    elif view.classes.has_mean:
        own = clusters.means[index]
        usual = clusters.overall_mean
        own_text, usual_text = _told_apart(own, usual)
        values = {"own": own_text, "usual": usual_text, "subject": view.subject}
        amount = tr("a mean {subject} of {own} against {usual} on the whole map", **values)
    else:
        return ""
    if view.classes.directions.get(int(clusters.kinds[index]), 0) * (own - usual) < 0:
        return tr("; it is marked for its neighbors, and itself has {amount}", amount=amount)
    return tr(", with {amount}", amount=amount) + view.period


def cases_text(count: float) -> str:
    """Of observed or expected cases: whole from 10 up."""
    return f"{count:,.0f}" if count >= 10 else f"{count:.2g}"


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """Both to the decimal that gives the larger three digits, and their difference two."""
    gap = abs(first - second)
    if not gap:
        return amount_text(first), amount_text(second)
    decimals = int(max(2 - np.floor(np.log10(max(abs(first), abs(second)))), 1 - np.floor(np.log10(gap))))
    return amount_text(round(first, decimals) + 0.0, 12), amount_text(round(second, decimals) + 0.0, 12)


def stability_sentences(view: ClusterView) -> str:
    """Which clusters the other choices find too, and how the number of marked sites varies."""
    stability = view.stability
    if stability is None:
        return ""
    count = len(stability.choices)
    if count == 1:
        return tr("No other neighbors could be tried.")
    choices = tr("{count} choices of {what}", count=count, what=view.noun[1] if stability.of_cells else tr("neighbors"))
    ranges = _count_ranges(view, stability)
    if not ranges:
        return tr("None of {choices} finds a cluster.", choices=choices)
    if not view.count:
        return tr("Some other choices do find clusters: over {choices}, {ranges}.", choices=choices, ranges=ranges)
    always, mostly, seldom = stability.tiers(view.count)
    tiers = [
        (always, tr("all find {{clusters}}")),
        (mostly, tr("most find {{clusters}}")),
        (seldom, tr("half or fewer find {{clusters}}")),
    ]
    found = [template.format(clusters=_numbers(indices)) for indices, template in tiers if len(indices)]
    return tr("Of {choices}, {found}. Over those, {ranges}.", choices=choices, found="; ".join(found), ranges=ranges)


def _count_ranges(view: ClusterView, stability: Stability) -> str:
    """Empty if no choice marks a cluster."""
    is_spots = -1 in view.classes.phrases
    places = {1: tr("hot spots"), -1: tr("cold spots")} if is_spots else {1: tr("high clusters"), 2: tr("low clusters")}
    phrases = []
    for kind, place in places.items():
        fewest, most = stability.count_range(kind)
        amount = (
            view.sites_text(most)
            if fewest == most
            else tr("{fewest:,} to {most}", fewest=fewest, most=view.sites_text(most))
        )
        if most:
            phrases.append(tr("{place} hold {amount}", place=place, amount=amount))
    return joined(phrases) if phrases else ""


def _numbers(indices: Array) -> str:
    """Such as “clusters 1, 2 and 5”."""
    numbers = [str(index + 1) for index in indices[:MOST_NUMBERS].tolist()]
    if len(indices) > MOST_NUMBERS:
        numbers.append(tr("{count:,} more", count=len(indices) - MOST_NUMBERS))
    return trn("cluster {numbers}", "clusters {numbers}", len(indices), numbers=joined(numbers))


def _numbered(picture: Part, view: ClusterView) -> Part:
    if not isinstance(picture, Picture):
        return picture
    sample = view.data if isinstance(view.data, Sample) else None
    return replace(picture, draw=lambda: number_places(picture.draw(), sample, view.clusters.peaks[:MOST_ROWS]))


def _cluster_table(view: ClusterView) -> Table:
    clusters = view.clusters
    shown = range(min(len(clusters), MOST_ROWS))
    columns: dict[str, Sequence[Any] | Array] = {
        tr("Cluster"): [index + 1 for index in shown],
        tr("Class"): [view.classes.entry(int(clusters.kinds[index])).label for index in shown],
        tr("Where"): [_listed_places(view, index) for index in shown],
        view.noun[1].capitalize(): clusters.sites,
    }
    if counts := clusters.count_columns():
        columns.update(zip((tr("Observed"), tr("Expected"), tr("Ratio")), counts.values()))
    elif view.classes.has_mean:
        columns[tr("Mean")] = clusters.means
    columns[tr("Smallest adjusted p")] = clusters.adjusted
    if view.stability:
        columns[tr("Stability")] = view.stability.of_clusters
    return Table(tr("Clusters, the strongest first"), list(columns), list(zip(*columns.values())), _note(view), (1, 2))


def _listed_places(view: ClusterView, index: int) -> str:
    labels = view.names.labels(view.clusters.members[index]) if view.names else []
    return listing(labels, _LISTED_NAMES) if labels else _where(view, index)


def _note(view: ClusterView) -> str:
    total = sum(view.clusters.counts.values())
    return sentences(
        tr("The first {most} of {count:,}.", most=MOST_ROWS, count=total) if total > MOST_ROWS else "",
        tr("The layer of clusters has the first {count:,}.", count=len(view.clusters))
        if total > len(view.clusters)
        else "",
        tr("Groups of outliers come last.") if total > view.count else "",
        tr(
            "The sites were tested, not the clusters. As they were picked for standing out, their figures overstate it."
        ),
    )


def _choices_table(view: ClusterView, stability: Stability) -> Table:
    legend = view.classes.legend
    rows = [
        (choice, *(counts.get(entry.code, 0) for entry in legend))
        for choice, counts in zip(stability.choices, stability.counts)
    ]
    note = tr(
        "The first is this run's. A cluster's stability is the share of these choices that give at least one of its "
        "sites the same class."
    )
    return Table(tr("Marked sites under other choices"), (tr("Choice"), *(entry.label for entry in legend)), rows, note)


def _method() -> Statement:
    return tr("Clusters"), tr("Significant sites of one class that touch, ranked by the sum of their −ln p")
