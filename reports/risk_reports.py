"""The report on hot spots of cases among their controls."""

from __future__ import annotations

from dataclasses import replace

from ..algorithms.data.place_names import PlaceNames
from ..algorithms.incidents.relative_risk import RiskSpots
from ..translation import tr, trn
from .figures import event_maps
from .frame import Findings, Picture
from .incident_reports import counting_method, counting_warnings, percent, spots_sentence
from .local_reports import local_findings
from .places import position_text
from .street_wording import snapping_sentences
from .wording import sentences


def risk_findings(result: RiskSpots, names: PlaceNames) -> Findings:
    """The report on hot spots, with a map of the relative risk."""
    counted = result.counted
    findings = local_findings(result.spots, ["getis", "ord"])
    caption = tr(
        "The relative risk of “{category}” around each place, against the rest of the map. It varies by chance too: "
        "only the spots of the first map are significant.",
        category=result.labels.category,
    )
    picture = Picture(lambda: event_maps.risk_map(counted.sample, result.relative_risk), caption)
    summary = [spots_sentence(result), *_clearest_sentences(result, names), *snapping_sentences(counted)]
    return replace(
        findings,
        summary=sentences(*summary),
        parts=[findings.parts[0], picture, *findings.parts[1:]],
        warnings=[*findings.warnings, *counting_warnings(counted), *_agreement_warnings(result)],
        method=[*counting_method(counted), _columns_method(), *findings.method],
    )


def _clearest_sentences(result: RiskSpots, names: PlaceNames) -> list[str]:
    """Of the clearest hot spot, or else the clearest cold one."""
    hot = result.spots.clearest([1])
    sites = hot if len(hot) else result.spots.clearest([-1])
    if not len(sites):
        return []
    site = int(sites[0])
    sample = result.counted.sample
    cases = int(result.near_cases[site])
    events = cases + int(result.near_controls[site])
    risk = result.relative_risk[site]
    sentence = trn(
        "In the clearest {spot}, around {place}, {count:,} of the {events:,} events is “{category}” ({share}), against "
        "{rest} elsewhere: a relative risk of about {risk} (the odds ratio).",
        "In the clearest {spot}, around {place}, {count:,} of the {events:,} events are “{category}” ({share}), "
        "against {rest} elsewhere: a relative risk of about {risk} (the odds ratio).",
        cases,
        spot=tr("hot spot") if len(hot) else tr("cold spot"),
        place=names.of(site) if names.field else position_text(sample.xy[site], sample.ruler.reference),
        events=events,
        category=result.labels.category,
        share=percent(cases / events),
        rest=percent((result.counts.sum() - cases) / (result.counted.events.n - events)),
        risk=f"{risk:,.0f}" if risk >= 10 else f"{risk:.2g}",
    )
    return [sentence]


def _agreement_warnings(result: RiskSpots) -> list[str]:
    shared = result.shared
    warning = tr(
        "Events at one position tend to be all cases or all controls, as in a household (their correlation is "
        "{agreement:.2g}). So they are weaker evidence than as many apart, and the {events:,} events count as "
        "{effective:,.0f} in the test. One address alone then makes no spot.",
        agreement=shared.agreement,
        events=result.counted.events.n,
        effective=shared.weights.sum(),
    )
    return [warning] if shared.agreement else []


def _columns_method() -> tuple[str, str]:
    return tr("Columns"), tr(
        "count has a place's own cases, and controls its other events. near_count and near_ctrl take in its neighbors, "
        "as the test does. rel_risk is their ratio, over the same ratio in the rest of the map. In a spot that was "
        "picked for being the clearest, it tends to overstate the true risk"
    )
