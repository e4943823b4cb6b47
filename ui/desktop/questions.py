"""What one can ask of which data, and the tool that answers. The chooser and docs/choosing.md both come from here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from ...tools.describing.tool import Tool
from ...translation import tr


class Data(Enum):
    """The lower-case name is the key of the matching answer in a tool's dialog."""

    VALUES = tr("A value at each place, such as a price or a concentration")
    CASES = tr("Cases in districts, and their population")
    EVENTS = tr("Events, such as crimes, cases or sightings")
    CATEGORIES = tr("A category at each place, or presence and absence")
    SEVERAL = tr("Several values at each place, such as species")
    SERIES = tr("Values at each place over time")


@dataclass(frozen=True)
class Question:
    """``uses`` names the settings that make the tool answer it, and ``answer`` the reply to its dialog's question."""

    text: str
    tool: str
    data: tuple[Data, ...]
    uses: tuple[str, ...] = ()
    answer: str = ""
    tutorial: str = ""

    def tool_for(self, tools: Mapping[str, Tool], on_raster: bool) -> Tool | None:
        """None if it cannot be asked of that kind of layer."""
        candidates = [tools[name] for name in (self.tool, f"raster{self.tool}") if name in tools]
        fitting = [tool for tool in candidates if tool.on_raster == on_raster]
        return next((tool for tool in fitting if {each.name for each in tool.settings}.issuperset(self.uses)), None)


_VALUES = (Data.VALUES,)
_CASES = (Data.CASES,)
_EVENTS = (Data.EVENTS,)
_CATEGORIES = (Data.CATEGORIES,)
_SEVERAL = (Data.SEVERAL,)
_SERIES = (Data.SERIES,)
_PAIRS = (Data.VALUES, Data.SEVERAL)

