"""Tiled, compressed GeoTIFFs, written from north to south."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from osgeo import gdal

from ...algorithms.arrays import Array
from ...algorithms.indicators.local_indicators import NO_DATA
from ...algorithms.progress import thread_count
from ...reports.looks import Look
from ...tools.running.job import RasterSink
from ..readers.bands import Placement
from ..styles import raster_style
from .checks import checked_write
from .destinations import Destinations

TILE = 256


class RasterWriter(RasterSink):
    """Measurements are Float32 with NaN for NoData, and classes Int16."""

    wanted = True

    def __init__(
        self, outputs: Destinations, name: str, placement: Placement, band_names: Sequence[str], classes: bool
    ) -> None:
        super().__init__(placement.frame, classes)
        self._outputs = outputs
        self._name = name
        self._placement = placement
        self._dataset: Any = None
        self._buffer: Array = np.zeros(0)
        self._buffer_top = -1
        self._buffer_band = 0
        self._bands = len(band_names)
        self._class_counts: Counter[int] | None = Counter() if classes else None
        frame = placement.frame
        kind = gdal.GDT_Int16 if classes else gdal.GDT_Float32
        options = [
            "TILED=YES",
            "COMPRESS=DEFLATE",
            "ZLEVEL=1",
            "INTERLEAVE=BAND",
            "BIGTIFF=IF_SAFER",
            f"NUM_THREADS={thread_count()}",
        ]
        with checked_write():
            self._dataset = gdal.GetDriverByName("GTiff").Create(
                str(outputs.path(name)), frame.width, frame.height, len(band_names), kind, options
            )
        outputs.closing.callback(self._close)
        self._dataset.SetGeoTransform(placement.transform)
        if placement.wkt:
            self._dataset.SetProjection(placement.wkt)
        for number, band_name in enumerate(band_names, 1):
            self._dataset.GetRasterBand(number).SetDescription(band_name)
            self._dataset.GetRasterBand(number).SetNoDataValue(self.missing)

    def write(self, top: int, images: Sequence[Array], first_band: int = 0) -> None:
        super().write(top, images, first_band)
        self._count_classes(images)
        frame = self._placement.frame
        row = top
        bottom = top + len(images[0])
        # Whole rows of the file's tiles are gathered first, since rewriting a compressed tile wastes space.
        offset = frame.height % TILE if self._placement.south_up else 0
        while row < bottom:
            tile_top = row - (row - offset) % TILE
            start = max(0, tile_top)
            end = min(frame.height, tile_top + TILE)
            if (start, first_band) != (self._buffer_top, self._buffer_band):
                self._flush()
                self._buffer = np.full((len(images), end - start, frame.width), self.missing, self.dtype)
                self._buffer_top = start
                self._buffer_band = first_band
            stop = min(end, bottom)
            for buffer, image in zip(self._buffer, images):
                buffer[row - start : stop - start] = image[row - top : stop - top]
            row = stop

    def finish(self, look: Look) -> None:
        style = raster_style(look, self._class_counts or {}, self._bands)
        self._flush()
        with checked_write():
            self._close()
        self._outputs.save_style(self._name, style)
        self._outputs.set_style(self._name, style)

    def _count_classes(self, images: Sequence[Array]) -> None:
        if self._class_counts is None:
            return
        for image in images:
            counts = np.bincount(image.astype(np.intp).ravel() - NO_DATA)
            self._class_counts.update({int(place) + NO_DATA: int(counts[place]) for place in np.flatnonzero(counts)})

    def _flush(self) -> None:
        self._outputs.run.check()
        with checked_write():
            for number, image in enumerate(self._buffer, self._buffer_band + 1):
                row = self._placement.file_row(self._buffer_top, self._buffer_top + len(image))
                band = self._dataset.GetRasterBand(number)
                band.WriteRaster(0, row, image.shape[1], len(image), self._placement.flipped(image).tobytes())
                band.FlushCache()

    def _close(self) -> None:
        self._dataset = None
