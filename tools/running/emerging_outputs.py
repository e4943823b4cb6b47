"""The layers and rasters of an emerging hot-spot analysis."""

from __future__ import annotations

import numpy as np

from ...algorithms import limits
from ...algorithms.arrays import Array
from ...algorithms.change.emerging import Emerging, EmergingBlock
from ...algorithms.change.patterns import PATTERN_NAMES
from ...algorithms.data.sample import Sample
from ...algorithms.data.text import identifier
from ...algorithms.grids.grid import Grid
from ...algorithms.indicators.local_indicators import NO_DATA
from ...algorithms.options import StepReference
from ...algorithms.progress import Progress
from ...reports.emerging_reports import Views, shown_steps
from ...reports.figures.preview import Preview
from ...reports.legends import DIVERGING, legend_of
from ...reports.looks import Categorized, Ramp
from ...reports.pattern_legend import pattern_legend
from ...translation import tr
from ..describing.incidents import AREAS
from ..describing.variables import FIELDS, ID_FIELD
from .clusters import site_columns
from .emerging_clusters import RasterPatterns, layer_patterns
from .incidents import write_counted
from .job import Job
from .steps import Stepped


class RasterOutputs:
    def __init__(self, job: Job, stepped: Stepped, grid: Grid) -> None:
        labels = stepped.test.steps.labels
        self._classes = job.raster_sink("OUTPUT", grid.frame, ["class"], classes=True)
        self._trends = job.raster_sink("STATISTICS", grid.frame, ["trend z", "trend p", "share hot", "surge p"])
        self._shares = Preview(grid.frame)
        self._steps = job.raster_sink("STEPS", grid.frame, labels, classes=True)
        self._previews = {step: Preview(grid.frame) for step in shown_steps(len(labels))}
        self._patterns = RasterPatterns(job, stepped, grid)

    def receive(self, block: EmergingBlock) -> None:
        history = block.history
        self._patterns.receive(block)
        self._classes.write(history.top, [history.place(block.codes, NO_DATA)])
        if self._trends.wanted:
            bands = (history.trend, block.trend_p, block.hot_share, block.surge_p)
            self._trends.write(history.top, [history.place(each, np.nan) for each in bands])
        self._shares.add(history.top, history.place(block.hot_share, np.nan))
        if self._steps.wanted:
            self._steps.write(history.top, [history.place(bins, NO_DATA) for bins in block.bins])
        for step, preview in self._previews.items():
            preview.add(history.top, history.place(block.bins[step], NO_DATA), NO_DATA)

    def finish(self, result: Emerging, progress: Progress) -> Views:
        self.clusters = self._patterns.finish(progress)
        self._classes.finish(Categorized("", pattern_legend(result.class_counts)))
        self._trends.finish(Ramp(-4, 4, DIVERGING))
        self._steps.finish(Categorized("", legend_of(None)))
        return Views(self._classes.preview, None, self._previews, self._shares)


