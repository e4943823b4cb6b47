"""The report on Ripley's K."""

from __future__ import annotations

from ..algorithms.data.doubts import Doubt
from ..algorithms.incidents.controls import CaseLabels
from ..algorithms.lengths import length_text
from ..algorithms.patterns.baselines import PointPattern
from ..algorithms.patterns.dates import EventTimes
from ..algorithms.patterns.regions import Districts, OpenRegion
from ..algorithms.patterns.ripley import Ripley
from ..algorithms.patterns.rivals import Cause
from ..translation import tr
from .figures import pattern_figures
from .frame import Findings, Part, Picture, Statement
from .ripley_summary import near_in_time, ripley_summary
from .wording import number_table


def ripley_findings(result: Ripley) -> Findings:
    """The finding, with L in its envelope, the pair correlation, a map and the table."""
    pattern = result.pattern
    warnings = [*pattern.region.events.warnings, *_region_warnings(result), *_position_warnings(pattern)]
    return Findings(ripley_summary(result), _parts(result), warnings, _method(result), _references(pattern))


def _parts(result: Ripley) -> list[Part]:
    envelope = tr(
        "L counts the pairs within each distance. By chance alone, {level:g}% of curves stay wholly within the grey "
        "band. An excess at short distances carries on to longer ones, so read the scale from the next figure.",
        level=100 * (1 - result.significance.alpha),
    )
    correlation = tr("The pairs at about each distance, over the number by chance. Any upright line marks the reach.")
    has_cases = isinstance(result.pattern.baseline, CaseLabels)
    where = tr("The cases in red, and the other events in grey.") if has_cases else tr("The events that were used.")
    unit = result.pattern.region.plane.unit
    titles = [tr("Distance ({unit})", unit=unit), "K", "L", "g", tr("Lower L"), tr("Upper L"), tr("L by chance")]
    return [
        Picture(lambda: pattern_figures.envelope_figure(result), envelope),
        Picture(lambda: pattern_figures.pair_correlation_figure(result), correlation),
        Picture(lambda: pattern_figures.pattern_map(result.pattern), where, can_lead=False),
        number_table(tr("By distance"), dict(zip(titles, result.columns().values()))),
    ]


def _region_warnings(result: Ripley) -> list[str]:
    pattern = result.pattern
    region = pattern.region
    warnings: list[str] = []
    if pattern.overlooks_lines:
        on_lines = tr(
            "The events lie on lines, such as streets or rivers, but chance is taken to spread them over an area. That "
            "alone makes them look clustered. Give the lines (NETWORK)."
        )
        warnings.append(Doubt(on_lines))
    if pattern.is_placed and isinstance(region, OpenRegion) and region.name is None:
        derived = tr(
            "No study area was given, so the events' convex hull stands for it. Parts of it where no event could be "
            "recorded, such as water, make the events look clustered. Give a study area if you have one."
        )
        warnings.append(derived)
    if pattern.is_distorted:
        distorted = tr(
            "The events span so many degrees of latitude that distances on a plane are off by over 10% in places. The "
            "test holds, but the distances are rough. For true ones, analyse a smaller region."
        )
        warnings.append(distorted)
    return warnings


def _position_warnings(pattern: PointPattern) -> list[str]:
    warnings: list[str] = []
    sizes = pattern.place_sizes
    if pattern.surplus.any():
        stacked = tr(
            "Far more events are stacked at one position than at an ordinary address: up to {most:,}. A geocoder's "
            "fallback does this. So that it hides no pattern, a stack counts as {busy:,}. If its events really "
            "happened there, that address is a cluster of its own.",
            most=sizes.max(),
            busy=(sizes - pattern.surplus)[pattern.surplus.argmax()],
        )
        warnings.append(Doubt(stacked))
    if pattern.fall_together:
        repeated = tr(
            "Events that share a position with others: {count:,}, up to {most:,} at one. They count in K, but stay "
            "together in the simulated maps, so repeats alone are no clustering. To count each position once, tick "
            "“Merge rows at one position” (MERGE).",
            count=sizes[sizes > 1].sum(),
            most=sizes.max(),
        )
        warnings.append(repeated)
    return warnings


def _method(result: Ripley) -> list[Statement]:
    pattern = result.pattern
    events = pattern.region.events
    test = tr(
        "Global envelope of L by directional quantiles, over {steps:,} distances, from {maps:,} simulated maps, "
        "seed {seed}, at the significance level {alpha:g}",
        steps=len(result.distances),
        maps=result.maps,
        seed=result.significance.seed,
        alpha=result.significance.alpha,
    )
    return [
        (tr("Events"), tr("{count:,} events in “{name}”", count=events.n, name=events.features.name)),
        *_region_method(pattern),
        (tr("By chance"), _chance_text(pattern)),
        *_rounding_method(pattern),
        (tr("Test"), test),
        *_rival_method(result),
    ]


def _region_method(pattern: PointPattern) -> list[Statement]:
    region = pattern.region
    if not isinstance(region, OpenRegion):
        estimator = tr("By shortest routes, with no edge correction. L is the distance × (√(K / K by chance) − 1)")
        return [(tr("Lines"), region.places.streets.description), ("K", estimator)]
    where = tr("The convex hull of the events, slightly widened") if region.name is None else f"“{region.name}”"
    return [(tr("Study area"), where), ("K", tr("By straight distances, with the translation correction and n(n − 1)"))]


def _chance_text(pattern: PointPattern) -> str:
    baseline = pattern.baseline
    if isinstance(baseline, CaseLabels):
        return tr("The events stay, and the cases are picked among them at random")
    if isinstance(baseline, EventTimes):
        near = near_in_time(baseline, pattern.lag)
        return tr("The events stay, and their times are shuffled. K is of the pairs {near}", near=near)
    if isinstance(baseline, Districts):
        return tr("Events fall at random, in proportion to each area's population, and evenly within it")
    if not isinstance(pattern.region, OpenRegion):
        if pattern.region.at_junction.any():
            at_junctions = pattern.region.at_junction.sum()
            return tr(
                "Events fall at random along the lines, but the {count:,} at junctions on junctions", count=at_junctions
            )
        return tr("Events fall at random along the lines")
    if pattern.region.name is None:
        return tr("The events at the hull's corners stay, and the others fall at random between them")
    return tr("Events fall at random over the study area")


def _rounding_method(pattern: PointPattern) -> list[Statement]:
    if not pattern.rounding:
        return []
    x, y = (length_text(step, pattern.region.plane.unit) for step in pattern.rounding.steps)
    return [(tr("Rounding"), tr("The positions lie on a grid of {x} by {y}, and so do the simulated ones", x=x, y=y))]


def _rival_method(result: Ripley) -> list[Statement]:
    if not result.rival:
        return []
    texts = {
        Cause.GRADIENT: tr("The same test, against maps drawn from a fitted log-polynomial trend in density"),
        Cause.WITHIN_AREAS: tr("The same test, with each event moved to a random place in its own area"),
        Cause.REPEATS: tr("The same test, without the pairs at one position"),
    }
    return [(tr("Second test"), texts[result.rival.cause])]


def _references(pattern: PointPattern) -> list[str]:
    keys = ["ripley", "myllymaki", "okabeyamada" if pattern.on_streets else "ohser"]
    if isinstance(pattern.baseline, CaseLabels):
        keys.append("digglechetwynd")
    if isinstance(pattern.baseline, EventTimes):
        keys.append("diggle1995")
    return keys
