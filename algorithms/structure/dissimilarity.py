"""Site-by-site dissimilarity matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from ...translation import tr
from .. import limits
from ..arrays import Array, ratio, slices
from ..data.matrix import Rows, site_matrix
from ..data.sample import Sample
from ..data.text import index_ids, listing
from ..errors import AnalysisError
from ..options import Dissimilarity
from ..progress import Progress, interruptible, ordered_map, silent

_QUICK_FIELDS = 4
_THREE_HELD_SITES = 8000  # with more, three matrices would take over a gigabyte


@dataclass(frozen=True)
class Formula:
    """Gives any block of a matrix that is not held. It ``is_quick`` if that beats looking the entries up."""

    n: int
    block: Callable[[Array, Array], Array]
    is_quick: bool

    def __len__(self) -> int:
        return self.n


@dataclass(frozen=True)
class SiteMatrix:
    """Symmetric, and larger for sites that differ more. The diagonal is not used."""

    entries: Array | Formula
    description: str
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def is_quick(self) -> bool:
        return isinstance(self.entries, Formula) and self.entries.is_quick

    def never_held(self) -> SiteMatrix:
        return (
            replace(self, entries=replace(self.entries, is_quick=True)) if isinstance(self.entries, Formula) else self
        )

    def block(self, rows: Array, columns: Array) -> Array:
        """A new array of the entries from some sites to others."""
        if isinstance(self.entries, Formula):
            return self.entries.block(rows, columns)
        return self.entries.take(rows, axis=0).take(columns, axis=1, mode="clip").astype(float, copy=False)

    def at(self, first: Array, second: Array) -> Array:
        """The entries of some pairs."""
        if isinstance(self.entries, Formula):
            return np.concatenate([self.block(first[part], second[part]).diagonal() for part in slices(len(first), 20)])
        return self.entries[first, second]

    def strips(self, progress: Progress = silent) -> Iterator[tuple[slice, Array]]:
        """All rows, a few at a time."""
        sites, parts = np.arange(len(self)), slices(len(self), 200_000 // len(self))
        return zip(parts, ordered_map(lambda part: self.block(sites[part], sites), parts, progress, len(parts) > 1))


def require_matrix_size(n: int) -> None:
    remedy = tr(
        "Mantel statistics hold a value for every pair. Take a random sample of the sites, or use the correlogram or "
        "variogram tool."
    )
    limits.require_within(n, limits.MATRIX_SITES, tr("sites"), remedy)


def dissimilarities(sample: Sample, fields: Sequence[str], kind: Dissimilarity) -> SiteMatrix:
    require_matrix_size(sample.n)
    if not fields:
        raise AnalysisError(tr("There is nothing to compare the sites by. Choose one or more fields, or a matrix."))
    table, warnings = transformed(sample, fields, kind)
    totals = table.sum(axis=1)

    def block(rows: Array, columns: Array) -> Array:
        ends = table.take(rows, axis=0), table.take(columns, axis=0)
        if kind not in (Dissimilarity.BRAY_CURTIS, Dissimilarity.JACCARD):
            return cdist(*ends)
        unshared, both = cdist(*ends, "cityblock"), totals[rows, None] + totals[columns]
        return ratio(unshared, both if kind == Dissimilarity.BRAY_CURTIS else (both + unshared) / 2, 0.0)

    is_quick = len(fields) <= _QUICK_FIELDS and kind not in (Dissimilarity.BRAY_CURTIS, Dissimilarity.JACCARD)
    description = tr("{kind} dissimilarity in {names}", kind=kind.label, names=listing(fields, 3))
    return SiteMatrix(Formula(sample.n, block, is_quick), description, warnings)


def transformed(sample: Sample, fields: Sequence[str], kind: Dissimilarity) -> tuple[Array, tuple[str, ...]]:
    """A row for each site, as this dissimilarity compares them; and any warnings."""
    table, warnings = sample.values[[sample.names.index(name) for name in fields]].T, []
    if kind == Dissimilarity.STANDARDIZED:
        table = ratio(table - table.mean(axis=0), table.std(axis=0, ddof=1) * (np.ptp(table, axis=0) > 0), 0.0)
    elif kind != Dissimilarity.EUCLIDEAN:
        if negative := [name for name, column in zip(fields, table.T) if column.min() < 0]:
            raise AnalysisError(
                tr(
                    "{kind} needs amounts of 0 or more, but there are negative values in {names}. Leave those out, or "
                    "choose to standardise instead.",
                    kind=kind.label,
                    names=listing(negative),
                )
            )
        if empty := int((~table.any(axis=1)).sum()):
            warnings.append(
                tr("Sites where every field is 0: {count:,}. They count as identical to each other.", count=empty)
            )
    if kind == Dissimilarity.HELLINGER:
        table = np.sqrt(ratio(table, table.sum(axis=1, keepdims=True), 0.0))
    return np.ascontiguousarray(table > 0 if kind == Dissimilarity.JACCARD else table, float), tuple(warnings)


def geographic_distances(sample: Sample) -> SiteMatrix:
    require_matrix_size(sample.n)
    return SiteMatrix(Formula(sample.n, sample.space.block, sample.space.is_planar), tr("distance"))


def matrix_from_table(
    sample: Sample, rows: Rows, id_field: str | None, similarity: bool, progress: Progress = silent
) -> SiteMatrix:
    require_matrix_size(sample.n)
    if not id_field:
        raise AnalysisError(tr("A matrix is matched to the sites by id. Choose the id field."))
    column = sample.features.column(id_field)
    ids = list(index_ids([column[row] for row in sample.rows], id_field))
    description = tr("the given similarities, reversed") if similarity else tr("the given dissimilarities")
    return SiteMatrix(interruptible(lambda: site_matrix(rows, ids, similarity), progress), description)


def comparison_matrices(
    sample: Sample,
    second: Sequence[str],
    control: Sequence[str],
    hold_distance: bool,
    kind: Dissimilarity,
) -> tuple[SiteMatrix, SiteMatrix | None]:
    """What a Mantel test compares with, and what it holds fixed. Distance stands in where no fields are given."""
    if hold_distance and (control or not second):
        raise AnalysisError(
            tr("To hold distance fixed, choose second fields to compare with, and no other fields to hold fixed.")
        )

    def matrix(fields: Sequence[str]) -> SiteMatrix:
        return dissimilarities(sample, fields, kind) if fields else geographic_distances(sample)

    if not (control or hold_distance):
        return matrix(second), None
    compared, fixed = matrix(second), matrix(control)
    if sample.n <= _THREE_HELD_SITES or compared.is_quick or fixed.is_quick:
        return compared, fixed
    return (compared.never_held(), fixed) if second else (compared, fixed.never_held())
