"""A run's layer of numbered clusters, which lies over its map of sites."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject

from ...processing_provider.record import Record
from ...tools.describing.clusters import CLUSTERS

_PUT_AWAY = "spatial_autocorrelation/put_away"


def is_outlines(layer: Any) -> bool:
    """Whether it is a run's layer of clusters."""
    record = None if layer is None else Record.of(layer)
    return record is not None and record.output == CLUSTERS


def outlines_of(layer: Any) -> Any:
    """The node in the layer tree that has the clusters of this map, or None. Only a run's first map has any."""
    record = Record.of(layer)
    if record is None or record.output not in ("OUTPUT", CLUSTERS):
        return None
    nodes = [node for node in QgsProject.instance().layerTreeRoot().findLayers() if is_outlines(node.layer())]
    return next((node for node in nodes if getattr(Record.of(node.layer()), "run", "") == record.run), None)


def match_outlines(layer: Any, is_as_run: bool) -> None:
    """They are those of the run's level and correction, so they are unticked while the map has others."""
    node = outlines_of(layer)
    if node is None:
        return
    if is_as_run and node.customProperty(_PUT_AWAY):
        node.removeCustomProperty(_PUT_AWAY)
        node.setItemVisibilityChecked(True)
    elif not is_as_run and node.itemVisibilityChecked():
        node.setCustomProperty(_PUT_AWAY, 1)
        node.setItemVisibilityChecked(False)
