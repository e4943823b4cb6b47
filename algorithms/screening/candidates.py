"""What is screened: variables, in batches that share their sites and neighbors."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..grids.stencil import Stencil
from ..neighbors.weights import Weights
from ..progress import Progress

# Makes some draws. It gives the members that it drew for, and (2, members) counts of I at least and at most theirs.
Drawing = Callable[[np.random.Generator], tuple[Array, Array]]


@dataclass(frozen=True)
class Variable:
    """A band or a field, over all its sites or over those of one ``group``. ``n`` of them have a value."""

    field: str
    group: str | None
    n: int

    @property
    def label(self) -> str:
        if self.group is None:
            return tr("“{field}”", field=self.field)
        return tr("“{field}” in “{group}”", field=self.field, group=self.group)


class Obstacle(Enum):
    """Why a variable has no test."""

    NOT_NUMERIC = auto()
    FEW_SITES = auto()
    CONSTANT = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Untested:
    """``message`` is the error that a tool for one variable would give, where the ``obstacle`` does not say it all."""

    variable: Variable
    obstacle: Obstacle
    message: str = ""


@dataclass(frozen=True)
class Candidate:
    """A variable with its Moran's I, and that statistic's variance under randomisation.

    ``connect`` reads it again with its neighbors, since the networks of all the candidates would not fit in memory.
    """

    variable: Variable
    moran_i: float
    variance: float
    connect: Callable[[Progress], Weights | Stencil]

    @property
    def z(self) -> float:
        return float((self.moran_i + 1 / (self.variable.n - 1)) / np.sqrt(self.variance))


class Batch(Protocol):
    """Candidates that are permuted together. ``members`` are places among them."""

    @property
    def candidates(self) -> Sequence[Candidate]: ...
    @property
    def seconds_per_draw(self) -> float: ...
    @property
    def is_permutable(self) -> bool:
        """False if the usual number of permutations would not fit in memory, or would take many minutes."""

    @property
    def allows_threads(self) -> bool:
        """Whether its drawings may run side by side."""

    def drawings(self, members: Array, draws: int) -> Iterator[Drawing]:
        """Short pieces of work that together give each member so many draws."""


@dataclass
class Roster:
    """All that was read. ``remarks`` pairs each warning about the data with the group or band that it arose in."""

    batches: list[Batch] = field(default_factory=list)
    untested: list[Untested] = field(default_factory=list)
    remarks: list[tuple[str, str]] = field(default_factory=list)
    neighbors: list[str] = field(default_factory=list)
    distances: list[str] = field(default_factory=list)
    with_gaps: list[Variable] = field(default_factory=list)

    @property
    def candidates(self) -> list[Candidate]:
        return [candidate for batch in self.batches for candidate in batch.candidates]


def invariant_message() -> str:
    """For a variable whose I has no variance."""
    return tr("Every arrangement of its values gives the same Moran's I. Choose other neighbors.")
