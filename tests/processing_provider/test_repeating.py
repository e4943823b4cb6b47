"""The command in a report repeats its run."""

import shlex
import shutil
import subprocess

import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject
from qgis_support import columns, first_runs, memory_layer, open_layer, run
from report_checks import command_of, text_of
from support import data_path, example

pytestmark = pytest.mark.usefixtures("undrawn")


def report_of(tool, folder, **parameters):
    results = run(tool, **parameters, REPORT=folder / "first.html")
    return results, (folder / "first.html").read_text("utf-8")


def parameters_in(command):
    """As qgis_process reads them: text, and a list where a name is repeated."""
    found = {}
    for name, _, value in (word.partition("=") for word in shlex.split(command)[4:]):
        found.setdefault(name, []).append(value)
    return {name: values[0] if len(values) == 1 else values for name, values in found.items()}


@pytest.mark.parametrize(
    ("tool", "more"),
    [
        ("mantel", {"DISSIMILARITY": 2, "PERMUTATIONS": 99}),
        ("hotspots", {"RULE": 1, "CORRECTION": 1}),
        ("rastercorrelationtest", {}),
        ("simulate", {"SEED": 5, "OUTPUT_RASTER": "TEMPORARY_OUTPUT"}),
    ],
)
def test_its_parameters_give_the_same_finding(qgis_app, tool, more, tmp_path, monkeypatch):
    first, report = report_of(tool, tmp_path, **first_runs(tmp_path)[tool], **more)
    monkeypatch.chdir(tmp_path)
    again = run(tool, **parameters_in(command_of(report)))
    assert (again["SUMMARY"], again["WARNINGS"]) == (first["SUMMARY"], first["WARNINGS"])


def test_it_runs_in_a_shell_whatever_the_names(qgis_app, installed, tmp_path):
    from profiles import program

    names = ["it's $HOME", "a=b, c"]
    path = tmp_path / "Zoë's (new) sites.gpkg"
    example("meuse").rename(columns={"zinc": names[0], "elev": names[1]}).to_file(path, layer="my sites")
    layer = open_layer(f"{path}|layername=my sites")
    layer.setSubsetString("\"ffreq\" <> '3'")
    first, report = report_of("localgeary", tmp_path, INPUT=layer, FIELDS=names, PERMUTATIONS=99, CORRECTION=0)
    command = command_of(report).replace("qgis_process", program("qgis_process"), 1)
    subprocess.run(["sh", "-c", command], env=installed.environment, cwd=tmp_path, check=True, capture_output=True)
    found = columns(tmp_path / "repeat_output.gpkg")
    assert all(found[name] == values for name, values in columns(first["OUTPUT"]).items() if name != "fid")
    assert len(found["ffreq"]) == layer.featureCount() < 155


def test_a_selection_and_a_temporary_layer_are_owned_up_to(qgis_app, tmp_path):
    layer = open_layer(shutil.copy(data_path("meuse.gpkg"), tmp_path))
    assert "To repeat the run, export" not in report_of("weights", tmp_path, INPUT=layer)[1]
    QgsProject.instance().addMapLayer(layer)
    layer.selectByIds(list(range(1, 40)))
    _, report = report_of("weights", tmp_path, INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True))
    QgsProject.instance().removeMapLayer(layer.id())
    assert "Only a selection of “layer” was analysed" in text_of(report)

    points = memory_layer("Point?crs=EPSG:32633", [(f"POINT({5e5 + x * x} {5e6 + x % 3})",) for x in range(20)])
    _, report = report_of("weights", tmp_path, INPUT=points)
    assert "“memory” is a temporary layer" in text_of(report)
    assert "INPUT=SAVED_LAYER.gpkg" in command_of(report)
