"""Events counted on stretches of a network of streets or rivers."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..data.containing import containing
from ..data.sample import Features, Sample, make_sample
from ..errors import AnalysisError
from ..lengths import typeable_length
from ..neighbors.build import build_weights
from ..neighbors.weights import Weights
from ..options import Metric, NeighborRule, Neighbors, Units
from ..progress import Progress
from ..streets.network import Streets
from ..streets.routes import pairs_within
from ..streets.snapping import Snapped
from ..streets.stretches import Stretches, cut
from .controls import CaseLabels
from .counting import (
    EVENTS_PER_RARER,
    Basis,
    Counted,
    OnStreets,
    default_site_count,
    doubt_if_many,
    events_in_a_test,
    is_left_to_us,
)
from .enough import MOST_RINGS, rings_with_enough, wanted_share
from .events import Events
from .junctions import gathering_at_junctions
from .plane import Reproject
from .study_area import outline_in

# A rule of thumb: the lines overrun the events where they lie beyond the events' box by this share of its size.
OVERRUN_MARGIN = 0.05
LEAST_EVENTS_FOR_OVERRUN = 30


@dataclass(frozen=True)
class StretchRule:
    """``traffic`` is a field of the lines. Only the stretches whose middles lie in the ``boundary`` are used."""

    length: float | None
    traffic: str | None
    boundary: Features | None
    neighbors: NeighborRule


def count_on_streets(
    events: Events,
    snapped: Snapped,
    rule: StretchRule,
    measures: tuple[Metric, Units],
    reproject: Reproject,
    progress: Progress,
    steps: int = 1,
    labels: CaseLabels | None = None,
) -> Counted:
    """A stretch's exposure is its length, times any traffic. If events gather at junctions, it is its expected events.

    The default length of a stretch follows from that of the network and the number of events in a step alone.
    """
    streets = snapped.places.streets
    events = replace(events, warnings=(*events.warnings, *snapped.warnings))
    events = events.keeping(np.isin(np.arange(events.n), snapped.kept))
    dealt = events_in_a_test(events.places, steps) if labels is None else labels.rarer(events) / steps
    length = _stretch_length(streets, rule, dealt if labels is None else EVENTS_PER_RARER * dealt, reproject)
    stretches = cut(streets, length)
    traffic = _traffic_of(stretches, rule.traffic) * _is_inside(stretches.middles.xy, streets, rule.boundary, reproject)

    found = stretches.containing(snapped.places)
    is_kept = traffic[found] > 0
    events = events.keeping(is_kept, doubt_if_many(_why_left_out(rule, ~is_kept), np.where(is_kept, found, -1)))
    found = found[is_kept]
    exposure = traffic * stretches.lengths if labels is None else np.bincount(found, minlength=len(stretches))
    gathering = None if labels else gathering_at_junctions(stretches, traffic, snapped.places.take(is_kept))
    if gathering is not None:
        found = gathering.sites
        exposure = gathering.exposure

    used = np.flatnonzero(traffic > 0)
    sample = _sample_of(stretches, used, measures)
    stretch_of_site = used[sample.rows]
    exposure = exposure[stretch_of_site].astype(float)
    weights = _neighbors(sample, stretches, stretch_of_site, exposure, wanted_share(dealt), rule.neighbors, progress)
    on_streets = OnStreets(
        name=streets.features.name,
        traffic=rule.traffic,
        parts=len(np.unique(stretches.middles.parts[used])),
        too_far=snapped.too_far,
        tolerance=snapped.tolerance,
        lengths=stretches.lengths[stretch_of_site],
        overrun=_share_beyond(events, sample, exposure) if rule.boundary is None else 0.0,
        gathering=gathering,
    )
    sites = sample.site_of_row[np.searchsorted(used, found)]
    method = _method(streets, length, rule)
    return Counted(events, sites, weights, exposure, method, length, basis=Basis.LENGTH, streets=on_streets)


def _stretch_length(streets: Streets, rule: StretchRule, events: float, reproject: Reproject) -> float:
    length = rule.length
    if length is None:
        middles = streets.xy[streets.ends].mean(axis=1)
        inside = streets.lengths[_is_inside(middles, streets, rule.boundary, reproject)].sum()
        length = float(f"{(inside or streets.total_length) / default_site_count(events):.2g}")
    if length <= 0:
        raise AnalysisError(tr("The cell size must be above 0. Leave it empty to have one chosen."))
    remedy = tr("Use longer ones (CELL_SIZE), or clip the lines to the study area.")
    limits.require_within(streets.total_length / length, limits.INCIDENT_CELLS, tr("stretches"), remedy)
    return length


def _is_inside(xy: Array, streets: Streets, boundary: Features | None, reproject: Reproject) -> Array:
    if boundary is None:
        return np.ones(len(xy), bool)
    reference = streets.ruler.reference
    return containing(outline_in(boundary, reference, reproject), xy, reference.full_turn) >= 0


def _traffic_of(stretches: Stretches, field: str | None) -> Array:
    """Each stretch's mean, or 1 without a field. It is 0 for a stretch of which some part has no traffic on record."""
    if not field:
        return np.ones(len(stretches))
    streets = stretches.streets
    traffic = streets.features.numbers(field)[streets.rows]
    if (traffic < 0).any():
        raise AnalysisError(
            tr(
                "The traffic “{name}” has negative values. Correct them, or list them as missing-value codes.",
                name=field,
            )
        )
    is_known = traffic > 0
    is_whole = np.isclose(stretches.totals(is_known), stretches.lengths)
    return is_whole * stretches.totals(np.where(is_known, traffic, 0)) / stretches.lengths


