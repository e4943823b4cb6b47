"""The report on local join counts."""

from __future__ import annotations

from dataclasses import replace

from ..algorithms.data.place_names import PlaceNames
from ..algorithms.indicators.local_join_counts import LocalJoinCount
from ..algorithms.indicators.local_results import LocalResult
from ..translation import tr, trn
from .figures.preview import Preview
from .frame import Findings, p_text
from .incident_reports import confidence
from .local_reports import local_findings
from .places import marked_places
from .wording import sentences


def local_join_findings(
    result: LocalResult, indicator: LocalJoinCount, preview: Preview | None, places: PlaceNames | None = None
) -> Findings:
    """The local report, with a sentence on the category's clusters."""
    findings = local_findings(result, ["anselinli"], preview)
    values = {
        "tests": result.tests,
        "name": indicator.network.data.names[0],
        "category": indicator.category,
        "confidence": confidence(result.significance),
    }
    if result.significant:
        summary = trn(
            "Of {tests:,} sites where “{name}” is “{category}”, {count:,} lies in a cluster of it, {confidence}.",
            "Of {tests:,} sites where “{name}” is “{category}”, {count:,} lie in clusters of it, {confidence}.",
            result.significant,
            **values,
        )
    else:
        summary = tr("No site where “{name}” is “{category}” lies in a cluster of it, {confidence}.", **values)
    summary = sentences(summary, marked_places(result, places))
    return replace(findings, summary=summary, warnings=[*findings.warnings, *_power_warnings(result, indicator)])


def _power_warnings(result: LocalResult, indicator: LocalJoinCount) -> list[str]:
    """Where even a full set of alike neighbors is no rarity, finding nothing says little."""
    if not indicator.lacks_power(result):
        return []
    count, least = indicator.smallest_usual_p(result.links)
    warning = trn(
        "With about {count} neighbor, a site whose neighbors are all in the category has {p}, which "
        "cannot pass on its own. So small clusters go unseen. Use more neighbors, or a distance band.",
        "With about {count} neighbors, a site whose neighbors are all in the category has {p}, which "
        "cannot pass on its own. So small clusters go unseen. Use more neighbors, or a distance band.",
        count,
        p=p_text(least),
    )
    return [warning]
