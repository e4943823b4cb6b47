"""The report on a scan."""

from __future__ import annotations

import numpy as np

from ..algorithms.data.doubts import Doubt
from ..algorithms.lengths import length_text
from ..algorithms.scanning.scan import MOST_LISTED, ScanResult
from ..algorithms.scanning.subjects import Comparison, ScanSubject
from ..translation import tr
from .figures import maps, scan_figures, scatter
from .frame import Findings, Part, Picture, Statement, Table, p_text
from .incident_reports import counting_method, counting_warnings
from .scan_legend import OUTSIDE, class_of, scan_legend
from .scan_summary import ScanWords
from .wording import data_method

MOST_ROWS = 30


def scan_findings(words: ScanWords) -> Findings:
    """The finding, a map and a table of the clusters, and the scores that chance gives."""
    subject = words.subject
    result = words.result
    references = ["kulldorff1997"]
    if subject.dates:
        references += ["kulldorff2005", *(["kulldorff2001"] if result.rule.only_recent else [])]
    if result.patches:
        references.append("potthoff")
    parts = [_map(subject, result), *_cluster_table(words), *_course(subject, result), _scores(result)]
    return Findings(words.summary, parts, _warnings(subject, result), _method(words), references)


def _map(subject: ScanSubject, result: ScanResult) -> Picture:
    marked = result.clusters[: result.significant]
    codes = np.array([OUTSIDE.code, *(class_of(each).code for each in marked)])[result.cluster_of_site]
    sample = subject.sample
    centres = sample.xy[[each.sites[0] for each in (marked or result.clusters[:1])[:MOST_ROWS]]]
    caption = tr("The significant clusters, numbered from the most likely. A circle shows only roughly where one is.")
    return Picture(
        lambda: maps.number_places(maps.class_map(sample, codes, scan_legend(result)), sample, centres),
        caption if marked else tr("No cluster is significant. The number marks the most unusual place, if any."),
    )


def _cluster_table(words: ScanWords) -> list[Part]:
    listed = words.result.clusters[:MOST_ROWS]
    columns: dict[str, list] = {
        tr("Cluster"): list(range(1, len(listed) + 1)),
        tr("Where"): [", ".join(filter(None, [words.where(each), words.when(each)])) for each in listed],
        tr("Class"): [class_of(each).label for each in listed],
        tr("Observed"): [each.observed for each in listed],
        tr("Expected"): [each.expected for each in listed],
        tr("Ratio"): [each.ratio for each in listed],
        tr("Score"): [each.llr for each in listed],
        "p": [each.p for each in listed],
    }
    if words.result.patches:
        columns[tr("p as a patch")] = [each.p_patch for each in listed]
    note = tr(
        "The score is the log-likelihood ratio. No two clusters share a place. Each is ranked among the largest scores "
        "of the simulated maps, so the p-values of the runners-up are cautious. The ratio is exaggerated, since the "
        "circle was picked for it."
    )
    rows = list(zip(*columns.values()))
    return [Table(tr("The most likely clusters"), list(columns), rows, note, (0, 1, 2))] if rows else []


def _course(subject: ScanSubject, result: ScanResult) -> list[Part]:
    if subject.dates is None or not result.clusters:
        return []
    first = result.clusters[0]
    labels = subject.dates.steps.labels
    observed = subject.model.cases[first.sites].sum(axis=0)
    totals = subject.model.cases.sum(axis=0)
    expected = totals * observed.sum() / totals.sum()
    return [
        Picture(
            lambda: scan_figures.cluster_course(labels, observed, expected, slice(first.first, first.end)),
            tr("The first cluster's places through time, against their usual share of each step's total."),
        )
    ]


def _scores(result: ScanResult) -> Picture:
    name = tr("Largest log-likelihood ratio")
    return Picture(
        lambda: scatter.null_distribution(result.maxima, result.statistic, name, tr("Simulated maps")),
        tr("The best score on each map that has no cluster, and on yours."),
    )


