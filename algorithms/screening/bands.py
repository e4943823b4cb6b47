"""A raster's bands as candidates. Each is read on its own, so that it keeps its own gaps and none is held."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import limits
from ..arrays import Array, slices
from ..errors import AnalysisError
from ..grids.grid import Grid
from ..grids.stencil import Stencil, build_stencil
from ..indicators.global_indicators import moran
from ..inference.pvalues import TIE_TOLERANCE
from ..neighbors.network import island_warnings
from ..options import GLOBAL_PERMUTATIONS, NeighborRule, Significance
from ..progress import Progress
from .candidates import Candidate, Drawing, Obstacle, Roster, Untested, Variable

ReadBand = Callable[[Progress], Grid]
_DRAWING_SECONDS = 2.0  # a piece of work reads its band again, so it should not be short


@dataclass(frozen=True)
class _OneBand:
    """Implements ``Batch``."""

    candidates: tuple[Candidate]
    seconds_per_draw: float
    is_permutable: bool
    progress: Progress

    allows_threads = False  # a file has one reader at a time; the permutations have threads of their own

    def drawings(self, members: Array, draws: int) -> Iterator[Drawing]:
        for part in slices(draws, max(50, int(_DRAWING_SECONDS / self.seconds_per_draw))):
            yield partial(self._draw, members, part.stop - part.start)

    def _draw(self, members: Array, draws: int, rng: np.random.Generator) -> tuple[Array, Array]:
        significance = Significance(permutations=draws, seed=int(rng.integers(2**31)))
        result = moran(self.candidates[0].connect(self.progress), significance, self.progress)
        excess = result.null - result.statistic
        tolerance = TIE_TOLERANCE * max(abs(result.statistic), np.sqrt(result.variance))
        return members, np.array([[(excess >= -tolerance).sum()], [(excess <= tolerance).sum()]])


def band_roster(bands: Mapping[str, ReadBand], rule: NeighborRule, progress: Progress) -> Roster:
    """``bands`` has, by name, what reads each."""
    roster = Roster()
    for (name, read), part in zip(bands.items(), progress.split_evenly(len(bands))):
        reading, measuring = part.split(1, 2)
        variable = Variable(name, None, 0)
        try:
            grid = read(reading)
            variable = Variable(name, None, grid.n)
            if grid.moments[0].is_constant:
                roster.untested.append(Untested(variable, Obstacle.CONSTANT))
                continue
            stencil = build_stencil(grid, rule, part.check_only)
            result = moran(stencil, Significance(permutations=0), measuring)
        except AnalysisError as error:
            roster.untested.append(Untested(variable, Obstacle.OTHER, str(error)))
            continue
        candidate = Candidate(variable, result.statistic, result.variance, partial(_connect, read, rule))
        roster.batches.append(_batch_of(candidate, stencil, part.check_only))
        roster.neighbors.append(stencil.description)
        roster.distances.append(grid.ruler.description)
        roster.remarks += [(name, warning) for warning in (*grid.warnings, *stencil.warnings)]
        roster.remarks += [(name, warning) for warning in island_warnings(result.islands)]
    return roster


def _connect(read: ReadBand, rule: NeighborRule, progress: Progress) -> Stencil:
    return build_stencil(read(progress), rule, progress.check_only)


def _batch_of(candidate: Candidate, stencil: Stencil, progress: Progress) -> _OneBand:
    frame = stencil.data.frame
    seconds = max(stencil.seconds_per_permutation, limits.LEAST_PERMUTATION_SECONDS)
    fits = frame.height * frame.width <= limits.PERMUTED_CELLS
    return _OneBand((candidate,), seconds, fits and GLOBAL_PERMUTATIONS * seconds <= limits.PATIENT_SECONDS, progress)
