"""Size limits, checked before anything large is allocated. docs/limits.md lists them."""

from __future__ import annotations

from ..translation import tr
from .errors import AnalysisError

LEAST_SITES = 4  # the variances under randomisation divide by n - 3
LINKS = 40_000_000
PAIRS = 20_000_000_000
SEGMENT_PAIRS = 2_000_000_000  # compared one by one, to find which borders touch
CLASSES = 500
DIRECTIONS = 36
CATEGORIES = 40
SCREENED_VARIABLES = 100_000  # fields × groups
SCREENED_LINKS = 200_000_000  # pairs of neighbors, over all the distinct sets of sites
MATRIX_SITES = 10_000
EIGENVECTOR_SITES = 3_000
SERIES_SITES = 5_000
SIMULATED_SITES = 8_000
DENSE_REGRESSION_SITES = 3_000
FACTOR_CELLS = 300_000_000
GLOBAL_KRIGING_SITES = 5_000
COVARIATES = 30
SURVEY_SPACINGS = 100
SURVEY_SITES = 1_000_000_000
FOLD_SITES = 1_000_000
FFT_CELLS = 70_000_000
OUTPUT_CELLS = 50_000_000
PERMUTED_CELLS = 20_000_000
LATTICE_CELLS = 4_000_000  # over the box around a study area
INCIDENT_CELLS = 2_000_000  # of those, the ones in the area, which each get a polygon and neighbors
COUNTED_EVENTS = 20_000_000  # that a count field stands for; each is held with its position
SCAN_DISTRICTS = 10_000  # more are pooled
SCAN_SITES = 4_000  # likewise, of events
SCAN_DATED_SITES = 1_500  # likewise, in space and time
SCAN_CYLINDERS = 20_000_000  # of more, only some radii are tried
SCAN_CASES = 500_000_000  # numpy draws hypergeometric counts of fewer than 10⁹
LISTED_CLUSTERS = 10_000  # of a raster; the weaker ones are only counted
OUTLINED_CELLS = 4_000_000  # the clusters of a larger raster are outlined on every second cell, or fewer
NEAR_PAIRS = 200_000_000  # of events within Ripley's largest distance, in one map
DATED_PAIRS = 40_000_000  # of those, where dates are shuffled; they are then held
TRAPEZOID_SIDES = 30_000_000  # of the pieces that polygons are cut into, to draw positions in them
STEPS = 1000
STEP_ROWS = 5_000_000
SITE_STEPS = 30_000_000
HALO_CELLS = 2_000_000
TABLE_DRAWS = 40_000_000
NULL_STATISTICS = 30_000_000  # permutations × statistics; judging them together takes about ten copies
SITE_CLASSES = 200_000_000  # sites × classes over all directions; a correlogram holds three such tables
CROSS_SITE_CLASSES = 50_000_000  # a cross-correlogram holds about ten
POOLED_CLASSES = 5_000  # classes × directions in a correlogram, which pools them with a square matrix
CLASSED_PAIRS = 1_000_000_000  # sites² × directions with a bandwidth in a Mantel correlogram, at two bytes each

# Rough single-core seconds: a default number of permutations gives way at the first, and any is refused at the second.
PATIENT_SECONDS = 120
REFUSED_SECONDS = 4 * 3600
LEAST_PERMUTATION_SECONDS = 2e-5  # the interpreter's share, however few the sites


def require_within(amount: float, limit: float, things: str, remedy: str) -> None:
    """Raises above the limit. ``things`` names what is counted, in the plural, and ``remedy`` is a sentence."""
    if amount > limit:
        raise AnalysisError(
            tr(
                "This needs about {amount:,.0f} {things}, and the limit is {limit:,.0f}. {remedy}",
                amount=amount,
                things=things,
                limit=limit,
                remedy=remedy,
            )
        )


def require_time(seconds: float, remedy: str) -> None:
    """Raises if work that is estimated at so many seconds would take hours."""
    require_within(seconds / 3600, REFUSED_SECONDS / 3600, tr("hours of computing"), remedy)


def require_room_for_null(permutations: int, statistics: int, remedy: str) -> None:
    """Each permutation leaves so many ``statistics``, and all are held until they are judged."""
    require_within(permutations, NULL_STATISTICS // statistics, tr("permutations"), remedy)


def affordable_permutations(
    asked: int | None, usual: int, seconds_each: float, statistics: int = 1
) -> tuple[int, tuple[str, ...]]:
    """The number of permutations to run, and a warning if the default gave way to the normal test."""
    seconds_each = max(seconds_each, LEAST_PERMUTATION_SECONDS)
    if asked is not None:
        remedy = tr("Use fewer permutations, or 0 for the normal approximation.")
        require_time(asked * seconds_each, remedy)
        require_room_for_null(asked, statistics, remedy)
        return asked, ()
    if usual * statistics > NULL_STATISTICS:
        warning = tr(
            "So many tests at this significance level need more permutations than the {most:,} that fit in memory, so "
            "the p-values come from the normal approximation. It is rough for very small p-values.",
            most=NULL_STATISTICS // statistics,
        )
        return 0, (warning,)
    if usual * seconds_each > PATIENT_SECONDS:
        warning = tr(
            "{usual:,} permutations of this much data would take many minutes, so the p-values come from the normal "
            "approximation. Give a number of permutations to run them anyway.",
            usual=usual,
        )
        return 0, (warning,)
    return usual, ()
