"""What a report says of events that were counted along streets or rivers."""

from __future__ import annotations

from ..algorithms.data.doubts import Doubt
from ..algorithms.incidents.counting import Counted
from ..algorithms.lengths import length_text
from ..translation import tr, trn


def snapping_sentences(counted: Counted) -> list[str]:
    """For the finding: the events that were too far from the lines, and the network's parts if it has several."""
    streets = counted.streets
    if streets is None:
        return []
    too_far = trn(
        "{count:,} event was left out, as it lies over {tolerance} from the lines.",
        "{count:,} events were left out, as they lie over {tolerance} from the lines.",
        streets.too_far,
        tolerance=length_text(streets.tolerance, counted.events.ruler.unit),
    )
    sentences = [too_far] if streets.too_far else []
    if streets.parts > 1:
        sentences.append(tr("The network has {count:,} separate parts.", count=streets.parts))
    return sentences


def junction_sentences(counted: Counted) -> list[str]:
    """For the finding, if junctions had a baseline of their own."""
    if counted.streets is None or counted.streets.gathering is None:
        return []
    gathering = counted.streets.gathering
    sentence = tr(
        "As {count:,} of the events lie within {radius} of a junction, junctions were compared with each other.",
        count=gathering.is_near.sum(),
        radius=length_text(float(f"{gathering.radius:.2g}"), counted.events.ruler.unit),
    )
    return [sentence]


def street_method(counted: Counted) -> list[tuple[str, str]]:
    """The lines of the method on snapping and on junctions."""
    streets = counted.streets
    if streets is None:
        return []
    snapping = tr(
        "Each event moves to its nearest line, up to {tolerance} away. Too far: {count:,}. Connected parts of the "
        "network: {parts:,}",
        tolerance=length_text(streets.tolerance, counted.events.ruler.unit),
        count=streets.too_far,
        parts=streets.parts,
    )
    junctions = tr(
        "Events are denser near junctions. Those are shared out among the junctions, by their arms and the lines "
        "around them, and the others over the rest of the lines. A junction's count and its expected count go to the "
        "shortest stretch that ends there"
    )
    method = [(tr("Snapping"), snapping)]
    if streets.gathering is not None:
        method.append((tr("Junctions"), junctions))
    return method


def street_warnings(counted: Counted) -> list[str]:
    """Of lines that run on where no events were recorded."""
    if counted.streets is None or not counted.streets.overruns_events:
        return []
    warning = tr(
        "The lines run far beyond the events: {share:.0%} of the events would be expected out there. If none could be "
        "recorded there, the rest looks too hot. Then give a study area (BOUNDARY).",
        share=counted.streets.overrun,
    )
    return [Doubt(warning)]
