"""Writes the layer of clusters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...algorithms.clusters.outlines import Outlines
from ...algorithms.data.shapes import LINE, SHELL, Shapes
from ...algorithms.progress import Progress
from ...reports.legends import Entry
from ...reports.looks import Outlined
from ..describing.clusters import CLUSTERS
from ..describing.settings import Setting
from .job import Columns, Job


def write_clusters(
    job: Job,
    outlines: Outlines,
    columns: Columns,
    legend: Sequence[Entry],
    progress: Progress,
    source: Setting | None = None,
) -> None:
    """Each is outlined in the colour of its ``class`` column, and labelled with its ``cluster`` column.

    The outlines are in the CRS of the layer that is analysed, or of ``source``.
    """
    shapes = outlines.shapes
    rows = np.arange(shapes.count)
    if not shapes.count:  # a shape that no row uses still gives the empty layer its type
        kind = SHELL if outlines.lengths is None else LINE
        shapes = Shapes(1, np.zeros((4, 2)), np.array([4]), np.array([0]), np.array([kind]))
    job.write_shapes(CLUSTERS, shapes, columns, Outlined("class", legend, "cluster"), progress, source, rows)
