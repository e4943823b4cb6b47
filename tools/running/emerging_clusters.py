"""The clusters of emerging hot spots: touching sites that have the same pattern."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...algorithms.arrays import Array, ratio
from ...algorithms.change.emerging import EmergingBlock
from ...algorithms.change.patterns import Pattern
from ...algorithms.clusters.cell_groups import CellGroups
from ...algorithms.clusters.listing import Marks, list_clusters
from ...algorithms.data.place_names import PlaceNames
from ...algorithms.data.sample import Sample
from ...algorithms.grids.grid import Grid, select_valid
from ...algorithms.neighbors.weights import Weights
from ...algorithms.progress import Progress
from ...reports.cluster_classes import pattern_classes
from ...reports.cluster_reports import ClusterView
from ...translation import tr
from ..describing.incidents import AREAS
from .clusters import CELLS, write_cluster_layer
from .event_clusters import as_counted
from .job import Job
from .steps import Stepped

_NAMES = "site names"


class RasterPatterns:
    """Give ``receive`` each block, then call ``finish``."""

    def __init__(self, job: Job, stepped: Stepped, grid: Grid) -> None:
        self._job = job
        self._grid = grid
        self._steps = stepped.test.steps.variables
        self._cells = CellGroups(grid)

    def receive(self, block: EmergingBlock) -> None:
        """A block keeps no values, so its rows are read again."""
        top = block.history.top
        valid = block.history.valid
        if valid is not None:
            values = select_valid(self._grid.read(top, top + len(valid))[0], valid)
            self._cells.add(top, valid, _marks_of(block, values[self._steps]))

    def finish(self, progress: Progress) -> ClusterView:
        """Also writes the layer of clusters."""
        clusters, labels = self._cells.finish()
        view = _over_time(ClusterView(clusters, pattern_classes(clusters.counts), self._grid, noun=CELLS))
        write_cluster_layer(self._job, view, progress, labels)
        return view


def layer_patterns(job: Job, stepped: Stepped, block: EmergingBlock, names: Array, progress: Progress) -> ClusterView:
    """Also writes the layer of clusters. ``names`` go by site, and are of no use unless they are words."""
    test = stepped.test
    weights = test.network
    if not isinstance(weights, Weights):
        raise TypeError("Only a layer's sites have weights")
    sample = weights.data
    values = sample.values[test.steps.variables]
    clusters = list_clusters(weights, _marks_of(block, values))
    if test.expected is not None:
        expected = np.where(np.isnan(values), 0, test.expected)
        clusters = clusters.compared(np.nansum(values, axis=0), np.nansum(expected, axis=0))
    view = _over_time(ClusterView(clusters, pattern_classes(clusters.counts), sample, _place_names(sample, names)))
    counted = stepped.counted
    view = as_counted(job, view, counted) if counted else view
    write_cluster_layer(job, view, progress, source=AREAS if counted and counted.in_areas else None)
    return view


def _marks_of(block: EmergingBlock, values: Array) -> Marks:
    """A site has the p-value of its clearest step, and the mean of all. ``values`` are by step and site."""
    has_pattern = np.abs(block.codes.astype(np.int16)) <= max(Pattern)
    means = ratio(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0))
    return Marks(block.codes * has_pattern, np.fmin.reduce(block.history.p), np.fmin.reduce(block.adjusted), means)


def _over_time(view: ClusterView) -> ClusterView:
    return replace(view, subject=tr("value"), period=tr(", over all steps"))


def _place_names(sample: Sample, names: Array) -> PlaceNames | None:
    if names.dtype != object:
        return None
    features = replace(sample.features, columns={_NAMES: sample.expand(names, None)})
    return PlaceNames(replace(sample, features=features), _NAMES)
