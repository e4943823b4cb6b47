"""Regression with spatial errors or a spatial lag."""

from __future__ import annotations

from ..algorithms.models.design import make_design
from ..algorithms.models.regression import regression
from ..algorithms.options import RegressionModel
from ..translation import tr
from ..ui.reports.regression_reports import regression_findings
from .describing.neighborhoods import neighborhood
from .describing.outputs import Form, Need, Output, Value
from .describing.settings import advanced, choice, field, fields, flag
from .describing.significance import ALPHA
from .describing.tool import Tool, Topic
from .describing.variables import one_variable
from .running.job import Job, Outcome
from .running.reading import field_names, weights_of
from .running.writing import write_diverging


def run(job: Job) -> Outcome:
    metric, units = job.measures
    design = make_design(
        job.features(field_names(job, "FIELD", "PREDICTORS", "BLOCK_FIELD")),
        field=job["FIELD"],
        predictors=job["PREDICTORS"],
        block_field=job["BLOCK_FIELD"],
        log_response=job["LOG"],
        metric=metric,
        units=units,
    )
    result = regression(
        design,
        weights_of(job, design.sample),
        model=job["MODEL"],
        fit_nugget=job["FIT_NUGGET"],
        restricted=job["REML"],
        alpha=job.significance.alpha,
        progress=job.progress(35, 85),
    )
    write_diverging(job, "OUTPUT", result.columns(), shown="reg_std", standardized=True)
    job.write_table("COEFFICIENTS", result.coefficients())
    return Outcome(result, regression_findings(result))


TOOL = Tool(
    id="regression",
    title=tr("Spatial regression"),
    topic=Topic.MODELS,
    keywords=tr(
        "regression, OLS, GLS, SAR, CAR, spatial lag, spatial error, autoregressive, residuals, AIC, random blocks"
    ),
    about=tr(
        "Relates a response to predictors with tests that allow for autocorrelation.\n"
        "“Compare all” fits every model that applies and says which conclusions change; its outputs are those of the "
        "model with the lowest AIC, or of exponential errors if no spatial model is clearly better. SAR and CAR suit "
        "unmeasured, patchy causes; the lag model suits a response that spreads; exponential and Gaussian errors need "
        "no neighbors."
    ),
    settings=[
        *one_variable(label=tr("Response"), about=tr("The variable to explain.")),
        fields(
            "PREDICTORS",
            tr("Predictors"),
            tr("Text becomes a dummy for each category but the first, unless it spells measurements."),
        ),
        choice("MODEL", tr("Model"), tr("If unsure, compare all."), RegressionModel),
        flag("LOG", tr("Use log(response + 1)"), tr("Usual for counts.")),
        *advanced(
            field(
                "BLOCK_FIELD",
                tr("Blocks"),
                tr("For random blocks: the field that names each site's block."),
                required=False,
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
                tr("For exponential, Gaussian and block errors. Less biased, but its AIC does not compare predictors."),
            ),
            ALPHA,
        ),
        *neighborhood(),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Residuals"),
            tr(
                "The input's features with reg_fit, reg_res and reg_std, the standardised residual after the "
                "spatial part."
            ),
            Form.LAYER,
        ),
        Output(
            "COEFFICIENTS",
            tr("Coefficients"),
            tr("term, estimate, std_error, statistic, p, model."),
            Form.TABLE,
            Need.BY_DEFAULT,
        ),
    ],
    values=[
        Value(
            "SPATIAL_PARAMETER",
            tr("ρ, the range, or the correlation within blocks"),
            lambda result: result.chosen.spatial_parameter,
        ),
        Value(
            "NUGGET_SHARE", tr("The nugget's share of the error variance"), lambda result: result.chosen.nugget_share
        ),
        Value("LOG_LIKELIHOOD", tr("Log-likelihood"), lambda result: result.chosen.log_likelihood),
        Value("AIC", tr("AIC"), lambda result: result.chosen.aic),
        Value(
            "LIKELIHOOD_RATIO",
            tr("Likelihood ratio against OLS"),
            lambda result: result.likelihood_ratio(result.chosen)[0],
        ),
        Value("RESIDUAL_MORAN_Z", tr("z of Moran's I of the residuals"), lambda result: result.residual_moran.z),
        Value("MODEL_NUMBER", tr("Number of the model reported"), lambda result: int(result.chosen.model)),
    ],
    run=run,
    positional=["FIELD", "PREDICTORS", "BLOCK_FIELD", "LOG"],
)
