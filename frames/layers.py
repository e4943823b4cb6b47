"""Between data frames and what the statistics take."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError

from ..algorithms.arrays import Array
from ..algorithms.data.columns import free_name, matching_name
from ..algorithms.data.coordinates import FIRST_ROWS, Placing, placed
from ..algorithms.data.sample import Features, missing_field
from ..algorithms.data.shapes import POINT, SHELL, Shapes
from ..algorithms.distances.reference import Reference, no_transform
from ..algorithms.errors import AnalysisError
from ..algorithms.options import Cleaning
from ..translation import tr


def is_table(layer: Any, placing: Placing) -> bool:
    if not hasattr(layer, "columns") or not hasattr(layer, "index"):
        raise TypeError(tr("The layer must be a GeoDataFrame, or a DataFrame with coordinate columns."))
    return bool(not hasattr(getattr(layer, "geometry", None), "to_wkb") or placing.x_field or placing.y_field)


def features_of(
    layer: Any, fields: Sequence[str], placing: Placing = Placing(), cleaning: Cleaning = Cleaning()
) -> Features:
    axes = placing.fields(names_of(layer), partial(first_rows, layer)) if is_table(layer, placing) else ()
    table = table_of(layer, [*fields, *axes], cleaning)
    if axes:
        return placed(table, axes, placing.reference)
    shapes = _shapes_of(layer.geometry)
    return replace(table, shapes=shapes, reference=reference_of(layer.crs), warnings=placing.unused_warnings)


def names_of(layer: Any) -> list[str]:
    """Those of its columns' names that are text."""
    return [name for name in layer.columns if isinstance(name, str)]


def first_rows(layer: Any) -> dict[str, Any]:
    """By column, to search for positions."""
    names = names_of(layer)
    return {name: _column(layer.head(FIRST_ROWS), name) for name in names if names.count(name) == 1}


def table_of(layer: Any, fields: Sequence[str], cleaning: Cleaning) -> Features:
    """These columns, with no geometries."""

    def row_name(row: int) -> str:
        return tr("row {row} (index {label})", row=row + 1, label=layer.index[row])

    columns = {name: _column(layer, name) for name in fields}
    return Features("layer", Shapes.from_wkb([]), columns, cleaning=cleaning, row_name=row_name)


def _column(layer: Any, name: str) -> Any:
    stored = matching_name(name, layer.columns)
    if stored is None:
        raise missing_field(name, list(layer.columns))
    series = layer[stored]
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return series.to_numpy()
    return [None if gap else value for value, gap in zip(series.tolist(), series.isna())]


def _shapes_of(geometries: Any) -> Shapes:
    is_vectorised = hasattr(shapely, "get_coordinates") and len(geometries)
    shapes = _single_paths(np.asarray(geometries.array)) if is_vectorised else None
    if shapes is not None and shapes.lengths.all() and np.isfinite(shapes.vertices).all():
        return shapes
    return Shapes.from_wkb([wkb if isinstance(wkb, bytes) else b"" for wkb in geometries.to_wkb().tolist()])


def _single_paths(geometries: Array) -> Shapes | None:
    """Shapely 2 gives the vertices of points and of polygons without holes several times faster than as WKB."""
    n = len(geometries)
    types = shapely.get_type_id(geometries)
    if (types == shapely.GeometryType.POINT).all():
        xy = np.column_stack([shapely.get_x(geometries), shapely.get_y(geometries)])
        return Shapes(n, xy, np.ones(n, np.int64), np.arange(n), np.full(n, POINT))
    if (types == shapely.GeometryType.POLYGON).all() and not shapely.get_num_interior_rings(geometries).any():
        lengths = shapely.get_num_coordinates(geometries).astype(np.int64)
        return Shapes(n, shapely.get_coordinates(geometries), lengths, np.arange(n), np.full(n, SHELL))
    return None


def with_columns(layer: Any, columns: Mapping[str, Array]) -> Any:
    """A copy with the same index. Columns that already have one of the new names are kept under another."""
    taken = {*map(str, layer.columns), *columns}
    renamed = layer.rename(columns={name: free_name(name, taken) for name in columns if name in layer.columns})
    added = {
        name: pd.arrays.IntegerArray(values.data.astype(np.int64), np.ma.getmaskarray(values))
        if isinstance(values, np.ma.MaskedArray)
        else values
        for name, values in columns.items()
    }
    result = pd.concat([renamed, pd.DataFrame(added, renamed.index, copy=False)], axis=1)
    result.attrs = dict(layer.attrs)
    return result


def new_layer(shapes: Shapes, rows: Array | None, crs: Any, columns: Mapping[str, Array]) -> Any:
    geometries = GeoSeries.from_wkb([wkb or None for wkb in shapes.to_wkb()[0]], crs=crs).array
    return with_columns(GeoDataFrame(geometry=geometries if rows is None else geometries[rows]), columns)


def crs_of(given: Any) -> Any:
    try:
        return None if given is None else CRS.from_user_input(given)
    except CRSError as error:
        raise AnalysisError(tr("The CRS cannot be {value!r}. Give one such as “EPSG:32633”.", value=given)) from error


def reference_of(crs: Any) -> Reference:
    if crs is None or crs.name.lower().startswith("undefined"):
        return Reference()
    size = crs.axis_info[0].unit_conversion_factor
    if crs.is_geocentric:
        raise AnalysisError(tr("The layer's CRS is geocentric. Reproject it to a geographic or projected CRS."))
    if not (crs.is_geographic or crs.is_projected):
        return Reference(crs.name, unit_size=size, wkt=crs.to_wkt())
    axes = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    degrees = round(math.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor), 12)
    if crs.is_geographic:
        return Reference(crs.name, True, degrees, axes, wkt=crs.to_wkt())
    transformer = _to_geodetic(crs)

    def unproject(xy: Array) -> Array:
        return np.column_stack(transformer.transform(*xy.T.copy())) * degrees

    return Reference(crs.name, False, size, axes, unproject, crs.to_wkt())


@lru_cache(maxsize=16)
def _to_geodetic(crs: Any) -> Transformer:
    """Making one takes longer than many a small analysis."""
    return Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)


def reproject(xy: Array, origin: Reference, target: Reference) -> Array:
    try:
        transformer = Transformer.from_crs(origin.wkt, target.wkt, always_xy=True)
    except ProjError as error:
        raise no_transform(origin.name, target.name) from error
    moved = np.column_stack(transformer.transform(*xy.T.copy()))
    return np.where(np.isfinite(moved), moved, np.nan)


def in_crs(layer: Any, crs: Any) -> Any:
    return layer if layer.crs is None or crs is None or layer.crs == crs else layer.to_crs(crs)
