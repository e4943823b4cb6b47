"""Reports on whole-map statistics."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...algorithms.indicators.global_indicators import GlobalResult
from ...algorithms.indicators.join_counts import JoinCounts
from ...algorithms.indicators.multispati import Multispati
from ...algorithms.neighbors.graph import GraphSummary
from ...algorithms.neighbors.network import Network
from ...algorithms.options import Alternative, RateMethod, Significance
from ...translation import tr
from ..figures import maps, scatter
from .frame import Findings, Part, Picture, Table, number
from .wording import (
    correction_references,
    counted_p_text,
    independence_method,
    network_method,
    network_warnings,
    number_table,
    significance_method,
)


def verdict(result: GlobalResult, significance: Significance, name: str, readings: Sequence[str] = ()) -> str:
    """``readings`` replace the sentences for a positive, a negative and no finding."""
    positive, negative, neither = readings or (
        tr("“{name}” is spatially clustered: neighbors are more alike than chance would make them", name=name),
        tr("“{name}” is spatially dispersed: neighbors differ more than chance would make them", name=name),
        tr("There is no clear evidence of a spatial pattern in “{name}” among these neighbors", name=name),
    )
    if result.centred:
        return tr(
            "{verdict} {statistic} = {value}, expected {expected}, {p}; it also reflects which sites have many neighbors.",
            verdict=verdict(result.centred, significance, name),
            statistic=result.name,
            value=number(result.statistic),
            expected=number(result.expected),
            p=counted_p_text(result.p, len(result.null), significance.alternative),
        )
    if result.independence:
        p = counted_p_text(result.independence.p, result.independence.draws, Alternative.POSITIVE)
        found = positive if result.independence.signs[0] > 0 else negative
        return tr(
            "{reading}, allowing for each one's own autocorrelation ({statistic} = {value}, {p}).",
            reading=neither if result.independence.p > significance.alpha else found,
            statistic=result.name,
            value=number(result.statistic),
            p=p,
        )
    above = result.statistic > np.median(result.null) if len(result.null) else result.z_score > 0
    return tr(
        "{reading} ({statistic} = {value}, expected {expected}, z = {z}, {p}).",
        reading=neither if result.p > significance.alpha else positive if above == (result.sense > 0) else negative,
        statistic=result.name,
        value=number(result.statistic),
        expected=number(result.expected),
        z=number(round(result.z_score, 2)),
        p=counted_p_text(result.p, len(result.null), significance.alternative),
    )


def high_low_readings(name: str) -> tuple[str, str, str]:
    return (
        tr("High values of “{name}” lie together more than chance would put them", name=name),
        tr(
            "High values of “{name}” lie together less than chance would put them, as when the low ones cluster",
            name=name,
        ),
        tr("There is no clear evidence that high values of “{name}” lie together", name=name),
    )


def bivariate_readings(first: str, second: str) -> tuple[str, str, str]:
    return (
        tr("Where “{first}” is high, “{second}” tends to be high at the neighbors", first=first, second=second),
        tr("Where “{first}” is high, “{second}” tends to be low at the neighbors", first=first, second=second),
        tr(
            "There is no clear evidence that “{first}” is related to “{second}” at the neighbors",
            first=first,
            second=second,
        ),
    )


def rate_readings(cases: str, population: str, method: RateMethod) -> tuple[str, str, str]:
    names = {"cases": cases, "population": population}
    if method == RateMethod.ODEN:  # it cannot tell risks that cluster from risks that differ at random
        return (
            tr("The risk of “{cases}” per “{population}” differs between regions, clustered or not", **names),
            tr("“{cases}” are spread more evenly over “{population}” than one common risk would make them", **names),
            tr("There is no clear evidence that the risk of “{cases}” per “{population}” varies", **names),
        )
    return (
        tr("The rate of “{cases}” per “{population}” is clustered, allowing for the unequal populations", **names),
        tr("The rate of “{cases}” per “{population}” is dispersed, allowing for the unequal populations", **names),
        tr("There is no clear evidence of a spatial pattern in the rate of “{cases}” per “{population}”", **names),
    )


def global_findings(
    result: GlobalResult,
    network: Network,
    significance: Significance,
    references: Sequence[str],
    readings: Sequence[str] = (),
    names: Sequence[str] = (),
) -> Findings:
    names = names or network.data.names
    parts: list[Part] = []
    if result.scatter is not None:
        caption = tr(
            "Moran scatterplot: each site against its neighbors. A rising line means that like values lie together."
        )
        parts.append(Picture(lambda: scatter.moran_scatterplot(result.scatter, names[0], names[-1]), caption))
    tests = [(tr("Randomisation"), result.expected, result.variance, result.z_score, result.p_value)]
    if result.normality:
        tests.append((tr("Normality"), result.expected, *result.normality))
    if result.p_permutation is not None:
        caption = tr(
            "The statistic for {count:,} random rearrangements of the data, and as observed.", count=len(result.null)
        )
        draw = partial(scatter.null_distribution, result.null, result.statistic, result.name, tr("Permutations"))
        # For two fields these rearrangements lose their autocorrelation, and the picture would overstate the evidence.
        parts += [] if result.independence else [Picture(draw, caption)]
        tests.append(
            (tr("Permutations"), float(result.null.mean()), float(result.null.var()), np.nan, result.p_permutation)
        )
    method = [
        (tr("Statistic"), result.name),
        *network_method(network),
        significance_method(significance, len(result.null)),
    ]
    if result.independence:
        tests.append(
            (tr("Unrelated fields, each with its autocorrelation"), np.nan, np.nan, np.nan, result.independence.p)
        )
        method.append(independence_method(result.independence))
        references = [*references, "wagner"]
    header = (tr("Null hypothesis"), tr("Expected"), tr("Variance"), "z", "p")
    note = tr(
        "{n:,} sites, {links:,} directed links, {islands:,} islands.",
        n=result.n,
        links=result.links,
        islands=result.islands,
    )
    parts.append(Table(f"{result.name} = {number(result.statistic)}", header, tests, note))
    return Findings(
        verdict(result, significance, names[0], readings),
        parts,
        [*network_warnings(network), *result.warnings],
        method,
        [*references, "cliff"],
    )


def join_count_findings(result: JoinCounts, network: Network, significance: Significance) -> Findings:
    values = {
        "name": network.data.names[0],
        "seen": number(result.observed[-1]),
        "expected": number(result.expected[-1]),
        "p": counted_p_text(result.p[-1], result.permutations, significance.alternative),
    }
    if not result.p[-1] <= significance.alpha:
        summary = tr(
            "There is no clear evidence that the categories of “{name}” cluster overall: {seen} joins link unlike "
            "ones, against {expected} expected ({p}).",
            **values,
        )
    elif result.z[-1] < 0:
        summary = tr(
            "The categories of “{name}” are clustered: only {seen} joins link unlike ones, against {expected} "
            "expected ({p}).",
            **values,
        )
    else:
        summary = tr(
            "The categories of “{name}” alternate: {seen} joins link unlike ones, against {expected} expected ({p}).",
            **values,
        )
    shown = np.sort(np.argsort(-np.nan_to_num(np.abs(result.z)))[:25])
    significant = result.adjusted[shown] <= significance.alpha
    picture = Picture(
        lambda: scatter.bars([result.joins[row] for row in shown], result.z[shown], significant, "z"),
        tr("Red joins are significantly commoner than expected and blue ones rarer; grey ones are neither."),
    )
    headers = (tr("Join"), tr("Observed"), tr("Expected"), tr("Variance"), "z", "p", tr("Adjusted p"), tr("Normal p"))
    counts = number_table(
        tr("Joins"), dict(zip(headers, result.columns().values())), tr("A join is a pair of neighbors, counted once.")
    )
    sizes = Table(tr("Categories"), (tr("Category"), tr("Sites")), list(result.sizes.items()))
    statistic = tr("Statistic"), tr("Join counts, with moments for sampling without replacement")
    return Findings(
        summary,
        [picture, counts, sizes],
        [*network_warnings(network), *result.warnings],
        [statistic, *network_method(network), significance_method(significance, result.permutations)],
        ["cliff", *correction_references(significance)],
    )


def multispati_findings(result: Multispati, significance: Significance, permutations: int) -> Findings:
    sample, first = result.weights.data, result.kept[0]
    axis_names = [tr("Axis {number}", number=axis + 1) for axis in range(len(result.eigenvalues))]
    values = {"count": len(sample.names), "overall": number(result.statistic), "test": tr("not tested")}
    if result.p_permutation is not None:
        values["test"] = counted_p_text(result.p_permutation, permutations, significance.alternative)
    if (result.p_permutation or 0) > significance.alpha:
        summary = tr(
            "There is no clear evidence of a spatial pattern in the {count} fields together (Moran's I = {overall}, "
            "{test}), so the axes may show only chance.",
            **values,
        )
    else:
        summary = tr(
            "Over all {count} fields, Moran's I is {overall} ({test}). Axis {axis} holds {share:.0%} of the variance "
            "with a Moran's I of {moran}, and is led by “{name}”.",
            axis=first + 1,
            share=result.variances[first] / result.variances.sum(),
            moran=number(result.morans[first]),
            name=sample.names[int(np.abs(result.loadings[:, first]).argmax())],
            **values,
        )
    pair = [first, result.kept[1] if len(result.kept) > 1 else int(not first)]
    eigenvalues = {
        tr("Axis"): np.arange(1, len(axis_names) + 1),
        tr("Eigenvalue"): result.eigenvalues,
        tr("Variance"): result.variances,
        tr("Moran's I"): result.morans,
    }
    weights = {
        tr("Field"): np.array(sample.names, object),
        **{axis_names[axis]: result.loadings[:, axis] for axis in result.kept},
    }
    parts: list[Part] = [
        Picture(
            lambda: maps.value_map(sample, result.scores[:, first], axis_names[first]),
            tr("Scores on the first axis kept."),
        ),
        Picture(
            lambda: scatter.loadings(sample.names, *result.loadings[:, pair].T, [axis_names[axis] for axis in pair]),
            tr("Loadings. Fields that point the same way share a spatial pattern; the longest are named."),
        ),
        number_table(
            tr("Eigenvalues"),
            eigenvalues,
            tr("Each eigenvalue is the axis's variance times its Moran's I. Negative ones are fine-scale contrasts."),
        ),
        number_table(tr("Loadings"), weights),
    ]
    method = [(tr("Statistic"), tr("MULTISPATI on a principal component analysis")), *network_method(result.weights)]
    method += [significance_method(significance, permutations)] if permutations else []
    return Findings(
        summary, parts, [*network_warnings(result.weights), *result.warnings], method, ["dray", "wartenberg"]
    )


def weights_findings(graph: GraphSummary) -> Findings:
    weights, unit = graph.weights, graph.weights.data.space.unit
    summary = tr(
        "The {n:,} sites have {mean:.3g} neighbors on average, from {least} to {most}. Islands: {islands:,}. "
        "Connected groups: {groups:,}.",
        n=weights.data.n,
        mean=weights.count.mean(),
        least=weights.count.min(),
        most=weights.count.max(),
        islands=len(graph.islands),
        groups=graph.components,
    )
    island_names = [str(name) for name in graph.ids[np.sort(weights.data.rows[graph.islands])[:100]]]
    rows = [
        (tr("Directed links"), len(graph.links)),
        (tr("Links that run one way only"), graph.one_way_links),
        (tr("Shortest link ({unit})", unit=unit), graph.lengths.min()),
        (tr("Mean link ({unit})", unit=unit), graph.lengths.mean()),
        (tr("Longest link ({unit})", unit=unit), graph.lengths.max()),
    ]
    parts: list[Part] = [
        Picture(lambda: maps.link_map(weights.data, graph.links, graph.islands), tr("The links. Islands are red.")),
        Picture(
            lambda: scatter.histogram(weights.count, tr("Neighbors"), tr("Sites"), whole=True),
            tr("How many neighbors the sites have."),
        ),
        Table(tr("Links"), (), rows, tr("Islands: {names}", names=", ".join(island_names)) if island_names else ""),
    ]
    return Findings(summary, parts, [*network_warnings(weights), *graph.warnings], network_method(weights), ["cliff"])
