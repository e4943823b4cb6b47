"""The report on synchrony."""

from __future__ import annotations

from collections.abc import Sequence

from ..algorithms.lengths import length_text
from ..algorithms.options import Significance
from ..algorithms.phrases import phrased
from ..algorithms.structure.fluctuations import Fluctuations
from ..algorithms.structure.seasons import CycleKind, Season
from ..algorithms.structure.synchrony import Synchrony
from ..algorithms.structure.synchrony_curve import SynchronyCurve
from ..algorithms.structure.synchrony_difference import CurveDifference
from ..translation import tr, trn
from .figures import curves, scales, scatter
from .frame import Findings, Part, Picture, Statement, number, p_text
from .intervals import crossing_row, level_text, limits_table
from .mantel_reports import mantel_table
from .method_phrases import correction_sentence
from .wording import (
    class_table,
    correction_references,
    counted_p_text,
    data_method,
    number_table,
)


def synchrony_findings(
    result: Synchrony, significance: Significance, per_effort: tuple[bool, bool] = (False, False)
) -> Findings:
    """The modified correlogram, the smooth curve, the tables of trials, and the pairs with Mantel's test.

    ``per_effort`` says of each series whether it was divided by an effort.
    """
    unit = result.table.classes.unit
    x_label = curves.distance_label(unit)
    lines = curves.lines_of(result.table, result.trial_mean, result.tests.significant, spread=result.trial_sd)
    panel = curves.Panel(tr("Mean correlation"), 0, lines)
    caption = tr("Modified correlogram: the mean and standard deviation of the trial means.")
    parts: list[Part] = [Picture(lambda: curves.correlograms([panel], x_label), caption)]
    if result.difference:
        parts += _difference_parts(result, result.difference, significance.alpha)
    if result.curve:
        parts += _curve_parts(result.curve, unit, significance.alpha)
    parts += _trial_tables(result)
    caption = tr("Pairs of sites, or a random 3,000 of them.")
    parts.append(Picture(lambda: scatter.scatter_with_line(*result.scatter, x_label, tr("Correlation")), caption))
    if result.mantel:
        parts.append(mantel_table(result.mantel))
    sentences = [
        _summary(result, significance.alpha),
        _difference_sentence(result, significance.alpha),
        _effort_sentence(per_effort, result.series.is_cross),
        *_preparation_sentences(result.fluctuations),
    ]
    return Findings(
        " ".join(filter(None, sentences)),
        parts,
        [*result.series.sample.warnings, *result.fluctuations.warnings, *result.warnings],
        _method(result, significance),
        [
            "koenig",
            "mantel",
            "bjornstad",
            *(["kunsch"] if result.difference else []),
            *correction_references(significance),
        ],
    )


def _effort_sentence(per_effort: tuple[bool, bool], is_cross: bool) -> str:
    first, second = per_effort
    if first and (second or not is_cross):
        return tr("Values are per unit of effort.")
    if first:
        return tr("Only the first series is per unit of effort.")
    return tr("Only the second series is per unit of effort.") if second else ""


def _preparation_sentences(fluctuations: Fluctuations) -> list[str]:
    sentences = []
    cycles = _cycles_text(fluctuations.seasons)
    if fluctuations.removed_seasons:
        removed = tr(
            "The series have a season ({cycles}), which was removed: this is about departures from what is usual at "
            "each site and time.",
            cycles=cycles,
        )
        sentences.append(removed)
    elif fluctuations.seasons:
        left_in = tr(
            "The series have a season ({cycles}), which was left in and can look like synchrony by itself. DESEASON "
            "removes it.",
            cycles=cycles,
        )
        sentences.append(left_in)
    if fluctuations.preparation.prewhiten:
        sentences.append(tr("What each value carries over from the one before was removed (prewhitening)."))
    return sentences


def _cycles_text(seasons: Sequence[Season]) -> str:
    return ", ".join(map(_cycle_text, seasons))


def _cycle_text(season: Season) -> str:
    return {
        CycleKind.DAY: tr("a daily cycle"),
        CycleKind.WEEK: tr("a weekly cycle"),
        CycleKind.YEAR: tr("a yearly cycle"),
        CycleKind.STEPS: tr("a cycle of {count} steps", count=round(season.cycle.steps)),
    }[season.cycle.kind]


def _difference_sentence(result: Synchrony, alpha: float) -> str:
    difference = result.difference
    if not difference:
        return ""
    if not difference.differs(alpha):
        return tr(
            "There is no clear evidence that one is more synchronous than the other ({p}).", p=p_text(difference.p)
        )
    at = difference.clearest
    unit = result.table.classes.unit
    return tr(
        "Their own curves of synchrony differ ({p}), most clearly for sites about {distance} apart, which correlate by "
        "{first} in the first series and by {second} in the second.",
        p=p_text(difference.p),
        distance=length_text(float(f"{result.table.distance[at]:.2g}"), unit),
        first=number(difference.first[at]),
        second=number(difference.second[at]),
    )


def _difference_parts(result: Synchrony, difference: CurveDifference, alpha: float) -> list[Part]:
    table = result.table
    own = {tr("First series"): difference.first, tr("Second series"): difference.second}
    differs = difference.differing(alpha)
    lines = [curves.Line(name, table.distance, r, differs, table.unreliable) for name, r in own.items()]
    panel = curves.Panel(tr("Mean correlation"), 0, lines)
    caption = tr("Each series' own synchrony. A class is marked as significant where the two differ.")
    columns = {
        tr("To ({unit})", unit=table.classes.unit): table.upper,
        **own,
        "t": difference.t,
        tr("Adjusted p"): difference.adjusted,
    }
    note = tr(
        "Mean correlations among {sites:,} sites. t tests their difference, by a jackknife over {blocks} blocks of "
        "time, with Holm's correction.",
        sites=difference.sites,
        blocks=difference.blocks,
    )
    return [
        Picture(lambda: curves.correlograms([panel], curves.distance_label(table.classes.unit)), caption),
        number_table(tr("The two series compared"), columns, note),
    ]


