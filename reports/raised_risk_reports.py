"""Says where the smoothed risk is raised, and by how much."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..algorithms.data.place_names import PlaceNames
from ..algorithms.data.text import listing
from ..algorithms.lengths import amount_text
from ..algorithms.models.count_regression import CountRegression
from ..algorithms.models.raised_risk import RaisedArea, risk_varies
from ..algorithms.options import Family
from ..translation import tr, trn
from .effect_sentences import interval_level
from .frame import Table
from .places import part_of_map

_SPOKEN_AREAS = 3
_SPOKEN_NAMES = 4
_LISTED_AREAS = 30
_LISTED_NAMES = 12


def raised_risk_sentences(result: CountRegression, areas: Sequence[RaisedArea], names: PlaceNames) -> list[str]:
    """How many sites are raised, then the areas with the greatest excess."""
    values = {"risk": _risk_name(result), "overall": _overall_name(result)}
    if not areas:
        if risk_varies(result):
            return [tr("The {risk} varies, but no single site is clearly above {overall}.", **values)]
        if not result.chosen.spatial_count and result.chosen.rank == 1:
            return [tr("This model gives every site the same {risk}, so it cannot show a raised one.", **values)]
        return [tr("Nowhere is the {risk} clearly above {overall}.", **values)]
    count = sum(len(area.sites) for area in areas)
    opening = trn(
        "The smoothed {risk} is above {overall} at {sites:,} of the {n:,} sites.",
        "The smoothed {risk} is above {overall} at {sites:,} of the {n:,} sites, in {count:,} areas.",
        len(areas),
        sites=count,
        n=result.design.sample.n,
        **values,
    )
    return [opening, *(_area_sentence(area, names) for area in _spoken(result, areas))]


def _spoken(result: CountRegression, areas: Sequence[RaisedArea]) -> list[RaisedArea]:
    """The first, and the one that holds the highest site. After the predictors' effects there is room for fewer."""
    most = _SPOKEN_AREAS if len(result.design.terms) == 1 else 1
    peak = np.argmax(result.risk[[area.sites[0] for area in areas]])
    return [area for index, area in enumerate(areas) if index < most or index == peak]


def raised_risk_tables(result: CountRegression, areas: Sequence[RaisedArea], names: PlaceNames) -> list[Table]:
    """A row for each area, if there are any."""
    rows = [
        (_places(names, area, _LISTED_NAMES), len(area.sites), area.observed, area.expected, area.ratio)
        for area in areas[:_LISTED_AREAS]
    ]
    header = tr("Where"), tr("Sites"), tr("Observed"), tr("Expected"), tr("Smoothed ratio")
    note = tr(
        "Neighboring sites whose {level} interval lies above the overall level, by their excess. The ratio is the "
        "smoothed count over the expected one.",
        level=interval_level(result),
    )
    if len(areas) > _LISTED_AREAS:
        note += " " + tr("Only the first {count} are listed.", count=_LISTED_AREAS)
    return [Table(tr("Where the risk is raised"), header, rows, note)] if rows else []


def _risk_name(result: CountRegression) -> str:
    design = result.design
    if result.counts.family == Family.BINOMIAL:
        return tr("probability of “{name}”", name=design.response_name)
    if design.exposure_name:
        return tr("rate of “{name}” per “{exposure}”", name=design.response_name, exposure=design.exposure_name)
    return tr("count of “{name}”", name=design.response_name)


def _overall_name(result: CountRegression) -> str:
    strata = result.design.strata
    return tr("the level expected from {names}", names=listing(strata)) if strata else tr("the map's average")


def _area_sentence(area: RaisedArea, names: PlaceNames) -> str:
    return tr(
        "It is {ratio} times that level {where} ({observed} observed, {expected} expected).",
        ratio=amount_text(area.ratio, 2 + int(np.clip(-np.log10(area.ratio - 1), 0, 3))),  # never “1”
        where=_places(names, area, _SPOKEN_NAMES),
        observed=_count_text(area.observed),
        expected=_count_text(area.expected),
    )


def _count_text(count: float) -> str:
    return f"{count:,.0f}" if count >= 100 else amount_text(count)


def _places(names: PlaceNames, area: RaisedArea, most: int) -> str:
    """The sites' names, or else the part of the map and the highest site's row."""
    if labels := names.labels(area.sites):
        return tr("in {names}", names=listing(labels, most))
    peak = int(area.sites[0])
    values = {"row": names.of(peak), "part": part_of_map(names.sample, names.sample.xy[peak])}
    return trn("at {row}, {part}", "at {count:,} sites that peak at {row}, {part}", len(area.sites), **values)
