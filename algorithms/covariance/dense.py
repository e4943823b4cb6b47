"""The exact likelihood of a Gaussian random field, from the correlation matrix of all the sites."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..arrays import Array
from ..least_squares import least_squares
from ..linear_algebra import symmetric_eigen
from ..progress import Progress, interruptible
from .bounds import RangeBounds
from .fit import SINGULAR, CovarianceFit, ProfileValue, SearchPlan
from .functions import CorrelationFunction, with_nugget

_LEAST_PIVOT = 1e-5  # of the Cholesky factor; below it, the likelihood is mostly rounding


@dataclass(frozen=True)
class Whitened:
    """A table, (n, k + 1), times an inverse root of the sites' correlation matrix R; and log |R|.

    A table has a column for each of the mean's k terms, then the values. Whitened, its errors are independent.
    """

    table: Array
    log_determinant: float

    def profile(self, restricted: bool = False) -> ProfileValue:
        """ℓ = −(n log(2π RSS / n) + n + log |R|) / 2. If restricted, n − k stands for n, and log |X′R⁻¹X| is added."""
        fit = least_squares(self.table[:, :-1], self.table[:, -1])
        count = fit.degrees_of_freedom if restricted else len(self.table)
        return ProfileValue(fit.log_likelihood(self.log_determinant, restricted), fit.rss / count)


def whiten_by_factor(cholesky_factor: Array, table: Array) -> Whitened:
    """By the lower Cholesky factor of the correlation matrix, (n, n)."""
    solved = linalg.solve_triangular(cholesky_factor, table, lower=True, check_finite=False)
    return Whitened(solved, 2 * float(np.log(np.diag(cholesky_factor)).sum()))


class DenseLikelihood:
    """Of a ``table``, (n, k + 1), at sites with these ``distances``, (n, n). Those within ``slack`` count as 0."""

    def __init__(
        self,
        function: CorrelationFunction,
        distances: Array,
        slack: float,
        table: Array,
        restricted: bool,
        progress: Progress,
    ) -> None:
        self.function = function
        shortest = float(distances[distances > slack].min())
        longest = float(distances.max())
        self.bounds = RangeBounds(shortest, longest, function.range_over_scale)
        # The likelihood can have several peaks, so the starts lie close together.
        ranges = function.range_over_scale * np.geomspace(0.739 * shortest, 3.679 * longest, 14)
        self.plan = SearchPlan(ranges, np.array([0.05, 0.3, 0.6, 0.85]))
        self._distances = distances
        self._table = table
        self._restricted = restricted
        self._progress = progress
        self._evaluations = 0

    def profile(self, practical_range: float, nugget_share: float) -> ProfileValue:
        self._evaluations += 1
        self._progress(1 - 0.99**self._evaluations)
        correlation = with_nugget(self.function.correlation(self._distances / practical_range), nugget_share)
        factor, failed = linalg.lapack.dpotrf(correlation.T, lower=True, overwrite_a=True)
        if failed or np.diag(factor).min() < _LEAST_PIVOT:
            return SINGULAR
        return whiten_by_factor(factor, self._table).profile(self._restricted)

    def whiten(self, fit: CovarianceFit) -> Whitened:
        """By the symmetric root, which leaves each error at its site."""
        self._progress(1)  # the search is over
        eigenvalues, vectors = interruptible(
            lambda: symmetric_eigen(fit.correlation(self._distances)), self._progress.check_only
        )
        eigenvalues = np.maximum(eigenvalues, 1e-15)
        table = vectors @ (vectors.T @ self._table / np.sqrt(eigenvalues)[:, None])
        return Whitened(table, float(np.log(eigenvalues).sum()))
