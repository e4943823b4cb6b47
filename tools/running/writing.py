"""Maps that several tools write."""

from __future__ import annotations

import numpy as np

from ...algorithms.data.sample import Sample
from ...algorithms.distances.sphere import nearby_longitudes
from ...algorithms.grids.grid import Frame, Grid
from ...algorithms.grids.strips import Strip
from ...algorithms.indicators.local_indicators import NO_DATA, GetisOrd, LocalGeary
from ...algorithms.indicators.local_results import LocalBlock, LocalResult
from ...algorithms.progress import Progress
from ...reports.figures.preview import Preview
from ...reports.legends import DIVERGING, LIKENESS, legend_of
from ...reports.looks import Categorized, Ramp
from ...reports.map_legends import rule_text
from .job import Anchor, Columns, Job, RasterSink
from .notes import local_notes

STATISTICS_BANDS = ("statistic", "z", "p", "adjusted p")


class LocalWriter:
    """Give ``receive`` to the analysis, then call ``finish`` with its result."""

    def __init__(self, job: Job, data: Sample | Grid, name: str = "OUTPUT") -> None:
        self._job = job
        self._name = name
        self.preview: Preview | None = None
        if isinstance(data, Grid):
            self._classes = job.raster_sink(name, data.frame, ["class"], classes=True)
            self._statistics = RasterSink(data.frame)
            if job.tool.has_output("STATISTICS"):
                self._statistics = job.raster_sink("STATISTICS", data.frame, STATISTICS_BANDS)
            self.preview = self._classes.preview

    def receive(self, block: LocalBlock) -> None:
        if isinstance(strip := block.neighborhoods, Strip):
            self._classes.write(strip.top, [strip.place(block.codes, NO_DATA)])
            if self._statistics.wanted:
                columns = (block.statistic, block.z, block.p, block.adjusted)
                self._statistics.write(strip.top, [strip.place(column, self._statistics.missing) for column in columns])

    def finish(self, result: LocalResult, progress: Progress, more: Columns | None = None) -> None:
        """A layer gets the result's columns, and then any ``more``."""
        look = class_look(result)
        if self.preview is None:
            self._job.notes[self._name] = local_notes(result)
            self._job.write_layer(self._name, {**result.columns(), **(more or {})}, look, progress)
        else:
            self._classes.finish(look)
            self._statistics.finish(Ramp(-4, 4, _z_colors(result), band=2))


def class_look(result: LocalResult) -> Categorized:
    """The map of a local test's classes."""
    classes = result.indicator.classes
    rule = rule_text(result.significance.alpha, result.significance.correction, is_binned=classes is None)
    return Categorized(result.indicator.column_names[-1], legend_of(classes), rule=rule)


def _z_colors(result: LocalResult) -> tuple[str, ...]:
    """Red and blue stand for high and low, which only a hot spot's z tells apart."""
    if isinstance(result.indicator, GetisOrd):
        return DIVERGING
    return LIKENESS[::-1] if isinstance(result.indicator, LocalGeary) else LIKENESS


def write_picture(
    job: Job, name: str, frame: Frame, bands: Columns, look: Ramp, over: Sample | Grid, in_lags: bool = True
) -> None:
    """A raster with coordinates of its own. On a map, lags are drawn to scale, and others as large as the data."""
    xy = over.outline if isinstance(over, Grid) else over.xy[over.space.core]
    if over.ruler.reference.geographic:
        xy = np.column_stack([nearby_longitudes(xy[:, 0]), xy[:, 1]])
    span = max(frame.width * frame.cell_width, frame.height * frame.cell_height)
    stretch = 1.0 if in_lags else float(np.ptp(xy, axis=0).max()) * over.ruler.scale / span
    anchor = Anchor(over.ruler, (xy.min(axis=0) + xy.max(axis=0)) / 2, stretch * over.ruler.unit_metres)
    sink = job.picture_sink(name, frame, list(bands), anchor)
    sink.write(0, list(bands.values()))
    sink.finish(look)
