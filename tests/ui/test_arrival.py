"""A result arrives on top, under a name of its own, with a legend that tells its counts and its rule."""

import re
from collections import Counter

import numpy as np
import pytest
from panel_support import activate, desktop, drag, panel, run_and_load  # noqa: F401
from qgis.core import (
    QgsLayerTreeModel,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsRasterLayer,
    QgsSymbol,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QApplication
from qgis_support import bands, colours, columns, open_layer, run, write_raster
from support import ROOT, data_path

# ruff: noqa: F811
COLUMBUS = {"INPUT": data_path("columbus.gpkg"), "FIELD": "CRIME"}


def on_screen(project):
    root = project.layerTreeRoot()
    shown = [layer for layer in root.layerOrder() if root.findLayer(layer.id()).isVisible()]
    return [layer.name() for layer in shown if layer.isSpatial()]


def labels(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def test_each_run_is_on_top_in_its_own_group_and_named_for_what_differs(project):
    data = project.addMapLayer(open_layer(COLUMBUS["INPUT"]))
    data.selectByIds(list(range(1, 31)))
    runs = [
        ({}, ""),
        ({"INPUT": QgsProcessingFeatureSourceDefinition(data.id(), True)}, " (selection)"),
        ({}, " (all features)"),
        ({"K": 4, "ALPHA": 0.01}, " (4 nearest, level 0.01)"),
        ({"K": 4, "ALPHA": 0.01}, " (2)"),
    ]
    for settings, suffix in runs:
        run_and_load("lisa", **{**COLUMBUS, "INPUT": data, **settings})
        assert on_screen(project) == [f"LISA clusters: CRIME{suffix}", "layer"]
        assert project.layerTreeRoot().children()[0].name() == f"Clusters and outliers (LISA): CRIME{suffix}"
    assert len(project.layerTreeRoot().children()) == len(project.mapLayers()) == 6


def test_the_outputs_of_one_run_do_not_take_each_others_names(project):
    run_and_load("kriging", ("OUTPUT", "STANDARD_ERROR"), **COLUMBUS, MODEL=1, CELL_SIZE=1)
    assert on_screen(project) == ["Prediction: CRIME", "Standard error: CRIME"]


def test_a_result_is_on_top_of_a_custom_order_and_a_table_hides_no_map(project):
    project.addMapLayer(open_layer(COLUMBUS["INPUT"]))
    project.layerTreeRoot().setHasCustomLayerOrder(True)
    run_and_load("lisa", **COLUMBUS)
    run_and_load("correlogram", **COLUMBUS, PERMUTATIONS=0)
    assert on_screen(project) == ["LISA clusters: CRIME", "layer"]


def test_a_rerun_to_a_loaded_file_leaves_no_group_of_the_old_run(project, tmp_path):
    for field in ("CRIME", "INC"):
        run_and_load("lisa", **{**COLUMBUS, "FIELD": field}, OUTPUT=tmp_path / "a.gpkg")
    assert [node.name() for node in project.layerTreeRoot().children()] == ["Clusters and outliers (LISA): INC"]


def test_the_steps_of_a_model_are_shown_together(project, tmp_path):
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(ROOT / "examples/models/weights_then_lisa.model3"))
    maps = [each.name() for each in model.destinationParameterDefinitions() if each.type() == "sink"]
    files = [each for each in model.destinationParameterDefinitions() if each.name() not in maps]
    paths = {each.name(): str(tmp_path / f"a.{each.defaultFileExtension()}") for each in files}
    run_and_load(model, maps, **COLUMBUS, **paths, ID_FIELD="POLYID")
    assert len(on_screen(project)) == len(maps)
    assert all(node.parent().name().endswith(("CRIME", "columbus")) for node in project.layerTreeRoot().findLayers())


def test_brushing_uncovers_the_layer(panel, project):
    run_and_load("lisa", **COLUMBUS)
    (layer,) = project.mapLayers().values()
    run_and_load("hotspots", **COLUMBUS)
    project.layerTreeRoot().insertLayer(0, project.addMapLayer(open_layer(COLUMBUS["INPUT"]), False))
    page = activate(panel, project, layer)
    assert on_screen(project) == ["layer", "Hot spots: CRIME"]
    drag(page.plot, (0, 0), (2.1, 1.3))
    assert on_screen(project) == ["LISA clusters: CRIME", "layer", "Hot spots: CRIME"]
    assert panel.desktop.activeLayer() is layer
    assert layer.selectedFeatureCount()


def test_a_legend_counts_the_classes_that_occur_and_follows_the_panel(panel, project):
    page = activate(panel, project, layer := run("lisa", **COLUMBUS)["OUTPUT"])
    as_run = ["High-High (4): high among high", "Low-Low (1): low among low"]
    assert labels(layer) == [*as_run, "Not significant (44) at 0.05, false discovery rate"]
    page.correction.setCurrentIndex(0)
    page.alpha.setValue(0.2)
    again = run("lisa", **COLUMBUS, CORRECTION=0, ALPHA=0.2)["OUTPUT"]
    assert labels(layer) == labels(again)
    assert labels(layer)[-1].endswith(" at 0.2, no correction")
    counted = {label.split(" (")[0]: int(re.search(r"\((\d+)\)", label)[1]) for label in labels(layer)}
    assert counted == Counter(columns(again)["lisa_class"])


def test_a_class_that_was_empty_comes_back_as_the_user_left_it(panel, project):
    page = activate(panel, project, layer := run("lisa", **COLUMBUS)["OUTPUT"])
    symbol = QgsSymbol.defaultSymbol(layer.geometryType())
    symbol.setColor(QColor("#00ff00"))
    layer.renderer().updateCategorySymbol(0, symbol)
    layer.renderer().updateCategoryLabel(0, "Unsafe")
    page.alpha.setValue(0.0001)
    assert labels(layer) == ["Not significant (49) at 0.0001, false discovery rate"]
    page.reset.click()
    assert (labels(layer)[0], colours(layer).count("#00ff00")) == ("Unsafe (4)", 4)


def test_a_graduated_legend_counts_what_it_draws(project):
    layer = run("trendsurface", **COLUMBUS)["OUTPUT"]
    drawn = Counter(colours(layer))
    items = layer.renderer().legendSymbolItems()
    assert {item.symbol().color().name(): int(item.label().split("(")[1][:-1]) for item in items} == drawn


def test_a_rasters_legend_counts_its_cells(project, tmp_path):
    values = np.random.default_rng(0).normal(size=(300, 20)) + 3 * (np.arange(300) < 10)[:, None]
    found = run(
        "rasterhotspots", INPUT=write_raster(tmp_path / "in.tif", values), PERMUTATIONS=0, OUTPUT=tmp_path / "a.tif"
    )
    layer = QgsRasterLayer(found["OUTPUT"])
    classes = {each.value: each.label for each in layer.renderer().classes()}
    counted = {code: int(re.search(r"\(([\d,]+)\)", label)[1].replace(",", "")) for code, label in classes.items()}
    assert counted == Counter(bands(found["OUTPUT"]).ravel().tolist())
    assert classes[0].endswith(" at 0.1, false discovery rate")


@pytest.mark.parametrize("is_opened_later", [False, True])
def test_a_rasters_legend_says_what_it_shows(is_opened_later, desktop, project, tmp_path):
    settings = {"INPUT": data_path("meuse.gpkg"), "FIELD": "zinc", "MODEL": 1, "CELL_SIZE": 500}
    run_and_load("kriging", **settings, OUTPUT=tmp_path / "a.tif")
    if is_opened_later:
        project.clear()
        project.addMapLayer(QgsRasterLayer(str(tmp_path / "a.tif"))).loadDefaultMetadata()
    QApplication.processEvents()
    (node,) = project.layerTreeRoot().findLayers()
    model = QgsLayerTreeModel(project.layerTreeRoot())
    assert model.layerLegendNodes(node)[0].data(0) == "Predicted zinc"
