"""The report of a regression of counts or presence."""

from __future__ import annotations

import numpy as np

from ..algorithms.data.place_names import PlaceNames
from ..algorithms.data.text import listing
from ..algorithms.lengths import amount_text
from ..algorithms.models.count_regression import CountRegression
from ..algorithms.models.effects import usual_steps
from ..algorithms.models.raised_risk import raised_areas
from ..algorithms.models.selection import CLEARLY_BETTER
from ..algorithms.options import Family, RegressionModel
from ..translation import tr
from . import regression_parts as shared
from .effect_sentences import effect_sentences, interval_level
from .figures import maps, regression_figures
from .frame import Findings, Part, Picture, Table, number, p_text
from .raised_risk_reports import raised_risk_sentences, raised_risk_tables
from .risk_classes import risk_classes
from .wording import network_method, network_warnings, number_table

_DRAWN_RATIOS = 30


def count_findings(result: CountRegression, names: PlaceNames | None = None) -> Findings:
    """The predictors' effects and the maps, then the models side by side, the coefficients and the checks."""
    names = names or PlaceNames(result.design.sample)
    parts: list[Part] = [*_ratio_parts(result), *shared.turning_points(result), _risk_map(result)]
    areas = raised_areas(result)
    parts += raised_risk_tables(result, areas, names)
    if result.chosen.field_variance:
        parts.append(_field_map(result))
    if len(result.fits) > 1:
        parts += [_comparison(result), shared.changes(result), shared.choosing_advice(result)]
    title = tr("Coefficients: {model}", model=result.chosen.label)
    parts.append(number_table(title, shared.coefficient_columns(result), _parameter_text(result)))
    parts += _residual_parts(result)
    parts += shared.collinearity_tables(result)
    warnings = [*network_warnings(result.weights), *result.warnings, *shared.collinearity_warnings(result)]
    method = [*_method(result), *network_method(result.weights)]
    summary = _summary(result, raised_risk_sentences(result, areas, names))
    return Findings(summary, parts, warnings, method, _references(result))


def _field_map(result: CountRegression) -> Picture:
    return Picture(
        lambda: maps.value_map(result.design.sample, result.chosen.smoothing.field, _link_name(result)),
        tr("The random field alone: red where the risk is higher than the predictors explain, blue where lower."),
    )


def _residual_parts(result: CountRegression) -> list[Part]:
    note = tr(
        "Of the GLM's Pearson residuals. With a field, of each site's error when it is predicted from the "
        "others, against what that model leads one to expect. The tests are approximate."
    )
    return [shared.residual_picture(result), shared.moran_table(result, note)]


def _references(result: CountRegression) -> list[str]:
    references = ["keitt", "cliff", "mccullagh"]
    if len(result.fits) > 1:
        references += ["diggle", "kristensen"]
    if result.by_propagation:
        references.append("rasmussen")
    return references


def _summary(result: CountRegression, where_raised: list[str]) -> str:
    chosen = result.chosen
    terms = result.design.terms
    sentences = effect_sentences(result)
    unsettled = [term for term, estimate in zip(terms[1:], chosen.estimates[1:]) if np.isnan(estimate)]
    if unsettled:
        sentences.append(
            tr("Because of separation, the effect of {terms} cannot be estimated.", terms=listing(unsettled, 6))
        )
    sentences += [*where_raised, shared.model_sentence(result), *_field_sentences(result)]
    if chosen.warnings:
        return " ".join([*sentences, tr("The fit did not settle, so its figures are not reliable.")])
    if chosen.is_variance_on_bound and result.significant_terms(chosen):
        sentences.append(tr("The field's variance is at its limit, so the ratios' direction is surer than their size."))
    if result.dispersion and result.ignores_overdispersion:
        sentences.append(
            tr(
                "The counts vary more than this model allows ({p}), so its intervals are too narrow. Choose a spatial "
                "model with a nugget.",
                p=p_text(result.dispersion.p),
            )
        )
    if result.leaves_autocorrelation:
        sentences.append(shared.autocorrelation_sentence(result))
    return " ".join(sentences)


def _field_sentences(result: CountRegression) -> list[str]:
    chosen = result.chosen
    if chosen.p_field is None:
        if len(result.fits) == 1:
            return []
        if any(fit.field_variance for fit in result.fits):
            return [tr("No spatial field clearly improves on it.")]
        return [tr("Every spatial field that was tried has a variance of 0.")]
    effects = tr("The blocks' effect") if chosen.model == RegressionModel.RANDOM_BLOCKS else tr("The spatial field")
    values = {"effects": effects, "p": p_text(chosen.p_field)}
    if not chosen.field_variance:
        return [tr("{effects} has a variance of 0: it explains nothing, and the fit is the same without it.", **values)]
    if result.is_significant(chosen.p_field):
        return [tr("{effects} clearly improves the fit ({p}).", **values)]
    return [tr("{effects} does not clearly improve the fit ({p}).", **values)]


def _terms_with_ratios(result: CountRegression) -> list[int]:
    """A curved relation has no single ratio."""
    curved = {term for square in result.design.squares for term in (square.linear, square.squared)}
    estimates = result.chosen.estimates
    return [term for term in range(1, len(estimates)) if term not in curved and np.isfinite(estimates[term])]


