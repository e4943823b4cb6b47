"""Opens the example data that ship with the plugin."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication

from ...translation import tr


def open_example(iface: Any, source: Path) -> None:
    """From a copy in the user's profile: an open file would block the plugin's upgrade, and edits would be lost."""
    copy = Path(QgsApplication.qgisSettingsDirPath(), "spatial_autocorrelation", "examples", source.name)
    try:
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            shutil.copyfile(source, copy)
    except OSError as error:
        reason = tr("The example cannot be copied to {path}: {reason}.", path=copy.parent, reason=error.strerror)
        iface.messageBar().pushCritical(tr("Spatial Autocorrelation"), reason)
        return
    if iface.addVectorLayer(str(copy), source.stem, "ogr") is not None:
        iface.zoomToActiveLayer()
