"""From a layer to an answer, with no settings."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..translation import tr
from .describing.clusters import MARKED_CLUSTERS
from .describing.detectable import DETECTABLE
from .describing.incidents import values_not_events
from .describing.outputs import Form, Need, Output, Value
from .describing.settings import advanced
from .describing.significance import SEED
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, NAME_FIELD, measuring

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.baselines.counts import count_signs, likely_population_fields
    from ..algorithms.data.sample import Sample
    from ..algorithms.exploration import explore
    from ..algorithms.neighbors.weights import Weights
    from ..reports.exploration_reports import exploration_findings
    from .running.clusters import layer_clusters, site_columns, write_cluster_layer
    from .running.detectable import with_detectable
    from .running.job import Outcome
    from .running.naming import area_names, place_names
    from .running.reading import read_values_not_events
    from .running.writing import LocalWriter

    reading, exploring, outlining, writing_lisa, writing_hot_spots = job.progress.split(10, 30, 1, 4, 4)
    populations = [] if job.tool.on_raster else likely_population_fields(job.layer_fields())
    data = read_values_not_events(job, reading, also=populations)
    counts = count_signs(data, populations) if isinstance(data, Sample) else None
    lisa = LocalWriter(job, data)
    hot_spots = LocalWriter(job, data, "HOTSPOTS")
    result = explore(data, job[SEED], exploring, receivers=(lisa.receive, hot_spots.receive))
    clusters = None
    if isinstance(result.network, Weights):
        clusters = layer_clusters(
            result.lisa, result.network, result.network.values[0], area_names(job, result.network.data)
        )
        write_cluster_layer(job, clusters, outlining)
    lisa.finish(result.lisa, writing_lisa, site_columns(clusters) if clusters else {})
    hot_spots.finish(result.hot_spots, writing_hot_spots)
    previews = (lisa.preview, hot_spots.preview)
    outcome = Outcome(result, exploration_findings(result, previews, place_names(job, data), counts, clusters))
    return with_detectable(job, outcome, result.moran, result.network, result.lisa.significance)


def _maps(form: Form) -> list[Output]:
    on_raster = form == Form.RASTER
    return [
        Output("OUTPUT", tr("LISA clusters"), tr("As the LISA tool gives them."), form, on_raster=on_raster),
        Output(
            "HOTSPOTS",
            tr("Hot spots"),
            tr("As the hot-spot tool gives them."),
            form,
            Need.BY_DEFAULT,
            on_raster=on_raster,
        ),
    ]


TOOL = Tool(
    id="explore",
    title=tr("Explore the spatial pattern"),
    topic=Topic.START,
    keywords=tr("explore, automatic, overview, Moran, LISA, hot spot, cluster, correlogram, variogram"),
    about=tr(
        "Tells whether there is a pattern, at what scale and where, with nothing to set.\n"
        "It checks the data, picks neighbors from the correlogram, and gives Moran's I, the cluster and hot-spot maps "
        "and the variogram. The report says why each choice was made and what to run next."
    ),
    settings=[*values_not_events(), NAME_FIELD, *measuring(), *advanced(SEED)],
    outputs=[*_maps(Form.LAYER), *_maps(Form.RASTER), replace(MARKED_CLUSTERS, on_raster=False, is_extra=True)],
    values=[
        Value("STATISTIC", tr("Moran's I"), lambda result: result.moran.statistic),
        Value("Z_SCORE", tr("z-score"), lambda result: result.moran.z_score),
        Value("P_VALUE", tr("p-value"), lambda result: result.moran.p),
        Value("BAND_DISTANCE", tr("The distance band picked, if any"), lambda result: result.band),
        Value("SIGNIFICANT", tr("Significant sites in the LISA map"), lambda result: result.lisa.significant),
        Value("RANGE", tr("Range of the variogram"), lambda result: result.variogram.range),
        *DETECTABLE,
        Value("RANGE_LOW", tr("Its lower 95% limit, if it has one"), lambda result: result.variogram.range_low),
        Value("RANGE_HIGH", tr("Its upper 95% limit, if it has one"), lambda result: result.variogram.range_high),
        Value(
            "P_ANISOTROPY", tr("p-value that direction does not matter"), lambda result: result.variogram.p_anisotropy
        ),
        Value(
            "ANISOTROPY_RATIO",
            tr("The longest range over the shortest"),
            lambda result: result.variogram.ellipse and result.variogram.ellipse.ratio,
        ),
        Value(
            "ANISOTROPY_AXIS",
            tr("Bearing of the longest range"),
            lambda result: result.variogram.ellipse and result.variogram.ellipse.axis,
        ),
    ],
    run=run,
    positional=[FIELD, SEED],
    has_raster_twin=True,
    merges_by_default=True,
)
