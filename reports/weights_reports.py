"""The report on a neighbor graph."""

from __future__ import annotations

import numpy as np

from ..algorithms.neighbors.graph import GraphSummary
from ..translation import tr, trn
from .figures import maps, scatter
from .frame import Findings, Part, Picture, Table
from .wording import (
    network_method,
    network_warnings,
)


def weights_findings(graph: GraphSummary) -> Findings:
    """How many neighbors the sites have, how long the links are, and which sites are islands."""
    weights = graph.weights
    unit = graph.weights.data.space.unit
    summary = trn(
        "The {n:,} sites have {mean:.3g} neighbor on average, from {least} to {most}. Islands: "
        "{islands:,}. Connected groups: {groups:,}.",
        "The {n:,} sites have {mean:.3g} neighbors on average, from {least} to {most}. Islands: "
        "{islands:,}. Connected groups: {groups:,}.",
        1 if f"{weights.count.mean():.3g}" == "1" else 2,
        n=weights.data.n,
        mean=weights.count.mean(),
        least=weights.count.min(),
        most=weights.count.max(),
        islands=len(graph.islands),
        groups=graph.components,
    )
    island_names = [str(name) for name in graph.ids[np.sort(weights.data.rows[graph.islands])[:100]]]
    rows = [
        (tr("Directed links"), len(graph.links)),
        (tr("Links that run one way only"), graph.one_way_links),
        (tr("Shortest link ({unit})", unit=unit), graph.lengths.min()),
        (tr("Mean link ({unit})", unit=unit), graph.lengths.mean()),
        (tr("Longest link ({unit})", unit=unit), graph.lengths.max()),
    ]
    parts: list[Part] = [
        Picture(lambda: maps.link_map(weights.data, graph.links, graph.islands), tr("The links. Islands are red.")),
        Picture(
            lambda: scatter.histogram(weights.count, tr("Neighbors"), tr("Sites"), whole=True),
            tr("How many neighbors the sites have."),
        ),
        Table(tr("Links"), (), rows, tr("Islands: {names}", names=", ".join(island_names)) if island_names else ""),
    ]
    return Findings(summary, parts, [*network_warnings(weights), *graph.warnings], network_method(weights), ["cliff"])
