"""The last step of the tools whose finding rests on Moran's I."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.indicators.global_results import GlobalResult
from ...algorithms.neighbors.network import Network
from ...algorithms.options import Significance
from ...algorithms.planning.detectable import detectable_pattern
from ...reports.detectable_reports import with_detectable_pattern
from ...translation import tr
from ..describing.own_distances import has_own_distances
from .job import Job, Outcome


def with_detectable(
    job: Job, outcome: Outcome, moran: GlobalResult, network: Network, significance: Significance
) -> Outcome:
    """If no pattern was found, the outcome also says what could have been."""
    if has_own_distances(job):
        left_out = (tr("Weakest pattern that could be seen"), tr("Not estimated, as that needs straight distances"))
        return replace(outcome, findings=replace(outcome.findings, method=[*outcome.findings.method, left_out]))
    pattern = detectable_pattern(moran, network, significance, job.progress.check_only)
    if pattern is None:
        return outcome
    values = {"DETECTABLE_RANGE": pattern.range, "DETECTABLE_SHARE": pattern.share if pattern.is_within_reach else None}
    findings = with_detectable_pattern(outcome.findings, pattern, network.data.ruler.unit)
    return Outcome(outcome.details, findings, {**outcome.values, **values})
