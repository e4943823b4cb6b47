"""What the reports of all families of regression share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.data.text import listing
from ..algorithms.lengths import length_text
from ..algorithms.models.model_fit import ModelFit
from ..algorithms.models.regression import CORRELOGRAM_SITES, STRONG_EVIDENCE, Regression, TurningPoint
from ..algorithms.models.regression_checks import HIGH_CONDITION_NUMBER, HIGH_INFLATION
from ..algorithms.models.selection import Choice
from ..algorithms.options import RegressionModel
from ..algorithms.phrases import phrased
from ..translation import tr
from .citing import within_sentence
from .figures import curves
from .frame import Bullets, Picture, Statement, Table, number, p_text

_SHORT_NAMES = {
    RegressionModel.LAG: tr("Lag"),
    RegressionModel.SAR: tr("Error (SAR)"),
    RegressionModel.CAR: "CAR",
    RegressionModel.EXPONENTIAL: tr("Exponential"),
    RegressionModel.GAUSSIAN: tr("Gaussian"),
    RegressionModel.RANDOM_BLOCKS: tr("Blocks"),
    RegressionModel.DURBIN: "Durbin",
}


def short_name(result: Regression, model: RegressionModel = RegressionModel.OLS) -> str:
    """For a column's header or a legend."""
    return _SHORT_NAMES.get(model, "GLM" if result.design.counts else "OLS")


def model_sentence(result: Regression) -> str:
    """Which model is reported, and why."""
    model = result.chosen.label
    sentences = {
        Choice.ASKED_FOR: tr("Model: {model}.", model=model),
        Choice.LOWEST_AIC: tr("Model: {model}, which has the lowest AIC.", model=model),
        Choice.NONE_CLEARLY_BETTER: tr("Model: {model}; no other has a clearly lower AIC.", model=model),
        Choice.DURBIN_PASSED_OVER: tr(
            "Model: {model}. The Durbin model has the lowest AIC; run it if the neighbors' predictors could matter.",
            model=model,
        ),
        Choice.UNRELIABLE_PASSED_OVER: tr(
            "Model: {model}. One with a lower AIC could not be fitted reliably.", model=model
        ),
    }
    return sentences[result.choice]


def autocorrelation_sentence(result: Regression) -> str:
    """For a model that leaves autocorrelation in its residuals."""
    return tr(
        "The residuals are still autocorrelated ({p}), so the tests are not reliable.",
        p=p_text(result.residual_moran.p),
    )


def likelihood_sentence(fit: ModelFit) -> str:
    """The log-likelihood and the AIC."""
    return tr("Log-likelihood {value}, AIC {aic}.", value=_fixed(fit.log_likelihood), aic=_fixed(fit.aic))


def range_sentence(result: Regression, practical_range: float) -> str:
    """States a practical range, and what it means."""
    return tr(
        "The range is {length}: at that distance the spatial correlation has fallen to 5%.",
        length=length_text(practical_range, result.design.sample.space.unit),
    )


def comparison(result: Regression, spatial_rows: Sequence[Sequence[object]], how_chosen: str) -> Table:
    """A column for each model. ``spatial_rows`` are the family's own."""
    rows = [*_estimate_rows(result), *_parameter_rows(result), *spatial_rows, *_likelihood_rows(result)]
    note = tr(
        "Estimate ± standard error; * p ≤ {alpha:g}, ** p ≤ {small:g}. The likelihood ratio is against {plain}.",
        alpha=result.alpha,
        small=result.alpha / STRONG_EVIDENCE,
        plain=short_name(result),
    )
    header = ["", *(short_name(result, fit.model) for fit in result.fits)]
    return Table(tr("The models side by side"), header, rows, f"{note} {how_chosen}" if result.compared else note)


def _estimate_rows(result: Regression) -> list[Sequence[object]]:
    terms = max(map(result.terms_of, result.fits), key=len)
    return [[term, *(_estimate_cell(result, fit, index) for fit in result.fits)] for index, term in enumerate(terms)]


def _estimate_cell(result: Regression, fit: ModelFit, term: int) -> str | None:
    if term >= len(fit.estimates) or np.isnan(fit.estimates[term]):
        return None
    stars = "*" * (result.is_significant(fit.p[term]) + result.is_strongly_significant(fit.p[term]))
    estimate = number(float(f"{fit.estimates[term]:.3g}"))
    error = number(float(f"{fit.errors[term]:.2g}"))
    return f"{estimate}{stars}\n± {error}"


def _parameter_rows(result: Regression) -> list[Sequence[object]]:
    """A model of distance shows its practical range, and not its scale parameter."""
    ranges = [fit.practical_range for fit in result.fits]
    others = [None if fit.practical_range else fit.spatial_parameter for fit in result.fits]
    named = {tr("Spatial parameter"): others, tr("Range ({unit})", unit=result.design.sample.space.unit): ranges}
    return [[name, *values] for name, values in named.items() if any(value is not None for value in values)]


def _likelihood_rows(result: Regression) -> list[Sequence[object]]:
    def cell(fit: ModelFit, value: float) -> str | None:
        """A restricted likelihood is on another scale, so OLS's must not stand beside it."""
        return _fixed(value) if fit.restricted == result.chosen.restricted else None

    ratios = [result.likelihood_ratio(fit) for fit in result.fits]
    return [
        [tr("Log-likelihood"), *(cell(fit, fit.log_likelihood) for fit in result.fits)],
        ["AIC", *(cell(fit, fit.aic) for fit in result.fits)],
        [tr("Likelihood ratio"), None, *(ratio for ratio, _ in ratios[1:])],
        [tr("Its p"), *(p for _, p in ratios)],
    ]


