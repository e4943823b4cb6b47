"""The qgis_process command that repeats a run."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils

from ..reports.frame import Command
from ..tools.describing.outputs import Form, Output
from ..tools.describing.settings import Kind, Setting, SettingValues
from ..tools.running.repeating import settings_to_repeat, without_secrets
from ..translation import tr
from .run import Run
from .sources import Crs, RasterSource, VectorSource

Source = Any  # a VectorSource or a RasterSource


def command_of(run: Run, values: SettingValues, outputs: Sequence[Output]) -> Command:
    """It writes new files in the current folder, so that it cannot replace the results that it is to check."""
    words = ["qgis_process", "run", f"autocorr:{run.tool.id}", "--"]
    notes = []
    for setting in settings_to_repeat(run.tool, values):
        sources = _sources(run, setting)
        texts = [_source_text(each) for each in sources] or _value_texts(run, setting, values[setting])
        words += [f"{setting.name}={shlex.quote(text)}" for text in texts]
        notes += [note for source in sources for note in _source_notes(source, setting.name)]
    words += [f"{output.name}={_file_name(run, output)}" for output in outputs]
    usage = tr(
        "Run it in a terminal; it writes to the current folder. The first time, run “qgis_process plugins enable "
        "{plugin}” before it. On Windows, use the OSGeo4W Shell, start with qgis_process-qgis (or "
        "qgis_process-qgis-ltr), and put double quotes in place of the single ones around a value.",
        plugin=__name__.partition(".")[0],
    )
    return Command(" ".join(words), [*dict.fromkeys(notes), usage])


def _sources(run: Run, setting: Setting) -> list[Source]:
    captured = run.captured
    single = captured.vectors.get(setting.name) or captured.rasters.get(setting.name)
    return [single] if single else captured.raster_lists.get(setting.name, [])


def _value_texts(run: Run, setting: Setting, value: Any) -> list[str]:
    """A list of fields or bands is given by repeating its parameter."""
    kind = setting.kind
    if kind == Kind.EXTENT:
        crs, bounds = run.captured.extents[setting.name]
        edges = ",".join(map(repr, bounds))
        return [f"{edges} [{_crs_text(crs)}]" if crs.wkt else edges]
    if kind == Kind.CRS:
        return [_crs_text(run.captured.systems[setting.name])]
    if kind in (Kind.FIELDS, Kind.BANDS):
        return [str(item) for item in value]
    if kind in (Kind.NUMBERS, Kind.CODES):
        return [",".join(map(str, value))]
    if kind == Kind.FLAG:
        return ["true" if value else "false"]
    return [str(int(value) if kind == Kind.CHOICE else value)]


def _crs_text(crs: Crs) -> str:
    """A user's own CRS has its number only in that user's profile."""
    code = crs.qgis.authid()
    return code if code and not code.startswith("USER") else f"WKT:{crs.wkt}"


def _is_temporary(source: Source) -> bool:
    path = source.storage.path
    in_scratch_folder = path is not None and Path(QgsProcessingUtils.tempFolder()) in path.parents
    return source.storage.provider == "memory" or in_scratch_folder


def _source_text(source: Source) -> str:
    if _is_temporary(source):
        return "SAVED_LAYER.tif" if isinstance(source, RasterSource) else "SAVED_LAYER.gpkg"
    provider = source.storage.provider
    uri = without_secrets(source.storage.uri)
    return uri if provider in ("ogr", "gdal") else f"{provider}://{uri}"


def _source_notes(source: Source, parameter: str) -> list[str]:
    """Whatever the command cannot say of an input."""
    names = {"name": source.name, "parameter": parameter}
    remedy = tr("To repeat the run, export what was analysed to a file, and give that as {parameter}.", **names)
    faults = []
    if _is_temporary(source):
        faults.append(tr("“{name}” is a temporary layer, which the command cannot read.", **names))
    if isinstance(source, VectorSource) and source.is_selection:
        faults.append(tr("Only a selection of “{name}” was analysed, but the command reads all of it.", **names))
    elif isinstance(source, VectorSource) and source.skipped:
        faults.append(tr("Invalid geometries of “{name}” were skipped, but the command reads them.", **names))
    if _differs_in_project(source) and not _is_temporary(source):
        faults.append(
            tr(
                "In the project, “{name}” has edits, joined or virtual fields, a CRS or NoData values that its source "
                "may lack.",
                **names,
            )
        )
    notes = [" ".join([*faults, remedy])] if faults else []
    if without_secrets(source.storage.uri) != source.storage.uri:
        notes.append(tr("The password or key of “{name}” is left out. Add it to {parameter}.", **names))
    return notes


def _differs_in_project(source: Source) -> bool:
    if isinstance(source, RasterSource):
        return source.has_assigned_crs or any(source.no_data_ranges)
    return bool(source.has_assigned_crs or not source.is_as_stored)


def _file_name(run: Run, output: Output) -> str:
    """A file's ending can choose its format, so that is kept."""
    ending = ".tif" if output.form == Form.RASTER else ".gpkg"
    if output.form == Form.FILE:
        usual = run.algorithm.parameterDefinition(output.name).defaultFileExtension()
        given = run.parameters.get(output.name)
        ending = (Path(given).suffix if isinstance(given, str) else "") or f".{usual}"
    return shlex.quote(f"repeat_{output.name.lower()}{ending}")
