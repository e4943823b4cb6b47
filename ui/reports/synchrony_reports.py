"""The report on synchrony."""

from __future__ import annotations

from ...algorithms.options import Significance
from ...algorithms.structure.synchrony import Synchrony
from ...translation import tr
from ..figures import curves, scatter
from .frame import Findings, Part, Picture, number
from .mantel_reports import mantel_table
from .wording import (
    class_table,
    correction_references,
    data_method,
    number_table,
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
