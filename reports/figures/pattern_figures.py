"""The curves and the map of a pattern of events."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...algorithms.distances.reference import Reference, Ruler
from ...algorithms.options import Metric
from ...algorithms.patterns.baselines import PointPattern
from ...algorithms.patterns.regions import OpenRegion
from ...algorithms.patterns.ripley import Ripley
from ...algorithms.patterns.rivals import Cause
from ...translation import tr
from .canvas import BLUE, DARK, GREY, RED, VECTOR_POINTS, dots, guide, label, panels, styled
from .event_maps import DRAWN_EVENTS
from .scale_bar import make_map

_AMBER = "#e08214"


@styled
def envelope_figure(result: Ripley) -> Figure:
    """L less its value by chance, with the global envelope, and any that allows for a gradient."""
    figure, (axes,) = panels()
    columns = result.columns()
    distances = columns["distance"]
    lower, upper, observed = (columns[name] - columns["expected"] for name in ("lower", "upper", "l"))
    level = 100 * (1 - result.significance.alpha)
    band = tr("{level:g}% global envelope", level=level)
    axes.fill_between(distances, lower, upper, color=GREY, alpha=0.5, linewidth=0, label=band)
    axes.plot(distances, observed, color=DARK, marker="." if len(distances) < 10 else "", label=tr("observed"))
    if result.rival and result.rival.cause == Cause.GRADIENT:
        sloping = result.l_of(result.rival.curves.envelope.upper) - columns["expected"]
        axes.plot(distances, sloping, "--", color=_AMBER, label=tr("most with a trend in density"))
    envelope = result.curves.envelope
    for is_outside, color, name in (
        (envelope.is_above, RED, tr("more pairs")),
        (envelope.is_below, BLUE, tr("fewer pairs")),
    ):
        if is_outside.any():
            axes.plot(distances[is_outside], observed[is_outside], "o", color=color, markersize=3.5, label=name)
    guide(axes, y=0)
    unit = result.pattern.region.plane.unit
    label(axes, tr("Distance ({unit})", unit=unit), tr("L, observed less expected ({unit})", unit=unit))
    axes.set_xlim(left=0)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


@styled
def pair_correlation_figure(result: Ripley) -> Figure:
    """g by distance, with the reach."""
    figure, (axes,) = panels(height=3.0)
    g = result.columns()["g"]
    axes.plot(result.distances, g, color=DARK, marker="." if len(g) < 10 else "")
    guide(axes, y=1, x=result.reach)
    label(axes, tr("Distance ({unit})", unit=result.pattern.region.plane.unit), tr("Pair correlation g"))
    axes.set_xlim(left=0)
    axes.set_ylim(0, max(1.25, axes.get_ylim()[1]))
    return figure


@styled
def pattern_map(pattern: PointPattern) -> Figure:
    """The events in their study area or on their lines. Cases stand out from controls."""
    figure, (axes,) = panels(height=4.2, width=6.4)
    region = pattern.region
    if isinstance(region, OpenRegion):
        lines = np.split(region.outline.vertices, region.outline.starts[1:])
    else:
        lines = list(region.nodes[region.places.streets.ends])
    axes.add_collection(LineCollection(lines, colors="#888888", linewidths=0.7, rasterized=len(lines) > VECTOR_POINTS))
    drawn = slice(None, None, 1 + len(region.xy) // DRAWN_EVENTS)
    x, y = region.xy[drawn].T
    is_case = pattern.is_case[drawn]
    dots(axes, x[~is_case], y[~is_case], GREY, len(x))
    dots(axes, x[is_case], y[is_case], DARK if is_case.all() else RED, len(x))
    axes.set_aspect(1)
    make_map(axes, _ruler_of_plane(region.events.ruler))
    return figure


def _ruler_of_plane(ruler: Ruler) -> Ruler:
    """The events are drawn on the plane that K was measured in, whose unit is that of the distances."""
    has_unit = ruler.reference.geographic or ruler.reference.unit_size is not None
    plane = Reference(unit_size=ruler.unit_metres if has_unit else None)
    return replace(ruler, reference=plane, metric=Metric.PLANAR, scale=1.0, distortion=0.0)
