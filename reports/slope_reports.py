"""The slope of dissimilarity on distance, in a sentence and in a table."""

from __future__ import annotations

from ..algorithms.lengths import amount_text, readable_unit
from ..algorithms.structure.distance_slope import LEAST_INTERVAL_SITES, DistanceSlope
from ..translation import tr
from .frame import Table


def slope_sentence(line: DistanceSlope, unit: str, farthest: float) -> str:
    """Per kilometre or mile, if the sites lie that far apart."""
    size, unit = (1.0, unit) if line.is_logarithmic else readable_unit(farthest, unit)
    slope = tr("{slope} {per}", slope=amount_text(line.slope * size), per=_per(line, unit))
    if line.interval is None:
        return tr("The slope is {slope}.", slope=slope)
    low, high = (amount_text(limit * size) for limit in line.interval)
    return tr(
        "The slope is {slope} ({level:g}% confidence interval {low} to {high}).",
        slope=slope,
        level=100 * (1 - line.alpha),
        low=low,
        high=high,
    )


def _per(line: DistanceSlope, unit: str) -> str:
    if line.is_logarithmic:
        return tr("per unit of ln distance")
    singular = {tr("matrix units"): tr("matrix unit"), tr("map units"): tr("map unit"), tr("degrees"): tr("degree")}
    return tr("per {unit}", unit=singular.get(unit, unit))


def slope_table(line: DistanceSlope, unit: str) -> Table:
    """One row: the line, and the limits of its slope."""
    header = (tr("Slope, {per}", per=_per(line, unit)), tr("Lower limit"), tr("Upper limit"), tr("Intercept"))
    row = (line.slope, *(line.interval or (None, None)), line.intercept)
    note = tr(
        "The least-squares line through all pairs. The {level:g}% interval needs {least} or more sites, and is for "
        "other surveys of the same area that are laid out like this one, not for other loci, species or years. It is "
        "too narrow if the sites lie in a few clumps. If the pairs follow a curve, the slope depends on which "
        "distances were sampled.",
        level=100 * (1 - line.alpha),
        least=LEAST_INTERVAL_SITES,
    )
    return Table(tr("Dissimilarity by distance"), header, [row], note, text_columns=())
