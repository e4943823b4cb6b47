"""Ordinary kriging."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    integer,
    layer_output,
    raster_output,
)
from ..run import Run
from ..tool import Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Kriging(Tool):
    tool_id = "kriging"
    title = tr("Kriging")
    topic = Topic.MODELS
    keywords = tr("kriging, interpolation, prediction, surface, variogram, cross-validation, geostatistics")
    about = tr(
        "Predicts a surface between the sites by ordinary kriging, with its standard error.\n"
        "Model parameters that you leave empty are fitted. Leave-one-out cross-validation shows how far to trust the "
        "map."
    )
    numbers: ClassVar = {
        "RMSE": tr("Root mean square error of cross-validation"),
        "MEAN_SQUARED_Z": tr("Mean squared z of cross-validation"),
        "MERGED": tr("Points lost by merging coincident ones"),
        "USED_NUGGET": tr("Nugget used"),
        "USED_PARTIAL_SILL": tr("Partial sill used"),
        "USED_RANGE": tr("Range used"),
    }
    texts: ClassVar = {"FITTED_MODEL": tr("Name of the model used")}

    def declare(self) -> list[Parameter]:
        extent, cell_size = groups.grid(tr("If not set: the sites' extent, with a small margin."))
        return [
            *groups.one_variable(),
            groups.model_shape(
                tr("Best fit chooses among spherical, exponential, Gaussian and nugget by cross-validation.")
            ),
            cell_size,
            *groups.measuring(units_matter=True),
            *advanced(
                *groups.model_values(note=tr("If not set, it is fitted.")),
                integer(
                    "MAX_POINTS",
                    tr("Points for each prediction"),
                    tr(
                        "The nearest this many are used. 0 uses all, up to 5,000. If not set: all up to 1,000, else 32."
                    ),
                    None,
                ),
                extent,
            ),
            *groups.anisotropy(),
            *advanced(
                *groups.classes(tr("half the largest distance between sites"), directions=False), groups.fit_weights()
            ),
            raster_output("OUTPUT", tr("Prediction"), tr("The predicted value at the centre of each cell.")),
            raster_output(
                "STANDARD_ERROR", tr("Standard error"), tr("The square root of the kriging variance."), optional=True
            ),
            layer_output(
                "CROSS_VALIDATION",
                tr("Cross-validation"),
                tr("The input's features with cv_pred, cv_var, cv_res and cv_z."),
                optional=True,
                by_default=False,
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.models.kriging_model import kriging
        from ...ui.reports.model_reports import kriging_findings
        from ..readers.inputs import read_sample
        from ..writers.maps import write_diverging, write_surfaces

        found = read_sample(run)
        crs = found.origin.source.crs
        kriged = kriging(
            found.data, groups.model_rule(run), run.integer("MAX_POINTS"), groups.class_rule(run), run.progress(20, 30)
        )
        frame = kriged.default_frame(run.extent, run.number("CELL_SIZE"))
        previews = write_surfaces(outputs, frame, crs, kriged.surface(frame, run.progress(30, 80)))
        check, model = kriged.cross_validate(run.progress(80, 85)), kriged.model
        write_diverging(outputs, "CROSS_VALIDATION", found.origin, check.columns(), "cv_z", standardized=True)
        run.publish(RMSE=check.rmse, MEAN_SQUARED_Z=check.mean_squared_z, MERGED=found.data.n - kriged.merged.n)
        run.publish(
            USED_NUGGET=model.nugget,
            USED_PARTIAL_SILL=model.partial_sill,
            USED_RANGE=model.range,
            FITTED_MODEL=model.key,
        )
        return kriging_findings(check, previews)
