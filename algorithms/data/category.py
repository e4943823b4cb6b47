"""Which of a field's categories the user means."""

from __future__ import annotations

from collections.abc import Sequence

from ...translation import tr
from ..errors import AnalysisError
from .numbers import numbers_among
from .text import listing

_PRESENT = {"1", "true", "t", "yes", "y", "present", "presence", "case", "cases"}


def chosen_level(category: str | None, levels: Sequence[str], name: str) -> int:
    """Its place among the ``levels`` of the field ``name``. Of 0 and 1, or yes and no, it need not be given."""
    if category is None:
        matches = [len(levels) == 2 and level.lower() in _PRESENT for level in levels]
    elif category.strip() in levels:
        matches = [level == category.strip() for level in levels]
    else:
        wanted = category.strip()
        same_numbers = numbers_among(levels) == numbers_among([wanted])
        matches = [same or level.casefold() == wanted.casefold() for level, same in zip(levels, same_numbers)]
    if sum(matches) != 1:
        raise AnalysisError(
            tr(
                "Say which category of “{name}” to look for: set “Category” (CATEGORY) to one of {levels}.",
                name=name,
                levels=listing(levels, 20),
            )
        )
    return matches.index(True)
