"""One run of a tool: its parameter values, its progress and its results."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any, TypeVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ..algorithms.errors import AnalysisError, CancelledError
from ..algorithms.options import Option
from ..translation import tr
from .capture import Bounds, Capture
from .compat import field_list_reader
from .sources import VectorSource

if TYPE_CHECKING:
    from ..algorithms.progress import Progress

Chosen = TypeVar("Chosen", bound=Option)


class Run:
    """Made on the main thread, then used on another. A parameter that the tool does not declare reads as not set."""

    def __init__(
        self,
        tool: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.tool, self.parameters, self.context, self.feedback = tool, parameters, context, feedback
        self.results: dict[str, Any] = {}
        self.doubts: list[str] = []  # of the input; they may be why the run is then refused
        self.captured = Capture(tool, parameters, context)
        self.settings = self._settings()
        self._percent = 0

    def check(self) -> None:
        if self.feedback.isCanceled():
            raise CancelledError

    def progress(self, start: float, end: float) -> Progress:
        """A callback for the part of the run between two percentages."""

        def report(fraction: float) -> None:
            self.check()
            if (percent := int(start + (end - start) * fraction)) > self._percent:
                self._percent = percent
                self.feedback.setProgress(percent)

        return report

    def publish(self, **numbers: Any) -> None:
        """Headline numbers, as the plain values that models and JSON accept."""
        for name, number in numbers.items():
            value = number.item() if hasattr(number, "item") else number
            self.results[name] = None if isinstance(value, float) and not math.isfinite(value) else value

    def declares(self, name: str) -> bool:
        return self.tool.parameterDefinition(name) is not None

    def text(self, name: str) -> str | None:
        return (
            (self.tool.parameterAsString(self.parameters, name, self.context) or None) if self.declares(name) else None
        )

    def number(self, name: str) -> float | None:
        return self.tool.parameterAsDouble(self.parameters, name, self.context) if self.text(name) else None

    def integer(self, name: str) -> int | None:
        return self.tool.parameterAsInt(self.parameters, name, self.context) if self.text(name) else None

    def amount(self, name: str) -> float:
        """For a number that has a default."""
        return float(self.tool.parameterAsDouble(self.parameters, name, self.context))

    def count(self, name: str) -> int:
        """For an integer that has a default."""
        return int(self.tool.parameterAsInt(self.parameters, name, self.context))

    def flag(self, name: str) -> bool:
        return self.declares(name) and bool(self.tool.parameterAsBoolean(self.parameters, name, self.context))

    def choice(self, name: str, options: type[Chosen]) -> Chosen:
        return options(self.tool.parameterAsEnum(self.parameters, name, self.context) if self.declares(name) else 0)

    def fields(self, name: str) -> list[str]:
        definition = self.tool.parameterDefinition(name)
        if definition is None or not definition.allowMultiple():
            return [field] if (field := self.text(name)) else []
        read = field_list_reader(self.tool)
        return [field for field in read(self.parameters, name, self.context) if field]

    def bands(self, name: str) -> list[int]:
        if not self.declares(name) or self.parameters.get(name) in ("", [], [""]):
            return []
        if not self.tool.parameterDefinition(name).allowMultiple():
            return [band] if (band := self.integer(name)) is not None and band >= 0 else []
        return list(self.tool.parameterAsInts(self.parameters, name, self.context)) if self.parameters.get(name) else []

    def numbers(self, name: str) -> tuple[float, ...]:
        """A list typed with commas, or with semicolons where the comma is the decimal mark."""
        given = self.parameters.get(name)
        typed = ",".join(map(str, given)) if isinstance(given, (list, tuple)) else self.text(name) or ""
        words = typed.replace(",", ".").replace(";", " ").split() if ";" in typed else re.split(r"[,\s]+", typed)
        try:
            return tuple(float(word) for word in words if word)
        except ValueError as error:
            raise AnalysisError(
                tr(
                    "{label}: “{text}” is not a list of numbers. Write it like “0, 45, 90.5”.",
                    label=self.tool.parameterDefinition(name).description(),
                    text=typed,
                )
            ) from error

    @property
    def extent(self) -> Bounds | None:
        """West, east, south and north of EXTENT, in the CRS of the layer or of the new grid."""
        return self.captured.extent[1] if self.captured.extent else None

    def source(self, name: str) -> VectorSource | None:
        return self.captured.vectors.get(name)

    def _settings(self) -> list[tuple[str, str, str]]:
        """Label, name and value of every input parameter."""
        inputs = [definition for definition in self.tool.parameterDefinitions() if not definition.isDestination()]
        return [
            (definition.description(), definition.name(), self._setting(definition) or tr("not set"))
            for definition in inputs
        ]

    def _setting(self, definition: Any) -> str | None:
        name, kind = definition.name(), definition.type()
        if kind == "source":
            return "; ".join([source.name, *source.limits]) if (source := self.source(name)) else None
        if kind == "raster":
            return raster.name if (raster := self.captured.rasters.get(name)) else None
        if kind == "enum":
            index = self.tool.parameterAsEnum(self.parameters, name, self.context)
            return f"{definition.options()[index]} ({index})"
        if kind == "boolean":
            return tr("yes") if self.flag(name) else tr("no")
        if kind in ("field", "band"):
            return ", ".join(map(str, self.fields(name) if kind == "field" else self.bands(name)))
        if kind in ("extent", "crs") or isinstance(self.parameters.get(name), (list, tuple)):
            return (
                definition.valueAsPythonString(self.parameters[name], self.context).strip("'")
                if self.parameters.get(name)
                else None
            )
        return self.text(name)
