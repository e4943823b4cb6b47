"""Widgets for the batch and model dialogs, which QGIS builds without asking for our own dialog."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterString
from qgis.gui import QgsGui, QgsProcessingGui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer

from .inputs import withhold

_TYPES = QgsProcessingGui.WidgetType


class Adjusted:
    """Gives QGIS's own wrapper of a parameter, adjusted. Processing makes it from the parameter's metadata.

    A list loses its ``withheld`` options. A field that may belong to either of two layers is typed in a batch, since
    QGIS would list the fields of only one.
    """

    def __new__(cls, parameter: Any, dialog: Any, _row: int, _column: int, withheld: Any = ()) -> Any:
        registry = QgsGui.processingGuiRegistry()
        if hasattr(dialog, "childId"):
            wrapper = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
            withhold(wrapper, withheld)
        elif type(dialog).__name__.startswith("Batch"):
            wrapper = _for_batch(parameter, withheld)
        else:
            wrapper = registry.createParameterWidgetWrapper(parameter, _TYPES.Standard)
        wrapper.setDialog(dialog)
        return wrapper


def _for_batch(parameter: Any, withheld: Any) -> Any:
    if not withheld:
        parameter = QgsProcessingParameterString(parameter.name(), parameter.description(), optional=True)
    wrapper = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(parameter, _TYPES.Batch)
    wrapper.kept_parameter = parameter  # the wrapper only points to it
    QTimer.singleShot(0, lambda: _withhold_later(wrapper, withheld))
    return wrapper


def _withhold_later(wrapper: Any, options: Any) -> None:
    """A batch makes each widget only after it has got the wrapper."""
    if not sip.isdeleted(wrapper):
        withhold(wrapper.wrappedWidget(), options)
