"""The last step of a structure function: its report shows and names the values that were analysed."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import slices
from ...algorithms.data.sample import Sample
from ...algorithms.grids.grid import STRIP_CELLS, Grid
from ...algorithms.progress import Progress
from ...reports.figures.preview import Preview
from ...reports.frame import Findings
from ...reports.structure_parts import MOST_MAPPED_FIELDS, with_transform_named, with_value_map
from ..describing.variables import VALUES
from .job import Job


def with_values_shown(job: Job, findings: Findings, data: Sample | Grid) -> Findings:
    """With the name of any transform, and with a map if there is a field or a few."""
    findings = with_transform_named(findings, data.names, job.get(VALUES))
    if not 0 < len(data.names) <= MOST_MAPPED_FIELDS:
        return findings
    where = data if isinstance(data, Sample) else band_previews(data, job.progress)
    return with_value_map(findings, data, where)


def band_previews(grid: Grid, progress: Progress) -> list[Preview]:
    """Read now, since the file may be closed by the time the figure is drawn."""
    previews = [Preview(grid.frame) for _ in grid.names]
    for rows in slices(grid.frame.height, STRIP_CELLS // grid.frame.width):
        progress.check()
        bands, valid = grid.read(rows.start, rows.stop)
        for preview, band in zip(previews, bands):
            preview.add(rows.start, np.where(valid, band, np.nan))
    return previews
