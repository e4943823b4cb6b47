"""Processing's own dialog, with our guide. It is no stable API, and has changed its name and its insides."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis import utils
from qgis.core import Qgis, QgsApplication, QgsMessageLog

from ...tools.describing.tool import Tool
from ...translation import tr
from .guide import Guide
from .inputs import Inputs
from .starting import remember

_shown: set[Any] = set()  # or Python would forget its half of a dialog that is still open


def tool_dialog(algorithm: Any, tool: Tool, parent: Any) -> Any:
    """With None, QGIS makes its plain dialog."""
    try:
        dialog = _dialog_class()(algorithm, parent=parent)
    except (ImportError, TypeError) as error:
        _log_plain_dialog(error)
        return None
    try:
        _add_guide(dialog, tool)
    except (AttributeError, TypeError) as error:
        _log_plain_dialog(error)
    return dialog


def open_tool(tool_id: str, answer: str = "", layer: Any = None, unfolded: Sequence[str] = ()) -> Any:
    """Shows a tool's dialog, on this layer and with this answer to its first question, and these settings in view."""
    import processing

    dialog = processing.createAlgorithmDialog(f"autocorr:{tool_id}", {"INPUT": layer} if layer else {})
    if hasattr(dialog, "guide"):
        dialog.guide.choose_answer(answer)
        for name in unfolded:
            dialog.guide.form.unfold(name)
    _shown.add(dialog)
    dialog.destroyed.connect(lambda: _shown.discard(dialog))
    dialog.show()
    return dialog


def _add_guide(dialog: Any, tool: Tool) -> None:
    inputs = Inputs(tool, dialog.algorithm(), _wrappers_of(dialog.mainWidget()))
    guide = Guide(tool, inputs, utils.iface and utils.iface.activeLayer())
    dialog.guide = guide
    dialog.algorithmFinished.connect(lambda went_well, _results: remember(tool, inputs) if went_well else None)
    guide.form.elsewhere.clicked.connect(lambda: _go_elsewhere(dialog))
    guide.form.answers.currentIndexChanged.connect(lambda: _offer_other_tool(dialog))
    guide.form.elsewhere.hide()


def _offer_other_tool(dialog: Any) -> None:
    other = QgsApplication.processingRegistry().algorithmById(f"autocorr:{dialog.guide.answer.other_tool}")
    dialog.guide.form.elsewhere.setVisible(other is not None)
    dialog.runButton().setEnabled(other is None)
    if other is not None:
        dialog.guide.form.elsewhere.setText(tr("Go on in “{tool}”", tool=other.displayName()))


def _go_elsewhere(dialog: Any) -> None:
    answer = dialog.guide.answer
    open_tool(answer.other_tool, answer.key, dialog.guide.inputs.value("INPUT"))
    dialog.close()


def _dialog_class() -> Any:
    try:
        from processing.gui.algorithm_widget import AlgorithmWidget  # from QGIS 4.2
    except ImportError:
        from processing.gui.AlgorithmDialog import AlgorithmDialog

        return AlgorithmDialog
    return AlgorithmWidget


def _wrappers_of(panel: Any) -> dict[str, Any]:
    """By their parameters' names. The panel in Python has a dictionary, and its successor in C++ a method."""
    if callable(panel.wrappers):
        return {wrapper.parameterDefinition().name(): wrapper for wrapper in panel.wrappers()}
    return dict(panel.wrappers)


def _log_plain_dialog(reason: Exception) -> None:
    message = tr(
        "This version of QGIS gets the plain dialog, which shows every setting and suggests no field. The tools "
        "compute the same. Look for a newer version of the plugin. The cause: {reason}",
        reason=reason,
    )
    QgsMessageLog.logMessage(message, tr("Spatial Autocorrelation"), Qgis.MessageLevel.Warning)
