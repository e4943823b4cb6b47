"""The panel's results, driven with mouse events."""

import shutil
import time

import numpy as np
import pandas
import pytest
from panel_support import activate, drag, mouse, panel, settle  # noqa: F401
from qgis.core import QgsExpression, QgsExpressionContext, QgsSingleSymbolRenderer, QgsSymbol
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtWidgets import QApplication
from qgis_support import colours, columns, memory_layer, open_layer, run
from spatial_autocorrelation.algorithms.inference.corrections import UNORDERED_CORRECTIONS
from spatial_autocorrelation.ui.explorer.chart import export
from spatial_autocorrelation.ui.explorer.restyling import CLASSES, SIGNIFICANCE, view_of
from spatial_autocorrelation.ui.explorer.results import MarkingRule
from support import ROOT, data_path, example, points

# ruff: noqa: F811
COLUMBUS = {"INPUT": data_path("columbus.gpkg"), "FIELD": "CRIME"}

DEATHS_IN_COUNTIES = {"COUNT_FIELD": "SID74", "AREAS": data_path("sids.gpkg")}


def result(tool="lisa", **parameters):
    return run(tool, **{**COLUMBUS, **parameters})["OUTPUT"]


def skewed():
    """Here a few very high sites lie amid significantly low ones, and are no hot spots."""
    rng = np.random.default_rng(1)
    values = rng.lognormal(np.repeat([0, 1], 100), 0.5) + 60 * (rng.random(200) < 0.04)
    rows = [(f"Point({5e5 + at % 20} {5e6 + at // 20})", value) for at, value in enumerate(values.tolist())]
    return {"INPUT": memory_layer("Point?crs=EPSG:32633&field=v:double", rows), "FIELD": "v"}


def test_selection_is_linked_both_ways_and_has_its_own_slope(panel, project):
    page = activate(panel, project, layer := result())
    assert page.plot.title == "CRIME: Moran's I = 0.500"  # spdep's
    drag(page.plot, (0, 0), (2.1, 1.3))
    chosen = list(layer.getFeatures("lisa_std > 0 AND lisa_lag > 0"))
    assert set(layer.selectedFeatureIds()) == {feature.id() for feature in chosen}
    line = np.polyfit(*np.transpose([(each["lisa_std"], each["lisa_lag"]) for each in chosen]), 1)
    assert page.plot.selected_line == pytest.approx(line)
    lowest = min(layer.getFeatures(), key=lambda feature: feature["lisa_lag"])
    drag(page.plot, *[(lowest["lisa_std"], lowest["lisa_lag"])] * 2, Qt.KeyboardModifier.ShiftModifier)
    assert set(layer.selectedFeatureIds()) == {feature.id() for feature in [*chosen, lowest]}
    layer.selectByExpression("POLYID IN (3, 8)")
    assert list(np.flatnonzero(page.plot.selected)) == [2, 7]


def test_the_map_follows_a_brush_while_it_is_moved(panel, project):
    page = activate(panel, project, layer := result())
    drag(page.plot, (0, 0), (2.5, 2.5))
    mouse(page.plot, "press", 1, 1)
    mouse(page.plot, "move", -1.5, -1.5)
    expected, end = {each.id() for each in layer.getFeatures("lisa_std < 0 AND lisa_lag < 0")}, time.monotonic() + 20
    while set(layer.selectedFeatureIds()) != expected:
        assert time.monotonic() < end
        QApplication.processEvents()


@pytest.mark.parametrize("tool", ["lisa", "hotspots", "localjoincounts"])
def test_restyling_equals_a_rerun_and_edits_nothing(tool, panel, project):
    data = {"lisa": {"DISTANCE": 0.5}, "hotspots": skewed(), "localjoincounts": {"FIELD": "CP"}}[tool]
    page = activate(panel, project, layer := result(tool, CORRECTION=2, **data))
    before = columns(layer)
    assert (page.alpha.value(), page.correction.currentIndex()) == (0.05, 2)
    assert tool != "hotspots" or page.result.record.notes["contrary"]
    for alpha, correction in [(0.1, 0), (0.01, 1), (0.2, 3)]:
        page.alpha.setValue(alpha)
        page.correction.setCurrentIndex(correction)
        again = run(tool, **{**COLUMBUS, **data}, ALPHA=alpha, CORRECTION=correction)
        assert colours(layer) == colours(again["OUTPUT"])
        assert tool == "hotspots" or page.status.text().startswith(f"{again['SIGNIFICANT']} of ")
    assert columns(layer) == before


def evaluated(expression, layer):
    parsed = QgsExpression(expression)
    context = QgsExpressionContext()
    context.setFields(layer.fields())
    values = []
    for feature in layer.getFeatures():
        context.setFeature(feature)
        values.append(parsed.evaluate(context))
    return values


