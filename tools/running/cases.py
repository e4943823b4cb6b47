"""The local tools' steps for cases with a population."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ...algorithms.baselines.counts import rate_doubts
from ...algorithms.baselines.variation import variation_test
from ...algorithms.data.sample import Sample
from ...algorithms.indicators.case_spots import CaseExcess, case_hot_spots, population_baseline
from ...algorithms.indicators.local_analysis import analyse_locally
from ...algorithms.indicators.local_indicators import LocalMoran
from ...algorithms.indicators.local_results import LocalResult
from ...algorithms.indicators.rates import standardized_rates
from ...algorithms.neighbors.build import build_weights
from ...algorithms.neighbors.weights import Weights
from ...algorithms.options import Decay
from ...algorithms.progress import Progress
from ...reports.case_reports import case_findings, rate_cluster_findings
from ...reports.cluster_reports import ClusterView
from ...translation import tr
from ..describing.baselines import STRATA
from ..describing.significance import PERMUTATIONS, SEED, significance_of
from .clusters import IndicatorFor, clustering_weight, layer_clusters, site_columns, with_stability, write_cluster_layer
from .job import Job, Outcome
from .naming import site_names
from .reading import neighbor_rule, read_sample, read_weights, require_field, unweighted_rule
from .writing import LocalWriter


def case_spots_outcome(job: Job, include_self: bool) -> Outcome:
    """Hot spots of the field's cases, compared with the population."""
    reading, linking, testing, clustering, writing = job.progress.split(4, 3, 12, clustering_weight(job, 2), 7)
    require_field(job)
    sample = read_sample(job, reading)
    weights = _equal_weights(job, sample, linking)
    result = case_hot_spots(weights, significance_of(job), include_self, testing)
    clusters = _case_clusters(job, result.spots, weights, partial(CaseExcess, include_self=include_self), clustering)
    LocalWriter(job, sample).finish(result.spots, writing, {**result.columns(), **site_columns(clusters)})
    findings = case_findings(result, site_names(job, sample), clusters, job[STRATA])
    warnings = [*findings.warnings, *rate_doubts(sample), *_permutation_warnings(job)]
    values = {"N": sample.n, "P_PATCH": result.patch.p, "P_VARIATION": result.variation.p}
    return Outcome(result.spots, replace(findings, warnings=warnings), values)


def rate_clusters_outcome(job: Job) -> Outcome:
    """LISA of the field's Empirical Bayes standardised rates."""
    reading, testing, varying, clustering, writing = job.progress.split(7, 5, 2, clustering_weight(job, 5), 7)
    weights = read_weights(job, reading)
    sample = weights.data
    result = analyse_locally(_moran_of_rates(weights), significance_of(job), testing)
    variation = variation_test(sample.values[0], population_baseline(sample), job[SEED], varying)
    clusters = _case_clusters(job, result, weights, _moran_of_rates, clustering)
    LocalWriter(job, sample).finish(result, writing, site_columns(clusters))
    findings = rate_cluster_findings(result, site_names(job, sample), clusters, variation)
    return Outcome(result, findings, {"N": sample.n})


def _moran_of_rates(weights: Weights) -> LocalMoran:
    return LocalMoran(standardized_rates(weights))


def _case_clusters(
    job: Job, result: LocalResult, weights: Weights, indicator_for: IndicatorFor, progress: Progress
) -> ClusterView:
    """Each with its sites' own cases, and those expected. Also writes their layer."""
    testing, writing = progress.split(1, 1)
    baseline = population_baseline(weights.data)
    view = layer_clusters(result, weights, weights.values[0], site_names(job, weights.data))
    view = replace(view, clusters=view.clusters.compared(weights.values[0], baseline.expected(baseline.exposure)))
    view = with_stability(job, view, result, weights, indicator_for, testing)
    write_cluster_layer(job, view, writing)
    return view


def _equal_weights(job: Job, sample: Sample, progress: Progress) -> Weights:
    """With a warning if a decay, a file or a graph asked for others."""
    asked = replace(neighbor_rule(job), row_standardize=False)
    if asked.decay == Decay.NONE:
        weights = build_weights(sample, asked, progress)
        if weights.binary:
            return weights
    weights = build_weights(sample, replace(unweighted_rule(job), decay=Decay.NONE), progress)
    warning = tr(
        "Distance decay and unequal weights were not used. With a population, every neighbor's cases count in full, "
        "as the exact test needs. For a tighter neighborhood, use fewer neighbors."
    )
    return replace(weights, warnings=(*weights.warnings, warning))


def _permutation_warnings(job: Job) -> list[str]:
    warning = tr(
        "With a population the p-values are exact, so neither permutations nor the normal approximation were used. "
        "GeoDa's or ArcGIS's rule sets only the correction and the tail, and does not give that program's map."
    )
    return [] if job[PERMUTATIONS] is None else [warning]
