"""Where a run's outputs go. Files are written aside and moved into place together, so a failed run changes nothing."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing, QgsProcessingContext, QgsProcessingOutputLayerDefinition, QgsProperty

from ...algorithms.errors import AnalysisError
from ...algorithms.progress import awaited, in_background
from ...translation import tr
from ..record import Record
from ..run import Run
from .geopackage import store_metadata
from .loaded import Dress, Dresser, Written
from .places import Place, is_read_from, names_a_provider, place_behind, place_of, table_names
from .staging import move_all, moves_for, sidecar_path, staging_path, style_mark

_PATIENT_SECONDS = 0.5


class Destinations:
    """A context manager. Every destination is checked on entry, before any long work."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.closing = ExitStack()
        self._targets: dict[str, str] = {}
        self._places: dict[str, Place] = {}
        self._staged: dict[str, Path] = {}
        self._styles: dict[str, str] = {}
        self.records: dict[str, Record] = {}  # of the layers and rasters, in the order described
        self.systems: dict[str, Any] = {}  # the layers' CRSs, as taken on the main thread
        self._background: list[Future[None]] = []
        self._last_steps: list[Callable[[], None]] = []

    def __enter__(self) -> Destinations:  # noqa: PYI034
        for definition in self.run.algorithm.destinationParameterDefinitions():
            if target := self._resolve(definition):
                self._targets[definition.name()] = target
                if place := self._locate(definition.name(), target):
                    self._refuse_clashes(place, self.is_appended(definition.name()))
                    self._places[definition.name()] = place
        try:
            for name, place in self._places.items():
                if place.path and not place.provider and not self.is_appended(name):
                    self._staged[name] = staging_path(place.path, place.table)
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
        for path in self._staged.values():
            shutil.rmtree(path.parent, ignore_errors=True)

    def wants(self, name: str) -> bool:
        return name in self._targets

    def is_file(self, name: str) -> bool:
        return name in self._staged

    def is_temporary(self, name: str) -> bool:
        return self._targets[name].startswith("memory:")

    def is_appended(self, name: str) -> bool:
        value = self.run.parameters.get(name)
        return isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()

    def place(self, name: str) -> Place:
        return self._places[name]

    def path(self, name: str) -> Path:
        """Where to write a file output. Anything else put in its folder moves with it."""
        return self._staged[name]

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
        """For writing to a database, which cannot be staged or undone."""
        self._last_steps.append(step)

    def announce(self, name: str, source: str) -> None:
        """Publish a layer that Processing did not create itself, and have it loaded if that was asked."""
        self.run.results[name], value = source, self.run.parameters[name]
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
            label = value.destinationName or self.run.algorithm.parameterDefinition(name).description()
            self.run.context.addLayerToLoadOnCompletion(
                source, QgsProcessingContext.LayerDetails(label, value.destinationProject, name)
            )

    def set_style(self, name: str, style: str) -> None:
        self._styles[name] = style

    def save_style(self, name: str, style: str) -> None:
        """In a file beside the output."""
        target, path = Path(self._places[name].path or ""), self._beside(name, ".qml")
        self._staged[name].with_name(path.name).write_text(f"{style}{style_mark(target)}\n", "utf-8")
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
        return Dress(self._styles.get(name, ""), self.records[name]) if is_ours else None

    def _store_record(self, name: str) -> None:
        """Inside a GeoPackage, or else in a file beside the output."""
        staged, place, xml = self._staged[name], self._places[name], self.records[name].xml()
        if place.path is None or not staged.exists():
            return
        if staged.suffix.lower() == ".gpkg" and place.table:
            store_metadata(place.path, place.table, xml)
        elif staged.suffix.lower() == ".gpkg":
            store_metadata(staged, str(self.options(name).get("layerName") or staged.stem), xml)
        elif not place.table:
            staged.with_name(self._beside(name, ".qmd").name).write_text(f"{xml}{style_mark(place.path)}\n", "utf-8")

    def _resolve(self, definition: Any) -> str | None:
        run, name = self.run, definition.name()
        value = run.parameters.get(name)
        target = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        text = (
            target.valueAsString(run.context.expressionContext())[0]
            if isinstance(target, QgsProperty)
            else str(target or "")
        )
        if not text:
            return None
        parameters = {name: value if isinstance(value, QgsProcessingOutputLayerDefinition) else text}
        if definition.type() == "fileDestination":
            return str(run.algorithm.parameterAsFileOutput(parameters, name, run.context))
        if definition.type() == "sink" and text == QgsProcessing.TEMPORARY_OUTPUT:
            return "memory:"
        if definition.type() == "sink" and (names_a_provider(text) or "|layername=" in text or self.is_appended(name)):
            return text
        path = str(run.algorithm.parameterAsOutputLayer(parameters, name, run.context))
        if definition.type() != "sink" and (
            names_a_provider(path) or Path(path).suffix.lower() not in (".tif", ".tiff")
        ):
            raise AnalysisError(
                tr(
                    "Rasters are written as GeoTIFF. Give “{name}” a file name that ends in .tif.",
                    name=definition.description(),
                )
            )
        return path

    def _locate(self, name: str, target: str) -> Place | None:
        if self.is_appended(name):
            storage = self.run.captured.appended_to.get(name)
            return place_behind(storage) if storage else None
        if self.is_temporary(name):
            return None
        place = place_of(target)
        if place.path and place.path.suffix.lower() == ".gdb" and not place.table:
            # A geodatabase is a folder that often holds a whole project.
            return Place(place.path, place.path.stem) if len(table_names(place.path)) > 1 else place
        return place

    def _refuse_clashes(self, place: Place, is_appended: bool) -> None:
        captured = self.run.captured
        if any(is_read_from(each, place) for each in captured.read) or any(map(place.overlaps, self._places.values())):
            raise AnalysisError(
                tr(
                    "Writing to {path} would overwrite an input, or another output of this run. Choose another name.",
                    path=place,
                )
            )
        if not is_appended and any(place.overlaps(each) for each in map(place_behind, captured.being_edited) if each):
            raise AnalysisError(
                tr("{path} has unsaved edits in the project. Save or discard them, or choose another name.", path=place)
            )

    def _commit(self) -> None:
        for future in self._background:
            awaited(future, self.run.progress(0, 0), 0)
        for step in self._last_steps:
            step()
        for name in self.records.keys() & self._staged.keys():
            self._store_record(name)
        moves = []
        for name, staged in self._staged.items():
            place = self._places[name]
            if place.path and not place.table and (own := moves_for(staged, place.path)):
                moves += own
                self.run.results[name] = str(place.path)
        move_all(moves)
        context = self.run.context
        unwritten = {self._targets[name] for name in self._staged if self.run.results.get(name) != self._targets[name]}
        unwritten -= {self.run.results.get(name) for name in self._staged}
        if unwritten:
            context.setLayersToLoadOnCompletion(
                {key: value for key, value in context.layersToLoadOnCompletion().items() if key not in unwritten}
            )
        stack: dict[int, str] = {}
        for rank, name in enumerate(self.records):
            if (dress := self._dress(name)) and name in self.run.results:
                self._present(name, dress, rank, stack)

    def _present(self, name: str, dress: Dress, rank: int, stack: dict[int, str]) -> None:
        context, source = self.run.context, self.run.results[name]
        if self.is_temporary(name):
            layer = context.temporaryLayerStore().mapLayer(source)
            layer.setMetadata(dress.record.metadata())
            if name in self.systems:
                # Its own CRS was made on this thread, and goes blank when that ends. An equal one would be ignored.
                layer.setCrs(self.run.captured.wgs84.qgis, False)
                layer.setCrs(self.systems[name], False)
        if context.willLoadLayerOnCompletion(source):
            details = context.layerToLoadOnCompletionDetails(source)
            details.setPostProcessor(Dresser(dress, rank, stack))
            if details.name == self.run.algorithm.parameterDefinition(name).description():  # else someone chose it
                details.name = dress.record.title
