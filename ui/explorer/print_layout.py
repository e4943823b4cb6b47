"""A print layout of a result: its map, legend, scale bar, finding and method, on one A4 page."""

from __future__ import annotations

import math
from itertools import count
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutUtils,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsMapLayerStyle,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsScaleBarSettings,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, QSizeF
from qgis.PyQt.QtGui import QFont

from ...processing_provider.record import Record, is_result
from ...translation import tr
from .outlines import outlines_of
from .restyling import changed_rule
from .uncovering import hides, layers_above
from .wording import finding_paragraphs, method_statements

# Lengths are in millimetres, and sizes of type in points.
PAGE = QRectF(12, 10, 273, 190)  # A4 on its side, within the margins
TITLE_HEIGHT = 11
LEGEND_WIDTH = 80
SCALE_BAR_HEIGHT = 14
RAMP_SIZE = QSizeF(7, 45)
GAP = 4
MOST_TEXT_HEIGHT = 75
TEXT_SIZES = (10, 9, 8, 7, 6, 5)
WIDEST_RECENTRED = 90  # degrees. A larger map keeps its own CRS, and has no one scale.


def open_layout(iface: Any, layer: Any) -> None:
    """Makes the layout, and opens it in QGIS's designer."""
    iface.openLayoutDesigner(make_layout(QgsProject.instance(), layer))


def make_layout(project: Any, layer: Any) -> Any:
    """Adds it to the project. The map keeps today's style, so that the text stays true of it."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(_free_name(project, layer.name()))
    record = Record.of(layer) or Record("", "")
    title = layer.name() if layer.name().startswith(record.title) else record.title
    _add_label(layout, "title", title, _font(16, is_bold=True), QRectF(PAGE.x(), PAGE.y(), PAGE.width(), TITLE_HEIGHT))
    text_top = _add_texts(layout, _finding(record, layer), _method(record, layer))
    frame = PAGE.adjusted(0, TITLE_HEIGHT, -LEGEND_WIDTH - GAP, text_top - GAP - PAGE.bottom())
    map_item = _add_map(layout, layer, frame)
    _add_legend(layout, map_item, layer, QRectF(frame.right() + GAP, frame.top(), LEGEND_WIDTH, frame.height()))
    if not map_item.crs().isGeographic():
        _add_scale_bar(layout, map_item, frame.right() + GAP, frame.bottom() - SCALE_BAR_HEIGHT)
    project.layoutManager().addLayout(layout)
    return layout


def _free_name(project: Any, name: str) -> str:
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(each for each in names if project.layoutManager().layoutByName(each) is None)


def _finding(record: Record, layer: Any) -> str:
    doubts = [tr("Warning: {doubt}", doubt=doubt) for doubt in record.warnings[: record.doubts]]
    return "\n".join([*finding_paragraphs(record, layer), *doubts])


def _method(record: Record, layer: Any) -> str:
    statements = method_statements(record)
    if any(each.featureCount() for each in _outlines(layer)):
        statements.append(tr("The numbered outlines are the clusters, the strongest first."))
    if changed_rule(layer) is not None:
        statements.append(tr("The map was then classed from the same p-values, as its legend says."))
    if record.software:
        statements.append(tr("Made with Spatial Autocorrelation {version} for QGIS.", version=record.software))
    return " ".join(statements)


def _font(size: float, is_bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(is_bold)
    return font


def _set_font(item: Any, font: QFont) -> None:
    if not hasattr(item, "setTextFormat"):  # labels before QGIS 3.24, and legends before 3.30
        item.setFont(font)
        return
    text_format = QgsTextFormat()
    text_format.setFont(font)
    text_format.setSize(font.pointSizeF())
    item.setTextFormat(text_format)


def _lines(text: str, font: QFont, width: float) -> list[str]:
    """As the text breaks between words."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split():
            if line and QgsLayoutUtils.textWidthMM(font, f"{line} {word}") > width:
                lines.append(line)
                line = ""
            line = f"{line} {word}".strip()
        lines.append(line)
    return lines


def _text_height(text: str, font: QFont) -> float:
    """With some room to spare, as versions of QGIS break and space their lines differently."""
    return len(_lines(text, font, 0.96 * PAGE.width())) * 1.08 * QgsLayoutUtils.fontHeightMM(font) + 2


def _add_texts(layout: Any, finding: str, method: str) -> float:
    """At the foot of the page, in the largest type that leaves room for the map. Returns where they begin."""
    for size in TEXT_SIZES:
        finding_height = _text_height(finding, _font(size))
        method_height = _text_height(method, _font(0.8 * size))
        if finding_height + method_height <= MOST_TEXT_HEIGHT:
            break
    top = PAGE.bottom() - finding_height - method_height
    _add_label(layout, "finding", finding, _font(size), QRectF(PAGE.x(), top, PAGE.width(), finding_height))
    below = QRectF(PAGE.x(), top + finding_height, PAGE.width(), method_height)
    _add_label(layout, "method", method, _font(0.8 * size), below)
    return float(top)


def _add_label(layout: Any, name: str, text: str, font: QFont, frame: QRectF) -> None:
    label = QgsLayoutItemLabel(layout)
    label.setId(name)
    label.setText(text.replace("[%", "[ %"))  # QGIS would evaluate it as an expression
    _set_font(label, font)
    layout.addLayoutItem(label)
    label.attemptSetSceneRect(frame)