def _why_left_out(rule: StretchRule, is_left_out: Array) -> str:
    count = is_left_out.sum()
    if not rule.traffic:
        return tr("Events left out for lying outside the boundary: {count:,}.", count=count)
    return tr(
        "Events left out for lying on lines where “{name}” is 0 or missing{outside}: {count:,}.",
        name=rule.traffic,
        outside="" if rule.boundary is None else tr(", or outside the boundary"),
        count=count,
    )


def _sample_of(stretches: Stretches, used: Array, measures: tuple[Metric, Units]) -> Sample:
    if len(used) < 2 * limits.LEAST_SITES:
        raise AnalysisError(
            tr(
                "The lines give too few stretches: {count}. Use shorter ones, or leave CELL_SIZE empty.",
                count=len(used),
            )
        )
    features = Features(tr("stretches"), stretches.shapes().take(used), {}, stretches.streets.ruler.reference)
    return replace(make_sample(features, [], *measures), warnings=())


def _neighbors(
    sample: Sample,
    stretches: Stretches,
    stretch_of_site: Array,
    exposure: Array,
    share: float,
    rule: NeighborRule,
    progress: Progress,
) -> Weights:
    """Along the lines. By default, a neighborhood grows until it has this share of the exposure."""
    if is_left_to_us(rule):
        links = rings_with_enough(_touching(stretches, stretch_of_site), exposure, share, progress)
        description = tr(
            "The stretches that touch, and those up to {most} steps along the lines where fewer would hold too few "
            "events to test",
            most=MOST_RINGS,
        )
        return Weights(sample, links, False, description)
    if rule.links is not None:
        return build_weights(sample, rule, progress)
    if rule.distance is None or rule.kind not in (Neighbors.AUTOMATIC, Neighbors.BAND):
        raise AnalysisError(
            tr("Along streets, leave the neighbors automatic, or choose a distance band and give its distance.")
        )
    links = pairs_within(stretches.middles.take(stretch_of_site), rule.distance, progress)
    distance = typeable_length(rule.distance, sample.ruler.unit)
    description = tr("The stretches whose middles are within {distance} along the lines", distance=distance)
    return Weights(sample, (links > 0).astype(float), False, description)


def _touching(stretches: Stretches, chosen: Array) -> sparse.csr_matrix:
    """Which of the chosen stretches share an end."""
    streets = stretches.streets
    count = len(stretches)
    ends = len(streets.xy) + np.arange(count)[:, None] + [0, 1]
    is_first = np.diff(stretches.chains, prepend=-1) > 0
    ends[is_first, 0] = streets.chain_ends[:, 0]
    ends[np.roll(is_first, -1), 1] = streets.chain_ends[:, 1]
    owners = np.repeat(np.arange(len(chosen)), 2)
    incidence = sparse.csr_matrix((np.ones(len(owners), bool), (owners, ends[chosen].ravel())))
    return incidence @ incidence.T


def _share_beyond(events: Events, sample: Sample, exposure: Array) -> float:
    """Of the exposure, the share that lies well outside the box around the events."""
    if events.n < LEAST_EVENTS_FOR_OVERRUN:
        return 0.0
    margin = OVERRUN_MARGIN * np.ptp(events.xy, axis=0).max()
    is_beyond = (sample.xy < events.xy.min(axis=0) - margin) | (sample.xy > events.xy.max(axis=0) + margin)
    return float(exposure[is_beyond.any(axis=1)].sum() / exposure.sum())


def _method(streets: Streets, length: float, rule: StretchRule) -> tuple[tuple[str, str], ...]:
    where = streets.description
    if rule.boundary is not None:
        where = tr("Of {lines}, those inside “{name}”", lines=where, name=rule.boundary.name)
    stretches = tr(
        "The lines between junctions, cut into equal parts of about {length} where they are longer",
        length=typeable_length(length, streets.ruler.unit),
    )
    return (tr("Network"), where), (tr("Stretches"), stretches)
