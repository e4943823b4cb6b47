"""The simple and partial Mantel tests."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..blas import threads_for
from ..data.sample import choose_sites
from ..distances.space import Space
from ..errors import AnalysisError
from ..inference.corrections import usual_permutations
from ..inference.independence import MOST_SITES, Independence, matrices_independence
from ..inference.moments import cross_product_moments
from ..inference.permutations import crossed_null
from ..inference.pvalues import normal_p, permutation_p, z_score
from ..linear_algebra import product
from ..options import Correlation, Significance
from ..progress import Progress, silent
from .dissimilarity import SiteMatrix
from .distance_slope import DistanceSlope
from .standard_matrix import StandardMatrix, pair_matrix, standard_matrix

_COLLINEAR = 1 - 1e-9  # a correlation that is 1 but for rounding


@dataclass(frozen=True)
class MantelResult:
    """``z_score`` and ``p_value`` are Mantel's normal approximation. ``scatter`` has some pairs of both matrices.

    A simple test against distance also gets a ``line``.
    """

    statistic: float
    z_score: float
    p_value: float
    p_permutation: float | None
    n: int
    null: Array
    scatter: Array
    descriptions: tuple[str, ...]
    independence: Independence | None
    warnings: tuple[str, ...]
    line: DistanceSlope | None = None

    @property
    def p_independent(self) -> float | None:
        """For two sets of fields: that they are unrelated, given each one's own autocorrelation."""
        return self.independence.p if self.independence else None

    @property
    def p(self) -> float:
        return self.p_value if self.p_permutation is None else self.p_permutation

    def is_related(self, alpha: float) -> bool:
        """By the test that allows for autocorrelation, where there is one."""
        p = self.independence.p if self.independence else self.p
        return p <= alpha


def mantel_test(
    first: SiteMatrix,
    second: SiteMatrix,
    control: SiteMatrix | None = None,
    correlation: Correlation = Correlation.PEARSON,
    significance: Significance = Significance(),
    progress: Progress = silent,
    space: Space | None = None,
) -> MantelResult:
    """Mantel's (1967) r: the correlation of two matrices over all pairs of sites, tested by permuting the first's.

    Each matrix is (n, n). With a ``control`` c, it is the partial correlation of the first, a, and the second, b:
    (r_ab − r_ac r_bc) / √((1 − r_ac²)(1 − r_bc²)) (Smouse et al. 1986). Permutations take the sites as
    interchangeable, so they reject too often if both matrices are autocorrelated. Give the ``space`` for a test that
    allows for that.
    """
    standardizing, permuting = progress.split(3, 17)
    given = [first, second] if control is None else [first, second, control]
    count = permutation_count(len(first), significance, tests=1, statistics=len(given) - 1, cost=1)
    parts = standardizing.split_evenly(len(given))
    permuted, *fixed = (standard_matrix(matrix, correlation, part) for matrix, part in zip(given, parts))

    simple = np.array([permuted.correlation(other, progress.check_only) for other in fixed])
    r_fixed = None
    fixed_moments = fixed[0].moments
    if control is not None:
        r_fixed = fixed[0].correlation(fixed[1], progress.check_only)
        _require_distinct_control(r_fixed, simple[1])
        fixed_moments = pair_matrix((fixed[0].row_sums - r_fixed * fixed[1].row_sums) / np.sqrt(1 - r_fixed**2))
    observed = float(_mantel_r(simple, r_fixed))
    _, variance = cross_product_moments(permuted.moments, fixed_moments)
    z = float(z_score(observed, 0, variance / 4))
    p_normal = 1.0 if np.isnan(z) else float(normal_p(z, significance.alternative))  # with no z, r cannot vary

    null = np.zeros(0)
    p_permutation = None
    if count:
        null = _mantel_r(_null_correlations(permuted, fixed, count, significance.seed, permuting), r_fixed)
        p_permutation = float(permutation_p(observed, null, significance.alternative))
    scatter = sample_pairs(second, first)
    descriptions = tuple(matrix.description for matrix in given)
    warnings = tuple(warning for matrix in given for warning in matrix.warnings)
    result = MantelResult(observed, z, p_normal, p_permutation, len(first), null, scatter, descriptions, None, warnings)
    if space is None:
        return result
    return _with_independence(result, [permuted, *fixed], space, significance, progress.check_only)


