"""The map of a scan's clusters, and the course of one through time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...algorithms.arrays import Array
from ...algorithms.data.sample import Sample
from ...translation import tr
from ..legends import Entry
from .canvas import DARK, GREY, RED, label, panels, plain, styled
from .maps import draw_sites, map_coordinates

_MOST_TICKS = 7


@styled
def cluster_map(sample: Sample, codes: Array, legend: Sequence[Entry], groups: Sequence[Array]) -> Figure:
    """The sites by their codes, with a number beside the first site of each group."""
    figure, (axes,) = panels(height=4.2)
    present = [entry for entry in legend if entry.code in codes]
    colors = {entry.code: to_rgba(entry.color) for entry in present}
    draw_sites(axes, sample, np.array([colors[code] for code in codes.tolist()]), codes)
    xy = map_coordinates(axes, sample, sample.xy)
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": DARK, "linewidth": 0.6}
    line = {"arrowstyle": "-", "color": DARK, "linewidth": 0.6, "shrinkB": 0}
    for number, sites in enumerate(groups, 1):
        axes.annotate(str(number), xy[sites[0]], (10, 10), textcoords="offset points", bbox=box, arrowprops=line)
    keys = [Patch(facecolor=entry.color, edgecolor="#888888", label=entry.label) for entry in present]
    axes.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=2)
    return figure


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
