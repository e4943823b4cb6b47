"""Reports on cases in districts: their hot spots against a population, and LISA of their rates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..algorithms.arrays import Array
from ..algorithms.baselines.variation import SimulatedTest
from ..algorithms.data.place_names import PlaceNames
from ..algorithms.data.text import listing
from ..algorithms.indicators.case_spots import CaseSpots, OwnTests, population_baseline
from ..algorithms.indicators.local_results import LocalResult
from ..algorithms.options import Alternative
from ..translation import tr, trn
from .cluster_reports import ClusterView, cases_text, stability_sentences, strongest_sentences, with_cluster_tables
from .frame import Findings, Statement, Table
from .incident_reports import confidence
from .local_reports import local_findings
from .places import first_few, marked_places, part_of_map
from .wording import counted_p_text, sentences

MOST_ROWS = 20


def case_findings(result: CaseSpots, names: PlaceNames, clusters: ClusterView, strata: Sequence[str] = ()) -> Findings:
    """The report on hot spots, with the places that have too many cases and the test of a patch."""
    findings = local_findings(result.spots, ["getis", "ord", "potthoff"])
    baseline = result.excess.baseline.name
    if strata:
        baseline = tr("{baseline}, allowing for {strata}", baseline=baseline, strata=listing(strata))
    at_patch = result.cluster_at_patch(clusters.clusters) if result.has_patch else None
    summary = sentences(
        _spot_counts(result, baseline),
        strongest_sentences(clusters, also=at_patch),
        _sites_alone(result, names),
        _variation_and_patch(result, _patch_name(result, names, at_patch)),
        stability_sentences(clusters),
    )
    findings = replace(
        findings,
        summary=summary,
        parts=[findings.parts[0], *_own_tables(result.own, names), *findings.parts[1:]],
        method=[*findings.method, *_method(result, baseline)],
    )
    return with_cluster_tables(findings, clusters)


def rate_cluster_findings(
    result: LocalResult, names: PlaceNames, clusters: ClusterView, variation: SimulatedTest
) -> Findings:
    """LISA's report, with what it tests of rates. The sample of ``names`` holds the cases and their population."""
    findings = local_findings(result, ["anselin1995", "assuncao", "potthoff"])
    baseline = population_baseline(names.sample)
    describe = _with_counts(names, names.sample.values[0], baseline.expected(baseline.exposure))
    tested = tr("This tests whether a site's neighbors have unusual rates for this map, not whether its own is raised.")
    pointer = ""
    has_high_cluster = bool(result.kind_counts.get(1))
    if variation.passes(result.significance.alpha) and not has_high_cluster:
        pointer = tr(
            "The rates do differ by more than chance ({p}). To see where there are more cases than expected, run “Hot "
            "spots” (hotspots) with the same population.",
            p=_p_text(variation),
        )
    places = marked_places(result, names, describe)
    summary = sentences(
        findings.summary, places, strongest_sentences(clusters), tested, pointer, stability_sentences(clusters)
    )
    findings = replace(findings, summary=summary, method=[*findings.method, _variation_method(variation)])
    return with_cluster_tables(findings, clusters)


def _spot_counts(result: CaseSpots, baseline: str) -> str:
    spots = result.spots
    values = {
        "baseline": baseline,
        "name": result.weights.data.names[0],
        "tests": spots.tests,
        "confidence": confidence(spots.significance),
    }
    if not spots.significant:
        return tr(
            "Compared with {baseline}, none of the {tests:,} sites lies in a hot or cold spot of “{name}”, "
            "{confidence}.",
            **values,
        )
    return trn(
        "Compared with {baseline}, {count:,} of the {tests:,} sites lies in a hot spot of “{name}” and {cold}, "
        "{confidence}.",
        "Compared with {baseline}, {count:,} of the {tests:,} sites lie in hot spots of “{name}” and {cold}, "
        "{confidence}.",
        spots.kind_counts.get(1, 0),
        cold=trn("{count:,} in a cold spot", "{count:,} in cold spots", spots.kind_counts.get(-1, 0)),
        **values,
    )


