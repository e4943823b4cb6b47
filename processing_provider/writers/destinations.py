"""Where a run's outputs go. Files are written aside and moved into place together, so a failed run changes nothing."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingOutputLayerDefinition

from ...algorithms.progress import awaited, in_background
from ...translation import tr
from ..record import Record
from ..run import Run
from .companions import replaced_by, sidecar_path, style_mark
from .containers import add_tables, turn_at
from .geopackage import store_metadata
from .loaded import Dress, Dresser, Written, loadable_source
from .places import Place
from .staging import Move, Stage, moved
from .targets import checked_places, is_appended, targets_of

_PATIENT_SECONDS = 0.5


class Destinations:
    """A context manager. Every destination is checked on entry, before any long work."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.closing = ExitStack()
        self._targets: dict[str, str] = {}
        self._places: dict[str, Place] = {}
        self._stages: dict[str, Stage] = {}
        self._styles: dict[str, str] = {}
        self.records: dict[str, Record] = {}  # of the layers and rasters, in the order described
        self.systems: dict[str, Any] = {}  # the layers' CRSs, as taken on the main thread
        self._background: list[Future[None]] = []
        self._last_steps: list[Callable[[], None]] = []

    def __enter__(self) -> Destinations:  # noqa: PYI034
        self._targets = targets_of(self.run)
        self._places = checked_places(self.run, self._targets)
        try:
            for name, place in self._places.items():
                if place.path and not self.is_appended(name):
                    file_name = f"table{place.container_format}" if place.table else place.path.name
                    self._stages[name] = Stage(place.path, file_name)
        except BaseException:
            self._remove_staged()
            raise
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            self.closing.close()
            if kind is None:
                self._commit()
        finally:
            # After a cancel, a step may still be making files in a folder. A cancel does not wait long for it.
            for step in wait(self._background, _PATIENT_SECONDS).not_done:
                step.add_done_callback(lambda _: self._remove_staged())
            self._remove_staged()

    def _remove_staged(self) -> None:
        for stage in self._stages.values():
            stage.remove()

    def wants(self, name: str) -> bool:
        return name in self._targets

    def is_file(self, name: str) -> bool:
        return name in self._stages

    def is_temporary(self, name: str) -> bool:
        return self._targets[name].startswith("memory:")

    def is_appended(self, name: str) -> bool:
        return is_appended(self.run, name)

    def place(self, name: str) -> Place:
        return self._places[name]

    def suffix(self, name: str) -> str:
        """The ending of the file that the output goes to, if it goes to one."""
        path = self._places[name].path if name in self._places else None
        return path.suffix.lower() if path else ""

    def path(self, name: str) -> Path:
        """Where to write a file output. Anything else put in its folder moves with it."""
        return self._stages[name].path

    def scratch_package(self, name: str) -> Path | None:
        """For an output that is a GeoPackage, a free name for another one, which is removed when the run ends."""
        if not self.is_file(name) or self.path(name).suffix.lower() != ".gpkg":
            return None
        return self._stages[name].folder / f"{uuid.uuid4().hex[:8]}.gpkg"

    def table(self, name: str) -> str:
        """The name of a file output's layer."""
        return self._places[name].table or str(self.options(name).get("layerName") or self.path(name).stem)

    def options(self, name: str) -> dict[str, Any]:
        """What was chosen beside the file's name, such as its encoding."""
        return dict(getattr(self.run.parameters[name], "createOptions", {}))

    @property
    def written(self) -> list[Written]:
        names = [name for name in self._places if name in self.run.results]
        return [(self._places[name], self._dress(name)) for name in names]

    def meanwhile(self, step: Callable[[], None]) -> None:
        """Finish a staged file on another thread, while the report is drawn."""
        self._background.append(in_background(step))

    def at_the_end(self, step: Callable[[], None]) -> None:
        """For writing to a server, which cannot be staged or undone."""
        self._last_steps.append(step)

    def _announce(self, name: str, source: str) -> None:
        """Publish an output that Processing did not create itself, and have it loaded if that was asked."""
        self.run.results[name] = source
        value = self.run.parameters[name]
        is_to_load = isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject
        if is_to_load and name in self.records and not self.run.context.willLoadLayerOnCompletion(source):
            label = value.destinationName or self.run.algorithm.parameterDefinition(name).description()
            self.run.context.addLayerToLoadOnCompletion(
                source, QgsProcessingContext.LayerDetails(label, value.destinationProject, name)
            )

    def set_style(self, name: str, style: str) -> None:
        self._styles[name] = style

    def save_style(self, name: str, style: str) -> None:
        """In a file beside the output."""
        target = Path(self._places[name].path or "")
        path = self._beside(name, ".qml")
        self.path(name).with_name(path.name).write_text(f"{style}{style_mark(target)}\n", "utf-8")
        if path.stem != target.stem:
            self.run.feedback.pushInfo(
                tr(
                    "{usual} belongs to another file, so the style of {output} is saved as {name}.",
                    usual=target.with_suffix(".qml").name,
                    output=target.name,
                    name=path.name,
                )
            )

    def _beside(self, name: str, suffix: str) -> Path:
        others = (place.path for place in self._places.values() if place.path)
        return sidecar_path(Path(self._places[name].path or ""), others, suffix)

    def _dress(self, name: str) -> Dress | None:
        is_ours = name in self.records and not self.is_appended(name)
        from_top = sorted(self.records.values(), key=lambda each: not self.run.tool.output(each.output).is_overlay)
        return Dress(self._styles.get(name, ""), self.records[name], from_top) if is_ours else None

    def _store_record(self, name: str) -> None:
        """Inside a GeoPackage, or else in a file beside the output."""
        staged = self.path(name)
        xml = self.records[name].xml()
        if not staged.exists():
            return
        if staged.suffix.lower() == ".gpkg":
            store_metadata(staged, self.table(name), xml)
        elif not self._places[name].table:
            mark = style_mark(self._stages[name].target)
            staged.with_name(self._beside(name, ".qmd").name).write_text(f"{xml}{mark}\n", "utf-8")

    def _commit(self) -> None:
        """What can be undone comes first."""
        for future in self._background:
            awaited(future, self.run.progress.check_only)
        for name in self.records.keys() & self._stages.keys():
            self._store_record(name)
        finished = {name: stage for name, stage in self._stages.items() if stage.written()}
        for stage in finished.values():
            stage.require_room()
        files = {name: stage for name, stage in finished.items() if not self._places[name].table}
        with moved([move for stage in files.values() for move in _moves_of(stage)]):
            self._add_to_containers([name for name in finished if name not in files])
            for step in self._last_steps:
                step()
        for name, stage in files.items():
            self._announce(name, str(stage.target))
        self._load_only_what_was_written()
        for name in self.records:
            if (dress := self._dress(name)) and name in self.run.results:
                self._present(name, dress)

    def _add_to_containers(self, names: list[str]) -> None:
        """The tables for one container go in together."""
        by_container: dict[Path, list[str]] = {}
        for name in names:
            by_container.setdefault(self._stages[name].target.resolve(), []).append(name)
        for members in by_container.values():
            container = self._stages[members[0]].target
            with turn_at(container, self.run.check):
                add_tables(container, {self.table(name): self._stages[name] for name in members})
                for name in members:
                    self._announce(name, loadable_source(container, self.table(name)))

    def _load_only_what_was_written(self) -> None:
        """Processing notes a destination for loading as soon as it is asked for its name."""
        context = self.run.context
        unwritten = {self._targets[name] for name in self._stages}
        unwritten -= {self.run.results.get(name) for name in self._stages}
        if unwritten:
            context.setLayersToLoadOnCompletion(
                {key: value for key, value in context.layersToLoadOnCompletion().items() if key not in unwritten}
            )

    def _present(self, name: str, dress: Dress) -> None:
        context = self.run.context
        source = self.run.results[name]
        if self.is_temporary(name):
            layer = context.temporaryLayerStore().mapLayer(source)
            layer.setMetadata(dress.record.metadata())
            if name in self.systems:
                # Its own CRS was made on this thread, and goes blank when that ends. An equal one would be ignored.
                layer.setCrs(self.run.captured.wgs84.qgis, False)
                layer.setCrs(self.systems[name], False)
        if context.willLoadLayerOnCompletion(source):
            details = context.layerToLoadOnCompletionDetails(source)
            details.setPostProcessor(Dresser(dress))
            if details.name == self.run.algorithm.parameterDefinition(name).description():  # else someone chose it
                details.name = dress.record.title


def _moves_of(stage: Stage) -> list[Move]:
    written = stage.written()
    return stage.moves(replaced_by(stage.target, written), written)
