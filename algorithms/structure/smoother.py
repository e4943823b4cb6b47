"""A cubic smoothing spline on 0..1, fitted to many sets of weighted means at once."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline

from ..arrays import Array
from ..linear_algebra import product

_LOG_PENALTIES = (-18.0, 60.0)  # the bracket of the bisection
_BISECTIONS = 40


class Smoother:
    """Minimises Σ w (y − f(x))² + λ ∫ f″², with λ set by the degrees of freedom.

    Each row of ``counts`` and ``sums`` is a set of data, with a column for each of the ``positions``.
    """

    def __init__(self, positions: Array, degrees_of_freedom: float, curve_points: int) -> None:
        breaks = np.linspace(0, 1, int(max(50, 2 * degrees_of_freedom)) + 1)
        knots = np.pad(breaks, 3, mode="edge")
        splines = BSpline(knots, np.eye(len(knots) - 4), 3)
        nodes = np.add.outer((breaks[1:] + breaks[:-1]) / 2, np.array([-1, 1]) * breaks[1] / np.sqrt(12)).ravel()
        curvature = splines(nodes, 2)  # two Gauss nodes an interval integrate its square exactly
        curvature /= np.linalg.norm(curvature)
        # Straight lines replace the end splines. Their penalty is exactly 0, so a large one costs no precision.
        curvature[:, [0, -1]] = 0

        def basis(places: Array) -> Array:
            return np.column_stack([1 - places, splines(places)[:, 1:-1], places])

        self._degrees_of_freedom = degrees_of_freedom
        self._curvature = curvature.T @ curvature
        self._at_data = basis(positions)
        self._at_grid = basis(np.linspace(0, 1, curve_points))
        self._rows, self._columns = np.nonzero(np.triu(np.abs(self._at_data).T @ np.abs(self._at_data)))
        self._products = self._at_data[:, self._rows] * self._at_data[:, self._columns]

    @property
    def size(self) -> int:
        """How many numbers each set of data takes."""
        return int(self._curvature.size)

    def penalties(self, counts: Array) -> Array:
        """Those at which the smoother's trace is the degrees of freedom."""
        roots = np.linalg.inv(np.linalg.cholesky(self._grams(counts) + self._curvature))
        roughness = np.linalg.eigvalsh(roots @ self._curvature @ roots.transpose(0, 2, 1))
        roughness = np.clip(roughness[:, 2:], 0, 1)  # the first two are the straight lines, which always count
        low, high = (np.full((len(counts), 1), end) for end in _LOG_PENALTIES)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            trace = 2 + ((1 - roughness) / (1 - roughness + np.exp(middle) * roughness)).sum(axis=1, keepdims=True)
            is_too_rough = trace > self._degrees_of_freedom
            low = np.where(is_too_rough, middle, low)
            high = np.where(is_too_rough, high, middle)
        return np.exp(low[:, 0])

    def curves(self, counts: Array, sums: Array, penalties: Array) -> Array:
        """The fitted splines, (sets of data, curve points)."""
        systems = self._grams(counts) + penalties[:, None, None] * self._curvature
        targets = (sums / counts.sum(axis=1, keepdims=True)) @ self._at_data
        return np.linalg.solve(systems, targets[..., None])[..., 0] @ self._at_grid.T

    def _grams(self, counts: Array) -> Array:
        """Few splines overlap, so only their entries are summed."""
        grams = np.zeros((len(counts), *self._curvature.shape))
        entries = product(counts / counts.sum(axis=1, keepdims=True), self._products)
        grams[:, self._rows, self._columns] = grams[:, self._columns, self._rows] = entries
        return grams
