"""Moran's I for rates."""

from __future__ import annotations

from ..algorithms.indicators.rates import rate_moran
from ..algorithms.options import RateMethod
from ..translation import tr
from ..ui.reports.global_reports import rate_readings
from .describing.families import GLOBAL_VALUES, global_settings
from .describing.settings import choice, field
from .describing.tool import Tool, Topic
from .describing.variables import one_variable
from .running.indicators import global_outcome
from .running.job import Job, Outcome
from .running.reading import read_weights


def run(job: Job) -> Outcome:
    weights = read_weights(job)
    result = rate_moran(weights, job["METHOD"], job.significance, job.progress(35, 95))
    readings = rate_readings(cases=job["FIELD"], population=job["POPULATION"], method=job["METHOD"])
    return global_outcome(job, result, weights, ["assuncao", "oden1995"], readings=readings, names=[tr("rate")])


TOOL = Tool(
    id="ratemoran",
    title=tr("Moran's I for rates"),
    topic=Topic.GLOBAL,
    keywords=tr("Moran, rate, disease, cases, population, Empirical Bayes, Oden, epidemiology, cluster"),
    about=tr(
        "Tests whether a rate is clustered, allowing for the noisier rates of small populations.\n"
        "The Empirical Bayes index tests the spatial pattern alone. Oden's I*pop tests for any departure from one "
        "common risk, within regions or between neighbors, so it also responds to risks that differ at random."
    ),
    settings=[
        *one_variable(label=tr("Cases"), about=tr("The number of cases or events, not a rate.")),
        field("POPULATION", tr("Population"), tr("The number at risk. Regions where it is 0 are left out.")),
        choice("METHOD", tr("Method"), tr("The Empirical Bayes index suits most studies."), RateMethod),
        *global_settings(),
    ],
    values=GLOBAL_VALUES,
    run=run,
    positional=["FIELD", "POPULATION"],
)
