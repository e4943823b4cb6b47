"""The report on emerging hot spots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..algorithms.arrays import Array
from ..algorithms.change.emerging import Emerging
from ..algorithms.data.sample import Sample
from ..algorithms.incidents.counting import Counted
from ..algorithms.indicators.local_indicators import NO_DATA, NO_NEIGHBORS
from ..algorithms.neighbors.network import island_warnings
from ..algorithms.options import PatternRule
from ..translation import tr, trn
from .emerging_method import change_method, step_method
from .emerging_summary import Subject, count_text, emerging_summary, surge_place
from .figures import event_maps, maps
from .figures.preview import Preview
from .frame import Findings, Part, Picture, Table
from .incident_reports import counting_method, counting_warnings
from .legends import legend_of
from .pattern_legend import pattern_legend
from .wording import correction_references, network_method, network_warnings, number_table

SMALL_MAPS = 12


@dataclass(frozen=True)
class Views:
    """What the maps show: a sample with its sites' codes and their bins in some steps, or previews of a raster's."""

    where: Sample | Preview
    codes: Array | None
    by_step: Mapping[int, Array | Preview]
    shares: Array | Preview
    site_names: Array | None = None
    warnings: Sequence[str] = ()


def shown_steps(count: int) -> list[int]:
    """The steps that get a small map: all, or evenly spaced ones with the first and the last."""
    return np.linspace(0, count - 1, min(count, SMALL_MAPS)).round().astype(int).tolist()


def emerging_findings(result: Emerging, views: Views, subject: Subject, window: int) -> Findings:
    """The map of patterns, the surges, the share of hot steps, small maps of the steps, and their counts."""
    test = result.test
    counted = subject.counted
    legend = pattern_legend(result.class_counts)
    labels = test.steps.labels
    panels = {labels[step]: bins for step, bins in views.by_step.items()}
    parts: list[Part] = [
        Picture(lambda: maps.class_map(views.where, views.codes, legend), tr("Each site's pattern over time")),
        *_surge_tables(result, views),
        Picture(lambda: event_maps.share_map(views.where, views.shares), tr("How often each site was a hot spot")),
        Picture(
            lambda: event_maps.step_maps(views.where, panels, legend_of(None)),
            tr("The hot and cold spots of {shown} of the {count} steps.", shown=len(panels), count=len(labels)),
        ),
        Table(
            tr("Patterns"),
            (tr("Pattern"), tr("Sites")),
            [(entry.label, result.class_counts[entry.code]) for entry in legend],
            _meaning_of_lasting(result.rule),
        ),
        _step_table(result),
    ]
    return Findings(
        emerging_summary(result, subject, views.site_names),
        parts,
        _warnings(result, counted, views),
        [
            *(counting_method(counted) if counted else ()),
            *network_method(test.network),
            *step_method(result, window),
            *change_method(result),
        ],
        ["getis", "ord", "mann", "kendall", *correction_references(result.significance)],
    )


def _meaning_of_lasting(rule: PatternRule) -> str:
    if rule == PatternRule.ARCGIS:
        return tr("“Lasting” is hot, or cold, in 90% of the steps or more.")
    return tr("“Lasting” is hot, or cold, in nearly all steps, or in some and also in the rest taken together.")


def _step_table(result: Emerging) -> Table:
    test = result.test
    columns = {tr("Step"): np.array(test.steps.labels, object)}
    if test.table is not None:
        columns[tr("Count")] = np.rint(test.totals).astype(np.int64)
    return number_table(tr("Steps"), {**columns, tr("Hot sites"): result.hot, tr("Cold sites"): result.cold})


def _surge_tables(result: Emerging, views: Views) -> list[Table]:
    rows = [
        (
            surge_place(result, surge, views.site_names),
            result.test.steps.labels[surge.step],
            count_text(surge.observed),
            count_text(surge.expected),
            f"{surge.p:.2g}",
        )
        for surge in result.strongest_surges
    ]
    headings = (tr("Where"), tr("When"), tr("Observed"), tr("Expected"), tr("Adjusted p"))
    note = tr("The strongest that lie apart. Expected is the place's share of earlier steps, times this step's total.")
    return [Table(tr("Surges"), headings, rows, note)] if rows else []


def _warnings(result: Emerging, counted: Counted | None, views: Views) -> list[str]:
    return [
        *network_warnings(result.test.network),
        *result.test.steps.warnings,
        *(counting_warnings(counted) if counted else ()),
        *_step_warnings(result),
        *views.warnings,
    ]


def _step_warnings(result: Emerging) -> list[str]:
    test = result.test
    counts = result.class_counts
    gaps = trn(
        "Gaps: {count:,} value is missing. Each step uses the sites that have a value, and a site's "
        "pattern and trend use the steps that it has.",
        "Gaps: {count:,} values are missing. Each step uses the sites that have a value, and a site's "
        "pattern and trend use the steps that it has.",
        test.gaps,
    )
    unknown = tr(
        "Sites with no pattern named, for having no test in the last step or in any other: {count:,}.",
        count=counts.get(NO_DATA, 0),
    )
    few = tr(
        "With only {count} steps, a lasting spot must be significant in every one, none can be historical, and a trend "
        "is hard to show. Ten or more are better.",
        count=len(test.steps),
    )
    if result.rule == PatternRule.TESTED:
        few = tr("With only {count} steps, only a large change can be shown.", count=len(test.steps))
    warnings = list(island_warnings(counts.get(NO_NEIGHBORS, 0)))
    if test.gaps:
        warnings.append(gaps)
    if NO_DATA in counts:
        warnings.append(unknown)
    if result.has_few_steps:
        warnings.append(few)
    return warnings
