"""The runs that a project knows of: those of its layers, and those that made no layer, which it keeps itself."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...processing_provider.record import Record
from ...processing_provider.run import Notice
from ...processing_provider.writers.run_groups import group_of, name_suffix
from ...translation import tr
from .outlines import is_outlines
from .results import indicator_of

if TYPE_CHECKING:
    from ...reports.frame import Picture

MOST_RUNS = 50
MOST_WITH_FIGURES = 5  # each keeps its data in memory
_SCOPE = "spatial_autocorrelation"
_KEY = "runs"


@dataclass
class KnownRun:
    """``layers`` are those of its outputs that the project has, from the top down."""

    name: str
    record: Record
    report: str = ""
    layers: list[Any] = field(default_factory=list)
    figures: Sequence[Picture] = ()

    def main_map(self, preferred: Any = None) -> Any:
        """The ``preferred`` layer if it is one of its maps, and else the first that is more than outlines, if any."""
        maps = [layer for layer in self.layers if layer.isSpatial() and layer.isValid() and not _is_empty(layer)]
        maps = [layer for layer in maps if not is_outlines(layer)] or maps
        return preferred if preferred in maps else next(iter(maps), None)

    @property
    def has_lost_maps(self) -> bool:
        """A project keeps a temporary layer's style and record, but not its features."""
        temporary = [layer for layer in self.layers if layer.isSpatial() and layer.providerType() == "memory"]
        return not all(map(is_outlines, temporary)) and self.main_map() is None


def record_of(layer: Any) -> Record | None:
    """A map of a local test that has no record gets one in its place, which says so."""
    if layer is None:
        return None
    if (record := Record.of(layer)) is not None or indicator_of(layer) is None:
        return record
    return Record("", "", run=layer.id(), title=layer.name(), summary=tr("No finding was stored with this layer."))


def _is_empty(layer: Any) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.featureCount() == 0


class Journal(QObject):
    """``turned`` gives the id of the run to show: one that has just ended, or that the user has chosen."""

    turned = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.latest = ""
        self._figures: dict[str, Sequence[Picture]] = {}
        QgsProject.instance().cleared.connect(self._forget)

    def release(self) -> None:
        QgsProject.instance().cleared.disconnect(self._forget)
        self._forget()

    def note(self, notice: Notice) -> None:
        record = notice.record
        others = [each for each in self.runs() if each.record.run != record.run]
        earlier = next((each.record for each in others if each.record.heading == record.heading), None)
        taken = {each.name for each in others}
        name = record.heading + name_suffix(record, earlier, lambda suffix: record.heading + suffix in taken)
        kept = _kept_runs()[: MOST_RUNS - 1]
        for each in kept:
            if each.report == notice.report:  # the file now holds the new report
                each.report = ""
        _keep([KnownRun(name, record, notice.report), *kept])
        recent = list(self._figures.items())[: MOST_WITH_FIGURES - 1]
        self._figures = {record.run: notice.figures, **dict(recent)}
        self.latest = record.run

    def runs(self) -> list[KnownRun]:
        """The newest first, and then those of files that were opened."""
        root = QgsProject.instance().layerTreeRoot()
        known = {each.record.run: each for each in _kept_runs()}
        for node in root.findLayers():
            layer = node.layer()
            if layer is not None and (record := record_of(layer)):
                known.setdefault(record.run, KnownRun(record.heading or record.title, record)).layers.append(layer)
        for run, each in known.items():
            each.figures = self._figures.get(run, ())
            if (group := group_of(root, run)) is not None:
                each.name = group.name()
        return list(known.values())

    def find(self, run: str) -> KnownRun | None:
        return next((each for each in self.runs() if each.record.run == run), None)

    def _forget(self) -> None:
        self.latest = ""
        self._figures = {}


def _keep(runs: Sequence[KnownRun]) -> None:
    project = QgsProject.instance()
    entries = [json.dumps([each.name, each.record.json(), each.report]) for each in runs]
    project.writeEntry(_SCOPE, _KEY, entries)


def _kept_runs() -> list[KnownRun]:
    """Those that cannot be read are left out."""
    project = QgsProject.instance()
    runs = []
    for entry in project.readListEntry(_SCOPE, _KEY)[0]:
        try:
            name, stored, report = map(str, json.loads(entry)[:3])
        except (LookupError, TypeError, ValueError):
            continue
        if record := Record.from_json(stored):
            runs.append(KnownRun(name, record, report))
    return runs
