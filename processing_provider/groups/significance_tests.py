"""Permutations, significance levels and corrections."""

from __future__ import annotations

from ...algorithms import options
from ...algorithms.options import Correction, Significance
from ...translation import tr
from ..parameters import (
    Parameter,
    advanced,
    choice,
    integer,
    number,
)
from ..run import Run


def seed() -> Parameter:
    return integer(
        "SEED", tr("Random seed"), tr("The same seed gives the same result on the same data."), options.DEFAULT_SEED
    )


def alpha() -> Parameter:
    return number(
        "ALPHA",
        tr("Significance level"),
        tr("A result is significant if its p-value, after any correction, is at most this."),
        0.05,
        most=1,
    )


def alternative() -> Parameter:
    about = tr(
        "Positive or negative tests one direction only. Smaller tail is GeoDa's rule; it rejects twice as often as "
        "the level says."
    )
    return choice("ALTERNATIVE", tr("Alternative hypothesis"), about, options.Alternative)


def correction(default: Correction, ordered: bool = True) -> Parameter:
    kinds = [kind for kind in Correction if ordered or kind != Correction.PROGRESSIVE]
    return choice(
        "CORRECTION",
        tr("Correction for multiple tests"),
        tr("With many tests, some pass by luck unless the p-values are adjusted."),
        kinds,
        default,
    )


OR_NORMAL = tr(
    "If not set: {usual:,} or as many as the correction needs, or the normal approximation where those would take many "
    "minutes. 0 always uses it.",
    usual=options.GLOBAL_PERMUTATIONS,
)
AS_NEEDED = tr(
    "If not set: {usual:,} or as many as the correction needs. 0 uses the normal approximation.",
    usual=options.GLOBAL_PERMUTATIONS,
)
EXACT = tr(
    "Best left empty: the p-values are then exact, or with unequal weights and for local Geary come from as many draws "
    "as the correction needs. A number gives every site that many. 0 uses the normal approximation, which marks false "
    "spots in counts and skewed values."
)


def testing(if_unset: str = "", corrected: Correction | None = None, ordered: bool = False) -> list[Parameter]:
    """With ``if_unset``, which says what then happens, the number of permutations is left open."""
    count = integer(
        "PERMUTATIONS",
        tr("Permutations"),
        if_unset or tr("More give finer p-values. 0 uses the normal approximation."),
        None if if_unset else options.GLOBAL_PERMUTATIONS,
        most=9_999_999,
    )
    return advanced(
        count, seed(), alternative(), alpha(), *([] if corrected is None else [correction(corrected, ordered)])
    )


def significance(run: Run) -> Significance:
    return Significance(
        run.integer("PERMUTATIONS"),
        run.count("SEED"),
        run.choice("ALTERNATIVE", options.Alternative),
        run.amount("ALPHA"),
        run.choice("CORRECTION", Correction),
    )
