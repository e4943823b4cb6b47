"""Emerging hot spots."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..algorithms.options import Correction
from ..translation import tr
from .describing.baselines import STRATA
from .describing.clusters import MARKED_CLUSTERS
from .describing.families import SITES
from .describing.incidents import AREA_POPULATION, counting
from .describing.neighborhoods import unweighted_neighborhood
from .describing.outputs import Form, Need, Output, Value
from .describing.settings import Setting, advanced, for_rasters, for_vectors, only_if
from .describing.significance import ALPHA, ALTERNATIVE, correction, significance_of
from .describing.times import (
    END,
    PATTERN_RULE,
    RASTER_FILES,
    REFERENCE,
    SITE_FIELD,
    START,
    TIME_FIELD,
    TIME_STEP,
    TIME_WINDOW,
)
from .describing.tool import Tool, Topic
from .describing.variables import FIELDS, LAYER, OPTIONAL_FIELD, several_variables

if TYPE_CHECKING:
    from .running.job import Job, Outcome


def run(job: Job) -> Outcome:
    from ..algorithms.change.emerging import emerging_hot_spots
    from ..reports.cluster_reports import with_clusters
    from ..reports.emerging_reports import emerging_findings
    from ..reports.emerging_summary import Subject
    from .running.emerging_outputs import LayerOutputs, RasterOutputs
    from .running.job import Outcome
    from .running.steps import read_steps

    # A raster is written while it is classified.
    reading, classifying, writing = job.progress.split(10, 9, 1) if job.tool.on_raster else job.progress.split(10, 4, 5)
    stepped = read_steps(job, reading)
    data: Any = stepped.test.network.data
    outputs = RasterOutputs(job, stepped, data) if job.tool.on_raster else LayerOutputs(job, stepped, data)
    result = emerging_hot_spots(stepped.test, significance_of(job), classifying, outputs.receive, job[PATTERN_RULE])
    findings = emerging_findings(
        result,
        views=outputs.finish(result, writing),
        subject=Subject(job.get(OPTIONAL_FIELD) or "", stepped.counted, job.get(AREA_POPULATION) or ""),
        window=job[TIME_WINDOW],
    )
    return Outcome(
        result, with_clusters(findings, outputs.clusters), {"N": data.n, "STEP_COUNT": len(stepped.test.steps)}
    )


def _inputs() -> list[Setting]:
    """The raster twin takes either one raster or many."""
    layer, raster, *variables = several_variables(
        tr("One for each time. Dates in their names put them in order."), required=False
    )
    return [
        layer,
        *only_if(
            lambda values: not values[RASTER_FILES],
            tr("there is a raster for each time"),
            replace(raster, label=tr("Raster with a band for each time"), required=False),
        ),
        *variables,
        *for_rasters(RASTER_FILES),
    ]


def _times() -> list[Setting]:
    about_value = tr("With the time field, for a layer that has a row for each site and time. Leave empty for events.")
    return for_vectors(
        TIME_FIELD,
        OPTIONAL_FIELD.worded(tr("With it, a value field (not for events)"), about_value),
        *only_if(lambda values: values[TIME_FIELD], tr("there is a field for each time"), TIME_STEP),
        *only_if(
            lambda values: values[OPTIONAL_FIELD] or values[FIELDS],
            tr("events are counted in cells or areas"),
            *advanced(SITE_FIELD),
        ),
    )


def _counting() -> list[Setting]:
    """The population belongs to the areas that events are counted in, or else to the layer's own cases."""
    about = tr(
        "Those at risk, or the effort. A spot is then an excess over the number to be expected. For events it is a "
        "field of the areas. Otherwise it is a field of the layer, whose values are then counts of cases."
    )
    population = replace(AREA_POPULATION, label=tr("Population"), about=about, other_source=LAYER.name)
    return [population if each.name == population.name else each for each in counting(only_for_events=True)]


def _strata_and_period() -> list[Setting]:
    return [
        *only_if(
            lambda values: values[AREA_POPULATION] and (values[OPTIONAL_FIELD] or values[FIELDS]),
            tr("strata need fields of cases, and a population"),
            STRATA,
        ),
        *for_vectors(*only_if(lambda values: values[TIME_FIELD], tr("there is a field for each time"), START, END)),
    ]


_CODES = tr(
    "1 new, 2 consecutive, 3 intensifying, 4 persistent, 5 diminishing, 6 sporadic, 7 oscillating and 8 historical hot "
    "spot, their negatives for cold spots, 0 no pattern, 9 no neighbors"
)
TOOL = Tool(
    id="emerginghotspots",
    title=tr("Emerging hot spots"),
    topic=Topic.LOCAL,
    keywords=tr("emerging, hot spot, hotspot, space time cube, trend, change, Mann-Kendall, events, Gi*, NetCDF"),
    about=tr(
        "Maps whether each hot or cold spot is new, lasting, growing or fading.\n"
        "It tests every site at every time step, and names the site's history as one of 17 patterns. Counts are also "
        "tested for surges against each place's own past. Two steps are enough, and ten or more are best. By default "
        "each step is compared with itself, so growth everywhere makes no spot."
    ),
    settings=[
        *_inputs(),
        *_times(),
        *_counting(),
        *_strata_and_period(),
        REFERENCE,
        ALPHA,
        correction(Correction.FDR),
        *advanced(PATTERN_RULE, TIME_WINDOW, *unweighted_neighborhood(), ALTERNATIVE),
    ],
    outputs=[
        Output(
            "OUTPUT",
            tr("Emerging hot spots"),
            tr(
                "The sites, styled, with ehs_site, ehs_class, ehs_trend (Mann-Kendall z), ehs_p, ehs_share (of the "
                "steps that were hot), ehs_surge (adjusted p, for counts), cluster, and count for events."
            ),
            Form.LAYER,
            on_raster=False,
        ),
        Output(
            "STEPS",
            tr("Hot spots of each step"),
            tr(
                "A layer for the temporal controller, by site and then step, with site, step, label, start, end, "
                "value, gi_z, gi_p, gi_padj and gi_bin, and for events or cases the site's own count and expected."
            ),
            Form.SHAPES,
            Need.BY_DEFAULT,
            on_raster=False,
        ),
        Output(
            "OUTPUT",
            tr("Emerging hot spots"),
            tr("A styled raster of classes: {codes}.", codes=_CODES),
            Form.RASTER,
            on_raster=True,
        ),
        Output(
            "STATISTICS",
            tr("Trends"),
            tr("Four bands: Mann-Kendall's z, its p, the share of steps that were hot, and a surge's adjusted p."),
            Form.RASTER,
            Need.ON_REQUEST,
            on_raster=True,
        ),
        Output(
            "STEPS",
            tr("Hot spots of each step"),
            tr("A band of hot-spot classes (−3 to 3) for each step."),
            Form.RASTER,
            Need.ON_REQUEST,
            on_raster=True,
        ),
        MARKED_CLUSTERS,
    ],
    values=[
        Value("SIGNIFICANT", tr("Sites with a pattern")),
        SITES,
        Value("STEP_COUNT", tr("Time steps used")),
        Value("SERIAL_CORRELATION", tr("The correlation between steps that ehs_p allows for")),
        Value("SURGES", tr("Sites with a surge against their own past, if the values are counts")),
    ],
    run=run,
    positional=[FIELDS],
    has_raster_twin=True,
)