def _sites_alone(result: CaseSpots, names: PlaceNames) -> str:
    own = result.own
    if not len(own.raised):
        is_asked = result.spots.significance.alternative != Alternative.NEGATIVE
        return tr("Taken alone, no site has clearly more cases than expected.") if is_asked else ""
    return trn(
        "Taken alone, {count:,} site has more cases than expected: {places}.",
        "Taken alone, {count:,} sites have more cases than expected: {places}.",
        len(own.raised),
        places=first_few(own.raised, _with_counts(names, own.observed, own.expected)),
    )


def _patch_name(result: CaseSpots, names: PlaceNames, cluster: int | None) -> str:
    """By the cluster that the finding has named, if the patch lies at one."""
    if cluster is not None:
        return tr("patch at cluster {number}", number=cluster + 1)
    place = names.of(result.patch_centre)
    if not names.field:
        place = f"{place}, {part_of_map(names.sample, names.sample.xy[result.patch_centre])}"
    return tr("patch around {place}, which the map does not mark,", place=place)


def _variation_and_patch(result: CaseSpots, patch: str) -> str:
    values = {"p": _p_text(result.variation), "p_patch": _p_text(result.patch), "patch": patch}
    if result.rates_differ and result.has_patch:
        return tr(
            "Rates differ between sites by more than chance ({p}), which by itself can make spots, but the {patch} "
            "exceeds what scattered differences give ({p_patch}).",
            **values,
        )
    if result.rates_differ:
        return tr(
            "Rates differ between sites by more than chance ({p}), which by itself can make spots, and no patch of "
            "raised rates clearly exceeds what scattered differences give ({p_patch}).",
            **values,
        )
    if result.has_patch:
        return tr("The {patch} exceeds what scattered differences in risk give ({p_patch}).", **values)
    if result.spots.kind_counts.get(1):
        return tr("No patch clearly exceeds what scattered differences in risk could give ({p_patch}).", **values)
    return ""


def _with_counts(names: PlaceNames, observed: Array, expected: Array) -> Callable[[int], str]:
    def describe(site: int) -> str:
        values = {
            "place": names.of(site),
            "observed": cases_text(observed[site]),
            "expected": cases_text(expected[site]),
        }
        if values["place"].endswith(")"):  # a row's name with its feature id
            return tr("{place}, which has {observed} against {expected} expected", **values)
        return tr("{place} ({observed} against {expected} expected)", **values)

    return describe


def _p_text(test: SimulatedTest) -> str:
    return counted_p_text(test.p, test.maps, Alternative.POSITIVE)


def _own_tables(own: OwnTests, names: PlaceNames) -> list[Table]:
    header = (tr("Site"), tr("Cases"), tr("Expected"), tr("Ratio"), tr("Adjusted p"))
    ratios = own.observed / own.expected
    rows = [
        (names.of(site), own.observed[site], own.expected[site], ratios[site], own.adjusted[site])
        for site in own.raised[:MOST_ROWS].tolist()
    ]
    note = tr("The first {most} of {count:,}; the layer has them all.", most=MOST_ROWS, count=len(own.raised))
    title = tr("Sites with more cases than expected, taken alone")
    return [Table(title, header, rows, note if len(own.raised) > MOST_ROWS else "")] if rows else []


def _method(result: CaseSpots, baseline: str) -> list[Statement]:
    expected = tr(
        "All {total} cases, shared out in proportion to {baseline}",
        total=cases_text(result.excess.baseline.total),
        baseline=baseline,
    )
    patch = tr(
        "The strongest neighborhood or wider circle, against that of {maps:,} maps on which each site's risk differs "
        "at random, with a standard deviation of {spread:.0%} as among near sites here; {p}; seed {seed}",
        maps=result.patch.maps,
        spread=result.patch.variance**0.5,
        p=_p_text(result.patch),
        seed=result.spots.significance.seed,
    )
    return [(tr("Expected cases"), expected), _variation_method(result.variation), (tr("Test of a patch"), patch)]


def _variation_method(test: SimulatedTest) -> Statement:
    how = tr("Potthoff and Whittinghill's, on {maps:,} maps with one risk; {p}", maps=test.maps, p=_p_text(test))
    return tr("Test that rates differ"), how
