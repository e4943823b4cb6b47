"""The spline correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..translation import tr
from .describing.distance_classes import MAX_DISTANCE, max_distance
from .describing.families import STRUCTURE
from .describing.outputs import Form, Output, Value
from .describing.own_distances import own_distances
from .describing.settings import advanced, integer, number
from .describing.significance import ALPHA, SEED, significance_of
from .describing.tool import Tool, Topic
from .describing.variables import FIELDS, VALUES, measuring, several_variables

if TYPE_CHECKING:
    from .running.job import Job, Outcome


DF = number(
    "DF",
    tr("Degrees of freedom"),
    tr("More let the curve bend more. If not set: the root of the number of sites, or fewer."),
)
BOOTSTRAPS = integer("BOOTSTRAPS", tr("Bootstrap samples"), tr("For the envelope. 0 gives none."), 999, most=99_999)


def run(job: Job) -> Outcome:
    from ..algorithms.structure.spline_correlogram import spline_correlogram
    from ..algorithms.structure.value_transforms import with_values_as
    from ..reports.spline_reports import spline_findings
    from .running.job import Outcome
    from .running.reading import read_sample
    from .running.shown_values import with_values_shown

    reading, smoothing = job.progress.split(1, 4)
    significance = significance_of(job)
    sample = with_values_as(read_sample(job, reading), job[VALUES], as_table=True)
    result = spline_correlogram(
        sample,
        degrees_of_freedom=job[DF],
        max_distance=job[MAX_DISTANCE],
        bootstraps=job[BOOTSTRAPS],
        alpha=significance.alpha,
        seed=significance.seed,
        progress=smoothing,
    )
    job.write_table("OUTPUT", result.columns())
    return Outcome(result, with_values_shown(job, spline_findings(result, significance.seed), sample))


TOOL = Tool(
    id="splinecorrelogram",
    title=tr("Spline correlogram"),
    topic=Topic.SCALE,
    keywords=tr("spline, correlogram, nonparametric covariance, ncf, bootstrap, correlation length, scale"),
    about=tr(
        "Shows correlation as a smooth curve over distance, with a confidence envelope and no classes to choose.\n"
        "The curve first crosses 0 where sites are no more alike than any two in the area. For time series, the "
        "synchrony tool draws the curve without centring it, beside the regional mean."
    ),
    settings=[
        *several_variables(tr("One field; or three or more, over which the sites are correlated.")),
        VALUES,
        max_distance(tr("the largest distance between sites, or less if the pattern is fine")),
        *measuring(units_matter=True),
        *own_distances(),
        *advanced(DF, BOOTSTRAPS, SEED, ALPHA),
    ],
    outputs=[Output("OUTPUT", tr("Curve"), tr("distance, corr, and the envelope's lower and upper."), Form.TABLE)],
    values=[
        Value("X_INTERCEPT", tr("Distance where the curve first crosses 0")),
        Value("Y_INTERCEPT", tr("Correlation at distance 0")),
        STRUCTURE,
    ],
    run=run,
    positional=[FIELDS, DF, MAX_DISTANCE, BOOTSTRAPS],
)
