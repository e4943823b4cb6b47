"""The variogram and its models."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms import options
from ...algorithms.options import Shape
from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    choice,
    raster_output,
)
from ..run import Run
from ..tool import RasterTwin, Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Variogram(Tool):
    tool_id = "variogram"
    title = tr("Variogram")
    topic = Topic.SCALE
    keywords = tr("variogram, semivariogram, semivariance, range, sill, nugget, anisotropy, direction, geostatistics")
    about = tr(
        "Shows how differences grow with distance, and fits a model with a nugget, a sill and a range.\n"
        "The range is the distance beyond which sites are independent. Give directions, such as 0, 45, 90, 135, "
        "to test whether they differ, and to find the anisotropy ratio and axis."
    )
    numbers: ClassVar = {
        "NUGGET": tr("Nugget"),
        "PARTIAL_SILL": tr("Partial sill"),
        "RANGE": tr("Practical range, all directions together"),
        "MODEL_NUMBER": tr("Number of the fitted model, to pass to kriging"),
        "PARTIAL_SILL2": tr("Partial sill of the second model"),
        "RANGE2": tr("Range of the second model"),
        "MAJOR_RANGE": tr("Range along the anisotropy axis"),
        "ANISOTROPY_RATIO": tr("Anisotropy ratio"),
        "ANISOTROPY_AXIS": tr("Anisotropy axis"),
        "P_STRUCTURE": tr("p-value that near sites are no more alike than far ones"),
        "P_ANISOTROPY": tr("p-value that direction does not matter, with two or more directions"),
    }
    texts: ClassVar = {"FITTED_MODEL": tr("Name of the fitted model")}

    def declare(self) -> list[Parameter]:
        second = groups.model_shape(tr("Adds a second structure to the model, for patterns at two scales."))
        second.setName("SECOND_MODEL")
        second.setDescription(tr("Second model, added to the first"))
        second.setOptions([tr("None"), *second.options()[1 : Shape.NUGGET]])
        return [
            *groups.one_variable(self.on_raster),
            *groups.classes(tr("half the largest distance between sites")),
            groups.model_shape(
                tr("All are fitted and listed; this one is output. With no structure, best fit is the nugget.")
            ),
            *groups.measuring(self.on_raster, units_matter=True),
            *advanced(
                choice(
                    "ESTIMATOR", tr("Estimator"), tr("Cressie-Hawkins is less swayed by outliers."), options.Estimator
                ),
                groups.fit_weights(),
                second,
                groups.seed(),
            ),
            groups.detrending(),
            groups.class_table("gamma, fitted"),
            raster_output(
                "VARIOGRAM_MAP",
                tr("Variogram map"),
                tr("Semivariance and pairs by lag east and north. It has no CRS."),
                optional=True,
                by_default=False,
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.structure.variogram import variogram
        from ...algorithms.structure.variogram_views import variogram_map
        from ...ui.reports.variogram_reports import variogram_findings
        from ..readers.inputs import read_detrended
        from ..writers.maps import write_variogram_map
        from ..writers.vector import write_table

        rule, estimator = groups.model_rule(run), run.choice("ESTIMATOR", options.Estimator)
        seed, mapped = run.count("SEED"), None
        result = variogram(read_detrended(run), groups.class_rule(run), rule, estimator, seed, run.progress(25, 80))
        write_table(outputs, "OUTPUT", result.columns())
        if outputs.wants("VARIOGRAM_MAP"):
            mapped = variogram_map(result.pairs, progress=run.progress(80, 95))
            write_variogram_map(outputs, "VARIOGRAM_MAP", mapped)
        run.publish(**dict.fromkeys([*self.numbers, *self.texts]))
        run.publish(P_STRUCTURE=result.p_structure, P_ANISOTROPY=result.p_anisotropy)
        if model := result.model:
            ellipse = result.anisotropy.ellipse if result.anisotropy else model
            run.publish(
                NUGGET=model.nugget,
                PARTIAL_SILL=model.partial_sill,
                RANGE=result.range,
                MODEL_NUMBER=int(model.shape),
                FITTED_MODEL=model.key,
            )
            run.publish(
                MAJOR_RANGE=result.range and ellipse.range, ANISOTROPY_RATIO=ellipse.ratio, ANISOTROPY_AXIS=ellipse.axis
            )
            for second in model.structures[1:]:
                run.publish(PARTIAL_SILL2=second.sill, RANGE2=second.range)
        return variogram_findings(result, rule, mapped)


class RasterVariogram(RasterTwin, Variogram):
    pass