def _require_distinct_control(*correlations: float) -> None:
    if max(map(abs, correlations)) > _COLLINEAR:
        raise AnalysisError(
            tr("The control matrix is the same as one of the others, so nothing is left to test. Choose another.")
        )


def _mantel_r(r: Array, r_fixed: float | None) -> Array:
    """From the first matrix's correlations with the others, on the last axis, and theirs with each other."""
    if r_fixed is None:
        return r[..., 0]
    return (r[..., 0] - r[..., 1] * r_fixed) / np.sqrt((1 - r[..., 1] ** 2) * (1 - r_fixed**2))


def _with_independence(
    result: MantelResult, matrices: list[StandardMatrix], space: Space, significance: Significance, progress: Progress
) -> MantelResult:
    """Adds the test that allows for each matrix's own autocorrelation."""
    sites = choose_sites(result.n, MOST_SITES, significance.seed)
    first, second, *controls = (matrix.centred(sites, sites) / matrix.length for matrix in matrices)
    control = controls[0] if controls else None
    with threads_for(len(sites)):
        independence = matrices_independence(space.take(sites), first, second, control, significance, progress)
    # New signs make skewed dissimilarities look normal, so the usual test must agree.
    agrees = independence.signs[0] == np.sign(result.statistic)
    adjusted = np.maximum(independence.adjusted, result.p if agrees else 1.0)
    return replace(result, independence=replace(independence, adjusted=adjusted))


def sample_pairs(*matrices: SiteMatrix, most: int = 3000) -> Array:
    """The entries of each matrix for all pairs, or for a fixed random sample of them."""
    n = len(matrices[0])
    if n * (n - 1) <= 2 * most:
        first, second = np.triu_indices(n, 1)
    else:
        rng = np.random.default_rng(0)
        first = rng.integers(n, size=most)
        second = (first + rng.integers(1, n, size=most)) % n
    return np.array([matrix.at(first, second) for matrix in matrices])


def _null_correlations(
    permuted: StandardMatrix, fixed: list[StandardMatrix], count: int, seed: int, progress: Progress
) -> Array:
    """A row for each permutation, with its correlation to each fixed matrix."""

    def combine(left: Array, right: Array, below: Array) -> Array:
        blocks = permuted.permuted_blocks(left, below.shape)
        blocks[:, :, -len(below) :] *= below[:, -len(below) :]
        flat = blocks.reshape(len(left), -1)
        return np.stack(
            [product(flat, other.permuted_blocks(right, below.shape).reshape(len(right), -1).T) for other in fixed], -1
        )

    sums = crossed_null(len(permuted.matrix), combine, count, seed, progress)
    return sums / [permuted.length * other.length for other in fixed]


def permutation_count(n: int, significance: Significance, tests: int, statistics: int, cost: float) -> int:
    """How many permutations to run. Raises if they would take too much time or memory.

    So many ``tests`` are corrected together, and each permutation leaves so many ``statistics``. ``cost`` is the time
    for a pair, relative to the simple test.
    """
    if significance.permutations is None:
        count = usual_permutations(tests, significance)
        remedy = tr(
            "That many are needed to reach a significance level of {alpha:g}. Raise the level, or give a number of "
            "permutations: 0 uses the normal approximation.",
            alpha=significance.alpha,
        )
    else:
        count = significance.permutations
        remedy = tr("Use fewer permutations, or 0 for the normal approximation.")
    limits.require_room_for_null(count, statistics, remedy)
    limits.require_time(count * n * n * cost * 3e-11, tr("Use fewer permutations, or a sample of the sites."))
    return count
