"""Regression with spatial errors or a spatial lag."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ...algorithms import options
from ...translation import tr
from .. import groups
from ..parameters import (
    TABLES,
    Parameter,
    advanced,
    choice,
    field,
    flag,
    layer_output,
)
from ..run import Run
from ..tool import Tool, Topic

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Regression(Tool):
    tool_id = "regression"
    title = tr("Spatial regression")
    topic = Topic.MODELS
    keywords = tr(
        "regression, OLS, GLS, SAR, CAR, spatial lag, spatial error, autoregressive, residuals, AIC, random blocks"
    )
    about = tr(
        "Relates a response to predictors with tests that allow for autocorrelation.\n"
        "“Compare all” fits every model that applies and says which conclusions change; its outputs are those of "
        "the model with the lowest AIC, or of exponential errors if no spatial model is clearly better. "
        "SAR and CAR suit unmeasured, patchy causes; the lag model suits a response "
        "that spreads; exponential and Gaussian errors need no neighbors."
    )
    numbers: ClassVar = {
        "SPATIAL_PARAMETER": tr("ρ, the range, or the correlation within blocks"),
        "NUGGET_SHARE": tr("The nugget's share of the error variance"),
        "LOG_LIKELIHOOD": tr("Log-likelihood"),
        "AIC": tr("AIC"),
        "LIKELIHOOD_RATIO": tr("Likelihood ratio against OLS"),
        "RESIDUAL_MORAN_Z": tr("z of Moran's I of the residuals"),
        "MODEL_NUMBER": tr("Number of the model reported"),
    }

    def declare(self) -> list[Parameter]:
        predictors = tr("Text becomes a dummy for each category but the first, unless it spells measurements.")
        return [
            *groups.one_variable(label=tr("Response"), about=tr("The variable to explain.")),
            field("PREDICTORS", tr("Predictors"), predictors, optional=True, several=True),
            choice("MODEL", tr("Model"), tr("If unsure, compare all."), options.RegressionModel),
            flag("LOG", tr("Use log(response + 1)"), tr("Usual for counts.")),
            *advanced(
                field(
                    "BLOCK_FIELD",
                    tr("Blocks"),
                    tr("For random blocks: the field that names each site's block."),
                    optional=True,
                ),
                flag(
                    "FIT_NUGGET",
                    tr("Fit a nugget"),
                    tr("For exponential and Gaussian errors: a share of the variance that is not spatial."),
                    True,
                ),
                flag(
                    "REML",
                    tr("Restricted likelihood (REML)"),
                    tr(
                        "For exponential, Gaussian and block errors. Less biased, but its AIC does not compare "
                        "predictors."
                    ),
                ),
                groups.alpha(),
            ),
            *groups.neighborhood(),
            layer_output(
                "OUTPUT",
                tr("Residuals"),
                tr(
                    "The input's features with reg_fit, reg_res and reg_std, the standardised residual after the "
                    "spatial part."
                ),
            ),
            layer_output(
                "COEFFICIENTS",
                tr("Coefficients"),
                tr("term, estimate, std_error, statistic, p, model."),
                TABLES,
                optional=True,
            ),
        ]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.models.design import make_design
        from ...algorithms.models.regression import regression
        from ...ui.reports.regression_reports import regression_findings
        from ..readers.inputs import measures, weights_of
        from ..readers.vector import read_vector
        from ..writers.maps import write_diverging
        from ..writers.vector import write_table

        response, predictors = run.text("FIELD") or "", run.fields("PREDICTORS")
        origin = read_vector(run, [response, *predictors, *run.fields("BLOCK_FIELD")], run.progress(0, 15))
        design = make_design(
            origin.features, response, predictors, run.text("BLOCK_FIELD"), run.flag("LOG"), *measures(run)
        )
        settings = (
            run.choice("MODEL", options.RegressionModel),
            run.flag("FIT_NUGGET"),
            run.flag("REML"),
            run.amount("ALPHA"),
        )
        result = regression(design, weights_of(run, design.sample), *settings, run.progress(35, 85))
        write_diverging(outputs, "OUTPUT", origin, result.columns(), "reg_std", standardized=True)
        write_table(outputs, "COEFFICIENTS", result.coefficients())
        fit = result.chosen
        run.publish(
            SPATIAL_PARAMETER=fit.spatial_parameter,
            NUGGET_SHARE=fit.nugget_share,
            LOG_LIKELIHOOD=fit.log_likelihood,
            AIC=fit.aic,
        )
        run.publish(
            LIKELIHOOD_RATIO=result.likelihood_ratio(fit)[0],
            RESIDUAL_MORAN_Z=result.residual_moran.z,
            MODEL_NUMBER=int(fit.model),
        )
        return regression_findings(result)
