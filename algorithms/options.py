"""The user's choices. Enum numbers are public and only ever appended to.

The toolbox imports this module when QGIS starts, so it must not import numpy.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from ..translation import tr
from .errors import AnalysisError

DEFAULT_SEED = 12345
GLOBAL_PERMUTATIONS = 999
LOCAL_PERMUTATIONS = 9999
PERIODOGRAM_PEAKS = 10
TREND_DEGREE = 2
LEAST_SMOOTHNESS = 0.1  # of a Matérn model
MOST_SMOOTHNESS = 10


class Option(IntEnum):
    """A numbered choice with a label for people."""

    label: str

    def __new__(cls, number: int, label: str = "") -> Option:  # noqa: PYI034
        member = int.__new__(cls, number)
        member._value_ = number
        member.label = label
        return member


class Metric(Option):
    """How distance is measured. Automatic is planar, unless the CRS is geographic or distorts lengths."""

    AUTOMATIC = 0, tr("Automatic")
    PLANAR = 1, tr("Planar")
    GREAT_CIRCLE = 2, tr("Great-circle")
    ELLIPSOIDAL = 3, tr("Ellipsoidal")


class Units(Option):
    """The unit of the distances that are given and reported."""

    METRES = 0, tr("Metres")
    KILOMETRES = 1, tr("Kilometres")
    FEET = 2, tr("Feet")
    MILES = 3, tr("Miles")

    @property
    def metres(self) -> float:
        return (1.0, 1000.0, 0.3048, 1609.344)[self]

    @property
    def symbol(self) -> str:
        return ("m", "km", "ft", "mi")[self]


class Neighbors(Option):
    """Which sites are linked. ``resolve_kind`` makes the automatic choice."""

    AUTOMATIC = 0, tr("Automatic")
    QUEEN = 1, tr("Queen: share a border or a corner")
    ROOK = 2, tr("Rook: share a border")
    BISHOP = 3, tr("Bishop: share only a corner")
    NEAREST = 4, tr("Nearest neighbors")
    BAND = 5, tr("Within a distance band")
    DELAUNAY = 6, tr("Delaunay triangulation")
    GABRIEL = 7, tr("Gabriel graph")
    FILE = 8, tr("From a weights file")


class Decay(Option):
    """How a link's weight falls with its length. For the inverse ones, the number is the power."""

    NONE = 0, tr("None")
    INVERSE = 1, tr("Inverse distance")
    INVERSE_SQUARED = 2, tr("Inverse squared distance")
    BISQUARE = 3, tr("Bisquare kernel")
    GAUSSIAN = 4, tr("Gaussian kernel")


class FileValues(Option):
    """What to make of the third column of a weights file."""

    AUTOMATIC = 0, tr("Weights, unless they are the distances")
    WEIGHTS = 1, tr("Weights")
    IGNORED = 2, tr("Ignored")


class Binning(Option):
    """How the limits of distance classes are spaced."""

    EQUAL_WIDTH = 0, tr("Equal width")
    EQUAL_COUNT = 1, tr("Equal number of pairs")


class Dissimilarity(Option):
    """How far apart two sites are in their values of several variables."""

    EUCLIDEAN = 0, tr("Euclidean")
    STANDARDIZED = 1, tr("Standardised Euclidean")
    BRAY_CURTIS = 2, tr("Bray-Curtis")
    HELLINGER = 3, tr("Hellinger")
    JACCARD = 4, tr("Jaccard (presence or absence)")


class Values(Option):
    """What a structure function is computed from."""

    AS_THEY_ARE = 0, tr("As they are")
    LOGARITHMS = 1, tr("Logarithms")
    RANKS = 2, tr("Ranks")


class Correlation(Option):
    """Whether values are correlated as they are, or by rank."""

    PEARSON = 0, tr("Pearson")
    SPEARMAN = 1, tr("Spearman")


class Alternative(Option):
    """The alternative hypothesis, which says in which tail a p-value is counted."""

    TWO_SIDED = 0, tr("Two-sided")
    POSITIVE = 1, tr("Positive")
    NEGATIVE = 2, tr("Negative")
    SMALLER_TAIL = 3, tr("Smaller tail (as GeoDa)")


