"""A tool's job in Python: it reads frames and arrays, and keeps the outputs."""

from __future__ import annotations

import os
import uuid
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..algorithms.arrays import Array
from ..algorithms.data.columns import matching_name
from ..algorithms.data.coordinates import Placing
from ..algorithms.data.matrix import Rows
from ..algorithms.data.places import axes_of_places, placed_beside
from ..algorithms.data.sample import Features
from ..algorithms.data.shapes import Shapes
from ..algorithms.distances.reference import Reference
from ..algorithms.errors import AnalysisError
from ..algorithms.grids.bands import Covers, OpenRaster
from ..algorithms.grids.grid import Frame
from ..algorithms.neighbors.graph import GraphSummary
from ..algorithms.progress import Progress, silent
from ..reports.looks import Look
from ..tools.describing.outputs import Form, Need, Output
from ..tools.describing.settings import Kind, Role, Setting
from ..tools.describing.tool import Tool
from ..tools.describing.variables import cleaning_of
from ..tools.running.job import Bounds, Columns, Job, Outcome, RasterSink
from ..tools.running.request import Request
from ..translation import tr
from .graphs import is_graph, links_in_row_order
from .layers import (
    crs_of,
    features_of,
    first_rows,
    in_crs,
    is_table,
    names_of,
    new_layer,
    reference_of,
    reproject,
    table_of,
    with_columns,
)
from .rasters import is_array, mask_of, open_raster, rasters_among
from .results import Result
from .signatures import keyword_of
from .sinks import ArraySink, FileSink


