"""Settings for a network of streets or rivers."""

from __future__ import annotations

from ...translation import tr
from .settings import Kind, Setting, advanced, for_vectors, number, only_if, source

NETWORK = source(
    "NETWORK",
    tr("Streets or rivers"),
    tr("Lines join at shared vertices and where an end meets a line, but not where they merely cross, as on a bridge."),
    Kind.LINES,
)
SNAP_DISTANCE = number(
    "SNAP_DISTANCE",
    tr("Farthest from a line (in the distance units)"),
    tr("Each point moves to its nearest line, or is left out if that is farther. If not set, the data decide."),
)


def street_network(about: str) -> list[Setting]:
    """``about`` says what the tool does with the lines."""
    network = NETWORK.worded(about=tr("{use} {joins}", use=about, joins=NETWORK.about))
    snapping = only_if(lambda values: values[NETWORK], tr("no streets or rivers are given"), SNAP_DISTANCE)
    return for_vectors(network, *advanced(*snapping))
