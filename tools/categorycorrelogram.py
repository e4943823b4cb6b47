"""Join counts by distance."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.distance_classes import class_rule_of, class_table, classes, directions
from .describing.outputs import Form, Need, Output, Value
from .describing.own_distances import own_distances
from .describing.significance import OR_NORMAL, significance_of, testing
from .describing.tool import Tool, Topic
from .describing.variables import measuring, one_category, sample_size

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.grids.grid import Grid
    from ..algorithms.structure.category_correlogram import category_correlogram
    from ..reports.category_correlogram_reports import category_correlogram_findings
    from .running.job import Outcome
    from .running.reading import read_data, sampled_cells
    from .running.shown_values import with_values_shown

    reading, sampling, testing = job.progress.split(4, 1, 14)
    data = read_data(job, reading, categorical=True)
    sample = sampled_cells(job, data, sampling) if isinstance(data, Grid) else data
    significance = significance_of(job)
    result = category_correlogram(sample, class_rule_of(job), significance, testing)
    job.write_table("OUTPUT", result.columns())
    job.write_table("JOINS", result.join_columns())
    return Outcome(result, with_values_shown(job, category_correlogram_findings(result, significance), data))


TOOL = Tool(
    id="categorycorrelogram",
    title=tr("Correlogram of categories"),
    topic=Topic.SCALE,
    keywords=tr("correlogram, categories, nominal, join count, land cover, sex, genotype, presence, distance, scale"),
    about=tr(
        "Shows up to what distance sites tend to share a category, by counting joins in each distance class.\n"
        "It gives one curve for all the categories together, and one for each."
    ),
    settings=[
        *one_category(),
        *classes(),
        *directions(),
        *sample_size(),
        *measuring(units_matter=True),
        *own_distances(),
        *testing(OR_NORMAL, Correction.PROGRESSIVE),
    ],
    outputs=[
        class_table("same, expected, excess, z, p, padj"),
        Output(
            "JOINS",
            tr("Table of joins"),
            tr("For each class and each two categories: join, observed, expected, z; and within a category, p, padj."),
            Form.TABLE,
            Need.ON_REQUEST,
        ),
    ],
    values=[
        Value("P_GLOBAL", tr("p-value of the whole correlogram"), lambda result: result.tests.global_p),
        Value("REACH", tr("Distance up to which sites are significantly alike"), lambda result: result.tests.reach),
    ],
    run=run,
    has_raster_twin=True,
)
