"""One run of a tool. QGIS and the Python API each fill in how data are read and how outputs are kept."""

from __future__ import annotations

import configparser
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms.allocator import reuse_freed_blocks
from ...algorithms.arrays import Array
from ...algorithms.blas import one_thread
from ...algorithms.data.doubts import doubts_first
from ...algorithms.data.matrix import Rows
from ...algorithms.data.sample import Features
from ...algorithms.data.shapes import Shapes
from ...algorithms.distances.reference import Reference, Ruler
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.bands import Covers, OpenRaster
from ...algorithms.grids.grid import Frame
from ...algorithms.indicators.local_indicators import NO_DATA
from ...algorithms.neighbors.graph import GraphSummary
from ...algorithms.progress import Progress
from ...reports.figures.preview import Preview
from ...reports.frame import Command, Findings, render
from ...reports.looks import Look
from ...translation import tr
from ..describing.settings import Kind, Role, Setting, SettingValues
from ..describing.tool import Tool
from .origin import origin_of
from .repeating import without_secrets
from .request import Request, settled, shown

Columns = Mapping[str, Array]
Bounds = tuple[float, float, float, float]  # west, east, south, north
_LINES_BETWEEN_CHECKS = 5000


@dataclass(frozen=True)
class Outcome:
    """``details`` is the statistic's own result. ``values`` has those of the tool's values that it does not hold."""

    details: Any
    findings: Findings
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Anchor:
    """Where a picture's origin lies, in map coordinates, and how many metres one of its units covers there."""

    ruler: Ruler
    centre: Array
    metres: float


class RasterSink:
    """Takes a raster's rows from north to south. This one keeps only a preview, for an output that is not wanted."""

    wanted = False

    def __init__(self, frame: Frame, classes: bool = False) -> None:
        self.preview = Preview(frame)
        self.missing: float = NO_DATA if classes else np.nan
        self.dtype = "int16" if classes else "float32"

    def write(self, top: int, images: Sequence[Array], first_band: int = 0) -> None:
        """Rows from ``top`` of consecutive bands. Rows that are never written have no data."""
        if first_band == 0:
            self.preview.add(top, images[0], self.missing)

    def finish(self, look: Look) -> None:
        """Called once, after the last rows."""


