"""What the explorer needs to know of a local result, beyond its columns."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import numpy as np
from scipy import sparse

from ...algorithms.incidents.hot_spots import IncidentSpots
from ...algorithms.indicators.local_indicators import LocalMoran
from ...algorithms.indicators.local_join_counts import LocalJoinCount
from ...algorithms.indicators.local_results import LocalResult
from ...algorithms.neighbors.proximity import band
from ...algorithms.neighbors.weights import Weights
from ...algorithms.options import Neighbors

HIGHEST_LEVEL = 0.2
MOST_CONTRARY = 1000
MOST_TOGGLED = 5000


def local_notes(result: LocalResult) -> dict[str, Any]:
    """docs/stored.md describes each entry."""
    weights = result.indicator.network
    block = result.block
    significance = result.significance
    notes: dict[str, Any] = {"alpha": significance.alpha, "correction": significance.correction, "tests": result.tests}
    if block is None or not isinstance(weights, Weights):
        return notes
    if weights.rule is not None and weights.rule.links is None:
        notes["neighbors"] = {each.name: getattr(weights.rule, each.name) for each in fields(weights.rule)}
        del notes["neighbors"]["links"]
    if isinstance(result.indicator, LocalJoinCount):
        notes["category"] = result.indicator.category
    if isinstance(result.indicator, LocalMoran):
        notes["moran"] = float(np.nansum(block.statistic) / (weights.scale * weights.weight_sum).sum())
    highest = max(HIGHEST_LEVEL, significance.alpha)
    contrary = np.flatnonzero((block.kinds == 0) & (block.p <= highest))
    pairs = np.unique(np.column_stack([block.p[contrary], block.z[contrary]]), axis=0)
    if len(pairs) > MOST_CONTRARY:
        highest = float(pairs[MOST_CONTRARY - 1, 0])
    return {**notes, "contrary": pairs[:MOST_CONTRARY].tolist(), "highest_alpha": highest}


def incident_notes(result: IncidentSpots) -> dict[str, Any]:
    notes = local_notes(result.spots)
    counted = result.counted
    if counted.labels is not None:
        notes.pop("neighbors", None)  # the panel checks them against a test that it can repeat
        return {**notes, "cases": counted.labels.category}
    if counted.exposure is not None:
        notes["repeats"] = [[size, places] for size, places in enumerate(counted.tested_repeats().tolist()) if places]
    if counted.in_cells and counted.weights.rule is None:
        notes.update(_as_band(counted.weights))
    return notes


def _as_band(weights: Weights) -> dict[str, Any]:
    """Cells are linked within a band on their lattice. Those that the study area cuts have moved, and differ."""
    space = weights.data.space
    longest = weights.by_site(np.maximum, space.between(weights.origins, weights.raw.indices))
    distance = 1.01 * float(np.median(longest))
    differing = np.transpose(sparse.triu(band(space, distance) != weights.raw).nonzero())
    rule = {"kind": Neighbors.BAND, "distance": distance}
    return {"neighbors": rule, "toggled": differing.ravel().tolist()} if len(differing) <= MOST_TOGGLED else {}
