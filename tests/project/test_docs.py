"""The manual says what the product does."""

import re

import pytest
from make_reference import generated
from qgis.core import QgsApplication
from qgis_support import is_required, run
from support import ROOT, data_path
from tutorials import PAGES, printed_by, steps_of

# qgis_process takes seconds to start. These use every form of argument, and the rest get the same text in this process.
IN_QGIS_PROCESS = ("autocorr:synchrony", "autocorr:mantelcorrelogram")


def summary_of(arguments):
    verb, tool, separator, *settings = arguments
    assert (verb, separator) == ("run", "--")
    given = {}
    for name, value in (setting.split("=", 1) for setting in settings):
        given.setdefault(name, []).append(value)
    parameters = {name: values if len(values) > 1 else values[0] for name, values in given.items()}
    algorithm = QgsApplication.processingRegistry().algorithmById(tool)
    assert all(map(algorithm.parameterDefinition, parameters))
    assert {each.name() for each in algorithm.destinationParameterDefinitions() if is_required(each)} <= set(parameters)
    return run(algorithm, **parameters)["SUMMARY"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_tutorials_commands_run_and_say_what_it_quotes(page, installed, project, tmp_path, monkeypatch):
    steps = steps_of(page, tmp_path)
    assert len(steps) == page.read_text("utf-8").count("```sh")
    monkeypatch.chdir(tmp_path)
    for arguments, quoted in steps:
        if arguments[1] in IN_QGIS_PROCESS:
            assert f"SUMMARY:\t{quoted}\n" in printed_by(arguments, installed, tmp_path)
        else:
            assert summary_of(arguments) == quoted


def test_the_tool_reference_and_the_editors_stub_are_current():
    for path, text in generated().items():
        assert path.read_text("utf-8") == text, "Run scripts/make_reference.py"


def test_the_python_page_runs(monkeypatch):
    monkeypatch.chdir(data_path(""))
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)), names)
    assert names["result"].statistic == pytest.approx(0.5002, abs=1e-4)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "examples/README.md", *(ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
