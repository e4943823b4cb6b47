"""Files are written in a folder beside their target, and moved into place together."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from ...algorithms.errors import AnalysisError
from ...translation import tr
from .geopackage import require_unlocked
from .places import SHAPEFILE_PARTS

Move = tuple[Path, Path]
# Left beside a replaced file, these would describe the old one.
_STALE_ENDINGS = ("-wal", "-shm", ".aux.xml", ".ovr", ".msk")
_STALE_SHAPEFILE_PARTS = (".prj", ".qpj", ".qix", ".sbn", ".sbx", ".cpg")
# Files with these endings are no layers, and so have no style.
_NO_LAYERS = {*SHAPEFILE_PARTS[1:], *_STALE_SHAPEFILE_PARTS, ".qml", ".qmd", ".qgs", ".qgz", ".qlr", ".sld", ".lyr"}
_NO_LAYERS |= {".html", ".htm", ".gal", ".gwt", ".kwt", ".swm", ".tfw", ".wld", ".csvt", ".xsd", ".gfs", ".docx", ".md"}
_NO_LAYERS |= {".dat", ".map", ".id", ".mid", ".gpkg-wal", ".gpkg-shm", ".py", ".r", ".log", ""}


def staging_path(target: Path, table: str | None) -> Path:
    """Checks that the target can be written, and makes the folder.

    ``tempfile.mkdtemp`` will not do: on Windows it hangs where it may not write, and its folders are private.
    """
    try:
        if target.is_dir() and not (target / "gdb").is_file():
            raise IsADirectoryError(0, tr("it is a folder"))
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, tr("it is read-only"))
        if target.exists():
            _require_free(target, table)
        (folder := target.with_name(f".autocorr-{uuid.uuid4().hex[:8]}")).mkdir()
    except OSError as error:
        raise AnalysisError(
            tr(
                "Cannot write to {path}: {reason}. Choose a file in a folder that exists and that you may write to.",
                path=target,
                reason=error.strerror,
            )
        ) from error
    return folder / target.name


def sidecar_path(target: Path, other_outputs: Iterable[Path], suffix: str) -> Path:
    """QGIS gives ``soil.qml`` and ``soil.qmd`` to every file called ``soil``, so they must be no other file's."""
    usual = target.with_suffix(suffix)
    rivals = [
        path
        for path in [*target.parent.iterdir(), *other_outputs]
        if path.with_suffix(suffix) == usual and path != target and path.suffix.lower() not in _NO_LAYERS
    ]
    if usual.is_file():
        # A .qmd that we did not write may be a Quarto document.
        is_its_style = suffix == ".qml" and target.exists() and not rivals
        is_ours = is_its_style or style_mark(target) in usual.read_text("utf-8", "replace")
    else:
        is_ours = not rivals
    return usual if is_ours else target.with_name(f"{target.name}{suffix}")


def style_mark(target: Path) -> str:
    return f"<!-- The style of the {target.suffix.lower()} file, by Spatial Autocorrelation -->"


def moves_for(staged: Path, target: Path) -> list[Move]:
    """The old files out of the way, then all that the staging folder holds into place."""
    written = sorted(staged.parent.iterdir())
    stale = [Path(f"{target}{ending}") for ending in _STALE_ENDINGS]
    stale += [target.with_suffix(part) for part in _STALE_SHAPEFILE_PARTS if target.suffix.lower() == ".shp"]
    old = dict.fromkeys([*stale, *(target.with_name(file.name) for file in written)]) if written else {}
    away = [
        (file, staged.with_name(f"{file.name}.old"))
        for file in old
        if file.is_file() or (file == target and file.exists())
    ]
    return away + [(file, target.with_name(file.name)) for file in written]


def move_all(moves: list[Move]) -> None:
    for done, (origin, target) in enumerate(moves):
        try:
            origin.replace(target)
        except OSError as error:
            for back, moved in reversed(moves[:done]):
                moved.replace(back)
            raise _in_use(origin, error) from error


def _require_free(target: Path, table: str | None) -> None:
    if table:
        require_unlocked(target)
        return
    parts = [target.with_suffix(part) for part in SHAPEFILE_PARTS] if target.suffix.lower() == ".shp" else [target]
    for part in filter(Path.exists, parts):
        try:
            part.replace(part)  # changes nothing, but Windows refuses it while any program has the file open
        except OSError as error:
            raise _in_use(part, error) from error


def _in_use(path: Path, error: OSError) -> AnalysisError:
    return AnalysisError(
        tr(
            "Cannot replace {name}: {reason}. Close it in QGIS and other programs, or choose another name.",
            name=path.name,
            reason=error.strerror,
        )
    )
