"""Maps of the values that a structure function describes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ...algorithms.arrays import Array
from ...algorithms.data.sample import Sample
from ...translation import tr
from ..legends import Entry
from .canvas import GREY, SERIES, panels, plain, styled
from .maps import class_map, draw_raster, draw_sites
from .preview import Preview


@styled
def field_maps(where: Sample | Sequence[Preview], names: Sequence[str]) -> Figure:
    """A map of each of a sample's variables, or of each band's preview. Colours span the 1st to 99th percentile."""
    is_alone = len(names) == 1
    figure, all_axes = panels(len(names), 2, height=4.0 if is_alone else 3.0, width=6.4 if is_alone else 7.4)
    for index, axes in enumerate(all_axes):
        scale = _draw_values(axes, where, index) if isinstance(where, Sample) else _draw_values(axes, where[index])
        figure.colorbar(scale, ax=axes, shrink=0.7, label=plain(names[index], 40 if is_alone else 28))
    return figure


@styled
def small_maps(maps: Sequence[Sample | Preview], titles: Sequence[Sequence[str]]) -> Figure:
    """Maps of one variable each, which need not share their sites. Each title is a few lines."""
    figure, all_axes = panels(len(maps), 3, height=2.8, width=min(7.4, 3.7 * len(maps)))
    for axes, where, lines in zip(all_axes, maps, titles):
        figure.colorbar(_draw_values(axes, where), ax=axes, shrink=0.6)
        axes.set_title("\n".join(plain(line, 22) for line in lines))
    return figure


def _draw_values(axes: Any, where: Sample | Preview, variable: int = 0) -> ScalarMappable:
    values = where.values[variable] if isinstance(where, Sample) else where.image
    scale = ScalarMappable(_span(values[np.isfinite(values)]), "viridis")
    if isinstance(where, Sample):
        draw_sites(axes, where, scale.to_rgba(values), values)
    else:
        draw_raster(axes, where.frame, values, cmap="viridis", norm=scale.norm)
    return scale


def category_map(where: Sample | Preview, levels: Sequence[str]) -> Figure:
    """The commonest categories each have a colour, and any others share grey."""
    codes = where.values[0] if isinstance(where, Sample) else where.image
    is_known = np.isfinite(codes)
    sizes = np.bincount(codes[is_known].astype(np.int64), minlength=len(levels))
    commonest = np.sort(np.argsort(-sizes, kind="stable")[: len(SERIES)]).tolist()
    legend = [_entry(code, levels[code], color) for code, color in zip(commonest, SERIES)]
    legend.append(_entry(-1, tr("Others"), GREY))
    shown = np.where(is_known & ~np.isin(codes, commonest), -1, codes)
    if isinstance(where, Sample):
        return class_map(where, shown, legend)
    preview = Preview(where.frame)
    preview.image = shown
    return class_map(preview, None, legend)


def _entry(code: int, name: str, color: str) -> Entry:
    return Entry(code=code, value=name, label=name, color=color)


def _span(known: Array) -> Normalize:
    if not known.size:
        return Normalize(0, 1)
    low, high = np.quantile(known, [0.01, 0.99])
    return Normalize(low, high) if low < high else Normalize(known.min(), known.max())
