"""The usable rows of a layer, in an order that does not depend on the layer's."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...translation import tr, trn
from .. import limits
from ..arrays import Array, corners, rising_order
from ..distances.reference import Reference, Ruler, choose_ruler
from ..distances.remote import core_of
from ..distances.space import Space
from ..errors import AnalysisError
from ..inference.moments import Moments
from ..options import Cleaning, Metric, Units
from ..phrases import phrased
from .centroids import centroids
from .checks import counts_rows, names_rows, remote_doubt, row_number_doubt
from .codes import Extremes, code_doubts, is_declared
from .numbers import numbers_among, to_categories, to_numbers
from .parked_rows import off_globe_codes, placeholder_doubt
from .positions import (
    group_means,
    group_modes,
    group_sums,
    merge_warnings,
    position_groups,
    repeat_warning,
)
from .shapes import Shapes
from .text import index_ids, listing


class GapWarning(str):
    """That rows were left out for having no value. A tool that reports gaps in its own way drops it."""


def _row_number(row: int) -> str:
    return tr("row {row}", row=row + 1)


@dataclass(frozen=True)
class Features:
    """A layer as a reader found it. Columns hold raw values, with None for NULL.

    ``counts`` names the columns that hold cases or people. Where rows are merged, these are summed.
    """

    name: str
    shapes: Shapes
    columns: Mapping[str, Any]
    reference: Reference = field(default_factory=Reference)
    warnings: tuple[str, ...] = ()
    cleaning: Cleaning = Cleaning()
    row_name: Callable[[int], str] = _row_number
    counts: tuple[str, ...] = ()

    def column(self, name: str) -> Any:
        if name not in self.columns:
            raise missing_field(name, list(self.columns))
        return self.columns[name]

    def numbers(self, name: str) -> Array:
        """NaN where a value is missing, or declared to be."""
        values = to_numbers(self.column(name), name)
        values[is_declared(values, self.cleaning.missing_values)] = np.nan
        return values

    def categories(self, name: str) -> tuple[Array, tuple[str, ...]]:
        codes, levels = to_categories(self.column(name))
        declared = is_declared(numbers_among(levels), self.cleaning.missing_values)
        codes[np.isin(codes, np.flatnonzero(declared))] = np.nan
        return codes, levels


@dataclass(frozen=True)
class Sample:
    """Sites with their values, a row of ``values`` for each variable. ``rows`` says where each site came from.

    Sites run from north to south, then west to east, so a seed gives one result however the layer is sorted.
    Variables named in ``levels`` hold codes into those labels. If rows were merged, ``merged_into`` has, for each of
    the layer's rows, the row that stands for it.
    """

    features: Features
    names: tuple[str, ...]
    values: Array
    rows: Array
    xy: Array
    ruler: Ruler
    space: Space
    levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    merged_into: Array | None = None

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return self.features.name

    @property
    def description(self) -> str:
        values = {"n": self.n, "total": self.features.shapes.count, "name": self.name}
        phrase = tr("{n:,} sites from the {total:,} records of “{name}”", **values)
        if self.n == self.features.shapes.count:
            phrase = tr("all {n:,} sites of “{name}”", **values)
        return phrased(tr("{n:,} of {total:,} in “{name}”", **values), phrase)

    @cached_property
    def moments(self) -> tuple[Moments, ...]:
        return tuple(Moments.of(values) for values in self.values)

    @cached_property
    def core_corners(self) -> Array:
        """The lower and the upper corner of the sites that are not remote."""
        return np.array(corners(self.xy.take(self.space.core, axis=0)))

    @cached_property
    def shapes(self) -> Shapes:
        return self.features.shapes.take(self.rows)

    def with_values(self, values: Array, names: Sequence[str] | None = None) -> Sample:
        return replace(self, values=np.atleast_2d(values), names=tuple(names or self.names))

    def take(self, sites: Array) -> Sample:
        space = self.space.take(sites)
        return replace(self, values=self.values[:, sites], rows=self.rows[sites], xy=self.xy[sites], space=space)

    def with_levels_in_use(self) -> Sample:
        """After sites were left out: without the categories that no site has any more."""
        values = self.values.copy()
        levels = dict(self.levels)
        _drop_unused_levels(self.names, values, levels)
        return replace(self, values=values, levels=levels)

    def thinned(self, most: int, seed: int) -> Sample:
        """At most so many sites, drawn at random."""
        return self if self.n <= most else self.take(choose_sites(self.n, most, seed))

    def expand(self, per_site: Array, missing: Any = np.nan) -> Array:
        """Put per-site results back in the layer's rows."""
        column = np.full(self.features.shapes.count, missing, dtype=object if per_site.dtype == object else float)
        column[self.rows] = per_site
        return column if self.merged_into is None else column[self.merged_into]

    @cached_property
    def site_of_row(self) -> Array:
        """For each of the layer's rows its site, or -1."""
        return self.expand(np.arange(self.n), -1).astype(np.int64)

    def rows_by_id(self, id_field: str) -> dict[str, int]:
        """Rows that were merged may share an id."""
        sites = None if self.merged_into is None else self.site_of_row.tolist()
        return index_ids(self.features.column(id_field), id_field, sites)


