"""Time series at sites: from a long table to a wide one, and on to correlations between sites."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr, trn
from ..arrays import Array, ratio
from ..change.ordering import Ordering
from ..change.steps import steps_before_gaps
from ..data.centroids import centroids
from ..data.clock import DAY_SECONDS, FIRST_YEAR, LAST_YEAR
from ..data.numbers import to_categories
from ..data.positions import group_means, group_sums
from ..data.sample import Features, Sample, make_sample
from ..data.text import identifier, listing
from ..data.times import Timeline
from ..errors import AnalysisError
from ..linear_algebra import product
from ..options import Metric, Units

# Rule of thumb: a table of sites by times that is large, and this much larger than the data, has unrounded times.
_MOST_CELLS_PER_ROW = 100
LEAST_OVERLAP = 3  # two times always correlate perfectly
YEAR_DAYS = 365.2425
_NUMBERED_YEAR = re.compile(r"(.*[\W_])?(y|yr|year)[\W_]?\d*", re.IGNORECASE)


@dataclass(frozen=True)
class Series:
    """The sample has a variable for each time, and then as many again if there is a second series.

    ``site_names`` go by the rows of the sample's features, where a long table named them. ``years`` has each time in
    years, if the times have a calendar.
    """

    sample: Sample
    times: Array
    site_names: Sequence[str] = ()
    years: Array | None = None

    def told(self, warnings: Sequence[str]) -> Series:
        """The same series, with these warnings added."""
        return replace(self, sample=replace(self.sample, warnings=(*self.sample.warnings, *warnings)))

    @property
    def is_cross(self) -> bool:
        return len(self.sample.names) > len(self.times)


def wide_series(
    features: Features, fields: Sequence[str], second: Sequence[str], metric: Metric, units: Units
) -> Series:
    """The fields are equally spaced times, in the order given."""
    return evenly_timed(make_sample(features, [*fields, *second], metric, units, allow_gaps=True), len(second))


def evenly_timed(sample: Sample, second: int) -> Series:
    """The last ``second`` of the sample's variables are the second series."""
    if second not in (0, len(sample.names) / 2):
        raise AnalysisError(tr("The second series needs as many times as the first. Choose equally many."))
    return Series(sample, np.arange(len(sample.names) - second, dtype=float))


def in_order_of_time(series: Series, first: Ordering, second: Ordering | None) -> Series:
    """Sorts an evenly timed series by its dates, which also give the times if they have gaps.

    Unless both series have dates, the second stays paired with the first as it was given.
    """
    count = len(series.times)
    order = first.order
    warnings = first.order_warnings
    if second is not None:
        are_both_dated = first.timeline is not None and second.timeline is not None
        order = np.append(order, count + (second.order if are_both_dated else first.order))
        if are_both_dated:
            warnings += second.order_warnings
    sample = replace(
        series.sample,
        names=tuple(series.sample.names[at] for at in order),
        values=series.sample.values[order],
    )
    is_uneven = first.elapsed is not None and len(steps_before_gaps(first.elapsed)) > 0
    times = np.asarray(first.elapsed) if is_uneven else series.times
    years = _in_years(first.timeline) if first.timeline else None
    return Series(sample, times, years=years).told(warnings)


def yearly_if_named(series: Series, names: Sequence[str]) -> Series:
    """Undated times are years if their field or fields say so, as “year” or “yr1” to “yr20” do."""
    if series.years is None and all(map(_NUMBERED_YEAR.fullmatch, names)):
        return replace(series, years=series.times)
    return series


def _in_years(timeline: Timeline) -> Array | None:
    """Times that each have a month to themselves count by months, so that the months' lengths do not matter."""
    if not timeline.grain:
        are_decimal_years = ((timeline.times >= FIRST_YEAR) & (timeline.times <= LAST_YEAR)).all()
        return timeline.times if are_decimal_years else None
    months = timeline.dates.astype("datetime64[M]").astype(np.int64)
    if (np.diff(months) > 0).all():
        return np.asarray(months / 12)
    return np.asarray(timeline.dates.astype(np.int64) / (YEAR_DAYS * DAY_SECONDS))


def long_series(
    features: Features,
    site_field: str | None,
    timeline: Timeline,
    value_fields: Sequence[str],
    metric: Metric,
    units: Units,
) -> Series:
    """A row for each site and time. Without a site field, rows at one position are one site."""
    xy = centroids(features.shapes, features.reference.geographic)
    sites, site_names = _number_sites(features, site_field, xy)
    times = timeline.times
    rows = np.flatnonzero(np.isfinite(sites) & np.isfinite(timeline.steps))
    sites = sites[rows].astype(np.int64)
    steps = timeline.steps[rows].astype(np.int64)

    warnings = list(features.warnings)
    if len(rows) < len(xy):
        warnings.append(tr("Rows left out for having no site or no time: {count:,}.", count=len(xy) - len(rows)))
    warnings += _check_repeats(sites, steps, site_names, timeline, features)
    if len(site_names) * len(times) > _MOST_CELLS_PER_ROW * max(len(rows), 100_000):
        raise AnalysisError(tr("The sites share hardly any times. Round the times to a common step, such as the year."))
    anchors, moved = _site_positions(xy, rows, sites, steps, site_names)
    if moved:
        warnings.append(
            tr("These sites have more than one position, and the earliest was used: {ids}.", ids=listing(moved))
        )

    columns = {}
    for name in value_fields:
        merge = group_sums if name in features.counts else group_means
        merged = merge(features.numbers(name)[rows], steps * len(site_names) + sites, len(times) * len(site_names))
        table = merged.reshape(len(times), -1)
        columns.update({f"{name} {time}": values for time, values in zip(timeline.labels, table)})
    wide = replace(
        features,
        shapes=features.shapes.take(anchors),
        columns=columns,
        counts=tuple(f"{name} {time}" for name in features.counts for time in timeline.labels),
        warnings=tuple(warnings),
        row_name=lambda site: features.row_name(anchors[site]),
    )
    sample = make_sample(wide, list(columns), metric, units, allow_gaps=True)
    return Series(sample, times, site_names, _in_years(timeline))


