"""Points, moved to their nearest line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.doubts import Doubt
from ..errors import AnalysisError
from ..lengths import length_text, rounded_up
from ..progress import Progress, silent
from .network import StreetPlaces, Streets
from .segments import SegmentIndex

# Rules of thumb for the default tolerance: so many times the median gap, but at least as far as a house stands from
# its street, and at most a share of the network's extent.
USUAL_GAPS = 5
LEAST_SNAP_METRES = 100.0
MOST_SNAP_SHARE = 0.1
DOUBTFUL_LOSS = 0.1  # the share of points left out above which the lines may be the wrong ones


@dataclass(frozen=True)
class Snapped:
    """``kept`` numbers the points that were near enough, rising, and ``places`` has one place for each of those.

    ``gaps`` has the distance of every point from its nearest line. ``warnings`` include those of the streets.
    """

    places: StreetPlaces
    kept: Array
    gaps: Array
    tolerance: float
    warnings: tuple[str, ...]

    @property
    def too_far(self) -> int:
        return len(self.gaps) - len(self.kept)


def snap(streets: Streets, xy: Array, tolerance: float | None = None, progress: Progress = silent) -> Snapped:
    """``xy`` is finite and in the sites' CRS, and the ``tolerance`` in their unit. Raises if none is near a line."""
    points = streets.ruler.space(xy).points
    index = SegmentIndex(streets.points[streets.ends[:, 0]], streets.points[streets.ends[:, 1]])
    edges = index.nearest(points, progress)
    shares, gaps = index.project(points, edges)
    if tolerance is None:
        tolerance = _default_tolerance(streets, gaps)
    rounding = 1e-12 * float(np.abs(points).max())
    kept = np.flatnonzero(gaps <= tolerance + rounding)
    if not len(kept):
        raise _none_near(streets, gaps, tolerance)
    places = StreetPlaces(streets, edges, shares * streets.lengths[edges]).take(kept)
    warnings = list(streets.warnings)
    if len(kept) < len(gaps):
        warnings.append(_too_far_warning(streets, gaps, len(gaps) - len(kept), tolerance))
    return Snapped(places, kept, gaps, tolerance, tuple(warnings))


def _default_tolerance(streets: Streets, gaps: Array) -> float:
    wanted = max(USUAL_GAPS * float(np.median(gaps)), LEAST_SNAP_METRES / streets.ruler.unit_metres)
    extent = float(np.linalg.norm(np.ptp(streets.points, axis=0)))
    return rounded_up(min(wanted, MOST_SNAP_SHARE * extent), 2)


def _none_near(streets: Streets, gaps: Array, tolerance: float) -> AnalysisError:
    return AnalysisError(
        tr(
            "No point is within {tolerance} of a line of “{name}”: the nearest is {gap} away. Check the CRS of both "
            "layers, or allow a greater distance (SNAP_DISTANCE).",
            tolerance=length_text(tolerance, streets.ruler.unit),
            name=streets.features.name,
            gap=length_text(gaps.min(), streets.ruler.unit),
        )
    )


def _too_far_warning(streets: Streets, gaps: Array, count: int, tolerance: float) -> str:
    warning = tr(
        "Points left out for being too far from the lines, more than {tolerance}: {count:,} of {total:,}. The farthest "
        "is {gap} away. To keep them, allow a greater distance (SNAP_DISTANCE).",
        tolerance=length_text(tolerance, streets.ruler.unit),
        count=count,
        total=len(gaps),
        gap=length_text(gaps.max(), streets.ruler.unit),
    )
    return Doubt(warning) if count > DOUBTFUL_LOSS * len(gaps) else warning