def _add_map(layout: Any, layer: Any, frame: QRectF) -> Any:
    project = layout.project()
    item = QgsLayoutItemMap(layout)
    item.setId("map")
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(frame)
    item.setFrameEnabled(True)
    item.setCrs(_map_crs(project, layer))
    extent = QgsRectangle(layer.extent())
    if item.crs() != layer.crs():
        extent = QgsCoordinateTransform(layer.crs(), item.crs(), project).transformBoundingBox(extent)
    item.zoomToExtent(extent.buffered(max(extent.width(), extent.height()) / 30 or 1))
    layers = _map_layers(project.layerTreeRoot(), layer)
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.setKeepLayerStyles(True)
    item.setLayerStyleOverrides({each.id(): _style_of(each) for each in layers if is_result(each)})
    return item


def _style_of(layer: Any) -> str:
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    return str(style.xmlData())


def _map_layers(root: Any, layer: Any) -> list[Any]:
    """The result, among the user's ticked layers. Left out are those that hide it, or could pass for a part of it."""
    above = layers_above(root, layer)
    ticked = [each for each in root.layerOrder() if root.findLayer(each.id()).isVisible()]
    below = [
        each for each in ticked if each not in [*above, layer] and not is_result(each) and not _is_alike(each, layer)
    ]
    over = [each for each in above if not is_result(each) and not hides(each, layer)]
    return [*_outlines(layer), *over, layer, *below]


def _outlines(layer: Any) -> list[Any]:
    """The run's numbered clusters, unless they are unticked or of another level."""
    node = outlines_of(layer)
    is_wanted = node is not None and node.itemVisibilityChecked() and changed_rule(layer) is None
    return [node.layer()] if is_wanted and node.layer() is not layer else []


def _is_alike(other: Any, layer: Any) -> bool:
    are_vectors = isinstance(other, QgsVectorLayer) and isinstance(layer, QgsVectorLayer)
    return are_vectors and other.geometryType() == layer.geometryType() and hides(other, layer)


def _map_crs(project: Any, layer: Any) -> Any:
    """Degrees and Mercator have no true scale, so they give way to an equal-area projection centred on the data."""
    crs = layer.crs()
    if not crs.isValid() or not (crs.isGeographic() or crs.projectionAcronym() == "merc"):
        return crs
    globe = QgsCoordinateReferenceSystem("EPSG:4326")
    extent = QgsCoordinateTransform(crs, globe, project).transformBoundingBox(layer.extent())
    if max(extent.width(), extent.height()) > WIDEST_RECENTRED:
        return globe
    centre = extent.center()
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=laea +lat_0={centre.y():.2f} +lon_0={centre.x():.2f} +datum=WGS84 +units=m"
    )


def _add_legend(layout: Any, map_item: Any, layer: Any, frame: QRectF) -> None:
    legend = QgsLayoutItemLegend(layout)
    legend.setId("legend")
    legend.setLinkedMap(map_item)
    legend.setAutoUpdateModel(False)
    tree = legend.model().rootGroup()
    tree.removeAllChildren()
    node = layout.project().layerTreeRoot().findLayer(layer.id()).clone()  # with a raster's heading
    QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Hidden)  # the page's title names it
    if layer.renderer() is not None and layer.renderer().type() == "singlebandpseudocolor":
        QgsMapLayerLegendUtils.setLegendNodeSymbolSize(node, 1, RAMP_SIZE)  # it follows the heading
    tree.addChildNode(node)
    style = legend.style(QgsLegendStyle.Style.SymbolLabel)
    _set_font(style, _font(_legend_size(legend, node)))
    legend.setStyle(QgsLegendStyle.Style.SymbolLabel, style)
    layout.addLayoutItem(legend)
    legend.attemptSetSceneRect(frame)


def _legend_size(legend: Any, node: Any) -> float:
    """The largest in which the longest label fits beside its symbol."""
    labels = [str(each.data(0) or "") for each in legend.model().layerLegendNodes(node)]
    widest = max((QgsLayoutUtils.textWidthMM(_font(10), label) for label in labels), default=0)
    return min(10, 10 * (LEGEND_WIDTH - 10) / max(widest, 1))


def _add_scale_bar(layout: Any, map_item: Any, left: float, top: float) -> None:
    bar = QgsLayoutItemScaleBar(layout)
    bar.setId("scale bar")
    layout.addLayoutItem(bar)
    bar.setLinkedMap(map_item)
    bar.applyDefaultSettings()
    has_crs = map_item.crs().isValid()
    bar.applyDefaultSize(bar.guessUnits() if has_crs else QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
    if not has_crs:
        bar.setUnitLabel(tr("map units"))
    _set_font(bar, _font(9))
    bar.setHeight(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
    bar.setMinimumBarWidth(25)
    bar.setMaximumBarWidth(55)
    _round_segments(bar)
    bar.attemptSetSceneRect(QRectF(left, top, LEGEND_WIDTH, SCALE_BAR_HEIGHT))
    bar.resizeToMinimumWidth()


def _round_segments(bar: Any) -> None:
    """QGIS fits any whole number, such as 7 km. This takes the next lower 1, 2 or 5."""
    bar.update()
    fitted = bar.unitsPerSegment()
    if fitted > 0:
        power = 10 ** math.floor(math.log10(fitted))
        bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFixed)
        bar.setUnitsPerSegment(max(step for step in (1, 2, 5) if step * power <= fitted * 1.001) * power)
