"""The Mantel correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.distance_classes import class_rule_of, class_table, classes, directions
from .describing.matrices import CORRELATION, MATRIX, dissimilarity, ready_matrix
from .describing.outputs import Value
from .describing.own_distances import distance_sources
from .describing.settings import only_if
from .describing.significance import AS_NEEDED, significance_of, testing
from .describing.tool import Tool, Topic
from .describing.variables import FIELDS, VALUES, measuring, sample_size, several_variables

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.structure.mantel_correlogram import mantel_correlogram
    from ..reports.mantel_correlogram_reports import mantel_correlogram_findings
    from .running.job import Outcome
    from .running.matrices import read_matrix
    from .running.shown_values import with_values_shown

    reading, permuting = job.progress.split(1, 2)
    sample, matrix = read_matrix(job, reading)
    significance = significance_of(job)
    result = mantel_correlogram(sample, matrix, class_rule_of(job), job[CORRELATION], significance, permuting)
    job.write_table("OUTPUT", result.columns())
    findings = mantel_correlogram_findings(result, job[CORRELATION], significance)
    return Outcome(result, with_values_shown(job, findings, sample))


TOOL = Tool(
    id="mantelcorrelogram",
    title=tr("Mantel correlogram"),
    topic=Topic.SCALE,
    keywords=tr("Mantel, correlogram, multivariate, community, species, Bray-Curtis, genetic distance, scale"),
    about=tr(
        "Shows up to what distance sites are alike in many variables at once, such as species counts.\n"
        "A positive value means that the sites in a distance class are more alike than the other pairs."
    ),
    settings=[
        *several_variables(tr("The variables to compare the sites by."), required=False),
        *only_if(lambda values: not values.get(MATRIX), tr("a ready matrix is given"), VALUES),
        *dissimilarity(),
        *classes(),
        *directions(),
        *measuring(units_matter=True),
        *sample_size(5000),
        *distance_sources(),
        *ready_matrix(),
        *testing(AS_NEEDED, Correction.PROGRESSIVE),
    ],
    outputs=[class_table("mantel_r, z, p, padj")],
    values=[
        Value("P_GLOBAL", tr("p-value of the whole correlogram"), lambda result: result.tests.global_p),
        Value("REACH", tr("Distance up to which sites are significantly alike"), lambda result: result.tests.reach),
    ],
    run=run,
    positional=[FIELDS],
    has_raster_twin=True,
)
