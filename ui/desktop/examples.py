"""The example data that ship with the plugin, and how they are opened."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer

from ...translation import tr


def open_example(iface: Any, sources: list[Path]) -> None:
    """The first is the layer to analyse. It becomes the active one."""
    try:
        layers = add_example(sources)
    except OSError as error:
        reason = tr("The example cannot be copied to {path}: {reason}.", path=_folder(), reason=error.strerror)
        iface.messageBar().pushCritical(tr("Spatial Autocorrelation"), reason)
        return
    iface.setActiveLayer(layers[0])
    iface.zoomToActiveLayer()


def add_example(sources: list[Path]) -> list[Any]:
    """Its layers, in this order at the top of the project."""
    project = QgsProject.instance()
    layers = [_layer_of(_own_copy(source)) for source in sources]
    for place, layer in enumerate(layers):
        project.layerTreeRoot().insertLayer(place, project.addMapLayer(layer, False))
    return layers


def _folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath(), "spatial_autocorrelation", "examples")


def _own_copy(source: Path) -> Path:
    """In the user's profile: an open file would block the plugin's upgrade, and edits would be lost."""
    copy = _folder() / source.name
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not copy.exists():
        shutil.copyfile(source, copy)
    return copy


def _layer_of(path: Path) -> Any:
    kind = QgsRasterLayer if path.suffix == ".tif" else QgsVectorLayer
    return kind(str(path), path.stem)