@pytest.mark.parametrize("tool", ["lisa", "hotspots", "localjoincounts"])
def test_the_maps_expression_equals_the_tools_classification(tool, panel, project):
    data = {"FIELD": "CP"} if tool == "localjoincounts" else skewed()
    layer = result(tool, **data)
    stored = activate(panel, project, layer).result
    seen = set()
    for correction in UNORDERED_CORRECTIONS:
        for kind in (CLASSES, SIGNIFICANCE):
            view = view_of(stored, kind, MarkingRule(0.2, correction))
            value_of = {entry.code: entry.value for entry in view.legend}
            assert evaluated(view.expression, layer) == [value_of[code] for code in view.codes]
        seen.update(stored.classes(view.rule).tolist())
    assert seen >= {"lisa": {0, 1, 2, 3, 4}, "hotspots": {-3, -2, -1, 0, 1}, "localjoincounts": {1}}[tool]


def test_it_follows_the_active_layer_and_its_stored_settings(panel, project):
    page = activate(panel, project, first := result(ALPHA=0.037, CORRECTION=3))
    assert (page.alpha.value(), page.correction.currentIndex()) == (0.037, 3)
    activate(panel, project, hot := result("hotspots", INPUT=first, FIELD="INC"))
    assert page.result.axes == ("INC", "gi_z")
    page.correction.setCurrentIndex(0)
    assert colours(hot) == colours(result("hotspots", FIELD="INC", CORRECTION=0))
    activate(panel, project, result("trendsurface", INPUT=first))  # it has inherited lisa_class, and is no result
    assert (panel.results.layers.count(), page.layer) == (2, hot)
    project.removeMapLayer(hot)
    settle(panel)
    assert page.layer is first
    project.clear()
    settle(panel)
    assert panel.results.pages.currentWidget() is panel.results.hint


@pytest.mark.parametrize("name", ["TEMPORARY_OUTPUT", "out.gpkg", "out.shp"])
def test_a_filter_changes_no_class_and_saving_writes_every_row(name, panel, project, tmp_path):
    layer = open_layer(result(CORRECTION=0, OUTPUT=tmp_path / name if "." in name else name))
    page, again = activate(panel, project, layer), result(ALPHA=0.1)
    page.alpha.setValue(0.1)
    for each in (layer, again):
        each.setSubsetString("CRIME > 35")
    settle(panel)
    page.correction.setCurrentIndex(1)
    classes = columns(again)["lisa_class"]
    assert colours(layer) == colours(again)
    assert page.status.text().startswith(f"{len(classes) - classes.count('Not significant')} of {len(classes)} ")
    page.save.click()
    for each in (layer, again):
        each.setSubsetString("")
    assert columns(open_layer(layer.source()) if "." in name else layer)["lisa_fdr10"] == columns(again)["lisa_class"]


def test_the_users_colours_and_style_come_back(panel, project):
    page = activate(panel, project, layer := result())
    green = QgsSymbol.defaultSymbol(layer.geometryType())
    green.setColor(QColor("#00ff00"))
    layer.renderer().updateCategorySymbol(0, green)
    own = colours(layer)
    page.correction.setCurrentIndex(0)
    assert colours(layer).count("#00ff00") > own.count("#00ff00") > 0
    page.map.setCurrentIndex(1)
    steps = np.searchsorted([0.0001, 0.001, 0.01, 0.05], columns(layer)["lisa_p"])
    legend = {int(each.value()): each.symbol().color().name() for each in layer.renderer().categories()}
    assert colours(layer) == [legend[(step + 1) % 5] for step in steps]  # 0 is not significant
    page.reset.click()
    assert (colours(layer), page.correction.currentIndex(), page.map.currentIndex()) == (own, 1, 0)
    layer.setRenderer(QgsSingleSymbolRenderer(QgsSymbol.defaultSymbol(layer.geometryType())))
    plain = colours(layer)
    page.alpha.setValue(0.1)
    assert colours(layer) != plain
    page.reset.click()
    assert colours(layer) == plain


def test_a_layer_of_the_last_release_opens(panel, project, tmp_path):
    layer = open_layer(shutil.copy(ROOT / "tests/data/released/columbus_lisa.gpkg", tmp_path))
    page, classes = activate(panel, project, layer), columns(layer)["lisa_class"]
    assert page.status.text().startswith(f"{49 - classes.count('Not significant')} of 49 ")
    assert "inferred" in page.status.text()
    layer.selectByIds([1])
    settle(panel)
    assert "With 2 neighbors" in page.site.text.text()
    page.correction.setCurrentIndex(0)
    assert 49 - colours(layer).count("#e6e6e6") == sum(p <= 0.05 for p in columns(layer)["lisa_p"])


