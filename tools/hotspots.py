"""Getis-Ord Gi* and Gi."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ..translation import tr
from .describing.baselines import strata
from .describing.clusters import STABILITY
from .describing.families import LOCAL_VALUES, local_outputs, local_settings
from .describing.incidents import values_not_events
from .describing.outputs import Value
from .describing.settings import advanced, flag
from .describing.tool import Tool, Topic
from .describing.variables import FIELD, POPULATION

if TYPE_CHECKING:
    from .running.job import Job, Outcome


INCLUDE_SELF = flag(
    "INCLUDE_SELF",
    tr("Include the site itself"),
    tr("On gives Gi*, in which a site is part of its own neighborhood. Off gives Gi."),
    True,
)


def run(job: Job) -> Outcome:
    from ..algorithms.connecting import connect
    from ..algorithms.indicators.local_indicators import GetisOrd
    from .running.indicators import local_outcome
    from .running.reading import neighbor_rule, read_values_not_events

    if job.get(POPULATION):
        from .running.cases import case_spots_outcome  # slow to load

        return case_spots_outcome(job, job[INCLUDE_SELF])
    reading, linking, mapping = job.progress.split(4, 3, 12)
    network = connect(read_values_not_events(job, reading), neighbor_rule(job), linking)
    getis_ord = partial(GetisOrd, include_self=job[INCLUDE_SELF])
    return local_outcome(job, getis_ord(network), mapping, ["getis", "ord"], getis_ord)


def _with_population(name: str, label: str) -> Value:
    """A value that is empty unless the run gives it."""
    return Value(name, tr("With a population: {label}", label=label), lambda _: None, on_raster=False)


TOOL = Tool(
    id="hotspots",
    title=tr("Hot spots (Getis-Ord Gi*)"),
    topic=Topic.LOCAL,
    keywords=tr("hot spot, hotspot, cold spot, Getis, Ord, Gi*, cluster, cases, disease, rate, population, SMR"),
    about=tr(
        "Maps the neighborhoods whose values are unusually high or low, or that have more cases than expected.\n"
        "The classes are 90, 95 and 99% confidence on the adjusted p-value. The p-values are exact, so they hold for "
        "counts and skewed values too. To choose a distance band, run the correlogram in cumulative mode."
    ),
    settings=[
        *values_not_events(),
        POPULATION.worded(
            tr("Population, or expected cases"),
            tr(
                "If given, the field holds cases. Each neighborhood, and each site alone, is tested exactly against "
                "its share of them. Decay and permutations are then not used."
            ),
        ),
        *advanced(*strata(), INCLUDE_SELF),
        *local_settings(row_standardize=False, scale_matters=False),
        *advanced(STABILITY),
    ],
    outputs=local_outputs(
        tr("Hot spots"),
        columns=tr(
            "gi_mean (the neighborhood's weighted mean), gi_z, gi_p, gi_padj and gi_bin (−3 to 3). A population adds "
            "the neighborhood's observed and expected cases, gi_obs, gi_exp and gi_ratio, and for the site alone "
            "own_obs, own_exp, own_ratio, own_p and own_padj"
        ),
        codes=tr(
            "−3 to −1 cold spots at 99, 95 and 90% confidence, 0 not significant, 1 to 3 hot spots at 90, 95 and 99%"
        ),
    ),
    values=[
        *LOCAL_VALUES,
        _with_population("P_PATCH", tr("p-value of the strongest patch, among risks that differ at random")),
        _with_population("P_VARIATION", tr("p-value that all sites have one risk")),
    ],
    run=run,
    positional=[FIELD, INCLUDE_SELF],
    has_raster_twin=True,
    returns_layer=True,
)
