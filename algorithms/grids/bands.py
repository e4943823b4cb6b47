"""The one raster reader. It streams rows of any source's bands, north-up, with NaN wherever there is no data."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.time_axes import BandTime
from ..distances.reference import Reference
from ..errors import AnalysisError
from .grid import Frame, Raster

Covers = Callable[[Frame, int, int], Array]  # which cells of some rows lie in a mask
CHUNK_CELLS = 4_000_000
CACHED_CELLS = 32_000_000


class Band(Protocol):
    """``scaling`` is the scale and offset that ``read`` applies. Only one thread calls it at a time."""

    number: int
    time: BandTime
    scaling: tuple[float, float]
    is_alpha: bool

    @property
    def name(self) -> str: ...

    def read(self, top: int, bottom: int) -> Array: ...

    def release(self) -> None:
        """Called after each chunk of rows."""


@dataclass(frozen=True)
class OpenRaster:
    """``crs`` is the source's own object, which is only compared and handed back."""

    name: str
    bands: Sequence[Band]
    frame: Frame
    reference: Reference
    crs: Any
    warnings: tuple[str, ...] = ()

    def band(self, number: int) -> Band:
        if not 1 <= number <= len(self.bands):
            raise AnalysisError(
                tr(
                    "“{name}” has no band {number}. Choose one from 1 to {count}.",
                    name=self.name,
                    number=number,
                    count=len(self.bands),
                )
            )
        return self.bands[number - 1]


def band_name(raster: str, description: str, number: int, count: int) -> str:
    """The band's own description, else the raster's name, with the number if it has several bands."""
    return description or (raster if count == 1 else tr("{name}, band {number}", name=raster, number=number))


def stack_name(files: Sequence[str]) -> str:
    """One name for several files that are read as the bands of one raster."""
    return files[0] if len(files) == 1 else tr("{first} and {count:,} more", first=files[0], count=len(files) - 1)


def assumed_degrees_warning() -> str:
    """For a raster, such as a NetCDF file, whose axes alone say that it is geographic."""
    return tr("The raster has no CRS, but its axes are in degrees east and north. WGS 84 was assumed.")


def frame_of(transform: Sequence[float], height: int, width: int, name: str, has_control_points: bool) -> Frame:
    """From GDAL's six coefficients. Rows and columns may run either way."""
    x, across, skew_x, y, skew_y, down = transform
    is_turned = abs(skew_x) * height > 1e-6 * abs(across) or abs(skew_y) * width > 1e-6 * abs(down)
    if is_turned or (has_control_points and (x, across) == (0, 1)):
        raise AnalysisError(
            tr(
                "“{name}” is rotated, or placed by control points. Make it north-up with Raster ▸ Projections ▸ Warp.",
                name=name,
            )
        )
    return Frame(height, width, min(x, x + width * across), max(y, y + height * down), abs(across), abs(down))


def raster_of(opened: OpenRaster, bands: Sequence[Band], mask: Covers | None) -> Raster:
    """Some bands as a ``Raster``, with no data outside the mask. Names that repeat are numbered."""
    names = [band.name for band in bands]
    names = [f"{name} ({index + 1})" if names.count(name) > 1 else name for index, name in enumerate(names)]
    read = _Chunks(bands, opened.frame, mask).read
    scalings = tuple(band.scaling for band in bands)
    return Raster(opened.name, tuple(names), opened.frame, read, opened.reference, scalings, opened.warnings)


def require_aligned(first: OpenRaster, second: OpenRaster) -> None:
    """Raises unless the two have the same cells, to a thousandth of one."""
    one = first.frame
    other = second.frame
    same_place = np.allclose(one.bounds, other.bounds, rtol=0, atol=1e-3 * one.cell_width)
    if not (first.crs == second.crs and (one.height, one.width) == (other.height, other.width) and same_place):
        raise AnalysisError(
            tr(
                "“{first}” and “{second}” must have the same CRS, extent and cell size. Use Raster ▸ Align Rasters "
                "first.",
                first=first.name,
                second=second.name,
            )
        )


class _Chunks:
    """Serves any rows from a few cached chunks, so overlapping strips decompress each block once."""

    def __init__(self, bands: Sequence[Band], frame: Frame, mask: Covers | None) -> None:
        self._bands = bands
        self._mask = mask
        self._frame = frame
        row_cells = self._frame.width * len(bands)
        self._rows = 1 << int(np.log2(max(1, CHUNK_CELLS // row_cells)))
        self._most = max(3, CACHED_CELLS // (self._rows * row_cells))
        self._chunks: OrderedDict[int, Array] = OrderedDict()
        self._lock = threading.Lock()

    def read(self, top: int, bottom: int) -> Array:
        starts = range(top - top % self._rows, bottom, self._rows)
        parts = [self._chunk(start)[:, max(0, top - start) : bottom - start] for start in starts]
        self._read_ahead(starts[-1] + self._rows)
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)

    def _chunk(self, top: int) -> Array:
        chunk = self._chunks.get(top)
        if chunk is not None:
            return chunk
        with self._lock:
            return self._loaded(top)

    def _read_ahead(self, top: int) -> None:
        """One thread reads the next chunk while the others still have work, or they would all wait for it together."""
        is_in_order = top - 2 * self._rows in self._chunks
        if is_in_order and top < self._frame.height and top not in self._chunks and self._lock.acquire(blocking=False):
            try:
                self._loaded(top)
            finally:
                self._lock.release()

    def _loaded(self, top: int) -> Array:
        """Called under the lock."""
        if top not in self._chunks:
            if len(self._chunks) >= self._most:
                self._chunks.popitem(last=False)
            bottom = min(self._frame.height, top + self._rows)
            images = [band.read(top, bottom) for band in self._bands]
            chunk = images[0][None] if len(images) == 1 else np.array(images)
            for band in self._bands:
                band.release()
            if self._mask is not None:
                chunk[:, ~self._mask(self._frame, top, bottom)] = np.nan
            self._chunks[top] = chunk
        return self._chunks[top]
