"""Reports on correlation tests, trend surfaces, kriging and simulation."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...algorithms.arrays import ratio
from ...algorithms.data.positions import without_repeat_doubt
from ...algorithms.data.sample import Sample
from ...algorithms.inference.pvalues import student_p
from ...algorithms.models.correlation import CorrelationTest
from ...algorithms.models.kriging import CrossValidation
from ...algorithms.models.simulation import Simulation
from ...algorithms.models.trend import TrendSurface
from ...algorithms.options import CorrelationMethod, Significance
from ...translation import tr
from ..figures import maps, scatter
from .frame import Findings, Part, Picture, Table, number, p_text
from .variogram_reports import curve_picture
from .wording import class_table, counted_p_text, data_method, number_table


def correlation_findings(result: CorrelationTest, significance: Significance) -> Findings:
    data, alpha, unit = result.data, significance.alpha, result.data.ruler.unit
    values = {
        "first": data.names[0],
        "second": data.names[1],
        "r": number(result.r),
        "p": counted_p_text(result.p_value, 0 if result.null is None else len(result.null), significance.alternative),
        "naive": p_text(result.p_naive),
    }
    if result.p_value <= alpha:
        summary = tr(
            "“{first}” and “{second}” are correlated (r = {r}), even allowing for autocorrelation ({p}; the naive "
            "test gives {naive}).",
            **values,
        )
    elif result.p_naive <= alpha:
        summary = tr(
            "The correlation of “{first}” and “{second}” (r = {r}) looks significant ({naive}), but is not once "
            "autocorrelation is allowed for ({p}).",
            **values,
        )
    else:
        summary = tr(
            "There is no clear evidence that “{first}” and “{second}” are correlated (r = {r}, {p}; the naive test "
            "gives {naive}).",
            **values,
        )
    summary += " " + tr(
        "The {n:,} sites are worth about {effective:,.0f} independent ones.",
        n=data.n,
        effective=min(data.n, result.effective_n),
    )
    rows = [
        (tr("Naive: independent sites"), result.r, data.n, result.p_naive),
        (result.method.label, result.r, result.effective_n, result.p_value),
    ]
    parts: list[Part] = [
        Picture(
            lambda: scatter.scatter_with_line(*result.scatter, *data.names), tr("The sites, or a random 3,000 of them.")
        ),
        Table(tr("Tests"), (tr("Test"), "r", tr("Sample size"), "p"), rows),
    ]
    method = [(tr("Test"), f"{result.method.label}; {significance.alternative.label}"), *data_method(data)]
    if result.null is not None:
        caption = tr("r between independent fields with the same variograms at the same sites, and as observed.")
        parts.append(Picture(lambda: scatter.null_distribution(result.null, result.r, "r", tr("Simulations")), caption))
        method += [
            (tr("Variogram of {name}", name=name), model.describe(unit))
            for name, model in zip(data.names, result.models)
        ]
        method.append(
            (
                tr("Simulations"),
                tr("{count:,} pairs of Gaussian fields, seed {seed}", count=len(result.null), seed=significance.seed),
            )
        )
    if result.table is not None and result.morans is not None:
        columns = {
            tr("Moran's I of {name} ({number})", name=name, number=index + 1): row
            for index, (name, row) in enumerate(zip(data.names, result.morans))
        }
        parts.append(class_table(tr("The autocorrelation allowed for"), result.table, columns))
        method.append((tr("Classes"), result.table.classes.description))
    sources = {CorrelationMethod.DUTILLEUL: ["dutilleul", "clifford"], CorrelationMethod.CLIFFORD: ["clifford"]}
    return Findings(
        summary, parts, [*data.warnings, *result.warnings], method, ["liebhold", *sources.get(result.method, [])]
    )


def trend_findings(result: TrendSurface, p_spatial: float, alpha: float) -> Findings:
    sample, fit = result.sample, result.fit
    if p_spatial <= alpha:
        reading = tr("That is more than patches would explain by chance ({p}).", p=p_text(p_spatial))
    else:
        reading = tr("Patches or chance could explain as much ({p}).", p=p_text(p_spatial))
    summary = tr(
        "A trend surface of degree {degree} explains {share:.0%} of the variance of “{name}”. {reading}",
        degree=result.steps[-1].degree,
        share=result.r_squared,
        name=sample.names[0],
        reading=reading,
    )
    terms = [
        " ".join(axis + ("", "", *"²³⁴⁵⁶")[power] for axis, power in zip("xy", powers) if power) or "(Intercept)"
        for powers in result.powers
    ]
    t = ratio(fit.estimates, fit.errors())
    coefficients = {
        tr("Term"): np.array(terms, object),
        tr("Estimate"): fit.estimates,
        tr("Standard error"): fit.errors(),
        "t": t,
        "p": student_p(t, fit.freedom),
    }
    parts: list[Part] = [
        Picture(
            lambda: maps.value_map(sample, sample.values[0] - fit.residuals, tr("Trend")),
            tr("The fitted surface at the sites."),
        ),
        Picture(
            lambda: maps.value_map(sample, fit.residuals, tr("Residual")),
            tr("What is left. Patches here are structure at a finer scale."),
        ),
        Table(
            tr("Does each degree add anything?"),
            (tr("Degree"), tr("Terms"), "R²", tr("F of the added terms"), "p"),
            [(step.degree, step.terms, step.r_squared, step.f, step.p) for step in result.steps],
            tr(
                "Adjusted R² of the whole surface: {value}. The tests in both tables take the residuals as "
                "independent, and are too generous if they are patchy. The finding's test allows for that.",
                value=number(result.adjusted_r_squared),
            ),
        ),
        number_table(tr("Coefficients"), coefficients, result.chart_description),
    ]
    method = [
        (tr("Model"), tr("Polynomial in the coordinates, by least squares")),
        (tr("Test"), tr("F by generalised least squares, averaged over the plausible exponential variograms")),
        *data_method(sample),
    ]
    return Findings(summary, parts, [*sample.warnings, *result.warnings], method, ["legendre"])


def kriging_findings(check: CrossValidation, previews: Sequence[maps.Preview]) -> Findings:
    kriging = check.kriging
    sample, merged, frame, unit = kriging.sample, kriging.merged, previews[0].frame, kriging.sample.space.unit
    summary = tr(
        "“{name}” was kriged from {n:,} points. Left out one at a time, they are predicted to within {rmse} (root "
        "mean square), against a standard deviation of {sd}.",
        name=sample.names[0],
        n=merged.n,
        rmse=number(check.rmse),
        sd=number(merged.moments[0].sd),
    )
    if not kriging.model.partial_sill:
        summary += " " + tr("The model has no spatial structure, so the map shows only the mean.")
    elif kriging.variogram and not kriging.variogram.is_structured:
        summary += " " + tr("There is no clear evidence that near points are alike, so the map may show only chance.")
    parts: list[Part] = [
        Picture(lambda: maps.image_map(previews[0].image, frame, sample.names[0]), tr("Prediction.")),
        Picture(
            lambda: maps.image_map(previews[1].image, frame, tr("Standard error"), colors="Purples"),
            tr("Standard error. It grows away from the points."),
        ),
        *([curve_picture(kriging.variogram)] if kriging.variogram else []),
        Picture(
            lambda: scatter.scatter_with_line(
                check.predicted, merged.values[0], tr("Predicted from the others"), tr("Observed"), identity=True
            ),
            tr("Cross-validation, with the line of perfect prediction."),
        ),
        Table(
            tr("Cross-validation"),
            (),
            [
                (tr("Mean error"), check.errors.mean()),
                (tr("Root mean square error"), check.rmse),
                (tr("Mean squared z (ideally 1)"), check.mean_squared_z),
            ],
        ),
    ]
    if kriging.rivals:
        rows = [(model.describe(unit), error) for model, error in kriging.rivals]
        note = tr(
            "Fitted to the classes and by likelihood. The first was used. A Gaussian model must win by 2%, and by "
            "10% any whose map leaves the range of the data."
        )
        parts.append(Table(tr("Models tried"), (tr("Model"), tr("Root mean square error")), rows, note))
    warnings = [*sample.warnings, *kriging.warnings]
    if not 0.5 < check.mean_squared_z < 2:
        warnings.append(
            tr(
                "The errors in cross-validation are {factor:.2g} times the standard errors, so those are not "
                "reliable. Try another model.",
                factor=np.sqrt(check.mean_squared_z),
            )
        )
    origin = (
        tr("given")
        if kriging.variogram is None
        else tr("fitted to {count:,} points", count=kriging.variogram.pairs.data.n)
    )
    method = [
        (
            tr("Model"),
            tr("Ordinary kriging with {model} ({origin})", model=kriging.model.describe(unit), origin=origin),
        ),
        *data_method(sample),
        (
            tr("Points for each prediction"),
            tr("All") if kriging.is_global else tr("The {count} nearest", count=kriging.neighbors),
        ),
        (
            tr("Grid"),
            tr(
                "{width:,} × {height:,} cells of {size:.6g} map units",
                width=frame.width,
                height=frame.height,
                size=frame.cell_width,
            ),
        ),
    ]
    if not sample.space.is_planar:
        method.append((tr("On the globe"), tr("The model takes chord distances, which keeps it valid.")))
    return Findings(summary, parts, warnings, method, ["cressie", "legendre"])


def simulation_findings(simulation: Simulation, first: Sample | maps.Preview) -> Findings:
    model, simulator, ruler, moments, seed = (
        simulation.model,
        simulation.simulator,
        simulation.ruler,
        simulation.moments,
        simulation.seed,
    )

    def draw() -> str:
        if isinstance(first, Sample):
            return maps.value_map(first, first.values[0], "sim_1")
        return maps.image_map(first.image, first.frame, "sim_1", colors="RdBu_r")

    picture = Picture(draw, tr("The first field."))
    summary = tr(
        "Gaussian fields simulated: {count:,}, with {model}.", count=len(moments), model=model.describe(ruler.unit)
    )
    means, variances = np.transpose(moments)
    columns = {tr("Field"): np.arange(1, len(means) + 1), tr("Mean"): means, tr("Variance"): variances}
    note = tr(
        "A field's variance falls short of the sill, {sill}, when the range is long beside the area.",
        sill=number(model.sill),
    )
    method = [
        (tr("Simulation"), tr("{method}, seed {seed}", method=simulator.method, seed=seed)),
        (tr("Distances"), ruler.description),
    ]
    return Findings(
        summary,
        [picture, number_table(tr("Fields"), columns, note, 50)],
        [*(without_repeat_doubt(first.warnings) if isinstance(first, Sample) else ruler.warnings), *simulator.warnings],
        method,
        ["dietrich", "liebhold"],
    )
