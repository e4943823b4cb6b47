"""Regression of measurements, counts or presence that allows for autocorrelation."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..algorithms.options import Family, RegressionModel
from ..translation import tr
from .describing.baselines import STRATA
from .describing.grids import COVARIATES
from .describing.neighborhoods import neighborhood
from .describing.outputs import Form, Need, Output, Value
from .describing.places import AT
from .describing.regression_predictions import PREDICTION_OUTPUTS, PREDICTION_SETTINGS
from .describing.settings import Setting, advanced, choice, fields, flag, only_if, optional_field
from .describing.significance import ALPHA, significance_of
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, NAME_FIELD, measures_of, one_variable

if TYPE_CHECKING:
    from ..algorithms.models.design import Design
    from ..algorithms.neighbors.weights import Weights
    from ..algorithms.progress import Progress
    from ..reports.looks import Look
    from .running.job import Columns, Job, Outcome


PREDICTORS = fields(
    "PREDICTORS",
    tr("Predictors"),
    tr("Text becomes a dummy for each category but the first, unless it spells measurements."),
)
FAMILY = choice(
    "FAMILY",
    tr("Kind of response"),
    tr("Poisson gives rate ratios and binomial odds ratios, each with a map of the smoothed risk."),
    Family,
)
EXPOSURE = optional_field(
    "EXPOSURE",
    tr("Exposure or trials"),
    tr(
        "For Poisson: the population, area, effort or expected count, not its logarithm. For binomial: the "
        "number of trials; leave it empty for 0 and 1."
    ),
)
MODEL = choice(
    "MODEL",
    tr("Model"),
    tr(
        "If unsure, compare all. For counts and presence, independent errors is the plain GLM, and the lag, "
        "spatial error and Durbin models do not apply."
    ),
    RegressionModel,
)
LOG = flag("LOG", tr("Use log(response + 1)"), tr("For skewed values. The Poisson family suits counts better."))
SQUARED = fields(
    "SQUARED",
    tr("Predictors to square as well"),
    tr("For a curved relation, such as an optimum. The square is taken about the rounded mean."),
)
BLOCK_FIELD = optional_field(
    "BLOCK_FIELD",
    tr("Blocks"),
    tr("For random blocks: the field that names each site's block."),
)
FIT_NUGGET = flag(
    "FIT_NUGGET",
    tr("Fit a nugget"),
    tr(
        "A share of the variance that is not spatial: in exponential and Gaussian errors, and in every "
        "spatial model of counts, where it takes overdispersion."
    ),
    True,
)
REML = flag(
    "REML",
    tr("Restricted likelihood (REML)"),
    tr("For exponential, Gaussian and block errors. Less biased, but its AIC does not compare predictors."),
)


def _for_counts(*settings: Setting) -> list[Setting]:
    needs = tr("it is for the Poisson and binomial families")
    return only_if(lambda values: values[FAMILY] != Family.NORMAL, needs, *settings)


def run(job: Job) -> Outcome:
    from ..algorithms.models.confounding import confounding
    from ..reports.regression_caveats import with_caveats
    from .running.reading import weights_of
    from .running.regression_predictions import predict, read_targets

    steps = job.progress.split(4, 3, 10, 1 + 2 * bool(job[AT]) + 8 * bool(job[COVARIATES]), 3)
    reading, linking, fitting, predicting, writing = steps
    design = _read_design(job, reading)
    targets = read_targets(job, design, reading.check_only)
    weights = weights_of(job, design.sample, linking)
    fit = _fit_measurements if job[FAMILY] == Family.NORMAL else _fit_counts
    outcome, columns, look = fit(job, design, weights, fitting)
    result = outcome.details
    job.write_table("COEFFICIENTS", result.coefficients())
    job.write_table("IMPACTS", result.impacts())
    findings = with_caveats(outcome.findings, result, confounding(result, predicting.check_only))
    predicted, findings = predict(job, result, targets, findings, predicting)
    job.write_layer("OUTPUT", {**columns, **predicted}, look, writing)
    return replace(outcome, findings=findings)


def _read_design(job: Job, progress: Progress) -> Design:
    from ..algorithms.models.design import make_design
    from .running.naming import name_fields

    is_normal = job[FAMILY] == Family.NORMAL
    exposure = None if is_normal else job[EXPOSURE]
    names = job.field_names(FIELD, PREDICTORS, SQUARED, BLOCK_FIELD)
    if not is_normal:
        names += [*job.field_names(EXPOSURE, STRATA), *name_fields(job)]
    metric, units = measures_of(job)
    return make_design(
        job.features(list(dict.fromkeys(names)), progress),
        field=job[FIELD],
        predictors=job[PREDICTORS],
        block_field=job[BLOCK_FIELD],
        log_response=job[LOG] and is_normal,
        metric=metric,
        units=units,
        squared=job[SQUARED],
        family=job[FAMILY],
        exposure=exposure,
        strata=[] if is_normal else job[STRATA],
    )


def _fit_measurements(job: Job, design: Design, weights: Weights, fitting: Progress) -> tuple[Outcome, Columns, Look]:
    from ..algorithms.models.regression import regression
    from ..reports.looks import Diverging
    from ..reports.regression_reports import regression_findings
    from .running.job import Outcome

    result = regression(
        design,
        weights,
        model=job[MODEL],
        fit_nugget=job[FIT_NUGGET],
        restricted=job[REML],
        alpha=significance_of(job).alpha,
        progress=fitting,
    )
    outcome = Outcome(result, regression_findings(result), dict.fromkeys(("FIELD_VARIANCE", "P_FIELD")))
    return outcome, result.columns(), Diverging("reg_std", standardized=True)


def _fit_counts(job: Job, design: Design, weights: Weights, fitting: Progress) -> tuple[Outcome, Columns, Look]:
    from ..algorithms.models.count_regression import count_regression
    from ..reports.count_regression_reports import count_findings
    from ..reports.looks import Categorized
    from ..reports.risk_classes import risk_classes, risk_column
    from .running.job import Outcome
    from .running.naming import site_names

    result = count_regression(
        design,
        weights,
        model=job[MODEL],
        fit_nugget=job[FIT_NUGGET],
        alpha=significance_of(job).alpha,
        progress=fitting,
    )
    codes, legend = risk_classes(result)
    columns = {**result.columns(), "reg_bin": risk_column(result, codes)}
    outcome = Outcome(
        result,
        count_findings(result, site_names(job, design.sample)),
        dict.fromkeys(("R_SQUARED", "BREUSCH_PAGAN_P", "JARQUE_BERA_P")),
    )
    return outcome, columns, Categorized("reg_bin", legend)


TOOL = Tool(
    id="regression",
    title=tr("Spatial regression"),
    topic=Topic.MODELS,
    keywords=tr(
        "regression, OLS, GLS, SAR, CAR, spatial lag, spatial error, Durbin, autoregressive, residuals, AIC, random "
        "blocks, GLM, GLMM, Poisson, logistic, binomial, counts, presence, disease mapping, smoothed risk, "
        "prediction, species distribution model, SDM, habitat suitability"
    ),
    about=tr(
        "Relates measurements, counts or presence to predictors, with tests that allow for autocorrelation.\n"
        "“Compare all” fits every model that applies and says which conclusions change; its outputs are those of the "
        "model with the lowest AIC, or of the exponential model if no other is clearly better. Let the process choose "
        "the model, not AIC alone: spatial error (SAR) and CAR suit unmeasured, patchy causes; the lag model suits a "
        "response that spreads, and Durbin's predictors that act on the neighbors too; the exponential and Gaussian "
        "models need no neighbors, and take up to 3,000 sites of counts or presence. With no predictors, the Poisson "
        "and binomial families just smooth a map of rates. It also predicts: in rows with no response, at other "
        "places, and as a surface from rasters of the predictors."
    ),
    settings=[
        *one_variable(label=tr("Response"), about=tr("The variable to explain.")),
        PREDICTORS,
        FAMILY,
        *_for_counts(EXPOSURE, NAME_FIELD.worded(about=tr("The finding says by this field where the risk is raised."))),
        MODEL,
        *only_if(lambda values: values[FAMILY] == Family.NORMAL, tr("it is for the normal family"), LOG),
        *PREDICTION_SETTINGS,
        *advanced(
            *_for_counts(STRATA),
            SQUARED,
            BLOCK_FIELD,
            FIT_NUGGET,
            *only_if(
                lambda values: values[FAMILY] == Family.NORMAL,
                tr("it is for the normal family"),
                REML,
            ),
            ALPHA,
        ),
        *neighborhood(),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Residuals or smoothed risk"),
            tr(
                "The input's features with reg_fit, reg_res and reg_std, the standardised residual after the "
                "spatial part. For counts and presence also reg_risk, the smoothed rate or probability; its interval "
                "reg_lower to reg_upper, its ratio to the overall risk reg_rr, and its class reg_bin; and reg_field, "
                "the spatial field. Rows with no response get the columns of the predictions."
            ),
            Form.LAYER,
        ),
        Output(
            "COEFFICIENTS",
            tr("Coefficients"),
            tr(
                "term, estimate, std_error, statistic, p, model. For counts and presence also the rate or odds ratio "
                "for one unit: ratio, lower, upper."
            ),
            Form.TABLE,
            Need.BY_DEFAULT,
        ),
        Output(
            "IMPACTS",
            tr("Impacts"),
            tr(
                "term, direct, indirect, total, their standard errors se_direct, se_indir and se_total, and model. "
                "Only the lag and Durbin models have indirect impacts."
            ),
            Form.TABLE,
            Need.ON_REQUEST,
        ),
        *PREDICTION_OUTPUTS,
    ],
    values=[
        Value(
            "SPATIAL_PARAMETER",
            tr("ρ, or the correlation within blocks. The exponential model's range is 3ρ, and the Gaussian's √3 ρ"),
            lambda result: result.chosen.spatial_parameter,
        ),
        Value(
            "NUGGET_SHARE", tr("The nugget's share of the error variance"), lambda result: result.chosen.nugget_share
        ),
        Value("LOG_LIKELIHOOD", tr("Log-likelihood"), lambda result: result.chosen.log_likelihood),
        Value("AIC", tr("AIC"), lambda result: result.chosen.aic),
        Value(
            "LIKELIHOOD_RATIO",
            tr("Likelihood ratio against independent errors"),
            lambda result: result.likelihood_ratio(result.chosen)[0],
        ),
        Value("RESIDUAL_MORAN_Z", tr("z of Moran's I of the residuals"), lambda result: result.residual_moran.z),
        Value("MODEL_NUMBER", tr("Number of the model reported"), lambda result: int(result.chosen.model)),
        Value("R_SQUARED", tr("R², or a spatial model's pseudo-R²"), lambda result: result.checks.r_squared),
        Value(
            "BREUSCH_PAGAN_P",
            tr("p of Koenker's Breusch-Pagan test of even spread"),
            lambda result: result.checks.breusch_pagan and result.checks.breusch_pagan.p,
        ),
        Value(
            "JARQUE_BERA_P",
            tr("p of the Jarque-Bera test of normal errors"),
            lambda result: result.checks.jarque_bera.p,
        ),
        Value(
            "CONDITION_NUMBER",
            tr("Condition number of the predictors"),
            lambda result: result.collinearity.condition_number,
        ),
        Value(
            "FIELD_VARIANCE",
            tr("Variance of the field, for counts and presence"),
            lambda result: result.chosen.field_variance,
        ),
        Value("P_FIELD", tr("p of the field, for counts and presence"), lambda result: result.chosen.p_field),
    ],
    run=run,
    positional=[FIELD, PREDICTORS, BLOCK_FIELD, LOG],
)
