"""The report of a regression with normal errors."""

from __future__ import annotations

import numpy as np

from ..algorithms.data.text import listing
from ..algorithms.models.model_fit import ModelFit
from ..algorithms.models.regression import AVERAGED_SITES, Regression
from ..algorithms.models.regression_checks import FitChecks
from ..algorithms.models.residual_curve import CURVE_SITES, ResidualCurve
from ..algorithms.models.selection import CLEARLY_BETTER
from ..algorithms.options import RegressionModel
from ..translation import tr
from . import regression_parts as shared
from .effect_sentences import effect_sentences
from .figures import maps, regression_figures
from .frame import Findings, Part, Picture, Statement, Table, number
from .wording import network_method, network_warnings, number_table


def regression_findings(result: Regression) -> Findings:
    """The models side by side, then the chosen one's coefficients, then the checks of its residuals."""
    parts = [*_comparison_parts(result), *_coefficient_parts(result), *_residual_parts(result)]
    if result.checks:
        parts.append(_checks(result, result.checks))
    parts += shared.collinearity_tables(result)
    warnings = [*network_warnings(result.weights), *result.warnings, *shared.collinearity_warnings(result)]
    return Findings(_summary(result), parts, warnings, _method(result), _references(result))


def _comparison_parts(result: Regression) -> list[Part]:
    if len(result.fits) == 1:
        return []
    how_chosen = tr(
        "Another spatial model replaces exponential errors only if its AIC is lower by {margin}, and Durbin's never "
        "does. Up to {count} sites, the exponential and Gaussian standard errors allow for the uncertain range and "
        "nugget.",
        margin=CLEARLY_BETTER,
        count=AVERAGED_SITES,
    )
    return [shared.comparison(result, [], how_chosen), shared.changes(result), shared.choosing_advice(result)]


def _coefficient_parts(result: Regression) -> list[Part]:
    title = tr("Coefficients: {model}", model=result.chosen.label)
    return [
        number_table(title, shared.coefficient_columns(result), _parameter_text(result)),
        *shared.turning_points(result),
        *(_impacts(result.design.terms[1:], fit) for fit in _fits_with_impacts(result)),
    ]


def _fits_with_impacts(result: Regression) -> list[ModelFit]:
    return [fit for fit in result.fits if fit.impacts is not None and fit.impacts.size]


def _residual_parts(result: Regression) -> list[Part]:
    residual_map = Picture(
        lambda: maps.value_map(result.design.sample, result.chosen.innovations, tr("Residual")),
        tr("What the model leaves unexplained, after its spatial part."),
        can_lead=False,
    )
    moran_note = tr(
        "With the moments for regression residuals. For a spatial model the test is conservative, since its "
        "parameter was fitted to the same residuals."
    )
    lagrange_table = Table(
        tr("Lagrange multiplier tests of the OLS fit"),
        (tr("Test"), tr("Statistic"), tr("Degrees of freedom"), "p"),
        [(test.name, test.statistic, test.degrees_of_freedom, test.p) for test in result.lagrange],
        tr("If only one robust test is significant, it points to the kind of model: lag, or error."),
    )
    splines = [_spline_picture(result, result.curve)] if result.curve else []
    moran_table = shared.moran_table(result, moran_note)
    return [*splines, shared.residual_picture(result), residual_map, moran_table, lagrange_table]


def _method(result: Regression) -> list[Statement]:
    model = tr(
        "{model} for {response}, by {method}",
        model=result.chosen.label,
        response=result.design.response_name,
        method=tr("restricted maximum likelihood") if result.chosen.restricted else tr("maximum likelihood"),
    )
    return [(tr("Model"), model), *shared.comparison_method(result), *network_method(result.weights)]


def _references(result: Regression) -> list[str]:
    references = ["keitt", "cliff", "anselin1996", "koenker", "jarque"]
    if result.curve:
        references.append("bjornstad")
    if _fits_with_impacts(result):
        references.append("lesage")
    return references


