"""What must hold for every tool: a first run works, a cancel leaves nothing, and the interface stays."""

import json
import os
import re

import pytest
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback
from qgis.gui import QgsGui, QgsProcessingGui
from qgis_support import bands, columns, every_output, first_runs, refusal, run
from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.tools.describing.settings import AUTOMATIC
from support import ROOT

NAMES = sorted(tool.id for tool in all_tools())
PINNED = ROOT / "tests/reference/interface.json"


@pytest.fixture(scope="module")
def inputs(qgis_app, tmp_path_factory):
    return first_runs(tmp_path_factory.mktemp("inputs"))


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"autocorr:{name}")


def interface_of(name, results):
    def describe(parameter):
        options = [parameter.options()] if parameter.type() == "enum" else []
        is_open = parameter.isDestination() or parameter.defaultValue() == AUTOMATIC
        return [parameter.type(), None if is_open else parameter.defaultValue(), *options]

    written = {output: str(path) for output, path in results.items()}
    return {
        "parameters": {parameter.name(): describe(parameter) for parameter in algorithm(name).parameterDefinitions()},
        "outputs": sorted(output.name() for output in algorithm(name).outputDefinitions()),
        "columns": {output: list(columns(path)) for output, path in written.items() if path.endswith(".gpkg")},
        "bands": {output: len(bands(path)) for output, path in written.items() if path.endswith(".tif")},
    }


@pytest.mark.parametrize("name", NAMES)
def test_a_first_run_gives_every_output_and_keeps_the_released_interface(name, inputs, project, tmp_path):
    """To release additions, run this with PIN_INTERFACE=1."""
    outputs = every_output(name, tmp_path)
    results = run(name, **inputs[name], **outputs)
    assert set(results) == {output.name() for output in algorithm(name).outputDefinitions()} - (
        {"OUTPUT"} if name == "simulate" else set()
    )
    json.dumps(results, allow_nan=False)
    report = outputs["REPORT"].read_text("utf-8")
    assert (
        report.index('class="summary"')
        < report.index("<svg")
        < report.index("<h2>Method")
        < report.index("<h2>References")
    )
    assert not re.search(r'(src|href)="(?!#|data:)|>\s*nan\b', report)
    assert all(
        f">{each.name()}<" in report for each in algorithm(name).parameterDefinitions() if not each.isDestination()
    )
    assert not [path for path in tmp_path.iterdir() if path.name.startswith(".")]

    pinned, found = json.loads(PINNED.read_text()), interface_of(name, results)
    released = pinned.get(name, found)
    for parameter, (kind, default, *options) in released["parameters"].items():
        assert found["parameters"][parameter][:2] == [kind, default], parameter
        assert not options or found["parameters"][parameter][2][: len(options[0])] == options[0], parameter
    assert set(released["outputs"]) <= set(found["outputs"])
    assert all(set(names) <= set(found["columns"][output]) for output, names in released["columns"].items())
    assert all(number <= found["bands"][output] for output, number in released["bands"].items())
    if os.environ.get("PIN_INTERFACE"):
        lines = (f"{json.dumps(tool)}: {json.dumps(entry)}" for tool, entry in sorted({**pinned, name: found}.items()))
        PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    else:
        assert name in pinned


def test_no_released_tool_is_gone():
    assert set(json.loads(PINNED.read_text())) <= set(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_a_cancel_at_any_stage_leaves_nothing(name, inputs, project, tmp_path):
    for percent in (1, 36, 61):
        feedback = QgsProcessingFeedback()
        feedback.progressChanged.connect(
            lambda done, feedback=feedback, percent=percent: done >= percent and feedback.cancel()
        )
        assert "Cancelled" in refusal(name, feedback=feedback, **inputs[name], **every_output(name, tmp_path))
        assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", NAMES)
def test_help_tags_and_icon(name, qgis_app):
    tool = algorithm(name)
    assert len(tool.shortHelpString()) > 100
    assert len(tool.tags()) > 3
    assert not tool.icon().pixmap(24, 24).isNull()
    assert all(parameter.help() for parameter in tool.parameterDefinitions())


def test_an_automatic_number_is_shown_and_run_as_not_set(inputs, project):
    parameter = algorithm("lisa").parameterDefinition("PERMUTATIONS")
    wrapper = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(
        parameter, QgsProcessingGui.WidgetType.Standard
    )
    box = wrapper.createWrappedWidget(QgsProcessingContext())
    assert (box.text(), wrapper.parameterValue()) == ("Not set", None)
    found = [run("lisa", **inputs["lisa"], **given)["OUTPUT"] for given in ({}, {"PERMUTATIONS": AUTOMATIC})]
    assert columns(found[0])["lisa_p"] == columns(found[1])["lisa_p"]
