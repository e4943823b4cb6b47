"""Figures. Their modules load when first used, since matplotlib takes a second and many runs draw nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any


class _OnDemand:
    def __init__(self, name: str) -> None:
        self._name = f"{__name__}.{name}"

    def __getattr__(self, attribute: str) -> Any:
        return getattr(__import__(self._name, fromlist=[attribute]), attribute)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> _OnDemand:
        if name.startswith("_"):
            raise AttributeError(name)
        return _OnDemand(name)
