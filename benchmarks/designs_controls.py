"""Cases among controls who live in towns, alone or in households."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from designs import Design, print_rows
from maps import Random, layer_of
from shapely.geometry import Point
from spatial_autocorrelation import frames

CENTRE = (300, 300)
Draw = Callable[[Random], Any]


def homes(random: Random, n: int) -> Any:
    """Half are in a town, a quarter in a village, and the rest in the country."""
    town = random.normal(CENTRE, 40, (n // 2, 2))
    village = random.normal(750, 15, (n // 4, 2))
    return np.vstack([town, village, random.uniform(0, 1000, (n - len(town) - len(village), 2))])


def people(n: int, risk: float, times: float = 1.0) -> Draw:
    """The risk is so many ``times`` as high within 20 m of the town's centre, where 6% live."""

    def draw(random: Random) -> Any:
        xy = homes(random, n)
        risks = risk * np.where(np.hypot(*(xy - CENTRE).T) < 20, times, 1)
        return layer_of(xy, ill=random.random(n) < risks, year=random.integers(2015, 2021, n))

    return draw


def households(sharing: float) -> Draw:
    """Each member has the household's label with this chance, and else one of their own."""

    def draw(random: Random) -> Any:
        home = np.repeat(np.arange(600), random.geometric(0.4, 600))
        is_shared = random.random(len(home)) < sharing
        ill = np.where(is_shared, (random.random(600) < 0.15)[home], random.random(len(home)) < 0.15)
        return layer_of(homes(random, 600)[home], ill=ill, year=random.integers(2015, 2021, 600)[home])

    return draw


def epidemic(random: Random) -> Any:
    """The odds grow fivefold everywhere, and are always four times as high in the town's centre."""
    xy = homes(random, 6000)
    year = random.integers(6, size=6000)
    odds = 0.1 * 5 ** (year / 5) * np.where(np.hypot(*(xy - CENTRE).T) < 20, 4, 1)
    return layer_of(xy, ill=random.random(6000) < odds / (1 + odds), year=2015 + year)


def outbreak(random: Random) -> Any:
    xy = np.vstack([homes(random, 3000), random.normal((600, 300), 15, (20, 2))])
    ill = np.r_[random.random(3000) < 0.15, [True] * 20]
    return layer_of(xy, ill=ill, year=np.r_[random.integers(2015, 2021, 3000), [2020] * 20])


def surges(layout: str, draw: Draw, is_true: bool) -> Design:
    def claims(random: Random) -> bool:
        return bool(frames.emerginghotspots(draw(random), time_field="year", case_field="ill").surges)

    return Design(layout, "there is a surge", is_true, 20 if is_true else 40, claims)


def repeat_victims(random: Random) -> Any:
    is_case = random.random(900) < 0.2
    home = np.repeat(np.arange(900), np.where(is_case, random.geometric(0.4, 900), 1))
    return layer_of(homes(random, 900)[home], ill=is_case[home])


def any_spot(layout: str, draw: Draw) -> Design:
    def claims(random: Random) -> bool:
        return bool(frames.incidenthotspots(draw(random), case_field="ill").attrs["values"]["significant"])

    return Design(layout, "there is a spot", False, 100, claims)


def hot_centre(layout: str, draw: Draw) -> Design:
    def claims(random: Random) -> bool:
        cells = frames.incidenthotspots(draw(random), case_field="ill")
        return bool((cells["gi_bin"][cells.distance(Point(CENTRE)) < 20] > 1).any())

    return Design(layout, "it is hot", True, 20, claims)


def over_time(layout: str, draw: Draw, is_true: bool = False) -> Design:
    def claims(random: Random) -> bool:
        found = frames.emerginghotspots(draw(random), time_field="year", case_field="ill")
        return bool(found.significant or (found.surges and not is_true))

    claim = "there is a pattern" if is_true else "there is a pattern or a surge"
    return Design(f"{layout}, over six years", claim, is_true, 20 if is_true else 40, claims)


DESIGNS = [
    any_spot("1,000 people in towns, 15% of them cases", people(1000, 0.15)),
    any_spot("3,000 people, 2% of them cases", people(3000, 0.02)),
    any_spot("600 households of independent members", households(0)),
    any_spot("600 households that partly share a label", households(0.6)),
    any_spot("600 households that share a label", households(1)),
    any_spot("cases that repeat at addresses, and controls that don't", repeat_victims),
    hot_centre("1,000 people, with three times the risk in the town's centre", people(1000, 0.15, 3)),
    hot_centre("3,000 people, 2% of them cases, with five times the risk there", people(3000, 0.02, 5)),
    over_time("3,000 people", people(3000, 0.15)),
    over_time("600 households that share a label", households(1)),
    over_time("6,000 people, with three times the risk in the centre", people(6000, 0.15, 3), is_true=True),
    surges("a lasting spot, while cases grow everywhere", epidemic, False),
    surges("3,000 people, and 20 more cases in the country in the last year", outbreak, True),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
