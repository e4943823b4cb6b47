"""A tool's description as a Processing algorithm, which runs all or nothing."""

from __future__ import annotations

import errno
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import (
    QgsApplication,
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
from ..tools.describing.settings import Kind, Setting
from ..tools.describing.tool import Tool, Topic
from ..translation import tr
from .libraries import missing_library, outdated_library
from .parameters import destination_for, parameter_for

if TYPE_CHECKING:  # what only a run needs is imported then, to keep QGIS's start short
    from .run import Ending, Run

ROOT = Path(__file__).parents[1]


def icon_of(name: str) -> QIcon:
    return QIcon(str(ROOT / "icons" / f"{name}.svg"))


@dataclass(frozen=True)
class Desktop:
    """What the desktop adds to an algorithm: a help page by tool id, and a dialog for an algorithm and its tool.

    ``adjusted_widgets`` is the dotted name of the class that keeps QGIS's other dialogs to what works.
    """

    help_url: Callable[[str], str]
    dialog: Callable[[Any, Tool, Any], Any]
    adjusted_widgets: str


class Algorithm(QgsProcessingAlgorithm):
    _copies: ClassVar[weakref.WeakSet[Algorithm]] = weakref.WeakSet()

    def __init__(self, tool: Tool, desktop: Desktop | None = None) -> None:
        super().__init__()
        self.tool = tool
        self._desktop = desktop
        self._copies.add(self)
        self._is_disabled = False
        self._prepared: Run | AnalysisError | None = None
        self._ending: Ending | None = None

    @classmethod
    def disable_all(cls, stand_in: Any) -> None:
        """Open dialogs and models keep copies of tools, which would point to a provider that QGIS has deleted."""
        for algorithm in [each for each in cls._copies if not sip.isdeleted(each)]:
            algorithm.setProvider(stand_in)
            algorithm._is_disabled = True

    def name(self) -> str:
        return self.tool.id

    def displayName(self) -> str:
        return self.tool.title

    def group(self) -> str:
        """Numbered, since the toolbox sorts its groups by name."""
        return f"{list(Topic).index(self.tool.topic) + 1}. {self.tool.topic.value}"

    def groupId(self) -> str:
        return self.tool.topic.name.lower()

    def tags(self) -> list[str]:
        return [*(word.strip() for word in self.tool.keywords.split(",")), tr("spatial autocorrelation")]

    def icon(self) -> QIcon:
        return icon_of(self.groupId())

    def svgIconPath(self) -> str:
        return str(ROOT / "icons" / f"{self.groupId()}.svg")

    def shortDescription(self) -> str:
        return self.tool.about.split("\n")[0].split(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        return escape(self.tool.about, quote=False)

    def helpUrl(self) -> str:
        """qgis_process asks on every run, so only the desktop has the manual's pages written."""
        if self._desktop is None or QgsApplication.platform() != "desktop":
            return (ROOT / "docs" / "tools.md").absolute().as_uri()
        return self._desktop.help_url(self.tool.id)

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        return self._desktop.dialog(self.create(), self.tool, parent) if self._desktop else None

    def createInstance(self) -> Algorithm:
        return Algorithm(self.tool, self._desktop)

    def initAlgorithm(self, _configuration: Any = None) -> None:
        settings = [setting for setting in self.tool.settings if not setting.python_only]
        for parameter in (*map(self._parameter_for, settings), *map(destination_for, self.tool.outputs)):
            self.addParameter(parameter)
        for value in self.tool.values:
            kind = QgsProcessingOutputString if value.is_text else QgsProcessingOutputNumber
            self.addOutput(kind(value.name, value.label))
        self.addOutput(QgsProcessingOutputString("SUMMARY", tr("What was found")))
        self.addOutput(QgsProcessingOutputString("WARNINGS", tr("Warnings, one on each line")))

    def _parameter_for(self, setting: Setting) -> Any:
        parameter = parameter_for(setting)
        if self._desktop and (setting.withheld or setting.other_source):
            wrapper = {"class": self._desktop.adjusted_widgets, "withheld": [int(each) for each in setting.withheld]}
            parameter.setMetadata({"widget_wrapper": wrapper})
        return parameter

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """Text files are read by us, also in encodings that QGIS cannot open."""
        from .sources import text_file

        if self._is_disabled:
            return False, tr("The plugin has been disabled. Enable it, and open this tool again.")
        tables = [setting.name for setting in self.tool.settings if setting.kind in (Kind.LAYER, Kind.TABLE)]
        texts = [name for name in tables if text_file(parameters.get(name))]
        stand_ins = {name: QgsVectorLayer("None", name, "memory") for name in texts}
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Runs on the main thread. A refusal waits for the run, since QGIS would lose its message here."""
        from .run import Run

        try:
            self._prepared = Run(self.tool, self, parameters, context, feedback or QgsProcessingFeedback())
        except AnalysisError as error:
            self._prepared = AnalysisError(str(error))
        return True

    def postProcessAlgorithm(self, context: Any, _feedback: Any) -> dict[str, Any]:
        if self._ending is not None:
            self._ending.refresh(context.project())
            if hasattr(self.provider(), "ended"):
                self.provider().ended.emit(self._ending.notice)
        self._ending = None
        return {}

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        outcome = self._attempt(parameters, context, feedback)
        # Raised only here, so that QGIS shows no chain of tracebacks, and none keeps the run's sources open.
        if isinstance(outcome, str):
            if hasattr(self.provider(), "failed"):
                self.provider().failed.emit()
            raise QgsProcessingException(outcome)
        return outcome

    def _attempt(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any] | str:
        """The results, or why there are none."""
        if self._prepared is None:
            self.prepareAlgorithm(parameters, context, feedback)
        run = self._prepared
        self._prepared = None
        if run is None or isinstance(run, AnalysisError):
            return str(run)
        run.context = context
        run.feedback = feedback or run.feedback
        try:
            from .job import run_whole  # only now, as it loads numpy and scipy

            self._ending = run_whole(run)
            return self._ending.results
        except AnalysisError as error:
            message = str(error)
        except CancelledError:
            message = tr("Cancelled. No output was written.")
        except MemoryError:
            message = tr("The computer ran out of memory. Use fewer features or cells, or close other programs.")
        except OSError as error:
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            remedy = tr("Free some disk space.") if is_full else tr("Check its place and permissions.")
            message = tr("A file could not be read or written: {reason}. {remedy}", reason=error, remedy=remedy)
        except ImportError as error:
            message = missing_library(error)
        except (AttributeError, TypeError, ValueError):
            if not (message := outdated_library() or ""):
                raise
        return message
