"""The finding of Ripley's K."""

from __future__ import annotations

from ..algorithms.incidents.controls import CaseLabels
from ..algorithms.lengths import amount_text, length_text
from ..algorithms.options import Alternative
from ..algorithms.patterns.baselines import PointPattern
from ..algorithms.patterns.curves import Curves, Departure
from ..algorithms.patterns.dates import EventTimes
from ..algorithms.patterns.regions import Districts
from ..algorithms.patterns.ripley import Ripley
from ..algorithms.patterns.rivals import Cause
from ..translation import tr, trn
from .wording import counted_p_text, sentences


def ripley_summary(result: Ripley) -> str:
    """The verdict and its baseline, then the scale and the strength, then what else could be the cause."""
    is_explained = result.rival is not None and result.rival.explains
    clustering = "" if is_explained else _clustering_sentence(result)
    scales = [_regularity_sentence(result), clustering]
    if _clusters_keep_apart(result):
        scales.reverse()
    return sentences(
        _verdict_sentence(result), *scales, _rival_sentence(result), _lines_sentence(result), _repeats_sentence(result)
    )


def _clusters_keep_apart(result: Ripley) -> bool:
    return bool(result.clustering and result.regularity and result.clustering.reach < result.regularity.reach)


def compared_with(pattern: PointPattern) -> str:
    """The baseline in words, which complete “compared with”."""
    baseline = pattern.baseline
    if isinstance(baseline, CaseLabels):
        return baseline.compared_with
    if isinstance(baseline, EventTimes):
        return tr("shuffled times")
    if isinstance(baseline, Districts):
        return tr("the population “{name}”", name=baseline.field)
    return tr("an even spread along the lines") if pattern.on_streets else tr("an even spread over the study area")


def _subject(result: Ripley) -> str:
    baseline = result.pattern.baseline
    if isinstance(baseline, CaseLabels):
        return tr("the {count:,} events of “{category}”", count=result.n, category=baseline.category)
    if isinstance(baseline, EventTimes):
        return tr("the positions of events {near}", near=near_in_time(baseline, result.pattern.lag))
    return tr("the {count:,} events", count=result.n)


def near_in_time(times: EventTimes, lag: float) -> str:
    """Such as “within 7 days of each other”."""
    if not lag:
        return tr("with the same “{field}”", field=times.field)
    if not times.are_dates:
        return tr("within {lag:g} of each other in “{field}”", lag=lag, field=times.field)
    if lag == 1:
        return tr("within a day of each other")
    if lag < 1:
        return tr("within {hours:.3g} h of each other", hours=24 * lag)
    return tr("within {days:g} days of each other", days=lag)


def _length(result: Ripley, length: float) -> str:
    text = length_text(float(f"{length:.2g}"), result.pattern.region.plane.unit)
    return tr("{length} along the lines", length=text) if result.pattern.on_streets else text


def _p(curves: Curves) -> str:
    return counted_p_text(curves.envelope.p, len(curves.simulated), Alternative.POSITIVE)


def _verdict_sentence(result: Ripley) -> str:
    values = {"baseline": compared_with(result.pattern), "events": _subject(result), "p": _p(result.curves)}
    if result.clustering and result.regularity:
        return tr(
            "Compared with {baseline}, {events} are clustered at some distances and regular at others ({p}).", **values
        )
    if result.clustering:
        return tr("Compared with {baseline}, {events} are clustered ({p}).", **values)
    if result.regularity:
        return tr("Compared with {baseline}, {events} are regular ({p}).", **values)
    return tr(
        "Compared with {baseline}, {events} cannot be told from random at any distance up to {distance} ({p}).",
        distance=length_text(result.distances[-1], result.pattern.region.plane.unit),
        **values,
    )


def _clustering_sentence(result: Ripley) -> str:
    found = result.curves.clustering
    if not found:
        return ""
    values = {"reach": _length(result, found.reach), "pairs": _pairs_phrase(found)}
    if found.goes_on:
        return tr("The clustering reaches at least {reach}, the largest distance tested, with {pairs}.", **values)
    return tr("The clustering reaches about {reach}, with {pairs}.", **values)


def _regularity_sentence(result: Ripley) -> str:
    found = result.regularity
    if not found:
        return ""
    values = {"reach": _length(result, found.reach), "pairs": _pairs_phrase(found)}
    if _clusters_keep_apart(result):
        return tr("The clusters keep apart from each other, up to about {reach}.", **values)
    if found.goes_on:
        return tr("They keep apart up to at least {reach}, the largest distance tested, with {pairs}.", **values)
    return tr("They keep apart up to about {reach}, with {pairs}.", **values)


def _pairs_phrase(found: Departure) -> str:
    if found.ratio == float("inf"):
        return tr("pairs that near where no simulated map had any")
    if not found.ratio:
        return tr("no pair that near")
    if found.ratio >= 2:
        return tr("{ratio} times as many pairs that near as chance gives", ratio=amount_text(found.ratio, 2))
    percent = amount_text(100 * abs(found.ratio - 1), 2)
    if found.ratio > 1:
        return tr("{percent}% more pairs that near than chance gives", percent=percent)
    return tr("{percent}% fewer pairs that near than chance gives", percent=percent)


def _rival_sentence(result: Ripley) -> str:
    rival = result.rival
    if not rival:
        return ""
    left = rival.curves.clustering
    if not left:
        return {
            Cause.GRADIENT: tr(
                "But a broad gradient of density could be the cause: allowing for one, no clustering is left."
            ),
            Cause.WITHIN_AREAS: tr(
                "But the areas' totals show none, so it could be just where people live within the areas."
            ),
            Cause.REPEATS: tr(
                "But repeated positions could be the cause: without pairs at one position, none is left."
            ),
        }[rival.cause]
    p = _p(rival.curves)
    if rival.cause == Cause.WITHIN_AREAS:
        return tr("The areas' totals show it too ({p}).", p=p)
    if rival.cause == Cause.REPEATS:
        return tr("It remains without the pairs at one position ({p}).", p=p)
    if not rival.explains_much:
        return tr("It remains after allowing for a broad trend in density ({p}).", p=p)
    return tr(
        "A broad gradient of density could be the cause of much of that. Allowing for a smooth one, some clustering "
        "remains up to about {reach}, with {pairs} ({p}).",
        reach=_length(result, left.reach),
        pairs=_pairs_phrase(left),
        p=p,
    )


def _lines_sentence(result: Ripley) -> str:
    if not (result.clustering and result.pattern.overlooks_lines):
        return ""
    return tr("The events lie on lines, such as streets, which alone could be the cause.")


def _repeats_sentence(result: Ripley) -> str:
    pattern = result.pattern
    if not pattern.fall_together:
        return ""
    return trn(
        "The test allows for {count:,} position with repeated events.",
        "The test allows for {count:,} positions with repeated events.",
        int((pattern.place_sizes > 1).sum()),
    )
