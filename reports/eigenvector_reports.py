"""The report on eigenvector maps."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..algorithms.data.text import listing
from ..algorithms.lengths import length_text
from ..algorithms.models.eigenvector_maps import NEGLIGIBLE_SHARE, EigenvectorMaps, Partition, SpatialComponent
from ..algorithms.options import Alternative, Significance
from ..algorithms.phrases import phrased
from ..translation import tr, trn
from .figures import maps, scales
from .frame import Findings, Part, Picture, Statement, Table
from .wording import counted_p_text, data_method, number_table


def eigenvector_findings(result: EigenvectorMaps, significance: Significance) -> Findings:
    """The scales at which the fields vary, with their maps, and any split between environment and space."""
    community = result.community
    partition = result.partition
    sentences = _space_sentences(result)
    parts: list[Part] = [
        Picture(
            lambda: scales.scalogram(result.gains, result.kept, len(result.broad.vectors)),
            tr("What each eigenvector explains. Those left of the dotted line count as broad."),
        ),
        *_maps(result),
        _scale_table(result),
    ]
    if partition:
        sentences += _partition_sentences(result, partition)
        parts += _partition_parts(partition)
    if len(result.kept) and result.is_selected:
        parts.append(_selection_table(result))
    warnings = [*community.sample.warnings, *community.warnings, *result.eigenvectors.warnings]
    return Findings(" ".join(sentences), parts, warnings, _method(result, significance), _references(result))


def _references(result: EigenvectorMaps) -> list[str]:
    references = ["dray2006", "peresneto"]
    if result.is_selected:
        references.append("blanchet")
    if result.partition:
        references += ["borcard", "wagner"]
    return references


def _share(share: float) -> str:
    return tr("under 1%") if share < NEGLIGIBLE_SHARE else f"{share:.0%}"


def _p(result: EigenvectorMaps, p: float) -> str:
    return counted_p_text(p, result.permutations, Alternative.POSITIVE)


def _space_sentences(result: EigenvectorMaps) -> list[str]:
    fields = result.community.fields
    subject = f"“{fields[0]}”" if len(fields) == 1 else tr("the {count:,} fields", count=len(fields))
    if result.community.trend_share is not None:
        subject = tr("{subject} around the trend", subject=subject)
    p = _p(result, result.p_global)
    if not result.has_pattern:
        return [tr("There is no clear evidence of a spatial pattern in {name} ({p}).", name=subject, p=p)]
    whole = trn(
        "Spatial pattern explains {share} of the variation in {subject} ({p}; {kept:,} of {count:,} eigenvector).",
        "Spatial pattern explains {share} of the variation in {subject} ({p}; {kept:,} of {count:,} eigenvectors).",
        len(result.gains),
        share=_share(result.kept_share),
        subject=subject,
        p=p,
        kept=len(result.kept),
    )
    shown = [(name, each) for name, each in _named(result) if result.shows(each) and np.isfinite(each.reach)]
    return [whole, *(_scale_sentence(result, name, component) for name, component in shown)]


def _scale_sentence(result: EigenvectorMaps, name: str, component: SpatialComponent) -> str:
    return tr(
        "{name} patches, alike over about {reach}, hold {share} ({p}).",
        name=name,
        reach=length_text(float(f"{component.reach:.2g}"), result.community.sample.space.unit),
        share=_share(component.share),
        p=_p(result, component.p),
    )


def _partition_sentences(result: EigenvectorMaps, partition: Partition) -> list[str]:
    values = {"share": _share(partition.pure_environment), "p": _p(result, partition.p_independent)}
    sentences = [
        tr("The environment alone explains {share} ({p}).", **values)
        if result.is_significant(partition.p_independent)
        else tr("There is no clear evidence that the environment explains anything on its own ({p}).", **values)
    ]
    if not result.has_pattern:
        return sentences
    values = {"share": _share(partition.pure_space), "p": _p(result, partition.p_space)}
    sentences.append(
        tr("Space alone explains {share} ({p}).", **values)
        if result.is_significant(partition.p_space)
        else tr("There is no clear evidence of a spatial pattern beyond the environment's ({p}).", **values)
    )
    if partition.shared >= NEGLIGIBLE_SHARE:
        sentences.append(tr("The {share} that they share could be due to either.", share=_share(partition.shared)))
    return sentences


def _named(result: EigenvectorMaps) -> list[tuple[str, SpatialComponent]]:
    return [(tr("Broad"), result.broad), (tr("Fine"), result.fine)]


def _maps(result: EigenvectorMaps) -> list[Part]:
    return [_map(result, name, component) for name, component in _named(result) if len(component.kept)]


def _map(result: EigenvectorMaps, name: str, component: SpatialComponent) -> Picture:
    fields = result.community.fields
    title = tr("{name} pattern", name=name)
    rising = [fields[index] for index in component.leading_fields if component.loadings[index] > 0]
    falling = [fields[index] for index in component.leading_fields if component.loadings[index] < 0]
    caption = [tr("{title}: the main axis of what these eigenvectors fit.", title=title)]
    if rising:
        caption.append(tr("Higher in the red: {names}.", names=listing(rising)))
    if falling:
        caption.append(tr("Higher in the blue: {names}.", names=listing(falling)))
    if not result.shows(component):
        caption.append(tr("This scale is not significant, so the map may show only chance."))
    return Picture(partial(maps.value_map, result.community.sample, component.scores, title), " ".join(caption))


def _scale_table(result: EigenvectorMaps) -> Table:
    unit = result.community.sample.space.unit
    rows = [
        (name, len(pattern.vectors), pattern.p, len(pattern.kept), pattern.share, pattern.reach)
        for name, pattern in _named(result)
        if len(pattern.vectors)
    ]
    rows.append((tr("All"), len(result.gains), result.p_global, len(result.kept), result.kept_share, np.nan))
    header = ("", tr("Eigenvectors"), "p", tr("Kept"), tr("Adjusted R² of those"), tr("Reach ({unit})", unit=unit))
    note = tr(
        "Each p is of all that row's eigenvectors, before selection. All of them have an adjusted R² of {share:.3f}. "
        "The reach is the distance at which the mapped pattern's correlogram falls to 0.",
        share=result.adjusted_r_squared,
    )
    return Table(tr("Scales"), header, rows, note)


def _partition_parts(partition: Partition) -> list[Part]:
    names = (tr("Environment alone"), tr("Shared"), tr("Space alone"), tr("Unexplained"))
    shares = (partition.pure_environment, partition.shared, partition.pure_space, partition.unexplained)
    by_permutation = (partition.p_environment, None, partition.p_space, None)
    note = tr(
        "Permutations pass an unrelated, patchy predictor too often, so the finding rests on the last column. The "
        "shared part has no test: unrelated patterns overlap by chance too. Space alone may stand for dispersal, or "
        "for a cause that was not measured. A share below 0 means none."
    )
    return [
        Picture(lambda: scales.fractions(names, shares), tr("The variation, split between environment and space.")),
        Table(
            tr("Environment and space"),
            ("", tr("Adjusted R²"), tr("Permutation p"), tr("p allowing for autocorrelation")),
            list(zip(names, shares, by_permutation, (partition.p_independent, None, None, None))),
            note,
        ),
    ]


def _selection_table(result: EigenvectorMaps) -> Table:
    columns = result.scales()
    headers = {
        "vector": tr("Eigenvector"),
        "moran_i": tr("Moran's I"),
        "reach": tr("Reach ({unit})", unit=result.community.sample.space.unit),
        "r2": "R²",
        "adj_r2": tr("Adjusted R² so far"),
        "p": "p",
    }
    note = tr("In the order chosen. Each was the best of many, so its p only tells the selection when to stop.")
    return number_table(tr("Eigenvectors kept"), {headers[name]: columns[name][result.kept] for name in headers}, note)


def _method(result: EigenvectorMaps, significance: Significance) -> list[Statement]:
    community = result.community
    statistic = tr(
        "Redundancy analysis on distance-based Moran's eigenvectors, with neighbors up to {distance} apart",
        distance=length_text(result.eigenvectors.threshold, community.sample.space.unit),
    )
    method = [
        (tr("Statistic"), statistic),
        *data_method(community.sample),
        (tr("Transform"), community.transform.label),
    ]
    if community.trend_share is not None:
        removed = tr(
            "Removed from the fields and the predictors. It held {share} of the fields' variation, and all other "
            "shares are of the rest",
            share=_share(community.trend_share),
        )
        method.append((tr("Trend"), removed))
    test = tr(
        "{count:,} permutations of residuals, seed {seed}; significance level {alpha:g}",
        count=result.permutations,
        seed=significance.seed,
        alpha=significance.alpha,
    )
    phrase = tr(
        "{count:,} permutations of the residuals, seed {seed}, at α = {alpha:g}",
        count=result.permutations,
        seed=significance.seed,
        alpha=significance.alpha,
    )
    return [*method, (tr("Test"), phrased(test, phrase))]
