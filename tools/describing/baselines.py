"""Settings for what cases are compared with."""

from __future__ import annotations

from ...translation import tr
from .settings import Setting, fields, for_vectors, only_if, optional_field, text
from .variables import POPULATION

STRATA = fields(
    "STRATA",
    tr("Strata, such as age and sex"),
    tr(
        "For a layer with a row for each district and stratum. A district's rows are summed, and its expected cases "
        "come from each stratum's overall rate."
    ),
)
CASE_FIELD = optional_field(
    "CASE_FIELD",
    tr("Field that tells cases from controls"),
    tr(
        "Compares the events of one category with all the others: cases with controls, one crime with another, or one "
        "year with another."
    ),
)
CASE_CATEGORY = text("CATEGORY", tr("Value that marks a case"), tr("For 0 and 1, or yes and no, it can stay empty."))


def cases_and_controls() -> list[Setting]:
    category = only_if(lambda values: values[CASE_FIELD], tr("no field tells cases from controls"), CASE_CATEGORY)
    return for_vectors(CASE_FIELD, *category)


def strata(population: Setting = POPULATION) -> list[Setting]:
    return only_if(lambda values: values[population], tr("no population is given"), STRATA)