class Correction(Option):
    """How p-values allow for many tests."""

    NONE = 0, tr("None")
    FDR = 1, tr("False discovery rate")
    BONFERRONI = 2, tr("Bonferroni")
    HOLM = 3, tr("Holm (sequential Bonferroni)")
    PROGRESSIVE = 4, tr("Progressive Bonferroni")


class Similarity(Option):
    """What is summed over the pairs of neighboring values."""

    PRODUCT = 0, tr("Product")
    SQUARED_DIFFERENCE = 1, tr("Squared difference")
    ABSOLUTE_DIFFERENCE = 2, tr("Absolute difference")


class RateMethod(Option):
    """How a test of rates allows for unequal populations."""

    EMPIRICAL_BAYES = 0, tr("Empirical Bayes index")
    ODEN = 1, tr("Oden's I*pop")
    CONSTANT_RISK = 2, tr("Waller's constant-risk I")
    WALDHOER = 3, tr("Waldhör's test")


class Estimator(Option):
    """How semivariance is estimated from the differences in a class."""

    CLASSICAL = 0, tr("Classical")
    CRESSIE_HAWKINS = 1, tr("Cressie-Hawkins (robust to outliers)")


class Shape(Option):
    """The family of a variogram model."""

    BEST_FIT = 0, tr("Best fit")
    SPHERICAL = 1, tr("Spherical")
    EXPONENTIAL = 2, tr("Exponential")
    GAUSSIAN = 3, tr("Gaussian")
    HOLE_EFFECT = 4, tr("Hole effect")
    LINEAR = 5, tr("Linear")
    LINEAR_WITH_SILL = 6, tr("Linear with sill")
    NUGGET = 7, tr("Nugget")
    MATERN = 8, tr("Matérn")

    @property
    def key(self) -> str:
        """The name for scripts, which is never translated."""
        return self.name.lower().replace("_", " ")


class FitWeights(Option):
    """The weight of each class in a least-squares fit of a variogram."""

    PAIRS_OVER_SQUARED_DISTANCE = 0, tr("Pairs / squared distance")
    CRESSIE = 1, tr("Cressie: pairs / squared model value")


class CorrelationMethod(Option):
    """How the test of a correlation allows for autocorrelation in both variables."""

    DUTILLEUL = 0, tr("Dutilleul's effective sample size")
    CLIFFORD = 1, tr("Clifford et al.'s effective sample size")
    SIMULATION = 2, tr("Simulation from fitted variograms")


class RegressionModel(Option):
    """How space enters a regression."""

    COMPARE_ALL = 0, tr("Compare all")
    OLS = 1, tr("Independent errors (OLS)")
    LAG = 2, tr("Spatial lag (AR)")
    SAR = 3, tr("Spatial error: simultaneous autoregressive (SAR)")
    CAR = 4, tr("Conditional autoregressive errors (CAR)")
    EXPONENTIAL = 5, tr("Exponential errors")
    GAUSSIAN = 6, tr("Gaussian errors")
    RANDOM_BLOCKS = 7, tr("Random blocks")
    DURBIN = 8, tr("Spatial Durbin")


class Family(Option):
    """The distribution of a regression's response."""

    NORMAL = 0, tr("Normal: measurements")
    POISSON = 1, tr("Poisson: counts")
    BINOMIAL = 2, tr("Binomial: presence, or successes out of trials")


class Transform(Option):
    """What is done to several response fields before they are analysed together."""

    NONE = 0, tr("None")
    STANDARDIZE = 1, tr("Standardise each field")
    HELLINGER = 2, tr("Hellinger (species counts)")


class FoldMethod(Option):
    """How sites are dealt into folds for cross-validation."""

    MATCH_DISTANCES = 0, tr("Match the prediction distances (kNNDM)")
    BLOCKS = 1, tr("Blocks")


class CellShape(Option):
    """The cells in which incidents are counted."""

    HEXAGON = 0, tr("Hexagons")
    SQUARE = 1, tr("Squares")


class ScanFor(Option):
    """The clusters that a scan looks for."""

    HIGH = 0, tr("More cases than expected")
    LOW = 1, tr("Fewer cases than expected")
    BOTH = 2, tr("Both")


class AreaBaseline(Option):
    """What the events in the user's areas are compared with, if those have no population."""

    AUTOMATIC = 0, tr("Automatic")
    AREA = 1, tr("Their area")
    COUNTS = 2, tr("The other areas' counts")


