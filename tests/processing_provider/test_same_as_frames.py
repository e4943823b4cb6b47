"""Each tool gives the same figures and the same sentence through QGIS and through ``frames``."""

import geopandas
import pytest
from pytest import approx
from qgis_support import every_output, first_runs, run
from spatial_autocorrelation import frames
from spatial_autocorrelation.tools.describing.catalogue import all_tools


@pytest.fixture(scope="module")
def inputs(qgis_app, tmp_path_factory):
    return first_runs(tmp_path_factory.mktemp("inputs"))


@pytest.mark.parametrize("tool", all_tools(), ids=lambda tool: tool.id)
def test_qgis_and_frames_agree(tool, inputs, project, tmp_path):
    parameters = inputs[tool.id]
    outputs = {name: path for name, path in every_output(tool.id, tmp_path).items() if name != "REPORT"}
    in_qgis = run(tool.id, **parameters, **outputs)
    keywords = {name.lower(): value for name, value in parameters.items()}
    source = keywords.pop("input", None)
    if tool.id == "simulate":
        keywords.update(extent=(500000, 5000000, 501000, 5000800), crs=32633)
    data = [] if source is None else [source if tool.on_raster else geopandas.read_file(source)]
    result = getattr(frames, tool.id)(*data, **keywords)
    in_frames = vars(result) if isinstance(result, frames.Result) else result.attrs
    assert in_frames["summary"] == in_qgis["SUMMARY"]
    expected = {value.name.lower(): in_qgis[value.name] for value in tool.values if in_qgis[value.name] is not None}
    assert {name: in_frames["values"][name] for name in expected} == approx(expected, rel=1e-6)
