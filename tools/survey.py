"""The plan of a survey."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import TYPE_CHECKING

from ..algorithms.errors import AnalysisError
from ..algorithms.options import Shape
from ..translation import tr
from .describing.outputs import Form, Output, Value
from .describing.settings import advanced, numbers
from .describing.tool import Tool, Topic
from .describing.variables import LAYER, MASK, OPTIONAL_FIELD, measures_of, measuring
from .describing.variogram_models import (
    VARIOGRAM,
    anisotropy,
    model_rule_in,
    model_shape,
    model_values,
    second_structure,
    smoothness,
    unless_given_as_text,
)

if TYPE_CHECKING:
    from ..algorithms.data.sample import Sample
    from ..algorithms.planning.survey import SurveyPlan
    from .running.job import Job, Outcome


PILOT = replace(
    LAYER.worded(
        tr("Pilot sites"), tr("The sites of a first survey. Without them, give a variogram and a study area.")
    ),
    required=False,
)
SPACINGS = numbers(
    "SPACINGS",
    tr("Spacings to compare"),
    tr("In the distance units, such as 50, 100, 200. If not set: round ones, for about 12 to 2,000 sites or more."),
)


def run(job: Job) -> Outcome:
    from ..algorithms.covariance.model_text import model_text
    from ..algorithms.planning.study_extent import pilot_extent, study_extent
    from ..algorithms.planning.survey import plan_survey
    from ..reports.survey_reports import survey_findings
    from .running.job import Outcome
    from .running.prediction_inputs import read_area
    from .running.reading import read_sample

    reading, outlining, planning = job.progress.split(2, 1, 10)
    pilot = read_sample(job, reading) if job[PILOT] else None
    located = pilot or _polygons_as_sites(job)
    unit = located.ruler.unit
    rule = model_rule_in(job, unit, log=False if job[OPTIONAL_FIELD] else None)
    if job[MASK]:
        extent = study_extent(located, read_area(job, MASK, located), outlining)
    else:
        extent = pilot_extent(located, job.reproject, outlining)
    plan = plan_survey(pilot, extent, rule, job[SPACINGS], planning)
    job.write_table("OUTPUT", plan.columns())
    return Outcome(plan, survey_findings(plan, located.ruler), {"VARIOGRAM": model_text(plan.model, unit)})


def _polygons_as_sites(job: Job) -> Sample:
    """With no pilot, the study area settles the CRS and how distances are measured."""
    from ..algorithms.data.sample import make_sample

    if not job[MASK]:
        raise AnalysisError(tr("Give the sites of a pilot survey, or a variogram and the polygons of a study area."))
    return make_sample(job.other_layer(MASK), [], *measures_of(job), least=1)


def _mean_values(name: str, label: str, which: str) -> list[Value]:
    def part(attribute: str) -> Callable[[SurveyPlan], float | None]:
        return lambda plan: attrgetter(f"{which}.{attribute}")(plan.pilot_mean) if plan.pilot_mean else None

    return [
        Value(name, label, part("estimate")),
        Value(f"{name}_LOWER", tr("{mean}: lower 95% limit", mean=label), part("lower")),
        Value(f"{name}_UPPER", tr("{mean}: upper 95% limit", mean=label), part("upper")),
    ]


TOOL = Tool(
    id="survey",
    title=tr("Plan a survey"),
    topic=Topic.MODELS,
    keywords=tr(
        "survey, sampling design, pilot, spacing, plot size, power, effective sample size, mean, confidence interval"
    ),
    about=tr(
        "Tells how many plots a survey needs and how far apart, from a pilot or a variogram.\n"
        "It gives the pilot's effective sample size, its mean with an interval, and the spacing at which plots are "
        "independent. A table has the map's error and the power to show the pattern, by spacing and by plot size."
    ),
    settings=[
        PILOT,
        OPTIONAL_FIELD.worded(about=tr("The pilot's values. Without them, give the whole variogram.")),
        MASK.worded(
            tr("Study area"),
            tr("The polygons that the survey is to cover. If not set: the pilot's districts, or its hull."),
        ),
        VARIOGRAM,
        SPACINGS,
        *measuring(units_matter=True),
        *unless_given_as_text(
            *advanced(
                replace(
                    model_shape(tr("Best fit is the model that kriging would choose.")),
                    withheld=(Shape.LINEAR, Shape.LINEAR_WITH_SILL),
                ),
                *model_values(note=tr("If not set, it is fitted.")),
            ),
            *smoothness(),
            *second_structure(),
            *anisotropy(),
        ),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Grids by spacing"),
            tr(
                "A row for each spacing: sites, the map's std_error, and the power of Moran's I. error_x4, power_x4, "
                "error_x16 and power_x16 are for plots of 4 and 16 times the area."
            ),
            Form.TABLE,
        )
    ],
    values=[
        Value("EFFECTIVE_N", tr("Effective sample size")),
        *_mean_values("AREA_MEAN", tr("Mean over the study area"), "area"),
        *_mean_values("MEAN", tr("Mean of a wider region, by generalised least squares"), "region"),
        Value("INDEPENDENT_SPACING", tr("Spacing from which plots are independent")),
        Value(
            "SUFFICIENT_SPACING",
            tr("Widest of the spacings that shows the pattern 4 times in 5"),
            lambda plan: plan.sufficient_design and plan.sufficient_design.spacing,
        ),
        Value("VARIOGRAM", tr("The whole model as text, to pass to other tools"), is_text=True),
    ],
    run=run,
    positional=[OPTIONAL_FIELD],
)
