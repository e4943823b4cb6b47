"""The sentences of the methods paragraph. A tool, a row or a setting that has none here is stated more plainly.

Their blanks are filled later, so their braces are doubled. ``cite`` is a citation in brackets, or nothing.
"""

from __future__ import annotations

from ..algorithms.options import Family, FitWeights
from ..translation import tr
from .citing import within_sentence


def openings() -> dict[str, str]:
    """What each tool does, by its id."""
    overall = tr("We tested {{subject}} for global spatial autocorrelation with {{statistic}} {{cite}}.")
    return {
        "moran": overall,
        "geary": overall,
        "gamma": tr("We tested {{subject}} for spatial autocorrelation with the {{statistic}} index {{cite}}."),
        "generalg": tr(
            "We tested whether high values of {{subject}} cluster with the {{statistic}} statistic {{cite}}."
        ),
        "ratemoran": tr("We tested the rate of {{subject}} for spatial autocorrelation {{cite}}."),
        "joincounts": tr("We tested whether the categories of {{subject}} cluster, using {{statistic}} {{cite}}."),
        "bivariatemoran": tr("We measured the spatial association of {{subject}} with {{statistic}} {{cite}}."),
        "lisa": tr("We mapped spatial clusters and outliers of {{subject}} with {{statistic}} {{cite}}."),
        "bivariatelisa": tr("We mapped the local association of {{subject}} with bivariate {{statistic}} {{cite}}."),
        "hotspots": tr("We mapped hot and cold spots of {{subject}} with {{statistic}} {{cite}}."),
        "incidenthotspots": tr("We mapped hot and cold spots with {{statistic}} {{cite}}."),
        "emerginghotspots": tr(
            "We followed hot and cold spots in {{subject}} through time, by computing {{statistic}} {{cite}}."
        ),
        "scan": tr("We searched for clusters in {{subject}} with Kulldorff's scan statistic {{cite}}."),
        "ripley": tr("We described the point pattern in {{subject}} with Ripley's K function {{cite}}."),
        "screen": tr("We tested each variable in {{subject}} for spatial autocorrelation with Moran's I {{cite}}."),
        "localgeary": tr("We mapped where sites resemble their neighbors in {{subject}} with {{statistic}} {{cite}}."),
        "localjoincounts": tr("We mapped clusters of one category of {{subject}} with local join counts {{cite}}."),
        "explore": tr(
            "We explored the spatial pattern of {{subject}} with global and local Moran's I, Getis-Ord Gi*, a "
            "correlogram and a variogram {{cite}}."
        ),
        "variogram": tr("We described the spatial dependence of {{subject}} with an empirical variogram {{cite}}."),
        "correlogram": tr("We computed a spatial correlogram of {{subject}} {{cite}}, using {{statistic}}."),
        "categorycorrelogram": tr("We computed a correlogram of {{subject}} {{cite}}, using {{statistic}}."),
        "crosscorrelogram": tr("We computed the cross-correlogram of {{subject}} {{cite}}, as the {{statistic}}."),
        "splinecorrelogram": tr("We estimated a spline correlogram of {{subject}} {{cite}} from {{statistic}}."),
        "mantel": tr("We ran {{statistic}} {{cite}}."),
        "mantelcorrelogram": tr("We computed a Mantel correlogram {{cite}} of {{statistic}}."),
        "multispati": tr("We summarised the spatial structure of {{subject}} with {{statistic}} {{cite}}."),
        "eigenvectormaps": tr("We modelled the spatial structure of {{subject}} by {{statistic}} {{cite}}."),
        "periodogram": tr("We computed the periodogram of {{subject}} {{cite}}, as the {{statistic}}."),
        "synchrony": tr("We measured the spatial synchrony {{cite}} of the series in {{subject}} as {{statistic}}."),
        "correlationtest": tr(
            "We tested the correlation of {{subject}}, allowing for their spatial autocorrelation {{cite}}."
        ),
        "trendsurface": tr("We fitted a trend surface to {{subject}} by least squares {{cite}}."),
        "regression": tr("We modelled {{subject}} by regression {{cite}}."),
        "kriging": tr("We interpolated {{subject}} by kriging {{cite}}."),
        "folds": tr("We split the sites into folds for spatial cross-validation {{cite}}."),
        "survey": tr("We compared square sampling grids by their kriging error and their power {{cite}}."),
        "simulate": tr("We simulated Gaussian random fields {{cite}}."),
        "weights": tr("We built a spatial weights matrix {{cite}}."),
    }


def rows(tool: str) -> dict[str, str]:
    """By the label of a row of the method. One that is empty is about the outputs, and is left out."""
    return {**_shared_rows(), **_own_rows().get(tool, {})}


