"""Kriging."""

from __future__ import annotations

import sys
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from ..translation import tr
from .describing.distance_classes import class_rule_of, classes
from .describing.grids import CELL_SIZE, COVARIATES, EXTENT
from .describing.outputs import Form, Need, Output, Value
from .describing.own_distances import REFUSED_BY_MODELS
from .describing.places import AT, predictions
from .describing.settings import advanced, flag, integer, number, or_automatic, polygons
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, MASK, measuring, one_variable
from .describing.variogram_models import (
    FIT_WEIGHTS,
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
    from ..algorithms.data.prediction_area import PredictionArea
    from ..algorithms.data.sample import Sample
    from ..algorithms.models.kriged_map import KrigedMap
    from ..algorithms.models.kriging_results import KrigingResults
    from ..algorithms.progress import Progress
    from .running.job import Job, Outcome


LOG = flag(
    "LOG",
    tr("Krige the logarithm"),
    tr(
        "For skewed values above 0. The model is then that of the natural logarithms. Predictions come back "
        "in the field's units, corrected for bias."
    ),
)
MAX_POINTS = integer(
    "MAX_POINTS",
    tr("Points for each prediction"),
    tr("The nearest this many are used. 0 uses all, up to 5,000. If not set: all up to 1,000, else 32."),
)
ZONES = polygons(
    "ZONES", tr("Polygons to average over"), tr("Each gets its mean, with that mean's error (block kriging).")
)
THRESHOLD = number(
    "THRESHOLD",
    tr("Threshold"),
    tr("A value of the field, such as a legal limit. Cells, places and polygons get their chance of exceeding it."),
    least=-sys.float_info.max,
)


def run(job: Job) -> Outcome:
    from ..algorithms.models.kriging_results import KrigingResults
    from ..algorithms.models.map_accuracy import map_accuracy
    from ..algorithms.validation.preferential import decluster
    from ..reports.kriging_reports import kriging_findings
    from ..reports.looks import Diverging
    from .running.job import Outcome
    from .running.places import read_places
    from .running.prediction_inputs import read_area, read_zones
    from .running.reading import read_sample
    from .running.surfaces import write_at_places, write_surfaces, write_zone_means

    steps = job.progress.split(4, 4, 10, 1, 1, 1, 1, 2 * bool(job[AT]), 4 * bool(job[ZONES]))
    reading, fitting, mapping, validating, writing, declustering, judging, predicting, averaging = steps
    sample = read_sample(job, reading)
    mask = read_area(job, MASK, sample)
    places = read_places(job, sample, optional=[job[FIELD]])
    zones = read_zones(job, ZONES, sample)
    grid = _fitted_map(job, sample, mask, fitting)
    kriged = grid.kriging
    surfaces = cache(partial(write_surfaces, job, grid, mapping))
    # Otherwise only a figure may need them, and the covariates' files are closed by then.
    if any(map(job.wants, ("OUTPUT", "STANDARD_ERROR", "PROBABILITY"))) or kriged.drift:
        surfaces()
    check = kriged.cross_validate(validating)
    job.write_layer("CROSS_VALIDATION", check.columns(), Diverging("cv_z", standardized=True), writing)
    declustered = decluster(kriged.merged, declustering)
    accuracy = map_accuracy(grid, check, declustered.weights, judging)
    at_places = write_at_places(job, grid, places, predicting) if places else None
    zone_means = write_zone_means(job, grid, zones, ZONES, averaging) if zones else None
    results = KrigingResults(check, grid, accuracy, declustered, at_places, zone_means)
    return Outcome(check, kriging_findings(results, surfaces), _values(results))


def _values(results: KrigingResults) -> dict[str, Any]:
    from ..algorithms.covariance.model_text import LOGARITHMS, model_text

    kriged = results.kriging
    return {
        "VARIOGRAM": model_text(kriged.model, kriged.sample.space.unit, LOGARITHMS if kriged.is_log else ""),
        "MAP_RMSE": results.accuracy.rmse if results.accuracy else None,
        "DECLUSTERED_MEAN": results.declustering.mean,
    }


def _fitted_map(job: Job, sample: Sample, mask: PredictionArea | None, progress: Progress) -> KrigedMap:
    from ..algorithms.models.kriged_map import KrigedMap
    from ..algorithms.models.kriging_model import kriging
    from .running.prediction_inputs import read_covariates

    kriged = kriging(
        sample,
        rule=model_rule_in(job, sample.space.unit, job[LOG]),
        neighbors=job[MAX_POINTS],
        classes=class_rule_of(job),
        progress=progress,
        covariates=read_covariates(job, sample),
        log=job[LOG],
    )
    bounds = mask.bounds if mask else None
    if job[EXTENT]:
        bounds = job.extent(EXTENT)[1]
    return KrigedMap(kriged, kriged.default_frame(bounds, job[CELL_SIZE]), mask, job[THRESHOLD])


TOOL = Tool(
    id="kriging",
    title=tr("Kriging"),
    topic=Topic.MODELS,
    keywords=tr(
        "kriging, interpolation, prediction, surface, variogram, cross-validation, geostatistics, external drift, "
        "universal kriging, regression kriging, covariates, lognormal, block kriging, zonal mean, exceedance, "
        "probability, indicator kriging, declustering"
    ),
    about=tr(
        "Predicts a surface between the sites by kriging, with its standard error. It can use covariates, and "
        "give values at places, the means of polygons and the chance of exceeding a threshold.\n"
        "Model parameters that you leave empty are fitted. Leave-one-out cross-validation shows how far to trust the "
        "map."
    ),
    settings=[
        *one_variable(),
        *unless_given_as_text(
            model_shape(tr("Best fit chooses among spherical, exponential, Gaussian and nugget by cross-validation."))
        ),
        COVARIATES,
        LOG,
        MASK.worded(
            about=tr(
                "Only cells whose centres lie in these polygons are predicted. Points outside them are still used."
            )
        ),
        CELL_SIZE,
        AT,
        ZONES,
        THRESHOLD,
        *measuring(units_matter=True),
        *advanced(
            VARIOGRAM,
            *unless_given_as_text(
                *model_values(note=tr("If not set, it is fitted.")), *smoothness(), *second_structure()
            ),
            or_automatic(MAX_POINTS),
            EXTENT.worded(about=tr("If not set: the mask's extent, or the sites' with a small margin.")),
        ),
        *unless_given_as_text(*anisotropy()),
        *advanced(*classes(tr("half the largest distance between sites")), FIT_WEIGHTS),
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
        predictions(
            tr("The places with prediction, std_error, the 95% interval from lower to upper, and any p_above.")
        ),
        Output(
            "ZONE_MEANS",
            tr("Means of the polygons"),
            tr("The polygons with mean, std_error, the 95% interval from lower to upper, and any p_above of the mean."),
            Form.LAYER,
            Need.BY_DEFAULT,
            only_with=ZONES.name,
        ),
        Output(
            "PROBABILITY",
            tr("Chance of exceeding the threshold"),
            tr("From 0 to 1, at the centre of each cell."),
            Form.RASTER,
            Need.BY_DEFAULT,
            only_with=THRESHOLD.name,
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
        Value("VARIOGRAM", tr("The whole model as text, to pass to other tools"), is_text=True),
        Value("MAP_RMSE", tr("Root mean square error to expect over the map")),
        Value("DECLUSTERED_MEAN", tr("Mean of the points, each weighted by the area nearest to it")),
    ],
    run=run,
    refused=REFUSED_BY_MODELS,
    positional=[FIELD, AT, MAX_POINTS],
)
