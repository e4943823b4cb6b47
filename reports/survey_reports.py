"""The report on the plan of a survey."""

from __future__ import annotations

import math

from ..algorithms.distances.reference import Ruler
from ..algorithms.lengths import amount_text, length_text
from ..algorithms.planning.grid_designs import PLOT_AREAS
from ..algorithms.planning.survey import LEAST_PILOT_SITES, SUMMED_SITES, SurveyPlan
from ..algorithms.planning.survey_mean import CONFIDENCE, MeanInterval, SurveyMean
from ..translation import tr, trn
from .figures import maps, survey_figures
from .frame import Findings, Part, Picture, Statement, Table, number
from .wording import distance_method


def survey_findings(plan: SurveyPlan, ruler: Ruler) -> Findings:
    """What the pilot is worth and its mean, then how far apart to put the plots of the survey proper."""
    sentences = [*_pilot_sentences(plan), _independence_sentence(plan, ruler.unit), _grid_sentence(plan, ruler.unit)]
    caption = tr(
        "What a square grid would give. The upper dotted line is the error of knowing only the mean; the lower is 4 "
        "times in 5."
    )
    parts: list[Part] = [Picture(lambda: survey_figures.design_curves(plan), caption), _design_table(plan, ruler.unit)]
    if plan.pilot_mean:
        parts.append(_mean_table(plan.pilot_mean))
    pilot = plan.pilot
    if pilot and pilot.names:
        parts.append(
            Picture(
                lambda: maps.value_map(pilot, pilot.values[0], pilot.names[0]),
                tr("The pilot's values."),
                can_lead=False,
            )
        )
    warnings = [*ruler.warnings, *plan.warnings, *_warnings(plan)]
    references = ["legendre", "cressie", "cliff", "mcbratney", "bellehumeur"]
    return Findings(" ".join(filter(None, sentences)), parts, warnings, _method(plan, ruler), references)


def _pilot_sentences(plan: SurveyPlan) -> list[str]:
    sentences = _mean_sentences(plan.pilot_mean, plan.pilot.names[0]) if plan.pilot and plan.pilot_mean else []
    return [*sentences, _wider_region_sentence(plan)]


def _mean_sentences(mean: SurveyMean, name: str) -> list[str]:
    if mean.is_known:
        return [
            tr(
                "With each district weighted by its area, the mean of “{name}” is {mean}; unweighted, {plain}.",
                name=name,
                mean=number(mean.area.estimate),
                plain=number(mean.plain),
            )
        ]
    if mean.crowding_sign:
        return [_preferential_text(mean, name)]
    sentences = [tr("The mean of “{name}” over the area is {mean}.", name=name, mean=_interval_text(mean.area))]
    if mean.plain_misleads:
        plain = _to_precision(mean.plain, mean.area.width)
        sentences.append(tr("The plain average, {plain}, gives crowded sites too much weight.", plain=plain))
    return sentences


def _wider_region_sentence(plan: SurveyPlan) -> str:
    """Both of its figures rest on the sill, so it needs a pilot that shows one."""
    if not (plan.pilot and plan.effective_n and plan.independent_spacing) or plan.is_range_beyond_pilot:
        return ""
    worth = trn(
        "For the mean of a wider region like this one, the {n:,} sites are worth about {count:,} independent site",
        "For the mean of a wider region like this one, the {n:,} sites are worth about {count:,} independent ones",
        round(plan.effective_n),
        n=plan.pilot.n,
    )
    mean = plan.pilot_mean
    if mean and mean.is_region_less_certain and not mean.crowding_sign:
        return tr("{worth}, so that mean is less sure: {mean}.", worth=worth, mean=_interval_text(mean.region))
    return f"{worth}."


