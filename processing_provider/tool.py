"""What all tools have in common: their place in the toolbox, and running all or nothing."""

from __future__ import annotations

import configparser
import errno
import weakref
from collections.abc import Mapping
from enum import Enum
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import (
    Qgis,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ..algorithms.errors import AnalysisError, CancelledError
from ..translation import tr
from . import parameters as declare
from .groups.variables import cleaning, table_coordinates
from .libraries import missing_library, outdated_library
from .run import Run
from .sources import text_file

if TYPE_CHECKING:
    from ..ui.reports.frame import Findings
    from .writers.destinations import Destinations
    from .writers.loaded import Written

ROOT = Path(__file__).parents[1]


class Topic(Enum):
    """The toolbox's groups. The lower-case name is the group's id and its icon's."""

    START = tr("Start here")
    GLOBAL = tr("Is there a pattern? Global statistics")
    LOCAL = tr("Where? Clusters and hot spots")
    SCALE = tr("Scale and direction")
    MODELS = tr("Valid inference and prediction")
    RASTER = tr("Raster")


def icon_of(name: str) -> QIcon:
    return QIcon(str(ROOT / "icons" / f"{name}.svg"))


class Tool(QgsProcessingAlgorithm):
    """A subclass states what it is, declares its parameters and wires the steps in ``execute``.

    Heavy imports belong inside ``execute``, so that QGIS starts quickly and lists the tools even without a library.
    """

    tool_id: ClassVar[str]
    title: ClassVar[str]
    topic: ClassVar[Topic]
    keywords: ClassVar[str]
    about: ClassVar[str]
    numbers: ClassVar[Mapping[str, str]] = {}
    texts: ClassVar[Mapping[str, str]] = {}
    on_raster: ClassVar[bool] = False
    merges_by_default: ClassVar[bool] = False
    _copies: ClassVar[weakref.WeakSet[Tool]] = weakref.WeakSet()

    def __init__(self) -> None:
        super().__init__()
        self._copies.add(self)
        self._is_disabled = False
        self._prepared: Run | AnalysisError | None = None
        self._written: list[Written] = []

    @classmethod
    def disable_all(cls, stand_in: Any) -> None:
        """Open dialogs and models keep copies of tools, which would point to a provider that QGIS has deleted."""
        for tool in [each for each in cls._copies if not sip.isdeleted(each)]:
            tool.setProvider(stand_in)
            tool._is_disabled = True

    def declare(self) -> list[declare.Parameter]:
        raise NotImplementedError

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        raise NotImplementedError

    def name(self) -> str:
        return self.tool_id

    def displayName(self) -> str:
        return self.title

    def group(self) -> str:
        return self.topic.value

    def groupId(self) -> str:
        return self.topic.name.lower()

    def tags(self) -> list[str]:
        return [*(word.strip() for word in self.keywords.split(",")), tr("spatial autocorrelation")]

    def icon(self) -> QIcon:
        return icon_of(self.groupId())

    def svgIconPath(self) -> str:
        return str(ROOT / "icons" / f"{self.groupId()}.svg")

    def help_text(self) -> str:
        return self.about

    def shortDescription(self) -> str:
        return self.about.split("\n")[0].split(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        return escape(self.help_text(), quote=False)

    def createInstance(self) -> Tool:
        return type(self)()

    def initAlgorithm(self, _configuration: Any = None) -> None:
        about = tr("A self-contained HTML file: what was found, figures, tables, warnings and the method.")
        own = self.declare()
        shared = cleaning(self.on_raster, self.merges_by_default)
        shared += table_coordinates() if any(each.name() == "INPUT" and each.type() == "source" for each in own) else []
        for parameter in (
            *(each for each in own if not each.isDestination()),
            *shared,
            *(each for each in own if each.isDestination()),
            declare.file_output(
                "REPORT", tr("Report: {title}", title=self.displayName()), about, "HTML (*.html)", by_default=True
            ),
        ):
            self.addParameter(parameter)
        for name, label in self.numbers.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))
        texts = {**self.texts, "SUMMARY": tr("What was found"), "WARNINGS": tr("Warnings, one on each line")}
        for name, label in texts.items():
            self.addOutput(QgsProcessingOutputString(name, label))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """Text files are read by us, also in encodings that QGIS cannot open."""
        if self._is_disabled:
            return False, tr("The plugin has been disabled. Enable it, and open this tool again.")
        texts = [name for name in ("INPUT", "MATRIX") if not self.on_raster and text_file(parameters.get(name))]
        stand_ins = {name: QgsVectorLayer("None", name, "memory") for name in texts}
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Runs on the main thread. A refusal waits for the run, since QGIS would lose its message here."""
        try:
            self._prepared = Run(self, parameters, context, feedback or QgsProcessingFeedback())
        except AnalysisError as error:
            self._prepared = AnalysisError(str(error))
        return True

    def postProcessAlgorithm(self, context: Any, _feedback: Any) -> dict[str, Any]:
        from .writers.loaded import refresh_layers

        refresh_layers(context.project(), self._written)
        return {}

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        if self._prepared is None:
            self.prepareAlgorithm(parameters, context, feedback)
        run, self._prepared = self._prepared, None
        if not isinstance(run, Run):
            raise QgsProcessingException(str(run))
        run.context, run.feedback = context, feedback or run.feedback
        try:
            return self._run_whole(run)
        except AnalysisError as error:
            message = " ".join([str(error), *dict.fromkeys(run.doubts)])
        except CancelledError:
            message = tr("Cancelled. No output was written.")
        except MemoryError:
            message = tr("The computer ran out of memory. Use fewer features or cells, or close other programs.")
        except OSError as error:
            remedy = (
                tr("Free some disk space.") if error.errno == errno.ENOSPC else tr("Check its place and permissions.")
            )
            message = tr("A file could not be read or written: {reason}. {remedy}", reason=error, remedy=remedy)
        except ImportError as error:
            message = missing_library(error)
        except (AttributeError, TypeError, ValueError):
            if not (message := outdated_library() or ""):
                raise
        # Raised outside the handlers, so that QGIS shows the message and no chain of tracebacks.
        raise QgsProcessingException(message)

    def _run_whole(self, run: Run) -> dict[str, Any]:
        from ..algorithms.data.doubts import by_gravity
        from ..ui.reports.frame import render
        from .writers.destinations import Destinations

        _require_current_libraries()
        with Destinations(run) as outputs:
            findings = self.execute(run, outputs)
            _require_current_libraries()
            run.progress(0, 98)(1)
            if outputs.wants("REPORT"):
                html = render(self.displayName(), findings, run.settings, self._software(), run.check)
                outputs.path("REPORT").write_text(html, "utf-8")
            run.check()
        self._written, warnings = outputs.written, by_gravity(findings.warnings)
        for label, statement in findings.method:
            run.feedback.pushInfo(f"{label}: {statement}")
        run.feedback.pushInfo(findings.summary)
        for warning in warnings:
            run.feedback.pushWarning(str(warning))
        return {**run.results, "SUMMARY": findings.summary, "WARNINGS": "\n".join(warnings)}

    def _software(self) -> str:
        metadata = configparser.ConfigParser()
        metadata.read(ROOT / "metadata.txt", "utf-8")
        version = metadata["general"]["version"]
        return f"Spatial Autocorrelation {version}, autocorr:{self.name()}, QGIS {Qgis.QGIS_VERSION}"


class RasterTwin(Tool):
    """Listed before a vector tool among a class's bases, it makes that tool read and write rasters."""

    on_raster = True

    def name(self) -> str:
        return "raster" + self.tool_id

    def displayName(self) -> str:
        return tr("{title} of a raster", title=self.title)

    def group(self) -> str:
        return Topic.RASTER.value

    def groupId(self) -> str:
        return Topic.RASTER.name.lower()

    def tags(self) -> list[str]:
        return [*super().tags(), tr("raster"), tr("grid")]

    def help_text(self) -> str:
        return tr(
            "{about}\nThe sites are the centres of the cells that have data, at full resolution.", about=self.about
        )


def _require_current_libraries() -> None:
    if outdated := outdated_library():
        raise AnalysisError(outdated)
