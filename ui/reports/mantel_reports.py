"""Reports on statistics of site-by-site matrices."""

from __future__ import annotations

from ...algorithms.neighbors.network import Data
from ...algorithms.options import Correlation, Significance
from ...algorithms.structure.mantel import MantelCorrelogram, MantelResult
from ...algorithms.structure.synchrony import Synchrony
from ...translation import tr
from ..figures import curves, scatter
from .correlogram_reports import class_method, reach_summary, tests_columns
from .frame import Findings, Part, Picture, Table, number
from .wording import (
    class_table,
    correction_references,
    counted_p_text,
    data_method,
    independence_method,
    number_table,
    significance_method,
)


def mantel_correlogram_findings(
    result: MantelCorrelogram, correlation: Correlation, significance: Significance
) -> Findings:
    table, tests, data = result.table, result.tests, result.pairs.data
    panel = curves.Panel(tr("Mantel r"), 0, curves.lines_of(table, tests.statistic, tests.significant))
    caption = tr("Mantel correlogram. Above 0, the sites of a class are more alike than the other pairs.")
    parts: list[Part] = [
        Picture(lambda: curves.correlograms([panel], curves.distance_label(table.classes.unit)), caption),
        class_table(tr("Classes"), table, tests_columns(tr("Mantel r"), tests)),
    ]
    statistic = tr(
        "{correlation} correlation of class membership with {matrix}, sign reversed",
        correlation=correlation.label,
        matrix=result.description,
    )
    method = class_method(statistic, data, table, significance, result.permutations)
    references = ["oden1986", "legendre", *correction_references(significance)]
    return Findings(
        reach_summary(tr("the variables compared"), table, tests),
        parts,
        [*data.warnings, *result.warnings],
        method,
        references,
    )


def mantel_findings(result: MantelResult, data: Data, correlation: Correlation, significance: Significance) -> Findings:
    first, second, *control = result.descriptions
    values = {
        "first": first,
        "second": second,
        "r": number(result.statistic),
        "p": counted_p_text(result.p, len(result.null), significance.alternative),
    }
    p, test = result.p, result.independence
    if test:
        p, shown = test.p, counted_p_text(test.p, len(result.null) or test.draws, significance.alternative)
        values["p"] = tr("{p} allowing for each one's own autocorrelation", p=shown)
    values["control"] = tr(", holding {control} fixed", control=control[0]) if control else ""
    if p > significance.alpha:
        summary = tr(
            "There is no clear evidence that {first} changes with {second}{control} (Mantel r = {r}, {p}).", **values
        )
    elif result.statistic > 0:
        summary = tr("Between sites, {first} grows with {second}{control} (Mantel r = {r}, {p}).", **values)
    else:
        summary = tr("Between sites, {first} falls with {second}{control} (Mantel r = {r}, {p}).", **values)
    x_label = curves.distance_label(data.ruler.unit) if second == tr("distance") else tr("Second dissimilarity")
    parts: list[Part] = [
        Picture(
            lambda: scatter.scatter_with_line(*result.scatter, x_label, tr("Dissimilarity")),
            tr("Pairs of sites, or a random 3,000 of them."),
        )
    ]
    if len(result.null) and not test:
        parts.append(
            Picture(
                lambda: scatter.null_distribution(result.null, result.statistic, tr("Mantel r"), tr("Permutations")),
                tr("The statistic with the sites of the first matrix shuffled, and as observed."),
            )
        )
    parts.append(mantel_table(result))
    statistic = tr("Statistic"), tr("{correlation} correlation between the matrices", correlation=correlation.label)
    method = [statistic, *data_method(data), significance_method(significance, len(result.null))]
    method += [independence_method(test)] if test else []
    return Findings(
        summary,
        parts,
        [*data.warnings, *result.warnings],
        method,
        ["mantel", "legendre", *["smouse"] * len(control), *["wagner"] * bool(test)],
    )


def synchrony_findings(result: Synchrony, significance: Significance) -> Findings:
    table, tests, sample = result.table, result.tests, result.series.sample
    values = {
        "r": number(result.mean_r),
        "count": int(tests.significant.sum()),
        "total": len(table.rows),
        "unit": table.classes.unit,
    }
    reach = tests.reach
    if not tests.is_significant:
        summary = tr(
            "There is no clear evidence of synchrony at any distance. The mean correlation over all pairs is {r}.",
            **values,
        )
    elif result.series.is_cross:
        summary = tr(
            "The two series correlate by {r} on average, significantly so in {count} of {total} distance classes.",
            **values,
        )
    elif reach is None:
        summary = tr(
            "The nearest sites are not significantly synchronous. The mean correlation is {r}, and {count} of {total} "
            "classes are significant.",
            **values,
        )
    else:
        summary = tr(
            "Sites up to {reach} {unit} apart rise and fall together. The mean correlation over all pairs is {r}.",
            reach=number(reach),
            **values,
        )
    panel = curves.Panel(
        tr("Mean correlation"), 0, curves.lines_of(table, result.trial_mean, tests.significant, spread=result.trial_sd)
    )
    x_label = curves.distance_label(table.classes.unit)
    trials = {
        tr("Mean r"): tests.statistic,
        tr("Trials"): result.trials,
        tr("Trial mean"): result.trial_mean,
        tr("Trial SD"): result.trial_sd,
    }
    both_tests = {
        tr("To ({unit})", unit=table.classes.unit): table.upper,
        "z": tests.z,
        "p": tests.p,
        tr("Adjusted p"): tests.adjusted,
    }
    both_tests.update({tr("Sign p"): result.sign_tests.p, tr("Adjusted sign p"): result.sign_tests.adjusted})
    note = tr(
        "z is the trial mean over its SD. The sign test counts the trials in which positive correlations do not "
        "outnumber negative ones."
    )
    parts: list[Part] = [
        Picture(
            lambda: curves.correlograms([panel], x_label),
            tr("Modified correlogram: the mean and standard deviation of the trial means."),
        ),
        class_table(tr("Classes"), table, trials),
        number_table(tr("Tests"), both_tests, note),
        Picture(
            lambda: scatter.scatter_with_line(*result.scatter, x_label, tr("Correlation")),
            tr("Pairs of sites, or a random 3,000 of them."),
        ),
    ]
    parts += [mantel_table(result.mantel)] if result.mantel else []
    test = tr(
        "Trials that use each site once, seed {seed}; {tails}; significance level {alpha:g}; correction: {correction}",
        seed=significance.seed,
        tails=tr("two-tailed") if result.series.is_cross else tr("one-tailed"),
        alpha=significance.alpha,
        correction=significance.correction.label,
    )
    statistic = tr("Pearson's r over the times that two sites share, out of {count}", count=len(result.series.times))
    method = [
        (tr("Statistic"), statistic),
        *data_method(sample),
        (tr("Classes"), table.classes.description),
        (tr("Test"), test),
    ]
    return Findings(
        summary,
        parts,
        [*sample.warnings, *result.warnings],
        method,
        ["koenig", "mantel", *correction_references(significance)],
    )


def mantel_table(result: MantelResult) -> Table:
    header = (tr("Mantel r"), "z", tr("Normal p"), tr("Permutation p"), tr("Permutations"), tr("Sites"))
    row = (result.statistic, result.z_score, result.p_value, result.p_permutation, len(result.null), result.n)
    note = tr("These p-values take the sites as interchangeable, so two patchy sets pass them though unrelated.")
    return Table(tr("Mantel test"), header, [row], note if result.independence else "", text_columns=())
