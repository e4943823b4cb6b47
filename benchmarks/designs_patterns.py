"""Ripley's K on patterns whose truth is known, under each baseline."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import event_maps as maps
import geopandas
import numpy as np
from designs import Design, print_rows
from maps import Random, layer_of
from scipy.spatial import cKDTree
from shapely.geometry import LineString, box
from spatial_autocorrelation import frames

SQUARE = geopandas.GeoDataFrame(geometry=[box(0, 0, 1000, 1000)])
COURTYARD = geopandas.GeoDataFrame(geometry=[box(0, 0, 1000, 1000).difference(box(200, 200, 800, 800))])
CORNERS = np.array([(x, y) for x in range(0, 1000, 125) for y in range(0, 1000, 125)])
CROSSINGS = np.arange(0, 1001, 200)
STREETS = geopandas.GeoDataFrame(
    geometry=[LineString([(a, b)[::turn] for b in CROSSINGS]) for a in CROSSINGS for turn in (1, -1)]
)
Run = Callable[[Random], Any]


def ripley(xy: Any, columns: Any = None, **settings: Any) -> Any:
    return frames.ripley(layer_of(xy, **(columns or {})), permutations=199, **settings).details


def in_square(draw: Run) -> Run:
    return lambda random: ripley(draw(random), boundary=SQUARE)


def courtyard(random: Random) -> Any:
    xy = maps.in_the_open(random, 300)
    return ripley(xy[np.abs(xy - 500).max(axis=1) > 300], boundary=COURTYARD)


def slope(random: Random, n: int = 300) -> Any:
    """The density rises evenly from none in the west."""
    return np.column_stack([1000 * np.sqrt(random.random(n)), random.uniform(0, 1000, n)])


def step(random: Random) -> Any:
    return np.vstack([maps.in_the_open(random, 100), maps.in_the_open(random, 200) * (0.4, 1)])


def clumps(random: Random) -> Any:
    return maps.in_clumps(random, 300, 10, 15)


def clumps_on_slope(random: Random) -> Any:
    return np.repeat(slope(random, 100), 4, axis=0) + random.normal(0, 10, (400, 2))


def thinned(xy: Any, gap: float) -> Any:
    return np.delete(xy, cKDTree(xy).query_pairs(gap, output_type="ndarray")[:, 1], axis=0)


def spaced(random: Random) -> Any:
    return thinned(maps.in_the_open(random, 200), 30)


def spaced_in_clumps(random: Random) -> Any:
    return thinned(maps.in_clumps(random, 900, 45, 40), 12)


def districts(where: str, extra: int = 0) -> Run:
    """300 events by population: anywhere in their district, in its village, or at its centre."""

    def run(random: Random) -> Any:
        people = random.lognormal(8, 0.8, len(CORNERS))
        areas = geopandas.GeoDataFrame({"people": people}, geometry=[box(*at, *(at + 125)) for at in CORNERS])
        offsets = {
            "anywhere": random.uniform(0, 125, (300, 2)),
            "village": random.normal(62, 10, (300, 2)),
            "centre": 62,
        }
        xy = CORNERS[random.choice(len(CORNERS), 300, p=people / people.sum())] + offsets[where]
        return ripley(np.vstack([xy, random.normal(690, 15, (extra, 2))]), areas=areas, population="people")

    return run


def cases(extra: int) -> Run:
    def run(random: Random) -> Any:
        xy = np.vstack([maps.with_patch(random, 600), random.normal(700, 10, (extra, 2))])
        return ripley(xy, {"ill": np.r_[random.random(600) < 0.15, [1] * extra]}, case_field="ill")

    return run


def dated(extra: int) -> Run:
    def run(random: Random) -> Any:
        xy = np.vstack([random.permutation(maps.with_patch(random, 400)), random.normal(700, 10, (extra, 2))])
        months = np.r_[np.ceil(24 * np.sqrt(random.random(400))), [9] * extra]
        return ripley(xy, {"period": months}, time_field="period")

    return run


def along_streets(extra: int, at_junctions: int = 0) -> Run:
    def run(random: Random) -> Any:
        xy = np.column_stack([random.choice(CROSSINGS, 150), random.uniform(0, 1000, 150)])
        xy[:at_junctions, 1] = 200 * np.round(xy[:at_junctions, 1] / 200)
        xy = np.where(random.random((150, 1)) < 0.5, xy, xy[:, ::-1])
        xy = np.vstack([xy, np.column_stack([np.full(extra, 400), random.uniform(480, 520, extra)])])
        return ripley(xy + random.normal(0, 0.1, xy.shape), network=STREETS)

    return run


def has_pattern(result: Any) -> bool:
    return result.verdict != "random"


def is_unqualified(result: Any) -> bool:
    has_rival = result.rival is not None and result.rival.explains_much
    return result.verdict == "clustered" and not has_rival and not result.pattern.overlooks_lines


def reaches(verdict: str, least: float, most: float) -> Callable[[Any], bool]:
    return lambda result: result.verdict == verdict and least <= result.reach <= most


def row(layout: str, run: Run, claim: str, holds: Callable[[Any], bool], is_true: bool = False) -> Design:
    return Design(layout, claim, is_true, 20 if is_true else 60, lambda random: holds(run(random)))


ANY = ("a pattern", has_pattern)
PLAIN = ("clustered, with no other cause named", is_unqualified)
BOTH = ("both clustered and regular", lambda result: result.verdict == "both")
DESIGNS = [
    row("150 at random", in_square(lambda random: maps.in_the_open(random, 150)), *ANY),
    row("30 at random, no boundary", lambda random: ripley(maps.in_the_open(random, 30)), *ANY),
    row("at random around a hole", courtyard, *ANY),
    row("repeated addresses", in_square(lambda random: maps.repeated(random, maps.in_the_open(random, 150))), *ANY),
    row("rounded to 50 m", in_square(lambda random: 50 * np.round(maps.in_the_open(random, 300) / 50)), *ANY),
    row("a slope of density", in_square(slope), *PLAIN),
    row("a step of density", in_square(step), *PLAIN),
    row("on streets, no network", lambda random: ripley(maps.on_streets(random, 400)), *PLAIN),
    row("clumps, sd 15 m", in_square(clumps), *BOTH),
    row("clumps, sd 15 m", in_square(clumps), *PLAIN, is_true=True),
    row("clumps, sd 15 m", in_square(clumps), "clustered to 30–75 m", reaches("clustered", 30, 75), is_true=True),
    row(
        "clumps on a slope, sd 10 m",
        in_square(clumps_on_slope),
        "clustered to 20–50 m",
        reaches("clustered", 20, 50),
        is_true=True,
    ),
    row("at least 30 m apart", in_square(spaced), "regular to 25–45 m", reaches("regular", 25, 45), is_true=True),
    row("12 m apart, in clumps", in_square(spaced_in_clumps), *BOTH, is_true=True),
    row("by population", districts("anywhere"), *ANY),
    row("by population, at the districts' centres", districts("centre"), *ANY),
    row("by population, in villages", districts("village"), *PLAIN),
    row("by population, and 30 more at one place", districts("anywhere", 30), *ANY, is_true=True),
    row("cases among controls", cases(0), *ANY),
    row("cases among controls, and 15 more at one place", cases(15), *ANY, is_true=True),
    row("a lasting patch, and growing records", dated(0), *ANY),
    row("the same, and an outbreak of 10", dated(10), *ANY, is_true=True),
    row("evenly along a network", along_streets(0), *ANY),
    row("along a network, 60% at junctions", along_streets(0, 90), *ANY),
    row("along a network, and 15 more on 40 m", along_streets(15), *ANY, is_true=True),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
