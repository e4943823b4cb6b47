"""Layer styles, as QML text that can be stored with a file or applied to a layer."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalettedRasterRenderer,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsRasterShader,
    QgsReadWriteContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ..algorithms.arrays import Array
from ..algorithms.indicators.local_indicators import NO_DATA
from ..reports.legends import DIVERGING, Entry
from ..reports.looks import Categorized, Look, Outlined, Ramp
from ..reports.map_legends import counted_legend, value_counts, with_count
from ..translation import tr

CROWDED = 3000  # with more features, outlines would hide the fills
MOST_LABELS = 50


def class_renderer(
    expression: str, legend: Sequence[Entry], dimension: int, count: int
) -> QgsCategorizedSymbolRenderer:
    categories = [
        QgsRendererCategory(
            "" if entry.value is None else entry.value,
            _symbol(entry.color, dimension, count, entry.is_finding),
            entry.label,
        )
        for entry in {entry.value: entry for entry in legend}.values()
    ]
    renderer = QgsCategorizedSymbolRenderer(expression, categories)
    renderer.setUsingSymbolLevels(dimension < 2)
    return renderer


def layer_style(look: Look, columns: Mapping[str, Array], dimension: int) -> str:
    if isinstance(look, Ramp):
        raise TypeError("A ramp is for rasters")
    if isinstance(look, Outlined):
        legend = counted_legend(look.legend, value_counts(columns[look.column]))
        return _outlined_style(replace(look, legend=legend), dimension)
    values = columns[look.column]
    if isinstance(look, Categorized):
        # The map of a period shows one step at a time, so the count of all rows would mislead.
        legend = counted_legend(look.legend, value_counts(values), look.rule, shows_counts=look.period is None)
        return _vector_style(class_renderer(look.column, legend, dimension, len(values)), dimension, look.period)
    return _diverging_style(look.column, values, dimension, look.standardized)


def raster_style(look: Look, counts: Mapping[int, int], bands: int) -> str:
    """``counts`` are the cells of each class, in all the bands together."""
    if isinstance(look, Ramp):
        return _ramp_style(look.low, look.high, look.colors, look.band)
    if not isinstance(look, Categorized):
        raise TypeError("A raster has no columns")
    by_code = [replace(entry, value=entry.code) for entry in look.legend if entry.code != NO_DATA]
    entries = counted_legend(by_code, counts, look.rule, shows_counts=bands == 1)
    classes = [QgsPalettedRasterRenderer.Class(entry.code, QColor(entry.color), entry.label) for entry in entries]
    return _raster_style(lambda provider: QgsPalettedRasterRenderer(provider, 1, classes), 1)


def _diverging_style(field: str, values: Array, dimension: int, standardized: bool) -> str:
    """Seven steps from blue to red around the mean, a standard deviation wide."""
    middle, step = (0.0, 1.0) if standardized else (float(np.nanmean(values)), float(np.nanstd(values)) or 1.0)
    middle = 0.0 if abs(middle) < 1e-9 * step else middle
    inner = [middle + step * offset for offset in np.arange(-2.5, 3).tolist()]
    digits = 3 + max(0, int(np.log10(abs(middle) / step + 1)))
    texts = [f"{edge:.{digits}g}" for edge in inner]
    labels = [
        tr("below {edge}", edge=texts[0]),
        *(tr("{low} to {high}", low=low, high=high) for low, high in zip(texts, texts[1:])),
        tr("above {edge}", edge=texts[-1]),
    ]
    edges = [min(inner[0], float(np.nanmin(values))) - step, *inner, max(inner[-1], float(np.nanmax(values))) + step]
    steps = np.digitize(np.ma.masked_invalid(values).compressed(), inner, right=True)
    ranges = [
        QgsRendererRange(low, high, _symbol(color, dimension, len(values), True), with_count(label, count))
        for low, high, color, label, count in zip(edges, edges[1:], DIVERGING, labels, np.bincount(steps).tolist())
        if count
    ]
    return _vector_style(QgsGraduatedSymbolRenderer(field, ranges[::-1]), dimension)


def _outlined_style(look: Outlined, dimension: int) -> str:
    categories = [
        QgsRendererCategory(entry.value, _outline_symbol(entry.color, dimension), entry.label) for entry in look.legend
    ]
    layer = _stand_in(QgsCategorizedSymbolRenderer(look.column, categories), dimension)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(_number_labels(look.label, dimension)))
    layer.setLabelsEnabled(True)
    return _export(layer, QgsMapLayer.StyleCategory.Symbology | QgsMapLayer.StyleCategory.Labeling)


def _outline_symbol(color: str, dimension: int) -> Any:
    """Darker than the sites of that colour, which lie under it."""
    dark = QColor(color).darker(170).name()
    if dimension == 2:
        return QgsFillSymbol.createSimple({"style": "no", "outline_color": dark, "outline_width": "0.6"})
    symbol = QgsLineSymbol.createSimple({"color": dark, "width": "2.4", "capstyle": "round", "joinstyle": "round"})
    symbol.setOpacity(0.3)
    return symbol


def _number_labels(column: str, dimension: int) -> QgsPalLayerSettings:
    """Bold with a white halo. Only the first numbers are shown, since hundreds would hide the map."""
    text = QgsTextFormat()
    font = text.font()
    font.setBold(True)
    text.setFont(font)
    text.setSize(11)
    text.buffer().setEnabled(True)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName = f'if("{column}" <= {MOST_LABELS}, "{column}", NULL)'
    settings.isExpression = True
    settings.centroidInside = True
    if dimension == 1:
        settings.placement = QgsPalLayerSettings.Placement.Horizontal
    return settings


def link_style() -> str:
    return _vector_style(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": "#2c5fb6", "width": "0.25"})), 1)


def _ramp_style(low: float, high: float, colors: Sequence[str], band: int) -> str:
    high = float(high if high > low else low + 1)
    low = float(low)
    if np.isfinite(high - low) and high > low:
        digits = 2 - int(np.floor(np.log10(high - low)))  # the legend prints the limits in full
        low = round(low, digits)
        high = round(high, digits)
    shares = np.linspace(0, 1, len(colors)).tolist()

    def renderer(provider: Any) -> QgsSingleBandPseudoColorRenderer:
        stops = [QgsGradientStop(share, QColor(color)) for share, color in zip(shares[1:-1], colors[1:-1])]
        ramp = QgsColorRampShader(low, high, QgsGradientColorRamp(QColor(colors[0]), QColor(colors[-1]), False, stops))
        levels = [low + share * (high - low) for share in shares]
        ramp.setColorRampItemList(
            [
                QgsColorRampShader.ColorRampItem(level, QColor(color), f"{level:.4g}")
                for level, color in zip(levels, colors)
            ]
        )
        shader = QgsRasterShader(low, high)
        shader.setRasterShaderFunction(ramp)
        result = QgsSingleBandPseudoColorRenderer(provider, band)
        result.setClassificationMin(low)
        result.setClassificationMax(high)
        result.setShader(shader)
        return result

    return _raster_style(renderer, band)


def apply_style(layer: QgsMapLayer, style: str) -> None:
    document = QDomDocument()
    document.setContent(style)
    layer.importNamedStyle(document)
    layer.triggerRepaint()


def _symbol(color: str, dimension: int, count: int, prominent: bool) -> Any:
    outline = {
        "outline_color": "#707070",
        "outline_width": "0.15",
        "outline_style": "no" if count > CROWDED else "solid",
    }
    if dimension == 2:
        # An outline in the fill's colour closes the seams that antialiasing leaves between small polygons.
        seamless = {"outline_color": color, "outline_width": "0"}
        return QgsFillSymbol.createSimple({"color": color, **(seamless if count > CROWDED else outline)})
    if (dimension == 1 or count > CROWDED) and QColor(color).lightness() > 225:
        color = QColor(color).darker(125).name()  # without an outline, near white would vanish
    if dimension == 1:
        symbol = QgsLineSymbol.createSimple({"color": color, "width": "0.9" if prominent else "0.4"})
    else:
        size = (1.2 if count > CROWDED else 2.8) * (1 if prominent else 0.75)
        symbol = QgsMarkerSymbol.createSimple({"color": color, "size": str(size), **outline})
    symbol.symbolLayer(0).setRenderingPass(int(prominent))
    return symbol


def _stand_in(renderer: Any, dimension: int) -> QgsVectorLayer:
    layer = QgsVectorLayer(("Point", "LineString", "Polygon")[dimension] + "?crs=EPSG:4326", "style", "memory")
    layer.setRenderer(renderer)
    return layer


def _vector_style(renderer: Any, dimension: int, period: tuple[str, str] | None = None) -> str:
    layer = _stand_in(renderer, dimension)
    if period is None:
        return _export(layer)
    timing = layer.temporalProperties()
    timing.setMode(timing.ModeFeatureDateTimeStartAndEndFromFields)
    timing.setStartField(period[0])
    timing.setEndField(period[1])
    timing.setIsActive(True)
    return _export(layer, QgsMapLayer.StyleCategory.Symbology | QgsMapLayer.StyleCategory.Temporal)


def _raster_style(renderer: Callable[[Any], Any], bands: int) -> str:
    """Styled on a stand-in of one cell, since opening the real raster would make QGIS scan it."""
    contents = "".join(f'<VRTRasterBand dataType="Byte" band="{band + 1}"/>' for band in range(bands))
    contents = "<GeoTransform>0, 1, 0, 1, 0, -1</GeoTransform>" + contents
    options = QgsRasterLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = QgsRasterLayer(
        f'<VRTDataset rasterXSize="1" rasterYSize="1">{contents}</VRTDataset>', "style", "gdal", options
    )
    layer.setRenderer(renderer(layer.dataProvider()))
    return _export(layer)


def _export(layer: QgsMapLayer, categories: Any = QgsMapLayer.StyleCategory.Symbology) -> str:
    document = QDomDocument()
    layer.exportNamedStyle(document, QgsReadWriteContext(), categories)
    return str(document.toString())
