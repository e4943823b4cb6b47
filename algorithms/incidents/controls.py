"""Events of one category, the cases, among others that show where a case could have been."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.category import chosen_level
from ..data.text import listing
from ..errors import AnalysisError
from .events import Events

LEAST_OF_EACH = 2


@dataclass(frozen=True)
class CaseLabels:
    """``row_is_case`` goes by the layer's rows, so it holds whichever events are left out later."""

    field: str
    category: str
    others: tuple[str, ...]
    row_is_case: Array

    def of(self, events: Events) -> Array:
        """Whether each event is a case. Refuses too few of either kind."""
        is_case = self.row_is_case[events.rows]
        cases = int(is_case.sum())
        if min(cases, events.n - cases) < LEAST_OF_EACH:
            raise AnalysisError(
                tr(
                    "Of the events that can be used, {cases:,} have “{category}” in “{field}” and {others:,} do not. "
                    "At least {least} of each are needed. Choose another category, or add the controls to the layer.",
                    cases=cases,
                    category=self.category,
                    field=self.field,
                    others=events.n - cases,
                    least=LEAST_OF_EACH,
                )
            )
        return is_case

    def rarer(self, events: Events) -> int:
        """The number of cases, or of controls if they are fewer. It limits what a test can show."""
        cases = int(self.of(events).sum())
        return min(cases, events.n - cases)

    @property
    def compared_with(self) -> str:
        """The baseline in words, which complete “compared with”."""
        others = listing(self.others, 3)
        return tr("the other events ({others} in “{field}”)", others=others, field=self.field)


def label_cases(events: Events, field: str, category: str | None) -> tuple[Events, CaseLabels]:
    """The events that have a value in the field, and which of them are cases."""
    codes, levels = events.features.categories(field)
    chosen = chosen_level(category, levels, field)
    has_value = np.isfinite(codes[events.rows])
    why = tr("Events left out for having no value in “{name}”: {count:,}.", name=field, count=(~has_value).sum())
    others = tuple(level for code, level in enumerate(levels) if code != chosen)
    return events.keeping(has_value, why), CaseLabels(field, levels[chosen], others, codes == chosen)
