"""Settings for permutations, significance levels and corrections."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.options import GLOBAL_PERMUTATIONS, Alternative, Correction, Option, Significance
from ...translation import tr
from .settings import Setting, SettingValues, advanced, choice, integer, number, or_automatic

OR_NORMAL = tr(
    "If not set: {usual:,} or as many as the correction needs, or the normal approximation where those would take many "
    "minutes. 0 always uses it.",
    usual=GLOBAL_PERMUTATIONS,
)
AS_NEEDED = tr(
    "If not set: {usual:,} or as many as the correction needs. 0 uses the normal approximation.",
    usual=GLOBAL_PERMUTATIONS,
)
EXACT = tr(
    "Best left empty: the p-values are then exact, or with unequal weights and for local Geary come from as many draws "
    "as the correction needs. A number gives every site that many. 0 uses the normal approximation, which marks false "
    "spots in counts and skewed values."
)
SEED = integer(
    "SEED", tr("Random seed"), tr("The same seed gives the same result on the same data."), Significance.seed
)
ALPHA = number(
    "ALPHA",
    tr("Significance level"),
    tr("A result is significant if its p-value, after any correction, is at most this."),
    Significance.alpha,
    most=1,
)
ALTERNATIVE = choice(
    "ALTERNATIVE",
    tr("Alternative hypothesis"),
    tr(
        "Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it rejects twice as often as "
        "the level says."
    ),
    Alternative,
)


PERMUTATIONS = integer(
    "PERMUTATIONS", tr("Permutations"), tr("More give finer p-values. 0 uses the normal approximation."), most=9_999_999
)
CORRECTION = choice(
    "CORRECTION",
    tr("Correction for multiple tests"),
    tr("With many tests, some pass by luck unless the p-values are adjusted."),
    Correction,
)


def significance_of(values: SettingValues) -> Significance:
    return Significance(
        permutations=values.get(PERMUTATIONS),
        seed=values.get(SEED),
        alternative=values.get(ALTERNATIVE),
        alpha=values.get(ALPHA),
        correction=values.get(CORRECTION),
    )


def permutations(if_unset: str = "") -> Setting[int | None]:
    """With ``if_unset``, which says what then happens, the number is left open."""
    if if_unset:
        return or_automatic(PERMUTATIONS.worded(about=if_unset))
    return replace(PERMUTATIONS, default=GLOBAL_PERMUTATIONS)


def correction(default: Correction, ordered: bool = False) -> Setting[Correction]:
    """Only tests that are ``ordered``, as distance classes are, can take the progressive correction."""
    kinds = [kind for kind in Correction if ordered or kind != Correction.PROGRESSIVE]
    return choice(CORRECTION.name, CORRECTION.label, CORRECTION.about, kinds, default)


def testing(if_unset: str = "", corrected: Correction | None = None) -> list[Setting]:
    corrections = [] if corrected is None else [correction(corrected, corrected == Correction.PROGRESSIVE)]
    return advanced(permutations(if_unset), SEED, ALTERNATIVE, ALPHA, *corrections)


class SignificanceRule(Option):
    OWN = 0, tr("No (recommended)")
    GEODA = 1, tr("As GeoDa")
    ARCGIS = 2, tr("As ArcGIS")


def map_testing(hot_spots: bool = False) -> list[Setting]:
    """For a map of significant sites. What decides the map stays in view."""
    drawn = {CORRECTION.name: Correction.NONE, ALTERNATIVE.name: Alternative.SMALLER_TAIL}
    if hot_spots:
        arcgis = {CORRECTION.name: Correction.NONE, PERMUTATIONS.name: 0}
        its_test = tr("the normal approximation")
    else:
        arcgis = {**drawn, PERMUTATIONS.name: 499}
        its_test = tr("the smaller tail of 499")
    about = tr(
        "GeoDa takes the smaller tail of 999 permutations, and ArcGIS {test}. Neither corrects for multiple tests, so "
        "both mark sites by chance. Choosing one fills in the settings below that you leave open.",
        test=its_test,
    )
    rule = choice("RULE", tr("Test as another program does"), about, SignificanceRule)
    return [
        replace(
            rule, presets={SignificanceRule.GEODA: {**drawn, PERMUTATIONS.name: 999}, SignificanceRule.ARCGIS: arcgis}
        ),
        ALPHA,
        correction(Correction.FDR),
        *advanced(permutations(EXACT), SEED, ALTERNATIVE),
    ]
