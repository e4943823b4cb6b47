"""Events along streets: evenly spread, geocoded to junctions, or gathered at all of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import event_maps
import numpy as np
from designs import Design, print_rows
from maps import Random, layer_of
from shapely.geometry import Point
from spatial_autocorrelation import frames
from street_maps import Town

Draw = Callable[[Town, Random], Any]


def any_spot(layout: str, draw: Draw) -> Design:
    def claims(random: Random) -> bool:
        town = Town.drawn(random)
        found = frames.incidenthotspots(layer_of(draw(town, random)), network=town.layer())
        return bool(found.attrs["values"]["significant"])

    return Design(layout, "there is a spot", False, 60, claims)


def bad_junction(layout: str, draw: Draw, extra: int, scatter: float) -> Design:
    def claims(random: Random) -> bool:
        town = Town.drawn(random)
        junction = random.choice(town.junctions()[0])
        xy = np.vstack([draw(town, random), random.normal(junction, scatter, (extra, 2))])
        found = frames.incidenthotspots(layer_of(xy), network=town.layer())
        return bool((found["gi_bin"][found.distance(Point(junction)) < 1] > 1).any())

    return Design(f"{layout}, and {extra} more at one junction", "it is hot", True, 20, claims)


def by_traffic(random: Random) -> bool:
    town = Town.drawn(random)
    cars = random.lognormal(7, 1, len(town.blocks))
    events = layer_of(town.spread(random, 1500, cars))
    found = frames.incidenthotspots(events, network=town.layer(cars=cars), traffic="cars")
    return bool(found.attrs["values"]["significant"])


def over_time(random: Random) -> bool:
    town = Town.drawn(random)
    events = layer_of(town.geocoded(random, 3000, 0.3), year=random.integers(2015, 2021, 3000))
    found = frames.emerginghotspots(events, time_field="year", network=town.layer())
    return bool(found.significant)


def geocoded(n: int, share: float) -> Draw:
    return lambda town, random: town.geocoded(random, n, share)


def crashes(n: int, scatter: float, by_arms: bool = False) -> Draw:
    return lambda town, random: town.crashes(random, n, scatter, by_arms)


DESIGNS = [
    any_spot(
        "1,500 events along streets, with errors of 5 m",
        lambda town, random: random.normal(town.spread(random, 1500), 5),
    ),
    any_spot("600 addresses that repeat", lambda town, random: event_maps.repeated(random, town.spread(random, 600))),
    Design("1,500 in proportion to `TRAFFIC`", "there is a spot", False, 60, by_traffic),
    *(any_spot(f"1,500, with {share:.0%} geocoded to junctions", geocoded(1500, share)) for share in (0.1, 0.3, 0.5)),
    any_spot("10,000, with 50% geocoded to junctions", geocoded(10_000, 0.5)),
    any_spot("1,500 crashes, half of them about 10 m from junctions", crashes(1500, 10)),
    any_spot("6,000 such crashes, twice as many at four arms as at three", crashes(6000, 10, by_arms=True)),
    Design("3,000 over six years, with 30% geocoded to junctions", "there is a pattern", False, 40, over_time),
    bad_junction("1,500 evenly spread", geocoded(1500, 0), 25, 0),
    bad_junction("1,500, with 30% geocoded to junctions", geocoded(1500, 0.3), 30, 0),
    bad_junction("1,500 crashes", crashes(1500, 10), 30, 10),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
