"""The plain generalised linear model, and the sites that make its estimates infinite."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..arrays import Array, dot
from ..progress import Progress, silent
from .families import Counts
from .least_squares import least_squares


@dataclass(frozen=True)
class PlainFit:
    """``separated`` marks the sites whose η runs off to infinity. If there are any, the estimates mean nothing."""

    estimates: Array
    covariance: Array
    predictor: Array
    log_likelihood: float
    separated: Array


def fit_plain(counts: Counts, predictors: Array, progress: Progress = silent) -> PlainFit:
    """η = Xβ with independent sites, by iteratively reweighted least squares (McCullagh and Nelder 1989).

    At a finite maximum Newton's steps vanish along with their gain. Under separation the gain vanishes, but each step
    still moves the separated sites by 1 or more.
    """
    basis, triangle = np.linalg.qr(predictors)
    root = np.sqrt(counts.weight(counts.rough_predictor))
    predictor = basis @ least_squares(basis * root[:, None], counts.rough_predictor * root).estimates
    value = counts.log_likelihood(predictor)
    for _ in range(250):
        progress(0)
        root, score = np.sqrt(counts.weight(predictor)), counts.score(predictor)
        information = np.linalg.qr(basis * root[:, None], mode="r")
        inverse = np.linalg.pinv(information, rcond=1e-14)
        step = basis @ (inverse @ (inverse.T @ (basis.T @ score)))
        if dot(step, score) < 1e-10:
            break
        while (moved := counts.log_likelihood(predictor + step)) < value - counts.rounding:
            step /= 2
        predictor, value = predictor + step, moved
    is_full = counts.observed == counts.exposure
    separated = ((step < -0.01) & (counts.observed == 0)) | ((step > 0.01) & is_full)
    spread = linalg.solve_triangular(triangle, inverse)
    return PlainFit(
        linalg.solve_triangular(triangle, basis.T @ predictor), spread @ spread.T, predictor, value, separated
    )
