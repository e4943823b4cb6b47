"""A network of streets or rivers, and places on it.

>>> streets = make_streets(lines, sample.ruler, reproject)  # or `read_streets(job, sample.ruler)` in a tool
>>> snapped = snap(streets, sample.xy)  # snapping.py
>>> pairs = pairs_within(snapped.places, 250.0)  # routes.py
>>> counts = np.bincount(cut(streets, 100.0).containing(snapped.places))  # stretches.py
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...translation import tr
from ..arrays import Array, ranges
from ..data.sample import Features
from ..data.shapes import LINE, Shapes
from ..distances.reference import Reference, Ruler
from ..distances.sphere import nearby_longitudes
from ..errors import AnalysisError
from ..lengths import length_text
from ..options import Metric
from ..progress import Progress, silent
from .joining import Drawing, groups_of, in_chains, joined

# An end joins a line that is within this share of the median line's length, and within so many metres.
JOIN_SHARE = 0.005
JOIN_METRES = 1.0
_LONGEST_CHORD = 1000.0  # metres; on the globe, such an edge runs 2 cm under the ground

Reproject = Callable[[Array, Reference, Reference], Array]


@dataclass(frozen=True)
class Streets:
    """Straight edges between nodes. Lengths are in the ``ruler``'s unit.

    ``xy`` has the nodes in the sites' CRS, and ``points`` has them as `Space.points` would. ``ends`` has each edge's
    nodes, ``rows`` its row in ``features``, and ``chains`` its chain: a run of edges from one junction or dead end to
    the next. Edges are in order along their chains, so one number, a *measure*, tells any place: the length of all the
    edges before it.
    """

    features: Features
    ruler: Ruler
    xy: Array
    points: Array
    ends: Array
    rows: Array
    chains: Array

    @cached_property
    def lengths(self) -> Array:
        return np.linalg.norm(self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]], axis=1)

    @cached_property
    def measures(self) -> Array:
        """Where each edge starts, and where the last one ends."""
        return np.concatenate([[0.0], np.cumsum(self.lengths)])

    @property
    def total_length(self) -> float:
        return float(self.measures[-1])

    @cached_property
    def chain_starts(self) -> Array:
        """The first edge of each chain, and then the number of edges."""
        return np.concatenate([[0], np.cumsum(np.bincount(self.chains))])

    @cached_property
    def chain_ends(self) -> Array:
        """The nodes at which each chain starts and ends, (chains, 2)."""
        return np.column_stack([self.ends[self.chain_starts[:-1], 0], self.ends[self.chain_starts[1:] - 1, 1]])

    @cached_property
    def degrees(self) -> Array:
        """How many edges meet at each node: 1 at a dead end, and 3 or more at a junction."""
        return np.bincount(self.ends.ravel(), minlength=len(self.xy))

    @cached_property
    def parts(self) -> Array:
        """For each edge, its connected part. Part 0 is the longest."""
        labels = groups_of(len(self.xy), self.ends)[self.ends[:, 0]]
        longest_first = np.argsort(-np.bincount(labels, self.lengths), kind="stable")
        return np.argsort(longest_first)[labels]

    @property
    def part_count(self) -> int:
        return int(self.parts.max()) + 1

    @property
    def description(self) -> str:
        length = length_text(self.total_length, self.ruler.unit)
        return tr("{length} of lines in “{name}”", length=length, name=self.features.name)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of reading the layer, and how many parts the network has if more than one."""
        if self.part_count == 1:
            return self.features.warnings
        warning = tr(
            "The lines of “{name}” form {count:,} parts that do not join, and the largest has {share:.1%} of their "
            "length. Lines that merely cross do not join: if they should, use “Split with lines” first.",
            name=self.features.name,
            count=self.part_count,
            share=self.lengths[self.parts == 0].sum() / self.total_length,
        )
        return (*self.features.warnings, warning)

    def at(self, measures: Array) -> StreetPlaces:
        """The places at these measures."""
        edges = np.clip(np.searchsorted(self.measures, measures, "right") - 1, 0, len(self.ends) - 1)
        return StreetPlaces(self, edges, np.clip(measures - self.measures[edges], 0, self.lengths[edges]))

    def random_places(self, count: int, rng: np.random.Generator, weights: Array | None = None) -> StreetPlaces:
        """Uniform by length, or by length times each edge's weight."""
        totals = np.cumsum(self.lengths if weights is None else self.lengths * weights)
        edges = np.searchsorted(totals, rng.random(count) * totals[-1], "right")
        return StreetPlaces(self, edges, rng.random(count) * self.lengths[edges])


