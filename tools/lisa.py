"""Local Moran's I."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..translation import tr
from .describing.baselines import strata
from .describing.clusters import STABILITY
from .describing.families import LISA_OUTPUTS, LOCAL_VALUES, local_settings
from .describing.settings import advanced
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, POPULATION, one_variable

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.indicators.local_indicators import LocalMoran
    from .running.indicators import local_outcome
    from .running.reading import read_network

    if job.get(POPULATION):
        from .running.cases import rate_clusters_outcome  # slow to load

        return rate_clusters_outcome(job)
    reading, mapping = job.progress.split(3, 5)
    return local_outcome(job, LocalMoran(read_network(job, reading)), mapping, ["anselin1995"], LocalMoran)


TOOL = Tool(
    id="lisa",
    title=tr("Clusters and outliers (LISA)"),
    topic=Topic.LOCAL,
    keywords=tr("LISA, local Moran, Anselin, cluster, outlier, hot spot"),
    about=tr(
        "Maps clusters of high values, clusters of low values, and sites that are unlike their neighbors.\n"
        "Each site's local Moran's I gets its exact conditional permutation p-value. By default the map controls the "
        "false discovery rate, so it marks fewer sites than an uncorrected one."
    ),
    settings=[
        *one_variable(),
        *advanced(
            POPULATION.worded(
                about=tr("If given, the field holds cases, and their Empirical Bayes standardised rates are analysed.")
            ),
            *strata(),
        ),
        *local_settings(),
        *advanced(STABILITY),
    ],
    outputs=LISA_OUTPUTS,
    values=LOCAL_VALUES,
    run=run,
    positional=[FIELD, POPULATION],
    has_raster_twin=True,
    returns_layer=True,
)
