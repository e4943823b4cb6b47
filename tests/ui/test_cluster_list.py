"""The panel's list of clusters, against the tools' own."""

import pytest
from panel_support import activate, panel, run_and_load, settle  # noqa: F401
from qgis_support import columns, run
from support import data_path

# ruff: noqa: F811
BOSTON = {"INPUT": data_path("boston.gpkg"), "FIELD": "CMEDV"}
DEATHS = {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74", "POPULATION": "BIR74"}


def listed(panel):
    panel.show_tab(panel.clusters)
    settle(panel)
    return [(each.number, each.kind, each.sites) for each in panel.clusters.clusters]


def of_a_run(tool, **parameters):
    found = columns(run(tool, **parameters, CLUSTERS="TEMPORARY_OUTPUT")["CLUSTERS"])
    return list(zip(found["cluster"], found["class"], found["sites"]))


@pytest.mark.parametrize(
    ("tool", "data"),
    [("lisa", BOSTON), ("hotspots", {"INPUT": data_path("meuse.gpkg"), "FIELD": "zinc"}), ("hotspots", DEATHS)],
)
def test_the_list_follows_the_correction_as_a_rerun_would(tool, data, panel, project):
    page = activate(panel, project, run(tool, **data)["OUTPUT"])
    as_run = listed(panel)
    assert as_run == of_a_run(tool, **data)
    panel.show_tab(panel.results)
    settle(panel)
    page.correction.setCurrentIndex(0)
    assert as_run != listed(panel) == of_a_run(tool, **data, CORRECTION=0)
    assert panel.clusters.status.text().startswith("At level 0.05 (no correction).")


def test_a_scans_clusters_are_listed(panel, project):
    run_and_load("scan", ("OUTPUT", "CLUSTERS"), **DEATHS, PERMUTATIONS=99)
    assert listed(panel) == of_a_run("scan", **DEATHS, PERMUTATIONS=99)


def test_a_cluster_is_zoomed_to_and_outlines_of_another_level_are_put_away(panel, project):
    found = run_and_load("lisa", ("OUTPUT", "CLUSTERS"), **BOSTON)
    outlines = project.mapLayer(found["CLUSTERS"])
    assert len(listed(panel)) == outlines.featureCount()
    panel.clusters.list.setCurrentItem(panel.clusters.list.topLevelItem(1))
    box = next(outlines.getFeatures("cluster = 2")).geometry().boundingBox()
    view = panel.desktop.mapCanvas().extent()
    assert view.contains(box)
    assert min(view.width() / box.width(), view.height() / box.height()) < 3
    panel.show_tab(panel.results)
    settle(panel)
    node = project.layerTreeRoot().findLayer(outlines.id())
    panel.results.clusters.alpha.setValue(0.01)
    assert not node.isVisible()
    panel.results.clusters.reset.click()
    assert node.isVisible()
