"""The mean of autocorrelated values, with an interval that allows for how the sites were placed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..clusters.measures import ground_areas, ground_ruler
from ..covariance.models import VariogramModel
from ..data.positions import group_means
from ..data.sample import Sample
from ..inference.moments import Moments
from ..progress import Progress
from .mean_posterior import Observations, StudentMixture, under_any_range, under_model
from .study_extent import StudyExtent

CONFIDENCE = 0.95
CROWDING_LEVEL = 0.05
MOST_SITES = 600  # with more, the means of small cells are used
MOST_SITES_WITH_MODEL = 3000
_MOST_MISSED_SHARE = 0.6  # nearer to 1, the allowance for bias would be all noise
_BIAS_FACTOR = 4  # set by simulation of strongly preferential samples; see docs/calibration.md
_WIDER_REGION_FACTOR = 1.5  # the region's interval is worth a sentence if it is so many times as wide as the area's


@dataclass(frozen=True)
class MeanInterval:
    """An estimate with its limits at ``CONFIDENCE``.

    The ``model_limits`` hold if sites were placed without regard to values not yet measured. ``lower`` and ``upper``
    also allow for any preference that was found. ``is_open`` says that this runs past the values' own extremes.
    """

    estimate: float
    lower: float
    upper: float
    model_limits: tuple[float, float]
    is_open: bool = False

    @property
    def width(self) -> float:
        return self.model_limits[1] - self.model_limits[0]


@dataclass(frozen=True)
class SurveyMean:
    """The mean of the study ``area``, and that of any wide ``region`` that varies as it does.

    ``crowding_sign`` is 1 if the sites crowd into the high values, −1 if into the low, and else 0. ``cells`` is the
    number of cells whose means stood in for the sites, if any did.
    """

    area: MeanInterval
    region: MeanInterval
    plain: float
    crowding_sign: int
    takes_model_as_true: bool
    cells: int | None

    @property
    def is_known(self) -> bool:
        return self.area.width == 0

    @property
    def plain_misleads(self) -> bool:
        return not self.area.lower <= self.plain <= self.area.upper

    @property
    def is_region_less_certain(self) -> bool:
        return self.region.width > _WIDER_REGION_FACTOR * self.area.width


def survey_mean(
    sample: Sample, model: VariogramModel, is_given: bool, extent: StudyExtent, progress: Progress
) -> SurveyMean:
    """The region's mean is 1′C⁻¹x / 1′C⁻¹1, by generalised least squares. The sites must be distinct.

    The area's adds the mean of the kriged residuals over the ``extent`` (Cressie 1993). A fitted model leaves its range
    in doubt, so unless the model ``is_given``, both are averaged over models (Handcock and Stein 1993).

    The weights undo clustering, but only part of a preference for high or low values (Diggle et al. 2010). So if the
    plain average differs from the area's mean by more than chance, the intervals are stretched on the other side.
    """
    moments = sample.moments[0]
    stretch = model.stretch(sample.space)
    values = moments.standardize(sample.values[0])
    observed = Observations(sample.space.points @ stretch, values, np.ones(sample.n), extent.places.points @ stretch)
    is_trusted = is_given and sample.n <= MOST_SITES_WITH_MODEL
    if is_trusted:
        used = observed
        posterior = under_model(used, model.scaled(moments.sd**-2))
    else:
        used = _in_cells(observed)
        posterior = under_any_range(used, progress)
    bias = 0.0 if extent.is_census else _remaining_bias(posterior.excess, observed, model)
    return SurveyMean(
        area=_census_mean(sample) if extent.is_census else _interval(posterior.area, bias, moments),
        region=_interval(posterior.region, bias, moments),
        plain=moments.mean,
        crowding_sign=int(np.sign(bias)),
        takes_model_as_true=is_trusted,
        cells=None if used is observed else len(used.points),
    )


def _census_mean(districts: Sample) -> MeanInterval:
    """Each value is weighted by its district's area on the ground. Nothing is left to chance."""
    areas = ground_areas(districts.shapes, ground_ruler(districts.ruler))
    mean = float(np.average(districts.values[0], weights=areas))
    return MeanInterval(mean, mean, mean, (mean, mean))


def _interval(standardized: StudentMixture, bias: float, moments: Moments) -> MeanInterval:
    """In the values' own units, with limits that hold both with the ``bias`` and without.

    The bias takes no limit beyond the least or the most of the values.
    """
    lower = moments.mean + moments.sd * standardized.quantile((1 - CONFIDENCE) / 2)
    upper = moments.mean + moments.sd * standardized.quantile((1 + CONFIDENCE) / 2)
    return MeanInterval(
        estimate=moments.mean + moments.sd * standardized.mean,
        lower=min(lower, max(lower - moments.sd * bias, moments.least)),
        upper=max(upper, min(upper - moments.sd * bias, moments.most)),
        model_limits=(lower, upper),
        is_open=bool(bias) and (lower - moments.sd * bias < moments.least or upper - moments.sd * bias > moments.most),
    )


def _remaining_bias(excess: StudentMixture, observed: Observations, model: VariogramModel) -> float:
    """A rule of thumb for the most bias that the weights leave. It is 0 unless the ``excess`` is significant.

    The excess is the bias that the weights removed. More is left where the sites miss more of the variance. That share
    is taken as the mean semivariance from a place to its nearest site, over the sill.
    """
    below = excess.below(0)
    if 2 * min(below, 1 - below) > CROWDING_LEVEL:
        return 0.0
    to_nearest = cKDTree(observed.points).query(observed.places)[0]
    missed = min(float(model.gamma(to_nearest).mean()) / model.sill, _MOST_MISSED_SHARE)
    return _BIAS_FACTOR * excess.mean * missed / (1 - missed)


def _in_cells(observed: Observations) -> Observations:
    """As they are if few, and else their means in small squares, of which at most ``MOST_SITES`` are occupied."""
    points = observed.points
    if len(points) <= MOST_SITES:
        return observed
    offsets = points - points.min(axis=0)
    side = float(np.median(cKDTree(points).query(points[:: 1 + len(points) // 2000], [2])[0]))
    while True:
        indices = np.floor(offsets / side)
        _, cells = np.unique(indices @ (indices.max() + 1) ** np.arange(points.shape[1]), return_inverse=True)
        if cells.max() < MOST_SITES:
            break
        side *= max(1.1, ((cells.max() + 1) / MOST_SITES) ** 0.4)
    return replace(
        observed,
        points=np.apply_along_axis(group_means, 0, points, cells),
        values=group_means(observed.values, cells),
        counts=np.bincount(cells),
    )
