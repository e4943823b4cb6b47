"""From a sample and a rule to weights."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy import sparse

from ...translation import tr, trn
from .. import limits
from ..arrays import slices
from ..data.sample import Sample
from ..distances.own_space import OwnSpace, needs_plane
from ..errors import AnalysisError
from ..lengths import band_text, length_text
from ..options import Decay, NeighborRule, Neighbors
from ..progress import Progress, interruptible, ordered_map, silent
from .contiguity import find_contiguity, median_width
from .decay import BEYOND_LONGEST, JUST_BEYOND, KERNELS, decayed
from .kinds import CONTIGUITY, STEPWISE, resolve_kind
from .matching import links_from_file, links_from_matrix
from .network import describe_weighting, require_contrast
from .proximity import band, connecting_distance, nearest
from .triangulation import triangulated
from .weights import Weights, link_matrix

TOLERANCE_METRES = 0.01


def build_weights(sample: Sample, rule: NeighborRule = NeighborRule(), progress: Progress = silent) -> Weights:
    """The spatial weights under a rule: first the links, then their higher orders, then the decay."""
    kind = _kind_for(sample, rule)
    space = sample.space
    warnings: list[str] = []
    distance = None
    if kind in CONTIGUITY:
        links, description, warnings = _contiguous(sample, kind, rule.tolerance, progress)
    elif kind == Neighbors.NEAREST:
        links = nearest(space, rule.k, progress)
        description = trn("{count} nearest neighbor, with ties", "{count} nearest neighbors, with ties", rule.k)
    elif kind == Neighbors.BAND:
        choosing, linking = progress.split(3, 7)
        distance = connecting_distance(space, choosing) if rule.distance is None else rule.distance
        links = band(space, distance, linking)
        description = describe_band(distance, space.unit, rule.distance is None)
    elif rule.links is not None:
        links, warnings = links_from_matrix(sample, rule.links)
        description = tr("As given")
    elif kind == Neighbors.FILE:
        links, warnings = interruptible(lambda: links_from_file(sample, rule), progress)
        description = tr("From the file “{name}”", name=Path(rule.weights_file or "").name)
    else:
        links = interruptible(lambda: triangulated(space, kind == Neighbors.GABRIEL), progress)
        description = kind.label
    warnings += unused_settings(rule, kind)
    if kind in STEPWISE:
        links = _within_steps(links, rule.order, progress)
        description = describe_order(description, rule.order)
    if isinstance(space, OwnSpace) and kind not in (Neighbors.NEAREST, Neighbors.BAND):
        links = _with_routes(links, space)
    weights = Weights(sample, links)
    if rule.decay != Decay.NONE and links.nnz:
        warnings += _apply_decay(weights, rule.decay, kind, distance, progress)
    require_contrast(sample.n, links.nnz, not links.nnz or np.ptp(links.data) == 0)
    return Weights(sample, links, rule.row_standardize, describe_weighting(description, rule), tuple(warnings), rule)


def _kind_for(sample: Sample, rule: NeighborRule) -> Neighbors:
    """With distances of the user's own, polygons too get their nearest. A rule that ignores them is refused."""
    if not isinstance(sample.space, OwnSpace):
        return resolve_kind(rule, sample.features.shapes.dimension == 2)
    kind = resolve_kind(rule, areas=False)
    if kind in (Neighbors.DELAUNAY, Neighbors.GABRIEL):
        raise needs_plane(tr("A triangulation (NEIGHBORS)"))
    if kind not in (Neighbors.NEAREST, Neighbors.BAND) and rule.decay == Decay.NONE:
        raise AnalysisError(
            tr(
                "The neighbors “{kind}” make no use of distances along a network or from a matrix. Choose nearest "
                "neighbors, a distance band or a distance decay, or clear NETWORK and DISTANCE_MATRIX.",
                kind=kind.label,
            )
        )
    return kind


def _with_routes(links: sparse.csr_matrix, space: OwnSpace) -> sparse.csr_matrix:
    """Without the links between sites that no route joins."""
    pairs = links.tocoo()
    is_joined = np.isfinite(space.between(pairs.row, pairs.col))
    return sparse.csr_matrix((pairs.data[is_joined], (pairs.row[is_joined], pairs.col[is_joined])), links.shape)


