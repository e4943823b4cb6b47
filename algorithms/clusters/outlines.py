"""One shape for each group of a sample's sites."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..data.sample import Sample
from ..data.shapes import Shapes
from ..progress import Progress, silent
from .dissolving import dissolve
from .measures import ground_areas, ground_lengths, ground_ruler
from .point_outlines import point_outlines


@dataclass(frozen=True)
class Outlines:
    """``shapes`` are in the layer's CRS. ``areas`` are in the square of ``unit``.

    Groups of lines have ``lengths``, and NaN for their areas.
    """

    shapes: Shapes
    areas: Array
    unit: str
    lengths: Array | None = None

    def columns(self) -> dict[str, Array]:
        """``area``, and for lines ``length``."""
        return {"area": self.areas} if self.lengths is None else {"area": self.areas, "length": self.lengths}


def outline_groups(sample: Sample, members: Sequence[Array], progress: Progress = silent) -> Outlines:
    """``members`` has the sites of each group, at least one. Groups may overlap.

    Polygons are dissolved and lines collected. Points get the ground that they stand for.
    """
    ruler = ground_ruler(sample.ruler)
    count = len(members)
    dimension = sample.features.shapes.dimension
    if not count:
        nothing = np.zeros(0)
        return Outlines(Shapes.from_points(np.zeros((0, 2))), nothing, ruler.unit, nothing if dimension == 1 else None)
    if dimension == 0:
        shapes = point_outlines(sample.xy, members, ruler.reference, progress)
        return Outlines(shapes, ground_areas(shapes, ruler), ruler.unit)
    parts = sample.features.shapes.take(sample.rows[np.concatenate(members)])
    groups = np.repeat(np.arange(count), [len(sites) for sites in members])
    if dimension == 1:
        shapes = replace(parts, count=count, owners=groups[parts.owners])
        return Outlines(shapes, np.full(count, np.nan), ruler.unit, ground_lengths(shapes, ruler))
    shapes = dissolve(parts, groups, count, progress)
    return Outlines(shapes, ground_areas(shapes, ruler), ruler.unit)
