"""Screening in QGIS: fields of every type, groups, and rows with no test."""

import pytest
from pytest import approx
from qgis_support import columns, run
from spatial_autocorrelation import frames
from support import example


@pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")
def test_groups_of_a_layer_with_mixed_fields_come_out_as_in_python(project, tmp_path):
    layer = example("meuse").assign(soil="clay", day=example("gorilla_nests")["date"][:155], same=1)
    layer.to_file(tmp_path / "mixed.gpkg")
    settings = {"INPUT": str(tmp_path / "mixed.gpkg"), "GROUP_FIELD": "ffreq", "DESCRIBED": 1}
    table = columns(run("screen", **settings, OUTPUT=str(tmp_path / "ranking.gpkg"))["OUTPUT"])
    expected = frames.screen(layer, ["zinc", "log_zinc", "elev", "dist"], "ffreq", described=1).table
    assert list(table["field"]) == [*expected["field"], "same", "same", "same"]
    assert list(table["group"]) == [*expected["group"], "1", "2", "3"]
    assert list(table["p"][:12]) == approx(list(expected["p"]))
    assert list(table["high"]) == [expected["high"][0], *[None] * 14]
