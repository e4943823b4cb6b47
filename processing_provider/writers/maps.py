"""Styled maps of results: local indicators, residuals and surfaces."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.grids.grid import Frame
from ...algorithms.grids.strips import Strip
from ...algorithms.indicators.local_analysis import LocalBlock, LocalResult
from ...algorithms.indicators.local_indicators import NO_DATA
from ...algorithms.progress import Progress
from ...algorithms.structure.variogram_views import VariogramMap
from ...ui import styles
from ...ui.figures.preview import Preview
from ...ui.legends import DIVERGING, legend_of
from ..readers.bands import Placement
from ..readers.inputs import GridInput, SampleInput
from ..readers.vector import VectorInput
from ..sources import Crs
from .destinations import Destinations
from .raster import RasterWriter, write_image
from .vector import copy_with_columns

STATISTICS_BANDS = ("statistic", "z", "p", "adjusted p")


class LocalWriter:
    """Give ``receive`` to the analysis, then call ``finish`` with its result."""

    def __init__(self, outputs: Destinations, found: SampleInput | GridInput, name: str = "OUTPUT") -> None:
        self._outputs, self._found, self._name = outputs, found, name
        self.preview: Preview | None = None
        if isinstance(found, GridInput):
            self._classes = RasterWriter(outputs, name, found.origin, ["class"], classes=True)
            self._statistics = RasterWriter(outputs, "STATISTICS", found.origin, STATISTICS_BANDS)
            self.preview = self._classes.preview

    def receive(self, block: LocalBlock) -> None:
        if isinstance(strip := block.hoods, Strip):
            self._classes.write(strip.top, [strip.place(block.codes, NO_DATA)])
            if self._statistics.wanted:
                columns = (block.statistic, block.z, block.p, block.adjusted)
                self._statistics.write(strip.top, [strip.place(column, self._statistics.missing) for column in columns])

    def finish(self, result: LocalResult, progress: Progress) -> None:
        legend = legend_of(result.indicator.classes)
        if isinstance(self._found, GridInput):
            self._classes.finish(styles.raster_class_style([entry for entry in legend if entry.code != NO_DATA]))
            self._statistics.finish(styles.ramp_style(-4, 4, DIVERGING, band=2))
            return
        shapes = self._found.data.features.shapes
        style = styles.class_style(result.indicator.column_names[-1], legend, shapes.dimension, shapes.count)
        copy_with_columns(self._outputs, self._name, self._found.origin, result.columns(), style, progress)


def write_diverging(
    outputs: Destinations,
    name: str,
    origin: VectorInput,
    columns: Mapping[str, Array],
    shown: str,
    standardized: bool = False,
) -> None:
    """A copy of the input with new columns, coloured by one of them."""
    if outputs.wants(name):
        style = styles.diverging_style(shown, columns[shown], origin.features.shapes.dimension, standardized)
        copy_with_columns(outputs, name, origin, columns, style, outputs.run.progress(85, 98))


def write_surfaces(outputs: Destinations, frame: Frame, crs: Crs, strips: Iterable[Array]) -> list[Preview]:
    """A prediction and its standard error, from strips that hold both."""
    placement, top = Placement(frame, crs.wkt), 0
    writers = [
        RasterWriter(outputs, "OUTPUT", placement, ["prediction"]),
        RasterWriter(outputs, "STANDARD_ERROR", placement, ["standard error"]),
    ]
    for strip in strips:
        for writer, image in zip(writers, strip):
            writer.write(top, [image])
        top += strip.shape[1]
    for writer, colors in zip(writers, (styles.SEQUENTIAL, styles.UNCERTAINTY)):
        writer.finish(styles.ramp_style(np.nanmin(writer.preview.image), np.nanmax(writer.preview.image), colors))
    return [writer.preview for writer in writers]


def write_variogram_map(outputs: Destinations, name: str, mapped: VariogramMap) -> None:
    style = styles.ramp_style(np.nanmin(mapped.gamma), np.nanmax(mapped.reliable_gamma))
    write_image(outputs, name, mapped.frame, {"semivariance": mapped.gamma, "pairs": mapped.pairs}, style)
