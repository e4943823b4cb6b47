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
from ..data.species_counts import hellinger_hints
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
        """The same matrix, marked to be computed anew each time, which saves memory."""
        if isinstance(self.entries, Formula):
            return replace(self, entries=replace(self.entries, is_quick=True))
        return self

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
        sites = np.arange(len(self))
        parts = slices(len(self), 200_000 // len(self))
        return zip(parts, ordered_map(lambda part: self.block(sites[part], sites), parts, progress, len(parts) > 1))


def require_matrix_size(n: int) -> None:
    """Raises if a value for every pair of ``n`` sites would take too much memory."""
    remedy = tr(
        "Mantel statistics hold a value for every pair. Take a random sample of the sites, or use the correlogram or "
        "variogram tool."
    )
    limits.require_within(n, limits.MATRIX_SITES, tr("sites"), remedy)


def dissimilarities(sample: Sample, fields: Sequence[str], kind: Dissimilarity) -> SiteMatrix:
    """How much each two sites differ in the fields, (n, n).

    Bray–Curtis is Σ|a − b| / Σ(a + b). Jaccard is the share of the fields present at either site that are present at
    only one. The others are Euclidean distances between the rows of ``transformed``.
    """
    require_matrix_size(sample.n)
    if not fields:
        raise AnalysisError(tr("There is nothing to compare the sites by. Choose one or more fields, or a matrix."))
    table, warnings = transformed(sample, fields, kind)
    totals = table.sum(axis=1)
    is_euclidean = kind not in (Dissimilarity.BRAY_CURTIS, Dissimilarity.JACCARD)

    def block(rows: Array, columns: Array) -> Array:
        first = table.take(rows, axis=0)
        second = table.take(columns, axis=0)
        if is_euclidean:
            return cdist(first, second)
        unshared = cdist(first, second, "cityblock")
        both = totals[rows, None] + totals[columns]
        return ratio(unshared, both if kind == Dissimilarity.BRAY_CURTIS else (both + unshared) / 2, 0.0)

    is_quick = is_euclidean and len(fields) <= _QUICK_FIELDS
    description = tr("{kind} dissimilarity in {names}", kind=kind.label, names=listing(fields, 3))
    return SiteMatrix(Formula(sample.n, block, is_quick), description, warnings)


def transformed(sample: Sample, fields: Sequence[str], kind: Dissimilarity) -> tuple[Array, tuple[str, ...]]:
    """A row for each site, as this dissimilarity compares them; and any warnings."""
    table = sample.values[[sample.names.index(name) for name in fields]].T
    if kind in (Dissimilarity.EUCLIDEAN, Dissimilarity.STANDARDIZED):
        warnings = hellinger_hints(table.T, is_offered=True)
    else:
        warnings = _check_amounts(table, fields, kind)
    if kind == Dissimilarity.STANDARDIZED:
        sd = np.where(np.ptp(table, axis=0) > 0, table.std(axis=0, ddof=1), 0.0)
        table = ratio(table - table.mean(axis=0), sd, 0.0)
    elif kind == Dissimilarity.HELLINGER:
        table = np.sqrt(ratio(table, table.sum(axis=1, keepdims=True), 0.0))
    elif kind == Dissimilarity.JACCARD:
        table = table > 0
    return np.ascontiguousarray(table, float), warnings


def _check_amounts(table: Array, fields: Sequence[str], kind: Dissimilarity) -> tuple[str, ...]:
    """Raises for negative amounts, and warns of empty sites."""
    negative = [name for name, column in zip(fields, table.T) if column.min() < 0]
    if negative:
        raise AnalysisError(
            tr(
                "{kind} needs amounts of 0 or more, but there are negative values in {names}. Leave those out, or "
                "choose to standardise instead.",
                kind=kind.label,
                names=listing(negative),
            )
        )
    empty = int((~table.any(axis=1)).sum())
    if not empty:
        return ()
    return (tr("Sites where every field is 0: {count:,}. They count as identical to each other.", count=empty),)


def geographic_distances(sample: Sample) -> SiteMatrix:
    """The distances between the sites, computed a block at a time."""
    require_matrix_size(sample.n)
    return SiteMatrix(Formula(sample.n, sample.space.block, sample.space.is_planar), tr("distance"))


def matrix_from_table(
    sample: Sample, rows: Rows, id_field: str | None, similarity: bool, progress: Progress = silent
) -> SiteMatrix:
    """The user's own matrix, matched to the sites by id. A ``similarity`` is reversed."""
    require_matrix_size(sample.n)
    if not id_field:
        raise AnalysisError(tr("A matrix is matched to the sites by id. Choose the id field."))
    column = sample.features.column(id_field)
    ids = list(index_ids([column[row] for row in sample.rows], id_field))
    description = tr("the reverse of the given similarity") if similarity else tr("the given dissimilarity")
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
    compared = matrix(second)
    fixed = matrix(control)
    if sample.n <= _THREE_HELD_SITES or compared.is_quick or fixed.is_quick:
        return compared, fixed
    return (compared.never_held(), fixed) if second else (compared, fixed.never_held())
