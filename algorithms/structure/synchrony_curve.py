"""Synchrony as a smooth curve over distance, beside the mean of the whole region."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..progress import Progress, interruptible, stage
from .splines import binned_pairs, percentiles, spline_curves, usual_freedom

COLUMNS = ("distance", "corr", "lower", "upper", "regional")


@dataclass(frozen=True)
class SynchronyCurve:
    """``regional`` is the mean correlation of different sites, and ``local_reach`` how far the curve stays above it.

    Intervals and the envelope are bootstrap percentiles.
    """

    distance: Array
    correlation: Array
    envelope: Array
    regional: float
    regional_interval: Array
    local_reach: float | None
    local_reach_interval: Array
    x_intercept: float | None
    x_interval: Array
    degrees_of_freedom: float
    bootstraps: int

    def columns(self) -> dict[str, Array]:
        regional = np.full(len(self.distance), self.regional)
        return dict(zip(COLUMNS, (self.distance, self.correlation, *self.envelope, regional)))


def synchrony_curve(
    r: Array, distances: Array, freedom: float | None, bootstraps: int, alpha: float, seed: int, progress: Progress
) -> SynchronyCurve | None:
    """A smoothing spline of all pairs' correlations on their distance (Bjørnstad and Falck 2001), as in ncf's Sncf.

    They are not centred, so synchrony that spans the whole region shows as a curve that stays above 0. The envelope
    resamples sites. None if there are too few distinct distances for the degrees of freedom.
    """
    freedom = freedom or usual_freedom(len(r))
    reach = float(np.max(distances, where=np.isfinite(r), initial=0))
    pairs = interruptible(lambda: binned_pairs(distances, r, reach, 0.0), stage(progress, 0, 0))
    if not 2 < freedom < len(pairs.centres):
        return None
    curves = spline_curves(pairs, freedom, bootstraps, seed, progress)
    return SynchronyCurve(
        curves.distance,
        curves.values[0],
        percentiles(curves.values[1:], alpha),
        float(curves.means[0]),
        percentiles(curves.means[1:], alpha),
        *curves.crossing(curves.means, alpha, from_above=True),
        *curves.crossing(0.0, alpha),
        freedom,
        len(curves.values) - 1,
    )
