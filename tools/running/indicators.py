"""The last steps of every global indicator, and of every local one."""

from __future__ import annotations

from collections.abc import Sequence

from ...algorithms.indicators.global_results import GlobalResult
from ...algorithms.indicators.local_analysis import analyse_locally
from ...algorithms.indicators.local_indicators import LocalIndicator
from ...algorithms.indicators.local_results import LocalBlock, LocalResult
from ...algorithms.neighbors.network import Network
from ...algorithms.options import Significance
from ...algorithms.progress import Progress
from ...reports.cluster_reports import ClusterView, with_clusters
from ...reports.figures.preview import Preview
from ...reports.global_reports import global_findings
from ...reports.local_reports import local_findings
from ..describing.significance import significance_of
from .clusters import IndicatorFor, LocalClusters, clustering_weight, site_columns
from .job import Job, Outcome
from .naming import place_names
from .writing import LocalWriter


def global_outcome(
    job: Job,
    result: GlobalResult,
    network: Network,
    references: Sequence[str],
    readings: Sequence[str] = (),
    names: Sequence[str] = (),
) -> Outcome:
    return Outcome(result, global_findings(result, network, significance_of(job), references, readings, names))


def local_outcome(
    job: Job,
    indicator: LocalIndicator,
    progress: Progress,
    references: Sequence[str],
    indicator_for: IndicatorFor | None = None,
) -> Outcome:
    """``indicator_for`` makes the same indicator on other neighbors, for a tool that can test stability."""
    data = indicator.network.data
    result, preview, clusters = map_locally(job, indicator, significance_of(job), progress, indicator_for)
    findings = local_findings(result, references, preview, place_names(job, data))
    return Outcome(result, with_clusters(findings, clusters), {"N": data.n})


def map_locally(
    job: Job,
    indicator: LocalIndicator,
    significance: Significance,
    progress: Progress,
    indicator_for: IndicatorFor | None = None,
) -> tuple[LocalResult, Preview | None, ClusterView]:
    """Tests the sites, and writes them and their clusters. Only a raster has a preview."""
    writer = LocalWriter(job, indicator.network.data)  # type: ignore[arg-type]
    finder = LocalClusters(job, indicator, indicator_for)

    def receive(block: LocalBlock) -> None:
        writer.receive(block)
        finder.receive(block)

    # A raster is written while it is tested.
    testing, clustering, writing = progress.split(5, clustering_weight(job, 5), 0 if job.tool.on_raster else 7)
    result = analyse_locally(indicator, significance, testing, receive)
    clusters = finder.finish(result, clustering)
    writer.finish(result, writing, site_columns(clusters))
    return result, writer.preview, clusters
