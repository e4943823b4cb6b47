"""A local result's finding under a level or a correction that the run did not use."""

from __future__ import annotations

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.indicators.local_indicators import NO_DATA, NOT_SIGNIFICANT
from ...algorithms.indicators.local_join_counts import LocalJoinCount
from ...algorithms.inference.corrections import passes
from ...reports.map_legends import correction_text
from ...reports.places import joined
from ...translation import tr, trn
from .results import LayerResult, MarkingRule


def restated_finding(result: LayerResult, rule: MarkingRule) -> str:
    """Of all the run's tests, whatever a filter hides."""
    level = min(rule.alpha, result.levels(rule)[0])
    codes = result.classes(rule)
    is_marked = passes(result.adjusted(rule.correction), level) & ~np.isin(codes, (NOT_SIGNIFICANT, NO_DATA))
    tested = int(np.isfinite(result.p).sum())
    # Rows that the run merged into one site, or that were deleted since, make the two differ.
    whole = tr("{count:,} sites", count=tested) if tested == result.tests else tr("{count:,} features", count=tested)
    values = {"level": level, "correction": correction_text(rule.correction), "whole": whole}
    if not is_marked.any():
        return tr("At level {level:g} ({correction}), none of the {whole} is significant.", **values)
    return trn(
        "At level {level:g} ({correction}), {count:,} of the {whole} is significant: {classes}.",
        "At level {level:g} ({correction}), {count:,} of the {whole} are significant: {classes}.",
        int(is_marked.sum()),
        classes=joined(_class_counts(result, codes[is_marked])),
        **values,
    )


def _class_counts(result: LayerResult, codes: Array) -> list[str]:
    if result.labels is None:
        hot = int((codes > 0).sum())
        cold = int((codes < 0).sum())
        return [
            trn("{count:,} in a hot spot", "{count:,} in hot spots", hot),
            trn("{count:,} in a cold spot", "{count:,} in cold spots", cold),
        ]
    if result.indicator is LocalJoinCount:
        return [trn("{count:,} in a cluster", "{count:,} in clusters", len(codes))]
    return [f"{(codes == code).sum():,} {label}" for code, label in result.labels.items() if code in codes]
