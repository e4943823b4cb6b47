"""From a local result to its clusters: the list, their stability, their layer, and the sites' columns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.clusters.cell_groups import CellGroups
from ...algorithms.clusters.cell_outlines import CellLabels
from ...algorithms.clusters.listing import list_clusters, marks_of
from ...algorithms.clusters.outlines import outline_groups
from ...algorithms.clusters.stability import Rerun, rerun_of, stability_of, with_other_neighbors
from ...algorithms.data.place_names import PlaceNames
from ...algorithms.data.sample import Sample
from ...algorithms.data.text import listing
from ...algorithms.grids.grid import Grid
from ...algorithms.grids.stencil import Stencil
from ...algorithms.grids.strips import Strip
from ...algorithms.indicators.local_indicators import LocalIndicator
from ...algorithms.indicators.local_results import LocalBlock, LocalResult
from ...algorithms.neighbors.weights import Weights
from ...algorithms.options import NeighborRule
from ...algorithms.progress import Progress, interruptible
from ...reports.cluster_classes import classes_of
from ...reports.cluster_reports import ClusterView
from ...translation import tr
from ..describing.clusters import CLUSTERS, STABILITY
from ..describing.settings import Setting
from ..describing.significance import ALPHA
from .cluster_layer import write_clusters
from .job import Columns, Job
from .naming import site_names
from .reading import neighbor_rule

IndicatorFor = Callable[[Any], LocalIndicator]  # takes weights or a stencil
CELLS = (tr("cell"), tr("cells"))


def clustering_weight(job: Job, testing: float) -> float:
    """Its part of the progress bar, beside the weight of the test, which stability repeats."""
    return testing * (6 if job.get(STABILITY) else 0.2)


class LocalClusters:
    """Give ``receive`` to the analysis, then call ``finish`` with its result.

    ``indicator_for`` makes the same indicator on other neighbors, for a tool that can test stability.
    """

    def __init__(self, job: Job, indicator: LocalIndicator, indicator_for: IndicatorFor | None = None) -> None:
        self._job = job
        self._indicator_for = indicator_for
        self._classes = classes_of(indicator)
        self._network = indicator.network
        data = self._network.data
        self._cells = CellGroups(data, self._classes.outliers) if isinstance(data, Grid) else None

    def receive(self, block: LocalBlock) -> None:
        """Only a raster needs it."""
        if self._cells and isinstance(strip := block.neighborhoods, Strip):
            self._cells.add(strip.top, strip.valid, marks_of(block, self._job[ALPHA]))

    def finish(self, result: LocalResult, progress: Progress) -> ClusterView:
        """Also writes the layer of clusters."""
        testing, writing = progress.split(30 if self._job.get(STABILITY) else 0, 1)
        network = self._network
        if isinstance(network, Weights):
            view = layer_clusters(result, network, network.values[0], site_names(self._job, network.data))
            view = with_stability(self._job, view, result, network, self._indicator_for, testing)
            write_cluster_layer(self._job, view, writing)
            return view
        if self._cells is None or not isinstance(network, Stencil):
            raise TypeError("A network is of a layer or of a raster")
        clusters, labels = self._cells.finish()
        view = ClusterView(clusters, self._classes, network.data, subject=_subject(network.data), noun=CELLS)
        if self._job.get(STABILITY) and self._indicator_for:
            cells, indices = labels.probes
            own = Rerun(network.description, clusters.kinds[indices], result.kind_counts)
            rule = neighbor_rule(self._job)
            others = with_other_neighbors(network, rule, self._indicator_for, result.significance, testing, cells)
            view = replace(view, stability=stability_of(own, others, indices, len(clusters)))
        write_cluster_layer(self._job, view, writing, labels)
        return view


def layer_clusters(result: LocalResult, weights: Weights, values: Array, names: PlaceNames | None) -> ClusterView:
    """The means are of the ``values``, which go by site."""
    if result.block is None:
        raise TypeError("A streamed raster keeps no sites")
    classes = classes_of(result.indicator)
    marks = replace(marks_of(result.block, result.significance.alpha), values=values)
    clusters = list_clusters(weights, marks, classes.outliers)
    return ClusterView(clusters, classes, weights.data, names, _subject(weights.data))


def with_stability(
    job: Job,
    view: ClusterView,
    result: LocalResult,
    weights: Weights,
    indicator_for: IndicatorFor | None,
    progress: Progress,
) -> ClusterView:
    """Under other neighbors, if that was asked for."""
    if not (job.get(STABILITY) and indicator_for):
        return view
    rule = weights.rule or NeighborRule()
    others = with_other_neighbors(weights, rule, indicator_for, result.significance, progress)
    labels = view.clusters.labels(weights.data.n)
    return replace(view, stability=stability_of(rerun_of(result), others, labels, len(view.clusters)))


def write_cluster_layer(
    job: Job, view: ClusterView, progress: Progress, labels: CellLabels | None = None, source: Setting | None = None
) -> None:
    """A raster's clusters need their ``labels``. ``source`` is the layer of the sites, if not the one analysed."""
    if not job.wants(CLUSTERS):
        return
    outlining, writing = progress.split(3, 1)
    clusters = view.clusters
    if isinstance(view.data, Sample):
        outlines = outline_groups(view.data, clusters.members, outlining)
    elif labels is not None:
        outlines = interruptible(lambda: labels.outlines(clusters.sites), outlining)
    else:
        raise TypeError("A raster's clusters need their labels")
    count = len(clusters)
    columns = {
        "cluster": np.arange(1, count + 1),
        "class": np.array([view.classes.entry(kind).value for kind in clusters.kinds.tolist()], object),
        "sites": clusters.sites,
        **outlines.columns(),
        "mean": clusters.means if view.classes.has_mean else np.full(count, np.nan),
        "names": view.names.column(clusters.members) if view.names else np.full(count, None, object),
        **clusters.count_columns(),
        "padj": clusters.adjusted.astype(float),
        **({"stability": view.stability.of_clusters} if view.stability else {}),
    }
    present = [entry for entry in view.classes.legend if clusters.counts.get(entry.code)]
    write_clusters(job, outlines, columns, present or view.classes.legend, writing, source)


def site_columns(view: ClusterView) -> Columns:
    """``cluster`` and any ``stability``, with a row for each of a layer's features. A raster has none."""
    sample = view.data
    if not isinstance(sample, Sample):
        return {}
    numbers = sample.expand(view.clusters.labels(sample.n) + 1, 0).astype(np.int64)
    columns: dict[str, Array] = {"cluster": np.ma.masked_array(numbers, numbers == 0)}
    if view.stability:
        columns["stability"] = sample.expand(view.stability.of_sites)
    return columns


def _subject(data: Sample | Grid) -> str:
    """A raster's only band needs no name."""
    return tr("value") if isinstance(data, Grid) and len(data.names) == 1 else listing(data.names[:1])
