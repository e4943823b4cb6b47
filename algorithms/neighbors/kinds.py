"""Which kind of neighbors a rule comes to. Dialogs ask too, so this must not import numpy."""

from __future__ import annotations

from ..options import NeighborRule, Neighbors

CONTIGUITY = (Neighbors.QUEEN, Neighbors.ROOK, Neighbors.BISHOP)
STEPWISE = (*CONTIGUITY, Neighbors.DELAUNAY, Neighbors.GABRIEL)


def resolve_kind(rule: NeighborRule, areas: bool) -> Neighbors:
    """An automatic choice follows a file, a distance or a number of nearest, so that none is silently ignored."""
    if rule.kind != Neighbors.AUTOMATIC:
        return rule.kind
    if rule.weights_file:
        return Neighbors.FILE
    if rule.distance is not None:
        return Neighbors.BAND
    return Neighbors.QUEEN if areas and rule.k == NeighborRule.k else Neighbors.NEAREST
