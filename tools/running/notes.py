"""What the explorer needs to know of a local result, beyond its columns."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import numpy as np

from ...algorithms.incidents.hot_spots import IncidentSpots
from ...algorithms.indicators.local_analysis import LocalResult
from ...algorithms.indicators.local_indicators import LocalMoran
from ...algorithms.indicators.local_join_counts import LocalJoinCount
from ...algorithms.neighbors.weights import Weights
from ...algorithms.options import Neighbors

HIGHEST_LEVEL, MOST_CONTRARY = 0.2, 1000


def local_notes(result: LocalResult) -> dict[str, Any]:
    """docs/stored.md describes each entry."""
    weights, block, significance = result.indicator.network, result.block, result.significance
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
    notes, counted = local_notes(result.spots), result.counted
    if counted.exposure is not None:
        notes["repeats"] = [[size, places] for size, places in enumerate(counted.repeats().tolist()) if places]
    if counted.in_cells and counted.weights.rule is None:  # on their lattice, the default neighbors are a band
        lengths = counted.sample.space.between(counted.weights.origins, counted.weights.raw.indices)
        notes["neighbors"] = {"kind": Neighbors.BAND, "distance": 1.001 * float(lengths.max())}
    return notes
