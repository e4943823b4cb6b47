"""Kriging."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from ..algorithms.models.kriged_map import KrigedMap
from ..algorithms.models.kriging_model import kriging
from ..translation import tr
from ..ui.figures.preview import Preview
from ..ui.legends import SEQUENTIAL, UNCERTAINTY
from ..ui.looks import Ramp
from ..ui.reports.kriging_reports import kriging_findings
from .describing.distance_classes import classes
from .describing.outputs import Form, Need, Output, Value
from .describing.settings import Kind, Setting, advanced, flag, in_python_only, integer, or_automatic, polygons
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
from .running.prediction_inputs import read_area, read_covariates
from .running.reading import read_sample
from .running.writing import write_diverging


def run(job: Job) -> Outcome:
    sample = read_sample(job)
    mask = read_area(job, "MASK", sample)
    kriged = kriging(
        sample,
        rule=job.model_rule,
        neighbors=job["MAX_POINTS"],
        classes=job.class_rule,
        progress=job.progress(20, 30),
        covariates=read_covariates(job, sample),
        log=job["LOG"],
    )
    bounds = job.extent()[1] if job["EXTENT"] else mask.bounds if mask else None
    grid = KrigedMap(kriged, kriged.default_frame(bounds, job["CELL_SIZE"]), mask)
    surfaces = cache(partial(_surfaces, job, grid))
    # Otherwise only a figure may need them, and the covariates' files are closed by then.
    if job.wants("OUTPUT") or job.wants("STANDARD_ERROR") or kriged.drift:
        surfaces()
    check, predicted = kriged.cross_validate(job.progress(80, 85)), None
    write_diverging(job, "CROSS_VALIDATION", check.columns(), shown="cv_z", standardized=True)
    if job.get("AT"):
        places = job.places("AT")
        places = np.where(mask.holds(places)[:, None], places, np.nan) if mask else places
        predicted, variance = kriged.predict(places, job.progress(85, 98))
        job.write_at_places("AT", {"prediction": predicted, "std_error": np.sqrt(variance)})
    return Outcome(check, kriging_findings(check, grid, surfaces, predicted))


def _surfaces(job: Job, grid: KrigedMap) -> list[Preview]:
    """Writes the prediction and its standard error, and returns their previews."""
    sinks = [
        job.raster_sink("OUTPUT", grid.frame, ["prediction"]),
        job.raster_sink("STANDARD_ERROR", grid.frame, ["standard error"]),
    ]
    top, lowest, highest = 0, np.full(2, np.nan), np.full(2, np.nan)
    for strip in grid.strips(job.progress(30, 80)):
        for sink, image in zip(sinks, strip):
            sink.write(top, [image])
        top += strip.shape[1]
        lowest = np.fmin(lowest, np.fmin.reduce(strip, axis=(1, 2)))
        highest = np.fmax(highest, np.fmax.reduce(strip, axis=(1, 2)))
    for sink, low, high, colors in zip(sinks, lowest, highest, (SEQUENTIAL, UNCERTAINTY)):
        sink.finish(Ramp(low, high, colors))
    return [sink.preview for sink in sinks]


TOOL = Tool(
    id="kriging",
    title=tr("Kriging"),
    topic=Topic.MODELS,
    keywords=tr(
        "kriging, interpolation, prediction, surface, variogram, cross-validation, geostatistics, external drift, "
        "universal kriging, regression kriging, covariates, lognormal"
    ),
    about=tr(
        "Predicts a surface between the sites by kriging, with its standard error. It can use covariates.\n"
        "Model parameters that you leave empty are fitted. Leave-one-out cross-validation shows how far to trust the "
        "map."
    ),
    settings=[
        *one_variable(),
        model_shape(tr("Best fit chooses among spherical, exponential, Gaussian and nugget by cross-validation.")),
        Setting(
            "COVARIATES",
            tr("Covariate rasters"),
            tr(
                "Amounts that the field rises or falls with, such as elevation (external drift). Each band is read at "
                "the cell that holds a point. The variogram model is then that of the residuals."
            ),
            Kind.RASTERS,
        ),
        flag(
            "LOG",
            tr("Krige the logarithm"),
            tr(
                "For skewed values above 0. The model is then that of the natural logarithms. Predictions come back "
                "in the field's units, corrected for bias."
            ),
        ),
        polygons(
            "MASK",
            tr("Mask polygons"),
            tr("Only cells whose centres lie in these polygons are predicted. Points outside them are still used."),
        ),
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
            extent(tr("If not set: the mask's extent, or the sites' with a small margin.")),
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
            tr("The square root of the kriging variance, in the field's units."),
            Form.RASTER,
            Need.BY_DEFAULT,
        ),
        Output(
            "CROSS_VALIDATION",
            tr("Cross-validation"),
            tr("The input's features with cv_pred, cv_var, cv_res and cv_z. With LOG, cv_z is that of the logarithm."),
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
