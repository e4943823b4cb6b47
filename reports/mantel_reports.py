"""The Mantel test's report."""

from __future__ import annotations

from ..algorithms.data.sample import Sample
from ..algorithms.options import Correlation, Significance
from ..algorithms.phrases import phrased
from ..algorithms.structure.mantel import MantelResult
from ..translation import tr
from .figures import curves, scatter
from .frame import Findings, Part, Picture, Table, number
from .slope_reports import slope_sentence, slope_table
from .wording import (
    counted_p_text,
    data_method,
    independence_method,
    sentences,
    significance_method,
)


def mantel_findings(
    result: MantelResult, data: Sample, correlation: Correlation, significance: Significance, tells_slope: bool = False
) -> Findings:
    """The scatter of pairs, the permutations where the sentence rests on them, and the table of tests."""
    method = [
        (tr("Statistic"), _statistic(result, correlation)),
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
    unit = data.space.unit
    parts = [*_pictures(result, unit), mantel_table(result)]
    summary = _summary(result, significance)
    if result.line:
        parts.append(slope_table(result.line, unit))
        references.append("rousset")
    if result.line and tells_slope and result.is_related(significance.alpha):
        summary = sentences(summary, slope_sentence(result.line, unit, float(result.scatter[0].max())))
    return Findings(summary, parts, [*data.warnings, *result.warnings], method, references)


def _statistic(result: MantelResult, correlation: Correlation) -> str:
    first, second, *control = result.descriptions
    values = {"correlation": correlation.label, "first": first, "second": second}
    phrase = tr("a Mantel test of the {correlation} correlation between {first} and {second}", **values)
    if control:
        phrase = tr(
            "a partial Mantel test of the {correlation} correlation between {first} and {second}, controlling for "
            "{control}",
            control=control[0],
            **values,
        )
    return phrased(tr("{correlation} correlation between the matrices", **values), phrase)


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
    x_labels = {
        tr("distance"): curves.distance_label(unit),
        tr("log distance"): tr("Natural logarithm of distance ({unit})", unit=unit),
    }
    x_label = x_labels.get(result.descriptions[1], tr("Second dissimilarity"))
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
