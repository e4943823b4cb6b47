"""From a coordinate reference system to a way of measuring."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from ...translation import tr
from ..arrays import Array
from ..data.doubts import Doubt
from ..errors import AnalysisError
from ..options import Metric, Units
from .space import Space
from .sphere import EARTH_RADIUS, WGS84_AXES, arc_of_chord, geocentric

MOST_DISTORTION = 0.01  # a rule of thumb: the error in length up to which a map's own distances will do
POLE = 90 + 1e-9  # degrees, with room for rounding


@dataclass(frozen=True)
class Reference:
    """What the statistics need to know of a CRS. The default is a layer that has none.

    ``unit_size`` is in metres, or in degrees if ``geographic``. ``unproject`` gives longitude and latitude in degrees,
    and is None for a CRS that is not tied to a globe. ``wkt`` lets an adapter transform between two of these.
    ``is_surely_planar`` says that small coordinates have already been judged, and are no degrees.
    """

    name: str = ""
    geographic: bool = False
    unit_size: float | None = None
    axes: tuple[float, float] = WGS84_AXES
    unproject: Callable[[Array], Array] | None = None
    wkt: str = ""
    is_surely_planar: bool = False

    @property
    def radius(self) -> float:
        """The Earth's mean radius, unless the CRS belongs to another body."""
        mean = (2 * self.axes[0] + self.axes[1]) / 3
        return EARTH_RADIUS if abs(mean / EARTH_RADIUS - 1) < 0.01 else mean

    @property
    def full_turn(self) -> float | None:
        """360° in the unit of a geographic CRS, and None for any other."""
        return 360 / (self.unit_size or 1.0) if self.geographic else None

    def lonlat(self, xy: Array) -> Array:
        """Longitudes and latitudes in degrees, (n, 2). NaN where a projection puts a position past a pole."""
        if self.geographic or self.unproject is None:
            return xy * (self.unit_size or 1.0)
        lonlat = self.unproject(xy)
        return np.where(np.abs(lonlat[:, 1:]) <= POLE, lonlat, np.nan)

    def period(self, low: Array, high: Array) -> float | None:
        """The width after which x repeats, for a geographic CRS or a cylindrical map of the whole globe."""
        if self.geographic:
            return self.full_turn
        if self.unproject is None or (high[0] - low[0]) * (self.unit_size or 1.0) < self.radius:
            return None
        heights = low[1] + np.array([0.1, 0.6]) * (high[1] - low[1])
        west, east = (geocentric(self.lonlat(np.column_stack([[x, x], heights])), self.axes) for x in (low[0], high[0]))
        return float(high[0] - low[0]) if np.abs(west - east).max() < 1 else None


def no_transform(origin: str, target: str) -> AnalysisError:
    """The error for two CRSs, given by name, between which positions cannot be moved."""
    return AnalysisError(
        tr(
            "Positions cannot be transformed from {origin} to {target}. Give all the inputs in one CRS.",
            origin=origin,
            target=target,
        )
    )


_WGS84_WKT = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
WGS84 = Reference("EPSG:4326", geographic=True, unit_size=1.0, wkt=_WGS84_WKT)


@dataclass(frozen=True)
class Ruler:
    """The metric chosen for a layer. ``scale`` is the usual length of one map unit on the ground, in ``unit``."""

    reference: Reference
    metric: Metric
    unit: str
    unit_metres: float
    scale: float
    description: str
    warnings: tuple[str, ...] = ()
    distortion: float = 0.0

    def space(self, xy: Array) -> Space:
        if self.metric == Metric.PLANAR:
            return Space(xy * self.scale, self.metric, self.unit)
        lonlat = self.reference.lonlat(xy)
        if not np.isfinite(lonlat).all():
            raise _outside_crs(self.reference, xy[~np.isfinite(lonlat).all(axis=1)][0])
        major, minor = self.reference.axes if self.metric == Metric.ELLIPSOIDAL else (self.reference.radius,) * 2
        return Space(lonlat, self.metric, self.unit, (major / self.unit_metres, minor / self.unit_metres))


