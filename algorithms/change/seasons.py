"""Whether a series comes round with the year: an analysis of variance by the time of year, about a line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import fdtrc

from ..arrays import Array, ratio
from .steps import Steps

MONTHS = 12
_LEAST_REPEATS = 1.75  # how often each time of year must come, on average; a first or last step may have been left out
_LONGEST_STEP = np.timedelta64(190, "D")
_NO_VARIATION = 1e-9


@dataclass(frozen=True)
class MonthCycle:
    """``phases`` has each step's month from 0, and ``years`` its year. Undated steps are taken twelve by twelve."""

    phases: Array
    years: Array

    def p(self, series: Array) -> Array:
        """Of the F test that the times of year differ, for each column of ``series``, of shape (steps, sites).

        Steps within one month are averaged first, so that only what comes again in another year can count.
        """
        means, months = self._monthly(series)
        is_known = np.isfinite(means)
        centres = ratio(np.nansum(means, axis=0), is_known.sum(axis=0), 0.0)
        deviations = np.where(is_known, means - centres, 0)
        times_of_year = months[:, None] % MONTHS == np.unique(self.phases)
        about_line = _residual_squares(np.column_stack([np.ones(len(months)), months]), deviations)
        about_season = _residual_squares(np.column_stack([times_of_year, months]), deviations)
        added = times_of_year.shape[1] - 1
        left = np.maximum(is_known.sum(axis=0) - added - 2, 0)
        explained = np.maximum(about_line - about_season, 0)
        floor = _NO_VARIATION * (about_line + _NO_VARIATION * (1 + centres**2))
        f = explained / added * left / np.maximum(about_season, floor)
        return np.where((left > 0) & (explained > floor), fdtrc(added, np.maximum(left, 1), f), 1)

    def peak(self, series: Array) -> int:
        """The first step at the time of year when one series lies highest above its line."""
        times = np.arange(len(series))
        deviations = series - np.polyval(np.polyfit(times, series, 1), times)
        means = ratio(np.bincount(self.phases, deviations), np.bincount(self.phases))
        return int(np.argmax(self.phases == np.nanargmax(means)))

    def _monthly(self, series: Array) -> tuple[Array, Array]:
        """The mean of each month that has steps, and those months' numbers."""
        months, places = np.unique((self.years - self.years[0]) * MONTHS + self.phases, return_inverse=True)
        if np.array_equal(places, np.arange(len(series))):  # monthly steps, as most stacks of rasters have
            return series, months
        summing = sparse.csr_matrix((np.ones(len(places)), (places, np.arange(len(places)))))
        return ratio(summing @ np.nan_to_num(series), summing @ np.isfinite(series).astype(float)), months


@dataclass(frozen=True)
class SeasonTest:
    """``p`` is that of the whole map's season, and ``peak`` a step at its height.

    ``spots`` counts the hot spots that have a season of their own, and ``spot_peak`` is a step at the height of those.
    """

    p: float
    is_shown: bool
    peak: int
    spots: int
    spot_peak: int


def cycle_of(steps: Steps) -> MonthCycle | None:
    """None if the steps are too long, or too few, for a season to be seen twice."""
    if steps.are_dated:
        lengths = steps.ends - steps.starts
        if np.median(lengths) > _LONGEST_STEP:
            return None
        middles = steps.starts + np.minimum(lengths, np.median(lengths)) // 2
        # Half-way through a step of two or six months is the turn of a month, which leap years would move it across.
        months = (middles - np.minimum(lengths // 8, np.timedelta64(7, "D"))).astype("datetime64[M]").astype(np.int64)
    else:
        months = (steps.starts - steps.starts[0]).astype("timedelta64[D]").astype(np.int64)
    times_of_year = len(np.unique(months % MONTHS))
    if times_of_year < 2 or len(np.unique(months)) < _LEAST_REPEATS * times_of_year:
        return None
    return MonthCycle(months % MONTHS, months // MONTHS)


def _residual_squares(design: Array, series: Array) -> Array:
    residuals = design @ (np.linalg.pinv(design) @ series)
    residuals -= series
    return np.asarray(np.einsum("ij,ij->j", residuals, residuals))
