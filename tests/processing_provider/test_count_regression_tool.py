"""Regression of counts, through QGIS."""

import numpy as np
from pytest import approx
from qgis_support import columns, open_layer, run
from support import data_path


def test_the_map_of_smoothed_risk_is_styled_and_its_legend_holds_its_sites(project, tmp_path):
    outputs = {
        "OUTPUT": tmp_path / "risk.gpkg",
        "IMPACTS": tmp_path / "impacts.gpkg",
        "REPORT": tmp_path / "report.html",
    }
    results = run(
        "regression", INPUT=data_path("sids.gpkg"), FIELD="SID74", FAMILY=1, EXPOSURE="BIR74", MODEL=4, **outputs
    )
    found, renderer = columns(results["OUTPUT"]), (layer := open_layer(results["OUTPUT"])).renderer()
    assert (renderer.classAttribute(), layer.featureCount(), open_layer(results["IMPACTS"]).featureCount()) == (
        "reg_bin",
        100,
        0,
    )
    for category in renderer.categories()[1:6]:
        low, _, high, *unit, count = category.label().split()
        risks = 1000 * np.array(found["reg_risk"])[np.array(found["reg_bin"]) == int(category.value())]
        assert unit == ["per", "1,000"]
        assert count == f"({len(risks)})"
        assert float(low) <= risks.min() <= risks.max() <= float(high)
    assert np.array(found["reg_rr"]) == approx(np.array(found["reg_risk"]) * sum(found["BIR74"]) / sum(found["SID74"]))
    assert results["P_FIELD"] < 0.05
    assert results["R_SQUARED"] is None


def test_separation_leaves_null_and_no_nan_in_the_report(project, tmp_path):
    outputs = {"COEFFICIENTS": tmp_path / "terms.gpkg", "REPORT": tmp_path / "report.html"}
    results = run(
        "regression", INPUT=data_path("mite.gpkg"), FIELD="TVEL", PREDICTORS=["Shrub", "Topo"], FAMILY=1, **outputs
    )
    table, report = columns(results["COEFFICIENTS"]), outputs["REPORT"].read_text("utf-8")
    assert {term for term, ratio in zip(table["term"], table["ratio"]) if ratio is None} == {"Shrub: None"}
    assert results["WARNINGS"].startswith("Separation")
    assert "Rate ratio" in report
    assert ">nan" not in report
