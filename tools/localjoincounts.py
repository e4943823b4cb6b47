"""Local join counts."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..algorithms.options import Alternative, Correction
from ..translation import tr
from .describing.families import LOCAL_VALUES, local_outputs
from .describing.neighborhoods import unweighted_neighborhood
from .describing.own_distances import distance_sources
from .describing.settings import advanced, text
from .describing.significance import ALPHA, correction, significance_of
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, NAME_FIELD, one_category

if TYPE_CHECKING:
    from .running.job import Job, Outcome


CATEGORY = text("CATEGORY", tr("Category"), tr("The one to look for. For 0 and 1, or yes and no, it can stay empty."))


def run(job: Job) -> Outcome:
    from ..algorithms.connecting import connect
    from ..algorithms.indicators.local_analysis import analyse_locally
    from ..algorithms.indicators.merged_join_counts import local_join_count
    from ..reports.local_join_reports import local_join_findings
    from .running.job import Outcome
    from .running.naming import place_names
    from .running.reading import read_data, unweighted_rule
    from .running.writing import LocalWriter

    reading, linking, testing, writing = job.progress.split(4, 3, 9, 3)
    data = read_data(job, reading, categorical=True)
    indicator = local_join_count(connect(data, unweighted_rule(job), linking), job[CATEGORY] or None)
    significance = replace(significance_of(job), alternative=Alternative.POSITIVE)
    writer = LocalWriter(job, data)
    result = analyse_locally(indicator, significance, testing, writer.receive)
    writer.finish(result, writing)
    findings = local_join_findings(result, indicator, writer.preview, place_names(job, data))
    return Outcome(result, findings, {"N": data.n})


TOOL = Tool(
    id="localjoincounts",
    title=tr("Clusters of a category (local join counts)"),
    topic=Topic.LOCAL,
    keywords=tr("local join count, category, binary, presence, absence, land cover, cluster, case control"),
    about=tr(
        "Maps where one category, such as presence, clusters.\n"
        "Each site in the category is tested for having more neighbors in it than chance would give. The p-values are "
        "exact. For a common category, use more neighbors: a few can all be alike by luck."
    ),
    settings=[
        *one_category(),
        CATEGORY,
        NAME_FIELD,
        *unweighted_neighborhood(),
        *advanced(*distance_sources()),
        ALPHA,
        correction(Correction.FDR),
    ],
    outputs=local_outputs(
        tr("Clusters of a category"),
        columns=tr("jc_joins (neighbors in the category), jc_z, jc_p, jc_padj and jc_class"),
        codes=tr("1 cluster, 0 in the category but not significant, 8 another category"),
    ),
    values=LOCAL_VALUES,
    run=run,
    positional=[FIELD, CATEGORY],
    has_raster_twin=True,
    returns_layer=True,
)