class Job(SettingValues, ABC):
    """``job[SETTING]`` is a setting's value. ``progress`` is the bar for the tool's steps, to be split among them."""

    def __init__(self, tool: Tool, request: Request, progress: Progress) -> None:
        values, self._request_warnings = settled(tool, request)
        super().__init__(values)
        self.tool = tool
        self.progress = progress
        self.notes: dict[str, dict[str, Any]] = {}  # by output: plain values to store with it, for the explorer
        self.doubts: list[str] = []  # of the input; they may be why the run is then refused
        self.remarks: list[str] = []  # sentences on how the input was read, with which the finding ends

    def run(self) -> Outcome:
        """With all the tool's values, and each warning once."""
        reuse_freed_blocks()
        try:
            with one_thread():
                outcome: Outcome = self.tool.run(self)
        except AnalysisError as error:
            if not self.doubts:
                raise
            raise AnalysisError(" ".join([str(error), *dict.fromkeys(self.doubts)])) from None
        values = {value.name: value.of(outcome.details, outcome.values) for value in self.tool.values}
        warnings = doubts_first([*outcome.findings.warnings, *self._request_warnings])
        summary = " ".join([outcome.findings.summary, *dict.fromkeys(self.remarks)])
        origin = origin_of(self.tool, self, self.subject, version())
        findings = replace(outcome.findings, summary=summary, warnings=warnings, origin=origin)
        return Outcome(outcome.details, findings, values)

    def report(self, outcome: Outcome, caller: str, check: Callable[[], None] = lambda: None) -> str:
        """The HTML report. ``check`` is called between its parts, so that a cancel is noticed."""
        listed = [setting for setting in self.tool.settings if setting in self]
        rows = [(setting.label, setting.name, without_secrets(shown(setting, self[setting]))) for setting in listed]
        software = f"Spatial Autocorrelation {version()}, {caller}"
        return render(self.titled(self.tool.title), outcome.findings, rows, software, check, self.command())

    @abstractmethod
    def command(self) -> Command:
        """What repeats this run."""

    def titled(self, label: str) -> str:
        """A name for an output, which says what was analysed."""
        return tr("{label}: {subject}", label=label, subject=self.subject) if self.subject else label

    @property
    def subject(self) -> str:
        """The fields that were analysed."""
        names = self.field_names(*self.tool.with_role(Role.VARIABLE))
        if len(names) > 3:
            return tr("{first} and {count:,} more", first=names[0], count=len(names) - 1)
        populations = self.field_names(*self.tool.with_role(Role.POPULATION))
        return " / ".join([", ".join(map(str, names)), *map(str, populations)])

    def field_names(self, *settings: Setting) -> list[str]:
        """The fields that these settings name, in order."""
        names: list[str] = []
        for setting in settings:
            if setting.kind == Kind.FIELDS:
                names += self.get(setting)
            elif setting.kind == Kind.FIELD and self.get(setting):
                names.append(self[setting])
        return names

    def wants(self, output: str) -> bool:
        """Fails at once if the tool has no such output."""
        needed = self.tool.output(output).only_with
        if needed and self.by_name[needed] in (None, [], ()):
            return False
        return self._wants(output)

    @abstractmethod
    def _wants(self, output: str) -> bool: ...

    @abstractmethod
    def layer_fields(self) -> list[str]:
        """The names of all the fields of the layer that is analysed."""

    @abstractmethod
    def features(self, fields: Sequence[str], progress: Progress) -> Features:
        """The geometries of the layer that is analysed, with these fields and any id field."""

    @abstractmethod
    def other_layer(self, setting: Setting, fields: Sequence[str] = ()) -> Features:
        """Another vector layer, in its own CRS."""

    @abstractmethod
    def places(self, setting: Setting, fields: Sequence[str], optional: Sequence[str]) -> Features:
        """Another layer, or a table with coordinates, with these fields and those ``optional`` ones that it has."""

    @abstractmethod
    def open_raster(self, setting: Setting) -> OpenRaster: ...

    @abstractmethod
    def open_rasters(self, setting: Setting) -> list[OpenRaster]:
        """Each in its own CRS."""

    def reproject(self, xy: Array, origin: Reference, target: Reference) -> Array:
        """NaN where the target does not reach. If either has no CRS, the positions are taken as they are."""
        is_same = not (origin.wkt and target.wkt) or origin.wkt == target.wkt
        return xy if is_same or not len(xy) else self._reproject(xy, origin, target)

    @abstractmethod
    def _reproject(self, xy: Array, origin: Reference, target: Reference) -> Array: ...

    @abstractmethod
    def mask(self, setting: Setting, raster: OpenRaster) -> Covers:
        """Tells which cells lie in the polygons."""

    @abstractmethod
    def table(self, setting: Setting, expected_words: Sequence[Any]) -> Rows:
        """All cells of a table, header included. The words help to decode a text file."""

    @abstractmethod
    def extent(self, setting: Setting) -> tuple[Reference, Bounds]:
        """In the CRS of the layer, if there is one."""

    def given_links(self) -> Any:
        """A sparse matrix of neighbors in the layer's row order, if the caller gave one. Only the Python API can."""
        return None

    @abstractmethod
    def write_table(self, output: str, columns: Columns) -> None: ...

    @abstractmethod
    def write_layer(
        self, output: str, columns: Columns, look: Look, progress: Progress, source: Setting | None = None
    ) -> None:
        """A copy of the features that were analysed, or those of ``source``, with more columns."""

    @abstractmethod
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
        """New features in the CRS of that layer. ``rows`` says which shape each has, if not one each in order."""

    @abstractmethod
    def write_links(self, output: str, graph: GraphSummary, progress: Progress) -> None: ...

    @abstractmethod
    def path(self, output: str) -> Path:
        """Where to write a file output. It moves into place if the run ends well."""

    def write_text(self, output: str, lines: Iterable[str]) -> None:
        with self.path(output).open("w", encoding="utf-8", newline="\n") as file:
            for number, line in enumerate(lines):
                file.write(line)
                if not number % _LINES_BETWEEN_CHECKS:
                    self.progress.check()

    @abstractmethod
    def raster_sink(
        self, output: str, frame: Frame, band_names: Sequence[str], classes: bool = False, on_map: bool = True
    ) -> RasterSink:
        """In the CRS of the input or the extent. A picture that is not ``on_map`` has none."""

    def picture_sink(self, output: str, frame: Frame, band_names: Sequence[str], _anchor: Anchor) -> RasterSink:
        """For a picture with coordinates of its own, such as lags. An adapter that has a map lays it over the data."""
        return self.raster_sink(output, frame, band_names, on_map=False)

    def _source_name(self, source: Setting | None) -> str:
        return source.name if source else self.tool.name_of(Role.DATA)


def version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(Path(__file__).parents[2] / "metadata.txt", "utf-8")
    return metadata["general"]["version"]
