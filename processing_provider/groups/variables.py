"""The layer, its variables and how it is measured."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterCrs

from ...algorithms import options
from ...translation import tr
from ..parameters import (
    POLYGONS,
    TABLES,
    Parameter,
    advanced,
    band,
    choice,
    field,
    flag,
    integer,
    raster,
    source,
    text,
    with_help,
)


def input_layer(on_raster: bool = False) -> Parameter:
    if on_raster:
        return raster(
            "INPUT",
            tr("Raster"),
            tr("Cells that are NoData, NaN or masked are left out. Band scale and offset are applied."),
        )
    about = tr(
        "Points, lines, polygons, or a table with coordinates. Features with no geometry or no value are left out."
    )
    return source("INPUT", tr("Layer"), about, TABLES)


def cleaning(on_raster: bool, merge_by_default: bool) -> list[Parameter]:
    codes = text(
        "MISSING_VALUES",
        tr("Missing-value codes"),
        tr("Numbers that stand for no data, such as -9999, -888. They are treated as NULL."),
    )
    about = tr("Repeated visits to a place become one site with their mean. Each row gets its site's result.")
    return advanced(
        codes, *[flag("MERGE", tr("Merge rows at one position"), about, merge_by_default)] * (not on_raster)
    )


def table_coordinates() -> list[Parameter]:
    about = tr("For a table with no geometry. If not set, a field with a usual name is taken.")
    crs = QgsProcessingParameterCrs("TABLE_CRS", tr("CRS of a table's coordinates"), optional=True)
    return advanced(
        field("X_FIELD", tr("X field (longitude, easting)"), about, optional=True),
        field("Y_FIELD", tr("Y field (latitude, northing)"), about, optional=True),
        with_help(crs, tr("If not set, the coordinates must be degrees, and are taken as WGS 84.")),
    )


def one_variable(on_raster: bool = False, label: str = tr("Field"), about: str = "") -> list[Parameter]:
    if on_raster:
        return [input_layer(True), band("BAND", tr("Band"), about or tr("The band to analyse."), 1)]
    return [
        input_layer(),
        field("FIELD", label, about or tr("The values to analyse. Numbers stored as text are accepted.")),
    ]


def two_variables(about_second: str) -> list[Parameter]:
    return [*one_variable(label=tr("First field")), field("FIELD2", tr("Second field"), about_second)]


def several_variables(on_raster: bool, about: str, optional: bool = False) -> list[Parameter]:
    if on_raster:
        return [
            input_layer(True),
            band("BANDS", tr("Bands"), tr("{about} Leave empty for all bands.", about=about), several=True),
        ]
    return [input_layer(), field("FIELDS", tr("Fields"), about, optional, several=True)]


def measuring(on_raster: bool = False, units_matter: bool = False) -> list[Parameter]:
    """``units_matter`` keeps the units in view, for tools whose results are distances."""
    units = choice(
        "UNITS",
        tr("Distance units"),
        tr("The units of every distance that you give or get, whatever the CRS's own."),
        options.Units,
    )
    about = tr(
        "Automatic is great-circle for longitude and latitude, or a projection that distorts lengths by over 1%; else "
        "planar."
    )
    mask = source(
        "MASK",
        tr("Mask polygons"),
        tr("Only cells whose centres lie in these polygons are used."),
        POLYGONS,
        optional=True,
    )
    rest = advanced(choice("METRIC", tr("How distances are measured"), about, options.Metric), *[mask] * on_raster)
    return [units, *rest] if units_matter else [*advanced(units), *rest]


def id_field(about: str) -> Parameter:
    return field("ID_FIELD", tr("Id field"), about, optional=True)


def detrending(default: int = 0) -> Parameter:
    about = tr("Analyses what is left after a polynomial trend surface of this degree. 0 removes nothing, 1 a plane.")
    return advanced(integer("TREND_DEGREE", tr("Remove a trend of degree"), about, default, most=6))[0]


def dissimilarity() -> list[Parameter]:
    about = tr(
        "How different two sites are. Bray-Curtis and Hellinger suit species counts; standardised Euclidean suits "
        "mixed units."
    )
    method = choice(
        "CORRELATION",
        tr("Correlation"),
        tr("Spearman uses ranks, so it needs no straight-line relation."),
        options.Correlation,
    )
    return [choice("DISSIMILARITY", tr("Dissimilarity"), about, options.Dissimilarity), *advanced(method)]


def ready_matrix() -> list[Parameter]:
    about = tr(
        "Used instead of the fields: a square or triangular table with ids in its first row and column, or three "
        "columns (id, id, value)."
    )
    return advanced(
        source("MATRIX", tr("Ready site-by-site matrix"), about, TABLES, optional=True),
        id_field(tr("The layer's field that holds the matrix's ids.")),
        flag(
            "MATRIX_IS_SIMILARITY",
            tr("The matrix holds similarities"),
            tr("Tick this if larger values mean more alike."),
        ),
    )


def sample_size(default: int) -> Parameter:
    about = tr("Every pair of cells is compared, so a raster with more valid cells than this is sampled at random.")
    return advanced(integer("SAMPLE_SIZE", tr("Most cells to use"), about, default, 4))[0]
