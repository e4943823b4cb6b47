"""The screening itself: test every candidate, correct over all, rank, and describe the patterns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.sample import Sample
from ..errors import AnalysisError
from ..grids.grid import Grid
from ..indicators.local_analysis import analyse_locally
from ..indicators.local_indicators import LocalMoran
from ..inference.corrections import adjust, passes, require_unordered, resolution_warnings
from ..options import Correction, Significance
from ..progress import Progress, silent
from ..structure.reach import ReachCurve, reach_curve
from .candidates import Candidate, Obstacle, Roster, Untested, Variable
from .sequential import ManyTests, permutation_tests

SHOWN_PATTERNS = 6  # the strongest, whose values are kept for maps
DESCRIBED_SITES = 60_000  # patterns × sites that are described by default, since each takes a correlogram
_HIGH_HIGH = 1
_LOW_LOW = 2


@dataclass(frozen=True)
class Description:
    """What the correlogram and LISA find in one variable. Only the strongest patterns keep their ``data``."""

    curve: ReachCurve
    high: int
    low: int
    data: Sample | Grid | None


@dataclass(frozen=True)
class Screened:
    """One tested variable."""

    variable: Variable
    moran_i: float
    z: float
    p: float
    adjusted: float
    is_significant: bool
    is_alike: bool
    description: Description | None = None

    @property
    def rank_key(self) -> tuple[int, float]:
        """Sorts patterns of alike neighbors first, and in each kind the strongest."""
        return (0, -self.moran_i) if self.is_alike else (1, self.moran_i)

    @property
    def reach(self) -> float | None:
        return self.description.curve.reach if self.description else None


@dataclass(frozen=True)
class Screening:
    """``rows`` are in order of falling I, and ``tests`` in the order in which the variables were read."""

    rows: tuple[Screened, ...]
    untested: tuple[Untested, ...]
    tests: ManyTests
    significance: Significance
    warnings: tuple[str, ...]

    @property
    def significant(self) -> int:
        return sum(row.is_significant for row in self.rows)

    @property
    def alike(self) -> list[Screened]:
        """The patterns in which neighbors are alike, the strongest first."""
        return [row for row in self.rows if row.is_significant and row.is_alike]

    @property
    def unlike(self) -> list[Screened]:
        """Those in which neighbors differ, the strongest first."""
        return [row for row in reversed(self.rows) if row.is_significant and not row.is_alike]

    @property
    def shown(self) -> list[tuple[Screened, Description]]:
        """The patterns that kept their data."""
        patterns = [*self.alike, *self.unlike]
        return [(row, row.description) for row in patterns if row.description and row.description.data is not None]

    @property
    def passing_alone(self) -> int:
        """How many would be significant with no correction."""
        return int(passes(self.tests.p, self.significance.alpha).sum())

    def columns(self) -> dict[str, Array]:
        """The output table. Variables that have no test come last."""
        variables = [*(row.variable for row in self.rows), *(each.variable for each in self.untested)]

        def numbers(values: Sequence[float | None]) -> Array:
            return np.array([*values, *[None] * len(self.untested)], float)

        def counts(values: Sequence[int | None]) -> Array:
            known = numbers(values)
            return np.ma.masked_array(np.nan_to_num(known).astype(np.int64), np.isnan(known))

        return {
            "field": np.array([variable.field for variable in variables], object),
            "group": np.array([variable.group for variable in variables], object),
            "n": np.array([variable.n for variable in variables], np.int64),
            "moran_i": numbers([row.moran_i for row in self.rows]),
            "z": numbers([row.z for row in self.rows]),
            "p": numbers([row.p for row in self.rows]),
            "padj": numbers([row.adjusted for row in self.rows]),
            "reach": numbers([row.reach for row in self.rows]),
            "high": counts([row.description.high if row.description else None for row in self.rows]),
            "low": counts([row.description.low if row.description else None for row in self.rows]),
        }


def screen(
    roster: Roster,
    significance: Significance = Significance(correction=Correction.FDR),
    described: int | None = None,
    progress: Progress = silent,
) -> Screening:
    """Moran's I of every candidate, tested by permutation and corrected over all of them.

    The ``described`` strongest patterns also get their reach and their LISA clusters, as those tools give them
    by default. None describes as many as take little time.
    """
    require_unordered(significance.correction)
    candidates = roster.candidates
    if not candidates:
        raise _nothing_to_test(roster.untested)
    testing, describing = progress.split(1, 1)
    tests = permutation_tests(roster.batches, significance, testing)
    adjusted = adjust(tests.p, significance.correction)
    passed = passes(adjusted, significance.alpha)
    rows = [
        Screened(
            variable=candidate.variable,
            moran_i=candidate.moran_i,
            z=candidate.z,
            p=float(tests.p[index]),
            adjusted=float(adjusted[index]),
            is_significant=bool(passed[index]),
            is_alike=bool(tests.is_alike[index]),
        )
        for index, candidate in enumerate(candidates)
    ]
    warnings = resolution_warnings(len(rows), significance.permutations or 0, significance, int(passed.sum()))
    chosen = _to_describe(rows, described)
    for rank, (index, part) in enumerate(zip(chosen, describing.split_evenly(len(chosen)))):
        try:
            description = _describe(candidates[index], significance, rank < SHOWN_PATTERNS, part)
        except AnalysisError as error:
            label = rows[index].variable.label
            warnings.append(tr("No reach or clusters for {label}. {error}", label=label, error=error))
        else:
            rows[index] = replace(rows[index], description=description)
    rows.sort(key=lambda row: -row.moran_i)
    return Screening(tuple(rows), tuple(roster.untested), tests, significance, tuple(warnings))


def _to_describe(rows: Sequence[Screened], described: int | None) -> list[int]:
    """The places of the strongest patterns."""
    patterns = [index for index, row in enumerate(rows) if row.is_significant]
    patterns.sort(key=lambda index: rows[index].rank_key)
    if described is None:
        sites = np.cumsum([rows[index].variable.n for index in patterns])
        described = max(SHOWN_PATTERNS, int((sites <= DESCRIBED_SITES).sum()))
    return patterns[:described]


def _describe(candidate: Candidate, significance: Significance, keeps_data: bool, progress: Progress) -> Description:
    linking, mapping, classing = progress.split(1, 1, 8)
    network = candidate.connect(linking)
    by_site = Significance(seed=significance.seed, alpha=significance.alpha, correction=Correction.FDR)
    clusters = analyse_locally(LocalMoran(network), by_site, mapping)
    return Description(
        curve=reach_curve(network.data, significance.seed, significance.alpha, classing),
        high=clusters.class_counts.get(_HIGH_HIGH, 0),
        low=clusters.class_counts.get(_LOW_LOW, 0),
        data=network.data if keeps_data else None,
    )


def _nothing_to_test(untested: Sequence[Untested]) -> AnalysisError:
    """Gives the reason of the variable with the most sites, which came nearest to a test."""
    nearest = max(untested, key=lambda each: each.variable.n)
    if nearest.message and all(each.message == nearest.message for each in untested):
        return AnalysisError(nearest.message)
    reasons = {
        Obstacle.CONSTANT: tr("It is constant, with the same value everywhere. Choose a variable that varies."),
        Obstacle.FEW_SITES: tr("Too few features have a value. Check the fields, any groups and the selection."),
    }
    reason = nearest.message or reasons[nearest.obstacle]
    return AnalysisError(
        tr("Nothing can be tested, not even {label}. {reason}", label=nearest.variable.label, reason=reason)
    )
