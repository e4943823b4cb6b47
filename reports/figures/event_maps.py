"""Maps of events, and small maps over time."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...algorithms.arrays import Array
from ...algorithms.data.sample import Sample
from ...translation import tr
from ..legends import DIVERGING, Entry
from .canvas import DARK, dots, panels, plain, styled
from .maps import draw_sites, map_coordinates
from .preview import Preview

DRAWN_EVENTS = 20_000
_SHARES = LinearSegmentedColormap.from_list("shares", ["#f2f2f2", "#fdc24f", "#f4702a", "#d7191c", "#6b0000"])
_RISKS = LinearSegmentedColormap.from_list("risks", DIVERGING)
_RISK_TICKS = {-2: "≤ ¼", -1: "½", 0: "1", 1: "2", 2: "≥ 4"}  # by their base-2 logarithms


@styled
def event_map(cells: Sample, xy: Array) -> Figure:
    """The events as dots, over the cells that they were counted in."""
    figure, (axes,) = panels(height=4.2, width=6.4)
    draw_sites(axes, cells, np.tile(to_rgba("#f4efe2"), (cells.n, 1)), np.zeros(cells.n))
    x, y = map_coordinates(axes, cells, xy[:: 1 + len(xy) // DRAWN_EVENTS]).T
    dots(axes, x, y, DARK)
    return figure


@styled
def risk_map(sample: Sample, risks: Array) -> Figure:
    """Relative risks on a fixed ratio scale, so that slight differences look slight."""
    figure, (axes,) = panels(height=4.2, width=6.4)
    scale = ScalarMappable(Normalize(min(_RISK_TICKS), max(_RISK_TICKS)), _RISKS)
    logarithms = np.log2(risks)
    draw_sites(axes, sample, scale.to_rgba(np.ma.masked_invalid(logarithms)), np.abs(np.nan_to_num(logarithms)))
    bar = figure.colorbar(scale, ax=axes, shrink=0.7, ticks=list(_RISK_TICKS), label=tr("Relative risk"))
    bar.set_ticklabels(list(_RISK_TICKS.values()))
    return figure


@styled
def share_map(where: Sample | Preview, shares: Array | Preview) -> Figure:
    """The share of the steps in which each site was hot, on a scale from none to all."""
    figure, (axes,) = panels(height=4.2, width=6.4)
    scale = ScalarMappable(Normalize(0, 100), _SHARES)
    percents = 100 * (shares.image if isinstance(shares, Preview) else shares)
    if isinstance(where, Preview):
        axes.imshow(percents, extent=where.frame.bounds, cmap=_SHARES, norm=scale.norm, interpolation="none")
        axes.set_axis_off()
    else:
        draw_sites(axes, where, scale.to_rgba(np.ma.masked_invalid(percents)), np.nan_to_num(percents))
    figure.colorbar(scale, ax=axes, shrink=0.7, label=tr("% of the steps that were hot"))
    return figure


@styled
def step_maps(where: Sample | Preview, steps: Mapping[str, Array | Preview], legend: Sequence[Entry]) -> Figure:
    """Each step's label with its codes: those of a sample's sites, or a preview of a raster's."""
    rows = math.ceil(len(steps) / 4)
    # A low last row stays empty for the legend.
    figure, all_axes = panels(4 * rows + 4, columns=4, height=1.5, gridspec_kw={"height_ratios": [1] * rows + [0.35]})
    seen: set[int] = set()
    for axes, (title, codes) in zip(all_axes, steps.items()):
        values = codes.image[::2, ::2] if isinstance(codes, Preview) else codes
        colors = np.zeros((*values.shape, 4))
        for entry in legend:
            colors[values == entry.code] = to_rgba(entry.color)
            if (values == entry.code).any():
                seen.add(entry.code)
        if isinstance(where, Preview):
            axes.imshow(colors, extent=where.frame.bounds, interpolation="none")
            axes.set_axis_off()
        else:
            draw_sites(axes, where, colors, np.abs(values))
            for drawn in axes.collections:
                # Outlines and full-sized markers would hide the colours, and twelve vector maps swell the report.
                dimension = where.features.shapes.dimension
                widths = np.divide(drawn.get_linewidth(), 2) if dimension == 1 else 0
                drawn.set(linewidth=widths, rasterized=True, antialiased=dimension < 2)
                drawn.set_sizes(drawn.get_sizes() / (1 if where.n < 50 else 3))
        axes.set_title(plain(title, 24))
    for axes in all_axes[len(steps) :]:
        axes.set_axis_off()
    keys = [
        Patch(facecolor=each.color, edgecolor="#888888", label=plain(each.label))
        for each in legend
        if each.code in seen
    ]
    figure.legend(handles=keys, loc="lower center", ncol=3, fontsize=8)
    return figure
