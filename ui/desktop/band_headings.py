"""Heads the legend of each of our rasters with what it shows, where QGIS would write “Band 1”."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMapLayerLegendUtils, QgsProject, QgsRasterLayer

from ...processing_provider.record import Record
from ...reports.map_legends import band_heading
from ...tools.describing.variables import FIELD
from ...tools.kriging import THRESHOLD

_HEADED_RENDERERS = ("paletted", "singlebandpseudocolor", "singlebandgray")
_OURS = "spatial_autocorrelation/heading"


def head_legend(layer: QgsRasterLayer) -> None:
    """The heading is kept in the layer tree, and so with the project. One that the user has typed stays."""
    record = Record.of(layer)
    node = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
    if record is None or node is None or not layer.isValid():
        return
    before = QgsMapLayerLegendUtils.legendNodeUserLabel(node, 0) or ""
    heading = _heading(layer, record)
    if heading != before and before == (node.customProperty(_OURS) or ""):
        QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, heading)
        node.setCustomProperty(_OURS, heading)
        layer.legendChanged.emit()


def _heading(layer: Any, record: Record) -> str:
    renderer = layer.renderer()
    if renderer is None or renderer.type() not in _HEADED_RENDERERS:
        return ""
    band = layer.bandName(renderer.usesBands()[0]).partition(": ")[2]
    return band_heading(band, record.settings.get(FIELD.name), record.settings.get(THRESHOLD.name))
