"""Hot spots of events that have no value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.baselines import CASE_FIELD
from .describing.families import LOCAL_VALUES
from .describing.incidents import BOUNDARY, COUNT_FIELD, counting
from .describing.neighborhoods import unweighted_neighborhood
from .describing.outputs import Form, Output, Value
from .describing.settings import advanced
from .describing.significance import ALPHA, ALTERNATIVE, correction, significance_of
from .describing.tool import Tool, Topic
from .describing.variables import LAYER

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.incidents.hot_spots import incident_hot_spots
    from ..algorithms.incidents.relative_risk import risk_spots
    from .running.incidents import count_events, findings_of, merged, read_events, read_labels, write_counted
    from .running.job import Outcome
    from .running.notes import incident_notes
    from .running.writing import class_look

    reading, checking, binning, testing, writing = job.progress.split(3, 1, 3, 5, 7)
    features = job.features(job.field_names(COUNT_FIELD, CASE_FIELD), reading)
    events, labels = read_labels(job, read_events(job, features, checking))
    counted = count_events(job, merged(job, events, labels), binning, labels=labels)
    if labels is None:
        result = incident_hot_spots(counted, significance_of(job), testing)
    else:
        result = risk_spots(counted, labels, significance_of(job), testing)
    job.notes["OUTPUT"] = incident_notes(result)
    write_counted(job, counted, result.columns(), class_look(result.spots), writing)
    values = {"N": counted.sample.n, "EVENTS": counted.events.n, "CELL_SIZE_USED": counted.cell_size}
    return Outcome(result.spots, findings_of(job, result), values)


_EVENTS = tr("A point for each crime, crash, case or sighting, or a table of their coordinates. No field is needed.")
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
        *advanced(*unweighted_neighborhood(), ALTERNATIVE),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Hot spots of incidents"),
            tr(
                "The cells, areas or stretches, styled. Of each alone: count, test_count (with any stack cut down), "
                "expected and own_ratio. Of it with its neighbors: near_count, near_exp, their ratio, gi_mean, gi_z, "
                "gi_p, gi_padj and gi_bin (−3 to 3). With controls, the counts are of cases, and controls, near_ctrl "
                "and rel_risk follow. Stretches have their length."
            ),
            Form.SHAPES,
        )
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