class FrameJob(Job):
    """A context manager: files are written aside, and moved into place if all went well.

    ``given`` has the settings as the caller gave them, and ``targets`` what was asked of the raster and file outputs.
    """

    def __init__(
        self,
        tool: Tool,
        request: Request,
        given: Mapping[str, Any],
        targets: Mapping[str, Any],
        progress: Progress,
    ) -> None:
        super().__init__(tool, request, progress)
        self._given = given
        self._crs = crs_of(self._given_as(Role.GRID_CRS))
        self._closing = ExitStack()
        self._paths = {name: Path(target) for name, target in targets.items() if isinstance(target, (str, os.PathLike))}
        self._staged = {name: path.with_name(f".{uuid.uuid4().hex}{path.suffix}") for name, path in self._paths.items()}
        self._wanted = {output.name for output in tool.outputs if self._is_asked_for(output, targets)}
        self._like: Any = None  # the array that was analysed, whose coordinates new ones get
        self._layer: Any = None
        self._columns: dict[str, Array] = {}
        self._tables: dict[str, Any] = {}
        self._arrays: dict[str, ArraySink] = {}

    def __enter__(self) -> FrameJob:  # noqa: PYI034
        inputs: list[Any] = []
        for setting in self.tool.settings:
            if setting.kind == Kind.RASTERS:
                inputs += rasters_among(self._given[setting.name])
            elif setting.kind in (Kind.RASTER, Kind.FILE):
                inputs.append(self._given[setting.name])
        inputs = [each.encoding.get("source") if is_array(each) else each for each in inputs]
        taken = [Path(each).resolve() for each in inputs if isinstance(each, (str, os.PathLike))]
        for path in self._paths.values():
            if path.resolve() in taken:
                raise AnalysisError(
                    tr(
                        "Writing to {path} would overwrite an input, or another output of this run. Choose another "
                        "name.",
                        path=path,
                    )
                )
            if path.is_dir() or not os.access(path.parent, os.W_OK):
                raise AnalysisError(
                    tr(
                        "Cannot write to {path}. Choose a file in a folder that exists and that you may write to.",
                        path=path,
                    )
                )
            taken.append(path.resolve())
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            self._closing.close()
            if kind is None:
                for name, staged in self._staged.items():
                    if staged.exists():
                        staged.replace(self._paths[name])
        finally:
            for staged in self._staged.values():
                staged.unlink(missing_ok=True)

    def result(self, outcome: Outcome) -> Result:
        layer = with_columns(self._layer, self._columns) if self._columns else self._layer
        outputs = {**self._tables, **{name: sink.array() for name, sink in self._arrays.items()}}
        outputs.update({name: path for name, path in self._paths.items() if self._staged[name].exists()})
        rasters = [each.name for each in self.tool.outputs if each.form == Form.RASTER and each.name in outputs]
        has_other = self.tool.on_raster or len(self._tables) > 1
        extras = [each.name for each in self.tool.outputs if each.is_overlay and has_other]
        return Result(
            details=outcome.details,
            table=next((table for name, table in self._tables.items() if name not in extras), None),
            layer=layer,
            raster=outputs[rasters[0]] if rasters else None,
            outputs={name.lower(): output for name, output in outputs.items()},
            values={name.lower(): value for name, value in outcome.values.items()},
            findings=outcome.findings,
            render=partial(self.report, outcome, f"frames.{self.tool.id}"),
        )

    def given_links(self) -> Any:
        graph = self._given_as(Role.NEIGHBORS)
        if not is_graph(graph):
            return None
        has_ids = bool(self._given_as(Role.ID))
        return links_in_row_order(graph, self._labels, lambda: self.features([], silent).shapes, has_ids)

    def layer_fields(self) -> list[str]:
        names = [name for name in getattr(self._given_as(Role.DATA), "columns", ()) if isinstance(name, str)]
        return [name for name in names if names.count(name) == 1]

    def features(self, fields: Sequence[str], progress: Progress) -> Features:
        layer = self._given_as(Role.DATA)
        table_crs = crs_of(self._given_as(Role.TABLE_CRS))
        placing = self._placing
        places = self._given_as(Role.PLACES)
        if places is not None and is_table(places, Placing()) and not is_table(layer, placing):
            placing = Placing()  # the table's CRS is that of the places
        ids = self.field_names(*self.tool.with_role(Role.ID))
        features = features_of(layer, [*fields, *ids], placing, cleaning_of(self))
        if is_table(layer, placing):
            self._crs = table_crs or crs_of(features.reference.name or None)
        else:
            self._crs = layer.crs
        return features

    def open_raster(self, setting: Setting) -> OpenRaster:
        opened = open_raster(self._given[setting.name], self._closing)
        if setting.role == Role.DATA:
            self._follow(self._given[setting.name], opened)
        return opened

    def open_rasters(self, setting: Setting) -> list[OpenRaster]:
        given = rasters_among(self._given[setting.name])
        rasters = [open_raster(each, self._closing) for each in given]
        if setting.role == Role.DATA:
            self._follow(given[0], rasters[0])
        return rasters

    def _follow(self, given: Any, opened: OpenRaster) -> None:
        """New rasters lie as this one does."""
        self._crs = opened.crs
        self._like = given if is_array(given) else None

    def other_layer(self, setting: Setting, fields: Sequence[str] = ()) -> Features:
        layer = self._given[setting.name]
        keyword = keyword_of(setting)
        if not hasattr(getattr(layer, "geometry", None), "to_wkb"):
            raise TypeError(tr("{name} must be a GeoDataFrame.", name=keyword))
        return replace(features_of(layer, fields, cleaning=cleaning_of(self)), name=keyword)

    def _reproject(self, xy: Array, origin: Reference, target: Reference) -> Array:
        return reproject(xy, origin, target)

    def mask(self, setting: Setting, raster: OpenRaster) -> Covers:
        return mask_of(self._given[setting.name], raster)

    def table(self, setting: Setting, expected_words: Sequence[Any]) -> Rows:
        table = self._given[setting.name]
        return [["id", *table.columns], *table.itertuples(name=None)]

    def extent(self, setting: Setting) -> tuple[Reference, Bounds]:
        given = self._given[setting.name]
        if hasattr(given, "total_bounds"):
            self._crs = self._crs or given.crs
            given = in_crs(given, self._crs).total_bounds
        if isinstance(given, str) or len(given) != 4:
            raise AnalysisError(tr("Give the extent as (west, south, east, north), or as a GeoDataFrame."))
        west, south, east, north = map(float, given)
        return reference_of(self._crs), (west, east, south, north)

    def places(self, setting: Setting, fields: Sequence[str], optional: Sequence[str]) -> Features:
        layer = self._given[setting.name]
        keyword = keyword_of(setting)
        is_unplaced = is_table(layer, Placing())
        held = [name for name in optional if matching_name(name, layer.columns)]
        if not is_unplaced:
            return self.other_layer(setting, [*fields, *held])
        axes = axes_of_places(keyword, self._placing, names_of(layer), partial(first_rows, layer))
        table = replace(table_of(layer, [*fields, *held, *axes], cleaning_of(self)), name=keyword)
        return placed_beside(table, axes, self._placing.reference, reference_of(self._crs))

    def _wants(self, output: str) -> bool:
        return output in self._wanted

    def _is_asked_for(self, output: Output, targets: Mapping[str, Any]) -> bool:
        """Tables and layers always are. A vector tool fills a grid only if it is told of one, as that can take long."""
        target = targets.get(output.name, True)
        if target is not None:
            return bool(target)
        has_grid = self.tool.on_raster or any(map(self.get, self.tool.with_role(Role.GRID, Role.MASK)))
        return output.form == Form.RASTER and has_grid and output.need != Need.ON_REQUEST

    def write_table(self, output: str, columns: Columns) -> None:
        if self.wants(output):
            self._tables[output] = pd.DataFrame(dict(columns))

    def write_layer(
        self, output: str, columns: Columns, look: Look, progress: Progress, source: Setting | None = None
    ) -> None:
        if not self.wants(output):
            return
        if copied := self.tool.output(output).only_with:
            # Released scripts find it under the setting's name.
            self._tables[output] = self._tables[copied] = with_columns(self._given[copied], columns)
        else:
            self._layer = self._given[self._source_name(source)]
            self._columns.update(columns)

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
        layer = new_layer(shapes, rows, self._given[source.name].crs if source else self._crs, columns)
        if output == self.tool.outputs[0].name:
            self._layer = layer
        elif self.wants(output):
            self._tables[output] = layer

    def write_links(self, output: str, graph: GraphSummary, progress: Progress) -> None:
        self.write_table(output, graph.columns(self._labels.to_numpy()))

    def path(self, output: str) -> Path:
        return self._staged[output]

    def raster_sink(
        self, output: str, frame: Frame, band_names: Sequence[str], classes: bool = False, on_map: bool = True
    ) -> RasterSink:
        crs = self._crs if on_map else None
        if not self.wants(output):
            return RasterSink(frame, classes)
        if output in self._staged:
            return FileSink(self._staged[output], frame, band_names, classes, crs, self._closing)
        like = self._like if on_map else None
        self._arrays[output] = ArraySink(output.lower(), frame, band_names, classes, crs, like)
        return self._arrays[output]

    def _given_as(self, role: Role) -> Any:
        return self._given.get(self.tool.name_of(role))

    @property
    def _placing(self) -> Placing:
        table_crs = crs_of(self._given_as(Role.TABLE_CRS))
        return Placing(self._given_as(Role.X), self._given_as(Role.Y), table_crs and reference_of(table_crs))

    @property
    def _labels(self) -> Any:
        """What names the layer's rows."""
        layer = self._given_as(Role.DATA)
        id_field = self._given_as(Role.ID)
        return layer[id_field] if id_field else layer.index
