"""A tool's job in QGIS: it reads layers, and writes styled outputs and the report."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import Qgis

from ..algorithms.arrays import Array
from ..algorithms.data.doubts import doubts_among
from ..algorithms.data.matrix import Rows
from ..algorithms.data.sample import Features
from ..algorithms.data.shapes import Shapes
from ..algorithms.distances.reference import Reference
from ..algorithms.grids.bands import Covers, OpenRaster, assumed_degrees_warning, stack_name
from ..algorithms.grids.grid import Frame
from ..algorithms.neighbors.graph import GraphSummary
from ..algorithms.progress import Progress
from ..reports.frame import Command, Picture
from ..reports.looks import Look
from ..tools.describing.outputs import REPORT, Form
from ..tools.describing.settings import Role, Setting
from ..tools.describing.variables import cleaning_of
from ..tools.running.job import Anchor, Bounds, Columns, Job, Outcome, RasterSink, version
from ..tools.running.request import Request
from ..translation import tr
from .command import command_of
from .libraries import require_current_libraries
from .parameters import is_given
from .readers.bands import LayerBand, Placement, open_bands
from .readers.crs import reference_of, reproject
from .readers.mask import Mask
from .readers.tables import read_table
from .readers.vector import VectorInput, read_other, read_places, read_vector
from .record import Record
from .run import Ending, Notice, Run
from .sources import RasterSource
from .styles import layer_style, link_style
from .writers.destinations import Destinations
from .writers.loaded import refresh_layers
from .writers.pictures import picture_crs
from .writers.raster import RasterWriter
from .writers.vector import copy_with_columns, write_links, write_shapes, write_table


def run_whole(run: Run) -> Ending:
    require_current_libraries()
    with Destinations(run) as outputs:
        analysing, _reporting = run.progress.split(95, 5)
        job = QgisJob(run, outputs, analysing)
        outcome = job.run()
        analysing(1)
        if outputs.wants(REPORT):
            html = job.report(outcome, f"autocorr:{run.tool.id}, QGIS {Qgis.QGIS_VERSION}", run.check)
            outputs.path(REPORT).write_text(html, "utf-8")
        outputs.records = job.records(outcome)
        for band in job.bands:  # only now, since after a cancel a thread may still be reading
            band.close()
        require_current_libraries()
        run.check()
    findings = outcome.findings
    for label, statement in findings.method:
        run.feedback.pushInfo(f"{label}: {statement}")
    run.feedback.pushInfo(findings.summary)
    for warning in findings.warnings:
        run.feedback.pushWarning(str(warning))
    results = {**run.results, **outcome.values, "SUMMARY": findings.summary, "WARNINGS": "\n".join(findings.warnings)}
    figures = [part for part in findings.parts if isinstance(part, Picture)]
    notice = Notice(job.record(outcome), run.results.get(REPORT, ""), list(outputs.records), figures)
    job.end()
    return Ending(results, partial(refresh_layers, written=outputs.written), notice)


def _request_of(run: Run) -> Request:
    known = {definition.name() for definition in run.algorithm.parameterDefinitions()}
    named = [name for name, value in run.parameters.items() if is_given(value)]
    return Request(run.values, named, [name for name in named if name not in known])


class QgisJob(Job):
    def __init__(self, run: Run, outputs: Destinations, progress: Progress) -> None:
        super().__init__(run.tool, _request_of(run), progress)
        self._run = run
        self._outputs = outputs
        self._has_ended = False
        self.id = uuid.uuid4().hex
        self.bands: list[LayerBand] = []
        self._added: dict[str, list[str]] = {}
        self._read: dict[str, VectorInput] = {}
        self._placement = Placement(Frame(0, 0))  # new rasters lie as the data do, or else as the extent
        self._raster_crs: Any = None

    @property
    def subject(self) -> str:
        """Without fields, the raster or the layer."""
        captured = self._run.captured
        if len(captured.data_rasters) > 1:
            return stack_name([raster.name for raster in captured.data_rasters])
        if captured.data_rasters:
            return self._band_name(captured.data_rasters[0])
        return super().subject or (captured.data_layer.name if captured.data_layer else "")

    def _band_name(self, raster: RasterSource) -> str:
        chosen = self.tool.with_role(Role.VARIABLE)
        if chosen and len(raster.uses_no_data) > 1:
            return tr("{name}, band {band}", name=raster.name, band=self[chosen[0]] or 1)
        return raster.name

    def command(self) -> Command:
        return command_of(self._run, self, [output for output in self.tool.outputs if self.wants(output.name)])

    def record(self, outcome: Outcome) -> Record:
        """What all the outputs share."""
        findings = outcome.findings
        return Record(
            tool=self.tool.id,
            output="",
            run=self.id,
            software=version(),
            summary=findings.summary,
            warnings=[str(warning) for warning in findings.warnings],
            settings=dict(self.by_name),
            values=dict(outcome.values),
            heading=self.titled(self.tool.title),
            method=[[str(label), str(statement)] for label, statement in findings.method],
            doubts=len(doubts_among(findings.warnings)),
        )

    def records(self, outcome: Outcome) -> dict[str, Record]:
        shared = self.record(outcome)
        return {
            output.name: replace(
                shared,
                output=output.name,
                title=self.titled(output.label),
                columns=self._added.get(output.name, []),
                notes=self.notes.get(output.name, {}),
            )
            for output in self.tool.outputs
            if output.form != Form.FILE and self.wants(output.name)
        }

    def end(self) -> None:
        """Lets go of the run and its layers, since a figure that the panel keeps may refer to the job."""
        self._run.end()
        self._has_ended = True
        self._read.clear()
        del self._run, self._outputs

    def layer_fields(self) -> list[str]:
        return self._run.captured.vectors[self._source_name(None)].fields.names()

    def features(self, fields: Sequence[str], progress: Progress) -> Features:
        copies = [output for output in self.tool.outputs if output.form == Form.LAYER and not output.only_with]
        wanted = [output.name for output in copies if self.wants(output.name)]
        scratch = self._outputs.scratch_package(wanted[0]) if wanted else None
        read = read_vector(self._run, fields, cleaning_of(self), progress, bool(wanted), scratch)
        self._read[self._source_name(None)] = read
        self._placement = replace(self._placement, wkt=read.source.crs.wkt)
        return read.features

    def other_layer(self, setting: Setting, fields: Sequence[str] = ()) -> Features:
        self._read[setting.name] = read_other(self._run, setting.name, fields, cleaning_of(self))
        return self._read[setting.name].features

    def places(self, setting: Setting, fields: Sequence[str], optional: Sequence[str]) -> Features:
        data = self._read[self._source_name(None)]
        self._read[setting.name] = read_places(self._run, setting.name, data, fields, optional)
        return self._read[setting.name].features

    def open_raster(self, setting: Setting) -> OpenRaster:
        return self._opened(self._run.captured.rasters[setting.name], places_outputs=setting.role == Role.DATA)

    def open_rasters(self, setting: Setting) -> list[OpenRaster]:
        sources = self._run.captured.raster_lists.get(setting.name, [])
        return [self._opened(source, setting.role == Role.DATA and source is sources[0]) for source in sources]

    def _reproject(self, xy: Array, origin: Reference, target: Reference) -> Array:
        return reproject(xy, origin, target, self._run)

    def _opened(self, source: RasterSource, places_outputs: bool) -> OpenRaster:
        bands, placement, in_degrees = open_bands(source)
        self.bands += bands
        is_assumed = in_degrees and not source.crs.wkt
        crs = self._run.captured.wgs84 if is_assumed else source.crs
        if places_outputs:
            self._placement = replace(placement, wkt=crs.wkt)
            self._raster_crs = crs.qgis
        warnings = (assumed_degrees_warning(),) if is_assumed else ()
        return OpenRaster(source.name, bands, placement.frame, reference_of(crs, self._run), source.crs.qgis, warnings)

    def mask(self, setting: Setting, raster: OpenRaster) -> Covers:
        return Mask(self._run, self._run.captured.vectors[setting.name], raster.reference, raster.frame).covers

    def table(self, setting: Setting, expected_words: Sequence[Any]) -> Rows:
        return read_table(self._run, self._run.captured.vectors[setting.name], expected_words)

    def extent(self, setting: Setting) -> tuple[Reference, Bounds]:
        crs, bounds = self._run.captured.extents[setting.name]
        if not self._read:
            self._placement = replace(self._placement, wkt=crs.wkt)
        return reference_of(crs, self._run), bounds

    def _wants(self, output: str) -> bool:
        return not self._has_ended and self._outputs.wants(output)

    def write_table(self, output: str, columns: Columns) -> None:
        if self.wants(output):
            self._added[output] = list(columns)
            write_table(self._outputs, output, columns)

    def write_layer(
        self, output: str, columns: Columns, look: Look, progress: Progress, source: Setting | None = None
    ) -> None:
        if self.wants(output):
            origin = self._origin_of(output, columns, source)
            style = layer_style(look, columns, origin.features.shapes.dimension)
            copy_with_columns(self._outputs, output, origin, columns, style, progress)

    def write_shapes(
        self,
        output: str,
        shapes: Shapes,
        columns: Columns,
        look: Look,
        progress: Progress,
        source: Setting | None = None,
        rows: Array | None = None,
    ) -> None:
        if self.wants(output):
            crs = self._crs_of(output, columns, source)
            style = layer_style(look, columns, shapes.dimension)
            rows = np.arange(shapes.count) if rows is None else rows
            write_shapes(self._outputs, output, shapes, rows, crs, columns, style, progress)

    def write_links(self, output: str, graph: GraphSummary, progress: Progress) -> None:
        if self.wants(output):
            ends = graph.weights.data.xy[graph.links].reshape(-1, 4)
            columns = graph.columns(graph.ids)
            origin = self._origin_of(output, columns, None)
            write_links(self._outputs, output, origin, ends, columns, link_style(), progress)

    def _crs_of(self, output: str, columns: Columns, source: Setting | None) -> Any:
        """Shapes that were drawn from a raster lie as it does."""
        if not self.tool.on_raster:
            return self._origin_of(output, columns, source).source.crs.qgis
        self._added[output] = list(columns)
        self._outputs.systems[output] = self._raster_crs
        return self._raster_crs

    def _origin_of(self, output: str, columns: Columns, source: Setting | None) -> VectorInput:
        """The layer that an output follows. Its CRS and the new columns are noted for when the run ends."""
        origin = self._read[self._source_name(source)]
        self._added[output] = list(columns)
        # Also if there is none, since QGIS would put a temporary layer in WGS 84.
        self._outputs.systems[output] = origin.source.crs.qgis
        return origin

    def path(self, output: str) -> Path:
        return self._outputs.path(output)

    def raster_sink(
        self, output: str, frame: Frame, band_names: Sequence[str], classes: bool = False, on_map: bool = True
    ) -> RasterSink:
        if not self.wants(output):
            return RasterSink(frame, classes)
        placement = replace(self._placement, frame=frame) if on_map else Placement(frame)
        return RasterWriter(self._outputs, output, placement, band_names, classes)

    def picture_sink(self, output: str, frame: Frame, band_names: Sequence[str], anchor: Anchor) -> RasterSink:
        if not self.wants(output):
            return RasterSink(frame)
        return RasterWriter(self._outputs, output, Placement(frame, picture_crs(anchor)), band_names, False)