def choose_ruler(reference: Reference, xy: Array, metric: Metric, units: Units) -> Ruler:
    """Resolve the automatic metric for sites at ``xy``, and check that they fit their CRS."""
    if reference.geographic:
        return _geographic_ruler(reference, xy, metric, units)
    if reference.unproject is None:
        return _local_ruler(reference, xy, metric, units)
    ends = xy[[*xy.argmin(axis=0), *xy.argmax(axis=0)]]
    latitudes = np.abs(reference.unproject(ends)[:, 1])
    past_pole = np.isfinite(latitudes) & (latitudes > POLE)
    if past_pole.any():
        raise _outside_crs(reference, ends[past_pole][0])
    return _projected_ruler(reference, xy, metric, units)


def _projected_ruler(reference: Reference, xy: Array, metric: Metric, units: Units) -> Ruler:
    """The automatic metric is planar, unless the projection distorts lengths over the data."""
    size = reference.unit_size or 1.0
    stretches = _stretches(reference, xy)
    distortion = float(np.abs(1 / stretches - 1).max()) if len(stretches) else 0.0
    warnings: list[str] = []
    if not len(stretches):
        warnings.append(Doubt(_outside_crs(reference, xy[0])))
    elif _looks_like_degrees(xy, reference):
        warnings.append(_degrees_warning())
    if metric == Metric.AUTOMATIC:
        metric = Metric.GREAT_CIRCLE if distortion > MOST_DISTORTION else Metric.PLANAR
    elif metric == Metric.PLANAR and distortion > MOST_DISTORTION:
        warnings.append(
            tr(
                "Distances are planar, but {crs} distorts lengths here by up to {share:.1%}. For true distances, "
                "use the great-circle metric or a local projection.",
                crs=reference.name,
                share=distortion,
            )
        )
    if metric != Metric.PLANAR and len(stretches):
        size *= float(np.median(stretches))
    description = tr(
        "{metric}, in {unit}; {crs} distorts lengths over the data by up to {share:.2%}",
        metric=metric.label,
        unit=units.symbol,
        crs=reference.name,
        share=max(distortion, 1e-4),  # the least that shows, so that none reads as 0.00%
    )
    scale = size / units.metres
    return Ruler(reference, metric, units.symbol, units.metres, scale, description, tuple(warnings), distortion)


def _geographic_ruler(reference: Reference, xy: Array, metric: Metric, units: Units) -> Ruler:
    impossible = is_off_globe(reference.lonlat(xy))
    if impossible.any():
        raise _outside_crs(reference, xy[impossible][0])
    degrees = reference.unit_size or 1.0
    degree_metres = np.radians(reference.radius)
    if metric == Metric.PLANAR:
        warning = tr(
            "Distances are planar in degrees, which shrink towards the poles, and the chosen units do not apply. "
            "For true distances use the automatic metric."
        )
        return Ruler(reference, metric, tr("degrees"), degree_metres, degrees, tr("Planar, in degrees"), (warning,))
    metric = Metric.GREAT_CIRCLE if metric == Metric.AUTOMATIC else metric
    description = tr(
        "{metric}, in {unit}; {crs} is a geographic CRS", metric=metric.label, unit=units.symbol, crs=reference.name
    )
    return Ruler(reference, metric, units.symbol, units.metres, degrees * degree_metres / units.metres, description)


