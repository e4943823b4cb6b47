"""The plan of a survey, from a pilot's variogram or a given one (Legendre and Legendre 1998, 13.1.3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist, pdist

from ...translation import tr
from .. import limits
from ..arrays import Array, slices
from ..covariance.models import VariogramModel, given_model, require_valid_in_plane
from ..data.sample import Sample, choose_sites
from ..errors import AnalysisError
from ..models.kriging_model import kriging
from ..options import DEFAULT_SEED, ModelRule
from ..progress import Progress, silent
from .grid_designs import PLOT_AREAS, GridDesign, grid_design, usual_spacings
from .power import USUAL_POWER
from .study_extent import StudyExtent
from .survey_mean import SurveyMean, survey_mean

SUMMED_SITES = 5000  # with more, the correlations are summed over a random sample of the sites
STRONG_SKEWNESS = 1  # a rule of thumb; beyond it, a symmetric interval of the mean misses too often
_SPREAD_PLACES = 1000
LEAST_FITTED_SITES = 15
LEAST_PILOT_SITES = 100  # for a variogram that can be relied on (Webster and Oliver 1992)
_LONGEST_SEEN_RANGE = 0.5  # of the pilot's length; beyond it a variogram has too few pairs to show a sill


@dataclass(frozen=True)
class SurveyPlan:
    """``pilot`` and ``effective_n`` are None if no sites were given, and ``pilot_mean`` if they have no values.

    ``spread`` is the standard deviation within the study area: the error of a map that shows only the area's mean.
    """

    model: VariogramModel
    is_fitted: bool
    extent: StudyExtent
    spread: float
    pilot: Sample | None
    effective_n: float | None
    pilot_mean: SurveyMean | None
    designs: tuple[GridDesign, ...]
    warnings: tuple[str, ...]

    @property
    def independent_spacing(self) -> float | None:
        """The longest practical range. None if the model is all nugget."""
        return _longest_range(self.model)

    @property
    def is_range_beyond_pilot(self) -> bool:
        if not (self.is_fitted and self.pilot and self.independent_spacing):
            return False
        diagonal = np.linalg.norm(np.ptp(self.pilot.space.without_remote().points, axis=0))
        return bool(self.independent_spacing > _LONGEST_SEEN_RANGE * diagonal)

    @property
    def is_pilot_small(self) -> bool:
        return self.is_fitted and self.pilot is not None and self.pilot.n < LEAST_PILOT_SITES

    @property
    def is_pilot_skewed(self) -> bool:
        return bool(self.pilot and self.pilot.names and abs(self.pilot.moments[0].skewness) > STRONG_SKEWNESS)

    @property
    def sufficient_design(self) -> GridDesign | None:
        """The coarsest of the grids that would show the pattern 4 times in 5."""
        return next((design for design in reversed(self.designs) if design.powers[0] >= USUAL_POWER), None)

    def columns(self) -> dict[str, Array]:
        std_errors = np.array([design.std_errors for design in self.designs])
        powers = np.array([design.powers for design in self.designs])
        columns = {
            "spacing": np.array([design.spacing for design in self.designs]),
            "sites": np.array([design.sites for design in self.designs], np.int64),
            "std_error": std_errors[:, 0],
            "power": powers[:, 0],
        }
        for index, area in enumerate(PLOT_AREAS[1:], 1):
            columns[f"error_x{area}"] = std_errors[:, index]
            columns[f"power_x{area}"] = powers[:, index]
        return columns


def plan_survey(
    pilot: Sample | None,
    extent: StudyExtent,
    rule: ModelRule = ModelRule(),
    spacings: Sequence[float] = (),
    progress: Progress = silent,
) -> SurveyPlan:
    """What the pilot is worth, and what grids would give. The model is the one that kriging would use."""
    require_valid_in_plane(rule.shape, bounded=True)
    require_valid_in_plane(rule.second_shape, bounded=True)
    _check_spacings(spacings, extent)
    fitting, averaging, summing, designing = progress.split(4, 3, 1, 2)
    model = given_model(rule)
    is_fitted = model is None
    mean = None
    warnings: tuple[str, ...] = ()
    if pilot and pilot.names:
        if is_fitted:
            _require_enough_to_fit(pilot)
        kriged = kriging(pilot, rule=rule, progress=fitting)
        model = kriged.model
        warnings = (*kriged.sample.warnings, *kriged.warnings)
        mean = survey_mean(kriged.merged, model, not is_fitted, extent, averaging)
    elif pilot:
        warnings = pilot.warnings
    if model is None or not model.sill:
        raise AnalysisError(
            tr(
                "There is no variogram to plan with. Choose a pilot's layer and field, or give the whole model with a "
                "sill above 0: as VARIOGRAM, or as its model, nugget, partial sill and range."
            )
        )
    effective_n = effective_sample_size(pilot, model, summing) if pilot else None
    spacings = sorted(set(spacings)) or usual_spacings(extent, _longest_range(model))
    designs = tuple(grid_design(model, extent, spacing) for spacing in designing.over(spacings))
    return SurveyPlan(
        model, is_fitted, extent, spread_within(extent, model), pilot, effective_n, mean, designs, warnings
    )


def effective_sample_size(sample: Sample, model: VariogramModel, progress: Progress = silent) -> float:
    """n² / Σρᵢⱼ: so many independent values have an average as precise as these n (Cressie 1993)."""
    space = sample.thinned(SUMMED_SITES, DEFAULT_SEED).space
    points = space.points @ model.stretch(space)
    count = len(points)
    total = 0.0
    for rows in progress.over(slices(count, 1 + 500_000 // count)):
        total += float((1 - model.gamma(cdist(points[rows], points)) / model.sill).sum())
    between_sites = total - count * (1 - model.nugget / model.sill)
    mean_correlation = between_sites / max(1, count * (count - 1))
    return sample.n / (1 + (sample.n - 1) * mean_correlation)


def spread_within(extent: StudyExtent, model: VariogramModel) -> float:
    """The root of the dispersion variance, the mean semivariance between places (Journel and Huijbregts 1978).

    Unlike the sill, it does not depend on how the model goes on beyond the area.
    """
    places = extent.places.take(choose_sites(len(extent.places), _SPREAD_PLACES, DEFAULT_SEED))
    return float(np.sqrt(model.gamma(pdist(places.points @ model.stretch(places))).mean()))


def _longest_range(model: VariogramModel) -> float | None:
    return max((structure.range for structure in model.structures if structure.sill), default=None)


def _require_enough_to_fit(pilot: Sample) -> None:
    if pilot.n < LEAST_FITTED_SITES:
        raise AnalysisError(
            tr(
                "A pilot of {n} sites is too small to fit a variogram to: that takes at least {least}. Give the whole "
                "variogram (VARIOGRAM), such as one from a similar study.",
                n=pilot.n,
                least=LEAST_FITTED_SITES,
            )
        )


def _check_spacings(spacings: Sequence[float], extent: StudyExtent) -> None:
    limits.require_within(len(spacings), limits.SURVEY_SPACINGS, tr("spacings"), tr("Give fewer."))
    if not all(0 < spacing < np.inf for spacing in spacings):
        raise AnalysisError(tr("Each spacing must be a distance above 0. Correct them, or leave them empty."))
    if spacings and min(spacings) < extent.spacing_for(limits.SURVEY_SITES):
        raise AnalysisError(
            tr(
                "A spacing of {spacing:g} {unit} takes over {most:,} sites. Give a wider one, and check its units.",
                spacing=min(spacings),
                unit=extent.places.unit,
                most=limits.SURVEY_SITES,
            )
        )
