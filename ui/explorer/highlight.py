"""Marks a site's neighbors, or a cluster, on the map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsFeatureRequest, QgsGeometry
from qgis.gui import QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QColor

from .chart import LIGHT

MOST_MARKED = 500
MOST_OUTLINED = 2000


class Highlight:
    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self.bands: list[Any] = []

    def show(self, layer: Any, site: int, neighbors: Sequence[int]) -> None:
        """By feature id: the neighbors' outlines, and a line to each."""
        self.clear()
        request = QgsFeatureRequest().setFilterFids([site, *neighbors[:MOST_MARKED]]).setNoAttributes()
        shapes = {feature.id(): feature.geometry() for feature in layer.getFeatures(request) if feature.hasGeometry()}
        if site not in shapes:
            return
        centre = shapes.pop(site).centroid().asPoint()
        links = QgsGeometry.fromMultiPolylineXY([[centre, each.centroid().asPoint()] for each in shapes.values()])
        outlines = QgsGeometry.collectGeometry(list(shapes.values()))
        self._add(layer, outlines, LIGHT.neighbor, 2)
        self._add(layer, links, "#111111", 1)

    def outline(self, layer: Any, ids: Sequence[int]) -> None:
        """Around these features together. Very many fill the view, and are left unmarked."""
        self.clear()
        if len(ids) <= MOST_OUTLINED:
            features = layer.getFeatures(QgsFeatureRequest().setFilterFids(list(ids)).setNoAttributes())
            shapes = [feature.geometry() for feature in features if feature.hasGeometry()]
            self._add(layer, QgsGeometry.unaryUnion(shapes) or QgsGeometry.collectGeometry(shapes), LIGHT.neighbor, 3)

    def _add(self, layer: Any, geometry: Any, color: str, width: int) -> None:
        band = QgsRubberBand(self._canvas, geometry.type())
        band.setStrokeColor(QColor(color))
        band.setSecondaryStrokeColor(QColor("white"))  # so that it shows on any map
        band.setFillColor(QColor(0, 0, 0, 0))
        band.setWidth(width)
        band.setIconSize(12)
        band.setToGeometry(geometry, layer)
        self.bands.append(band)

    def clear(self) -> None:
        for band in self.bands:
            if not sip.isdeleted(band):
                self._canvas.scene().removeItem(band)
        self.bands = []
