"""A finding in the message bar, in the panel and in print, and how long each keeps it."""

import shutil
import weakref

import pytest
from panel_support import desktop, run_and_load, settle, start_plugin, stop_plugin  # noqa: F401
from qgis.core import QgsLayoutExporter, QgsProcessingException
from qgis.PyQt.QtCore import QPoint, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QTextDocumentFragment, QWheelEvent
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QLabel, QPushButton
from qgis_support import columns, open_layer, run
from spatial_autocorrelation.processing_provider.record import Record, is_result
from spatial_autocorrelation.processing_provider.run import Run
from support import ROOT, data_path

# ruff: noqa: F811
COLUMBUS = {"INPUT": data_path("columbus.gpkg"), "FIELD": "CRIME"}


def opened(plugin, tab="finding"):
    plugin.show_panel()
    plugin.panel.show_tab(getattr(plugin.panel, tab))
    QApplication.processEvents()
    settle(plugin.panel)
    return getattr(plugin.panel, tab)


def in_panel(plugin):
    return QTextDocumentFragment.fromHtml(opened(plugin).finding.text()).toPlainText()


def in_bar(plugin):
    QApplication.processEvents()
    return " ".join(label.text() for item in plugin.iface.messageBar().items() for label in item.findChildren(QLabel))


def test_a_run_with_no_map_has_its_finding_and_its_figures_drawn_on_demand(desktop, monkeypatch):
    runs = []
    monkeypatch.setattr(Run, "end", lambda run, end=Run.end: (runs.append(weakref.ref(run)), end(run)))
    found = run("kriging", INPUT=data_path("meuse.gpkg"), FIELD="zinc", MODEL=1, CELL_SIZE=300)
    assert [each() for each in runs] == [None]  # it would keep its layers open
    assert in_panel(desktop) == found["SUMMARY"]
    tab = desktop.panel.finding
    first = tab.figures.picture.image
    tab.figures.next.click()
    settle(desktop.panel)
    assert min(first.width(), tab.figures.picture.image.width()) > 300
    assert tab.figures.picture.image != first
    assert "Model: " in tab.details.text()
    assert not tab.print.isEnabled()


def test_findings_leave_the_bar_with_their_project_and_come_back_in_the_panel(desktop, project, tmp_path):
    local = run_and_load("lisa", **COLUMBUS, OUTPUT=tmp_path / "a.gpkg")["SUMMARY"]
    whole = run_and_load("moran", (), **COLUMBUS)["SUMMARY"]
    assert "Moran" in in_bar(desktop)
    QApplication.processEvents()
    project.write(str(tmp_path / "a.qgs"))
    project.clear()
    assert in_bar(desktop) == ""
    assert in_panel(desktop).startswith("Run any tool")
    project.read(str(tmp_path / "a.qgs"))
    tab = opened(desktop)
    found = []
    for index in range(tab.runs.count()):
        tab.runs.setCurrentIndex(index)
        tab.runs.activated.emit(index)
        found.append(in_panel(desktop))
    assert [text.split("\n")[0] for text in found] == [whole, local]
    project.clear()
    project.addMapLayer(open_layer(tmp_path / "a.gpkg"))
    assert in_panel(desktop).startswith(local)


def test_a_map_that_is_loaded_later_as_in_a_batch_becomes_the_one_shown(desktop, project, tmp_path):
    run_and_load("lisa", **COLUMBUS)
    summary = run("hotspots", **COLUMBUS, OUTPUT=tmp_path / "a.gpkg")["SUMMARY"]
    assert summary in in_bar(desktop)
    layer = project.addMapLayer(open_layer(tmp_path / "a.gpkg"))
    assert in_panel(desktop).startswith(summary)
    assert desktop.iface.activeLayer() is layer


def test_a_failed_run_clears_the_bar_and_the_panel_keeps_the_last_finding(desktop):
    summary = run_and_load("lisa", **COLUMBUS)["SUMMARY"]
    assert summary in in_bar(desktop)
    with pytest.raises(QgsProcessingException):
        run("lisa", **COLUMBUS, NEIGHBORS=8)
    assert in_bar(desktop) == ""
    assert in_panel(desktop).startswith(summary)


