"""The time steps of an analysis: their order, their names and when they begin and end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..data.text import listing
from ..data.times import Timeline
from ..errors import AnalysisError
from ..phrases import phrased
from .ordering import Ordering, order_of_names

LEAST_STEPS = 2
SERIES_STEPS = 3  # the fewest that can show a trend
_UNDATED_START = np.datetime64("2000-01-01T00:00:00")
_UNEVEN_GAP = 1.5  # usual gaps: more than months differ by, and less than a missing step makes
GRAIN_MONTHS = {"Y": 12, "3M": 3, "M": 1}


@dataclass(frozen=True)
class Steps:
    """In order of time. ``variables`` says which of the data's variables each step is.

    Steps that have no dates take a day each from the year 2000, so that a temporal controller can still play them.
    """

    variables: Array
    labels: Sequence[str]
    starts: Array
    ends: Array
    description: str
    warnings: tuple[str, ...] = ()
    are_dated: bool = True

    def __len__(self) -> int:
        return len(self.variables)

    def told(self, warnings: Sequence[str]) -> Steps:
        """With these warnings before its own."""
        return replace(self, warnings=(*warnings, *self.warnings))

    def without(self, gone: Array, reason: str) -> Steps:
        """``reason`` has a place for the steps' ``{names}``. Refuses if too few are left."""
        kept = np.flatnonzero(~gone)
        names = listing([label for label, is_gone in zip(self.labels, gone) if is_gone])
        told = (reason.replace("{names}", names),) if gone.any() else ()
        require_steps(len(kept), *told)
        labels = [self.labels[step] for step in kept.tolist()]
        return replace(
            self,
            variables=self.variables[kept],
            labels=labels,
            starts=self.starts[kept],
            ends=self.ends[kept],
            warnings=(*self.warnings, *told),
        )


def undated_steps(labels: Sequence[str], description: str) -> Steps:
    """A step for each label, in the order given, with stand-in dates."""
    edges = _UNDATED_START + np.arange(len(labels) + 1) * np.timedelta64(1, "D")
    told = tr("{steps}. They have no dates, so each plays as one day from 1 January 2000", steps=description)
    told = phrased(told, tr("undated, and taken {order}", order=description[0].lower() + description[1:]))
    return Steps(np.arange(len(labels)), labels, edges[:-1], edges[1:], told, are_dated=False)


def steps_of_timeline(timeline: Timeline, description: str, elapsed: Array | None = None) -> Steps:
    """A step for each distinct time. Gaps are judged by ``elapsed``, if the times have a calendar of their own."""
    require_steps(len(timeline.times))
    labels = timeline.labels
    gaps = np.diff(timeline.times)
    if timeline.grain:
        starts = timeline.dates
        if timeline.grain in GRAIN_MONTHS:
            months = GRAIN_MONTHS[timeline.grain] * int(gaps.min())
            end = (starts[-1].astype("datetime64[M]") + months).astype("datetime64[s]")
        else:
            end = starts[-1] + np.diff(starts).min()
        steps = Steps(np.arange(len(labels)), labels, starts, np.append(starts[1:], end), description)
    else:
        steps = undated_steps(labels, description)
    after = steps_before_gaps(timeline.times if elapsed is None else elapsed)
    uneven = tr(
        "The times are unevenly spaced, with a gap after {names}. Steps count by their order alone.",
        names=listing([labels[step] for step in after.tolist()]),
    )
    return replace(steps, warnings=(uneven,) if len(after) else ())


def steps_before_gaps(times: Array) -> Array:
    """The places, among ascending times, after which the wait is unusually long."""
    gaps = np.diff(times)
    return np.flatnonzero(gaps > _UNEVEN_GAP * np.median(gaps))


def steps_of_names(names: Sequence[str]) -> Steps:
    """Fields, sorted by the dates in their names if all have one, and else as given."""
    return steps_in_order(order_of_names(names))


def steps_in_order(ordering: Ordering) -> Steps:
    """A step for each variable, dated if the ordering found dates."""
    require_steps(len(ordering.names))
    if ordering.timeline is None:
        steps = undated_steps(ordering.names, tr("In the order given"))
    else:
        description = tr("In the order of {basis}", basis=ordering.basis)
        steps = steps_of_timeline(ordering.timeline, description, ordering.elapsed)
    return replace(steps, variables=ordering.order, warnings=(*steps.warnings, *ordering.order_warnings))


def require_steps(count: int, why: str = "") -> None:
    """Refuses too few or too many steps. ``why`` says what became of the others."""
    limits.require_within(count, limits.STEPS, tr("time steps"), tr("Give a longer time step (TIME_STEP)."))
    if count < LEAST_STEPS:
        message = tr(
            "Too few time steps: {count} can be used, and at least {least} are needed. Choose more fields or bands, or "
            "a shorter time step. {why}",
            count=count,
            least=LEAST_STEPS,
            why=why,
        )
        raise AnalysisError(message.strip())
