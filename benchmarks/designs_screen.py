"""How often a screening of many fields finds a pattern that is not there, and finds those that are."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from designs import Design, print_rows
from maps import Random, fields, layer_of, plots, scatter
from spatial_autocorrelation import frames

SITES = 300
SOME = "some field has a pattern"


def screened(xy: Any, values: Any, **settings: Any) -> Any:
    layer = layer_of(xy, **{f"f{number}": field for number, field in enumerate(values)})
    return frames.screen(layer, described=0, progress=False, **settings)


def rare_counts(random: Random, **settings: Any) -> int:
    return screened(scatter(random, SITES), random.poisson(0.05, (200, SITES)), **settings).significant


def skewed_in_plots(random: Random) -> int:
    return screened(plots(random, SITES), np.exp(2 * random.normal(size=(200, SITES)))).significant


def with_gaps(random: Random) -> int:
    values = random.poisson(0.3, (30, SITES)).astype(float)
    values[random.uniform(size=values.shape) < 0.3] = np.nan
    return screened(scatter(random, SITES), values).significant


def groups_with_own_means(random: Random) -> int:
    xy = scatter(random, 600)
    regions = (xy // 200) @ [1, 5]
    layer = layer_of(xy, value=regions + random.normal(size=600), region=regions)
    return frames.screen(layer, ["value"], "region", described=0, progress=False).significant


def finds_three(random: Random, count: int, are_counts: bool) -> bool:
    xy = scatter(random, SITES)
    values = np.vstack([fields(random, xy, 300, 3, 0.2), random.normal(size=(count - 3, SITES))])
    table = screened(xy, random.poisson(np.exp(values)) if are_counts else values).table
    return {"f0", "f1", "f2"} <= set(table["field"][table["padj"] <= 0.05])


DESIGNS = [
    Design("200 fields of rare counts", SOME, False, 100, rare_counts),
    Design("the same, with normal p-values", SOME, False, 40, partial(rare_counts, permutations=0)),
    Design("200 very skewed fields, in plots", SOME, False, 100, skewed_in_plots),
    Design("30 fields of counts, each with its own gaps", SOME, False, 60, with_gaps),
    Design("25 regions, each with its own mean", "some group has a pattern", False, 60, groups_with_own_means),
    Design("3 patchy fields among 1,000", "all 3 pass", True, 20, partial(finds_three, count=1000, are_counts=False)),
    Design("3 patchy counts among 200", "all 3 pass", True, 20, partial(finds_three, count=200, are_counts=True)),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