def _number_sites(features: Features, site_field: str | None, xy: Array) -> tuple[Array, Sequence[str]]:
    """Each row's site number, or NaN; and the sites' names."""
    if site_field:
        return to_categories([identifier(value) for value in features.column(site_field)])
    return to_categories(["" if math.isnan(x) else f"{x:.12g} {y:.12g}" for x, y in xy.tolist()])


def _check_repeats(
    sites: Array, steps: Array, site_names: Sequence[str], timeline: Timeline, features: Features
) -> list[str]:
    """Several rows for one site and time get a warning if they may be merged, and else an error."""
    cells, counts = np.unique(sites * len(timeline.times) + steps, return_counts=True)
    is_repeated = counts > 1
    if not is_repeated.any():
        return []
    if features.cleaning.merge and features.counts:
        return [tr("Rows of one site and time were summed: {count:,}.", count=counts[is_repeated].sum())]
    if features.cleaning.merge:
        return [
            tr("Rows of one site and time were merged into their mean: {count:,}.", count=counts[is_repeated].sum())
        ]
    site, step = divmod(int(cells[is_repeated][0]), len(timeline.times))
    message = tr(
        "Site “{site}” has more than one row for time “{time}”. Keep one, or tick “Merge rows at one position” "
        "(MERGE) to use their {merged}.",
        merged=tr("sums") if features.counts else tr("mean"),
        site=site_names[site],
        time=timeline.labels[step],
    )
    finer = tr("If the month or the day has a field of its own, choose that as the time field.")
    raise AnalysisError(f"{message} {finer}" if timeline.grain == "Y" else message)


def _site_positions(
    xy: Array, rows: Array, sites: Array, steps: Array, site_names: Sequence[str]
) -> tuple[Array, list[str]]:
    """Each site's earliest row that has a geometry; and the names of the sites that are elsewhere in other rows."""
    anchors = np.zeros(len(site_names), int)
    order = np.lexsort([-steps, np.isfinite(xy[rows, 0])])
    anchors[sites[order]] = rows[order]  # the last assignment wins
    has_moved = np.abs(xy[rows] - xy[anchors[sites]]).sum(axis=1) > 0
    return anchors, [site_names[site] for site in np.unique(sites[has_moved])]


def require_overlap(times: Array, least_overlap: int) -> None:
    """Refuses series that are too short for any pair to overlap so much."""
    if least_overlap < LEAST_OVERLAP or len(times) < least_overlap:
        raise AnalysisError(
            trn(
                "There is {count} time, and the least overlap is {least}, which must be 3 or more. Choose more "
                "times, or lower it.",
                "There are {count} times, and the least overlap is {least}, which must be 3 or more. Choose more "
                "times, or lower it.",
                len(times),
                least=least_overlap,
            )
        )


def correlations(first: Array, second: Array, least_overlap: int) -> Array:
    """Pearson's r of each site's first series with each site's second, (n, n), over the times both have.

    The tables are (times, sites), near 0 and of a length near 1, as ``anomalies`` leaves them, with NaN in the gaps.
    r is NaN if the shared times are too few, or if either series is constant over them.
    """
    x = np.nan_to_num(first)
    y = np.nan_to_num(second)
    has_x = np.isfinite(first).astype(float)
    has_y = np.isfinite(second).astype(float)
    overlap = product(has_x.T, has_y)
    mean_x = ratio(product(x.T, has_y), overlap)
    mean_y = ratio(product(has_x.T, y), overlap)
    squares_x = product((x * x).T, has_y) - overlap * mean_x**2
    squares_y = product(has_x.T, y * y) - overlap * mean_y**2
    usable = (overlap >= least_overlap) & (squares_x > 1e-12) & (squares_y > 1e-12)
    r = ratio(product(x.T, y) - overlap * mean_x * mean_y, np.sqrt(np.where(usable, squares_x * squares_y, 0)))
    return np.clip(r, -1, 1)


def anomalies(values: Array, times: Array, detrend: bool) -> tuple[Array, Array]:
    """Each site's deviations from its mean or its linear trend, scaled to length 1, with 0 in the gaps.

    Second comes 1 where there is a value, and 0 in the gaps. Both are (times, sites).
    """
    known = np.isfinite(values).astype(float)

    def centred(table: Array) -> Array:
        return (table - ratio((table * known).sum(axis=0), known.sum(axis=0), 0.0)) * known

    filled = np.nan_to_num(values)
    deviations = centred(filled)
    if detrend:
        elapsed = centred(times[:, None])
        slopes = ratio((elapsed * deviations).sum(axis=0), (elapsed * elapsed).sum(axis=0), 0.0)
        deviations -= elapsed * slopes
    length = np.linalg.norm(deviations, axis=0)
    varies = length > 1e-13 * np.linalg.norm(filled, axis=0)
    return ratio(deviations, np.where(varies, length, 0.0), 0.0), known