def unused_settings(rule: NeighborRule, kind: Neighbors) -> list[str]:
    """Warnings of settings that were given but belong to another kind of neighbors."""
    given = [
        (Neighbors.NEAREST, rule.k != NeighborRule.k),
        (Neighbors.BAND, rule.distance is not None),
        (Neighbors.FILE, bool(rule.weights_file)),
        (kind if kind in CONTIGUITY else Neighbors.QUEEN, rule.tolerance is not None),
        (kind if kind in STEPWISE else Neighbors.QUEEN, rule.order != 1),
    ]
    return [
        tr(
            "A setting for “{other}” was given but not used, as the neighbors are “{kind}”.",
            other=other.label,
            kind=kind.label,
        )
        for other, is_given in given
        if is_given and other != kind
    ]


def describe_band(distance: float, unit: str, is_default: bool) -> str:
    """A distance band in words, with a number that can be typed back."""
    if is_default:
        return tr("Within {band}, the shortest band that leaves no island", band=band_text(distance, unit))
    return tr("Within {band}", band=band_text(distance, unit, digits=10))


def describe_order(neighbors: str, order: int) -> str:
    """Adds the number of steps to a description of neighbors, if it is more than one."""
    return neighbors if order == 1 else tr("{neighbors}, up to {order} steps away", neighbors=neighbors, order=order)


def _within_steps(links: sparse.csr_matrix, order: int, progress: Progress) -> sparse.csr_matrix:
    if order == 1:
        return links
    reached = step = (links + sparse.identity(links.shape[0], format="csr")).astype(bool)
    for steps in range(1, order):
        progress.check()
        limits.require_within(reached.nnz * (1 + 1 / steps) ** 2, limits.LINKS, tr("links"), tr("Use a lower order."))
        before = reached.nnz
        reached = reached @ step
        if reached.nnz == before:
            break
    return link_matrix(links.shape[0], np.array(reached.nonzero()))


def _contiguous(
    sample: Sample, kind: Neighbors, tolerance: float | None, progress: Progress
) -> tuple[sparse.csr_matrix, str, list[str]]:
    shapes = sample.shapes
    ruler = sample.ruler
    if not shapes.dimension:
        raise AnalysisError(
            tr("Points have no borders to share. Choose nearest neighbors, a distance band or a triangulation.")
        )
    if tolerance is None:
        tolerance = min(TOLERANCE_METRES / ruler.unit_metres, median_width(shapes) * ruler.scale / 1000)
    x, y = shapes.vertices.T
    period = ruler.reference.period(np.array([x.min(), y.min()]), np.array([x.max(), y.max()]))
    pole = period / 4 if period and ruler.reference.geographic else None
    contiguity = find_contiguity(shapes, tolerance / ruler.scale, period, pole, progress)
    overlap = tr(
        "Pairs of polygons that overlap or are duplicates: {count:,}. They count as sharing a border.",
        count=contiguity.overlapping_pairs,
    )
    description = tr("{kind}, to within {gap}", kind=kind.label, gap=length_text(tolerance, ruler.unit))
    return contiguity.links(kind), description, [overlap] if contiguity.overlapping_pairs else []


def _apply_decay(weights: Weights, decay: Decay, kind: Neighbors, band: float | None, progress: Progress) -> list[str]:
    """A kernel's bandwidth is the band, or else follows each site's longest link."""
    space = weights.data.space
    links = weights.raw
    origins = weights.origins
    parts = slices(links.nnz, 300_000)
    measured = ordered_map(lambda part: space.between(origins[part], links.indices[part]), parts, progress.check_only)
    distances = np.concatenate(list(measured))
    apart = distances > space.slack
    shortest = distances[apart].min() if apart.any() else 1.0
    longest = weights.by_site(np.maximum, distances)[origins] if band is None else band
    widening = JUST_BEYOND if kind in (Neighbors.NEAREST, Neighbors.BAND) else BEYOND_LONGEST
    links.data *= decayed(distances, decay, shortest, longest * widening)
    warning = tr(
        "Some neighbors share a position, where inverse distance is infinite. They were weighted as if "
        "{distance} apart, the shortest other link.",
        distance=length_text(shortest, space.unit),
    )
    return [] if apart.all() or decay in KERNELS else [warning]