def test_a_finding_follows_the_level_also_in_print_and_in_a_reopened_project(desktop, project, tmp_path):
    summary = run_and_load("lisa", **COLUMBUS, OUTPUT=tmp_path / "a.gpkg")["SUMMARY"]
    opened(desktop, "results").clusters.alpha.setValue(0.1)
    assert in_bar(desktop) == ""
    classes = columns(run("lisa", **COLUMBUS, ALPHA=0.1)["OUTPUT"])["lisa_class"]
    expected = (
        f"At level 0.1 (false discovery rate), {49 - classes.count('Not significant')} of the 49 sites are "
        f"significant: {classes.count('High-High')} High-High"
    )
    QApplication.processEvents()
    project.write(str(tmp_path / "a.qgs"))
    project.read(str(tmp_path / "a.qgs"))
    assert in_panel(desktop).startswith(expected)
    assert f"As run, at level 0.05 (false discovery rate): {summary}" in in_panel(desktop)
    desktop.panel.finding.print.click()
    assert desktop.iface.layouts[0].itemById("finding").text().startswith(expected)
    opened(desktop, "results").clusters.reset.click()
    assert in_panel(desktop).startswith(summary)


@pytest.mark.parametrize("name", ["record1_lisa", "record1_incidents", "columbus_lisa"])
def test_layers_of_earlier_releases_open_whole(name, desktop, project, tmp_path):
    layer = project.addMapLayer(open_layer(shutil.copy(ROOT / f"tests/data/released/{name}.gpkg", tmp_path)))
    desktop.iface.setActiveLayer(layer)
    page = opened(desktop, "results").clusters
    layer.selectByIds([int(page.result.ids[page.result.plotted[0]])])
    settle(desktop.panel)
    assert "where chance gives" in page.site.text.text()
    assert is_result(layer) == name.startswith("record1")
    page.correction.setCurrentIndex(0)
    assert in_panel(desktop).startswith("At level 0.05 (no correction), ")
    if name.startswith("record1"):
        assert Record.of(layer).summary in in_panel(desktop)
    desktop.panel.finding.print.click()
    assert desktop.iface.layouts[0].itemById("map").layers() == [layer]


def test_a_sites_explanation_fits_a_small_screen_and_the_wheel_changes_nothing(desktop):
    run_and_load("lisa", **COLUMBUS)
    page = opened(desktop, "results").clusters
    page.layer.selectByIds([5])
    settle(desktop.panel)
    QApplication.processEvents()
    text = page.site.text
    assert text.visibleRegion().boundingRect().height() >= text.heightForWidth(text.width())
    for box in desktop.panel.findChildren((QComboBox, QAbstractSpinBox)):
        state = box.currentIndex if isinstance(box, QComboBox) else box.text
        before = state()
        for turn in (120, -120, -120):
            at = QPointF(5, 5)
            keys = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
            QApplication.sendEvent(box, QWheelEvent(at, at, QPoint(), QPoint(0, turn), *keys))
            assert state() == before


def test_the_panel_comes_back_unless_it_was_closed(desktop):
    desktop.show_panel()
    second = start_plugin(desktop.iface)
    assert second.panel.isVisible()
    second.panel.close()
    stop_plugin(second)
    third = start_plugin(desktop.iface)
    assert third.panel is None
    stop_plugin(third)


def test_the_bar_makes_a_layout_whose_parts_fit_the_page(desktop, project, tmp_path):
    summary = run_and_load("lisa", INPUT=data_path("sids.gpkg"), FIELD="SID74", POPULATION="BIR74")["SUMMARY"]
    buttons = desktop.iface.messageBar().currentItem().findChildren(QPushButton)
    next(each for each in buttons if each.text() == "Print layout").click()
    (layout,) = project.layoutManager().printLayouts()
    assert QgsLayoutExporter(layout).renderPageToImage(0, dpi=30).width() == 350
    items = {name: layout.itemById(name) for name in ("title", "map", "legend", "scale bar", "finding", "method")}
    boxes = [item.mapRectToScene(item.rect()).adjusted(0.01, 0.01, -0.01, -0.01) for item in items.values()]
    assert all(QRectF(0, 0, 297, 210).contains(box) for box in boxes)
    assert sum(box.intersects(other) for box in boxes for other in boxes) == len(boxes)
    assert items["finding"].text().startswith(summary)
    assert "Neighbors: Queen" in items["method"].text()
    # North Carolina is about 810 km long.
    bar = items["scale bar"]
    assert (bar.unitLabel(), bar.unitsPerSegment()) in [("km", 50), ("km", 100)]
    assert items["map"].scale() * items["map"].rect().width() / 1e6 == pytest.approx(810 * 1.07, rel=0.04)
