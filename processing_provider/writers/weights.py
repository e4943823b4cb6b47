"""A neighbor graph as a line layer and as weights files."""

from __future__ import annotations

from ...algorithms.neighbors.files import gal_lines, gwt_lines
from ...algorithms.neighbors.graph import GraphSummary, in_layer_order
from ...ui.styles import link_style
from ..readers.vector import VectorInput
from .destinations import Destinations
from .vector import write_links


def write_weights(outputs: Destinations, graph: GraphSummary, origin: VectorInput) -> None:
    sample, run = graph.weights.data, outputs.run
    for name, lines in (("GAL", gal_lines), ("GWT", gwt_lines)):
        if outputs.wants(name):
            with outputs.path(name).open("w", encoding="utf-8", newline="\n") as file:
                matrix, ids = in_layer_order(graph.weights)[graph.listed][:, graph.listed], graph.ids[graph.listed]
                for number, line in enumerate(
                    lines(matrix.sorted_indices(), ids.tolist(), sample.name, graph.id_field)
                ):
                    file.write(line)
                    if not number % 5000:
                        run.check()
    if outputs.wants("OUTPUT"):
        columns = graph.columns(graph.ids)
        write_links(
            outputs,
            "OUTPUT",
            origin,
            sample.xy[graph.links].reshape(-1, 4),
            columns,
            link_style(),
            run.progress(45, 95),
        )