@pytest.mark.parametrize(
    ("tool", "p", "parameters"),
    [
        ("lisa", "lisa_p", {"K": 5, "DECAY": 1}),
        ("lisa", "lisa_p", {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74", "POPULATION": "BIR74"}),
        ("bivariatelisa", "lisa_p", {"FIELD2": "INC"}),
        ("hotspots", "gi_p", {"DISTANCE": 0.5}),
        ("hotspots", "gi_p", {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74", "POPULATION": "BIR74"}),
        ("localgeary", "geary_p", {"FIELDS": ["CRIME", "INC"]}),
        ("localjoincounts", "jc_p", {"FIELD": "CP"}),
        ("incidenthotspots", "gi_p", {"INPUT": data_path("gorilla_nests.gpkg"), "CELL_SIZE": 150}),
        ("incidenthotspots", "gi_p", {"INPUT": data_path("sids_centres.gpkg"), **DEATHS_IN_COUNTIES}),
    ],
)
def test_a_sites_null_distribution_gives_its_p_value(tool, p, parameters, panel, project):
    page = activate(panel, project, layer := result(tool, **parameters))
    feature = min(layer.getFeatures(f"{p} IS NOT NULL"), key=lambda each: abs(each[p] - 0.2))
    layer.selectByIds([feature.id()])
    settle(panel)
    found = page.site.neighborhoods
    null = found.null(found.site_of(feature.id()))
    tails = np.mean(null.draws >= null.observed - 1e-9), np.mean(null.draws <= null.observed + 1e-9)
    assert (tails[0] if tool == "localjoincounts" else 2 * min(tails)) == pytest.approx(feature[p], abs=0.04)
    assert page.site.chart.mark == null.observed
    assert "too often" in page.site.text.text()


@pytest.mark.parametrize(
    ("tool", "p", "parameters"),
    [("incidenthotspots", "gi_p", {}), ("localjoincounts", "jc_p", {"FIELD": "sick", "MERGE": True})],
)
def test_the_null_distribution_allows_for_stacks_and_merged_rows(tool, p, parameters, panel, project, tmp_path):
    random = np.random.default_rng(0)
    xy = np.repeat(random.uniform(0, 1000, (150, 2)), [60, *random.integers(1, 4, 149)], axis=0) + (5e5, 5e6)
    points(xy, 32633, sick=(random.random(len(xy)) < 0.2).astype(int)).to_file(tmp_path / "rows.gpkg")
    page = activate(panel, project, layer := result(tool, INPUT=str(tmp_path / "rows.gpkg"), **parameters))
    feature = min(layer.getFeatures(f"{p} IS NOT NULL"), key=lambda each: abs(each[p] - 0.2))
    layer.selectByIds([feature.id()])
    settle(panel)
    found = page.site.neighborhoods
    null = found.null(found.site_of(feature.id()))
    tails = np.mean(null.draws >= null.observed), np.mean(null.draws <= null.observed)
    assert (tails[0] if tool == "localjoincounts" else 2 * min(tails)) == pytest.approx(feature[p], abs=0.04)


def test_a_sites_neighbors_are_marked_until_the_layer_is_changed(panel, project, tmp_path):
    page = activate(panel, project, layer := result())
    layer.selectByIds([5])
    settle(panel)
    own = layer.getFeature(5).geometry()
    touching = [each.id() for each in layer.getFeatures() if each.id() != 5 and each.geometry().intersects(own)]
    assert page.result.ids[page.plot.neighbors].tolist() == touching
    assert page.site.highlight.bands[1].size() == len(touching)
    for name in ("a.png", "a.svg"):
        assert export([page.plot, page.site.chart], str(tmp_path / name))
        assert not export([page.plot], str(tmp_path / "absent" / name))
    assert QImage(str(tmp_path / "a.png")).width() == 3 * page.plot.width()
    assert "Neighbors' mean of CRIME" in (tmp_path / "a.svg").read_text("utf-8")
    layer.startEditing()
    layer.deleteFeature(touching[0])
    settle(panel)
    assert "no longer gives the neighbors" in page.site.text.text()
    assert not page.site.highlight.bands
    assert not page.correction.model().item(3).isEnabled()
    layer.rollBack()


def test_an_emerging_hot_spot_shows_its_series(panel, project):
    years = [f"y{year}" for year in range(1961, 1979)]
    found = run("emerginghotspots", INPUT=data_path("wind.gpkg"), FIELDS=years, K=3, STEPS="TEMPORARY_OUTPUT")
    page = activate(panel, project, found["OUTPUT"])
    found["OUTPUT"].selectByIds([4])
    assert "Add this run's layer" in page.status.text()
    project.addMapLayer(found["STEPS"])
    panel.desktop.setActiveLayer(found["OUTPUT"])
    settle(panel)
    assert page.values.heights.tolist() == [found["OUTPUT"].getFeature(4)[year] for year in years]
    assert page.scores.heights.tolist() == [each["gi_z"] for each in found["STEPS"].getFeatures("site = 4")]


@pytest.mark.parametrize("tool", ["hotspots", "lisa"])
def test_the_neighbors_of_cases_in_strata_are_found_again(tool, panel, project, tmp_path):
    counties = example("sids")
    old = np.linspace(0.1, 0.5, 100)
    rows = pandas.concat(
        [counties.assign(age="old", BIR74=counties.BIR74 * old), counties.assign(age="young")], ignore_index=True
    )
    rows.to_file(path := str(tmp_path / "ages.gpkg"))
    layer = result(tool, INPUT=path, FIELD="SID74", POPULATION="BIR74", STRATA=["age"])
    page = activate(panel, project, layer)
    layer.selectByIds([next(layer.getFeatures()).id()])
    settle(panel)
    assert page.site.neighborhoods.weights.data.n == 100
