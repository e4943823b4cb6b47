"""The one vector reader."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFeatureRequest

from ...algorithms.arrays import Array
from ...algorithms.data.columns import matching_name
from ...algorithms.data.coordinates import NoCoordinatesError, Placing, placed
from ...algorithms.data.places import axes_of_places, placed_beside
from ...algorithms.data.sample import Features, missing_field
from ...algorithms.data.shapes import Shapes
from ...algorithms.errors import AnalysisError
from ...algorithms.options import Cleaning
from ...algorithms.progress import Progress
from ...tools.describing.settings import Role
from ...translation import tr, trn
from ..compat import plain_value
from ..run import Run
from ..sources import Crs, VectorSource
from .crs import reference_of
from .package import PackageTable, package_table, read_package
from .shapefile import as_package, is_large_shapefile
from .stamps import Stamp, require_unlocked, stamp_of
from .tables import first_rows, lost_rows, other_sheets_advice, reread, with_shapes
from .workbook_dates import counts_from_1904, with_true_dates

KEY_FIELDS = ("fid", "ogc_fid", "objectid")
BATCH = 2000
HELD_VALUES = 5_000_000  # about 200 MB; a larger layer is read again to be copied


@dataclass(frozen=True)
class VectorInput:
    """``ids`` are the features' ids in the order read, so that a copy can check it meets the same ones.

    ``package`` is their table, if SQL can copy them from it.
    ``is_unchanged`` tells whether the source still has the geometries and values that were read.
    """

    source: VectorSource
    features: Features
    ids: Array
    is_unchanged: Callable[[Progress], bool]
    package: PackageTable | None = None


@dataclass(frozen=True)
class _Rows:
    ids: Array
    shapes: Shapes
    columns: dict[str, Any]

    def equals(self, other: _Rows) -> bool:
        arrays = [(self.ids, other.ids), (self.shapes.vertices, other.shapes.vertices)]
        return all(np.array_equal(*pair) for pair in arrays) and all(
            _are_same(values, other.columns[name]) for name, values in self.columns.items()
        )


def batches(source: VectorSource, request: QgsFeatureRequest, progress: Progress) -> Iterator[list[QgsFeature]]:
    features = iter(source.features(request))
    total = source.count
    done = 0
    size = 50  # the first batches are small, in case the geometries are huge
    while batch := list(islice(features, size)):
        progress(min(1, done / total) if total > 0 else 0)
        done += len(batch)
        size = min(BATCH, 2 * size)
        yield batch


def read_vector(
    run: Run,
    fields: Sequence[str],
    cleaning: Cleaning,
    progress: Progress,
    will_be_copied: bool = False,
    scratch: Path | None = None,
) -> VectorInput:
    """The geometries and the named fields of the layer that is analysed.

    The id field, and any that could be an output's key, come along. If the copy is to be a GeoPackage, ``scratch`` is
    a file that may be made on the way.
    """
    table_crs = run.captured.given_crs(Role.TABLE_CRS)
    placing = _placing(run)
    chosen_axes = [name for name in map(run.field_in, (Role.X, Role.Y)) if name]
    wanted = [*fields, *filter(None, [run.field_in(Role.ID)]), *chosen_axes]
    source, warnings = _input_source(run, wanted)
    axes = _axes(source, placing) if source.is_table or chosen_axes else ()
    package = package_table(source)
    stamp = stamp_of(source.storage)
    if scratch and not axes and is_large_shapefile(source):
        translating, progress = progress.split(3, 2)
        package = as_package(source, scratch, translating)
    if will_be_copied and not (package and source.is_whole_file):
        holding, progress = progress.split(3, 2)
        source = _held(source, holding)
    rows = _read_rows(source, [*wanted, *axes], progress, package)
    is_unchanged = _watch(source, rows, stamp)
    ids = rows.ids
    warnings += _skipped_warnings(source)

    def row_name(row: int) -> str:
        if ids[row] == row + 1:
            return tr("row {row}", row=row + 1)
        return tr("row {row} (feature id {id})", row=row + 1, id=ids[row])

    features = Features(source.name, rows.shapes, rows.columns, warnings=warnings, cleaning=cleaning, row_name=row_name)
    if axes:
        features = placed(features, axes, placing.reference)
        assumed_crs = run.captured.wgs84 if features.reference.geographic else Crs()
        return VectorInput(with_shapes(source, features.shapes, table_crs or assumed_crs), features, ids, is_unchanged)
    places = run.captured.vectors.get(run.tool.name_of(Role.PLACES))
    if not (places and places.is_table):
        warnings += placing.unused_warnings
    features = replace(features, reference=reference_of(source.crs, run), warnings=warnings)
    return VectorInput(source, features, ids, is_unchanged, package)


def read_other(run: Run, name: str, fields: Sequence[str], cleaning: Cleaning) -> VectorInput:
    source = run.captured.vectors[name]
    rows, is_unchanged = _read_watched(source, fields, run.progress.check_only)
    reference = reference_of(source.crs, run)
    warnings = lost_rows(source) + _skipped_warnings(source)
    features = Features(source.name, rows.shapes, rows.columns, reference, warnings, cleaning)
    return VectorInput(source, features, rows.ids, is_unchanged, package_table(source))


def read_places(run: Run, name: str, data: VectorInput, fields: Sequence[str], optional: Sequence[str]) -> VectorInput:
    """Another layer or a table, with the ``fields`` and those ``optional`` ones that it has."""
    given = run.captured.vectors[name]
    source = reread(run, given, fields)
    warnings = lost_rows(source) if source is given else ()
    placing = _placing(run)
    axes: tuple[str, ...] = ()
    if source.is_table:
        axes = axes_of_places(source.name, placing, source.fields.names(), lambda: first_rows(source))
    held = [field for field in optional if _index_of(source, field) >= 0]
    rows, is_unchanged = _read_watched(source, [*fields, *held, *axes], run.progress.check_only)
    reference = reference_of(source.crs, run)
    warnings += _skipped_warnings(source)
    features = Features(source.name, rows.shapes, rows.columns, reference, warnings, data.features.cleaning)
    if not axes:
        return VectorInput(source, features, rows.ids, is_unchanged, package_table(source))
    features = placed_beside(features, axes, placing.reference, data.features.reference)
    assumed_crs = data.source.crs if features.reference.wkt == data.features.reference.wkt else run.captured.wgs84
    crs = run.captured.given_crs(Role.TABLE_CRS) or assumed_crs
    return VectorInput(with_shapes(source, features.shapes, crs), features, rows.ids, is_unchanged)


def _placing(run: Run) -> Placing:
    table_crs = run.captured.given_crs(Role.TABLE_CRS)
    return Placing(run.field_in(Role.X), run.field_in(Role.Y), reference_of(table_crs, run) if table_crs else None)


def _input_source(run: Run, wanted: Sequence[str]) -> tuple[VectorSource, tuple[str, ...]]:
    """With warnings about what QGIS misreads in it."""
    source = run.captured.vectors[run.tool.name_of(Role.DATA)]
    if counts_from_1904(source):
        warning = tr("The workbook counts days from 1904. QGIS shows its dates 4 years early; the true ones were used.")
        return reread(run, with_true_dates(source), wanted), (warning,)
    as_read_here = reread(run, source, wanted)
    return as_read_here, (lost_rows(source) if as_read_here is source else ())


def _skipped_warnings(source: VectorSource) -> tuple[str, ...]:
    warning = trn(
        "{count:,} feature of “{name}” has an invalid geometry and was skipped, as Processing's option asks.",
        "{count:,} features of “{name}” have invalid geometries and were skipped, as Processing's option asks.",
        len(source.skipped),
        name=source.name,
    )
    return (warning,) if source.skipped else ()


def _axes(source: VectorSource, placing: Placing) -> tuple[str, ...]:
    try:
        return placing.fields(source.fields.names(), lambda: first_rows(source))
    except NoCoordinatesError as error:
        raise AnalysisError(f"{error} {other_sheets_advice(source)}".strip()) from None


def _index_of(source: VectorSource, name: str) -> int:
    """As QGIS finds a field, in any case or by its alias, and also despite spaces around its name."""
    index = source.fields.lookupField(name)
    if index >= 0:
        return int(index)
    names = [each.casefold() for each in source.fields.names()]
    stored = matching_name(name.casefold(), names)
    return -1 if stored is None else names.index(stored)


def _held(source: VectorSource, progress: Progress) -> VectorSource:
    """The same features from memory, if they fit, so that a file is parsed or a server asked only once."""
    if not 0 <= source.count * (source.fields.count() + 10) <= HELD_VALUES:
        return source
    held = [feature for batch in batches(source, QgsFeatureRequest(), progress) for feature in batch]
    return replace(source, features=lambda _: map(QgsFeature, held))


def _read_watched(
    source: VectorSource, names: Sequence[str], progress: Progress
) -> tuple[_Rows, Callable[[Progress], bool]]:
    """The rows, and a check that they are still the same."""
    stamp = stamp_of(source.storage)
    rows = _read_rows(source, names, progress, package_table(source))
    return rows, _watch(source, rows, stamp)


def _watch(source: VectorSource, rows: _Rows, stamp: Stamp | None) -> Callable[[Progress], bool]:
    """The ``stamp`` is from before the rows were read. They are read again only if their files may have changed."""
    if len(rows.ids) != source.count:
        require_unlocked(source.storage)

    def is_unchanged(progress: Progress) -> bool:
        if stamp is not None and stamp == stamp_of(source.storage):
            return True
        return rows.equals(_read_rows(source, list(rows.columns), progress, package_table(source)))

    return is_unchanged


def _are_same(first: Sequence[Any], second: Sequence[Any]) -> bool:
    """As text if need be, since NaN differs from itself."""
    return first == second or repr(first) == repr(second)


def _read_rows(source: VectorSource, names: Sequence[str], progress: Progress, package: PackageTable | None) -> _Rows:
    keys = [name for name in source.fields.names() if name.lower() in KEY_FIELDS]
    indexes = {name: _index_of(source, name) for name in [*names, *keys]}
    if absent := [name for name, index in indexes.items() if index < 0]:
        raise missing_field(absent[0], source.fields.names())
    straight = source.is_straight
    package = package if straight and source.is_whole_file else None
    reading, unpacking = progress.split(4, 1)
    stored_names = [source.fields[index].name() for index in indexes.values()]
    rows = read_package(package, stored_names, source.count, reading) if package else None
    ids, geometries, columns = rows or _read_features(source, list(indexes.values()), straight, reading)
    try:
        shapes = Shapes.from_wkb(geometries, unpacking)
    except AnalysisError:
        if not rows:
            raise
        # Once pyogrio has been used, GDAL presents curves as straight lines, though the table still holds curves.
        return _read_rows(source, names, progress.check_only, None)
    return _Rows(np.array(ids, np.int64), shapes, dict(zip(indexes, columns)))


def _read_features(
    source: VectorSource, indexes: list[int], straight: bool, progress: Progress
) -> tuple[list[int], list[bytes], list[list[Any]]]:
    ids: list[int] = []
    geometries: list[bytes] = []
    columns: list[list[Any]] = [[] for _ in indexes]
    for batch in batches(source, QgsFeatureRequest().setSubsetOfAttributes(indexes), progress):
        ids += [feature.id() for feature in batch]
        geometries += (
            [feature.geometry().asWkb().data() for feature in batch] if straight else map(_straightened, batch)
        )
        for column, index in zip(columns, indexes):
            column += [feature[index] for feature in batch]
    for column in columns:
        if not set(map(type, column)) <= {int, float, str}:
            column[:] = map(plain_value, column)
    return ids, geometries, columns


def _straightened(feature: QgsFeature) -> bytes:
    geometry = feature.geometry()
    return b"" if geometry.isEmpty() else bytes(geometry.constGet().segmentize().asWkb())
