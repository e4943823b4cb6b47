"""Small maps for reports."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from ...algorithms.arrays import Array, group_members
from ...algorithms.data.sample import Sample
from ...algorithms.data.shapes import HOLE
from ...algorithms.distances.sphere import nearby_longitudes
from ...algorithms.grids.grid import Frame
from ..legends import DIVERGING, Entry
from .canvas import VECTOR_POINTS, label, panels, plain, styled
from .preview import PREVIEW_SIDE, Preview

DRAWN_POLYGONS = 5000
DRAWN_LINES = 200_000
_PALE = 0.88  # a line that is lighter than this would vanish on white
_DIVERGING = LinearSegmentedColormap.from_list("diverging", DIVERGING)


@styled
def class_map(where: Sample | Preview, codes: Array | None, legend: Sequence[Entry]) -> Figure:
    """A sample's sites with their codes, or a preview of a raster of codes."""
    figure, (axes,) = panels(height=4.2)
    values = where.image if isinstance(where, Preview) else np.asarray(codes)
    colors = np.zeros((*values.shape, 4))
    present = [entry for entry in legend if (values == entry.code).any()]
    for entry in present:
        colors[values == entry.code] = to_rgba(entry.color)
    if isinstance(where, Preview):
        axes.imshow(colors, extent=where.frame.bounds, interpolation="none")
        axes.set_axis_off()
    else:
        draw_sites(axes, where, colors, np.isin(values, [entry.code for entry in legend if entry.is_finding]))
    keys = [Patch(facecolor=entry.color, edgecolor="#888888", label=plain(entry.label)) for entry in present]
    axes.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def number_places(figure: Figure, sample: Sample | None, places: Array) -> Figure:
    """Writes 1, 2… at these positions on the figure's first map, which is of the sample or else of a raster."""
    axes = figure.axes[0]
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for number, place in enumerate(places if sample is None else map_coordinates(axes, sample, places), 1):
        axes.text(*place, str(number), ha="center", va="center", weight="bold", path_effects=halo, zorder=1000 - number)
    return figure


@styled
def value_map(sample: Sample, values: Array, name: str) -> Figure:
    """Blue below the mean and red above it."""
    figure, (axes,) = panels(height=4.2, width=6.4)
    middle = float(values.mean())
    half_span = float(np.quantile(np.abs(values - middle), 0.99)) or 1.0
    scale = ScalarMappable(Normalize(middle - half_span, middle + half_span), _DIVERGING)
    draw_sites(axes, sample, scale.to_rgba(values), np.abs(values - middle))
    figure.colorbar(scale, ax=axes, shrink=0.7, label=plain(name, 40))
    return figure


