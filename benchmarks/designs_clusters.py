"""Are planted patches listed as such, and does stability tell them from clusters that chance made?"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from designs import Design, print_rows
from event_maps import in_the_open, with_patch
from maps import SIDE, Random, layer_of, plots, scatter
from spatial_autocorrelation import frames

SITES = 1000


def planted(random: Random, layout: Any, patches: int) -> Any:
    """Noise, with 30 sites raised by 3 standard deviations in each patch. The column ``patch`` numbers them."""
    xy = layout(random, SITES)
    patch = np.zeros(SITES, int)
    for number, centre in enumerate((0.25 * SIDE, 0.75 * SIDE)[:patches], 1):
        patch[np.argsort(np.hypot(*(xy - centre).T))[:30]] = number
    return layer_of(xy, v=random.normal(size=SITES) + 3 * (patch > 0), patch=patch)


def patches_lead(random: Random, layout: Any) -> bool:
    sites = frames.hotspots(planted(random, layout, 2), "v", progress=False)
    leading = sites[sites["cluster"].isin([1, 2])]
    return set(leading.groupby("cluster")["patch"].max()) == {1, 2}


def names_a_cluster(random: Random) -> bool:
    return "Cluster 1" in frames.hotspots(planted(random, scatter, 0), "v", progress=False).attrs["summary"]


def first_is_stable(random: Random, patches: int, **settings: Any) -> bool:
    layer = planted(random, scatter, patches)
    clusters = frames.hotspots(layer, "v", stability=True, clusters=True, progress=False, **settings)
    return bool((clusters["stability"][:1] == 1).any())


def first_of_events_is_stable(random: Random, layout: Any) -> bool:
    clusters = frames.incidenthotspots(layer_of(layout(random, 500)), stability=True, clusters=True, progress=False)
    return bool((clusters["stability"][:1] == 1).any())


LEAD = "clusters 1 and 2 are the two patches"
STABLE = "every choice finds cluster 1"
DESIGNS = [
    Design("two patches among scattered sites", LEAD, True, 20, partial(patches_lead, layout=scatter)),
    Design("two patches among plots of ten sites", LEAD, True, 20, partial(patches_lead, layout=plots)),
    Design("noise", "names a cluster", False, 60, names_a_cluster),
    Design("one patch", STABLE, True, 10, partial(first_is_stable, patches=1)),
    Design("noise, with no correction", STABLE, False, 20, partial(first_is_stable, patches=0, correction="none")),
    Design("events with a patch", STABLE, True, 10, partial(first_of_events_is_stable, layout=with_patch)),
    Design("events at random", STABLE, False, 40, partial(first_of_events_is_stable, layout=in_the_open)),
]

if __name__ == "__main__":
    print_rows(DESIGNS)
