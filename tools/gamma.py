"""Hubert's Gamma index."""

from __future__ import annotations

from ..algorithms.indicators.global_indicators import gamma
from ..algorithms.options import Similarity
from ..translation import tr
from .describing.families import GLOBAL_VALUES, global_settings
from .describing.settings import choice
from .describing.tool import Tool, Topic
from .describing.variables import one_variable
from .running.indicators import global_outcome
from .running.job import Job, Outcome
from .running.reading import read_weights


def run(job: Job) -> Outcome:
    weights = read_weights(job)
    result = gamma(weights, job["SIMILARITY"], job.significance, job.progress(35, 95))
    return global_outcome(job, result, weights, references=["hubert"])


TOOL = Tool(
    id="gamma",
    title=tr("Gamma index"),
    topic=Topic.GLOBAL,
    keywords=tr("Gamma, Hubert, cross-product, global, cluster"),
    about=tr(
        "Tests the sum, over all links, of a similarity that you choose.\n"
        "The values are taken as they are. Where neighbors are alike, the sum of products is large and the sums of "
        "differences are small. Products also depend on which sites have many neighbors, so the finding then rests on "
        "Moran's I."
    ),
    settings=[
        *one_variable(),
        choice(
            "SIMILARITY",
            tr("Similarity"),
            tr("What is summed for each link. The absolute difference is the least swayed by outliers."),
            Similarity,
        ),
        *global_settings(row_standardize=False),
    ],
    values=GLOBAL_VALUES,
    run=run,
)
