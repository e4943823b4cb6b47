"""The report on hot spots of events."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.data.doubts import Doubt
from ..algorithms.incidents.counting import Basis, Counted
from ..algorithms.incidents.hot_spots import IncidentSpots
from ..algorithms.options import Correction, Significance
from ..translation import tr, trn
from .figures import event_maps
from .frame import Findings, Picture
from .local_reports import local_findings
from .street_wording import junction_sentences, snapping_sentences, street_method, street_warnings

NAMED_STACKS = 3


def incident_findings(result: IncidentSpots) -> Findings:
    """The report on hot spots, with a map of the events and how they were counted."""
    counted = result.counted
    findings = local_findings(result.spots, ["getis", "ord"])
    caption = tr("The events, over the cells that they were counted in.")
    if counted.streets is not None:
        caption = tr("The events, over the lines that they were moved to.")
    picture = Picture(lambda: event_maps.event_map(counted.sample, counted.events.xy), caption)
    pictures = [] if counted.in_areas else [picture]
    return replace(
        findings,
        summary=incident_summary(result),
        parts=[findings.parts[0], *pictures, *findings.parts[1:]],
        warnings=[*findings.warnings, *counting_warnings(counted, cuts_stacks=True), *_crowding_warnings(result)],
        method=[*counting_method(counted), _columns_method(), *findings.method],
    )


def incident_summary(result: IncidentSpots) -> str:
    """How many sites are hot and cold, compared with what, and what share of the events the hot ones hold."""
    counted = result.counted
    of_counting = [*junction_sentences(counted), *_stack_sentences(counted), *snapping_sentences(counted)]
    return " ".join([spots_sentence(result), *_held_sentences(result), *of_counting])


def spots_sentence(result: IncidentSpots) -> str:
    """How many sites are hot and cold, and compared with what."""
    counted = result.counted
    spots = result.spots
    values = {
        "sites": site_count(counted, spots.tests),
        "baseline": counted.compared_with,
        "confidence": confidence(spots.significance),
        "what": what_is_counted(counted),
    }
    if not spots.significant:
        return tr(
            "Compared with {baseline}, the {events:,} {kind} show no hot or cold spot: none of the {sites} stands out "
            "from chance, {confidence}.",
            events=result.counts.sum(),
            kind=tr("{what} events", **values) if counted.labels else tr("events"),
            **values,
        )
    return trn(
        "Of {sites}, {count:,} lies in a hot spot of {what} and {cold}, compared with {baseline}, {confidence}.",
        "Of {sites}, {count:,} lie in hot spots of {what} and {cold}, compared with {baseline}, {confidence}.",
        spots.kind_counts.get(1, 0),
        cold=trn("{count:,} in a cold spot", "{count:,} in cold spots", spots.kind_counts.get(-1, 0)),
        **values,
    )


def _held_sentences(result: IncidentSpots) -> list[str]:
    is_hot = result.is_hot
    wholes = {
        Basis.AREA: tr("the study area"),
        Basis.POPULATION: tr("the population"),
        Basis.OTHER_AREAS: tr("the areas"),
        Basis.LENGTH: tr("the lines' length"),
    }
    streets = result.counted.streets
    shares = result.shares if streets is None else streets.lengths / streets.lengths.sum()
    held = tr(
        "The hot spots hold {held} of the {events:,} events and {share} of {whole}.",
        held=percent(result.counts[is_hot].sum() / result.counts.sum()),
        events=result.counted.events.n,
        share=percent(shares[is_hot].sum()),
        whole=wholes[result.counted.basis],
    )
    return [held] if is_hot.any() else []


def _stack_sentences(counted: Counted) -> list[str]:
    is_stack = counted.surplus > 0
    sentence = trn(
        "A stack of {events:,} events at one position was tested as one ordinary address.",
        "{count:,} stacks, with {events:,} events in all, were each tested as one ordinary address.",
        int(is_stack.sum()),
        events=counted.events.place_sizes[is_stack].sum(),
    )
    return [sentence] if is_stack.any() else []


def what_is_counted(counted: Counted) -> str:
    """The words that complete “hot spots of”."""
    return tr("events") if counted.labels is None else f"“{counted.labels.category}”"


def site_count(counted: Counted, count: int) -> str:
    """Such as “120 cells” or “45 areas”."""
    if counted.streets is not None:
        return tr("{count:,} stretches", count=count)
    return tr("{count:,} cells", count=count) if counted.in_cells else tr("{count:,} areas", count=count)


def confidence(significance: Significance) -> str:
    """Such as “at 95% confidence (no correction)”."""
    correction = tr("no correction") if significance.correction == Correction.NONE else significance.correction.label
    return tr("at {level:g}% confidence ({correction})", level=100 * (1 - significance.alpha), correction=correction)


def counting_method(counted: Counted) -> list[tuple[str, str]]:
    """The lines of the method that say what was counted, and what chance is taken to mean."""
    events = counted.events
    if counted.basis == Basis.CONTROLS:
        chance = tr("The events stay where they are, and which of them are cases is drawn at random")
    elif counted.basis == Basis.OTHER_AREAS:
        chance = tr("The areas' counts are dealt over the areas at random")
    elif counted.basis == Basis.POPULATION:
        chance = tr("Events fall at random, in proportion to each area's population")
    elif counted.basis == Basis.LENGTH:
        chance = tr("Events fall at random along the lines, in proportion to their length and any traffic")
    elif counted.in_cells:
        chance = tr("Events fall at random over the study area, so a cell that is cut by its edge expects fewer")
    else:
        chance = tr("Events fall at random over all the areas, so a smaller one expects fewer")
    return [
        (tr("Events"), tr("{count:,} events in “{name}”", count=events.n, name=events.features.name)),
        *counted.method,
        *street_method(counted),
        (tr("By chance"), chance),
    ]


def _columns_method() -> tuple[str, str]:
    return tr("Columns"), tr(
        "count, expected and own_ratio are of a cell, area or stretch alone. ratio is near_count over near_exp, which "
        "take in its neighbors, as the test does. So an empty cell can lie in a hot spot"
    )


def counting_warnings(counted: Counted, cuts_stacks: bool = False) -> list[str]:
    """What may mislead: lines, no study area, no population, or events that share a position."""
    on_lines = tr(
        "The events lie on lines, such as streets or rivers, but are compared with an even spread over the area. So a "
        "place can be hot just for having more line, as at a junction, and cold for having none. To find where the "
        "lines themselves are busy, give them as “Streets or rivers” (NETWORK)."
    )
    derived = tr(
        "No study area was given, so the events' convex hull stands for it. Parts of it where no event could be "
        "recorded, such as water, show as cold, and make the rest look hotter. Give a study area if you have one."
    )
    unscaled = tr(
        "No population is given, so the areas' plain counts are compared, and large or crowded areas look hot. Choose "
        "a population field to find where the risk is high. To find where events are dense, as cells do, compare the "
        "areas with their area (AREA_BASELINE)."
    )
    warnings = _stack_warnings(counted, cuts_stacks)
    if counted.overlooks_lines:
        warnings.append(Doubt(on_lines))
    if counted.is_derived:
        warnings.append(derived)
    if counted.basis == Basis.OTHER_AREAS:
        warnings.append(unscaled)
    return [*warnings, *street_warnings(counted), *_repeat_warnings(counted)]


def _stack_warnings(counted: Counted, cuts_stacks: bool) -> list[str]:
    stacks = np.flatnonzero(counted.surplus)
    if not len(stacks):
        return []
    sizes = counted.events.place_sizes
    found = tr(
        "Far more events are stacked at one position than at an ordinary address: {stacks}. A geocoder's fallback "
        "does this, and so does a hospital or a police station that records events as its own.",
        stacks=_largest_stacks(counted, stacks[np.argsort(-sizes[stacks], kind="stable")]),
    )
    if counted.labels is not None:
        effect = tr("As far as its events share one label, they count as one in the test.")
    elif cuts_stacks:
        effect = tr(
            "So that it neither makes a spot nor hides one, a stack counts as {busy:,} in the test. The column count "
            "still has all its events. If they really happened there, that address is a hot spot of its own.",
            busy=(sizes - counted.surplus)[stacks[0]],
        )
    else:
        effect = tr("A stack can make a spot around it, and hide others. If its position is false, filter it out.")
    return [Doubt(f"{found} {effect}")]


def _largest_stacks(counted: Counted, places: Array) -> str:
    """``places`` are the stacks' positions, the largest first."""
    events = counted.events
    named = []
    for place in places[:NAMED_STACKS]:
        first = events.first_at_place[place]
        x, y = events.xy[first]
        row = events.features.row_name(int(events.rows[first]))
        named.append(
            tr("{count:,} at ({x:.8g}, {y:.8g}), as in {row}", count=events.place_sizes[place], x=x, y=y, row=row)
        )
    if len(places) > NAMED_STACKS:
        named.append(tr("and {count:,} more", count=len(places) - NAMED_STACKS))
    return "; ".join(named)


def _repeat_warnings(counted: Counted) -> list[str]:
    """Of ordinary addresses. Stacks have a warning of their own."""
    sizes = counted.address_sizes
    repeated = sizes[(sizes > 1) & (counted.surplus == 0)]
    if not counted.fall_together or not len(repeated):
        return []
    warning = tr(
        "Events that share a position with others: {count:,}, up to {most:,} at one. Those of one position are taken "
        "to fall together, so they are weaker evidence of a spot than as many apart. To count each position once, "
        "tick “Merge rows at one position” (MERGE).",
        count=repeated.sum(),
        most=repeated.max(),
    )
    return [warning]


def _crowding_warnings(result: IncidentSpots) -> list[str]:
    warning = tr(
        "Much of the map is significant: the density of events varies widely, as it does wherever people or habitat "
        "are uneven. The column ratio shows where it is highest. To allow for who is at risk, give controls, a "
        "population of areas, or the traffic on lines."
    )
    return [warning] if result.is_widespread else []


def percent(share: float) -> str:
    """To two digits."""
    return f"{100 * share:.2g}%" if share < 0.995 else f"{share:.0%}"
