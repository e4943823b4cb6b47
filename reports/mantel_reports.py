"""The Mantel test's report."""

from __future__ import annotations

from ..algorithms.neighbors.network import Data
from ..algorithms.options import Correlation, Significance
from ..algorithms.structure.mantel import MantelResult
from ..translation import tr
from .figures import curves, scatter
from .frame import Findings, Part, Picture, Table, number
from .wording import (
    counted_p_text,
    data_method,
    independence_method,
    significance_method,
)


def mantel_findings(result: MantelResult, data: Data, correlation: Correlation, significance: Significance) -> Findings:
    """The scatter of pairs, the permutations where the sentence rests on them, and the table of tests."""
    method = [
        (tr("Statistic"), tr("{correlation} correlation between the matrices", correlation=correlation.label)),
        *data_method(data),
        (tr("Matrices"), "; ".join(result.descriptions)),
        significance_method(significance, len(result.null)),
    ]
    references = ["mantel", "legendre"]
    _, _, *control = result.descriptions
    if control:
        references.append("smouse")
    if result.independence:
        method.append(independence_method(result.independence))
        references.append("wagner")
    parts = [*_pictures(result, data.ruler.unit), mantel_table(result)]
    return Findings(_summary(result, significance), parts, [*data.warnings, *result.warnings], method, references)


def _summary(result: MantelResult, significance: Significance) -> str:
    first, second, *control = result.descriptions
    values = {
        "first": first,
        "second": second,
        "control": tr(", holding {control} fixed", control=control[0]) if control else "",
        "r": number(result.statistic),
        "p": _p_text(result, significance),
    }
    if not result.is_related(significance.alpha):
        return tr(
            "There is no clear evidence that {first} changes with {second}{control} (Mantel r = {r}, {p}).", **values
        )
    if result.statistic > 0:
        return tr("Between sites, {first} grows with {second}{control} (Mantel r = {r}, {p}).", **values)
    return tr("Between sites, {first} falls with {second}{control} (Mantel r = {r}, {p}).", **values)


def _p_text(result: MantelResult, significance: Significance) -> str:
    test = result.independence
    if not test:
        return counted_p_text(result.p, len(result.null), significance.alternative)
    p = counted_p_text(test.p, len(result.null) or test.draws, significance.alternative)
    return tr("{p} allowing for each one's own autocorrelation", p=p)


def _pictures(result: MantelResult, unit: str) -> list[Part]:
    x_label = curves.distance_label(unit) if result.descriptions[1] == tr("distance") else tr("Second dissimilarity")
    parts: list[Part] = [
        Picture(
            lambda: scatter.scatter_with_line(*result.scatter, x_label, tr("Dissimilarity")),
            tr("Pairs of sites, or a random 3,000 of them."),
        )
    ]
    if len(result.null) and not result.independence:
        parts.append(
            Picture(
                lambda: scatter.null_distribution(result.null, result.statistic, tr("Mantel r"), tr("Permutations")),
                tr("The statistic with the sites of the first matrix shuffled, and as observed."),
            )
        )
    return parts


def mantel_table(result: MantelResult) -> Table:
    """One row: r with its normal and its permutation test."""
    header = (tr("Mantel r"), "z", tr("Normal p"), tr("Permutation p"), tr("Permutations"), tr("Sites"))
    row = (result.statistic, result.z_score, result.p_value, result.p_permutation, len(result.null), result.n)
    note = tr("These p-values take the sites as interchangeable, so two patchy sets pass them though unrelated.")
    return Table(tr("Mantel test"), header, [row], note if result.independence else "", text_columns=())
