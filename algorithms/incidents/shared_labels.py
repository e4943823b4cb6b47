"""Cases and controls at one position, which may share their label, as a household or a repeat victim does."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array

CLEAR_AGREEMENT = 1.645  # standard errors: a one-sided test at 5%


@dataclass(frozen=True)
class SharedLabels:
    """``agreement`` is 0 if the labels at one position are independent, and 1 if they are all the same.

    ``weights`` has what each event counts for in a test.
    """

    agreement: float
    weights: Array

    @classmethod
    def none(cls, events: int) -> SharedLabels:
        return cls(0.0, np.ones(events))


def shared_labels(places: Array, is_case: Array) -> SharedLabels:
    """Each of m events at a position counts for 1 / (1 + (m − 1) κ), the inverse of Kish's design effect.

    Their cases then vary as those of so many independent events would. ``places`` has each event's position.
    """
    places = np.unique(places, return_inverse=True)[1]
    sizes = np.bincount(places)
    agreement = _clear_agreement(sizes, np.bincount(places, is_case))
    return SharedLabels(agreement, 1 / (1 + (sizes[places] - 1) * agreement))


def _clear_agreement(sizes: Array, cases: Array) -> float:
    """Fleiss and Cuzick's (1979) intraclass correlation κ, or 0 if it is within chance of that."""
    repeats = (sizes - 1).sum()
    if not repeats:
        return 0.0
    share = cases.sum() / sizes.sum()
    kappa = 1 - (cases * (sizes - cases) / sizes).sum() / (repeats * share * (1 - share))
    standard_error = np.sqrt(2 * (1 - 1 / sizes).sum()) / repeats
    return float(kappa) if kappa > CLEAR_AGREEMENT * standard_error else 0.0
