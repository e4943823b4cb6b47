"""The rows of the method that most tools share, as parts of sentences."""

from __future__ import annotations

from ..algorithms.distances.reference import Ruler
from ..algorithms.options import Alternative, Correction, Metric, Neighbors, Significance
from ..translation import tr
from .citing import cited, within_sentence


def distance_phrase(ruler: Ruler) -> str:
    """Follows “Distances were”."""
    if ruler.metric == Metric.GREAT_CIRCLE:
        return tr("measured along great circles")
    if ruler.metric == Metric.ELLIPSOIDAL:
        return tr("measured along geodesics on the ellipsoid of {crs}", crs=ruler.reference.name)
    if ruler.reference.geographic:
        return tr("Euclidean, in degrees")
    if ruler.reference.unproject is None:
        return tr("Euclidean, in local coordinates")
    return tr("Euclidean, in the projection {crs}", crs=ruler.reference.name)


def neighbor_phrase(description: str) -> str:
    """Follows “Neighbors were”. The description has the rule, and after semicolons the weights."""
    rule, *weights = description.split("; ")
    wordings = {
        tr("row-standardised"): tr("weights were row-standardised"),
        tr("not row-standardised"): tr("weights were not standardised"),
    }
    clauses = [wordings.get(each) or tr("links were {weighted}", weighted=each) for each in weights]
    return "; ".join([_rule_phrase(rule), *clauses])


def _rule_phrase(rule: str) -> str:
    starts = {
        Neighbors.QUEEN.label: tr("defined by queen contiguity (a shared border or corner)"),
        Neighbors.ROOK.label: tr("defined by rook contiguity (a shared border)"),
        Neighbors.BISHOP.label: tr("defined by bishop contiguity (a shared corner only)"),
        Neighbors.DELAUNAY.label: tr("defined by a Delaunay triangulation"),
        Neighbors.GABRIEL.label: tr("defined by a Gabriel graph"),
        tr("Within {band}", band=""): tr("the sites within {band}", band=""),
        tr("From the file “{name}”", name="")[:-1]: tr("read from the file “{name}”", name="")[:-1],
        tr("As given"): tr("given as a weights matrix"),
    }
    for start, phrase in starts.items():
        if rule.startswith(start):
            return phrase + rule.removeprefix(start)
    if rule == tr("The cells that touch, as the smallest neighborhood is the sharpest"):
        return tr("the adjoining cells")
    return tr("defined as the {nearest}", nearest=rule) if rule[:1].isdigit() else within_sentence(rule)


def significance_phrase(significance: Significance, how: str) -> str:
    """Follows “Significance was assessed with”."""
    tails = {
        Alternative.TWO_SIDED: tr("in two-sided tests"),
        Alternative.POSITIVE: tr("in one-sided tests for positive association"),
        Alternative.NEGATIVE: tr("in one-sided tests for negative association"),
        Alternative.SMALLER_TAIL: tr("taking the smaller tail"),
    }
    test = tr(
        "{how}, {tails} at α = {alpha:g}",
        how=within_sentence(how),
        tails=tails[significance.alternative],
        alpha=significance.alpha,
    )
    return f"{test}. {correction_sentence(significance.correction)}".strip()


def correction_sentence(correction: Correction) -> str:
    """How many tests were allowed for, with its source. Empty if they were not."""
    sentences = {
        Correction.FDR: tr("The false discovery rate was controlled at that level {cite}.", cite=cited(["benjamini"])),
        Correction.BONFERRONI: tr("Multiple testing was allowed for by Bonferroni's correction."),
        Correction.HOLM: tr("Multiple testing was allowed for by Holm's correction {cite}.", cite=cited(["holm"])),
        Correction.PROGRESSIVE: tr(
            "Multiple testing was allowed for by the progressive Bonferroni correction {cite}.",
            cite=cited(["legendre"]),
        ),
    }
    return sentences.get(correction, "")
