"""Settings for distances along a network, or from a table."""

from __future__ import annotations

from ...translation import tr
from .settings import Kind, Setting, SettingValues, advanced, for_vectors, only_if, source
from .streets import NETWORK, street_network
from .variables import ID_FIELD

DISTANCE_MATRIX = source(
    "DISTANCE_MATRIX",
    tr("Distance matrix"),
    tr(
        "Distances or travel times to use instead of straight lines, matched by the id field: a square or triangular "
        "table with ids in its first row and column, or three columns (from, to, distance)."
    ),
    Kind.TABLE,
)
_NOT_FOR_MODELS = tr(
    "This tool cannot use distances along a network or from a matrix. Its variogram models are valid only for straight "
    "distances: with others, they can give negative variances. Clear NETWORK and DISTANCE_MATRIX. To see how far sites "
    "are alike by such distances, use the correlogram."
)
REFUSED_BY_MODELS = dict.fromkeys((NETWORK.name, DISTANCE_MATRIX.name), _NOT_FOR_MODELS)


def distance_sources() -> list[Setting]:
    """For a tool that has an id field already."""
    lines = street_network(tr("Distances are then measured along these lines, from each site's nearest point on one."))
    return [*lines, *for_vectors(DISTANCE_MATRIX)]


def own_distances() -> list[Setting]:
    ids = ID_FIELD.worded(about=tr("The layer's field that holds the distance matrix's ids."))
    matching = only_if(lambda values: values[DISTANCE_MATRIX], tr("no distance matrix is given"), ids)
    return advanced(*distance_sources(), *matching)


def has_own_distances(values: SettingValues) -> bool:
    """False for the tools of events, whose network is where events can lie, and which take no matrix."""
    return DISTANCE_MATRIX in values and bool(values[NETWORK] or values[DISTANCE_MATRIX])
