"""What an output says of itself, kept in its layer's metadata. docs/stored.md describes the format."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from qgis.core import QgsLayerMetadata
from qgis.PyQt.QtXml import QDomDocument

VERSION = 1
PREFIX = "spatial_autocorrelation "
_ADDED_KEYS = ("heading", "method", "doubts")  # the first records of version 1 lack them


@dataclass(frozen=True)
class Record:
    tool: str
    output: str
    run: str = ""
    software: str = ""
    title: str = ""
    summary: str = ""
    warnings: list[str] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)
    notes: dict[str, Any] = field(default_factory=dict)
    heading: str = ""
    method: list[list[str]] = field(default_factory=list)
    doubts: int = 0

    @classmethod
    def of(cls, layer: Any) -> Record | None:
        """None if the layer has no record, or one that is damaged or of a later version."""
        entries = [entry for entry in layer.metadata().history() if entry.startswith(PREFIX)]
        return cls.from_json(entries[-1].removeprefix(PREFIX)) if entries else None

    @classmethod
    def from_json(cls, text: str) -> Record | None:
        """None if it is damaged or of a later version."""
        blank = asdict(cls("", ""))
        try:
            stored = {**{name: blank[name] for name in _ADDED_KEYS}, **json.loads(text)}
            record = cls(**{each.name: stored[each.name] for each in fields(cls)})
            is_sound = all(isinstance(stored[name], type(empty)) for name, empty in blank.items())
            return record if is_sound and stored["version"] == VERSION else None
        except (LookupError, TypeError, ValueError):
            return None

    def json(self) -> str:
        return json.dumps({"version": VERSION, **asdict(self)}, default=str)

    def metadata(self) -> QgsLayerMetadata:
        """The title and the abstract are for people, and the line of history for programs."""
        metadata = QgsLayerMetadata()
        metadata.setTitle(_printable(self.title))
        metadata.setAbstract("\n\n".join(map(_printable, [self.summary, *self.warnings])))
        metadata.setType("dataset")
        metadata.addHistoryItem(PREFIX + self.json())
        return metadata

    def xml(self) -> str:
        """As in a .qmd file."""
        document = QDomDocument("qgis")
        root = document.createElement("qgis")
        document.appendChild(root)
        self.metadata().writeMetadataXml(root, document)
        return str(document.toString())


def is_result(layer: Any) -> bool:
    """Whether one of our tools wrote this layer, table or raster. A record that cannot be read still says so."""
    return layer is not None and any(entry.startswith(PREFIX) for entry in layer.metadata().history())


def _printable(text: str) -> str:
    """XML cannot hold control characters."""
    return "".join(letter if letter >= " " else " " for letter in text)
