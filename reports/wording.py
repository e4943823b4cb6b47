"""Sentences and tables that many reports share."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.distances.classes import ClassTable
from ..algorithms.distances.reference import Ruler
from ..algorithms.inference.independence import Independence
from ..algorithms.inference.pvalues import smallest_p
from ..algorithms.neighbors.network import Data, Network
from ..algorithms.options import Alternative, Correction, Significance
from ..algorithms.phrases import phrased
from ..translation import tr, trn
from .frame import Statement, Table, p_text
from .method_phrases import distance_phrase, neighbor_phrase, significance_phrase


def sentences(*parts: str) -> str:
    """One paragraph of those that are not empty."""
    return " ".join(filter(None, parts))


def data_method(data: Data) -> list[Statement]:
    """The method's rows on which sites were used and how distances were measured."""
    return [(tr("Sites used"), data.description), distance_method(data.ruler)]


def distance_method(ruler: Ruler) -> Statement:
    """The method's row on how distances were measured."""
    return tr("Distances"), phrased(ruler.description, distance_phrase(ruler))


def network_method(network: Network) -> list[Statement]:
    """Those of ``data_method``, and the rule for neighbors."""
    return [
        *data_method(network.data),
        (tr("Neighbors"), phrased(network.description, neighbor_phrase(network.description))),
    ]


def network_warnings(network: Network) -> list[str]:
    """Those about the data, then those about the neighbors."""
    return [*network.data.warnings, *network.warnings]


def counted_p_text(p: float, permutations: int, alternative: Alternative = Alternative.TWO_SIDED) -> str:
    """A p-value that could not have been smaller with so many permutations is only a bound."""
    return p_bound_text(p) if p <= smallest_p(permutations, alternative) * (1 + 1e-9) else p_text(p)


def p_bound_text(p: float) -> str:
    """Such as “p ≤ 0.002”."""
    return p_text(p).replace("=", "≤")


def significance_method(significance: Significance, permutations: int, how: str = "") -> Statement:
    """The method's row on the test. ``how`` replaces the usual words on permutations."""
    if permutations and not how:
        how = trn(
            "{count:,} permutation, seed {seed}",
            "{count:,} permutations, seed {seed}",
            permutations,
            seed=significance.seed,
        )
    how = how or tr("Normal approximation under randomisation")
    description = tr(
        "{how}; alternative: {alternative}; significance level {alpha:g}; correction: {correction}",
        how=how,
        alternative=significance.alternative.label,
        alpha=significance.alpha,
        correction=significance.correction.label,
    )
    return tr("Test"), phrased(description, significance_phrase(significance, how))


def independence_method(test: Independence) -> Statement:
    """The method's row on a test that keeps each map's own autocorrelation."""
    return tr("Test of independence"), tr(
        "{draws:,} maps with the same autocorrelation, from the spatial eigenvectors of {sites:,} sites",
        draws=test.draws,
        sites=test.sites,
    )


def correction_references(significance: Significance) -> list[str]:
    """The keys of the correction's sources, if it has any."""
    sources = {Correction.FDR: ["benjamini"], Correction.HOLM: ["holm"], Correction.PROGRESSIVE: ["legendre"]}
    return sources.get(significance.correction, [])


def class_table(title: str, table: ClassTable, columns: Mapping[str, Array], note: str = "") -> Table:
    """A row for each distance class: its bounds, mean distance and pairs, and then ``columns``."""
    unit = table.classes.unit
    shared = {
        tr("From ({unit})", unit=unit): table.lower,
        tr("To ({unit})", unit=unit): table.upper,
        tr("Mean distance ({unit})", unit=unit): table.distance,
        tr("Pairs"): table.pairs,
    }
    if not np.isnan(table.direction).all():
        shared = {tr("Direction (°)"): table.direction, **shared}
    return number_table(title, {**shared, **columns}, note)


def number_table(title: str, columns: Mapping[str, Array], note: str = "", most: int = 600) -> Table:
    """A table from columns by their titles, cut after ``most`` rows."""
    rows = list(zip(*columns.values()))
    if len(rows) > most:
        note = tr(
            "The first {most} of {count:,} rows; the output table has them all. {note}",
            most=most,
            count=len(rows),
            note=note,
        )
    return Table(
        title,
        list(columns),
        rows[:most],
        note,
        [index for index, cell in enumerate(rows[0] if rows else ()) if isinstance(cell, str)],
    )
