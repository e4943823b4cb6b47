"""The time steps of a scan, and when its clusters begin and end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..change.intervals import Binned
from ..change.steps import Steps
from ..data.clock import short_date
from ..data.times import Timeline
from .ranking import ScoredWindow


@dataclass(frozen=True)
class Dates:
    """``row_steps`` and ``row_times`` go by the layer's rows. A row in no step has −1."""

    steps: Steps
    row_steps: Array
    row_times: Array

    @classmethod
    def of(cls, timeline: Timeline, binned: Binned) -> Dates:
        row_steps = np.nan_to_num(binned.timeline.steps, nan=-1).astype(np.int64)
        return cls(binned.steps, row_steps, timeline.by_row(timeline.times))

    def has_time(self, rows: Array) -> Array:
        return np.isfinite(self.row_times[rows])

    def span(self, first: int, end: int) -> tuple[str, str]:
        """In words, the first and the last year, month, day, moment or number of these steps."""
        if not self.steps.are_dated:
            times = self._times(first, end)
            return f"{times.min():.10g}", f"{times.max():.10g}"
        edges = np.append(self.steps.starts, self.steps.ends[-1])
        for unit in ("Y", "M", "D"):
            whole = edges.astype(f"datetime64[{unit}]")
            if (whole == edges).all():
                return str(whole[first]), str(whole[end] - 1)
        return short_date(edges[first]).replace("T", " "), short_date(edges[end]).replace("T", " ")

    def columns(self, windows: Sequence[ScoredWindow]) -> dict[str, Array]:
        """``start`` and ``end``: moments, the end not included, or else the first and the last of the plain numbers."""
        if self.steps.are_dated:
            return {
                "start": self.steps.starts[[each.first for each in windows]],
                "end": self.steps.ends[[each.end - 1 for each in windows]],
            }
        times = [self._times(each.first, each.end) for each in windows]
        return {"start": np.array([each.min() for each in times]), "end": np.array([each.max() for each in times])}

    def _times(self, first: int, end: int) -> Array:
        return self.row_times[(self.row_steps >= first) & (self.row_steps < end)]
