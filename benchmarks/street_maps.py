"""A grid of streets, and events on it as they are really recorded."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import geopandas
import numpy as np
from maps import Random
from scipy.spatial import cKDTree
from shapely.geometry import LineString


@dataclass(frozen=True)
class Town:
    """``blocks`` is (streets, 2 ends, 2), each from one junction to the next."""

    blocks: Any

    @classmethod
    def drawn(cls, random: Random, side: int = 9) -> Town:
        """Blocks of 40 to 200 m. One in seven is missing, so junctions have three arms or four."""
        x, y = np.cumsum(random.uniform(40, 200, (2, side)), axis=1)
        nodes = np.stack(np.meshgrid(x, y), axis=-1)
        across = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=2).reshape(-1, 2, 2)
        down = np.stack([nodes[:-1], nodes[1:]], axis=2).reshape(-1, 2, 2)
        blocks = np.concatenate([across, down])
        return cls(blocks[random.random(len(blocks)) > 1 / 7])

    def layer(self, **columns: Any) -> Any:
        return geopandas.GeoDataFrame(columns, geometry=[LineString(block) for block in self.blocks])

    def junctions(self) -> tuple[Any, Any]:
        """Their positions and their numbers of arms."""
        nodes, arms = np.unique(self.blocks.reshape(-1, 2), axis=0, return_counts=True)
        return nodes[arms > 2], arms[arms > 2]

    def spread(self, random: Random, n: int, traffic: Any = 1.0) -> Any:
        spans = self.blocks[:, 1] - self.blocks[:, 0]
        exposure = np.hypot(*spans.T) * traffic
        chosen = random.choice(len(spans), n, p=exposure / exposure.sum())
        return self.blocks[chosen, 0] + random.random((n, 1)) * spans[chosen]

    def geocoded(self, random: Random, n: int, share: float) -> Any:
        """Evenly spread, and then a share of them moved to the nearest junction."""
        xy = self.spread(random, n)
        junctions = self.junctions()[0]
        return np.where(random.random((n, 1)) < share, junctions[cKDTree(junctions).query(xy)[1]], xy)

    def crashes(self, random: Random, n: int, scatter: float, by_arms: bool = False) -> Any:
        """Half are evenly spread, and half lie around the junctions."""
        junctions, arms = self.junctions()
        draws = arms - 2 if by_arms else np.ones(len(arms))
        around = random.normal(junctions[random.choice(len(arms), n // 2, p=draws / draws.sum())], scatter)
        return np.vstack([self.spread(random, n - n // 2), around])
