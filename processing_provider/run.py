"""One run of a tool in QGIS: its parameters' values, its progress and its results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ..algorithms.errors import CancelledError
from ..algorithms.progress import Progress
from ..tools.describing.settings import Kind, Role, Setting
from ..tools.describing.tool import Tool
from .capture import Capture
from .parameters import value_of
from .record import Record

if TYPE_CHECKING:
    from ..reports.frame import Picture


@dataclass(frozen=True)
class Notice:
    """What the desktop tells of a run that has ended. ``record`` is as its layers have it, but names no output.

    The ``figures`` are not drawn yet. The panel keeps them, so they must not refer to the run.
    """

    record: Record
    report: str
    outputs: Sequence[str]
    figures: Sequence[Picture]


@dataclass(frozen=True)
class Ending:
    """``refresh`` is a step for the main thread, which brings a project's layers up to date."""

    results: dict[str, Any]
    refresh: Callable[[Any], None]
    notice: Notice


class _Gauge:
    """Shows progress in Processing's feedback.

    It must not refer to the run. In such a cycle, the run's layers and context would be left to the garbage collector,
    which frees them at any moment and on any thread, and QGIS can crash then.
    """

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self._percent = 0
        self._has_ended = False

    def end(self) -> None:
        """QGIS then deletes the feedback, but a figure that is drawn later may still report its progress."""
        self._has_ended = True
        del self.feedback

    def check(self) -> None:
        if not self._has_ended and self.feedback.isCanceled():
            raise CancelledError

    def show(self, done: float) -> None:
        self.check()
        percent = int(100 * done + 1e-9)
        if percent > self._percent and not self._has_ended:
            self._percent = percent
            self.feedback.setProgress(percent)


class Run:
    """Made on the main thread, then used on another. In ``values`` a layer, an extent or a CRS is its description."""

    def __init__(
        self,
        tool: Tool,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.tool = tool
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self._gauge = _Gauge(feedback)
        self.results: dict[str, Any] = {}
        self.captured = Capture(tool, algorithm, parameters, context)
        self.values = {setting.name: self._value(setting) for setting in tool.settings if not setting.python_only}
        self.progress = Progress.shown_by(self._gauge.show)

    def field_in(self, role: Role) -> str | None:
        return self.values.get(self.tool.name_of(role))

    @property
    def feedback(self) -> QgsProcessingFeedback:
        return self._gauge.feedback

    @feedback.setter
    def feedback(self, feedback: QgsProcessingFeedback) -> None:
        self._gauge.feedback = feedback

    def check(self) -> None:
        self._gauge.check()

    def end(self) -> None:
        self._gauge.end()

    def _value(self, setting: Setting) -> Any:
        name = setting.name
        if setting.kind in (Kind.LAYER, Kind.TABLE, Kind.POLYGONS, Kind.LINES):
            source = self.captured.vectors.get(name)
            return source and "; ".join([source.name or name, *source.limits])
        if setting.kind == Kind.RASTER:
            raster = self.captured.rasters.get(name)
            return raster and (raster.name or name)
        if setting.kind == Kind.RASTERS:
            return [raster.name for raster in self.captured.raster_lists.get(name, ())]
        if setting.kind in (Kind.EXTENT, Kind.CRS):
            given = self.parameters.get(name)
            definition = self.algorithm.parameterDefinition(name)
            return definition.valueAsPythonString(given, self.context).strip("'") if given else None
        return value_of(setting, self.algorithm, self.parameters, self.context)
