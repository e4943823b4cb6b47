"""Maps with a scale bar: a kriged surface under its sites, and folds over their prediction area."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...algorithms.arrays import Array
from ...algorithms.data.prediction_area import in_degrees
from ...algorithms.data.sample import Sample
from ...algorithms.distances.reference import Ruler
from ...algorithms.distances.sphere import nearby_longitudes
from ...algorithms.grids.grid import Frame
from ...algorithms.lengths import length_text, readable_unit
from ...algorithms.options import Metric
from ...translation import tr
from .canvas import DARK, VECTOR_POINTS, panels, plain, styled
from .preview import Preview


@styled
def surface_map(preview: Preview, sites: Sample, name: str, colors: str = "viridis") -> Figure:
    figure, (axes,) = panels(height=4.6, width=6.2)
    frame, known = preview.frame, preview.image[np.isfinite(preview.image)]
    low, high = np.quantile(known, [0, 0.99]) if known.size else (0, 1)
    drawn = axes.imshow(preview.image, extent=frame.bounds, cmap=colors, vmin=low, vmax=high, interpolation="none")
    figure.colorbar(drawn, ax=axes, shrink=0.8, label=plain(name, 40), extend="max" if low < high else "neither")
    size = 3.4 if sites.n < 400 else 2.2 if sites.n < VECTOR_POINTS else 1.3
    axes.plot(
        *_on_frame(sites.xy, frame, sites.ruler).T,
        "o",
        color="black",
        markersize=size,
        markeredgecolor="white",
        markeredgewidth=size / 7,
        rasterized=sites.n > VECTOR_POINTS,
    )
    _frame_with_scale(axes, frame, sites.ruler)
    return figure


def _on_frame(xy: Array, frame: Frame, ruler: Ruler) -> Array:
    if not in_degrees(ruler.reference):
        return xy
    return np.column_stack([nearby_longitudes(xy[:, 0], sum(frame.bounds[:2]) / 2), xy[:, 1]])


def _frame_with_scale(axes: Any, frame: Frame, ruler: Ruler) -> None:
    """The bar lies under the map. Its length, and the map's proportions, are true at the centre."""
    west, east, south, north = frame.bounds
    centre = np.array([[(west + east) / 2, (south + north) / 2]])
    across, up = frame.ground_sizes(ruler, centre)[0] / (frame.cell_width, frame.cell_height)
    aspect = min(5.0, up / across)
    most = max((east - west) / 3, min(east - west, (north - south) * aspect / 4)) * across
    unit_size = readable_unit(most, ruler.unit)[0]
    power = 10 ** np.floor(np.log10(most / unit_size)) * unit_size
    length = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    label = length_text(length, ruler.unit)
    label = label if ruler.metric == Metric.PLANAR else tr("{length} at the centre", length=label)
    gap = 0.04 * max(north - south, (east - west) / aspect)
    ends = [west, west + length / across]
    axes.plot(ends, [south - gap] * 2, color=DARK, linewidth=2.5, solid_capstyle="butt", gid="scale-bar")
    axes.annotate(label, (ends[1], south - gap), xytext=(5, 0), textcoords="offset points", va="center")
    axes.set(xlim=(west, east), ylim=(south - 2 * gap, north), aspect=aspect)
    axes.set_axis_off()
