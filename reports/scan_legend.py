"""The classes of a scan's clusters."""

from __future__ import annotations

from ..algorithms.indicators.local_indicators import NO_DATA, NOT_SIGNIFICANT
from ..algorithms.options import ScanFor
from ..algorithms.scanning.scan import ScanCluster, ScanResult
from ..translation import tr
from .legends import DIVERGING, Entry

HIGH = Entry(1, "High", tr("More than expected"), DIVERGING[6])
LOW = Entry(2, "Low", tr("Fewer than expected"), DIVERGING[0])
HIGH_NO_PATCH = Entry(3, "High, no patch", tr("More, but no clear patch"), "#f4a582")
LOW_NO_PATCH = Entry(4, "Low, no patch", tr("Fewer, but no clear patch"), "#92c5de")
OUTSIDE = Entry(NOT_SIGNIFICANT, "Not significant", tr("Not significant"), "#e6e6e6")
_UNPROVEN = Entry(NOT_SIGNIFICANT, OUTSIDE.value, OUTSIDE.label, "#8c8c8c")  # an outline needs a darker grey


def class_of(cluster: ScanCluster) -> Entry:
    """By its side, and by the tests that it passes."""
    if not cluster.is_significant:
        return OUTSIDE
    if cluster.is_patch:
        return HIGH if cluster.is_high else LOW
    return HIGH_NO_PATCH if cluster.is_high else LOW_NO_PATCH


def scan_legend(result: ScanResult, for_outlines: bool = False) -> list[Entry]:
    """The classes that this scan could give."""
    sides = {ScanFor.HIGH: [HIGH, HIGH_NO_PATCH], ScanFor.LOW: [LOW, LOW_NO_PATCH]}
    entries = sides.get(result.rule.scan_for, [HIGH, HIGH_NO_PATCH, LOW_NO_PATCH, LOW])
    if not result.risks_vary:
        entries = [each for each in entries if each in (HIGH, LOW)]
    if for_outlines:
        return [*entries, _UNPROVEN]
    return [*entries, OUTSIDE, Entry(NO_DATA, None, tr("Not used"), "#ffffff")]
