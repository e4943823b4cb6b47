"""The variogram and its models."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Estimator
from ..translation import tr
from .describing.distance_classes import class_rule_of, class_table, classes, directions
from .describing.families import STRUCTURE
from .describing.outputs import Form, Need, Output, Value
from .describing.own_distances import REFUSED_BY_MODELS
from .describing.settings import advanced, choice, in_python_only
from .describing.significance import SEED
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, TREND_DEGREE, VALUES, detrending, measuring, one_variable
from .describing.variogram_models import (
    FIT_WEIGHTS,
    SECOND_MODEL,
    anisotropy,
    model_rule_of,
    model_shape,
    model_values,
    smoothness,
)

if TYPE_CHECKING:
    from .running.job import Job, Outcome


ESTIMATOR = choice("ESTIMATOR", tr("Estimator"), tr("Cressie-Hawkins is less swayed by outliers."), Estimator)


def run(job: Job) -> Outcome:
    import numpy as np

    from ..algorithms.covariance.model_text import WORD_FOR_VALUES, model_text
    from ..algorithms.structure.variogram import variogram
    from ..algorithms.structure.variogram_views import variogram_map
    from ..reports.looks import Ramp
    from ..reports.structure_parts import with_sill_warning
    from ..reports.variogram_reports import variogram_findings
    from .running.job import Outcome
    from .running.reading import read_detrended
    from .running.shown_values import with_values_shown
    from .running.writing import write_picture

    reading, fitting, mapping = job.progress.split(5, 11, 3)
    data = read_detrended(job, reading)
    rule = model_rule_of(job)
    result = variogram(
        data,
        classes=class_rule_of(job),
        rule=rule,
        estimator=job[ESTIMATOR],
        seed=job[SEED],
        progress=fitting,
        of_residuals=bool(job[TREND_DEGREE]),
    )
    job.write_table("OUTPUT", result.columns())
    mapped = variogram_map(result.pairs, progress=mapping) if job.wants("VARIOGRAM_MAP") else None
    if mapped:
        look = Ramp(np.nanmin(mapped.gamma), np.nanmax(mapped.reliable_gamma))
        bands = {"semivariance": mapped.gamma, "pairs": mapped.pairs}
        write_picture(job, "VARIOGRAM_MAP", mapped.frame, bands, look, over=data)
    analysed = WORD_FOR_VALUES[job[VALUES]]
    whole = result.whole_model and model_text(result.whole_model, result.table.classes.unit, analysed)
    findings = with_sill_warning(variogram_findings(result, rule, mapped), job[VALUES])
    return Outcome(result, with_values_shown(job, findings, data), {"VARIOGRAM": whole})


TOOL = Tool(
    id="variogram",
    title=tr("Variogram"),
    topic=Topic.SCALE,
    keywords=tr("variogram, semivariogram, semivariance, range, sill, nugget, anisotropy, direction, geostatistics"),
    about=tr(
        "Shows how differences grow with distance, and fits a model with a nugget, a sill and a range.\n"
        "The range is the distance beyond which sites are independent. It comes with an interval, and with the "
        "axis and both ranges if direction matters. Give directions, such as 0, 45, 90, 135, to see a curve for each."
    ),
    settings=[
        *one_variable(),
        VALUES,
        *classes(tr("half the largest distance between sites")),
        *directions(),
        model_shape(tr("This one is output, and its rivals listed. With no structure, best fit is the nugget.")),
        *measuring(units_matter=True),
        *advanced(ESTIMATOR, FIT_WEIGHTS, SECOND_MODEL, SEED),
        *smoothness(),
        *detrending(),
        *in_python_only(*model_values(note=tr("If not set, it is fitted.")), *anisotropy()),
    ],
    outputs=[
        class_table("gamma, fitted"),
        Output(
            "VARIOGRAM_MAP",
            tr("Variogram map"),
            tr("Semivariance and pairs by lag east and north. QGIS draws it to scale, over the middle of the data."),
            Form.RASTER,
            Need.ON_REQUEST,
        ),
    ],
    values=[
        Value("NUGGET", tr("Nugget"), lambda result: result.model and result.model.nugget),
        Value("PARTIAL_SILL", tr("Partial sill"), lambda result: result.model and result.model.partial_sill),
        Value("RANGE", tr("Practical range, all directions together")),
        Value(
            "MODEL_NUMBER",
            tr("Number of the fitted model, to pass to kriging"),
            lambda result: result.model and int(result.model.shape),
        ),
        Value(
            "PARTIAL_SILL2", tr("Partial sill of the second model"), lambda result: result.second and result.second.sill
        ),
        Value("RANGE2", tr("Range of the second model"), lambda result: result.second and result.second.range),
        Value(
            "MAJOR_RANGE", tr("Range along the anisotropy axis"), lambda result: result.range and result.ellipse.range
        ),
        Value("ANISOTROPY_RATIO", tr("Anisotropy ratio"), lambda result: result.ellipse and result.ellipse.ratio),
        Value("ANISOTROPY_AXIS", tr("Anisotropy axis"), lambda result: result.ellipse and result.ellipse.axis),
        STRUCTURE,
        Value("P_ANISOTROPY", tr("p-value that direction does not matter")),
        Value(
            "FITTED_MODEL",
            tr("Name of the fitted model"),
            lambda result: result.model and result.model.key,
            is_text=True,
        ),
        Value("VARIOGRAM", tr("The whole model as text, to pass to other tools"), is_text=True),
        Value("RANGE_LOW", tr("Lower 95% limit of the range, if it has one")),
        Value("RANGE_HIGH", tr("Upper 95% limit of the range, if it has one")),
    ],
    run=run,
    refused=REFUSED_BY_MODELS,
    positional=[FIELD, TREND_DEGREE],
    has_raster_twin=True,
)
