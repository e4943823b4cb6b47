"""Ordinary kriging."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from ..algorithms.grids.grid import Frame
from ..algorithms.models.kriging import Kriging
from ..algorithms.models.kriging_model import kriging
from ..translation import tr
from ..ui.figures.preview import Preview
from ..ui.legends import SEQUENTIAL, UNCERTAINTY
from ..ui.looks import Ramp
from ..ui.reports.kriging_reports import kriging_findings
from .describing.distance_classes import classes
from .describing.outputs import Form, Need, Output, Value
from .describing.settings import Kind, Setting, advanced, in_python_only, integer, or_automatic
from .describing.tool import Tool, Topic
from .describing.variables import measuring, one_variable
from .describing.variogram_models import (
    CELL_SIZE,
    FIT_WEIGHTS,
    anisotropy,
    extent,
    model_shape,
    model_values,
    second_model,
)
from .running.job import Job, Outcome
from .running.reading import read_sample
from .running.writing import write_diverging


def run(job: Job) -> Outcome:
    kriged = kriging(
        read_sample(job),
        rule=job.model_rule,
        neighbors=job["MAX_POINTS"],
        classes=job.class_rule,
        progress=job.progress(20, 30),
    )
    frame = kriged.default_frame(job.extent()[1] if job["EXTENT"] else None, job["CELL_SIZE"])
    surfaces = cache(partial(_surfaces, job, kriged, frame))
    if job.wants("OUTPUT") or job.wants("STANDARD_ERROR"):  # otherwise only a figure may need them
        surfaces()
    check = kriged.cross_validate(job.progress(80, 85))
    write_diverging(job, "CROSS_VALIDATION", check.columns(), shown="cv_z", standardized=True)
    if job.get("AT"):
        predicted, variance = kriged.predict(job.places("AT"))
        job.write_at_places("AT", {"prediction": predicted, "std_error": np.sqrt(variance)})
    return Outcome(check, kriging_findings(check, frame, surfaces))


def _surfaces(job: Job, kriged: Kriging, frame: Frame) -> list[Preview]:
    """Writes the prediction and its standard error, and returns their previews."""
    sinks = [
        job.raster_sink("OUTPUT", frame, ["prediction"]),
        job.raster_sink("STANDARD_ERROR", frame, ["standard error"]),
    ]
    top = 0
    for strip in kriged.surface(frame, job.progress(30, 80)):
        for sink, image in zip(sinks, strip):
            sink.write(top, [image])
        top += strip.shape[1]
    for sink, colors in zip(sinks, (SEQUENTIAL, UNCERTAINTY)):
        sink.finish(Ramp(np.nanmin(sink.preview.image), np.nanmax(sink.preview.image), colors))
    return [sink.preview for sink in sinks]


TOOL = Tool(
    id="kriging",
    title=tr("Kriging"),
    topic=Topic.MODELS,
    keywords=tr("kriging, interpolation, prediction, surface, variogram, cross-validation, geostatistics"),
    about=tr(
        "Predicts a surface between the sites by ordinary kriging, with its standard error.\n"
        "Model parameters that you leave empty are fitted. Leave-one-out cross-validation shows how far to trust the "
        "map."
    ),
    settings=[
        *one_variable(),
        model_shape(tr("Best fit chooses among spherical, exponential, Gaussian and nugget by cross-validation.")),
        CELL_SIZE,
        *measuring(units_matter=True),
        *advanced(
            *model_values(note=tr("If not set, it is fitted.")),
            or_automatic(
                integer(
                    "MAX_POINTS",
                    tr("Points for each prediction"),
                    tr(
                        "The nearest this many are used. 0 uses all, up to 5,000. If not set: all up to 1,000, else 32."
                    ),
                )
            ),
            extent(tr("If not set: the sites' extent, with a small margin.")),
        ),
        *anisotropy(),
        *advanced(*classes(tr("half the largest distance between sites")), FIT_WEIGHTS),
        *in_python_only(
            Setting(
                "AT",
                tr("Places to predict at"),
                tr("The result's table is a copy of this layer, with prediction and std_error."),
                Kind.LAYER,
            ),
            second_model(),
        ),
    ],
    outputs=[
        Output("OUTPUT", tr("Prediction"), tr("The predicted value at the centre of each cell."), Form.RASTER),
        Output(
            "STANDARD_ERROR",
            tr("Standard error"),
            tr("The square root of the kriging variance."),
            Form.RASTER,
            Need.BY_DEFAULT,
        ),
        Output(
            "CROSS_VALIDATION",
            tr("Cross-validation"),
            tr("The input's features with cv_pred, cv_var, cv_res and cv_z."),
            Form.LAYER,
            Need.ON_REQUEST,
        ),
    ],
    values=[
        Value("RMSE", tr("Root mean square error of cross-validation")),
        Value("MEAN_SQUARED_Z", tr("Mean squared z of cross-validation")),
        Value(
            "MERGED",
            tr("Points lost by merging coincident ones"),
            lambda check: check.kriging.sample.n - check.kriging.merged.n,
        ),
        Value("USED_NUGGET", tr("Nugget used"), lambda check: check.kriging.model.nugget),
        Value("USED_PARTIAL_SILL", tr("Partial sill used"), lambda check: check.kriging.model.partial_sill),
        Value("USED_RANGE", tr("Range used"), lambda check: check.kriging.model.range),
        Value("FITTED_MODEL", tr("Name of the model used"), lambda check: check.kriging.model.key, is_text=True),
    ],
    run=run,
    positional=["FIELD", "AT", "MAX_POINTS"],
)
