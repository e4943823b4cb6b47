"""What each tool's dialog asks before its first fold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...tools.describing.tool import Tool
from ...translation import tr
from .sections import has_section


@dataclass(frozen=True)
class Answer:
    """One form that the data can have. A setting that any answer names is shown only under the answers that name it.

    It ``needs`` some settings, here with any label of its own for them. It ``offers`` others, also before the fold, and
    ``allows`` more within the folds. Data that belong to an ``other_tool`` lead there.
    """

    key: str
    label: str
    needs: Mapping[str, str] = field(default_factory=dict)
    offers: tuple[str, ...] = ()
    allows: tuple[str, ...] = ()
    other_tool: str = ""

    @property
    def names(self) -> set[str]:
        return {*self.needs, *self.offers, *self.allows}


@dataclass(frozen=True)
class Opening:
    """``first`` names the settings that stand before the fold under every answer. The tool ``needs`` some of them."""

    first: tuple[str, ...]
    answers: tuple[Answer, ...] = ()
    question: str = tr("What are the data?")
    needs: tuple[str, ...] = ()

    @property
    def unfolded(self) -> set[str]:
        return {*self.first, *(name for answer in self.answers for name in (*answer.needs, *answer.offers))}

    @property
    def answered(self) -> set[str]:
        """The settings that depend on the answer."""
        return {name for answer in self.answers for name in answer.names}


_CASES = tr("Cases")
_PEOPLE = tr("Population, or expected cases")
_DATE = tr("Date or time")
_EACH_TIME = tr("Fields, one for each time")
_VALUES = Answer("values", tr("A value at each place"), {"FIELD": ""})
_RATES = Answer("cases", tr("Cases, and a population"), {"FIELD": _CASES, "POPULATION": _PEOPLE}, ("STRATA",))
_EVENTS = Answer("events", tr("Events, such as crimes or sightings"), other_tool="incidenthotspots")
_PERIOD = ("TIME_STEP", "START", "END")
_COUNTING = ("COUNT_FIELD", "CELL_SIZE", "CELL_SHAPE", "AREAS", "AREA_BASELINE", "POPULATION")
_OF_LINES = ("NETWORK", "TRAFFIC", "SNAP_DISTANCE")
_OF_CONTROLS = ("CASE_FIELD", "CATEGORY")
_OVER_TIME = (
    Answer(
        "events",
        tr("Events, each with a date"),
        {"TIME_FIELD": _DATE},
        ("BOUNDARY",),
        (*_PERIOD, *_COUNTING, *_OF_LINES, *_OF_CONTROLS),
    ),
    Answer(
        "long",
        tr("Values, a row for each site and time (long)"),
        {"TIME_FIELD": _DATE, "FIELD": tr("Values")},
        allows=(*_PERIOD, "SITE_FIELD"),
    ),
    Answer("wide", tr("Values, a field for each time (wide)"), {"FIELDS": _EACH_TIME}, allows=("SITE_FIELD",)),
    Answer(
        "long_cases",
        tr("Cases and a population, a row for each site and time (long)"),
        {"TIME_FIELD": _DATE, "FIELD": _CASES, "POPULATION": _PEOPLE},
        allows=(*_PERIOD, "SITE_FIELD", "STRATA"),
    ),
    Answer(
        "wide_cases",
        tr("Cases and a population, a field for each time (wide)"),
        {"FIELDS": tr("Cases, a field for each time"), "POPULATION": _PEOPLE},
        allows=("SITE_FIELD", "STRATA"),
    ),
)
_SERIES = (
    Answer("wide", tr("A field for each time (wide)"), {"FIELDS": _EACH_TIME}, allows=("FIELDS2",)),
    Answer(
        "long",
        tr("A row for each site and time (long)"),
        {"TIME_FIELD": _DATE, "FIELD": tr("Values")},
        ("SITE_FIELD",),
        ("FIELD2",),
    ),
)
_STACKS = (
    Answer("bands", tr("One raster, with a band for each time"), {"INPUT": ""}),
    Answer("files", tr("A raster for each time"), {"INPUTS": ""}),
)
_DIFFERENCES = (
    Answer("fields", tr("Fields to compare the sites by"), {"FIELDS": ""}, ("DISSIMILARITY",)),
    Answer("matrix", tr("A ready matrix of differences between sites"), {"MATRIX": ""}, ("MATRIX_IS_SIMILARITY",)),
)
_COMPARED_WITH = tr("Compare the events with")
_OVER_AREA = Answer("area", tr("An even spread over the area"), {}, ("BOUNDARY",), ("CELL_SIZE", "CELL_SHAPE"))
_IN_AREAS = Answer(
    "areas",
    tr("Districts of my own, or their population"),
    {"AREAS": tr("Districts")},
    ("POPULATION",),
    ("AREA_BASELINE",),
)
_ALONG_LINES = Answer(
    "lines", tr("An even spread along streets or rivers"), {"NETWORK": ""}, ("TRAFFIC",), ("SNAP_DISTANCE", "CELL_SIZE")
)
_AMONG_CONTROLS = Answer(
    "controls",
    tr("Other events: controls, another crime or year"),
    {"CASE_FIELD": ""},
    ("CATEGORY",),
    ("CELL_SIZE", "CELL_SHAPE"),
)
_OWN_PAST = tr("Their own past: are events near in time also near in space?")
_PATTERN_BASELINES = (
    replace(_OVER_AREA, allows=()),
    replace(_ALONG_LINES, offers=(), allows=("SNAP_DISTANCE",)),
    replace(_IN_AREAS, allows=()),
    replace(_AMONG_CONTROLS, allows=("NETWORK", "SNAP_DISTANCE")),
    Answer("past", _OWN_PAST, {"TIME_FIELD": ""}, ("TIME_LAG",)),
)
_SCANNED = (
    _RATES,
    replace(_OVER_AREA, key="events", label=tr("Events, to compare with an even spread over the area")),
    replace(_ALONG_LINES, label=tr("Events along streets or rivers")),
    replace(_IN_AREAS, label=tr("Events, and districts with a population")),
    replace(_AMONG_CONTROLS, label=tr("Events, of which some are cases and the others controls")),
    Answer("past", tr("Events, each with a date"), {"TIME_FIELD": _DATE}, ("TIME_STEP", "RECENT"), ("START", "END")),
    Answer(
        "counts",
        tr("Counts, a row for each site and time"),
        {"TIME_FIELD": _DATE, "FIELD": _CASES},
        ("TIME_STEP", "RECENT"),
        ("START", "END"),
    ),
)
_PILOTS = (
    Answer("pilot", tr("A pilot survey"), {"INPUT": "", "FIELD": ""}, ("MASK", "VARIOGRAM")),
    Answer("model", tr("A variogram from elsewhere"), {"MASK": ""}, ("VARIOGRAM", "INPUT")),
)
_SIMULATED = (
    Answer("grid", tr("On a grid, as a raster"), {"EXTENT": ""}, allows=("CELL_SIZE", "CRS")),
    Answer("layer", tr("At the features of a layer"), {"INPUT": ""}),
)

_OPENINGS = {
    "explore": Opening(("INPUT",), (_VALUES, Answer("cases", _RATES.label, other_tool="hotspots"), _EVENTS)),
    "lisa": Opening(("INPUT",), (_VALUES, _RATES, _EVENTS)),
    "hotspots": Opening(("INPUT",), (_VALUES, _RATES, _EVENTS)),
    "incidenthotspots": Opening(
        ("INPUT", "COUNT_FIELD"), (_OVER_AREA, _ALONG_LINES, _IN_AREAS, _AMONG_CONTROLS), _COMPARED_WITH
    ),
    "ripley": Opening(("INPUT",), _PATTERN_BASELINES, _COMPARED_WITH),
    "scan": Opening(("INPUT",), _SCANNED),
    "emerginghotspots": Opening(("INPUT",), _OVER_TIME),
    "rasteremerginghotspots": Opening(("BANDS",), _STACKS),
    "synchrony": Opening(("INPUT", "LOG"), _SERIES),
    "mantel": Opening(("INPUT", "ID_FIELD", "LOG_DISTANCE"), _DIFFERENCES),
    "mantelcorrelogram": Opening(("INPUT", "ID_FIELD"), _DIFFERENCES),
    "regression": Opening(("INPUT", "FIELD", "PREDICTORS", "FAMILY", "EXPOSURE", "LOG", "MODEL")),
    "kriging": Opening(("INPUT", "FIELD", "LOG", "MASK")),
    "survey": Opening(("SPACINGS",), _PILOTS, tr("Plan from")),
    "simulate": Opening(("RANGE", "UNITS", "COUNT"), _SIMULATED, tr("Where to simulate"), needs=("RANGE",)),
    "weights": Opening(("INPUT", "NEIGHBORS", "K", "DISTANCE", "UNITS")),
}


def opening_of(tool: Tool) -> Opening:
    """Most tools ask for their data, and for whatever else is theirs alone and not advanced."""
    first = tuple(each.name for each in tool.settings if not each.is_advanced and not has_section(each))
    return _OPENINGS.get(tool.id, Opening(first))
