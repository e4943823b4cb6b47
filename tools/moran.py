"""Moran's I."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ..translation import tr
from .describing.detectable import DETECTABLE
from .describing.families import GLOBAL_VALUES, NORMALITY, global_settings
from .describing.intervals import INTERVAL
from .describing.settings import fields
from .describing.significance import significance_of
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, measures_of, one_variable

if TYPE_CHECKING:
    from .running.job import Job, Outcome


PREDICTORS = fields(
    "PREDICTORS",
    tr("Predictors, to test a model's residuals"),
    tr(
        "Tests what a linear regression on these fields leaves unexplained. The field may hold the response, or the "
        "residuals of a model with these predictors."
    ),
)


def run(job: Job) -> Outcome:
    return _test_residuals(job) if job.get(PREDICTORS) else _test_values(job)


def _test_values(job: Job) -> Outcome:
    from ..algorithms.data.sample import Sample
    from ..algorithms.indicators.global_indicators import moran
    from ..algorithms.models.residual_test import looks_like_residuals
    from ..reports.global_reports import global_findings
    from ..reports.residual_reports import with_residual_advice
    from .running.detectable import with_detectable
    from .running.job import Outcome
    from .running.reading import read_network

    reading, testing = job.progress.split(1, 2)
    network = read_network(job, reading)
    result = moran(network, significance_of(job), testing)
    findings = global_findings(result, network, significance_of(job), references=["moran"])
    if isinstance(network.data, Sample) and looks_like_residuals(network.data):
        findings = with_residual_advice(findings, job[FIELD])
    return with_detectable(job, Outcome(result, findings), result, network, significance_of(job))


def _test_residuals(job: Job) -> Outcome:
    from ..algorithms.models.design import make_design
    from ..algorithms.models.residual_test import moran_of_residuals
    from ..reports.residual_reports import residual_findings
    from .running.job import Outcome
    from .running.own_distances import with_own_distances
    from .running.reading import weights_of

    reading, linking, testing = job.progress.split(4, 3, 14)
    metric, units = measures_of(job)
    features = job.features(list(dict.fromkeys(job.field_names(FIELD, PREDICTORS))), reading)
    measured = partial(with_own_distances, job, progress=linking.check_only)
    design = make_design(features, job[FIELD], job[PREDICTORS], metric=metric, units=units, measured=measured)
    weights = weights_of(job, design.sample, linking)
    result = moran_of_residuals(design, weights, significance_of(job), testing)
    findings = residual_findings(result, weights, significance_of(job), job[PREDICTORS])
    return Outcome(result, findings, dict.fromkeys(value.name for value in [*INTERVAL, *DETECTABLE]))


TOOL = Tool(
    id="moran",
    title=tr("Moran's I"),
    topic=Topic.GLOBAL,
    keywords=tr("Moran, global, cluster, dispersion, pattern, scatterplot, residuals"),
    about=tr(
        "Tests whether neighbors are more alike, or less alike, than chance would make them.\n"
        "Above its expected value, which is near 0, Moran's I means clustering; below it, a checkerboard. It gives one "
        "answer for the whole map. To see where the clusters are, use LISA."
    ),
    settings=[*one_variable(), PREDICTORS, *global_settings()],
    values=[*GLOBAL_VALUES, *NORMALITY, *INTERVAL, *DETECTABLE],
    run=run,
    has_raster_twin=True,
)
