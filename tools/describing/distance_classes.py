"""Settings for distance and direction classes."""

from __future__ import annotations

from ...algorithms.options import Binning, ClassRule
from ...translation import tr
from .outputs import Form, Output
from .settings import Setting, advanced, choice, integer, number, numbers


def max_distance(default: str) -> Setting:
    about = tr("Pairs farther apart are left out. If not set: {default}.", default=default)
    return number("MAX_DISTANCE", tr("Largest distance (in the distance units)"), about)


def classes(reach: str = tr("the largest distance between sites")) -> list[Setting]:
    about_count = tr("If not set, Sturges' rule on the number of pairs decides.")
    about_breaks = tr("Such as 0, 100, 250.5. They override the number of classes and the largest distance.")
    return [
        max_distance(tr("{reach}, or less if the classes are not set either and the pattern is fine", reach=reach)),
        integer("CLASSES", tr("Number of distance classes"), about_count, least=1),
        *advanced(
            numbers("BREAKS", tr("Class limits"), about_breaks),
            choice("BINNING", tr("Class widths"), tr("Classes with equal numbers of pairs have equal power."), Binning),
        ),
    ]


def directions() -> list[Setting]:
    about = tr("Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together.")
    about_angle = tr("A pair belongs to a direction if it lies within this angle to either side.")
    about_width = tr("If set, a pair must also lie within this distance of the direction's line.")
    return [
        numbers("DIRECTIONS", tr("Directions (degrees from north)"), about),
        *advanced(
            number("ANGLE_TOLERANCE", tr("Angle tolerance (degrees)"), about_angle, ClassRule.angle_tolerance, most=90),
            number("BANDWIDTH", tr("Bandwidth (in the distance units)"), about_width),
        ),
    ]


def class_table(columns: str) -> Output:
    about = tr("dist_from, dist_to, distance, pairs, direction, {columns}.", columns=columns)
    return Output("OUTPUT", tr("Table of classes"), about, Form.TABLE)
