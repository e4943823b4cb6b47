"""A trend gives a falling correlogram, as patches do. This tells them apart."""

from __future__ import annotations

from dataclasses import replace

from ...translation import tr
from ..data.sample import Sample
from ..grids.grid import Grid
from ..progress import Progress
from .correlogram import Correlogram
from .trend_test import broad_trend


def with_trend(result: Correlogram, data: Sample | Grid, seed: int, progress: Progress) -> Correlogram:
    """With the variogram's test of a trend, if the correlogram shows any pattern."""
    if not result.moran.is_significant:
        return result
    tested = result.variogram.trend if result.variogram else None
    return replace(result, trend=tested or broad_trend(data, seed, progress))


def without_plane(result: Correlogram) -> Correlogram:
    """For distances of the user's own: says what was left out, if the correlogram shows any pattern."""
    warning = tr(
        "The variogram's range and the test of a trend were left out, as they need straight distances. Likeness that "
        "keeps falling to the longest distances may be a gradient, and not patches."
    )
    return replace(result, warnings=(*result.warnings, warning)) if result.moran.is_significant else result