class LayerOutputs:
    def __init__(self, job: Job, stepped: Stepped, sample: Sample) -> None:
        self._job = job
        self._stepped = stepped
        self._sample = sample
        self._ids = _ids(stepped.site_ids, sample.features.shapes.count)

    def receive(self, block: EmergingBlock) -> None:
        self._block = block

    def finish(self, result: Emerging, progress: Progress) -> Views:
        of_clusters, of_patterns, of_steps = progress.split(1, 2, 3)
        self.clusters = layer_patterns(self._job, self._stepped, self._block, self._site_names(), of_clusters)
        self._write_patterns(result, of_patterns)
        warnings = self._write_steps(of_steps) if self._job.wants("STEPS") else []
        bins = self._block.bins
        by_step = {step: bins[step] for step in shown_steps(len(bins))}
        return Views(self._sample, self._block.codes, by_step, self._block.hot_share, self._site_names(), warnings)

    def _site_names(self) -> Array:
        """By site: the user's own names if there are any, and else the numbers in ehs_site."""
        sample = self._sample
        id_field = self._job[ID_FIELD]
        if self._stepped.site_ids is None and id_field and id_field in sample.features.columns:
            return _ids(np.array(sample.features.column(id_field), object), sample.n)[sample.rows]
        return np.asarray(self._ids[sample.rows])

    def _write_patterns(self, result: Emerging, progress: Progress) -> None:
        sample = self._sample
        block = self._block
        names = np.array([PATTERN_NAMES.get(code) for code in range(NO_DATA, max(PATTERN_NAMES) + 1)], object)
        columns = {
            "ehs_site": self._ids,
            "ehs_class": names[sample.expand(block.codes, NO_DATA).astype(int) - NO_DATA],
            "ehs_trend": sample.expand(block.history.trend),
            "ehs_p": sample.expand(block.trend_p),
            "ehs_share": sample.expand(block.hot_share),
            "ehs_surge": sample.expand(block.surge_p),
            **site_columns(self.clusters),
        }
        present = {**result.class_counts, **({NO_DATA: 1} if (sample.site_of_row < 0).any() else {})}
        look = Categorized("ehs_class", pattern_legend(present))
        if self._stepped.counted:
            counts = sample.expand(sample.values[result.test.steps.variables].sum(axis=0), -1).astype(np.int64)
            columns = {"count": np.ma.masked_array(counts, counts < 0), **columns}
            write_counted(self._job, self._stepped.counted, columns, look, progress)
        elif self._job[FIELDS]:
            self._job.write_layer("OUTPUT", columns, look, progress)
        else:
            self._job.write_shapes("OUTPUT", sample.features.shapes, columns, look, progress)

    def _write_steps(self, progress: Progress) -> list[str]:
        sample = self._sample
        block = self._block
        steps = self._stepped.test.steps
        if block.bins.size > limits.STEP_ROWS or block.history.z is None:
            return [_too_many_rows(block.bins.size)]
        sites = np.argsort(sample.rows)
        rows = np.repeat(sample.rows[sites], len(steps))
        by_step = {
            "step": np.arange(1, len(steps) + 1),
            "label": np.array(steps.labels, object),
            "start": steps.starts,
            "end": steps.ends,
        }
        by_both = {
            "value": sample.values[steps.variables],
            "gi_z": block.history.z,
            "gi_p": block.history.p,
            "gi_padj": block.adjusted,
            "gi_bin": np.ma.masked_equal(block.bins, NO_DATA).astype(np.int64),
            **self._counts(),
        }
        columns = {
            "site": self._ids[rows],
            **{name: np.tile(values, sample.n) for name, values in by_step.items()},
            **{name: values.T[sites].ravel() for name, values in by_both.items()},
        }
        look = Categorized("gi_bin", legend_of(None), period=("start", "end"))
        source = AREAS if self._stepped.counted and self._stepped.counted.in_areas else None
        self._job.write_shapes("STEPS", sample.features.shapes, columns, look, progress, source, rows)
        return []

    def _counts(self) -> dict[str, Array]:
        """Each site's own, by step, for events and cases. Areas with no population all expect the same."""
        test = self._stepped.test
        counts = self._sample.values[test.steps.variables]
        if test.expected is not None:
            return {"count": counts, "expected": np.where(np.isnan(counts), np.nan, test.expected)}
        if not self._stepped.counted:
            return {}
        means = counts.mean(axis=1 if test.reference == StepReference.EACH_STEP else None, keepdims=True)
        return {"count": counts, "expected": np.broadcast_to(means, counts.shape)}


def _too_many_rows(count: int) -> str:
    return tr(
        "The layer of steps was not written, as it would have {count:,} rows, and the limit is {limit:,}. Use longer "
        "steps or larger cells.",
        count=count,
        limit=limits.STEP_ROWS,
    )


def _ids(given: Array | None, count: int) -> Array:
    """The sites' own names, as whole numbers if they all are, or else the rows' numbers from 1."""
    if given is None:
        return np.arange(1, count + 1)
    names = [identifier(each) for each in given]
    is_whole = all(name.removeprefix("-").isdecimal() and len(name) < 10 for name in names)
    return np.array(list(map(int, names)), np.int64) if is_whole else np.array(names, object)