def _warnings(subject: ScanSubject, result: ScanResult) -> list[str]:
    warnings = [*(subject.placed.events.warnings if subject.placed else ()), *subject.sample.warnings]
    if subject.dates:
        warnings += subject.dates.steps.warnings
    if subject.counted and subject.comparison in (Comparison.POPULATION, Comparison.EVEN_SPREAD):
        warnings += counting_warnings(subject.counted, cuts_stacks=True)
    if result.is_bunched:
        warnings.append(Doubt(_bunched(subject)))
    if result.pools < subject.sample.n:
        pooled = tr(
            "The {sites:,} places are too many to try every circle, so near ones were pooled into {pools:,} groups. "
            "The p-values hold, but a cluster smaller than a group is harder to find.",
            sites=subject.sample.n,
            pools=result.pools,
        )
        warnings.append(pooled)
    if result.significant == MOST_LISTED:
        warnings.append(tr("Only the first {count} clusters are listed. There may be more.", count=MOST_LISTED))
    return warnings


def _bunched(subject: ScanSubject) -> str:
    if subject.dates:
        return tr(
            "Also away from the first cluster, a place's events come in bunches, as when one incident has several "
            "records or counts are overdispersed. The test takes each event as separate evidence, so its p-values may "
            "be too small. If rows repeat one incident, tick “Merge rows at one position” (MERGE)."
        )
    return tr(
        "Also away from the first cluster, the events of one place tend to be of one kind, as in households or with "
        "repeated records. The test takes each event as separate evidence, so its p-values may be too small. To count "
        "each kind once at a position, tick “Merge rows at one position” (MERGE)."
    )


def _method(words: ScanWords) -> list[Statement]:
    subject = words.subject
    result = words.result
    rule = result.rule
    chance = {
        Comparison.POPULATION: tr("Poisson: the cases fall at random, in proportion to the population"),
        Comparison.EVEN_SPREAD: tr("Poisson: the events fall at random, and those of one position together"),
        Comparison.CONTROLS: tr("Bernoulli: the events stay where they are, and the cases are a random choice of them"),
        Comparison.OWN_PAST: tr("Space-time permutation: the events stay where they are, and their times are shuffled"),
    }
    test = tr(
        "The largest scores of {maps:,} simulated maps, seed {seed}, at the significance level {alpha:g}",
        maps=rule.maps,
        seed=rule.seed,
        alpha=rule.alpha,
    )
    return [
        *(counting_method(subject.counted)[:-1] if subject.counted else ()),
        *data_method(subject.sample),
        *([(tr("Time steps"), subject.dates.steps.description)] if subject.dates else ()),
        (tr("Compared with"), words.baseline),
        (tr("Model"), chance[subject.comparison]),
        (tr("Windows"), _windows(subject, result)),
        (tr("Test"), test),
        *_patch_method(result),
    ]


def _windows(subject: ScanSubject, result: ScanResult) -> str:
    rule = result.rule
    parts = [
        tr(
            "{count:,} windows: circles about each place that expect up to {share:g}% of the cases",
            count=result.windows,
            share=100 * rule.max_share,
        )
    ]
    if rule.max_distance is not None:
        parts.append(
            tr("no wider than {radius} in radius", radius=length_text(rule.max_distance, subject.sample.ruler.unit))
        )
    if result.is_thinned:
        parts.append(tr("each with about a tenth more places than the last"))
    if subject.dates:
        parts.append(tr("during periods of up to half the time steps"))
    if subject.dates and rule.only_recent:
        parts.append(tr("ending with the last"))
    return ", ".join(parts)


def _patch_method(result: ScanResult) -> list[Statement]:
    patches = result.patches
    if patches is None:
        return []
    patch = tr(
        "Against {maps:,} maps whose risks differ at random, with a standard deviation of {spread:.0%}, as between "
        "near places here. Each place's excess is capped, so that one alone makes no patch",
        maps=len(patches.maxima),
        spread=np.sqrt(patches.variance),
    )
    variation = tr("Potthoff and Whittinghill's test, {p}", p=p_text(patches.variation.p))
    return [(tr("Test of one common risk"), variation), (tr("Test of a patch"), patch)]
