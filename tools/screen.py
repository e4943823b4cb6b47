"""Which of many fields, bands or groups has a pattern."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.options import Correction
from ..translation import tr
from .describing.neighborhoods import neighborhood
from .describing.outputs import Form, Output, Value
from .describing.settings import advanced, integer, optional_field, or_automatic
from .describing.significance import significance_of, testing
from .describing.tool import Tool, Topic
from .describing.variables import BANDS, FIELDS, input_layer

if TYPE_CHECKING:
    from .running.job import Job, Outcome


GROUP_FIELD = optional_field(
    "GROUP_FIELD",
    tr("Groups"),
    tr("Such as a species, a year or a region. Each field is tested in each group, among that group's sites alone."),
)
DESCRIBED = integer(
    "DESCRIBED",
    tr("Patterns to describe"),
    tr(
        "So many of the strongest get a reach and counts of sites in clusters, which take far longer than the test. "
        "If not set: 60,000 divided by the number of sites, and at least 6."
    ),
)
_AS_NEEDED = tr(
    "Best left empty: each variable then gets as many as its verdict needs. 0 uses the normal approximation, which "
    "finds false patterns in rare counts."
)


def run(job: Job) -> Outcome:
    from ..algorithms.screening.ranking import screen
    from ..reports.screen_reports import screen_findings
    from .running.job import Outcome
    from .running.screening import mapped_values, read_bands, read_fields

    reading, screening = job.progress.split(1, 4)
    source = read_bands(job, reading) if job.tool.on_raster else read_fields(job, job[GROUP_FIELD], reading)
    result = screen(source.roster, significance_of(job), job[DESCRIBED], screening)
    job.write_table("OUTPUT", result.columns())
    return Outcome(result, screen_findings(result, source, mapped_values(result, job.progress)))


TOOL = Tool(
    id="screen",
    title=tr("Screen many variables"),
    topic=Topic.GLOBAL,
    keywords=tr("screen, batch, many fields, species, genes, bands, groups, rank, Moran, false discovery rate"),
    about=tr(
        "Finds which of many fields, bands or groups have a spatial pattern, and ranks them by Moran's I.\n"
        "The tests are corrected together. The patterns also get their reach, and their numbers of sites in high and "
        "low clusters."
    ),
    settings=[
        *input_layer(),
        FIELDS.worded(about=tr("Leave empty for all numeric fields but ids and coordinates. Each may have gaps.")),
        BANDS.worded(about=tr("Leave empty for all bands. Each may have gaps.")),
        GROUP_FIELD,
        *neighborhood(),
        *advanced(or_automatic(DESCRIBED)),
        *testing(_AS_NEEDED, Correction.FDR),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Ranking"),
            tr(
                "A row for each variable, by falling Moran's I: field, group, n, moran_i, z, p and padj. Patterns also "
                "have reach, as in the correlogram, and high and low, their sites in LISA's clusters."
            ),
            Form.TABLE,
        )
    ],
    values=[Value("SIGNIFICANT", tr("Variables with a pattern, after correction"))],
    run=run,
    positional=[FIELDS, GROUP_FIELD],
    has_raster_twin=True,
)
