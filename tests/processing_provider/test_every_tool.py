"""For every tool: a first run works, ``frames`` agrees with it, a cancel leaves nothing, and the interface stays."""

import json
import os
import re

import geopandas
import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback
from qgis.gui import QgsGui, QgsProcessingGui
from qgis_support import bands, columns, every_output, first_runs, is_required, refusal, run
from report_checks import clipped_labels, paragraph_of, slips_in, text_of, uncited
from spatial_autocorrelation import frames
from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.tools.describing.settings import AUTOMATIC
from support import ROOT

TOOLS = {tool.id: tool for tool in all_tools()}
NAMES = sorted(TOOLS)
PINNED = ROOT / "tests/reference/interface.json"


@pytest.fixture(scope="module")
def inputs(qgis_app, tmp_path_factory):
    return first_runs(tmp_path_factory.mktemp("inputs"))


@pytest.fixture(scope="module", params=NAMES)
def first_run(request, inputs, tmp_path_factory):
    name, folder = request.param, tmp_path_factory.mktemp(request.param)
    return name, run(name, **inputs[name], **every_output(name, folder)), folder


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
        "required": [each.name() for each in algorithm(name).parameterDefinitions() if is_required(each)],
        "outputs": sorted(output.name() for output in algorithm(name).outputDefinitions()),
        "columns": {output: list(columns(path)) for output, path in written.items() if path.endswith(".gpkg")},
        "bands": {output: len(bands(path)) for output, path in written.items() if path.endswith(".tif")},
    }


def test_a_first_run_gives_every_output_and_keeps_the_released_interface(first_run):
    """To release additions, run this with PIN_INTERFACE=1."""
    name, results, folder = first_run
    assert set(results) == {output.name() for output in algorithm(name).outputDefinitions()} - (
        {"OUTPUT"} if name == "simulate" else set()
    )
    json.dumps(results, allow_nan=False)
    report = (folder / "REPORT.html").read_text("utf-8")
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
    assert not [path for path in folder.iterdir() if path.name.startswith(".")]

    pinned, found = json.loads(PINNED.read_text()), interface_of(name, results)
    released = pinned.get(name, found)
    for parameter, (kind, default, *options) in released["parameters"].items():
        assert found["parameters"][parameter][:2] == [kind, default], parameter
        assert not options or found["parameters"][parameter][2][: len(options[0])] == options[0], parameter
    # QGIS 3.22 calls a saved model invalid if it lacks a parameter that is not optional, even one with a default.
    assert set(found["required"]) <= set(released.get("required", released["parameters"]))
    assert set(released["outputs"]) <= set(found["outputs"])
    assert all(set(names) <= set(found["columns"][output]) for output, names in released["columns"].items())
    assert all(number <= found["bands"][output] for output, number in released["bands"].items())
    if os.environ.get("PIN_INTERFACE"):
        lines = (f"{json.dumps(tool)}: {json.dumps(entry)}" for tool, entry in sorted({**pinned, name: found}.items()))
        PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    else:
        assert name in pinned


def test_a_report_is_fit_to_publish(first_run):
    _, _, folder = first_run
    report = (folder / "REPORT.html").read_text("utf-8")
    assert not slips_in(text_of(report))
    assert not clipped_labels(report)
    assert not uncited(report)
    assert not re.search(r"(?i)automatic|not set|[{}]|\(\)| \.|\.\.", paragraph_of(report))


def test_frames_gives_the_same_figures_and_sentence(first_run, inputs, shared_tables):
    name, in_qgis, _ = first_run
    tool, keywords = TOOLS[name], {setting.lower(): value for setting, value in inputs[name].items()}
    source = keywords.pop("input", None)
    keywords.update({key: geopandas.read_file(path) for key, path in keywords.items() if str(path).endswith(".gpkg")})
    if name == "simulate":
        keywords.update(extent=(500000, 5000000, 501000, 5000800), crs=32633)
    data = [] if source is None else [source if tool.on_raster else geopandas.read_file(source)]
    result = getattr(frames, name)(*data, **keywords)
    in_frames = vars(result) if isinstance(result, frames.Result) else result.attrs
    assert in_frames["summary"] == in_qgis["SUMMARY"]
    expected = {value.name.lower(): in_qgis[value.name] for value in tool.values if in_qgis[value.name] is not None}
    assert {key: in_frames["values"][key] for key in expected} == approx(expected, rel=1e-6)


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