def _local_ruler(reference: Reference, xy: Array, metric: Metric, units: Units) -> Ruler:
    if metric in (Metric.GREAT_CIRCLE, Metric.ELLIPSOIDAL):
        raise AnalysisError(
            tr("The layer has no CRS that places it on the globe. Assign one, or use the planar metric.")
        )
    if reference.unit_size is not None:
        description = tr("Planar, in {unit}; the CRS is a local one", unit=units.symbol)
        return Ruler(
            reference, Metric.PLANAR, units.symbol, units.metres, reference.unit_size / units.metres, description
        )
    description = tr("Planar, in the layer's own coordinates; it has no CRS")
    warnings: tuple[str, ...] = (_degrees_warning(),) if _looks_like_degrees(xy, reference) else ()
    if units != Units.METRES:
        unapplied = tr(
            "The layer has no CRS, so distances are in its own coordinates and not in {unit}. Assign its CRS.",
            unit=units.symbol,
        )
        warnings += (Doubt(unapplied),)
    return Ruler(reference, Metric.PLANAR, tr("map units"), 1.0, 1.0, description, warnings)


def _stretches(reference: Reference, xy: Array) -> Array:
    """Ground length over map length, for short steps at the data's extremes and for the spans between those."""
    headings = np.radians(np.arange(0, 180, 22.5))
    compass = np.column_stack([np.sin(headings), np.cos(headings)])
    extremes = [pick(xy @ heading) for heading in compass[::2] for pick in (np.argmin, np.argmax)]
    probes = np.unique(xy[[*extremes, np.argmin(((xy - xy.mean(axis=0)) ** 2).sum(axis=1))]], axis=0)
    size = reference.unit_size or 1.0
    step_metres = 100.0
    stepped = (probes[:, None] + compass * step_metres / size).reshape(-1, 2)
    with np.errstate(invalid="ignore"):
        ground = geocentric(reference.lonlat(probes), reference.axes)
        ends = geocentric(reference.lonlat(stepped), reference.axes).reshape(len(probes), -1, 3)
    short = np.linalg.norm(ends - ground[:, None], axis=2).ravel() / step_metres
    on_map = pdist(probes) * size
    long = arc_of_chord(pdist(ground), reference.radius)[on_map > step_metres] / on_map[on_map > step_metres]
    stretches = np.concatenate([short, long])
    return stretches[np.isfinite(stretches) & (stretches > 0)]


def is_off_globe(lonlat: Array) -> Array:
    """Longitudes may run on past the antimeridian, by one turn."""
    return (np.abs(lonlat[:, 1]) > POLE) | (np.abs(lonlat[:, 0]) > 540)


def fits_degrees(xy: Array) -> Array:
    """Which points could be a longitude, counted either way round the globe, and a latitude."""
    return (xy[:, 0] >= -180.5) & (xy[:, 0] <= 360.5) & (np.abs(xy[:, 1]) <= POLE)


def _looks_like_degrees(xy: Array, reference: Reference) -> bool:
    """Whole steps counted from a corner, as of quadrats or pixels, do not."""
    if reference.is_surely_planar or not fits_degrees(xy).all():
        return False
    sizes = np.abs(xy)
    is_stepped = not (xy % 0.5).any() and not ((xy - xy[0]) % 1).any()
    step = np.diff(np.unique(xy[:, 1])).min() if np.ptp(xy[:, 1]) else 1
    from_corner = (sizes.min(axis=0) <= np.maximum(step, 0.15 * sizes.max(axis=0))).all()
    one_sided = (xy.min(axis=0) * xy.max(axis=0) >= 0).all()
    return not (is_stepped and from_corner and one_sided)


def _degrees_warning() -> str:
    warning = tr(
        "The coordinates are small enough to be longitudes and latitudes, but were measured as planar. "
        "If they are degrees, assign a geographic CRS such as EPSG:4326."
    )
    return Doubt(warning)


def _outside_crs(reference: Reference, xy: Array) -> AnalysisError:
    return AnalysisError(
        tr(
            "The position ({x:.8g}, {y:.8g}) has no valid longitude and latitude in the layer's CRS, {crs}. "
            "The CRS is probably wrong, or x and y are swapped. Assign the right CRS to the layer.",
            x=xy[0],
            y=xy[1],
            crs=reference.name,
        )
    )
