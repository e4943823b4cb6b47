"""Local join counts."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..algorithms.options import Alternative, Correction
from ..translation import tr
from .describing.families import LOCAL_VALUES, local_outputs
from .describing.neighborhoods import unweighted_neighborhood
from .describing.settings import text
from .describing.significance import ALPHA, correction, significance_of
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, NAME_FIELD, one_category

if TYPE_CHECKING:
    from .running.job import Job, Outcome


CATEGORY = text("CATEGORY", tr("Category"), tr("The one to look for. For 0 and 1, or yes and no, it can stay empty."))


def run(job: Job) -> Outcome:
    from ..algorithms.connecting import connect
    from ..algorithms.indicators.merged_join_counts import local_join_count
    from ..reports.cluster_reports import with_clusters
    from ..reports.local_join_reports import local_join_findings
    from .running.indicators import map_locally
    from .running.job import Outcome
    from .running.naming import place_names
    from .running.reading import read_data, unweighted_rule

    reading, linking, mapping = job.progress.split(4, 3, 12)
    data = read_data(job, reading, categorical=True)
    indicator = local_join_count(connect(data, unweighted_rule(job), linking), job[CATEGORY] or None)
    significance = replace(significance_of(job), alternative=Alternative.POSITIVE)
    result, preview, clusters = map_locally(job, indicator, significance, mapping)
    findings = local_join_findings(result, indicator, preview, place_names(job, data))
    return Outcome(result, with_clusters(findings, clusters), {"N": data.n})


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