def _trial_tables(result: Synchrony) -> list[Part]:
    table = result.table
    tests = result.tests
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
        tr("Sign p"): result.sign_tests.p,
        tr("Adjusted sign p"): result.sign_tests.adjusted,
    }
    note = tr(
        "z is the trial mean over its SD. The sign test counts the trials in which positive correlations do not "
        "outnumber negative ones."
    )
    return [class_table(tr("Classes"), table, trials), number_table(tr("Tests"), both_tests, note)]


def _method(result: Synchrony, significance: Significance) -> list[Statement]:
    test = tr(
        "Trials that use each site once, seed {seed}; {tails}; significance level {alpha:g}; correction: {correction}",
        seed=significance.seed,
        tails=tr("two-tailed") if result.series.is_cross else tr("one-tailed"),
        alpha=significance.alpha,
        correction=significance.correction.label,
    )
    phrase = tr(
        "{tails} tests at α = {alpha:g}, on random trials that use each site once, seed {seed}. {correction}",
        seed=significance.seed,
        tails=tr("two-tailed") if result.series.is_cross else tr("one-tailed"),
        alpha=significance.alpha,
        correction=correction_sentence(significance.correction),
    )
    statistic = tr("Pearson's r over the times that two sites share, out of {count}", count=len(result.series.times))
    method = [
        (tr("Statistic"), statistic),
        *data_method(result.series.sample),
        (tr("Classes"), result.table.classes.description),
        (tr("Test"), phrased(test, phrase.strip())),
    ]
    for season in result.fluctuations.removed_seasons:
        removal = trn(
            "Removed at each site: {cycle}, with {count} harmonic",
            "Removed at each site: {cycle}, with {count} harmonics",
            season.harmonics,
            cycle=_cycle_text(season),
        )
        method.append((tr("Season"), removal))
    if result.curve:
        smoothing = tr(
            "A cubic spline of all pairs' correlations, with {degrees:.3g} degrees of freedom, and "
            "{count:,} bootstrap samples of the sites",
            degrees=result.curve.degrees_of_freedom,
            count=result.curve.bootstraps,
        )
        method.append((tr("Smooth curve"), smoothing))
    return method


def _summary(result: Synchrony, alpha: float) -> str:
    tests = result.tests
    total = len(result.table.rows)
    values = {"r": number(result.mean_r), "found": int(tests.significant.sum())}
    if result.series.is_cross and not tests.is_significant:
        return tr(
            "There is no clear evidence that the two series correlate with each other at any distance. Their mean "
            "correlation over all pairs is {r}.",
            **values,
        )
    if not tests.is_significant:
        return tr(
            "There is no clear evidence of synchrony at any distance. The mean correlation over all pairs is {r}.",
            **values,
        )
    if result.series.is_cross:
        return trn(
            "The two series correlate by {r} on average, significantly so in {found} of {count} distance class.",
            "The two series correlate by {r} on average, significantly so in {found} of {count} distance classes.",
            total,
            **values,
        )
    if tests.reach is None:
        return trn(
            "The nearest sites are not significantly synchronous. The mean correlation is {r}, and significant in "
            "{found} of {count} class.",
            "The nearest sites are not significantly synchronous. The mean correlation is {r}, and significant in "
            "{found} of {count} classes.",
            total,
            **values,
        )
    mean = tr("The mean correlation over all pairs is {r}.", **values)
    return " ".join(filter(None, [_reach_sentence(result, tests.reach), mean, _decline(result, alpha)]))


def _reach_sentence(result: Synchrony, reach: float) -> str:
    unit = result.table.classes.unit
    if result.reaches_farthest_pair:
        return tr(
            "Sites rise and fall together at every distance, up to the farthest pair, {distance} apart. Synchrony may "
            "reach beyond the study area.",
            distance=length_text(result.farthest, unit),
        )
    if result.reaches_last_class:
        return tr(
            "Sites up to at least {reach} apart rise and fall together; no farther pairs were tested.",
            reach=length_text(reach, unit),
        )
    return tr("Sites up to {reach} apart rise and fall together.", reach=length_text(reach, unit))


def _decline(result: Synchrony, alpha: float) -> str | None:
    mantel = result.mantel
    local_reach = result.curve.local_reach if result.curve else None
    if not (mantel and local_reach and result.declines_with_distance(alpha)):
        return None
    return tr(
        "Correlation falls with distance ({p}), and reaches that mean at about {distance}.",
        p=counted_p_text(mantel.p, len(mantel.null)),
        distance=length_text(float(f"{local_reach:.2g}"), result.table.classes.unit),
    )


def _curve_parts(curve: SynchronyCurve, unit: str, alpha: float) -> list[Part]:
    caption = tr(
        "Spline correlogram, not centred, with its pointwise {level} bootstrap envelope. Where it lies above the "
        "regional mean, sites share more than the whole region does.",
        level=level_text(alpha),
    )
    rows = [
        (tr("Regional mean"), curve.regional, *curve.regional_interval),
        (tr("Correlation at distance 0"), curve.correlation[0], *curve.envelope[:, 0]),
        crossing_row(tr("Above the regional mean up to"), curve.local_reach, curve.local_reach_interval, unit),
        crossing_row(tr("First crossing of 0"), curve.x_intercept, curve.x_interval, unit),
    ]
    return [
        Picture(lambda: scales.synchrony_curve(curve, unit), caption),
        limits_table(tr("Smooth curve"), rows, alpha),
    ]
