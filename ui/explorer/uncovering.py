"""Brings a layer into view, so that what the panel does to it shows on the map."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFillSymbol, QgsProject, QgsRenderContext, QgsSimpleFillSymbolLayer, QgsVectorLayer
from qgis.PyQt.QtCore import Qt

from ...processing_provider.record import is_result
from ...processing_provider.writers.run_groups import draw_first, move, run_of
from .outlines import is_outlines, outlines_of


def uncover(iface: Any, layer: Any) -> None:
    """Ticks it, and puts it on top if another layer hides it. A run's layer takes its group along."""
    root = QgsProject.instance().layerTreeRoot()
    node = root.findLayer(layer.id())
    if node is None:
        return
    node.setItemVisibilityCheckedParentRecursive(True)
    if not _is_covered(iface.mapCanvas(), root, layer):
        return
    active = iface.activeLayer()
    group = node.parent()
    if run_of(group):
        outlines = [each for each in group.findLayers() if is_outlines(each.layer()) and each.layer() is not layer]
        move(node, group, len(outlines))
        move(group, root, 0).setExpanded(True)
    else:
        move(node, root, 0)
    draw_first(root, [layer])
    if (outlined := outlines_of(layer)) is not None:
        draw_first(root, [outlined.layer()])
    if active is not None:
        iface.setActiveLayer(active)


def bring_into_view(canvas: Any, layer: Any) -> None:
    """Zooms to the layer if none of it is on screen."""
    extent = _extent_on(canvas, layer)
    if not extent.isEmpty() and not extent.intersects(canvas.extent()):
        canvas.setExtent(extent.buffered(extent.width() / 40))
        canvas.refresh()


def layers_above(root: Any, layer: Any) -> list[Any]:
    """Those that are ticked."""
    order = root.layerOrder()
    above = order[: order.index(layer)] if layer in order else []
    return [each for each in above if root.findLayer(each.id()).isVisible()]


def hides(upper: Any, layer: Any) -> bool:
    """Rasters and filled areas hide what lies under them, and so do a result's symbols on the same places."""
    if is_outlines(upper):
        return False
    if not isinstance(upper, QgsVectorLayer):
        return True
    symbols = upper.renderer().symbols(QgsRenderContext()) if upper.renderer() else []
    fills = [symbol for symbol in symbols if isinstance(symbol, QgsFillSymbol)]
    if fills:
        return any(_is_filled(part) for symbol in fills for part in symbol.symbolLayers())
    is_alike = isinstance(layer, QgsVectorLayer) and upper.geometryType() == layer.geometryType()
    return is_alike and (is_result(upper) or upper.featureCount() >= layer.featureCount())


def _is_filled(part: Any) -> bool:
    if not isinstance(part, QgsSimpleFillSymbolLayer):
        return "Fill" in part.layerType()
    return bool(part.brushStyle() != Qt.BrushStyle.NoBrush and part.color().alpha() > 127)


def _is_covered(canvas: Any, root: Any, layer: Any) -> bool:
    extent = _extent_on(canvas, layer)
    overlapping = [each for each in layers_above(root, layer) if _extent_on(canvas, each).intersects(extent)]
    return any(hides(each, layer) for each in overlapping)


def _extent_on(canvas: Any, layer: Any) -> Any:
    return canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