def _preferential_text(mean: SurveyMean, name: str) -> str:
    area = mean.area
    favours_high = mean.crowding_sign > 0
    level = tr("high") if favours_high else tr("low")
    amounts = {
        "plain": mean.plain,
        "estimate": area.estimate,
        "lower": area.model_limits[0],
        "upper": area.model_limits[1],
    }
    weighted = tr(
        "The sites crowd into the {level} values, so their plain average, {plain}, is too {level}. Weighted for that, "
        "the mean of “{name}” over the area is {estimate}. If sites were only added around values already measured, "
        "its {confidence:.0%} interval is {lower} to {upper}.",
        level=level,
        name=name,
        confidence=CONFIDENCE,
        **{key: _to_precision(amount, area.width) for key, amount in amounts.items()},
    )
    how_far = _far_limit_text(area, favours_high)
    return tr(
        "{weighted} If they were put where values looked {level}, it could be {how_far}.",
        weighted=weighted,
        level=level,
        how_far=how_far,
    )


def _far_limit_text(area: MeanInterval, favours_high: bool) -> str:
    if area.is_open:
        side = tr("lower") if favours_high else tr("higher")
        return tr("{side}, by more than these sites can tell", side=side)
    if favours_high:
        return tr("as low as {limit}", limit=_to_precision(area.lower, area.width))
    return tr("as high as {limit}", limit=_to_precision(area.upper, area.width))


def _interval_text(mean: MeanInterval) -> str:
    return tr(
        "{estimate} ({confidence:.0%} interval {lower} to {upper})",
        estimate=_to_precision(mean.estimate, mean.width),
        confidence=CONFIDENCE,
        lower=_to_precision(mean.lower, mean.width),
        upper=_to_precision(mean.upper, mean.width),
    )


def _mean_table(mean: SurveyMean) -> Table:
    rows = [
        (tr("The study area"), mean.area.estimate, mean.area.lower, mean.area.upper),
        (tr("A wider region that varies in the same way"), mean.region.estimate, mean.region.lower, mean.region.upper),
        (tr("The plain average of the sites"), mean.plain, None, None),
    ]
    note = tr(
        "The limits are those of a {confidence:.0%} interval. The region's mean is by generalised least squares. The "
        "area's also takes in the patches that the sites show within it.",
        confidence=CONFIDENCE,
    )
    return Table(tr("Means"), (tr("Of"), tr("Mean"), tr("Lower"), tr("Upper")), rows, note)


def _to_precision(value: float, width: float) -> str:
    """To about a hundredth of an interval's width."""
    decimals = 2 - round(math.log10(width))
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}".replace("-", "−")


def _independence_sentence(plan: SurveyPlan, unit: str) -> str:
    spacing = plan.independent_spacing
    if spacing is None and plan.is_fitted and plan.pilot:
        return tr(
            "The pilot shows no dependence, so its {n:,} sites count as independent, and a map would be no better than "
            "the mean. To look for a finer pattern, add sites much closer than their usual {spacing}.",
            n=plan.pilot.n,
            spacing=length_text(plan.pilot.space.spacing or plan.extent.spacing_for(plan.pilot.n), unit),
        )
    if spacing is None:
        return tr("The variogram is all nugget: plots are independent at any spacing, and there is no pattern to map.")
    if plan.is_range_beyond_pilot:
        return tr(
            "Values still grow more unlike at half the pilot's length, so it cannot show at what spacing plots become "
            "independent, nor what it is worth for a wider region."
        )
    if plan.model.ratio == 1:
        return tr("Plots {spacing} or more apart are practically independent.", spacing=length_text(spacing, unit))
    return tr(
        "Plots are practically independent from {along} apart along {axis:.0f}°, and from {across} across it.",
        along=length_text(spacing, unit),
        axis=plan.model.axis,
        across=length_text(spacing / plan.model.ratio, unit),
    )


