"""Polynomial trend surfaces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import overload

import numpy as np
from scipy.special import fdtrc

from ...translation import tr, trn
from ..arrays import Array, ratio, slices
from ..data.sample import Sample
from ..distances.sphere import local_axes, nearby_longitudes, unit_vectors
from ..errors import AnalysisError
from ..grids.grid import Grid, make_grid
from ..inference.pvalues import student_p
from ..least_squares import LeastSquares, independent_columns, least_squares
from ..options import DEFAULT_SEED, TREND_DEGREE
from ..progress import Progress, interruptible, silent

MOST_DEGREE = 6
FITTED_CELLS = 1_000_000


@dataclass(frozen=True)
class DegreeTest:
    """The fit up to a degree, and the F test of that degree's own terms."""

    degree: int
    terms: int
    r_squared: float
    f: float
    p: float


@dataclass(frozen=True)
class TrendSurface:
    """``chart`` maps map coordinates to the centred and scaled x and y that ``powers`` refer to."""

    sample: Sample
    chart: Callable[[Array], Array]
    chart_description: str
    powers: tuple[tuple[int, int], ...]
    fit: LeastSquares
    f: float
    p_value: float
    steps: tuple[DegreeTest, ...]
    warnings: tuple[str, ...]

    @property
    def r_squared(self) -> float:
        return self.steps[-1].r_squared

    @property
    def adjusted_r_squared(self) -> float:
        return 1 - (1 - self.r_squared) * (self.sample.n - 1) / self.fit.degrees_of_freedom

    @property
    def t(self) -> Array:
        """Each coefficient over its standard error."""
        return ratio(self.fit.estimates, self.fit.errors())

    @property
    def p_terms(self) -> Array:
        return student_p(self.t, self.fit.degrees_of_freedom)

    def predict(self, xy: Array) -> Array:
        """(m,), at map coordinates of (m, 2)."""
        return _monomials(self.chart(xy), self.powers) @ self.fit.estimates

    def terms_at(self, sites: Array) -> Array:
        return _monomials(self.chart(self.sample.xy[sites]), self.powers)

    def columns(self) -> dict[str, Array]:
        fitted = self.sample.values[0] - self.fit.residuals
        return {"trend_fit": self.sample.expand(fitted), "trend_res": self.sample.expand(self.fit.residuals)}


def trend_surface(
    sample: Sample, degree: int = TREND_DEGREE, variable: int = 0, progress: Progress = silent
) -> TrendSurface:
    """Least squares on all products x^a y^b of the coordinates with a + b ≤ degree (Legendre and Legendre 1998, 13.2).

    The terms form a table of (n, k). Its F tests assume independent residuals. ``trend_p`` does not.
    """
    total = sample.moments[variable].require_variation(sample.names[variable]).sum2
    powers = [(order - y, y) for order in range(degree + 1) for y in range(order + 1)]
    if not 1 <= degree <= MOST_DEGREE or len(powers) >= sample.n:
        raise AnalysisError(
            tr(
                "A trend of degree {degree} cannot be fitted to {n} sites. Choose a degree from 1 to {most} with "
                "fewer terms than sites.",
                degree=degree,
                n=sample.n,
                most=MOST_DEGREE,
            )
        )
    chart, description = _chart(sample)
    columns = _monomials(chart(sample.xy), powers)
    kept = interruptible(lambda: independent_columns(columns), progress)
    if len(kept) == 1:
        raise AnalysisError(tr("All sites share one position, so there is no surface to fit. Check the geometries."))
    used_powers = tuple(powers[index] for index in kept)
    fit, steps = _fit_by_degree(columns[:, kept], used_powers, sample.values[variable], total, progress)
    f, p = _f_test(total, len(kept) - 1, fit)
    dropped = trn(
        "The sites' layout cannot tell some terms apart, so {count} was left out.",
        "The sites' layout cannot tell some terms apart, so {count} were left out.",
        len(powers) - len(kept),
    )
    warnings = (dropped,) if len(kept) < len(powers) else ()
    return TrendSurface(sample, chart, description, used_powers, fit, f, p, tuple(steps), warnings)


def _fit_by_degree(
    columns: Array, powers: Sequence[tuple[int, int]], values: Array, total: float, progress: Progress
) -> tuple[LeastSquares, list[DegreeTest]]:
    """The fit of all the columns, which come by rising degree, and a test of each degree that adds any."""
    degrees = np.sum(powers, axis=1)
    steps = []
    rss_before = total
    for degree in progress.over(np.unique(degrees[1:]).tolist()):
        terms = int((degrees <= degree).sum())
        fit = interruptible(partial(least_squares, columns[:, :terms], values), progress.check_only)
        f, p = _f_test(rss_before, int((degrees == degree).sum()), fit)
        steps.append(DegreeTest(degree, terms, 1 - fit.rss / total, f, p))
        rss_before = fit.rss
    return fit, steps


