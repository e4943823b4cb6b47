"""The simple and partial Mantel tests."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..algorithms.options import Dissimilarity
from ..translation import tr
from .describing.families import INDEPENDENCE, SITES, TESTS
from .describing.matrices import CORRELATION, MATRIX, dissimilarity, ready_matrix
from .describing.outputs import Value
from .describing.own_distances import distance_sources
from .describing.settings import Role, advanced, choice, fields, flag, only_if
from .describing.significance import significance_of, testing
from .describing.tool import Tool, Topic
from .describing.variables import FIELDS, measuring, several_variables

if TYPE_CHECKING:
    from .running.job import Job, Outcome


FIELDS2 = fields(
    "FIELDS2", tr("Second fields, instead of distance"), tr("Such as environmental variables."), Role.COMPARED
)
PARTIAL = flag("PARTIAL", tr("Hold distance fixed (partial test)"), tr("Needs second fields."))
CONTROL_FIELDS = fields(
    "CONTROL_FIELDS",
    tr("Fields to hold fixed"),
    tr("A partial test that holds these fixed, not distance."),
    Role.COMPARED,
)
DISSIMILARITY2 = choice(
    "DISSIMILARITY2",
    tr("Second dissimilarity"),
    tr("For the second fields and the control fields."),
    Dissimilarity,
    Dissimilarity.STANDARDIZED,
)
LOG_DISTANCE = flag(
    "LOG_DISTANCE",
    tr("Use the logarithm of distance"),
    tr(
        "For isolation by distance over an area, with FST / (1 − FST) as the ready matrix. Along a river or a coast, "
        "use plain distance."
    ),
)


def run(job: Job) -> Outcome:
    from ..algorithms.structure.dissimilarity import comparison_matrices
    from ..algorithms.structure.distance_slope import distance_slope
    from ..algorithms.structure.mantel import mantel_test
    from ..reports.mantel_reports import mantel_findings
    from .running.job import Outcome
    from .running.matrices import read_matrix

    reading, permuting, fitting = job.progress.split(10, 20, 1)
    sample, matrix = read_matrix(job, reading)
    second, control = comparison_matrices(
        sample,
        second=job[FIELDS2],
        control=job[CONTROL_FIELDS],
        hold_distance=job[PARTIAL],
        kind=job[DISSIMILARITY2],
        log_distance=job[LOG_DISTANCE],
    )
    significance = significance_of(job)
    result = mantel_test(
        matrix,
        second,
        control,
        correlation=job[CORRELATION],
        significance=significance,
        progress=permuting,
        space=sample.space if job[FIELDS2] else None,
    )
    if control is None and not job[FIELDS2]:
        line = distance_slope(sample, matrix, second, job[LOG_DISTANCE], significance.alpha, fitting)
        result = replace(result, line=line)
    tells_slope = bool(job[LOG_DISTANCE] or job[MATRIX])
    return Outcome(result, mantel_findings(result, sample, job[CORRELATION], significance, tells_slope))


def _slope_limit(name: str, label: str, side: int) -> Value:
    return Value(name, label, lambda result: result.line and result.line.interval and result.line.interval[side])


TOOL = Tool(
    id="mantel",
    title=tr("Mantel test"),
    topic=Topic.SCALE,
    keywords=tr(
        "Mantel, partial, isolation by distance, distance decay, dissimilarity, genetic distance, multivariate, river"
    ),
    about=tr(
        "Tests whether sites differ more the farther apart they are, or the more they differ in a second set of "
        "fields.\n"
        "The partial test holds distance, or a third set of fields, fixed. With second fields, the finding allows for "
        "the autocorrelation of both sets."
    ),
    settings=[
        *several_variables(tr("The variables to compare the sites by."), required=False),
        *dissimilarity(),
        FIELDS2,
        PARTIAL,
        *distance_sources(),
        *only_if(
            lambda values: values[PARTIAL] or not values[FIELDS2], tr("second fields stand for distance"), LOG_DISTANCE
        ),
        *advanced(
            CONTROL_FIELDS,
            *only_if(
                lambda values: values[FIELDS2] or values[CONTROL_FIELDS],
                tr("there are no second fields and none to hold fixed"),
                DISSIMILARITY2,
            ),
        ),
        *ready_matrix(),
        *measuring(),
        *testing(),
    ],
    values=[
        Value("STATISTIC", tr("Mantel r")),
        *TESTS,
        SITES,
        INDEPENDENCE,
        Value(
            "SLOPE",
            tr("Slope of dissimilarity on distance, or on its logarithm"),
            lambda result: result.line and result.line.slope,
        ),
        _slope_limit("SLOPE_LOW", tr("Lower confidence limit of the slope"), 0),
        _slope_limit("SLOPE_HIGH", tr("Upper confidence limit of the slope"), 1),
        Value("INTERCEPT", tr("Intercept of that line"), lambda result: result.line and result.line.intercept),
    ],
    run=run,
    positional=[FIELDS, FIELDS2, CONTROL_FIELDS, PARTIAL],
)