def _own_rows() -> dict[str, dict[str, str]]:
    """Where tools use one label for different things."""
    return {
        "variogram": {tr("Model"): tr("It had {{text}}.")},
        "kriging": {tr("Model"): tr("We used {{text}}.")},
        "trendsurface": {tr("Model"): ""},
        "scan": {
            tr("Compared with"): tr("The counts were compared with {{sentence}}."),
            tr("Model"): tr("The null model was {{text}}."),
            tr("Windows"): tr("We tried {{text}}."),
            tr("Test"): tr("Each window was ranked against {{text}}."),
            tr("Test of one common risk"): tr("Whether all places share one risk was tested with {{text}} {{cite}}."),
            tr("Test of a patch"): tr("To tell a patch from scattered differences, we also tested {{text}}."),
        },
        "ripley": {
            "K": tr("K was estimated {{text}}."),
            tr("Lines"): tr("The events lay on {{text}}."),
            tr("Rounding"): "{sentence}.",
            tr("Test"): tr("Significance was assessed with a {{text}}."),
            tr("Second test"): tr("To allow for another cause of clustering, we ran {{text}}."),
        },
        "screen": {tr("Fields that hold no numbers"): ""},
        "regression": {tr("Model"): tr("The reported model was: {{text}}.")},
        "eigenvectormaps": {tr("Trend"): tr("A broad trend was {{text}}.")},
        "synchrony": {tr("Season"): tr("A seasonal cycle was {{text}}.")},
        "emerginghotspots": {
            tr("Trend"): tr("Trends in a spot's strength {{cite}} were assessed with {{text}}."),
            tr("Patterns"): tr("Each site's history was then classified by {{text}}."),
            tr("Surges"): tr("Surges were sought by testing {{text}}."),
            tr("Season"): tr("Seasonality was tested with {{text}}."),
        },
    }


def rewordings() -> dict[str, str]:
    """Rows that are too terse for a sentence. One that becomes empty is left out."""
    return {
        "–": "",
        tr("None"): "",
        **{family.label: within_sentence(family.label).partition(":")[0] for family in Family},
        tr("F by generalised least squares, averaged over the plausible exponential variograms"): tr(
            "an F test by generalised least squares, averaged over the plausible exponential variograms"
        ),
        tr("F test of each wave against the mean power around it, with Bonferroni's correction"): tr(
            "an F test of each wave against the mean power around it, with Bonferroni's correction"
        ),
        tr("One-sided Kolmogorov-Smirnov test of the distances in random folds against prediction's"): tr(
            "a one-sided Kolmogorov-Smirnov test of whether random folds have shorter distances than prediction"
        ),
        tr(
            "Bounded weighted least squares; weights: {weights}", weights=FitWeights.PAIRS_OVER_SQUARED_DISTANCE.label
        ): tr("least squares, weighting each class by its number of pairs over its squared distance"),
        tr("Bounded weighted least squares; weights: {weights}", weights=FitWeights.CRESSIE.label): tr(
            "least squares, weighting each class by its number of pairs over the squared value of the model"
        ),
    }


