"""Which settings apply to the layer and to the choices so far."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from ...tools.describing.settings import Kind, Role, Setting, SettingValues
from .openings import Answer, Opening

_DATA = "INPUT"
_PLACING = (Role.X, Role.Y, Role.TABLE_CRS)


@dataclass(frozen=True)
class Situation:
    """``has_areas`` is true of polygons and cells, and ``has_table`` if any layer chosen lacks a geometry."""

    opening: Opening
    answer: Answer | None
    values: SettingValues
    has_areas: bool
    has_table: bool

    def applies(self, setting: Setting) -> bool:
        if self.answer and self.answer.other_tool:
            return setting.role == Role.DATA
        if self.is_needed(setting):
            return True
        if self.answer and setting.name in self.opening.answered - self.answer.names:
            return False
        if self._lacks_its_layer(setting):
            return False
        if setting.role in _PLACING:
            return self.has_table
        is_shown = setting.shown is None or setting.shown(self.values, self.has_areas)
        return bool(is_shown and (setting.matters is None or setting.matters(self.values)))

    def _lacks_its_layer(self, setting: Setting) -> bool:
        """A field that could be of either layer is the data's own only under an answer that needs it, or under all."""
        is_of_data = setting.source == _DATA or (setting.other_source and setting.name not in self.opening.answered)
        return setting.kind == Kind.FIELD and not is_of_data and not self.values.by_name[setting.source]

    def is_needed(self, setting: Setting) -> bool:
        """Whether the run would fail without it."""
        if self.answer and setting.name in self.opening.answered:
            return setting.name in self.answer.needs
        return setting.required or setting.name in self.opening.needs

    def label(self, setting: Setting) -> str:
        return (self.answer.needs.get(setting.name) if self.answer else "") or setting.label


def answer_for(opening: Opening, given: Collection[str], current: Answer) -> Answer:
    """The answer that goes with these settings, as when a run is opened from the history.

    The current one stays if it allows them all. Of the others, the first that lacks the least is taken.
    """
    telling = opening.answered.intersection(given)
    if telling <= current.names:
        return current
    fitting = [answer for answer in opening.answers if telling <= answer.names]
    return min(fitting, key=lambda answer: len(answer.needs.keys() - telling), default=current)
