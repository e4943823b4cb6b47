"""The one description of a tool. The toolbox, the Python API and the tool reference are all made from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

from ...translation import tr
from .outputs import REPORT, Form, Need, Output, Value
from .settings import Kind, Role, Setting
from .variables import FIELD, cleaning


class Topic(Enum):
    """The toolbox's groups. The lower-case name is the group's id and its icon's."""

    START = tr("Start here")
    GLOBAL = tr("Is there a pattern? Global statistics")
    LOCAL = tr("Where? Clusters and hot spots")
    SCALE = tr("Scale and direction")
    MODELS = tr("Valid inference and prediction")
    RASTER = tr("Raster")


@dataclass(frozen=True)
class Tool:
    """``about`` is a line that says what the tool does, then a line of advice. ``run`` takes a ``Job``.

    With ``has_raster_twin``, a second tool takes rasters, under the same id with "raster" before it. In Python, the
    ``positional`` settings can be given by position after the layer, and a tool that ``returns_layer`` gives
    its output layer in place of a ``Result``. ``refused`` has the reason for each parameter of other tools that this
    one must not simply ignore.
    """

    id: str
    title: str
    topic: Topic
    keywords: str
    about: str
    settings: Sequence[Setting]
    run: Callable[[Any], Any]
    outputs: Sequence[Output] = ()
    values: Sequence[Value] = ()
    positional: Sequence[Setting] = (FIELD,)
    has_raster_twin: bool = False
    on_raster: bool = False
    returns_layer: bool = False
    merges_by_default: bool = False
    twin_of: str = ""
    refused: Mapping[str, str] | None = None

    def with_role(self, *roles: Role) -> list[Setting]:
        return [setting for setting in self.settings if setting.role in roles]

    def name_of(self, role: Role) -> str:
        """Of the first setting in this role. Empty if there is none."""
        return next((setting.name for setting in self.with_role(role)), "")

    def output(self, name: str) -> Output:
        """Fails at once if the tool has no such output."""
        return {output.name: output for output in self.outputs}[name]

    def has_output(self, name: str) -> bool:
        return any(output.name == name for output in self.outputs)

    def variants(self) -> list[Tool]:
        """The tool and any twin, each with just its own settings and outputs, and with those that all tools have."""
        twin = replace(
            self,
            id=f"raster{self.id}",
            title=tr("{title} of a raster", title=self.title),
            topic=Topic.START if self.topic == Topic.START else Topic.RASTER,
            keywords=tr("{keywords}, raster, grid", keywords=self.keywords),
            about=tr(
                "{about}\nThe sites are the centres of the cells that have data, at full resolution.", about=self.about
            ),
            on_raster=True,
            twin_of=self.id,
        )
        tools = [self, twin] if self.has_raster_twin else [self]
        return [tool._completed() for tool in tools]

    def _completed(self) -> Tool:
        report = Output(
            REPORT,
            tr("Report: {title}", title=self.title),
            tr("A self-contained HTML file: what was found, figures, tables, warnings and the method."),
            Form.FILE,
            Need.BY_DEFAULT,
            "HTML (*.html)",
        )
        own = (None, self.on_raster)
        settings = [each for each in [*self.settings, *cleaning(self.merges_by_default)] if each.on_raster in own]
        names = [setting.name for setting in settings]
        bands = [setting for setting in settings if setting.kind in (Kind.BAND, Kind.BANDS)]
        return replace(
            self,
            settings=settings,
            outputs=[output for output in [*self.outputs, report] if output.on_raster in own],
            values=[value for value in self.values if value.on_raster in own],
            positional=bands[:1] if self.on_raster else [each for each in self.positional if each.name in names],
        )
