"""The finding on emerging hot spots: the patterns, the strongest surge, and any season."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..algorithms.arrays import Array
from ..algorithms.change.emerging import Emerging
from ..algorithms.change.patterns import PATTERN_NAMES, Pattern
from ..algorithms.change.steps import Steps
from ..algorithms.change.surges import ALONE, WITH_NEIGHBORS, Surge
from ..algorithms.incidents.counting import Basis, Counted
from ..algorithms.options import StepReference
from ..translation import tr, trn
from .incident_reports import confidence, site_count, what_is_counted
from .pattern_legend import pattern_name
from .places import position_text
from .street_wording import junction_sentences, snapping_sentences

_NAMED_CLASSES = 4
_MONTHS = tr("January February March April May June July August September October November December")


@dataclass(frozen=True)
class Subject:
    """``counted`` is None unless of events. The names of the value field and the population may be empty."""

    field: str
    counted: Counted | None
    population: str

    @property
    def has_controls(self) -> bool:
        return self.counted is not None and self.counted.labels is not None


def emerging_summary(result: Emerging, subject: Subject, site_names: Array | None) -> str:
    """``site_names`` go by site, and are None for a raster."""
    sentences = [_patterns(result, subject), *_surges(result, subject, site_names), *_seasons(result, subject)]
    if subject.counted:
        sentences += [*junction_sentences(subject.counted), *snapping_sentences(subject.counted)]
    return " ".join(sentences)


def surge_place(result: Emerging, surge: Surge, site_names: Array | None) -> str:
    """Such as “site 12 and its neighbors, near 5300, 2100”. A site with a name of its own needs no position."""
    position = position_text(surge.xy, result.test.network.data.ruler.reference)
    if site_names is None:
        cell = tr("the cell at {position}", position=position)
        return cell if surge.partner == ALONE else tr("{place} and its neighbors", place=cell)
    is_named = site_names.dtype == object

    def name(site: int) -> str:
        return f"“{site_names[site]}”" if is_named else tr("site {number}", number=site_names[site])

    place = name(surge.site)
    if surge.partner == WITH_NEIGHBORS:
        place = tr("{place} and its neighbors", place=place)
    elif surge.partner != ALONE:
        place = tr("{place} and {other}", place=place, other=name(surge.partner))
    return place if is_named else tr("{place} (near {position})", place=place, position=position)


def count_text(count: float) -> str:
    """Whole if it is large, and else to one decimal."""
    return f"{count:,.0f}" if count >= 100 else f"{round(count, 1):g}"


def _patterns(result: Emerging, subject: Subject) -> str:
    """How many sites show each pattern, the commonest first."""
    labels = result.test.steps.labels
    counts = result.class_counts
    counted = subject.counted
    values = {
        "sites": site_count(counted, result.classified) if counted else tr("{count:,} sites", count=result.classified),
        "period": tr("{count} steps from {first} to {last}", count=len(labels), first=labels[0], last=labels[-1]),
        "of": _of_what(subject),
        "confidence": confidence(result.significance),
    }
    if not result.significant:
        passed = int(result.hot.sum() + result.cold.sum())
        earlier = tr(" Some were hot or cold in earlier steps, but too seldom to count as a pattern.")
        none = tr("Over {period}, none of the {sites} ends as a hot or cold spot{of}, {confidence}.", **values)
        return none + earlier if passed else none
    found = sorted(
        (code for code in PATTERN_NAMES if 0 < abs(code) <= max(Pattern) and code in counts),
        key=lambda code: (code < 0, -counts[code]),
    )
    hot, cold = ([code for code in found if code * sign > 0] for sign in (1, -1))
    text = trn(
        "Over {period}, {count:,} of the {sites} shows a pattern{of}, {confidence}. Hot spots: {hot}. Cold spots: "
        "{cold}.",
        "Over {period}, {count:,} of the {sites} show a pattern{of}, {confidence}. Hot spots: {hot}. Cold spots: "
        "{cold}.",
        result.significant,
        hot=_listed(hot, counts),
        cold=_listed(cold, counts),
        **values,
    )
    by_chance = tr(" Chance alone would give about {count:,.1f} new ones.", count=result.lucky)
    return text + by_chance if result.new_spots_may_be_chance else text


def _of_what(subject: Subject) -> str:
    counted = subject.counted
    if counted and counted.basis in (Basis.CONTROLS, Basis.LENGTH):
        return tr(" of {what}, compared with {baseline}", what=what_is_counted(counted), baseline=counted.compared_with)
    if counted:
        what = tr(" of events")
    elif subject.field:
        what = tr(" of “{name}”", name=subject.field)
    else:
        what = tr(" of cases") if subject.population else ""
    if subject.population:
        return tr("{of}, compared with the population “{name}”", of=what, name=subject.population)
    return what


def _listed(codes: Sequence[int], counts: Mapping[int, int]) -> str:
    named = [f"{counts[code]:,} {pattern_name(code).lower()}" for code in codes[:_NAMED_CLASSES]]
    rest = sum(counts[code] for code in codes[_NAMED_CLASSES:])
    if rest:
        named.append(trn("{count:,} other", "{count:,} others", rest))
    return ", ".join(named) or tr("none")


def _surges(result: Emerging, subject: Subject, site_names: Array | None) -> list[str]:
    if result.surges is None:
        return []
    if not result.surges:
        return [tr("No place had a surge, compared with its own past.")]
    surge = result.strongest_surges[0]
    observed = count_text(surge.observed)
    if subject.counted and not subject.has_controls:
        observed = tr("{count} events", count=observed)
    elif subject.population or subject.has_controls:
        observed = tr("{count} cases", count=observed)
    else:
        observed = tr("a count of {count}", count=observed)
    values = {
        "place": surge_place(result, surge, site_names),
        "step": _step_name(result.test.steps, surge.step),
        "observed": observed,
        "expected": count_text(surge.expected),
    }
    text = trn(
        "{count:,} site had a surge, compared with its own past: in {step}, {place} had {observed} against {expected} "
        "expected.",
        "{count:,} sites had a surge, compared with their own past. The strongest was in {step}, when {place} had "
        "{observed} against {expected} expected.",
        result.surges,
        **values,
    )
    return [text]


def _step_name(steps: Steps, step: int) -> str:
    return steps.labels[step] if steps.are_dated else tr("step “{label}”", label=steps.labels[step])


def _seasons(result: Emerging, subject: Subject) -> list[str]:
    season = result.season
    if season is None:
        return []
    steps = result.test.steps
    sentences = []
    if season.is_shown:
        what = tr("The number of events") if subject.counted else tr("The map as a whole")
        if subject.has_controls:
            what = tr("The share of cases")
        values = {"what": what, "when": _time_of_year(steps, season.peak)}
        if result.test.reference == StepReference.EACH_STEP:
            sentences.append(tr("{what} has a season, highest {when}, which by itself makes no spot.", **values))
        else:
            sentences.append(tr("{what} has a season, highest {when}, which by itself can make spots.", **values))
    if season.spots:
        text = trn(
            "{count:,} site is a hot spot in season, most often {when}.",
            "{count:,} sites are hot spots in season, most often {when}.",
            season.spots,
            when=_time_of_year(steps, season.spot_peak),
        )
        sentences.append(text)
    return sentences


def _time_of_year(steps: Steps, step: int) -> str:
    if not steps.are_dated:
        return tr("in every twelfth step from “{label}”", label=steps.labels[step])
    months = _MONTHS.split()
    length = min(steps.ends[step] - steps.starts[step], (steps.ends - steps.starts).min())
    first = months[(steps.starts[step] + length // 8).item().month - 1]
    last = months[(steps.starts[step] + length * 7 // 8).item().month - 1]
    if first == last:
        return tr("in {month}", month=first)
    return tr("from {first} to {last}", first=first, last=last)