def _summary(result: Regression) -> str:
    sentences = effect_sentences(result)
    if result.chosen.impacts is not None:
        sentences += _spillover_sentences(result)
    sentences.append(shared.model_sentence(result))
    if result.leaves_autocorrelation:
        sentences.append(shared.autocorrelation_sentence(result))
    return " ".join(sentences)


def _spillover_sentences(result: Regression) -> list[str]:
    terms = result.spillover_terms()
    if terms:
        return [tr("The indirect impact, on other sites, is significant for {terms}.", terms=listing(terms, 6))]
    has_predictors = len(result.design.terms) > 1
    return [tr("No predictor has a significant indirect impact, on other sites.")] if has_predictors else []


def _parameter_text(result: Regression) -> str:
    fit = result.chosen
    if fit.spatial_parameter is None:
        return shared.likelihood_sentence(fit)
    if fit.practical_range is not None:
        nugget = tr("The nugget is {share:.0%} of the error variance.", share=fit.nugget_share or 0)
        return f"{shared.range_sentence(result, fit.practical_range)} {nugget}"
    value = number(fit.spatial_parameter)
    if fit.model == RegressionModel.RANDOM_BLOCKS:
        return tr("The correlation within a block is {value}.", value=value)
    return tr("ρ = {value}, with standard error {error}.", value=value, error=number(fit.spatial_error))


def _impacts(terms: tuple[str, ...], fit: ModelFit) -> Table:
    rows = [
        [term, *(f"{number(value)} ± {number(error)}" for value, error in column.reshape(2, 3).T)]
        for term, column in zip(terms, np.asarray(fit.impacts).T)
    ]
    note = tr(
        "The mean effect of one unit of a predictor at its own site, at all other sites, and both; ± standard errors "
        "by the delta method."
    )
    title = tr("Impacts in the Durbin model") if fit.model == RegressionModel.DURBIN else tr("Impacts in the lag model")
    return Table(title, (tr("Term"), tr("Direct"), tr("Indirect"), tr("Total")), rows, note)


def _spline_picture(result: Regression, curve: ResidualCurve) -> Picture:
    caption = [
        tr(
            "Spline correlogram of the OLS residuals, with {count:.3g} degrees of freedom.",
            count=curve.spline.degrees_of_freedom,
        )
    ]
    if curve.modelled is not None:
        caption.append(
            tr(
                "Over it, the correlation that the fitted model gives its errors. Residuals lie lower where the "
                "correlation reaches far, as the intercept and the predictors take up the broad pattern."
            )
        )
    if result.design.sample.n > CURVE_SITES:
        caption.append(tr("Drawn from {count:,} random sites.", count=CURVE_SITES))
    name = shared.short_name(result, result.chosen.model)
    return Picture(lambda: regression_figures.residual_spline(curve, name), " ".join(caption))


def _checks(result: Regression, checks: FitChecks) -> Table:
    meanings = (
        (checks.breusch_pagan, tr("The errors' spread changes with the predictors"), tr("No sign of uneven spread")),
        (checks.jarque_bera, tr("The errors are not normal"), tr("No sign that the errors are not normal")),
    )
    tests = [(test, fails if result.is_significant(test.p) else passes) for test, fails, passes in meanings if test]
    if result.chosen.model == RegressionModel.OLS:
        adjusted = checks.adjusted_r_squared
        note = tr("R² is {value}, and adjusted {adjusted}.", value=number(checks.r_squared), adjusted=number(adjusted))
    else:
        note = tr(
            "The squared correlation of fitted and observed values is {value}. This pseudo-R² does not compare models.",
            value=number(checks.r_squared),
        )
    if any(result.is_significant(test.p) for test, _ in tests):
        note += " " + tr(
            "The coefficients' p-values may be off. A logarithm, a squared term or another family often mends this."
        )
    header = tr("Test"), tr("Statistic"), tr("Degrees of freedom"), "p", tr("Meaning")
    rows = [(test.name, test.statistic, test.degrees_of_freedom, test.p, meaning) for test, meaning in tests]
    return Table(tr("Fit and errors: {model}", model=result.chosen.label), header, rows, note, (0, 4))