def choose_sites(n: int, count: int, seed: int) -> Array:
    """A random ``count`` of the numbers below n, rising."""
    return np.sort(np.random.default_rng(seed).choice(n, min(n, count), replace=False))


def make_sample(
    features: Features,
    fields: Sequence[str],
    metric: Metric = Metric.AUTOMATIC,
    units: Units = Units.METRES,
    categorical: Sequence[str] = (),
    allow_gaps: bool = False,
    least: int = limits.LEAST_SITES,
) -> Sample:
    """Leave out rows with no geometry or a missing value. With ``allow_gaps``, only rows with no value at all."""
    reference = features.reference
    values, levels = _read_fields(features, fields, categorical)
    xy = centroids(features.shapes, reference.geographic and _in_degrees(features.shapes))
    rows, warnings = _usable_rows(features, fields, values, xy, allow_gaps, least)
    values = values.take(rows, axis=1)
    xy = xy.take(rows, axis=0)
    warnings += _value_doubts(fields, values, levels)

    groups = position_groups(xy, features.shapes, rows, reference.full_turn)
    merged_into = None
    if groups is not None and features.cleaning.merge:
        firsts = np.unique(groups, return_index=True)[1]
        _require_places(len(firsts), len(rows), least)
        merged_into = np.arange(features.shapes.count)
        merged_into[rows] = rows[firsts][groups]
        rows = rows[firsts]
        xy = xy[firsts]
        warnings += merge_warnings(fields, values, levels, features.counts, groups)
        values = _merged_values(fields, values, levels, features.counts, groups)
    elif groups is not None:
        warnings.append(repeat_warning(groups, bool(features.counts)))

    order = _reading_order(xy, values)
    rows = rows[order]
    xy = xy.take(order, axis=0)
    values = values.take(order, axis=1)
    _drop_unused_levels(fields, values, levels)
    # A remote row lies where the projection distorts most, and must not choose the metric.
    body = xy if reference.geographic else xy.take(core_of(xy, xy), axis=0)
    ruler = choose_ruler(reference, body, metric, units)
    space = ruler.space(xy)
    warnings = [*ruler.warnings, *warnings, *_remote_doubts(features, rows, xy, space)]
    return Sample(features, tuple(fields), values, rows, xy, ruler, space, levels, tuple(warnings), merged_into)


def _read_fields(
    features: Features, fields: Sequence[str], categorical: Sequence[str]
) -> tuple[Array, dict[str, tuple[str, ...]]]:
    """The values, (fields, rows), and the labels of the categorical fields."""
    values = np.empty((len(fields), features.shapes.count))
    levels = {}
    for index, name in enumerate(fields):
        if name in categorical:
            values[index], levels[name] = features.categories(name)
        else:
            values[index] = features.numbers(name)
    return values, levels


