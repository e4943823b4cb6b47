"""The one raster reader. It streams rows, north-up, with NaN wherever there is no data."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.grid import Raster
from ...translation import tr
from ..compat import gdal_exceptions
from ..run import Run
from .bands import Band, Placement, open_raster
from .crs import reference_of
from .mask import Mask

CHUNK_CELLS = 4_000_000
CACHED_CELLS = 16_000_000


class _Reader:
    """Serves any rows from a few cached chunks, so overlapping strips decompress each block once."""

    def __init__(self, bands: Sequence[Band], mask: Mask | None) -> None:
        self._bands, self._mask, self._frame = bands, mask, bands[0].placement.frame
        row_cells = self._frame.width * len(bands)
        self._rows = 1 << int(np.log2(max(1, CHUNK_CELLS // row_cells)))
        self._most = max(3, CACHED_CELLS // (self._rows * row_cells))
        self._chunks: OrderedDict[int, Array] = OrderedDict()
        self._lock = threading.Lock()

    def read(self, top: int, bottom: int) -> Array:
        starts = range(top - top % self._rows, bottom, self._rows)
        parts = [self._chunk(start)[:, max(0, top - start) : bottom - start] for start in starts]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)

    def _chunk(self, top: int) -> Array:
        if (chunk := self._chunks.get(top)) is not None:
            return chunk
        with self._lock, gdal_exceptions():
            if top not in self._chunks:
                bottom = min(self._frame.height, top + self._rows)
                images = [band.read(top, bottom) for band in self._bands]
                chunk = images[0][None] if len(images) == 1 else np.array(images)
                for band in self._bands:
                    band.release()
                if self._mask is not None:
                    chunk[:, ~self._mask.covers(self._frame, top, bottom)] = np.nan
                if len(self._chunks) >= self._most:
                    self._chunks.popitem(last=False)
                self._chunks[top] = chunk
            return self._chunks[top]


def read_raster(run: Run) -> tuple[Raster, Placement]:
    """The bands that BAND, BAND2, BANDS and BANDS2 name. BAND2 is taken from INPUT2 if that is given."""
    source, second = run.captured.rasters["INPUT"], run.captured.rasters.get("INPUT2")
    opened = open_raster(source)
    every_band = [band.number for band in opened.bands if not band.is_alpha and band.number not in run.bands("BANDS2")]
    numbers = (run.bands("BANDS") or every_band) if run.declares("BANDS") else run.bands("BAND") or [1]
    bands = [opened.band(number) for number in [*numbers, *run.bands("BANDS2")]]
    if second is not None:
        bands.append(open_raster(second).band((run.bands("BAND2") or [1])[0]))
        _require_aligned(opened.placement, bands[-1].placement, source.crs.qgis == second.crs.qgis)
    elif run.declares("BAND2"):
        bands.append(opened.band((run.bands("BAND2") or [2])[0]))
    names = [band.name for band in bands]
    names = [f"{name} ({index + 1})" if names.count(name) > 1 else name for index, name in enumerate(names)]
    crs, warnings = source.crs, []
    if opened.in_degrees and not crs.wkt:
        crs = run.captured.wgs84
        warnings.append(tr("The raster has no CRS, but its axes are in degrees east and north. WGS 84 was assumed."))
    reference, placement = reference_of(crs, run), replace(opened.placement, wkt=crs.wkt)
    reader = _Reader(bands, Mask(run, reference, placement.frame) if "MASK" in run.captured.vectors else None)
    scalings = tuple(band.scaling for band in bands)
    return Raster(
        source.name, tuple(names), placement.frame, reader.read, reference, scalings, tuple(warnings)
    ), placement


def _require_aligned(first: Placement, second: Placement, same_crs: bool) -> None:
    same_size = (first.frame.height, first.frame.width) == (second.frame.height, second.frame.width)
    if not (
        same_crs
        and same_size
        and np.allclose(first.frame.bounds, second.frame.bounds, rtol=0, atol=1e-3 * first.frame.cell_width)
    ):
        raise AnalysisError(
            tr("The two rasters must have the same CRS, extent and cell size. Use Raster ▸ Align Rasters first.")
        )