QUESTIONS = {
    tr("Is there a pattern?"): (
        Question(tr("Is there a pattern, where, and at what scale?"), "explore", _VALUES, tutorial="boston"),
        Question(tr("Are neighbors alike?"), "moran", _VALUES),
        Question(tr("Do neighbors differ less than other sites do?"), "geary", _VALUES),
        Question(tr("Is it the high values that cluster, or the low?"), "generalg", _VALUES),
        Question(tr("Do categories cluster?"), "joincounts", _CATEGORIES),
        Question(tr("Does a rate cluster, where populations differ?"), "ratemoran", _CASES),
        Question(tr("Are a model's residuals autocorrelated?"), "moran", _VALUES, ("PREDICTORS",)),
        Question(tr("Is one field related to another at the neighbors?"), "bivariatemoran", _PAIRS),
        Question(tr("Do many fields together vary with distance?"), "mantel", _SEVERAL),
        Question(tr("Is there isolation by distance, and how steep?"), "mantel", _SEVERAL, ("LOG_DISTANCE",), "matrix"),
        Question(
            tr("Are sites alike along streets or rivers, or by travel time?"),
            "moran",
            _VALUES,
            ("NETWORK", "DISTANCE_MATRIX"),
        ),
        Question(tr("Which of many fields, bands or groups has a pattern?"), "screen", _PAIRS),
        Question(tr("Which mix of fields has the strongest pattern?"), "multispati", _SEVERAL),
        Question(tr("Are neighbors alike by another measure?"), "gamma", _VALUES),
        Question(tr("Who is whose neighbor?"), "weights", _VALUES),
    ),
    tr("Where?"): (
        Question(tr("Where are the clusters, and the sites unlike their neighbors?"), "lisa", _VALUES + _CASES),
        Question(tr("Do those clusters survive other choices of neighbors?"), "lisa", _VALUES + _CASES, ("STABILITY",)),
        Question(tr("Where are the hot and cold spots?"), "hotspots", _VALUES),
        Question(
            tr("Where are there more cases than the population, or its ages, would give?"),
            "hotspots",
            _CASES,
            ("POPULATION", "STRATA"),
            tutorial="infant_deaths",
        ),
        Question(tr("Where do events gather?"), "incidenthotspots", _EVENTS, tutorial="gorillas"),
        Question(
            tr("Where do events gather, if a row stands for several?"), "incidenthotspots", _EVENTS, ("COUNT_FIELD",)
        ),
        Question(
            tr("Where are cases common among controls, or one crime or year among others?"),
            "incidenthotspots",
            _EVENTS,
            ("CASE_FIELD",),
            "controls",
        ),
        Question(
            tr("Which stretches of street or river have too many events, for their length or traffic?"),
            "incidenthotspots",
            _EVENTS,
            ("NETWORK", "TRAFFIC"),
            "lines",
        ),
        Question(
            tr("Is a spot new, lasting, growing, fading or seasonal? Has a place had a surge?"),
            "emerginghotspots",
            _EVENTS + _SERIES + _CASES,
        ),
        Question(
            tr("Which area has the clearest excess of cases, whatever its size, and could it be chance?"),
            "scan",
            _CASES + _EVENTS,
            tutorial="infant_deaths",
        ),
        Question(
            tr("Where and when was there an outbreak? Is one going on?"),
            "scan",
            _EVENTS,
            ("TIME_FIELD", "RECENT"),
            "past",
        ),
        Question(tr("Where does a category, such as presence, cluster?"), "localjoincounts", _CATEGORIES),
        Question(tr("Where are sites alike in several fields?"), "localgeary", _SEVERAL),
        Question(tr("Where is one field high amid a high second one?"), "bivariatelisa", _PAIRS),
    ),
    tr("At what scale, and in which direction?"): (
        Question(tr("Up to what distance are sites alike? Which band suits hot spots?"), "correlogram", _VALUES),
        Question(tr("At what distances do events, such as trees or nests, cluster or keep apart?"), "ripley", _EVENTS),
        Question(tr("Do cases cluster more than their controls?"), "ripley", _EVENTS, ("CASE_FIELD",), "controls"),
        Question(
            tr("Are events that are near in time also near in space?"), "ripley", _EVENTS, ("TIME_FIELD",), "past"
        ),
        Question(tr("How does likeness fall with distance, as a smooth curve?"), "splinecorrelogram", _PAIRS),
        Question(tr("Up to what distance are communities alike?"), "mantelcorrelogram", _SEVERAL, tutorial="mites"),
        Question(tr("Up to what distance do categories match?"), "categorycorrelogram", _CATEGORIES),
        Question(
            tr("At which scales does a community vary? Is it environment or space?"),
            "eigenvectormaps",
            _SEVERAL,
            tutorial="scales",
        ),
        Question(
            tr("What are the range and the nugget, and does direction matter?"), "variogram", _VALUES, tutorial="meuse"
        ),
        Question(tr("Is one field's pattern displaced from another's?"), "crosscorrelogram", _PAIRS),
        Question(tr("Do distant sites rise and fall together over time?"), "synchrony", _SERIES, tutorial="wind"),
        Question(
            tr("Is one variable more synchronous than a second, such as seed crops than rain?"), "synchrony", _SERIES
        ),
        Question(tr("Does the pattern repeat?"), "periodogram", _VALUES),
    ),
    tr("What can I conclude?"): (
        Question(tr("Are two patchy variables really correlated?"), "correlationtest", _PAIRS),
        Question(tr("Which predictors matter, allowing for autocorrelation?"), "regression", _PAIRS, ("PREDICTORS",)),
        Question(
            tr("Which predictors matter for counts or presence? What are the smoothed rates?"),
            "regression",
            _CASES + _CATEGORIES,
            ("FAMILY", "EXPOSURE", "STRATA"),
        ),
        Question(
            tr("What do the predictors lead one to expect elsewhere, as in a species distribution map?"),
            "regression",
            _VALUES + _CATEGORIES,
            ("COVARIATES", "AT"),
        ),
        Question(tr("What is left without the broad trend?"), "trendsurface", _VALUES),
        Question(tr("What are the values between my samples?"), "kriging", _VALUES),
        Question(
            tr("What is the value at these places, the mean of each polygon, or the chance of passing a limit?"),
            "kriging",
            _VALUES,
            ("AT", "ZONES", "THRESHOLD"),
        ),
        Question(tr("How many plots do I need, and how far apart? What is the mean, and how sure?"), "survey", _VALUES),
        Question(tr("How do I cross-validate a model that will make a map?"), "folds", _VALUES + _CATEGORIES),
        Question(tr("What would autocorrelation alone look like?"), "simulate", _VALUES),
    ),
}
