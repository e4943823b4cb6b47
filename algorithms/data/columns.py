"""Columns' names: finding one, and making way for new ones."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection
from itertools import count


def matching_name(name: str, names: Collection[str]) -> str | None:
    """The name itself, or else the only one that differs from it in nothing visible, such as a space at its end."""
    if name in names:
        return name
    alike = [each for each in names if _as_seen(each) == _as_seen(name)]
    return alike[0] if len(alike) == 1 else None


def _as_seen(name: str) -> str:
    visible = "".join(letter for letter in str(name) if unicodedata.category(letter) != "Cf")
    return " ".join(unicodedata.normalize("NFC", visible).split())


def free_name(name: str, taken: set[str]) -> str:
    """``name_1`` or the next that is free, in the 10 characters that a Shapefile allows. It joins ``taken``."""
    candidates = (f"{name[: 9 - len(str(number))]}_{number}" for number in count(1))
    free = next(candidate for candidate in candidates if candidate not in taken)
    taken.add(free)
    return free
