"""The times of a pattern's events, and how near in time two must be to count as a pair."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.times import Timeline
from ..errors import AnalysisError
from ..incidents.events import Events
from .chance import pairs_near_in_time

NEAR_SHARE = 0.03  # of all pairs, at least, are near in time by default: about a week in a year's records
_DAYS = (0, 1 / 24, 0.25, 1, 2, 3, 7, 14, 31, 62, 92, 183, 366)  # months and years at their longest


@dataclass(frozen=True)
class EventTimes:
    """``of_row`` has each row's time: in days for dates, and else in the field's own numbers."""

    field: str
    of_row: Array
    are_dates: bool
    lag: float | None

    def lag_for(self, times: Array) -> float:
        """The given lag, or a round one that follows from the times alone. Refuses one that cannot test anything."""
        times = np.sort(times)
        every = len(times) * (len(times) - 1) / 2
        lag = self.lag
        if lag is None:
            lag = next(
                each for each in self._round_lags(times) if pairs_near_in_time(times, each) >= NEAR_SHARE * every
            )
        near = pairs_near_in_time(times, lag)
        if near in (0, every):
            raise AnalysisError(
                tr(
                    "{which} of the events are within {lag:g} of each other in “{field}”, so shuffling their times "
                    "changes nothing. Check that field, or choose another time lag (TIME_LAG).",
                    which=tr("All") if near else tr("None"),
                    lag=lag,
                    field=self.field,
                )
            )
        return lag

    def _round_lags(self, times: Array) -> list[float]:
        highest = int(np.log10(np.ptp(times) or 1)) + 2
        plain = [first * 10.0**power for power in range(highest - 8, highest) for first in (1, 2, 5)]
        return [*_DAYS, *(lag for lag in plain if lag > _DAYS[-1])] if self.are_dates else [0, *plain]


def dated_events(events: Events, timeline: Timeline, field: str, lag: float | None) -> tuple[Events, EventTimes]:
    """The events that have a time, and their times."""
    timeline = timeline.without_vague()
    are_dates = bool(timeline.grain)
    times = timeline.by_row(timeline.dates.astype(np.int64) / 86_400 if are_dates else timeline.times)
    has_time = np.isfinite(times[events.rows])
    why = tr("Events left out for having no value in “{name}”: {count:,}.", name=field, count=(~has_time).sum())
    events = events.keeping(has_time, why)
    return replace(events, warnings=(*events.warnings, *timeline.warnings)), EventTimes(field, times, are_dates, lag)
