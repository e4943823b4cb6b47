"""A map's clusters: as its run listed them, or grouped again under the panel's level and correction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.clusters.grouping import group_sites, touching
from ...algorithms.data.numbers import to_numbers
from ...algorithms.data.place_names import likely_name_fields
from ...algorithms.data.text import label_of
from ...algorithms.errors import AnalysisError
from ...algorithms.indicators.local_indicators import NO_DATA, LocalGeary, LocalMoran
from ...algorithms.inference.corrections import passes
from ...algorithms.neighbors.build import build_weights
from ...algorithms.options import NeighborRule
from ...algorithms.progress import Progress
from ...processing_provider.record import Record
from ...reports.cluster_classes import EXCESSES, SPOTS
from ...tools.describing.settings import SettingValues
from ...tools.describing.variables import NAME_FIELD
from ...translation import tr
from .neighborhoods import RunNeighbors
from .reading import AttributeReader, Sites
from .results import LayerResult, MarkingRule, indicator_of

MOST_NAMES = 12
NUMBER = "cluster"
_LISTED_COLUMNS = (NUMBER, "class", "sites", "names")
_OUTLIERS = {LocalMoran: (3, 4), LocalGeary: (4,)}


@dataclass(frozen=True)
class Cluster:
    """``features`` are the ids of its shapes in the layer that was read."""

    number: int
    kind: str
    sites: int | None
    names: str
    features: Sequence[int]


@dataclass(frozen=True)
class ClusterList:
    """``remark`` tells of anything unusual in how they were found."""

    clusters: Sequence[Cluster]
    remark: str = ""


class ListedClusters:
    """Those of a run's layer of clusters. Made on the main thread, and read on another."""

    def __init__(self, whole: Any) -> None:
        self._table = AttributeReader(whole, whole)
        self._columns = [name for name in _LISTED_COLUMNS if name in whole.fields().names()]

    def read(self, progress: Progress) -> ClusterList:
        ids, columns = self._table.read(self._columns, progress)
        numbers, kinds, sites, names = (columns.get(name, [None] * len(ids)) for name in _LISTED_COLUMNS)
        rows = zip(numbers, kinds, sites, names, ids.tolist())
        clusters = [
            Cluster(int(number or 0), kind or "", size, name or "", [key]) for number, kind, size, name, key in rows
        ]
        return ClusterList(sorted(clusters, key=lambda cluster: cluster.number))


class GroupedClusters:
    """Those of a local test's map of sites, under ``rule`` or else under the run's own."""

    def __init__(self, whole: Any, rule: MarkingRule | None) -> None:
        self._rule = rule
        self._indicator = indicator_of(whole)
        self._record = Record.of(whole)
        settings = SettingValues(self._record.settings if self._record else {})
        fields = whole.fields().names()
        candidates = [settings.get(NAME_FIELD) or "", *likely_name_fields(fields)]
        self._name_fields = [name for name in candidates if name in fields]
        self._is_numbered = self._record is not None and NUMBER in self._record.columns and NUMBER in fields
        self._table = AttributeReader(whole, whole)
        self._sites = Sites(whole, settings)

    def read(self, progress: Progress) -> ClusterList:
        if self._indicator is None:
            return ClusterList([])
        result = LayerResult.read(self._indicator, self._record, self._table, progress)
        kinds = _marked_kinds(result, self._rule or result.own_rule)
        if not kinds.any():
            return ClusterList([])
        remark = ""
        if self._rule is None and self._is_numbered:
            groups = self._numbered_groups(result, progress)
            sizes = [len(rows) for rows in groups] if result.tests == np.isfinite(result.p).sum() else []
        else:
            found, remark = self._neighbors(result, progress)
            groups, sizes = _regrouped(found, kinds)
        names = self._names(progress)
        clusters = [
            Cluster(
                number=index + 1,
                kind=_kind_name(result, int(kinds[rows[0]])),
                sites=sizes[index] if sizes else None,
                names=_first_names(names, rows),
                features=result.ids[rows].tolist(),
            )
            for index, rows in enumerate(groups)
            if len(rows)
        ]
        return ClusterList(clusters, remark)

    def _numbered_groups(self, result: LayerResult, progress: Progress) -> list[Array]:
        """The rows of each of the run's own clusters, the clearest first."""
        numbers = np.nan_to_num(to_numbers(self._table.read([NUMBER], progress)[1][NUMBER], NUMBER)).astype(np.int64)
        return _rows_by_number(numbers.clip(0, len(numbers)), result)

    def _neighbors(self, result: LayerResult, progress: Progress) -> tuple[RunNeighbors, str]:
        try:
            return RunNeighbors.find(result, self._sites, progress), ""
        except AnalysisError:
            sample, ids = self._sites.read([result.indicator.column_names[1]], progress)
        found = RunNeighbors(result, build_weights(sample, NeighborRule(), progress), ids, sample.site_of_row)
        return found, tr("The run's neighbors are not known, so the default ones tell which sites touch.")

    def _names(self, progress: Progress) -> Sequence[Any]:
        if not self._name_fields:
            return []
        field = self._name_fields[0]
        return self._table.read([field], progress)[1][field]


def _marked_kinds(result: LayerResult, rule: MarkingRule) -> Array:
    """By row: the class of a significant site, and else 0. Hot spots are 1 and cold spots −1."""
    codes = result.classes(rule)
    is_marked = passes(result.adjusted(rule.correction), rule.alpha) & (codes != NO_DATA)
    return (np.sign(codes) if result.labels is None else codes) * is_marked


def _regrouped(found: RunNeighbors, kinds: Array) -> tuple[list[Array], list[int]]:
    """The rows of each cluster as the tools would group them, and its number of sites."""
    result = found.result
    site_of = dict(zip(found.ids.tolist(), found.sites.tolist()))
    sites = np.array([site_of.get(key, -1) for key in result.ids.tolist()])
    rows = np.flatnonzero(sites >= 0)
    row_of_site = np.zeros(found.weights.data.n, np.int64)
    row_of_site[sites[rows]] = rows
    links = touching(found.weights, np.flatnonzero(kinds[row_of_site]))
    has_baseline = result.is_of_cases or not {"repeats", "cases"}.isdisjoint(result.record.notes)
    last = EXCESSES.lesser if has_baseline else _OUTLIERS.get(result.indicator, ())
    members = group_sites(kinds[row_of_site], result.p[row_of_site], links, last, result.z[row_of_site])
    numbers = np.zeros(len(row_of_site), np.int64)
    for number, group in enumerate(members, 1):
        numbers[group] = number
    return _rows_by_number(np.where(sites >= 0, numbers[sites], 0), result), [len(group) for group in members]


def _rows_by_number(numbers: Array, result: LayerResult) -> list[Array]:
    """For the numbers from 1, with the clearest row of each first."""
    order = np.lexsort([-np.abs(result.z), result.p, numbers])
    return np.split(order, np.cumsum(np.bincount(numbers))[:-1])[1:]


def _kind_name(result: LayerResult, kind: int) -> str:
    if result.labels is not None:
        return result.labels.get(kind, "")
    return SPOTS.entry(kind).label if kind else ""


def _first_names(names: Sequence[Any], rows: Array) -> str:
    distinct = list(dict.fromkeys(filter(None, (label_of(names[row]) for row in rows.tolist())))) if names else []
    return ", ".join(distinct[:MOST_NAMES]) + (", …" if len(distinct) > MOST_NAMES else "")
