"""What the descriptions of the global indicators share, and those of the local ones."""

from __future__ import annotations

from ...translation import tr
from .clusters import MARKED_CLUSTERS
from .neighborhoods import neighborhood
from .outputs import Form, Need, Output, Value
from .settings import Setting, advanced, for_rasters, for_vectors
from .significance import ALPHA, ALTERNATIVE, OR_NORMAL, SEED, map_testing, permutations
from .variables import NAME_FIELD

SITES = Value("N", tr("Sites used"))
COUNTS = [SITES, Value("LINKS", tr("Directed links")), Value("ISLANDS", tr("Sites with no neighbors"))]
TESTS = [
    Value("Z_SCORE", tr("z-score")),
    Value("P_VALUE", tr("p-value, normal approximation")),
    Value("P_PERMUTATION", tr("p-value by permutation")),
]
GLOBAL_VALUES = [
    Value("STATISTIC", tr("Statistic")),
    Value("EXPECTED", tr("Expected value")),
    Value("VARIANCE", tr("Variance under randomisation")),
    *TESTS,
    *COUNTS,
]
NORMALITY = [
    Value("VARIANCE_NORMAL", tr("Variance under normality"), lambda result: result.normality[0]),
    Value("Z_NORMAL", tr("z-score under normality"), lambda result: result.normality[1]),
    Value("P_NORMAL", tr("p-value under normality"), lambda result: result.normality[2]),
]
INDEPENDENCE = Value("P_INDEPENDENT", tr("p-value that the two are unrelated, given each one's own autocorrelation"))
STRUCTURE = Value("P_STRUCTURE", tr("p-value that near sites are no more alike than far ones"))
LOCAL_VALUES = [Value("SIGNIFICANT", tr("Significant sites after correction")), *COUNTS]


def global_settings(row_standardize: bool = True) -> list[Setting]:
    counts = [*for_vectors(permutations()), *for_rasters(permutations(OR_NORMAL))]
    return [*neighborhood(row_standardize), *advanced(*counts, SEED, ALTERNATIVE, ALPHA)]


def local_settings(row_standardize: bool = True, scale_matters: bool = True) -> list[Setting]:
    """It is for hot spots that the scale of the weights does not matter."""
    return [NAME_FIELD, *neighborhood(row_standardize, scale_matters), *map_testing(hot_spots=not scale_matters)]


def local_outputs(label: str, columns: str, codes: str = "") -> list[Output]:
    of_layer = tr(
        "The input's features, styled, with {columns}. The column cluster numbers the clusters.", columns=columns
    )
    of_raster = tr("A styled raster of classes: {codes}; 9 no neighbors.", codes=codes)
    statistics = tr("Four bands: statistic, z, p and adjusted p.")
    return [
        Output("OUTPUT", label, of_layer, Form.LAYER, on_raster=False),
        Output("OUTPUT", label, of_raster, Form.RASTER, on_raster=True),
        Output("STATISTICS", tr("Statistics"), statistics, Form.RASTER, Need.ON_REQUEST, on_raster=True),
        MARKED_CLUSTERS,
    ]


LISA_OUTPUTS = local_outputs(
    tr("LISA clusters"),
    columns=tr("lisa_i, lisa_z, lisa_p, lisa_padj, lisa_class, and the scatterplot's axes lisa_std and lisa_lag"),
    codes=tr("0 not significant, 1 High-High, 2 Low-Low, 3 High-Low, 4 Low-High"),
)
