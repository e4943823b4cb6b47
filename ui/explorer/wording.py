"""A run's finding, worded so that it is true of the map as it now is."""

from __future__ import annotations

from typing import Any

from ...algorithms.options import Correction
from ...processing_provider.record import Record
from ...reports.map_legends import correction_text
from ...translation import tr
from .restyling import changed_finding


def finding_paragraphs(record: Record, layer: Any) -> list[str]:
    """If the panel has changed the level or the correction, that comes first, and the run's finding names its own."""
    changed = "" if layer is None else changed_finding(layer)
    if not changed:
        return [record.summary]
    notes = getattr(Record.of(layer), "notes", {})
    if "alpha" not in notes:
        return [changed]
    as_run = tr(
        "As run, at level {alpha:g} ({correction}): {finding}",
        alpha=notes["alpha"],
        correction=correction_text(Correction(notes["correction"])),
        finding=record.summary,
    )
    return [changed, as_run]


def method_statements(record: Record) -> list[str]:
    """Such as “Neighbors: queen contiguity.” None for a record from before methods were stored."""
    rows = [row for row in record.method if isinstance(row, list) and len(row) == 2]
    return [f"{label}: {str(statement).rstrip('.')}." for label, statement in rows]
