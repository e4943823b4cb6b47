"""Settings for variogram models, and for the grids that they fill."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.options import FitWeights, ModelRule, Shape
from ...translation import tr
from .settings import Kind, Setting, advanced, choice, number

FIT_WEIGHTS = choice(
    "FIT_WEIGHTS", tr("Weights of the fit"), tr("Both favour short distances and classes with many pairs."), FitWeights
)
CELL_SIZE = number(
    "CELL_SIZE",
    tr("Cell size (in the distance units)"),
    tr("If not set: 200 cells along the longer side. In longitude and latitude, it is a cell's height."),
)


def model_shape(about: str, default: Shape = Shape.BEST_FIT) -> Setting:
    return choice("MODEL", tr("Variogram model"), about, Shape, default)


def second_model() -> Setting:
    about = tr("Adds a second structure to the model, for patterns at two scales.")
    second = choice("SECOND_MODEL", tr("Second model, added to the first"), about, list(Shape)[: Shape.NUGGET])
    return replace(second, option_labels=(tr("None"), *second.option_labels[1:]))


def model_values(nugget: float | None = None, partial_sill: float | None = None, note: str = "") -> list[Setting]:
    values = [
        number("NUGGET", tr("Nugget"), tr("The semivariance between two sites next to each other."), nugget),
        number("PARTIAL_SILL", tr("Partial sill"), tr("The rise from the nugget to the sill."), partial_sill),
        number("RANGE", tr("Range (in the distance units)"), tr("The practical range, along the anisotropy axis.")),
    ]
    return [replace(value, about=f"{value.about} {note}".strip()) for value in values]


def anisotropy() -> list[Setting]:
    about_ratio = tr("The range along the axis over the range across it. 1 is the same in all directions.")
    about_axis = tr("The direction of the longest range, clockwise.")
    return advanced(
        number("ANISOTROPY_RATIO", tr("Anisotropy ratio"), about_ratio, ModelRule.anisotropy_ratio, least=1),
        number(
            "ANISOTROPY_AXIS",
            tr("Anisotropy axis (degrees from north)"),
            about_axis,
            ModelRule.anisotropy_axis,
            most=360,
        ),
    )


def extent(about: str) -> Setting:
    return Setting("EXTENT", tr("Extent"), about, Kind.EXTENT)
