"""The correlation test's report."""

from __future__ import annotations

from ...algorithms.models.correlation import CorrelationTest
from ...algorithms.models.correlation_models import FieldModel
from ...algorithms.options import CorrelationMethod, Significance
from ...translation import tr, trn
from ..figures import scatter
from .frame import Findings, Part, Picture, Table, number, p_text
from .wording import class_table, counted_p_text, data_method


def correlation_findings(result: CorrelationTest, significance: Significance) -> Findings:
    data, alpha, unit = result.data, significance.alpha, result.data.ruler.unit
    values = {
        "first": data.names[0],
        "second": data.names[1],
        "r": number(result.r),
        "p": counted_p_text(result.p_value, 0 if result.null is None else len(result.null), significance.alternative),
        "naive": p_text(result.p_naive),
    }
    if result.p_value <= alpha:
        summary = tr(
            "“{first}” and “{second}” are correlated (r = {r}), even allowing for autocorrelation ({p}; the naive "
            "test gives {naive}).",
            **values,
        )
    elif result.p_naive <= alpha:
        summary = tr(
            "The correlation of “{first}” and “{second}” (r = {r}) looks significant ({naive}), but is not once "
            "autocorrelation is allowed for ({p}).",
            **values,
        )
    else:
        summary = tr(
            "There is no clear evidence that “{first}” and “{second}” are correlated (r = {r}, {p}; the naive test "
            "gives {naive}).",
            **values,
        )
    summary += " " + trn(
        "The {n:,} sites are worth about {count:,} independent one.",
        "The {n:,} sites are worth about {count:,} independent ones.",
        round(min(data.n, result.effective_n)),
        n=data.n,
    )
    is_given = any(each.has_given_values for each in result.models)
    how = tr("Simulation from given variograms") if is_given else result.method.label
    rows = [
        (tr("Naive: independent sites"), result.r, data.n, result.p_naive),
        (how, result.r, result.effective_n, result.p_value),
    ]
    if check := result.check:
        rows.append((tr("{method}, as a check", method=check.method.label), check.r, check.effective_n, check.p_value))
    parts: list[Part] = [
        Picture(
            lambda: scatter.scatter_with_line(*result.scatter, *data.names), tr("The sites, or a random 3,000 of them.")
        ),
        Table(tr("Tests"), (tr("Test"), "r", tr("Sample size"), "p"), rows),
    ]
    method = [(tr("Test"), f"{how}; {significance.alternative.label}"), *data_method(data)]
    if result.null is not None:
        caption = tr("r between independent fields with the same variograms at the same sites, and as observed.")
        parts.append(Picture(lambda: scatter.null_distribution(result.null, result.r, "r", tr("Simulations")), caption))
        method += [
            (tr("Variogram of {name}", name=name), f"{each.model.describe(unit)} ({_origin(each)})")
            for name, each in zip(data.names, result.models)
        ]
        method.append(
            (
                tr("Simulations"),
                tr("{count:,} pairs of Gaussian fields, seed {seed}", count=len(result.null), seed=significance.seed),
            )
        )
    if result.table is not None and result.morans is not None:
        columns = {
            tr("Moran's I of {name} ({number})", name=name, number=index + 1): row
            for index, (name, row) in enumerate(zip(data.names, result.morans))
        }
        parts.append(class_table(tr("The autocorrelation allowed for"), result.table, columns))
        method.append((tr("Classes"), result.table.classes.description))
    sources = {CorrelationMethod.DUTILLEUL: ["dutilleul", "clifford"], CorrelationMethod.CLIFFORD: ["clifford"]}
    return Findings(
        summary,
        parts,
        [*data.warnings, *result.warnings],
        method,
        ["liebhold", *sources.get((result.check or result).method, [])],
    )


def _origin(model: FieldModel) -> str:
    if not model.is_fitted:
        return tr("given")
    return tr("partly given") if model.has_given_values else tr("fitted")
