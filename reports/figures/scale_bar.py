"""Marks axes as maps, and gives those a scale bar."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from ...algorithms.distances.reference import MOST_DISTORTION, Ruler
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.grid import Frame
from ...algorithms.lengths import amount_text, readable_unit
from ...algorithms.options import Metric
from ...translation import tr

_MOST_ASPECT = 5.0  # near a pole, true proportions would leave a sliver
_BAR_ID = "scale-bar"
_DROP = 0.1  # inches from the map down to the bar


def make_map(axes: Any, ruler: Ruler | None) -> None:
    """A figure that has such axes can lead its report, and gets a scale bar if the ``ruler`` has a unit."""
    axes.set_axis_off()
    axes.map_ruler = ruler


def map_axes(figure: Figure) -> list[Any]:
    """Those of a figure's axes that are maps."""
    return [axes for axes in figure.axes if hasattr(axes, "map_ruler")]


def add_scale_bar(figure: Figure) -> None:
    """Once, under the last map, as a figure's maps are all of one place. Its length is true at the centre."""
    maps = map_axes(figure)
    ruler = _ground_ruler(maps[-1].map_ruler) if maps else None
    if ruler is None or any(line.get_gid() == _BAR_ID for line in maps[-1].get_children()):
        return
    west, east = maps[-1].get_xlim()
    south, north = maps[-1].get_ylim()
    whole = Frame(1, 1, west, north, east - west, north - south)
    try:
        width, height = whole.ground_sizes(ruler, whole.centres(np.zeros(1), np.zeros(1)))[0]
    except AnalysisError:  # the centre is off the globe
        return
    if not (width > 0 and height > 0):
        return
    if ruler.reference.geographic:
        for axes in maps:
            axes.set_aspect(min(_MOST_ASPECT, height / width * whole.cell_width / whole.cell_height))
    most = max(width / 3, min(width, height / 4))
    unit_size, unit = readable_unit(2 * most, ruler.unit)  # so that 1,000 m reads as 1 km
    count = _round_down(most / unit_size)
    length = count * unit_size
    text = f"{amount_text(count)} {unit}"
    if ruler.metric != Metric.PLANAR:
        text = tr("{length} at the centre", length=text)
    _draw_bar(maps[-1], west, west + whole.cell_width * length / width, text)


def _ground_ruler(ruler: Ruler | None) -> Ruler | None:
    """A bar gives lengths on the ground, even if the analysis took degrees or a distorted map as a plane."""
    if ruler is None:
        return None
    reference = ruler.reference
    if reference.geographic and ruler.metric == Metric.PLANAR:
        return replace(ruler, metric=Metric.GREAT_CIRCLE, unit="m", unit_metres=1.0)
    if ruler.metric == Metric.PLANAR and ruler.distortion > MOST_DISTORTION:
        return replace(ruler, metric=Metric.GREAT_CIRCLE)
    has_unit = reference.geographic or reference.unit_size is not None
    return ruler if has_unit else None


def _round_down(most: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10 ** np.floor(np.log10(most))
    return float(max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9)))


def _draw_bar(axes: Any, start: float, end: float, text: str) -> None:
    below = axes.get_xaxis_transform() + ScaledTranslation(0, -_DROP, axes.figure.dpi_scale_trans)
    bar = Line2D([start, end], [0, 0], color="#333333", linewidth=2.5, solid_capstyle="butt", transform=below)
    bar.set(clip_on=False, gid=_BAR_ID)
    axes.add_artist(bar)
    axes.text(end, 0, f"\N{NO-BREAK SPACE}{text}", transform=below, va="center", fontsize=9, gid="scale-length")