def _usable_rows(
    features: Features, fields: Sequence[str], values: Array, xy: Array, allow_gaps: bool, least: int
) -> tuple[Array, list[str]]:
    """The rows that have a position and values, and the layer's warnings with those of the rows left out."""
    located = np.isfinite(xy[:, 0])
    valued = np.isfinite(values).any(axis=0) if allow_gaps else np.isfinite(values).all(axis=0)
    is_coded = off_globe_codes(xy, features.reference)
    rows = np.flatnonzero(located & valued & ~is_coded)
    unlocated = int((~located).sum())
    unvalued = int((located & ~valued).sum())
    if len(rows) < least:
        raise AnalysisError(
            tr(
                "Too few features: {n} of {total:,} can be used, and at least {least} are needed ({unlocated}, "
                "{unvalued}). Check the fields, the selection and the layer's filter.",
                n=len(rows),
                total=len(xy),
                least=least,
                unlocated=trn("{count:,} has no geometry", "{count:,} have no geometry", unlocated),
                unvalued=trn("{count:,} lacks a value", "{count:,} lack a value", unvalued),
            )
        )
    warnings = list(features.warnings)
    if is_coded.any():
        warnings.append(placeholder_doubt(np.flatnonzero(is_coded), xy[is_coded], features.row_name))
    if unlocated:
        warnings.append(tr("Features left out for having no geometry: {count:,}.", count=unlocated))
    if unvalued:
        names = listing([name for name, column in zip(fields, values) if np.isnan(column).any()])
        gaps = tr("Features left out for having no value in {names}: {count:,}.", names=names, count=unvalued)
        warnings.append(GapWarning(gaps))
    return rows, warnings


def _merged_values(
    fields: Sequence[str], values: Array, levels: Mapping[str, tuple[str, ...]], counts: Sequence[str], groups: Array
) -> Array:
    """For each field and position, the most frequent category, the sum of counts, or else the mean."""
    merged = np.empty((len(fields), groups.max() + 1))
    for index, name in enumerate(fields):
        if name in levels:
            merged[index] = group_modes(values[index], groups)
        elif name in counts:
            merged[index] = group_sums(values[index], groups)
        else:
            merged[index] = group_means(values[index], groups)
    return merged


def _drop_unused_levels(fields: Sequence[str], values: Array, levels: dict[str, tuple[str, ...]]) -> None:
    """Renumbers the codes and their labels, in place."""
    for index, name in enumerate(fields):
        if name in levels:
            used, values[index] = np.unique(values[index], return_inverse=True)
            levels[name] = tuple(levels[name][int(code)] for code in used)


def _remote_doubts(features: Features, rows: Array, xy: Array, space: Space) -> list[str]:
    if len(space.core) == len(rows):
        return []
    remote = np.setdiff1d(np.arange(len(rows)), space.core)
    return [remote_doubt(rows[remote], xy[remote], features.row_name)]


class MissingFieldError(AnalysisError):
    """``available`` has the names of the fields that the layer does have."""

    available: Sequence[str] = ()


def missing_field(name: str, available: Sequence[str]) -> AnalysisError:
    """The error for a field that the layer lacks, which lists those that it has."""
    error = MissingFieldError(
        tr("There is no field “{name}”. Choose one of {fields}.", name=name, fields=listing(available, 20))
    )
    error.available = available
    return error


def _value_doubts(fields: Sequence[str], values: Array, levels: Mapping[str, tuple[str, ...]]) -> list[str]:
    """``values`` are still in the layer's order."""
    doubts = []
    extremes = []
    for name, column in zip(fields, values):
        numbers = numbers_among(levels[name])[column.astype(int)] if name in levels else column
        known = numbers[np.isfinite(numbers)]
        extremes.append((name, Extremes.of(known, name in levels)))
        if name not in levels and (counts_rows(known) or names_rows(known, name)):
            doubts.append(row_number_doubt(name))
    return [*code_doubts(extremes), *doubts]


def _require_places(places: int, rows: int, least: int) -> None:
    if places < least:
        raise AnalysisError(
            trn(
                "Too few places: the {rows:,} rows lie at only {count} position, and at least {least} are needed."
                " Check the geometries.",
                "Too few places: the {rows:,} rows lie at only {count} positions, and at least {least} are "
                "needed. Check the geometries.",
                places,
                rows=rows,
                least=least,
            )
        )


def _in_degrees(shapes: Shapes) -> bool:
    """Mislabelled metres must reach the CRS check as they are, not wrapped round the globe."""
    return bool((np.abs(shapes.vertices).max(axis=0, initial=0) <= (540, 90.001)).all())


def _reading_order(xy: Array, values: Array) -> Array:
    # Positions are snapped first, so that rounding in the centroids of a regular grid does not decide the order.
    low, high = corners(xy)
    span = (high - low).max() or 1.0
    column, row = (np.floor((axis - least) / span * 1_000_003 + 0.382) for axis, least in zip(xy.T, low))
    return rising_order(column - row * 2_000_000, *values)
