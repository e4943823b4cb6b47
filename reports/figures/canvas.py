"""Creates figures, and turns them into SVG in which users' text stays text."""

from __future__ import annotations

import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from ...algorithms.lengths import amount_text, readable_unit
from .scale_bar import add_scale_bar, map_axes

BLUE = "#2c5fb6"
RED = "#c8281e"
GREY = "#b4b4b4"
DARK = "#333333"
SERIES = (BLUE, RED, "#1a9850", "#e08214", "#7b3294", "#01857a", "#8c510a", "#c51b7d")
VECTOR_POINTS = 1500  # more are drawn as an image, to keep reports small
_IMAGE_DPI = 200  # of those images: enough to print
_LEGEND_LINE = 32  # letters
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "spatial-autocorrelation",
    "text.usetex": False,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # finding a place for each title takes a fifth of the drawing
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_LENGTH_LABEL = re.compile(r"\((m|km|ft)\)$")
_LOCK = threading.Lock()  # matplotlib's settings are global, and tools can run side by side


@contextmanager
def _in_style() -> Iterator[None]:
    with _LOCK, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # the browser draws the text
        yield


def styled(draw: Callable[..., Figure]) -> Callable[..., Figure]:
    """Draw in our style, whatever the user's matplotlib settings are: readable lengths, and a scale on maps."""

    @wraps(draw)
    def in_style(*arguments: Any, **keywords: Any) -> Figure:
        with _in_style():
            figure = draw(*arguments, **keywords)
            for axes in figure.axes:
                if unit := _LENGTH_LABEL.search(axes.get_xlabel()):
                    _show_lengths(
                        [axis for axis in (axes.xaxis, axes.yaxis) if unit[0] in axis.get_label_text()], unit[1]
                    )
            add_scale_bar(figure)
            _wrap_legends(figure)
        return figure

    return in_style


def is_map(figure: Figure) -> bool:
    """Whether the figure shows places."""
    return bool(map_axes(figure))


def _wrap_legends(figure: Figure) -> None:
    """A long name would squeeze the plot."""
    legends: list[Legend] = [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]
    for legend in legends:
        for text in legend.get_texts():
            text.set_text("\n".join(textwrap.fill(line, _LEGEND_LINE) for line in text.get_text().split("\n")))


def _show_lengths(sides: list[Any], unit: str) -> None:
    """Only the ticks and the label change, so the figure's data stay in the user's units."""
    size, shown = readable_unit(max(abs(end) for axis in sides for end in axis.get_view_interval()), unit)
    if shown == unit:
        return
    for axis in sides:
        ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(*(axis.get_view_interval() / size))
        axis.set_major_locator(FixedLocator(ticks * size))
        axis.set_major_formatter(FuncFormatter(lambda length, _: amount_text(round(length / size, 9), 6)))
        axis.set_label_text(axis.get_label_text().replace(f"({unit})", f"({shown})"))


def svg_of(figure: Figure) -> str:
    """An svg element to put in a page. The same figure gives the same text.

    Its edges are fitted to what was drawn, since the layout can push a legend beside a map off the figure.
    """
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    text = io.StringIO()
    with _in_style():
        figure.savefig(text, format="svg", dpi=_IMAGE_DPI, bbox_inches="tight", pad_inches=0.1, metadata=no_metadata)
    image = text.getvalue()
    fonts = r"(?<=font-family: )[^;\"]+|'DejaVu Sans'[^;\"]*"
    return re.sub(fonts, "'DejaVu Sans', Verdana, sans-serif", image[image.index("<svg") :])


def png_of(figure: Figure, dpi: int = 130) -> bytes:
    """The content of a PNG file."""
    content = io.BytesIO()
    with _in_style():
        figure.savefig(content, format="png", dpi=dpi, facecolor="white", bbox_inches="tight")
    return content.getvalue()


def panels(
    count: int = 1, columns: int = 1, height: float = 3.6, width: float = 7.4, **shared: Any
) -> tuple[Figure, list[Any]]:
    """A figure with ``count`` axes in rows. ``height`` is a row's and ``width`` the figure's, in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(width, height * rows), constrained_layout=True)
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for unused in axes[count:]:
        unused.set_visible(False)
    return figure, axes[:count]


def plain(text: str, most: int = 70) -> str:
    """A label that matplotlib will not read as mathematics, nor hide for its leading underscore."""
    text = re.sub(r"[\x00-\x1f]", " ", text if len(text) <= most else text[: most - 1] + "…")
    return re.sub("^_", " _", text).replace("$", r"\$")


def label(axes: Any, x: str = "", y: str = "", title: str = "") -> None:
    """Titles the axes with texts that may hold a user's field names."""
    axes.set(xlabel=plain(x), ylabel=plain(y, 50), title=plain(title))


def guide(axes: Any, y: float | None = None, x: float | None = None) -> None:
    """Dotted reference lines behind the data."""
    for draw, position in ((axes.axhline, y), (axes.axvline, x)):
        if position is not None:
            draw(position, color="#888888", linewidth=0.8, linestyle=":", zorder=0)


def _dot_size_and_opacity(crowd: int) -> tuple[float, float]:
    if crowd < 300:
        return 5, 0.85
    if crowd < 5000:
        return 3, 0.6
    return 1.5, 0.5


def dots(axes: Any, x: Any, y: Any, color: str = BLUE, crowd: int | None = None, **options: Any) -> None:
    """Markers whose size suits the ``crowd``: the number of points in the whole plot."""
    crowd = crowd or len(x)
    size, alpha = _dot_size_and_opacity(crowd)
    axes.plot(
        x,
        y,
        "o",
        color=color,
        markersize=size,
        markeredgewidth=0,
        alpha=alpha,
        rasterized=crowd > VECTOR_POINTS,
        **options,
    )