class StepReference(Option):
    """Which values set the mean against which a time step's hot spots are judged."""

    EACH_STEP = 0, tr("Each step is compared with itself")
    ALL_STEPS = 1, tr("Each step is compared with all steps")


class PatternRule(Option):
    """How a site's significant steps become the name of its pattern."""

    TESTED = 0, tr("A pattern that means a change needs a test of that change")
    ARCGIS = 1, tr("ArcGIS's rules, which only count the significant steps")


@dataclass(frozen=True)
class Cleaning:
    """What the user asked to have done to the rows: codes to read as missing, and merging by position."""

    missing_values: tuple[float, ...] = ()
    merge: bool = False


@dataclass(frozen=True)
class NeighborRule:
    """How to find and weight neighbors. Lengths are in the sample's units; None picks a default."""

    kind: Neighbors = Neighbors.AUTOMATIC
    k: int = 8
    distance: float | None = None
    tolerance: float | None = None
    decay: Decay = Decay.NONE
    row_standardize: bool = True
    weights_file: str | None = None
    id_field: str | None = None
    file_values: FileValues = FileValues.AUTOMATIC
    links: Any = None  # in place of a file: a sparse matrix with a row for each of the layer's
    order: int = 1


@dataclass(frozen=True)
class ClassRule:
    """How to sort pairs of sites into distance classes. ``breaks`` overrides the next three."""

    breaks: tuple[float, ...] = ()
    count: int | None = None
    max_distance: float | None = None
    binning: Binning = Binning.EQUAL_WIDTH
    directions: tuple[float, ...] = ()
    angle_tolerance: float = 22.5
    bandwidth: float | None = None


@dataclass(frozen=True)
class ScanRule:
    """Which windows a scan tries, and how it tests them. ``max_share`` is of the exposure."""

    max_share: float = 0.5
    max_distance: float | None = None
    scan_for: ScanFor = ScanFor.HIGH
    only_recent: bool = False
    maps: int = GLOBAL_PERMUTATIONS
    seed: int = DEFAULT_SEED
    alpha: float = 0.05

    def __post_init__(self) -> None:
        Significance(self.maps, self.seed, alpha=self.alpha)
        if not 0 < self.max_share <= 1:
            raise AnalysisError(tr("The largest share must lie above 0, and be at most 1. The usual one is 0.5."))
        if 1 / (self.maps + 1) > self.alpha:
            raise AnalysisError(
                tr(
                    "With {maps:,} simulated maps no cluster could be significant at {alpha:g}. Use at least "
                    "{least:,} (PERMUTATIONS).",
                    maps=self.maps,
                    alpha=self.alpha,
                    least=math.ceil(1 / self.alpha) - 1,
                )
            )


@dataclass(frozen=True)
class Significance:
    """How to test. ``permutations=None`` takes the usual number, or none where that would be too slow."""

    permutations: int | None = None
    seed: int = DEFAULT_SEED
    alternative: Alternative = Alternative.TWO_SIDED
    alpha: float = 0.05
    correction: Correction = Correction.NONE

    def __post_init__(self) -> None:
        if not 0 < self.alpha < 1:
            raise AnalysisError(tr("The significance level must lie between 0 and 1. The usual one is 0.05."))
        if self.seed < 0 or (self.permutations or 0) < 0:
            raise AnalysisError(tr("The seed and the number of permutations cannot be negative. Use 0 or more."))


@dataclass(frozen=True)
class ModelRule:
    """Which variogram model to use. Parameters left as None are fitted. Only Matérn has a ``smoothness``."""

    shape: Shape = Shape.BEST_FIT
    nugget: float | None = None
    partial_sill: float | None = None
    range: float | None = None
    weights: FitWeights = FitWeights.PAIRS_OVER_SQUARED_DISTANCE
    second_shape: Shape | None = None
    anisotropy_ratio: float = 1.0
    anisotropy_axis: float = 0.0
    smoothness: float = 1.5
    second_partial_sill: float | None = None
    second_range: float | None = None

    @property
    def has_second_structure(self) -> bool:
        return self.second_shape not in (None, Shape.BEST_FIT, Shape.NUGGET)
