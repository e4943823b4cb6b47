"""A tool's job in QGIS: it reads layers, and writes styled outputs and the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import Qgis

from ..algorithms.data.matrix import Rows
from ..algorithms.data.sample import Features
from ..algorithms.distances.reference import Reference
from ..algorithms.grids.bands import Covers, OpenRaster, assumed_degrees_warning
from ..algorithms.grids.grid import Frame
from ..algorithms.neighbors.graph import GraphSummary
from ..algorithms.progress import Progress
from ..tools.running.job import Bounds, Columns, Job, RasterSink
from ..ui.looks import Look
from ..ui.styles import layer_style, link_style
from .libraries import require_current_libraries
from .readers.bands import Placement, open_bands
from .readers.crs import reference_of
from .readers.mask import Mask
from .readers.tables import read_table
from .readers.vector import VectorInput, read_vector
from .run import Run
from .sources import Crs
from .writers.destinations import Destinations
from .writers.loaded import refresh_layers
from .writers.raster import RasterWriter
from .writers.vector import copy_with_columns, write_links, write_table


def run_whole(run: Run) -> tuple[dict[str, Any], Callable[[Any], None]]:
    """The results, and a step for the main thread that refreshes a project's layers."""
    require_current_libraries()
    with Destinations(run) as outputs:
        job = QgisJob(run, outputs)
        outcome = job.run()
        run.progress(0, 98)(1)
        if outputs.wants("REPORT"):
            html = job.report(outcome, f"autocorr:{run.tool.id}, QGIS {Qgis.QGIS_VERSION}", run.check)
            outputs.path("REPORT").write_text(html, "utf-8")
        require_current_libraries()
        run.check()
    findings = outcome.findings
    for label, statement in findings.method:
        run.feedback.pushInfo(f"{label}: {statement}")
    run.feedback.pushInfo(findings.summary)
    for warning in findings.warnings:
        run.feedback.pushWarning(str(warning))
    results = {**run.results, **outcome.values, "SUMMARY": findings.summary, "WARNINGS": "\n".join(findings.warnings)}
    return results, partial(refresh_layers, written=outputs.written)


class QgisJob(Job):
    _origin: VectorInput

    def __init__(self, run: Run, outputs: Destinations) -> None:
        super().__init__(run.tool, run.values, run.progress(0, 100))
        self._run, self._outputs = run, outputs
        # Outputs lie as the input does, or else as the extent.
        self._placement = Placement(Frame(0, 0), run.captured.extent[0].wkt if run.captured.extent else "")

    def features(self, fields: Sequence[str]) -> Features:
        self._origin = read_vector(self._run, fields, self.cleaning, self.progress(0, 15))
        self._placement = replace(self._placement, wkt=self._origin.source.crs.wkt)
        return self._origin.features

    def open_raster(self, name: str) -> OpenRaster:
        source = self._run.captured.rasters[name]
        bands, placement, in_degrees = open_bands(source)
        is_assumed = in_degrees and not source.crs.wkt
        crs = self._run.captured.wgs84 if is_assumed else source.crs
        if name == "INPUT":
            self._placement = replace(placement, wkt=crs.wkt)
        warnings = (assumed_degrees_warning(),) if is_assumed else ()
        return OpenRaster(source.name, bands, placement.frame, reference_of(crs, self._run), source.crs.qgis, warnings)

    def mask(self, raster: OpenRaster) -> Covers:
        return Mask(self._run, raster.reference, raster.frame).covers

    def table(self, name: str, expected_words: Sequence[Any]) -> Rows:
        return read_table(self._run, name, expected_words)

    def extent(self) -> tuple[Reference, Bounds]:
        crs, bounds = self._run.captured.extent or (Crs(), (0, 0, 0, 0))
        return reference_of(crs, self._run), bounds

    def wants(self, name: str) -> bool:
        return self._outputs.wants(name)

    def write_table(self, name: str, columns: Columns) -> None:
        write_table(self._outputs, name, columns)

    def write_layer(self, name: str, columns: Columns, look: Look, progress: Progress) -> None:
        if self.wants(name):
            style = layer_style(look, columns, self._origin.features.shapes.dimension)
            copy_with_columns(self._outputs, name, self._origin, columns, style, progress)

    def write_links(self, name: str, graph: GraphSummary, progress: Progress) -> None:
        if self.wants(name):
            ends = graph.weights.data.xy[graph.links].reshape(-1, 4)
            write_links(self._outputs, name, self._origin, ends, graph.columns(graph.ids), link_style(), progress)

    def write_text(self, name: str, lines: Iterable[str]) -> None:
        with self._outputs.path(name).open("w", encoding="utf-8", newline="\n") as file:
            for number, line in enumerate(lines):
                file.write(line)
                if not number % 5000:
                    self._run.check()

    def raster_sink(
        self, name: str, frame: Frame, band_names: Sequence[str], classes: bool = False, on_map: bool = True
    ) -> RasterSink:
        if not self.wants(name):
            return RasterSink(frame, classes)
        placement = replace(self._placement, frame=frame) if on_map else Placement(frame)
        return RasterWriter(self._outputs, name, placement, band_names, classes)
