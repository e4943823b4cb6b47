"""Koenig and Knops's modified correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.distance_classes import class_rule_of, class_table, classes
from .describing.outputs import Form, Need, Output, Value
from .describing.settings import advanced, flag, in_python_only, integer, number, only_if
from .describing.significance import ALPHA, SEED, correction, permutations, significance_of
from .describing.times import (
    EFFORT,
    EFFORT_BANDS,
    SECOND_EFFORT,
    SECOND_SERIES_BANDS,
    SECOND_SERIES_FIELD,
    SECOND_SERIES_FIELDS,
    SITE_FIELD,
    TIME_FIELD,
)
from .describing.tool import Tool, Topic
from .describing.variables import BANDS, FIELDS, OPTIONAL_FIELD, input_layer, measuring, sample_size

if TYPE_CHECKING:
    from .running.job import Job, Outcome


LOG = flag("LOG", tr("Take log(value + 1)"), tr("Usual for counts, whose variance grows with their mean."))
DETREND = flag(
    "DETREND",
    tr("Remove each site's linear trend"),
    tr("A shared long-term trend otherwise looks like synchrony."),
)
DESEASON = flag(
    "DESEASON",
    tr("Remove each site's season, if there is one"),
    tr("A shared season otherwise looks like synchrony. Yearly series are left as they are."),
    True,
)
PREWHITEN = flag(
    "PREWHITEN",
    tr("Remove what each value carries over from the last"),
    tr("Prewhitening: correlates the residuals of each site's first-order autoregression. For drifting series."),
)
MIN_OVERLAP = integer(
    "MIN_OVERLAP",
    tr("Least overlap"),
    tr("Pairs of sites that share fewer times are left out."),
    5,
    least=3,
)
TRIALS = integer(
    "TRIALS",
    tr("Trials"),
    tr("For each class. No set of pairs is used twice, so there may be fewer."),
    1000,
    least=2,
    most=100_000,
)
DF = number(
    "DF",
    tr("Degrees of freedom of the smooth curve"),
    tr("More let it bend more. If not set: the root of the number of sites."),
)
BOOTSTRAPS = integer("BOOTSTRAPS", tr("Bootstrap samples"), tr("For its envelope. 0 gives none."), 499, most=99_999)


def run(job: Job) -> Outcome:
    from ..algorithms.structure.fluctuations import Preparation
    from ..algorithms.structure.synchrony import synchrony
    from ..reports.synchrony_reports import synchrony_findings
    from .running.job import Outcome
    from .running.series import read_series

    reading, correlating = job.progress.split(1, 3)
    significance = significance_of(job)
    result = synchrony(
        read_series(job, reading, needs_order=job[DETREND] or job[PREWHITEN]),
        classes=class_rule_of(job),
        trials=job[TRIALS],
        preparation=Preparation(job[LOG], job[DESEASON], job[DETREND], job[PREWHITEN]),
        least_overlap=job[MIN_OVERLAP],
        significance=significance,
        progress=correlating,
        degrees_of_freedom=job[DF],
        bootstraps=job[BOOTSTRAPS],
    )
    job.write_table("OUTPUT", result.columns())
    job.write_table("CURVE", result.curve_columns())
    has_effort = bool(job.get(EFFORT) or job.get(EFFORT_BANDS))
    has_second_effort = result.series.is_cross and bool(job.get(SECOND_EFFORT))
    return Outcome(result, synchrony_findings(result, significance, (has_effort, has_second_effort)))


TOOL = Tool(
    id="synchrony",
    title=tr("Synchrony of time series"),
    topic=Topic.SCALE,
    keywords=tr(
        "synchrony, time series, modified correlogram, Koenig, Knops, population dynamics, masting, cross-correlation"
    ),
    about=tr(
        "Tests up to what distance sites rise and fall together over time.\n"
        "Each pair of sites is correlated over the times both have. Each class is tested by trials that use every site "
        "once, and a smooth curve is set beside the regional mean. With a second series, the two are cross-correlated, "
        "also within each site, and a test asks whether their own curves differ. A season is found and removed first."
    ),
    settings=[
        *input_layer(),
        FIELDS.worded(
            tr("Wide form: fields, one for each time"),
            tr(
                "For a layer with one row for each site. Dates in their names put them in order. Leave the long form "
                "empty."
            ),
        ),
        BANDS.worded(tr("Bands"), tr("One for each time. Their dates put them in order. Leave empty for all bands.")),
        TIME_FIELD.worded(
            tr("Long form: date or time"),
            tr(
                "For a layer with a row for each site and time: a number or a date. If the year, month and day have a "
                "field each, choose the finest. Leave the wide form empty."
            ),
        ),
        OPTIONAL_FIELD.worded(
            tr("Long form: values"),
            tr("Long form: the value at that site and time."),
        ),
        *only_if(
            lambda values: values[TIME_FIELD],
            tr("there is a field for each time"),
            SITE_FIELD.worded(
                tr("Site field"),
                tr("Long form: names the sites. If not set, rows at one position are one site."),
            ),
        ),
        EFFORT,
        *advanced(EFFORT_BANDS, SECOND_SERIES_FIELDS, SECOND_SERIES_FIELD, SECOND_SERIES_BANDS),
        *only_if(
            lambda values: values[SECOND_SERIES_FIELDS] or values[SECOND_SERIES_FIELD],
            tr("there is no second series"),
            *advanced(SECOND_EFFORT),
        ),
        *sample_size(),
        LOG,
        DESEASON,
        DETREND,
        PREWHITEN,
        *classes(),
        *measuring(units_matter=True),
        *advanced(
            MIN_OVERLAP,
            TRIALS,
            DF,
            BOOTSTRAPS,
            SEED,
            ALPHA,
            correction(Correction.HOLM, ordered=True),
            *in_python_only(permutations()),
        ),
    ],
    outputs=[
        class_table(
            tr(
                "mean_r, trial_mean, trial_sd, z, p, padj, sign_p, sign_padj, trials; and with a second series "
                "first_r, second_r, diff_padj"
            )
        ),
        Output(
            "CURVE",
            tr("Smooth curve"),
            tr("distance, corr, the envelope's lower and upper, and the regional mean."),
            Form.TABLE,
            Need.ON_REQUEST,
        ),
    ],
    values=[
        Value("MEAN_R", tr("Mean correlation of all pairs")),
        Value(
            "REACH", tr("Distance up to which sites are significantly synchronous"), lambda result: result.tests.reach
        ),
        Value(
            "MANTEL_R",
            tr("Mantel r of correlation with distance"),
            lambda result: result.mantel and result.mantel.statistic,
        ),
        Value("MANTEL_P", tr("Its p-value"), lambda result: result.mantel and result.mantel.p),
        Value(
            "Y_INTERCEPT",
            tr("The smooth curve's correlation at distance 0"),
            lambda result: result.curve and result.curve.correlation[0],
        ),
        Value(
            "LOCAL_REACH",
            tr("Distance up to which it lies above the regional mean"),
            lambda result: result.curve and result.curve.local_reach,
        ),
        Value(
            "P_DIFFERENCE",
            tr("With a second series: p-value of a difference between the two variables' own curves"),
            lambda result: result.difference and result.difference.p,
        ),
    ],
    run=run,
    positional=[FIELDS, SECOND_SERIES_FIELDS, TIME_FIELD, SITE_FIELD],
    has_raster_twin=True,
)
