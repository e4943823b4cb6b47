"""Distance and direction classes."""

from __future__ import annotations

from ...algorithms import options
from ...algorithms.options import ClassRule
from ...translation import tr
from ..parameters import (
    TABLES,
    Parameter,
    advanced,
    choice,
    integer,
    layer_output,
    number,
    text,
)
from ..run import Run


def max_distance(default: str) -> Parameter:
    return number(
        "MAX_DISTANCE",
        tr("Largest distance (in the distance units)"),
        tr("Pairs farther apart are left out. If not set: {default}.", default=default),
    )


def classes(reach: str = tr("the largest distance between sites"), directions: bool = True) -> list[Parameter]:
    shown = [
        max_distance(tr("{reach}, or less if the classes are not set either and the pattern is fine", reach=reach)),
        integer(
            "CLASSES",
            tr("Number of distance classes"),
            tr("If not set, Sturges' rule on the number of pairs decides."),
            None,
            1,
        ),
    ]
    hidden = [
        text(
            "BREAKS",
            tr("Class limits"),
            tr("Such as 0, 100, 250.5. They override the number of classes and the largest distance."),
        ),
        choice(
            "BINNING", tr("Class widths"), tr("Classes with equal numbers of pairs have equal power."), options.Binning
        ),
    ]
    if directions:
        shown.append(
            text(
                "DIRECTIONS",
                tr("Directions (degrees from north)"),
                tr("Clockwise, such as 0, 45, 90, 135. Leave empty for all directions together."),
            )
        )
        hidden += [
            number(
                "ANGLE_TOLERANCE",
                tr("Angle tolerance (degrees)"),
                tr("A pair belongs to a direction if it lies within this angle to either side."),
                22.5,
                most=90,
            ),
            number(
                "BANDWIDTH",
                tr("Bandwidth (in the distance units)"),
                tr("If set, a pair must also lie within this distance of the direction's line."),
            ),
        ]
    return [*shown, *advanced(*hidden)]


def class_rule(run: Run) -> ClassRule:
    return ClassRule(
        run.numbers("BREAKS"),
        run.integer("CLASSES"),
        run.number("MAX_DISTANCE"),
        run.choice("BINNING", options.Binning),
        run.numbers("DIRECTIONS"),
        run.amount("ANGLE_TOLERANCE") if run.declares("ANGLE_TOLERANCE") else ClassRule.angle_tolerance,
        run.number("BANDWIDTH"),
    )


def class_table(columns: str) -> Parameter:
    return layer_output(
        "OUTPUT",
        tr("Table of classes"),
        tr("dist_from, dist_to, distance, pairs, direction, {columns}.", columns=columns),
        TABLES,
    )
