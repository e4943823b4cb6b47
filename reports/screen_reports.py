"""The finding, figures and table of a screening."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..algorithms.data.sample import Sample
from ..algorithms.data.text import listing
from ..algorithms.lengths import amount_text, length_text
from ..algorithms.options import Alternative, Correction
from ..algorithms.screening.candidates import Roster
from ..algorithms.screening.field_choice import FieldChoice
from ..algorithms.screening.ranking import Screened, Screening
from ..translation import tr, trn
from .figures import curves, value_maps
from .figures.preview import Preview
from .frame import Findings, Part, Picture, Statement, Table, p_text
from .screen_warnings import screen_warnings
from .wording import correction_references, number_table, sentences, significance_method

_NAMED_PATTERNS = 3
_LISTED_ROWS = 100


@dataclass(frozen=True)
class ScreenedSource:
    """The layer or raster that was screened. ``choice`` is None unless the fields were chosen for the user."""

    name: str
    roster: Roster
    is_raster: bool = False
    choice: FieldChoice | None = None


def screen_findings(result: Screening, source: ScreenedSource, mapped: Sequence[Sample | Preview]) -> Findings:
    """``mapped`` has the values of each pattern that is shown."""
    return Findings(
        summary=sentences(_verdict(result, source), _untested_sentence(result)),
        parts=[*_pictures(result, mapped), _ranking(result, source)],
        warnings=screen_warnings(result, source.roster, source.choice),
        method=_method(result, source),
        references=["moran", "cliff", "besag1991", "anselin1995", *correction_references(result.significance)],
    )


def _is_one_field_by_groups(result: Screening) -> bool:
    variables = [row.variable for row in result.rows]
    return variables[0].group is not None and len({variable.field for variable in variables}) == 1


def _label(result: Screening, row: Screened) -> str:
    return listing([row.variable.group]) if _is_one_field_by_groups(result) else row.variable.label


def _names(result: Screening, row: Screened) -> list[str]:
    """Of its field and its group, as far as a figure needs them."""
    field = "" if _is_one_field_by_groups(result) else row.variable.field
    return [name for name in (field, row.variable.group) if name]


def _verdict(result: Screening, source: ScreenedSource) -> str:
    if len(result.rows) == 1:
        return _lone_verdict(result.rows[0], result)
    first = result.rows[0].variable
    count = len(result.rows)
    subject = tr("A spatial pattern shows")
    if _is_one_field_by_groups(result):
        subject = tr("A spatial pattern of “{field}” shows", field=first.field)
        tested = tr("{count:,} groups", count=count)
    elif first.group is not None:
        tested = tr("{count:,} combinations of field and group", count=count)
    else:
        tested = tr("{count:,} bands", count=count) if source.is_raster else tr("{count:,} fields", count=count)
    opening = tr(
        "{subject} in {share} the {tested}, {allowing}.",
        subject=subject,
        share=_share(result.significant, count),
        tested=tested,
        allowing=_allowance(result),
    )
    if not result.significant:
        return sentences(opening, _near_misses(result))
    return sentences(opening, _strongest(result), _unlike(result))


def _share(significant: int, count: int) -> str:
    if significant == count:
        return tr("each of")
    return tr("{count:,} of", count=significant) if significant else tr("none of")


def _allowance(result: Screening) -> str:
    if result.significance.correction != Correction.NONE:
        return tr("allowing for the number of tests")
    sides = 2 if result.significance.alternative == Alternative.SMALLER_TAIL else 1
    expected = amount_text(sides * result.significance.alpha * len(result.rows), 2)
    return tr("with no correction for the number of tests, so that chance alone would give {count}", count=expected)


def _lone_verdict(row: Screened, result: Screening) -> str:
    label = row.variable.label
    if not row.is_significant:
        figures = tr("Moran's I = {i}, {p}", i=amount_text(row.moran_i, 2), p=p_text(row.p))
        return tr("No spatial pattern shows in {label} ({figures}).", label=label, figures=figures)
    how = tr("neighbors are alike") if result.alike else tr("neighbors differ")
    return tr("A spatial pattern shows in {label}: {how} ({figures}).", label=label, how=how, figures=_figures(row))


def _near_misses(result: Screening) -> str:
    if not result.passing_alone:
        return ""
    return tr("Tested one at a time, {count:,} would pass; the table has their p-values.", count=result.passing_alone)


def _figures(row: Screened) -> str:
    moran = tr("Moran's I = {i}", i=amount_text(row.moran_i, 2))
    if row.description is None or row.reach is None or not row.is_alike:
        return moran
    reach = length_text(row.reach, row.description.curve.table.classes.unit)
    return tr("{moran}, alike up to {reach} apart", moran=moran, reach=reach)


def _strongest(result: Screening) -> str:
    if not result.alike:
        return ""
    first, *others = result.alike[:_NAMED_PATTERNS]
    words = {"label": _label(result, first), "figures": _figures(first)}
    if not others:
        return tr("Neighbors are alike in {label} ({figures}).", **words)
    following = [f"{_label(result, row)} ({amount_text(row.moran_i, 2)})" for row in others]
    return tr(
        "Neighbors are most alike in {label} ({figures}), then in {others}.",
        others=tr(" and ").join(following),
        **words,
    )


def _unlike(result: Screening) -> str:
    if not result.unlike:
        return ""
    return trn(
        "In {label}, neighbors differ more than chance would make them ({figures}).",
        "In {count:,} of the patterns, neighbors differ more than chance would make them, most in {label} ({figures}).",
        len(result.unlike),
        label=_label(result, result.unlike[0]),
        figures=_figures(result.unlike[0]),
    )


def _untested_sentence(result: Screening) -> str:
    count = len(result.untested)
    return tr("Another {count:,} could not be tested; the warnings say why.", count=count) if count else ""


def _pictures(result: Screening, mapped: Sequence[Sample | Preview]) -> list[Part]:
    if not mapped:
        return []
    titles = [[*_names(result, row), f"I = {amount_text(row.moran_i, 2)}"] for row, _ in result.shown]
    return [
        Picture(
            lambda: value_maps.small_maps(mapped, titles),
            tr("The strongest patterns. Each map's colours span the 1st to 99th percentile of its own values."),
        ),
        Picture(
            partial(_correlograms, result),
            tr("Their correlograms, each with its own distance classes. Filled markers lie within the reach."),
        ),
    ]


def _correlograms(result: Screening) -> object:
    lines = [
        curves.Line(
            name=", ".join(_names(result, row)),
            distance=found.curve.table.distance,
            values=found.curve.moran_i,
            significant=found.curve.table.upper <= (found.curve.reach or 0),
            unreliable=found.curve.table.unreliable,
        )
        for row, found in result.shown
    ]
    unit = result.shown[0][1].curve.table.classes.unit
    meanings = (tr("Within the reach"), tr("Beyond it"))
    return curves.correlograms([curves.Panel(tr("Moran's I"), 0.0, lines)], curves.distance_label(unit), meanings)


def _ranking(result: Screening, source: ScreenedSource) -> Table:
    columns = result.columns()
    unit = next((row.description.curve.table.classes.unit for row in result.rows if row.description), None)
    titles = {"field": tr("Band") if source.is_raster else tr("Field")}
    if result.rows[0].variable.group is not None:
        titles["group"] = tr("Group")
    titles.update(n=tr("Sites"), moran_i=tr("Moran's I"), z="z", p="p", padj=tr("Adjusted p"))
    note = ""
    if unit is not None:
        titles.update(reach=tr("Reach ({unit})", unit=unit), high=tr("In high clusters"), low=tr("In low clusters"))
        note = tr(
            "Only patterns have a reach and counts of sites in clusters. A pattern has no reach if no distance class "
            "is significantly alike, and no clusters if no single site is significant."
        )
    shown = {title: columns[name].tolist() for name, title in titles.items()}
    return number_table(tr("Ranking"), shown, note, _LISTED_ROWS)


def _method(result: Screening, source: ScreenedSource) -> list[Statement]:
    sizes = [row.variable.n for row in result.rows]
    sites = f"{min(sizes):,}"
    if min(sizes) < max(sizes):
        sites = tr("{least:,} to {most:,}", least=min(sizes), most=max(sizes))
    method = [
        (tr("Sites used"), tr("{sites} sites in “{name}”", sites=sites, name=source.name)),
        (tr("Distances"), _usual(source.roster.distances)),
        (tr("Neighbors"), _usual(source.roster.neighbors)),
        significance_method(result.significance, result.significance.permutations or 0, _how_tested(result)),
    ]
    if source.choice and source.choice.not_numeric:
        method.append((tr("Fields that hold no numbers"), listing(source.choice.not_numeric, 20)))
    return method


def _usual(descriptions: Sequence[str]) -> str:
    if len(set(descriptions)) == 1:
        return descriptions[0]
    return tr("Chosen for each set of sites. For the first: {description}", description=descriptions[0])


def _how_tested(result: Screening) -> str:
    tests = result.tests
    if result.significance.permutations is not None or tests.is_normal.all():
        return ""
    ways = []
    if tests.draws.any():
        drawn = tr("Permutations as each verdict needed, up to {count:,}", count=int(tests.draws.max()))
        ways.append(tr("{drawn}, seed {seed}", drawn=drawn, seed=result.significance.seed))
    if bounded := int(((tests.draws == 0) & ~tests.is_normal).sum()):
        ways.append(tr("Cantelli's upper bound on p where z is so large that it suffices ({count:,})", count=bounded))
    return "; ".join(ways)
