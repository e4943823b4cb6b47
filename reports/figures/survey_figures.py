"""Figures for the plan of a survey."""

from __future__ import annotations

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator, PercentFormatter

from ...algorithms.lengths import amount_text
from ...algorithms.planning.grid_designs import PLOT_AREAS
from ...algorithms.planning.power import USUAL_POWER
from ...algorithms.planning.survey import SurveyPlan
from ...translation import tr
from .canvas import SERIES, guide, label, panels, styled

_MOST_TICKS = 7


def plot_size_name(area: int) -> str:
    """For one of the ``PLOT_AREAS``."""
    return tr("Plots as they are") if area == 1 else tr("{times} times the area", times=area)


@styled
def design_curves(plan: SurveyPlan) -> Figure:
    """The map's error and the test's power by spacing, with a line for each plot size."""
    figure, (error_axes, power_axes) = panels(2, height=2.7, sharex=True)
    spacings = [design.spacing for design in plan.designs]
    areas = PLOT_AREAS if plan.model.nugget else PLOT_AREAS[:1]
    for index, area in enumerate(areas):
        look = {"color": SERIES[index], "marker": "o", "markersize": 3.5, "label": plot_size_name(area)}
        error_axes.plot(spacings, [design.std_errors[index] for design in plan.designs], **look)
        power_axes.plot(spacings, [design.powers[index] for design in plan.designs], **look)
    guide(error_axes, plan.spread)
    guide(power_axes, USUAL_POWER)
    error_axes.set_ylim(0, 1.15 * max(plan.spread, plan.designs[-1].std_errors[0]))
    error_axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    power_axes.set(xscale="log", ylim=(0, 1.05))
    ticked = plan.designs[:: 1 + (len(spacings) - 1) // _MOST_TICKS]
    power_axes.set_xticks([design.spacing for design in ticked])
    power_axes.xaxis.set_minor_locator(NullLocator())
    power_axes.xaxis.set_major_formatter(
        FuncFormatter(lambda spacing, _: f"{amount_text(spacing)}\n{plan.extent.sites_at(spacing):,}")
    )
    power_axes.yaxis.set_major_formatter(PercentFormatter(1))
    label(error_axes, y=tr("Error of the map"))
    x_label = tr("Spacing in {unit}, over the number of sites", unit=plan.extent.places.unit)
    label(power_axes, x_label, tr("Chance of showing the pattern"))
    return figure
