"""A global envelope test: the directional quantile test of Myllymäki et al. (2017)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..inference.pvalues import TIE_TOLERANCE

ANSCOMBE = 3 / 8  # the root of a Poisson count plus this has a variance of about 1/4
TAIL = 0.05  # of the curves; their quantiles at both ends scale the deviations
LEAST_SCALE = 0.8  # that quantile's distance from the median for such roots; it stands in where pairs are too rare


@dataclass(frozen=True)
class Envelope:
    """Bounds on counts of pairs. The observed curve leaves them somewhere exactly if ``p`` is at most the level.

    ``departure`` is the observed curve's distance from the median, as a signed share of the way to the bound.
    """

    p: float
    lower: Array
    upper: Array
    departure: Array

    @property
    def is_above(self) -> Array:
        return self.departure > 1 + TIE_TOLERANCE

    @property
    def is_below(self) -> Array:
        return self.departure < -1 - TIE_TOLERANCE


def global_envelope(observed: Array, simulated: Array, alpha: float) -> Envelope:
    """Ranks the observed curve's largest scaled deviation among those of the ``simulated`` curves, (maps, distances).

    The curves count pairs within each distance, and their roots are compared, as L does. The median and the scales come
    from all the curves alike, so the test is exact. It needs at least 1 / alpha − 1 maps.
    """
    curves = np.sqrt(np.vstack([observed, simulated]) + ANSCOMBE)
    low, median, high = np.quantile(curves, [TAIL, 0.5, 1 - TAIL], axis=0)
    scale_above = np.maximum(high - median, LEAST_SCALE)
    scale_below = np.maximum(median - low, LEAST_SCALE)
    deviations = (curves - median) / np.where(curves > median, scale_above, scale_below)
    largest = np.abs(deviations).max(axis=1)
    p = np.mean(largest * (1 + TIE_TOLERANCE) >= largest[0])
    allowed = int(alpha * len(curves) + TIE_TOLERANCE)
    critical = max(np.sort(largest[1:])[-allowed], TIE_TOLERANCE)
    lower = np.maximum(median - critical * scale_below, np.sqrt(ANSCOMBE)) ** 2 - ANSCOMBE
    upper = (median + critical * scale_above) ** 2 - ANSCOMBE
    return Envelope(float(p), np.maximum(lower, 0), np.maximum(upper, 0), deviations[0] / critical)
