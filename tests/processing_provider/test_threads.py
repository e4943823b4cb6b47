"""Runs in the background, as from a dialog, while the project changes."""

import time

import numpy as np
import pytest
from pytest import approx
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QThreadPool
from qgis_support import columns, memory_layer, open_layer, run, write_raster
from spatial_autocorrelation import frames
from support import scattered

ALBERS = "+proj=aea +lat_0=40 +lon_0=-76 +lat_1=41 +lat_2=44 +ellps=GRS80 +units=m"


@pytest.fixture
def in_background(qgis_app, project):
    def start(tool, parameters, before_it_starts=lambda: None):
        context, feedback, done = QgsProcessingContext(), QgsProcessingFeedback(), []
        context.setProject(project)
        algorithm = qgis_app.processingRegistry().algorithmById(f"autocorr:{tool}") if isinstance(tool, str) else tool
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
        task.executed.connect(lambda _ok, results: done.append(results))
        before_it_starts()
        qgis_app.taskManager().addTask(task)
        deadline = time.monotonic() + 60
        while not done and time.monotonic() < deadline:
            qgis_app.processEvents()
            time.sleep(0.002)
        assert done[0], feedback.textLog()
        return done[0], context

    return start


def test_a_crs_with_no_code_survives_the_end_of_idle_threads(in_background, qgis_app):
    sites = scattered(60)
    sites = sites.set_geometry(sites.scale(30, 30, origin=(0, 0))).set_crs(ALBERS)
    layer = memory_layer("Point?field=v:double", [(point.wkt, v) for point, v in zip(sites.geometry, sites["v"])])
    layer.setCrs(QgsCoordinateReferenceSystem.fromProj(ALBERS))
    parameters = {"INPUT": layer, "FIELD": "v", "METRIC": 2, "DISTANCE": 8000, "OUTPUT": "memory:"}
    expected = list(frames.lisa(sites, "v", metric=2, distance=8000)["lisa_i"])
    pool = getattr(qgis_app.taskManager(), "threadPool", QThreadPool.globalInstance)()
    for _ in range(3):
        results, context = in_background("lisa", parameters)
        for output in (context.getMapLayer(results["OUTPUT"]), run("lisa", **parameters)["OUTPUT"]):
            assert columns(output)["lisa_i"] == approx(expected)
            assert "+proj=aea" in output.crs().toProj()
        pool.waitForDone()  # ends the idle threads, as half a minute would


@pytest.mark.parametrize("selected", [False, True])
def test_a_layer_can_be_removed_once_the_run_is_under_way(selected, in_background, project, undrawn, tmp_path):
    (sites := scattered(60).set_crs(32633)).to_file(tmp_path / "in.gpkg")
    layer = project.addMapLayer(open_layer(tmp_path / "in.gpkg"))
    layer.selectAll()
    source = QgsProcessingFeatureSourceDefinition(layer.id(), selected)
    outputs = {"OUTPUT": str(tmp_path / "out.gpkg"), "REPORT": str(tmp_path / "report.html")}
    results, _ = in_background("lisa", {"INPUT": source, "FIELD": "v", **outputs}, project.removeAllMapLayers)
    assert sorted(columns(results["OUTPUT"])["lisa_i"]) == approx(sorted(frames.lisa(sites, "v")["lisa_i"]))


def test_a_raster_and_its_mask_can_be_removed_too(in_background, project, tmp_path):
    raster = QgsRasterLayer(write_raster(tmp_path / "in.tif", np.random.default_rng(0).normal(size=(9, 9))))
    mask = memory_layer("Polygon?crs=EPSG:32633", [("Polygon((0 0, 500120 0, 500120 6e6, 0 6e6, 0 0))",)])
    project.addMapLayers([raster, mask])
    results, _ = in_background("rastermoran", {"INPUT": raster.id(), "MASK": mask.id()}, project.removeAllMapLayers)
    assert results["N"] == 36


def test_a_model_in_the_background_updates_a_loaded_output(in_background, project, tmp_path):
    (sites := scattered(60, w=np.arange(60) % 7).set_crs(32633)).to_file(tmp_path / "in.gpkg")
    settings = {"INPUT": str(tmp_path / "in.gpkg"), "FIELD": "v", "OUTPUT": str(tmp_path / "out.gpkg")}
    layer = project.addMapLayer(open_layer(run("lisa", **settings)["OUTPUT"]))
    assert columns(layer)["lisa_i"] == approx(list(frames.lisa(sites, "v")["lisa_i"]))
    model, step = QgsProcessingModelAlgorithm("again"), QgsProcessingModelChildAlgorithm("autocorr:lisa")
    for name in ("INPUT", "FIELD"):
        value = {**settings, "FIELD": "w"}[name]
        step.addParameterSources(name, [QgsProcessingModelChildParameterSource.fromStaticValue(value)])
    output = QgsProcessingModelOutput("map")
    output.setChildOutputName("OUTPUT")
    step.setChildId("step")
    step.setModelOutputs({"map": output})
    model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    in_background(model, {model.destinationParameterDefinitions()[0].name(): settings["OUTPUT"]})
    assert columns(layer)["lisa_i"] == approx(list(frames.lisa(sites, "w")["lisa_i"]))


def test_a_temporary_result_keeps_its_crs_when_its_thread_ends(in_background, qgis_app, tmp_path):
    scattered(30).set_crs(32734, allow_override=True).to_file(tmp_path / "a.gpkg")
    parameters = {"INPUT": open_layer(tmp_path / "a.gpkg"), "FIELD": "v", "OUTPUT": "TEMPORARY_OUTPUT"}
    results, context = in_background("lisa", parameters)
    time.sleep(0.1)
    getattr(qgis_app.taskManager(), "threadPool", QThreadPool.globalInstance)().waitForDone()
    time.sleep(0.5)  # a thread's own data are destroyed after it has reported its end
    assert "34S" in context.getMapLayer(results["OUTPUT"]).crs().toWkt()
