"""The warnings of a screening. What holds for many variables is said once."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..algorithms.data.doubts import Doubt
from ..algorithms.data.text import listing
from ..algorithms.limits import LEAST_SITES
from ..algorithms.screening.candidates import Obstacle, Roster, Untested, Variable
from ..algorithms.screening.field_choice import FieldChoice
from ..algorithms.screening.ranking import Screening
from ..translation import tr

_NAMED_VARIABLES = 5
_FIGURES = re.compile(r"\d[\d,.]*")
_NAMES = re.compile("“[^”]*”")


def screen_warnings(result: Screening, roster: Roster, choice: FieldChoice | None) -> list[str]:
    """On what was left out, on the data, and on the tests."""
    warnings = [*_passed_over(choice), *_untested(result.untested), *_remarks(roster.remarks)]
    if roster.with_gaps:
        gaps = tr(
            "Tested only at the sites where they have a value, with neighbors among those: {labels}.",
            labels=_labels(roster.with_gaps),
        )
        warnings.append(gaps)
    return [*warnings, *_on_tests(result), *result.warnings]


def _labels(variables: Sequence[Variable]) -> str:
    shown = ", ".join(variable.label for variable in variables[:_NAMED_VARIABLES])
    more = len(variables) - _NAMED_VARIABLES
    return tr("{shown} and {count:,} more", shown=shown, count=more) if more > 0 else shown


def _passed_over(choice: FieldChoice | None) -> list[str]:
    names = [*choice.ids, *choice.coordinates] if choice else []
    warning = tr(
        "Taken for ids or coordinates, and not screened: {names}. To screen one, choose it among the fields.",
        names=listing(names, 12),
    )
    return [warning] if names else []


def _untested(untested: Sequence[Untested]) -> list[str]:
    """One warning for each kind of reason, with the first variable's own words."""
    reasons = {
        Obstacle.CONSTANT: tr("The value is the same at every site."),
        Obstacle.FEW_SITES: tr("Fewer than {least} sites have a value.", least=LEAST_SITES),
    }
    kinds: dict[tuple[Obstacle, str], list[Untested]] = {}
    for each in untested:
        kinds.setdefault((each.obstacle, _FIGURES.sub("", _NAMES.sub("", each.message))), []).append(each)
    return [
        tr(
            "Not tested: {labels}. {reason}",
            labels=_labels([each.variable for each in alike]),
            reason=alike[0].message or reasons[obstacle],
        )
        for (obstacle, _), alike in kinds.items()
    ]


def _remarks(remarks: Sequence[tuple[str, str]]) -> list[str]:
    """Warnings that differ only in their figures become one, which says where it arose."""
    kinds: dict[str, list[tuple[str, str]]] = {}
    for place, warning in remarks:
        kind = _FIGURES.sub("", warning) + "".join(_NAMES.findall(warning))
        kinds.setdefault(kind, []).append((place, warning))
    return [_merged(alike) for alike in kinds.values()]


def _merged(remarks: Sequence[tuple[str, str]]) -> str:
    first_place, first = remarks[0]
    places = list(dict.fromkeys(place for place, _ in remarks))
    if not first_place:
        return first
    if len({warning for _, warning in remarks}) == 1:
        text = tr("In {places}: {warning}", places=listing(places, 3), warning=first)
    else:
        text = tr("In “{place}”: {warning}", place=first_place, warning=first)
        if places[1:]:
            text = tr("{warning} Likewise in {places}.", warning=text, places=listing(places[1:], 3))
    return Doubt(text) if isinstance(first, Doubt) else text


def _on_tests(result: Screening) -> list[str]:
    warnings = []
    if result.significance.permutations == 0:
        warnings.append(
            tr("Normal p-values find false patterns in rare counts and skewed values. Leave the permutations empty.")
        )
    elif result.tests.is_normal.any():
        warnings.append(
            tr(
                "Permuting so many cells would take many minutes for each band, so the p-values come from the normal "
                "approximation. It is rough for a band in which nearly all cells are equal."
            )
        )
    if result.tests.unresolved:
        warnings.append(
            tr(
                "Verdicts that more draws could change, but that would take hours to settle: {count:,}. Screen fewer "
                "variables at a time.",
                count=result.tests.unresolved,
            )
        )
    described = sum(row.description is not None for row in result.rows)
    if 0 < described < result.significant:
        warnings.append(
            tr(
                "Reach and clusters take long, so they are given for only the strongest {described:,} of the {count:,} "
                "patterns. For more, raise “Patterns to describe” (DESCRIBED).",
                described=described,
                count=result.significant,
            )
        )
    return warnings
