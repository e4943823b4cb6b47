"""What a legend on the canvas says beyond its classes' names: their counts, the level and the correction."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.indicators.local_indicators import HOT_SPOT_LEVELS, NOT_SIGNIFICANT
from ..algorithms.options import Correction
from ..translation import tr
from .legends import Entry


def correction_text(correction: Correction) -> str:
    """In a form that can stand inside a sentence."""
    names = {
        Correction.NONE: tr("no correction"),
        Correction.FDR: tr("false discovery rate"),
        Correction.HOLM: tr("Holm"),
    }
    return names.get(correction, correction.label)


def rule_text(alpha: float, correction: Correction, is_binned: bool = False) -> str:
    """Such as “at 0.05, false discovery rate”. The bins of hot spots have levels of their own."""
    level = HOT_SPOT_LEVELS[0] if is_binned else alpha
    return tr("at {level:g}, {correction}", level=level, correction=correction_text(correction))


def value_counts(values: Array) -> Counter[Any]:
    """Of a column of classes. Masked values and NaN count as None."""
    if values.dtype.kind == "f":
        values = np.ma.masked_invalid(values)
    return Counter(values.tolist())


def with_count(label: str, count: int) -> str:
    """Such as “High-High (45): high among high”. At the end of a long label, the layer tree would cut it off."""
    name = re.split("[:,] ", label)[0]
    return tr("{name} ({count:,})", name=name, count=count) + label.removeprefix(name)


def counted_legend(
    legend: Sequence[Entry], counts: Mapping[Any, int], rule: str = "", shows_counts: bool = True
) -> list[Entry]:
    """The classes that occur, each with its count. ``counts`` go by the entries' values.

    QGIS's legends have no heading. So the ``rule`` follows the sites that are not significant, or else the first class.
    """
    by_value = {entry.value: entry for entry in legend}
    present = [entry for value, entry in by_value.items() if counts.get(value)]
    bearer = min(present, key=lambda entry: entry.code != NOT_SIGNIFICANT, default=None)
    counted = []
    for entry in present:
        label = with_count(entry.label, counts[entry.value]) if shows_counts else entry.label
        if rule and entry is bearer:
            label = f"{label} {rule}"
        counted.append(replace(entry, label=label))
    return counted


def band_heading(band: str, field: str | None, threshold: float | None) -> str:
    """What a raster's band shows, from its name in the file."""
    headings = {
        "class": tr("Class (number of cells)"),
        "statistic": tr("Local statistic"),
        "z": tr("z-score"),
        "p": tr("p-value"),
        "adjusted p": tr("Adjusted p-value"),
        "trend z": tr("Trend (Mann-Kendall z)"),
        "trend p": tr("p-value of the trend"),
        "share hot": tr("Share of the steps that were hot"),
        "surge p": tr("Adjusted p-value of a surge"),
    }
    if field:
        headings["prediction"] = tr("Predicted {field}", field=field)
        headings["standard error"] = tr("Standard error of predicted {field}", field=field)
    if field and threshold is not None:
        headings["probability"] = tr("Probability that {field} exceeds {limit:g}", field=field, limit=threshold)
    if band.startswith("sim_"):
        return tr("Simulated values, map {number}", number=band.removeprefix("sim_"))
    return headings.get(band, band[:1].upper() + band[1:])
