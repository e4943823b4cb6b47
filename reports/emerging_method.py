"""The method of emerging hot spots: each row as the table gives it, and as the methods paragraph does."""

from __future__ import annotations

from ..algorithms.change.emerging import Emerging
from ..algorithms.options import PatternRule, StepReference
from ..algorithms.phrases import phrased
from ..translation import tr, trn
from .frame import Statement, p_text
from .wording import significance_method


def step_method(result: Emerging, window: int) -> list[Statement]:
    """The test of each step, and how the steps become a pattern. ``window`` counts the earlier steps pooled."""
    how = tr("{test}, corrected over all sites and steps", test=result.test.description)
    return [
        (tr("Time steps"), result.test.steps.description),
        (tr("Statistic"), _statistic(result.test.reference, window)),
        significance_method(result.significance, 0, how),
        (tr("Trend"), _trend(result.serial_correlation)),
        (tr("Patterns"), _patterns(result.rule)),
    ]


def change_method(result: Emerging) -> list[Statement]:
    """The tests of surges and seasons. One that was not made is left out of the paragraph."""
    return [(tr("Surges"), _surges(result)), (tr("Season"), _season(result))]


def _statistic(reference: StepReference, window: int) -> str:
    pooled = trn(", pooled with {count} earlier step", ", pooled with {count} earlier steps", window) if window else ""
    maps = tr("that step's own map") if reference == StepReference.EACH_STEP else tr("the maps of all the steps")
    return phrased(
        tr("Getis-Ord Gi* of each site and step{pooled}. {reference}", pooled=pooled, reference=reference.label),
        tr("Getis-Ord Gi* for each site and time step{pooled}, judged against {maps}", pooled=pooled, maps=maps),
    )


def _trend(serial_correlation: float) -> str:
    return tr(
        "The Mann-Kendall test of the single steps, with corrections for ties and continuity, allowing for a serial "
        "correlation of {correlation:.2f}. These tests were corrected together, over the lasting spots",
        correlation=serial_correlation,
    )


def _patterns(rule: PatternRule) -> str:
    if rule == PatternRule.TESTED:
        return tr(
            "The categories of ArcGIS's Emerging Hot Spot Analysis. A category that implies change was given only "
            "where the later steps differed significantly from the earlier ones, corrected over all sites. Other spots "
            "were called persistent if they lasted, and otherwise sporadic"
        )
    return tr(
        "The categories and rules that ArcGIS documents for its Emerging Hot Spot Analysis; ArcGIS itself was not run "
        "to compare. The last step decided between hot and cold, and a spot was given the first category that fitted, "
        "in the order lasting, oscillating, new, consecutive and sporadic"
    )


def _surges(result: Emerging) -> str:
    table = result.test.table
    if table is None:
        return phrased(tr("Not tested, as the values are not counts, or vary much more or less than counts do"), "")
    test = tr(
        "Each step's count against those of the earlier steps, given the steps' totals, for each site alone and with "
        "its neighbors. These tests were corrected over the steps, and then over the sites"
    )
    if table.dispersion <= 1:
        return test
    return tr(
        "{test}. The tests of surges and of change allowed for overdispersion: a typical site's counts had {times:.2g} "
        "times the variance expected by chance, and busier sites were allowed more",
        test=test,
        times=table.dispersion,
    )


def _season(result: Emerging) -> str:
    if result.season is None:
        return phrased(tr("Not tested, as that needs about two years, in steps of half a year or less"), "")
    return tr(
        "An F test of differences among the times of year, allowing for a linear trend, both for the whole map ({p}) "
        "and for each recurring spot. The spots' tests were corrected together",
        p=p_text(result.season.p),
    )
