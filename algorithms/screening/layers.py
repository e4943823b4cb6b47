"""A layer's fields and groups as candidates. Each is analysed at the sites where it has a value."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, group_members
from ..data.sample import Features, GapWarning, Sample, make_sample
from ..errors import AnalysisError
from ..neighbors.build import build_weights
from ..neighbors.kinds import CONTIGUITY, resolve_kind
from ..neighbors.network import island_warnings
from ..neighbors.weights import Weights
from ..options import Decay, Metric, NeighborRule, Neighbors, Units
from ..progress import Progress, interruptible
from .candidates import Candidate, Obstacle, Roster, Untested, Variable, invariant_message
from .shuffles import SharedSites


@dataclass(frozen=True)
class SiteRule:
    """How rows become sites with neighbors. ``remeasure`` gives a sample the user's own distances, if there are any."""

    neighbors: NeighborRule = NeighborRule()
    metric: Metric = Metric.AUTOMATIC
    units: Units = Units.METRES
    remeasure: Callable[[Sample], Sample] | None = None

    @property
    def names_rows(self) -> bool:
        """Whether the neighbors or the distances may be given by the rows or ids of the whole layer."""
        is_from_file = resolve_kind(self.neighbors, areas=False) == Neighbors.FILE
        return is_from_file or self.neighbors.links is not None or self.remeasure is not None


def layer_roster(
    features: Features, fields: Mapping[str, Array | str], group_field: str | None, rule: SiteRule, progress: Progress
) -> Roster:
    """``fields`` has each one's numbers, or the reason why it has none.

    Neighbors are found once for each distinct set of sites, whichever fields and groups have it.
    """
    reader = _Reader(rule)
    columns = {name: values for name, values in fields.items() if not isinstance(values, str)}
    for name, reason in fields.items():
        if isinstance(reason, str):
            reader.roster.untested.append(Untested(Variable(name, None, 0), Obstacle.NOT_NUMERIC, reason))
    groups = _group_rows(features, group_field, reader.roster)
    remedy = tr("Choose fewer fields, or a field with fewer groups.")
    limits.require_within(len(groups) * len(columns), limits.SCREENED_VARIABLES, tr("tests"), remedy)
    for (group, rows), part in zip(groups, progress.split_evenly(len(groups))):
        reader.read(_Group(group, rows, features, columns, rule, progress.check_only), part)
    return reader.roster


def _group_rows(features: Features, group_field: str | None, roster: Roster) -> list[tuple[str | None, Array]]:
    if not group_field:
        return [(None, np.arange(features.shapes.count))]
    codes, labels = features.categories(group_field)
    rows = np.flatnonzero(np.isfinite(codes))
    if not len(rows):
        raise AnalysisError(tr("“{name}” is empty in every row. Choose another field of groups.", name=group_field))
    if ungrouped := len(codes) - len(rows):
        warning = tr("Features left out for having no group in “{name}”: {count:,}.", name=group_field, count=ungrouped)
        roster.remarks.append(("", warning))
    return [(labels[code], rows[members]) for code, members in group_members(codes[rows].astype(np.int64))]