def changes(result: Regression) -> Bullets:
    """The terms on which the models disagree."""
    items = []
    by_plain = result.significant_terms(result.fits[0])
    for term, models in result.changed_conclusions().items():
        names = ", ".join(short_name(result, model) for model in models)
        values = {"term": term, "models": names, "plain": short_name(result)}
        if term in by_plain:
            items.append(
                tr("“{term}” is significant by {plain}, but not, or not with the same sign, by: {models}.", **values)
            )
        else:
            items.append(tr("“{term}” is not significant by {plain}, but is by: {models}.", **values))
    return Bullets(tr("Conclusions that change"), items or [tr("None: the models agree on which predictors matter.")])


def choosing_advice(result: Regression) -> Bullets:
    """After Keitt et al.'s (2002) discussion."""
    items = [
        tr(
            "Let the process choose the model, not AIC alone: ask what makes near sites alike. Models that tell "
            "different stories can fit almost equally well."
        ),
        tr("Patchy causes that were not measured: the CAR, exponential or Gaussian field.")
        if result.design.counts
        else tr(
            "Patchy causes that were not measured: spatial error (SAR), CAR, exponential or Gaussian errors. A "
            "response that itself spreads, as by dispersal or contagion: the lag model. Predictors that act on the "
            "neighbors too: Durbin."
        ),
        tr(
            "Where a predictor varies on the same scale as the errors, no model can tell its effect from theirs. Trust "
            "the conclusions on which all plausible models agree."
        ),
    ]
    return Bullets(tr("Which model?"), items)


def coefficient_columns(result: Regression) -> dict[str, Array]:
    """The chosen model's, under their headers."""
    chosen = result.chosen
    return {
        tr("Term"): np.array(result.terms_of(chosen), object),
        tr("Estimate"): chosen.estimates,
        tr("Standard error"): chosen.errors,
        "t" if chosen.degrees_of_freedom else "z": chosen.statistics,
        "p": chosen.p,
    }


def turning_points(result: Regression) -> list[Bullets]:
    """Where each significant curve turns, if there are any."""
    items = [turning_sentence(point) for point in result.turning_points()]
    return [Bullets(tr("Curved relations"), items)] if items else []


def turning_sentence(point: TurningPoint) -> str:
    """The shape of one curved relation."""
    values = {"name": point.term, "value": number(point.value)}
    if not point.is_within_data:
        return tr("The relation with “{name}” bends, but does not turn within the data.", **values)
    if point.is_peak:
        return tr("The fitted curve is highest where “{name}” is about {value}.", **values)
    return tr("The fitted curve is lowest where “{name}” is about {value}.", **values)


def collinearity_tables(result: Regression) -> list[Table]:
    """None with fewer than two predictors."""
    terms = result.design.terms[1:]
    found = result.collinearity
    note = tr(
        "The factor says how much the other predictors inflate the variance of a term's estimate; over {most} is high. "
        "The condition number, with the intercept, is {condition}; over {most_condition} is high.",
        most_condition=HIGH_CONDITION_NUMBER,
        most=HIGH_INFLATION,
        condition=number(found.condition_number),
    )
    header = tr("Term"), tr("Variance inflation factor")
    return [Table(tr("Collinearity"), header, list(zip(terms, found.inflation)), note)] if len(terms) > 1 else []


def collinearity_warnings(result: Regression) -> list[str]:
    """Names the terms whose effects are hard to tell apart."""
    terms = result.collinear_terms()
    warning = tr(
        "Nearly collinear with other predictors: {terms}. Their separate effects are hard to tell, so one may matter "
        "though it is not significant. Try the model with fewer of them.",
        terms=listing(terms, 6),
    )
    return [warning] if terms else []


def moran_table(result: Regression, note: str) -> Table:
    """A row for each model."""
    rows = [
        (short_name(result, fit.model), moran.statistic, moran.expected, moran.z, moran.p)
        for fit, moran in zip(result.fits, result.morans)
    ]
    return Table(tr("Moran's I of the residuals"), (tr("Model"), tr("Moran's I"), tr("Expected"), "z", "p"), rows, note)


def residual_picture(result: Regression) -> Picture:
    """Correlograms of the residuals, without the spatial model and with it."""
    lines = [
        replace(
            curves.lines_of(found.table, found.moran.statistic, found.moran.significant)[0],
            name=short_name(result, fit.model),
        )
        for fit, found in zip((result.fits[0], result.chosen), result.correlograms)
    ]
    caption = tr("Correlogram of the residuals. Its tests are approximate, as they take the residuals for data.")
    if result.design.sample.n > CORRELOGRAM_SITES:
        caption += " " + tr("Drawn from {count:,} random sites.", count=CORRELOGRAM_SITES)
    x_label = curves.distance_label(result.design.sample.space.unit)
    return Picture(
        lambda: curves.correlograms([curves.Panel(tr("Moran's I of the residuals"), 0, lines)], x_label), caption
    )


def _fixed(value: float) -> str:
    return f"{value:.2f}".replace("-", "−")


def comparison_method(result: Regression) -> list[Statement]:
    """The method's row on the models that were fitted, if there were several."""
    labels = [fit.label for fit in result.fits]
    phrase = "; ".join(map(within_sentence, labels))
    return [(tr("Models compared"), phrased("; ".join(labels), phrase))] if result.compared else []
