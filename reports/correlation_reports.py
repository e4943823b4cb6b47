"""The correlation test's report."""

from __future__ import annotations

from dataclasses import replace

from ..algorithms.models.correlation import SHOWN_SITES, CorrelationTest
from ..algorithms.models.correlation_models import FieldModel
from ..algorithms.options import Correction, CorrelationMethod, Significance
from ..algorithms.phrases import phrase_of, phrased
from ..translation import tr, trn
from .figures import scatter
from .frame import Findings, Part, Picture, Statement, Table, number, p_text
from .method_phrases import significance_phrase
from .wording import class_table, counted_p_text, data_method

_SOURCES = {CorrelationMethod.DUTILLEUL: ["dutilleul", "clifford"], CorrelationMethod.CLIFFORD: ["clifford"]}


def correlation_findings(result: CorrelationTest, significance: Significance) -> Findings:
    """The corrected test beside the naive one, and the autocorrelation that was allowed for."""
    summary = f"{_verdict_sentence(result, significance)} {_size_sentence(result)}"
    warnings = [*result.data.warnings, *result.warnings]
    references = ["liebhold", *_SOURCES.get((result.check or result).method, [])]
    return Findings(summary, _parts(result), warnings, _method(result, significance), references)


def _verdict_sentence(result: CorrelationTest, significance: Significance) -> str:
    simulations = 0 if result.null is None else len(result.null)
    values = {
        "first": result.data.names[0],
        "second": result.data.names[1],
        "r": number(result.r),
        "p": counted_p_text(result.p_value, simulations, significance.alternative),
        "naive": p_text(result.p_naive),
    }
    if result.is_significant(significance.alpha):
        return tr(
            "“{first}” and “{second}” are correlated (r = {r}), even allowing for autocorrelation ({p}; the naive "
            "test gives {naive}).",
            **values,
        )
    if result.is_naively_significant(significance.alpha):
        return tr(
            "The correlation of “{first}” and “{second}” (r = {r}) looks significant ({naive}), but is not once "
            "autocorrelation is allowed for ({p}).",
            **values,
        )
    return tr(
        "There is no clear evidence that “{first}” and “{second}” are correlated (r = {r}, {p}; the naive test "
        "gives {naive}).",
        **values,
    )


def _size_sentence(result: CorrelationTest) -> str:
    return trn(
        "The {n:,} sites are worth about {count:,} independent one.",
        "The {n:,} sites are worth about {count:,} independent ones.",
        round(min(result.data.n, result.effective_n)),
        n=result.data.n,
    )


def _parts(result: CorrelationTest) -> list[Part]:
    names = result.data.names
    caption = tr("The sites, or a random {count:,} of them.", count=SHOWN_SITES)
    parts: list[Part] = [Picture(lambda: scatter.scatter_with_line(*result.scatter, *names), caption), _tests(result)]
    if result.null is not None:
        caption = tr("r between independent fields with the same variograms at the same sites, and as observed.")
        parts.append(Picture(lambda: scatter.null_distribution(result.null, result.r, "r", tr("Simulations")), caption))
    if result.table is not None and result.morans is not None:
        columns = {
            tr("Moran's I of {name} ({number})", name=name, number=index + 1): row
            for index, (name, row) in enumerate(zip(names, result.morans))
        }
        parts.append(class_table(tr("The autocorrelation allowed for"), result.table, columns))
    return parts


def _tests(result: CorrelationTest) -> Table:
    rows = [
        (tr("Naive: independent sites"), result.r, result.data.n, result.p_naive),
        (_test_name(result), result.r, result.effective_n, result.p_value),
    ]
    check = result.check
    if check:
        rows.append((tr("{method}, as a check", method=check.method.label), check.r, check.effective_n, check.p_value))
    return Table(tr("Tests"), (tr("Test"), "r", tr("Sample size"), "p"), rows)


def _test_name(result: CorrelationTest) -> str:
    return tr("Simulation from given variograms") if result.has_given_variograms else result.method.label


def _method(result: CorrelationTest, significance: Significance) -> list[Statement]:
    data = result.data
    test = f"{_test_name(result)}; {significance.alternative.label}"
    phrase = significance_phrase(replace(significance, correction=Correction.NONE), _test_name(result))
    variables = tr("“{first}” and “{second}”", first=data.names[0], second=data.names[1])
    method = [(tr("Variables"), variables), (tr("Test"), phrased(test, phrase)), *data_method(data)]
    for name, each in zip(data.names, result.models):
        described = f"{each.model.describe(data.ruler.unit)} ({_origin(each)})"
        phrase = f"{phrase_of(each.model.describe(data.ruler.unit))} ({_origin(each)})"
        method.append((tr("Variogram of {name}", name=name), phrased(described, phrase)))
    if result.null is not None:
        drawn = tr("{count:,} pairs of Gaussian fields, seed {seed}", count=len(result.null), seed=significance.seed)
        method.append((tr("Simulations"), drawn))
    if result.table is not None:
        method.append((tr("Classes"), result.table.classes.description))
    return method


def _origin(model: FieldModel) -> str:
    if not model.is_fitted:
        return tr("given")
    return tr("partly given") if model.has_given_values else tr("fitted")