def _shared_rows() -> dict[str, str]:
    return {
        tr("Variables"): "",
        tr("Standard errors"): "",
        tr("Family"): tr("The distribution of the response was {{text}}."),
        tr("Matrices"): "",
        tr("Models compared"): tr("These models were compared by AIC: {{text}}."),
        tr("Variogram, as given"): tr("The variogram was taken to have {{text}}."),
        tr("Clusters"): tr("Clusters were defined as {{text}}."),
        tr("Statistic"): tr("The statistic was the {{text}}."),
        tr("Sites used"): tr("The analysis used {{text}}."),
        tr("Distances"): tr("Distances were {{text}}."),
        tr("Neighbors"): tr("Neighbors were {{text}}."),
        tr("Classes"): tr("Pairs of sites were grouped into {{text}}."),
        tr("Correlogram"): tr("The correlogram had {{text}}."),
        tr("Correlogram's tests"): tr("Its classes were tested with {{text}}."),
        tr("Values"): tr("The values were first transformed to {{text}}."),
        tr("Transform"): tr("The variables were transformed: {{text}}."),
        tr("Test"): tr("Significance was assessed with {{text}}."),
        tr("Global test"): tr("The global statistic was tested with {{text}}."),
        tr("Local tests"): tr("The local statistics were tested with {{text}}."),
        tr("Test of independence"): tr("Independence was tested against {{text}} {{cite}}."),
        tr("Test that rates differ"): tr("The test of whether rates differ was {{text}} {{cite}}."),
        tr("Test of a patch"): tr("To test for a patch of raised risk we compared {{text}}."),
        tr("Expected cases"): tr("The expected cases were {{text}}."),
        tr("What could have been seen"): tr("We also computed {{text}}."),
        tr("Estimator"): tr("Semivariances were computed with the {{text}} estimator."),
        tr("Fit"): tr("A model was fitted by {{text}}."),
        tr("Model"): tr("The model was specified as {{text}}."),
        tr("Exposure or trials"): tr("The exposure or number of trials was “{{sentence}}”."),
        tr("Simulations"): tr("The test simulated {{text}}."),
        tr("Simulation"): tr("The fields were generated by {{text}}."),
        tr("Envelope"): tr("The confidence envelope came from {{text}}."),
        tr("Smooth curve"): tr("Synchrony was also smoothed over distance with {{text}} {{cite}}."),
        tr("Folds"): tr("Folds were formed by {{text}}."),
        tr("Prediction area"): tr("The prediction area was represented by {{text}}."),
        tr("Points for each prediction"): tr("Each prediction used {{text}} points."),
        tr("Grid"): tr("Predictions were made on a grid of {{text}}."),
        tr("Mask"): tr("The map was limited to {{text}}."),
        tr("Error of the map"): tr("The map's error was estimated {{text}}."),
        tr("Declustered mean"): tr("The declustered mean was {{text}}."),
        tr("Means of polygons"): tr("Means of polygons were estimated by {{text}}."),
        tr("Slopes"): tr("The covariates' slopes were {{text}}."),
        tr("Predictions"): tr("Predictions were {{text}}."),
        tr("Variogram, as fitted"): tr("The fitted variogram had {{text}}."),
        tr("Mean"): tr("The mean was estimated by {{text}}."),
        tr("Events"): tr("We used the {{text}}."),
        tr("Study area"): tr("The study area was {{text}}."),
        tr("Cells"): tr("Events were counted in {{text}}."),
        tr("By chance"): tr("Under the null hypothesis, {{text}}."),
        tr("Time steps"): tr("The time steps were {{text}}."),
        tr("Columns"): "",
        tr("Bands"): "",
    }


def row_sources() -> dict[str, tuple[str, ...]]:
    """The references that belong to a row, and not to the method as a whole."""
    return {
        tr("Test of independence"): ("wagner",),
        tr("Test that rates differ"): ("potthoff",),
        tr("Test of one common risk"): ("potthoff",),
        tr("Smooth curve"): ("bjornstad",),
        tr("Trend"): ("mann", "kendall"),
    }


def steps(tool: str) -> dict[str, str]:
    """Steps that have no row, by the reference that a report lists when it has taken them."""
    spline = {"bjornstad": tr("The residuals' autocorrelation was examined with a spline correlogram {{cite}}.")}
    return {
        **(spline if tool == "regression" else {}),
        "oden1984": tr("The correlogram was also tested as a whole {{cite}}."),
        "blanchet": tr("Eigenvectors were chosen by forward selection {{cite}}."),
        "borcard": tr("The variation was partitioned between environment and space {{cite}}."),
        "marcotte": tr("Semivariances were computed by fast Fourier transform {{cite}}."),
        "anselin1996": tr("Lag and error dependence were compared by Lagrange multiplier tests {{cite}}."),
        "koenker": tr("The residuals were tested for heteroscedasticity {{cite}}."),
        "jarque": tr("Their normality was tested too {{cite}}."),
        "lesage": tr("Direct and indirect impacts were computed for the models with a spatial lag {{cite}}."),
    }


def settings() -> dict[str, str]:
    """By a setting's name. These are stated even at their defaults. A row gives those that are empty."""
    return {
        "PREDICTORS": tr("As predictors we used {{value}}."),
        "COVARIATES": tr("Covariates were read from {{value}}."),
        "MISSING_VALUES": tr("Values of {{value}} were treated as missing."),
        "MERGE": tr("Any records that shared a position were merged."),
        "SIMILARITY": tr("Neighboring values were compared by their {{value}}."),
        "DEGREE": tr("It was a polynomial of degree {{value}} in the coordinates."),
        "TREND_DEGREE": tr("A polynomial trend surface of degree {{value}} was removed first."),
        "FOLDS": tr("There were {{value}} folds."),
        "COUNT": tr("The number of fields was {{value}}."),
        "LOG_DISTANCE": tr("The natural logarithms of the distances were used."),
        "CASE_FIELD": tr("Cases were told from controls by {{value}}."),
        "STABILITY": tr("The test was repeated under other reasonable choices, to see which clusters remain."),
        "BOUNDARY": "",
        "MODEL": "",
        "FAMILY": "",
        "CATEGORY": tr("The category of interest was {{value}}."),
        "TIME_FIELD": tr("Times were read from {{value}}."),
        "THRESHOLD": tr("We also estimated the probability of exceeding {{value}}."),
    }
