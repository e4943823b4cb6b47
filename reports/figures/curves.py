"""Curves over distance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...algorithms.arrays import Array
from ...algorithms.distances.classes import ClassTable
from ...algorithms.structure.spline_correlogram import SplineCorrelogram
from ...algorithms.structure.variogram import Variogram
from ...translation import tr
from .canvas import BLUE, DARK, GREY, RED, SERIES, guide, label, panels, plain, styled


@dataclass(frozen=True)
class Line:
    """One correlogram. ``spread`` draws error bars: one length for both sides, or a row below and a row above."""

    name: str
    distance: Array
    values: Array
    significant: Array
    unreliable: Array
    spread: Array | None = None


@dataclass(frozen=True)
class Panel:
    """The correlograms of one statistic. ``baseline`` is where its reference line lies."""

    y_label: str
    baseline: float
    lines: Sequence[Line]


def direction_name(direction: float | None) -> str:
    """Such as 45°. Empty for all directions together."""
    return "" if direction is None else f"{direction:g}°"


def lines_of(
    table: ClassTable, values: Array, significant: Array, distance: Array | None = None, spread: Array | None = None
) -> list[Line]:
    """A line for each direction."""
    distance = table.distance if distance is None else distance
    return [
        Line(
            direction_name(angle),
            distance[rows],
            values[rows],
            significant[rows],
            table.unreliable[rows],
            spread if spread is None else spread[..., rows],
        )
        for angle, rows in table.by_direction()
    ]


def distance_label(unit: str) -> str:
    """It ends with the unit, by which ``styled`` knows an axis of lengths."""
    return tr("Distance ({unit})", unit=unit)


@styled
def correlograms(shown: Sequence[Panel], x_label: str, meanings: tuple[str, str] | None = None) -> Figure:
    """Panels one above the other. Filled and open markers are significant and not, or have these ``meanings``."""
    figure, all_axes = panels(len(shown), height=3.4 if len(shown) == 1 else 2.6, sharex=True)
    colors: dict[str, str] = {}
    for axes, panel in zip(all_axes, shown):
        for line in panel.lines:
            _draw(axes, line, colors.setdefault(line.name, SERIES[len(colors) % len(SERIES)]))
        guide(axes, panel.baseline, 0)
        label(axes, x_label if panel is shown[-1] else "", panel.y_label)
    keys = [Line2D([], [], color=color, label=plain(name, 34)) for name, color in colors.items() if name]
    filled, hollow = meanings or (tr("Significant"), tr("Not significant"))
    marks = (
        (filled, DARK, DARK),
        (hollow, "white", DARK),
        (tr("Few pairs, or edge only"), "#dddddd", GREY),
    )
    keys += [Line2D([], [], ls="", marker="s", mfc=face, mec=edge, label=name) for name, face, edge in marks]
    all_axes[0].legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


@styled
def variogram_curves(result: Variogram) -> Figure:
    """A panel for each direction: the semivariances, their numbers of pairs, and the model."""
    table = result.table
    groups = result.table.by_direction()
    figure, all_axes = panels(len(groups), 2, height=3.8 if len(groups) == 1 else 2.7, sharex=True, sharey=True)
    lags = np.linspace(0, table.upper.max(), 200)
    for index, (axes, (direction, rows)) in enumerate(zip(all_axes, groups)):
        distance = table.distance[rows]
        gamma = result.gamma[rows]
        faint = table.unreliable[rows]
        axes.scatter(distance, gamma, s=22, c=np.where(faint, GREY, BLUE).tolist(), zorder=3)
        for at in range(0, len(rows), 1 + len(rows) // (18 if len(groups) == 1 else 9)):
            count = table.pairs[rows[at]]
            text = str(count) if count < 10_000 else f"{count:.0e}".replace("e+0", "e").replace("e+", "e")
            axes.annotate(
                text,
                (distance[at], gamma[at]),
                xytext=(0, 6),
                textcoords="offset points",
                ha="center",
                size=7,
                color="#555555",
            )
        if model := result.model_along(direction):
            axes.plot(lags, model.gamma(lags), color=RED, linewidth=1.4)
        guide(axes, result.variance)
        x_label = distance_label(table.classes.unit) if index >= len(groups) - 2 else ""
        label(axes, x_label, "" if index % 2 else tr("Semivariance"), direction_name(direction))
    all_axes[0].set(
        xlim=(0, lags[-1]), ylim=(0, 1.15 * max(result.gamma.max(), min(result.variance, 3 * result.gamma.max())) or 1)
    )
    return figure


@styled
def spline_curve(result: SplineCorrelogram) -> Figure:
    """The spline correlogram in its bootstrap envelope, with a guide at its x-intercept."""
    figure, (axes,) = panels()
    if result.bootstraps:
        axes.fill_between(result.distance, *result.envelope, color="#d1e0f5", linewidth=0)
    axes.plot(result.distance, result.correlation, color=BLUE, linewidth=1.8)
    guide(axes, 0, result.x_intercept)
    limit = max(1.0, 1.1 * float(np.abs(result.correlation).max()))
    axes.set(xlim=(0, result.distance[-1]), ylim=np.clip(axes.get_ylim(), -limit, limit))
    label(axes, distance_label(result.sample.space.unit), tr("Correlation"))
    return figure


def _draw(axes: Any, line: Line, color: str) -> None:
    axes.plot(line.distance, line.values, color=GREY, linewidth=0.8)
    axes.plot(line.distance, np.where(line.unreliable, np.nan, line.values), color=color, linewidth=1.3)
    if line.spread is not None:
        below, above = np.broadcast_to(line.spread, (2, len(line.values)))
        axes.vlines(line.distance, line.values - below, line.values + above, color=GREY, linewidth=1)
    faces = np.where(line.unreliable, "#dddddd", np.where(line.significant, color, "white")).tolist()
    axes.scatter(
        line.distance,
        line.values,
        s=30,
        marker="s",
        c=faces,
        edgecolors=np.where(line.unreliable, GREY, color).tolist(),
        zorder=3,
    )
