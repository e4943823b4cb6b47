"""Hot spots of events that have no value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.baselines import CASE_FIELD
from .describing.clusters import MARKED_CLUSTERS, STABILITY
from .describing.families import LOCAL_VALUES
from .describing.incidents import BOUNDARY, COUNT_FIELD, area_names, counting
from .describing.neighborhoods import unweighted_neighborhood
from .describing.outputs import Form, Output, Value
from .describing.settings import advanced
from .describing.significance import ALPHA, ALTERNATIVE, correction
from .describing.tool import Tool, Topic
from .describing.variables import LAYER

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..reports.cluster_reports import with_clusters
    from ..reports.legends import legend_of
    from ..reports.looks import Categorized
    from .running.clusters import clustering_weight, site_columns
    from .running.event_clusters import event_clusters, spots_among
    from .running.incidents import count_events, findings_of, merged, read_events, read_labels, write_counted
    from .running.job import Outcome
    from .running.notes import incident_notes

    reading, checking, binning, testing, clustering, writing = job.progress.split(
        3, 1, 3, 5, clustering_weight(job, 8), 7
    )
    features = job.features(job.field_names(COUNT_FIELD, CASE_FIELD), reading)
    events, labels = read_labels(job, read_events(job, features, checking))
    events = merged(job, events, labels)
    counted = count_events(job, events, binning, labels=labels)
    result = spots_among(job, counted, testing)
    clusters = event_clusters(job, result, events, clustering)
    job.notes["OUTPUT"] = incident_notes(result)
    columns = {**result.columns(), **site_columns(clusters)}
    write_counted(job, counted, columns, Categorized("gi_bin", legend_of(None)), writing)
    values = {"N": counted.sample.n, "EVENTS": counted.events.n, "CELL_SIZE_USED": counted.cell_size}
    return Outcome(result.spots, with_clusters(findings_of(result, clusters.names), clusters), values)


_EVENTS = tr("A point for each crime, crash, case or sighting, or a table of their coordinates. No field is needed.")
_STABILITY = STABILITY.worded(
    tr("Check which clusters survive other cells"),
    tr(
        "Repeats the test with cells of other sizes and origins, or for your own areas with other neighbors, so it "
        "takes longer. The column stability is the share of the choices that mark a place, or find a cluster."
    ),
)
TOOL = Tool(
    id="incidenthotspots",
    title=tr("Hot spots of incidents"),
    topic=Topic.LOCAL,
    keywords=tr(
        "incidents, events, points, crime, crash, cases, sightings, optimized hot spot, hotspot, hexagon, count, "
        "Gi*, controls, relative risk, streets, network"
    ),
    about=tr(
        "Maps where events gather more densely, or more thinly, than chance would place them.\n"
        "It counts them in cells or in your own areas, and picks the cell size and the neighbors. Give the study area "
        "if you have it: empty places count. The p-values are exact, so they hold for rare events too. It can also "
        "compare cases with controls, or follow streets or rivers."
    ),
    settings=[
        LAYER.worded(tr("Events"), _EVENTS),
        *counting(),
        ALPHA,
        correction(Correction.FDR),
        *advanced(*unweighted_neighborhood(), ALTERNATIVE, *area_names(), _STABILITY),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Hot spots of incidents"),
            tr(
                "The cells, areas or stretches, styled. Of each alone: count, test_count (with any stack cut down), "
                "expected and own_ratio. Of it with its neighbors: near_count, near_exp, their ratio, gi_mean, gi_z, "
                "gi_p, gi_padj and gi_bin (−3 to 3). With controls, the counts are of cases, and controls, near_ctrl "
                "and rel_risk follow. Stretches have their length. The column cluster numbers the clusters."
            ),
            Form.SHAPES,
        ),
        MARKED_CLUSTERS,
    ],
    values=[
        *LOCAL_VALUES,
        Value("EVENTS", tr("Events counted")),
        Value("CELL_SIZE_USED", tr("The cell size, unless areas are given")),
    ],
    run=run,
    positional=[BOUNDARY],
    returns_layer=True,
)
