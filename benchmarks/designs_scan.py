"""The scan statistic with each of its baselines. Each run draws 199 maps."""

from __future__ import annotations

from functools import partial
from typing import Any

import event_maps
import geopandas
import numpy as np
from designs import Design, print_rows
from designs_cases import LEVEL, RARE, districts
from maps import SIDE, Random, layer_of
from shapely.geometry import LineString, box
from spatial_autocorrelation import frames

scan = partial(frames.scan, permutations=199)
SQUARE = geopandas.GeoDataFrame(geometry=[box(0, 0, SIDE, SIDE)])
STREETS = np.arange(0, SIDE + 1, 125)


def any_cluster(random: Random, **layout: Any) -> bool:
    return scan(districts(random, **layout), "cases", "people").p_value <= LEVEL


def patch(random: Random, **layout: Any) -> bool:
    return scan(districts(random, **layout), "cases", "people").p_patch <= LEVEL


def stated(random: Random, **layout: Any) -> bool:
    """Whether the finding opens by saying that there is a cluster."""
    return any(each.is_patch for each in scan(districts(random, **layout), "cases", "people").clusters)


def in_area(random: Random, share: float = 0, stack: int = 0) -> bool:
    xy = event_maps.stacked(event_maps.repeated(random, event_maps.with_patch(random, 300, share)), stack)
    return scan(layer_of(xy), boundary=SQUARE).p_value <= LEVEL


def on_streets(random: Random, extra: int = 0) -> bool:
    """A third of the events are moved to the nearest junction, as a geocoder does."""
    lines = [LineString([(at, each)[::turn] for each in STREETS]) for at in STREETS for turn in (1, -1)]
    along = random.uniform(0, SIDE, 600)
    along[:200] = np.round(along[:200] / 125) * 125
    xy = np.column_stack([random.choice(STREETS, 600), along])
    xy[::2] = xy[::2, ::-1]
    xy = np.vstack([xy, np.column_stack([np.full(extra, 500), random.uniform(420, 450, extra)])])
    return scan(layer_of(xy), network=geopandas.GeoDataFrame(geometry=lines)).p_value <= LEVEL


def among_controls(random: Random, extra: int = 0, household: int = 1) -> bool:
    """A cluster that a warning puts in doubt does not count."""
    xy = np.repeat(event_maps.with_patch(random, 600 // household), household, axis=0)
    ill = np.repeat(random.random(600 // household) < 0.15, household)
    layer = layer_of(np.vstack([xy, random.normal(700, 20, (extra, 2))]), ill=np.append(ill, [True] * extra) * 1)
    result = scan(layer, case_field="ill")
    return result.p_value <= LEVEL and not result.is_bunched


def in_time(random: Random, extra: int = 0, records: int = 1, **settings: Any) -> bool:
    """Two years with a season, growth and a lasting spot. An outbreak falls in the last month."""
    shares = (2 + np.sin(np.arange(24) * np.pi / 6)) * np.linspace(1, 2, 24)
    months = np.append(random.choice(24, 300, p=shares / shares.sum()), [23] * extra)
    xy = np.vstack([event_maps.with_patch(random, 300), random.normal(700, 20, (extra, 2))])
    copies = random.integers(1, records + 1, len(xy))
    result = scan(
        layer_of(np.repeat(xy, copies, axis=0), month=np.repeat(months, copies)), time_field="month", **settings
    )
    return result.p_value <= LEVEL and not result.is_bunched


_VARYING = "districts, risks differ at random by 20%"
_DOUBLED = "the same, and 12 have twice the risk"
_UNWARNED = "a cluster, with no warning"
DESIGNS = [
    Design("districts, one risk", "a cluster", False, 100, any_cluster),
    Design("districts, one risk, rare cases", "a cluster", False, 100, partial(any_cluster, rate=RARE)),
    Design(_VARYING, "a cluster, by `P_VALUE`", False, 40, partial(any_cluster, spread=0.2)),
    Design(_VARYING, "a patch, by `P_PATCH`", False, 100, partial(patch, spread=0.2)),
    Design(_VARYING, "a cluster, by the finding", False, 100, partial(stated, spread=0.2)),
    Design(_DOUBLED, "a cluster, by the finding", True, 20, partial(stated, spread=0.2, patch=2)),
    Design("districts, risks differ by 10%", "a cluster, by the finding", False, 100, partial(stated, spread=0.1)),
    Design("districts, risks differ by 50%", "a cluster, by the finding", False, 100, partial(stated, spread=0.5)),
    Design("one district with three times the risk", "a patch, by `P_PATCH`", False, 60, partial(patch, lone=3)),
    Design(
        "rare cases, 12 districts with three times the risk",
        "a cluster, by the finding",
        True,
        20,
        partial(stated, rate=RARE, patch=3),
    ),
    Design("repeated addresses, and a stack of 100", "a cluster", False, 100, partial(in_area, stack=100)),
    Design("the same, and 12% in a patch", "a cluster", True, 20, partial(in_area, share=0.12, stack=100)),
    Design("even along streets, a third moved to junctions", "a cluster", False, 60, on_streets),
    Design("the same, and 20 more on 30 m", "a cluster", True, 10, partial(on_streets, extra=20)),
    Design("cases that live where their controls do", "a cluster", False, 100, among_controls),
    Design("the same, in households of three", _UNWARNED, False, 40, partial(among_controls, household=3)),
    Design("the same, single, and 10 more cases at one place", _UNWARNED, True, 20, partial(among_controls, extra=10)),
    Design("a season, growth and a lasting spot", "a cluster in space and time", False, 60, in_time),
    Design("the same, with up to three records of an event", _UNWARNED, False, 40, partial(in_time, records=3)),
    Design("the same, single, with `RECENT`", "a cluster in space and time", False, 60, partial(in_time, recent=True)),
    Design(
        "the same, and 10 more events in the last month", _UNWARNED, True, 20, partial(in_time, extra=10, recent=True)
    ),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