@overload
def detrended(data: Sample, degree: int, progress: Progress = ...) -> Sample: ...
@overload
def detrended(data: Grid, degree: int, progress: Progress = ...) -> Grid: ...
def detrended(data: Sample | Grid, degree: int, progress: Progress = silent) -> Sample | Grid:
    """The residuals of each variable from its own trend. Degree 0 changes nothing."""
    if not degree:
        return data
    sampling, fitting, subtracting = progress.split(3, 3, 4)
    sample = data if isinstance(data, Sample) else data.as_sample(FITTED_CELLS, DEFAULT_SEED, sampling)
    parts = fitting.split_evenly(len(data.names))
    trends = [trend_surface(sample, degree, index, part) for index, part in enumerate(parts)]
    explained = [name for name, trend in zip(data.names, trends) if trend.r_squared > 1 - 1e-15]
    if explained:
        raise AnalysisError(
            tr("“{name}” is exactly a trend surface, so nothing is left of it. Lower the degree.", name=explained[0])
        )
    names = tuple(tr("{name}, detrended", name=name) for name in data.names)
    if isinstance(data, Sample):
        return data.with_values(np.array([trend.fit.residuals for trend in trends]), names)
    return _detrended_grid(data, trends, names, subtracting)


def _detrended_grid(data: Grid, trends: Sequence[TrendSurface], names: tuple[str, ...], progress: Progress) -> Grid:
    raster = data.raster
    frame = data.frame

    def read(top: int, bottom: int) -> Array:
        values = raster.read(top, bottom).copy()
        for rows in slices(bottom - top, 200_000 // frame.width):
            centres = frame.centres(top + np.arange(rows.start, rows.stop)[:, None], np.arange(frame.width))
            values[:, rows] -= [trend.predict(centres).reshape(-1, frame.width) for trend in trends]
        return values

    residuals = make_grid(replace(raster, names=names, read=read), data.ruler.metric, progress=progress)
    return replace(residuals, ruler=data.ruler, warnings=data.warnings)


def _f_test(rss_before: float, added: int, fit: LeastSquares) -> tuple[float, float]:
    f = float(ratio(max(rss_before - fit.rss, 0) / added, fit.rss / fit.degrees_of_freedom, np.inf))
    return f, float(fdtrc(added, fit.degrees_of_freedom, f))


def _monomials(xy: Array, powers: Sequence[tuple[int, int]]) -> Array:
    x, y = (np.vander(axis, 1 + max(map(sum, powers)), increasing=True) for axis in xy.T)
    return np.column_stack([x[:, across] * y[:, up] for across, up in powers])


def _chart(sample: Sample) -> tuple[Callable[[Array], Array], str]:
    flatten, kind = _flattening(sample)
    flat = flatten(sample.xy)
    centre = flat.mean(axis=0)
    size = np.ptp(flat, axis=0) / 2
    size = np.where(size > 1e-12 * np.abs(flat).max(), size, np.inf)
    description = tr(
        "x = {x} and y = {y}, in {kind}",
        x=_scaling_text("X", centre[0], size[0]),
        y=_scaling_text("Y", centre[1], size[1]),
        kind=kind,
    )
    return lambda xy: (flatten(xy) - centre) / size, description


def _scaling_text(axis: str, centre: float, size: float) -> str:
    """The size is infinite along an axis on which the sites do not differ."""
    return f"({axis} − {centre:.10g}) / {size:.8g}" if np.isfinite(size) else "0"


def _flattening(sample: Sample) -> tuple[Callable[[Array], Array], str]:
    """From map coordinates to a plane with no seam among the sites, and that plane's name."""
    reference = sample.ruler.reference
    if not reference.geographic:
        return np.asarray, tr("map coordinates")
    sites = reference.lonlat(sample.xy)
    longitudes = nearby_longitudes(sites[:, 0])
    axes = local_axes(unit_vectors(sites))

    def in_degrees(xy: Array) -> Array:
        lonlat = reference.lonlat(xy)
        return np.column_stack([nearby_longitudes(lonlat[:, 0], longitudes.mean()), lonlat[:, 1]])

    def azimuthal(xy: Array) -> Array:
        local = unit_vectors(reference.lonlat(xy)) @ axes.T
        across = np.hypot(local[:, 0], local[:, 1])
        return local[:, :2] * ratio(np.arctan2(across, local[:, 2]), across, 1.0)[:, None]

    if np.ptp(longitudes) <= 180:
        return in_degrees, tr("longitude and latitude")
    return azimuthal, tr("azimuthal equidistant coordinates about the sites' middle")