def _ratio_parts(result: CountRegression) -> list[Part]:
    terms = _terms_with_ratios(result)
    if not terms:
        return []
    names = result.design.terms
    steps = usual_steps(result.design)
    level = interval_level(result)
    fits = [result.chosen] if result.chosen is result.fits[0] else [result.chosen, result.fits[0]]
    ratios = [result.ratios(fit, steps)[:, terms] for fit in fits]
    kind = tr("Rate ratio") if result.counts.family == Family.POISSON else tr("Odds ratio")
    rows = [
        (names[term], amount_text(steps[term]), *ends, result.chosen.p[term]) for term, ends in zip(terms, ratios[0].T)
    ]
    header = (
        tr("Term"),
        tr("Higher by"),
        kind,
        tr("Lower {level} limit", level=level),
        tr("Upper {level} limit", level=level),
        "p",
    )
    note = tr("Between sites that are alike in the other predictors, and in any field. A ratio of 1 is no effect.")
    labels = [
        names[term] if result.design.is_dummy(term) else f"{names[term]} (+{amount_text(steps[term])})"
        for term in terms
    ]
    series = [(shared.short_name(result, fit.model), each[:, :_DRAWN_RATIOS]) for fit, each in zip(fits, ratios)]
    caption = tr("The ratios with their {level} intervals.", level=level)
    if len(terms) > _DRAWN_RATIOS:
        caption += " " + tr("Only the first {count} are drawn.", count=_DRAWN_RATIOS)
    return [
        Table(tr("Effects of the predictors"), header, rows, note),
        Picture(lambda: regression_figures.ratio_intervals(labels[:_DRAWN_RATIOS], series, kind), caption),
    ]


def _risk_map(result: CountRegression) -> Picture:
    design = result.design
    values = {"name": design.response_name, "exposure": design.exposure_name}
    if result.counts.family == Family.BINOMIAL:
        caption = tr("Smoothed risk: the probability of “{name}” under the model.", **values)
    elif design.exposure_name:
        caption = tr("Smoothed risk: the rate of “{name}” per “{exposure}” under the model.", **values)
    else:
        caption = tr("Smoothed risk: the mean count of “{name}” under the model.", **values)
    if design.strata:
        caption += " " + tr("It is standardised for {names}.", names=listing(design.strata))
    caption += " " + tr("Red is above the overall level, and blue below. The colours are estimates, not tests.")
    return Picture(lambda: maps.class_map(design.sample, *risk_classes(result)), caption)


def _comparison(result: CountRegression) -> Table:
    rows: list[list[object]] = [
        [tr("Variance of the field"), None, *(fit.field_variance for fit in result.fits[1:])],
        [tr("p of the field"), *(fit.p_field for fit in result.fits)],
    ]
    if result.fits[-1].nugget_variance is not None:
        rows.append([tr("Variance of the nugget"), *(fit.nugget_variance for fit in result.fits)])
    how_chosen = tr(
        "Another model replaces the exponential field, or on a large layer the CAR field, only if its AIC is lower by "
        "{margin}. The standard errors are widened for the uncertain variances and range.",
        margin=CLEARLY_BETTER,
    )
    return shared.comparison(result, rows, how_chosen)


def _parameter_text(result: CountRegression) -> str:
    chosen = result.chosen
    sentences = [tr("On the scale of the {link}.", link=_link_name(result))]
    if chosen.field_variance:
        sentences.append(tr("The random field has variance {value}.", value=number(chosen.field_variance)))
    if chosen.is_variance_on_bound:
        sentences.append(tr("That is as high as the search goes."))
    if chosen.practical_range is not None:
        sentences.append(shared.range_sentence(result, chosen.practical_range))
    elif chosen.spatial_parameter is not None:
        sentences.append(tr("ρ = {value}.", value=number(chosen.spatial_parameter)))
    if chosen.is_shape_on_bound:
        sentences.append(tr("That is at the end of the search, so the data do not settle it."))
    if chosen.nugget_variance is not None:
        sentences.append(tr("The nugget has variance {value}.", value=number(chosen.nugget_variance)))
    if result.dispersion:
        sentences.append(
            tr(
                "Around the plain GLM, the counts have {ratio} times the variance that it allows ({p}).",
                ratio=amount_text(result.dispersion.ratio),
                p=p_text(result.dispersion.p),
            )
        )
    sentences.append(shared.likelihood_sentence(chosen))
    return " ".join(sentences)


def _method(result: CountRegression) -> list[tuple[str, str]]:
    design = result.design
    chosen = result.chosen
    if chosen is result.fits[0]:
        how = tr("maximum likelihood")
    elif result.by_propagation:
        how = tr(
            "expectation propagation with a weak penalty on the variances, as Laplace's approximation misleads on "
            "such data"
        )
    else:
        how = tr("Laplace's approximation to the likelihood")
    method = [
        (
            tr("Model"),
            tr("{model} for {response}, by {method}", model=chosen.label, response=design.response_name, method=how),
        ),
        (tr("Family"), result.counts.family.label),
    ]
    if design.exposure_name:
        method.append((tr("Exposure or trials"), design.exposure_name))
    if result.counts.is_binary and len(result.fits) > 1:
        method.append((tr("Nugget"), tr("None, as values of 0 and 1 cannot show overdispersion")))
    return method


def _link_name(result: CountRegression) -> str:
    return tr("log rate") if result.counts.family == Family.POISSON else tr("log odds")
