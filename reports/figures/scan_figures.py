"""The course of a scan's cluster through time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...algorithms.arrays import Array
from ...translation import tr
from .canvas import DARK, GREY, RED, label, panels, plain, styled

_MOST_TICKS = 7


@styled
def cluster_course(labels: Sequence[str], observed: Array, expected: Array, period: slice) -> Figure:
    """Each step's count as a bar, red during the ``period``, and its expectation as a line."""
    figure, (axes,) = panels(height=2.8, width=6.4)
    steps = np.arange(len(labels))
    axes.bar(steps, observed, color=GREY, label=tr("Observed"))
    axes.bar(steps[period], observed[period], color=RED, label=tr("During the cluster"))
    axes.plot(steps, expected, color=DARK, marker=".", label=tr("Expected"))
    ticks = steps[:: 1 + len(steps) // _MOST_TICKS]
    axes.set_xticks(ticks)
    axes.set_xticklabels([plain(labels[step]) for step in ticks])
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3)
    label(axes, tr("Time step"), tr("Count"))
    return figure
