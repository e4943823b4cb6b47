"""Moran's I and Geary's c by distance."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import ClassRule, Correction
from ..translation import tr
from .describing.distance_classes import class_rule_of, class_table, classes, directions
from .describing.neighborhoods import neighbors
from .describing.outputs import Value
from .describing.own_distances import DISTANCE_MATRIX, distance_sources, has_own_distances
from .describing.settings import advanced, flag, only_if
from .describing.significance import OR_NORMAL, significance_of, testing
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, ID_FIELD, TREND_DEGREE, VALUES, detrending, measuring, one_variable

if TYPE_CHECKING:
    from .running.job import Job, Outcome


CUMULATIVE = flag(
    "CUMULATIVE",
    tr("Cumulative: find the best distance band"),
    tr("Each class holds all pairs up to its limit."),
)
SMALL_SAMPLE = flag(
    "SMALL_SAMPLE",
    tr("Small-sample correction"),
    tr("Cliff and Ord's correction of z and the normal test, at the chosen significance level."),
)
STEPS = flag(
    "STEPS",
    tr("Measure in steps along the neighbors"),
    tr(
        "Counts distance in moves from neighbor to neighbor, like a chess piece. The next settings choose "
        "the neighbors."
    ),
)
_NEIGHBORS = [setting for setting in neighbors() if setting.name != ID_FIELD.name]
_IDS = only_if(
    lambda values: values[STEPS] or values[DISTANCE_MATRIX],
    tr("there is no distance matrix, and distance is not measured in steps"),
    *(setting for setting in neighbors() if setting.name == ID_FIELD.name),
)


def run(job: Job) -> Outcome:
    from ..algorithms.structure.correlogram import correlogram, in_steps, with_range
    from ..algorithms.structure.correlogram_trend import with_trend, without_plane
    from ..reports.correlogram_reports import correlogram_findings
    from .running.job import Outcome
    from .running.reading import neighbor_rule, read_detrended
    from .running.shown_values import with_values_shown

    reading, linking, testing, fitting, trending = job.progress.split(5, 2, 12, 2, 1)
    data = read_detrended(job, reading)
    significance = significance_of(job)
    result = correlogram(
        in_steps(data, neighbor_rule(job), linking) if job[STEPS] else data,
        classes=class_rule_of(job),
        significance=significance,
        cumulative=job[CUMULATIVE],
        small_sample=job[SMALL_SAMPLE],
        progress=testing,
        with_intervals=True,
    )
    on_plane = not has_own_distances(job)
    if not on_plane:
        result = without_plane(result)
    if on_plane and class_rule_of(job) == ClassRule() and not job[STEPS]:
        result = with_range(result, data, significance.seed, bool(job[TREND_DEGREE]), fitting)
    if on_plane and not job[TREND_DEGREE]:
        result = with_trend(result, data, significance.seed, trending)
    job.write_table("OUTPUT", result.columns())
    return Outcome(result, with_values_shown(job, correlogram_findings(result, significance), data))


TOOL = Tool(
    id="correlogram",
    title=tr("Correlogram"),
    topic=Topic.SCALE,
    keywords=tr("correlogram, Moran, Geary, distance, scale, patch size, incremental, distance band, direction"),
    about=tr(
        "Shows up to what distance sites are alike, with Moran's I and Geary's c for each distance class.\n"
        "The first negative trough gives the patch size. In cumulative mode each class starts at 0, and the distance "
        "where z peaks is a good band for hot spots. For text or codes, use the correlogram of categories."
    ),
    settings=[
        *one_variable(),
        VALUES,
        *classes(tr("the largest distance between sites, or a quarter of it in cumulative mode")),
        *directions(),
        CUMULATIVE,
        *measuring(units_matter=True),
        *advanced(*distance_sources(), *_IDS),
        *detrending(),
        *testing(OR_NORMAL, Correction.PROGRESSIVE),
        *advanced(
            SMALL_SAMPLE,
            STEPS,
            *only_if(lambda values: values[STEPS], tr("distance is not measured in steps"), *_NEIGHBORS),
        ),
    ],
    outputs=[
        class_table(
            "moran_i, moran_z, moran_p, moran_padj, geary_c, geary_z, geary_p, geary_padj, covariance, moran_low, "
            "moran_high, geary_low, geary_high"
        )
    ],
    values=[
        Value("P_GLOBAL", tr("p-value of the whole Moran correlogram"), lambda result: result.moran.global_p),
        Value("REACH", tr("Distance up to which sites are significantly alike"), lambda result: result.moran.reach),
        Value("PATCH_SIZE", tr("Patch size")),
        Value("PEAK_DISTANCE", tr("Distance where z first peaks, in cumulative mode")),
        Value(
            "RANGE",
            tr("Range of the variogram, with default classes"),
            lambda result: result.variogram and result.variogram.range,
        ),
        Value(
            "ODEN_Q",
            tr("Oden's Q of the Moran correlogram, if there are permutations"),
            lambda result: result.portmanteau and result.portmanteau.q,
        ),
        Value("P_ODEN_Q", tr("p-value of Oden's Q"), lambda result: result.portmanteau and result.portmanteau.p),
    ],
    run=run,
    positional=[FIELD, CUMULATIVE, SMALL_SAMPLE, STEPS, TREND_DEGREE],
    has_raster_twin=True,
)
