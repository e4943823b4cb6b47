"""A scan's finding: where, when, how many against how many expected, and compared with what."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..algorithms.data.place_names import PlaceNames
from ..algorithms.data.text import listing
from ..algorithms.lengths import amount_text, length_text
from ..algorithms.options import Alternative, ScanFor
from ..algorithms.scanning.scan import ScanCluster, ScanResult
from ..algorithms.scanning.subjects import Comparison, ScanSubject
from ..translation import tr, trn
from .cluster_reports import cases_text
from .places import first_few, part_of_map, position_text
from .wording import counted_p_text, sentences

SPOKEN_CLUSTERS = 2


@dataclass(frozen=True)
class ScanWords:
    """Words for one scan's result."""

    subject: ScanSubject
    result: ScanResult
    names: PlaceNames
    strata: Sequence[str] = ()

    @property
    def summary(self) -> str:
        if not self.result.significant:
            return sentences(self._none(), self._lone_patch())
        if self.result.risks_vary:
            return self._among_varying_risks()
        return sentences(self._count(), *self._described(self.result.clusters[: self.result.significant]))

    @property
    def baseline(self) -> str:
        """Completes “compared with”."""
        name = self.subject.model.baseline.name
        return tr("{name}, allowing for {strata}", name=name, strata=listing(self.strata)) if self.strata else name

    def where(self, cluster: ScanCluster) -> str:
        """By the sites' names from the centre outward, or else by the centre's coordinates and the radius."""
        sites = cluster.sites
        radius = self.subject.radius_of(sites)
        if self.names.field:
            places = first_few(sites, self.names.of)
            return trn("in {places}", "in {places} ({count:,} places)", len(sites), places=places)
        sample = self.subject.sample
        values = {"centre": self._position(int(sites[0])), "radius": length_text(radius, sample.ruler.unit)}
        near = tr("within {radius} of {centre}", **values) if radius else tr("at {centre}", **values)
        return tr("{part}, {near}", part=part_of_map(sample, sample.xy[sites[0]]), near=near) + self._size(len(sites))

    def _size(self, count: int) -> str:
        """Nothing for the events' own positions."""
        counted = self.subject.counted
        if counted is None and self.subject.placed:
            return ""
        if counted and counted.streets:
            return trn(" (one stretch)", " ({count:,} stretches)", count)
        if counted and counted.in_cells:
            return trn(" (one cell)", " ({count:,} cells)", count)
        return trn(" (one place)", " ({count:,} places)", count)

    def when(self, cluster: ScanCluster) -> str:
        """Empty without times."""
        dates = self.subject.dates
        if dates is None:
            return ""
        first, last = dates.span(cluster.first, cluster.end)
        if not dates.steps.are_dated:
            several = tr("from time {first} to {last}", first=first, last=last)
            return tr("at time {first}", first=first) if first == last else several
        if first != last:
            return tr("from {first} to {last}", first=first, last=last)
        return tr("on {day}", day=first) if len(first) == len("2024-01-31") else tr("in {period}", period=first)

    def _position(self, site: int) -> str:
        sample = self.subject.sample
        return f"({position_text(sample.xy[site], sample.ruler.reference)})"

    def _values(self) -> dict[str, str]:
        name = self.subject.name
        what = tr("“{name}”", name=name) if name else tr("events")
        if self.subject.comparison == Comparison.CONTROLS:
            what = tr("cases (“{name}”)", name=name)
        if self.result.rule.scan_for == ScanFor.LOW:
            what = tr("low numbers of {what}", what=what)
        elif self.result.rule.scan_for == ScanFor.BOTH:
            what = tr("high or low numbers of {what}", what=what)
        if self.subject.dates and self.result.rule.only_recent:
            what = tr("{what} lasting into the latest time step", what=what)
        elif self.subject.dates:
            what = tr("{what} in space and time", what=what)
        return {"what": what, "baseline": self.baseline}

    def _none(self) -> str:
        opening = tr("There is no significant cluster of {what}, compared with {baseline}.", **self._values())
        if not self.result.clusters:
            return opening
        first = self.result.clusters[0]
        closest = tr(
            "The most unusual circle lies {details}, but chance alone gives as strong a one on {share:.0%} of "
            "maps ({p}).",
            details=self._details(first),
            share=first.p,
            p=self._p(first.p),
        )
        return sentences(opening, closest)

    def _count(self) -> str:
        return trn(
            "There is a cluster of {what}, compared with {baseline}.",
            "There are {count:,} clusters of {what}, compared with {baseline}.",
            self.result.significant,
            **self._values(),
        )

    def _described(self, clusters: Sequence[ScanCluster], as_patches: bool = False) -> list[str]:
        described = []
        for cluster in clusters[:SPOKEN_CLUSTERS]:
            p = self._patch_p(cluster.p_patch) if as_patches else self._p(cluster.p)
            number = [each is cluster for each in self.result.clusters].index(True) + 1
            values = {"details": self._details(cluster), "p": p, "number": number}
            if self.result.significant == 1:
                described.append(tr("It lies {details} ({p}).", **values))
            else:
                described.append(tr("Cluster {number} lies {details} ({p}).", **values))
        return described

    def _among_varying_risks(self) -> str:
        """Where risks differ everywhere, some circle is always significant. So the test of a patch decides."""
        marked = self.result.clusters[: self.result.significant]
        patches = [each for each in marked if each.is_patch]
        if not patches:
            return sentences(self._no_patch(marked[0]), self._lone_patch())
        opening = trn(
            "There is a cluster of {what}, compared with {baseline}, even allowing for risks that differ from place "
            "to place.",
            "There are {count:,} clusters of {what}, compared with {baseline}, even allowing for risks that differ "
            "from place to place.",
            len(patches),
            **self._values(),
        )
        others = trn(
            "One more circle is significant, but is no clear patch: such differences could explain it.",
            "{count:,} more circles are significant, but are no clear patches: such differences could explain them.",
            len(marked) - len(patches),
        )
        return sentences(opening, *self._described(patches, True), others if len(patches) < len(marked) else "")

    def _no_patch(self, first: ScanCluster) -> str:
        values = {"details": self._details(first), "p": self._p(first.p), "p_patch": self._patch_p(first.p_patch)}
        opening = tr(
            "Compared with {baseline}, the risk differs from place to place by more than chance, but there is no clear "
            "patch of {what}.",
            **self._values(),
        )
        if len(first.sites) == 1:
            return sentences(opening, tr("The clearest departure is in one place alone, {details} ({p}).", **values))
        strongest = tr(
            "The strongest lies {details}. That is too far off for one common risk ({p}), but risks that differ at "
            "random could give it ({p_patch}).",
            **values,
        )
        return sentences(opening, strongest)

    def _lone_patch(self) -> str:
        """For a patch that the likelihood ratio, which large districts dominate, does not rank as a cluster."""
        patches = self.result.patches
        if patches is None or not self.result.risks_vary or patches.p > self.result.rule.alpha:
            return ""
        centre = self.result.patch_centre
        return tr(
            "Yet the places around {centre} do form a patch ({p}). “Hot spots” (hotspots) can show it.",
            centre=self.names.of(centre) if self.names.field else self._position(centre),
            p=self._patch_p(patches.p),
        )

    def _details(self, cluster: ScanCluster) -> str:
        is_events = self.subject.placed is not None and not self.subject.name
        observed = cases_text(cluster.observed)
        number = 1 if cluster.observed == 1 else 2
        counted = trn("{n} event", "{n} events", number, n=observed)
        return tr(
            "{where}, with {observed} against {expected} expected, or {ratio} times as many",
            where=", ".join(filter(None, [self.where(cluster), self.when(cluster)])),
            observed=counted if is_events else trn("{n} case", "{n} cases", number, n=observed),
            expected=cases_text(cluster.expected),
            ratio=_ratio_text(cluster.ratio),
        )

    def _p(self, p: float) -> str:
        return counted_p_text(p, len(self.result.maxima), Alternative.POSITIVE)

    def _patch_p(self, p: float) -> str:
        maps = len(self.result.patches.maxima) if self.result.patches else 0
        return tr("as a patch, {p}", p=counted_p_text(p, maps, Alternative.POSITIVE))


def _ratio_text(ratio: float) -> str:
    """With digits enough that it does not read “1”."""
    return amount_text(ratio, 2 + min(3, max(0, int(-math.log10(abs(ratio - 1))))))
