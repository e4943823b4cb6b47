"""The regression's report."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...algorithms.data.text import listing
from ...algorithms.models.design import ModelFit
from ...algorithms.models.regression import AVERAGED_SITES, CLEARLY_BETTER, CORRELOGRAM_SITES, Regression
from ...algorithms.options import RegressionModel
from ...translation import tr
from ..figures import curves, maps
from .frame import Bullets, Findings, Part, Picture, Table, number, p_text
from .wording import network_method, network_warnings, number_table

_SHORT_NAMES = dict(
    zip(list(RegressionModel)[1:], ("OLS", tr("Lag"), "SAR", "CAR", tr("Exponential"), tr("Gaussian"), tr("Blocks")))
)


def regression_findings(result: Regression) -> Findings:
    design, chosen = result.design, result.chosen
    parts: list[Part] = [_comparison(result), _changes(result)] if len(result.fits) > 1 else []
    columns = {
        tr("Term"): np.array(design.terms, object),
        tr("Estimate"): chosen.estimates,
        tr("Standard error"): chosen.errors,
    }
    columns.update({"t" if chosen.freedom else "z": chosen.statistics, "p": chosen.p})
    parts.append(
        number_table(
            tr("Coefficients: {model}", model=chosen.model.label),
            columns,
            _parameter_text(chosen, design.sample.space.unit),
        )
    )
    parts += [
        _impacts(design.terms[1:], fit) for fit in result.fits if fit.impacts is not None and len(design.terms) > 1
    ]
    parts += [
        _residual_picture(result),
        Picture(
            lambda: maps.value_map(design.sample, chosen.innovations, tr("Residual")),
            tr("What the model leaves unexplained, after its spatial part."),
        ),
    ]
    parts.append(
        Table(
            tr("Moran's I of the residuals"),
            (tr("Model"), tr("Moran's I"), tr("Expected"), "z", "p"),
            [
                (_SHORT_NAMES[fit.model], moran.statistic, moran.expected, moran.z, moran.p)
                for fit, moran in zip(result.fits, result.morans)
            ],
            tr(
                "With the moments for regression residuals. For a spatial model the test is conservative, since its "
                "parameter was fitted to the same residuals."
            ),
        )
    )
    parts.append(
        Table(
            tr("Lagrange multiplier tests of the OLS fit"),
            (tr("Test"), tr("Statistic"), tr("Degrees of freedom"), "p"),
            [(test.name, test.statistic, test.freedom, test.p) for test in result.lagrange],
            tr("If only one robust test is significant, it points to the kind of model: lag, or error."),
        )
    )
    fitted_by = tr("restricted maximum likelihood") if chosen.restricted else tr("maximum likelihood")
    method = [
        (
            tr("Model"),
            tr(
                "{model} for {response}, by {method}",
                model=chosen.model.label,
                response=design.response_name,
                method=fitted_by,
            ),
        ),
        *network_method(result.weights),
    ]
    return Findings(
        _summary(result),
        parts,
        [*network_warnings(result.weights), *result.warnings],
        method,
        ["keitt", "cliff", "anselin1996"],
    )


def _summary(result: Regression) -> str:
    chosen, terms = result.chosen, result.design.terms
    significant = [term for term, p in zip(terms[1:], chosen.p[1:]) if p <= result.alpha]
    values = {"model": chosen.model.label, "response": result.design.response_name, "terms": listing(significant, 6)}
    if not result.compared:
        sentences = [tr("Model: {model}.", **values)]
    elif chosen.aic == min(fit.aic for fit in result.fits):
        sentences = [tr("The model with the lowest AIC is: {model}.", **values)]
    else:
        sentences = [tr("No model has a clearly lower AIC than this one: {model}.", **values)]
    if significant:
        sentences.append(tr("In it, “{response}” is significantly related to {terms}.", **values))
    elif len(terms) > 1:
        sentences.append(tr("In it, no predictor is significantly related to “{response}”.", **values))
    if changed := [term for term, models in result.changed_conclusions().items() if chosen.model in models]:
        sentences.append(
            tr("Ignoring autocorrelation would change the conclusion for {terms}.", terms=listing(changed, 6))
        )
    if result.residual_moran.p <= result.alpha:
        sentences.append(
            tr(
                "Its residuals are still autocorrelated ({p}), so its tests are not reliable.",
                p=p_text(result.residual_moran.p),
            )
        )
    return " ".join(sentences)


def _comparison(result: Regression) -> Table:
    fits = result.fits

    def cell(fit: ModelFit, term: int) -> str:
        stars = "**" if fit.p[term] <= result.alpha / 5 else "*" if fit.p[term] <= result.alpha else ""
        return f"{number(float(f'{fit.estimates[term]:.3g}'))}{stars}\n± {number(float(f'{fit.errors[term]:.2g}'))}"

    rows: list[list[object]] = [
        [term, *(cell(fit, index) for fit in fits)] for index, term in enumerate(result.design.terms)
    ]
    ratios = [result.likelihood_ratio(fit) for fit in fits]
    rows.append([tr("Spatial parameter"), *(fit.spatial_parameter for fit in fits)])
    # A restricted likelihood is on another scale, so OLS's must not stand beside it.
    comparable = [fit.restricted == result.chosen.restricted for fit in fits]
    rows.append(
        [
            tr("Log-likelihood"),
            *(f"{fit.log_likelihood:.2f}".replace("-", "−") if shown else None for fit, shown in zip(fits, comparable)),
        ]
    )
    rows.append(
        ["AIC", *(f"{fit.aic:.2f}".replace("-", "−") if shown else None for fit, shown in zip(fits, comparable))]
    )
    rows.append([tr("Likelihood ratio"), None, *(ratio for ratio, _ in ratios[1:])])
    rows.append([tr("Its p"), *(p for _, p in ratios)])
    note = tr(
        "Estimate ± standard error; * p ≤ {alpha:g}, ** p ≤ {small:g}. The likelihood ratio is against OLS.",
        alpha=result.alpha,
        small=result.alpha / 5,
    )
    if result.compared:
        note += " " + tr(
            "Another spatial model replaces exponential errors only if its AIC is lower by {margin}. Up to {count} "
            "sites, the exponential and Gaussian standard errors allow for the uncertain range and nugget.",
            margin=CLEARLY_BETTER,
            count=AVERAGED_SITES,
        )
    return Table(tr("The models side by side"), ["", *(_SHORT_NAMES[fit.model] for fit in fits)], rows, note)


def _changes(result: Regression) -> Bullets:
    items, by_ols = [], dict(zip(result.design.terms, result.fits[0].p <= result.alpha))
    for term, models in result.changed_conclusions().items():
        values = {"term": term, "models": ", ".join(_SHORT_NAMES[model] for model in models)}
        if by_ols[term]:
            items.append(
                tr("“{term}” is significant by OLS, but not, or not with the same sign, by: {models}.", **values)
            )
        else:
            items.append(tr("“{term}” is not significant by OLS, but is by: {models}.", **values))
    return Bullets(tr("Conclusions that change"), items or [tr("None: the models agree on which predictors matter.")])


def _parameter_text(fit: ModelFit, unit: str) -> str:
    if fit.spatial_parameter is None:
        return tr("Log-likelihood {likelihood:.2f}, AIC {aic:.2f}.", likelihood=fit.log_likelihood, aic=fit.aic)
    value = number(fit.spatial_parameter)
    if fit.model == RegressionModel.RANDOM_BLOCKS:
        return tr("The correlation within a block is {value}.", value=value)
    if fit.freedom is None:
        return tr("ρ = {value}, with standard error {error}.", value=value, error=number(fit.spatial_error))
    return tr(
        "Range ρ = {value} {unit}; the nugget is {share:.0%} of the error variance.",
        value=value,
        unit=unit,
        share=fit.nugget_share or 0,
    )


def _impacts(terms: tuple[str, ...], fit: ModelFit) -> Table:
    rows = [
        [term, *(f"{number(value)} ± {number(error)}" for value, error in column.reshape(2, 3).T)]
        for term, column in zip(terms, np.asarray(fit.impacts).T)
    ]
    note = tr(
        "The mean effect of one unit of a predictor at its own site, at all other sites, and both; ± standard errors "
        "by the delta method."
    )
    return Table(tr("Impacts in the lag model"), (tr("Term"), tr("Direct"), tr("Indirect"), tr("Total")), rows, note)


def _residual_picture(result: Regression) -> Picture:
    lines = [
        replace(
            curves.lines_of(found.table, found.moran.statistic, found.moran.significant)[0],
            name=_SHORT_NAMES[fit.model],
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