@dataclass(frozen=True)
class StreetPlaces:
    """Points on the streets: each on an edge, at an offset from that edge's first node."""

    streets: Streets
    edges: Array
    offsets: Array

    def __len__(self) -> int:
        return len(self.edges)

    def take(self, chosen: Array) -> StreetPlaces:
        return StreetPlaces(self.streets, self.edges[chosen], self.offsets[chosen])

    @property
    def measures(self) -> Array:
        return self.streets.measures[self.edges] + self.offsets

    @property
    def parts(self) -> Array:
        return self.streets.parts[self.edges]

    @property
    def xy(self) -> Array:
        """In the sites' CRS."""
        return self._between(self.streets.xy)

    @property
    def points(self) -> Array:
        """Cartesian, so that straight distances between them never exceed those along the lines."""
        return self._between(self.streets.points)

    def _between(self, nodes: Array) -> Array:
        first, second = self.streets.ends[self.edges].T
        shares = self.offsets / self.streets.lengths[self.edges]
        return nodes[first] + shares[:, None] * (nodes[second] - nodes[first])


def make_streets(features: Features, ruler: Ruler, reproject: Reproject, progress: Progress = silent) -> Streets:
    """The network that a layer of lines draws, in the CRS and the unit of the sites' ``ruler``.

    Lines are joined in their own CRS, where they were drawn to meet. A line that is drawn twice counts once.
    """
    lines = _lines_of(features)
    drawing = joined(lines, _join_tolerance(lines, features.reference))
    progress.check()
    drawing = replace(drawing, xy=reproject(drawing.xy, features.reference, ruler.reference))
    drawing = _within_reach(drawing, features.name)
    if ruler.metric != Metric.PLANAR:
        drawing = _bent_to_globe(drawing, ruler)
    drawing, chains = in_chains(drawing)
    return Streets(features, ruler, drawing.xy, ruler.space(drawing.xy).points, drawing.ends, drawing.rows, chains)


def _path_lengths(shapes: Shapes) -> Array:
    starts = shapes.segment_starts
    steps = np.linalg.norm(shapes.vertices[starts + 1] - shapes.vertices[starts], axis=1)
    return np.bincount(shapes.vertex_paths[starts], steps, len(shapes.lengths))


def _lines_of(features: Features) -> Shapes:
    shapes = features.shapes
    chosen = np.flatnonzero((shapes.kinds == LINE) & (_path_lengths(shapes) > 0))
    if not len(chosen):
        raise AnalysisError(
            tr(
                "“{name}” has no lines. Choose a layer of streets or rivers, and check its filter and selection.",
                name=features.name,
            )
        )
    lines = shapes.paths(chosen)
    x, y = lines.vertices.T
    if features.reference.full_turn == 360 and np.ptp(x) > 180:  # so that lines join across the antimeridian
        return replace(lines, vertices=np.column_stack([nearby_longitudes(x), y]))
    return lines


def _join_tolerance(lines: Shapes, reference: Reference) -> float:
    """In the lines' own coordinates."""
    tolerance = JOIN_SHARE * float(np.median(_path_lengths(lines)))
    unit_metres = reference.unit_size or 1.0
    if reference.geographic:
        unit_metres *= np.radians(reference.radius)
    return min(tolerance, JOIN_METRES / unit_metres)


def _within_reach(drawing: Drawing, name: str) -> Drawing:
    """Without the edges that the sites' CRS cannot show, which are far from any site."""
    is_shown = np.isfinite(drawing.xy).all(axis=1)[drawing.ends].all(axis=1)
    if not is_shown.any():
        raise AnalysisError(
            tr("The lines of “{name}” lie outside the CRS of the points. Check the CRS of both layers.", name=name)
        )
    return Drawing(drawing.xy, drawing.ends[is_shown], drawing.rows[is_shown]).without_unused_nodes()


def _bent_to_globe(drawing: Drawing, ruler: Ruler) -> Drawing:
    """With nodes along the long edges, which would else cut through the globe."""
    points = ruler.space(drawing.xy).points
    first, second = drawing.ends.T
    metres = np.linalg.norm(points[second] - points[first], axis=1) * ruler.unit_metres
    added = (metres // _LONGEST_CHORD).astype(np.int64)
    edges = np.repeat(np.arange(len(added)), added)
    shares = ranges(np.ones_like(added), added) / (added[edges] + 1)
    spans = drawing.xy[second[edges]] - drawing.xy[first[edges]]
    turn = ruler.reference.full_turn
    if turn:
        spans[:, 0] -= turn * np.round(spans[:, 0] / turn)
    xy = np.vstack([drawing.xy, drawing.xy[first[edges]] + shares[:, None] * spans])
    return replace(drawing, xy=xy).split(edges, shares, np.arange(len(drawing.xy), len(xy)))