@dataclass(frozen=True)
class _Group:
    """Some ``rows`` of the layer, or all of them."""

    name: str | None
    rows: Array
    layer: Features
    columns: Mapping[str, Array]
    rule: SiteRule
    progress: Progress

    def obstacle(self, field: str) -> Obstacle | None:
        """What its values alone say against a test."""
        values = self.columns[field][self.rows]
        known = values[np.isfinite(values)]
        if len(known) < limits.LEAST_SITES:
            return Obstacle.FEW_SITES
        return None if np.ptp(known) else Obstacle.CONSTANT

    def by_gaps(self, fields: Sequence[str]) -> list[list[str]]:
        """The fields, with those together that have values in the same rows."""
        sets: dict[bytes, list[str]] = {}
        for name in fields:
            gaps = np.isnan(self.columns[name][self.rows])
            sets.setdefault(np.packbits(gaps).tobytes(), []).append(name)
        return list(sets.values())

    def known(self, field: str) -> int:
        return int(np.isfinite(self.columns[field][self.rows]).sum())

    def sample(self, fields: Sequence[str]) -> Sample:
        columns = {**self._features.columns, **{name: self._values(name) for name in fields}}
        sample = make_sample(replace(self._features, columns=columns), fields, self.rule.metric, self.rule.units)
        return self.rule.remeasure(sample) if self.rule.remeasure else sample

    def weights(self, sample: Sample, progress: Progress) -> Weights:
        """Which polygons touch does not depend on the others, so a field with gaps takes its links from the whole."""
        rule = self.rule.neighbors
        touches = resolve_kind(rule, self.layer.shapes.dimension == 2) in CONTIGUITY
        if not (touches and rule.order == 1 and rule.decay == Decay.NONE) or self.rule.names_rows:
            return build_weights(sample, rule, progress)
        whole = self._all_weights
        sites = whole.data.site_of_row[sample.rows]
        return replace(whole, data=sample, raw=whole.raw[sites][:, sites].sorted_indices())

    def connect(self, field: str, progress: Progress) -> Weights:
        return self.weights(self.sample([field]), progress)

    @cached_property
    def _all_weights(self) -> Weights:
        return build_weights(self.sample([]), self.rule.neighbors, self.progress)

    @cached_property
    def _features(self) -> Features:
        """The group as a layer of its own, unless the rule needs the whole layer's rows."""
        if self.name is None or self.rule.names_rows:
            return self.layer
        layer = self.layer
        rows = self.rows
        return replace(
            layer, shapes=layer.shapes.take(rows), columns={}, row_name=lambda row: layer.row_name(rows[row])
        )

    def _values(self, field: str) -> Array:
        own = self.columns[field][self.rows]
        if not self.rule.names_rows:
            return own
        values = np.full(self.layer.shapes.count, np.nan)
        values[self.rows] = own
        return values


class _Reader:
    """Fills a roster, a group at a time."""

    def __init__(self, rule: SiteRule) -> None:
        self.roster = Roster()
        self._rule = rule
        self._batches: dict[bytes, SharedSites] = {}
        self._links = 0

    def read(self, group: _Group, progress: Progress) -> None:
        usable = []
        for name in group.columns:
            if obstacle := group.obstacle(name):
                self.roster.untested.append(Untested(Variable(name, group.name, group.known(name)), obstacle))
            else:
                usable.append(name)
        sets = group.by_gaps(usable)
        for fields, part in zip(sets, progress.split(*map(len, sets))):
            try:
                sample = interruptible(partial(group.sample, fields), part)
                batch = self._batch_of(group, sample, part.check_only)
            except AnalysisError as error:
                variables = [Variable(name, group.name, group.known(name)) for name in fields]
                self.roster.untested += [Untested(variable, Obstacle.OTHER, str(error)) for variable in variables]
                continue
            remedy = tr("Fields with different gaps each have their own neighbors. Screen fewer at a time.")
            limits.require_within(self._links, limits.SCREENED_LINKS, tr("links"), remedy)
            self._remark(group, [each for each in sample.warnings if not isinstance(each, GapWarning)])
            self._enter(group, sample, batch, part)

    def _batch_of(self, group: _Group, sample: Sample, progress: Progress) -> SharedSites:
        places = sample.rows if self._rule.names_rows else sample.shapes.vertices
        key = hashlib.sha256(places.tobytes()).digest()
        if key not in self._batches:
            weights = group.weights(sample, progress)
            batch = SharedSites(weights)
            self._batches[key] = batch
            self._links += batch.links
            self.roster.batches.append(batch)
            self.roster.neighbors.append(weights.description)
            self.roster.distances.append(sample.ruler.description)
            self._remark(group, [*weights.warnings, *island_warnings(batch.islands)])
        return self._batches[key]

    def _enter(self, group: _Group, sample: Sample, batch: SharedSites, progress: Progress) -> None:
        has_gaps = group.known(sample.names[0]) < len(group.rows)
        for name, values, moments in zip(progress.over(sample.names), sample.values, sample.moments):
            variable = Variable(name, group.name, sample.n)
            if moments.is_constant:  # once rows are merged or left out
                self.roster.untested.append(Untested(variable, Obstacle.CONSTANT))
                continue
            moran_i, variance = batch.moran(values, moments)
            if not variance > 0:
                self.roster.untested.append(Untested(variable, Obstacle.OTHER, invariant_message()))
                continue
            batch.add(Candidate(variable, moran_i, variance, partial(group.connect, name)), moments.standardize(values))
            if has_gaps:
                self.roster.with_gaps.append(variable)

    def _remark(self, group: _Group, warnings: Sequence[str]) -> None:
        for warning in warnings:
            self.roster.remarks.append(("" if warning in group.layer.warnings else group.name or "", warning))