def _grid_sentence(plan: SurveyPlan, unit: str) -> str:
    if plan.independent_spacing is None:
        return ""
    design = plan.sufficient_design
    if design is None:
        return tr(
            "None of these grids would show the pattern 4 times in 5, not even plots {spacing} apart.",
            spacing=length_text(plan.designs[0].spacing, unit),
        )
    return tr(
        "About {sites:,} plots, {spacing} apart, would show the pattern at least 4 times in 5. A map from them would "
        "have a typical error of {error}, against {spread} for the mean alone.",
        sites=design.sites,
        spacing=length_text(design.spacing, unit),
        error=amount_text(design.std_errors[0]),
        spread=amount_text(plan.spread),
    )


def _design_table(plan: SurveyPlan, unit: str) -> Table:
    header = [tr("Spacing ({unit})", unit=unit), tr("Sites"), tr("Map's error"), tr("Power")]
    for area in PLOT_AREAS[1:]:
        header += [tr("Error, plots × {times}", times=area), tr("Power, plots × {times}", times=area)]
    rows = []
    for design in plan.designs:
        row: list[object] = [design.spacing, design.sites]
        for error, power in zip(design.std_errors, design.powers):
            row += [amount_text(error), "–" if math.isnan(power) else f"{power:.0%}"]
        rows.append(row)
    note = tr(
        "The error is that of kriging the value of one plot, away from the edge. The power is the chance that Moran's "
        "I, with its default settings, finds clustering. Plots of 4 or 16 times the area, or so many pooled cores, "
        "average out the nugget. They gain less than this if some of it is error of measurement."
    )
    return Table(tr("Grids"), header, rows, note, text_columns=())


def _warnings(plan: SurveyPlan) -> list[str]:
    warnings = []
    if plan.pilot_mean and plan.pilot_mean.crowding_sign:
        warnings.append(
            tr(
                "The sampling looks preferential. Weights undo only part of that, so the mean's interval was stretched "
                "away from the plain average. Only sites placed without regard to the values can settle the mean."
            )
        )
    if plan.is_range_beyond_pilot:
        warnings.append(
            tr(
                "The variogram's sill is extrapolated. So are EFFECTIVE_N, INDEPENDENT_SPACING and the wider region's "
                "MEAN: do not rely on them. The area's mean and the grids do not need the sill."
            )
        )
    if plan.is_pilot_skewed:
        warnings.append(
            tr(
                "The values are strongly skewed. A pilot may miss the rare extreme ones, so the true mean lies beyond "
                "the interval, on their side, more often than it says. For the spacing, also try their logarithms."
            )
        )
    if plan.is_pilot_small:
        warnings.append(
            tr(
                "A variogram from fewer than {least} sites is rough, and so is this plan. Try it with half and with "
                "twice the range.",
                least=LEAST_PILOT_SITES,
            )
        )
    if plan.pilot and plan.pilot.n > SUMMED_SITES:
        warnings.append(tr("The effective sample size comes from {count:,} random sites.", count=SUMMED_SITES))
    return warnings


def _method(plan: SurveyPlan, ruler: Ruler) -> list[Statement]:
    extent = tr(
        "{source}; about {length} by {width}",
        source=tr("The polygons") if plan.extent.is_given else tr("The convex hull of the sites"),
        length=length_text(plan.extent.length, ruler.unit),
        width=length_text(plan.extent.width, ruler.unit),
    )
    method = [
        distance_method(ruler),
        (tr("Study area"), extent),
        (tr("Variogram, as fitted") if plan.is_fitted else tr("Variogram, as given"), plan.model.describe(ruler.unit)),
    ]
    if plan.pilot:
        method.insert(0, (tr("Sites used"), plan.pilot.description))
    if plan.pilot_mean:
        method.append((tr("Mean"), _mean_method(plan.pilot_mean)))
    return method


def _mean_method(mean: SurveyMean) -> str:
    if mean.takes_model_as_true:
        return tr("Generalised least squares, taking the variogram as true")
    how = tr("Generalised least squares, averaged over the ranges and nuggets that the data allow")
    return tr("{how}, on the means of {cells:,} cells", how=how, cells=mean.cells) if mean.cells else how
