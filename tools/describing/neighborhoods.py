"""Settings for who is a neighbor, and with what weight."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from ...algorithms.neighbors.kinds import CONTIGUITY, STEPWISE, resolve_kind
from ...algorithms.options import Decay, FileValues, NeighborRule, Neighbors
from ...translation import tr
from .own_distances import distance_sources
from .settings import (
    Role,
    Setting,
    SettingValues,
    advanced,
    choice,
    file,
    flag,
    for_rasters,
    for_vectors,
    integer,
    number,
    only_if,
)
from .variables import ID_FIELD, measuring

_ABOUT_NEIGHBORS = tr(
    "Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give a file, a "
    "distance, or another number of nearest than 8."
)
NEIGHBORS = replace(choice("NEIGHBORS", tr("Neighbors"), _ABOUT_NEIGHBORS, Neighbors), role=Role.NEIGHBORS)
K = integer(
    "K",
    tr("Number of nearest neighbors"),
    tr("Used for nearest neighbors. All that tie with the last are kept."),
    NeighborRule.k,
    least=1,
)
DISTANCE = number(
    "DISTANCE",
    tr("Distance band (in the distance units)"),
    tr("Sites up to this far apart are neighbors. If not set, a band is the shortest that leaves no island."),
)
ORDER = integer(
    "ORDER",
    tr("Order of contiguity"),
    tr("2 adds the neighbors' neighbors, and so on. For shared borders and triangulations."),
    NeighborRule.order,
    least=1,
    most=1000,
)
TOLERANCE = number(
    "TOLERANCE",
    tr("Border tolerance (in the distance units)"),
    tr("Borders this close count as shared. If not set: 1 cm, or less for tiny polygons."),
)
WEIGHTS_FILE = file(
    "WEIGHTS_FILE",
    tr("Weights file"),
    tr("A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS."),
    "GAL, GWT, KWT, SWM (*.gal *.gwt *.kwt *.swm *.GAL *.GWT *.KWT *.SWM)",
)
FILE_VALUES = choice(
    "FILE_VALUES",
    tr("The values in the weights file are"),
    tr("GeoDa's GWT files hold distances, which must not be used as weights."),
    FileValues,
)
DECAY = choice(
    "DECAY",
    tr("Distance decay"),
    tr(
        "Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the last of the nearest "
        "neighbors, or else 1.5 times a site's longest link."
    ),
    Decay,
)
ROW_STANDARDIZE = flag(
    "ROW_STANDARDIZE",
    tr("Row-standardise the weights"),
    tr("Each site's weights then sum to 1, so all sites count equally."),
    NeighborRule.row_standardize,
)


def neighbor_rule_of(values: SettingValues) -> NeighborRule:
    return NeighborRule(
        kind=values[NEIGHBORS],
        k=values.get(K),
        distance=values[DISTANCE],
        order=values[ORDER],
        tolerance=values.get(TOLERANCE),
        weights_file=values.get(WEIGHTS_FILE),
        id_field=values.get(ID_FIELD),
        file_values=values.get(FILE_VALUES),
        decay=values.get(DECAY),
        row_standardize=values.get(ROW_STANDARDIZE),
    )


@cache
def neighbors() -> list[Setting]:
    return [
        *for_vectors(NEIGHBORS, _shown_for(K, Neighbors.NEAREST)),
        *for_rasters(_neighbors_of_cells()),
        _shown_for(DISTANCE, Neighbors.AUTOMATIC, Neighbors.BAND),
        *advanced(_shown_for(ORDER, *STEPWISE)),
        *for_vectors(*advanced(_shown_for(TOLERANCE, *CONTIGUITY), *_from_a_file())),
    ]


@cache
def neighborhood(row_standardize: bool = True, scale_matters: bool = True) -> list[Setting]:
    """Neighbors with their weights. Some statistics divide by each site's weights, so their scale does not matter."""
    standardize = replace(ROW_STANDARDIZE, default=row_standardize)
    weighting = [DECAY, *only_if(lambda _: scale_matters, tr("this statistic is the same either way"), standardize)]
    return [*neighbors(), *advanced(*weighting, *distance_sources()), *measuring(units_matter=True)]


def unweighted_neighborhood() -> list[Setting]:
    """Exact p-values of counts need every neighbor to weigh the same, so there is no decay to choose."""
    return [*(each for each in neighbors() if each.name != FILE_VALUES.name), *measuring(units_matter=True)]


def _neighbors_of_cells() -> Setting:
    about = tr(
        "Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a distance band."
    )
    of_cells = choice(NEIGHBORS.name, NEIGHBORS.label, about, list(Neighbors)[: Neighbors.BAND + 1])
    return replace(of_cells, withheld=(Neighbors.NEAREST,))  # listed only to keep the numbers


def _from_a_file() -> list[Setting]:
    about_ids = tr(
        "The field that names the features in a distance matrix or a weights file. In a file, row numbers may do."
    )
    return [
        _shown_for(WEIGHTS_FILE, Neighbors.AUTOMATIC, Neighbors.FILE),
        ID_FIELD.worded(about=about_ids),
        *only_if(lambda values: values[WEIGHTS_FILE], tr("no weights file is given"), FILE_VALUES),
    ]


def _shown_for(setting: Setting, *kinds: Neighbors) -> Setting:
    def shown(values: SettingValues, areas: bool) -> bool:
        rule = neighbor_rule_of(values)
        return rule.kind in kinds or resolve_kind(rule, areas) in kinds

    return replace(setting, shown=shown)
