"""The variogram tab against the kriging tool."""

import pytest
from panel_support import activate, drag, panel, settle  # noqa: F401
from qgis.PyQt.QtTest import QTest
from qgis_support import open_layer, run
from support import data_path


def test_a_dragged_model_has_the_error_that_kriging_then_reports(panel, project):  # noqa: F811
    activate(panel, project, layer := open_layer(data_path("meuse.gpkg")))
    panel.show_tab(panel.variogram)
    tab, meuse = panel.variogram, {"INPUT": layer, "FIELD": "log_zinc", "CELL_SIZE": 500}
    tab.field.setField("log_zinc")
    settle(panel)
    best = tab.plot.model
    assert best.range == pytest.approx(run("variogram", INPUT=layer, FIELD="log_zinc")["RANGE"], rel=1e-3)
    assert "95% interval" in tab.finding.text()
    assert tab.fitted.rmse == pytest.approx(run("kriging", **meuse)["RMSE"])
    drag(tab.plot, (best.range, best.sill), (1500, 0.5))
    drag(tab.plot, (0, best.nugget), (0, 0.2))
    settle(panel)
    rule = tab.rule
    assert (rule.nugget, rule.partial_sill, rule.range) == pytest.approx((0.2, 0.3, 1500), rel=0.02)
    kriged = run("kriging", **{**meuse, **tab.kriging_parameters})
    assert (tab.check.rmse, tab.check.mean_squared_z) == pytest.approx((kriged["RMSE"], kriged["MEAN_SQUARED_Z"]))
    assert f"error: {kriged['RMSE']:.4g}" in tab.status.text()
    tab.amounts["range"].clear()
    QTest.keyClicks(tab.amounts["range"], "0")
    assert "a range above 0" in tab.status.text()
    assert not tab.krige.isEnabled()
    tab.reset.click()
    assert tab.plot.model == best
    project.clear()
    settle(panel)
    assert tab.status.text() == "Choose a layer and a field."
