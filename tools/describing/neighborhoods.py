"""Settings for who is a neighbor, and with what weight."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from ...algorithms.neighbors.kinds import CONTIGUITY, STEPWISE, resolve_kind
from ...algorithms.options import Decay, FileValues, NeighborRule, Neighbors
from ...translation import tr
from .settings import Kind, Setting, advanced, choice, flag, for_rasters, for_vectors, integer, number, only_if
from .variables import id_field, measuring


@cache
def neighbors() -> list[Setting]:
    on_vectors = tr(
        "Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give a file, a "
        "distance, or another number of nearest than 8."
    )
    on_rasters = tr(
        "Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a distance band."
    )
    about_k = tr("Used for nearest neighbors. All that tie with the last are kept.")
    about_band = tr(
        "Sites up to this far apart are neighbors. If not set, a band is the shortest that leaves no island."
    )
    about_order = tr("2 adds the neighbors' neighbors, and so on. For shared borders and triangulations.")
    tolerance = number(
        "TOLERANCE",
        tr("Border tolerance (in the distance units)"),
        tr("Borders this close count as shared. If not set: 1 cm, or less for tiny polygons."),
    )
    file = Setting(
        "WEIGHTS_FILE",
        tr("Weights file"),
        tr("A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS."),
        Kind.FILE,
        file_filter="GAL, GWT, KWT, SWM (*.gal *.gwt *.kwt *.swm *.GAL *.GWT *.KWT *.SWM)",
    )
    file_values = choice(
        "FILE_VALUES",
        tr("The values in the weights file are"),
        tr("GeoDa's GWT files hold distances, which must not be used as weights."),
        FileValues,
    )
    k = integer("K", tr("Number of nearest neighbors"), about_k, NeighborRule.k, least=1)
    distance = number("DISTANCE", tr("Distance band (in the distance units)"), about_band)
    order = integer("ORDER", tr("Order of contiguity"), about_order, NeighborRule.order, least=1, most=1000)
    of_cells = choice("NEIGHBORS", tr("Neighbors"), on_rasters, list(Neighbors)[: Neighbors.BAND + 1])
    return [
        *for_vectors(
            choice("NEIGHBORS", tr("Neighbors"), on_vectors, Neighbors),
            _shown_for(k, Neighbors.NEAREST),
        ),
        *for_rasters(replace(of_cells, withheld=(Neighbors.NEAREST,))),  # listed only to keep the numbers
        _shown_for(distance, Neighbors.AUTOMATIC, Neighbors.BAND),
        *advanced(_shown_for(order, *STEPWISE)),
        *for_vectors(
            *advanced(
                _shown_for(tolerance, *CONTIGUITY),
                _shown_for(file, Neighbors.AUTOMATIC, Neighbors.FILE),
                id_field(tr("The field whose values name the features in a weights file. Without it, row numbers do.")),
                *only_if(lambda values: values["WEIGHTS_FILE"], tr("no weights file is given"), file_values),
            )
        ),
    ]


def _shown_for(setting: Setting, *kinds: Neighbors) -> Setting:
    def shown(values: Mapping[str, Any], areas: bool) -> bool:
        given = {"k": values.get("K", NeighborRule.k), "weights_file": values.get("WEIGHTS_FILE")}
        rule = NeighborRule(values["NEIGHBORS"], distance=values["DISTANCE"], **given)
        return rule.kind in kinds or resolve_kind(rule, areas) in kinds

    return replace(setting, shown=shown)


@cache
def neighborhood(row_standardize: bool = True, scale_matters: bool = True) -> list[Setting]:
    """Neighbors with their weights. Some statistics divide by each site's weights, so their scale does not matter."""
    standardize = flag(
        "ROW_STANDARDIZE",
        tr("Row-standardise the weights"),
        tr("Each site's weights then sum to 1, so all sites count equally."),
        row_standardize,
    )
    about_decay = tr(
        "Gives nearer neighbors more weight. A kernel's bandwidth is the band, the distance to the last of the nearest "
        "neighbors, or else 1.5 times a site's longest link."
    )
    weighting = advanced(
        choice("DECAY", tr("Distance decay"), about_decay, Decay),
        *only_if(lambda _: scale_matters, tr("this statistic is the same either way"), standardize),
    )
    return [*neighbors(), *weighting, *measuring(units_matter=True)]
