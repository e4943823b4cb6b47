"""A broad gradient of density: a Poisson process whose log intensity is a polynomial of the coordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc, logsumexp, softmax

from ..arrays import Array
from .scatter import Pieces

HIGHEST_DEGREE = 3  # a higher one would begin to follow the clusters themselves
GRADIENT_LEVEL = 0.01  # of the likelihood ratio test; it is strict since the degree is chosen
_RIDGE = 1e-3  # keeps the fit finite where the events fill only a corner


@dataclass(frozen=True)
class Gradient:
    """``masses`` has each piece's share of the events. ``p`` tests an even density, if events are independent."""

    degree: int
    p: float
    masses: Array


def fitted_gradient(xy: Array, pieces: Pieces) -> Gradient | None:
    """By maximum likelihood, with the degree by AIC. None if it fits no better than an even density."""
    shares = pieces.sizes / pieces.sizes.sum()
    centres = pieces.centres[shares > 0]
    middle = centres.mean(axis=0)
    spread = centres.std(axis=0).max()
    fits = []
    for degree in range(1, HIGHEST_DEGREE + 1):
        terms = _terms((centres - middle) / spread, degree)
        at_events = _terms((xy - middle) / spread, degree)
        gain, fitted = _fit(at_events, terms, np.log(shares[shares > 0]))
        masses = np.zeros(len(shares))
        masses[shares > 0] = fitted
        count = terms.shape[1]
        fits.append((gain - count, Gradient(degree, float(chdtrc(count, 2 * max(gain, 0))), masses)))
    best = max(fits, key=lambda fit: fit[0])[1]
    return best if best.p <= GRADIENT_LEVEL else None


def _terms(xy: Array, degree: int) -> Array:
    x, y = xy.T
    powers = [(total - of_y, of_y) for total in range(1, degree + 1) for of_y in range(total + 1)]
    return np.column_stack([x**of_x * y**of_y for of_x, of_y in powers])


def _fit(at_events: Array, terms: Array, log_shares: Array) -> tuple[float, Array]:
    """The gain in log likelihood over an even density, and each piece's fitted share of the events."""
    means = at_events.mean(axis=0)

    def loss(coefficients: Array) -> tuple[float, Array]:
        log_masses = log_shares + terms @ coefficients
        value = logsumexp(log_masses) - means @ coefficients + _RIDGE * coefficients @ coefficients / 2
        return value, softmax(log_masses) @ terms - means + _RIDGE * coefficients

    best = minimize(loss, np.zeros(len(means)), jac=True, method="BFGS")
    return -len(at_events) * float(best.fun), softmax(log_shares + terms @ best.x)
