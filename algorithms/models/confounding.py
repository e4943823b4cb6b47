"""Spatial confounding: a predictor that is as smooth as the errors cannot be told well from them (Paciorek 2010)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..covariance.fit import CovarianceFit, fit_covariance
from ..covariance.functions import EXPONENTIAL
from ..covariance.patches import FieldPatch, PatchLikelihood
from ..data.sample import choose_sites
from ..distances.own_space import OwnSpace
from ..distances.space import Space
from ..options import DEFAULT_SEED, RegressionModel
from ..progress import Progress, silent
from .count_models import CountFit
from .regression import Regression

# Rules of thumb. A survey seldom settles a range to better than a factor of two.
LEAST_RANGE_RATIO = 0.5
MOST_NUGGET_SHARE = 0.5  # a predictor with more variation of its own at each site is told apart by that
LEAST_GAIN = 4.6  # in log-likelihood over white noise: the 1% point of two parameters
_PATCH_SITES = 150
_MOST_PREDICTORS = 12


@dataclass(frozen=True)
class Confounding:
    """The ``terms`` that vary on the scale of the errors' practical range, or a broader one."""

    terms: tuple[str, ...]
    error_range: float


def confounding(result: Regression, progress: Progress = silent) -> Confounding | None:
    """None unless the reported model's spatial part is significant. The surest amounts among the terms are checked."""
    design = result.design
    chosen = result.chosen
    skipped = {0, *design.contrasts, *(square.squared for square in design.squares)}
    terms = [term for term in np.argsort(chosen.p[: len(design.terms)]).tolist() if term not in skipped]
    p = chosen.p_field if isinstance(chosen, CountFit) else result.likelihood_ratio(chosen)[1]
    if not terms or chosen.model == RegressionModel.RANDOM_BLOCKS or p is None or not result.is_significant(p):
        return None
    space = design.sample.space
    if isinstance(space, OwnSpace):  # ranges are fitted on a plane
        return None
    error_range = _error_range(result, progress)
    if error_range is None:
        return None
    smooth = []
    for term in sorted(terms[:_MOST_PREDICTORS]):
        fit = _structure(space, design.predictors[:, term], progress)
        if fit and fit.nugget_share <= MOST_NUGGET_SHARE and fit.range >= LEAST_RANGE_RATIO * error_range:
            smooth.append(design.terms[term])
    return Confounding(tuple(smooth), error_range) if smooth else None


def _error_range(result: Regression, progress: Progress) -> float | None:
    """The reported model's, or else another's, or else that of the plain fit's residuals."""
    for fit in (result.chosen, *result.fits):
        if fit.practical_range is not None:
            return fit.practical_range
    structure = _structure(result.design.sample.space, result.fits[0].innovations, progress)
    return structure.range if structure else None


def _structure(space: Space, values: Array, progress: Progress) -> CovarianceFit | None:
    """An exponential model, from a compact patch of sites and a scattered one. None if it is no better than noise."""
    groups = [choose_sites(len(space), _PATCH_SITES, DEFAULT_SEED)]
    if len(space) > 2 * _PATCH_SITES:
        compact = space.tree.query(np.median(space.points, axis=0), _PATCH_SITES)[1]
        groups = [compact, np.setdiff1d(groups[0], compact)]
    patches = [
        FieldPatch(space.points[sites], np.column_stack([np.ones(len(sites)), values[sites]])) for sites in groups
    ]
    patches = [patch for patch in patches if np.ptp(patch.table[:, 1]) and patch.distances.max() > space.slack]
    if not patches:
        return None
    likelihood = PatchLikelihood(EXPONENTIAL, patches, progress.check_only)
    fit = fit_covariance(likelihood)
    return fit if fit.log_likelihood - likelihood.profile(fit.range, 1.0).log_likelihood >= LEAST_GAIN else None
