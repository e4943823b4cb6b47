"""Pearson's r, tested in spite of autocorrelation."""

from __future__ import annotations

from dataclasses import replace

from ..algorithms.models.correlation import correlation_test
from ..algorithms.options import GLOBAL_PERMUTATIONS, CorrelationMethod, ModelRule, Shape
from ..translation import tr
from ..ui.reports.correlation_reports import correlation_findings
from .describing.distance_classes import classes
from .describing.outputs import Value
from .describing.settings import (
    Kind,
    Setting,
    advanced,
    band,
    choice,
    flag,
    for_rasters,
    integer,
    only_if,
    or_automatic,
)
from .describing.significance import ALPHA, ALTERNATIVE, SEED
from .describing.tool import Tool, Topic
from .describing.variables import measuring, two_variables
from .describing.variogram_models import anisotropy, model_shape, model_values
from .running.job import Job, Outcome
from .running.reading import read_data


def run(job: Job) -> Outcome:
    significance = replace(job.significance, permutations=job["SIMULATIONS"])
    result = correlation_test(
        read_data(job),
        method=job["METHOD"],
        classes=job.class_rule,
        significance=significance,
        rules=[job.model_rule, _second_rule(job)],
        anisotropic=job["ANISOTROPIC"],
        progress=job.progress(20, 95),
    )
    return Outcome(result, correlation_findings(result, significance))


def _second_rule(job: Job) -> ModelRule:
    names = ("nugget", "partial_sill", "range", "anisotropy_ratio", "anisotropy_axis")
    return ModelRule(job["MODEL2"] or job["MODEL"], **{name: job[f"{name.upper()}2"] for name in names})


def _own_variograms() -> list[Setting]:
    note = tr(
        "If not set, it is fitted, in the variable's units. With the nugget, partial sill and range all given, the "
        "first two may be shares of 1."
    )
    values = [*map(or_automatic, model_values(note=note)), *anisotropy()]
    shape = choice("MODEL2", tr("Second variogram: Model"), tr("For simulation: the second variable's model."), Shape)
    return [
        *(replace(each, label=tr("First variogram: {label}", label=each.label)) for each in values),
        replace(shape, option_labels=(tr("The same as the first"), *shape.option_labels[1:])),
        *(
            replace(each, name=f"{each.name}2", label=tr("Second variogram: {label}", label=each.label))
            for each in values
        ),
    ]


TOOL = Tool(
    id="correlationtest",
    title=tr("Correlation test"),
    topic=Topic.MODELS,
    keywords=tr("correlation, Pearson, modified t test, Dutilleul, Clifford, effective sample size, simulation"),
    about=tr(
        "Tests whether two variables are correlated, allowing for their autocorrelation.\n"
        "Two patchy maps often correlate by chance, so the usual p-value is too small. The report shows it beside the "
        "corrected one."
    ),
    settings=[
        *two_variables(tr("The field to correlate with the first.")),
        *for_rasters(
            Setting(
                "INPUT2",
                tr("Second raster"),
                tr("On the same grid. If not set, the second band comes from the first raster."),
                Kind.RASTER,
            )
        ),
        band("BAND2", tr("Second band"), tr("If not set: band 1 of the second raster, or else band 2 of the first.")),
        choice(
            "METHOD",
            tr("Method"),
            tr(
                "Dutilleul's suits most studies. Simulation takes a variogram for each variable, fitted or your own, "
                "as Liebhold and Sharov do."
            ),
            CorrelationMethod,
        ),
        *advanced(
            *classes(tr("the largest distance between sites, or half of it for simulation")),
            *only_if(
                lambda values: values["METHOD"] == CorrelationMethod.SIMULATION,
                tr("the method is not simulation"),
                model_shape(tr("For simulation: the model of each variable."), Shape.EXPONENTIAL),
                flag(
                    "ANISOTROPIC",
                    tr("Fit anisotropy"),
                    tr("For simulation: lets each variable's range differ by direction."),
                ),
                integer(
                    "SIMULATIONS",
                    tr("Simulations"),
                    tr("For simulation: the number of pairs of fields."),
                    GLOBAL_PERMUTATIONS,
                    least=19,
                    most=999_999,
                ),
                *_own_variograms(),
            ),
            SEED,
            ALTERNATIVE,
            ALPHA,
        ),
        *measuring(),
    ],
    values=[
        Value("R", tr("Pearson's r")),
        Value("EFFECTIVE_N", tr("Effective sample size")),
        Value("P_VALUE", tr("Corrected p-value")),
        Value("P_NAIVE", tr("Naive p-value")),
        Value("N", tr("Sites used"), lambda result: result.data.n),
    ],
    run=run,
    positional=["FIELD", "FIELD2", "SIMULATIONS", "ANISOTROPIC"],
    has_raster_twin=True,
)
