"""The time steps of an analysis: their order, their names and when they begin and end."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..data.text import listing
from ..data.times import Timeline, read_times
from ..errors import AnalysisError

LEAST_STEPS = 3
_UNDATED_START = np.datetime64("2000-01-01T00:00:00")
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

    def __len__(self) -> int:
        return len(self.variables)

    def without(self, gone: Array, reason: str) -> Steps:
        """``reason`` has a place for the steps' ``{names}``. Refuses if too few are left."""
        kept, names = np.flatnonzero(~gone), listing([label for label, is_gone in zip(self.labels, gone) if is_gone])
        told = (reason.replace("{names}", names),) if gone.any() else ()
        require_steps(len(kept), *told)
        labels, warnings = [self.labels[step] for step in kept.tolist()], (*self.warnings, *told)
        return Steps(self.variables[kept], labels, self.starts[kept], self.ends[kept], self.description, warnings)


def undated_steps(labels: Sequence[str], description: str) -> Steps:
    edges = _UNDATED_START + np.arange(len(labels) + 1) * np.timedelta64(1, "D")
    told = tr("{steps}. They have no dates, so each plays as one day from 1 January 2000", steps=description)
    return Steps(np.arange(len(labels)), labels, edges[:-1], edges[1:], told)


def steps_of_timeline(timeline: Timeline, description: str) -> Steps:
    """A step for each distinct time."""
    require_steps(len(timeline.times))
    labels, gaps = timeline.labels, np.diff(timeline.times)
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
    after = np.flatnonzero(gaps > 1.5 * np.median(gaps))
    uneven = tr(
        "The times are unevenly spaced, with a gap after {names}. Steps count by their order alone.",
        names=listing([labels[step] for step in after.tolist()]),
    )
    return replace(steps, warnings=(uneven,) * bool(len(after)))


def steps_of_names(names: Sequence[str]) -> Steps:
    """Fields or bands, sorted by the dates in their names if all have one, and else as given."""
    require_steps(len(names))
    timeline = _dates_in(names)
    if timeline is None:
        return replace(undated_steps(names, tr("In the order given")), warnings=_order_warnings(names))
    order = np.argsort(timeline.steps)
    steps = steps_of_timeline(timeline, tr("In the order of the dates in their names"))
    resorted = tr("The steps were not given in order of time, and were sorted by the dates in their names.")
    return replace(steps, variables=order, warnings=steps.warnings + (resorted,) * bool((np.diff(order) < 0).any()))


def require_steps(count: int, why: str = "") -> None:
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


def _dates_in(names: Sequence[str]) -> Timeline | None:
    """What all names begin and end with is no part of the date, as in “pm25_2019_mean”."""
    prefix, suffix = os.path.commonprefix(list(names)), os.path.commonprefix([name[::-1] for name in names])[::-1]
    starts = [0, *(found.end() for found in re.finditer(r"\D+", prefix))]
    cuts = [0, *(len(suffix) - found.start() for found in reversed(list(re.finditer(r"\D+", suffix))))]
    for start in starts:
        for cut in cuts:
            try:
                timeline = read_times([name[start : len(name) - cut] for name in names], "")
            except AnalysisError:
                continue
            if timeline.grain and len(timeline.times) == len(names):
                return timeline
    return None


def _order_warnings(names: Sequence[str]) -> tuple[str, ...]:
    """Sorted as text, t10 comes before t2."""
    stems = {re.sub(r"\d+", "", name) for name in names}
    numbers = [[int(digits) for digits in re.findall(r"\d+", name)] for name in names]
    warning = tr(
        "The steps are taken in the order given, {names}, which is not the order of their numbers. Check it.",
        names=listing(names),
    )
    return (warning,) * (len(stems) == 1 and numbers != sorted(numbers))
