"""The manual for offline reading, written into Processing's temporary folder when it is first asked for."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from qgis.core import QgsProcessingUtils

from ...tools.describing.catalogue import all_tools
from ..manual.pages import DOCS, write_manual


def page_url(tool_id: str = "") -> str:
    """Of a tool's page, or of the first page."""
    try:
        return (_folder() / (f"tools/{tool_id}.html" if tool_id else "index.html")).as_uri()
    except OSError:
        return (DOCS / "tools.md").as_uri()


@cache
def _folder() -> Path:
    folder = Path(QgsProcessingUtils.tempFolder()).absolute() / "spatial_autocorrelation_manual"
    write_manual(folder, all_tools())
    return folder
