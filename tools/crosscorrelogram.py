"""The cross-correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.distance_classes import class_rule_of, class_table, classes, directions
from .describing.families import INDEPENDENCE
from .describing.outputs import Value
from .describing.own_distances import own_distances
from .describing.significance import OR_NORMAL, significance_of, testing
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, FIELD2, TREND_DEGREE, VALUES, detrending, measuring, two_variables

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.structure.cross_correlogram import cross_correlogram
    from ..algorithms.structure.trend import detrended
    from ..algorithms.structure.value_transforms import with_values_as
    from ..reports.cross_correlogram_reports import cross_findings
    from .running.job import Outcome
    from .running.reading import read_sample
    from .running.shown_values import with_values_shown

    reading, fitting, testing = job.progress.split(4, 1, 14)
    sample = with_values_as(read_sample(job, reading), job[VALUES])
    sample = detrended(sample, job[TREND_DEGREE], fitting)
    significance = significance_of(job)
    result = cross_correlogram(sample, class_rule_of(job), significance, testing)
    job.write_table("OUTPUT", result.columns())
    return Outcome(result, with_values_shown(job, cross_findings(result, significance), sample))


TOOL = Tool(
    id="crosscorrelogram",
    title=tr("Cross-correlogram"),
    topic=Topic.SCALE,
    keywords=tr("cross-correlation, correlogram, bivariate, two variables, lag, shift, direction"),
    about=tr(
        "Shows how one field is correlated with another at each distance, starting from the same site.\n"
        "With a direction, lags are signed: a positive lag takes the second field ahead of the first along that "
        "direction."
    ),
    settings=[
        *two_variables(tr("The field that is taken at a distance.")),
        VALUES,
        *classes(),
        *directions(),
        *measuring(units_matter=True),
        *own_distances(),
        *detrending(),
        *testing(OR_NORMAL, Correction.PROGRESSIVE),
    ],
    outputs=[class_table("cross_r, z, p, padj, p_indep")],
    values=[Value("R", tr("Correlation at lag 0")), INDEPENDENCE],
    run=run,
    positional=[FIELD, FIELD2, TREND_DEGREE],
)