@styled
def image_map(
    image: Array, frame: Frame, name: str, axis_labels: Sequence[str] = (), colors: str = "viridis", log: bool = False
) -> Figure:
    """A raster with a colour bar. A linear scale ends at the 99th percentile, and a log scale spans five decades."""
    figure, (axes,) = panels(height=4.2, width=5.8)
    image = image[:: 1 + len(image) // PREVIEW_SIDE, :: 1 + image.shape[1] // PREVIEW_SIDE]
    known = image[np.isfinite(image)]
    if log:
        scale = LogNorm(known.max() * 1e-5, known.max(), clip=True)
        image = np.maximum(image, scale.vmin)
    else:
        scale = Normalize(*np.quantile(known, [0, 0.99])) if known.size else Normalize(0, 1)
    drawn = axes.imshow(image, extent=frame.bounds, cmap=colors, norm=scale, interpolation="none")
    figure.colorbar(drawn, ax=axes, shrink=0.8, label=plain(name, 40))
    if axis_labels:
        axes.locator_params(nbins=6)
        label(axes, *axis_labels)
    else:
        axes.set_axis_off()
    return figure


@styled
def link_map(sample: Sample, links: Array, islands: Array) -> Figure:
    """The neighbor graph, with islands in red. ``links`` is (links, 2), of site numbers."""
    figure, (axes,) = panels(height=4.4, width=6.4)
    xy = map_coordinates(axes, sample, sample.xy)
    shown = links[:: 1 + len(links) // 30_000]
    axes.add_collection(
        LineCollection(xy[shown], colors="#2c5fb6", linewidths=0.5, rasterized=len(links) > VECTOR_POINTS)
    )
    axes.plot(
        *xy.T,
        "o",
        color="#333333",
        markersize=3 if sample.n < 500 else 0.5,
        markeredgewidth=0,
        rasterized=sample.n > VECTOR_POINTS,
    )
    axes.plot(*xy[islands].T, "o", color="#c8281e", markersize=5, rasterized=len(islands) > VECTOR_POINTS)
    return figure


def map_coordinates(axes: Any, sample: Sample, xy: Array) -> Array:
    """Makes the axes a map of the sample, and gives ``xy`` as drawn: not torn at the antimeridian."""
    axes.set_axis_off()
    axes.set_aspect(1)
    if not sample.ruler.reference.geographic:
        return xy
    axes.set_aspect(1 / max(0.2, np.cos(np.radians(sample.xy[:, 1].mean()))))
    nearby = nearby_longitudes(sample.xy[:, 0])
    if np.ptp(nearby) > 180:
        return xy
    return np.column_stack([nearby_longitudes(xy[:, 0], nearby.mean()), xy[:, 1]])


def draw_sites(axes: Any, sample: Sample, colors: Array, prominence: Array) -> None:
    """As polygons, lines or dots or, if very many, as an image. Lines and dots of greater ``prominence`` lie on top."""
    if sample.features.shapes.dimension == 2 and sample.n <= DRAWN_POLYGONS and len(sample.shapes.vertices) <= 500_000:
        _draw_polygons(axes, sample, colors)
        return
    order = np.argsort(prominence, kind="stable")
    if sample.features.shapes.dimension == 1 and sample.n <= DRAWN_LINES:
        _draw_lines(axes, sample, colors, order, prominence > 0)
        return
    xy = map_coordinates(axes, sample, sample.xy)[order]
    if sample.n <= DRAWN_POLYGONS:
        size, edge = (26, 0.4) if sample.n < 400 else (9, 0.15)
        axes.scatter(
            *xy.T, s=size, c=colors[order], edgecolors="#777777", linewidths=edge, rasterized=sample.n > VECTOR_POINTS
        )
        return
    _draw_as_image(axes, xy, colors[order])


def _draw_as_image(axes: Any, xy: Array, colors: Array) -> None:
    n = len(xy)
    frame = Frame.covering(
        [edge for axis in xy.T for edge in (axis.min(), axis.max())],
        None,
        min(PREVIEW_SIDE, int(np.sqrt(n / 3))),
    )
    rows = (frame.north - xy[:, 1]) // frame.cell_height
    columns = (xy[:, 0] - frame.west) // frame.cell_width
    image = np.zeros((frame.height, frame.width, 4))
    # Each pixel shows an arbitrary one of its sites, so that no class looks commoner than it is.
    shuffled = np.random.default_rng(0).permutation(n)
    places = (
        np.minimum(rows, frame.height - 1).astype(int)[shuffled],
        np.minimum(columns, frame.width - 1).astype(int)[shuffled],
    )
    image[places] = colors[shuffled]
    axes.imshow(image, extent=frame.bounds, interpolation="none", aspect=axes.get_aspect())


def _draw_lines(axes: Any, sample: Sample, colors: Array, order: Array, is_prominent: Array) -> None:
    """The lines of one colour and width are one path, which is far quicker to draw than many."""
    shapes = sample.shapes
    vertices = map_coordinates(axes, sample, shapes.vertices)
    codes = np.full(len(vertices), Path.LINETO, Path.code_type)
    codes[shapes.starts] = Path.MOVETO
    thin = float(np.clip(40 / np.sqrt(sample.n), 0.2, 1.0))
    # Where most lines stand out, wide ones would run together.
    wide = max(3 * thin, 1.6) if is_prominent.mean() < 0.5 else 2 * thin
    looks = np.column_stack([colors, np.where(is_prominent, wide, thin)])
    looks[colors[:, :3].mean(axis=1) > _PALE, :3] *= 0.8
    keys = colors @ np.pi ** np.arange(4) + 100 * is_prominent
    _, firsts, look_of_site = np.unique(keys, return_index=True, return_inverse=True)
    paths = [Path(vertices[own], codes[own]) for _, own in group_members(look_of_site[shapes.vertex_owners])]
    lowest_first = np.argsort(np.argsort(order)[firsts])
    drawn = PathCollection(
        [paths[look] for look in lowest_first],
        facecolors="none",
        edgecolors=looks[firsts[lowest_first], :4],
        linewidths=looks[firsts[lowest_first], 4],
        capstyle="round",
        rasterized=len(vertices) > 5000,
    )
    axes.add_collection(drawn, autolim=False)
    axes.update_datalim(vertices)
    axes.autoscale_view()


def _draw_polygons(axes: Any, sample: Sample, colors: Array) -> None:
    shapes = sample.shapes.unwrapped(360) if sample.ruler.reference.geographic else sample.shapes
    vertices = map_coordinates(axes, sample, shapes.vertices)
    paths = []
    flipped = (shapes.signed_areas < 0) != (shapes.kinds == HOLE)  # holes must run against their shells
    for _, own in group_members(shapes.owners):
        rings = [vertices[shapes.starts[ring] :][: shapes.lengths[ring]][:: -1 if flipped[ring] else 1] for ring in own]
        paths.append(Path.make_compound_path(*map(Path, rings)))
    width = 0.4 if sample.n < 500 else 0.1
    drawn = PathCollection(
        paths, facecolors=colors, edgecolors="#777777", linewidths=width, rasterized=len(vertices) > 5000
    )
    axes.add_collection(drawn, autolim=False)
    axes.update_datalim(vertices)
    axes.autoscale_view()
