"""Who is a neighbor, and with what weight."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterFile

from ...algorithms import options
from ...algorithms.options import NeighborRule
from ...translation import tr
from ..parameters import (
    Parameter,
    advanced,
    choice,
    flag,
    integer,
    number,
    with_help,
)
from ..run import Run
from .variables import id_field, measuring


def neighbors(on_raster: bool = False, row_standardize: bool | None = True) -> list[Parameter]:
    """With ``row_standardize`` None, only who is a neighbor matters, and the weighting is not offered."""
    about = tr(
        "Automatic is queen for polygons and rasters and the nearest for points and lines, unless you give a distance "
        "or a file."
    )
    if on_raster:
        about = tr(
            "Automatic is queen, or a band if you give a distance. Rasters take queen, rook, bishop or a distance band."
        )
    kinds = [kind for kind in options.Neighbors if kind <= options.Neighbors.BAND or not on_raster]
    shown = [
        choice("NEIGHBORS", tr("Neighbors"), about, kinds),
        number(
            "DISTANCE",
            tr("Distance band (in the distance units)"),
            tr("Sites up to this far apart are neighbors. If not set, a band is the shortest that leaves no island."),
        ),
    ]
    hidden = []
    if not on_raster:
        file = QgsProcessingParameterFile(
            "WEIGHTS_FILE",
            tr("Weights file"),
            optional=True,
            fileFilter="GAL, GWT, KWT, SWM (*.gal *.gwt *.kwt *.swm *.GAL *.GWT *.KWT *.SWM)",
        )
        shown.insert(
            1,
            integer(
                "K",
                tr("Number of nearest neighbors"),
                tr("Used for nearest neighbors. All that tie with the last are kept."),
                8,
                1,
            ),
        )
        hidden = [
            number(
                "TOLERANCE",
                tr("Border tolerance (in the distance units)"),
                tr("Borders this close count as shared. If not set: 1 cm, or less for tiny polygons."),
            ),
            with_help(file, tr("A GAL, GWT or KWT file from GeoDa, R or PySAL, or an SWM file from ArcGIS.")),
            id_field(tr("The field whose values name the features in a weights file. Without it, row numbers do.")),
            choice(
                "FILE_VALUES",
                tr("The values in the weights file are"),
                tr("GeoDa's GWT files hold distances, which must not be used as weights."),
                options.FileValues,
            ),
        ]
    if row_standardize is not None:
        hidden[:0] = [
            choice("DECAY", tr("Distance decay"), tr("Gives nearer neighbors more weight."), options.Decay),
            flag(
                "ROW_STANDARDIZE",
                tr("Row-standardise the weights"),
                tr("Each site's weights then sum to 1, so all sites count equally."),
                row_standardize,
            ),
        ]
    return [*shown, *advanced(*hidden)]


def neighborhood(on_raster: bool = False, row_standardize: bool = True) -> list[Parameter]:
    return [*neighbors(on_raster, row_standardize), *measuring(on_raster, units_matter=True)]


def neighbor_rule(run: Run) -> NeighborRule:
    return NeighborRule(
        run.choice("NEIGHBORS", options.Neighbors),
        run.integer("K") or NeighborRule.k,
        run.number("DISTANCE"),
        run.number("TOLERANCE"),
        run.choice("DECAY", options.Decay),
        run.flag("ROW_STANDARDIZE"),
        run.text("WEIGHTS_FILE"),
        run.text("ID_FIELD"),
        run.choice("FILE_VALUES", options.FileValues),
    )
