"""Maps that several tools write."""

from __future__ import annotations

from ...algorithms.data.sample import Sample
from ...algorithms.grids.grid import Frame, Grid
from ...algorithms.grids.strips import Strip
from ...algorithms.indicators.local_analysis import LocalBlock, LocalResult
from ...algorithms.indicators.local_indicators import NO_DATA
from ...algorithms.progress import Progress
from ...ui.figures.preview import Preview
from ...ui.legends import DIVERGING, legend_of
from ...ui.looks import Classes, Diverging, Ramp
from .job import Columns, Job

STATISTICS_BANDS = ("statistic", "z", "p", "adjusted p")


class LocalWriter:
    """Give ``receive`` to the analysis, then call ``finish`` with its result."""

    def __init__(self, job: Job, data: Sample | Grid, name: str = "OUTPUT") -> None:
        self._job, self._name = job, name
        self.preview: Preview | None = None
        if isinstance(data, Grid):
            self._classes = job.raster_sink(name, data.frame, ["class"], classes=True)
            self._statistics = job.raster_sink("STATISTICS", data.frame, STATISTICS_BANDS)
            self.preview = self._classes.preview

    def receive(self, block: LocalBlock) -> None:
        if isinstance(strip := block.neighborhoods, Strip):
            self._classes.write(strip.top, [strip.place(block.codes, NO_DATA)])
            if self._statistics.wanted:
                columns = (block.statistic, block.z, block.p, block.adjusted)
                self._statistics.write(strip.top, [strip.place(column, self._statistics.missing) for column in columns])

    def finish(self, result: LocalResult, progress: Progress) -> None:
        look = Classes(result.indicator.column_names[-1], legend_of(result.indicator.classes))
        if self.preview is None:
            self._job.write_layer(self._name, result.columns(), look, progress)
        else:
            self._classes.finish(look)
            self._statistics.finish(Ramp(-4, 4, DIVERGING, band=2))


def write_diverging(job: Job, name: str, columns: Columns, shown: str, standardized: bool = False) -> None:
    """A copy of the input with new columns, coloured by one of them."""
    job.write_layer(name, columns, Diverging(shown, standardized), job.progress(85, 98))


def write_picture(job: Job, name: str, frame: Frame, bands: Columns, look: Ramp) -> None:
    """A raster that is not on the map."""
    sink = job.raster_sink(name, frame, list(bands), on_map=False)
    sink.write(0, list(bands.values()))
    sink.finish(look)
