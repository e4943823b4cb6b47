"""Settings for data that have times."""

from __future__ import annotations

from ...algorithms.options import PatternRule, StepReference
from ...translation import tr
from .settings import Role, bands, choice, fields, integer, number, optional_field, rasters, text

TIME_FIELD = optional_field(
    "TIME_FIELD",
    tr("Date or time"),
    tr(
        "In place of a field for each time: the date or number of each row. Alone, it counts the rows. If the year, "
        "month and day have a field each, choose the day's."
    ),
)
TIME_STEP = text(
    "TIME_STEP",
    tr("Time step"),
    tr(
        "Such as “1 month”, “2 weeks” or “1 year”. If not set, events get the longest usual step that gives ten, and "
        "values a step for each time. Values within a step are averaged, and cases with a population are summed."
    ),
)
TIME_LAG = number(
    "TIME_LAG",
    tr("Near in time is within"),
    tr("In days, or in the field's own numbers if they are no dates. If not set, it takes in 3% of the pairs or more."),
)
START = text(
    "START",
    tr("The records start on"),
    tr(
        "Such as 2020-01-01, 2020-01 or 2020. Earlier rows are left out. If not set, it is judged from the first times."
    ),
)
END = text(
    "END",
    tr("The records end on"),
    tr("That day, month or year is included. Later rows are left out. If not set, it is judged from the last times."),
)
SITE_FIELD = optional_field(
    "SITE_FIELD",
    tr("Site field"),
    tr("Names the sites. If not set, rows at one position are one site, and sites are numbered."),
)
RASTER_FILES = rasters(
    "INPUTS",
    tr("Rasters, one for each time"),
    tr(
        "In place of one raster, with the same CRS, extent and cell size. Dates in their names or metadata put them in "
        "order. If each has several bands, choose one under Bands."
    ),
    Role.DATA,
)
REFERENCE = choice(
    "REFERENCE",
    tr("Compare with"),
    tr("Against all steps, a rise everywhere makes the last steps hot everywhere."),
    StepReference,
)
PATTERN_RULE = choice(
    "PATTERN_RULE",
    tr("How patterns are named"),
    tr("By ArcGIS's rules, a spot that never changes can be new or historical, if the number of records changes."),
    PatternRule,
)
TIME_WINDOW = integer(
    "TIME_WINDOW",
    tr("Earlier steps pooled"),
    tr("Pooling finds weaker spots and blurs their start. The trend always uses single steps."),
    0,
    most=100,
)

_ABOUT_SECOND = tr("A second series to cross-correlate and compare with, with as many times as the first.")
SECOND_SERIES_FIELDS = fields("FIELDS2", tr("Second series, wide form: a field for each time"), _ABOUT_SECOND)
SECOND_SERIES_FIELD = optional_field(
    "FIELD2", tr("Second series, long form: the value field"), _ABOUT_SECOND, Role.VARIABLE
)
SECOND_SERIES_BANDS = bands("BANDS2", tr("Second series: bands"), _ABOUT_SECOND)

EFFORT = fields(
    "EFFORT",
    tr("Effort, such as hours or traps"),
    tr(
        "The values are divided by it, or a shared change of effort looks like synchrony. One field in the long form, "
        "and one for each time in the wide form."
    ),
)
SECOND_EFFORT = fields("EFFORT2", tr("Second series: effort"), tr("If not set, the second series is not divided."))
EFFORT_BANDS = bands("EFFORT_BANDS", tr("Effort: bands"), tr("One for each time. The first series is divided by them."))
