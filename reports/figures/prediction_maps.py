"""Maps of predictions: a kriged surface under its sites, and folds over their prediction area."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...algorithms.arrays import Array
from ...algorithms.data.prediction_area import in_degrees, untorn
from ...algorithms.data.sample import Sample, choose_sites
from ...algorithms.distances.reference import Ruler
from ...algorithms.distances.sphere import nearby_longitudes
from ...algorithms.grids.grid import Frame
from ...algorithms.lengths import readable_unit
from ...algorithms.validation.distance_match import Match
from ...algorithms.validation.folds import Folds
from ...translation import tr
from ..legends import Entry
from .canvas import BLUE, RED, VECTOR_POINTS, label, panels, plain, styled
from .preview import Preview
from .scale_bar import make_map

_DRAWN_SITES = 20_000
_LISTED_FOLDS = 20


@styled
def surface_map(
    preview: Preview, sites: Sample, name: str, colors: str = "viridis", limits: tuple[float, float] | None = None
) -> Figure:
    """A predicted surface, with the sites that it rests on. By default the colours span all but its top 1%."""
    figure, (axes,) = panels(height=4.6, width=6.2)
    frame = preview.frame
    known = preview.image[np.isfinite(preview.image)]
    low, high = limits or (np.quantile(known, [0, 0.99]) if known.size else (0, 1))
    drawn = axes.imshow(preview.image, extent=frame.bounds, cmap=colors, vmin=low, vmax=high, interpolation="none")
    extend = "max" if low < high and not limits else "neither"
    figure.colorbar(drawn, ax=axes, shrink=0.8, label=plain(name, 40), extend=extend)
    size = _marker_size(sites.n, few=3.4, many=2.2, crowded=1.3)
    axes.plot(
        *_on_frame(sites.xy, frame, sites.ruler).T,
        "o",
        color="black",
        markersize=size,
        markeredgecolor="white",
        markeredgewidth=size / 7,
        rasterized=sites.n > VECTOR_POINTS,
    )
    _show_frame(axes, frame, sites.ruler)
    return figure


@styled
def fold_map(folds: Folds, legend: Sequence[Entry]) -> Figure:
    """The sites coloured by fold, over the places to predict in grey."""
    figure, (axes,) = panels(height=4.6, width=6.6)
    sample = folds.sample
    shown = choose_sites(folds.sample.n, _DRAWN_SITES, 0)
    both = untorn(np.vstack([sample.xy[sample.space.core], folds.places]), sample.ruler.reference)
    low = both.min(axis=0)
    high = both.max(axis=0)
    margin = 0.02 * np.ptp(both, axis=0).max()
    frame = Frame.covering((low[0] - margin, high[0] + margin, low[1] - margin, high[1] + margin), None)
    places = _on_frame(folds.places, frame, sample.ruler)
    axes.plot(*places.T, "o", color="#dcdcdc", markersize=2.5, markeredgewidth=0, rasterized=True)
    axes.scatter(
        *_on_frame(sample.xy[shown], frame, sample.ruler).T,
        s=_marker_size(sample.n, few=22, many=9, crowded=3),
        c=np.array([to_rgba(entry.color) for entry in legend])[folds.numbers[shown] - 1],
        linewidths=0,
        rasterized=sample.n > VECTOR_POINTS,
        zorder=3,
    )
    if len(legend) <= _LISTED_FOLDS:
        keys = [Line2D([], [], ls="", marker="o", color=entry.color, label=entry.label) for entry in legend]
        axes.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5))
    _show_frame(axes, frame, sample.ruler)
    return figure


@styled
def distance_shares(matches: Sequence[tuple[str, Match]], unit: str) -> Figure:
    """The cumulative distributions of the distances in prediction, and in each way of testing."""
    figure, (axes,) = panels()
    curves = [(tr("Prediction"), matches[0][1].predicted), *((name, match.tested) for name, match in matches)]
    longest = 1.1 * max(float(np.quantile(distances, 0.98)) for _, distances in curves)
    size, unit = readable_unit(longest, unit)
    lengths = np.linspace(0, longest, 400)
    for (name, distances), color, style in zip(curves, ("black", BLUE, RED), ("-", "-", "--")):
        shares = 100 * np.searchsorted(distances, lengths, "right") / len(distances)
        axes.plot(lengths / size, shares, style, color=color, linewidth=1.5, label=name)
    axes.set(xlim=(0, longest / size), ylim=(0, 102))
    axes.legend(loc="lower right")
    label(axes, tr("Distance to the nearest training site ({unit})", unit=unit), tr("Share within it (%)"))
    return figure


def _marker_size(sites: int, few: float, many: float, crowded: float) -> float:
    if sites < 400:
        return few
    return many if sites < VECTOR_POINTS else crowded


def _on_frame(xy: Array, frame: Frame, ruler: Ruler) -> Array:
    if not in_degrees(ruler.reference):
        return xy
    return np.column_stack([nearby_longitudes(xy[:, 0], sum(frame.bounds[:2]) / 2), xy[:, 1]])


def _show_frame(axes: Any, frame: Frame, ruler: Ruler) -> None:
    west, east, south, north = frame.bounds
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1)
    make_map(axes, ruler)
