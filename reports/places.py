"""Names the places that a local tool marks."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.data.place_names import PlaceNames
from ..algorithms.data.sample import Sample
from ..algorithms.distances.reference import Reference
from ..algorithms.grids.grid import Grid
from ..algorithms.indicators.local_indicators import GetisOrd, LocalGeary
from ..algorithms.indicators.local_join_counts import CLUSTER, LocalJoinCount
from ..algorithms.indicators.local_results import LocalResult
from ..translation import tr

MOST_NAMED = 3
_NINTHS = (
    (tr("in the south-west"), tr("in the south"), tr("in the south-east")),
    (tr("in the west"), tr("in the middle"), tr("in the east")),
    (tr("in the north-west"), tr("in the north"), tr("in the north-east")),
)


def joined(items: Sequence[str], has_more: bool = False) -> str:
    """Such as “a, b and c”, or “a, b, c and others”."""
    if has_more:
        return tr("{first} and others", first=", ".join(items))
    if len(items) == 1:
        return items[0]
    return tr("{first} and {last}", first=", ".join(items[:-1]), last=items[-1])


def position_text(xy: Array, reference: Reference) -> str:
    """Such as “5300, 2100”."""
    digits = 4 if reference.geographic or abs(xy).max() < 100 else 0
    return ", ".join(f"{round(each, digits):.12g}" for each in xy.tolist())


def first_few(sites: Array, describe: Callable[[int], str]) -> str:
    """The first of these sites in words, without saying the same twice."""
    named: list[str] = []
    for words in map(describe, sites.tolist()):
        if words in named:
            continue
        if len(named) == MOST_NAMED:
            return joined(named, has_more=True)
        named.append(words)
    return joined(named)


def part_of_map(data: Sample | Grid, place: Array) -> str:
    """Such as “in the north-west”, for a position in the data's CRS."""
    offsets = _extent_of(data) - place
    turn = data.ruler.reference.full_turn
    if turn and isinstance(data, Sample) and _has_gap(offsets[:, 0], turn):
        offsets[:, 0] = (offsets[:, 0] + turn / 2) % turn - turn / 2
    low = offsets.min(axis=0)
    high = offsets.max(axis=0)
    # Across a narrow strip there is no side to speak of.
    spans = np.maximum(high - low, (high - low).max() / 3)
    column, row = np.digitize(-(low + high) / 2 / spans, [-1 / 6, 1 / 6])
    return _NINTHS[row][column]


def _has_gap(longitudes: Array, turn: float) -> bool:
    """Whether the data are torn at the antimeridian. A map of the whole world keeps its own middle."""
    return bool(np.diff(np.sort(longitudes)).max() > turn / 2)


def _extent_of(data: Sample | Grid) -> Array:
    """Remote sites would put all the others in one corner. Only data that may be torn need more than their corners."""
    if isinstance(data, Grid):
        return data.outline
    turn = data.ruler.reference.full_turn
    may_be_torn = turn and np.ptp(data.core_corners[:, 0]) > turn / 2
    return data.xy[data.space.core] if may_be_torn else data.core_corners


def marked_places(result: LocalResult, names: PlaceNames | None, describe: Callable[[int], str] | None = None) -> str:
    """A sentence for each class of significant sites, with its clearest. Nothing unless a field names the sites."""
    if names is None or names.field is None:
        return ""
    sentences = []
    for label, kinds in _classes(result):
        sites = result.clearest(kinds)
        if len(sites):
            sentences.append(tr("{label}: {places}.", label=label, places=first_few(sites, describe or names.of)))
    return " ".join(sentences)


def _classes(result: LocalResult) -> list[tuple[str, list[int]]]:
    indicator = result.indicator
    if isinstance(indicator, GetisOrd):
        return [(tr("In hot spots"), [1]), (tr("In cold spots"), [-1])]
    if isinstance(indicator, LocalJoinCount):
        return [(tr("In clusters"), [CLUSTER])]
    if isinstance(indicator, LocalGeary):
        return [(tr("Like the neighbors"), [1, 2, 3, 5]), (tr("Unlike the neighbors"), [4])]
    if len(indicator.network.data.names) == 2:
        return [(tr("Both high"), [1]), (tr("Both low"), [2]), (tr("One high and the other low"), [3, 4])]
    return [(tr("High among high"), [1]), (tr("Low among low"), [2]), (tr("Unlike the neighbors"), [3, 4])]
