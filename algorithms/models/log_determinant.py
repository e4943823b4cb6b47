"""Maximises a likelihood that holds log |I − ρW|, with few sparse factorisations."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs, eigsh, splu

from ..arrays import Array
from ..linear_algebra import eigenvalues_of
from ..progress import Progress, interruptible, ordered_map
from ..search import maximize_between

DENSE_SITES = 800
_EDGE = 1e-7
ConcentratedLikelihood = Callable[[float, float], float]  # of ρ and log |I − ρW|


@dataclass(frozen=True)
class Maximum:
    """``error`` is ρ's standard error by the likelihood's curvature, or None where that is no peak."""

    rho: float
    log_likelihood: float
    error: float | None
    on_bound: bool
    converged: bool


def factorize(weights: sparse.csr_matrix, rho: float) -> Any:
    """I − ρW needs no pivoting inside the bounds, which keeps the factors sparse."""
    system = (sparse.identity(weights.shape[0]) - rho * weights).tocsc()
    return splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def largest_eigenvalue(weights: sparse.csr_matrix) -> float:
    """The largest real part. If all rows with neighbors have one sum, it is that sum."""
    sums = weights @ np.ones(weights.shape[0])
    return float(sums.max()) if np.ptp(sums[sums > 0]) <= 1e-12 * sums.max() else _extreme_eigenvalue(weights, sums + 1)


def smallest_eigenvalue(weights: sparse.csr_matrix) -> float:
    """The smallest real part."""
    return -_extreme_eigenvalue(-weights, np.random.default_rng(0).normal(size=weights.shape[0]))


def _extreme_eigenvalue(matrix: sparse.csr_matrix, start: Array) -> float:
    symmetric = abs(matrix - matrix.T).max() <= 1e-12 * abs(matrix).max()
    solver, which = (eigsh, "LA") if symmetric else (eigs, "LR")
    return float(solver(matrix, 1, which=which, v0=start, ncv=40, tol=1e-7, return_eigenvectors=False)[0].real)


def maximize(weights: sparse.csr_matrix, likelihood: ConcentratedLikelihood, progress: Progress) -> Maximum:
    """Over ρ between the inverses of the smallest and largest eigenvalues of the ``weights``, (n, n)."""
    if weights.shape[0] <= DENSE_SITES:
        return _maximize_dense(weights, likelihood, progress)
    largest = interruptible(lambda: largest_eigenvalue(weights), progress)
    best = _maximize_sparse(weights, likelihood, -largest, largest, progress)
    if best.on_bound and best.rho < 0:  # the true lower bound is slow to find, and seldom matters
        smallest = interruptible(lambda: smallest_eigenvalue(weights), progress)
        return _maximize_sparse(weights, likelihood, min(smallest, -0.01 * largest), largest, progress)
    return best


def _maximize_dense(weights: sparse.csr_matrix, likelihood: ConcentratedLikelihood, progress: Progress) -> Maximum:
    """log |I − ρW| = Σ log |1 − ρλ| over the eigenvalues λ (Ord 1975)."""
    eigenvalues = interruptible(lambda: eigenvalues_of(weights.toarray()), progress)
    real = eigenvalues.real[np.abs(eigenvalues.imag) < 1e-9]
    radius = np.abs(eigenvalues).max() or 1.0
    smallest = real.min() if real.min() < -1e-3 * radius else -radius
    low = (1 - _EDGE) / smallest
    high = (1 - _EDGE) / radius

    def profile(rho: float) -> float:
        return likelihood(rho, float(np.log(np.abs(1 - rho * eigenvalues)).sum()))

    rho = maximize_between(profile, low, high)
    room = min(rho - low, high - rho) / (high - low)
    error = _curvature_error(profile, rho, 1e-3 * room * (high - low))
    return Maximum(rho, profile(rho), error, on_bound=room < 1e-5, converged=True)


def _maximize_sparse(
    weights: sparse.csr_matrix, likelihood: ConcentratedLikelihood, smallest: float, largest: float, progress: Progress
) -> Maximum:
    """With ρ's interval stretched over the whole line t, log |I − ρW| / ρ² is a very smooth function of t.

    So a cubic through the nearest exact values stands in for it, and each round adds two more around the best point.
    """
    known = {0.0: -weights.multiply(weights.T).sum() / 2}
    limit = float(np.arctanh(1 - _EDGE))
    centre = 0.0
    width = 0.15
    converged = False

    def rho(t: float) -> float:
        return float(2 * np.tanh(t) / (largest - smallest + (largest + smallest) * np.tanh(t)))

    def exact(t: float) -> float:
        return float(np.log(np.abs(factorize(weights, rho(t)).U.diagonal())).sum() / rho(t) ** 2)

    def profile(t: float) -> float:
        return likelihood(rho(t), float(np.polyval(cubic, t - centre) * rho(t) ** 2))

    remaining = progress
    for attempt in range(30):
        nearest = np.array(sorted(known, key=lambda t: abs(t - centre))[:4])
        cubic: Array = np.polyfit(nearest - centre, [known[t] for t in nearest], len(nearest) - 1)
        best = maximize_between(profile, max(centre - 1.2, -limit), min(centre + 1.2, limit))
        step = abs(best - centre)
        converged = attempt > 1 and step <= 2 * width <= 0.02
        if converged:
            break
        centre = best
        width = float(np.clip(step / 8, 0.002, 0.01)) if attempt and step < 0.3 else 0.15
        probes = _new_probes(min(centre, limit - width), width, known)
        probing, remaining = remaining.split(2, 3)  # the number of attempts is not known
        known.update(zip(probes, ordered_map(exact, probes, probing)))
    error = _curvature_error(profile, best, 1e-3)
    slope = (rho(best + 1e-4) - rho(best - 1e-4)) / 2e-4
    return Maximum(
        rho(best), profile(best), error and error * slope, on_bound=abs(best) > limit - 1, converged=converged
    )


def _new_probes(centre: float, width: float, known: Collection[float]) -> list[float]:
    """One on each side, unless a known point lies so near that the cubic would follow their rounding."""
    return [t for t in (centre - width, centre + width) if min(abs(t - other) for other in known) > 5e-4]


def _curvature_error(profile: Callable[[float], float], at: float, step: float) -> float | None:
    if step < 1e-8:
        return None
    curvature = (profile(at + step) - 2 * profile(at) + profile(at - step)) / step**2
    return float((-curvature) ** -0.5) if curvature < 0 else None
